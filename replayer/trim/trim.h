// Cuts a trace down to some frames or one call, and what those depend on.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"

// What comes before the range in the output.
enum trim_start {
    TRIM_STATE_IF_EXACT, // or else the history
    TRIM_STATE,
    TRIM_HISTORY,
};

struct trim_request {
    const char *input, *output;
    bool by_call;         // the range is of calls rather than frames
    uint64_t first, last; // both included
    enum trim_start start;
    const char *driver; // to take the state from; NULL for the one that recorded, or the reference
};

struct trim_result {
    uint64_t calls_read, calls_kept, frames_kept;
    uint64_t first_call;      // the number that the range's first call has in the output
    const char *state_driver; // NULL if the output has the history
};

// For REPORT_FAILURE, `error` has the cause.
enum report_status trim_trace(const struct trim_request *request, struct trim_result *result,
                              struct text *error);
