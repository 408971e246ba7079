// Framebuffer completeness, with every cause, and the checks that depend on it.
#pragma once

#include "reference/state/framebuffer.h"
#include "validator/rules/check.h"

enum {
    MAX_COMPLETENESS_CAUSES = 32,
    MAX_ALLOWED_STATUSES = 2 * MAX_COMPLETENESS_CAUSES + 2,
};

struct completeness_cause {
    const struct completeness_flaw *flaw;
    int point, other_point; // enum attachment_point, or -1
};

struct completeness {
    int count;
    struct completeness_cause causes[MAX_COMPLETENESS_CAUSES];
    int certain;  // how many of them a driver must take as making it incomplete
    bool unknown; // it holds an image that the reference does not know
};

void framebuffer_completeness(const struct context *context, const struct framebuffer *framebuffer,
                              struct completeness *completeness);
// The statuses that a driver may give, perhaps with repeats; the first is the reference's own.
// Returns how many, which is at most MAX_ALLOWED_STATUSES.
int completeness_allowed_statuses(const struct context *context,
                                  const struct completeness *completeness, GLenum *statuses);
// Appends a line break and a line for each cause.
void completeness_describe(const struct framebuffer *framebuffer,
                           const struct completeness *completeness, struct text *text);
// Such as "GL_COLOR_ATTACHMENT0 (texture 7, level 1, attached at call 212)".
void attachment_describe(const struct framebuffer *framebuffer, int point, struct text *text);

// These return whether the framebuffer's images can be looked at.
bool check_framebuffer_drawable(const struct context *context,
                                const struct framebuffer *framebuffer);
bool check_framebuffer_readable(const struct context *context,
                                const struct framebuffer *framebuffer);
// For glReadPixels, glCopyTexImage and glCopyPixels: that the read framebuffer is complete, not a
// multisampled object, and has the buffer that this base format reads. Returns that buffer's
// format, or NULL if there is none or it cannot be read. `internal_format` may be NULL.
const struct pixel_format *check_read_buffer(const struct context *context, GLenum base_format,
                                             GLenum *internal_format);
