// IEEE 754 fixes the result of each C operator and function that is used here.
#include "reference/shader/ir/wide.h"

#include <math.h>

const struct wide_op_info wide_ops[WIDE_OP_COUNT] = {
#define WIDE(name, count, first, second, result, value) \
    {#name, count, {WIDE_TYPE_##first, WIDE_TYPE_##second}, WIDE_TYPE_##result},
#include "reference/shader/ir/wide.def"
#undef WIDE
};

static int32_t exponent_of(double value)
{
    int exponent = 0;
    if (isfinite(value))
        frexp(value, &exponent);
    return exponent;
}

// A NaN gives 0.
static int64_t saturate(double value, int64_t least, int64_t greatest)
{
    return isnan(value)                ? 0
           : value <= (double)least    ? least
           : value >= (double)greatest ? greatest
                                       : (int64_t)value;
}

// A negative value wraps, as it does through a signed integer.
static uint64_t to_uint64(double value)
{
    return value >= 0x1p64   ? UINT64_MAX
           : value >= 0x1p63 ? (uint64_t)value
                             : (uint64_t)saturate(value, INT64_MIN, INT64_MAX);
}

// By the type names of wide.def.
union number {
    uint64_t UINT64;
    int64_t INT64;
    double DOUBLE;
    float FLOAT;
    int32_t INT;
    uint32_t UINT;
    bool BOOL;
};

// Which NaN arithmetic gives depends on the compiler, so all become the same one.
static inline uint64_t bits_of(enum wide_type type, union number number)
{
    if (type == WIDE_TYPE_DOUBLE && isnan(number.DOUBLE))
        return UINT64_C(0x7FF8000000000000);
    if (type == WIDE_TYPE_FLOAT && isnan(number.FLOAT))
        return 0x7FC00000;
    if (type == WIDE_TYPE_BOOL)
        return number.BOOL ? UINT32_MAX : 0;
    return wide_type_has_two_words(type) ? number.UINT64 : number.UINT;
}

#define WIDE(name, operand_count, first, second, result_type, value)                   \
    static void evaluate_##name(unsigned shift, const uint32_t *const operands[4],     \
                                uint32_t *result, size_t count)                        \
    {                                                                                  \
        for (size_t i = 0; i < count; i++) {                                           \
            union number x = {operands[0][i] | (uint64_t)operands[1][i] << 32};        \
            union number y = {operands[2][i] | (uint64_t)operands[3][i] << 32};        \
            __typeof__(x.first) a = x.first;                                           \
            __attribute__((unused)) __typeof__(y.second) b = y.second;                 \
            union number number = {.result_type = (value)};                            \
            result[i] = (uint32_t)(bits_of(WIDE_TYPE_##result_type, number) >> shift); \
        }                                                                              \
    }
#include "reference/shader/ir/wide.def"
#undef WIDE

void wide_evaluate_lanes(enum wide_op op, enum wide_word word, const uint32_t *const operands[4],
                         uint32_t *result, size_t count)
{
    static void (*const evaluators[])(unsigned, const uint32_t *const[4], uint32_t *, size_t) = {
#define WIDE(name, ...) evaluate_##name,
#include "reference/shader/ir/wide.def"
#undef WIDE
    };
    evaluators[op](word == WIDE_HIGH ? 32 : 0, operands, result, count);
}

uint32_t wide_evaluate_word(enum wide_op op, enum wide_word word, const uint32_t operands[4])
{
    uint32_t result;
    wide_evaluate_lanes(op, word,
                        (const uint32_t *[]){operands, operands + 1, operands + 2, operands + 3},
                        &result, 1);
    return result;
}

uint64_t wide_evaluate(enum wide_op op, uint64_t a, uint64_t b)
{
    const uint32_t words[] = {(uint32_t)a, (uint32_t)(a >> 32), (uint32_t)b, (uint32_t)(b >> 32)};
    return wide_evaluate_word(op, WIDE_LOW, words) |
           (uint64_t)wide_evaluate_word(op, WIDE_HIGH, words) << 32;
}
