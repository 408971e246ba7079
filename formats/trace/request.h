// How `glwitness capture` asks a running program for frames. The shim keeps this structure in an
// anonymous file, which the command opens through /proc, so there is no signal and nothing to
// clean.
#pragma once

#include <limits.h>
#include <stdint.h>

#define TRACE_REQUEST_FILE "glwitness-capture"

enum trace_request_stage {
    TRACE_REQUEST_NONE,
    TRACE_REQUEST_ASKED,     // by the command, which has set `wanted`
    TRACE_REQUEST_UNDER_WAY, // the rest are set by the shim
    TRACE_REQUEST_DONE,
    TRACE_REQUEST_FAILED,
};

struct trace_request {
    _Atomic uint32_t stage;
    uint32_t pid; // a child that has not yet made a context has its parent's file
    _Atomic uint64_t frames_presented;
    _Atomic uint64_t wanted;
    uint64_t first_frame, frames; // of the capture
    char path[PATH_MAX];
};

_Static_assert(sizeof(struct trace_request) == 40 + PATH_MAX, "a 32-bit shim must agree");
