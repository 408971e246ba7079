// Whatever the executor computes from 64-bit values within some bounds lies within their result.
#include "reference/bounds/double_range.h"
#include "reference/bounds/wide_intervals.h"
#include "tests/support/unit.h"

#include <stdio.h>

enum {
    TRIALS = 2000,
};

union number {
    double real;
    uint64_t bits;
};

// The bounds of two words, and one value within them.
struct sample {
    struct interval words[2];
    union number value;
};

#define ONE_OF(seed, table) ((table)[unit_random(seed) % COUNT_OF(table)])

static double random_share(uint64_t *seed)
{
    return (double)(unit_random(seed) >> 11) / 0x1p53;
}

static struct sample sample_of(struct double_range range, double value)
{
    return (struct sample){
        {double_range_word(range, WIDE_LOW), double_range_word(range, WIDE_HIGH)}, {value}};
}

// Whole numbers and halves are where the high word changes, and where rounding jumps.
static struct sample random_double(uint64_t *seed)
{
    static const double widths[] = {0, 0, 1e-15, 1e-15, 1e-11, 1e-6, 0.3, 5};
    static const double scales[] = {1,        1,         1,      1,      0.125,
                                    0x1p-140, 0x1p-1025, 0x1p28, 0x1p60, 0x1p900};
    double centre = 16 * random_share(seed) - 8, width = ONE_OF(seed, widths);
    double scale = ONE_OF(seed, scales);
    centre = unit_random(seed) % 3 ? centre : floor(2 * centre) / 2;
    struct double_range range = {(centre - width) * scale, (centre + width) * scale};
    double within = range.low + (range.high - range.low) * random_share(seed);
    return sample_of(range, unit_random(seed) % 2   ? fmin(within, range.high)
                            : unit_random(seed) % 2 ? range.low
                                                    : range.high);
}

static struct sample random_words(uint64_t *seed, enum wide_type type)
{
    static const int64_t widths[] = {0, 0, 0, 1, 40};
    static const int64_t centres[] = {0, 0, 0, 1 << 24, INT32_MAX};
    struct sample sample = {0};
    for (int i = 0; i <= wide_type_has_two_words(type); i++) {
        int64_t low = ONE_OF(seed, centres) + (int64_t)(unit_random(seed) % 9) - 4;
        int64_t width = ONE_OF(seed, widths);
        uint32_t word = (uint32_t)(low + (int64_t)(unit_random(seed) % (uint64_t)(width + 1)));
        sample.words[i] = interval_of_integers((struct integer_range){low, low + width});
        sample.value.bits |= (uint64_t)word << 32 * i;
    }
    return sample;
}

static struct sample random_operand(uint64_t *seed, enum wide_type type)
{
    if (type == WIDE_TYPE_DOUBLE)
        return random_double(seed);
    if (type != WIDE_TYPE_FLOAT)
        return random_words(seed, type);
    union word low = {(float)(16 * random_share(seed) - 8)};
    return (struct sample){{interval_between(low.f, low.f + (float)(unit_random(seed) % 2))},
                           {.bits = low.u}};
}

static struct sample operate(enum wide_op op, struct sample a, struct sample b)
{
    struct intervals words[] = {intervals_all(a.words[0]), intervals_all(a.words[1]),
                                intervals_all(b.words[0]), intervals_all(b.words[1])};
    struct sample result = {.value.bits = wide_evaluate(op, a.value.bits, b.value.bits)};
    for (int word = 0; word <= wide_type_has_two_words(wide_ops[op].result_type); word++) {
        struct intervals lanes = {0};
        wide_intervals_operate(op, (enum wide_word)word,
                               (const struct intervals *[]){words, words + 1, words + 2, words + 3},
                               1, &lanes);
        result.words[word] = intervals_lane(&lanes, 0);
    }
    return result;
}

static bool holds(enum wide_type type, struct sample sample)
{
    if (type == WIDE_TYPE_DOUBLE)
        return !isfinite(sample.value.real) ||
               double_range_allows(double_range_of(sample.words[0], sample.words[1]),
                                   sample.value.real);
    for (int i = 0; i < 2; i++) {
        union word word = {.u = (uint32_t)(sample.value.bits >> 32 * i)};
        struct integer_range range = interval_integers(sample.words[i]);
        if (type == WIDE_TYPE_FLOAT
                ? word.f < sample.words[i].low.f || word.f > sample.words[i].high.f
                : word.i < range.low || word.i > range.high)
            return false;
    }
    return true;
}

static bool is_tight(enum wide_type type, struct sample sample)
{
    struct double_range range = double_range_of(sample.words[0], sample.words[1]);
    return type == WIDE_TYPE_DOUBLE ? range.high - range.low < 1e-5 * fabs(range.low)
                                    : interval_is_exact(sample.words[0]);
}

TEST(wide_intervals_hold_every_result_of_their_operands)
{
    uint64_t seed = 1;
    for (enum wide_op op = 0; op < WIDE_OP_COUNT; op++) {
        const struct wide_op_info *info = &wide_ops[op];
        int outside = 0, tight = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            struct sample a =
                random_operand(&seed, op == WIDE_BITS ? WIDE_TYPE_DOUBLE : info->operand_types[0]);
            struct sample b = info->operand_count > 1
                                  ? random_operand(&seed, info->operand_types[1])
                                  : (struct sample){0};
            if (op == WIDE_EITHER && trial % 2)
                b = a;
            struct sample result = operate(op, a, b);
            // Annotated code tests the domain of these before it trusts the result.
            bool undefined = (op == WIDE_TO_INT && fabs(a.value.real) >= 0x1p31) ||
                             (op == WIDE_TO_UINT && (a.value.real < 0 || a.value.real >= 0x1p32)) ||
                             (op == WIDE_TO_INT64 && fabs(a.value.real) >= 0x1p63);
            if (!undefined && !holds(info->result_type, result) && !outside++)
                printf("%s of %a and %a is outside its bounds\n", info->name, a.value.real,
                       b.value.real);
            tight += is_tight(info->result_type, result);
        }
        if (!CHECK(!outside && tight >= TRIALS / 100))
            printf("%s is tight in %d trials\n", info->name, tight);
    }
}

TEST(a_double_stays_within_words_that_are_merged_one_by_one)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct sample a = random_double(&seed), b = random_double(&seed), both = a;
        for (int i = 0; i < 2; i++)
            both.words[i] = interval_operate(IR_SELECT, false, interval_endless(CERTAINTY_EXACT),
                                             a.words[i], b.words[i]);
        CHECK(holds(WIDE_TYPE_DOUBLE, both));
        both.value = b.value;
        CHECK(holds(WIDE_TYPE_DOUBLE, both));
    }
}

TEST(bounds_keep_the_precision_of_doubles_where_the_high_word_changes)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        struct sample third = sample_of((struct double_range){sign / 3.0, sign / 3.0}, sign / 3.0);
        struct sample one =
            operate(WIDE_MULTIPLY, third, sample_of((struct double_range){3, 3}, 3));
        struct double_range range = double_range_of(one.words[0], one.words[1]);
        CHECK(!interval_is_exact(one.words[1]));
        CHECK(range.low < sign && range.high > sign && range.high - range.low < 1e-15);
    }
}
