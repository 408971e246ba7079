// Draws whose counts come from a buffer or a transform feedback object, and dispatches.
#include "formats/base/integers.h"
#include "reference/commands/dispatch.h"
#include "reference/commands/draw.h"
#include "reference/state/feedback.h"
#include "reference/state/vertex_array.h"
#include "validator/layer/entry.h"
#include "validator/rules/draw.h"

#include <string.h>

static bool read_words(const struct buffer *buffer, size_t offset, size_t size, GLuint *words)
{
    memcpy(words, buffer->store.bytes + offset, size);
    return store_certainty(&buffer->store, offset, size) == CERTAINTY_EXACT;
}

static void run_command(struct context *context, const struct indirect_draws *draws, GLsizei number)
{
    const struct buffer *buffer = context->buffers->bound[BUFFER_DRAW_INDIRECT];
    size_t size = indirect_command_size(draws);
    uintptr_t place = (uintptr_t)draws->commands +
                      (size_t)number * (draws->stride ? (size_t)draws->stride : size);
    GLuint words[5];
    if (!buffer && draws->commands)
        memcpy(words, (const void *)place, size);
    if ((buffer ? !read_words(buffer, place, size, words) : !draws->commands) ||
        (words[0] | words[1]) > INT32_MAX) {
        draw_unknown(context);
        return;
    }
    struct draw draw = {draws->mode,
                        (GLint)words[2],
                        (GLsizei)words[0],
                        (GLsizei)words[1],
                        words[draws->indexed ? 4 : 3],
                        .draw_id = number,
                        .one_of_many = draws->count > 1};
    if (draws->indexed) {
        draw.first = 0;
        draw.base_vertex = (GLint)words[3];
        draw.index_type = draws->index_type;
        draw.index_buffer = &context->vertices->bound->elements->store;
        draw.indices =
            (const void *)((uintptr_t)words[2] * (size_t)vertex_type_size(draw.index_type));
    }
    draw_submit(context, &draw);
}

// `count_offset` is NULL unless GL_PARAMETER_BUFFER holds the number of draws.
static void run(struct indirect_draws draws, const GLintptr *count_offset)
{
    struct context *context = layer_context();
    check_draw_indirect(context, &draws);
    if (count_offset)
        check_draw_count_buffer(context, *count_offset);
    if (!layer_accepts())
        return;
    GLuint count = (GLuint)draws.count;
    if (count_offset && !read_words(context->buffers->bound[BUFFER_PARAMETER],
                                    (size_t)*count_offset, sizeof count, &count)) {
        draw_unknown(context);
        return;
    }
    for (GLsizei i = 0; i < clamp_int(count, 0, draws.count); i++)
        run_command(context, &draws, i);
}

ENTRY(void, glDrawArraysIndirect, GLenum mode, const void *command)
{
    run((struct indirect_draws){mode, false, GL_NONE, command, 1}, NULL);
}

ENTRY(void, glDrawElementsIndirect, GLenum mode, GLenum type, const void *command)
{
    run((struct indirect_draws){mode, true, type, command, 1}, NULL);
}

ENTRY(void, glMultiDrawArraysIndirect, GLenum mode, const void *commands, GLsizei count,
      GLsizei stride)
{
    run((struct indirect_draws){mode, false, GL_NONE, commands, count, stride}, NULL);
}

ENTRY(void, glMultiDrawElementsIndirect, GLenum mode, GLenum type, const void *commands,
      GLsizei count, GLsizei stride)
{
    run((struct indirect_draws){mode, true, type, commands, count, stride}, NULL);
}

ENTRY(void, glMultiDrawArraysIndirectCount, GLenum mode, const void *commands,
      GLintptr count_offset, GLsizei most, GLsizei stride)
{
    run((struct indirect_draws){mode, false, GL_NONE, commands, most, stride}, &count_offset);
}

ENTRY(void, glMultiDrawElementsIndirectCount, GLenum mode, GLenum type, const void *commands,
      GLintptr count_offset, GLsizei most, GLsizei stride)
{
    run((struct indirect_draws){mode, true, type, commands, most, stride}, &count_offset);
}

ENTRY(void, glDrawTransformFeedbackStreamInstanced, GLenum mode, GLuint name, GLuint stream,
      GLsizei instances)
{
    struct context *context = layer_context();
    const struct feedback *feedback = check_draw_feedback(context, name, stream, instances);
    check_draw(context, mode, NULL);
    if (!layer_accepts())
        return;
    uint64_t count = feedback->ended_vertices[stream];
    if (feedback->ended_uncertain || count > INT32_MAX)
        draw_unknown(context);
    else
        draw_submit(context, &(struct draw){mode, 0, (GLsizei)count, instances});
}

ENTRY(void, glDrawTransformFeedback, GLenum mode, GLuint name)
{
    entry_glDrawTransformFeedbackStreamInstanced(mode, name, 0, 1);
}

ENTRY(void, glDrawTransformFeedbackStream, GLenum mode, GLuint name, GLuint stream)
{
    entry_glDrawTransformFeedbackStreamInstanced(mode, name, stream, 1);
}

ENTRY(void, glDrawTransformFeedbackInstanced, GLenum mode, GLuint name, GLsizei instances)
{
    entry_glDrawTransformFeedbackStreamInstanced(mode, name, 0, instances);
}

ENTRY(void, glDispatchCompute, GLuint x, GLuint y, GLuint z)
{
    const GLuint groups[] = {x, y, z};
    check_dispatch(layer_context(), groups);
    if (layer_accepts())
        dispatch_submit(layer_context(), groups);
}

ENTRY(void, glDispatchComputeIndirect, GLintptr offset)
{
    struct context *context = layer_context();
    check_dispatch_indirect(context, offset);
    if (!layer_accepts())
        return;
    GLuint groups[3];
    bool known = read_words(context->buffers->bound[BUFFER_DISPATCH_INDIRECT], (size_t)offset,
                            sizeof groups, groups);
    // Counts beyond the limits raise no error, and what they do is undefined.
    struct answer limit;
    if (limits_query(context, GL_MAX_COMPUTE_WORK_GROUP_COUNT, &limit))
        for (int axis = 0; axis < min_int(limit.count, 3); axis++)
            known &= groups[axis] <= limit.floats[axis];
    dispatch_submit(context, known ? groups : NULL);
}
