// What to make of the things about its driver that a trace does not tell. None of them may be the
// ground for an error.
#pragma once

#include "formats/api/features.h"
#include "formats/trace/event.h"

struct context;
struct limits;

// The recorded context's version and extensions, with the reference's own where they are not told.
// `info` may be NULL. The features are not derived.
void untold_fill_features(const struct trace_api *requested, const struct trace_context_info *info,
                          struct api_features *features);
// Sets the limits that drivers differ in to the most that any may have had.
void untold_widen_limits(struct limits *limits);
// Whether the call that the layer has just run breaks a rule about the format of a window.
bool untold_window_decides(const struct context *context, enum api_function function);
