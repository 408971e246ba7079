#include "reference/bounds/wide_intervals.h"

#include "reference/bounds/double_range.h"

static const struct double_range ANY = {NAN, NAN};

static struct double_range between(double low, double high)
{
    return (struct double_range){low, high};
}

static bool is_single(struct double_range a)
{
    return a.low == a.high;
}

static bool is_finite(struct double_range a)
{
    return isfinite(a.low) && isfinite(a.high);
}

static struct double_range hull(struct double_range a, struct double_range b)
{
    return isnan(a.low) || isnan(b.low) ? ANY : between(fmin(a.low, b.low), fmax(a.high, b.high));
}

// A denormal may become zero.
static struct double_range flushed(struct double_range a)
{
    return between(a.low > 0 && a.low < DBL_MIN ? 0 : a.low,
                   a.high < 0 && a.high > -DBL_MIN ? -0.0 : a.high);
}

static struct double_range with_error(struct double_range a, double relative)
{
    return between(a.low - fabs(a.low) * relative, a.high + fabs(a.high) * relative);
}

static struct double_range absolute(struct double_range a)
{
    return isnan(a.low) ? ANY
                        : between(a.low > 0    ? a.low
                                  : a.high < 0 ? -a.high
                                               : 0,
                                  fmax(fabs(a.low), fabs(a.high)));
}

// No rounding changes a sum's sign, which functions with a domain depend on.
static struct double_range sum(struct double_range a, struct double_range b)
{
    double low = a.low + b.low, high = a.high + b.high;
    if (is_single(a) && is_single(b) && low - a.low == b.low && low - b.low == a.low)
        return between(low, low);
    double lower = low - DOUBLE_ROUNDING * fmax(fabs(a.low), fabs(b.low));
    double higher = high + DOUBLE_ROUNDING * fmax(fabs(a.high), fabs(b.high));
    return between(low >= 0 && lower < 0 ? 0 : lower, high <= 0 && higher > 0 ? 0 : higher);
}

static struct double_range corners(double p, double q, double r, double s)
{
    return between(fmin(fmin(p, q), fmin(r, s)), fmax(fmax(p, q), fmax(r, s)));
}

static bool multiplies_exactly(double a, double b)
{
    double product = a * b;
    return a == 0 || b == 0 || (fabs(product) >= 0x1p-900 && fma(a, b, -product) == 0);
}

static struct double_range product(struct double_range a, struct double_range b)
{
    if (is_single(a) && is_single(b) && multiplies_exactly(a.low, b.low))
        return between(a.low * b.low, a.low * b.low);
    return with_error(corners(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high),
                      DOUBLE_ROUNDING);
}

// The inverse of a huge divisor is a denormal, which may become zero.
static struct double_range quotient(struct double_range a, struct double_range b)
{
    if ((b.low <= 0 && b.high >= 0) || absolute(b).high > 1 / DBL_MIN)
        return ANY;
    if (is_single(b) && fabs(frexp(b.low, &(int){0})) == 0.5)
        return product(a, between(1 / b.low, 1 / b.low));
    return with_error(corners(a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high),
                      DOUBLE_QUOTIENT_ERROR);
}

static int exponent_of(double value)
{
    return value == 0 ? 0 : ilogb(value) + 1;
}

static bool has_one_exponent(struct double_range a)
{
    return is_single(a) || ((a.low > 0 || a.high < 0) && exponent_of(a.low) == exponent_of(a.high));
}

static struct double_range exponents(struct double_range a)
{
    struct double_range size = absolute(a);
    int greatest = exponent_of(size.high);
    if (size.low == 0 && size.high > 0)
        return between(DBL_MIN_EXP - DBL_MANT_DIG, fmax(greatest, 0));
    return between(exponent_of(size.low), greatest);
}

// A bool is -1 where it holds.
static struct double_range truth(bool always, bool never)
{
    return always ? between(-1, -1) : never ? between(0, 0) : ANY;
}

static struct double_range truncated(struct double_range a)
{
    return between(trunc(a.low), trunc(a.high));
}

// All types are held as doubles here, so an integer of 64 bits is rounded outwards.
static struct double_range operate(enum wide_op op, struct double_range a, struct double_range b)
{
    bool finite = is_finite(a) && is_finite(b);
    if (isnan(a.low) || isnan(b.low))
        return ANY;
    switch (op) {
    case WIDE_ADD:
        return finite ? sum(a, b) : ANY;
    case WIDE_MULTIPLY:
        return finite ? product(a, b) : ANY;
    case WIDE_DIVIDE:
        return finite ? quotient(a, b) : ANY;
    case WIDE_SQRT: // annotated code tests the domain
        return finite ? with_error(between(sqrt(fmax(a.low, 0)), sqrt(a.high)), DOUBLE_ROOT_ERROR)
                      : ANY;
    case WIDE_NEGATE:
        return between(-a.high, -a.low);
    case WIDE_ABS:
        return absolute(a);
    case WIDE_MIN:
        return between(fmin(a.low, b.low), fmin(a.high, b.high));
    case WIDE_MAX:
        return between(fmax(a.low, b.low), fmax(a.high, b.high));
    case WIDE_FLOOR:
        return between(floor(a.low), floor(a.high));
    case WIDE_ROUND:
        return between(rint(a.low) - (rint(a.low) - a.low == 0.5),
                       rint(a.high) + (a.high - rint(a.high) == 0.5));
    case WIDE_ROUND_EVEN:
        return between(rint(a.low), rint(a.high));
    case WIDE_SCALE:
        return finite ? corners(ldexp(a.low, (int)b.low), ldexp(a.low, (int)b.high),
                                ldexp(a.high, (int)b.low), ldexp(a.high, (int)b.high))
                      : ANY;
    case WIDE_SIGNIFICAND:
        return !finite               ? ANY
               : has_one_exponent(a) ? between(frexp(a.low, &(int){0}), frexp(a.high, &(int){0}))
                                     : between(a.low < 0 ? -1 : 0, a.high > 0 ? 1 : 0);
    case WIDE_EXPONENT:
        return finite ? exponents(a) : ANY;
    case WIDE_LESS:
        return truth(a.high < b.low, a.low >= b.high);
    case WIDE_LESS_EQUAL:
        return truth(a.high <= b.low, a.low > b.high);
    case WIDE_EQUAL:
        return truth(a.low == b.high && a.high == b.low, a.low > b.high || b.low > a.high);
    case WIDE_TRUNCATE:
    case WIDE_TO_INT:
    case WIDE_TO_UINT:
    case WIDE_TO_INT64:
    case WIDE_TO_UINT64:
        return truncated(a);
    case WIDE_FROM_FLOAT:
    case WIDE_FROM_INT:
    case WIDE_FROM_UINT:
    case WIDE_FROM_INT64:
    case WIDE_FROM_UINT64:
    case WIDE_TO_FLOAT:
    case WIDE_INT64_TO_FLOAT:
    case WIDE_UINT64_TO_FLOAT:
        return a;
    case WIDE_INT64_DIVIDE:
    case WIDE_UINT64_DIVIDE:
        return truncated(quotient(a, b));
    case WIDE_EITHER:
        return hull(a, b);
    case WIDE_BITS:
    case WIDE_OP_COUNT:
        break;
    }
    return ANY;
}

static struct double_range unsigned_words(struct interval word)
{
    struct integer_range range = interval_integers(word);
    return range.low < 0 && range.high >= 0 ? between(0, UINT32_MAX)
                                            : between((uint32_t)range.low, (uint32_t)range.high);
}

static struct double_range signed_words(struct interval word)
{
    struct integer_range range = interval_integers(word);
    return between((double)range.low, (double)range.high);
}

// It is high * 2^32 + low, where a sum that is rounded may be rounded either way.
static struct double_range integer_range_of(struct double_range low, struct double_range high)
{
    double least = high.low * 0x1p32 + low.low, greatest = high.high * 0x1p32 + low.high;
    return between(least - high.low * 0x1p32 > low.low ? nextafter(least, -INFINITY) : least,
                   greatest - high.high * 0x1p32 < low.high ? nextafter(greatest, INFINITY)
                                                            : greatest);
}

static struct double_range range_of(enum wide_type type, const struct interval words[2])
{
    switch (type) {
    case WIDE_TYPE_DOUBLE:
        return flushed(double_range_of(words[0], words[1]));
    case WIDE_TYPE_INT64:
        return integer_range_of(unsigned_words(words[0]), signed_words(words[1]));
    case WIDE_TYPE_UINT64:
        return integer_range_of(unsigned_words(words[0]), unsigned_words(words[1]));
    case WIDE_TYPE_FLOAT:
        return interval_is_exact(words[0]) || interval_magnitude(words[0]) < INFINITY
                   ? between(words[0].low.f, words[0].high.f)
                   : ANY;
    case WIDE_TYPE_UINT:
        return unsigned_words(words[0]);
    case WIDE_TYPE_INT:
    case WIDE_TYPE_BOOL:
        break;
    }
    return signed_words(words[0]);
}

// Rounded outwards. What is too large for a float may stop at the greatest, or be infinite.
static struct interval as_float(struct double_range a)
{
    if (is_single(a) && isinf(a.low))
        return interval_at((float)a.low);
    if (!(absolute(a).high <= FLT_MAX))
        return interval_endless(CERTAINTY_EXACT);
    float low = (float)a.low, high = (float)a.high;
    struct intervals rounded = intervals_flush(
        intervals_all(interval_between(low > a.low ? nextafterf(low, -INFINITY) : low,
                                       high < a.high ? nextafterf(high, INFINITY) : high)));
    return intervals_lane(&rounded, 0);
}

// A word of the whole numbers of a range.
static struct interval as_integer(struct double_range a, enum wide_word word)
{
    if (!(a.low >= -0x1p63 && a.high < 0x1p64))
        return interval_endless(CERTAINTY_EXACT);
    double highs[] = {floor(a.low / 0x1p32), floor(a.high / 0x1p32)};
    struct double_range words =
        word == WIDE_HIGH ? between(highs[0], highs[1])
                          : between(a.low - highs[0] * 0x1p32, a.high - highs[0] * 0x1p32);
    if (words.high - words.low >= UINT32_MAX)
        return interval_endless(CERTAINTY_EXACT);
    int64_t first = (int32_t)(uint32_t)(int64_t)words.low;
    return interval_of_integers(
        (struct integer_range){first, first + (int64_t)(words.high - words.low)});
}

static struct interval word_of(enum wide_type type, struct double_range range, enum wide_word word)
{
    if (type == WIDE_TYPE_DOUBLE)
        return double_range_word(flushed(range), word);
    return type == WIDE_TYPE_FLOAT ? as_float(range) : as_integer(range, word);
}

// A computed zero may have either sign.
static struct interval own_bits(const struct interval words[2], enum wide_word word)
{
    struct double_range range = range_of(WIDE_TYPE_DOUBLE, words);
    if (word == WIDE_LOW)
        return is_single(range) || (range.low > 0 || range.high < 0)
                   ? double_low_word_alone(words[0])
                   : interval_endless(CERTAINTY_EXACT);
    return range.low > 0 || range.high < 0 ? words[1] : interval_endless(CERTAINTY_EXACT);
}

static struct interval operate_lane(enum wide_op op, enum wide_word word,
                                    const struct interval words[4], bool same_operands)
{
    const struct wide_op_info *info = &wide_ops[op];
    int certainty = 0;
    bool exact = true;
    uint32_t bits[4];
    for (int i = 0; i < 4; i++) {
        certainty |= words[i].certainty;
        exact &= interval_is_exact(words[i]);
        bits[i] = words[i].low.u;
    }
    if (certainty)
        return interval_endless(certainty);
    if (op == WIDE_BITS)
        return own_bits(words, word);
    if (exact && (op == WIDE_INT64_DIVIDE || op == WIDE_UINT64_DIVIDE))
        return interval_of_bits(wide_evaluate_word(op, word, bits));
    struct double_range a = range_of(info->operand_types[0], words);
    struct double_range b = range_of(info->operand_types[1], words + 2);
    // A value times itself is never negative.
    if (op == WIDE_MULTIPLY && same_operands)
        a = b = absolute(a);
    struct double_range range = operate(op, a, b);
    // What overflows may stop at the greatest double.
    return word_of(info->result_type,
                   is_finite(a) && is_finite(b) && !is_finite(range) ? ANY : range, word);
}

void wide_intervals_operate(enum wide_op op, enum wide_word word,
                            const struct intervals *const operands[4], unsigned lanes,
                            struct intervals *result)
{
    bool same_operands = operands[0] == operands[2] && operands[1] == operands[3];
    EACH_LANE(lane, lanes) {
        struct interval words[4];
        for (int i = 0; i < 4; i++)
            words[i] = intervals_lane(operands[i], lane);
        intervals_set(result, lane, operate_lane(op, word, words, same_operands));
    }
}
