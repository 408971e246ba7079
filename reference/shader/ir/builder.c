#include "reference/shader/ir/builder.h"

#include <stdlib.h>
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/ir/pairs.h"

enum {
    FLOAT_ONE = 0x3F800000
};

void ir_builder_start(struct ir_builder *builder)
{
    *builder = (struct ir_builder){.program = NEW(struct ir_program)};
    ARRAY_PUSH(builder->paths, (struct ir_path){.mask = IR_TRUE});
    ir_constant(builder, 0);
    ir_constant(builder, UINT32_MAX);
}

struct ir_program *ir_builder_finish(struct ir_builder *builder)
{
    free(builder->origins.items);
    free(builder->paths.items);
    free(builder->pairs.items);
    id_map_clear(&builder->known, NULL);
    return builder->program;
}

static struct ir_instruction *instruction_of(const struct ir_builder *builder, ir_value value)
{
    return &builder->program->code.items[value];
}

static bool may_make_nan(const struct ir_builder *builder, const struct ir_instruction *instruction)
{
    const struct ir_origin *origins = builder->origins.items;
    enum ir_op op = instruction->op;
    if (op == IR_SELECT)
        return origins[instruction->operands[1]].any_nan ||
               origins[instruction->operands[2]].any_nan;
    // A 64-bit operation makes only one NaN, but the bounds ask this of any computed value.
    if (op == IR_WIDE)
        return builder->annotates;
    if (op == IR_TO_MEDIUM || op == IR_TO_LOW || op == IR_UNDEFINED_IF)
        return origins[instruction->operands[0]].any_nan;
    return op == IR_PHI || op == IR_LOAD_LOCAL ||
           (op != IR_ONE_NAN && ir_ops[op].operand_type == IR_TYPE_FLOAT &&
            ir_ops[op].result_type == IR_TYPE_FLOAT);
}

static enum ir_precision held_as(const struct ir_builder *builder,
                                 const struct ir_instruction *instruction)
{
    const struct ir_origin *origins = builder->origins.items;
    if (instruction->op == IR_SELECT)
        return (enum ir_precision)min_int((int)origins[instruction->operands[1]].held,
                                          (int)origins[instruction->operands[2]].held);
    if (instruction->op == IR_UNDEFINED_IF)
        return origins[instruction->operands[0]].held;
    if (instruction->op == IR_TO_LOW)
        return IR_LOWP;
    return instruction->relaxed || instruction->op == IR_TO_MEDIUM ? IR_MEDIUMP : IR_HIGHP;
}

ir_value ir_append(struct ir_builder *builder, struct ir_instruction instruction)
{
    bool everywhere = instruction.uniform || instruction.op == IR_INPUT;
    struct ir_origin origin = {
        everywhere ? IR_ROOT_PATH : builder->path, may_make_nan(builder, &instruction),
        instruction.op == IR_DDX || instruction.op == IR_DDY, held_as(builder, &instruction)};
    // What is chosen from several values need not be the one that comes from a derivative.
    for (int i = 0; instruction.op != IR_SELECT && instruction.op != IR_PHI &&
                    i < ir_ops[instruction.op].operand_count;
         i++)
        origin.from_derivative |= builder->origins.items[instruction.operands[i]].from_derivative;
    for (int i = 0; i < ir_ops[instruction.op].operand_count; i++)
        origin.per_invocation |= builder->origins.items[instruction.operands[i]].per_invocation;
    instruction.guard = builder->paths.items[origin.path].mask;
    ARRAY_PUSH(builder->origins, origin);
    ARRAY_PUSH(builder->program->code, instruction);
    return (ir_value)builder->origins.count - 1;
}

static int common_ancestor(const struct ir_builder *builder, int a, int b)
{
    const struct ir_path *paths = builder->paths.items;
    while (a != b && a != IR_ROOT_PATH && b != IR_ROOT_PATH) {
        if (paths[a].depth > paths[b].depth)
            a = paths[a].parent;
        else
            b = paths[b].parent;
    }
    return a == b ? a : IR_ROOT_PATH;
}

static bool can_reuse(const struct ir_builder *builder, ir_value value,
                      const struct ir_instruction *wanted)
{
    const struct ir_instruction *known = instruction_of(builder, value);
    int path = builder->origins.items[value].path;
    return known->op == wanted->op && known->immediate == wanted->immediate &&
           known->range == wanted->range && known->relaxed == wanted->relaxed &&
           !memcmp(known->operands, wanted->operands, sizeof known->operands) &&
           common_ancestor(builder, path, builder->path) == path;
}

ir_value ir_share(struct ir_builder *builder, struct ir_instruction instruction)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t hash = (uint64_t)instruction.op << 32 | instruction.immediate;
    hash += (uint64_t)instruction.range << 40;
    instruction.uniform = instruction.op != IR_INPUT;
    for (int i = 0; i < ir_ops[instruction.op].operand_count; i++) {
        hash = (hash ^ hash >> 29) * odd + instruction.operands[i];
        instruction.uniform &= instruction_of(builder, instruction.operands[i])->uniform;
    }
    uintptr_t known = (uintptr_t)id_map_get(&builder->known, hash);
    if (known && can_reuse(builder, (ir_value)known - 1, &instruction))
        return (ir_value)known - 1;
    ir_value value = ir_append(builder, instruction);
    id_map_put(&builder->known, hash, (void *)((uintptr_t)value + 1));
    return value;
}

ir_value ir_constant(struct ir_builder *builder, uint32_t bits)
{
    return ir_share(builder, (struct ir_instruction){IR_CONSTANT, .immediate = bits});
}

ir_value ir_float(struct ir_builder *builder, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return ir_constant(builder, bits);
}

bool ir_is_constant(const struct ir_builder *builder, ir_value value, uint32_t *bits)
{
    const struct ir_instruction *instruction = instruction_of(builder, value);
    if (bits)
        *bits = instruction->immediate;
    return instruction->op == IR_CONSTANT;
}

// Constants that leave the other operand as it is, or that are themselves the result.
static const struct identity {
    enum ir_op op;
    uint32_t constant;
    bool commutes, absorbs;
} identities[] = {
    {IR_ADD, 0, true},
    {IR_SUBTRACT, 0},
    {IR_MULTIPLY, FLOAT_ONE, true},
    {IR_DIVIDE, FLOAT_ONE},
    {IR_POW, FLOAT_ONE},
    {IR_INT_ADD, 0, true},
    {IR_INT_SUBTRACT, 0},
    {IR_INT_MULTIPLY, 1, true},
    {IR_AND, UINT32_MAX, true},
    {IR_AND, 0, true, true},
    {IR_AND_NOT, 0},
    {IR_OR, 0, true},
    {IR_OR, UINT32_MAX, true, true},
    {IR_XOR, 0, true},
    {IR_UNDEFINED_IF, 0},
    {IR_ANYTHING_IF, 0},
};

// Whether the result is one of the operands, which is then `*result`.
static bool simplify(const struct ir_builder *builder, enum ir_op op, const ir_value *operands,
                     ir_value *result)
{
    uint32_t bits;
    if (op == IR_SELECT) {
        bool decided = ir_is_constant(builder, operands[0], &bits);
        *result = operands[decided && !bits ? 2 : 1];
        return decided || operands[1] == operands[2];
    }
    // A driver may take any power by way of a logarithm.
    if (op == IR_POW && builder->annotates)
        return false;
    for (const struct identity *rule = identities; rule < identities + COUNT_OF(identities); rule++)
        for (int side = 1; rule->op == op && side >= (rule->commutes ? 0 : 1); side--)
            if (ir_is_constant(builder, operands[side], &bits) && bits == rule->constant) {
                *result = operands[rule->absorbs ? side : 1 - side];
                return true;
            }
    return false;
}

static ir_value operate(struct ir_builder *builder, struct ir_instruction instruction)
{
    enum ir_op op = instruction.op;
    ir_value result;
    if (simplify(builder, op, instruction.operands, &result))
        return result;
    uint32_t bits[3];
    for (int i = 0; i < 3; i++)
        if (!ir_is_constant(builder, instruction.operands[i], &bits[i]))
            return ir_share(builder, instruction);
    uint32_t folded = ir_evaluate(op, bits[0], bits[1], bits[2]);
    if (builder->annotates && !ir_folds_faithfully(op, bits, folded))
        return ir_share(builder, instruction);
    if (may_make_nan(builder, &instruction))
        folded = ir_evaluate(IR_ONE_NAN, folded, 0, 0);
    return ir_constant(builder, folded);
}

ir_value ir_hold(struct ir_builder *builder, ir_value value, enum ir_precision precision)
{
    if (builder->origins.items[value].held >= precision)
        return value;
    return operate(
        builder, (struct ir_instruction){precision == IR_LOWP ? IR_TO_LOW : IR_TO_MEDIUM, {value}});
}

// A sum of products is left to be fused.
static bool is_plain_sum(const struct ir_builder *builder, const struct ir_instruction *instruction)
{
    return (instruction->op == IR_ADD || instruction->op == IR_SUBTRACT) &&
           instruction_of(builder, instruction->operands[0])->op != IR_MULTIPLY &&
           instruction_of(builder, instruction->operands[1])->op != IR_MULTIPLY;
}

static ir_value negated_if(struct ir_builder *builder, bool negative, ir_value value)
{
    return negative ? ir_unary(builder, IR_NEGATE, value) : value;
}

// Two terms may cancel exactly where another order rounds, so a sum of a sum gets all three.
static struct ir_instruction gather_terms(struct ir_builder *builder, struct ir_instruction outer)
{
    for (int side = 0; side < 2 && is_plain_sum(builder, &outer); side++) {
        struct ir_instruction inner = *instruction_of(builder, outer.operands[side]);
        ir_value other = outer.operands[!side];
        if (!is_plain_sum(builder, &inner) || inner.relaxed != outer.relaxed || other == IR_ZERO)
            continue;
        bool subtracts = outer.op == IR_SUBTRACT, flips = subtracts && side;
        outer.op = IR_ADD_THREE;
        outer.operands[0] = negated_if(builder, flips, inner.operands[0]);
        outer.operands[1] =
            negated_if(builder, flips != (inner.op == IR_SUBTRACT), inner.operands[1]);
        outer.operands[2] = negated_if(builder, subtracts && !side, other);
    }
    return outer;
}

ir_value ir_ternary(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b, ir_value c)
{
    struct ir_instruction instruction = {op, {a, b, c}};
    if (ir_is_pair(a | b | c))
        return ir_operate_on_pairs(builder, op, instruction.operands);
    if (!builder->annotates || ir_ops[op].operand_type != IR_TYPE_FLOAT)
        return operate(builder, instruction);
    instruction.relaxed = builder->precision != IR_HIGHP;
    for (int i = 0; i < ir_ops[op].operand_count; i++)
        instruction.operands[i] = ir_hold(builder, instruction.operands[i], builder->precision);
    ir_value result = operate(builder, gather_terms(builder, instruction));
    return ir_ops[op].result_type == IR_TYPE_FLOAT ? ir_hold(builder, result, builder->precision)
                                                   : result;
}

ir_value ir_binary(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b)
{
    return ir_ternary(builder, op, a, b, IR_ZERO);
}

ir_value ir_unary(struct ir_builder *builder, enum ir_op op, ir_value a)
{
    return ir_ternary(builder, op, a, IR_ZERO, IR_ZERO);
}

ir_value ir_settle_nan(struct ir_builder *builder, ir_value value)
{
    if (builder->annotates)
        return value;
    return builder->origins.items[value].any_nan ? ir_unary(builder, IR_ONE_NAN, value) : value;
}

ir_value ir_mask(const struct ir_builder *builder)
{
    return builder->paths.items[builder->path].mask;
}

int ir_path_add(struct ir_builder *builder, int parent, ir_value mask)
{
    struct ir_path path = {mask, parent, builder->paths.items[parent].depth + 1};
    ARRAY_PUSH(builder->paths, path);
    return (int)builder->paths.count - 1;
}

// Masks are never skipped: they decide what is.
static ir_value combine_masks(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b)
{
    int path = builder->path;
    builder->path = IR_ROOT_PATH;
    ir_value mask = ir_binary(builder, op, a, b);
    builder->path = path;
    return mask;
}

void ir_path_split(struct ir_builder *builder, ir_value condition, int paths[2])
{
    for (int i = 0; i < 2; i++) {
        ir_value mask =
            combine_masks(builder, i ? IR_AND_NOT : IR_AND, ir_mask(builder), condition);
        paths[i] = ir_path_add(builder, builder->path, mask);
        builder->paths.items[paths[i]].condition = condition;
    }
}

bool ir_paths_are_halves(const struct ir_builder *builder, int a, int b)
{
    const struct ir_path *one = &builder->paths.items[a], *other = &builder->paths.items[b];
    return abs(a - b) == 1 && one->condition && one->condition == other->condition &&
           one->parent == other->parent;
}

ir_value ir_path_join(struct ir_builder *builder, int a, int b, int *first)
{
    *first = min_int(a, b);
    struct ir_path path = builder->paths.items[*first];
    if (ir_paths_are_halves(builder, a, b)) {
        builder->path = path.parent;
        return path.condition;
    }
    ir_value mask =
        combine_masks(builder, IR_OR, builder->paths.items[a].mask, builder->paths.items[b].mask);
    builder->path = ir_path_add(builder, common_ancestor(builder, a, b), mask);
    if (!builder->annotates)
        return path.mask;
    // Where one mask is in doubt, the other may still settle it.
    ir_value other = builder->paths.items[max_int(a, b)].mask;
    return ir_binary(builder, IR_OR, path.mask, ir_binary(builder, IR_XOR, other, IR_TRUE));
}
