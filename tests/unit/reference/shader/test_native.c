// Random steps leave the same bits in every register, whether they are compiled or interpreted.
#include "reference/shader/native/native.h"
#include "reference/shader/native/recipes.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

enum {
    // More than the processor has, so that values must be saved and loaded again.
    VARYING_REGISTERS = 48,
    UNIFORM_REGISTERS = 4,
    REGISTERS = VARYING_REGISTERS + UNIFORM_REGISTERS,
};

static uint32_t pick(uint64_t *seed, uint32_t count)
{
    return (uint32_t)(unit_random(seed) % count);
}

static uint32_t random_word(uint64_t *seed)
{
    static const uint32_t specials[] = {0,          0x80000000, 0x7F800000, 0xFF800000, 0x7FC00000,
                                        0xFFFFFFFF, 1,          31,         32,         0x3F000000,
                                        0xBFC00000, 0x4F000000, 0xCF000000, 0x4EFFFFFF, 0x7FFFFFFF};
    uint32_t bits = (uint32_t)unit_random(seed), kind = pick(seed, 4);
    return kind == 0   ? specials[bits % COUNT_OF(specials)]
           : kind == 1 ? bits
                       : (bits & 0x83FFFFFF) + 0x3E000000;
}

static void add_operation(struct machine_code *code, enum ir_op op, uint32_t registers,
                          uint64_t *seed)
{
    struct step step = {op, .result = pick(seed, registers) * sizeof(union lanes)};
    for (int i = 0; i < ir_ops[op].operand_count; i++) {
        bool uniform = op != IR_DDX && op != IR_DDY && !pick(seed, 8);
        uint32_t index =
            uniform ? VARYING_REGISTERS + pick(seed, UNIFORM_REGISTERS) : pick(seed, registers);
        step.operands[i] = index * sizeof(union lanes);
        step.strides[i] = uniform ? 0 : CHUNK_BYTES;
    }
    ARRAY_PUSH(code->steps, step);
    // The lowering does this before the bits of a NaN can be seen.
    if (ir_ops[op].result_type == IR_TYPE_FLOAT && op != IR_ONE_NAN)
        ARRAY_PUSH(code->steps,
                   (struct step){IR_ONE_NAN, {CHUNK_BYTES}, step.result, {step.result}});
}

static enum ir_op random_operation(uint64_t *seed, bool compiled)
{
    for (;;) {
        enum ir_op op = (enum ir_op)pick(seed, IR_OP_COUNT);
        if (compiled ? recipes[op][0].operation != X86_NONE : op <= IR_COPY)
            return op;
    }
}

// Short programs show each result; long ones fill the registers and need several loops.
static struct machine_code *random_code(uint64_t *seed)
{
    struct machine_code *code = NEW(struct machine_code);
    code->size = code->locals = code->temporaries = REGISTERS * sizeof(union lanes);
    uint32_t registers = pick(seed, 3) ? VARYING_REGISTERS : 3;
    size_t length = 1 + pick(seed, pick(seed, 2) ? 300 : 12);
    while (code->steps.count < length) {
        if (pick(seed, 100)) {
            add_operation(code, random_operation(seed, pick(seed, 50)), registers, seed);
            continue;
        }
        size_t skip = code->steps.count;
        uint32_t tested = VARYING_REGISTERS + pick(seed, UNIFORM_REGISTERS);
        ARRAY_PUSH(code->steps,
                   (struct step){STEP_SKIP, .operands = {tested * sizeof(union lanes)}});
        for (uint32_t left = pick(seed, 5); left; left--)
            add_operation(code, random_operation(seed, true), registers, seed);
        code->steps.items[skip].immediate = (uint32_t)code->steps.count;
    }
    ARRAY_PUSH(code->steps, (struct step){STEP_END});
    return code;
}

// Returns whether it ran as compiled code.
static bool run_code(const char *simd, const char *jit, uint64_t seed, union lanes *registers)
{
    setenv("GLWITNESS_SIMD", simd, true);
    setenv("GLWITNESS_JIT", jit, true);
    struct shader_machine *machine = shader_machine_create();
    unsetenv("GLWITNESS_SIMD");
    unsetenv("GLWITNESS_JIT");
    struct ir_program program = {.code.count = 1};
    struct stage_code stage = {STAGE_VERTEX, .ir = &program, .machine_code = random_code(&seed)};
    shader_machine_bind(machine, &stage, &(struct shader_bindings){0});
    union lanes *own = shader_machine_inputs(machine);
    for (int i = 0; i < REGISTERS; i++)
        for (int lane = 0; lane < LANE_COUNT; lane++)
            own[i].u[lane] = i >= VARYING_REGISTERS && lane ? own[i].u[0] : random_word(&seed);
    shader_machine_run(machine, ~(lane_mask)0 >> pick(&seed, LANE_COUNT));
    memcpy(registers, own, REGISTERS * sizeof *own);
    bool compiled = machine->native;
    shader_machine_destroy(machine);
    machine_code_destroy(stage.machine_code);
    return compiled;
}

TEST(compiled_steps_give_the_bits_of_interpreted_ones)
{
    static union lanes expected[REGISTERS], actual[REGISTERS];
    static const char *const widths[] = {"on", "avx2"};
    const char *more = getenv("GLWITNESS_TEST_ROUNDS");
    for (int round = 0; round < (more ? atoi(more) : 1500); round++) {
        CHECK(!run_code("off", "off", (uint64_t)round, expected));
        for (size_t i = 0; i < 2 * COUNT_OF(widths); i++) {
            bool compiled =
                run_code(widths[i / 2], i % 2 ? "always" : "off", (uint64_t)round, actual);
            CHECK_EQUAL(compiled, i % 2 && simd_level() >= SIMD_AVX2);
            if (!CHECK(!memcmp((const void *)expected, (const void *)actual, sizeof actual))) {
                fprintf(stderr, "round %d, %s, compiled: %d\n", round, widths[i / 2], compiled);
                return;
            }
        }
    }
}

TEST(code_is_compiled_once_it_has_run_for_a_while)
{
    uint64_t seed = 1;
    struct ir_program program = {.code.count = 1};
    struct stage_code stage = {STAGE_VERTEX, .ir = &program, .machine_code = random_code(&seed)};
    struct shader_machine *machine = shader_machine_create();
    shader_machine_bind(machine, &stage, &(struct shader_bindings){0});
    shader_machine_run(machine, 1);
    CHECK(!machine->native);
    for (int run = 0; run < 20000 && !machine->native; run++)
        shader_machine_run(machine, 1);
    CHECK_EQUAL(machine->native != NULL, simd_level() >= SIMD_AVX2);
    shader_machine_destroy(machine);
    machine_code_destroy(stage.machine_code);
}
