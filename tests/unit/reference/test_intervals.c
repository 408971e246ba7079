#include "reference/bounds/intervals.h"
#include "tests/support/unit.h"

// A driver may compute a + (b - a) * t, in which the difference overflows.
TEST(mix_is_bounded_only_while_both_of_its_formulas_stay_finite)
{
    for (int weight = 0; weight <= 1; weight++) {
        struct intervals t = intervals_of((float)weight);
        struct intervals huge =
            intervals_operate(IR_MIX, intervals_of(-FLT_MAX), intervals_of(FLT_MAX), t);
        struct intervals small = intervals_operate(IR_MIX, intervals_of(-2), intervals_of(2), t);
        CHECK(huge.low[0] == -INFINITY && huge.high[0] == INFINITY);
        CHECK(small.low[0] == small.high[0] && small.low[0] == (weight ? 2.0F : -2.0F));
    }
}

TEST(mix_may_lose_a_term_that_is_denormal)
{
    struct intervals result = intervals_operate(IR_MIX, intervals_of(FLT_MIN),
                                                intervals_of(2 * FLT_MIN), intervals_of(0.5F));
    CHECK(result.low[0] <= FLT_MIN && result.high[0] >= 1.5F * FLT_MIN);
}

TEST(the_greater_of_the_two_zeroes_may_be_either)
{
    struct intervals zero = intervals_of(0), minus_zero = intervals_of(-0.0F);
    CHECK(!intervals_exact(intervals_operate(IR_MAX, zero, minus_zero, zero))[0]);
    CHECK(intervals_exact(intervals_operate(IR_MAX, zero, zero, zero))[0]);
    CHECK(intervals_exact(intervals_operate(IR_MAX, zero, intervals_of(-1), zero))[0]);
}

TEST(a_zero_keeps_its_sign_as_mediump)
{
    const struct interval none = interval_of_bits(0);
    for (uint32_t sign = 0; sign < 2; sign++) {
        struct interval held =
            interval_operate(IR_TO_MEDIUM, false, interval_of_bits(sign << 31), none, none);
        CHECK_EQUAL(held.low.u, sign << 31);
        CHECK_EQUAL(held.high.u, sign << 31);
    }
}
