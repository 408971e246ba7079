// Compute shaders for the tests of barriers, races and image units.
#pragma once

#include "tests/unit/validator/mistakes/stage.h"

// Storage block "Data" is at binding 0, "Other" at 1, and both have 64 words.
#define MEMORY                                                        \
    "#version 450\n"                                                  \
    "layout(std430, binding = 0) buffer Data { uint u[64]; };\n"      \
    "layout(std430, binding = 1) buffer Other { uint other[64]; };\n" \
    "layout(rgba8, binding = 0) uniform image2D picture;\n"           \
    "layout(binding = 0) uniform sampler2D sampled;\n"                \
    "layout(binding = 0) uniform atomic_uint counter;\n"              \
    "uniform uint zero;\n"
// Its work groups have 8 invocations, and `i` is the global id.
#define KERNEL_WITH(declarations, body)                  \
    MEMORY declarations "layout(local_size_x = 8) in;\n" \
                        "void main() { uint i = gl_GlobalInvocationID.x;\n" body "}\n"
#define KERNEL(body) KERNEL_WITH("", body)

struct memory {
    GLuint data, other, counter;
    GLuint picture; // 8 x 8, with two levels; it is bound to image unit 0 and texture unit 0
    GLuint drawing; // a program that covers the viewport
};

// Starts a validating context with all of that bound.
struct memory stage_memory(void);
// Links it, uses it and dispatches so many groups.
void run_kernel(const char *source, GLuint groups);
