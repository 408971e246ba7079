// The rules of transform feedback.
#pragma once

#include "reference/state/feedback.h"
#include "validator/rules/check.h"

// These return NULL if they reported that there is no such object.
struct feedback *check_named_feedback(const struct context *context, GLuint name);
struct buffer *check_feedback_buffer(const struct context *context, GLuint name);

// For a command that an active object refuses. It may be NULL.
void check_feedback_inactive(const struct context *context, const struct feedback *feedback);
void check_bind_feedback(const struct context *context, GLenum target, GLuint name);
void check_begin_feedback(const struct context *context, GLenum mode);
void check_end_feedback(const struct context *context);
// Or a resume, if not `pause`.
void check_pause_feedback(const struct context *context, bool pause);
void check_feedback_varyings(const struct context *context, GLsizei count, const char *const *names,
                             GLenum mode);
void check_feedback_parameter(const struct context *context, GLenum name, bool known);
