// The state of a lowering. It walks the SPIR-V as an interpreter would, with IR values in place of
// numbers, so calls are inlined and constants spread as it goes.
#pragma once

#include "reference/shader/ir/builder.h"
#include "reference/shader/lower/lower.h"
#include "reference/shader/lower/qualifiers.h"
#include "reference/shader/lower/scopes.h"

enum memory_kind {
    MEMORY_CELLS,   // a cell for each word, holding the value last stored
    MEMORY_LOCAL,   // the lane's own memory, for large arrays
    MEMORY_TABLE,   // constants
    MEMORY_UNIFORM, // the program's words
    // In the rest, offsets are in bytes.
    MEMORY_BLOCK,   // a uniform block
    MEMORY_STORAGE, // a storage block
    MEMORY_COUNTER, // a buffer of atomic counters
    MEMORY_SHARED,  // the work group's variables, without padding
};

struct pointer {
    enum memory_kind kind;
    uint32_t type; // pointed to
    // It is at offset + dynamic, where `dynamic` is a multiple of `step` up to `range`.
    int offset, range, step;
    ir_value dynamic;
    ir_value outside; // in annotated code: whether an index was out of range
    // In a block, or a buffer of counters.
    ir_value block;
    bool inside_block, coherent;
    const struct qualifiers *member; // of the innermost member that it points into
    enum block_rules rules;
    int component_stride;
};

// Whether other invocations see the memory, which is then reached by IR_READ and IR_WRITE.
static inline bool pointer_is_shared(const struct pointer *pointer)
{
    return pointer->kind >= MEMORY_STORAGE;
}

// What a SPIR-V id stands for at the moment.
struct binding {
    ir_value *words;
    struct pointer pointer; // also, for an OpPhi or a function, the cells of its result
    ir_value lookup;        // of a texture lookup: the first of its four consecutive IR_RESULTs
    ir_value *unwritten;    // in annotated code: what a variable's words hold at first
    int mirror_end;         // of a watched variable: just past its words in the mirror
    bool has_precision;
    enum ir_precision precision;
};

// Lanes that are on their way to a block, and the cells as they left them.
struct edge {
    int path;
    ir_value *cells;
};

typedef ARRAY(struct edge) edge_list;

struct declared_input {
    struct stage_input link;
    uint32_t variable;
    int word;
};

typedef ARRAY(struct declared_input) input_list;

// An instruction of a function's block.
struct code_place {
    int block;
    const uint32_t *words;
};

struct lowering {
    const struct lowering_request *request;
    const struct spirv_module *module;
    const struct spirv_id *ids;
    struct stage_code *code;
    struct ir_builder builder;
    struct binding *bindings; // by id
    ir_value *cells;
    bool *written;                  // for each cell
    bool written_slots[SLOT_COUNT]; // kept only where the cells do not tell
    int cell_count, shared_bytes;
    input_list inputs;   // by IR_INPUT's immediate
    edge_list *incoming; // for each block
    edge_list *returns;  // of the function
    uint32_t function;
    struct interpolants *interpolants; // NULL unless the shader calls interpolateAt*
    int discards;
    int output_vertex; // whose outputs are written, in a control stage
    int clock_end;     // one more than the word of local memory that holds the clock, or 0
    int64_t work;
    int lowered;      // SPIR-V instructions so far
    int unroll_until; // the `lowered` at which the outermost loop stops unrolling; 0 outside loops
    const char *missing;
    struct qualified_names qualified; // for the annotated code of an ES shader
    struct id_map loop_depths;        // for annotated code; see scopes.h
    int loop_depth;                   // within the function
};

// Ends the lowering, unless it has already failed.
void lowering_fail(struct lowering *lowering, const char *missing);
// Fails once the shader has proved too large.
void lowering_spend(struct lowering *lowering, int64_t work);
// The flattened value of an id; for an instruction's result, where to put it.
ir_value *value_of(struct lowering *lowering, uint32_t id);
int size_of(const struct lowering *lowering, uint32_t id);
// Of a scalar, vector, matrix or array type. Any other type is its own.
const struct spirv_id *scalar_of(const struct lowering *lowering, uint32_t type);

// Runs a function on the current path, and leaves the lanes that return as the current path.
// Returns false if there are none.
bool lower_function(struct lowering *lowering, uint32_t function);
// Runs a part of the current function, between two places that every lane passes. With no `words`,
// `to` is its end.
void lower_stretch(struct lowering *lowering, struct code_place from, struct code_place to);
// In place of lower_function for the entry point, and of lower_outputs.
void lower_control_stage(struct lowering *lowering);
// Any instruction but a branch or a call.
void lower_instruction(struct lowering *lowering, const uint32_t *words);
void lower_builtin(struct lowering *lowering, const uint32_t *words);
void lower_texture(struct lowering *lowering, const uint32_t *words);
// These return false if the instruction is not theirs.
bool lower_arithmetic(struct lowering *lowering, const uint32_t *words);
bool lower_composite(struct lowering *lowering, const uint32_t *words);
void lower_outputs(struct lowering *lowering);
// These hand the outputs on: all of a control stage's patch, or one vertex of a geometry stage.
void lower_patch_outputs(struct lowering *lowering, int vertices);
void lower_emission(struct lowering *lowering, ir_value stream);
void free_bindings(const struct lowering *lowering, struct binding *bindings);

// Places those that have no place yet.
void place_variables(struct lowering *lowering);
struct pointer pointer_index(struct lowering *lowering, struct pointer pointer, ir_value index);
void pointer_load(struct lowering *lowering, const struct pointer *pointer, ir_value *words);
void pointer_store(struct lowering *lowering, const struct pointer *pointer, const ir_value *words);
// The distance between the elements of what it points to.
int pointer_stride(const struct lowering *lowering, struct pointer *pointer);

// access.c: memory that is shared. lower_access returns false if the instruction is not its own.
bool lower_access(struct lowering *lowering, const uint32_t *words);
// Whether it is a barrier, an atomic operation or an image store.
bool instruction_has_side_effect(const uint32_t *words);
// Whether one access can move what is pointed to. The next two need that.
bool access_is_whole(const struct lowering *lowering, const struct pointer *pointer);
void access_load(struct lowering *lowering, const struct pointer *pointer, ir_value *words);
void access_store(struct lowering *lowering, const struct pointer *pointer, const ir_value *words);

// Returns its value. The plain and the annotated code must declare the same inputs, in one order.
ir_value declare_input(struct lowering *lowering, struct declared_input input);

// interpolation.c: declares what interpolateAt* reads, once the shader's own inputs are.
void declare_interpolants(struct lowering *lowering);
// Returns false if the OpExtInst is no interpolateAt*.
bool lower_interpolation(struct lowering *lowering, const uint32_t *words);

// In annotated code: a driver may give either of two values.
ir_value lower_either(struct lowering *lowering, ir_value a, ir_value b);

// annotations.c: what only annotated code has. In plain code these change nothing.

// Makes a variable unwritten. It goes by the name of `named`, a variable or a parameter.
void annotate_unwritten(struct lowering *lowering, uint32_t variable, uint32_t named);
// The same for the variables that the current loop's body declares.
void annotate_iteration(struct lowering *lowering);
// The same for all global variables of a storage class.
void annotate_unwritten_globals(struct lowering *lowering, SpvStorageClass storage);
// Of an OpFunctionCall, before it is made.
void annotate_out_parameters(struct lowering *lowering, const uint32_t *words);
// Of an OpUndef, which glslang returns where a function has no return statement.
void annotate_missing_return(struct lowering *lowering, uint32_t id);
void annotate_constant(struct lowering *lowering, uint32_t id);
// Gives an instruction's result the precision of its qualifier.
void annotate_precision(struct lowering *lowering, uint32_t id);
// One word of an output variable, as its precision holds it.
ir_value annotate_output(struct lowering *lowering, uint32_t variable, int word, ir_value value);
// Notes whether the invocations that a driver runs together may differ in an input.
void annotate_input(struct lowering *lowering, const struct stage_input *input, ir_value value);
// An index into an array of samplers or uniform blocks, which they must share.
ir_value annotate_shared_index(struct lowering *lowering, ir_value index);
// A write whose index is out of range where `outside` holds.
void annotate_stray_write(struct lowering *lowering, ir_value outside);
// Takes over the name.
ir_value unwritten_value(struct lowering *lowering, char *name, enum ir_type type);
// As "light.color". The caller frees it.
char *name_of_word(const struct lowering *lowering, uint32_t variable, int word);

// watch.c: these mirror what has gone through a pointer, if the request asks for that.
void watch_store(struct lowering *lowering, uint32_t pointer_id, const ir_value *words);
void watch_load(struct lowering *lowering, uint32_t pointer_id, const ir_value *words);

// precision.c: that of an instruction's result, which in plain code is always highp.
enum ir_precision precision_of(struct lowering *lowering, uint32_t id);
// That of a variable or a member.
enum ir_precision precision_of_name(const struct lowering *lowering, const char *name,
                                    const struct qualifiers *qualifiers);

// domains.c: these return a bool that holds where GLSL leaves the result undefined, and in plain
// code IR_ZERO. `x` has one component of each operand.
ir_value outside_operator(struct lowering *lowering, SpvOp op, const ir_value *x);
ir_value outside_builtin(struct lowering *lowering, uint32_t function, const ir_value *x);
ir_value outside_integer(struct lowering *lowering, ir_value real, bool is_signed, int bits);
ir_value outside_array(struct lowering *lowering, ir_value index, int length);

// Shorthands for writing formulas; `lowering` must be in scope.
#define UNARY(op, a) ir_unary(&lowering->builder, IR_##op, a)
#define BINARY(op, a, b) ir_binary(&lowering->builder, IR_##op, a, b)
#define TERNARY(op, a, b, c) ir_ternary(&lowering->builder, IR_##op, a, b, c)
#define FLOAT(value) ir_float(&lowering->builder, value)
#define WORD(value) ir_constant(&lowering->builder, (uint32_t)(value))

// C leaves the order of a call's arguments open, and with it the order of instructions that nested
// shorthands add. That changes no result.
ir_value lower_dot(struct lowering *lowering, const ir_value *a, const ir_value *b, int count);
