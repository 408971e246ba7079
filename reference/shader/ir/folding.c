// Which operations on constants annotated code may fold. One that is left alone is still evaluated
// only once for each draw, so folding matters only to loops and branches.
#include "reference/base/precision.h"
#include "reference/shader/ir/builder.h"
#include "reference/shader/ir/vector.h"

// Every driver gets the same from these, given normal numbers. Sums may be rounded another way,
// but are folded so that a loop over floats has a known end.
static const bool agreed[IR_PURE_COUNT] = {
    [IR_ADD] = true,          [IR_SUBTRACT] = true,      [IR_NEGATE] = true,
    [IR_ABS] = true,          [IR_MIN] = true,           [IR_MAX] = true,
    [IR_CLAMP] = true,        [IR_FLOOR] = true,         [IR_CEIL] = true,
    [IR_TRUNCATE] = true,     [IR_ROUND_EVEN] = true,    [IR_LESS] = true,
    [IR_LESS_EQUAL] = true,   [IR_EQUAL] = true,         [IR_NOT_EQUAL] = true,
    [IR_FLOAT_TO_INT] = true, [IR_FLOAT_TO_UINT] = true,
};

static double as_float(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static bool is_denormal(uint32_t bits)
{
    return !(bits & 0x7F800000) && (bits & ~SIGN_BIT);
}

static bool floats_fold(enum ir_op op, const uint32_t operands[3], uint32_t result)
{
    double a = as_float(operands[0]), b = as_float(operands[1]), value = as_float(result);
    if (isnan(a + b + as_float(operands[2])))
        return false;
    if (ir_ops[op].result_type == IR_TYPE_FLOAT && (!isfinite(value) || is_denormal(result)))
        return false;
    return agreed[op] || (op == IR_MULTIPLY && a * b == value) ||
           (op == IR_DIVIDE && value * b == a);
}

bool ir_folds_faithfully(enum ir_op op, const uint32_t operands[3], uint32_t result)
{
    int32_t a = (int32_t)operands[0], b = (int32_t)operands[1], c = (int32_t)operands[2];
    double size = fabs(as_float(result));
    if (ir_ops[op].operand_type == IR_TYPE_FLOAT)
        return floats_fold(op, operands, result);
    if (op == IR_TO_MEDIUM)
        return size == 0 ||
               (!(result & MEDIUM_LOST_BITS) && size >= MEDIUM_LEAST && size <= MEDIUM_GREATEST);
    if (op == IR_TO_LOW)
        return size <= LOW_GREATEST && size / LOW_STEP == floor(size / LOW_STEP);
    if (op == IR_FLUSH)
        return !is_denormal(result);
    if (op == IR_NARROW)
        return a >= b && a <= c;
    if (op == IR_INT_DIVIDE)
        return a >= 0 && b >= 0;
    if (op == IR_INT_TO_FLOAT || op == IR_UINT_TO_FLOAT)
        return size < 0x1p24;
    return op != IR_UNDEFINED_IF && op != IR_ANYTHING_IF && op != IR_HALF_TO_FLOAT;
}
