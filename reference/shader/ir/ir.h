// A stage as a straight list of scalar instructions in single-assignment form.
//
// Functions are inlined, and branches are gone: both sides are computed, and SELECT picks. The only
// control flow is the loop, which runs until no lane is left in it:
//
//     PHI...  LOOP  body  REPEAT
//
// Each stage is lowered twice. The plain code gives the reference's own result. The annotated code
// is for the bounds: it also says what GLSL leaves undefined and where precision may be lost, and
// it is folded only where that hides neither.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "formats/base/alloc.h"
#include "reference/shader/access.h"
#include "reference/shader/ir/wide.h"
#include "reference/shader/unwritten.h"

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

// Below, a, b, c and d are the operands, and n is `immediate`.
enum ir_op {
#define OPERATION(name, ...) IR_##name,
#include "reference/shader/ir/operations.def"
#undef OPERATION
    IR_CONSTANT,      // n
    IR_WIDE,          // word `range` of wide_op n, of the words a, b and the words c, d
    IR_INPUT,         // input register n
    IR_LOAD_UNIFORM,  // word n + min(a, range) of the program's
    IR_LOAD_TABLE,    // the same of `table`
    IR_LOAD_BLOCK,    // the word at byte n + a of uniform block min(b, range)
    IR_LOAD_LOCAL,    // word n + min(a, range) of the lane's own memory, which starts as zeroes
    IR_STORE_LOCAL,   // writes b there, if c
    IR_DDX,           // of a, within its row of the quad
    IR_DDY,           // of a, within its column
    IR_TEXTURE,       // does textures[n]
    IR_READ,          // does accesses[n], which changes nothing
    IR_WRITE,         // does accesses[n], which is a store or an atomic operation
    IR_RESULT,        // component n of the IR_TEXTURE, IR_READ or IR_WRITE a
    IR_BARRIER,       // waits for the rest of the work group, if a
    IR_PHI,           // a at first, then b of the iteration before; belongs to the next IR_LOOP
    IR_LOOP,          //
    IR_REPEAT,        // returns to its IR_LOOP if a holds in any lane
    IR_OUTPUT,        // writes a to slot n
    IR_EMIT_VERTEX,   // if a
    IR_END_PRIMITIVE, // if a
    IR_SURVIVE,       // the fragment is discarded unless a
    // These occur only in annotated code.
    IR_UNWRITTEN,  // the unwritten_set n, whose enum ir_type is `range`, before it is written
    IR_FILL_LOCAL, // writes the uniform a to words n to n + range of the lane's own memory
    IR_PARTED,     // whether the bool a differs between the lanes of the quad
    IR_SPOIL,      // makes all outputs undefined if a
};

enum {
    IR_PURE_COUNT = IR_CONSTANT,
    IR_OP_COUNT = IR_SPOIL + 1,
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
    ir_value operands[4];
    // In lanes where this is false, nothing depends on the instruction, which may so be skipped.
    ir_value guard;
    uint32_t immediate, range;
    uint32_t step; // of a load or store: a is a multiple of this
    bool uniform;  // the same in all lanes for a whole draw
    // These two are set only in annotated code.
    bool relaxed; // a driver may compute it as mediump
    bool flushes; // it reads a float, which may become zero if it is denormal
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

// Where an access keeps each of its operands. Those that it lacks are IR_ZERO.
enum ir_access_operand {
    IR_ACCESS_MASK,
    IR_ACCESS_RESOURCE, // see ir_resource_at
    IR_ACCESS_ADDRESS,  // in annotated code, undefined where an index was out of range
    IR_ACCESS_SAMPLE = IR_ACCESS_ADDRESS + 3,
    IR_ACCESS_VALUE,
    IR_ACCESS_OPERAND_COUNT = IR_ACCESS_VALUE + 4,
};

struct ir_access {
    struct access_form form;
    ir_value operands[IR_ACCESS_OPERAND_COUNT];
    uint32_t step; // a buffer's address is a multiple of this
};

struct ir_program {
    ARRAY(struct ir_instruction) code;
    ARRAY(struct ir_texture) textures;
    ARRAY(struct ir_access) accesses;
    ARRAY(uint32_t) table;
    ARRAY(uint32_t) sampler_words; // of each of the executable's samplers
    ARRAY(uint32_t) image_words;   // of each of its images
    int local_words;
    // It takes derivatives where lanes may have parted, and so may read values that were skipped.
    bool divergent_derivatives;
    bool has_barrier;
    bool may_wait; // a loop reads a kind of memory that it also writes, as a spin lock does

    struct ir_program *annotated; // of plain code; NULL if it would be too large
    struct stage_recipe *recipe;  // of a fragment stage's plain code; see lower.h
    // Of annotated code.
    bool position_may_stray;       // see ir_position_may_stray
    unwritten_set unwritten;       // those that may have an effect
    ARRAY(char *) unwritten_names; // by the bits of an unwritten_set
    ARRAY(char *) input_names;     // by register
};

uint32_t ir_evaluate(enum ir_op op, uint32_t a, uint32_t b, uint32_t c);
// The values that an instruction reads, apart from its guard.
ir_value *ir_operands(const struct ir_program *program, ir_value value, int *count);
// The index into executable.samplers for an IR_TEXTURE_SAMPLER operand, or -1.
int ir_sampler_at(const struct ir_program *program, uint32_t word);
// A request's `resource` for an IR_ACCESS_RESOURCE operand. That of an image is the index of the
// word that holds its unit.
int ir_resource_at(const struct ir_program *program, enum memory_space space, uint32_t operand);
// The access that an instruction makes, or NULL.
const struct ir_access *ir_access_of(const struct ir_program *program, ir_value value);
// Whether an access may be to this resource.
bool ir_access_may_reach(const struct ir_program *program, const struct ir_access *access,
                         enum memory_space space, int resource);
// The last step of ir_optimize: sets `has_barrier` and `may_wait`.
void ir_survey_accesses(struct ir_program *program);
// Whether the code has an access to a resource whose operation passes a test.
bool ir_accesses(const struct ir_program *program, enum memory_space space, int resource,
                 bool (*test)(enum access_operation));
// Whether it takes derivatives or implicit levels of detail.
bool ir_reads_neighbours(const struct ir_program *program);
// Removes dead code and guards that are not worth testing, and fuses operations.
void ir_optimize(struct ir_program *program);
// Of optimised, annotated code whose IR_UNWRITTENs hold an index into `unwritten_names`: gives them
// their bits, and sets `range` of each IR_OUTPUT to the variables that may reach it.
void ir_trace_unwritten(struct ir_program *program);
// Of annotated code: whether a driver may put a vertex, or make a point, far from the reference's.
bool ir_position_may_stray(const struct ir_program *program);
// The code alone, without names or annotated code.
struct ir_program *ir_program_copy(const struct ir_program *program);
// Accepts NULL.
void ir_program_destroy(struct ir_program *program);
