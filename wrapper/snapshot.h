// Reads the frame that is about to be shown, and leaves the context as it was.
#pragma once

#include "wrapper/context.h"

// RGBA8 that the caller frees, or NULL if it cannot be read.
void *snapshot_take(struct context *context, const struct trace_surface *surface);
// Whether the driver's buffer for that surface is seen to be smaller than the description says.
bool snapshot_falls_short(struct context *context, const struct trace_surface *surface);
