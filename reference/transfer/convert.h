// Converting rows of texels from one encoding to another, by the quickest way that is right.
#pragma once

#include "reference/transfer/repack.h"
#include "reference/transfer/row_convert.h"

struct context;
struct transfer_state;

struct conversion {
    struct codec from, to;
    unsigned components; // to write
    bool clamp;          // to [0, 1]
    bool sum_luminance;  // glReadPixels: luminance is R + G + B
    // Filled in by conversion_prepare.
    const struct transfer_state *operations; // NULL if they change nothing
    enum {
        BY_COPYING,
        BY_REPACKING,
        BY_RANGES
    } method;
    struct repack repack;
    struct row_conversion rows; // serves in place of ranges if it has a kind
};

// `context` gives the legacy pixel transfer state, or is NULL if that does not apply.
void conversion_prepare(struct conversion *conversion, const struct context *context);
// Resolves a multisampled source. The row is clipped to neither plane.
void convert_row(const struct conversion *conversion, struct plane *to, size_t to_index,
                 const struct plane *from, int x, int y, int count);
