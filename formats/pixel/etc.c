// ETC1, ETC2 and EAC (OpenGL ES 3.0, appendix C.1). Blocks are big-endian, and go column by column.
#include "formats/base/integers.h"
#include "formats/pixel/codecs.h"

struct color {
    int c[3];
};

static uint64_t load(const uint8_t *block)
{
    uint64_t word = 0;
    for (int i = 0; i < 8; i++)
        word = word << 8 | block[i];
    return word;
}

static int field(uint64_t word, int lowest, int bits)
{
    return (int)(word >> lowest & ((1U << bits) - 1));
}

static int widened(int value, int bits)
{
    return value << (8 - bits) | value >> (2 * bits - 8);
}

// Where a texel's bits are, counted in texels from the first.
static int place_of(int texel)
{
    return texel % 4 * 4 + texel / 4;
}

static void decode_eac(uint64_t word, const struct pixel_format *format, int component,
                       union pixel_value *texels)
{
    // The other four modifiers of a row are these, negated, less one.
    static const int8_t modifiers[16][4] = {
        {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
        {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
        {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8}};
    int base = field(word, 56, 8);
    int multiplier = field(word, 52, 4);
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int index = field(word, 45 - 3 * place_of(i), 3);
        int modifier = (int)modifiers[field(word, 48, 4)][index % 4];
        modifier = index < 4 ? -modifier - 1 : modifier;
        int fine = modifier * (multiplier ? 8 * multiplier : 1);
        if (component == 3)
            texels[i].f[3] = (float)clamp_int(base + modifier * multiplier, 0, 255) / 255;
        else if (format->component_type == GL_SIGNED_NORMALIZED)
            texels[i].f[component] =
                (float)clamp_int(8 * max_int((int8_t)base, -127) + fine, -1023, 1023) / 1023;
        else
            texels[i].f[component] = (float)clamp_int(8 * base + 4 + fine, 0, 2047) / 2047;
    }
}

static void put(union pixel_value *texel, struct color color, int offset)
{
    for (int c = 0; c < 3; c++)
        texel->f[c] = (float)clamp_int(color.c[c] + offset, 0, 255) / 255;
}

static int index_of(uint64_t word, int texel)
{
    return field(word, 16 + place_of(texel), 1) << 1 | field(word, place_of(texel), 1);
}

static void decode_halves(uint64_t word, bool differential, bool opaque, union pixel_value *texels)
{
    static const uint8_t modifiers[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                            {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    struct color colors[2];
    for (int c = 0; c < 3; c++) {
        int byte = field(word, 56 - 8 * c, 8);
        colors[0].c[c] = differential ? widened(byte >> 3, 5) : widened(byte >> 4, 4);
        colors[1].c[c] =
            differential ? widened((byte >> 3) + ((byte & 7) ^ 4) - 4, 5) : widened(byte & 15, 4);
    }
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int half = (field(word, 32, 1) ? i / 4 : i % 4) / 2;
        int index = index_of(word, i);
        int modifier =
            !opaque && index == 0 ? 0 : modifiers[field(word, 37 - 3 * half, 3)][index & 1];
        put(&texels[i], colors[half], index & 2 ? -modifier : modifier);
    }
}

static struct color color_of_nibbles(int nibbles)
{
    return (struct color){
        {widened(nibbles >> 8, 4), widened(nibbles >> 4 & 15, 4), widened(nibbles & 15, 4)}};
}

static void decode_t_or_h(uint64_t word, bool h_mode, union pixel_value *texels)
{
    static const uint8_t distances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
    int first = field(word, 59, 2) << 10 | field(word, 48, 10);
    int second = field(word, 36, 12);
    int distance = distances[field(word, 34, 2) << 1 | field(word, 32, 1)];
    if (h_mode) {
        first = field(word, 56, 7) << 5 | field(word, 51, 2) << 3 | field(word, 47, 3);
        second = field(word, 35, 12);
        distance = distances[field(word, 34, 1) << 2 | field(word, 32, 1) << 1 | (first >= second)];
    }
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        int index = index_of(word, i);
        int sign = h_mode ? 1 - 2 * (index & 1) : index & 1 ? 2 - index : 0;
        put(&texels[i], color_of_nibbles(index < 1 + h_mode ? first : second), sign * distance);
    }
}

static void decode_planar(uint64_t word, union pixel_value *texels)
{
    const int corners[3][3] = {
        {field(word, 57, 6), field(word, 34, 5) << 1 | field(word, 32, 1), field(word, 13, 6)},
        {field(word, 56, 1) << 6 | field(word, 49, 6), field(word, 25, 7), field(word, 6, 7)},
        {field(word, 48, 1) << 5 | field(word, 43, 2) << 3 | field(word, 39, 3), field(word, 19, 6),
         field(word, 0, 6)}};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        struct color color;
        for (int c = 0; c < 3; c++) {
            int bits = c == 1 ? 7 : 6;
            int origin = widened(corners[c][0], bits);
            color.c[c] = (i % 4 * (widened(corners[c][1], bits) - origin) +
                          i / 4 * (widened(corners[c][2], bits) - origin) + 4 * origin + 2) /
                         4;
        }
        put(&texels[i], color, 0);
    }
}

static void decode_color(uint64_t word, bool punchthrough, union pixel_value *texels)
{
    bool differential = punchthrough || field(word, 33, 1);
    bool opaque = !punchthrough || field(word, 33, 1);
    // A difference that leaves the range in red, green or blue chooses one of ETC2's modes.
    int overflowing = 0;
    while (differential && overflowing < 3 &&
           (unsigned)(field(word, 59 - 8 * overflowing, 5) +
                      (field(word, 56 - 8 * overflowing, 3) ^ 4) - 4) < 32)
        overflowing++;
    if (differential && overflowing == 2) {
        decode_planar(word, texels);
        return;
    }
    if (differential && overflowing < 2)
        decode_t_or_h(word, overflowing, texels);
    else
        decode_halves(word, differential, opaque, texels);
    for (int i = 0; !opaque && i < PIXEL_BLOCK_TEXELS; i++)
        if (index_of(word, i) == 2)
            texels[i] = (union pixel_value){{0}};
}

void etc_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    if (format->encoding.count <= 2) {
        for (int c = 0; c < format->encoding.count; c++, block += 8)
            decode_eac(load(block), format, c, texels);
        return;
    }
    decode_color(load(block + format->size - 8),
                 format->base_format == GL_RGBA && format->size == 8, texels);
    if (format->size == 16)
        decode_eac(load(block), format, 3, texels);
}
