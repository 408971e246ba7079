// Tries the other meshes of a tessellated draw on the pixels that the reference's leaves disputed.
#pragma once

#include "reference/bounds/sweep.h"

void settle_patches(struct sweep *sweep, const struct dispute *dispute);
