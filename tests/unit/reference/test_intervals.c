// Whatever the executor computes from values within some intervals lies within their result.
#include "reference/bounds/interval.h"
#include "tests/support/unit.h"

#include <stdio.h>

static float random_between(uint64_t *seed, float low, float high)
{
    float share = (float)(unit_random(seed) >> 40) / 0x1p24F;
    return lesser(low + (high - low) * share, high);
}

static struct interval random_interval(uint64_t *seed)
{
    static const float widths[] = {0, 1e-4F, 0.3F, 5};
    float low = random_between(seed, -8, 8);
    low = unit_random(seed) % 4 ? low : floorf(low);
    return interval_between(low, low + widths[unit_random(seed) % COUNT_OF(widths)]);
}

static bool holds(enum ir_op op, struct interval bound, union word value)
{
    if (ir_ops[op].result_type != IR_TYPE_FLOAT)
        return !interval_is_exact(bound) || bound.low.u == value.u;
    return !isfinite(value.f) || (value.f >= bound.low.f && value.f <= bound.high.f);
}

TEST(intervals_hold_every_result_of_their_operands)
{
    uint64_t seed = 1;
    for (enum ir_op op = 0; op < IR_PURE_COUNT; op++) {
        int outside = 0, tight = 0;
        for (int trial = 0; ir_ops[op].operand_type == IR_TYPE_FLOAT && trial < 2000; trial++) {
            struct interval operands[3] = {0};
            union word values[3] = {0};
            for (int i = 0; i < ir_ops[op].operand_count; i++) {
                operands[i] = random_interval(&seed);
                values[i].f = random_between(&seed, operands[i].low.f, operands[i].high.f);
            }
            struct interval bound =
                interval_operate(op, trial % 2, operands[0], operands[1], operands[2]);
            union word value = {.u = ir_evaluate(op, values[0].u, values[1].u, values[2].u)};
            outside += !holds(op, bound, value);
            tight += interval_is_exact(bound) || bound.high.f - bound.low.f < 0.01F;
        }
        if (ir_ops[op].operand_type == IR_TYPE_FLOAT && (outside || tight < 20))
            printf("%s: %d outside, %d tight\n", ir_ops[op].name, outside, tight);
        CHECK(ir_ops[op].operand_type != IR_TYPE_FLOAT || (!outside && tight >= 20));
    }
}

TEST(an_undefined_operand_counts_only_where_it_may_be_chosen)
{
    struct interval undefined = interval_endless(CERTAINTY_UNDEFINED), one = interval_at(1);
    struct interval yes = interval_of_bits(~0U), maybe = interval_endless(CERTAINTY_EXACT);
    CHECK(interval_is_exact(interval_operate(IR_SELECT, false, yes, one, undefined)));
    CHECK_EQUAL(interval_operate(IR_SELECT, false, maybe, one, undefined).certainty,
                CERTAINTY_UNDEFINED);
    CHECK_EQUAL(INTERVAL_OF_TWO(ADD, one, undefined).certainty, CERTAINTY_UNDEFINED);
}
