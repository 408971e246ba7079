// Finds the stretches of steps that have recipes, and gives their values registers.
#include "reference/shader/native/native.h"
#include "reference/shader/native/recipes.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    // A longer stretch becomes several loops. The processor can then overlap the iterations of
    // each, which hides the time that one operation waits for another.
    LONGEST_LOOP = 64,
    SCRATCH_REGISTER = X86_SPARE_REGISTER + 1,
    FIRST_FREE_REGISTER,
    MOST_REGISTERS = 32,
    NEVER = INT32_MAX,
};

// What a register holds.
struct tenant {
    uint32_t place;
    int next_read; // the step of the loop; NEVER if the register is free
    bool unsaved;  // memory does not have it
};

struct compiler {
    struct x86_assembler assembler;
    const struct step *steps; // of the current loop
    int count;
    struct tenant tenants[MOST_REGISTERS];
};

static bool has_recipe(const struct step *step)
{
    return step->op < IR_OP_COUNT && recipes[step->op][0].operation != X86_NONE;
}

static bool reads(const struct step *step, uint32_t place)
{
    for (int i = 0; i < ir_ops[step->op].operand_count; i++)
        if (step->operands[i] == place)
            return true;
    return false;
}

// The first step after `now` that reads what a place then holds.
static int next_read(const struct compiler *compiler, int now, uint32_t place)
{
    for (int later = now + 1; later < compiler->count; later++) {
        if (reads(&compiler->steps[later], place))
            return later;
        if (compiler->steps[later].result == place)
            break;
    }
    return NEVER;
}

static bool is_overwritten(const struct compiler *compiler, int now)
{
    for (int later = now + 1; later < compiler->count; later++)
        if (compiler->steps[later].result == compiler->steps[now].result)
            return true;
    return false;
}

static void save(struct compiler *compiler, int number)
{
    struct tenant *tenant = &compiler->tenants[number];
    x86_emit(&compiler->assembler, X86_STORE, number, 0,
             (struct x86_operand){X86_LANES, tenant->place}, 0);
    tenant->unsaved = false;
}

// Frees the register that is read last. That is never one of the current step's operands.
static int take_register(struct compiler *compiler)
{
    int chosen = FIRST_FREE_REGISTER, count = x86_register_count(&compiler->assembler);
    for (int number = chosen; number < count && compiler->tenants[chosen].next_read != NEVER;
         number++)
        if (compiler->tenants[number].next_read > compiler->tenants[chosen].next_read)
            chosen = number;
    if (compiler->tenants[chosen].next_read != NEVER && compiler->tenants[chosen].unsaved)
        save(compiler, chosen);
    return chosen;
}

static int load_operand(struct compiler *compiler, int now, int operand)
{
    const struct step *step = &compiler->steps[now];
    uint32_t place = step->operands[operand];
    for (int number = FIRST_FREE_REGISTER; number < MOST_REGISTERS; number++)
        if (compiler->tenants[number].next_read == now && compiler->tenants[number].place == place)
            return number;
    int number = take_register(compiler);
    compiler->tenants[number] = (struct tenant){place, now};
    x86_emit(&compiler->assembler, X86_LOAD, number, 0,
             (struct x86_operand){step->strides[operand] ? X86_LANES : X86_MEMORY, place}, 0);
    return number;
}

static void follow_recipe(struct compiler *compiler, const struct recipe_line *recipe,
                          const int registers[INGREDIENT_COUNT])
{
    for (const struct recipe_line *line = recipe;
         line < recipe + LONGEST_RECIPE && line->operation != X86_NONE; line++) {
        struct x86_operand second = {X86_REGISTERS, (uint32_t)registers[line->second]};
        if (line->second >= FIRST_CONSTANT)
            second =
                (struct x86_operand){X86_CONSTANTS, (line->second - FIRST_CONSTANT) * CHUNK_BYTES};
        x86_emit(&compiler->assembler, line->operation, registers[line->target],
                 registers[line->first], second, line->immediate);
    }
}

static void compile_step(struct compiler *compiler, int now)
{
    const struct step *step = &compiler->steps[now];
    int count = ir_ops[step->op].operand_count;
    int registers[INGREDIENT_COUNT] = {[IN_SCRATCH] = SCRATCH_REGISTER};
    for (int i = 0; i < count; i++)
        registers[IN_A + i] = load_operand(compiler, now, i);
    int result = registers[IN_RESULT] = take_register(compiler);
    follow_recipe(compiler, recipes[step->op], registers);
    for (int i = 0; i < count; i++)
        compiler->tenants[registers[IN_A + i]].next_read =
            step->operands[i] == step->result ? NEVER : next_read(compiler, now, step->operands[i]);
    compiler->tenants[result] =
        (struct tenant){step->result, next_read(compiler, now, step->result), .unsaved = true};
    if (!is_overwritten(compiler, now))
        save(compiler, result);
}

// Returns the offset of its function.
static uint32_t compile_stretch(struct compiler *compiler, const struct step *steps, size_t count)
{
    uint32_t offset = x86_begin_function(&compiler->assembler);
    for (size_t loops = (count + LONGEST_LOOP - 1) / LONGEST_LOOP; loops; loops--) {
        compiler->steps = steps;
        compiler->count = (int)(count / loops);
        for (int number = 0; number < MOST_REGISTERS; number++)
            compiler->tenants[number].next_read = NEVER;
        x86_begin_loop(&compiler->assembler);
        for (int now = 0; now < compiler->count; now++)
            compile_step(compiler, now);
        x86_end_loop(&compiler->assembler);
        steps += compiler->count;
        count -= (size_t)compiler->count;
    }
    x86_end_function(&compiler->assembler);
    return offset;
}

// Rewrites the first step of each stretch. No jump may land inside one.
static void compile_steps(struct compiler *compiler, struct step *steps, size_t count)
{
    bool *is_target = alloc_zeroed(count, sizeof *is_target);
    for (size_t i = 0; i < count; i++)
        if (steps[i].op == STEP_SKIP || steps[i].op == STEP_JUMP_BACK)
            is_target[steps[i].immediate] = true;
    for (size_t first = 0, end; first < count; first = end) {
        end = first + 1;
        while (has_recipe(&steps[first]) && has_recipe(&steps[end]) && !is_target[end])
            end++;
        if (has_recipe(&steps[first]))
            steps[first] = (struct step){
                STEP_NATIVE, .result = compile_stretch(compiler, &steps[first], end - first),
                .immediate = (uint32_t)end};
    }
    free(is_target);
}

// The memory is never both writable and executable.
static uint8_t *executable_copy(const uint8_t *bytes, size_t size)
{
    uint8_t *copy =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (copy == MAP_FAILED)
        return NULL;
    memcpy(copy, bytes, size);
    if (mprotect(copy, size, PROT_READ | PROT_EXEC) == 0)
        return copy;
    munmap(copy, size);
    return NULL;
}

struct native_code *native_code_create(const struct machine_code *code, enum simd_level level)
{
    // An instruction reaches only 2 GiB from its base.
    if (code->size > INT32_MAX)
        return NULL;
    struct compiler compiler = {{level}};
    for (int constant = FIRST_CONSTANT; constant < INGREDIENT_COUNT; constant++)
        for (int lane = 0; lane < CHUNK_LANES; lane++)
            x86_put_word(&compiler.assembler, ingredient_bits[constant]);
    struct native_code *native = NEW(struct native_code);
    native->level = level;
    native->steps = alloc_copy(code->steps.items, code->steps.count * sizeof *native->steps);
    compile_steps(&compiler, native->steps, code->steps.count);
    native->size = compiler.assembler.bytes.count;
    native->bytes = executable_copy(compiler.assembler.bytes.items, native->size);
    free(compiler.assembler.bytes.items);
    if (native->bytes)
        return native;
    native_code_destroy(native);
    return NULL;
}

void native_code_destroy(struct native_code *native)
{
    if (!native)
        return;
    if (native->bytes)
        munmap(native->bytes, native->size);
    free(native->steps);
    free(native);
}
