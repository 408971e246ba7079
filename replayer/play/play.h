// Replays a trace on one driver, and reports on it.
#pragma once

#include "formats/base/text.h"
#include "validator/report/report.h"

struct play_options {
    const char *trace, *driver;
    const char *png_folder; // or NULL
    struct trace_span span;
    int64_t timeout; // seconds that one call may take
    bool verify, window, json, profile;
};

// Prints the report. For REPORT_FAILURE, `error` has the cause.
enum report_status play_trace(const struct play_options *options, struct text *error);
