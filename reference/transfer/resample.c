#include "reference/transfer/resample.h"

#include "formats/base/integers.h"

#include <math.h>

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

static void add_weighted(struct range *sum, const struct range *term, double weight)
{
    for (int c = 0; c < 4; c++) {
        sum->value[c] += weight * term->value[c];
        sum->low[c] += weight * term->low[c];
        sum->high[c] += weight * term->high[c];
        sum->certainty[c] = (uint8_t)max_int(sum->certainty[c], term->certainty[c]);
    }
}

void resample_resolve(const struct codec *codec, const struct plane *plane, int x, int y,
                      struct range *range)
{
    range_read(codec, plane, plane_index(plane, x, y, 0), range);
    struct range mean = {0};
    for (int sample = 0; plane->samples > 1 && sample < plane->samples; sample++) {
        struct range other;
        range_read(codec, plane, plane_index(plane, x, y, sample), &other);
        add_weighted(&mean, &other, 1.0 / plane->samples);
        range_include(range, &other);
    }
    // Integers, depth and stencil keep their first sample.
    for (int c = 0; plane->samples > 1 && codec_is_filterable(codec) && c < 4; c++)
        range->value[c] = fmin(fmax(mean.value[c], range->low[c]), range->high[c]);
}

void resample_accumulate(const struct codec *codec, const struct plane *plane, struct taps across,
                         struct taps up, double weight, struct range *sum)
{
    for (int j = 0; j < up.count; j++) {
        for (int i = 0; i < across.count; i++) {
            struct range texel;
            resample_resolve(codec, plane, across.first + i, up.first + j, &texel);
            add_weighted(sum, &texel, weight * across.weights[i] * up.weights[j]);
        }
    }
}

void resample_allow_rounding(const struct codec *codec, struct range *range)
{
    for (int c = 0; c < 4; c++) {
        double step = codec_step(codec, c, fmax(fabs(range->low[c]), fabs(range->high[c])));
        range->low[c] -= step;
        range->high[c] += step;
    }
}
