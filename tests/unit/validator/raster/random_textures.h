// Textures of many shapes and formats, with random texels and ways of sampling them.
#pragma once

#include "formats/base/integers.h"
#include "tests/unit/validator/raster/accepted.h"

static const struct shape_row {
    GLenum target;
    int width, height, depth;
} shapes[] = {
    {GL_TEXTURE_1D, 13, 1, 1},       {GL_TEXTURE_1D_ARRAY, 8, 3, 1},
    {GL_TEXTURE_2D, 16, 8, 1},       {GL_TEXTURE_2D, 7, 11, 1},
    {GL_TEXTURE_2D, 100, 72, 1},     {GL_TEXTURE_2D_ARRAY, 8, 5, 3},
    {GL_TEXTURE_RECTANGLE, 9, 6, 1}, {GL_TEXTURE_3D, 6, 4, 5},
    {GL_TEXTURE_CUBE_MAP, 8, 8, 6},  {GL_TEXTURE_CUBE_MAP_ARRAY, 5, 5, 12},
};

static const struct format_row {
    GLenum name, layout, type, scalar;
} formats[] = {
    {GL_RGBA8, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RGB8, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_LUMINANCE8_ALPHA8, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_SRGB8_ALPHA8, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RGB565, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RG16_SNORM, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RGBA16F, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RGB9_E5, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_R32F, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_RGBA, GL_FLOAT, GL_FLOAT},
    {GL_RGBA8I, GL_RGBA_INTEGER, GL_BYTE, GL_INT},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_FLOAT, GL_FLOAT},
    {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT, GL_FLOAT},
};

struct modes {
    struct accepted wraps, minifiers, magnifiers, comparisons;
};

#define SETTER(function, parameter)                             \
    static inline void function(GLenum name)                    \
    {                                                           \
        glTexParameteri(GL_TEXTURE_2D, parameter, (GLint)name); \
    }
SETTER(set_wrap, GL_TEXTURE_WRAP_S)
SETTER(set_minifier, GL_TEXTURE_MIN_FILTER)
SETTER(set_magnifier, GL_TEXTURE_MAG_FILTER)
SETTER(set_comparison, GL_TEXTURE_COMPARE_FUNC)

static inline struct modes accepted_modes(void)
{
    return (struct modes){accepted_by(set_wrap), accepted_by(set_minifier),
                          accepted_by(set_magnifier), accepted_by(set_comparison)};
}

// Texels change slowly, with some noise, so that a wrong one is seldom within the bounds.
static inline const float *random_texels(int count, uint64_t *seed)
{
    static float texels[4 * 100 * 72];
    for (int i = 0; i < 4 * count; i++)
        texels[i] =
            fabsf(fmodf((float)(i >> 2) * (0.003F + 0.02F * (float)(i & 3)), 2) - 1) * 0.9F +
            scene_random(seed, 0, 0.1F);
    return texels;
}

// Returns 0 if the target cannot have the format.
static inline GLuint make_texture(const struct shape_row *shape, const struct format_row *format,
                                  uint64_t *seed)
{
    GLenum target = shape->target;
    GLuint texture;
    glCreateTextures(target, 1, &texture);
    glBindTexture(target, texture);
    int levels = target == GL_TEXTURE_RECTANGLE ? 1 : shape->width > 50 ? 7 : 3;
    int axes = target == GL_TEXTURE_1D ? 1 : shape->depth == 1 ? 2 : 3;
    if (axes == 1)
        glTexStorage1D(target, levels, format->name, shape->width);
    else if (axes == 2 || target == GL_TEXTURE_CUBE_MAP)
        glTexStorage2D(target, levels, format->name, shape->width, shape->height);
    else
        glTexStorage3D(target, levels, format->name, shape->width, shape->height, shape->depth);
    if (glGetError() != GL_NO_ERROR)
        return 0;
    for (int level = 0; level < levels; level++) {
        int width = max_int(shape->width >> level, 1);
        int height = max_int(shape->height >> (target == GL_TEXTURE_1D_ARRAY ? 0 : level), 1);
        int depth = max_int(shape->depth >> (target == GL_TEXTURE_3D ? level : 0), 1);
        const float *texels = random_texels(width * height * depth, seed);
        if (axes == 1)
            glTextureSubImage1D(texture, level, 0, width, format->layout, format->type, texels);
        else if (axes == 2)
            glTextureSubImage2D(texture, level, 0, 0, width, height, format->layout, format->type,
                                texels);
        else
            glTextureSubImage3D(texture, level, 0, 0, 0, width, height, depth, format->layout,
                                format->type, texels);
        CHECK_EQUAL(glGetError(), GL_NO_ERROR);
    }
    return texture;
}

// A target refuses some of the modes, and then keeps those that it had.
static inline void choose_sampling(GLenum target, const struct modes *modes, bool integer,
                                   uint64_t *seed)
{
    static const GLenum wrap_names[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R};
    for (int i = 0; i < 3; i++)
        glTexParameteri(target, wrap_names[i], (GLint)any_accepted(&modes->wraps, seed));
    GLenum minifier = any_accepted(&modes->minifiers, seed);
    GLenum magnifier = any_accepted(&modes->magnifiers, seed);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, (GLint)(integer ? GL_NEAREST : minifier));
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, (GLint)(integer ? GL_NEAREST : magnifier));
    glTexParameteri(target, GL_TEXTURE_COMPARE_FUNC,
                    (GLint)any_accepted(&modes->comparisons, seed));
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE,
                    unit_random(seed) % 2 ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    glTexParameteri(target, GL_TEXTURE_SWIZZLE_G, (GLint)(GL_RED + unit_random(seed) % 4));
    glTexParameterf(target, GL_TEXTURE_LOD_BIAS, scene_random(seed, -1, 1));
    glTexParameterf(target, GL_TEXTURE_MIN_LOD, scene_random(seed, -3, 1));
    glTexParameterf(target, GL_TEXTURE_MAX_ANISOTROPY, unit_random(seed) % 4 ? 1 : 8);
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR,
                     integer ? (GLfloat[4]){0} : (GLfloat[]){0.3F, 0.1F, 0.9F, 0.5F});
    (unit_random(seed) % 2 ? glEnable : glDisable)(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    glGetError();
}
