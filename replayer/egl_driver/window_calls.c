// The calls that would tell a pbuffer from a window, and what is done in their place.
#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "replayer/egl_driver/egl.h"

#include <stdlib.h>

typedef void handler(struct egl_driver *egl, struct api_call *call);

static bool is_compiled_only(const struct egl_context *context)
{
    return context->open_list.mode == GL_COMPILE;
}

static void choose(struct egl_driver *egl, struct api_call *call)
{
    struct choice choice;
    // What is not valid for a window goes to the driver as it is, to be refused there.
    if (egl->context->inside_begin || !selection_read_choice(egl->context, call, &choice))
        egl_invoke(egl, call);
    else if (egl->context->open_list.mode && !choice.named)
        lists_compile_choice(egl, &choice);
    else if (egl->draw)
        selection_choose(egl, &choice);
    else
        egl_invoke(egl, call);
}

static bool writes_to_window(struct egl_driver *egl, const struct api_call *call)
{
    if (!(api_roles[call->function].flags & API_DIRECT))
        return !egl_get_integer(egl, GL_DRAW_FRAMEBUFFER_BINDING);
    return !(GLuint)call->args[api_kind_of(call->function) == API_KIND_BLIT].u;
}

static void use_pixels(struct egl_driver *egl, struct api_call *call)
{
    const struct api_role *role = &api_roles[call->function];
    if (role->reads & API_PIXELS)
        window_before_read(egl);
    if (role->writes & API_PIXELS && !egl->context->open_list.mode && window_draws_to_both(egl) &&
        writes_to_window(egl, call))
        window_draw_twice(egl, call);
    else
        egl_invoke(egl, call);
}

// A primitive for both buffers is collected in a list of ours, to be drawn twice.
static void begin(struct egl_driver *egl, struct api_call *call)
{
    struct egl_context *context = egl->context;
    if (!context->open_list.mode && window_draws_to_both(egl) && !egl->call_failed &&
        !egl_get_integer(egl, GL_DRAW_FRAMEBUFFER_BINDING)) {
        EGL_GL(egl, glNewList, {FIRST_OWN_LIST}, {GL_COMPILE});
        context->collects_primitive = true;
    }
    egl_invoke(egl, call);
    context->inside_begin |= !egl->call_failed && !is_compiled_only(context);
}

static void end(struct egl_driver *egl, struct api_call *call)
{
    struct egl_context *context = egl->context;
    egl_invoke(egl, call);
    context->inside_begin &= is_compiled_only(context);
    if (!context->collects_primitive)
        return;
    context->collects_primitive = false;
    EGL_GL(egl, glEndList, {0});
    window_draw_twice(egl, &(struct api_call){API_glCallList, &(union api_value){FIRST_OWN_LIST}});
}

static void begin_counting(struct egl_driver *egl, struct api_call *call)
{
    egl_invoke(egl, call);
    egl->context->counters += !egl->call_failed && (GLenum)call->args[0].u != GL_TIME_ELAPSED;
}

static void end_counting(struct egl_driver *egl, struct api_call *call)
{
    egl_invoke(egl, call);
    bool timer =
        api_functions[call->function].param_count && (GLenum)call->args[0].u == GL_TIME_ELAPSED;
    egl->context->counters -= !egl->call_failed && !timer && egl->context->counters;
}

static void move_stack(struct egl_driver *egl, struct api_call *call)
{
    struct open_list *open = &egl->context->open_list;
    bool pushes = call->function == API_glPushAttrib;
    GLbitfield mask = pushes ? (GLbitfield)call->args[0].u : 0;
    egl_invoke(egl, call);
    if (!open->mode) {
        selection_follow_stack(egl, mask);
        return;
    }
    open->moves_the_stack = true;
    open->pushed |= mask;
    if (!pushes)
        lists_after_compiled_pop(egl);
}

static void new_list(struct egl_driver *egl, struct api_call *call)
{
    struct egl_context *context = egl->context;
    GLenum mode = (GLenum)call->args[1].u;
    egl_invoke(egl, call);
    if (context->open_list.mode || context->inside_begin || !(GLuint)call->args[0].u ||
        (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE))
        return;
    context->open_list = (struct open_list){(GLuint)call->args[0].u, mode};
    if (mode == GL_COMPILE_AND_EXECUTE && window_draws_to_both(egl))
        egl->shortfall = "the stand-in for a window cannot draw to its front and back buffers at "
                         "once while a display list is compiled";
}

static void end_list(struct egl_driver *egl, struct api_call *call)
{
    egl_invoke(egl, call);
    if (!egl->context->inside_begin)
        lists_after_end(egl);
}

static void delete_lists(struct egl_driver *egl, struct api_call *call)
{
    egl_invoke(egl, call);
    if (!egl->call_failed)
        lists_after_delete(egl, (GLuint)call->args[0].u, (GLsizei)call->args[1].i);
}

static void call_one_list(struct egl_driver *egl, struct api_call *call)
{
    if (egl->context->inside_begin)
        egl_invoke(egl, call);
    else
        lists_call(egl, (GLuint)call->args[0].u);
}

static void call_lists(struct egl_driver *egl, struct api_call *call)
{
    bool plain = !egl->context->lists->by_name.count && !window_draws_to_both(egl);
    if (plain ||
        !lists_call_each(egl, (GLsizei)call->args[0].i, (GLenum)call->args[1].u, call->args[2].p))
        egl_invoke(egl, call);
}

static void get_integer(struct egl_driver *egl, struct api_call *call)
{
    const struct selection *selection = &egl->context->selection;
    GLenum name = (GLenum)call->args[0].u;
    GLint *answer = call->args[1].p;
    egl_invoke(egl, call);
    if (!answer || !egl->draw || egl->context->es || egl->context->inside_begin)
        return;
    if (name == GL_READ_BUFFER && !egl_get_integer(egl, GL_READ_FRAMEBUFFER_BINDING))
        *answer = (GLint)selection->read;
    else if ((name == GL_DRAW_BUFFER || name - GL_DRAW_BUFFER0 < MOST_DRAW_BUFFERS) &&
             !egl_get_integer(egl, GL_DRAW_FRAMEBUFFER_BINDING))
        *answer = (GLint)selection->draw[name == GL_DRAW_BUFFER ? 0 : name - GL_DRAW_BUFFER0];
    else if (name == GL_DOUBLEBUFFER && !egl_get_integer(egl, GL_DRAW_FRAMEBUFFER_BINDING))
        *answer = egl->draw->recorded.config.double_buffered;
}

// The pbuffer answers for each colour buffer that the window has, and lacks the other name.
static void get_attachment(struct egl_driver *egl, struct api_call *call)
{
    GLenum own = egl->context->pbuffer_name, asked = (GLenum)call->args[1].u;
    if (own && !egl->context->es && egl->draw &&
        (asked == GL_FRONT_LEFT || asked == GL_BACK_LEFT)) {
        bool exists = asked == GL_FRONT_LEFT || egl->draw->recorded.config.double_buffered;
        call->args[1].u = exists ? own : GL_BACK_RIGHT;
    }
    egl_invoke(egl, call);
    call->args[1].u = asked;
}

// Only the colours that are bound can be given up. GL_BACK_RIGHT is valid, and names nothing.
static void invalidate(struct egl_driver *egl, struct api_call *call)
{
    GLsizei count = (GLsizei)call->args[1].i;
    GLenum *given = call->args[2].p;
    bool plain = egl->context->es || !egl->draw || count < 1 || !given;
    GLenum *names = plain ? NULL : malloc((size_t)count * sizeof *names);
    bool in_front = names && egl->draw->depth_in_front;
    for (GLsizei i = 0; names && i < count; i++) {
        bool by_side = given[i] == GL_FRONT_LEFT || given[i] == GL_BACK_LEFT;
        names[i] = by_side || (given[i] == GL_COLOR && in_front) ? GL_BACK_RIGHT : given[i];
    }
    call->args[2].p = names ? names : given;
    egl_invoke(egl, call);
    call->args[2].p = given;
    free(names);
}

static handler *const handlers[API_FUNCTION_COUNT] = {
    [API_glBegin] = begin,
    [API_glEnd] = end,

    [API_glBeginQuery] = begin_counting,
    [API_glBeginQueryIndexed] = begin_counting,
    [API_glBeginTransformFeedback] = begin_counting,
    [API_glEndQuery] = end_counting,
    [API_glEndQueryIndexed] = end_counting,
    [API_glEndTransformFeedback] = end_counting,

    [API_glPushAttrib] = move_stack,
    [API_glPopAttrib] = move_stack,
    [API_glNewList] = new_list,
    [API_glEndList] = end_list,
    [API_glDeleteLists] = delete_lists,
    [API_glCallList] = call_one_list,
    [API_glCallLists] = call_lists,

    [API_glGetIntegerv] = get_integer,
    [API_glGetFramebufferAttachmentParameteriv] = get_attachment,
    [API_glGetNamedFramebufferAttachmentParameteriv] = get_attachment,
    [API_glGetNamedFramebufferAttachmentParameterivEXT] = get_attachment,
    [API_glInvalidateFramebuffer] = invalidate,
    [API_glInvalidateSubFramebuffer] = invalidate,
    [API_glInvalidateNamedFramebufferData] = invalidate,
    [API_glInvalidateNamedFramebufferSubData] = invalidate,
};

void window_call(struct egl_driver *egl, struct api_call *call)
{
    const struct egl_context *context = egl->context;
    handler *handle = handlers[api_functions[call->function].canonical];
    const struct api_role *role = &api_roles[call->function];
    if (!handle && role->kind == API_KIND_CHOOSE_BUFFERS)
        handle = choose;
    else if (!handle && context && context->has_selected &&
             (role->reads | role->writes) & API_PIXELS)
        handle = use_pixels;
    bool needs_legacy = handle == begin || handle == move_stack || handle == new_list ||
                        handle == call_one_list || handle == call_lists;
    if (!handle || !context || (needs_legacy && !context->is_legacy))
        handle = egl_invoke;
    handle(egl, call);
}
