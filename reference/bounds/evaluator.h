// Runs a stage's IR over intervals, for four vertices or for one quad of fragments.
#pragma once

#include "reference/bounds/filter.h"
#include "reference/raster/plan.h"

// An instruction with its operands found.
struct prepared {
    interval_operation *operation; // NULL unless it is pure
    const struct intervals *operands[3];
    struct intervals *result;
    ir_value value;
};

struct evaluator {
    const struct plan *plan;
    const struct stage_plan *stage;
    struct intervals *inputs, *outputs; // numbered as the stage's registers
    struct intervals survives;

    struct intervals *values, *held, *carried, *looked_up, *locals;
    struct bounded_texture *textures;
    bool *differentiated;           // for each instruction: whether a derivative may depend on it
    ARRAY(struct prepared) varying; // the instructions that do not depend on uniforms alone
};

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage);
// `lanes` has a bit for each lane whose outputs are wanted. If the stage needs quads, all four must
// have their inputs.
void evaluator_run(struct evaluator *evaluator, unsigned lanes);
// Accepts one that is all zeroes.
void evaluator_close(struct evaluator *evaluator);

// Some lanes of an IR_TEXTURE; `operands` are by enum ir_texture_operand.
void bound_lookup(const struct plan *plan, const struct bounded_texture *bounded,
                  const struct ir_texture *lookup, const struct intervals *const *operands,
                  unsigned lanes, struct intervals result[4]);
