// The functions of this folder, each of which has a name of its own for every instruction set.
#pragma once

#include "reference/raster/lanes/simd.h"
#include "reference/raster/worker.h"

#define pack_vertices_in_lanes VARIANT(pack_vertices_in_lanes)
#define cover_primitive VARIANT(cover_primitive)
#define drain_quads VARIANT(drain_quads)
#define queue_candidates VARIANT(queue_candidates)
#define refine_quads VARIANT(refine_quads)
#define test_quads_early VARIANT(test_quads_early)
#define drop_hidden_quads VARIANT(drop_hidden_quads)
#define test_quads_late VARIANT(test_quads_late)
#define interpolate_inputs VARIANT(interpolate_inputs)
#define fetch_targets VARIANT(fetch_targets)
#define shade_pending VARIANT(shade_pending)
#define merge_color VARIANT(merge_color)
#define sample_lanes VARIANT(sample_lanes)
#define sample_lanes_astray VARIANT(sample_lanes_astray)

// See struct kernels.
void pack_vertices_in_lanes(const struct plan *plan, const struct runner *runner, int count,
                            void *vertices);
void cover_primitive(struct worker *worker, const struct primitive *primitive, int y0, int y1);
void drain_quads(struct worker *worker);
void sample_lanes(const struct sampled_texture *texture, const struct texture_request *request);
void sample_lanes_astray(const struct sampled_texture *texture,
                         const struct texture_request *request, const struct stray *stray);

// Passes the worker's candidates on to shading, or those of them that the early tests leave.
void queue_candidates(struct worker *worker);
// Applies stipples, bitmaps, round outlines and the sample mask.
void refine_quads(const struct plan *plan, struct quad *quads, int count);
// The stencil and depth tests. The early ones drop the quads that fail, and return how many are
// left. The late ones take the shader's depths and stencil references, where it has them.
int test_quads_early(struct worker *worker, struct quad *quads, int count);
void test_quads_late(struct worker *worker, const union lanes *depths,
                     const union lanes *references);

// Drops the quads that are sure to fail the late tests, and returns how many are left.
int drop_hidden_quads(const struct worker *worker, struct quad *quads, int count);

// These work on the pending quads, which are padded to whole vectors.
void interpolate_inputs(struct worker *worker, const float shift[2]); // from the centre, in pixels
void fetch_targets(struct worker *worker);
void shade_pending(struct worker *worker);
// `source` is four registers, as is `second` unless it is NULL.
void merge_color(struct worker *worker, int index, const union lanes *source,
                 const union lanes *second);
