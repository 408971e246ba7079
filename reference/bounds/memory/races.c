// Accesses that surely happen, to one cell, with no order between them.
#include "reference/bounds/memory/access_log.h"

// A stage may depend on what an earlier one wrote, so only invocations of one stage race.
static bool races_with(const struct ordering *ordering, const struct region *region,
                       const struct racer *earlier, const struct racer *now)
{
    bool unordered = earlier->epoch == ordering->epoch ||
                     (earlier->epoch < ordering->group_epoch && !region_is_shared(region));
    return earlier->invocation && earlier->invocation != now->invocation && unordered &&
           earlier->path.stage == now->path.stage && !(earlier->path.atomic && now->path.atomic);
}

static bool surely_differ(struct interval a, struct interval b, bool floats)
{
    if (a.certainty || b.certainty)
        return false;
    if (floats)
        return a.high.f < b.low.f || b.high.f < a.low.f;
    struct integer_range x = interval_integers(a), y = interval_integers(b);
    return x.high < y.low || y.high < x.low;
}

static void add_race(struct access_log *log, const struct ordering *ordering, struct race race,
                     struct racer writer, struct racer other)
{
    race.same_group = writer.epoch == ordering->epoch && other.epoch == ordering->epoch;
    race.racers[0] = writer;
    race.racers[1] = other;
    for (size_t i = 0; i < log->races.count; i++)
        if (log->races.items[i].racers[1].path.writes == other.path.writes)
            return;
    ARRAY_PUSH(log->races, race);
}

void log_races(struct access_log *log, const struct ordering *ordering, struct region *region,
               size_t index, const struct cell_access *access, struct race seen)
{
    struct page *page = region->pages[index / PAGE_CELLS];
    if (!page->trails)
        page->trails = alloc_zeroed(PAGE_CELLS, sizeof *page->trails);
    struct race_trail *trail = &page->trails[index % PAGE_CELLS];
    struct racer now = seen.racers[0];
    bool changes = !region->readable || !interval_is_exact(page->held[index % PAGE_CELLS]);
    if (races_with(ordering, region, &trail->writer, &now)) {
        bool stores = now.path.writes && !now.path.atomic && !trail->writer.path.atomic;
        seen.values[0] = trail->stored;
        seen.values[1] = access->value;
        if (stores ? surely_differ(trail->stored, access->value, seen.floats) : changes)
            add_race(log, ordering, seen, trail->writer, now);
    }
    if (!now.path.writes) {
        struct racer *first = &trail->readers[0];
        bool keeps_first = first->invocation && first->invocation != now.invocation;
        trail->readers[1] = keeps_first ? *first : trail->readers[1];
        *first = now;
        return;
    }
    for (size_t i = 0; changes && i < COUNT_OF(trail->readers); i++)
        if (races_with(ordering, region, &trail->readers[i], &now))
            add_race(log, ordering, seen, now, trail->readers[i]);
    // Other atomic operations still race with a plain store that came before this one.
    if (now.path.atomic && !trail->writer.path.atomic && trail->writer.epoch == now.epoch)
        return;
    trail->writer = now;
    trail->stored = access->value;
}
