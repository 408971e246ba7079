// The other ways in which a driver may tessellate a draw's patches. Each is a whole mesh with no
// gaps, so that a pixel which every way covers must be covered.
#pragma once

#include "reference/bounds/sweep.h"

typedef ARRAY(struct patch_choice) patch_choice_list;

// Lists them, the likeliest first, once the sweep has been through all shapes. It leaves the boxes
// of the shapes large enough for each.
patch_choice_list patch_choices_of(struct sweep *sweep, int threads);
// Keeps a few that are as unlike as may be, for what has to be bounded at every pixel.
void patch_choices_thin(patch_choice_list *choices);
