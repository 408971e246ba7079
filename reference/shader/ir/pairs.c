#include "reference/shader/ir/pairs.h"

#include <math.h>
#include <string.h>

static struct ir_pair *pair_of(const struct ir_builder *builder, ir_value value)
{
    return &builder->pairs.items[value & ~IR_PAIR_BIT];
}

ir_value ir_pair(struct ir_builder *builder, bool is_double, ir_value low, ir_value high)
{
    ARRAY_PUSH(builder->pairs, (struct ir_pair){{low, high}, is_double});
    return (ir_value)(builder->pairs.count - 1) | IR_PAIR_BIT;
}

ir_value ir_word(const struct ir_builder *builder, ir_value value, enum wide_word word)
{
    return ir_is_pair(value)  ? pair_of(builder, value)->words[word]
           : word == WIDE_LOW ? value
                              : IR_ZERO;
}

ir_value ir_widen(struct ir_builder *builder, bool to_double, ir_value value)
{
    if (ir_is_pair(value))
        return value;
    if (to_double)
        return ir_wide(builder, WIDE_FROM_FLOAT, value, IR_ZERO);
    return ir_pair(builder, false, value,
                   ir_binary(builder, IR_INT_SHIFT_RIGHT, value, ir_constant(builder, 31)));
}

static double as_double(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool is_ordinary(enum wide_type type, uint64_t bits)
{
    int kind = fpclassify(as_double(bits));
    return type != WIDE_TYPE_DOUBLE || kind == FP_NORMAL || kind == FP_ZERO;
}

// As ir_folds_faithfully, it folds sums so that a loop over doubles has a known end.
static bool folds_faithfully(enum wide_op op, uint64_t a, uint64_t b)
{
    static const bool agreed[WIDE_OP_COUNT] = {
        [WIDE_ADD] = true,          [WIDE_NEGATE] = true,        [WIDE_ABS] = true,
        [WIDE_MIN] = true,          [WIDE_MAX] = true,           [WIDE_FLOOR] = true,
        [WIDE_TRUNCATE] = true,     [WIDE_LESS] = true,          [WIDE_LESS_EQUAL] = true,
        [WIDE_EQUAL] = true,        [WIDE_FROM_FLOAT] = true,    [WIDE_FROM_INT] = true,
        [WIDE_FROM_UINT] = true,    [WIDE_TO_INT] = true,        [WIDE_TO_UINT] = true,
        [WIDE_INT64_DIVIDE] = true, [WIDE_UINT64_DIVIDE] = true,
    };
    const struct wide_op_info *info = &wide_ops[op];
    uint64_t result = wide_evaluate(op, a, b);
    if (!is_ordinary(info->operand_types[0], a) || !is_ordinary(info->operand_types[1], b) ||
        !is_ordinary(info->result_type, result))
        return false;
    return agreed[op] ||
           (op == WIDE_MULTIPLY && fma(as_double(a), as_double(b), -as_double(result)) == 0);
}

static ir_value result_word(struct ir_builder *builder, struct ir_instruction instruction,
                            enum wide_word word)
{
    uint32_t bits[4];
    bool folds = true;
    for (int i = 0; i < 4; i++)
        folds &= ir_is_constant(builder, instruction.operands[i], &bits[i]);
    if (folds && (!builder->annotates ||
                  folds_faithfully(instruction.immediate, bits[0] | (uint64_t)bits[1] << 32,
                                   bits[2] | (uint64_t)bits[3] << 32)))
        return ir_constant(builder, wide_evaluate_word(instruction.immediate, word, bits));
    instruction.range = word;
    return ir_share(builder, instruction);
}

ir_value ir_wide(struct ir_builder *builder, enum wide_op op, ir_value a, ir_value b)
{
    enum wide_type type = wide_ops[op].result_type;
    struct ir_instruction instruction = {
        IR_WIDE,
        {ir_word(builder, a, WIDE_LOW), ir_word(builder, a, WIDE_HIGH),
         ir_word(builder, b, WIDE_LOW), ir_word(builder, b, WIDE_HIGH)},
        .immediate = op};
    ir_value low = result_word(builder, instruction, WIDE_LOW);
    if (!wide_type_has_two_words(type))
        return low;
    return ir_pair(builder, type == WIDE_TYPE_DOUBLE, low,
                   result_word(builder, instruction, WIDE_HIGH));
}

// The instruction that gives both words of a double, if it is that operation; else NULL.
static const struct ir_instruction *made_by(const struct ir_builder *builder, ir_value value,
                                            enum wide_op op)
{
    const struct ir_instruction *code = builder->program->code.items;
    const struct ir_instruction *low = &code[ir_word(builder, value, WIDE_LOW)];
    const struct ir_instruction *high = &code[ir_word(builder, value, WIDE_HIGH)];
    bool same = low->op == high->op && !memcmp(low->operands, high->operands, sizeof low->operands);
    return same && high->op == IR_WIDE && high->immediate == op ? high : NULL;
}

static ir_value term_of(struct ir_builder *builder, const struct ir_instruction *sum, size_t index)
{
    return ir_pair(builder, true, sum->operands[2 * index], sum->operands[2 * index + 1]);
}

// Widens `sum` by the other orders of adding `last` to `first`, if that is itself a sum. The error
// of a product among the terms already covers those.
static ir_value in_any_order(struct ir_builder *builder, ir_value sum, ir_value first,
                             ir_value last)
{
    const struct ir_instruction *maker = made_by(builder, first, WIDE_ADD);
    if (!maker)
        return sum;
    ir_value terms[] = {term_of(builder, maker, 0), term_of(builder, maker, 1), last};
    for (int i = 0; i < 3; i++)
        if (made_by(builder, terms[i], WIDE_MULTIPLY))
            return sum;
    for (int i = 0; i < 2; i++) {
        ir_value part = ir_wide(builder, WIDE_ADD, terms[i], last);
        sum = ir_wide(builder, WIDE_EITHER, sum, ir_wide(builder, WIDE_ADD, part, terms[!i]));
    }
    return sum;
}

// Two terms may cancel exactly where another order rounds.
static ir_value add(struct ir_builder *builder, ir_value a, ir_value b)
{
    ir_value sum = ir_wide(builder, WIDE_ADD, a, b);
    return builder->annotates ? in_any_order(builder, in_any_order(builder, sum, a, b), b, a) : sum;
}

#define UNARY(op, a) ir_unary(builder, IR_##op, a)
#define BINARY(op, a, b) ir_binary(builder, IR_##op, a, b)

// In annotated code a sum stays one, so that `add` finds its terms.
static ir_value negative(struct ir_builder *builder, ir_value value)
{
    const struct ir_instruction *maker = made_by(builder, value, WIDE_ADD);
    if (!builder->annotates || !maker)
        return UNARY(NEGATE, value);
    ir_value a = term_of(builder, maker, 0), b = term_of(builder, maker, 1);
    if (made_by(builder, a, WIDE_MULTIPLY) || made_by(builder, b, WIDE_MULTIPLY))
        return UNARY(NEGATE, value);
    return ir_wide(builder, WIDE_ADD, UNARY(NEGATE, a), UNARY(NEGATE, b));
}

// Drivers take a * (1 - t) + b * t, or a + (b - a) * t.
static ir_value either_mixture(struct ir_builder *builder, ir_value a, ir_value b, ir_value t)
{
    ir_value rest = BINARY(SUBTRACT, ir_float(builder, 1), t);
    ir_value weighted = BINARY(ADD, BINARY(MULTIPLY, a, rest), BINARY(MULTIPLY, b, t));
    return ir_wide(builder, WIDE_EITHER, weighted,
                   BINARY(ADD, a, BINARY(MULTIPLY, BINARY(SUBTRACT, b, a), t)));
}

static const struct {
    enum ir_op single;
    enum wide_op wide;
} counterparts[] = {
    {IR_MULTIPLY, WIDE_MULTIPLY},
    {IR_DIVIDE, WIDE_DIVIDE},
    {IR_SQRT, WIDE_SQRT},
    {IR_NEGATE, WIDE_NEGATE},
    {IR_ABS, WIDE_ABS},
    {IR_MIN, WIDE_MIN},
    {IR_MAX, WIDE_MAX},
    {IR_FLOOR, WIDE_FLOOR},
    {IR_TRUNCATE, WIDE_TRUNCATE},
    {IR_ROUND, WIDE_ROUND},
    {IR_ROUND_EVEN, WIDE_ROUND_EVEN},
    {IR_LESS, WIDE_LESS},
    {IR_LESS_EQUAL, WIDE_LESS_EQUAL},
    {IR_EQUAL, WIDE_EQUAL},
};

static ir_value operate_on_doubles(struct ir_builder *builder, enum ir_op op, const ir_value *x)
{
    for (size_t i = 0; i < COUNT_OF(counterparts); i++)
        if (counterparts[i].single == op)
            return ir_wide(builder, counterparts[i].wide, x[0], x[1]);
    if (op == IR_ADD || op == IR_SUBTRACT)
        return add(builder, x[0], op == IR_ADD ? x[1] : negative(builder, x[1]));
    if (op == IR_MULTIPLY_ADD)
        return BINARY(ADD, BINARY(MULTIPLY, x[0], x[1]), x[2]);
    if (op == IR_CLAMP)
        return BINARY(MIN, BINARY(MAX, x[0], x[1]), x[2]);
    if (op == IR_CEIL)
        return UNARY(NEGATE, UNARY(FLOOR, UNARY(NEGATE, x[0])));
    if (op == IR_FRACT)
        return BINARY(SUBTRACT, x[0], UNARY(FLOOR, x[0]));
    if (op == IR_INVERSE_SQRT)
        return BINARY(DIVIDE, ir_float(builder, 1), UNARY(SQRT, x[0]));
    if (op == IR_NOT_EQUAL)
        return BINARY(XOR, BINARY(EQUAL, x[0], x[1]), IR_TRUE);
    if (op == IR_MIX)
        return either_mixture(builder, x[0], x[1], x[2]);
    builder->lacks_operation = true;
    return x[0];
}

static bool is_double(const struct ir_builder *builder, ir_value value)
{
    return ir_is_pair(value) && pair_of(builder, value)->is_double;
}

// For the operations that treat both words alike. The operand `whole` is a condition for both.
static ir_value on_each_word(struct ir_builder *builder, enum ir_op op, const ir_value *operands,
                             int whole)
{
    bool doubles = false;
    for (int i = 0; i < 3; i++)
        doubles |= is_double(builder, operands[i]);
    ir_value x[2][3] = {0};
    for (int i = 0; i < ir_ops[op].operand_count; i++) {
        ir_value wide = i == whole ? operands[i] : ir_widen(builder, doubles, operands[i]);
        x[WIDE_LOW][i] = ir_word(builder, wide, WIDE_LOW);
        x[WIDE_HIGH][i] = ir_word(builder, wide, i == whole ? WIDE_LOW : WIDE_HIGH);
    }
    ir_value low = ir_ternary(builder, op, x[0][0], x[0][1], x[0][2]);
    return ir_pair(builder, doubles, low, ir_ternary(builder, op, x[1][0], x[1][1], x[1][2]));
}

ir_value ir_operate_on_pairs(struct ir_builder *builder, enum ir_op op, const ir_value operands[3])
{
    ir_value x[] = {operands[0], operands[1], operands[2]};
    if (op == IR_SELECT || op == IR_UNDEFINED_IF)
        return on_each_word(builder, op, x, op == IR_SELECT ? 0 : 1);
    if (op == IR_AND || op == IR_OR || op == IR_XOR)
        return on_each_word(builder, op, x, -1);
    if (op == IR_SHIFT_LEFT || op == IR_INT_SHIFT_RIGHT || op == IR_UINT_SHIFT_RIGHT) {
        ir_value count = ir_word(builder, x[1], WIDE_LOW);
        return ir_is_pair(x[0]) ? ir_operate_on_int64(builder, op, x[0], count)
                                : ir_binary(builder, op, x[0], count);
    }
    // Sums start from zero, and products from one.
    if (op == IR_ADD && x[0] == IR_ZERO)
        return x[1];
    if (op == IR_MULTIPLY && x[1] == ir_float(builder, 1))
        return x[0];
    bool doubles = ir_ops[op].operand_type == IR_TYPE_FLOAT;
    for (int i = 0; i < ir_ops[op].operand_count; i++)
        x[i] = ir_widen(builder, doubles, x[i]);
    return doubles ? operate_on_doubles(builder, op, x)
                   : ir_operate_on_int64(builder, op, x[0], x[1]);
}
