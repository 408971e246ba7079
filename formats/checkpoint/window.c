// A window's pixels are written only when a call needs them, since most programs clear it first.
// That also spares most traces a blit of depth, which needs the very format that the window has.
#include "formats/checkpoint/calls.h"
#include "formats/checkpoint/pixels.h"

#define ALL_BUFFERS (GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT)

static bool is_enabled(struct ledger *ledger, GLenum capability)
{
    return api_features_have_enum(ledger_features(ledger), capability) &&
           ask_whether(ledger, API_glIsEnabled, capability);
}

static GLbitfield buffers_cleared_by(const struct api_call *call)
{
    static const GLenum buffers[][2] = {
        {GL_COLOR, GL_COLOR_BUFFER_BIT},
        {GL_DEPTH, GL_DEPTH_BUFFER_BIT},
        {GL_STENCIL, GL_STENCIL_BUFFER_BIT},
        {GL_DEPTH_STENCIL, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT}};
    if (call->function == API_glClear)
        return (GLbitfield)call->args[0].u;
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        if (buffers[i][0] == (GLenum)call->args[0].u)
            return buffers[i][1];
    return 0;
}

static bool scissor_cuts(struct ledger *ledger, const struct trace_surface *surface)
{
    union answer_room box;
    return is_enabled(ledger, GL_SCISSOR_TEST) &&
           ASK(ledger, &box, glGetIntegerv, {GL_SCISSOR_BOX}) &&
           (box.i[0] > 0 || box.i[1] > 0 || (int64_t)box.i[0] + box.i[2] < surface->width ||
            (int64_t)box.i[1] + box.i[3] < surface->height);
}

// Those of which a clear would replace every bit.
static GLbitfield buffers_unmasked(struct ledger *ledger, const struct trace_surface *surface)
{
    union answer_room color;
    if (scissor_cuts(ledger, surface) || is_enabled(ledger, GL_RASTERIZER_DISCARD) ||
        !ASK(ledger, &color, glGetIntegerv, {GL_COLOR_WRITEMASK}))
        return 0;
    bool all_colors =
        color.i[0] && color.i[1] && color.i[2] && (color.i[3] || !surface->config.alpha_bits);
    bool all_stencil = (ask_state(ledger, GL_STENCIL_WRITEMASK) & UINT8_MAX) == UINT8_MAX;
    return (all_colors ? GL_COLOR_BUFFER_BIT : 0) |
           (ask_state(ledger, GL_DEPTH_WRITEMASK) ? GL_DEPTH_BUFFER_BIT : 0) |
           (all_stencil ? GL_STENCIL_BUFFER_BIT : 0);
}

// The buffers that a call may read, or write in part. It takes those that it clears off `lacking`.
static GLbitfield buffers_needed(struct ledger *ledger, const struct api_call *call,
                                 struct ledger_surface *surface)
{
    const struct api_role *role = &api_roles[call->function];
    if (!((role->reads | role->writes) & API_PIXELS) || role->kind == API_KIND_INVALIDATE)
        return 0;
    if (role->flags & API_DIRECT)
        return role->kind == API_KIND_CLEAR && (GLuint)call->args[0].u ? 0 : ALL_BUFFERS;
    bool drawn = !ask_state(ledger, GL_FRAMEBUFFER_BINDING);
    bool read = ledger_has_function(ledger, API_glBlitFramebuffer)
                    ? !ask_state(ledger, GL_READ_FRAMEBUFFER_BINDING)
                    : drawn;
    if (!(drawn && role->writes & API_PIXELS) && !(read && role->reads & API_PIXELS))
        return 0;
    if (role->kind == API_KIND_BLIT)
        return (GLbitfield)call->args[api_functions[call->function].param_count - 2].u;
    if (role->kind == API_KIND_CLEAR) {
        surface->lacking[ledger->lane] &=
            ~(buffers_cleared_by(call) &
              buffers_unmasked(ledger, &surface->definition->event.surface));
        return buffers_cleared_by(call);
    }
    if (!api_is_draw(call->function))
        return ALL_BUFFERS;
    return GL_COLOR_BUFFER_BIT | (is_enabled(ledger, GL_DEPTH_TEST) ? GL_DEPTH_BUFFER_BIT : 0) |
           (is_enabled(ledger, GL_STENCIL_TEST) ? GL_STENCIL_BUFFER_BIT : 0);
}

static struct ledger_surface *surface_lacking(struct ledger *ledger, uint32_t id)
{
    struct ledger_surface *surface = id_map_get(&ledger->surfaces, id);
    if (surface && ledger_lacks(ledger, surface->written_in)) {
        const struct trace_config *config = &surface->definition->event.surface.config;
        ledger_mark(ledger, &surface->written_in);
        surface->lacking[ledger->lane] = GL_COLOR_BUFFER_BIT |
                                         (config->depth_bits ? GL_DEPTH_BUFFER_BIT : 0) |
                                         (config->stencil_bits ? GL_STENCIL_BUFFER_BIT : 0);
    }
    return surface && surface->lacking[ledger->lane] ? surface : NULL;
}

void need_window(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_make_current *current = &ledger->thread->current;
    if (current->draw != current->read &&
        (surface_lacking(ledger, current->draw) || surface_lacking(ledger, current->read))) {
        write_loss(ledger, LOSS_IF_NOT_CLEARED,
                   "the pixels of surfaces that are drawn and read apart");
        return;
    }
    struct ledger_surface *surface = surface_lacking(ledger, current->draw);
    if (!surface || ledger->context->in_primitive)
        return;
    GLbitfield needed = 0;
    if (event->kind == TRACE_PRESENT && event->present.surface == current->draw)
        needed = GL_COLOR_BUFFER_BIT;
    else if (event->kind == TRACE_CALL && event->call.api.function == API_glNewList)
        needed = (GLenum)event->call.api.args[1].u == GL_COMPILE ? 0 : ALL_BUFFERS;
    else if (event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT &&
             !ledger->context->list_name)
        needed = buffers_needed(ledger, &event->call.api, surface);
    needed &= surface->lacking[ledger->lane];
    surface->lacking[ledger->lane] &= ~needed;
    if (needed)
        write_window_pixels(ledger, &surface->definition->event.surface, needed);
}
