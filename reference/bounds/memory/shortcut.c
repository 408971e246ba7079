// The reference's own results are among those that are allowed, so a driver that has the same needs
// no bounds worked out.
#include "reference/bounds/aftermath.h"
#include "reference/bounds/memory/journal.h"
#include "reference/bounds/self_check.h"

#include <stdlib.h>
#include <string.h>

enum {
    // What nothing is known of is made unlike the driver's by this, to tell whether it is written.
    SPOILING_BITS = 0xA5
};

// A texel or a word.
static size_t unit_of(const struct region *region)
{
    return region->plane ? (size_t)region->plane->texel_size : 4;
}

static bool is_uncertain(const struct region *region, size_t at)
{
    const struct plane *plane = region_home_plane(region);
    unsigned components = region->original ? COMPONENT_ALL : codec_components(&region->codec);
    return plane ? certainty_least(plane_certainty(plane, at / unit_of(region)), components)
                 : store_certainty(&region->buffer->store, region->start + at, unit_of(region));
}

static void spoil(const struct region *region, const uint8_t *given)
{
    const struct plane *plane = region_home_plane(region);
    size_t size, unit = unit_of(region);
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

static bool is_same(const struct region *region, const uint8_t *given)
{
    size_t size, unit = unit_of(region);
    region_bytes(region, &size);
    if (memcmp(region->aside, given, size) == 0)
        return true;
    for (size_t at = 0; at + unit <= size; at += unit)
        if (memcmp(region->aside + at, given + at, unit) != 0 &&
            !(is_uncertain(region, at) && is_spoilt(region->aside + at, given + at, unit)))
            return false;
    return true;
}

static void take_results(const struct region *region, const uint8_t *given,
                         struct awaited_buffer *awaited)
{
    struct plane *plane = region_home_plane(region);
    size_t size, unit = unit_of(region);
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

bool journal_commit_if_same(struct journal *journal, const struct dispatch *dispatch)
{
    struct context *context = journal->plan->context;
    struct region *const *regions = journal->regions.items;
    size_t count = journal->regions.count;
    uint8_t **given = alloc_zeroed(count + 1, sizeof(uint8_t *));
    bool same = !journal->lost && !self_check_is_on();
    journal_begin_run(journal);
    for (size_t i = 0; same && i < count; i++) {
        given[i] = regions[i]->aside ? region_read_driver(journal, regions[i]) : NULL;
        same = given[i] || !regions[i]->aside;
        if (given[i])
            spoil(regions[i], given[i]);
    }
    schedule_dispatch(context->raster, dispatch);
    journal_end_run(journal);
    same &= !context->unsupported.length;
    for (size_t i = 0; same && i < count; i++)
        same = !given[i] || is_same(regions[i], given[i]);
    for (size_t i = 0; i < count; i++) {
        struct awaited_buffer *awaited =
            same && regions[i]->buffer
                ? awaited_add(&context->raster->aftermath->buffers, regions[i])
                : NULL;
        if (same && given[i])
            take_results(regions[i], given[i], awaited);
        free(given[i]);
    }
    free(given);
    return same;
}
