#include "reference/bounds/admission.h"

// A value may be rounded either way, so a code is allowed if the bounds reach between the values of
// the codes on either side of it. These give those two values.
static struct intervals around_fractions(const struct judged_target *target, vint codes)
{
    const struct channel_layout *layout = &target->channels;
    vint below = codes - 1, above = codes + 1;
    struct intervals around = {channels_decode(layout, below), channels_decode(layout, above)};
    for (int c = 0; target->steps.codec.srgb && c < 3; c++) {
        around.low[c] = raster_srgb.linear[below[c] & UINT8_MAX];
        around.high[c] = raster_srgb.linear[above[c] & UINT8_MAX];
    }
    return (struct intervals){vector_pick(below < 0, vector_of(-INFINITY), around.low),
                              vector_pick(above > layout->masks, vector_of(INFINITY), around.high)};
}

// A denormal may become zero.
static struct intervals around_floats(const struct channel_layout *layout, vint codes)
{
    vfloat value = channels_decode(layout, codes);
    vfloat nearer = channels_decode(layout, (codes + (value != 0)) & layout->masks);
    vfloat farther = channels_decode(layout, (codes + (1 & (value != 0))) & layout->masks);
    vfloat normal =
        vector_of(layout->kind == CHANNELS_FLOATS ? FLT_MIN : (float)SMALLEST_NORMAL_HALF);
    struct intervals around = {vector_min(nearer, farther), vector_max(nearer, farther)};
    around = intervals_where(value == 0, (struct intervals){-normal, normal}, around);
    return intervals_where(vector_abs(farther) < INFINITY, around, intervals_at(vector_nan()));
}

bool take_if_admitted(const struct judged_target *target, size_t index,
                      const struct intervals *cell, float loose)
{
    const struct channel_layout *layout = &target->channels;
    struct plane *plane = target->plane;
    if (!layout->kind || plane->samples > 1 || plane->reinterpreted)
        return false;
    size_t offset = index * (size_t)plane->texel_size;
    const uint8_t *actual = target->actual->texels + offset;
    vint codes = channels_load(layout, actual);
    struct intervals held = {cell->low, cell->high}, around;
    vfloat widest = vector_of(loose / 2);
    if (layout->kind == CHANNELS_FRACTIONS) {
        around = around_fractions(target, codes);
        held = intervals_clamp(held, 0, 1);
        if (target->steps.codec.srgb)
            widest *= steps_near(&target->steps, held.low) / BYTE_STEP;
    } else {
        around = around_floats(layout, codes);
        widest *= vector_max(vector_min(vector_abs(held.low), vector_abs(held.high)), vector_of(1));
    }
    vint admitted = (around.high > held.low) & (around.low < held.high) &
                    (held.high - held.low <= widest) & (cell->low <= cell->high) &
                    (cell->certainty == 0);
    if (target->written & ~bits_from_lanes(admitted))
        return false;
    target_store(target, plane->texels + offset, actual);
    plane->certainty[index] =
        certainty_with(plane->certainty[index], target->written, CERTAINTY_EXACT);
    return true;
}
