// Runs a stage's IR over intervals, for a vertex or for one quad of fragments.
#pragma once

#include "reference/bounds/interval.h"
#include "reference/raster/plan.h"

enum {
    QUAD_LANES = 4,
    WHOLE_QUAD = 15,
};

struct quad_intervals {
    struct interval lanes[QUAD_LANES];
};

struct evaluator {
    const struct plan *plan;
    const struct stage_plan *stage;
    struct quad_intervals *inputs, *outputs; // numbered as the stage's registers
    struct quad_intervals survives;

    struct quad_intervals *values, *carried, *looked_up, *locals;
    bool *differentiated;    // for each instruction: whether a derivative may depend on it
    ARRAY(ir_value) varying; // the instructions that do not depend on uniforms alone
};

void evaluator_open(struct evaluator *evaluator, const struct plan *plan,
                    const struct stage_plan *stage);
// `lanes` has a bit for each lane whose outputs are wanted. If the stage needs quads, all four must
// have their inputs.
void evaluator_run(struct evaluator *evaluator, unsigned lanes);
// Accepts one that is all zeroes.
void evaluator_close(struct evaluator *evaluator);

// A driver may take a derivative in either row or column of the quad.
struct interval quad_derivative(const struct quad_intervals *value, bool vertical);

// One lane of an IR_TEXTURE; `operands` are by enum ir_texture_operand.
void bound_lookup(const struct plan *plan, const struct sampled_texture *texture,
                  const struct ir_texture *lookup, const struct quad_intervals *const *operands,
                  int lane, struct interval result[4]);
