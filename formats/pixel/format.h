// The internal formats: one row for each sized or compressed one.
#pragma once

#include "formats/pixel/encoding.h"

#include <stddef.h>

enum pixel_compression {
    PIXEL_UNCOMPRESSED,
    PIXEL_S3TC,
    PIXEL_RGTC, // and LATC
    PIXEL_BPTC,
    PIXEL_ETC, // ETC1, ETC2 and EAC
    PIXEL_ASTC,
    PIXEL_FXT1,
    PIXEL_3DC,
};

struct pixel_format {
    GLenum internal_format;
    GLenum base_format;
    // Of the colour or depth: GL_UNSIGNED_NORMALIZED, GL_SIGNED_NORMALIZED, GL_FLOAT, GL_INT or
    // GL_UNSIGNED_INT.
    GLenum component_type;
    GLenum view_class; // GL_VIEW_CLASS_*, or GL_NONE
    bool srgb;
    uint8_t compression;               // enum pixel_compression
    uint8_t size;                      // of a texel or a block, in bytes
    uint8_t block_width, block_height; // 1 unless compressed
    // The layout that views and glCopyImageSubData see. If compressed, only the nominal precision.
    struct pixel_encoding encoding;
};

// In the order of pixel_format_bits.
enum pixel_size_query {
    PIXEL_RED_BITS,
    PIXEL_GREEN_BITS,
    PIXEL_BLUE_BITS,
    PIXEL_ALPHA_BITS,
    PIXEL_LUMINANCE_BITS,
    PIXEL_INTENSITY_BITS,
    PIXEL_DEPTH_BITS,
    PIXEL_STENCIL_BITS,
    PIXEL_SIZE_QUERY_COUNT
};

extern const struct pixel_format pixel_formats[];
extern const size_t pixel_format_count;

// NULL for an unsized or generic compressed format, and for what is no format.
const struct pixel_format *pixel_format_find(GLenum internal_format);
// The row to store any internal format in, unsized ones (1 to 4 too) and generic compressed ones
// included; NULL for what is no format. `type` is that of an upload whose type decides, as in ES,
// or else GL_NONE.
const struct pixel_format *pixel_format_default(GLenum internal_format, GLenum type);
// The uncompressed row with these properties, or NULL.
const struct pixel_format *pixel_format_match(GLenum base_format, GLenum component_type, bool srgb,
                                              const int bits[PIXEL_SIZE_QUERY_COUNT]);
// GL_NONE for what is no internal format.
GLenum pixel_base_format(GLenum internal_format);
bool pixel_is_generic_compressed(GLenum internal_format);
int pixel_format_bits(const struct pixel_format *format, enum pixel_size_query query);

static inline bool pixel_format_has_depth(const struct pixel_format *format)
{
    return format->base_format == GL_DEPTH_COMPONENT || format->base_format == GL_DEPTH_STENCIL;
}

static inline bool pixel_format_has_stencil(const struct pixel_format *format)
{
    return format->base_format == GL_STENCIL_INDEX || format->base_format == GL_DEPTH_STENCIL;
}

static inline bool pixel_format_is_color(const struct pixel_format *format)
{
    return !pixel_format_has_depth(format) && !pixel_format_has_stencil(format);
}

// An integer colour format.
static inline bool pixel_format_is_integer(const struct pixel_format *format)
{
    return pixel_format_is_color(format) &&
           (format->component_type == GL_INT || format->component_type == GL_UNSIGNED_INT);
}
