// Loading assembly programs, and giving their parameters values.
#pragma once

#include "reference/legacy/assembly/translate.h"

// The program's text and code become these. It takes over the translation's bindings. If that has
// a fault, a driver has accepted the text, and draws with the program are unsupported.
void assembly_load(struct context *context, struct assembly_program *program, const char *text,
                   size_t length, struct translation *translation);
// Fills in the words of a uniform whose name begins with ASSEMBLY_PARAMETER.
void assembly_fill_parameters(const struct context *context, const struct uniform_info *uniform,
                              uint32_t *words);
