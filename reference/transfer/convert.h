// Converting rows of texels from one encoding to another, by the quickest way that is right.
#pragma once

#include "reference/transfer/range.h"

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
        BY_SHUFFLING_BYTES,
        BY_RANGES
    } method;
    int8_t source_byte[4]; // for each byte of a target texel; -1 for zero, -2 for one
};

// `context` gives the legacy pixel transfer state, or is NULL if that does not apply.
void conversion_prepare(struct conversion *conversion, const struct context *context);
// Resolves a multisampled source. The row is clipped to neither plane.
void convert_row(const struct conversion *conversion, struct plane *to, size_t to_index,
                 const struct plane *from, int x, int y, int count);
