#include "reference/commands/dispatch.h"

#include "reference/bounds/memory/invocations.h"
#include "reference/commands/side_effects.h"
#include "reference/raster/draw.h"
#include "reference/state/foreign.h"
#include "reference/state/program.h"
#include "reference/state/query.h"
#include "reference/state/subroutines.h"
#include "reference/transfer/observer.h"

static void dispatch_unknown(struct context *context)
{
    side_effects_mark_unknown(context, 1U << STAGE_COMPUTE);
    query_mark_uncertain(context);
}

// False if what it writes must be made unknown. If it is not `complete`, its counts are not known.
static bool run(struct context *context, const struct dispatch *dispatch, bool complete)
{
    struct plan *plan = &context->raster->plan;
    bool follows = context->pixel_mode == PIXELS_JUDGE_TRANSFERS;
    bool runs = complete && (context->pixel_mode == PIXELS_RENDER || context->live_driver);
    if (!follows && !runs)
        return false;
    bool was_supported = !context->unsupported.length;
    bool planned = raster_begin_dispatch(context) &&
                   (context->pixel_mode == PIXELS_RENDER || !context->unsupported.length);
    if (planned && follows) {
        follow_dispatch(context->raster, dispatch, complete);
    } else if (planned && plan->writes_memory && context->pixel_mode == PIXELS_RENDER) {
        struct observer *observer = thread_observer;
        if (!observer || !observer->dispatch || observer->dispatch(observer, context->raster))
            schedule_dispatch(context->raster, dispatch);
        plan_touch_memory(plan);
    } else if (planned && plan->writes_memory) {
        bound_dispatch(context->raster, dispatch);
    }
    raster_end(context);
    // What running it lacks is nothing that `validate` has left unjudged.
    if (follows && was_supported && context->unsupported.length)
        text_clear(&context->unsupported);
    return planned && complete;
}

void dispatch_submit(struct context *context, const GLuint groups[3])
{
    if ((groups && (!groups[0] || !groups[1] || !groups[2])) ||
        query_render_condition(context) == CONDITION_DISCARD)
        return;
    const struct linkage *linkage = program_for_stage(context, STAGE_COMPUTE)->linkage;
    const char *lacking = program_stage_unsupported(context, STAGE_COMPUTE);
    subroutines_load(context);
    if (lacking)
        context_note_unsupported(context, "%s", lacking);
    if (lacking) {
        dispatch_unknown(context);
        return;
    }
    struct dispatch dispatch;
    for (int axis = 0; axis < 3; axis++) {
        dispatch.groups[axis] = groups ? groups[axis] : 1;
        dispatch.size[axis] = (uint32_t)linkage->executable->local_size[axis];
    }
    uint64_t invocations;
    if (!dispatch_count(&dispatch, &invocations)) {
        context_note_unsupported(context, "dispatches of more than 2147483648 invocations");
        dispatch_unknown(context);
        return;
    }
    query_count(context, QUERY_COMPUTE_INVOCATIONS, 0, invocations);
    foreign_note_lookups(context);
    if (!run(context, &dispatch, groups))
        dispatch_unknown(context);
}
