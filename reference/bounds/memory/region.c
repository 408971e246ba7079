#include "reference/bounds/memory/region.h"

#include "reference/bounds/intervals.h"
#include "reference/bounds/memory/awaited.h"
#include "reference/state/unknown.h"

#include <stdlib.h>
#include <string.h>

struct interval interval_either(struct interval a, struct interval b)
{
    if (intervals_are_same(a, b))
        return a;
    struct intervals both = intervals_either(intervals_all(a), intervals_all(b));
    return intervals_lane(&both, 0);
}

uint8_t *region_bytes(const struct region *region, size_t *size)
{
    const struct plane *plane = region_home_plane(region);
    *size = plane ? plane_index(plane, 0, 0, plane->samples) * (size_t)plane->texel_size
                  : region->end - region->start;
    return plane ? plane->texels : region->buffer->store.bytes + region->start;
}

bool region_recast(struct region *region, int width, int height, int samples)
{
    size_t size = region->codec.encoding.size;
    struct plane *copy = region->plane = plane_create(width, height, samples, (int)size, true);
    if (!copy)
        return false;
    const struct plane *original = region->original;
    size_t count = plane_index(copy, 0, 0, samples), bytes;
    memcpy(copy->texels, region_bytes(region, &bytes), count * size);
    copy->uniform_certainty = 0;
    for (size_t i = 0; i < count; i++) {
        enum certainty least =
            original ? certainty_least(plane_certainty(original, i), COMPONENT_ALL)
                     : store_certainty(&region->buffer->store, region->start + i * size, size);
        if (least == CERTAINTY_BOUNDED)
            least = unknown_because("rounded values that are read in another format");
        range_set_certainty(copy, i, certainty_with(0, COMPONENT_ALL, least));
    }
    return true;
}

static struct interval channel_before(const struct region *region, size_t index)
{
    size_t count = region->codec.encoding.count, c = index % count, texel = index / count;
    const struct plane *plane = region->plane;
    struct pixel_channel channel = region->codec.sources[c];
    if (!plane_certainty(plane, texel)) {
        uint32_t code =
            pixel_channel_read(channel, plane->texels + texel * (size_t)plane->texel_size);
        if (channel.bits == 32)
            return interval_of_bits(code);
        double value = pixel_channel_decode(channel, code);
        return pixel_kind_is_integer(channel.kind) ? interval_of_bits((uint32_t)(int32_t)value)
                                                   : interval_at((float)value);
    }
    struct range range;
    range_read(&region->codec, plane, texel, &range);
    return interval_tainted(pixel_kind_is_integer(channel.kind)
                                ? interval_of_integers((struct integer_range){
                                      (int64_t)range.low[c], (int64_t)range.high[c]})
                                : interval_between((float)range.low[c], (float)range.high[c]),
                            range.certainty[c]);
}

struct interval region_before(const struct region *region, size_t index)
{
    if (region->plane)
        return channel_before(region, index);
    if (!region->buffer)
        return interval_endless(CERTAINTY_UNDEFINED);
    const struct awaited_word *earlier = awaited_word_at(region->earlier, index);
    if (earlier)
        return earlier->bounds;
    const struct store *store = &region->buffer->store;
    uint32_t word;
    memcpy(&word, store->bytes + 4 * index, sizeof word);
    return interval_tainted(interval_of_bits(word), store_certainty(store, 4 * index, 4));
}

// An integer that the format cannot hold may become any that it can.
static struct interval integer_stored(struct pixel_channel channel, struct interval value)
{
    int64_t least = channel.kind == PIXEL_SINT ? -((int64_t)1 << (channel.bits - 1)) : 0;
    struct integer_range all = {least, least + ((int64_t)1 << channel.bits) - 1};
    struct integer_range range = interval_integers(value);
    return range.low >= all.low && range.high <= all.high ? value : interval_of_integers(all);
}

static float rounded_to(struct pixel_channel channel, float value, enum pixel_rounding rounding)
{
    return (float)pixel_channel_decode(channel, pixel_channel_encode(channel, value, rounding));
}

struct interval channel_stored(struct pixel_channel channel, struct interval value)
{
    if (value.certainty || channel.bits == 32)
        return value;
    if (pixel_kind_is_integer(channel.kind))
        return integer_stored(channel, value);
    value = interval_between(value.low.f, value.high.f);
    float low = rounded_to(channel, value.low.f, PIXEL_DOWN);
    float high = rounded_to(channel, value.high.f, PIXEL_UP);
    if (channel.kind == PIXEL_FLOAT) {
        low = low > 0 && low < SMALLEST_NORMAL_HALF ? 0 : low;
        high = high < 0 && high > -SMALLEST_NORMAL_HALF ? 0 : high;
    }
    return interval_between(low, high);
}

struct interval channel_loaded(struct pixel_channel channel, struct interval held)
{
    if (held.certainty || channel.bits == 32 || pixel_kind_is_integer(channel.kind))
        return held;
    if (channel.kind == PIXEL_FLOAT)
        return interval_magnitude(held) < INFINITY ? channel_stored(channel, held)
                                                   : interval_endless(CERTAINTY_EXACT);
    bool at_end = interval_is_exact(held) && (held.low.f == 0 || held.low.f == 1);
    return at_end ? held : interval_widen(held, (float)FLOAT_PRECISION);
}

void region_clear_pages(struct region *region)
{
    for (size_t i = 0; region->pages && i < region_page_count(region); i++) {
        if (region->pages[i])
            free(region->pages[i]->trails);
        free(region->pages[i]);
    }
    free(region->pages);
    region->pages = NULL;
    region->was_read = false;
}

void region_free(struct region *region)
{
    region_clear_pages(region);
    id_map_clear(&region->contests, free);
    free(region->spreads.items);
    free(region->aside);
    if (region_is_recast(region))
        plane_release(region->plane);
    free(region);
}
