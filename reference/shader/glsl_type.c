#include "reference/shader/glsl_type.h"

#include "formats/base/alloc.h"

// clang-format off
#define VECTORS(scalar, single, vector, prefix, suffix) \
    {scalar##suffix, single, GLSL_NUMBER, scalar##suffix, 1, 1},     \
    {vector##2##suffix, prefix "vec2", GLSL_NUMBER, scalar##suffix, 1, 2}, \
    {vector##3##suffix, prefix "vec3", GLSL_NUMBER, scalar##suffix, 1, 3}, \
    {vector##4##suffix, prefix "vec4", GLSL_NUMBER, scalar##suffix, 1, 4}
#define MATRIX(shape, columns, rows)                                           \
    {GL_FLOAT_MAT##shape, "mat" #shape, GLSL_NUMBER, GL_FLOAT, columns, rows}, \
    {GL_DOUBLE_MAT##shape, "dmat" #shape, GLSL_NUMBER, GL_DOUBLE, columns, rows}
#define OPAQUE(kind, word, shape, spelling, target)                                       \
    {GL_##kind##_##shape, word spelling, GLSL_##kind, GL_FLOAT, 1, 1, target},            \
    {GL_INT_##kind##_##shape, "i" word spelling, GLSL_##kind, GL_INT, 1, 1, target},      \
    {GL_UNSIGNED_INT_##kind##_##shape, "u" word spelling, GLSL_##kind, GL_UNSIGNED_INT, 1, 1, target}
#define TEXTURE(shape, spelling, target)                  \
    OPAQUE(SAMPLER, "sampler", shape, spelling, target),  \
    OPAQUE(IMAGE, "image", shape, spelling, target)
#define SHADOW(shape, spelling, target) \
    {GL_SAMPLER_##shape##_SHADOW, "sampler" spelling "Shadow", GLSL_SAMPLER, GL_FLOAT, 1, 1, target, true}
// clang-format on

static const struct glsl_type types[] = {
    VECTORS(GL_FLOAT, "float", GL_FLOAT_VEC, "", ),
    VECTORS(GL_INT, "int", GL_INT_VEC, "i", ),
    VECTORS(GL_UNSIGNED_INT, "uint", GL_UNSIGNED_INT_VEC, "u", ),
    VECTORS(GL_BOOL, "bool", GL_BOOL_VEC, "b", ),
    VECTORS(GL_DOUBLE, "double", GL_DOUBLE_VEC, "d", ),
    VECTORS(GL_INT64, "int64_t", GL_INT64_VEC, "i64", _ARB),
    VECTORS(GL_UNSIGNED_INT64, "uint64_t", GL_UNSIGNED_INT64_VEC, "u64", _ARB),
    MATRIX(2, 2, 2),
    MATRIX(3, 3, 3),
    MATRIX(4, 4, 4),
    MATRIX(2x3, 2, 3),
    MATRIX(2x4, 2, 4),
    MATRIX(3x2, 3, 2),
    MATRIX(3x4, 3, 4),
    MATRIX(4x2, 4, 2),
    MATRIX(4x3, 4, 3),
    TEXTURE(1D, "1D", GL_TEXTURE_1D),
    TEXTURE(2D, "2D", GL_TEXTURE_2D),
    TEXTURE(3D, "3D", GL_TEXTURE_3D),
    TEXTURE(CUBE, "Cube", GL_TEXTURE_CUBE_MAP),
    TEXTURE(2D_RECT, "2DRect", GL_TEXTURE_RECTANGLE),
    TEXTURE(1D_ARRAY, "1DArray", GL_TEXTURE_1D_ARRAY),
    TEXTURE(2D_ARRAY, "2DArray", GL_TEXTURE_2D_ARRAY),
    TEXTURE(CUBE_MAP_ARRAY, "CubeArray", GL_TEXTURE_CUBE_MAP_ARRAY),
    TEXTURE(BUFFER, "Buffer", GL_TEXTURE_BUFFER),
    TEXTURE(2D_MULTISAMPLE, "2DMS", GL_TEXTURE_2D_MULTISAMPLE),
    TEXTURE(2D_MULTISAMPLE_ARRAY, "2DMSArray", GL_TEXTURE_2D_MULTISAMPLE_ARRAY),
    SHADOW(1D, "1D", GL_TEXTURE_1D),
    SHADOW(2D, "2D", GL_TEXTURE_2D),
    SHADOW(CUBE, "Cube", GL_TEXTURE_CUBE_MAP),
    SHADOW(2D_RECT, "2DRect", GL_TEXTURE_RECTANGLE),
    SHADOW(1D_ARRAY, "1DArray", GL_TEXTURE_1D_ARRAY),
    SHADOW(2D_ARRAY, "2DArray", GL_TEXTURE_2D_ARRAY),
    SHADOW(CUBE_MAP_ARRAY, "CubeArray", GL_TEXTURE_CUBE_MAP_ARRAY),
    {GL_SAMPLER_EXTERNAL_OES, "samplerExternalOES", GLSL_SAMPLER, GL_FLOAT, 1, 1,
     GL_TEXTURE_EXTERNAL_OES},
    {GL_UNSIGNED_INT_ATOMIC_COUNTER, "atomic_uint", GLSL_ATOMIC_COUNTER, GL_UNSIGNED_INT, 1, 1},
};

const struct glsl_type *glsl_type_find(GLenum name)
{
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i].name == name)
            return &types[i];
    return NULL;
}

static bool matches(const struct glsl_type *type, const struct glsl_type *pattern)
{
    return type->kind == pattern->kind && type->scalar == pattern->scalar &&
           type->columns == pattern->columns && type->rows == pattern->rows &&
           type->target == pattern->target && type->shadow == pattern->shadow;
}

// A link asks once for each member of each element of an array of structures.
const struct glsl_type *glsl_type_match(const struct glsl_type *pattern)
{
    static _Thread_local const struct glsl_type *recent[64];
    unsigned slot =
        (16 * pattern->scalar + 4 * (unsigned)pattern->columns + (unsigned)pattern->rows) %
        COUNT_OF(recent);
    if (recent[slot] && matches(recent[slot], pattern))
        return recent[slot];
    for (const struct glsl_type *type = types; type < types + COUNT_OF(types); type++)
        if (matches(type, pattern))
            return recent[slot] = type;
    return NULL;
}

int glsl_scalar_words(GLenum scalar)
{
    return scalar == GL_DOUBLE || scalar == GL_INT64_ARB || scalar == GL_UNSIGNED_INT64_ARB ? 2 : 1;
}

int glsl_column_words(const struct glsl_type *type)
{
    return type->rows * glsl_scalar_words(type->scalar);
}

int glsl_type_words(const struct glsl_type *type)
{
    return type->columns * glsl_column_words(type);
}
