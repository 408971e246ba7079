#include "reference/transfer/row_codec.h"

#include <math.h>

static enum row_kind kind_of(const struct codec *codec, struct pixel_channel channel)
{
    if (channel.kind == PIXEL_FLOAT && channel.bits == 32)
        return ROW_FLOATS;
    if (codec->encoding.size > sizeof(uint64_t))
        return ROW_NONE;
    if (channel.kind == PIXEL_FLOAT)
        return ROW_SMALL_FLOATS;
    if (channel.kind != PIXEL_UNORM || (codec->srgb && channel.bits != 8))
        return ROW_NONE;
    return codec->srgb ? ROW_SRGB : ROW_FRACTIONS;
}

static void read_from(struct row_codec *row, int c, struct pixel_channel channel)
{
    row->offsets[c] = channel.offset;
    row->masks[c] = ((int64_t)1 << channel.bits) - 1;
    row->greatest[c] = (double)row->masks[c];
    row->absent[c] = 0;
    row->wide |= channel.bits > 16;
    row->reciprocal[c] = (float)(1 / row->greatest[c]);
    row->reciprocal_rest[c] = (1 - row->reciprocal[c] * row->greatest[c]) / row->greatest[c];
    if (channel.kind != PIXEL_FLOAT)
        return;
    int has_sign = channel.bits >= 16, exponent = channel.bits == 32 ? 8 : 5;
    int mantissa = channel.bits - has_sign - exponent;
    row->signs[c] = (int64_t)has_sign << (channel.bits - 1);
    row->infinities[c] = (((int64_t)1 << exponent) - 1) << mantissa;
    row->widening[c] = DOUBLE_MANTISSA - mantissa;
}

struct row_codec row_codec_of(const struct codec *codec, unsigned wanted)
{
    const struct pixel_encoding *encoding = &codec->encoding;
    struct row_codec row = {.size = encoding->size,
                            .linear = codec->srgb ? srgb_linear_table() : NULL,
                            .infinities = (texel_codes){0} + INT64_MAX,
                            .greatest = VALUES_OF(1),
                            .absent = {0, 0, 0, 1}};
    if (encoding->size <= sizeof row.padding)
        row.padding = UINT64_MAX >> (64 - 8 * encoding->size);
    if (codec->replicated)
        wanted |= COMPONENT_RED;
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        int c = channel.component;
        if (!(wanted >> c & 1))
            continue;
        enum row_kind kind = kind_of(codec, channel);
        if (!kind || (row.kind && kind != row.kind))
            return (struct row_codec){ROW_NONE};
        row.kind = kind;
        row.components |= 1U << c;
        row.stored[c] = -1;
        for (int reader = c; reader <= (c ? c : codec->replicated); reader++)
            read_from(&row, reader, channel);
        if (kind != ROW_FLOATS)
            row.padding &= ~((uint64_t)row.masks[c] << channel.offset);
    }
    row.ordinary_limit = row.kind == ROW_SMALL_FLOATS ? 0x1p15
                         : row.kind == ROW_FLOATS     ? 0x1p127
                                                      : INFINITY;
    return row;
}
