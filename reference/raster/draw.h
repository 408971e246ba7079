// The way into the pipeline. It reads the program, arrays, textures, framebuffer, feedback, queries
// and the condition of conditional rendering from the context.
#pragma once

#include "reference/state/draw.h"

struct plan;

// Resolves the state that does not depend on shaders, for a draw or else for a rectangle. The plan
// lasts until raster_end.
struct plan *raster_begin(struct context *context, const struct draw *draw,
                          const struct pixel_rectangle *pixels);
// Resolves the rest. False if the draw cannot be run.
bool raster_finish_plan(struct context *context);
void raster_end(struct context *context);
// Whether there are few enough vertices, times instances, for the pipeline to count.
bool raster_can_count(const struct draw *draw);

// For a draw that the reference cannot run: marks what it may write as unknown.
void raster_mark_unknown(struct context *context);

// glBlendBarrier and glFramebufferFetchBarrierEXT.
void raster_note_barrier(struct context *context);

// glRasterPos: runs the vertex stage on a position and the current attributes. False if the result
// is clipped away, and then `vertex` is left alone.
bool raster_transform_vertex(struct context *context, const float position[4],
                             struct window_vertex *vertex);

// Where a sample is within its pixel, from 0 to 1, in an image that has so many.
void raster_sample_position(int samples, int index, float position[2]);
