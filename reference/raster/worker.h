// What one thread keeps as it runs the stages, and the stages themselves.
#pragma once

#include "reference/raster/explanation.h"
#include "reference/raster/memory.h"
#include "reference/raster/tessellator.h"
#include "reference/state/query.h"

enum {
    QUAD_COUNT = LANE_COUNT / 4,
    CANDIDATE_COUNT = 256, // more than the box of a small triangle holds
    MAX_CLIPPED_VERTICES = 32,
};

// Two by two pixels of a primitive, from even coordinates.
struct quad {
    const struct primitive *primitive;
    coverage_mask coverage;
    int x, y;
};

// One layer of a target.
struct view {
    uint8_t *texels;
    size_t row_size, sample_size;
    int width, height;
};

struct runner {
    struct worker *worker;
    const struct stage_plan *stage;
    struct shader_machine *machine;
    struct shader_bindings bindings;
    union lanes *inputs;
    const union lanes *outputs;
    uint64_t serial; // of the plan that it is bound for
    // Of a compute stage. Each `group_lanes` lanes have their own copy of the shared variables.
    uint8_t *shared;
    int group_lanes;
    bool pauses; // see struct shader_bindings
};

// What a geometry shader's lanes have emitted.
struct emission {
    ARRAY(uint8_t) vertices, packed;
    ARRAY(bool) starts; // whether each vertex begins a strip
    int counts[LANE_COUNT];
    bool open[LANE_COUNT];
};

// What the tessellation stages keep of a batch.
struct patch_work {
    ARRAY(uint8_t) packed, controlled, evaluated; // vertices
    int emitted;                                  // by the control stage, of each patch
    // The last mesh serves again while the plan and the bits of the levels stay the same.
    struct patch_mesh mesh;
    uint64_t mesh_serial;
    uint32_t mesh_levels[TESS_LEVELS];
};

struct worker {
    const struct plan *plan;
    struct runner vertex, control, evaluation, geometry, fragment;

    struct batch *batch;
    ARRAY(uint8_t) vertices, moved, clipped;
    struct patch_work patches;
    struct emission emission;
    float stipple_count;

    int layer; // of the views
    struct view colors[MAX_COLOR_ATTACHMENTS], depth, stencil;
    // Covered quads wait here for the early tests, and then for a machine's worth of them.
    struct quad candidates[CANDIDATE_COUNT], pending[QUAD_COUNT];
    int candidate_count, pending_count;
    bool refining;            // some primitive of the draw has been `refined`
    union lanes pixel_depths; // of glDrawPixels, for the pending quads
    struct explanation explanation;

    ARRAY(struct runner) group; // of a compute stage
    ARRAY(uint8_t) shared;
    struct write_log *log; // if set, it takes the stores

    uint64_t samples_passed, primitives_generated[MAX_FEEDBACK_BUFFERS]; // by vertex stream
    uint64_t counts[QUERY_KIND_COUNT]; // for the pipeline statistics
    bool stopped;                      // by the limit on loops
};

// The stages that are compiled for each instruction set.
struct kernels {
    // Turns the first `count` lanes of a stage's outputs into vertices, and may write those of the
    // other lanes too.
    void (*pack_vertices)(const struct plan *plan, const struct runner *runner, int count,
                          void *vertices);
    // Draws the part of a primitive from row y0, which is even, to just before row y1. It must stay
    // in place until finish_fragments.
    void (*draw_primitive)(struct worker *worker, const struct primitive *primitive, int y0,
                           int y1);
    void (*finish_fragments)(struct worker *worker);
    void (*sample)(const struct sampled_texture *texture, const struct texture_request *request);
    void (*sample_astray)(const struct sampled_texture *texture,
                          const struct texture_request *request, const struct stray *stray);
};

extern const struct kernels kernels_baseline, kernels_avx2, kernels_avx512;

// Binds the runner's machine for the worker's plan, unless it is already.
void runner_prepare(struct worker *worker, struct runner *runner, const struct stage_plan *stage);
// Returns the lanes that were not discarded: none once a shader has been stopped.
lane_mask runner_run(struct runner *runner, lane_mask mask);

// What one invocation of a stage after the vertex stage reads.
struct stage_feed {
    void *vertices;
    const uint16_t *corners; // their indices, or NULL if they are in a row from `first` on
    size_t first;
    int count;
    uint32_t id, invocation;
};

void runner_load_lane(struct runner *runner, int lane, const struct stage_feed *feed);
void worker_free(struct worker *worker);

static inline lane_mask first_lanes(int count)
{
    return count < LANE_COUNT ? ((lane_mask)1 << count) - 1 : ~(lane_mask)0;
}

// Fills worker->vertices with those of a batch.
void shade_vertices(struct worker *worker, const struct batch *batch);
// Runs every stage before rasterisation, and leaves the batch's primitives in it.
void process_batch(struct worker *worker, struct batch *batch);

// A point, line or triangle from the last vertex stage.
struct shape {
    const struct vertex *vertices[3];
    int count;
    const struct vertex *provoking;
    unsigned edges;
    bool reset;
    uint32_t id;
    // The patch that it comes from, or else the invocation of a geometry shader, within the batch.
    uint32_t origin;
    int stream, viewport;
    // Of the polygon that it is, or that it outlines.
    bool back;
    float depth_offset;
};

// Primitives that are ready for the geometry stage, or for what follows it.
struct primitive_list {
    void *vertices;
    const struct assembled *items;
    int count, corners;
    int patch; // that they come from, within the batch; or -1
};

void run_tessellation(struct worker *worker, const struct batch *batch);
void control_emit_vertex(void *user, lane_mask mask, const union lanes *outputs);
void submit_primitives(struct worker *worker, const struct primitive_list *list);
void run_geometry_stage(struct worker *worker, const struct primitive_list *list);
void geometry_emit_vertex(void *user, lane_mask mask, const union lanes *outputs);
void geometry_end_primitive(void *user, lane_mask mask);

// Counts, captures, clips and sets up a shape.
void submit_shape(struct worker *worker, struct shape *shape);
void capture_shape(const struct plan *plan, const struct shape *shape);
// Gives a vertex the window coordinates of its clip coordinates.
void vertex_project(const struct viewport_plan *viewport, struct vertex *vertex);
void clip_shape(struct worker *worker, struct shape *shape);

// These take what is left after clipping, and add to the worker's batch.
void setup_point(struct worker *worker, const struct shape *shape, const struct vertex *vertex);
void setup_line(struct worker *worker, const struct shape *shape, const struct vertex *from,
                const struct vertex *to);
// `edges` has a bit for each vertex that starts a boundary edge.
void setup_polygon(struct worker *worker, struct shape *shape, const struct vertex *const *vertices,
                   int count, uint64_t edges);
void setup_pixels(struct worker *worker);

// Hands what is left after clipping and culling to the feedback or selection buffer.
void sink_vertices(const struct plan *plan, const struct shape *shape,
                   const struct vertex *const *vertices, int count);
struct window_vertex window_vertex_of(const struct plan *plan, const struct vertex *vertex);
// The value of a varying slot that a window vertex holds, or the default.
float window_vertex_slot(const struct window_vertex *vertex, int slot);

// What a slot holds if no stage wrote it.
static inline float slot_default(int slot)
{
    return slot >= SLOT_FRONT_COLOR && slot < SLOT_FOG_COORD && (slot - SLOT_FRONT_COLOR) % 4 == 3;
}

static inline bool slot_is_color(int slot)
{
    return slot >= SLOT_FRONT_COLOR && slot < SLOT_TEX_COORD;
}
