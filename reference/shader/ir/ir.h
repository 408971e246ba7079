// A stage as a straight list of scalar instructions in single-assignment form.
//
// Functions are inlined, and branches are gone: both sides are computed, and SELECT picks. The only
// control flow is the loop, which runs until no lane is left in it:
//
//     PHI...  LOOP  body  REPEAT
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "formats/base/alloc.h"
#include "reference/shader/machine.h"

// The index of the instruction that computes it.
typedef uint32_t ir_value;

// Every program starts with these two constants. A bool is 0 or ~0.
enum {
    IR_ZERO,
    IR_TRUE,
};

enum ir_type {
    IR_TYPE_FLOAT,
    IR_TYPE_INT,
    IR_TYPE_UINT,
    IR_TYPE_BOOL,
    IR_TYPE_BITS, // of any type
};

// Below, a, b and c are the operands, and n is `immediate`.
enum ir_op {
#define OPERATION(name, ...) IR_##name,
#include "reference/shader/ir/operations.def"
#undef OPERATION
    IR_CONSTANT,      // n
    IR_INPUT,         // input register n
    IR_LOAD_UNIFORM,  // word n + min(a, range) of the program's
    IR_LOAD_TABLE,    // the same of `table`
    IR_LOAD_BLOCK,    // the word at byte n + a of uniform block min(b, range)
    IR_LOAD_LOCAL,    // word n + min(a, range) of the lane's own memory, which starts as zeroes
    IR_STORE_LOCAL,   // writes b there, if c
    IR_DDX,           // of a, within its row of the quad
    IR_DDY,           // of a, within its column
    IR_TEXTURE,       // does textures[n]
    IR_RESULT,        // component n of the IR_TEXTURE a
    IR_PHI,           // a at first, then b of the iteration before; belongs to the next IR_LOOP
    IR_LOOP,          //
    IR_REPEAT,        // returns to its IR_LOOP if a holds in any lane
    IR_OUTPUT,        // writes a to slot n
    IR_EMIT_VERTEX,   // if a
    IR_END_PRIMITIVE, // if a
    IR_SURVIVE,       // the fragment is discarded unless a
    IR_OP_COUNT,
    IR_PURE_COUNT = IR_CONSTANT,
};

struct ir_op_info {
    const char *name;
    int operand_count;
    enum ir_type operand_type, result_type;
    int cost; // about that many additions
    bool has_effect;
};

extern const struct ir_op_info ir_ops[IR_OP_COUNT];

struct ir_instruction {
    enum ir_op op;
    ir_value operands[3];
    // In lanes where this is false, nothing depends on the instruction, which may so be skipped.
    ir_value guard;
    uint32_t immediate, range;
    bool uniform; // the same in all lanes for a whole draw
    bool relaxed; // mediump or lowp: a driver may compute it with less precision
};

// Where a texture operation keeps each of its operands.
enum ir_texture_operand {
    IR_TEXTURE_MASK,
    IR_TEXTURE_SAMPLER, // the index of the word that holds the sampler's unit
    IR_TEXTURE_LOD,
    IR_TEXTURE_REFERENCE,
    IR_TEXTURE_COORDINATE,
    IR_TEXTURE_DX = IR_TEXTURE_COORDINATE + 4,
    IR_TEXTURE_DY = IR_TEXTURE_DX + 3,
    IR_TEXTURE_OFFSET = IR_TEXTURE_DY + 3,
    IR_TEXTURE_OPERAND_COUNT = IR_TEXTURE_OFFSET + 3,
};

struct ir_texture {
    enum texture_operation operation;
    ir_value operands[IR_TEXTURE_OPERAND_COUNT];
    unsigned present; // 1 << operand; the others are IR_ZERO
    int component;
};

struct ir_program {
    ARRAY(struct ir_instruction) code;
    ARRAY(struct ir_texture) textures;
    ARRAY(uint32_t) table;
    ARRAY(uint32_t) sampler_words; // of each of the executable's samplers
    int local_words;
    // It takes derivatives where lanes may have parted, and so may read values that were skipped.
    bool divergent_derivatives;
};

uint32_t ir_evaluate(enum ir_op op, uint32_t a, uint32_t b, uint32_t c);
// The values that an instruction reads, apart from its guard.
ir_value *ir_operands(const struct ir_program *program, ir_value value, int *count);
// The index into executable.samplers for an IR_TEXTURE_SAMPLER operand, or -1.
int ir_sampler_at(const struct ir_program *program, uint32_t word);
// Removes dead code and guards that are not worth testing, and fuses operations.
void ir_optimize(struct ir_program *program);
// Accepts NULL.
void ir_program_destroy(struct ir_program *program);
