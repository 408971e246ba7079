// The IR's pure operations over intervals, with the errors of docs/bounds.md.
#include "reference/bounds/interval.h"

#include "formats/base/integers.h"
#include "reference/shader/exact_math.h"
#include "reference/transfer/range.h"

#include <float.h>

// Two units in the last place, so that sums may be fused and taken in another order.
static const float ROUNDING = 0x1p-22F;
static const float TRIGONOMETRIC_ERROR = 0x1p-11F;
static const float MEDIUM_ERROR = 0x1p-10F, MEDIUM_LEAST = 0x1p-14F, MEDIUM_GREATEST = 0x1p14F;
static const float PI = 3.14159265F;

enum truth interval_compare(GLenum function, struct interval a, struct interval b)
{
    // The low three bits of the function say which of less, equal and greater pass.
    unsigned possible = (a.low.f < b.high.f) | (a.low.f <= b.high.f && b.low.f <= a.high.f) << 1 |
                        (a.high.f > b.low.f) << 2;
    possible = possible ? possible : 7; // NaN
    return !(possible & function) ? NEVER : possible & ~function ? MAYBE : ALWAYS;
}

static struct interval of_truth(enum truth truth)
{
    return truth == MAYBE ? interval_endless(CERTAINTY_EXACT)
                          : interval_of_bits(truth == ALWAYS ? ~0U : 0);
}

// A denormal may become zero.
static struct interval with_error(float low, float high, float relative)
{
    if (!(low < INFINITY && high > -INFINITY))
        return interval_endless(CERTAINTY_EXACT);
    return interval_between(low > 0 && low < FLT_MIN ? 0 : low - fabsf(low) * relative,
                            high < 0 && high > -FLT_MIN ? 0 : high + fabsf(high) * relative);
}

struct interval interval_relax(struct interval a)
{
    float magnitude = interval_magnitude(a);
    if (a.certainty || !(magnitude <= MEDIUM_GREATEST))
        return interval_endless(a.certainty);
    if (interval_is_exact(a) && !(a.low.u & 0x1FFF) && (!magnitude || magnitude >= MEDIUM_LEAST))
        return a;
    float least = lesser(fabsf(a.low.f), fabsf(a.high.f));
    return interval_widen(with_error(a.low.f, a.high.f, MEDIUM_ERROR),
                          least < MEDIUM_LEAST ? MEDIUM_LEAST : 0);
}

static struct interval negate(struct interval a)
{
    return (struct interval){{-a.high.f}, {-a.low.f}};
}

static struct interval add(struct interval a, struct interval b)
{
    float low = a.low.f + b.low.f, high = a.high.f + b.high.f;
    if (interval_is_exact(a) && interval_is_exact(b) && low == (double)a.low.f + b.low.f)
        return interval_at(low);
    return interval_between(low - ROUNDING * greater(fabsf(a.low.f), fabsf(b.low.f)),
                            high + ROUNDING * greater(fabsf(a.high.f), fabsf(b.high.f)));
}

// An endless interval stands for finite values, so zero takes it away.
static float product(float a, float b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

static struct interval multiply(struct interval a, struct interval b)
{
    float p = product(a.low.f, b.low.f), q = product(a.low.f, b.high.f);
    float r = product(a.high.f, b.low.f), s = product(a.high.f, b.high.f);
    if (interval_is_exact(a) && interval_is_exact(b) && p == (double)a.low.f * b.low.f)
        return interval_at(p);
    return with_error(lesser(lesser(p, q), lesser(r, s)), greater(greater(p, q), greater(r, s)),
                      ROUNDING);
}

static struct interval reciprocal(struct interval a)
{
    if (a.low.f <= 0 && a.high.f >= 0)
        return interval_endless(CERTAINTY_EXACT);
    if (interval_is_exact(a) && !(a.low.u & 0x7FFFFF))
        return interval_at(1 / a.low.f);
    return with_error(1 / a.high.f, 1 / a.low.f, 2 * ROUNDING);
}

static struct interval absolute(struct interval a)
{
    return interval_between(greater(greater(a.low.f, -a.high.f), 0), interval_magnitude(a));
}

// Of an operation that never decreases with any operand.
static struct interval at_ends(enum ir_op op, struct interval a, struct interval b,
                               struct interval c)
{
    union word low = {.u = ir_evaluate(op, a.low.u, b.low.u, c.low.u)};
    union word high = {.u = ir_evaluate(op, a.high.u, b.high.u, c.high.u)};
    return interval_between(low.f, high.f);
}

// The part of an argument that is below a function's domain only by its own error is left out.
static struct interval root(struct interval a)
{
    if (a.high.f < 0)
        return interval_endless(CERTAINTY_EXACT);
    return with_error(sqrtf(greater(a.low.f, 0)), sqrtf(a.high.f), FLOAT_PRECISION);
}

static struct interval logarithm(struct interval a)
{
    if (!(a.low.f >= 0))
        return interval_endless(CERTAINTY_EXACT);
    float low = a.low.f < FLT_MIN ? -INFINITY : exact_log2(a.low.f);
    float high = a.high.f < INFINITY ? exact_log2(greater(a.high.f, FLT_MIN)) : INFINITY;
    return interval_widen(with_error(low, high, FLOAT_PRECISION), FLOAT_PRECISION);
}

static struct interval exponential(struct interval a)
{
    return with_error(a.low.f < -126 ? 0 : exact_exp2(lesser(a.low.f, 127)),
                      a.high.f > 127 ? INFINITY : exact_exp2(greater(a.high.f, -126)),
                      FLOAT_PRECISION);
}

// Its slope is at most 1.
static struct interval wave(float (*function)(float), struct interval a)
{
    float radius = (a.high.f - a.low.f) / 2 + interval_magnitude(a) * (float)FLOAT_PRECISION;
    struct interval about =
        radius < 2 ? interval_widen(interval_at(function(a.low.f / 2 + a.high.f / 2)), radius)
                   : interval_between(-1, 1);
    return interval_widen(interval_clamp(about, -1, 1), TRIGONOMETRIC_ERROR);
}

static struct interval angle(struct interval y, struct interval x)
{
    struct interval result = interval_between(-PI, PI);
    bool crosses_cut = y.low.f <= 0 && y.high.f >= 0 && x.low.f <= 0;
    for (int i = 0; i < 4 && !crosses_cut; i++) {
        struct interval corner = interval_of_bits(
            ir_evaluate(IR_ATAN2, i & 1 ? y.low.u : y.high.u, i & 2 ? x.low.u : x.high.u, 0));
        result = i ? interval_hull(result, corner) : corner;
    }
    return interval_widen(result, TRIGONOMETRIC_ERROR);
}

static struct interval fraction(struct interval a)
{
    float whole = floorf(a.low.f);
    return whole == floorf(a.high.f) ? interval_between(a.low.f - whole, a.high.f - whole)
                                     : interval_between(0, 1);
}

static struct interval on_floats(enum ir_op op, struct interval a, struct interval b,
                                 struct interval c)
{
    switch (op) {
    case IR_ADD:
        return add(a, b);
    case IR_SUBTRACT:
        return add(a, negate(b));
    case IR_MULTIPLY:
        return multiply(a, b);
    case IR_MULTIPLY_ADD:
        return add(multiply(a, b), c);
    case IR_DIVIDE:
        return multiply(a, reciprocal(b));
    case IR_NEGATE:
        return negate(a);
    case IR_ABS:
        return absolute(a);
    case IR_ROUND: // a tie may go either way
        return interval_between(ceilf(a.low.f - 0.5F), floorf(a.high.f + 0.5F));
    case IR_FRACT:
        return fraction(a);
    case IR_SQRT:
        return root(a);
    case IR_INVERSE_SQRT:
        return reciprocal(root(a));
    case IR_EXP2:
        return exponential(a);
    case IR_LOG2:
        return logarithm(a);
    case IR_POW:
        return exponential(multiply(logarithm(a), b));
    case IR_SIN:
        return wave(exact_sin, a);
    case IR_COS:
        return wave(exact_cos, a);
    case IR_ATAN2:
        return angle(a, b);
    case IR_LESS:
        return of_truth(interval_compare(GL_LESS, a, b));
    case IR_LESS_EQUAL:
        return of_truth(interval_compare(GL_LEQUAL, a, b));
    case IR_EQUAL:
        return of_truth(interval_compare(GL_EQUAL, a, b));
    case IR_NOT_EQUAL:
        return of_truth(interval_compare(GL_NOTEQUAL, a, b));
    case IR_FLOAT_TO_INT:
    case IR_FLOAT_TO_UINT:
    case IR_FLOAT_TO_HALF: {
        uint32_t bits = ir_evaluate(op, a.low.u, 0, 0);
        return bits == ir_evaluate(op, a.high.u, 0, 0) ? interval_of_bits(bits)
                                                       : interval_endless(CERTAINTY_EXACT);
    }
    default:
        return at_ends(op, a, b, c);
    }
}

static bool is_all(struct interval a, uint32_t bits)
{
    return a.low.u == bits && a.high.u == bits;
}

// Where one operand settles it, the other may be anything. NULL if none does.
static const struct interval *settled(enum ir_op op, const struct interval *a,
                                      const struct interval *b, const struct interval *c)
{
    static const struct interval none;
    uint32_t neutral = op == IR_AND ? ~0U : 0;
    if (op == IR_COPY || op == IR_ONE_NAN)
        return a;
    if (op == IR_SELECT)
        return !interval_is_exact(*a) ? NULL : is_all(*a, ~0U) ? b : is_all(*a, 0) ? c : NULL;
    if (op == IR_AND_NOT)
        return is_all(*b, 0) ? a : is_all(*b, ~0U) || is_all(*a, 0) ? &none : NULL;
    if (op != IR_AND && op != IR_OR)
        return NULL;
    if (is_all(*a, neutral) || is_all(*b, ~neutral))
        return b;
    return is_all(*b, neutral) || is_all(*a, ~neutral) ? a : NULL;
}

// Flattened, since passing intervals between its small functions costs more than their work.
__attribute__((flatten)) struct interval interval_operate(enum ir_op op, bool relaxed,
                                                          struct interval a, struct interval b,
                                                          struct interval c)
{
    const struct interval *known = settled(op, &a, &b, &c);
    if (known)
        return *known;
    int certainty = max_int(a.certainty, max_int(b.certainty, c.certainty));
    if (certainty)
        return interval_endless(certainty);
    bool exact = interval_is_exact(a) && interval_is_exact(b) && interval_is_exact(c);
    if (ir_ops[op].operand_type != IR_TYPE_FLOAT) {
        if (exact)
            return interval_of_bits(ir_evaluate(op, a.low.u, b.low.u, c.low.u));
        if (op == IR_SELECT)
            return interval_hull(b, c);
        // A mask that is in doubt leaves the other operand, or zero.
        if (op == IR_AND && interval_is_exact(a) != interval_is_exact(b))
            return interval_hull(interval_is_exact(a) ? a : b, interval_of_bits(0));
        return interval_endless(CERTAINTY_EXACT);
    }
    if (isnan(a.low.f) || isnan(b.low.f) || isnan(c.low.f))
        return interval_endless(CERTAINTY_EXACT);
    if (!relaxed)
        return on_floats(op, a, b, c);
    a = interval_relax(a);
    b = ir_ops[op].operand_count > 1 ? interval_relax(b) : b;
    c = ir_ops[op].operand_count > 2 ? interval_relax(c) : c;
    struct interval result =
        op == IR_MULTIPLY_ADD ? add(interval_relax(multiply(a, b)), c) : on_floats(op, a, b, c);
    return ir_ops[op].result_type == IR_TYPE_FLOAT ? interval_relax(result) : result;
}
