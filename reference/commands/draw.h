// Running a valid draw or dispatch, or accounting for one that the reference cannot run.
#pragma once

#include "reference/state/draw.h"

// rasterize_draw if the programs in use allow; else draw_unknown, with the reason noted.
void draw_submit(struct context *context, const struct draw *draw);
// Marks all that a draw may write as unknown: attachments, feedback, queries, images and buffers.
void draw_unknown(struct context *context);
// The same for the images and buffers alone.
void draw_mark_side_effects(struct context *context);
// Whether a program in use may write to storage blocks, images or atomic counters.
bool draw_has_side_effects(const struct context *context);
