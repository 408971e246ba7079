// Votes, ballots and the clock. The extensions let a driver group invocations as it likes, and the
// reference has each in a group of its own. Annotated code allows what any other grouping gives.
#include <string.h>

#include "reference/shader/lower/numbers.h"

static ir_value or_anything_if(struct lowering *lowering, ir_value value, ir_value condition)
{
    return lowering->builder.annotates ? BINARY(ANYTHING_IF, value, condition) : value;
}

// A bool that holds if other invocations may have another value.
static ir_value may_differ(struct lowering *lowering, uint32_t id)
{
    const ir_value *words = value_of(lowering, id);
    for (int i = 0; i < size_of(lowering, id); i++)
        if (!lowering->builder.program->code.items[words[i]].uniform)
            return IR_TRUE;
    return IR_ZERO;
}

// One invocation's own vote settles `any` if it is true, and `all` if it is false.
static ir_value vote(struct lowering *lowering, SpvOp op, uint32_t id)
{
    ir_value own = *value_of(lowering, id), others = may_differ(lowering, id);
    if (op == SpvOpSubgroupAllEqualKHR)
        return or_anything_if(lowering, IR_TRUE, others);
    return or_anything_if(lowering, own,
                          op == SpvOpSubgroupAnyKHR ? BINARY(AND_NOT, others, own)
                                                    : BINARY(AND, others, own));
}

static void ballot(struct lowering *lowering, uint32_t id, ir_value result[4])
{
    ir_value own = *value_of(lowering, id), some = BINARY(OR, own, may_differ(lowering, id));
    result[0] = or_anything_if(lowering, BINARY(AND, own, WORD(1)), some);
    result[1] = or_anything_if(lowering, IR_ZERO, some);
    result[2] = result[3] = IR_ZERO;
}

// The clock counts how often the invocation has read it, in a word of its own memory.
static ir_value tick(struct lowering *lowering)
{
    struct ir_builder *builder = &lowering->builder;
    if (builder->annotates)
        return IR_ZERO;
    if (!lowering->clock_end)
        lowering->clock_end = ++builder->program->local_words;
    uint32_t word = (uint32_t)lowering->clock_end - 1;
    ir_value before = ir_append(builder, (struct ir_instruction){IR_LOAD_LOCAL, .immediate = word});
    ir_value now = BINARY(INT_ADD, before, WORD(1));
    ir_append(builder, (struct ir_instruction){
                           IR_STORE_LOCAL, {IR_ZERO, now, ir_mask(builder)}, .immediate = word});
    return now;
}

// An instruction of its own, so that it counts as neither uniform nor equal to another.
static ir_value drivers_own(struct lowering *lowering, ir_value value)
{
    if (!lowering->builder.annotates)
        return value;
    return ir_append(&lowering->builder, (struct ir_instruction){IR_ANYTHING_IF, {value, IR_TRUE}});
}

bool lower_group_operation(struct lowering *lowering, const uint32_t *words)
{
    SpvOp op = spirv_op(words);
    ir_value *result = value_of(lowering, words[2]);
    int size = size_of(lowering, words[2]);
    if (op == SpvOpSubgroupAnyKHR || op == SpvOpSubgroupAllKHR || op == SpvOpSubgroupAllEqualKHR) {
        *result = vote(lowering, op, words[3]);
    } else if (op == SpvOpSubgroupBallotKHR && size == 4) {
        ballot(lowering, words[3], result);
    } else if (op == SpvOpSubgroupFirstInvocationKHR || op == SpvOpSubgroupReadInvocationKHR) {
        const ir_value *own = value_of(lowering, words[3]);
        for (int i = 0; i < size && i < size_of(lowering, words[3]); i++)
            result[i] = or_anything_if(lowering, own[i], may_differ(lowering, words[3]));
    } else if (op == SpvOpReadClockKHR && size == 2) {
        result[0] = drivers_own(lowering, tick(lowering));
        result[1] = drivers_own(lowering, IR_ZERO);
    } else {
        return false;
    }
    return true;
}

static const struct group_input {
    const char *name;
    uint32_t first_word; // the others are zero
} group_inputs[] = {
    {"gl_SubGroupSizeARB", 1},   {"gl_SubGroupInvocationARB", 0}, {"gl_SubGroupEqMaskARB", 1},
    {"gl_SubGroupGeMaskARB", 1}, {"gl_SubGroupGtMaskARB", 0},     {"gl_SubGroupLeMaskARB", 1},
    {"gl_SubGroupLtMaskARB", 0},
};

static const struct group_input *find_group_input(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(group_inputs); i++)
        if (!strcmp(name, group_inputs[i].name))
            return &group_inputs[i];
    return NULL;
}

bool is_group_input(const char *name)
{
    return find_group_input(name);
}

void lower_group_inputs(struct lowering *lowering)
{
    for (size_t i = 0; i < lowering->module->globals.count; i++) {
        uint32_t variable = lowering->module->globals.items[i];
        const struct group_input *input = find_group_input(lowering->ids[variable].name);
        const struct pointer *pointer = &lowering->bindings[variable].pointer;
        if (!input || pointer->kind != MEMORY_CELLS)
            continue;
        for (int word = 0; word < lowering->ids[pointer->type].size; word++)
            lowering->cells[pointer->offset + word] =
                drivers_own(lowering, word ? IR_ZERO : WORD(input->first_word));
    }
}
