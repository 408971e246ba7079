#include "validator/rules/feedback.h"

#include "reference/state/program.h"
#include "validator/rules/buffer.h"
#include "validator/rules/names.h"

#include <string.h>

#define BUFFER_PAGES "glTransformFeedbackBufferBase glTransformFeedbackBufferRange"

RULE(name_unknown, "feedback/name-unknown", IN_ALL, INVALID_OPERATION,
     "glBindTransformFeedback glGetTransformFeedback " BUFFER_PAGES,
     "the name is not that of a transform feedback object",
     "generate it in this context, and bind it before any other use");
RULE(buffer_unknown, "feedback/buffer-unknown", IN_GL, INVALID_VALUE, BUFFER_PAGES,
     "buffer is not 0 or the name of an existing buffer", "use glCreateBuffers");
RULE(enum_invalid, "feedback/enum-invalid", IN_ALL, INVALID_ENUM,
     "glBindTransformFeedback glBeginTransformFeedback glTransformFeedbackVaryings "
     "glGetTransformFeedback",
     "a target, mode or pname is not one that the command has",
     "primitives are captured as GL_POINTS, GL_LINES or GL_TRIANGLES, whatever the draw's mode");
RULE(active, "feedback/active", IN_ALL, INVALID_OPERATION,
     "glBeginTransformFeedback glBindTransformFeedback glDeleteTransformFeedbacks " BUFFER_PAGES,
     "transform feedback is active", "call glEndTransformFeedback first");
RULE(inactive, "feedback/not-active", IN_ALL, INVALID_OPERATION,
     "glBeginTransformFeedback glPauseTransformFeedback glResumeTransformFeedback",
     "transform feedback is not active", "check that glBeginTransformFeedback succeeded");
RULE(pause_unbalanced, "feedback/pause-unbalanced", IN_ALL, INVALID_OPERATION,
     "glPauseTransformFeedback glResumeTransformFeedback",
     "it is paused twice, or resumed while not paused", "pair each pause with one resume");
RULE(program_changed, "feedback/program-changed", IN_ALL, INVALID_OPERATION,
     "glResumeTransformFeedback", "the program in use is not the one that it was begun with",
     "use that program again before resuming");
RULE(nothing_to_capture, "feedback/nothing-to-capture", IN_ALL, INVALID_OPERATION,
     "glBeginTransformFeedback", "no program is in use, or it has no varyings to capture",
     "call glTransformFeedbackVaryings before linking the program");
RULE(buffer_missing, "feedback/buffer-missing", IN_ALL, INVALID_OPERATION,
     "glBeginTransformFeedback", "a binding point that the program writes has no buffer",
     "bind one with glBindBufferBase; glBindBuffer sets no indexed point");
RULE(buffer_twice, "feedback/buffer-bound-twice", IN_WEBGL2, INVALID_OPERATION,
     "glBeginTransformFeedback", "one buffer is at two binding points that the program writes",
     "give each varying a buffer of its own, or interleave them");
RULE(too_many_varyings, "feedback/too-many-varyings", IN_ALL, INVALID_VALUE,
     "glTransformFeedbackVaryings",
     "count exceeds GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS in separate mode",
     "use GL_INTERLEAVED_ATTRIBS");
RULE(varyings_while_active, "feedback/varyings-while-active", IN_ALL,
     INVALID_OPERATION | OR_NO_ERROR, "glTransformFeedbackVaryings",
     "varyings are chosen while transform feedback is active", "call glEndTransformFeedback first",
     .note = "ARB_transform_feedback2 requires the error, and the core specifications omit it");
RULE(marker_misused, "feedback/marker-misused", IN_GL, INVALID_OPERATION,
     "glTransformFeedbackVaryings",
     "gl_NextBuffer or gl_SkipComponents is used in separate mode, or there are too many buffers",
     "use GL_INTERLEAVED_ATTRIBS, with at most GL_MAX_TRANSFORM_FEEDBACK_BUFFERS buffers");

struct feedback *check_named_feedback(const struct context *context, GLuint name)
{
    return name ? check_object_exists(context, OBJECT_TRANSFORM_FEEDBACK, name, &name_unknown)
                : context->feedback->initial;
}

struct buffer *check_feedback_buffer(const struct context *context, GLuint name)
{
    return name ? check_object_exists(context, OBJECT_BUFFER, name, &buffer_unknown) : NULL;
}

void check_feedback_inactive(const struct context *context, const struct feedback *feedback)
{
    if (VIOLATED_IF(feedback && feedback->active, active, "%s is active",
                    object_describe(feedback)))
        violation_concerns(feedback);
}

void check_feedback_parameter(const struct context *context, GLenum name, bool known)
{
    VIOLATE_IF(!known, enum_invalid, "%s is not accepted here", api_enum_name(name));
}

void check_bind_feedback(const struct context *context, GLenum target, GLuint name)
{
    check_feedback_parameter(context, target, target == GL_TRANSFORM_FEEDBACK);
    check_feedback_inactive(context, feedback_capturing(context));
    if (name)
        check_name_generated(context, OBJECT_TRANSFORM_FEEDBACK, name, &name_unknown);
}

void check_begin_feedback(const struct context *context, GLenum mode)
{
    const struct feedback *feedback = context->feedback->bound;
    check_feedback_parameter(context, mode,
                             mode == GL_POINTS || mode == GL_LINES || mode == GL_TRIANGLES);
    check_feedback_inactive(context, feedback);
    const struct program *program = feedback_source(context);
    if (VIOLATED_IF(!program, nothing_to_capture, "no program processes vertices"))
        return;
    if (program->linkage->unsupported) {
        cannot_judge("the transform feedback layout of an unsupported program");
        return;
    }
    const struct feedback_layout *layout = &program->linkage->executable->feedback;
    VIOLATE_IF(!layout->varying_count, nothing_to_capture, "%s captures no varyings",
               object_describe(program));
    for (int i = 0; i < MAX_FEEDBACK_BUFFERS; i++) {
        const struct buffer *buffer = feedback->buffers[i].buffer;
        VIOLATE_IF(layout->strides[i] && !buffer, buffer_missing,
                   "%s writes to binding point %d, which has no buffer", object_describe(program),
                   i);
        check_buffer_destination(context, layout->strides[i] ? buffer : NULL);
        for (int j = 0; buffer && layout->strides[i] && j < i; j++)
            VIOLATE_IF(feedback->buffers[j].buffer == buffer, buffer_twice,
                       "%s is at binding points %d and %d", object_describe(buffer), j, i);
    }
}

void check_end_feedback(const struct context *context)
{
    VIOLATE_IF(!context->feedback->bound->active, inactive, "%s is not active",
               object_describe(context->feedback->bound));
}

void check_pause_feedback(const struct context *context, bool pause)
{
    const struct feedback *feedback = context->feedback->bound;
    check_end_feedback(context);
    if (!feedback->active)
        return;
    VIOLATE_IF(feedback->paused == pause, pause_unbalanced, "%s is %s", object_describe(feedback),
               pause ? "paused already" : "not paused");
    VIOLATE_IF(!pause && feedback->program != feedback_source(context), program_changed,
               "it was begun with %s", object_describe(feedback->program));
}

void check_feedback_varyings(const struct context *context, GLsizei count, const char *const *names,
                             GLenum mode)
{
    bool separate = mode == GL_SEPARATE_ATTRIBS;
    int most = context_limit(context, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS);
    check_feedback_parameter(context, mode, separate || mode == GL_INTERLEAVED_ATTRIBS);
    check_count(context, count);
    VIOLATE_IF(context->feedback->bound->active, varyings_while_active, "%s is active",
               object_describe(context->feedback->bound));
    VIOLATE_IF(separate && count > most, too_many_varyings, "count is %d, of at most %d", count,
               most);
    if (!names || !(context_has_version(context, SINCE_GL(4, 0), NO_ES) ||
                    HAS(context, ARB_transform_feedback3)))
        return;
    int buffers = 1, skips = 0;
    for (GLsizei i = 0; i < count; i++) {
        buffers += names[i] && !strcmp(names[i], "gl_NextBuffer");
        skips += names[i] && !strncmp(names[i], "gl_SkipComponents", strlen("gl_SkipComponents"));
    }
    VIOLATE_IF(separate ? buffers > 1 || skips
                        : buffers > context_limit(context, GL_MAX_TRANSFORM_FEEDBACK_BUFFERS),
               marker_misused, "there are %d buffers and %d skips", buffers, skips);
}
