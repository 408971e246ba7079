// The rules of draws and dispatches whose counts come from an object.
#include "reference/state/feedback.h"
#include "reference/state/program.h"
#include "reference/state/vertex_array.h"
#include "validator/rules/draw.h"
#include "validator/rules/names.h"

#include <inttypes.h>

#define INDIRECT_PAGES                                                       \
    "glDrawArraysIndirect glDrawElementsIndirect glMultiDrawArraysIndirect " \
    "glMultiDrawElementsIndirect glDispatchComputeIndirect"
#define FEEDBACK_PAGES                                                                        \
    "glDrawTransformFeedback glDrawTransformFeedbackInstanced glDrawTransformFeedbackStream " \
    "glDrawTransformFeedbackStreamInstanced"

RULE(misaligned, "draw-indirect/misaligned", IN_ALL, INVALID_VALUE, INDIRECT_PAGES,
     "an offset or the stride is negative or not a multiple of 4", "count in bytes");
RULE(no_buffer, "draw-indirect/no-buffer", IN_ALL, INVALID_OPERATION, INDIRECT_PAGES,
     "the buffer for the commands, their count or the indices is not bound",
     "bind GL_DRAW_INDIRECT_BUFFER or its like, and an element buffer for indices");
RULE(unreadable, "draw-indirect/buffer-unreadable", IN_ALL, INVALID_OPERATION, INDIRECT_PAGES,
     "the commands end past the end of their buffer, or it is mapped",
     "check the offset, count and stride, and unmap the buffer");
RULE(client_state, "draw-indirect/client-arrays", IN_ES3, INVALID_OPERATION,
     "glDrawArraysIndirect glDrawElementsIndirect",
     "vertex array 0 is bound, or an enabled array has no buffer",
     "keep all vertex data in buffers, in a vertex array object");
RULE(feedback_unknown, "draw-feedback/name-unknown", IN_GL, INVALID_VALUE, FEEDBACK_PAGES,
     "id is not the name of a transform feedback object", "pass the object, not its buffer");
RULE(stream_invalid, "draw-feedback/stream-too-large", IN_GL, INVALID_VALUE, FEEDBACK_PAGES,
     "stream is not below GL_MAX_VERTEX_STREAMS", "use a stream that the geometry shader emits");
RULE(never_ended, "draw-feedback/never-ended", IN_GL, INVALID_OPERATION, FEEDBACK_PAGES,
     "glEndTransformFeedback was never called with the object bound", "capture into it first");
RULE(no_compute, "dispatch/no-compute-shader", IN_ALL, INVALID_OPERATION,
     "glDispatchCompute glDispatchComputeIndirect", "no program in use has a compute shader",
     "call glUseProgram with the compute program");
RULE(too_many_groups, "dispatch/too-many-groups", IN_ALL, INVALID_VALUE, "glDispatchCompute",
     "a number of work groups exceeds GL_MAX_COMPUTE_WORK_GROUP_COUNT",
     "use larger work groups, or several dispatches",
     .note = "the man page forbids the limit itself too; the specification allows it");

// That a target's buffer has the bytes from `offset` to `offset + size`.
static void check_source(const struct context *context, GLenum target, GLintptr offset,
                         int64_t size)
{
    const struct buffer *buffer = buffer_bound(context, target);
    bool in_client =
        !buffer && target == GL_DRAW_INDIRECT_BUFFER && context_is_compatibility(context);
    VIOLATE_IF(offset % 4 || (offset < 0 && target == GL_DISPATCH_INDIRECT_BUFFER), misaligned,
               "the offset is %td", offset);
    VIOLATE_IF(!buffer && !in_client, no_buffer, "%s is 0", api_enum_name(target));
    if (buffer &&
        VIOLATED_IF(offset < 0 || (uint64_t)offset + (uint64_t)size > buffer->store.size ||
                        buffer_is_busy(buffer),
                    unreadable, "%" PRId64 " bytes are read from offset %td of %s, which %s %zu",
                    size, offset, object_describe(buffer),
                    buffer_is_busy(buffer) ? "is mapped and has" : "has", buffer->store.size))
        violation_concerns(buffer);
}

void check_draw_indirect(const struct context *context, const struct indirect_draws *draws)
{
    const struct vertex_array *array = context->vertices->bound;
    check_draw_count(context, draws->count);
    VIOLATE_IF(draws->stride % 4 || draws->stride < 0, misaligned, "stride is %d", draws->stride);
    check_draw(context, draws->mode, draws->indexed ? &draws->index_type : NULL);
    check_feedback_plain(context);
    int64_t command = (int64_t)indirect_command_size(draws);
    int64_t stride = draws->stride > 0 ? draws->stride : command;
    check_source(context, GL_DRAW_INDIRECT_BUFFER, (GLintptr)draws->commands,
                 draws->count > 0 ? (draws->count - 1) * stride + command : 0);
    VIOLATE_IF(draws->indexed && !array->elements, no_buffer, "GL_ELEMENT_ARRAY_BUFFER is 0");
    VIOLATE_IF(!array->object.name, client_state, "vertex array 0 is bound");
    for (uint64_t slots = array->enabled; slots; slots &= slots - 1)
        VIOLATE_IF(!vertex_array_binding(array, __builtin_ctzll(slots))->buffer, client_state,
                   "attribute %d has no buffer", __builtin_ctzll(slots));
}

void check_draw_count_buffer(const struct context *context, GLintptr offset)
{
    check_source(context, GL_PARAMETER_BUFFER, offset, sizeof(GLsizei));
}

const struct feedback *check_draw_feedback(const struct context *context, GLuint name,
                                           GLuint stream, GLsizei instances)
{
    const struct feedback *feedback =
        name ? check_object_exists(context, OBJECT_TRANSFORM_FEEDBACK, name, &feedback_unknown)
             : context->feedback->initial;
    int streams = context_limit(context, GL_MAX_VERTEX_STREAMS);
    VIOLATE_IF(stream && stream >= (GLuint)streams, stream_invalid,
               "stream is %u, and there are %d", stream, streams);
    VIOLATE_IF(feedback && !feedback->ended, never_ended, "%s has captured nothing",
               object_describe(feedback));
    check_draw_count(context, instances);
    return feedback;
}

static void check_compute_program(const struct context *context)
{
    VIOLATE_IF(!program_for_stage(context, STAGE_COMPUTE), no_compute, "the current program is %u",
               object_name(context->programs->current));
    check_programs_valid(context);
}

void check_dispatch(const struct context *context, const GLuint groups[3])
{
    enum {
        GUARANTEED = 65535
    };
    struct answer limit;
    bool known = limits_query(context, GL_MAX_COMPUTE_WORK_GROUP_COUNT, &limit) && limit.count == 3;
    check_compute_program(context);
    for (int i = 0; i < 3; i++) {
        if (!known && groups[i] > GUARANTEED && groups[i] <= INT32_MAX)
            cannot_judge("the driver's GL_MAX_COMPUTE_WORK_GROUP_COUNT");
        VIOLATE_IF(groups[i] > (known ? limit.floats[i] : INT32_MAX), too_many_groups,
                   "there are %u groups in dimension %d", groups[i], i);
    }
}

void check_dispatch_indirect(const struct context *context, GLintptr offset)
{
    check_compute_program(context);
    check_source(context, GL_DISPATCH_INDIRECT_BUFFER, offset, 3 * sizeof(GLuint));
}
