// Runs a stage's annotated code over intervals, for four vertices or for one quad of fragments.
#pragma once

#include "reference/bounds/filter.h"
#include "reference/raster/plan.h"

// An instruction with its operands found, or the test of a guard.
struct prepared {
    interval_operation *operation; // NULL unless it is pure
    const struct intervals *operands[4];
    struct intervals *result;
    ir_value value;
    uint32_t guarded; // if not 0, that many are skipped unless the first operand may hold
};

struct evaluator {
    const struct plan *plan;
    const struct stage_plan *stage;
    struct intervals *inputs, *outputs; // numbered as the stage's registers
    struct intervals survives;
    // A geometry stage's IR_EMIT_VERTEX or IR_END_PRIMITIVE, while `outputs` holds the vertex.
    void (*emit)(void *user, enum ir_op op, const struct intervals *condition);
    void *emit_user;

    const struct ir_program *program; // NULL if the shader is too large to have annotated code
    struct intervals *values, *carried, *looked_up, *locals;
    struct intervals spoilt; // whether a write has been out of range
    struct bounded_texture *textures;
    bool needs_quads;
    bool *differentiated;           // for each instruction: whether a derivative may depend on it
    ARRAY(struct prepared) varying; // the instructions that do not depend on uniforms alone
};

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage);
// `lanes` has a bit for each lane whose outputs are wanted. If the stage needs quads, all four must
// have their inputs. If it gives up, the outputs and `survives` are unknown.
void evaluator_run(struct evaluator *evaluator, unsigned lanes);
// Accepts one that is all zeroes.
void evaluator_close(struct evaluator *evaluator);

// Some lanes of an IR_TEXTURE; `operands` are by enum ir_texture_operand.
void bound_lookup(const struct plan *plan, const struct bounded_texture *bounded,
                  const struct ir_texture *lookup, const struct intervals *const *operands,
                  unsigned lanes, struct intervals result[4]);
