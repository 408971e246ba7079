// Reads the frame that is about to be shown, and leaves the context as it was.
#pragma once

#include "wrapper/context.h"

// RGBA8 that the caller frees, or NULL if it cannot be read.
void *snapshot_take(struct context *context, const struct trace_surface *surface);
