#include "wrapper/context.h"

#include "wrapper/lookup.h"
#include "wrapper/mapped/mappings.h"
#include "wrapper/mapped/program_buffers.h"
#include "wrapper/outside.h"
#include "wrapper/programs.h"

#include <stdlib.h>

static GLenum driver_error(void)
{
    return ((GLenum(*)(void))lookup_onward(API_glGetError, true))();
}

// A driver may hold one error of each kind.
static GLenum drain_errors(void)
{
    GLenum first = driver_error();
    for (int i = 0; first && i < 8 && driver_error(); i++)
        continue;
    return first;
}

static void invoke(enum api_function function, GLenum argument, union api_value *result)
{
    struct api_call call = {function, &(union api_value){argument}};
    api_invoke(lookup_onward(function, true), &call);
    if (result)
        *result = call.result;
}

// In a display list, glDisable would be compiled instead.
static void mute_debug_output(struct context *context)
{
    union api_value enabled = {0};
    if (context->may_debug && !context->list_mode && context_has(context, GL_DEBUG_OUTPUT))
        invoke(API_glIsEnabled, GL_DEBUG_OUTPUT, &enabled);
    context->muted = enabled.u;
    if (context->muted)
        invoke(API_glDisable, GL_DEBUG_OUTPUT, NULL);
}

// The spelling of a core function that this context has.
static enum api_function spelling(const struct context *context, enum api_function function)
{
    if (context->features.functions[function] || !context->features.version)
        return function;
    for (unsigned other = function + 1; other < function + 8 && other < API_FUNCTION_COUNT; other++)
        if (api_functions[other].canonical == function && context->features.functions[other])
            return other;
    return API_FUNCTION_COUNT;
}

static void query(void *user, struct api_call *call)
{
    struct context *context = user;
    enum api_function function = spelling(context, call->function);
    if (context->in_primitive || function == API_FUNCTION_COUNT)
        return;
    if (!context->asked)
        mute_debug_output(context);
    context->asked = true;
    api_invoke(lookup_onward(function, true), call);
}

void context_settle_queries(struct context *context)
{
    drain_errors();
    if (context->muted)
        invoke(API_glEnable, GL_DEBUG_OUTPUT, NULL);
    context->asked = context->muted = false;
}

bool context_query_failed(struct context *context)
{
    return context->asked && drain_errors();
}

GLenum context_take_error(struct context *context)
{
    GLenum error = drain_errors();
    if (!context->error)
        context->error = error;
    return error;
}

struct context *context_create(const struct trace_context *description, struct context *sharing)
{
    struct context *context = NEW(struct context);
    context->description = *description;
    context->description.share_group = sharing ? sharing->description.share_group : description->id;
    context->state = (struct api_state){context, &context->features, query};
    context->group = sharing ? sharing->group : NEW(struct share_group);
    if (context->group->contexts++ == 0) {
        pthread_mutex_init(&context->group->mutex, NULL);
        pthread_mutex_init(&context->group->readers_mutex, NULL);
        pthread_mutex_init(&context->group->outside_mutex, NULL);
    }
    return context;
}

void context_destroy(struct context *context)
{
    struct share_group *group = context->group;
    if (--group->contexts == 0) {
        mappings_free(group);
        program_buffers_free(group);
        programs_free(group);
        outside_free(group);
        id_map_clear(&group->list_endings, NULL);
        free(group);
    }
    id_map_clear(&context->image_formats, free);
    free(context->gl_writes.items);
    free(context);
}
