// The rules of ATI_fragment_shader.
#pragma once

#include "reference/legacy/combiner_shader.h"
#include "validator/rules/check.h"

// That a shader is being specified, or that none is. It returns whether that is so.
bool check_combiner_open(const struct context *context, bool wanted);
void check_combiner_range(const struct context *context, GLuint range);
void check_combiner_route(const struct context *context, GLenum destination, GLenum source,
                          GLenum swizzle);
void check_combiner_instruction(const struct context *context,
                                const struct combiner_instruction *instruction);
void check_combiner_end(const struct context *context);
// For a draw.
void check_combiner_valid(const struct context *context);
