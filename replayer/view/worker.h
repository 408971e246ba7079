// The processes that replay for the viewer. All that a trace or a driver could crash runs in them.
#pragma once

#include "replayer/view/question.h"

// Forks the station that stands before call 0, and returns its socket, or -1. The process must
// have no other threads yet. A station ends when its socket is closed, and a job when its own is.
int worker_start_first_station(const struct workshop *workshop);
