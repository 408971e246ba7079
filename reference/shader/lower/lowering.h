// The state of a lowering. It walks the SPIR-V as an interpreter would, with IR values in place of
// numbers, so calls are inlined and constants spread as it goes.
#pragma once

#include "reference/shader/ir/builder.h"
#include "reference/shader/lower/lower.h"

enum memory_kind {
    MEMORY_CELLS,   // a cell for each word, holding the value last stored
    MEMORY_LOCAL,   // the lane's own memory, for large arrays
    MEMORY_TABLE,   // constants
    MEMORY_UNIFORM, // the program's words
    MEMORY_BLOCK,   // a uniform block; offsets are in bytes
};

struct pointer {
    enum memory_kind kind;
    uint32_t type; // pointed to
    // It is at offset + dynamic, where `dynamic` is a multiple of `step` up to `range`.
    int offset, range, step;
    ir_value dynamic;
    // In a uniform block.
    ir_value block;
    bool inside_block, row_major;
    int component_stride;
};

// What a SPIR-V id stands for at the moment.
struct binding {
    ir_value *words;
    struct pointer pointer; // also, for an OpPhi or a function, the cells of its result
};

// Lanes that are on their way to a block, and the cells as they left them.
struct edge {
    int path;
    ir_value *cells;
};

typedef ARRAY(struct edge) edge_list;

struct lowering {
    const struct lowering_request *request;
    const struct spirv_module *module;
    const struct spirv_id *ids;
    struct stage_code *code;
    struct ir_builder builder;
    struct binding *bindings; // by id
    ir_value *cells;
    bool *written; // for each cell
    int cell_count;
    ARRAY(struct stage_input) inputs; // by IR_INPUT's immediate
    edge_list *incoming;              // for each block
    edge_list *returns;               // of the function
    uint32_t function;
    int discards;
    int64_t work;
    int lowered;      // SPIR-V instructions so far
    int unroll_until; // the `lowered` at which the outermost loop stops unrolling; 0 outside loops
    const char *missing;
};

// Ends the lowering, unless it has already failed.
void lowering_fail(struct lowering *lowering, const char *missing);
// Fails once the shader has proved too large.
void lowering_spend(struct lowering *lowering, int64_t work);
// The flattened value of an id; for an instruction's result, where to put it.
ir_value *value_of(struct lowering *lowering, uint32_t id);
int size_of(const struct lowering *lowering, uint32_t id);

// Runs a function on the current path, and leaves the lanes that return as the current path.
// Returns false if there are none.
bool lower_function(struct lowering *lowering, uint32_t function);
// Any instruction but a branch or a call.
void lower_instruction(struct lowering *lowering, const uint32_t *words);
void lower_builtin(struct lowering *lowering, const uint32_t *words);
void lower_texture(struct lowering *lowering, const uint32_t *words);
// These return false if the instruction is not theirs.
bool lower_arithmetic(struct lowering *lowering, const uint32_t *words);
bool lower_composite(struct lowering *lowering, const uint32_t *words);
void lower_outputs(struct lowering *lowering);

void place_variables(struct lowering *lowering);
struct pointer pointer_index(struct lowering *lowering, struct pointer pointer, ir_value index);
void pointer_load(struct lowering *lowering, const struct pointer *pointer, ir_value *words);
void pointer_store(struct lowering *lowering, const struct pointer *pointer, const ir_value *words);

// Shorthands for writing formulas; `lowering` must be in scope.
#define UNARY(op, a) ir_unary(&lowering->builder, IR_##op, a)
#define BINARY(op, a, b) ir_binary(&lowering->builder, IR_##op, a, b)
#define TERNARY(op, a, b, c) ir_ternary(&lowering->builder, IR_##op, a, b, c)
#define FLOAT(value) ir_float(&lowering->builder, value)
#define WORD(value) ir_constant(&lowering->builder, (uint32_t)(value))

// C leaves the order of a call's arguments open, and with it the order of instructions that nested
// shorthands add. That changes no result.
ir_value lower_dot(struct lowering *lowering, const ir_value *a, const ir_value *b, int count);
