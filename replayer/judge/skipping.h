// Running the calls before the span of a `diff` as fast as may be. The reference draws nothing, and
// takes over what the driver drew at the moments when it must.
#pragma once

#include "replayer/judge/lockstep.h"

// Whether the reference must work out this event all the same, because it writes to a buffer or
// through a shader's side effects, which cannot be taken over later.
bool skipping_needs_lockstep(const struct trace_event *event);
// Whether images that are written now may be out of reach after this event.
bool skipping_must_catch_up(const struct trace_event *event, uint32_t last_thread);
