// Accounting for how well texels were judged.
#pragma once

#include "validator/compare/texels.h"

// Adds the compared texels to the report's counts.
void coverage_count(struct coverage *coverage, const struct texel_comparison *comparison);
// For texels that were within their bounds, and were made exact before they could be counted.
void coverage_count_taken(struct coverage *coverage, uint64_t count);

// Sees to it that unknown texels come with a named cause. All zeroes at first.
struct unknown_account {
    uint64_t texels, gaps; // as of the last event
    const char *cause;     // the latest, whether or not a texel has shown it
};

// To be called after each event.
void coverage_name_unknown(struct judge *judge, struct unknown_account *account);
