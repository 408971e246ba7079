// Filtering between texels, for scaled blits, resolves and mipmaps.
#pragma once

#include "formats/base/integers.h"
#include "reference/transfer/range.h"

// The texels along one axis that a filter blends, from `first` on.
struct taps {
    int first, count;
    double weights[3];
};

// The taps at a position in texels, clamped to the texels from `low` to `high`.
struct taps taps_nearest(double position, int low, int high);
struct taps taps_linear(double position, int low, int high);

// Whether each of some texels in a row has samples that are alike, as it has if no edge crosses it.
bool resample_samples_agree(const struct plane *plane, int x, int y, int count);
// The mean of a texel's samples; any value between the extremes is allowed.
void resample_resolve(const struct codec *codec, const struct plane *plane, int x, int y,
                      struct range *range);
// Adds the weighted texels to `sum`, which starts as all zeroes.
void resample_accumulate(const struct codec *codec, const struct plane *plane, struct taps across,
                         struct taps up, double weight, struct range *sum);
// Widens a filtered value by what rounding between the filter's steps may add.
void resample_allow_rounding(const struct codec *codec, struct range *range);

static inline void range_add_weighted(struct range *restrict sum, const struct range *restrict term,
                                      double weight)
{
    for (int c = 0; c < 4; c++) {
        sum->value[c] += weight * term->value[c];
        sum->low[c] += weight * term->low[c];
        sum->high[c] += weight * term->high[c];
    }
    for (int c = 0; c < 4; c++)
        sum->certainty[c] =
            sum->certainty[c] > term->certainty[c] ? sum->certainty[c] : term->certainty[c];
}
