#include "reference/transfer/convert.h"

#include "reference/state/unknown.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/resample.h"

#include <math.h>
#include <string.h>

void conversion_prepare(struct conversion *conversion, const struct context *context)
{
    const struct pixel_encoding *from = &conversion->from.encoding;
    const struct pixel_encoding *to = &conversion->to.encoding;
    conversion->operations = context ? pixel_transfer_for(context, from) : NULL;
    conversion->method = BY_RANGES;
    conversion->rows.to.kind = ROW_NONE;
    if (conversion->operations || conversion->sum_luminance ||
        codec_components(&conversion->to) & ~conversion->components)
        return;
    conversion->rows = row_conversion_of(&conversion->from, &conversion->to, conversion->clamp);
    if ((conversion->clamp && from->channels[0].kind != PIXEL_UNORM) ||
        conversion->from.srgb != conversion->to.srgb)
        return;
    conversion->repack = repack_of(&conversion->from, &conversion->to);
    if (pixel_encodings_equal(from, to))
        conversion->method = BY_COPYING;
    else if (conversion->repack.kind == REPACK_BYTES ||
             (conversion->repack.kind && !conversion->from.srgb))
        conversion->method = BY_REPACKING;
}

static uint8_t repacked_certainty(const struct conversion *conversion, uint8_t from)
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

static void repack_with_certainty(const struct conversion *conversion, struct plane *to,
                                  size_t to_index, const struct plane *from, size_t from_index,
                                  int count)
{
    size_t to_offset = to_index * (size_t)to->texel_size;
    size_t from_offset = from_index * (size_t)from->texel_size;
    repack_row(&conversion->repack, to->texels + to_offset, from->texels + from_offset,
               (size_t)count);
    if (!to->tracked)
        return;
    if (from->low) {
        plane_expand(to, true);
        repack_row(&conversion->repack, to->low + to_offset, from->low + from_offset,
                   (size_t)count);
        repack_row(&conversion->repack, to->high + to_offset, from->high + from_offset,
                   (size_t)count);
    }
    uint8_t before = plane_certainty(from, from_index);
    uint8_t after = repacked_certainty(conversion, before);
    if (!from->certainty && !to->certainty && to->uniform_certainty == after)
        return;
    plane_expand(to, false);
    if (!from->certainty)
        memset(to->certainty + to_index, after, (size_t)count);
    for (size_t i = 0; from->certainty && i < (size_t)count; i++) {
        if (plane_certainty(from, from_index + i) != before) {
            before = plane_certainty(from, from_index + i);
            after = repacked_certainty(conversion, before);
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
        range->certainty[1] = unknown_because("stencil indices that are not whole numbers");
    range->value[1] = range->low[1] = range->high[1] = wrapped;
}

static void convert_texel(const struct conversion *conversion, struct plane *to, size_t to_index,
                          const struct plane *from, int x, int y)
{
    const struct pixel_encoding *target = &conversion->to.encoding;
    bool has_stencil = target->base == GL_STENCIL_INDEX || target->base == GL_DEPTH_STENCIL;
    struct range range;
    resample_resolve(&conversion->from, from, x, y, &range);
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
    range_write(&conversion->to, to, to_index, &range, conversion->components);
}

// Some texels of one certainty. Returns how many of them vectors could do.
static size_t convert_run(const struct conversion *conversion, struct plane *to, size_t to_index,
                          const struct plane *from, size_t from_index, size_t count)
{
    const struct row_conversion *rows = &conversion->rows;
    const uint8_t *texels = from->texels + from_index * rows->from.size;
    uint8_t certainty = certainty_with(plane_certainty(from, from_index),
                                       COMPONENT_ALL & ~rows->from.components, CERTAINTY_EXACT);
    if (to->tracked && !certainty)
        return conversion->from.srgb || conversion->to.srgb
                   ? 0
                   : row_convert_bounded(rows, to, to_index, texels, count);
    // Decoding sRGB gives bounds even to a component that is missing.
    unsigned needed = rows->from.components | (conversion->from.srgb ? rows->to.components : 0);
    if (to->tracked && !all_are_doubted(certainty, needed))
        return 0;
    count = row_convert(rows, to->texels + to_index * rows->to.size, texels, count);
    certainty = repacked_certainty(conversion, certainty);
    if (to->tracked && (to->certainty || to->uniform_certainty != certainty)) {
        plane_expand(to, false);
        memset(to->certainty + to_index, certainty, count);
    }
    return count;
}

static void convert_by_vectors(const struct conversion *conversion, struct plane *to,
                               size_t to_index, const struct plane *from, int x, int y, int count)
{
    size_t from_index = plane_index(from, x, y, 0);
    for (size_t i = 0, end = 0; i < (size_t)count;) {
        if (i == end)
            end += certainty_run(from, from_index + i, (size_t)count - i);
        i += convert_run(conversion, to, to_index + i, from, from_index + i, end - i);
        if (i < end) {
            convert_texel(conversion, to, to_index + i, from, x + (int)i, y);
            i++;
        }
    }
}

// Takes the first sample of each texel. False if there is no quick way.
static bool convert_quickly(const struct conversion *conversion, struct plane *to, size_t to_index,
                            const struct plane *from, int x, int y, int count)
{
    if (from->reinterpreted && (from->certainty || from->uniform_certainty))
        return false;
    // Rounding has bounds, which neither copying nor repacking works out.
    bool rounds = (conversion->method == BY_REPACKING && conversion->repack.kind != REPACK_BYTES) ||
                  !survives_float(conversion->to.encoding.channels[0]);
    // A resolve works with values, which only bytes are sure to come through unchanged.
    bool moves_bits =
        conversion->method != BY_RANGES && !(rounds && to->tracked) &&
        (from->samples == 1 || (conversion->repack.kind == REPACK_BYTES && !conversion->from.srgb));
    size_t from_index = plane_index(from, x, y, 0);
    if (moves_bits && conversion->method == BY_COPYING)
        plane_copy_row(to, to_index, from, from_index, count);
    else if (moves_bits)
        repack_with_certainty(conversion, to, to_index, from, from_index, count);
    else if (conversion->rows.to.kind)
        convert_by_vectors(conversion, to, to_index, from, x, y, count);
    return moves_bits || conversion->rows.to.kind;
}

void convert_row(const struct conversion *conversion, struct plane *to, size_t to_index,
                 const struct plane *from, int x, int y, int count)
{
    const int part = 16;
    bool done = convert_quickly(conversion, to, to_index, from, x, y, count);
    if (done && from->samples == 1)
        return;
    for (int first = 0; first < count; first += part) {
        int end = min_int(first + part, count);
        if (done && resample_samples_agree(from, x + first, y, end - first))
            continue;
        for (int i = first; i < end; i++)
            if (!done || !resample_samples_agree(from, x + i, y, 1))
                convert_texel(conversion, to, to_index + (size_t)i, from, x + i, y);
    }
}
