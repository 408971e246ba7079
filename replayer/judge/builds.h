// Findings about compiles and links. They wait: for the driver's word on the call, and if that is a
// failure, for what the program does about it.
#pragma once

#include "replayer/build_query.h"
#include "validator/compare/judge.h"

struct build {
    struct glsl_object *object;
    struct trace_event call; // with no arguments
    char *failure;
    bool checked; // the program asked how it went
};

struct builds {
    struct judge *judge;
    struct build latest; // while it has an object, the driver may yet speak of it
    ARRAY(struct build) failures;
};

// If not, builds_after_call would do nothing.
static inline bool builds_may_mind(const struct builds *builds, enum api_function function)
{
    return function < API_FUNCTION_COUNT &&
           (builds->failures.count || build_query_may_be(function) ||
            api_kind_of(function) == API_KIND_COMPILE || api_kind_of(function) == API_KIND_LINK);
}

void builds_before_event(struct builds *builds, const struct trace_event *event);
void builds_after_call(struct builds *builds, const struct trace_event *event);
// Reports the failures that no error has told of, and frees all. A trimmed trace has lost the
// program's checks.
void builds_finish(struct builds *builds, bool trimmed);
