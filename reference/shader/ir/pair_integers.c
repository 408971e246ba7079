// The operations on 64-bit integers, made of those on their words.
#include "reference/shader/ir/pairs.h"

#define BINARY(op, a, b) ir_binary(builder, IR_##op, a, b)
#define SELECT(condition, yes, no) ir_ternary(builder, IR_SELECT, condition, yes, no)
#define WORD(value) ir_constant(builder, value)

struct words {
    ir_value low, high;
};

// A bool that holds is -1, so adding one takes away a borrow, and taking one away adds a carry.
static struct words sum(struct ir_builder *builder, struct words a, struct words b)
{
    ir_value low = BINARY(INT_ADD, a.low, b.low), high = BINARY(INT_ADD, a.high, b.high);
    return (struct words){low, BINARY(INT_SUBTRACT, high, BINARY(UINT_LESS, low, a.low))};
}

static struct words difference(struct ir_builder *builder, struct words a, struct words b)
{
    ir_value low = BINARY(INT_SUBTRACT, a.low, b.low), high = BINARY(INT_SUBTRACT, a.high, b.high);
    return (struct words){low, BINARY(INT_ADD, high, BINARY(UINT_LESS, a.low, b.low))};
}

static struct words product(struct ir_builder *builder, struct words a, struct words b)
{
    ir_value crossed =
        BINARY(INT_ADD, BINARY(INT_MULTIPLY, a.low, b.high), BINARY(INT_MULTIPLY, a.high, b.low));
    ir_value high = BINARY(INT_ADD, BINARY(UINT_MULTIPLY_HIGH, a.low, b.low), crossed);
    return (struct words){BINARY(INT_MULTIPLY, a.low, b.low), high};
}

// Words are shifted modulo 32. The bits that cross from one to the other go in two steps, since a
// count of 0 would need a shift by 32.
static struct words shift(struct ir_builder *builder, enum ir_op op, struct words a, ir_value count)
{
    ir_value far = BINARY(INT_NOT_EQUAL, BINARY(AND, count, WORD(32)), IR_ZERO);
    ir_value rest = BINARY(XOR, count, WORD(31));
    if (op == IR_SHIFT_LEFT) {
        ir_value low = BINARY(SHIFT_LEFT, a.low, count);
        ir_value crossing =
            BINARY(UINT_SHIFT_RIGHT, BINARY(UINT_SHIFT_RIGHT, a.low, WORD(1)), rest);
        ir_value high = BINARY(OR, BINARY(SHIFT_LEFT, a.high, count), crossing);
        return (struct words){SELECT(far, IR_ZERO, low), SELECT(far, low, high)};
    }
    ir_value high = ir_binary(builder, op, a.high, count);
    ir_value crossing = BINARY(SHIFT_LEFT, BINARY(SHIFT_LEFT, a.high, WORD(1)), rest);
    ir_value low = BINARY(OR, BINARY(UINT_SHIFT_RIGHT, a.low, count), crossing);
    ir_value fill = op == IR_INT_SHIFT_RIGHT ? BINARY(INT_SHIFT_RIGHT, a.high, WORD(31)) : IR_ZERO;
    return (struct words){SELECT(far, high, low), SELECT(far, fill, high)};
}

static ir_value less(struct ir_builder *builder, bool is_signed, struct words a, struct words b)
{
    ir_value by_high = ir_binary(builder, is_signed ? IR_INT_LESS : IR_UINT_LESS, a.high, b.high);
    return SELECT(BINARY(INT_EQUAL, a.high, b.high), BINARY(UINT_LESS, a.low, b.low), by_high);
}

static ir_value equal(struct ir_builder *builder, struct words a, struct words b)
{
    return BINARY(AND, BINARY(INT_EQUAL, a.low, b.low), BINARY(INT_EQUAL, a.high, b.high));
}

static ir_value pair_of(struct ir_builder *builder, struct words words)
{
    return ir_pair(builder, false, words.low, words.high);
}

ir_value ir_operate_on_int64(struct ir_builder *builder, enum ir_op op, ir_value a, ir_value b)
{
    struct words x = {ir_word(builder, a, WIDE_LOW), ir_word(builder, a, WIDE_HIGH)};
    struct words y = {ir_word(builder, b, WIDE_LOW), ir_word(builder, b, WIDE_HIGH)};
    bool is_signed = ir_ops[op].operand_type == IR_TYPE_INT;
    if (op == IR_INT_ADD)
        return pair_of(builder, sum(builder, x, y));
    if (op == IR_INT_SUBTRACT)
        return pair_of(builder, difference(builder, x, y));
    if (op == IR_INT_MULTIPLY)
        return pair_of(builder, product(builder, x, y));
    if (op == IR_INT_DIVIDE || op == IR_UINT_DIVIDE)
        return ir_wide(builder, op == IR_INT_DIVIDE ? WIDE_INT64_DIVIDE : WIDE_UINT64_DIVIDE, a, b);
    if (op == IR_SHIFT_LEFT || op == IR_INT_SHIFT_RIGHT || op == IR_UINT_SHIFT_RIGHT)
        return pair_of(builder, shift(builder, op, x, b));
    if (op == IR_INT_LESS || op == IR_UINT_LESS)
        return less(builder, is_signed, x, y);
    if (op == IR_INT_LESS_EQUAL || op == IR_UINT_LESS_EQUAL)
        return BINARY(XOR, less(builder, is_signed, y, x), IR_TRUE);
    if (op == IR_INT_EQUAL || op == IR_INT_NOT_EQUAL)
        return BINARY(XOR, equal(builder, x, y), op == IR_INT_EQUAL ? IR_ZERO : IR_TRUE);
    if (op == IR_INT_MIN || op == IR_UINT_MIN)
        return SELECT(less(builder, is_signed, x, y), a, b);
    if (op == IR_INT_MAX || op == IR_UINT_MAX)
        return SELECT(less(builder, is_signed, x, y), b, a);
    builder->lacks_operation = true;
    return a;
}
