#include "formats/pixel/format.h"

#include "formats/base/alloc.h"

static const struct unsized_format {
    GLenum name, sized;
    GLenum type; // of the upload; the row without one comes last
    bool generic_compressed;
} unsized_formats[] = {
    {GL_RGBA, GL_RGBA4, GL_UNSIGNED_SHORT_4_4_4_4},
    {GL_RGBA, GL_RGB5_A1, GL_UNSIGNED_SHORT_5_5_5_1},
    {GL_RGBA, GL_RGB10_A2, GL_UNSIGNED_INT_2_10_10_10_REV},
    {GL_RGBA, GL_RGBA16F, GL_HALF_FLOAT},
    {GL_RGBA, GL_RGBA32F, GL_FLOAT},
    {GL_RGBA, GL_RGBA8},
    {GL_RGB, GL_RGB565, GL_UNSIGNED_SHORT_5_6_5},
    {GL_RGB, GL_RGB10, GL_UNSIGNED_INT_2_10_10_10_REV},
    {GL_RGB, GL_RGB16F, GL_HALF_FLOAT},
    {GL_RGB, GL_RGB32F, GL_FLOAT},
    {GL_RGB, GL_RGB8},
    {GL_RG, GL_RG16F, GL_HALF_FLOAT},
    {GL_RG, GL_RG32F, GL_FLOAT},
    {GL_RG, GL_RG8},
    {GL_RED, GL_R16F, GL_HALF_FLOAT},
    {GL_RED, GL_R32F, GL_FLOAT},
    {GL_RED, GL_R8},
    {GL_ALPHA, GL_ALPHA16F_ARB, GL_HALF_FLOAT},
    {GL_ALPHA, GL_ALPHA32F_ARB, GL_FLOAT},
    {GL_ALPHA, GL_ALPHA8},
    {GL_LUMINANCE, GL_LUMINANCE16F_ARB, GL_HALF_FLOAT},
    {GL_LUMINANCE, GL_LUMINANCE32F_ARB, GL_FLOAT},
    {GL_LUMINANCE, GL_LUMINANCE8},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA16F_ARB, GL_HALF_FLOAT},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA32F_ARB, GL_FLOAT},
    {GL_LUMINANCE_ALPHA, GL_LUMINANCE8_ALPHA8},
    {GL_INTENSITY, GL_INTENSITY8},
    {GL_BGRA, GL_BGRA8_EXT},
    {1, GL_LUMINANCE8},
    {2, GL_LUMINANCE8_ALPHA8},
    {3, GL_RGB8},
    {4, GL_RGBA8},
    {GL_SRGB, GL_SRGB8},
    {GL_SRGB_ALPHA, GL_SRGB8_ALPHA8},
    {GL_SLUMINANCE, GL_SLUMINANCE8},
    {GL_SLUMINANCE_ALPHA, GL_SLUMINANCE8_ALPHA8},
    {GL_RED_SNORM, GL_R8_SNORM},
    {GL_RG_SNORM, GL_RG8_SNORM},
    {GL_RGB_SNORM, GL_RGB8_SNORM},
    {GL_RGBA_SNORM, GL_RGBA8_SNORM},
    {GL_ALPHA_SNORM, GL_ALPHA8_SNORM},
    {GL_LUMINANCE_SNORM, GL_LUMINANCE8_SNORM},
    {GL_LUMINANCE_ALPHA_SNORM, GL_LUMINANCE8_ALPHA8_SNORM},
    {GL_INTENSITY_SNORM, GL_INTENSITY8_SNORM},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT16, GL_UNSIGNED_SHORT},
    {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT24},
    {GL_DEPTH_STENCIL, GL_DEPTH24_STENCIL8},
    {GL_STENCIL_INDEX, GL_STENCIL_INDEX8},
    // Drivers hold 8 bits, whatever these ask for.
    {GL_STENCIL_INDEX1, GL_STENCIL_INDEX8},
    {GL_STENCIL_INDEX4, GL_STENCIL_INDEX8},
    {GL_STENCIL_INDEX16, GL_STENCIL_INDEX8},
    {GL_COMPRESSED_RED, GL_R8, .generic_compressed = true},
    {GL_COMPRESSED_RG, GL_RG8, .generic_compressed = true},
    {GL_COMPRESSED_RGB, GL_RGB8, .generic_compressed = true},
    {GL_COMPRESSED_RGBA, GL_RGBA8, .generic_compressed = true},
    {GL_COMPRESSED_ALPHA, GL_ALPHA8, .generic_compressed = true},
    {GL_COMPRESSED_LUMINANCE, GL_LUMINANCE8, .generic_compressed = true},
    {GL_COMPRESSED_LUMINANCE_ALPHA, GL_LUMINANCE8_ALPHA8, .generic_compressed = true},
    {GL_COMPRESSED_INTENSITY, GL_INTENSITY8, .generic_compressed = true},
    {GL_COMPRESSED_SRGB, GL_SRGB8, .generic_compressed = true},
    {GL_COMPRESSED_SRGB_ALPHA, GL_SRGB8_ALPHA8, .generic_compressed = true},
    {GL_COMPRESSED_SLUMINANCE, GL_SLUMINANCE8, .generic_compressed = true},
    {GL_COMPRESSED_SLUMINANCE_ALPHA, GL_SLUMINANCE8_ALPHA8, .generic_compressed = true},
    {GL_RGB_S3TC, GL_RGB8, .generic_compressed = true},
    {GL_RGB4_S3TC, GL_RGB8, .generic_compressed = true},
    {GL_RGBA_S3TC, GL_RGBA8, .generic_compressed = true},
    {GL_RGBA4_S3TC, GL_RGBA8, .generic_compressed = true},
};

const struct pixel_format *pixel_format_find(GLenum internal_format)
{
    for (size_t i = 0; i < pixel_format_count; i++)
        if (pixel_formats[i].internal_format == internal_format)
            return &pixel_formats[i];
    return NULL;
}

static const struct unsized_format *find_unsized(GLenum name, GLenum type)
{
    type = type == GL_HALF_FLOAT_OES ? GL_HALF_FLOAT : type;
    for (size_t i = 0; i < COUNT_OF(unsized_formats); i++) {
        const struct unsized_format *row = &unsized_formats[i];
        if (row->name == name && (row->type == type || row->type == GL_NONE))
            return row;
    }
    return NULL;
}

const struct pixel_format *pixel_format_default(GLenum internal_format, GLenum type)
{
    const struct unsized_format *unsized = find_unsized(internal_format, type);
    return pixel_format_find(unsized ? unsized->sized : internal_format);
}

GLenum pixel_base_format(GLenum internal_format)
{
    const struct pixel_format *format = pixel_format_default(internal_format, GL_NONE);
    return format ? format->base_format : GL_NONE;
}

bool pixel_is_generic_compressed(GLenum internal_format)
{
    const struct unsized_format *unsized = find_unsized(internal_format, GL_NONE);
    return unsized && unsized->generic_compressed;
}

static enum pixel_size_query query_of(GLenum base_format, int component)
{
    switch (base_format) {
    case GL_LUMINANCE:
    case GL_LUMINANCE_ALPHA:
        return component ? PIXEL_ALPHA_BITS : PIXEL_LUMINANCE_BITS;
    case GL_INTENSITY:
        return PIXEL_INTENSITY_BITS;
    case GL_DEPTH_COMPONENT:
    case GL_DEPTH_STENCIL:
    case GL_STENCIL_INDEX:
        return component ? PIXEL_STENCIL_BITS : PIXEL_DEPTH_BITS;
    default:
        return (enum pixel_size_query)component;
    }
}

int pixel_format_bits(const struct pixel_format *format, enum pixel_size_query query)
{
    for (int i = 0; i < format->encoding.count; i++)
        if (query_of(format->base_format, format->encoding.channels[i].component) == query)
            return format->encoding.channels[i].bits;
    return 0;
}

const struct pixel_format *pixel_format_match(GLenum base_format, GLenum component_type, bool srgb,
                                              const int bits[PIXEL_SIZE_QUERY_COUNT])
{
    for (const struct pixel_format *row = pixel_formats; row < pixel_formats + pixel_format_count;
         row++) {
        bool matches = row->base_format == base_format && row->component_type == component_type &&
                       row->srgb == srgb && !row->compression;
        for (int i = 0; matches && i < row->encoding.count; i++) {
            struct pixel_channel channel = row->encoding.channels[i];
            matches = bits[query_of(base_format, channel.component)] == channel.bits;
        }
        if (matches)
            return row;
    }
    return NULL;
}
