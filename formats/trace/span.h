// The part of a trace that --calls and --frames choose.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Both ends are included. All zeroes is the whole trace.
struct trace_range {
    bool given;
    uint64_t first, last;
};

struct trace_span {
    struct trace_range calls, frames;
};

static inline bool span_is_whole(const struct trace_span *span)
{
    return !span->calls.given && !span->frames.given;
}

static inline bool span_starts_after(const struct trace_span *span, uint64_t call, uint64_t frame)
{
    return call < span->calls.first || frame < span->frames.first;
}

static inline bool span_ends_before(const struct trace_span *span, uint64_t call, uint64_t frame)
{
    return (span->calls.given && call > span->calls.last) ||
           (span->frames.given && frame > span->frames.last);
}
