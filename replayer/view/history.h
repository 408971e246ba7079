// A pixel's history, put together from a piece for each station of the open frame. No piece has to
// draw what came before its station, and they are worked out side by side.
#pragma once

#include "replayer/view/stations.h"

// As stations_ask, for ASK_HISTORY.
enum job_ending history_ask(struct stations *stations, const struct question *question,
                            const struct asker *asker, struct text *body);
