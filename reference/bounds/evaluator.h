// Runs a stage's annotated code over intervals, for four vertices or for one quad of fragments.
#pragma once

#include "reference/bounds/filter.h"
#include "reference/bounds/memory/access_log.h"
#include "reference/raster/plan.h"

enum {
    MOST_NESTED_LOOPS = 64
};

// An instruction with its operands found, or the test of a guard.
struct prepared {
    interval_operation *operation; // NULL unless it is pure
    const struct intervals *operands[4];
    struct intervals *result;
    ir_value value;
    uint32_t guarded; // if not 0, that many are skipped unless the first operand may hold
};

// How far a run has got.
struct progress {
    size_t next, loops[MOST_NESTED_LOOPS]; // places in the list of prepared instructions
    int depth, repeats, doubtful;
    int widened_depth; // of the outermost loop whose iteration stands for any number; or 0
};

// What a run that only views a journal has written to a cell.
struct own_write {
    const struct region *region;
    size_t index;
    struct interval value;
    unsigned lane;
};

struct evaluator {
    const struct plan *plan;
    const struct stage_plan *stage;
    struct intervals *inputs, *outputs; // numbered as the stage's registers
    struct intervals survives;
    // A geometry stage's IR_EMIT_VERTEX or IR_END_PRIMITIVE, while `outputs` holds the vertex.
    void (*emit)(void *user, enum ir_op op, const struct intervals *condition);
    void *emit_user;

    // While a journal records the stage: whether each lane's invocation runs, and what names it.
    struct intervals exists;
    struct invocation_place places[QUAD_LANES];
    bool pauses, paused; // at a barrier, for the rest of the work group

    const struct ir_program *program; // NULL if the shader is too large to have annotated code
    struct intervals *values, *carried, *looked_up, *locals;
    struct intervals spoilt; // whether a write has been out of range
    struct bounded_texture *textures;
    bool needs_quads;
    bool *differentiated;           // for each instruction: whether a derivative may depend on it
    ARRAY(struct prepared) varying; // the instructions that do not depend on uniforms alone
    unsigned lanes;                 // of this run
    struct progress progress;

    struct journal *journal; // NULL unless the plan has one
    uint32_t first_invocation;
    struct intervals *accessed; // four results for each access
    uint8_t *observed;          // for each access, a bit for each result that is used
    bool may_lock, may_poll;    // it loops on an atomic operation, or on a coherent load
    ARRAY(struct own_write) own_writes;
};

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage);
// `lanes` has a bit for each lane whose outputs are wanted. If the stage needs quads, all four must
// have their inputs. If it gives up, the outputs and `survives` are unknown.
void evaluator_run(struct evaluator *evaluator, unsigned lanes);
// Goes on with a run that has paused.
void evaluator_resume(struct evaluator *evaluator);
// Whether its runs are being recorded in a journal.
bool evaluator_records(const struct evaluator *evaluator);
// Accepts one that is all zeroes.
void evaluator_close(struct evaluator *evaluator);

// Some lanes of an IR_TEXTURE; `operands` are by enum ir_texture_operand.
void bound_lookup(const struct plan *plan, const struct bounded_texture *bounded,
                  const struct ir_texture *lookup, const struct intervals *const *operands,
                  unsigned lanes, struct intervals result[4]);
