// S3TC: two 5-6-5 colours and a 2-bit choice between them, after 8 bytes of alpha in DXT3 and DXT5.
#include "formats/pixel/codecs.h"

static const struct pixel_encoding rgb565 = {
    GL_RGB, 2, 3, {{PIXEL_UNORM, 5, 11, 0}, {PIXEL_UNORM, 6, 5, 1}, {PIXEL_UNORM, 5, 0, 2}}};

static int color_code(const uint8_t *color)
{
    return color[0] | color[1] << 8;
}

// Returns how many of the entries are opaque.
static int make_palette(const struct pixel_format *format, const uint8_t *colors,
                        union pixel_value palette[4])
{
    double ends[2][4];
    pixel_decode(&rgb565, colors, ends[0]);
    pixel_decode(&rgb565, colors + 2, ends[1]);
    int steps = format->size == 16 || color_code(colors) > color_code(colors + 2) ? 3 : 2;
    palette[3] = (union pixel_value){{0, 0, 0, format->base_format == GL_RGB}};
    for (int i = 0; i <= steps; i++) {
        int weight = i == 0 ? 0 : i == 1 ? steps : i - 1;
        for (int c = 0; c < 4; c++)
            palette[i].f[c] =
                (float)(((steps - weight) * ends[0][c] + weight * ends[1][c]) / steps);
    }
    return steps + 1;
}

void s3tc_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    const uint8_t *colors = block + format->size - 8;
    union pixel_value palette[4];
    make_palette(format, colors, palette);
    struct bit_cursor choices = {(uint8_t *)colors, 32};
    struct bit_cursor alphas = {(uint8_t *)block};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        texels[i] = palette[bits_take(&choices, 2)];
        if (format->view_class == GL_VIEW_CLASS_S3TC_DXT3_RGBA)
            texels[i].f[3] = (float)bits_take(&alphas, 4) / 15;
    }
    if (format->view_class == GL_VIEW_CLASS_S3TC_DXT5_RGBA)
        rgtc_decode_channel(block, false, 3, texels);
}

void s3tc_encode(const struct pixel_format *format, const union pixel_value *texels, uint8_t *block)
{
    unsigned opaque = 0;
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
        opaque |=
            (unsigned)(format->view_class != GL_VIEW_CLASS_S3TC_DXT1_RGBA || texels[i].f[3] >= 0.5F)
            << i;
    int ends[2];
    block_extremes(texels, 3, opaque, ends);
    uint8_t codes[2][2] = {{0}};
    for (int i = 0; i < 2; i++) {
        const float *end = texels[ends[i]].f;
        pixel_encode(&rgb565, codes[i], (double[]){end[0], end[1], end[2], 1}, 7, PIXEL_NEAREST);
    }
    // The order of the ends says whether the fourth entry is transparent.
    int first = (color_code(codes[0]) > color_code(codes[1])) != (opaque == UINT16_MAX);
    uint8_t *colors = block + format->size - 8;
    struct bit_cursor cursor = {colors};
    bits_put(&cursor, 16, (uint32_t)color_code(codes[first]));
    bits_put(&cursor, 16, (uint32_t)color_code(codes[!first]));

    union pixel_value palette[4];
    int count = make_palette(format, colors, palette);
    struct bit_cursor alphas = {block};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        bits_put(&cursor, 2,
                 opaque >> i & 1 ? (uint32_t)block_nearest(palette, count, &texels[i], 3) : 3);
        if (format->view_class == GL_VIEW_CLASS_S3TC_DXT3_RGBA)
            bits_put(&alphas, 4, block_quantize(texels[i].f[3], 15));
    }
    if (format->view_class == GL_VIEW_CLASS_S3TC_DXT5_RGBA)
        rgtc_encode_channel(texels, false, 3, block);
}
