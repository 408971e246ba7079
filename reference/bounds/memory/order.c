#include "reference/bounds/memory/order.h"

#include <string.h>

enum {
    ACROSS_GROUPS = 0, // in place of an epoch
    DRAW_EPOCH = 1,
    // A contest that goes on growing for more passes may hold anything.
    MOST_GROWING_PASSES = 2,
    REPLACES = 1 << ACCESS_STORE,
};

static const struct interval ANYTHING = {{-INFINITY}, {INFINITY}};

// Writes of one kind give the same result in any order, except those that replace.
static unsigned kind_of(enum access_operation operation)
{
    return operation == ACCESS_EXCHANGE || operation == ACCESS_COMPARE_SWAP ? REPLACES
                                                                            : 1U << operation;
}

static bool kinds_mix(unsigned kinds)
{
    return kinds & (kinds - 1) || kinds & 1U << ACCESS_FLOAT_ADD;
}

static struct interval anything_like(struct interval a, struct interval b)
{
    return interval_endless(a.certainty | b.certainty);
}

// What an access that happens leaves in a cell.
static struct interval combine(struct interval old, const struct cell_access *access)
{
    static const enum ir_op operations[] = {
        [ACCESS_ADD] = IR_INT_ADD,
        [ACCESS_INT_MIN] = IR_INT_MIN,
        [ACCESS_INT_MAX] = IR_INT_MAX,
        [ACCESS_UINT_MIN] = IR_UINT_MIN,
        [ACCESS_UINT_MAX] = IR_UINT_MAX,
        [ACCESS_AND] = IR_AND,
        [ACCESS_OR] = IR_OR,
        [ACCESS_XOR] = IR_XOR,
        [ACCESS_FLOAT_ADD] = IR_ADD,
        [ACCESS_FLOAT_MIN] = IR_MIN,
        [ACCESS_FLOAT_MAX] = IR_MAX,
    };
    struct interval value = access->value;
    enum access_operation operation = access->operation;
    if (operation == ACCESS_COMPARE_SWAP)
        return interval_operate(IR_SELECT, false,
                                INTERVAL_OF_TWO(INT_EQUAL, old, access->comparand), value, old);
    if (kind_of(operation) == REPLACES)
        return value;
    bool accumulates =
        operation == ACCESS_ADD || operation == ACCESS_XOR || operation == ACCESS_FLOAT_ADD;
    if (accumulates && access->most_runs > 1) {
        if (operation != ACCESS_ADD || access->most_runs == ENDLESS_RUNS)
            return anything_like(old, value);
        value = INTERVAL_OF_TWO(INT_MULTIPLY, value,
                                interval_of_integers((struct integer_range){1, access->most_runs}));
    }
    return interval_operate(operations[operation], false, old, value, interval_of_bits(0));
}

// A cell that may or may not have been given a value is not known to be undefined.
static struct interval perhaps(struct interval written, struct interval old)
{
    return old.certainty == CERTAINTY_UNDEFINED && !written.certainty
               ? ANYTHING
               : interval_either(written, old);
}

static struct interval written_over(struct interval old, struct interval written,
                                    const struct cell_access *access)
{
    return interval_is_exact(access->happens)
               ? written
               : interval_tainted(perhaps(written, old), access->happens.certainty);
}

// What the writes at doubtful addresses make of a value that writes of these kinds have gone into.
static struct interval with_spreads(const struct region *region, size_t index,
                                    struct interval value, unsigned kinds)
{
    for (size_t i = 0; i < region->spreads.count; i++) {
        const struct spread_write *spread = &region->spreads.items[i];
        if (cell_range_holds(spread->cells, index))
            value = kinds & ~REPLACES ? anything_like(spread->value, value)
                                      : perhaps(spread->value, value);
    }
    return value;
}

static uint64_t contest_key(size_t index, uint32_t epoch)
{
    return (uint64_t)epoch << 32 | index;
}

static struct contest *contest_at(const struct region *region, size_t index, uint32_t epoch)
{
    return region->contests.count ? id_map_get(&region->contests, contest_key(index, epoch)) : NULL;
}

static struct contest *contest_of(struct region *region, size_t index, struct cell *cell)
{
    uint32_t epoch = cell->across ? ACROSS_GROUPS : cell->epoch;
    struct contest *contest = contest_at(region, index, epoch);
    if (!contest) {
        contest = NEW(struct contest);
        id_map_put(&region->contests, contest_key(index, epoch), contest);
    }
    cell->contested = true;
    return contest;
}

// An invocation that adds does not get to see its own addition.
static struct interval seen_by(const struct contest *contest, const struct cell_access *access)
{
    struct integer_range all = interval_integers(contest->seen);
    struct integer_range own = interval_integers(access->value);
    if (access->operation != ACCESS_ADD || !contest->only_adds || all.low == INT32_MIN ||
        access->value.certainty || own.low == INT32_MIN)
        return contest->seen;
    all.low -= own.low < 0 ? own.low : 0;
    all.high -= own.high > 0 ? own.high : 0;
    return all.low <= all.high ? interval_of_integers(all) : contest->seen;
}

static struct page *page_for(struct ordering *ordering, struct region *region, size_t index)
{
    if (!region->pages)
        region->pages = alloc_zeroed(region_page_count(region), sizeof(struct page *));
    struct page **page = &region->pages[index / PAGE_CELLS];
    if (!*page) {
        *page = alloc_zeroed(1, sizeof **page +
                                    (region->readable ? PAGE_CELLS * sizeof(struct interval) : 0));
        ordering->pages++;
    }
    return *page;
}

// Brings a cell up to the present epoch.
static void enter(struct ordering *ordering, struct region *region, size_t index, struct cell *cell,
                  struct interval *held)
{
    bool of_other_group = cell->epoch < ordering->group_epoch;
    if (!cell->epoch || (of_other_group && region_is_shared(region))) {
        *cell = (struct cell){region_before(region, index)};
        cell->several = cell->across = contest_at(region, index, ACROSS_GROUPS) != NULL;
    } else if (of_other_group || cell->across) {
        bool forgot_writes = !cell->across && cell->reopened && cell->ever_written;
        cell->contested &= cell->across;
        cell->several = cell->across = true;
        cell->read = cell->ever_read;
        cell->epoch = ordering->epoch;
        if (forgot_writes)
            contest_of(region, index, cell);
        return;
    } else {
        cell->reopened = true;
        cell->several = cell->read = false;
    }
    cell->kinds = 0;
    cell->invocation = 0;
    cell->epoch = ordering->epoch;
    cell->contested = cell->across || contest_at(region, index, cell->epoch);
    *held = cell->now;
}

static void write_cell(struct cell *cell, struct interval *held, struct interval seen,
                       const struct cell_access *access)
{
    bool rivalled = cell->several && (cell->kinds || access->most_runs > 1);
    struct interval written = combine(cell->now, access);
    if (access->operation == ACCESS_COMPARE_SWAP && cell->contested)
        written = truth_of(INTERVAL_OF_TWO(INT_EQUAL, seen, access->comparand)) == NEVER
                      ? cell->now
                      : interval_either(access->value, cell->now);
    else if (cell->several && cell->kinds && kind_of(access->operation) == REPLACES)
        written = interval_either(access->value, cell->now);
    cell->kinds |= (uint16_t)kind_of(access->operation);
    cell->now = written_over(cell->now, written, access);
    cell->ever_written = true;
    if (held)
        *held = interval_either(interval_either(*held, combine(*held, access)), cell->now);
    if (!rivalled || !kinds_mix(cell->kinds))
        return;
    cell->now = anything_like(cell->now, access->value);
    if (held)
        *held = anything_like(*held, cell->now);
}

struct interval order_access(struct ordering *ordering, struct region *region, size_t index,
                             const struct cell_access *access)
{
    struct page *page = page_for(ordering, region, index);
    struct cell *cell = &page->cells[index % PAGE_CELLS];
    struct interval unkept, *held = region->readable ? &page->held[index % PAGE_CELLS] : NULL;
    if (cell->epoch != ordering->epoch)
        enter(ordering, region, index, cell, held ? held : &unkept);
    if (!cell->invocation)
        cell->invocation = access->invocation;
    cell->several |= cell->invocation != access->invocation || access->most_runs > 1;

    bool reads = access->observed || access->operation == ACCESS_COMPARE_SWAP;
    struct contest *contest = cell->contested ? contest_of(region, index, cell) : NULL;
    struct interval seen = contest && contest->passes ? seen_by(contest, access) : cell->now;
    cell->read |= reads;
    cell->ever_read |= reads;
    region->was_read |= reads;
    if (access_writes(access->operation))
        write_cell(cell, held, seen, access);
    if (!contest && cell->several && cell->read && cell->kinds)
        contest = contest_of(region, index, cell);
    if (contest) {
        contest->held = held ? *held : ANYTHING;
        contest->kinds = cell->kinds;
    }
    return with_spreads(region, index, seen, contest ? ~0U : cell->kinds);
}

struct interval order_view(const struct region *region, size_t index,
                           const struct cell_access *access, struct interval *own)
{
    const struct contest *contest = contest_at(region, index, DRAW_EPOCH);
    struct interval seen = contest && contest->passes ? seen_by(contest, access) : *own;
    if (access_writes(access->operation))
        *own = written_over(*own, combine(*own, access), access);
    return with_spreads(region, index, seen, ~0U);
}

static size_t common_step(size_t a, size_t b)
{
    return b ? common_step(b, a % b) : a;
}

static struct cell_range cell_range_union(struct cell_range a, struct cell_range b)
{
    size_t apart = a.first < b.first ? b.first - a.first : a.first - b.first;
    return (struct cell_range){a.first < b.first ? a.first : b.first,
                               a.last > b.last ? a.last : b.last,
                               common_step(common_step(a.step, b.step), apart)};
}

void order_spread(struct region *region, struct cell_range cells, const struct cell_access *access)
{
    struct interval value = kind_of(access->operation) == REPLACES
                                ? access->value
                                : interval_endless(access->value.certainty);
    value = interval_tainted(value, access->happens.certainty);
    // Most of the cells keep their values, and must not become undefined.
    if (value.certainty == CERTAINTY_UNDEFINED)
        value = ANYTHING;
    for (size_t i = 0; i < region->spreads.count; i++) {
        struct spread_write *spread = &region->spreads.items[i], old = *spread;
        if (spread->site != access->site)
            continue;
        spread->cells = cell_range_union(old.cells, cells);
        spread->value = interval_either(old.value, value);
        spread->grown |= memcmp(&old.cells, &spread->cells, sizeof cells) != 0 ||
                         !intervals_are_same(old.value, spread->value);
        return;
    }
    ARRAY_PUSH(region->spreads, (struct spread_write){access->site, cells, value, true});
}

static bool settle_contest(struct contest *contest)
{
    struct interval all =
        contest->passes ? interval_either(contest->seen, contest->held) : contest->held;
    bool only_adds = contest->kinds == 1U << ACCESS_ADD && (contest->only_adds || !contest->passes);
    if (contest->passes && intervals_are_same(all, contest->seen) &&
        only_adds == contest->only_adds)
        return false;
    contest->only_adds = only_adds;
    contest->seen = ++contest->passes > MOST_GROWING_PASSES ? interval_endless(all.certainty) : all;
    return true;
}

bool order_end_pass(struct region *region)
{
    bool again = false;
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&region->contests, &cursor));)
        again |= settle_contest(slot->value);
    for (size_t i = 0; i < region->spreads.count; i++) {
        struct spread_write *spread = &region->spreads.items[i];
        if (!spread->grown || !region->was_read)
            continue;
        again = true;
        spread->grown = false;
        if (++spread->passes > MOST_GROWING_PASSES) {
            spread->cells = (struct cell_range){0, region->size - 1, 1};
            spread->value = interval_endless(spread->value.certainty);
        }
    }
    return again;
}

bool order_result(const struct region *region, size_t index, struct interval *result)
{
    const struct page *page = region->pages ? region->pages[index / PAGE_CELLS] : NULL;
    const struct cell *cell = page ? &page->cells[index % PAGE_CELLS] : NULL;
    bool written = cell && cell->ever_written, reached = written;
    for (size_t i = 0; !reached && i < region->spreads.count; i++)
        reached = cell_range_holds(region->spreads.items[i].cells, index);
    if (reached)
        *result = with_spreads(region, index, written ? cell->now : region_before(region, index),
                               written ? cell->kinds | (cell->reopened ? ~0U : 0) : 0);
    return reached;
}
