#include "reference/history/needs.h"

#include "formats/api/roles.h"
#include "reference/history/uses.h"
#include "reference/raster/state.h"
#include "reference/state/buffer.h"
#include "reference/undefined/inputs.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A plane that has been written. It is kept alive, so that no other takes its address.
struct known_plane {
    struct plane *plane;
    uint32_t number;
    bool drawn;      // a draw has had a part in what it holds, so reading it matters
    size_t last_use; // its index, plus 1
    struct write_place first_write;
};

// All that one call does with one plane; see struct plane_use.
struct noted_use {
    uint32_t plane;
    uint8_t read, read_in_place, asked, written, replaced;
    struct rect reach;
};

struct noted_call {
    uint64_t call, frame;
    const char *function;
    size_t first_use, use_count;
    bool draws;
    bool loads;   // it writes a plane that is not `drawn`, whose readers are not noted
    bool escapes; // it may take what it reads to somewhere that is not followed
    bool counted; // by an occlusion query
    bool unseen;  // whether and what it draws depends on draws before it
};

struct survey {
    struct observer observer;
    struct id_map planes; // by address
    uint32_t plane_count;
    size_t planes_after_sweep;
    ARRAY(struct noted_use) uses;
    ARRAY(struct noted_call) calls;
    bool shaders_wrote_buffers, counts_matter;

    // Of the call in hand.
    struct noted_call now;
    bool reads, planned;
    uint64_t writes;
    ARRAY(struct known_plane *) fresh, written;
};

static struct known_plane *know_plane(struct survey *survey, struct plane *plane)
{
    struct known_plane *known = NEW(struct known_plane);
    *known = (struct known_plane){plane_retain(plane), survey->plane_count++,
                                  .first_write.index = survey->writes};
    id_map_put(&survey->planes, (uintptr_t)plane, known);
    ARRAY_PUSH(survey->fresh, known);
    return known;
}

static void note_use(struct observer *observer, const struct plane_use *use)
{
    struct survey *survey = (struct survey *)observer;
    struct known_plane *known = id_map_get(&survey->planes, (uintptr_t)use->plane);
    if (use->asked) {
        known = known ? known : know_plane(survey, use->plane);
        known->drawn |= use->by_shader || survey->reads;
        survey->now.loads |= !known->drawn;
        survey->writes++;
    } else if (!known || !known->drawn) {
        return;
    }
    if (known->last_use <= survey->now.first_use) {
        ARRAY_PUSH(survey->uses, (struct noted_use){known->number});
        known->last_use = survey->uses.count;
    }
    struct noted_use *noted = &survey->uses.items[known->last_use - 1];
    if (use->written && !noted->written)
        ARRAY_PUSH(survey->written, known);
    survey->reads |= use->read || use->read_in_place;
    noted->read |= use->read;
    noted->read_in_place |= use->read_in_place;
    noted->asked |= use->asked;
    noted->written |= use->written;
    noted->replaced |= use->replaced;
    if (use->written)
        noted->reach = rect_union(noted->reach, rect_intersect(use->rect, use->clip));
}

static void note_effects(struct survey *survey, const struct plan *plan)
{
    survey->planned = true;
    survey->now.escapes |= plan_has_side_effects(plan);
    survey->shaders_wrote_buffers |= plan->writes_memory || plan->capture;
}

static void note_draw(struct observer *observer, struct raster_state *raster)
{
    struct survey *survey = (struct survey *)observer;
    const struct plan *plan = &raster->plan;
    struct context *context = plan->context;
    note_effects(survey, plan);
    survey->now.draws = true;
    survey->now.counted |= plan->counts_samples;
    // Vertices that a shader may have written are not to be trusted, since none has run.
    struct drawn_images images = {0};
    bool may_cover = plan->draw && !plan_has_side_effects(plan) && !plan->discard &&
                     !(survey->shaders_wrote_buffers && plan->attribute_count);
    if (may_cover)
        drawn_images_list(context, plan->draw->mode, &images);
    bool covers = may_cover && images.count && draw_may_cover(context, plan->draw, &images) &&
                  draw_covers(context, plan->draw, &images);
    observe_plan(plan, covers, images.reach);
}

static bool note_dispatch(struct observer *observer, struct raster_state *raster)
{
    note_effects((struct survey *)observer, &raster->plan);
    observe_plan(&raster->plan, false, (struct rect){0});
    return false;
}

struct survey *survey_create(void)
{
    struct survey *survey = NEW(struct survey);
    survey->observer =
        (struct observer){note_use, note_draw, note_dispatch, .skips_transfers = true};
    thread_observer = &survey->observer;
    return survey;
}

static void forget_plane(void *value)
{
    struct known_plane *known = value;
    plane_release(known->plane);
    free(known);
}

void survey_destroy(struct survey *survey)
{
    thread_observer = NULL;
    id_map_clear(&survey->planes, forget_plane);
    free(survey->uses.items);
    free(survey->calls.items);
    free(survey->fresh.items);
    free(survey->written.items);
    free(survey);
}

static void forget_dead_planes(struct survey *survey)
{
    struct id_map alive = {0};
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&survey->planes, &cursor));) {
        struct known_plane *known = slot->value;
        if (known->plane->references > 1)
            id_map_put(&alive, slot->key, known);
        else
            forget_plane(known);
    }
    id_map_clear(&survey->planes, NULL);
    survey->planes = alive;
    survey->planes_after_sweep = alive.count;
}

// A readback matters only if it goes to a buffer. Any other call that reads must be seen to write.
static bool reads_escape(const struct survey *survey, const struct surveyed_call *call,
                         enum api_kind kind)
{
    if (kind == API_KIND_READ_PIXELS || kind == API_KIND_READ_IMAGE)
        return call->context->buffers->bound[BUFFER_PIXEL_PACK];
    bool lasts = survey->planned;
    for (size_t i = 0; i < survey->written.count; i++)
        lasts |= survey->written.items[i]->plane->references > 1;
    return !lasts;
}

void survey_end_call(struct survey *survey, const struct surveyed_call *call)
{
    const struct context *context = call->context;
    bool is_gl = context && call->api_function != API_FUNCTION_COUNT;
    enum api_kind kind = is_gl ? api_kind_of(call->api_function) : API_KIND_COUNT;
    struct noted_call *now = &survey->now;
    now->escapes |= survey->reads && reads_escape(survey, call, kind);
    if (is_gl) {
        bool runs_shaders = kind == API_KIND_DRAW || kind == API_KIND_DISPATCH;
        bool conditional = context->queries->condition &&
                           (runs_shaders || api_roles[call->api_function].writes & API_PIXELS ||
                            kind == API_KIND_END || kind == API_KIND_CALL_LIST);
        // An indirect call finds no work where the shader that counts it has not run.
        now->unseen =
            conditional || (runs_shaders && !survey->planned && survey->shaders_wrote_buffers);
        survey->counts_matter |=
            conditional || kind == API_KIND_STORE_QUERY || context->buffers->bound[BUFFER_QUERY];
    }
    for (size_t i = 0; i < survey->fresh.count; i++)
        survey->fresh.items[i]->first_write.call = call->call;
    now->call = call->call;
    now->frame = call->frame;
    now->function = call->function;
    now->use_count = survey->uses.count - now->first_use;
    if (now->use_count || now->draws || now->unseen)
        ARRAY_PUSH(survey->calls, *now);
    *now = (struct noted_call){.first_use = survey->uses.count};
    survey->reads = survey->planned = false;
    survey->writes = survey->fresh.count = survey->written.count = 0;
    if (survey->planes.count > survey->planes_after_sweep + survey->planes_after_sweep / 8 + 16)
        forget_dead_planes(survey);
}

// The components of a plane whose present values are needed: at the position, and everywhere.
struct plane_need {
    uint8_t position, whole;
};

// `watched` is the plane whose history includes this call, or UINT32_MAX.
static enum extent_needed extent_of(const struct survey *survey, const struct noted_call *call,
                                    const struct plane_need *needs, uint32_t watched)
{
    bool wholly = call->escapes || call->unseen || (call->counted && survey->counts_matter);
    bool at_position = false, reads_own = false;
    for (size_t i = 0; i < call->use_count; i++) {
        const struct noted_use *use = &survey->uses.items[call->first_use + i];
        wholly |= use->written & needs[use->plane].whole;
        at_position |= use->written & needs[use->plane].position;
        at_position |= use->plane == watched && use->asked;
        reads_own |= use->read && use->written;
    }
    return wholly || (at_position && reads_own) ? NEEDS_WHOLE
           : at_position                        ? NEEDS_POSITION
                                                : NEEDS_NOTHING;
}

// Turns what is needed after a call into what is needed before it.
static void step_back(const struct survey *survey, const struct noted_call *call,
                      enum extent_needed extent, struct plane_need *needs)
{
    for (size_t i = 0; i < call->use_count; i++) {
        const struct noted_use *use = &survey->uses.items[call->first_use + i];
        struct plane_need *need = &needs[use->plane];
        need->position &= ~use->replaced;
        need->whole = (need->whole & ~use->replaced) | use->read;
        *(extent == NEEDS_WHOLE ? &need->whole : &need->position) |= use->read_in_place;
    }
    for (uint32_t plane = 0; call->unseen && plane < survey->plane_count; plane++)
        needs[plane].whole = COMPONENT_ALL;
}

// The last call before a frame that is aimed at the spot, or NULL.
static const struct noted_call *last_aimed(const struct survey *survey, const struct spot *spot,
                                           uint32_t plane, uint64_t before_frame)
{
    for (size_t n = survey->calls.count; n--;) {
        const struct noted_call *call = &survey->calls.items[n];
        for (size_t i = 0; call->frame < before_frame && i < call->use_count; i++) {
            const struct noted_use *use = &survey->uses.items[call->first_use + i];
            if (use->plane == plane && use->written & spot->components &&
                spot_is_within(spot, use->reach))
                return call;
        }
    }
    return NULL;
}

static void choose_start(const struct survey *survey, const struct spot *spot, uint32_t plane,
                         struct needs *needs)
{
    const struct noted_call *last = last_aimed(survey, spot, plane, needs->first_frame + 1);
    needs->first_frame = last ? last->frame : needs->first_frame;
    const struct noted_call *earlier = last_aimed(survey, spot, plane, needs->first_frame);
    if (!earlier)
        return;
    needs->has_earlier = true;
    needs->earlier_call = earlier->call;
    needs->earlier_frame = earlier->frame;
    snprintf(needs->earlier_function, sizeof needs->earlier_function, "%s", earlier->function);
}

struct needs survey_conclude(const struct survey *survey, const struct spot *spot, uint64_t frame,
                             bool from_start)
{
    const struct known_plane *known = id_map_get(&survey->planes, (uintptr_t)spot->plane);
    // A plane that was not seen to be written gets a number that no use has.
    uint32_t plane = known ? known->number : survey->plane_count;
    struct needs needs = {from_start ? 0 : frame, known != NULL};
    if (known)
        needs.write = known->first_write;
    if (!from_start)
        choose_start(survey, spot, plane, &needs);
    struct plane_need *needed = alloc_zeroed((size_t)survey->plane_count + 1, sizeof *needed);
    needed[plane].position = (uint8_t)spot->components;
    for (size_t n = survey->calls.count; n--;) {
        const struct noted_call *call = &survey->calls.items[n];
        bool in_history = call->frame >= needs.first_frame;
        enum extent_needed extent =
            extent_of(survey, call, needed, in_history ? plane : UINT32_MAX);
        if (extent)
            step_back(survey, call, extent, needed);
        if (extent || !call->loads)
            ARRAY_PUSH(needs.calls, (struct needed_call){call->call, extent});
        // Each entry of the history has the value from before its call.
        needed[plane].position |= in_history ? spot->components : 0;
    }
    free(needed);
    return needs;
}
