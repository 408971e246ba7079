// Running a compute stage. Work groups run in the order of their index, x first. The invocations of
// a group run in the order of theirs, a machine's worth at a time, from one barrier to the next.
#pragma once

#include "reference/raster/state.h"

struct dispatch {
    uint32_t groups[3];
    uint32_t size[3]; // of each group
};

// Whether it has few enough invocations to be run, and how many.
bool dispatch_count(const struct dispatch *dispatch, uint64_t *invocations);
// A compute stage's input, for the invocation of a group that has this gl_LocalInvocationIndex.
uint32_t dispatch_input(const struct dispatch *dispatch, const struct stage_input *input,
                        uint32_t group, uint32_t index);
// Resolves the state of a dispatch into plan->compute. Either way, the caller calls raster_end.
bool raster_begin_dispatch(struct context *context);
// Runs a planned dispatch that dispatch_count accepts.
void schedule_dispatch(struct raster_state *raster, const struct dispatch *dispatch);
