// Texels as shaders see them.
#pragma once

#include "formats/pixel/format.h"

// Integer formats use `i` or `u`, the others `f`. Depth is f[0] and stencil u[1].
union pixel_value {
    float f[4];
    int32_t i[4];
    uint32_t u[4];
};

// For uncompressed formats. Unpacking expands as sampling does (luminance to LLL1, intensity to
// IIII, alpha to 000A); packing takes red for both. Neither converts sRGB.
void pixel_unpack(const struct pixel_format *format, const void *texels, size_t count,
                  union pixel_value *values);
void pixel_pack(const struct pixel_format *format, const union pixel_value *values, size_t count,
                void *texels);

// How many components, from green on, repeat component 0 when a base format is sampled.
int pixel_replicated_components(GLenum base_format);
// Between a pixel_value and the numbers that pixel_decode and pixel_encode work with.
void pixel_value_to_doubles(const struct pixel_format *format, const union pixel_value *value,
                            double numbers[4]);
