// Conversions between types of number, by value and by bits.
#include "reference/shader/lower/numbers.h"

static ir_value wide(struct lowering *lowering, enum wide_op op, ir_value x)
{
    return ir_wide(&lowering->builder, op, x, IR_ZERO);
}

static ir_value to_integer(struct lowering *lowering, ir_value x, bool is_signed, bool to_wide)
{
    ir_value outside = outside_integer(lowering, x, is_signed, to_wide ? 64 : 32), whole;
    if (to_wide)
        whole = wide(lowering, is_signed ? WIDE_TO_INT64 : WIDE_TO_UINT64,
                     ir_widen(&lowering->builder, true, x));
    else if (ir_is_pair(x))
        whole = wide(lowering, is_signed ? WIDE_TO_INT : WIDE_TO_UINT, x);
    else
        whole = is_signed ? UNARY(FLOAT_TO_INT, x) : UNARY(FLOAT_TO_UINT, x);
    return BINARY(UNDEFINED_IF, whole, outside);
}

static ir_value from_integer(struct lowering *lowering, ir_value x, bool is_signed, bool to_wide)
{
    if (ir_is_pair(x) && to_wide)
        return wide(lowering, is_signed ? WIDE_FROM_INT64 : WIDE_FROM_UINT64, x);
    if (ir_is_pair(x))
        return wide(lowering, is_signed ? WIDE_INT64_TO_FLOAT : WIDE_UINT64_TO_FLOAT, x);
    if (to_wide)
        return wide(lowering, is_signed ? WIDE_FROM_INT : WIDE_FROM_UINT, x);
    return is_signed ? UNARY(INT_TO_FLOAT, x) : UNARY(UINT_TO_FLOAT, x);
}

// set_numbers widens a float or a signed integer, and cuts an integer to its low word.
static ir_value convert(struct lowering *lowering, SpvOp op, ir_value x, bool to_wide)
{
    if (op == SpvOpConvertFToS || op == SpvOpConvertFToU)
        return to_integer(lowering, x, op == SpvOpConvertFToS, to_wide);
    if (op == SpvOpConvertSToF || op == SpvOpConvertUToF)
        return from_integer(lowering, x, op == SpvOpConvertSToF, to_wide);
    if (op == SpvOpFConvert && !to_wide && ir_is_pair(x))
        return wide(lowering, WIDE_TO_FLOAT, x);
    if (op == SpvOpUConvert && !ir_is_pair(x))
        return ir_pair(&lowering->builder, false, x, IR_ZERO);
    return x;
}

void lower_conversion(struct lowering *lowering, const uint32_t *words)
{
    struct numbers x = numbers_of(lowering, words[3]);
    bool to_wide = scalar_of(lowering, words[1])->size == 2;
    for (int i = 0; i < x.count; i++)
        x.at[i] = convert(lowering, spirv_op(words), x.at[i], to_wide);
    set_numbers(lowering, words[2], x.at);
}

// What the bits of a float or a double may be. Those of a double's NaN are always the same.
static ir_value bits_of_real(struct lowering *lowering, ir_value x)
{
    struct ir_builder *builder = &lowering->builder;
    if (!builder->annotates)
        return ir_is_pair(x) ? x : ir_settle_nan(builder, x);
    if (!builder->origins.items[ir_word(builder, x, WIDE_LOW)].any_nan)
        return x;
    return ir_is_pair(x) ? wide(lowering, WIDE_BITS, x) : UNARY(FLOAT_BITS, x);
}

void lower_bit_cast(struct lowering *lowering, uint32_t result, uint32_t operand)
{
    uint32_t from = lowering->ids[operand].type;
    const struct spirv_id *to = scalar_of(lowering, lowering->ids[result].type);
    struct numbers x = numbers_of(lowering, operand);
    for (int i = 0; i < x.count && scalar_of(lowering, from)->op == SpvOpTypeFloat; i++)
        x.at[i] = bits_of_real(lowering, x.at[i]);
    ir_value bits[2 * MOST_NUMBERS] = {0}, *words = value_of(lowering, result);
    numbers_to_words(lowering, x.at, from, bits);
    bool flushes = lowering->builder.annotates && to->op == SpvOpTypeFloat && to->size == 1;
    for (int i = 0; i < size_of(lowering, result) && i < (int)COUNT_OF(bits); i++)
        words[i] = flushes ? UNARY(FLUSH, bits[i]) : bits[i];
}
