// GLSL's operators and derivatives.
#include "reference/shader/lower/numbers.h"

// Instructions that are one IR operation on each component.
static const struct direct {
    SpvOp instruction;
    enum ir_op op;
    bool swapped;
} directs[] = {
    {SpvOpFAdd, IR_ADD},
    {SpvOpFSub, IR_SUBTRACT},
    {SpvOpFMul, IR_MULTIPLY},
    {SpvOpVectorTimesScalar, IR_MULTIPLY},
    {SpvOpMatrixTimesScalar, IR_MULTIPLY},
    {SpvOpFDiv, IR_DIVIDE},
    {SpvOpFNegate, IR_NEGATE},
    {SpvOpIAdd, IR_INT_ADD},
    {SpvOpISub, IR_INT_SUBTRACT},
    {SpvOpSNegate, IR_INT_SUBTRACT, true},
    {SpvOpIMul, IR_INT_MULTIPLY},
    {SpvOpSDiv, IR_INT_DIVIDE},
    {SpvOpUDiv, IR_UINT_DIVIDE},
    {SpvOpFOrdLessThan, IR_LESS},
    {SpvOpFOrdGreaterThan, IR_LESS, true},
    {SpvOpFOrdLessThanEqual, IR_LESS_EQUAL},
    {SpvOpFOrdGreaterThanEqual, IR_LESS_EQUAL, true},
    {SpvOpFOrdEqual, IR_EQUAL},
    {SpvOpFOrdNotEqual, IR_NOT_EQUAL},
    {SpvOpFUnordNotEqual, IR_NOT_EQUAL},
    {SpvOpSLessThan, IR_INT_LESS},
    {SpvOpSGreaterThan, IR_INT_LESS, true},
    {SpvOpSLessThanEqual, IR_INT_LESS_EQUAL},
    {SpvOpSGreaterThanEqual, IR_INT_LESS_EQUAL, true},
    {SpvOpULessThan, IR_UINT_LESS},
    {SpvOpUGreaterThan, IR_UINT_LESS, true},
    {SpvOpULessThanEqual, IR_UINT_LESS_EQUAL},
    {SpvOpUGreaterThanEqual, IR_UINT_LESS_EQUAL, true},
    {SpvOpIEqual, IR_INT_EQUAL},
    {SpvOpINotEqual, IR_INT_NOT_EQUAL},
    {SpvOpLogicalEqual, IR_INT_EQUAL},
    {SpvOpLogicalNotEqual, IR_XOR},
    {SpvOpLogicalAnd, IR_AND},
    {SpvOpLogicalOr, IR_OR},
    {SpvOpBitwiseAnd, IR_AND},
    {SpvOpBitwiseOr, IR_OR},
    {SpvOpBitwiseXor, IR_XOR},
    {SpvOpShiftLeftLogical, IR_SHIFT_LEFT},
    {SpvOpShiftRightArithmetic, IR_INT_SHIFT_RIGHT},
    {SpvOpShiftRightLogical, IR_UINT_SHIFT_RIGHT},
    {SpvOpBitCount, IR_BIT_COUNT},
};

static ir_value derivative(struct lowering *lowering, enum ir_op op, ir_value value)
{
    struct ir_builder *builder = &lowering->builder;
    builder->lacks_operation |= ir_is_pair(value);
    value = ir_word(builder, value, WIDE_LOW);
    if (builder->program->code.items[value].uniform && !builder->annotates)
        return IR_ZERO;
    return ir_share(builder, (struct ir_instruction){op, {value}});
}

static ir_value remainder_of(struct lowering *lowering, enum ir_op divide, ir_value a, ir_value b)
{
    ir_value quotient = ir_binary(&lowering->builder, divide, a, b);
    ir_value rest = BINARY(INT_SUBTRACT, a, BINARY(INT_MULTIPLY, quotient, b));
    // Ranges do not know that the quotient comes from `a`, so they are told what follows from it.
    return lowering->builder.annotates ? BINARY(UINT_MIN, rest, BINARY(INT_SUBTRACT, b, WORD(1)))
                                       : rest;
}

static ir_value reverse_bits(struct lowering *lowering, ir_value value)
{
    for (int shift = 16; shift; shift /= 2) {
        ir_value low = WORD(UINT32_MAX / ((1U << shift) + 1));
        value = BINARY(OR, BINARY(AND, BINARY(UINT_SHIFT_RIGHT, value, WORD(shift)), low),
                       BINARY(SHIFT_LEFT, BINARY(AND, value, low), WORD(shift)));
    }
    return value;
}

static ir_value extract_field(struct lowering *lowering, enum ir_op shift_right, const ir_value *x)
{
    ir_value unused = BINARY(INT_SUBTRACT, WORD(32), x[2]);
    ir_value top = BINARY(SHIFT_LEFT, x[0], BINARY(INT_SUBTRACT, unused, x[1]));
    return BINARY(AND, ir_binary(&lowering->builder, shift_right, top, unused),
                  BINARY(INT_NOT_EQUAL, x[2], IR_ZERO));
}

static ir_value insert_field(struct lowering *lowering, const ir_value *x)
{
    ir_value ones =
        extract_field(lowering, IR_UINT_SHIFT_RIGHT, (ir_value[]){IR_TRUE, IR_ZERO, x[3]});
    ir_value field = BINARY(SHIFT_LEFT, ones, x[2]);
    return BINARY(OR, BINARY(AND, BINARY(SHIFT_LEFT, x[1], x[2]), field),
                  BINARY(AND_NOT, x[0], field));
}

static ir_value is_nan(struct lowering *lowering, ir_value x)
{
    ir_value unequal = BINARY(NOT_EQUAL, x, x);
    if (!lowering->builder.annotates)
        return unequal;
    // A range may be unequal to itself, but a finite one holds no NaN.
    return BINARY(AND_NOT, unequal, BINARY(LESS, UNARY(ABS, x), WORD(0x7F800000)));
}

// One component of an instruction that takes several IR operations.
static bool compose(struct lowering *lowering, const uint32_t *words, const ir_value *x,
                    ir_value *result)
{
    switch (spirv_op(words)) {
    case SpvOpNot:
    case SpvOpLogicalNot:
        *result = BINARY(XOR, x[0], IR_TRUE);
        return true;
    case SpvOpFMod:
        *result = BINARY(SUBTRACT, x[0],
                         BINARY(MULTIPLY, x[1], UNARY(FLOOR, BINARY(DIVIDE, x[0], x[1]))));
        return true;
    case SpvOpSMod: // GLSL leaves negative operands undefined, and drivers do as C does
        *result = remainder_of(lowering, IR_INT_DIVIDE, x[0], x[1]);
        return true;
    case SpvOpUMod:
        *result = remainder_of(lowering, IR_UINT_DIVIDE, x[0], x[1]);
        return true;
    case SpvOpIsNan:
        *result = is_nan(lowering, x[0]);
        return true;
    case SpvOpIsInf:
        *result = BINARY(EQUAL, UNARY(ABS, x[0]), WORD(0x7F800000));
        return true;
    case SpvOpBitReverse:
        *result = reverse_bits(lowering, x[0]);
        return true;
    case SpvOpBitFieldSExtract:
        *result = extract_field(lowering, IR_INT_SHIFT_RIGHT, x);
        return true;
    case SpvOpBitFieldUExtract:
        *result = extract_field(lowering, IR_UINT_SHIFT_RIGHT, x);
        return true;
    case SpvOpBitFieldInsert:
        *result = insert_field(lowering, x);
        return true;
    case SpvOpDPdx:
    case SpvOpDPdxFine:
    case SpvOpDPdxCoarse:
        *result = derivative(lowering, IR_DDX, x[0]);
        return true;
    case SpvOpDPdy:
    case SpvOpDPdyFine:
    case SpvOpDPdyCoarse:
        *result = derivative(lowering, IR_DDY, x[0]);
        return true;
    case SpvOpFwidth:
    case SpvOpFwidthFine:
    case SpvOpFwidthCoarse:
        *result = BINARY(ADD, UNARY(ABS, derivative(lowering, IR_DDX, x[0])),
                         UNARY(ABS, derivative(lowering, IR_DDY, x[0])));
        return true;
    default:
        return false;
    }
}

static bool lower_componentwise(struct lowering *lowering, const uint32_t *words, ir_value *result)
{
    const struct direct *direct = directs;
    while (direct < directs + COUNT_OF(directs) && direct->instruction != spirv_op(words))
        direct++;
    struct numbers operands[4];
    for (int n = 0; n < 4; n++) {
        // An instruction that we do not know may have literals here.
        bool given = 3 + n < spirv_length(words) && words[3 + n] < lowering->module->id_count;
        operands[n] = given ? numbers_of(lowering, words[3 + n]) : (struct numbers){0};
    }
    for (int i = 0; i < number_count(lowering, words[2]); i++) {
        ir_value x[4];
        for (int n = 0; n < 4; n++)
            x[n] = number_at(&operands[n], i);
        if (direct < directs + COUNT_OF(directs))
            result[i] = ir_ternary(&lowering->builder, direct->op, x[direct->swapped],
                                   x[!direct->swapped], x[2]);
        else if (!compose(lowering, words, x, &result[i]))
            return false;
        result[i] = BINARY(UNDEFINED_IF, result[i], outside_operator(lowering, spirv_op(words), x));
    }
    return true;
}

ir_value lower_dot(struct lowering *lowering, const ir_value *a, const ir_value *b, int count)
{
    ir_value sum = IR_ZERO;
    for (int i = 0; i < count; i++)
        sum = BINARY(ADD, sum, BINARY(MULTIPLY, a[i], b[i]));
    return sum;
}

// Of a matrix with `inner` columns by one with `inner` rows; either may be a vector.
static void multiply(struct lowering *lowering, const uint32_t *words, int inner, ir_value *result)
{
    struct numbers left = numbers_of(lowering, words[3]), right = numbers_of(lowering, words[4]);
    int rows = left.count / inner;
    for (int i = 0; i < number_count(lowering, words[2]); i++) {
        ir_value row[4];
        for (int k = 0; k < inner; k++)
            row[k] = left.at[k * rows + i % rows];
        result[i] = lower_dot(lowering, row, right.at + i / rows * inner, inner);
    }
}

// Instructions whose result is two vectors.
static void lower_extended(struct lowering *lowering, const uint32_t *words, ir_value *low)
{
    int size = size_of(lowering, words[3]);
    ir_value *high = low + size;
    for (int i = 0; i < size; i++) {
        ir_value a = value_of(lowering, words[3])[i], b = value_of(lowering, words[4])[i];
        if (spirv_op(words) == SpvOpIAddCarry) {
            low[i] = BINARY(INT_ADD, a, b);
            high[i] = BINARY(AND, BINARY(UINT_LESS, low[i], a), WORD(1));
        } else if (spirv_op(words) == SpvOpISubBorrow) {
            low[i] = BINARY(INT_SUBTRACT, a, b);
            high[i] = BINARY(AND, BINARY(UINT_LESS, a, b), WORD(1));
        } else {
            low[i] = BINARY(INT_MULTIPLY, a, b);
            high[i] = spirv_op(words) == SpvOpSMulExtended ? BINARY(INT_MULTIPLY_HIGH, a, b)
                                                           : BINARY(UINT_MULTIPLY_HIGH, a, b);
        }
    }
}

// It may choose between whole structures or arrays, too.
static void lower_selection(struct lowering *lowering, const uint32_t *words)
{
    const ir_value *conditions = value_of(lowering, words[3]);
    const ir_value *yes = value_of(lowering, words[4]), *no = value_of(lowering, words[5]);
    ir_value *result = value_of(lowering, words[2]);
    for (int i = 0, size = size_of(lowering, words[2]); i < size; i++)
        result[i] =
            TERNARY(SELECT, conditions[i * size_of(lowering, words[3]) / size], yes[i], no[i]);
}

// Instructions whose result is a scalar, a vector or a matrix.
static bool compute_numbers(struct lowering *lowering, const uint32_t *words, ir_value *result)
{
    SpvOp op = spirv_op(words);
    int length = lowering->ids[lowering->ids[words[3]].type].length;
    struct numbers first;
    switch (op) {
    case SpvOpDot:
    case SpvOpMatrixTimesVector:
    case SpvOpVectorTimesMatrix:
    case SpvOpMatrixTimesMatrix:
        multiply(lowering, words, length ? length : 1, result);
        return true;
    case SpvOpOuterProduct:
        multiply(lowering, words, 1, result);
        return true;
    case SpvOpTranspose:
        first = numbers_of(lowering, words[3]);
        for (int i = 0, rows = first.count / length; i < first.count; i++)
            result[i % rows * length + i / rows] = first.at[i];
        return true;
    case SpvOpAny:
    case SpvOpAll:
        first = numbers_of(lowering, words[3]);
        *result = first.at[0];
        for (int i = 1; i < first.count; i++)
            *result = ir_binary(&lowering->builder, op == SpvOpAny ? IR_OR : IR_AND, *result,
                                first.at[i]);
        return true;
    default:
        return lower_componentwise(lowering, words, result);
    }
}

bool lower_arithmetic(struct lowering *lowering, const uint32_t *words)
{
    SpvOp op = spirv_op(words);
    ir_value numbers[MOST_NUMBERS];
    if (words[3] >= lowering->module->id_count)
        return false;
    if (op >= SpvOpConvertFToU && op <= SpvOpFConvert)
        lower_conversion(lowering, words);
    else if (op == SpvOpBitcast)
        lower_bit_cast(lowering, words[2], words[3]);
    else if (op == SpvOpSelect)
        lower_selection(lowering, words);
    else if (op >= SpvOpIAddCarry && op <= SpvOpSMulExtended)
        lower_extended(lowering, words, value_of(lowering, words[2]));
    else if (compute_numbers(lowering, words, numbers))
        set_numbers(lowering, words[2], numbers);
    else
        return lower_group_operation(lowering, words);
    return true;
}
