// Judging a driver's texels by the certainty and bounds of the reference's.
#pragma once

#include "reference/transfer/range.h"
#include "validator/compare/judge.h"

struct texel_comparison {
    const struct plane *expected;
    const struct plane *actual;            // of the same size
    const struct pixel_encoding *encoding; // NULL for compressed blocks
    struct rect rect;                      // the part to judge

    // For the finding.
    const char *source;
    const void *object;
    int level, layer;  // -1 if there is none
    int x, y;          // of the planes' corner in the source
    int rows_in_layer; // if the planes hold several layers; else 0
    // If `expected` is a sample of one of the current context's planes, those two; else NULL.
    const struct plane *whole;
    int sample;
};

enum texel_verdict {
    TEXEL_ALLOWED,
    TEXEL_UNDEFINED,
    TEXEL_UNKNOWN,
    TEXEL_WRONG,
};

struct wrong_texels {
    uint64_t count;
    int x, y, component; // of the one to name
};

unsigned comparison_components(const struct texel_comparison *comparison);
// `component` is set to the first that is wrong.
enum texel_verdict texel_verdict(const struct texel_comparison *comparison, size_t index,
                                 bool exact, int *component);
// Counts the texels in the report's coverage, and reports the wrong ones as one finding. Returns
// whether there were none.
bool judge_texels(struct judge *judge, const struct texel_comparison *comparison);
// The pictures of a finding, around a texel.
cJSON *comparison_pictures(const struct texel_comparison *comparison, bool exact, int x, int y);
