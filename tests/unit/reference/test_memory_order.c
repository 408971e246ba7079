// The bounds of a cell must hold what any order of the invocations gives.
#include "reference/bounds/memory/order.h"
#include "reference/bounds/memory/spans.h"
#include "tests/support/unit.h"

#include <stdlib.h>

enum {
    INVOCATIONS = 4,
    STEPS = 2, // of each
    CELLS = 2,
};

struct step {
    enum access_operation operation;
    size_t cell;
    uint32_t value, comparand;
    bool adds_result; // of the step before, to its value
};

struct outcome {
    struct interval read[INVOCATIONS][STEPS], left[CELLS];
};

typedef struct step script[INVOCATIONS][STEPS];

static void invent(uint64_t *seed, script steps, bool only_adds)
{
    static const enum access_operation operations[] = {
        ACCESS_LOAD, ACCESS_STORE, ACCESS_ADD, ACCESS_INT_MIN,  ACCESS_UINT_MAX,
        ACCESS_AND,  ACCESS_OR,    ACCESS_XOR, ACCESS_EXCHANGE, ACCESS_COMPARE_SWAP};
    enum access_operation some[2];
    for (int i = 0; i < 2; i++)
        some[i] = only_adds ? ACCESS_ADD : operations[unit_random(seed) % COUNT_OF(operations)];
    for (int i = 0; i < INVOCATIONS; i++)
        for (int n = 0; n < STEPS; n++)
            steps[i][n] = (struct step){some[unit_random(seed) % 2], unit_random(seed) % CELLS,
                                        (uint32_t)(unit_random(seed) % 8) - 2,
                                        (uint32_t)(unit_random(seed) % 3),
                                        n && !only_adds && unit_random(seed) % 2};
}

// Each invocation is a work group of its own if `apart`.
static struct outcome bound(script steps, bool apart)
{
    uint32_t words[CELLS] = {0};
    struct buffer buffer = {.store = {(uint8_t *)words, sizeof words}};
    struct region *region = NEW(struct region);
    *region = (struct region){&buffer, .size = CELLS, .readable = true, .writable = true};
    struct outcome outcome;
    do {
        struct ordering ordering = {1, 1};
        region_clear_pages(region);
        for (uint32_t i = 0; i < INVOCATIONS; i++) {
            ordering.group_epoch = ordering.epoch += apart;
            for (int n = 0; n < STEPS; n++) {
                const struct step *step = &steps[i][n];
                struct interval value = interval_of_bits(step->value);
                if (step->adds_result && steps[i][n - 1].operation != ACCESS_STORE)
                    value = INTERVAL_OF_TWO(INT_ADD, value, outcome.read[i][n - 1]);
                outcome.read[i][n] = order_access(
                    &ordering, region, step->cell,
                    &(struct cell_access){step->operation, value, interval_of_bits(step->comparand),
                                          interval_of_bits(~0U), i + 1, 1,
                                          .observed = step->operation != ACCESS_STORE});
            }
        }
    } while (order_end_pass(region));
    for (size_t cell = 0; cell < CELLS; cell++)
        if (!order_result(region, cell, &outcome.left[cell]))
            outcome.left[cell] = interval_of_bits(0);
    region_free(region);
    return outcome;
}

static bool holds(struct interval bounds, uint32_t word)
{
    struct integer_range range = interval_integers(bounds);
    return (int32_t)word >= range.low && (int32_t)word <= range.high;
}

static bool holds_in_some_order(uint64_t *seed, script steps, const struct outcome *outcome)
{
    uint32_t cells[CELLS] = {0}, last[INVOCATIONS] = {0};
    int done[INVOCATIONS] = {0};
    bool held = true;
    for (int left = INVOCATIONS * STEPS; left;) {
        size_t i = unit_random(seed) % INVOCATIONS;
        if (done[i] == STEPS)
            continue;
        const struct step *step = &steps[i][done[i]];
        uint32_t old = cells[step->cell], value = step->value + (step->adds_result ? last[i] : 0);
        bool stores = step->operation == ACCESS_STORE;
        held &= stores || holds(outcome->read[i][done[i]], old);
        last[i] = stores ? 0 : old;
        if (access_writes(step->operation))
            cells[step->cell] =
                stores ? value : access_combine(step->operation, old, value, step->comparand);
        done[i]++;
        left--;
    }
    for (int cell = 0; cell < CELLS; cell++)
        held &= holds(outcome->left[cell], cells[cell]);
    return held;
}

TEST(every_order_of_accesses_is_within_bounds)
{
    uint64_t seed = 1;
    script steps;
    for (int round = 0; round < 3000; round++) {
        invent(&seed, steps, false);
        struct outcome outcome = bound(steps, round % 2);
        for (int order = 0; order < 40; order++)
            REQUIRE(holds_in_some_order(&seed, steps, &outcome));
    }
}

TEST(sums_of_atomic_additions_are_exact)
{
    uint64_t seed = 2;
    script steps;
    for (int round = 0; round < 200; round++) {
        invent(&seed, steps, true);
        struct outcome outcome = bound(steps, round % 2);
        CHECK(interval_is_exact(outcome.left[0]) && interval_is_exact(outcome.left[1]));
        CHECK(holds_in_some_order(&seed, steps, &outcome));
    }
}

TEST(spans_meet_the_same_places_as_a_set_of_bits)
{
    uint64_t seed = 3;
    for (int round = 0; round < 2000; round++) {
        span_list spans = {0};
        uint64_t set = 0, wanted = 0;
        for (int i = 0; i < 4; i++) {
            size_t start = unit_random(&seed) % 56, size = unit_random(&seed) % 6 + 1;
            spans_add(&spans, (struct memory_span){&seed, start, start + size});
            spans_add(&spans, (struct memory_span){&set, 0, 64});
            set |= ((UINT64_C(1) << size) - 1) << start;
        }
        spans_tidy(&spans);
        struct pieces cut = {&seed, unit_random(&seed) % 56, 3, .count = 1};
        spans_remove(&spans, cut);
        set &= ~(UINT64_C(7) << cut.start);
        struct pieces pieces = {&seed, unit_random(&seed) % 20, unit_random(&seed) % 3 + 1,
                                unit_random(&seed) % 6 + 3, unit_random(&seed) % 5 + 1};
        for (size_t i = 0; i < pieces.count; i++)
            wanted |= ((UINT64_C(1) << pieces.size) - 1) << (pieces.start + i * pieces.stride);
        CHECK_EQUAL(spans_meet(&spans, pieces),
                    set & wanted ? (size_t)__builtin_ctzll(set & wanted) : SIZE_MAX);
        free(spans.items);
    }
}
