// Appends instructions to a program, folding constants and reusing equal values.
#pragma once

#include "formats/base/id_map.h"
#include "reference/shader/ir/ir.h"

// A set of lanes that reach some code. Paths form a tree, in which each is part of its parent.
struct ir_path {
    ir_value mask;
    int parent, depth;
    // If not IR_ZERO, the path is those lanes of its parent where this holds, or where it does not.
    ir_value condition;
};

enum {
    IR_ROOT_PATH
}; // all lanes

enum ir_precision {
    IR_HIGHP,
    IR_MEDIUMP,
    IR_LOWP,
};

struct ir_origin {
    int path;
    bool any_nan; // it may hold a NaN that arithmetic made
    bool from_derivative;
    enum ir_precision held; // a float that has been rounded to this already
    bool per_invocation;    // it comes from an input that invocations do not share
};

// See pairs.h.
struct ir_pair {
    ir_value words[2];
    bool is_double;
};

struct ir_builder {
    struct ir_program *program;
    ARRAY(struct ir_origin) origins; // of each instruction
    ARRAY(struct ir_path) paths;
    struct id_map known; // values by their hash
    ARRAY(struct ir_pair) pairs;
    bool lacks_operation; // one was asked of pairs that GLSL has only for 32 bits
    bool annotates;
    // These two apply to the instructions that are added. Plain code is all highp.
    int path;
    enum ir_precision precision;
};

void ir_builder_start(struct ir_builder *builder);
// Hands over the program.
struct ir_program *ir_builder_finish(struct ir_builder *builder);

// Adds an instruction as it is.
ir_value ir_append(struct ir_builder *builder, struct ir_instruction instruction);
// Adds an instruction that depends on nothing but its fields, unless an equal one can be used.
ir_value ir_share(struct ir_builder *builder, struct ir_instruction instruction);
ir_value ir_constant(struct ir_builder *builder, uint32_t bits);
ir_value ir_float(struct ir_builder *builder, float value);
// `bits` may be NULL.
bool ir_is_constant(const struct ir_builder *builder, ir_value value, uint32_t *bits);
ir_value ir_unary(struct ir_builder *builder, enum ir_op op, ir_value a);
ir_value ir_binary(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b);
ir_value ir_ternary(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b, ir_value c);
// A float as a variable of that precision may hold it.
ir_value ir_hold(struct ir_builder *builder, ir_value value, enum ir_precision precision);
// Whether annotated code may replace an operation on constants by its `result`.
bool ir_folds_faithfully(enum ir_op op, const uint32_t operands[3], uint32_t result);
// A float whose bits are about to be seen.
ir_value ir_settle_nan(struct ir_builder *builder, ir_value value);

// The lanes of the current path.
ir_value ir_mask(const struct ir_builder *builder);
int ir_path_add(struct ir_builder *builder, int parent, ir_value mask);
// Divides the current path: paths[0] is where the condition holds, paths[1] where it does not.
void ir_path_split(struct ir_builder *builder, ir_value condition, int paths[2]);
// Whether they are the two halves of one split, in either order.
bool ir_paths_are_halves(const struct ir_builder *builder, int a, int b);
// Makes the union of two paths current. Returns a value that, within it, holds only on `*first`,
// which is set to one of the two.
ir_value ir_path_join(struct ir_builder *builder, int a, int b, int *first);
