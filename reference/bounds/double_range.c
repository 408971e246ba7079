#include "reference/bounds/double_range.h"

#include <float.h>

// A run's interval starts with a quiet NaN. Its payload has the lowest bit of the first word, and
// the length as a small float. The interval's end has a sign, and the first word's other bits.
enum {
    RUN_TAG = 0x7FC00000,
    LENGTH_BITS = 16,
    SHIFT_BITS = 5,
};

static const uint32_t SIGN = 0x80000000U;
static const struct double_range ANY = {NAN, NAN};

union bits {
    double value;
    uint64_t all;
};

struct run {
    uint32_t first;
    uint64_t length; // the distance to the last word
};

static bool is_run(struct interval word)
{
    return word.low.i >= RUN_TAG && word.high.i < 0;
}

static struct interval interval_of_run(struct run run)
{
    uint32_t shift = 0;
    for (; run.length >> LENGTH_BITS; shift++)
        run.length = (run.length + 1) / 2;
    if (run.length << shift >= UINT32_MAX)
        return interval_endless(CERTAINTY_EXACT);
    uint32_t payload =
        ((run.first & 1) << SHIFT_BITS | shift) << LENGTH_BITS | (uint32_t)run.length;
    return (struct interval){{.u = RUN_TAG | payload}, {.u = SIGN | run.first >> 1}};
}

static struct run run_of(struct interval word)
{
    uint32_t shift = word.low.u >> LENGTH_BITS & ((1U << SHIFT_BITS) - 1);
    return (struct run){word.high.u << 1 | (word.low.u >> (LENGTH_BITS + SHIFT_BITS) & 1),
                        (uint64_t)(word.low.u & ((1U << LENGTH_BITS) - 1)) << shift};
}

static double double_of(uint32_t high_word, uint32_t low_word)
{
    return (union bits){.all = (uint64_t)high_word << 32 | low_word}.value;
}

// The low words of the least and of the greatest magnitude.
static void low_word_ends(struct interval word, struct interval high_word, uint32_t ends[2])
{
    struct integer_range range = interval_integers(word);
    bool wraps = range.low < 0 && range.high >= 0;
    if (is_run(word)) {
        struct run run = run_of(word);
        range = (struct integer_range){run.first, run.first + (int64_t)run.length};
        // A run that wraps is one stretch of doubles only with the high words that it was made
        // with. Merging those with others gives more than two.
        uint32_t gap = high_word.high.u - high_word.low.u;
        wraps = range.high > UINT32_MAX && gap != 1 && gap != UINT32_MAX;
    }
    ends[0] = wraps ? 0 : (uint32_t)range.low;
    ends[1] = wraps ? UINT32_MAX : (uint32_t)range.high;
}

struct double_range double_range_of(struct interval low_word, struct interval high_word)
{
    struct interval high = high_word;
    if (!interval_is_exact(high) && !(interval_magnitude(high) < INFINITY && !isnan(high.low.f)))
        return ANY;
    uint32_t ends[2];
    low_word_ends(low_word, high, ends);
    struct double_range range = {double_of(high.low.u, ends[high.low.u >= SIGN]),
                                 double_of(high.high.u, ends[high.high.u < SIGN])};
    return range.low <= range.high ? range : ANY;
}

struct interval double_range_word(struct double_range range, enum wide_word word)
{
    if (!(range.low <= range.high))
        return interval_endless(CERTAINTY_EXACT);
    if (range.low == 0 && range.high == 0) // it may have either sign
        return word == WIDE_HIGH ? interval_between(-0.0F, 0) : interval_of_bits(0);
    // An end that is zero takes the other end's sign, so that no denormals lie between them.
    if (range.high == 0)
        range.high = copysign(0, range.low);
    else if (range.low == 0)
        range.low = 0;
    uint64_t low = (union bits){range.low}.all, high = (union bits){range.high}.all;
    if (word == WIDE_HIGH) {
        struct interval words = {{.u = (uint32_t)(low >> 32)}, {.u = (uint32_t)(high >> 32)}};
        return interval_is_exact(words) ? words : interval_between(words.low.f, words.high.f);
    }
    if (low == high)
        return interval_of_bits((uint32_t)low);
    // The bits of a negative double grow with its magnitude.
    uint64_t first = low < high ? low : high, last = low < high ? high : low;
    return last - first < UINT32_MAX ? interval_of_run((struct run){(uint32_t)first, last - first})
                                     : interval_endless(CERTAINTY_EXACT);
}

bool double_range_allows(struct double_range range, double value)
{
    // Where a result is no number, a driver need not have one either.
    if (!isfinite(range.low) || !isfinite(range.high))
        return true;
    bool flushed = value == 0 && range.low < DBL_MIN && range.high > -DBL_MIN;
    return flushed || (value >= range.low && value <= range.high);
}

void double_range_describe(struct double_range range, double given, struct text *text)
{
    if (range.low == range.high)
        text_print(text, "%.17g, where only %.17g", given, range.low);
    else
        text_print(text, "%.17g, where %.17g to %.17g", given, range.low, range.high);
}

bool double_low_word_allows(struct interval bounds, uint32_t word)
{
    return !is_run(bounds) || word - run_of(bounds).first <= run_of(bounds).length;
}

struct interval double_low_word_alone(struct interval low_word)
{
    if (!is_run(low_word))
        return low_word;
    struct run run = run_of(low_word);
    int64_t first = (int32_t)run.first;
    return interval_of_integers((struct integer_range){first, first + (int64_t)run.length});
}
