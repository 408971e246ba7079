// BPTC's normalised formats, and a one-subset encoder for those and the float ones.
#include "formats/pixel/codecs.h"

#include <math.h>

// The bits of each field, by mode.
static const struct mode {
    uint8_t subsets, partition, rotation, selector, color, alpha, end_parity, subset_parity, index,
        second_index;
} modes[8] = {
    {3, 4, 0, 0, 4, 0, 1, 0, 3, 0}, {2, 6, 0, 0, 6, 0, 0, 1, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
    {2, 6, 0, 0, 7, 0, 1, 0, 2, 0}, {1, 0, 2, 1, 5, 6, 0, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
    {1, 0, 0, 0, 7, 7, 1, 0, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 0, 2, 0},
};

static void read_ends(const struct mode *mode, struct bit_cursor *cursor, int ends[6][4])
{
    for (int c = 0; c < 4; c++)
        for (int e = 0; e < 2 * mode->subsets; e++)
            ends[e][c] = (int)bits_take(cursor, c < 3 ? mode->color : mode->alpha);
    int parity_bits = mode->end_parity | mode->subset_parity;
    for (int e = 0, parity = 0; e < 2 * mode->subsets; e++) {
        if (mode->end_parity || e % 2 == 0)
            parity = (int)bits_take(cursor, parity_bits);
        for (int c = 0; c < 4; c++) {
            int bits = (c < 3 ? mode->color : mode->alpha) + parity_bits;
            int value = (ends[e][c] << parity_bits | parity) << (8 - bits);
            ends[e][c] = c == 3 && !mode->alpha ? 255 : value | value >> bits;
        }
    }
}

void bptc_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    if (format->component_type == GL_FLOAT) {
        bptc_float_decode(format, block, texels);
        return;
    }
    if (block[0] == 0) { // reserved
        for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
            texels[i].f[3] = 0;
        return;
    }
    const struct mode *mode = &modes[__builtin_ctz(block[0])];
    struct bit_cursor cursor = {(uint8_t *)block, __builtin_ctz(block[0]) + 1};
    int partition = (int)bits_take(&cursor, mode->partition);
    int rotation = (int)bits_take(&cursor, mode->rotation);
    uint32_t selector = bits_take(&cursor, mode->selector);
    int ends[6][4];
    read_ends(mode, &cursor, ends);

    const int index_bits[2] = {mode->index, mode->second_index};
    uint32_t indices[2][PIXEL_BLOCK_TEXELS];
    for (int set = 0; set < 2; set++)
        for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
            indices[set][i] =
                bits_take(&cursor, index_bits[set] - bptc_is_anchor(mode->subsets, partition, i));
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int first = 2 * bptc_subset(mode->subsets, partition, i);
        for (int c = 0; c < 4; c++) {
            int set = mode->second_index && (c == 3) != selector;
            int to = c == 3 && rotation ? rotation - 1 : c == rotation - 1 ? 3 : c;
            texels[i].f[to] = (float)bptc_interpolate(ends[first][c], ends[first + 1][c],
                                                      indices[set][i], index_bits[set]) /
                              255;
        }
    }
}

enum {
    INDEX_BITS = 4,
};

// Mode 3 of the float formats: ends of 10 bits, which decoding widens to a half float's.
static void put_float_ends(const struct pixel_format *format, const union pixel_value *ends[2],
                           struct bit_cursor *cursor)
{
    bool is_signed = format->internal_format == GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT;
    bits_put(cursor, 5, 3);
    for (int i = 0; i < 6; i++) {
        double value = fmin(fmax(ends[i / 3]->f[i % 3], is_signed ? -65504 : 0), 65504);
        uint32_t magnitude = pixel_channel_encode((struct pixel_channel){PIXEL_FLOAT, 16},
                                                  fabs(value), PIXEL_NEAREST);
        uint32_t code = magnitude / (is_signed ? 62 : 31);
        bits_put(cursor, 10, value < 0 ? -code : code);
    }
}

// Mode 6: ends of 7 bits, and an eighth that their components share.
static void put_byte_ends(const union pixel_value *ends[2], struct bit_cursor *cursor)
{
    bits_put(cursor, 7, 1U << 6);
    for (int i = 0; i < 8; i++)
        bits_put(cursor, 7, block_quantize(ends[i % 2]->f[i / 2], 255) >> 1);
    for (int e = 0; e < 2; e++)
        bits_put(cursor, 1, block_quantize(ends[e]->f[3], 255));
}

static void put_block(const struct pixel_format *format, const union pixel_value *ends[2],
                      const uint32_t *indices, uint8_t *block)
{
    struct bit_cursor cursor = {block};
    if (format->component_type == GL_FLOAT)
        put_float_ends(format, ends, &cursor);
    else
        put_byte_ends(ends, &cursor);
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
        bits_put(&cursor, INDEX_BITS - (i == 0), indices[i]);
}

void bptc_encode(const struct pixel_format *format, const union pixel_value *texels, uint8_t *block)
{
    int extremes[2];
    block_extremes(texels, format->encoding.count, UINT16_MAX, extremes);
    const union pixel_value *ends[2] = {&texels[extremes[0]], &texels[extremes[1]]};

    // Decoding a block that uses each index once gives the palette.
    uint32_t indices[PIXEL_BLOCK_TEXELS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    uint8_t trial[16] = {0};
    union pixel_value palette[PIXEL_BLOCK_TEXELS];
    put_block(format, ends, indices, trial);
    pixel_decode_block(format, trial, palette);

    // The first index has no top bit, so the ends change places if it needs one.
    bool reversed = block_nearest(palette, PIXEL_BLOCK_TEXELS, texels, format->encoding.count) >= 8;
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
        indices[i] = (uint32_t)block_nearest(palette, PIXEL_BLOCK_TEXELS, &texels[i],
                                             format->encoding.count) ^
                     (reversed ? 15 : 0);
    put_block(format, (const union pixel_value *[]){ends[reversed], ends[!reversed]}, indices,
              block);
}
