#include "reference/bounds/memory/writers.h"

#include <stdatomic.h>
#include <stdlib.h>

// A state is 0 until it is written. It then has the group's number, from 1 on, above these bits.
enum {
    SEVERAL = 1,
    ROUNDED = 2,
    GROUP_SHIFT = 2,
    MOST_GROUPS = 1 << 24,
};

static bool holds(const struct region_writers *region, const uint8_t *place)
{
    return (uintptr_t)place - (uintptr_t)region->bytes < region->size;
}

ROW_LOOP static bool is_rounded(const struct row_codec *codec, const struct memory_request *request,
                                size_t lane, const uint8_t *given)
{
    const union lanes *const *stored = request->values;
    texel_values values = {stored[0]->f[lane], stored[1]->f[lane], stored[2]->f[lane],
                           stored[3]->f[lane]};
    values = VALUES_WHERE(codec->stored, values, VALUES_OF(0));
    if (!row_is_ordinary(codec, &values))
        return false;
    texel_codes down, up, codes;
    row_encode(codec, &values, PIXEL_DOWN, &down);
    row_encode(codec, &values, PIXEL_UP, &up);
    row_load(codec, given, &codes);
    texel_codes other = (codes != down) & (codes != up);
    return !codes_merged(&other);
}

static void note_writer(_Atomic uint32_t *state, uint32_t group, bool rounded)
{
    uint32_t before = atomic_exchange_explicit(
        state, (group + 1) << GROUP_SHIFT | (rounded ? ROUNDED : 0), memory_order_relaxed);
    if (before && (before & SEVERAL || before >> GROUP_SHIFT != group + 1))
        atomic_fetch_or_explicit(state, SEVERAL, memory_order_relaxed);
}

static void see_write(const struct write_watch *watch, const struct seen_write *write)
{
    const struct writers *writers = (const struct writers *)watch;
    const struct region_writers *region = writers->regions, *end = region + writers->count;
    bool stores = write->request->form.operation == ACCESS_STORE;
    EACH_MACHINE_LANE(lane, write->lanes) {
        const uint8_t *place = write->places[lane];
        if (region == end || !holds(region, place))
            for (region = writers->regions; region < end && !holds(region, place);)
                region++;
        if (region == end)
            continue;
        size_t at = (size_t)(place - region->bytes);
        bool rounded = stores && region->codec.kind &&
                       is_rounded(&region->codec, write->request, lane, region->given + at);
        for (size_t done = 0; done < write->size && at + done < region->size; done += region->unit)
            note_writer(&region->states[(at + done) / region->unit],
                        write->first_group + (uint32_t)lane / write->group_size, rounded);
    }
}

bool writers_open(struct writers *writers, const struct journal *journal, uint8_t *const *given,
                  const struct dispatch *dispatch)
{
    size_t count = journal->regions.count;
    *writers =
        (struct writers){{see_write}, count, alloc_zeroed(count + 1, sizeof *writers->regions)};
    if (dispatch->groups[0] * dispatch->groups[1] * dispatch->groups[2] > MOST_GROUPS)
        return false;
    for (size_t i = 0; i < count; i++) {
        const struct region *region = journal->regions.items[i];
        struct region_writers *kept = &writers->regions[i];
        if (!given[i])
            continue;
        kept->bytes = region_bytes(region, &kept->size);
        kept->given = given[i];
        kept->unit = region_unit(region);
        if (region->plane)
            kept->codec = row_codec_of(&region->codec, COMPONENT_ALL);
        kept->states = calloc(kept->size / kept->unit + 1, sizeof *kept->states);
        if (!kept->states)
            return false;
    }
    return true;
}

struct writer writer_of(const struct writers *writers, size_t region, size_t unit)
{
    uint32_t state =
        atomic_load_explicit(&writers->regions[region].states[unit], memory_order_relaxed);
    return (struct writer){(state >> GROUP_SHIFT) - 1, state && !(state & SEVERAL),
                           state & ROUNDED};
}

void writers_free(struct writers *writers)
{
    for (size_t i = 0; i < writers->count; i++)
        free((void *)writers->regions[i].states);
    free(writers->regions);
}
