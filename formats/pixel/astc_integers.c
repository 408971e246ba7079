// ASTC's integer sequences: five trits share 8 bits, or three quints 7, between the plain bits.
#include "formats/pixel/astc.h"

#include "formats/base/integers.h"

int astc_sequence_bits(struct astc_range range, int count)
{
    int shared = range.base == 3 ? (8 * count + 4) / 5 : range.base == 5 ? (7 * count + 2) / 3 : 0;
    return count * range.bits + shared;
}

struct astc_range astc_endpoint_range(int count, int room)
{
    for (int bits = 8; bits >= 3; bits--) {
        const struct astc_range ranges[] = {{1, bits}, {3, bits - 2}, {5, bits - 3}};
        for (int i = 0; i < (bits > 3 ? 3 : 2); i++)
            if (astc_sequence_bits(ranges[i], count) <= room)
                return ranges[i];
    }
    return (struct astc_range){0};
}

// The pair of bits at the bottom of `code`, which is never 3.
static int low_trit(int code)
{
    return code & 2 ? 2 : code & 1;
}

static void unpack_trits(int code, int trits[5])
{
    bool both_two = (code >> 2 & 7) == 7, last_two = (code >> 5 & 3) == 3;
    int rest = both_two ? (code >> 5) << 2 | (code & 3) : code & 31;
    trits[4] = both_two || last_two ? 2 : code >> 7;
    trits[3] = both_two ? 2 : last_two ? code >> 7 : code >> 5 & 3;
    bool shifted = (rest & 3) == 3, middle_two = (rest >> 2 & 3) == 3;
    trits[2] = shifted || middle_two ? 2 : rest >> 4;
    trits[1] = shifted ? rest >> 4 : middle_two ? 2 : rest >> 2 & 3;
    trits[0] = low_trit(shifted ? rest >> 2 : rest);
}

static void unpack_quints(int code, int quints[3])
{
    bool escaped = (code & 6) == 6;
    if (escaped && code >> 5 == 0) {
        quints[0] = quints[1] = 4;
        quints[2] = code & 1 ? 4 : code >> 3;
        return;
    }
    int rest = escaped ? (code & 0x19) | (~code >> 4 & 6) : code & 31;
    quints[2] = escaped ? 4 : code >> 5;
    quints[1] = (rest & 7) == 5 ? 4 : rest >> 3;
    quints[0] = (rest & 7) == 5 ? rest >> 3 : rest & 7;
}

static void read_sequence(struct bit_cursor cursor, struct astc_range range, int count, int *values)
{
    static const int trit_pieces[] = {2, 2, 1, 2, 1}, quint_pieces[] = {3, 2, 2};
    int group = range.base == 3 ? 5 : 3;
    for (int first = 0; first < count; first += group) {
        int size = min_int(group, count - first), code = 0, digits[5] = {0};
        for (int i = 0, shift = 0; i < size; i++) {
            int piece = range.base == 3 ? trit_pieces[i] : range.base == 5 ? quint_pieces[i] : 0;
            values[first + i] = (int)bits_take(&cursor, range.bits);
            code |= (int)bits_take(&cursor, piece) << shift;
            shift += piece;
        }
        (range.base == 3 ? unpack_trits : unpack_quints)(code, digits);
        for (int i = 0; i < size; i++)
            values[first + i] |= digits[i] << range.bits;
    }
}

// How a range with a trit or quint spreads over its full scale. A letter of the pattern is a plain
// bit of the value, 'a' being the lowest.
struct spread {
    const char *pattern;
    int step;
};

static const struct spread endpoint_spreads[2][6] = {
    {{"", 204},
     {"b000b0bb0", 93},
     {"cb000cbcb", 44},
     {"dcb000dcb", 22},
     {"edcb000ed", 11},
     {"fedcb000f", 5}},
    {{"", 113}, {"b0000bb00", 54}, {"cb0000cbc", 26}, {"dcb0000dc", 13}, {"edcb0000e", 6}},
};

static const struct spread weight_spreads[2][6] = {
    {{"", 50}, {"b000b0b", 23}, {"cb000cb", 11}},
    {{"", 28}, {"b0000b0", 13}},
};

static int widen(int value, struct astc_range range, const struct spread spreads[2][6], int width)
{
    int result = 0;
    if (range.base == 1) {
        for (int top = width; top > 0; top -= range.bits)
            result |= (value << top) >> range.bits;
        return result;
    }
    const struct spread *spread = &spreads[range.base == 5][range.bits - 1];
    for (const char *bit = spread->pattern; *bit; bit++)
        result = result << 1 | (*bit != '0' && value >> (*bit - 'a') & 1);
    int mirror = value & 1 ? (2 << width) - 1 : 0;
    result = ((value >> range.bits) * spread->step + result) ^ mirror;
    return (mirror & 1 << (width - 1)) | result >> 2;
}

void astc_read_endpoints(const uint8_t *block, int position, struct astc_range range, int count,
                         int *values)
{
    read_sequence((struct bit_cursor){(uint8_t *)block, position}, range, count, values);
    for (int i = 0; i < count; i++)
        values[i] = widen(values[i], range, endpoint_spreads, 8);
}

void astc_read_weights(const uint8_t *block, struct astc_range range, int count, int *weights)
{
    uint8_t reversed[16] = {0};
    for (int i = 0; i < 128; i++)
        reversed[i / 8] |= (uint8_t)((block[15 - i / 8] >> (7 - i % 8) & 1) << i % 8);
    read_sequence((struct bit_cursor){reversed}, range, count, weights);
    for (int i = 0; i < count; i++) {
        if (!range.bits) {
            weights[i] *= 64 / (range.base - 1);
            continue;
        }
        weights[i] = widen(weights[i], range, weight_spreads, 6);
        weights[i] += weights[i] > 32;
    }
}
