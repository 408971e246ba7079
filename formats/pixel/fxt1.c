// FXT1: 8 x 4 texels in two square halves, and four ways to make a palette for each half.
#include "formats/pixel/codecs.h"

#include <math.h>
#include <string.h>

enum {
    TEXELS = 32,
    COLORS_AT = 64,
    HIGH_COLORS_AT = 96,
    ALPHAS_AT = 109,
    FLAG_AT = 124,
    MODE_AT = 125,
    // The four highest bits, where they matter.
    CHROMA = 4,
    ALPHA_LISTED = 6,
    ALPHA_BLENDED = 7,
    MIXED = 8,
};

static int field(const uint8_t *block, int position, int count)
{
    return (int)bits_take(&(struct bit_cursor){(uint8_t *)block, position}, count);
}

static void read_color(const uint8_t *block, int position, int color[4])
{
    for (int c = 0; c < 3; c++)
        color[2 - c] = field(block, position + 5 * c, 5) * 33 >> 2;
    color[3] = 255;
}

static void lengthen_green(int color[4], int lowest_bit)
{
    color[1] = ((color[1] >> 3) * 2 + lowest_bit) * 65 >> 4;
}

static void blend(int palette[][4], const int from[4], const int to[4], int steps)
{
    for (int i = 0; i <= steps; i++)
        for (int c = 0; c < 4; c++)
            palette[i][c] =
                ((steps - i) * from[c] + i * to[c] + (steps > 2 ? steps / 2 : 0)) / steps;
}

// Entries that it does not set are transparent black. Returns the width of an index.
static int make_palette(const uint8_t *block, int half, int palette[8][4])
{
    int mode = field(block, FLAG_AT, 4), colors[4][4];
    bool flag = mode & 1;
    for (int i = 0; i < 4; i++)
        read_color(block, mode < CHROMA ? HIGH_COLORS_AT + 15 * (i & 1) : COLORS_AT + 15 * i,
                   colors[i]);
    if (mode < CHROMA) {
        blend(palette, colors[0], colors[1], 6);
        return 3;
    }
    if (mode >= MIXED) {
        int green = field(block, MODE_AT + half, 1);
        lengthen_green(colors[2 * half + 1], green);
        if (!flag)
            lengthen_green(colors[2 * half], green ^ field(block, 32 * half + 1, 1));
        blend(palette, colors[2 * half], colors[2 * half + 1], flag ? 2 : 3);
        return 2;
    }
    for (int i = 0; mode >= ALPHA_LISTED && i < 3; i++)
        colors[i][3] = field(block, ALPHAS_AT + 5 * i, 5) * 33 >> 2;
    if (mode == ALPHA_BLENDED)
        blend(palette, colors[2 * half], colors[1], 3);
    else
        memcpy(palette, colors, (mode == ALPHA_LISTED ? 3 : 4) * sizeof colors[0]);
    return 2;
}

static int read_palette(const struct pixel_format *format, const uint8_t *block, int half,
                        union pixel_value palette[8])
{
    int bytes[8][4] = {{0}};
    int index_bits = make_palette(block, half, bytes);
    for (int i = 0; i < 8; i++)
        for (int c = 0; c < 4; c++)
            palette[i].f[c] =
                c == 3 && format->base_format == GL_RGB ? 1 : (float)bytes[i][c] / 255;
    return index_bits;
}

// From a texel's number in the block's bits to its place, row by row.
static int place_of(int texel)
{
    return texel % 16 / 4 * 8 + texel / 16 * 4 + texel % 4;
}

void fxt1_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    union pixel_value palette[8];
    for (int i = 0, bits = 0; i < TEXELS; i++) {
        if (i % 16 == 0)
            bits = read_palette(format, block, i / 16, palette);
        texels[place_of(i)] = palette[field(block, i * bits, bits)];
    }
}

// Writes a block of a mode from its colours, and returns its error. `texels` are in the bits'
// order.
static double try_mode(const struct pixel_format *format, const union pixel_value *texels, int mode,
                       const int chosen[4], uint8_t *block)
{
    bool has_alpha = mode == ALPHA_LISTED || mode == ALPHA_BLENDED;
    struct bit_cursor cursor = {block, COLORS_AT};
    for (int i = 0; i < (has_alpha ? 3 : 4); i++)
        for (int c = 2; c >= 0; c--)
            bits_put(&cursor, 5, block_quantize(texels[chosen[i]].f[c], 31));
    for (int i = 0; has_alpha && i < 3; i++)
        bits_put(&cursor, 5, block_quantize(texels[chosen[i]].f[3], 31));
    bits_put(&cursor, 4, (uint32_t)mode);

    union pixel_value palette[8];
    double error = 0;
    cursor.position = 0;
    for (int i = 0; i < TEXELS; i++) {
        if (i % 16 <= 1) // a half's first index may change its palette
            read_palette(format, block, i / 16, palette);
        int index = block_nearest(palette, 4, &texels[i], 4);
        bits_put(&cursor, 2, (uint32_t)index);
        error += block_distance(&palette[index], &texels[i], 4);
    }
    return error;
}

// Each of the four is the texel that lies farthest from those before it.
static void choose_distinct(const union pixel_value *texels, int chosen[4])
{
    union pixel_value palette[4] = {texels[0]};
    for (int n = 0; n < 4; n++) {
        double farthest = -1;
        for (int i = 0; i < TEXELS; i++) {
            int nearest = block_nearest(palette, n ? n : 1, &texels[i], 4);
            double distance = block_distance(&palette[nearest], &texels[i], 4);
            if (distance > farthest) {
                farthest = distance;
                chosen[n] = i;
            }
        }
        palette[n] = texels[chosen[n]];
    }
}

void fxt1_encode(const struct pixel_format *format, const union pixel_value *texels, uint8_t *block)
{
    union pixel_value ordered[TEXELS];
    for (int i = 0; i < TEXELS; i++) {
        ordered[i] = texels[place_of(i)];
        if (format->base_format == GL_RGB)
            ordered[i].f[3] = 1;
    }
    int distinct[4], ends[4];
    choose_distinct(ordered, distinct);
    block_extremes(ordered, 4, UINT16_MAX, ends);
    block_extremes(ordered + 16, 4, UINT16_MAX, ends + 2);
    const struct {
        int mode, chosen[4];
    } candidates[] = {
        {CHROMA, {distinct[0], distinct[1], distinct[2], distinct[3]}},
        {MIXED, {ends[0], ends[1], 16 + ends[2], 16 + ends[3]}},
        {ALPHA_LISTED, {distinct[0], distinct[1], distinct[2]}},
        {ALPHA_BLENDED, {distinct[0], distinct[1], distinct[0]}},
    };
    double least = INFINITY;
    for (int i = 0; i < (format->base_format == GL_RGB ? 2 : 4); i++) {
        uint8_t trial[16] = {0};
        double error = try_mode(format, ordered, candidates[i].mode, candidates[i].chosen, trial);
        if (!i || error < least) {
            least = error;
            memcpy(block, trial, sizeof trial);
        }
    }
}
