#include "wrapper/primitives.h"

#include "wrapper/lookup.h"

// What running a display list leaves behind.
enum {
    ENDS_AS_IT_BEGAN,
    ENDS_INSIDE,
    ENDS_OUTSIDE
};

static void apply(struct context *context, int ending)
{
    if (ending == ENDS_AS_IT_BEGAN)
        return;
    if (context->list_mode)
        context->list_ending =
            context->list_ending && context->list_ending != ending ? ENDS_AS_IT_BEGAN : ending;
    if (context->list_mode == GL_COMPILE)
        return;
    context->in_primitive = ending == ENDS_INSIDE;
    context->error_is_late |= context->in_primitive;
    context->readable_page = 0;
}

static int ending_of(struct share_group *group, GLuint list)
{
    if (!group->list_endings.count)
        return ENDS_AS_IT_BEGAN;
    pthread_mutex_lock(&group->mutex);
    int ending = (int)(uintptr_t)id_map_get(&group->list_endings, list);
    pthread_mutex_unlock(&group->mutex);
    return ending;
}

static void set_endings(struct share_group *group, uint64_t first, int64_t count, int ending)
{
    pthread_mutex_lock(&group->mutex);
    for (int64_t i = 0; i < count && group->list_endings.count; i++)
        id_map_remove(&group->list_endings, first + (uint64_t)i);
    if (ending)
        id_map_put(&group->list_endings, first, (void *)(uintptr_t)ending);
    pthread_mutex_unlock(&group->mutex);
}

// Asking is surer than predicting whether glNewList or glEndList was accepted. The query is valid
// wherever they exist, and must not go through context->state, which would discard their error.
static void follow_list(struct context *context)
{
    GLint list = 0, mode = 0;
    void (*get)(GLenum, GLint *) =
        (void (*)(GLenum, GLint *))lookup_onward(API_glGetIntegerv, true);
    get(GL_LIST_INDEX, &list);
    get(GL_LIST_MODE, &mode);
    if (context->list && !list)
        set_endings(context->group, context->list, 1, context->list_ending);
    if (!context->list)
        context->list_ending = ENDS_AS_IT_BEGAN;
    context->list = (GLuint)list;
    context->list_mode = list ? (GLenum)mode : 0;
}

void primitives_after_call(struct context *context, const struct api_call *call)
{
    if (!context->features.functions[API_glBegin])
        return;
    if (call->function == API_glBegin)
        apply(context, call->args[0].u <= GL_PATCHES ? ENDS_INSIDE : ENDS_AS_IT_BEGAN);
    else if (call->function == API_glEnd)
        apply(context, ENDS_OUTSIDE);
    else if (call->function == API_glCallList)
        apply(context, ending_of(context->group, (GLuint)call->args[0].u));
    else if (context->in_primitive)
        return;
    else if (call->function == API_glDeleteLists)
        set_endings(context->group, call->args[0].u, call->args[1].i, ENDS_AS_IT_BEGAN);
    else
        follow_list(context);
}

// Inside, glGetError gives 0 and raises the error that the call has raised already. That would be
// one debug message too many, so where those may be on, the doubt stands until glEnd.
void primitives_doubt(struct context *context)
{
    if (!context->may_debug && context_take_error(context))
        context->in_primitive = context->error_is_late = false;
}
