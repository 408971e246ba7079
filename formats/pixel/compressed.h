// Compressed blocks. A block's texels go row by row; every format with a codec has 4 x 4.
#pragma once

#include "formats/pixel/texel.h"

enum {
    PIXEL_BLOCK_TEXELS = 16
};

bool pixel_can_decode(const struct pixel_format *format);
// Expands as pixel_unpack does, and converts no sRGB.
void pixel_decode_block(const struct pixel_format *format, const uint8_t *block,
                        union pixel_value texels[PIXEL_BLOCK_TEXELS]);
// How far a driver's decoding of a component may be from ours; 0 where the specification fixes it.
double pixel_decode_tolerance(const struct pixel_format *format, int component);

bool pixel_can_encode(const struct pixel_format *format);
// Takes red for luminance, as pixel_pack does.
void pixel_encode_block(const struct pixel_format *format,
                        const union pixel_value texels[PIXEL_BLOCK_TEXELS], uint8_t *block);
