// Whatever the executor computes from values within some intervals lies within their result.
#include "reference/bounds/interval.h"
#include "tests/support/unit.h"

#include <stdio.h>

enum {
    TRIALS = 3000,
};

// An interval, and one of its values.
struct sample {
    struct interval bound;
    union word value;
};

static float random_between(uint64_t *seed, float low, float high)
{
    float share = (float)(unit_random(seed) >> 40) / 0x1p24F;
    return lesser(low + (high - low) * share, high);
}

#define ONE_OF(seed, table) ((table)[unit_random(seed) % COUNT_OF(table)])

static struct sample random_float(uint64_t *seed)
{
    static const float widths[] = {0, 0, 1e-4F, 0.3F, 5};
    static const float scales[] = {1, 1, 1, 1, 0.125F, 0x1p-16F, 0x1p-128F, 0x1p10F, 0x1p29F};
    float low = random_between(seed, -8, 8), scale = ONE_OF(seed, scales);
    low = unit_random(seed) % 4 ? low : floorf(low);
    struct interval bound = interval_between(low * scale, (low + ONE_OF(seed, widths)) * scale);
    return (struct sample){bound, {random_between(seed, bound.low.f, bound.high.f)}};
}

static struct sample random_integer(uint64_t *seed)
{
    static const int64_t widths[] = {0, 0, 1, 3, 40, 100000};
    static const int64_t centres[] = {0, 0, 16, 16, 0x3C00, 1 << 24, -(1 << 23), INT32_MAX};
    int64_t low = ONE_OF(seed, centres) + (int64_t)(unit_random(seed) % 33) - 16;
    int64_t width = ONE_OF(seed, widths);
    return (struct sample){
        interval_of_integers((struct integer_range){low, low + width}),
        {.u = (uint32_t)(low + (int64_t)(unit_random(seed) % (uint64_t)(width + 1)))}};
}

static struct sample random_bool(uint64_t *seed)
{
    uint32_t value = unit_random(seed) % 2 ? ~0U : 0;
    return (struct sample){unit_random(seed) % 2 ? interval_of_bits(value)
                                                 : interval_endless(CERTAINTY_EXACT),
                           {.u = value}};
}

// Operations on bits are tried on integers and, if they move or round them, on floats.
static enum ir_type type_in(enum ir_op op, enum ir_type declared, int trial)
{
    bool rounds = op == IR_FLUSH || op == IR_TO_MEDIUM || op == IR_TO_LOW;
    bool moves = op == IR_SELECT || op == IR_COPY || op == IR_UNDEFINED_IF || op == IR_FLOAT_BITS;
    return declared == IR_TYPE_BITS && (rounds || (moves && trial & 2)) ? IR_TYPE_FLOAT : declared;
}

static struct sample random_operand(uint64_t *seed, enum ir_op op, int index, int trial)
{
    if ((op == IR_SELECT && index == 0) ||
        ((op == IR_UNDEFINED_IF || op == IR_ANYTHING_IF) && index == 1))
        return random_bool(seed);
    return type_in(op, ir_ops[op].operand_type, trial) == IR_TYPE_FLOAT ? random_float(seed)
                                                                        : random_integer(seed);
}

static bool holds(enum ir_type type, struct interval bound, union word value)
{
    struct integer_range range = interval_integers(bound);
    if (type != IR_TYPE_FLOAT)
        return value.i >= range.low && value.i <= range.high;
    return !isfinite(value.f) || (value.f >= bound.low.f && value.f <= bound.high.f);
}

static bool is_tight(enum ir_type type, struct interval bound)
{
    struct integer_range range = interval_integers(bound);
    return type == IR_TYPE_FLOAT ? bound.high.f - bound.low.f < 0.01F : range.high - range.low < 2;
}

TEST(intervals_hold_every_result_of_their_operands)
{
    uint64_t seed = 1;
    for (enum ir_op op = 0; (int)op < IR_PURE_COUNT; op++) {
        int outside = 0, tight = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            struct sample x[3] = {0};
            for (int i = 0; i < ir_ops[op].operand_count; i++)
                x[i] = random_operand(&seed, op, i, trial);
            struct interval bound =
                interval_operate(op, trial % 2, x[0].bound, x[1].bound, x[2].bound);
            union word value = {.u = ir_evaluate(op, x[0].value.u, x[1].value.u, x[2].value.u)};
            enum ir_type type = type_in(op, ir_ops[op].result_type, trial);
            if (!holds(type, bound, value) && !outside++)
                printf("%s of %#x, %#x, %#x is %#x, outside %#x to %#x\n", ir_ops[op].name,
                       x[0].value.u, x[1].value.u, x[2].value.u, value.u, bound.low.u,
                       bound.high.u);
            tight += is_tight(type, bound);
        }
        if (tight < TRIALS / 100)
            printf("%s is tight in only %d trials\n", ir_ops[op].name, tight);
        CHECK(!outside && tight >= TRIALS / 100);
    }
}

TEST(every_operation_passes_on_an_undefined_operand)
{
    const struct interval undefined = interval_endless(CERTAINTY_UNDEFINED);
    for (enum ir_op op = 0; (int)op < IR_PURE_COUNT; op++)
        // The limits of NARROW are constants.
        for (int i = 0; i < (op == IR_NARROW ? 1 : ir_ops[op].operand_count); i++) {
            struct interval x[3] = {0};
            for (int n = 0; n < ir_ops[op].operand_count; n++)
                x[n] = n == i ? undefined : interval_between((float)n + 1, (float)n + 2);
            CHECK_EQUAL(interval_operate(op, false, x[0], x[1], x[2]).certainty,
                        CERTAINTY_UNDEFINED);
        }
}

TEST(an_undefined_operand_counts_only_where_it_may_matter)
{
    struct interval undefined = interval_endless(CERTAINTY_UNDEFINED), one = interval_at(1);
    struct interval yes = interval_of_bits(~0U), no = interval_of_bits(0);
    CHECK(interval_is_exact(interval_operate(IR_SELECT, false, yes, one, undefined)));
    CHECK(interval_is_exact(interval_operate(IR_SELECT, false, undefined, one, one)));
    CHECK_EQUAL(truth_of(INTERVAL_OF_TWO(AND, undefined, no)), NEVER);
    CHECK_EQUAL(truth_of(INTERVAL_OF_TWO(AND_NOT, undefined, yes)), NEVER);
    CHECK_EQUAL(truth_of(INTERVAL_OF_TWO(OR, undefined, yes)), ALWAYS);
}

TEST(zero_does_not_take_away_what_may_be_infinite)
{
    struct interval zero = interval_at(0), any = interval_endless(CERTAINTY_EXACT);
    CHECK(isinf(INTERVAL_OF_TWO(DIVIDE, zero, zero).high.f));
    CHECK(isinf(INTERVAL_OF_TWO(MULTIPLY, zero, any).high.f));
    CHECK(interval_is_exact(INTERVAL_OF_TWO(DIVIDE, zero, interval_between(1, 2))));
}

static bool spans(struct interval bound, int64_t low, int64_t high)
{
    struct integer_range range = interval_integers(bound);
    return range.low == low && range.high == high;
}

TEST(an_integer_near_a_boundary_is_one_of_its_neighbours)
{
    struct interval none = interval_of_bits(0);
    struct interval near = INTERVAL_OF_TWO(FLOAT_TO_INT, interval_between(-1.01F, -0.99F), none);
    CHECK(spans(near, -1, 0));
    struct interval moved = INTERVAL_OF_TWO(INT_ADD, near, interval_of_bits(1000));
    CHECK(spans(INTERVAL_OF_TWO(INT_MULTIPLY, moved, interval_of_bits(4)), 3996, 4000));
    CHECK(spans(INTERVAL_OF_TWO(UINT_DIVIDE, moved, interval_of_bits(512)), 1, 1));
    CHECK(
        spans(INTERVAL_OF_TWO(AND, interval_endless(CERTAINTY_EXACT), interval_of_bits(7)), 0, 7));
    CHECK(spans(INTERVAL_OF_TWO(INT_DIVIDE, interval_of_bits((uint32_t)-7), interval_of_bits(2)),
                -4, -3));
}
