#include "reference/undefined/tracker.h"

#include "reference/commands/rasterize.h"
#include "reference/state/draw.h"
#include "reference/state/provenance.h"
#include "reference/undefined/variant.h"

#include <stdlib.h>

static void draw_if_on_agenda(struct context *context, const struct draw *draw)
{
    struct tracker *tracker = tracker_of(context);
    const struct call_range *ranges = tracker->agenda->draws.items;
    size_t count = tracker->agenda->draws.count, *next = &tracker->next_draws;
    while (*next < count && ranges[*next].last < context->call)
        ++*next;
    bool listed = *next < count && ranges[*next].first <= context->call;
    (listed ? try_draw : rasterize_draw)(context, draw);
}

void tracker_start(struct tracker *tracker, enum tracking tracking, const struct agenda *agenda)
{
    static void (*const draws[])(struct context *, const struct draw *) = {
        [TRACK_TRANSFERS] = rasterize_draw,
        [TRACK_SUSPECTS] = suspect_draw,
        [TRACK_AGENDA] = draw_if_on_agenda,
        [TRACK_EVERY_DRAW] = try_draw,
    };
    *tracker = (struct tracker){{.draw = draws[tracking], .runs_draws = tracking >= TRACK_AGENDA},
                                tracking,
                                .agenda = agenda};
}

void tracker_free(struct tracker *tracker)
{
    inquiry_free(&tracker->inquiry);
    free(tracker->outlets.items);
    free(tracker->scratch.bytes);
    variants_forget(&tracker->variants);
    id_map_clear(&tracker->suspicion_numbers, NULL);
    id_map_clear(&tracker->omitting, NULL);
}

const struct outlet *tracker_outlet(struct tracker *tracker, uint64_t call)
{
    if (!tracker->agenda)
        return NULL;
    const struct outlet *outlets = tracker->agenda->outlets.items;
    size_t count = tracker->agenda->outlets.count, *next = &tracker->next_outlet;
    while (*next < count && outlets[*next].call < call)
        ++*next;
    return *next < count && outlets[*next].call == call ? &outlets[*next] : NULL;
}

static unsigned undefined_in_any_sample(const struct plane *plane, int x, int y)
{
    unsigned components = 0;
    for (int sample = 0; sample < plane->samples; sample++)
        components |= certainty_components(plane_certainty(plane, plane_index(plane, x, y, sample)),
                                           CERTAINTY_UNDEFINED);
    return components;
}

static int add_sighting(struct sighting *sightings, int count, struct sighting seen)
{
    for (int i = count - 1; i >= 0; i--) {
        if (sightings[i].origin == seen.origin) {
            sightings[i].pixels++;
            return count;
        }
    }
    if (count < MOST_SIGHTINGS)
        sightings[count++] = seen;
    return count;
}

int sightings_find(const struct plane *plane, struct rect rect, unsigned components,
                   struct sighting sightings[MOST_SIGHTINGS])
{
    int count = 0;
    for (int y = rect.y; y < rect.y + rect.height; y++) {
        struct rect row = {rect.x, y, rect.width, 1};
        if (!(plane_doubted_components(plane, row).undefined & components))
            continue;
        for (int x = rect.x; x < rect.x + rect.width; x++) {
            unsigned undefined = undefined_in_any_sample(plane, x, y) & components;
            if (undefined)
                count = add_sighting(
                    sightings, count,
                    (struct sighting){provenance_origin_at(plane, x, y, __builtin_ctz(undefined)),
                                      1, x, y});
        }
    }
    return count;
}
