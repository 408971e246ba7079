// Inputs and lookups that stray from the reference's, as far as reference/bounds surely lets them.
#include "reference/base/precision.h"
#include "reference/raster/lanes/explain.h"
#include "reference/raster/lanes/sampling.h"
#include "reference/transfer/compressed.h"

// The reference has used a little of each allowance: it rounds a coordinate and a level of detail
// to a 256th, and the sRGB curve is taken to be straight for a step.
#define WEIGHT_ROOM (SUBTEXEL_SLACK - 0.6F / SUBTEXELS)
#define LOD_ROOM (LOD_SLACK - 2.0F / SUBTEXELS)
#define SRGB_ROOM (0.9F * 255 * (float)SRGB_SLACK)
#define INPUT_ROOM (0.8F * (float)FLOAT_PRECISION)

// 1 or -1, for one component of an input or of a sampler's colour. A shader may subtract what it
// reads. So the ways come in opposite pairs, and all but the first pair turn some components about.
INLINE floats sign_of(const struct stray *stray, int source, int component, int lane)
{
    uint32_t turned = (uint32_t)(stray->way / 2 * (source + 1)) * 0x9E3779B1U >> 28;
    lane_mask up = stray->up[component] ^ -(lane_mask)((turned >> component ^ stray->way) & 1);
    return select_floats(lanes_of((unsigned)(up >> lane) & ALL_LANES), all_floats(1),
                         all_floats(-1));
}

void lead_inputs_astray(struct worker *worker)
{
    const struct varying_plan *varyings = &worker->plan->varyings;
    // Moving the vertices is like moving the pixel, and each way takes another diagonal.
    int way = worker->explanation.stray.way;
    interpolate_inputs(worker, (const float[]){way % 2 ? -SNAP_ROOM : SNAP_ROOM,
                                               way % 3 ? -SNAP_ROOM : SNAP_ROOM});
    for (int n = 0; n < varyings->smooth.count; n++) {
        int index = varyings->smooth.items[n],
            slot = worker->plan->fragment.code->inputs[index].slot;
        bool clamped = varyings->clamp_colors && slot_is_color(slot);
        int component = (slot - (slot < SLOT_USER ? SLOT_FRONT_COLOR : SLOT_USER)) & 3;
        for (int lane = 0; lane < 4 * worker->pending_count; lane += WIDTH) {
            floats value = FLOATS_AT(&worker->fragment.inputs[index], lane);
            floats sign = sign_of(&worker->explanation.stray, n / 4, component, lane);
            floats moved = value + sign * abs_floats(value) * INPUT_ROOM;
            // A vertex's colour may be rounded, but not out of its range.
            if (clamped)
                moved = clamp_floats(
                    moved + select_floats(sign > 0, 1 - value, -value) * VERTEX_COLOR_SLACK, 0, 1);
            FLOATS_AT(&worker->fragment.inputs[index], lane) = moved;
        }
    }
}

bool can_stray(const struct sampled_texture *texture)
{
    return texture->dimensions == 2 && !texture->integer && !texture->reduction;
}

void lead_astray(const struct sampled_texture *texture, const struct texture_request *request,
                 const struct stray *stray, int lane, struct lookup *lookup)
{
    for (int c = 0; c < 4; c++) {
        // A channel follows the first component that is made of it.
        int component = 0;
        while (component < 3 && texture->swizzle[component] != c)
            component++;
        lookup->signs[c] = sign_of(stray, request->sampler, component, lane);
    }
    lookup->strays = true;
}

// No more than a step of sRGB is worth in any value up to `greatest`, as a share of that value. The
// curve's slope is 2.4 * value / (1.055 * value ^ (5 / 12)), and this takes the power on the bits.
INLINE floats srgb_share(floats greatest)
{
    const float one = 127 << 23;
    floats bits = to_floats((ints)max_floats(greatest, all_floats(0.0031308F)));
    floats power = (floats)truncate_to_ints((bits - one) * (5.0F / 12) + one);
    return 2.4F / (1.055F * 1.03F * 255) / power;
}

// No more than an interpolation of a channel may be rounded by.
INLINE floats step_of(struct field field, floats value, floats low, floats high)
{
    if (field.kind == FIELD_SRGB)
        return value * srgb_share(high);
    if (field.kind == FIELD_FLOAT)
        return max_floats(-low, high) *
               (float)(field.bits < 32 ? HALF_FLOAT_STEP : FLOAT_PRECISION);
    if (field.kind == FIELD_UNORM || field.kind == FIELD_SNORM)
        return all_floats(1 / (float)(field_max(field) >> (field.kind == FIELD_SNORM)));
    return all_floats(0);
}

INLINE floats with_sign_of(floats value, floats sign)
{
    return (floats)((ints)value ^ ((ints)sign & INT32_MIN));
}

INLINE floats lerp(floats from, floats to, floats weight)
{
    return from + (to - from) * weight;
}

INLINE floats move_weight(floats weight, floats slope, floats sign, float room)
{
    return clamp_floats(weight + with_sign_of(sign * room, slope), 0, 1);
}

// The same holds for each of the texels, so it can come after the filter. None is above `greatest`.
INLINE floats decode_astray(const struct sampled_texture *texture, int channel, floats value,
                            floats greatest, floats sign)
{
    struct field field = texture->codec.fields[channel];
    float slack =
        texture->format->compression ? (float)decoding_slack(texture->format, channel) : 0;
    if (field.kind == FIELD_SRGB)
        value += sign * value * srgb_share(greatest) * (SRGB_ROOM + 255 * slack / 2);
    else if (field.kind == FIELD_UNORM && !texture->has_border)
        value += sign * slack;
    else
        return value;
    return clamp_floats(value, 0, 1);
}

INLINE floats filter_square_astray(const struct sampled_texture *texture, int channel,
                                   const floats corners[4], const floats weights[2], floats sign)
{
    floats low = min_floats(min_floats(corners[0], corners[1]), min_floats(corners[2], corners[3]));
    floats high =
        max_floats(max_floats(corners[0], corners[1]), max_floats(corners[2], corners[3]));
    // Section 8.23.1: a shadow lookup may weight its comparisons in any way.
    if (texture->compare)
        return select_floats(sign > 0, high, low);
    floats slope = lerp(corners[1] - corners[0], corners[3] - corners[2], weights[1]);
    floats across = move_weight(weights[0], slope, sign, WEIGHT_ROOM);
    floats lower = lerp(corners[0], corners[1], across),
           upper = lerp(corners[2], corners[3], across);
    floats value = lerp(lower, upper, move_weight(weights[1], upper - lower, sign, WEIGHT_ROOM));
    floats interpolations =
        to_floats(-((corners[0] != corners[1]) | (corners[2] != corners[3])) - (lower != upper));
    value += sign * interpolations * step_of(texture->codec.fields[channel], value, low, high);
    return decode_astray(texture, channel, min_floats(max_floats(value, low), high), high, sign);
}

void filter_astray(const struct sampled_texture *texture, ints levels, const struct lookup *lookup,
                   bool linear, floats color[4])
{
    floats corners[4][4], weights[2];
    load_corners(texture, levels, lookup, linear, corners, weights);
    EACH_CHANNEL(c, lookup->channels) {
        if (linear)
            color[c] = filter_square_astray(texture, c, corners[c], weights, lookup->signs[c]);
        else if (texture->compare)
            color[c] = corners[c][0];
        else
            color[c] = decode_astray(texture, c, corners[c][0], corners[c][0], lookup->signs[c]);
    }
}

floats mix_astray(const struct sampled_texture *texture, int channel, floats near, floats far,
                  floats weight, floats sign)
{
    floats low = min_floats(near, far), high = max_floats(near, far);
    floats value = lerp(near, far, move_weight(weight, far - near, sign, LOD_ROOM));
    value += sign * step_of(texture->codec.fields[channel], value, low, high);
    return select_floats(weight == 0, near, min_floats(max_floats(value, low), high));
}
