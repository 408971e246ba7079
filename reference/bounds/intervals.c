// The IR's pure operations over intervals, with the errors of docs/bounds.md.
#include "reference/bounds/intervals.h"

#include "reference/bounds/integer_ranges.h"
#include "reference/shader/ir/vector_math.h"
#include "reference/transfer/range.h"

static const float PI = 3.14159265F;

typedef double vdouble __attribute__((vector_size(8 * VECTOR_WIDTH)));

// The reference's own result, as evaluate_ADD and so on.
#define OPERATION(name, count, operand, result, cost, value)                                     \
    __attribute__((unused))                                                                      \
    VECTOR_INLINE vfloat evaluate_##name(vfloat first, vfloat second, vfloat third)              \
    {                                                                                            \
        typedef VECTOR_OF_##operand vector;                                                      \
        __attribute__((unused)) vector a = (vector)first, b = (vector)second, c = (vector)third; \
        return (vfloat)(value);                                                                  \
    }
#include "reference/shader/ir/operations.def"
#undef OPERATION

VECTOR_INLINE struct intervals unless(vint lost, struct intervals a)
{
    return bits_from_lanes(lost) ? intervals_where(lost, intervals_endless(CERTAINTY_EXACT), a) : a;
}

VECTOR_INLINE vfloat zero_where(vint condition, vfloat value)
{
    return (vfloat)((vint)value & ~condition);
}

VECTOR_INLINE struct intervals of_truth(vint always, vint never)
{
    return unless(~(always | never), intervals_at((vfloat)always));
}

// It keeps no certainty, like the arithmetic below.
VECTOR_INLINE struct intervals with_error(vfloat low, vfloat high, float relative)
{
    return intervals_flush(
        intervals_between(low - vector_abs(low) * relative, high + vector_abs(high) * relative));
}

// Rounded outwards to what mediump holds.
VECTOR_INLINE struct intervals to_medium(struct intervals a)
{
    vint low = (vint)a.low + ((a.low < 0) & MEDIUM_LOST_BITS);
    vint high = (vint)a.high + ((a.high > 0) & MEDIUM_LOST_BITS);
    struct intervals held = {(vfloat)(low & ~MEDIUM_LOST_BITS), (vfloat)(high & ~MEDIUM_LOST_BITS)};
    held.low = vector_pick(vector_abs(a.low) < MEDIUM_LEAST,
                           zero_where(a.low >= 0, vector_of(-MEDIUM_LEAST)), held.low);
    held.high = vector_pick(vector_abs(a.high) < MEDIUM_LEAST,
                            zero_where(a.high <= 0, vector_of(MEDIUM_LEAST)), held.high);
    // A zero keeps its sign, which a later stage may see in its bits.
    held.low = vector_pick(a.low == 0, a.low, held.low);
    held.high = vector_pick(a.high == 0, a.high, held.high);
    return unless(~((a.low >= -MEDIUM_GREATEST) & (a.high <= MEDIUM_GREATEST)), held);
}

// A result of mediump that need not be the nearest, or that drivers get to in several steps.
VECTOR_INLINE struct intervals roughly(struct intervals a, bool relaxed)
{
    return relaxed ? to_medium(with_error(a.low, a.high, 2 * MEDIUM_ERROR)) : a;
}

// Beyond its range, fixed point stops at the greatest value.
VECTOR_INLINE struct intervals to_low(struct intervals a)
{
    vfloat low = vector_floor(a.low / LOW_STEP) * LOW_STEP;
    vfloat high = 0 - vector_floor(-a.high / LOW_STEP) * LOW_STEP;
    return unless(~((a.low >= -MEDIUM_GREATEST) & (a.high <= MEDIUM_GREATEST)),
                  (struct intervals){vector_min(low + 0, vector_of(LOW_GREATEST)),
                                     vector_max(high, vector_of(-LOW_GREATEST))});
}

VECTOR_INLINE struct intervals negate(struct intervals a)
{
    return (struct intervals){-a.high, -a.low};
}

// No rounding changes a sum's sign, which functions with a domain depend on.
VECTOR_INLINE struct intervals add_with_error(struct intervals a, struct intervals b, float error)
{
    vfloat low = a.low + b.low, high = a.high + b.high;
    vfloat lower = low - error * vector_max(vector_abs(a.low), vector_abs(b.low));
    vfloat higher = high + error * vector_max(vector_abs(a.high), vector_abs(b.high));
    struct intervals sum = intervals_between(zero_where((low >= 0) & (lower < FLT_MIN), lower),
                                             zero_where((high <= 0) & (higher > -FLT_MIN), higher));
    vint exact = intervals_exact(a) & intervals_exact(b);
    if (!bits_from_lanes(exact))
        return sum;
    return intervals_where(exact & (low - a.low == b.low) & (low - b.low == a.low),
                           intervals_flush(intervals_at(low)), sum);
}

VECTOR_INLINE struct intervals add(struct intervals a, struct intervals b)
{
    return add_with_error(a, b, ROUNDING);
}

// A mediump sum that is taken in another order is as far off as its operands are large. One of
// exact operands stays exact if mediump holds it, as a loop's counter needs.
VECTOR_INLINE struct intervals sum(struct intervals a, struct intervals b, bool relaxed)
{
    return add_with_error(a, b, relaxed ? MEDIUM_ERROR / 2 : ROUNDING);
}

VECTOR_INLINE struct intervals partial_sum(struct intervals a, struct intervals b, bool relaxed)
{
    return relaxed ? to_medium(sum(a, b, true)) : add(a, b);
}

// The error of a first sum that is rounded covers the other orders too.
VECTOR_INLINE struct intervals sum_of_three(struct intervals a, struct intervals b,
                                            struct intervals c, bool relaxed)
{
    struct intervals first = partial_sum(a, b, relaxed), all = sum(first, c, relaxed);
    vint exact = intervals_exact(first);
    if (!bits_from_lanes(exact))
        return all;
    struct intervals others = intervals_hull(sum(partial_sum(b, c, relaxed), a, relaxed),
                                             sum(partial_sum(a, c, relaxed), b, relaxed));
    return intervals_where(exact, intervals_hull(all, others), all);
}

// Here an endless interval stands for finite values, so zero takes it away.
VECTOR_INLINE vfloat product(vfloat a, vfloat b)
{
    return zero_where((a == 0) | (b == 0), a * b);
}

VECTOR_INLINE struct intervals multiply(struct intervals a, struct intervals b)
{
    vfloat p = product(a.low, b.low), q = product(a.low, b.high);
    vfloat r = product(a.high, b.low), s = product(a.high, b.high);
    struct intervals all = with_error(vector_min(vector_min(p, q), vector_min(r, s)),
                                      vector_max(vector_max(p, q), vector_max(r, s)), ROUNDING);
    vint exact = intervals_exact(a) & intervals_exact(b);
    if (!bits_from_lanes(exact))
        return all;
    vdouble whole =
        __builtin_convertvector(a.low, vdouble) * __builtin_convertvector(b.low, vdouble);
    vfloat rest = __builtin_convertvector(whole - __builtin_convertvector(p, vdouble), vfloat);
    return intervals_where(exact & (rest == 0) & ((p == 0) | (vector_abs(p) >= 0x1p-100F)),
                           intervals_at(p), all);
}

VECTOR_INLINE struct intervals absolute(struct intervals a)
{
    return (struct intervals){vector_max(vector_max(a.low, -a.high), vector_of(0)),
                              intervals_magnitude(a)};
}

// Of the first two operands. A value times itself is never negative.
VECTOR_INLINE struct intervals multiply_operands(const struct intervals *const operands[3])
{
    struct intervals a = *operands[0], b = *operands[1];
    if (operands[0] == operands[1])
        a = b = absolute(a);
    return multiply(a, b);
}

VECTOR_INLINE struct intervals reciprocal(struct intervals a)
{
    vfloat low = 1 / a.high, high = 1 / a.low;
    vint power_of_two =
        intervals_exact(a) & (((vint)a.low & 0x7FFFFF) == 0) & (vector_abs(low) >= FLT_MIN);
    return unless(
        (a.low <= 0) & (a.high >= 0),
        intervals_where(power_of_two, intervals_at(low), with_error(low, high, 2 * ROUNDING)));
}

VECTOR_INLINE struct intervals medium_reciprocal(struct intervals a)
{
    struct intervals inverse = reciprocal(a);
    return intervals_where(intervals_exact(inverse), inverse, roughly(inverse, true));
}

// A division by zero may give anything, even of zero.
VECTOR_INLINE struct intervals divide(struct intervals a, struct intervals b, bool relaxed)
{
    struct intervals inverse = relaxed ? medium_reciprocal(b) : reciprocal(b);
    return unless(inverse.low == -INFINITY, multiply(a, inverse));
}

// Annotated code tests the domain where a program can leave it. Elsewhere, an argument is below the
// domain only by its own error.
VECTOR_INLINE struct intervals root(struct intervals a)
{
    return with_error(vector_sqrt(vector_max(a.low, vector_of(0))), vector_sqrt(a.high),
                      FUNCTION_ERROR);
}

static struct intervals logarithm(struct intervals a)
{
    struct intervals ends = with_error(
        vector_log2(a.low), vector_log2(vector_max(a.high, vector_of(FLT_MIN))), FUNCTION_ERROR);
    return unless(~(a.low >= 0), intervals_widen(ends, vector_of(FUNCTION_ERROR)));
}

static struct intervals exponential(struct intervals a)
{
    vfloat least = vector_min(a.low, vector_of(127)),
           greatest = vector_max(a.high, vector_of(-126));
    vfloat low =
        vector_exp2(least) * (1 - vector_min(vector_abs(least) * EXPONENT_ERROR, vector_of(1)));
    vfloat high = vector_exp2(greatest) * (1 + vector_abs(greatest) * EXPONENT_ERROR);
    return with_error(low, vector_pick(a.high > 127, vector_of(INFINITY), high), FUNCTION_ERROR);
}

static struct intervals power(struct intervals x, struct intervals y, bool relaxed)
{
    struct intervals exponent = multiply(logarithm(x), y);
    if (relaxed)
        exponent = with_error(exponent.low, exponent.high, 2 * MEDIUM_ERROR);
    return roughly(exponential(exponent), relaxed);
}

// Its slope is at most 1. Bringing the angle into one turn costs more, the greater it is.
static struct intervals wave(struct intervals a, uint32_t quarters, bool relaxed)
{
    vfloat magnitude = intervals_magnitude(a);
    vfloat radius = (a.high - a.low) / 2 + magnitude * (relaxed ? MEDIUM_ERROR : FUNCTION_ERROR);
    struct intervals about =
        intervals_widen(intervals_at(vector_sin(a.low / 2 + a.high / 2, quarters)), radius);
    vfloat error = relaxed ? vector_of(2 * MEDIUM_ERROR)
                           : vector_pick(magnitude > PI, vector_of(FAR_TRIGONOMETRIC_ERROR),
                                         vector_of(TRIGONOMETRIC_ERROR));
    return intervals_widen(intervals_clamp(about, -1, 1), error);
}

static struct intervals angle(struct intervals y, struct intervals x, bool relaxed)
{
    struct intervals all = intervals_at(vector_atan2(y.high, x.high));
    for (int i = 1; i < 4; i++)
        all = intervals_hull(
            all, intervals_at(vector_atan2(i & 1 ? y.low : y.high, i & 2 ? x.low : x.high)));
    vint crosses_cut = (y.low <= 0) & (y.high >= 0) & (x.low <= 0);
    all = intervals_where(crosses_cut, intervals_all(interval_between(-PI, PI)), all);
    vfloat magnitude = intervals_magnitude(all);
    return intervals_widen(
        all, relaxed ? vector_max(magnitude * (2 * MEDIUM_ERROR + TRIGONOMETRIC_ERROR),
                                  vector_of(MEDIUM_INVERSE_ERROR))
                     : vector_max(magnitude, vector_of(1)) * TRIGONOMETRIC_ERROR);
}

// That of a negative number is a sum, which is rounded.
VECTOR_INLINE struct intervals fraction(struct intervals a)
{
    vfloat whole = vector_floor(a.low);
    struct intervals part = intervals_between(a.low - whole, a.high - whole);
    if (bits_from_lanes(whole == -1))
        part = intervals_where(whole == -1, intervals_clamp(add(a, intervals_of(1)), 0, 1), part);
    return intervals_where(whole == vector_floor(a.high), part,
                           intervals_all(interval_between(0, 1)));
}

// Drivers take a * (1 - t) + b * t, or a + (b - a) * t. Each is linear in every operand, so the
// extremes are at the operands' ends.
VECTOR_INLINE struct intervals mixture(struct intervals a, struct intervals b, struct intervals t,
                                       bool relaxed)
{
    vfloat lows[2], highs[2];
    for (int end = 0; end < 2; end++) {
        vfloat of_b = end ? t.high : t.low, of_a = 1 - of_b;
        lows[end] =
            vector_min(a.low * of_a, a.high * of_a) + vector_min(b.low * of_b, b.high * of_b);
        highs[end] =
            vector_max(a.low * of_a, a.high * of_a) + vector_max(b.low * of_b, b.high * of_b);
    }
    vfloat size = intervals_magnitude(a), weight = intervals_magnitude(t);
    vfloat slack = (size + (size + intervals_magnitude(b)) * weight) *
                   (relaxed ? 2 * MEDIUM_ERROR : 2 * ROUNDING);
    // A term or a difference below the least normal number may become zero.
    slack += zero_where(size + intervals_magnitude(b) == 0, (2 + weight) * FLT_MIN);
    struct intervals all = intervals_between(vector_min(lows[0], lows[1]) - slack,
                                             vector_max(highs[0], highs[1]) + slack);
    vint positive = (a.low >= 0) & (b.low >= 0) & (t.low >= 0) & (t.high <= 1);
    all.low = zero_where(positive & (all.low < 0), all.low);
    // In the second formula, a difference that overflows spoils even a weight of 0.
    vint in_range = size + intervals_magnitude(b) <= FLT_MAX;
    all = intervals_where(in_range & (weight == 0), a, intervals_flush(all));
    vint exact = in_range & intervals_exact(a) & intervals_exact(b) & intervals_exact(t);
    if (relaxed || !bits_from_lanes(exact))
        return all;
    struct intervals rest = add(intervals_of(1), negate(t));
    struct intervals one = add(multiply(a, rest), multiply(b, t));
    struct intervals other = add(a, multiply(add(b, negate(a)), t));
    return intervals_where(exact & intervals_exact(one) & intervals_exact(other), one, all);
}

VECTOR_INLINE struct intervals equality(struct intervals a, struct intervals b, bool wanted)
{
    vint same = (a.low == b.high) & (a.high == b.low), apart = (a.low > b.high) | (b.low > a.high);
    return wanted ? of_truth(same, apart) : of_truth(apart, same);
}

// `ends` are the integers that the ends of `a` convert to.
VECTOR_INLINE struct intervals converted(struct intervals ends, struct intervals a, float least)
{
    vint near = (a.low > least) & (a.high < 0x1p30F);
    return unless(~(near | intervals_exact(a) | (intervals_exact(ends) & (a.low > 0))), ends);
}

// Drivers round to a half float in either direction, and may flush a denormal one.
static struct intervals to_half(struct intervals a)
{
    struct intervals size = absolute(a), held = to_medium(size);
    vint low = (vint)vector_to_half(held.low), high = (vint)vector_to_half(held.high);
    vint sign = (a.high < 0) & 0x8000;
    return unless((a.low <= 0) & (a.high >= 0) & (((vint)a.low | (vint)a.high) != 0),
                  (struct intervals){(vfloat)(low | sign), (vfloat)(high | sign)});
}

static struct intervals from_half(struct intervals a)
{
    vuint low = (vuint)a.low, high = (vuint)a.high;
    struct intervals ends =
        intervals_hull(intervals_at(vector_from_half(low)), intervals_at(vector_from_half(high)));
    vint denormal = ((low & 0x7C00) == 0) & ((low & 0x3FF) != 0);
    ends = intervals_where(denormal, intervals_hull(ends, intervals_of(0)), ends);
    return intervals_tainted(unless((low ^ high) >= 0x8000, ends), a.certainty);
}

// An integer of more than 24 bits may be rounded in either direction.
VECTOR_INLINE struct intervals from_integers(enum ir_op op, struct intervals a, vfloat value)
{
    struct intervals result = intervals_at(value);
    EACH_LANE(lane, bits_from_lanes(~(intervals_exact(a) & (vector_abs(value) < 0x1p24F))))
        intervals_set(&result, lane, integers_as_floats(op, intervals_lane(&a, lane)));
    return result;
}

VECTOR_INLINE struct intervals on_integers(enum ir_op op, integer_rule *rule, struct intervals a,
                                           struct intervals b, vfloat value)
{
    struct intervals result = intervals_at(value);
    EACH_LANE(lane, bits_from_lanes(~(intervals_exact(a) & intervals_exact(b))))
        intervals_set(
            &result, lane,
            integers_operate(op, rule, intervals_lane(&a, lane), intervals_lane(&b, lane)));
    return result;
}

// GLSL ES 3.00, section 12.33: a quotient with a negative operand may be rounded either way.
static struct intervals quotient(struct intervals a, struct intervals b)
{
    vfloat value = evaluate_INT_DIVIDE(a.low, b.low, b.low);
    struct intervals result = on_integers(IR_INT_DIVIDE, integers_divide, a, b, value);
    vint rounded =
        (((vint)a.low | (vint)b.low) < 0) & ((vuint)value * (vuint)b.low != (vuint)a.low);
    EACH_LANE(lane, bits_from_lanes(rounded))
        intervals_set(&result, lane,
                      integers_operate(IR_INT_DIVIDE, integers_divide, intervals_lane(&a, lane),
                                       intervals_lane(&b, lane)));
    return result;
}

VECTOR_INLINE vint is_all(struct intervals a, int32_t bits)
{
    return ((vint)a.low == bits) & ((vint)a.high == bits);
}

// AND if `neutral` is all ones, and OR if it is zero. Where one operand settles the result, the
// other may be anything, even undefined.
VECTOR_INLINE struct intervals masked(struct intervals a, struct intervals b, int32_t neutral)
{
    vint takes_b = is_all(a, neutral) | is_all(b, ~neutral);
    vint takes_a = is_all(b, neutral) | is_all(a, ~neutral);
    struct intervals result = intervals_where(takes_b, b, a);
    vint open = ~(takes_a | takes_b);
    if (!bits_from_lanes(open))
        return result;
    vint value = neutral ? (vint)a.low & (vint)b.low : (vint)a.low | (vint)b.low;
    const struct intervals none = {0};
    return intervals_where(open,
                           on_integers(neutral ? IR_AND : IR_OR, integers_bitwise,
                                       intervals_where(open, a, none),
                                       intervals_where(open, b, none), (vfloat)value),
                           result);
}

VECTOR_INLINE struct intervals complement(struct intervals a)
{
    return on_integers(IR_INT_SUBTRACT, integers_arithmetic, intervals_all(interval_of_bits(~0U)),
                       a, (vfloat) ~(vint)a.low);
}

struct intervals intervals_either(struct intervals a, struct intervals b)
{
    struct intervals both = intervals_hull(a, b);
    // The two zeroes are equal as floats, but not as integers.
    both.low = (vfloat)((vuint)both.low | (((vuint)a.low | (vuint)b.low) & SIGN_BIT));
    both.high = (vfloat)((vuint)both.high & (((vuint)a.high & (vuint)b.high) | ~SIGN_BIT));
    EACH_LANE(lane, bits_from_lanes((vector_is_nan(a.low) | vector_is_nan(b.low)) &
                                    (both.certainty == 0)))
        intervals_set(&both, lane,
                      integers_either(intervals_lane(&a, lane), intervals_lane(&b, lane)));
    return both;
}

VECTOR_INLINE struct intervals choice(struct intervals which, struct intervals yes,
                                      struct intervals no)
{
    struct intervals chosen = intervals_where(is_all(which, 0), no, yes);
    vint open = ~intervals_exact(which);
    if (!bits_from_lanes(open))
        return chosen;
    // Even an undefined condition does not matter if both sides are the same.
    struct intervals both = intervals_either(yes, no);
    return intervals_where(open, intervals_tainted(both, which.certainty & ~intervals_exact(both)),
                           chosen);
}

// A value that is undefined only for some of its operands' values is not known to be undefined. It
// may be anything, and so counts as loose.
VECTOR_INLINE struct intervals undefined_if(struct intervals a, struct intervals condition)
{
    vint possible = ~is_all(condition, 0);
    if (!bits_from_lanes(possible))
        return a;
    vint certain = possible & intervals_exact(condition) & CERTAINTY_UNDEFINED;
    return intervals_tainted(unless(possible, a), a.certainty | condition.certainty | certain);
}

VECTOR_INLINE struct intervals narrow(struct intervals a, struct intervals least,
                                      struct intervals greatest)
{
    vint low = (vint)a.low, high = (vint)a.high;
    vint ordered = (low >= 0) | vector_is_nan(a.low) | intervals_exact(a);
    return unless(~(ordered & (low >= (vint)least.low) & (high <= (vint)greatest.low)), a);
}

// Gives a result of arithmetic what its operands pass on, besides their values.
VECTOR_INLINE struct intervals inheriting(struct intervals result, struct intervals a,
                                          struct intervals b, struct intervals c)
{
    vint nan = vector_is_nan(a.low) | vector_is_nan(b.low) | vector_is_nan(c.low);
    return intervals_tainted(unless(nan, result), a.certainty | b.certainty | c.certainty);
}

// In a shader, an operand with no end may be infinite or a NaN, of which arithmetic makes anything.
VECTOR_INLINE struct intervals if_finite(struct intervals result, struct intervals a,
                                         struct intervals b, struct intervals c)
{
    vint lost = ~((a.high - a.low) + (b.high - b.low) + (c.high - c.low) < INFINITY);
    if (__builtin_expect(!bits_from_lanes(lost), true))
        return result;
    return intervals_tainted(unless(lost, result), a.certainty | b.certainty | c.certainty);
}

// Whether one may be 0 and the other -0. They compare as equal, so a driver may pick either.
VECTOR_INLINE vint zeroes_tie(struct intervals a, struct intervals b)
{
    vint signs_differ = (((vint)a.low ^ (vint)b.high) | ((vint)a.high ^ (vint)b.low)) < 0;
    return signs_differ & (a.low <= 0) & (a.high >= 0) & (b.low <= 0) & (b.high >= 0);
}

VECTOR_INLINE struct intervals either_zero(struct intervals a, vint where)
{
    a.low = (vfloat)((vint)a.low | (where & (a.low == 0) & INT32_MIN));
    a.high = zero_where(where & (a.high == 0), a.high);
    return a;
}

// Each operation has one rule below, or interval_operations does not compile. A rule may use
// `operands`, their values a, b and c, and `relaxed`.
#define RULE_FOR(function, is_relaxed, value)                                                 \
    static void function(const struct intervals *const operands[3], struct intervals *result) \
    {                                                                                         \
        __attribute__((unused)) const bool relaxed = is_relaxed;                              \
        __attribute__((unused)) struct intervals a = *operands[0], b = *operands[1],          \
                                                 c = *operands[2];                            \
        *result = value;                                                                      \
    }
// It rounds, and so loses more as mediump.
#define ARITHMETIC(name, value)                             \
    RULE_FOR(full_##name, false, if_finite(value, a, b, c)) \
    RULE_FOR(relaxed_##name, true, if_finite(to_medium(value), a, b, c))
// It is the same at any precision, and sees to certainty itself.
#define WORDS(name, value)              \
    RULE_FOR(full_##name, false, value) \
    RULE_FOR(relaxed_##name, true, (full_##name(operands, result), *result))
#define FLOATS(name, value) WORDS(name, inheriting(value, a, b, c))
#define INTEGERS(name, rule) WORDS(name, on_integers(IR_##name, rule, a, b, AT_END(name, low)))
#define AT_END(name, end) evaluate_##name(a.end, b.end, c.end)
// For an operation that never decreases with any operand.
#define AT_ENDS(name) ((struct intervals){AT_END(name, low), AT_END(name, high)})

ARITHMETIC(ADD, sum(a, b, relaxed))
ARITHMETIC(SUBTRACT, sum(a, negate(b), relaxed))
ARITHMETIC(MULTIPLY, multiply_operands(operands))
ARITHMETIC(MULTIPLY_ADD,
           sum(relaxed ? to_medium(multiply_operands(operands)) : multiply_operands(operands), c,
               relaxed))
ARITHMETIC(DIVIDE, divide(a, b, relaxed))
ARITHMETIC(FRACT, fraction(a))
ARITHMETIC(SQRT, roughly(root(a), relaxed))
ARITHMETIC(INVERSE_SQRT, roughly(reciprocal(root(a)), relaxed))
ARITHMETIC(EXP2, roughly(exponential(a), relaxed))
ARITHMETIC(LOG2, relaxed ? intervals_widen(roughly(logarithm(a), true), vector_of(MEDIUM_ERROR))
                         : logarithm(a))
ARITHMETIC(POW, power(a, b, relaxed))
ARITHMETIC(SIN, wave(a, 0, relaxed))
ARITHMETIC(COS, wave(a, 1, relaxed))
ARITHMETIC(ATAN2, angle(a, b, relaxed))
ARITHMETIC(ADD_THREE, sum_of_three(a, b, c, relaxed))
ARITHMETIC(MIX, mixture(a, b, c, relaxed))

FLOATS(NEGATE, negate(a))
FLOATS(ABS, absolute(a))
FLOATS(MIN, either_zero(AT_ENDS(MIN), zeroes_tie(a, b)))
FLOATS(MAX, either_zero(AT_ENDS(MAX), zeroes_tie(a, b)))
FLOATS(CLAMP, either_zero(AT_ENDS(CLAMP), zeroes_tie(a, b) | zeroes_tie(a, c) | zeroes_tie(b, c)))
FLOATS(FLOOR, AT_ENDS(FLOOR))
FLOATS(CEIL, AT_ENDS(CEIL))
FLOATS(TRUNCATE, AT_ENDS(TRUNCATE))
FLOATS(ROUND, intervals_between(-vector_floor(0.5F - a.low), vector_floor(a.high + 0.5F)))
FLOATS(ROUND_EVEN, AT_ENDS(ROUND_EVEN))
FLOATS(LESS, of_truth(a.high < b.low, a.low >= b.high))
FLOATS(LESS_EQUAL, of_truth(a.high <= b.low, a.low > b.high))
FLOATS(EQUAL, equality(a, b, true))
FLOATS(NOT_EQUAL, equality(a, b, false))
FLOATS(FLOAT_TO_INT, converted(AT_ENDS(FLOAT_TO_INT), a, -0x1p22F))
FLOATS(FLOAT_TO_UINT, converted(AT_ENDS(FLOAT_TO_UINT), a, -1))
FLOATS(FLOAT_TO_HALF, unless(intervals_magnitude(a) > MEDIUM_GREATEST, to_half(a)))

INTEGERS(INT_LESS, integers_monotonic)
INTEGERS(INT_LESS_EQUAL, integers_monotonic)
INTEGERS(UINT_LESS, integers_monotonic)
INTEGERS(UINT_LESS_EQUAL, integers_monotonic)
INTEGERS(INT_EQUAL, integers_equality)
INTEGERS(INT_NOT_EQUAL, integers_equality)
INTEGERS(INT_ADD, integers_arithmetic)
INTEGERS(INT_SUBTRACT, integers_arithmetic)
INTEGERS(INT_MULTIPLY, integers_arithmetic)
INTEGERS(INT_MULTIPLY_HIGH, integers_any)
INTEGERS(UINT_MULTIPLY_HIGH, integers_any)
INTEGERS(UINT_DIVIDE, integers_divide)
INTEGERS(INT_MIN, integers_monotonic)
INTEGERS(INT_MAX, integers_monotonic)
INTEGERS(UINT_MIN, integers_monotonic)
INTEGERS(UINT_MAX, integers_monotonic)
INTEGERS(SHIFT_LEFT, integers_shift)
INTEGERS(INT_SHIFT_RIGHT, integers_shift)
INTEGERS(UINT_SHIFT_RIGHT, integers_shift)
INTEGERS(BIT_COUNT, integers_bit_position)
INTEGERS(HIGHEST_BIT, integers_bit_position)
INTEGERS(XOR, integers_bitwise)

WORDS(INT_DIVIDE, quotient(a, b))
WORDS(INT_TO_FLOAT, from_integers(IR_INT_TO_FLOAT, a, AT_END(INT_TO_FLOAT, low)))
WORDS(UINT_TO_FLOAT, from_integers(IR_UINT_TO_FLOAT, a, AT_END(UINT_TO_FLOAT, low)))
WORDS(HALF_TO_FLOAT, from_half(a))
WORDS(AND, masked(a, b, ~0))
WORDS(AND_NOT, masked(a, complement(b), ~0))
WORDS(OR, masked(a, b, 0))
WORDS(SELECT, choice(a, b, c))
WORDS(COPY, a)
WORDS(ONE_NAN, a)
WORDS(FLUSH, intervals_flush(a))
WORDS(TO_MEDIUM, intervals_tainted(to_medium(a), a.certainty))
WORDS(TO_LOW, intervals_tainted(to_low(a), a.certainty))
WORDS(FLOAT_BITS, intervals_tainted(unless((a.low <= 0) & (a.high >= 0), a), a.certainty))
WORDS(NARROW, intervals_tainted(narrow(a, b, c), a.certainty))
WORDS(UNDEFINED_IF, undefined_if(a, b))
WORDS(ANYTHING_IF, intervals_tainted(unless(~is_all(b, 0), a), a.certainty | b.certainty))

interval_operation *const interval_operations[IR_PURE_COUNT][2] = {
#define OPERATION(name, ...) {full_##name, relaxed_##name},
#include "reference/shader/ir/operations.def"
#undef OPERATION
};

struct interval interval_operate(enum ir_op op, bool relaxed, struct interval a, struct interval b,
                                 struct interval c)
{
    struct intervals lanes[3] = {intervals_all(a), intervals_all(b), intervals_all(c)}, result;
    interval_operations[op][relaxed]((const struct intervals *[]){lanes, lanes + 1, lanes + 2},
                                     &result);
    return intervals_lane(&result, 0);
}

struct intervals intervals_add(struct intervals a, struct intervals b)
{
    return inheriting(add(a, b), a, b, b);
}

struct intervals intervals_subtract(struct intervals a, struct intervals b)
{
    return inheriting(add(a, negate(b)), a, b, b);
}

struct intervals intervals_multiply(struct intervals a, struct intervals b)
{
    return inheriting(multiply(a, b), a, b, b);
}

void quad_derivatives(struct intervals value, struct interval derivatives[2])
{
    struct intervals steps = intervals_subtract(INTERVALS_SHUFFLE(value, 1, 2, 3, 3),
                                                INTERVALS_SHUFFLE(value, 0, 0, 2, 1));
    steps = intervals_hull(steps, INTERVALS_SHUFFLE(steps, 2, 3, 0, 1));
    derivatives[0] = intervals_lane(&steps, 0);
    derivatives[1] = intervals_lane(&steps, 1);
}
