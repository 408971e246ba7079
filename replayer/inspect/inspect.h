// What a trace holds, without replaying it. For REPORT_FAILURE, `error` has the cause.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/event.h"
#include "formats/trace/span.h"
#include "validator/report/report.h"

enum report_status inspect_summary(const char *path, bool json, struct text *error);

struct dump_options {
    struct trace_span span;
    const char *containing; // or NULL
    bool json;
    bool full; // whole arrays and strings, and the side events
};

enum report_status inspect_dump(const char *path, const struct dump_options *options,
                                struct text *error);

// One line, without the call's number or a line break.
void event_to_text(struct text *text, const struct trace_event *event, bool full);
// One argument of a GL call, or its result for -1.
void event_argument_to_text(struct text *text, const struct trace_call *call, int param, bool full);
// Such as "OpenGL 4.5 core".
void api_to_text(struct text *text, const struct trace_api *api);
// Such as "window 640x480, RGBA 8/8/8/8, depth 24, stencil 8".
void surface_to_text(struct text *text, const struct trace_surface *surface);
