// Shaders that arrive as SPIR-V. Such a module is not trusted: only the compile server interprets
// it, and what comes back is GLSL, which is compiled as any other.
#pragma once

#include "reference/shader/compile.h"

struct shader_binary {
    uint32_t *words; // NULL if there is none
    size_t count;
};

// The arguments of glSpecializeShader.
struct specialization {
    const char *entry_point;
    uint32_t count;
    const uint32_t *ids, *values;
};

// Copies the bytes, unless they are not a header and whole instructions.
struct shader_binary shader_binary_read(const void *bytes, size_t size);
bool shader_binary_has_entry(struct shader_binary binary, enum shader_stage stage,
                             const char *name);
bool shader_binary_has_constant(struct shader_binary binary, uint32_t id);
// Never NULL.
struct compiled_shader *shader_specialize(const struct shader_environment *environment,
                                          enum shader_stage stage, struct shader_binary binary,
                                          const struct specialization *specialization);
