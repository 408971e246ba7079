#include "reference/transfer/convert.h"

#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/resample.h"

#include <math.h>

enum {
    BYTE_OF_ZERO = -1,
    BYTE_OF_ONE = -2,
};

static bool is_unorm_bytes(const struct pixel_encoding *encoding)
{
    for (int i = 0; i < encoding->count; i++)
        if (encoding->channels[i].kind != PIXEL_UNORM || encoding->channels[i].bits != 8)
            return false;
    return encoding->size == encoding->count;
}

static int8_t byte_of(const struct codec *codec, int component)
{
    int stored = component <= codec->replicated ? 0 : component;
    for (int i = 0; i < codec->encoding.count; i++)
        if (codec->encoding.channels[i].component == stored)
            return (int8_t)(codec->encoding.channels[i].offset / 8);
    return component == 3 ? BYTE_OF_ONE : BYTE_OF_ZERO;
}

void conversion_prepare(struct conversion *conversion, const struct context *context)
{
    const struct pixel_encoding *from = &conversion->from.encoding;
    const struct pixel_encoding *to = &conversion->to.encoding;
    conversion->operations = context ? pixel_transfer_for(context, from) : NULL;
    conversion->method = BY_RANGES;
    bool clamps = conversion->clamp && from->channels[0].kind != PIXEL_UNORM;
    if (conversion->operations || conversion->sum_luminance || clamps ||
        conversion->from.srgb != conversion->to.srgb ||
        codec_components(&conversion->to) & ~conversion->components)
        return;
    if (pixel_encodings_equal(from, to)) {
        conversion->method = BY_COPYING;
    } else if (is_unorm_bytes(from) && is_unorm_bytes(to)) {
        conversion->method = BY_SHUFFLING_BYTES;
        for (int i = 0; i < to->count; i++)
            conversion->source_byte[to->channels[i].offset / 8] =
                byte_of(&conversion->from, to->channels[i].component);
    }
}

static void shuffle(const struct conversion *conversion, uint8_t *to, const uint8_t *from,
                    int count)
{
    size_t to_size = conversion->to.encoding.size;
    size_t from_size = conversion->from.encoding.size;
    for (size_t byte = 0; byte < to_size; byte++) {
        int source = conversion->source_byte[byte];
        for (size_t i = 0; source < 0 && i < (size_t)count; i++)
            to[i * to_size + byte] = source == BYTE_OF_ONE ? UINT8_MAX : 0;
        for (size_t i = 0; source >= 0 && i < (size_t)count; i++)
            to[i * to_size + byte] = from[i * from_size + (size_t)source];
    }
}

static uint8_t shuffled_certainty(const struct conversion *conversion, uint8_t from)
{
    unsigned stored = codec_components(&conversion->from);
    uint8_t to = 0;
    for (int i = 0; from && i < conversion->to.encoding.count; i++) {
        int component = conversion->to.encoding.channels[i].component;
        int source = component <= conversion->from.replicated ? 0 : component;
        if (stored >> source & 1)
            to = certainty_with(to, 1U << component, certainty_of(from, source));
    }
    return to;
}

static void shuffle_row(const struct conversion *conversion, struct plane *to, size_t to_index,
                        const struct plane *from, size_t from_index, int count)
{
    size_t to_offset = to_index * (size_t)to->texel_size;
    size_t from_offset = from_index * (size_t)from->texel_size;
    shuffle(conversion, to->texels + to_offset, from->texels + from_offset, count);
    if (!to->tracked)
        return;
    if (from->low) {
        plane_expand(to, true);
        shuffle(conversion, to->low + to_offset, from->low + from_offset, count);
        shuffle(conversion, to->high + to_offset, from->high + from_offset, count);
    }
    uint8_t before = plane_certainty(from, from_index);
    uint8_t after = shuffled_certainty(conversion, before);
    if (!from->certainty && !to->certainty && to->uniform_certainty == after)
        return;
    plane_expand(to, false);
    for (size_t i = 0; i < (size_t)count; i++) {
        if (plane_certainty(from, from_index + i) != before) {
            before = plane_certainty(from, from_index + i);
            after = shuffled_certainty(conversion, before);
        }
        to->certainty[to_index + i] = after;
    }
}

static void sum_luminance(struct range *range)
{
    for (int c = 1; c < 3; c++) {
        if (range->low[c] == 0 && range->high[c] == 0 && range->certainty[c] == CERTAINTY_EXACT)
            continue;
        range->value[0] += range->value[c];
        range->low[0] += range->low[c];
        range->high[0] += range->high[c];
        if (range->certainty[c] > range->certainty[0])
            range->certainty[0] = range->certainty[c];
        if (!pixel_kind_is_integer(range->origin[c].kind))
            range_computed(range, 0);
    }
}

// Stencil indices wrap where colours clamp.
static void wrap_stencil(const struct pixel_encoding *to, struct range *range)
{
    struct pixel_channel channel = to->channels[to->count - 1];
    if (channel.kind == PIXEL_FLOAT)
        return;
    double modulus = ldexp(1, channel.bits - (channel.kind == PIXEL_SINT));
    double index = isfinite(range->value[1]) ? floor(range->value[1]) : 0;
    double wrapped = index - floor(index / modulus) * modulus;
    if (wrapped == range->value[1] && range->low[1] >= 0 && range->high[1] < modulus)
        return;
    if (range->low[1] != range->high[1] || index != range->value[1])
        range->certainty[1] = CERTAINTY_UNKNOWN;
    range->value[1] = range->low[1] = range->high[1] = wrapped;
}

void convert_row(const struct conversion *conversion, struct plane *to, size_t to_index,
                 const struct plane *from, int x, int y, int count)
{
    bool plain_certainty = !from->reinterpreted || (!from->certainty && !from->uniform_certainty);
    if (conversion->method != BY_RANGES && from->samples == 1 && plain_certainty) {
        if (conversion->method == BY_COPYING)
            range_copy_row(to, to_index, from, plane_index(from, x, y, 0), count);
        else
            shuffle_row(conversion, to, to_index, from, plane_index(from, x, y, 0), count);
        return;
    }
    const struct pixel_encoding *target = &conversion->to.encoding;
    bool has_stencil = target->base == GL_STENCIL_INDEX || target->base == GL_DEPTH_STENCIL;
    for (int i = 0; i < count; i++) {
        struct range range;
        resample_resolve(&conversion->from, from, x + i, y, &range);
        if (conversion->operations)
            pixel_transfer_apply(conversion->operations, conversion->from.encoding.base, &range);
        if (conversion->clamp)
            range_clamp(&range, has_stencil ? 1 : 4);
        if (conversion->sum_luminance)
            sum_luminance(&range);
        if (conversion->sum_luminance && conversion->clamp)
            range_clamp(&range, 1);
        if (has_stencil)
            wrap_stencil(target, &range);
        range_write(&conversion->to, to, to_index + (size_t)i, &range, conversion->components);
    }
}
