#include "reference/transfer/resample.h"

#include <math.h>
#include <string.h>

struct taps taps_nearest(double position, int low, int high)
{
    return (struct taps){clamp_int((int64_t)floor(position), low, high), 1, {1}};
}

struct taps taps_linear(double position, int low, int high)
{
    double first = floor(position - 0.5);
    double fraction = position - 0.5 - first;
    if (first < low || first >= high || fraction == 0)
        return (struct taps){clamp_int((int64_t)first, low, high), 1, {1}};
    return (struct taps){(int)first, 2, {1 - fraction, fraction}};
}

bool resample_samples_agree(const struct plane *plane, int x, int y, int count)
{
    size_t size = (size_t)plane->texel_size, first = plane_index(plane, x, y, 0);
    size_t at = first * size, bytes = (size_t)count * size;
    bool bounded = false;
    for (int i = 0; plane->samples > 1 && plane->low && i < count; i++)
        bounded |= plane->certainty[first + (size_t)i] != 0;
    for (int sample = 1; sample < plane->samples; sample++) {
        size_t other = plane_index(plane, x, y, sample);
        if (memcmp(plane->texels + at, plane->texels + other * size, bytes) != 0 ||
            (plane->certainty &&
             memcmp(plane->certainty + first, plane->certainty + other, (size_t)count) != 0) ||
            (bounded && (memcmp(plane->low + at, plane->low + other * size, bytes) != 0 ||
                         memcmp(plane->high + at, plane->high + other * size, bytes) != 0)))
            return false;
    }
    return true;
}

void resample_resolve(const struct codec *codec, const struct plane *plane, int x, int y,
                      struct range *range)
{
    range_read(codec, plane, plane_index(plane, x, y, 0), range);
    if (plane->samples == 1 || resample_samples_agree(plane, x, y, 1))
        return;
    struct range mean = {0};
    for (int sample = 0; sample < plane->samples; sample++) {
        struct range other;
        range_read(codec, plane, plane_index(plane, x, y, sample), &other);
        range_add_weighted(&mean, &other, 1.0 / plane->samples);
        range_include(range, &other);
    }
    // Integers, depth and stencil keep their first sample.
    for (int c = 0; codec_is_filterable(codec) && c < 4; c++)
        range->value[c] = fmin(fmax(mean.value[c], range->low[c]), range->high[c]);
}

void resample_accumulate(const struct codec *codec, const struct plane *plane, struct taps across,
                         struct taps up, double weight, struct range *sum)
{
    for (int j = 0; j < up.count; j++) {
        for (int i = 0; i < across.count; i++) {
            struct range texel;
            resample_resolve(codec, plane, across.first + i, up.first + j, &texel);
            range_add_weighted(sum, &texel, weight * across.weights[i] * up.weights[j]);
        }
    }
}

void resample_allow_rounding(const struct codec *codec, struct range *range)
{
    for (int c = 0; c < 4; c++) {
        double step =
            codec_step(codec, c, -range->low[c] > range->high[c] ? -range->low[c] : range->high[c]);
        range->low[c] -= step;
        range->high[c] += step;
    }
}
