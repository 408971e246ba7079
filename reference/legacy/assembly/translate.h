// Reads the text of an ARB vertex or fragment program, and writes GLSL 1.20 that does the same.
#pragma once

#include "reference/state/assembly.h"

// Why a text does not load.
enum assembly_fault {
    ASSEMBLY_VALID,
    ASSEMBLY_INVALID,
    ASSEMBLY_TOO_LARGE, // for the reference's limits; a driver's may be greater
    ASSEMBLY_FOREIGN,   // it asks for a language or an option that some other extension may give
};

// The GLSL names its uniforms and attributes with these, and a number: an index into `bindings`, a
// texture unit, and a generic attribute.
#define ASSEMBLY_PARAMETER "parameter"
#define ASSEMBLY_SAMPLER "texture_unit"
#define ASSEMBLY_ATTRIBUTE "attrib"

struct translation {
    enum assembly_fault fault;
    size_t fault_at; // an offset into the text
    struct text why;

    struct text glsl;
    assembly_bindings bindings;
    int used[ASSEMBLY_RESOURCE_COUNT];
    bool above_minimum; // it needs more of something than every driver must have
    bool origin_upper_left, pixel_center_integer;
};

// The text need not end with a zero.
struct translation assembly_translate(const struct context *context, enum shader_stage stage,
                                      const char *text, size_t length);
void translation_free(struct translation *translation);
// Gives the fault's line and column and its cause, and then quotes the line.
void translation_describe_fault(const struct translation *translation, const char *text,
                                size_t length, struct text *description);
