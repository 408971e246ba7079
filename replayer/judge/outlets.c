#include "replayer/judge/outlets.h"

#include <stdlib.h>

enum {
    LONGEST_SWAP_CHAIN = 3
};

static uint64_t key_of_target(void)
{
    return (uint64_t)object_name(layer_context()->framebuffers->draw) + 1;
}

void outlets_note_uncleared(struct outlets *outlets)
{
    id_map_put(&outlets->uncleared, key_of_target(), outlets);
}

void outlets_note_uses(struct outlets *outlets, const struct judge *judge)
{
    const struct inquiry *inquiry = &outlets->tracker.inquiry;
    while (outlets_have_new_origins(outlets)) {
        enum use use = inquiry->origins.items[outlets->notes.count].use;
        bool accounted_for = use == USE_TEST && id_map_get(&outlets->uncleared, key_of_target());
        ARRAY_PUSH(outlets->notes,
                   (struct origin_notes){use ? call_scene_take(judge) : NULL, NULL, accounted_for});
    }
}

static void tell(struct outlets *outlets, struct judge *judge, const struct output *output,
                 const struct sighting *sighting)
{
    struct origin_notes none = {0};
    struct origin_notes *notes =
        sighting->origin ? &outlets->notes.items[sighting->origin - 1] : &none;
    struct verdict *verdict = verdict_current();
    verdict_reset(verdict);
    hazard_of_sighting(layer_context(), output, sighting);
    // What is read back and then presented is one mistake.
    if (!verdict->count || notes->accounted_for ||
        (notes->told_as && notes->told_as != verdict->violations[0].rule))
        return;
    notes->told_as = verdict->violations[0].rule;
    judge->scene = notes->first_use;
    judge_violations(judge, 0);
    judge->scene = NULL;
}

static bool is_blank(const struct output *output)
{
    return plane_count_undefined(output->plane, output->rect, output->components) ==
           (uint64_t)output->rect.width * (uint64_t)output->rect.height;
}

static void note_window_use(struct outlets *outlets, const struct context *context,
                            const struct output *output, bool has_undefined)
{
    if (!output->presented) {
        outlets->readbacks_offscreen += object_name(context->framebuffers->read) != 0;
    } else if (has_undefined && is_blank(output)) {
        ++*(outlets->frames_written ? &outlets->blanks_after_those : &outlets->blanks_before_those);
    } else {
        outlets->frames_written++;
        outlets->blanks_after_those = 0;
    }
}

uint64_t outlets_idle_swaps(const struct outlets *outlets)
{
    uint64_t opening = outlets->blanks_before_those;
    if (!outlets->frames_written)
        return outlets->readbacks_offscreen >= opening ? opening : 0;
    bool closing = outlets->blanks_after_those == 1 && outlets->frames_written > LONGEST_SWAP_CHAIN;
    return (opening <= LONGEST_SWAP_CHAIN ? opening : 0) + closing;
}

void outlets_judge(struct outlets *outlets, struct judge *judge, struct report *report,
                   const struct output *output)
{
    const struct context *context = layer_context();
    struct tracker *tracker = &outlets->tracker;
    const struct outlet *outlet = tracker_outlet(tracker, context->call);
    if (!output->plane || !context->inquiry || (tracker->agenda && !outlet))
        return;
    outlets_note_uses(outlets, judge);
    struct sighting sightings[MOST_SIGHTINGS];
    int count = sightings_find(output->plane, output->rect, output->components, sightings);
    struct report *usual = judge->report;
    judge->report = report;
    for (int i = 0; i < count; i++) {
        enum use use = origin_of(context->inquiry, sightings[i].origin)->use;
        if (!(outlet && outlet->told && use <= USE_COPY))
            tell(outlets, judge, output, &sightings[i]);
    }
    judge->report = usual;
    note_window_use(outlets, context, output, count);
    if (tracker->tracking == TRACK_SUSPECTS)
        suspect_outlet(context, output->plane, output->components, count);
}

void outlets_free(struct outlets *outlets)
{
    for (size_t i = 0; i < outlets->notes.count; i++)
        call_scene_free(outlets->notes.items[i].first_use);
    free(outlets->notes.items);
    id_map_clear(&outlets->uncleared, NULL);
    tracker_free(&outlets->tracker);
}
