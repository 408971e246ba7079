// What converting between two channels leaves open, besides the choice of a neighbour.
#pragma once

#include "reference/transfer/range.h"

#include <float.h>

struct conversion_room {
    bool imprecise;  // it is arithmetic, unless the value is 0, 1 or -1
    double smallest; // a denormal, which is below this, may become zero
};

static inline bool conversion_is_exact(struct pixel_channel from, struct pixel_channel to)
{
    return (from.kind == to.kind && from.bits == to.bits && survives_float(to)) ||
           pixel_kind_is_integer(to.kind);
}

static inline struct conversion_room conversion_room(struct pixel_channel from,
                                                     struct pixel_channel to)
{
    if (conversion_is_exact(from, to))
        return (struct conversion_room){0};
    bool is_float = to.kind == PIXEL_FLOAT || to.kind == PIXEL_SHARED;
    bool from_float = from.bits && from.kind == PIXEL_FLOAT;
    bool small = to.bits < 32 || (from_float && from.bits < 32);
    return (struct conversion_room){to.bits > 16 && !(is_float && from_float),
                                    !is_float ? 0
                                    : small   ? SMALLEST_NORMAL_HALF
                                              : FLT_MIN};
}
