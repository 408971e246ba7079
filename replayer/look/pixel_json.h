// The parts of a pixel's history, as JSON.
#pragma once

#include "reference/history/probe.h"
#include "replayer/look/look.h"

// Where a history's commands lead: to a trace, after a call.
struct pixel_moment {
    const char *trace;
    uint64_t call;
};

const char *ending_name(enum ending ending);
// An array of numbers, or null if it has none.
cJSON *spot_value_to_json(const struct spot_value *value);
// Adds the members that name a texel, with the command that gives its history.
void spot_name_add_to_json(cJSON *json, const struct spot_name *name, struct pixel_moment moment);
cJSON *fragment_to_json(const struct probed_fragment *fragment, struct pixel_moment moment);
