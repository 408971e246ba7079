// The operands for which GLSL leaves an operator or a built-in function undefined. The sections are
// those of GLSL 4.60.
#include <float.h>
#include <math.h>
#include <spirv/unified1/GLSL.std.450.h>

#include "reference/shader/lower/numbers.h"

static ir_value negative(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS, x[0], IR_ZERO);
}

static ir_value not_positive(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS_EQUAL, x[0], IR_ZERO);
}

static ir_value zero(struct lowering *lowering, const ir_value *x)
{
    return BINARY(EQUAL, x[0], IR_ZERO);
}

static ir_value both_zero(struct lowering *lowering, const ir_value *x)
{
    return BINARY(AND, zero(lowering, x), zero(lowering, x + 1));
}

static ir_value below_one(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS, x[0], FLOAT(1));
}

static ir_value beyond_one(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS, FLOAT(1), UNARY(ABS, x[0]));
}

static ir_value one_or_beyond(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS_EQUAL, FLOAT(1), UNARY(ABS, x[0]));
}

static ir_value infinite(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS_EQUAL, FLOAT(INFINITY), UNARY(ABS, x[0]));
}

static ir_value no_power(struct lowering *lowering, const ir_value *x)
{
    return BINARY(OR, negative(lowering, x),
                  BINARY(AND, zero(lowering, x), not_positive(lowering, x + 1)));
}

static ir_value edges_crossed(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS_EQUAL, x[1], x[0]);
}

static ir_value limits_crossed(struct lowering *lowering, const ir_value *x)
{
    return BINARY(LESS, x[2], x[1]);
}

static ir_value int_limits_crossed(struct lowering *lowering, const ir_value *x)
{
    return BINARY(INT_LESS, x[2], x[1]);
}

static ir_value uint_limits_crossed(struct lowering *lowering, const ir_value *x)
{
    return BINARY(UINT_LESS, x[2], x[1]);
}

// Below the range the result may be zero, however large the other operand is.
static ir_value no_exponent(struct lowering *lowering, const ir_value *x)
{
    int greatest = ir_is_pair(x[0]) ? DBL_MAX_EXP : FLT_MAX_EXP;
    return BINARY(OR, BINARY(INT_LESS, x[1], WORD(2 - greatest)),
                  BINARY(INT_LESS, WORD(greatest), x[1]));
}

static ir_value zero_divisor(struct lowering *lowering, const ir_value *x)
{
    return BINARY(INT_EQUAL, x[1], IR_ZERO);
}

static ir_value no_quotient(struct lowering *lowering, const ir_value *x)
{
    ir_value least = WORD(INT32_MIN);
    if (ir_is_pair(x[0]))
        least = ir_pair(&lowering->builder, false, IR_ZERO, least);
    return BINARY(OR, zero_divisor(lowering, x),
                  BINARY(AND, BINARY(INT_EQUAL, x[0], least), BINARY(INT_EQUAL, x[1], WORD(-1))));
}

static ir_value no_remainder(struct lowering *lowering, const ir_value *x)
{
    return BINARY(OR, BINARY(INT_LESS, x[0], IR_ZERO), BINARY(INT_LESS_EQUAL, x[1], IR_ZERO));
}

static ir_value shifted_too_far(struct lowering *lowering, const ir_value *x)
{
    return BINARY(UINT_LESS, WORD(ir_is_pair(x[0]) ? 63 : 31), x[1]);
}

// The limits of the integer type follow the value, and the upper one is just beyond it.
static ir_value no_integer(struct lowering *lowering, const ir_value *x)
{
    return BINARY(OR, BINARY(LESS, x[0], x[1]), BINARY(LESS_EQUAL, x[2], x[0]));
}

// The offset and the number of bits follow the value.
static ir_value no_field(struct lowering *lowering, const ir_value *x)
{
    ir_value furthest = BINARY(UINT_MAX, BINARY(UINT_MAX, x[1], x[2]), BINARY(INT_ADD, x[1], x[2]));
    return BINARY(UINT_LESS, WORD(32), furthest);
}

static ir_value no_field_to_insert(struct lowering *lowering, const ir_value *x)
{
    return no_field(lowering, x + 1);
}

// It is a derivative of a derivative, or some lanes of the quad have branched away or been
// discarded.
static ir_value no_derivative(struct lowering *lowering, const ir_value *x)
{
    if (lowering->builder.origins.items[ir_word(&lowering->builder, x[0], WIDE_LOW)]
            .from_derivative)
        return IR_TRUE;
    ir_value mask = ir_mask(&lowering->builder);
    if (lowering->builder.program->code.items[mask].uniform)
        return IR_ZERO;
    return ir_share(&lowering->builder, (struct ir_instruction){IR_PARTED, {mask}});
}

static const struct domain {
    uint32_t code;
    ir_value (*outside)(struct lowering *lowering, const ir_value *x);
} operators[] = {
    // Sections 4.1.3, 5.4.1 and 5.9.
    {SpvOpSDiv, no_quotient},
    {SpvOpUDiv, zero_divisor},
    {SpvOpSMod, no_remainder},
    {SpvOpUMod, zero_divisor},
    {SpvOpShiftLeftLogical, shifted_too_far},
    {SpvOpShiftRightArithmetic, shifted_too_far},
    {SpvOpShiftRightLogical, shifted_too_far},
    {SpvOpConvertFToS, no_integer},
    // Section 8.8.
    {SpvOpBitFieldSExtract, no_field},
    {SpvOpBitFieldUExtract, no_field},
    {SpvOpBitFieldInsert, no_field_to_insert},
    // Section 8.14.
    {SpvOpDPdx, no_derivative},
    {SpvOpDPdy, no_derivative},
    {SpvOpFwidth, no_derivative},
    {SpvOpDPdxFine, no_derivative},
    {SpvOpDPdyFine, no_derivative},
    {SpvOpFwidthFine, no_derivative},
    {SpvOpDPdxCoarse, no_derivative},
    {SpvOpDPdyCoarse, no_derivative},
    {SpvOpFwidthCoarse, no_derivative},
};

// Sections 8.1 to 8.6.
static const struct domain builtins[] = {
    {GLSLstd450Asin, beyond_one},
    {GLSLstd450Acos, beyond_one},
    {GLSLstd450Atan2, both_zero},
    {GLSLstd450Acosh, below_one},
    {GLSLstd450Atanh, one_or_beyond},
    {GLSLstd450Pow, no_power},
    {GLSLstd450Log, not_positive},
    {GLSLstd450Log2, not_positive},
    {GLSLstd450Sqrt, negative},
    {GLSLstd450InverseSqrt, not_positive},
    {GLSLstd450FClamp, limits_crossed},
    {GLSLstd450SClamp, int_limits_crossed},
    {GLSLstd450UClamp, uint_limits_crossed},
    {GLSLstd450SmoothStep, edges_crossed},
    {GLSLstd450FrexpStruct, infinite},
    {GLSLstd450Ldexp, no_exponent},
    {GLSLstd450Normalize, zero},     // of the squared length
    {GLSLstd450MatrixInverse, zero}, // of the determinant
};

static ir_value outside_of(struct lowering *lowering, const struct domain *table, size_t count,
                           uint32_t code, const ir_value *x)
{
    struct ir_builder *builder = &lowering->builder;
    for (size_t i = 0; builder->annotates && i < count; i++) {
        if (table[i].code != code)
            continue;
        // The test is ours, so it loses no precision.
        enum ir_precision precision = builder->precision;
        builder->precision = IR_HIGHP;
        ir_value outside = table[i].outside(lowering, x);
        builder->precision = precision;
        return outside;
    }
    return IR_ZERO;
}

ir_value outside_operator(struct lowering *lowering, SpvOp op, const ir_value *x)
{
    return outside_of(lowering, operators, COUNT_OF(operators), op, x);
}

ir_value outside_builtin(struct lowering *lowering, uint32_t function, const ir_value *x)
{
    return outside_of(lowering, builtins, COUNT_OF(builtins), function, x);
}

ir_value outside_integer(struct lowering *lowering, ir_value real, bool is_signed, int bits)
{
    float end = ldexpf(1, bits - is_signed);
    return outside_operator(lowering, SpvOpConvertFToS,
                            (ir_value[]){real, FLOAT(is_signed ? -end : 0), FLOAT(end)});
}

ir_value outside_array(struct lowering *lowering, ir_value index, int length)
{
    return lowering->builder.annotates ? BINARY(UINT_LESS_EQUAL, WORD(length), index) : IR_ZERO;
}
