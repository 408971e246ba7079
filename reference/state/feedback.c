#include "reference/state/feedback.h"

#include "reference/state/program.h"

#include <stdlib.h>
#include <string.h>

// In bytes; 0 if the buffer does not take the stream.
static size_t stride_of(const struct feedback *feedback, int buffer, int stream)
{
    const struct executable *executable = feedback->program->linkage->executable;
    return executable && executable->feedback.streams[buffer] == stream
               ? sizeof(uint32_t) * (size_t)executable->feedback.strides[buffer]
               : 0;
}

bool feedback_takes(const struct feedback *feedback, int stream)
{
    for (int i = 0; i < MAX_FEEDBACK_BUFFERS; i++)
        if (stride_of(feedback, i, stream))
            return true;
    return false;
}

uint64_t feedback_room(const struct feedback *feedback, int stream)
{
    uint64_t room = UINT64_MAX;
    for (int i = 0; i < MAX_FEEDBACK_BUFFERS; i++) {
        size_t stride = stride_of(feedback, i, stream);
        if (stride && buffer_range_size(&feedback->buffers[i]) / stride < room)
            room = buffer_range_size(&feedback->buffers[i]) / stride;
    }
    return room > feedback->vertices[stream] ? room - feedback->vertices[stream] : 0;
}

void feedback_mark_unknown(struct context *context)
{
    struct feedback *feedback = feedback_capturing(context);
    if (!feedback)
        return;
    feedback->uncertain = true;
    for (int i = 0; i < MAX_FEEDBACK_BUFFERS; i++)
        buffer_range_mark_unknown(&feedback->buffers[i]);
}

static void release_bindings(struct object *object)
{
    struct feedback *feedback = (struct feedback *)object;
    for (int i = 0; i < MAX_FEEDBACK_BUFFERS; i++)
        object_release(feedback->buffers[i].buffer);
    object_release(feedback->program);
}

static struct feedback *create_feedback(struct context *context, GLuint name)
{
    return object_create(context, OBJECT_TRANSFORM_FEEDBACK, name, sizeof(struct feedback),
                         release_bindings);
}

struct feedback *feedback_obtain(struct context *context, GLuint name)
{
    if (!name)
        return context->feedback->initial;
    struct feedback *feedback = object_find(context, OBJECT_TRANSFORM_FEEDBACK, name);
    return feedback ? feedback : create_feedback(context, name);
}

void feedback_delete(struct context *context, GLuint name)
{
    if (name == context->feedback->bound->object.name)
        OBJECT_BIND(context->feedback->bound, context->feedback->initial);
    name_delete(context, OBJECT_TRANSFORM_FEEDBACK, name);
}

struct program *feedback_source(const struct context *context)
{
    enum shader_stage last = stage_last_before_raster(program_stages_in_use(context));
    return last == STAGE_COUNT ? NULL : program_for_stage(context, last);
}

void feedback_begin(struct context *context, GLenum mode)
{
    struct feedback *feedback = context->feedback->bound;
    feedback->active = true;
    feedback->mode = mode;
    memset(feedback->vertices, 0, sizeof feedback->vertices);
    feedback->uncertain = false;
    OBJECT_BIND(feedback->program, feedback_source(context));
}

void feedback_end(struct context *context)
{
    struct feedback *feedback = context->feedback->bound;
    feedback->active = feedback->paused = false;
    feedback->ended = true;
    memcpy(feedback->ended_vertices, feedback->vertices, sizeof feedback->vertices);
    feedback->ended_uncertain = feedback->uncertain;
    OBJECT_BIND(feedback->program, NULL);
}

static void create(struct context *context)
{
    context->feedback = NEW(struct feedback_state);
    context->feedback->initial = create_feedback(context, 0);
    context->feedback->bound = object_retain(context->feedback->initial);
}

static void destroy(struct context *context)
{
    object_release(context->feedback->bound);
    object_release(context->feedback->initial);
    free(context->feedback);
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    const struct feedback *feedback = context->feedback->bound;
    switch (name) {
    case GL_TRANSFORM_FEEDBACK_BINDING:
        return answer_integer(answer, object_name(feedback));
    case GL_TRANSFORM_FEEDBACK_ACTIVE:
        return answer_integer(answer, feedback->active);
    case GL_TRANSFORM_FEEDBACK_PAUSED:
        return answer_integer(answer, feedback->paused);
    default:
        return false;
    }
}

const struct context_part feedback_part = {.create = create, .destroy = destroy, .query = query};
