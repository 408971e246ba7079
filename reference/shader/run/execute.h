// The executor's loop. Each build includes it with its own VECTOR_WIDTH, and calls execute_steps.
#pragma once

#include "formats/base/integers.h"
#include "reference/shader/ir/vector_math.h"
#include "reference/shader/native/native.h"

enum {
    CHUNK_VECTORS = CHUNK_LANES / VECTOR_WIDTH,
    // A run that pauses lets the others of its work group go on after so many loop iterations.
    ITERATIONS_PER_TURN = 256,
};

typedef vuint stored_vector __attribute__((may_alias));

#define VECTOR_AT(bytes, index) (((stored_vector *)(bytes))[index])

#define OPERATION(name, count, operand, result_type, cost, value)                                  \
    VECTOR_INLINE void execute_##name(uint8_t *memory, const struct step *step, int chunks)        \
    {                                                                                              \
        typedef VECTOR_OF_##operand vector;                                                        \
        uint8_t *out = memory + step->result, *end = out + chunks * CHUNK_BYTES;                   \
        uint8_t *first = memory + step->operands[0], *second = memory + step->operands[1];         \
        uint8_t *third = memory + step->operands[2];                                               \
        size_t strides[] = {step->strides[0], step->strides[1], step->strides[2]};                 \
        do {                                                                                       \
            _Pragma("GCC unroll 4") for (int i = 0; i < CHUNK_VECTORS; i++)                        \
            {                                                                                      \
                __attribute__((unused)) vector a = (vector)VECTOR_AT(first, i),                    \
                                               b = (count) > 1 ? (vector)VECTOR_AT(second, i) : a, \
                                               c = (count) > 2 ? (vector)VECTOR_AT(third, i) : a;  \
                VECTOR_AT(out, i) = (vuint)(value);                                                \
            }                                                                                      \
            first += strides[0], second += strides[1], third += strides[2];                        \
        } while ((out += CHUNK_BYTES) < end);                                                      \
    }
#include "reference/shader/ir/operations.def"
#undef OPERATION

// The running lanes in which an operand holds.
VECTOR_INLINE lane_mask lanes_where(const struct shader_machine *machine, const struct step *step,
                                    int operand)
{
    uint8_t *bytes = machine->memory + step->operands[operand];
    if (!step->strides[operand])
        return vector_bits(VECTOR_AT(bytes, 0)) ? machine->active : 0;
    lane_mask mask = 0;
    // Lanes past the chunks are not running, and a fixed count spares a branch.
    int count = VECTOR_WIDTH < 8 ? machine->chunks * CHUNK_VECTORS : LANE_COUNT / VECTOR_WIDTH;
    UNROLLED
    for (int i = 0; i < count; i++)
        mask |= (lane_mask)vector_bits(VECTOR_AT(bytes, i)) << i * VECTOR_WIDTH;
    return mask & machine->active;
}

// Whether all lanes of an operand hold what the first one does.
static bool is_same_in_lanes(const struct shader_machine *machine, const struct step *step,
                             int operand)
{
    uint8_t *bytes = machine->memory + step->operands[operand];
    uint32_t first = VECTOR_AT(bytes, 0)[0];
    vuint differences = {0};
    for (int i = 0; step->strides[operand] && i < machine->chunks * CHUNK_VECTORS; i++)
        differences |= VECTOR_AT(bytes, i) ^ first;
    return !vector_bits((vuint)(differences != 0));
}

VECTOR_INLINE uint8_t *local_at(const struct shader_machine *machine, const struct step *step)
{
    uint32_t index = VECTOR_AT(machine->memory + step->operands[0], 0)[0];
    return machine->memory + machine->stage->machine_code->locals +
           (step->immediate + (index < step->range ? index : step->range)) * sizeof(union lanes);
}

static void look_up_words(struct shader_machine *machine, const struct step *step)
{
    const uint32_t *words = machine_words(machine, step->op) + step->immediate;
    uint32_t *out = machine_register(machine, step->result)->u;
    int lanes = machine->chunks * CHUNK_LANES;
    vuint last = (vuint){0} + step->range;
    for (int i = 0; i < lanes / VECTOR_WIDTH; i++) {
        vuint index = VECTOR_AT(machine->memory + step->operands[0], i);
        VECTOR_AT(out, i) = vector_select(index < last, index, last);
    }
    UNROLLED
    for (int lane = 0; lane < lanes; lane++)
        out[lane] = words[out[lane]];
}

// An index that counts a loop's iterations is the same in all lanes.
static void execute_load(struct shader_machine *machine, const struct step *step)
{
    uint8_t *memory = machine->memory;
    int count = machine->chunks * CHUNK_VECTORS;
    if (!is_same_in_lanes(machine, step, 0) || !is_same_in_lanes(machine, step, 1)) {
        if (step->op == IR_LOAD_UNIFORM || step->op == IR_LOAD_TABLE)
            look_up_words(machine, step);
        else
            machine_load(machine, step);
    } else if (step->op == IR_LOAD_LOCAL) {
        memcpy(memory + step->result, local_at(machine, step), sizeof(union lanes));
    } else {
        vuint word = (vuint){0} | machine_read(machine, step->op, step->immediate, step->range,
                                               VECTOR_AT(memory + step->operands[0], 0)[0],
                                               VECTOR_AT(memory + step->operands[1], 0)[0]);
        for (int i = 0; i < count; i++)
            VECTOR_AT(memory + step->result, i) = word;
    }
}

static void execute_store(struct shader_machine *machine, const struct step *step)
{
    lane_mask mask = lanes_where(machine, step, 2);
    if (!is_same_in_lanes(machine, step, 0)) {
        machine_store(machine, step, mask);
        return;
    }
    uint8_t *local = local_at(machine, step), *values = machine->memory + step->operands[1];
    vuint lane_bits;
    for (int lane = 0; lane < VECTOR_WIDTH; lane++)
        lane_bits[lane] = 1U << lane;
    for (int i = 0; i < machine->chunks * CHUNK_VECTORS; i++, mask >>= VECTOR_WIDTH)
        VECTOR_AT(local, i) =
            vector_select((lane_bits & (uint32_t)mask) != 0,
                          VECTOR_AT(values, step->strides[1] ? i : 0), VECTOR_AT(local, i));
}

static void execute_other(struct shader_machine *machine, const struct step *step)
{
    const struct shader_bindings *bindings = &machine->bindings;
    lane_mask mask;
    switch ((enum ir_op)step->op) {
    case IR_LOAD_UNIFORM:
    case IR_LOAD_TABLE:
    case IR_LOAD_BLOCK:
    case IR_LOAD_LOCAL:
        execute_load(machine, step);
        break;
    case IR_STORE_LOCAL:
        execute_store(machine, step);
        break;
    case IR_WIDE:
        machine_wide(machine, step);
        break;
    case IR_FILL_LOCAL:
        machine_fill(machine, step);
        break;
    case IR_DDX:
    case IR_DDY:
        machine_differentiate(machine, step);
        break;
    case IR_TEXTURE:
        machine_texture(machine, step, lanes_where(machine, step, 0));
        break;
    case IR_READ:
    case IR_WRITE:
        if ((mask = lanes_where(machine, step, 0)))
            machine_access(machine, step, mask);
        break;
    case IR_EMIT_VERTEX:
        if ((mask = lanes_where(machine, step, 0)))
            bindings->emit_vertex(bindings->user, mask, shader_machine_outputs(machine));
        break;
    case IR_END_PRIMITIVE:
        if ((mask = lanes_where(machine, step, 0)))
            bindings->end_primitive(bindings->user, mask);
        break;
    case IR_SURVIVE:
        machine->survivors = lanes_where(machine, step, 0);
        break;
        // The caller does the pure operations and barriers, and the rest never become steps.
#define OPERATION(name, ...) case IR_##name:
#include "reference/shader/ir/operations.def"
#undef OPERATION
    case IR_BARRIER:
    case IR_CONSTANT:
    case IR_INPUT:
    case IR_RESULT:
    case IR_PHI:
    case IR_LOOP:
    case IR_REPEAT:
    case IR_OUTPUT:
    case IR_UNWRITTEN:
    case IR_PARTED:
    case IR_SPOIL:
        break;
    }
}

static void pause_run(struct shader_machine *machine, enum run_state state, const struct step *next)
{
    machine->state = state;
    machine->next_step = (uint32_t)(next - machine->steps);
}

VECTOR_INLINE void execute_steps(struct shader_machine *machine)
{
    const struct step *steps = machine->steps;
    uint8_t *memory = machine->memory;
    int chunks = machine->chunks;
    for (const struct step *next = steps + machine->next_step;;) {
        const struct step *step = next++;
        // Most steps of compiled code are these, and a test is easier to predict than the switch.
        if (step->op == STEP_NATIVE) {
            native_call(machine->native, step->result, memory, chunks);
            next = steps + step->immediate;
            continue;
        }
        switch (step->op) { // NOLINT(bugprone-switch-missing-default-case)
#define OPERATION(name, ...)                  \
    case IR_##name:                           \
        execute_##name(memory, step, chunks); \
        continue;
#include "reference/shader/ir/operations.def"
#undef OPERATION
        case STEP_SKIP:
            if (!lanes_where(machine, step, 0))
                next = steps + step->immediate;
            continue;
        case STEP_JUMP_BACK:
            if (++machine->iterations >= SHADER_LOOP_LIMIT) {
                machine->stopped = true;
                return;
            }
            next = steps + step->immediate;
            if (machine->iterations % ITERATIONS_PER_TURN || !machine->bindings.pauses)
                continue;
            pause_run(machine, RUN_YIELDED, next);
            return;
        case IR_BARRIER:
            // The lanes of one machine keep in step as it is.
            if (!machine->bindings.pauses || !lanes_where(machine, step, 0))
                continue;
            pause_run(machine, RUN_AT_BARRIER, next);
            return;
        case STEP_END:
            return;
        }
        execute_other(machine, step);
    }
}
