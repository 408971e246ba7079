// The families of compressed.h, and what they share.
#pragma once

#include "formats/pixel/compressed.h"

// Of a 4 x 4 block, which all but ASTC and FXT1 have.
enum {
    PIXEL_BLOCK_TEXELS = 16
};

typedef void block_decoder(const struct pixel_format *format, const uint8_t *block,
                           union pixel_value *texels);
typedef void block_encoder(const struct pixel_format *format, const union pixel_value *texels,
                           uint8_t *block);

block_decoder s3tc_decode, rgtc_decode, bptc_decode, bptc_float_decode, etc_decode, astc_decode,
    fxt1_decode;
block_encoder s3tc_encode, rgtc_encode, bptc_encode, fxt1_encode;

bool astc_is_ldr(const struct pixel_format *format, const uint8_t *block);

// One component in the 8 bytes that RGTC and DXT5's alpha have in common.
void rgtc_decode_channel(const uint8_t *block, bool is_signed, int component,
                         union pixel_value *texels);
void rgtc_encode_channel(const union pixel_value *texels, bool is_signed, int component,
                         uint8_t *block);

// Fields of a block, from its least significant bit on.
struct bit_cursor {
    uint8_t *bytes;
    int position;
};

uint32_t bits_take(struct bit_cursor *cursor, int count);
// Into zeroed bytes.
void bits_put(struct bit_cursor *cursor, int count, uint32_t value);

// Squared, in the first `components`.
double block_distance(const union pixel_value *a, const union pixel_value *b, int components);
// The two texels that lie farthest apart in their first `components`, among those in the mask.
void block_extremes(const union pixel_value *texels, int components, unsigned mask, int ends[2]);
// The entry of a palette that is nearest to a texel in its first `components`.
int block_nearest(const union pixel_value *palette, int count, const union pixel_value *texel,
                  int components);
// A value from 0 to 1 as a code from 0 to `largest`.
uint32_t block_quantize(float value, uint32_t largest);

// The subset of a texel, and whether its index has one bit fewer.
int bptc_subset(int subsets, int partition, int texel);
bool bptc_is_anchor(int subsets, int partition, int texel);
int bptc_interpolate(int from, int to, uint32_t index, int index_bits);
