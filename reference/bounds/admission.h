// The short way from a pixel's bounds to its verdict, for a value that is plainly within them.
#pragma once

#include "reference/bounds/dispute.h"

// If a cell allows the driver's texel, and is so narrow that it is surely not loose, this makes
// the texel the reference's own. False says nothing of the texel. `loose` is LOOSE_COLOR or
// LOOSE_DEPTH.
bool take_if_admitted(const struct judged_target *target, size_t index,
                      const struct intervals *cell, float loose);
