#include "reference/state/es_formats.h"

#include "formats/base/alloc.h"

// clang-format off
// One more than its number, so that 0 is none.
#define WITH(extension) (API_GL_##extension + 1)
// The regular sized formats of one base format.
#define SIZED(name, base) \
    {GL_##name##8, GL_##base, GL_UNSIGNED_BYTE, 30}, \
    {GL_##name##8_SNORM, GL_##base, GL_BYTE, 30}, \
    {GL_##name##16F, GL_##base, GL_HALF_FLOAT, 30}, \
    {GL_##name##16F, GL_##base, GL_FLOAT, 30}, \
    {GL_##name##32F, GL_##base, GL_FLOAT, 30}, \
    {GL_##name##8UI, GL_##base##_INTEGER, GL_UNSIGNED_BYTE, 30}, \
    {GL_##name##8I, GL_##base##_INTEGER, GL_BYTE, 30}, \
    {GL_##name##16UI, GL_##base##_INTEGER, GL_UNSIGNED_SHORT, 30}, \
    {GL_##name##16I, GL_##base##_INTEGER, GL_SHORT, 30}, \
    {GL_##name##32UI, GL_##base##_INTEGER, GL_UNSIGNED_INT, 30}, \
    {GL_##name##32I, GL_##base##_INTEGER, GL_INT, 30}, \
    {GL_##name##16, GL_##base, GL_UNSIGNED_SHORT, 30, WITH(EXT_texture_norm16)}, \
    {GL_##name##16_SNORM, GL_##base, GL_SHORT, 30, WITH(EXT_texture_norm16)}

static const struct combination {
    GLenum internal_format, format, type;
    int version;
    int extension, other_extension, third_extension; // needed as well
} combinations[] = {
    // Unsized: ES 3.2, table 8.3.
    {GL_RGBA, GL_RGBA, GL_UNSIGNED_BYTE, 20},
    {GL_RGBA, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 20},
    {GL_RGBA, GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 20},
    {GL_RGB, GL_RGB, GL_UNSIGNED_BYTE, 20},
    {GL_RGB, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 20},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, 20},
    {GL_LUMINANCE, GL_LUMINANCE, GL_UNSIGNED_BYTE, 20},
    {GL_ALPHA, GL_ALPHA, GL_UNSIGNED_BYTE, 20},

    // Sized: ES 3.2, table 8.2.
    SIZED(RGBA, RGBA),
    SIZED(RGB, RGB),
    SIZED(RG, RG),
    SIZED(R, RED),
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_BYTE, 30},
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 30},
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 30},
    {GL_RGBA4, GL_RGBA, GL_UNSIGNED_BYTE, 30},
    {GL_RGBA4, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 30},
    {GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE, 30},
    {GL_SRGB8, GL_RGB, GL_UNSIGNED_BYTE, 30},
    {GL_RGB565, GL_RGB, GL_UNSIGNED_BYTE, 30},
    {GL_RGB565, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 30},
    {GL_RGB10_A2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 30},
    {GL_RGB10_A2UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT_2_10_10_10_REV, 30},
    {GL_R11F_G11F_B10F, GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, 30},
    {GL_R11F_G11F_B10F, GL_RGB, GL_HALF_FLOAT, 30},
    {GL_R11F_G11F_B10F, GL_RGB, GL_FLOAT, 30},
    {GL_RGB9_E5, GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV, 30},
    {GL_RGB9_E5, GL_RGB, GL_HALF_FLOAT, 30},
    {GL_RGB9_E5, GL_RGB, GL_FLOAT, 30},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 30},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 30},
    {GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 30},
    {GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT, 30},
    {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, 30},
    {GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 30},
    {GL_STENCIL_INDEX8, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, 32},

    // Extensions.
    {GL_STENCIL_INDEX8, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, 30, WITH(OES_texture_stencil8)},
    {GL_RGBA, GL_RGBA, GL_FLOAT, 20, WITH(OES_texture_float)},
    {GL_RGBA, GL_RGBA, GL_HALF_FLOAT_OES, 20, WITH(OES_texture_half_float)},
    {GL_RGB, GL_RGB, GL_FLOAT, 20, WITH(OES_texture_float)},
    {GL_RGB, GL_RGB, GL_HALF_FLOAT_OES, 20, WITH(OES_texture_half_float)},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA, GL_FLOAT, 20, WITH(OES_texture_float)},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA, GL_HALF_FLOAT_OES, 20, WITH(OES_texture_half_float)},
    {GL_LUMINANCE, GL_LUMINANCE, GL_FLOAT, 20, WITH(OES_texture_float)},
    {GL_LUMINANCE, GL_LUMINANCE, GL_HALF_FLOAT_OES, 20, WITH(OES_texture_half_float)},
    {GL_ALPHA, GL_ALPHA, GL_FLOAT, 20, WITH(OES_texture_float)},
    {GL_ALPHA, GL_ALPHA, GL_HALF_FLOAT_OES, 20, WITH(OES_texture_half_float)},
    {GL_RED, GL_RED, GL_UNSIGNED_BYTE, 20, WITH(EXT_texture_rg)},
    {GL_RED, GL_RED, GL_FLOAT, 20, WITH(EXT_texture_rg), WITH(OES_texture_float)},
    {GL_RED, GL_RED, GL_HALF_FLOAT_OES, 20, WITH(EXT_texture_rg), WITH(OES_texture_half_float)},
    {GL_RG, GL_RG, GL_UNSIGNED_BYTE, 20, WITH(EXT_texture_rg)},
    {GL_RG, GL_RG, GL_FLOAT, 20, WITH(EXT_texture_rg), WITH(OES_texture_float)},
    {GL_RG, GL_RG, GL_HALF_FLOAT_OES, 20, WITH(EXT_texture_rg), WITH(OES_texture_half_float)},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 20, WITH(OES_depth_texture)},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 20, WITH(OES_depth_texture)},
    {GL_DEPTH_STENCIL, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, 20, WITH(OES_depth_texture), WITH(OES_packed_depth_stencil)},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 20, WITH(ANGLE_depth_texture)},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 20, WITH(ANGLE_depth_texture)},
    {GL_DEPTH_STENCIL, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, 20, WITH(ANGLE_depth_texture), WITH(OES_packed_depth_stencil)},
    {GL_RGBA, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_RGB, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_BGRA, GL_BGRA, GL_UNSIGNED_BYTE, 20, WITH(EXT_texture_format_BGRA8888)},
    {GL_BGRA8_EXT, GL_BGRA, GL_UNSIGNED_BYTE, 20, WITH(EXT_texture_format_BGRA8888)},
    {GL_SRGB, GL_SRGB, GL_UNSIGNED_BYTE, 20, WITH(EXT_sRGB)},
    {GL_SRGB_ALPHA, GL_SRGB_ALPHA, GL_UNSIGNED_BYTE, 20, WITH(EXT_sRGB)},
    {GL_SR8_EXT, GL_RED, GL_UNSIGNED_BYTE, 30, WITH(EXT_texture_sRGB_R8)},
    {GL_SRG8_EXT, GL_RG, GL_UNSIGNED_BYTE, 30, WITH(EXT_texture_sRGB_RG8)},
    {GL_ALPHA8, GL_ALPHA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_LUMINANCE8, GL_LUMINANCE, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_LUMINANCE8_ALPHA8, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_LUMINANCE4_ALPHA4, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGB8, GL_RGB, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGBA4, GL_RGBA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGBA4, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 20, WITH(OES_required_internalformat)},
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 20, WITH(OES_required_internalformat)},
    {GL_RGB565, GL_RGB, GL_UNSIGNED_BYTE, 20, WITH(OES_required_internalformat)},
    {GL_RGB565, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 20, WITH(OES_required_internalformat)},
    {GL_RGB10, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(OES_required_internalformat), WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_RGB8, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(OES_required_internalformat), WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_RGB565, GL_RGB, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(OES_required_internalformat), WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_RGB10_A2, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(OES_required_internalformat), WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_RGB5_A1, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, 20, WITH(OES_required_internalformat), WITH(EXT_texture_type_2_10_10_10_REV)},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 20, WITH(OES_required_internalformat), WITH(OES_depth_texture)},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 20, WITH(OES_required_internalformat), WITH(OES_depth_texture)},
    {GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 20, WITH(OES_required_internalformat), WITH(OES_depth24)},
    {GL_DEPTH_COMPONENT32, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, 20, WITH(OES_required_internalformat), WITH(OES_depth32)},
    {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, 20, WITH(OES_required_internalformat), WITH(OES_packed_depth_stencil), WITH(OES_depth_texture)},
};
// clang-format on

static bool matches(GLenum wanted, GLenum value)
{
    return wanted == value || wanted == ANY_ENUM;
}

static bool has_extension(const struct context *context, int extension)
{
    return !extension || context->features.extensions[extension - 1];
}

bool es_combination_exists(const struct context *context, GLenum internal_format, GLenum format,
                           GLenum type)
{
    // ES 1.1 has the formats of ES 2.0.
    int version = context_is_es1(context) ? SINCE_ES(2, 0) : context->features.version;
    for (size_t i = 0; i < COUNT_OF(combinations); i++) {
        const struct combination *row = &combinations[i];
        if (matches(internal_format, row->internal_format) && matches(format, row->format) &&
            matches(type, row->type) && version >= row->version &&
            has_extension(context, row->extension) &&
            has_extension(context, row->other_extension) &&
            has_extension(context, row->third_extension))
            return true;
    }
    return false;
}
