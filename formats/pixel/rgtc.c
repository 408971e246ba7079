// RGTC and LATC: one or two channels, each two ends and a 3-bit choice between them.
#include "formats/pixel/codecs.h"

#include <math.h>

static void make_palette(const uint8_t *block, bool is_signed, union pixel_value palette[8])
{
    int codes[2] = {is_signed ? (int8_t)block[0] : block[0],
                    is_signed ? (int8_t)block[1] : block[1]};
    double ends[2];
    for (int i = 0; i < 2; i++)
        palette[i].f[0] =
            (float)(ends[i] = is_signed ? fmax(codes[i] / 127.0, -1) : codes[i] / 255.0);
    int steps = codes[0] > codes[1] ? 7 : 5;
    palette[6].f[0] = is_signed ? -1 : 0;
    palette[7].f[0] = 1;
    for (int i = 1; i < steps; i++)
        palette[i + 1].f[0] = (float)(((steps - i) * ends[0] + i * ends[1]) / steps);
}

void rgtc_decode_channel(const uint8_t *block, bool is_signed, int component,
                         union pixel_value *texels)
{
    union pixel_value palette[8];
    make_palette(block, is_signed, palette);
    struct bit_cursor cursor = {(uint8_t *)block, 16};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
        texels[i].f[component] = palette[bits_take(&cursor, 3)].f[0];
}

void rgtc_encode_channel(const union pixel_value *texels, bool is_signed, int component,
                         uint8_t *block)
{
    float ends[2] = {-1, 1};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++) {
        ends[0] = fmaxf(ends[0], texels[i].f[component]);
        ends[1] = fminf(ends[1], texels[i].f[component]);
    }
    struct pixel_channel channel = {is_signed ? PIXEL_SNORM : PIXEL_UNORM, 8};
    for (int i = 0; i < 2; i++)
        block[i] = (uint8_t)pixel_channel_encode(channel, ends[i], PIXEL_NEAREST);
    union pixel_value palette[8];
    make_palette(block, is_signed, palette);
    struct bit_cursor cursor = {block, 16};
    for (int i = 0; i < PIXEL_BLOCK_TEXELS; i++)
        bits_put(
            &cursor, 3,
            (uint32_t)block_nearest(palette, 8, &(union pixel_value){{texels[i].f[component]}}, 1));
}

void rgtc_decode(const struct pixel_format *format, const uint8_t *block, union pixel_value *texels)
{
    for (int i = 0; i < format->encoding.count; i++, block += 8)
        rgtc_decode_channel(block, format->component_type == GL_SIGNED_NORMALIZED,
                            format->encoding.channels[i].component, texels);
}

void rgtc_encode(const struct pixel_format *format, const union pixel_value *texels, uint8_t *block)
{
    for (int i = 0; i < format->encoding.count; i++, block += 8)
        rgtc_encode_channel(texels, format->component_type == GL_SIGNED_NORMALIZED,
                            format->encoding.channels[i].component, block);
}
