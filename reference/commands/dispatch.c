#include "reference/commands/dispatch.h"

#include "reference/commands/draw.h"
#include "reference/raster/dispatch.h"
#include "reference/raster/draw.h"
#include "reference/state/foreign.h"
#include "reference/state/program.h"
#include "reference/state/query.h"
#include "reference/state/subroutines.h"

static void dispatch_unknown(struct context *context)
{
    draw_mark_side_effects(context);
    query_mark_uncertain(context);
}

static void run(struct context *context, const struct dispatch *dispatch)
{
    struct plan *plan = &context->raster->plan;
    if (raster_begin_dispatch(context) && plan->writes_memory) {
        schedule_dispatch(context->raster, dispatch);
        plan_touch_memory(plan);
    }
    raster_end(context);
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
    if (lacking || !groups) {
        dispatch_unknown(context);
        return;
    }
    struct dispatch dispatch;
    for (int axis = 0; axis < 3; axis++) {
        dispatch.groups[axis] = groups[axis];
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
    if (context->pixel_mode == PIXELS_RENDER) {
        run(context, &dispatch);
        return;
    }
    context_note_unsupported(context, "bounds on compute shaders");
    dispatch_unknown(context);
}
