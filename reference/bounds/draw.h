// Bounds on what a draw writes, worked out only where a live driver differs from the reference.
#pragma once

#include "reference/raster/state.h"

// Renders the finished plan, and leaves each texel that it may write with its certainty and bounds.
// False, with nothing drawn, if that cannot be done.
bool bound_draw(struct raster_state *raster);
