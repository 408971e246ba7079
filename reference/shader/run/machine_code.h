// What the executor runs: the IR with registers given out, and the machine that holds them.
#pragma once

#include "reference/base/simd_level.h"
#include "reference/shader/ir/ir.h"

#include <stdatomic.h>

// Registers are worked through a chunk at a time. A uniform value takes up only one chunk.
enum {
    CHUNK_LANES = 16,
    CHUNK_BYTES = CHUNK_LANES * 4,
};

// Besides the IR's operations.
enum {
    STEP_SKIP = IR_OP_COUNT, // to step `immediate`, unless a holds in some lane
    STEP_JUMP_BACK,          // to step `immediate`
    STEP_NATIVE, // calls the native code at byte `result`, and goes on at step `immediate`
    STEP_END,
};

// Places are byte offsets into the machine's memory.
struct step {
    uint8_t op;
    uint8_t strides[4]; // from one chunk of an operand to the next
    uint32_t result, operands[4];
    uint32_t immediate, range;
};

struct texture_step {
    struct ir_texture texture; // with places for operands, all of them whole registers
    int sampler;               // -1 if it is chosen as the shader runs
    uint32_t results[4];
    unsigned wanted;
};

struct access_step {
    struct ir_access access; // with places for operands, all of them whole registers
    int site;
    bool one_resource; // all lanes choose the same
    uint32_t results[4];
    unsigned wanted;
};

struct broadcast {
    ir_value value;
    uint32_t place;
    int lanes;
};

// Memory holds the inputs, the outputs, the uniform values, the locals and the temporaries.
struct machine_code {
    ARRAY(ir_value) prologue; // the uniform instructions
    ARRAY(struct broadcast) broadcasts;
    ARRAY(struct step) steps;
    ARRAY(struct texture_step) textures;
    ARRAY(struct access_step) accesses;
    uint32_t locals, temporaries, size;
    // The first machine to find that the steps have run for long enough compiles them.
    atomic_size_t steps_run;
    atomic_bool compiling;
    _Atomic(struct native_code *) native;
};

enum compile_policy {
    COMPILE_NEVER,
    COMPILE_WHEN_HOT,
    COMPILE_AT_ONCE,
};

// A request that serves until the machine is bound again.
struct kept_request {
    uint64_t binding;
    struct texture_request request;
};

struct machine_code *machine_code_create(const struct stage_code *stage);
// Accepts NULL.
void machine_code_destroy(struct machine_code *code);

struct shader_machine {
    const struct stage_code *stage;
    struct shader_bindings bindings;
    void (*execute)(struct shader_machine *machine);
    enum simd_level level;
    enum compile_policy policy;
    const struct step *steps;
    const struct native_code *native; // whose steps those are, or NULL
    uint64_t binding;                 // counts the binds
    ARRAY(struct kept_request) requests;
    uint8_t *memory;
    size_t memory_size;
    ARRAY(uint32_t) scalars; // the value of each uniform instruction
    int chunks;              // in this run
    lane_mask active, survivors, helpers;
    bool stopped;
    enum run_state state;
    uint32_t next_step; // where the run starts or goes on
    int iterations;     // of its loops so far
};

static inline union lanes *machine_register(const struct shader_machine *machine, uint32_t place)
{
    return (union lanes *)(machine->memory + place);
}

// What IR_LOAD_UNIFORM or IR_LOAD_TABLE reads from.
static inline const uint32_t *machine_words(const struct shader_machine *machine, int op)
{
    return op == IR_LOAD_TABLE ? machine->stage->ir->table.items : machine->bindings.words;
}

// Builds of one source; the wide ones exist only on x86-64.
void execute_plain(struct shader_machine *machine);
void execute_neon(struct shader_machine *machine);
void execute_sse2(struct shader_machine *machine);
void execute_avx2(struct shader_machine *machine);
void execute_avx512(struct shader_machine *machine);

// One word of IR_LOAD_UNIFORM, IR_LOAD_TABLE or IR_LOAD_BLOCK.
uint32_t machine_read(const struct shader_machine *machine, enum ir_op op, uint32_t immediate,
                      uint32_t range, uint32_t a, uint32_t b);
// The steps that work lane by lane, or call out.
void machine_load(struct shader_machine *machine, const struct step *step);
void machine_store(struct shader_machine *machine, const struct step *step, lane_mask mask);
void machine_wide(struct shader_machine *machine, const struct step *step);
void machine_fill(struct shader_machine *machine, const struct step *step);
void machine_differentiate(struct shader_machine *machine, const struct step *step);
void machine_texture(struct shader_machine *machine, const struct step *step, lane_mask mask);
void machine_access(struct shader_machine *machine, const struct step *step, lane_mask mask);
