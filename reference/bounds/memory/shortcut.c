// The reference's own results are among those that are allowed, and so is the other rounding of
// what it stores in an image. Only the work groups that wrote anything else are run over intervals.
//
// Those bounds are of one order of the groups, and so within the bounds of all orders. They can
// allow a value and never refuse one: for that the caller runs the whole dispatch.
#include "reference/base/pool.h"
#include "reference/bounds/aftermath.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/bounds/memory/writers.h"
#include "reference/bounds/self_check.h"
#include "reference/state/live_driver.h"

#include <stdlib.h>
#include <string.h>

enum {
    // What nothing is known of is made unlike the driver's by this, to tell whether it is written.
    SPOILING_BITS = 0xA5
};

// A texel or a word that differs from the driver's, and the one group that wrote it.
struct difference {
    size_t region, unit;
    uint32_t group;
};

struct trial {
    struct journal *journal;
    const struct dispatch *dispatch;
    uint8_t **given; // by region; NULL for one that is not written
    struct writers writers;
    bool watched; // `writers` has seen the run
    ARRAY(struct difference) differences;
    uint64_t rounded;
    ARRAY(uint32_t) groups; // of the differences, in order
    struct group_share shares[MAX_THREADS];
    int share_count;
};

static bool is_uncertain(const struct region *region, size_t at)
{
    const struct plane *plane = region_home_plane(region);
    unsigned components = region->original ? COMPONENT_ALL : codec_components(&region->codec);
    return plane ? certainty_least(plane_certainty(plane, at / region_unit(region)), components)
                 : store_certainty(&region->buffer->store, region->start + at, region_unit(region));
}

static void spoil(const struct region *region, const uint8_t *given)
{
    const struct plane *plane = region_home_plane(region);
    size_t size, unit = region_unit(region);
    uint8_t *bytes = region_bytes(region, &size);
    if (plane ? !plane->certainty && !plane->uniform_certainty
              : !store_certainty(&region->buffer->store, region->start, size))
        return;
    for (size_t at = 0; at + unit <= size; at += unit)
        for (size_t i = is_uncertain(region, at) ? 0 : unit; i < unit; i++)
            bytes[at + i] = given[at + i] ^ SPOILING_BITS;
}

static bool is_spoilt(const uint8_t *own, const uint8_t *given, size_t unit)
{
    for (size_t i = 0; i < unit; i++)
        if ((own[i] ^ given[i]) != SPOILING_BITS)
            return false;
    return true;
}

// False if there is one that no single group accounts for.
static bool find_differences(struct trial *trial, size_t index)
{
    const struct region *region = trial->journal->regions.items[index];
    const uint8_t *given = trial->given[index];
    size_t size, unit = region_unit(region);
    region_bytes(region, &size);
    if (memcmp(region->aside, given, size) == 0)
        return true;
    for (size_t at = 0, n = 0; at + unit <= size; at += unit, n++) {
        if (memcmp(region->aside + at, given + at, unit) == 0)
            continue;
        struct writer writer =
            trial->watched ? writer_of(&trial->writers, index, n) : (struct writer){0};
        if (writer.single && writer.rounded) {
            trial->rounded++;
        } else if (writer.single && !region_is_recast(region)) {
            ARRAY_PUSH(trial->differences, (struct difference){index, n, writer.group});
        } else if (!is_uncertain(region, at) || !is_spoilt(region->aside + at, given + at, unit)) {
            return false;
        }
    }
    return true;
}

static void share_out_groups(struct trial *trial)
{
    const uint32_t *counts = trial->dispatch->groups;
    uint32_t total = counts[0] * counts[1] * counts[2];
    bool *differs = alloc_zeroed(total, sizeof *differs);
    for (size_t i = 0; i < trial->differences.count; i++)
        differs[trial->differences.items[i].group] = true;
    for (uint32_t group = 0; group < total; group++)
        if (differs[group])
            ARRAY_PUSH(trial->groups, group);
    free(differs);
    size_t count = trial->groups.count;
    trial->share_count =
        clamp_int((int64_t)count, 1, trial->journal->plan->context->raster->threads);
    for (size_t i = 0, parts = (size_t)trial->share_count; i < parts; i++)
        trial->shares[i] = (struct group_share){trial->groups.items + count * i / parts,
                                                count * (i + 1) / parts - count * i / parts};
}

static const struct region *recorded_region(const struct trial *trial,
                                            const struct difference *difference)
{
    const struct group_share *share = &trial->shares[trial->share_count - 1];
    while (share->groups[0] > difference->group)
        share--;
    return share->journal->regions.items[difference->region];
}

static bool differences_are_allowed(struct trial *trial)
{
    if (!trial->differences.count)
        return true;
    share_out_groups(trial);
    record_shares(trial->journal->plan->context->raster, trial->dispatch, trial->shares,
                  trial->share_count);
    for (int i = 0; i < trial->share_count; i++)
        if (trial->shares[i].journal->lost)
            return false;
    for (size_t i = 0; i < trial->differences.count; i++) {
        const struct difference *difference = &trial->differences.items[i];
        const struct region *recorded = recorded_region(trial, difference);
        if (!region_allows_unit(recorded, difference->unit,
                                trial->given[difference->region] +
                                    difference->unit * region_unit(recorded)))
            return false;
    }
    return true;
}

static void take_results(const struct region *region, const uint8_t *given,
                         struct awaited_buffer *awaited)
{
    struct plane *plane = region_home_plane(region);
    size_t size, unit = region_unit(region);
    uint8_t *bytes = region_bytes(region, &size);
    if (plane && memcmp(region->aside, given, size) == 0) {
        memcpy(bytes, given, size);
        plane_mark(plane, plane_rect(plane), COMPONENT_ALL, CERTAINTY_EXACT);
        size = 0;
    }
    for (size_t at = 0; at + unit <= size; at += unit) {
        const uint8_t *own = region->aside + at;
        if (memcmp(own, given + at, unit) != 0 ||
            (memcmp(own, bytes + at, unit) == 0 && !is_uncertain(region, at)))
            continue;
        if (plane) {
            memcpy(bytes + at, own, unit);
            range_set_certainty(plane, at / unit, 0);
        } else if (region->plane) {
            store_write(&region->buffer->store, region->start + at, unit, own);
        } else {
            uint32_t word;
            memcpy(&word, own, sizeof word);
            awaited_set(awaited, (region->start + at) / 4, interval_of_bits(word));
        }
    }
    if (plane)
        plane_touch(plane);
}

static void take_roundings(const struct trial *trial, size_t index)
{
    const struct region *region = trial->journal->regions.items[index];
    size_t size, unit = region_unit(region);
    region_bytes(region, &size);
    for (size_t at = 0, n = 0; region->plane && at + unit <= size; at += unit, n++) {
        struct writer writer = writer_of(&trial->writers, index, n);
        if (writer.single && writer.rounded)
            memcpy(region->aside + at, trial->given[index] + at, unit);
    }
}

static void commit(const struct trial *trial)
{
    struct context *context = trial->journal->plan->context;
    size_t next = 0;
    for (size_t i = 0; i < trial->journal->regions.count; i++) {
        const struct region *region = trial->journal->regions.items[i];
        struct awaited_buffer *awaited =
            region->buffer ? awaited_add(&context->raster->aftermath->buffers, region) : NULL;
        if (trial->given[i] && trial->rounded)
            take_roundings(trial, i);
        if (trial->given[i])
            take_results(region, trial->given[i], awaited);
        for (; next < trial->differences.count && trial->differences.items[next].region == i;
             next++)
            region_commit_unit(region, recorded_region(trial, &trial->differences.items[next]),
                               trial->differences.items[next].unit, awaited);
    }
    context->live_driver->taken += trial->rounded;
}

// Returns whether there is anything to hold the results against.
static bool run_reference(struct trial *trial)
{
    struct journal *journal = trial->journal;
    struct context *context = journal->plan->context;
    bool comparable = !journal->lost && !self_check_is_on();
    journal_begin_run(journal);
    for (size_t i = 0; comparable && i < journal->regions.count; i++) {
        const struct region *region = journal->regions.items[i];
        trial->given[i] = region->aside ? region_read_driver(journal, region) : NULL;
        comparable = trial->given[i] || !region->aside;
        if (trial->given[i])
            spoil(region, trial->given[i]);
    }
    trial->watched = comparable && context->live_driver->takes_over && shortcuts_are_on() &&
                     writers_open(&trial->writers, journal, trial->given, trial->dispatch);
    schedule_watched_dispatch(context->raster, trial->dispatch,
                              trial->watched ? &trial->writers.watch : NULL);
    journal_end_run(journal);
    return comparable && !context->unsupported.length;
}

bool journal_commit_if_near(struct journal *journal, const struct dispatch *dispatch)
{
    size_t count = journal->regions.count;
    struct trial trial = {journal, dispatch, alloc_zeroed(count + 1, sizeof(uint8_t *))};
    bool near = run_reference(&trial);
    for (size_t i = 0; near && i < count; i++)
        near = !trial.given[i] || find_differences(&trial, i);
    near = near && differences_are_allowed(&trial);
    if (near)
        commit(&trial);
    for (int i = 0; i < trial.share_count; i++)
        journal_close(trial.shares[i].journal);
    journal->plan->context->raster->aftermath->journal = journal;
    for (size_t i = 0; i < count; i++)
        free(trial.given[i]);
    writers_free(&trial.writers);
    free(trial.groups.items);
    free(trial.differences.items);
    free(trial.given);
    return near;
}
