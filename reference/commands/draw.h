// Running a valid draw, or accounting for one that the reference cannot run.
#pragma once

#include "reference/state/draw.h"

// rasterize_draw if the programs in use allow; else draw_unknown, with the reason noted.
void draw_submit(struct context *context, const struct draw *draw);
// Marks all that a draw may write as unknown: attachments, feedback, queries, images and buffers.
void draw_unknown(struct context *context);
