// Turns a call's pointers into what the trace holds for them.
#pragma once

#include "wrapper/context.h"

// The call as it is written, which may point to copies of what the program's call points to.
struct capture {
    struct trace_call call;
    union api_value args[API_MAX_PARAMS];
    struct trace_pointer pointers[API_MAX_PARAMS];
    bool unreadable; // an input's memory is not there
    bool unmeasured; // a pointer's size is not known, which is fine only if the call fails
    bool has_outputs;
    struct pixel_layout layout; // of an output image
    ARRAY(void *) copies;
};

void capture_begin(struct capture *capture, const struct api_call *call);
// For a call whose pointers cannot be followed; `lossy` unless the driver ignores it too.
void capture_addresses(struct capture *capture, bool lossy);
void capture_inputs(struct capture *capture, struct context *context, const struct api_call *call);
// Once the capture has the call's error.
void capture_results(struct capture *capture, const struct api_call *call);
// Zeroed memory that lasts until capture_end, or NULL.
void *capture_allocate(struct capture *capture, size_t size);
void capture_end(struct capture *capture);
