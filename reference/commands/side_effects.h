// What the shaders of a draw or dispatch that is not run may have written.
#pragma once

#include "reference/shader/stage_table.h"
#include "reference/state/context.h"

// Whether a program in use may write to storage blocks, images or atomic counters.
bool draw_has_side_effects(const struct context *context);
// Makes unknown the buffers and images that some stages may write.
void side_effects_mark_unknown(struct context *context, stage_set stages);
