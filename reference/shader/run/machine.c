#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "reference/shader/native/native.h"

enum {
    // Interpreting so many steps takes about as long as mapping a page of code, and each step must
    // run so often to repay its own compiling.
    STEPS_BEFORE_COMPILING = 20000,
    RUNS_BEFORE_COMPILING = 16,
};

static void (*const executors[])(struct shader_machine *machine) = {
    [SIMD_OFF] = execute_plain,
#ifdef __x86_64__
    [SIMD_BASELINE] = execute_sse2,
    [SIMD_AVX2] = execute_avx2,
    [SIMD_AVX512] = execute_avx512,
#elif defined __aarch64__
    [SIMD_BASELINE] = execute_neon,
#else
    [SIMD_BASELINE] = execute_plain,
#endif
};

static enum compile_policy compile_policy(enum simd_level level)
{
    const char *setting = getenv("GLWITNESS_JIT");
    if (level < SIMD_AVX2 || (setting && !strcmp(setting, "off")))
        return COMPILE_NEVER;
    return setting && !strcmp(setting, "always") ? COMPILE_AT_ONCE : COMPILE_WHEN_HOT;
}

struct shader_machine *shader_machine_create(void)
{
    struct shader_machine *machine = NEW(struct shader_machine);
    machine->level = simd_level();
    machine->execute = executors[machine->level];
    machine->policy = compile_policy(machine->level);
    return machine;
}

void shader_machine_destroy(struct shader_machine *machine)
{
    if (!machine)
        return;
    free(machine->memory);
    free(machine->scalars.items);
    free(machine->requests.items);
    free(machine);
}

static uint32_t at_most(uint32_t value, uint32_t limit)
{
    return value < limit ? value : limit;
}

static uint32_t block_word(const struct block_memory *block, uint64_t offset)
{
    uint32_t word = 0;
    if (block->bytes && offset + sizeof word <= block->size)
        memcpy(&word, (const uint8_t *)block->bytes + offset, sizeof word);
    return word;
}

uint32_t machine_read(const struct shader_machine *machine, enum ir_op op, uint32_t immediate,
                      uint32_t range, uint32_t a, uint32_t b)
{
    if (op == IR_LOAD_BLOCK)
        return block_word(&machine->bindings.blocks[at_most(b, range)], (uint64_t)immediate + a);
    return machine_words(machine, op)[immediate + at_most(a, range)];
}

static uint32_t evaluate_uniform(const struct shader_machine *machine,
                                 const struct ir_instruction *instruction)
{
    const uint32_t *scalars = machine->scalars.items;
    uint32_t a = scalars[instruction->operands[0]], b = scalars[instruction->operands[1]];
    if ((int)instruction->op < IR_PURE_COUNT)
        return ir_evaluate(instruction->op, a, b, scalars[instruction->operands[2]]);
    if (instruction->op == IR_CONSTANT)
        return instruction->immediate;
    if (instruction->op == IR_WIDE)
        return wide_evaluate_word(instruction->immediate, instruction->range,
                                  (uint32_t[]){a, b, scalars[instruction->operands[2]],
                                               scalars[instruction->operands[3]]});
    return machine_read(machine, instruction->op, instruction->immediate, instruction->range, a, b);
}

static void reserve_memory(struct shader_machine *machine, size_t size)
{
    size += sizeof(union lanes); // never empty, and a uniform value can be addressed as a register
    if (size <= machine->memory_size)
        return;
    free(machine->memory);
    machine->memory = aligned_alloc(CHUNK_BYTES, size);
    if (!machine->memory) {
        fputs("glwitness: out of memory for a shader's registers\n", stderr);
        _Exit(2);
    }
    memset(machine->memory, 0, size);
    machine->memory_size = size;
}

void shader_machine_bind(struct shader_machine *machine, const struct stage_code *code,
                         const struct shader_bindings *bindings)
{
    const struct machine_code *compiled = code->machine_code;
    machine->stage = code;
    machine->bindings = *bindings;
    machine->stopped = false;
    machine->state = RUN_ENDED;
    machine->helpers = 0;
    machine->steps = compiled->steps.items;
    machine->native = NULL;
    machine->binding++;
    while (machine->requests.count < compiled->textures.count)
        ARRAY_PUSH(machine->requests, (struct kept_request){0});
    reserve_memory(machine, compiled->size);
    if (stage_has(code->stage, TRAIT_EMITS)) // it may emit what it has not written
        memset(machine_register(machine, 0) + code->input_count, 0,
               (size_t)code->output_count * sizeof(union lanes));
    uint32_t *scalars = machine->scalars.items = alloc_reserve(
        machine->scalars.items, &machine->scalars.capacity, code->ir->code.count, sizeof *scalars);
    scalars[IR_ZERO] = 0;
    for (size_t i = 0; i < compiled->prologue.count; i++) {
        ir_value value = compiled->prologue.items[i];
        scalars[value] = evaluate_uniform(machine, &code->ir->code.items[value]);
    }
    for (size_t i = 0; i < compiled->broadcasts.count; i++) {
        struct broadcast broadcast = compiled->broadcasts.items[i];
        uint32_t *words = machine_register(machine, broadcast.place)->u,
                 word = scalars[broadcast.value];
        for (int first = 0; first < broadcast.lanes; first += CHUNK_LANES)
            for (int lane = 0; lane < CHUNK_LANES; lane++)
                words[first + lane] = word;
    }
}

union lanes *shader_machine_inputs(struct shader_machine *machine)
{
    return machine_register(machine, 0);
}

const union lanes *shader_machine_outputs(const struct shader_machine *machine)
{
    return machine_register(machine, 0) + machine->stage->input_count;
}

static bool is_hot(struct machine_code *code)
{
    size_t count = code->steps.count;
    return atomic_fetch_add_explicit(&code->steps_run, count, memory_order_relaxed) >=
           STEPS_BEFORE_COMPILING + RUNS_BEFORE_COMPILING * count;
}

// Other threads go on interpreting while one compiles, and for good if that fails.
static void seek_native_code(struct shader_machine *machine)
{
    struct machine_code *code = machine->stage->machine_code;
    if (!code->compiling && (machine->policy == COMPILE_AT_ONCE || is_hot(code)) &&
        !atomic_exchange(&code->compiling, true))
        code->native = native_code_create(code, machine->level);
    const struct native_code *native = code->native;
    if (native && native->level <= machine->level) {
        machine->native = native;
        machine->steps = native->steps;
    }
}

lane_mask shader_machine_run(struct shader_machine *machine, lane_mask mask)
{
    if (!mask || machine->stopped)
        return 0;
    const struct machine_code *code = machine->stage->machine_code;
    if (!machine->native && machine->policy != COMPILE_NEVER)
        seek_native_code(machine);
    // Nothing that an earlier run left behind may show.
    uint32_t end = machine->stage->ir->divergent_derivatives ? code->size : code->temporaries;
    if (end > code->locals)
        memset(machine->memory + code->locals, 0, end - code->locals);
    machine->chunks = (LANE_COUNT - 1 - __builtin_clzll(mask)) / CHUNK_LANES + 1;
    machine->active = machine->survivors = mask;
    machine->next_step = 0;
    machine->iterations = 0;
    shader_machine_resume(machine);
    return machine->stopped ? 0 : machine->survivors;
}

void shader_machine_resume(struct shader_machine *machine)
{
    machine->state = RUN_ENDED;
    machine->execute(machine);
}

enum run_state shader_machine_state(const struct shader_machine *machine)
{
    return machine->state;
}

void shader_machine_set_helpers(struct shader_machine *machine, lane_mask helpers)
{
    machine->helpers = helpers;
}

bool shader_machine_stopped(const struct shader_machine *machine)
{
    return machine->stopped;
}

// A lane of one of the step's operands is words[lane & wrap].
struct operand {
    const uint32_t *words;
    int wrap;
};

static struct operand operand_of(const struct shader_machine *machine, const struct step *step,
                                 int index)
{
    return (struct operand){machine_register(machine, step->operands[index])->u,
                            step->strides[index] ? LANE_COUNT - 1 : 0};
}

static union lanes *local_words(const struct shader_machine *machine, const struct step *step)
{
    return machine_register(machine, machine->stage->machine_code->locals) + step->immediate;
}

void machine_load(struct shader_machine *machine, const struct step *step)
{
    struct operand a = operand_of(machine, step, 0), b = operand_of(machine, step, 1);
    uint32_t *out = machine_register(machine, step->result)->u, range = step->range;
    int lanes = machine->chunks * CHUNK_LANES;
    if (step->op == IR_LOAD_BLOCK) {
        for (int i = 0; i < lanes; i++)
            out[i] = machine_read(machine, IR_LOAD_BLOCK, step->immediate, range,
                                  a.words[i & a.wrap], b.words[i & b.wrap]);
    } else {
        const union lanes *locals = local_words(machine, step);
        for (int i = 0; i < lanes; i++)
            out[i] = locals[at_most(a.words[i & a.wrap], range)].u[i];
    }
}

void machine_store(struct shader_machine *machine, const struct step *step, lane_mask mask)
{
    struct operand a = operand_of(machine, step, 0), b = operand_of(machine, step, 1);
    union lanes *locals = local_words(machine, step);
    for (; mask; mask &= mask - 1) {
        int i = __builtin_ctzll(mask);
        locals[at_most(a.words[i & a.wrap], step->range)].u[i] = b.words[i & b.wrap];
    }
}

void machine_wide(struct shader_machine *machine, const struct step *step)
{
    for (size_t chunk = 0; chunk < (size_t)machine->chunks; chunk++) {
        const uint32_t *operands[4];
        for (int i = 0; i < 4; i++)
            operands[i] =
                machine_register(machine, step->operands[i] + chunk * step->strides[i])->u;
        wide_evaluate_lanes(step->immediate, step->range, operands,
                            machine_register(machine, step->result)->u + chunk * CHUNK_LANES,
                            CHUNK_LANES);
    }
}

void machine_fill(struct shader_machine *machine, const struct step *step)
{
    uint32_t value = operand_of(machine, step, 0).words[0];
    union lanes *locals = local_words(machine, step);
    for (uint32_t word = 0; word <= step->range; word++)
        for (int lane = 0; lane < LANE_COUNT; lane++)
            locals[word].u[lane] = value;
}

void machine_differentiate(struct shader_machine *machine, const struct step *step)
{
    const float *in = machine_register(machine, step->operands[0])->f;
    float *out = machine_register(machine, step->result)->f;
    int along = step->op == IR_DDX ? 1 : 2, across = 3 - along;
    for (int quad = 0; quad < machine->chunks * CHUNK_LANES; quad += 4) {
        float near = in[quad + along] - in[quad], far = in[quad + 3] - in[quad + across];
        out[quad] = out[quad + along] = near;
        out[quad + across] = out[quad + 3] = far;
    }
}
