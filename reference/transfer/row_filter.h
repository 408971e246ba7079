// Blits and mipmaps row by row, on all threads, where the bounds of most texels can be spared.
//
// That is so if none are wanted, or if the driver's result is at hand. A texel of the driver's that
// is within rounding of the filtered value is surely allowed, and is taken over as it is.
#pragma once

#include "reference/state/context.h"
#include "reference/transfer/resample.h"

struct row_filter {
    const struct plane *source;
    struct plane *target;
    const struct codec *from, *to;
    struct rect area; // of the target; not empty
    // The taps of a column or a row of the target. Its bounds may depend on `margin` more texels
    // on each side.
    struct taps (*taps)(const void *user, int axis, int place);
    int margin;
    // Writes one texel in the general way. Several threads may call it at once.
    void (*write_texel)(const void *user, int x, int y);
    const void *user;
};

// False if the general way must serve, and nothing has been written. Otherwise the texels that it
// took from the driver are added to `taken`. The caller touches the plane.
bool row_filter_run(const struct context *context, const struct row_filter *filter,
                    uint64_t *taken);
