// Which calls a texel depends on. The calls are first run without drawing, to note which planes
// each reads and writes. Going through those notes backwards then tells how much of each draw is
// needed.
#pragma once

#include "formats/api/api.h"
#include "formats/base/alloc.h"
#include "reference/history/spot.h"
#include "reference/transfer/observer.h"

enum extent_needed {
    NEEDS_NOTHING,
    NEEDS_POSITION, // only at the texel's own x and y
    NEEDS_WHOLE,
};

struct needed_call {
    uint64_t call;
    enum extent_needed extent;
};

// One of the writes that an observer is told of: the same in any run of the same calls.
struct write_place {
    uint64_t call;
    uint64_t index; // among the call's uses that have `asked` components
};

struct needs {
    uint64_t first_frame; // of the history
    bool has_write;
    struct write_place write; // the first that is to the texel's plane
    // The last call before the first frame that was aimed at the texel.
    bool has_earlier;
    uint64_t earlier_call, earlier_frame;
    char earlier_function[64];
    // The last comes first. Of a call that is not here, the transfers are needed, and no draws.
    ARRAY(struct needed_call) calls;
};

// It is the thread's observer until it is destroyed, and lets no image be written.
struct survey *survey_create(void);
void survey_destroy(struct survey *survey);

// What is known of a call once it has run.
struct surveyed_call {
    uint64_t call, frame;
    const char *function;
    enum api_function api_function; // API_FUNCTION_COUNT if it is not GL's, or was refused
    const struct context *context;  // or NULL
};

void survey_end_call(struct survey *survey, const struct surveyed_call *call);
// With `from_start`, the history covers all the calls. Otherwise it starts with `frame`, or if no
// call in that was aimed at the spot, with the latest frame that has such a call.
struct needs survey_conclude(const struct survey *survey, const struct spot *spot, uint64_t frame,
                             bool from_start);
