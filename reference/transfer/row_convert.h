// Converting texels of fractions and floats a vector at a time, with the results that ranges give.
#pragma once

#include "reference/transfer/row_codec.h"

struct row_conversion {
    struct row_codec from, to; // `to` is of no kind unless both have one
    bool clamp;
    // What a driver's conversion may lose: a share of the value, and all of one that is smaller.
    texel_values imprecision, smallest;
};

struct row_conversion row_conversion_of(const struct codec *from, const struct codec *to,
                                        bool clamp);
// Both stop at a texel that is not ordinary, and return how many they have done.
size_t row_convert(const struct row_conversion *conversion, uint8_t *to, const uint8_t *from,
                   size_t count);
// Exact texels, with no conversion of sRGB, into a tracked plane.
size_t row_convert_bounded(const struct row_conversion *conversion, struct plane *to, size_t index,
                           const uint8_t *from, size_t count);
