// BPTC's float formats, whose modes scatter the bits of their ends over the block.
#include "formats/pixel/codecs.h"

#include <stdlib.h>

// Bits `last` to `first` of one component of an end; `first` comes first in the block.
struct field {
    uint8_t present, component, end, last, first;
};

#define R(...)               \
    {                        \
        true, 0, __VA_ARGS__ \
    }
#define G(...)               \
    {                        \
        true, 1, __VA_ARGS__ \
    }
#define B(...)               \
    {                        \
        true, 2, __VA_ARGS__ \
    }

static const struct mode {
    uint8_t end_bits;      // 0 for a reserved mode
    uint8_t delta_bits[3]; // 0 if the later ends are not differences from the first
    struct field fields[24];
} modes[32] = {
    [0] = {10,
           {5, 5, 5},
           {G(2, 4, 4), B(2, 4, 4), B(3, 4, 4), R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 4, 0),
            G(3, 4, 4), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0), B(1, 4, 0), B(3, 1, 1),
            B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [1] = {7, {6, 6, 6}, {G(2, 5, 5), G(3, 4, 4), G(3, 5, 5), R(0, 6, 0), B(3, 0, 0), B(3, 1, 1),
                          B(2, 4, 4), G(0, 6, 0), B(2, 5, 5), B(3, 2, 2), G(2, 4, 4), B(0, 6, 0),
                          B(3, 3, 3), B(3, 5, 5), B(3, 4, 4), R(1, 5, 0), G(2, 3, 0), G(1, 5, 0),
                          G(3, 3, 0), B(1, 5, 0), B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
    [2] = {11,
           {5, 4, 4},
           {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 4, 0), R(0, 10, 10), G(2, 3, 0), G(1, 3, 0),
            G(0, 10, 10), B(3, 0, 0), G(3, 3, 0), B(1, 3, 0), B(0, 10, 10), B(3, 1, 1), B(2, 3, 0),
            R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [3] = {10, {0, 0, 0}, {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 9, 0), G(1, 9, 0), B(1, 9, 0)}},
    [6] = {11, {4, 5, 4}, {R(0, 9, 0), G(0, 9, 0),   B(0, 9, 0), R(1, 3, 0),   R(0, 10, 10),
                           G(3, 4, 4), G(2, 3, 0),   G(1, 4, 0), G(0, 10, 10), G(3, 3, 0),
                           B(1, 3, 0), B(0, 10, 10), B(3, 1, 1), B(2, 3, 0),   R(2, 3, 0),
                           B(3, 0, 0), B(3, 2, 2),   R(3, 3, 0), G(2, 4, 4),   B(3, 3, 3)}},
    [7] = {11,
           {9, 9, 9},
           {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 8, 0), R(0, 10, 10), G(1, 8, 0), G(0, 10, 10),
            B(1, 8, 0), B(0, 10, 10)}},
    [10] = {11, {4, 4, 5}, {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0),   R(1, 3, 0),   R(0, 10, 10),
                            B(2, 4, 4), G(2, 3, 0), G(1, 3, 0),   G(0, 10, 10), B(3, 0, 0),
                            G(3, 3, 0), B(1, 4, 0), B(0, 10, 10), B(2, 3, 0),   R(2, 3, 0),
                            B(3, 1, 1), B(3, 2, 2), R(3, 3, 0),   B(3, 4, 4),   B(3, 3, 3)}},
    [11] = {12,
            {8, 8, 8},
            {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 7, 0), R(0, 10, 11), G(1, 7, 0), G(0, 10, 11),
             B(1, 7, 0), B(0, 10, 11)}},
    [14] = {9,
            {5, 5, 5},
            {R(0, 8, 0), B(2, 4, 4), G(0, 8, 0), G(2, 4, 4), B(0, 8, 0), B(3, 4, 4), R(1, 4, 0),
             G(3, 4, 4), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0), B(1, 4, 0), B(3, 1, 1),
             B(2, 3, 0), R(2, 4, 0), B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [15] = {16,
            {4, 4, 4},
            {R(0, 9, 0), G(0, 9, 0), B(0, 9, 0), R(1, 3, 0), R(0, 10, 15), G(1, 3, 0), G(0, 10, 15),
             B(1, 3, 0), B(0, 10, 15)}},
    [18] = {8,
            {6, 5, 5},
            {R(0, 7, 0), G(3, 4, 4), B(2, 4, 4), G(0, 7, 0), B(3, 2, 2), G(2, 4, 4), B(0, 7, 0),
             B(3, 3, 3), B(3, 4, 4), R(1, 5, 0), G(2, 3, 0), G(1, 4, 0), B(3, 0, 0), G(3, 3, 0),
             B(1, 4, 0), B(3, 1, 1), B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
    [22] = {8, {5, 6, 5}, {R(0, 7, 0), B(3, 0, 0), B(2, 4, 4), G(0, 7, 0), G(2, 5, 5), G(2, 4, 4),
                           B(0, 7, 0), G(3, 5, 5), B(3, 4, 4), R(1, 4, 0), G(3, 4, 4), G(2, 3, 0),
                           G(1, 5, 0), G(3, 3, 0), B(1, 4, 0), B(3, 1, 1), B(2, 3, 0), R(2, 4, 0),
                           B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [26] = {8, {5, 5, 6}, {R(0, 7, 0), B(3, 1, 1), B(2, 4, 4), G(0, 7, 0), B(2, 5, 5), G(2, 4, 4),
                           B(0, 7, 0), B(3, 5, 5), B(3, 4, 4), R(1, 4, 0), G(3, 4, 4), G(2, 3, 0),
                           G(1, 4, 0), B(3, 0, 0), G(3, 3, 0), B(1, 5, 0), B(2, 3, 0), R(2, 4, 0),
                           B(3, 2, 2), R(3, 4, 0), B(3, 3, 3)}},
    [30] = {6, {0, 0, 0}, {R(0, 5, 0), G(3, 4, 4), B(3, 0, 0), B(3, 1, 1), B(2, 4, 4), G(0, 5, 0),
                           G(2, 5, 5), B(2, 5, 5), B(3, 2, 2), G(2, 4, 4), B(0, 5, 0), G(3, 5, 5),
                           B(3, 3, 3), B(3, 5, 5), B(3, 4, 4), R(1, 5, 0), G(2, 3, 0), G(1, 5, 0),
                           G(3, 3, 0), B(1, 5, 0), B(2, 3, 0), R(2, 5, 0), R(3, 5, 0)}},
};

static int sign_extended(int value, int bits)
{
    int sign = 1 << (bits - 1);
    return ((value & (2 * sign - 1)) ^ sign) - sign;
}

static int unquantized(int code, int bits, bool is_signed)
{
    int value = is_signed ? sign_extended(code, bits) : code & ((1 << bits) - 1);
    int magnitude_bits = bits - is_signed;
    if (bits == 16 || value == 0)
        return value;
    int range = is_signed ? 0x8000 : 0x10000;
    int magnitude = abs(value) >= (1 << magnitude_bits) - 1
                        ? range - 1
                        : (abs(value) * range + range / 2) >> magnitude_bits;
    return value < 0 ? -magnitude : magnitude;
}

static void read_ends(const struct mode *mode, struct bit_cursor *cursor, bool is_signed,
                      int ends[4][3])
{
    for (const struct field *field = mode->fields; field->present; field++) {
        int step = field->last < field->first ? -1 : 1;
        for (int bit = field->first; bit != field->last + step; bit += step)
            ends[field->end][field->component] |= (int)bits_take(cursor, 1) << bit;
    }
    for (int e = 3; e >= 0; e--) {
        for (int c = 0; c < 3; c++) {
            if (e > 0 && mode->delta_bits[c])
                ends[e][c] = ends[0][c] + sign_extended(ends[e][c], mode->delta_bits[c]);
            ends[e][c] = unquantized(ends[e][c], mode->end_bits, is_signed);
        }
    }
}

void bptc_float_decode(const struct pixel_format *format, const uint8_t *block,
                       union pixel_value *texels)
{
    struct bit_cursor cursor = {(uint8_t *)block};
    uint32_t number = bits_take(&cursor, block[0] & 2 ? 5 : 2);
    const struct mode *mode = &modes[number];
    if (!mode->end_bits)
        return;
    bool is_signed = format->internal_format == GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT;
    int ends[4][3] = {{0}};
    read_ends(mode, &cursor, is_signed, ends);
    int subsets = number % 4 == 3 ? 1 : 2;
    int index_bits = subsets == 1 ? 4 : 3;
    int partition = (int)bits_take(&cursor, subsets == 1 ? 0 : 5);
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        uint32_t index = bits_take(&cursor, index_bits - bptc_is_anchor(subsets, partition, i));
        int first = 2 * bptc_subset(subsets, partition, i);
        for (int c = 0; c < 3; c++) {
            int value = bptc_interpolate(ends[first][c], ends[first + 1][c], index, index_bits);
            uint32_t half =
                (uint32_t)(abs(value) * 31 >> (is_signed ? 5 : 6)) | (value < 0 ? 0x8000 : 0);
            texels[i].f[c] =
                (float)pixel_channel_decode((struct pixel_channel){PIXEL_FLOAT, 16}, half);
        }
    }
}
