// Which calls of a replay take longest.
#pragma once

#include "formats/base/text.h"
#include "replayer/replay.h"

#include <cjson/cJSON.h>

struct profile;

struct profile *profile_create(void);
// Accepts NULL.
void profile_destroy(struct profile *profile);
// As replay_feed, but it waits until the driver has done a call's work, and notes the time.
const struct replay_step *profile_feed(struct profile *profile, struct replay *replay,
                                       const struct trace_event *event);
void profile_to_text(struct profile *profile, struct text *text);
cJSON *profile_to_json(struct profile *profile);
