#include <stdlib.h>

#include "reference/shader/ir/ir.h"

// Code that costs less than this is run rather than tested for.
enum {
    SKIP_COST = 8
};

// Counts the uses of each value by instructions that matter; 0 marks the dead.
static uint32_t *count_uses(const struct ir_program *program)
{
    uint32_t *uses = alloc_zeroed(program->code.count, sizeof *uses);
    ir_value *stack = alloc_zeroed(program->code.count, sizeof *stack);
    size_t depth = 0;
    for (ir_value value = 0; value < program->code.count; value++)
        if (value <= IR_TRUE || ir_ops[program->code.items[value].op].has_effect) {
            uses[value] = 1;
            stack[depth++] = value;
        }
    while (depth) {
        ir_value user = stack[--depth];
        int count;
        const ir_value *operands = ir_operands(program, user, &count);
        for (int i = 0; i <= count; i++) {
            ir_value used = i < count ? operands[i] : program->code.items[user].guard;
            if (!uses[used]++)
                stack[depth++] = used;
        }
    }
    free(stack);
    return uses;
}

static void remove_dead_code(struct ir_program *program)
{
    struct ir_instruction *code = program->code.items;
    uint32_t *renamed = count_uses(program);
    ir_value kept = 0;
    for (ir_value value = 0; value < program->code.count; value++)
        if (renamed[value]) {
            code[kept] = code[value];
            renamed[value] = kept++;
        }
    program->code.count = kept;
    for (ir_value value = 0; value < kept; value++) {
        int count;
        ir_value *operands = ir_operands(program, value, &count);
        for (int i = 0; i < count; i++)
            operands[i] = renamed[operands[i]];
        code[value].guard = renamed[code[value].guard];
    }
    free(renamed);
}

static void drop_cheap_guards(struct ir_program *program)
{
    struct ir_instruction *code = program->code.items;
    for (size_t start = 0, end; start < program->code.count; start = end) {
        int cost = 0;
        ir_value guard = code[start].guard;
        for (end = start; end < program->code.count; end++) {
            if (!code[end].uniform && code[end].guard != guard)
                break;
            cost += code[end].uniform ? 0 : ir_ops[code[end].op].cost;
        }
        for (size_t i = start; i < end && cost < SKIP_COST; i++)
            code[i].guard = IR_TRUE;
    }
}

static void fuse_multiplications(struct ir_program *program)
{
    struct ir_instruction *code = program->code.items;
    uint32_t *uses = count_uses(program);
    ir_value stretch = 0; // where the last loop began or ended
    for (ir_value value = 0; value < program->code.count; value++) {
        struct ir_instruction *sum = &code[value];
        if (sum->op == IR_LOOP || sum->op == IR_REPEAT)
            stretch = value;
        for (int side = 1; side >= 0 && sum->op == IR_ADD; side--) {
            ir_value factor = sum->operands[side];
            const struct ir_instruction *product = &code[factor];
            if (product->op != IR_MULTIPLY || uses[factor] != 1 || factor < stretch ||
                product->uniform != sum->uniform || product->guard != sum->guard ||
                product->relaxed != sum->relaxed)
                continue;
            sum->op = IR_MULTIPLY_ADD;
            sum->operands[2] = sum->operands[1 - side];
            sum->operands[0] = product->operands[0];
            sum->operands[1] = product->operands[1];
        }
    }
    free(uses);
}

void ir_optimize(struct ir_program *program)
{
    remove_dead_code(program);
    fuse_multiplications(program);
    remove_dead_code(program);
    drop_cheap_guards(program);
    remove_dead_code(program);
    ir_survey_accesses(program);
}
