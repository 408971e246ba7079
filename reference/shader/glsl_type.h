// The types of GLSL as the GL names them: GL_FLOAT_VEC3, GL_SAMPLER_2D and the rest.
#pragma once

#include <stdbool.h>

#include "generated/gl.h"

enum glsl_class {
    GLSL_NUMBER,
    GLSL_SAMPLER,
    GLSL_IMAGE,
    GLSL_ATOMIC_COUNTER,
};

struct glsl_type {
    GLenum name;
    const char *spelling; // "vec3"
    enum glsl_class kind;
    // GL_FLOAT, GL_INT, GL_UNSIGNED_INT, GL_BOOL, GL_DOUBLE, GL_INT64_ARB or
    // GL_UNSIGNED_INT64_ARB; for a sampler or an image, what it returns.
    GLenum scalar;
    int columns, rows; // a vector is one column
    GLenum target;     // of a sampler or an image: GL_TEXTURE_2D...
    bool shadow;
};

// NULL if `name` is no GLSL type.
const struct glsl_type *glsl_type_find(GLenum name);
// The type that agrees with `pattern` in all but name and spelling, or NULL.
const struct glsl_type *glsl_type_match(const struct glsl_type *pattern);
// The 32-bit words of one value: one for each scalar, two if it has 64 bits, one for a sampler.
int glsl_type_words(const struct glsl_type *type);
// Those of one scalar: 1 or 2.
int glsl_scalar_words(GLenum scalar);
// Those of one column, which is the whole of a vector.
int glsl_column_words(const struct glsl_type *type);
