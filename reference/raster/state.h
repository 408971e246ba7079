// What a context keeps for the pipeline from draw to draw, none of which is GL state.
#pragma once

#include "reference/base/pool.h"
#include "reference/raster/copies.h"
#include "reference/raster/worker.h"

enum {
    // So many batches are set up side by side before their tiles are drawn.
    ROUND_BATCHES = 16
};

// The memory behind a struct stage_plan.
struct stage_storage {
    ARRAY(uint32_t) words;
    ARRAY(struct block_memory) blocks;
    ARRAY(struct sampled_texture) textures;
    ARRAY(struct bound_buffer) storage, counters;
    ARRAY(struct bound_image) images;
};

struct raster_state {
    int threads;
    struct plan plan;
    struct stage_storage stages[STAGE_COUNT];
    struct assembler assembler;
    struct batch *batches[ROUND_BATCHES];
    int batch_count;
    struct worker *workers[MAX_THREADS];
    struct plane_copies copies;
    struct drivers_layer drivers[MAX_COLOR_ATTACHMENTS][EXPLAINED_LAYERS]; // for struct color_plan
    uint64_t barrier_serial; // the planes' last, at the latest blend or fetch barrier

    unsigned outer_float_control; // the program's, while a plan lasts
    struct aftermath *aftermath;  // what the bounds keep until the end of a call; they free it
};

// Plans a draw that captures nothing, and returns what `use` does; false if it cannot be planned.
bool raster_with_plan(struct context *context, const struct draw *draw,
                      bool (*use)(struct raster_state *raster, void *user), void *user);
// Makes unknown what a draw captures and counts.
void raster_mark_results_unknown(struct context *context);

// These run a finished plan.
void schedule_draw(struct raster_state *raster);
void schedule_pixels(struct raster_state *raster);
// Shades one vertex, of the attributes' current values. NULL if the shader was stopped.
const struct vertex *schedule_vertex(struct raster_state *raster);
// A thread's worker, ready for the plan. Once all have ended, schedule_collect takes what they have
// counted, and notes a shader that was stopped.
struct worker *schedule_worker(struct raster_state *raster, int thread);
void schedule_collect(struct raster_state *raster);

// Marks as unknown what fragments within a rectangle may write.
void mark_fragments_unknown(struct context *context, struct rect rect);
// The same for all that a draw may write, apart from queries and feedback.
void mark_draw_unknown(struct context *context, bool within_viewport);
// The pixels that a draw may reach, whatever the framebuffer and the scissor box.
struct rect draw_reach(const struct context *context, bool within_viewport);
// The part of the framebuffer that one viewport's scissor box leaves, and that all those leave
// which a draw may use.
struct rect viewport_scissor(const struct context *context, const struct draw_targets *targets,
                             int index);
struct rect draw_scissored(const struct context *context, const struct draw_targets *targets);
// Whether it makes only filled polygons: wide points and lines reach further.
bool draw_stays_in_viewport(const struct context *context, GLenum mode);
// glDrawPixels of stencil indices, or marking what it writes if `unknown`.
void write_stencil_pixels(struct context *context, const struct plan *plan, bool unknown);
