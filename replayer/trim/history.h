// Keeping a range of a trace with the earlier calls that it depends on.
#pragma once

#include "formats/trace/writer.h"
#include "replayer/trim/trim.h"

struct history_request {
    const char *input;
    bool by_call;         // the range is of calls rather than frames
    uint64_t first, last; // both included
    bool keeps_finding;   // all that a finding at the range's calls may go by stays
    bool quiet;           // about what cannot be followed
};

// For REPORT_FAILURE, `error` has the cause.
enum report_status history_write(const struct history_request *request, struct trace_writer *writer,
                                 struct trim_result *result, struct text *error);
