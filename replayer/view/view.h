// A trace in a browser.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/span.h"

struct view_options {
    const char *trace;
    const char *driver;       // to show and judge beside the reference; or NULL
    struct trace_span judged; // by `validate` and `diff`
    int port;                 // 0 for any that is free
    int timeout;              // seconds that one call may take
    bool opens_browser;
};

// Prints the page's address, and serves it until SIGINT or SIGTERM ends the process. It returns
// only if it cannot start, with the cause in `error`.
void view_serve(const struct view_options *options, struct text *error);
