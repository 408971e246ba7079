// Asks the bounds about one pixel of a draw, with no driver at hand.
#pragma once

#include "reference/history/probe.h"

// The images are as they were before the planned draw, and `after` has the bytes of each of the
// spot's samples after it. The range has no numbers where the bounds would be slow or say nothing.
struct allowed_range allowed_range_of(struct raster_state *raster, const struct spot *spot,
                                      int layer, const uint8_t *after);
