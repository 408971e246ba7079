// Which calls of this process's replay were aimed at each image, so that a pixel's history can pass
// over the stretches of a frame that leave its image alone.
#pragma once

#include "replayer/look/select.h"

// Notes that for each call that the look runs, until this is called with NULL.
void aims_follow(const struct look *look);
// [[first, last]] of some runs of calls, which hold all those that were aimed at the target, and
// may hold others. NULL if that is not known.
cJSON *aims_to_json(const struct look_target *target);
