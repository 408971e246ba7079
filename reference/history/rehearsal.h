// Running a planned draw with parts of the pipeline turned off, to see what each part takes away.
// The pipeline itself does the work, so the answers cannot drift from what it draws. A rehearsal
// leaves buffers, queries and the list of what is unsupported as they were.
#pragma once

#include "reference/raster/state.h"

// Where a primitive or a fragment ends, in the order of the pipeline.
enum ending {
    END_CLIPPED,
    END_DEGENERATE,
    END_CULLED,
    END_SCISSOR,
    END_DISCARDED,
    END_STENCIL_TEST,
    END_DEPTH_TEST,
    END_MASKED,
    END_WRITTEN,
};

// What can take a covered sample away. A set of them has 1 << gate for each.
enum gate {
    GATE_SAMPLE_MASK,
    GATE_SHADER,
    GATE_ALPHA_TO_COVERAGE,
    GATE_ALPHA_TEST,
    GATE_STENCIL,
    GATE_DEPTH,
    GATE_COUNT
};

struct rehearsal {
    struct raster_state *raster;
    struct plan *given;  // the plan as it was; raster->plan is the one to change
    struct query passed; // counts the samples that pass

    struct query_state queries;
    struct text unsupported;
    int threads;
};

void rehearsal_begin(struct rehearsal *rehearsal, struct raster_state *raster);
void rehearsal_end(struct rehearsal *rehearsal);
// Makes the plan reach an area of the framebuffer, whatever its scissor boxes are.
void rehearsal_aim(const struct rehearsal *rehearsal, struct rect area);
// The gates that can close in this draw, in the order in which a fragment meets them.
int rehearsal_gates(const struct rehearsal *rehearsal, enum gate gates[GATE_COUNT]);
// Leaves only these gates in the plan, and has it write to no image.
void rehearsal_use_gates(const struct rehearsal *rehearsal, unsigned gates);
// Gives the plan back all its gates and writes.
void rehearsal_use_all(const struct rehearsal *rehearsal);

// Gets the primitives that one shape was set up as, which may be none. Nothing is culled. `shape`
// is NULL for a rectangle of pixels.
typedef void primitives_visitor(void *user, struct worker *worker, const struct shape *shape,
                                const struct primitive *const *primitives, int count);
// Runs all that comes before coverage, in order and on this thread.
void rehearsal_visit(const struct rehearsal *rehearsal, primitives_visitor *visit, void *user);
// Whether the draw itself would cull it.
bool rehearsal_culls(const struct rehearsal *rehearsal, const struct shape *shape);
// Runs the plan, and returns how many samples pass.
uint64_t rehearsal_run(struct rehearsal *rehearsal);

// Runs a finished plan of either kind.
void plan_run(struct raster_state *raster);
// Holds a plan to an area, as well as to its scissor boxes.
void plan_narrow(struct plan *plan, struct rect area);
enum ending gate_ending(enum gate gate);
