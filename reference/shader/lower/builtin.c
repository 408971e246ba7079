// GLSL's built-in functions, by the formulas of its specification.
#include <spirv/unified1/GLSL.std.450.h>
#include <string.h>

#include "reference/shader/lower/numbers.h"

#define LOG2_E 1.44269504F
#define LN_2 0.693147181F

static const struct {
    enum GLSLstd450 function;
    enum ir_op op;
} directs[] = {
    {GLSLstd450Round, IR_ROUND},
    {GLSLstd450RoundEven, IR_ROUND_EVEN},
    {GLSLstd450Trunc, IR_TRUNCATE},
    {GLSLstd450FAbs, IR_ABS},
    {GLSLstd450Floor, IR_FLOOR},
    {GLSLstd450Ceil, IR_CEIL},
    {GLSLstd450Fract, IR_FRACT},
    {GLSLstd450Sin, IR_SIN},
    {GLSLstd450Cos, IR_COS},
    {GLSLstd450Atan2, IR_ATAN2},
    {GLSLstd450Exp2, IR_EXP2},
    {GLSLstd450Log2, IR_LOG2},
    {GLSLstd450Sqrt, IR_SQRT},
    {GLSLstd450InverseSqrt, IR_INVERSE_SQRT},
    {GLSLstd450SMin, IR_INT_MIN},
    {GLSLstd450SMax, IR_INT_MAX},
    {GLSLstd450UMin, IR_UINT_MIN},
    {GLSLstd450UMax, IR_UINT_MAX},
    {GLSLstd450FMin, IR_MIN},
    {GLSLstd450FMax, IR_MAX},
    {GLSLstd450FClamp, IR_CLAMP},
    {GLSLstd450Fma, IR_MULTIPLY_ADD},
    {GLSLstd450FindUMsb, IR_HIGHEST_BIT},
};

static ir_value natural_exp(struct lowering *lowering, ir_value x)
{
    return UNARY(EXP2, BINARY(MULTIPLY, x, FLOAT(LOG2_E)));
}

static ir_value natural_log(struct lowering *lowering, ir_value x)
{
    return BINARY(MULTIPLY, UNARY(LOG2, x), FLOAT(LN_2));
}

static ir_value with_sign(struct lowering *lowering, ir_value magnitude, ir_value sign)
{
    return TERNARY(SELECT, BINARY(LESS, sign, IR_ZERO), UNARY(NEGATE, magnitude), magnitude);
}

// sqrt(1 - x * x), without the cancellation.
static ir_value other_side(struct lowering *lowering, ir_value x)
{
    return UNARY(SQRT, BINARY(MULTIPLY, BINARY(SUBTRACT, FLOAT(1), x), BINARY(ADD, FLOAT(1), x)));
}

// (e^x + e^-x) / 2, or with a difference.
static ir_value hyperbolic(struct lowering *lowering, enum ir_op combine, ir_value x)
{
    ir_value sum = ir_binary(&lowering->builder, combine, natural_exp(lowering, x),
                             natural_exp(lowering, UNARY(NEGATE, x)));
    return BINARY(MULTIPLY, sum, FLOAT(0.5F));
}

// log(x + sqrt(x * x + offset))
static ir_value hyperbolic_area(struct lowering *lowering, ir_value x, float offset)
{
    ir_value root = UNARY(SQRT, BINARY(ADD, BINARY(MULTIPLY, x, x), FLOAT(offset)));
    return natural_log(lowering, BINARY(ADD, x, root));
}

static bool transcendental(struct lowering *lowering, uint32_t function, const ir_value *operands,
                           ir_value *result)
{
    ir_value x = operands[0];
    switch (function) {
    case GLSLstd450Radians:
        *result = BINARY(MULTIPLY, x, FLOAT(0.0174532925F));
        return true;
    case GLSLstd450Degrees:
        *result = BINARY(MULTIPLY, x, FLOAT(57.2957795F));
        return true;
    case GLSLstd450Tan:
        *result = BINARY(DIVIDE, UNARY(SIN, x), UNARY(COS, x));
        return true;
    case GLSLstd450Asin:
        *result = BINARY(ATAN2, x, other_side(lowering, x));
        return true;
    case GLSLstd450Acos:
        *result = BINARY(ATAN2, other_side(lowering, x), x);
        return true;
    case GLSLstd450Atan:
        *result = BINARY(ATAN2, x, FLOAT(1));
        return true;
    case GLSLstd450Sinh:
    case GLSLstd450Cosh:
        *result = hyperbolic(lowering, function == GLSLstd450Sinh ? IR_SUBTRACT : IR_ADD, x);
        return true;
    case GLSLstd450Tanh:
        x = TERNARY(CLAMP, x, FLOAT(-10), FLOAT(10)); // beyond which it rounds to 1
        *result =
            BINARY(DIVIDE, hyperbolic(lowering, IR_SUBTRACT, x), hyperbolic(lowering, IR_ADD, x));
        return true;
    case GLSLstd450Asinh:
        *result = with_sign(lowering, hyperbolic_area(lowering, UNARY(ABS, x), 1), x);
        return true;
    case GLSLstd450Acosh:
        *result = hyperbolic_area(lowering, x, -1);
        return true;
    case GLSLstd450Atanh:
        x = BINARY(DIVIDE, BINARY(ADD, FLOAT(1), x), BINARY(SUBTRACT, FLOAT(1), x));
        *result = BINARY(MULTIPLY, natural_log(lowering, x), FLOAT(0.5F));
        return true;
    case GLSLstd450Exp:
        *result = natural_exp(lowering, x);
        return true;
    case GLSLstd450Log:
        *result = natural_log(lowering, x);
        return true;
    case GLSLstd450Pow: // programs square negative numbers this way, and drivers let them
        *result = operands[1] == FLOAT(2) && !lowering->builder.annotates
                      ? BINARY(MULTIPLY, x, x)
                      : BINARY(POW, x, operands[1]);
        return true;
    default:
        return false;
    }
}

static ir_value smooth_step(struct lowering *lowering, const ir_value *x)
{
    ir_value t = BINARY(DIVIDE, BINARY(SUBTRACT, x[2], x[0]), BINARY(SUBTRACT, x[1], x[0]));
    t = TERNARY(CLAMP, t, IR_ZERO, FLOAT(1));
    ir_value square = BINARY(MULTIPLY, t, t);
    ir_value slope = BINARY(ADD, BINARY(MULTIPLY, t, FLOAT(-2)), FLOAT(3));
    ir_value value = BINARY(MULTIPLY, square, slope);
    // In another order the product need not underflow. Lower precisions have room for that already.
    return lowering->builder.annotates && lowering->builder.precision == IR_HIGHP && !ir_is_pair(t)
               ? lower_either(lowering, value, BINARY(MULTIPLY, t, BINARY(MULTIPLY, t, slope)))
               : value;
}

static ir_value mix(struct lowering *lowering, const ir_value *x)
{
    // Each step of lowp has an error of its own, which is more than the two formulas differ by.
    if (lowering->builder.annotates && lowering->builder.precision != IR_LOWP)
        return TERNARY(MIX, x[0], x[1], x[2]);
    return BINARY(ADD, BINARY(MULTIPLY, x[0], BINARY(SUBTRACT, FLOAT(1), x[2])),
                  BINARY(MULTIPLY, x[1], x[2]));
}

// In two steps, since 2^exponent itself may not be a float.
static ir_value scale_by_power(struct lowering *lowering, ir_value x, ir_value exponent)
{
    if (ir_is_pair(x))
        return ir_wide(&lowering->builder, WIDE_SCALE, x, exponent);
    exponent = BINARY(INT_MIN, BINARY(INT_MAX, exponent, WORD(-252)), WORD(254));
    ir_value half = BINARY(INT_SHIFT_RIGHT, exponent, WORD(1));
    ir_value parts[] = {half, BINARY(INT_SUBTRACT, exponent, half)};
    for (int i = 0; i < 2; i++)
        x = BINARY(MULTIPLY, x, BINARY(SHIFT_LEFT, BINARY(INT_ADD, parts[i], WORD(127)), WORD(23)));
    return x;
}

static bool common(struct lowering *lowering, uint32_t function, const ir_value *x,
                   ir_value *result)
{
    switch (function) {
    case GLSLstd450SAbs:
        *result = BINARY(INT_MAX, x[0], BINARY(INT_SUBTRACT, IR_ZERO, x[0]));
        return true;
    case GLSLstd450FSign:
        *result = TERNARY(SELECT, BINARY(LESS, x[0], IR_ZERO), FLOAT(-1),
                          TERNARY(SELECT, BINARY(LESS, IR_ZERO, x[0]), FLOAT(1), IR_ZERO));
        return true;
    case GLSLstd450SSign:
        *result = BINARY(INT_MIN, BINARY(INT_MAX, x[0], WORD(-1)), WORD(1));
        return true;
    case GLSLstd450SClamp:
        *result = BINARY(INT_MIN, BINARY(INT_MAX, x[0], x[1]), x[2]);
        return true;
    case GLSLstd450UClamp:
        *result = BINARY(UINT_MIN, BINARY(UINT_MAX, x[0], x[1]), x[2]);
        return true;
    case GLSLstd450FMix:
        *result = mix(lowering, x);
        return true;
    case GLSLstd450Step:
        *result = TERNARY(SELECT, BINARY(LESS, x[1], x[0]), IR_ZERO, FLOAT(1));
        return true;
    case GLSLstd450SmoothStep:
        *result = smooth_step(lowering, x);
        return true;
    case GLSLstd450Ldexp:
        *result = scale_by_power(lowering, x[0], x[1]);
        return true;
    case GLSLstd450FindILsb:
        *result = UNARY(HIGHEST_BIT, BINARY(AND, x[0], BINARY(INT_SUBTRACT, IR_ZERO, x[0])));
        return true;
    case GLSLstd450FindSMsb:
        *result = UNARY(HIGHEST_BIT, BINARY(XOR, x[0], BINARY(INT_SHIFT_RIGHT, x[0], WORD(31))));
        return true;
    default:
        return transcendental(lowering, function, x, result);
    }
}

// A call, with its first three arguments.
struct call {
    uint32_t function;
    const ir_value *arguments[3];
    int sizes[3];
    ir_value *result;
    int result_size;
};

static bool componentwise(struct lowering *lowering, const struct call *call)
{
    size_t direct = 0;
    while (direct < COUNT_OF(directs) && directs[direct].function != call->function)
        direct++;
    for (int i = 0; i < call->result_size; i++) {
        ir_value x[3] = {0};
        for (int n = 0; n < 3 && call->sizes[n]; n++)
            x[n] = call->arguments[n][i < call->sizes[n] ? i : 0];
        if (direct < COUNT_OF(directs))
            call->result[i] = ir_ternary(&lowering->builder, directs[direct].op, x[0], x[1], x[2]);
        else if (!common(lowering, call->function, x, &call->result[i]))
            return false;
        call->result[i] =
            BINARY(UNDEFINED_IF, call->result[i], outside_builtin(lowering, call->function, x));
    }
    return true;
}

static ir_value length_of(struct lowering *lowering, const ir_value *x, int size)
{
    if (size > 1)
        return UNARY(SQRT, lower_dot(lowering, x, x, size));
    // A driver may square a scalar too, and lose it below or above the range of floats.
    return lowering->builder.annotates && !ir_is_pair(x[0])
               ? lower_either(lowering, UNARY(ABS, x[0]), UNARY(SQRT, BINARY(MULTIPLY, x[0], x[0])))
               : UNARY(ABS, x[0]);
}

// a * b - c * d
static ir_value cross_term(struct lowering *lowering, ir_value a, ir_value b, ir_value c,
                           ir_value d)
{
    return BINARY(SUBTRACT, BINARY(MULTIPLY, a, b), BINARY(MULTIPLY, c, d));
}

static ir_value refract(struct lowering *lowering, const struct call *call, int i)
{
    const ir_value *incident = call->arguments[0], *normal = call->arguments[1];
    ir_value eta = *call->arguments[2];
    ir_value cosine = lower_dot(lowering, normal, incident, call->sizes[0]);
    ir_value sine2 = BINARY(SUBTRACT, FLOAT(1), BINARY(MULTIPLY, cosine, cosine));
    ir_value k = BINARY(SUBTRACT, FLOAT(1), BINARY(MULTIPLY, BINARY(MULTIPLY, eta, eta), sine2));
    ir_value bend = BINARY(ADD, BINARY(MULTIPLY, eta, cosine), UNARY(SQRT, k));
    return TERNARY(SELECT, BINARY(LESS, k, IR_ZERO), IR_ZERO,
                   cross_term(lowering, eta, incident[i], bend, normal[i]));
}

static ir_value normalize(struct lowering *lowering, const ir_value *x, int size, int i)
{
    ir_value square = size == 1 ? UNARY(ABS, x[0]) : lower_dot(lowering, x, x, size);
    ir_value outside = outside_builtin(lowering, GLSLstd450Normalize, &square);
    if (size == 1)
        return BINARY(UNDEFINED_IF, BINARY(DIVIDE, x[0], square), outside);
    return BINARY(MULTIPLY, x[i], BINARY(UNDEFINED_IF, UNARY(INVERSE_SQRT, square), outside));
}

// Component i of the result. What the components have in common, the builder shares.
static ir_value geometric(struct lowering *lowering, const struct call *call, int i)
{
    const ir_value *x = call->arguments[0], *y = call->arguments[1];
    int size = call->sizes[0];
    ir_value work[4];
    switch (call->function) {
    case GLSLstd450Length:
        return length_of(lowering, x, size);
    case GLSLstd450Distance:
        for (int k = 0; k < size; k++)
            work[k] = BINARY(SUBTRACT, x[k], y[k]);
        return length_of(lowering, work, size);
    case GLSLstd450Cross:
        return cross_term(lowering, x[(i + 1) % 3], y[(i + 2) % 3], y[(i + 1) % 3], x[(i + 2) % 3]);
    case GLSLstd450Normalize:
        return normalize(lowering, x, size, i);
    case GLSLstd450FaceForward:
        work[0] = lower_dot(lowering, call->arguments[2], y, size);
        return TERNARY(SELECT, BINARY(LESS, work[0], IR_ZERO), x[i], UNARY(NEGATE, x[i]));
    case GLSLstd450Reflect:
        work[0] = BINARY(MULTIPLY, FLOAT(-2), lower_dot(lowering, y, x, size));
        return BINARY(ADD, x[i], BINARY(MULTIPLY, work[0], y[i]));
    default:
        return refract(lowering, call, i);
    }
}

// Of the columns and rows whose bits are set, expanded along the first such column.
static ir_value determinant(struct lowering *lowering, const ir_value *matrix, int order,
                            unsigned columns, unsigned rows)
{
    if (!columns)
        return FLOAT(1);
    ir_value sum = IR_ZERO;
    bool negative = false;
    for (unsigned left = rows; left; left &= left - 1, negative = !negative) {
        int row = __builtin_ctz(left);
        ir_value minor =
            determinant(lowering, matrix, order, columns & (columns - 1), rows & ~(1U << row));
        ir_value term = BINARY(MULTIPLY, matrix[__builtin_ctz(columns) * order + row], minor);
        sum = negative ? BINARY(SUBTRACT, sum, term) : BINARY(ADD, sum, term);
    }
    return sum;
}

static void square_matrix(struct lowering *lowering, const struct call *call)
{
    int order = call->sizes[0] == 4 ? 2 : call->sizes[0] == 9 ? 3 : 4;
    unsigned all = (1U << order) - 1;
    ir_value whole = call->result[0] = determinant(lowering, call->arguments[0], order, all, all);
    whole = BINARY(UNDEFINED_IF, whole, outside_builtin(lowering, call->function, &whole));
    for (int i = 0; call->function == GLSLstd450MatrixInverse && i < order * order; i++) {
        int column = i / order, row = i % order;
        ir_value minor =
            determinant(lowering, call->arguments[0], order, all ^ 1U << row, all ^ 1U << column);
        call->result[i] = BINARY(DIVIDE, (row + column) & 1 ? UNARY(NEGATE, minor) : minor, whole);
    }
}

static const struct packing {
    enum GLSLstd450 pack, unpack;
    int bits;
    float lowest, scale; // no scale means half floats
} packings[] = {
    {GLSLstd450PackSnorm4x8, GLSLstd450UnpackSnorm4x8, 8, -1, 127},
    {GLSLstd450PackUnorm4x8, GLSLstd450UnpackUnorm4x8, 8, 0, 255},
    {GLSLstd450PackSnorm2x16, GLSLstd450UnpackSnorm2x16, 16, -1, 32767},
    {GLSLstd450PackUnorm2x16, GLSLstd450UnpackUnorm2x16, 16, 0, 65535},
    {GLSLstd450PackHalf2x16, GLSLstd450UnpackHalf2x16, 16},
};

static ir_value pack(struct lowering *lowering, const struct packing *packing, const ir_value *x)
{
    ir_value word = IR_ZERO;
    for (int i = 0; i < 32 / packing->bits; i++) {
        ir_value clamped = TERNARY(CLAMP, x[i], FLOAT(packing->lowest), FLOAT(1));
        ir_value rounded = UNARY(ROUND, BINARY(MULTIPLY, clamped, FLOAT(packing->scale)));
        ir_value field = packing->scale ? UNARY(FLOAT_TO_INT, rounded) : UNARY(FLOAT_TO_HALF, x[i]);
        field = BINARY(AND, field, WORD((1 << packing->bits) - 1));
        word = BINARY(OR, word, BINARY(SHIFT_LEFT, field, WORD(i * packing->bits)));
    }
    return word;
}

static ir_value unpack(struct lowering *lowering, const struct packing *packing, ir_value word,
                       int i)
{
    ir_value top = BINARY(SHIFT_LEFT, word, WORD(32 - (i + 1) * packing->bits));
    ir_value field = ir_binary(&lowering->builder,
                               packing->lowest < 0 ? IR_INT_SHIFT_RIGHT : IR_UINT_SHIFT_RIGHT, top,
                               WORD(32 - packing->bits));
    if (!packing->scale)
        return UNARY(HALF_TO_FLOAT, field);
    return BINARY(MAX, BINARY(DIVIDE, UNARY(INT_TO_FLOAT, field), FLOAT(packing->scale)),
                  FLOAT(-1));
}

static bool packed(struct lowering *lowering, const struct call *call)
{
    for (const struct packing *row = packings; row < packings + COUNT_OF(packings); row++) {
        if (call->function == row->pack)
            *call->result = pack(lowering, row, call->arguments[0]);
        for (int i = 0; call->function == row->unpack && i < call->result_size; i++)
            call->result[i] = unpack(lowering, row, *call->arguments[0], i);
        if (call->function == row->pack || call->function == row->unpack)
            return true;
    }
    return false;
}

// Gives the words of the fractions and of the whole parts.
static void split_whole_part(struct lowering *lowering, uint32_t operand, ir_value *fraction_words,
                             ir_value *whole_words)
{
    struct numbers x = numbers_of(lowering, operand), whole = x;
    for (int i = 0; i < x.count; i++) {
        whole.at[i] = UNARY(TRUNCATE, x.at[i]);
        ir_value rest = BINARY(SUBTRACT, x.at[i], whole.at[i]);
        // An infinity leaves 0 or a NaN (GLSL ES 3.20, section 8.3).
        ir_value none =
            lowering->builder.annotates ? lower_either(lowering, IR_ZERO, rest) : IR_ZERO;
        x.at[i] = TERNARY(SELECT, BINARY(EQUAL, x.at[i], whole.at[i]), none, rest);
    }
    numbers_to_words(lowering, x.at, lowering->ids[operand].type, fraction_words);
    numbers_to_words(lowering, whole.at, lowering->ids[operand].type, whole_words);
}

// From version 15.1, glslang asks for a structure of both parts. Before, it gives a pointer.
static void lower_modf(struct lowering *lowering, const uint32_t *words)
{
    ir_value *result = value_of(lowering, words[2]), whole[8];
    bool is_structure = words[4] == GLSLstd450ModfStruct;
    split_whole_part(lowering, words[5], result,
                     is_structure ? result + size_of(lowering, words[5]) : whole);
    if (!is_structure)
        pointer_store(lowering, &lowering->bindings[words[6]].pointer, whole);
}

// Returns the significand. A denormal float counts as zero, and a driver that keeps it may do so
// with any precision (GLSL ES 3.20, section 4.7.1).
static ir_value split_number(struct lowering *lowering, ir_value x, ir_value *exponent)
{
    struct ir_builder *builder = &lowering->builder;
    x = ir_is_pair(x) ? x : ir_settle_nan(builder, x);
    x = BINARY(UNDEFINED_IF, x, outside_builtin(lowering, GLSLstd450FrexpStruct, &x));
    if (ir_is_pair(x)) {
        *exponent = ir_wide(builder, WIDE_EXPONENT, x, IR_ZERO);
        return ir_wide(builder, WIDE_SIGNIFICAND, x, IR_ZERO);
    }
    ir_value field = BINARY(AND, BINARY(UINT_SHIFT_RIGHT, x, WORD(23)), WORD(0xFF));
    ir_value normal = BINARY(INT_NOT_EQUAL, field, IR_ZERO);
    ir_value significand = BINARY(OR, BINARY(AND, x, WORD(0x807FFFFF)), FLOAT(0.5F));
    ir_value denormal =
        builder->annotates ? BINARY(AND_NOT, BINARY(NOT_EQUAL, x, IR_ZERO), normal) : IR_ZERO;
    *exponent =
        BINARY(ANYTHING_IF, BINARY(AND, BINARY(INT_SUBTRACT, field, WORD(126)), normal), denormal);
    return BINARY(ANYTHING_IF,
                  TERNARY(SELECT, normal, significand, BINARY(AND, x, WORD(0x80000000))), denormal);
}

// The result is a structure of the significands and the exponents.
static void split_exponent(struct lowering *lowering, const uint32_t *words)
{
    struct numbers x = numbers_of(lowering, words[5]);
    ir_value *result = value_of(lowering, words[2]);
    for (int i = 0; i < x.count; i++)
        x.at[i] = split_number(lowering, x.at[i], &result[size_of(lowering, words[5]) + i]);
    numbers_to_words(lowering, x.at, lowering->ids[words[5]].type, result);
}

// AMD's min3, max3 and mid3 are numbered from 1 in that order, each for floats, unsigned and signed
// integers.
static bool of_three(struct lowering *lowering, const struct call *call)
{
    static const enum ir_op ops[][2] = {
        {IR_MIN, IR_MAX}, {IR_UINT_MIN, IR_UINT_MAX}, {IR_INT_MIN, IR_INT_MAX}};
    struct ir_builder *builder = &lowering->builder;
    uint32_t kind = (call->function - 1) / 3, type = (call->function - 1) % 3;
    enum ir_op first = ops[type][kind == 1], other = ops[type][kind != 1];
    for (int i = 0; i < call->result_size; i++) {
        ir_value x = call->arguments[0][i], y = call->arguments[1][i], z = call->arguments[2][i];
        ir_value extreme = ir_binary(builder, first, x, y);
        call->result[i] =
            kind < 2 ? ir_binary(builder, first, extreme, z)
                     : ir_binary(builder, other, extreme,
                                 ir_binary(builder, first, ir_binary(builder, other, x, y), z));
    }
    return kind < 3;
}

static bool standard(struct lowering *lowering, const struct call *call)
{
    if (call->function >= GLSLstd450Length && call->function <= GLSLstd450Refract) {
        for (int i = 0; i < call->result_size; i++)
            call->result[i] = geometric(lowering, call, i);
    } else if (call->function == GLSLstd450Determinant ||
               call->function == GLSLstd450MatrixInverse) {
        square_matrix(lowering, call);
    } else {
        return packed(lowering, call) || componentwise(lowering, call);
    }
    return true;
}

void lower_builtin(struct lowering *lowering, const uint32_t *words)
{
    const char *set = (const char *)(lowering->ids[words[3]].words + 2);
    bool is_standard = !strcmp(set, "GLSL.std.450");
    if (is_standard && lower_interpolation(lowering, words))
        return;
    if (is_standard && (words[4] == GLSLstd450Modf || words[4] == GLSLstd450ModfStruct)) {
        lower_modf(lowering, words);
        return;
    }
    if (is_standard && words[4] == GLSLstd450FrexpStruct) {
        split_exponent(lowering, words);
        return;
    }
    if (is_standard &&
        (words[4] == GLSLstd450PackDouble2x32 || words[4] == GLSLstd450UnpackDouble2x32)) {
        lower_bit_cast(lowering, words[2], words[5]);
        return;
    }
    struct numbers arguments[3] = {0}, result = {number_count(lowering, words[2])};
    struct call call = {words[4], .result = result.at, .result_size = result.count};
    for (int i = 0; i < 3; i++) {
        if (5 + i < spirv_length(words))
            arguments[i] = numbers_of(lowering, words[5 + i]);
        call.arguments[i] = arguments[i].at;
        call.sizes[i] = arguments[i].count;
    }
    if (is_standard ? standard(lowering, &call)
                    : !strcmp(set, "SPV_AMD_shader_trinary_minmax") && of_three(lowering, &call))
        set_numbers(lowering, words[2], result.at);
    else
        lowering_fail(lowering, "a built-in function that the shader calls");
}
