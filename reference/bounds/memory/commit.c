// From a journal to the buffers and images themselves.
#include "reference/bounds/aftermath.h"
#include "reference/bounds/double_range.h"
#include "reference/bounds/memory/journal.h"
#include "reference/bounds/memory/units.h"
#include "reference/state/live_driver.h"
#include "reference/state/unknown.h"

#include <stdlib.h>
#include <string.h>

static bool is_written(const struct region *region)
{
    return region->writable && !region_is_shared(region);
}

void journal_begin_run(struct journal *journal)
{
    for (size_t i = 0; !journal->lost && i < journal->regions.count; i++) {
        struct region *region = journal->regions.items[i];
        size_t size;
        const uint8_t *bytes = is_written(region) ? region_bytes(region, &size) : NULL;
        if (bytes)
            region->aside = alloc_copy(bytes, size);
    }
    journal->plan->context->raster->plan.spares_memory = journal->lost;
}

void journal_end_run(struct journal *journal)
{
    journal->plan->context->raster->plan.spares_memory = true;
    for (size_t i = 0; i < journal->regions.count; i++) {
        struct region *region = journal->regions.items[i];
        size_t size;
        if (!region->aside)
            continue;
        uint8_t *bytes = region_bytes(region, &size), *before = region->aside;
        region->aside = alloc_copy(bytes, size);
        memcpy(bytes, before, size);
        free(before);
    }
}

// The first cell from `index` on that may have been written, or the region's size.
static size_t next_result(const struct region *region, size_t index, struct interval *result)
{
    for (; index < region->size; index++) {
        if (!region->spreads.count && (!region->pages || !region->pages[index / PAGE_CELLS]))
            index += PAGE_CELLS - 1 - index % PAGE_CELLS;
        else if (order_result(region, index, result))
            return index;
    }
    return region->size;
}

#define EACH_RESULT(region, index, result)                                            \
    for (size_t(index) = next_result(region, 0, &(result)); (index) < (region)->size; \
         (index) = next_result(region, (index) + 1, &(result)))

// The numbers that a channel's codes stand for, where it holds a word of these bounds.
static void numbers_of(struct pixel_channel channel, struct interval bounds, double *low,
                       double *high)
{
    struct integer_range range = interval_integers(bounds);
    if (channel.kind == PIXEL_UINT && range.low < 0)
        range = range.high < 0 ? (struct integer_range){(uint32_t)range.low, (uint32_t)range.high}
                               : (struct integer_range){0, UINT32_MAX};
    bool integer = pixel_kind_is_integer(channel.kind);
    *low = integer ? (double)range.low : bounds.low.f;
    *high = integer ? (double)range.high : bounds.high.f;
}

// Its own value is the reference's, unless that is out of bounds for reading what is undefined.
static void write_channel(const struct region *region, size_t index, struct interval bounds)
{
    struct plane *plane = region->plane;
    size_t count = region->codec.encoding.count, texel = index / count;
    size_t at = texel * (size_t)plane->texel_size;
    struct pixel_channel channel = region->codec.sources[index % count];
    double low, high;
    numbers_of(channel, bounds, &low, &high);
    uint32_t least = pixel_channel_encode(channel, low, PIXEL_NEAREST), own = least;
    uint32_t most = pixel_channel_encode(channel, high, PIXEL_NEAREST);
    enum certainty certainty = bounds.certainty ? (enum certainty)bounds.certainty
                               : channel.kind == PIXEL_FLOAT && !isfinite(low + high)
                                   ? unknown_by_drivers_choice("an infinity or a NaN in an image")
                               : least != most ? CERTAINTY_BOUNDED
                                               : CERTAINTY_EXACT;
    if (region->aside) {
        uint32_t code = pixel_channel_read(channel, region->aside + at);
        double value = pixel_channel_decode(channel, code);
        own =
            (float)value >= (float)low && (float)value <= (float)high && least != most ? code : own;
    }
    pixel_channel_write(channel, plane->texels + at, own);
    uint8_t all = certainty_with(plane_certainty(plane, texel), 1U << channel.component, certainty);
    range_set_certainty(plane, texel, certainty_with(all, COMPONENT_ALL << count, CERTAINTY_EXACT));
    if (certainty != CERTAINTY_BOUNDED)
        return;
    plane_expand(plane, true);
    pixel_channel_write(channel, plane->low + at, least);
    pixel_channel_write(channel, plane->high + at, most);
}

static bool is_float_range(struct interval bounds)
{
    return bounds.low.i < 0 && !isnan(bounds.low.f);
}

// Floats with no sign are ordered as their bits are, so the word's type need not be known.
bool word_allows(struct interval bounds, union word given)
{
    struct integer_range integers = interval_integers(bounds);
    if (bounds.certainty || given.u == bounds.low.u)
        return true;
    if (interval_is_exact(bounds))
        return false;
    if (!double_low_word_allows(bounds, given.u))
        return false;
    if (given.f == 0 && bounds.low.f == 0) // a computed zero may have either sign
        return true;
    if (!isnan(bounds.low.f) && !(interval_magnitude(bounds) < INFINITY))
        return true;
    return is_float_range(bounds) ? given.f >= bounds.low.f && given.f <= bounds.high.f
                                  : given.i >= integers.low && given.i <= integers.high;
}

static bool channel_allows(struct pixel_channel channel, struct interval bounds,
                           const uint8_t *given)
{
    double low, high, value = pixel_channel_decode(channel, pixel_channel_read(channel, given));
    numbers_of(channel, bounds, &low, &high);
    if (bounds.certainty || (channel.kind == PIXEL_FLOAT && !isfinite(low + high)))
        return true;
    return value >=
               pixel_channel_decode(channel, pixel_channel_encode(channel, low, PIXEL_NEAREST)) &&
           value <=
               pixel_channel_decode(channel, pixel_channel_encode(channel, high, PIXEL_NEAREST));
}

// Returns how many cells a unit has.
static size_t cells_of_unit(const struct region *region, size_t unit, size_t *first)
{
    size_t count = region->plane ? region->codec.encoding.count : 1;
    *first = region->plane ? unit * count : region->start / 4 + unit;
    return count;
}

bool region_allows_unit(const struct region *recorded, size_t unit, const uint8_t *given)
{
    size_t first, count = cells_of_unit(recorded, unit, &first);
    union word word = {0};
    if (!recorded->plane)
        memcpy(&word, given, sizeof word);
    for (size_t c = 0; c < count; c++) {
        struct interval bounds;
        if (!order_result(recorded, first + c, &bounds) ||
            !(recorded->plane ? channel_allows(recorded->codec.sources[c], bounds, given)
                              : word_allows(bounds, word)))
            return false;
    }
    return true;
}

void region_commit_unit(const struct region *region, const struct region *recorded, size_t unit,
                        struct awaited_buffer *awaited)
{
    size_t first, count = cells_of_unit(region, unit, &first);
    for (size_t index = first; index < first + count; index++) {
        struct interval bounds;
        order_result(recorded, index, &bounds);
        if (region->plane)
            write_channel(region, index, bounds);
        else
            awaited_set(awaited, index, bounds);
    }
}

static bool texel_allows(const struct region *region, size_t texel, const uint8_t *given)
{
    struct range range;
    double values[4];
    const struct plane *plane = region->plane;
    range_read(&region->codec, plane, texel, &range);
    pixel_decode(&region->codec.encoding, given, values);
    for (int c = 0; c < region->codec.encoding.count; c++)
        if (!range.certainty[c] && !(values[c] >= range.low[c] && values[c] <= range.high[c]))
            return false;
    return true;
}

// Bounds mean nothing in another format, so a texel takes the driver's bits if they are allowed.
static void write_back(const struct journal *journal, const struct region *region)
{
    const struct plane *copy = region->plane;
    size_t bytes, size = (size_t)copy->texel_size, count = region->codec.encoding.count;
    uint8_t *home = region_bytes(region, &bytes), *given = region_read_driver(journal, region);
    struct interval unused;
    for (size_t texel = next_result(region, 0, &unused) / count; texel * size < bytes;
         texel = next_result(region, (texel + 1) * count, &unused) / count) {
        enum certainty certainty = certainty_least(plane_certainty(copy, texel), COMPONENT_ALL);
        bool takes =
            given && (journal->among_draws || texel_allows(region, texel, given + texel * size));
        memcpy(home + texel * size, (takes ? given : copy->texels) + texel * size, size);
        if (given && certainty != CERTAINTY_UNDEFINED)
            certainty = CERTAINTY_EXACT;
        else if (certainty == CERTAINTY_BOUNDED)
            certainty = unknown_because("rounded values that are read in another format");
        if (region->original)
            range_set_certainty(region->original, texel,
                                certainty_with(0, COMPONENT_ALL, certainty));
        else
            store_mark(&region->buffer->store, region->start + texel * size, size, certainty);
    }
    free(given);
}

uint8_t *region_read_driver(const struct journal *journal, const struct region *region)
{
    struct live_driver *driver = journal->plan->context->live_driver;
    size_t size;
    region_bytes(region, &size);
    if (region->buffer)
        return driver->read_buffer(driver, region->buffer, region->start, size);
    const struct plane *home = region_home_plane(region);
    const struct plane *given = driver->read_plane(driver, home, plane_rect(home));
    return given ? alloc_copy(given->texels, size) : NULL;
}

static void mark_whole(const struct region *region, enum certainty certainty)
{
    struct plane *plane = region_home_plane(region);
    if (region->buffer) {
        store_mark(&region->buffer->store, region->start, region->end - region->start, certainty);
    } else {
        plane_mark(plane, plane_rect(plane), COMPONENT_ALL, certainty);
        plane_renew_serial(plane);
    }
}

static void commit_region(const struct journal *journal, const struct region *region,
                          struct awaited_buffer *awaited)
{
    struct interval bounds;
    EACH_RESULT(region, index, bounds)
    {
        if (region->plane)
            write_channel(region, index, bounds);
        else
            awaited_set(awaited, index, bounds);
    }
    if (region_is_recast(region))
        write_back(journal, region);
    if (!region->buffer)
        plane_touch(region_home_plane(region));
}

void journal_commit(struct journal *journal)
{
    struct context *context = journal->plan->context;
    if (journal->obstacle)
        context_note_unsupported(context, "bounds on %s", journal->obstacle);
    for (size_t i = 0; journal->plan->writes_memory && i < journal->regions.count; i++) {
        const struct region *region = journal->regions.items[i];
        struct awaited_buffer *awaited =
            region->buffer ? awaited_add(&context->raster->aftermath->buffers, region) : NULL;
        if (!is_written(region))
            continue;
        if (!journal->lost)
            commit_region(journal, region, awaited);
        else if (awaited)
            for (size_t index = 0; index < region->buffer->store.size / 4; index++)
                awaited_set(
                    awaited, index,
                    interval_endless(journal->obstacle ? CERTAINTY_UNKNOWN : CERTAINTY_EXACT));
        else
            mark_whole(region, journal->obstacle
                                   ? CERTAINTY_UNKNOWN
                                   : unknown_by_drivers_choice("the order of invocations"));
    }
}

void journal_mark_unknown(const struct journal *journal)
{
    for (size_t i = 0; i < journal->regions.count; i++) {
        const struct region *region = journal->regions.items[i];
        struct interval unused;
        if (!is_written(region))
            continue;
        if (journal->lost || journal->partial || region->spreads.count ||
            region_is_recast(region)) {
            mark_whole(region, CERTAINTY_UNKNOWN);
            continue;
        }
        EACH_RESULT(region, index, unused)
        {
            if (region->buffer) {
                store_mark(&region->buffer->store, 4 * index, 4, CERTAINTY_UNKNOWN);
                continue;
            }
            range_set_certainty(region->plane, index / region->codec.encoding.count,
                                certainty_with(0, COMPONENT_ALL, CERTAINTY_UNKNOWN));
            plane_renew_serial(region->plane);
        }
    }
}
