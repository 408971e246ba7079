#include "replayer/judge/skipping.h"

#include "formats/api/roles.h"
#include "reference/commands/side_effects.h"
#include "reference/state/buffer.h"
#include "reference/state/feedback.h"

bool skipping_needs_lockstep(const struct trace_event *event)
{
    const struct context *context = layer_context();
    if (!context || event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return false;
    const struct api_role *role = &api_roles[event->call.api.function];
    bool runs_shaders = api_is_draw(event->call.api.function) || role->kind == API_KIND_END ||
                        role->kind == API_KIND_CALL_LIST || role->kind == API_KIND_DISPATCH;
    if (runs_shaders)
        return context->feedback->bound->active || draw_has_side_effects(context);
    return (role->kind == API_KIND_READ_PIXELS || role->kind == API_KIND_READ_IMAGE) &&
           buffer_bound(context, GL_PIXEL_PACK_BUFFER);
}

bool skipping_must_catch_up(const struct trace_event *event, uint32_t last_thread)
{
    return event->kind == TRACE_PRESENT || event->kind == TRACE_MAKE_CURRENT ||
           event->thread != last_thread;
}
