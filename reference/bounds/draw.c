#include "reference/bounds/draw.h"

#include "reference/bounds/aftermath.h"
#include "reference/bounds/columns.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/bounds/rectangle.h"
#include "reference/bounds/results.h"
#include "reference/bounds/self_check.h"
#include "reference/bounds/settle.h"
#include "reference/state/live_driver.h"
#include "reference/state/query.h"
#include "reference/state/unknown.h"

#include <stdlib.h>

// A buffer that the shader has no output for is undefined, where the reference leaves it alone.
static void mark_unwritten(const struct plan *plan, struct rect rect)
{
    for (int buffer = 0; buffer < MAX_COLOR_ATTACHMENTS; buffer++) {
        const struct image *image = &plan->targets.colors[buffer];
        unsigned mask = plan->context->render->color.masks[plan->targets.duplicated ? 0 : buffer];
        if (!image->format || !image->planes || !mask || plan_writes_plane(plan, image->planes[0]))
            continue;
        for (int layer = 0; layer < min_int(plan->layers, image->layers); layer++)
            plane_mark(
                image->planes[layer], rect, mask,
                unknown_by_drivers_choice("a draw buffer that the shader has no output for"));
    }
}

// For the pixels that a shape which may be anywhere has left out of bounds.
static void abandon(const struct sweep *sweep, const struct dispute *dispute)
{
    const struct shape_list *list = sweep->list;
    enum certainty lost = list->lost ? list->lost : (enum certainty)sweep->lost;
    dispute_abandon(dispute, lost);
    if (lost == CERTAINTY_UNKNOWN)
        context_note_unsupported(dispute->plan->context, "bounds on draws with %s",
                                 list->lost ? list->obstacle
                                 : sweep->astray
                                     ? "a geometry shader whose loops or strips are in doubt"
                                     : "vertex positions that have none");
}

// Whether a driver's lines must be the list's, or some of them may be elsewhere.
static bool has_sure_lines(const struct shape_list *list)
{
    const struct patch_doubts *doubts = list->patch_doubts;
    if (!doubts)
        return !list->last_provokes;
    return !list->retessellated && !doubts->levels && !doubts->uneven &&
           list->plan->tessellation.layout.domain == GL_ISOLINES && !list->plan->geometry.code;
}

static void settle_with_columns(struct sweep *sweep, const struct dispute *dispute)
{
    struct dispute differing = dispute_aside(dispute);
    memcpy(differing.disputed, dispute->disputed,
           dispute->row_words * (size_t)dispute->rect.height * sizeof *dispute->disputed);
    settle_dispute(sweep, dispute);
    if (has_sure_lines(sweep->list))
        check_columns(sweep, dispute, &differing);
    dispute_free_aside(&differing);
}

// Lines and patches may have a pixel's bounds taken away again, which needs the reference's value.
static bool takes_texels_over(const struct shape_list *list)
{
    const struct plan *plan = list->plan;
    return plan->context->live_driver->takes_over && plan->draw && !plan->draw->one_of_many &&
           !draws_columns(plan) && !list->patch_doubts;
}

// Lookups are quicker in an image that is known to be exact throughout.
static void simplify_textures(const struct plan *plan)
{
    const struct stage_plan *stage = &plan->fragment;
    for (int i = 0; stage->code && i < stage->executable->sampler_count; i++) {
        const struct sampled_texture *texture = &stage->textures[i];
        if (!(stage->executable->samplers[i].stages >> stage->code->stage & 1))
            continue;
        for (int level = 0; level < texture->level_count; level++)
            for (int layer = 0; layer < texture->levels[level].layers; layer++)
                if (!plan_writes_plane(plan, texture->levels[level].sources[layer]))
                    plane_simplify(texture->levels[level].sources[layer]);
    }
}

// A later pass over the same surface finds the driver's depths, where the reference's own would
// tie.
static bool can_join_ties(const struct dispute *dispute)
{
    const struct plan *plan = dispute->plan;
    return dispute->shortcuts && !plan->context->live_driver->exact &&
           plan->depth_field.bits > 16 &&

           !plan->counts_samples && !plan->writes_memory && plan->viewport_count == 1 &&
           shapes_are_filled(plan) &&
           (!plan->fragment.code || plan->fragment.code->output_of[SLOT_FRAG_DEPTH] < 0);
}

static void judge_layer(struct sweep *sweep, struct dispute *dispute)
{
    const struct shape_list *list = sweep->list;
    if (takes_texels_over(list))
        dispute->taken = &dispute->plan->context->live_driver->taken;
    dispute_find(dispute);
    if (!list->lost && dispute_within(dispute, dispute->rect)) {

        if (draws_columns(dispute->plan) && !dispute->blind && !dispute->self_check)
            settle_with_columns(sweep, dispute);
        else
            settle_dispute(sweep, dispute);
    }
    if ((list->lost || sweep->lost) && dispute_within(dispute, dispute->rect))
        abandon(sweep, dispute);
    else if (dispute->self_check)
        self_check_report(dispute);
    if (dispute->plan->counts_samples)
        bound_samples_passed(sweep, dispute);
}

static void render_and_judge(struct raster_state *raster, struct sweep *sweep)
{
    struct plan *plan = &raster->plan;
    const struct pixel_rectangle *given = plan->pixels;
    int layers = plan->draw && plan_last_code(plan)->output_of[SLOT_LAYER] >= 0 ? plan->layers : 1;
    struct dispute *disputes = alloc_zeroed((size_t)layers, sizeof *disputes);
    bool opened = true;
    simplify_textures(plan);
    for (int layer = 0; layer < layers; layer++)
        opened &= dispute_open(&disputes[layer], raster, sweep->list->box, layer);
    for (int layer = 0; opened && layer < layers; layer++)
        dispute_ask_for_explanations(&disputes[layer], layers);
    plan->tests.joins_ties = can_join_ties(disputes);
    struct pixel_rectangle placed;
    if (opened && given) {
        placed = rectangle_place_bitmap(disputes);
        plan->pixels = &placed;
    }
    if (opened) {
        struct journal *journal = plan->writes_memory ? raster->aftermath->journal : NULL;
        if (journal)
            journal_begin_run(journal);
        (given ? schedule_pixels : schedule_draw)(raster);
        if (journal)
            journal_end_run(journal);
    } else {
        context_note_unsupported(plan->context, "bounds on draws this large");
        query_mark_uncertain(plan->context);
    }
    for (int layer = 0; layer < layers; layer++) {
        disputes[layer].starved = !opened;
        if (opened)
            judge_layer(sweep, &disputes[layer]);
        dispute_close(&disputes[layer]);
    }
    plan->pixels = given;
    free(disputes);
    mark_unwritten(plan, sweep->list->box);
}

bool bound_draw(struct raster_state *raster)
{
    struct plan *plan = &raster->plan;
    if (plan->targets.samples > MAX_DRAWN_SAMPLES) {
        context_note_unsupported(plan->context, "drawing with more than %d samples",
                                 MAX_DRAWN_SAMPLES);
        return false;
    }
    // The reference's own values are not captured: the driver's are judged, and taken over.
    const struct feedback_layout *capture = plan->capture;
    plan->capture = NULL;
    bool has_results = plan->draw && (capture || counts_primitives(plan->context));
    if (plan->discard && !has_results && !plan->writes_memory)
        return true;
    struct live_driver *driver = plan->context->live_driver;
    if (driver->start_work)
        driver->start_work(driver);
    struct shape_list list;
    struct sweep sweep;
    struct journal *journal = stages_using_memory(plan) ? journal_open(raster) : NULL;
    shapes_list(raster, &list);
    if (plan->writes_memory)
        record_draw(journal, &list);
    if (!plan->discard)
        list.box = sweep_reach(&list);
    sweep_open(&sweep, &list);
    if (has_results)
        bound_primitives(&sweep, capture);
    if (!plan->discard && list.box.width > 0 && list.box.height > 0) {
        aftermath_begin_draw(aftermath_of(raster), &list);
        render_and_judge(raster, &sweep);
        aftermath_end_draw(raster->aftermath);
    }
    sweep_close(&sweep);
    shapes_free(&list);
    if (journal)
        journal_commit(journal);
    journal_close(journal);
    return true;
}

bool bound_stencil_pixels(struct raster_state *raster)
{
    const struct plan *plan = &raster->plan;
    if (query_render_condition(plan->context) != CONDITION_RENDER) {
        unknown_by_drivers_choice("conditional rendering that need not wait");
        return false;
    }
    struct outline_rules rules = outline_rules_of(&(struct shape_list){plan});
    if (!plan->discard && !plan->legacy.sink)
        rectangle_bound_stencils(plan, rules.snap + rules.reach);
    return true;
}
