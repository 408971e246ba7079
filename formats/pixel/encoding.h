// How a texel or a client's pixel lies in memory, and the conversions of its channels.
#pragma once

#include "generated/gl.h"

#include <stdbool.h>
#include <stdint.h>

enum pixel_kind {
    PIXEL_UNORM,
    PIXEL_SNORM,
    PIXEL_UINT,
    PIXEL_SINT,
    PIXEL_FLOAT,  // of 32 or 16 bits, or unsigned of 11 or 10
    PIXEL_SHARED, // a mantissa of RGB9_E5
};

// Depth is component 0 and stencil 1; luminance and intensity are 0.
struct pixel_channel {
    uint8_t kind; // enum pixel_kind
    uint8_t bits;
    uint8_t offset; // in bits, little-endian
    uint8_t component;
};

struct pixel_encoding {
    GLenum base;  // the base format, such as GL_RGB, GL_LUMINANCE or GL_DEPTH_STENCIL
    uint8_t size; // in bytes
    uint8_t count;
    struct pixel_channel channels[4];
};

enum pixel_rounding {
    PIXEL_NEAREST, // ties to even
    PIXEL_DOWN,
    PIXEL_UP,
};

uint32_t pixel_channel_read(struct pixel_channel channel, const uint8_t *texel);
void pixel_channel_write(struct pixel_channel channel, uint8_t *texel, uint32_t code);
// These two are not for PIXEL_SHARED. Encoding clamps; NaN becomes 0 unless the channel is float.
double pixel_channel_decode(struct pixel_channel channel, uint32_t code);
uint32_t pixel_channel_encode(struct pixel_channel channel, double value,
                              enum pixel_rounding rounding);

// The components that a texel has, by index; the others are 0, 0, 0, 1. Nothing is replicated.
void pixel_decode(const struct pixel_encoding *encoding, const uint8_t *texel, double values[4]);
// Writes the components in the mask `components`, and keeps the texel's other bits.
void pixel_encode(const struct pixel_encoding *encoding, uint8_t *texel, const double values[4],
                  unsigned components, enum pixel_rounding rounding);
bool pixel_encodings_equal(const struct pixel_encoding *a, const struct pixel_encoding *b);

static inline bool pixel_kind_is_integer(enum pixel_kind kind)
{
    return kind == PIXEL_UINT || kind == PIXEL_SINT;
}
