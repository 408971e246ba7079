#include "reference/commands/rasterize.h"

#include "reference/bounds/draw.h"
#include "reference/commands/side_effects.h"
#include "reference/raster/draw.h"
#include "reference/raster/pixels.h"
#include "reference/raster/state.h"
#include "reference/state/query.h"
#include "reference/transfer/observer.h"

static bool judges_draws(const struct context *context)
{
    return context->pixel_mode == PIXELS_JUDGE_ALL && context->live_driver;
}

static void render(struct raster_state *raster)
{
    if (thread_observer)
        thread_observer->draw(thread_observer, raster);
    else
        (raster->plan.draw ? schedule_draw : schedule_pixels)(raster);
    plan_touch_targets(&raster->plan);
    plan_touch_memory(&raster->plan);
}

// False if all that it writes, captures and counts must be made unknown.
static bool judge_draw(struct context *context, const struct plan *plan)
{
    if (plan->legacy.sink) {
        raster_mark_results_unknown(context);
        side_effects_mark_unknown(context, stages_with(TRAIT_BEFORE_RASTER));
        return true;
    }
    // The images are read all the same, to see that the driver has left them alone.
    if (query_render_condition(context) == CONDITION_DISCARD) {
        plan_touch_targets(plan);
        return true;
    }
    return !context->unsupported.length && bound_draw(context->raster);
}

void rasterize_draw(struct context *context, const struct draw *draw)
{
    bool discarded = query_render_condition(context) == CONDITION_DISCARD;
    if (draw->count <= 0 || draw->instances <= 0 || (discarded && !judges_draws(context)))
        return;
    bool renders = context->pixel_mode == PIXELS_RENDER, judged = false;
    bool runs = renders || judges_draws(context);
    if (runs && !raster_can_count(draw)) {
        context_note_unsupported(context, "draws of more than 2147483648 vertices");
    } else if (runs) {
        struct plan *plan = raster_begin(context, draw, NULL);
        bool planned = raster_finish_plan(context);
        if (planned && renders)
            render(context->raster);
        judged = planned && !renders && judge_draw(context, plan);
        raster_end(context);
    }
    if (renders || judged || discarded)
        return;
    mark_draw_unknown(context, draw_stays_in_viewport(context, draw->mode));
    raster_mark_results_unknown(context);
    side_effects_mark_unknown(context, stages_with(TRAIT_IN_DRAWS));
}

void rasterize_pixels(struct context *context, const struct pixel_rectangle *pixels)
{
    if (pixels->width <= 0 || pixels->height <= 0 ||
        query_render_condition(context) == CONDITION_DISCARD)
        return;
    bool renders = context->pixel_mode == PIXELS_RENDER, judged = false;
    struct plan *plan = raster_begin(context, NULL, pixels);
    if (pixels->stencils) {
        if (!judges_draws(context) || !bound_stencil_pixels(context->raster))
            write_stencil_pixels(context, plan, !renders);
    } else if (!renders) {
        judged = judges_draws(context) && raster_finish_plan(context) && judge_draw(context, plan);
        if (!judged) {
            mark_fragments_unknown(context, pixels_reach(pixels));
            query_mark_uncertain(context);
            side_effects_mark_unknown(context, 1U << STAGE_FRAGMENT);
        }
    } else if (!plan->discard && !plan->legacy.sink && raster_finish_plan(context)) {
        render(context->raster);
    }
    raster_end(context);
}
