#include "wrapper/call.h"

#include "formats/outside/update.h"
#include "wrapper/client_arrays.h"
#include "wrapper/image_format.h"
#include "wrapper/lookup.h"
#include "wrapper/mapped/program_buffers.h"
#include "wrapper/mapped/reach.h"
#include "wrapper/outside.h"
#include "wrapper/pointers.h"
#include "wrapper/primitives.h"
#include "wrapper/programs.h"
#include "wrapper/session.h"
#include "wrapper/stacks.h"
#include "wrapper/thread.h"
#include "wrapper/traits.h"
#include "wrapper/unknown_functions.h"
#include "wrapper/window.h"

#include <string.h>

static inline void note_error(struct context *context, struct trace_call *call)
{
    if (!context || context->in_primitive) {
        call->flags |= TRACE_CALL_ERROR_UNKNOWN;
        return;
    }
    call->error = context_take_error(context);
    if (call->error && context->error_is_late)
        call->flags |= TRACE_CALL_ERROR_DEFERRED;
    context->error_is_late = false;
}

// The driver's error flag was cleared by our own glGetError, so the program gets what we kept.
static void answer_get_error(struct context *context, struct api_call *call)
{
    if (call->result.u)
        context->in_primitive = context->error_is_late = false; // its glBegin had failed
    if (context->in_primitive || !context->error)
        return;
    call->result.u = context->error;
    context->error = GL_NO_ERROR;
}

// A viewport of a new size hints that the window has been resized.
static void note_viewport(struct context *context, const struct api_call *call)
{
    uint64_t size = call->args[2].u << 32 ^ call->args[3].u;
    uint64_t *seen = context->viewport_sizes;
    for (size_t i = 0; i < COUNT_OF(context->viewport_sizes); i++)
        if (seen[i] == size)
            return;
    memmove(seen + 1, seen, sizeof context->viewport_sizes - sizeof *seen);
    seen[0] = size;
    context->size_is_stale = true;
}

// OUTSIDE_NONE for an EGL image that a replay can make for itself.
static struct outside_source find_source(const struct context *context, const struct api_call *call,
                                         struct capture *capture)
{
    const union api_value *image = call_argument(call, "image");
    const union api_value *target = call_argument(call, "target");
    struct outside_source source =
        image ? window_use_image(context, image->p, target ? (GLenum)target->u : GL_NONE)
              : (struct outside_source){OUTSIDE_MEMORY, (GLuint)call_argument(call, "memory")->u};
    if (image)
        capture->args[image - call->args].u = source.id;
    capture->call.flags |= source.kind ? TRACE_CALL_FROM_OUTSIDE : 0;
    return source;
}

static void watch(struct context *context, const struct api_call *call)
{
    if (call_core_function(call) == API_glViewport)
        note_viewport(context, call);
    else if (call->function == API_glEnable)
        context->may_debug |= call->args[0].u == GL_DEBUG_OUTPUT;
    else if (call->function != API_glGetError)
        context->may_debug = true;
}

static void prepare(struct context *context, unsigned traits, struct api_call *call,
                    struct capture *capture)
{
    if ((traits & TRAIT_USES_SURFACE) && context->size_is_stale)
        window_check_size(context);
    if (traits & TRAIT_OUTSIDE)
        outside_before_call(context, call);
    if (traits & TRAIT_MAPPINGS)
        mappings_before_call(context, call);
    if (traits & TRAIT_WATCHED)
        watch(context, call);
    if (traits & TRAIT_POINTERS)
        capture_inputs(capture, context, call);
    if ((traits & TRAIT_USES_BUFFERS) && context->group->watched_mappings)
        reach_before_call(context, call, capture);
    if (traits & TRAIT_PROGRAMS)
        programs_before_call(call, capture);
    if ((traits & TRAIT_DRAWS) && context->has_client_arrays && !capture->unreadable)
        client_arrays_write(context, call);
    if (call->function == API_glBegin && context->has_client_arrays)
        client_arrays_find(context);
    context_settle(context);
}

static void follow_up(struct context *context, unsigned traits, const struct api_call *call,
                      const struct outside_source *source)
{
    if (source->kind)
        outside_adopt(context, call, source);
    if (traits & TRAIT_MAPPINGS)
        mappings_after_call(context, call);
    if (call_core_function(call) == API_glFenceSync && context->group->watched_mappings)
        mappings_note_fence(context->group, call->result.p);
    if (traits & TRAIT_TEXTURE_BUFFERS)
        program_buffers_note_texture(context, call);
    if (traits & TRAIT_PROGRAMS)
        programs_after_call(context, call);
    if ((traits & TRAIT_DEFINES_IMAGE) && context->list_mode != GL_COMPILE)
        image_format_write(context, call);
    if ((traits & TRAIT_OUTSIDE) && !source->kind)
        outside_after_call(context, call);
    context_settle(context);
}

__attribute__((noinline)) static void record_fully(struct context *context, unsigned traits,
                                                   struct api_call *call, uint32_t stack)
{
    struct capture capture;
    capture_begin(&capture, call);
    struct outside_source source = {OUTSIDE_NONE};
    if (context && (traits & TRAIT_ADOPTS))
        source = find_source(context, call, &capture);
    if (!context || (traits & TRAIT_UNSUPPORTED))
        capture_addresses(&capture, context != NULL);
    else
        prepare(context, traits, call, &capture);
    session_write_entry(&capture.call, stack);

    api_invoke(lookup_onward(call->function, false), call);

    if (context && context->in_primitive && !(traits & TRAIT_IN_PRIMITIVE))
        primitives_doubt(context);
    if (context && (traits & TRAIT_PRIMITIVES))
        primitives_after_call(context, call);
    if (context && call->function == API_glGetError)
        answer_get_error(context, call);
    note_error(context, &capture.call);
    capture_results(&capture, call);
    session_write_return(&capture.call);
    if (context && context->gl_writes.count && !context->in_primitive)
        reach_after_call(context, !capture.call.error);
    if (context && !capture.call.error && !context->in_primitive)
        follow_up(context, traits, call, &source);
    capture_end(&capture);
}

union api_value call_through(enum api_function function, union api_value *args)
{
    SCOPE;
    struct trace_call call;
    call.api = (struct api_call){function, args};
    struct context *context = this_thread.context;
    if (scope.nested || !session.active) {
        api_invoke(lookup_onward(function, scope.nested), &call.api);
        if (function == API_glGetError && context && !scope.nested)
            answer_get_error(context, &call.api);
        return call.api.result;
    }
    if (unknown_function_called)
        unknown_functions_report();
    uint32_t stack = session.backtraces ? stack_of_caller() : 0;
    unsigned traits = traits_of(function);
    if ((traits & TRAIT_ARRAYS) && context)
        context->arrays_known = context->buffer_arrays_known = false;
    traits &= ~(unsigned)(TRAIT_ARRAYS | (outside_in_use ? 0 : TRAIT_OUTSIDE));
    bool is_plain = traits == (TRAIT_KNOWN | TRAIT_IN_PRIMITIVE) ||
                    (traits == TRAIT_KNOWN && context && !context->in_primitive);
    if (!is_plain) {
        record_fully(context, traits, &call.api, stack);
        return call.api.result;
    }
    call.pointers = NULL;
    call.error = call.flags = 0;
    session_write_entry(&call, stack);
    api_invoke(lookup_onward(function, false), &call.api);
    note_error(context, &call);
    session_write_return(&call);
    return call.api.result;
}
