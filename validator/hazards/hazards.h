// Mistakes that raise no error, and code that works on some drivers only. They are reported through
// the same verdict as errors.
#pragma once

#include "reference/state/framebuffer.h"
#include "validator/rules/check.h"

#define HAZARD(variable, id, page, condition, advice) \
    RULE(variable, id, IN_ALL, 0, page, condition, advice, .kind = FINDING_HAZARD)
#define PORTABILITY(variable, id, page, condition, advice) \
    RULE(variable, id, IN_ALL, 0, page, condition, advice, .kind = FINDING_PORTABILITY)

// For a valid call that has just been run.
void hazards_of_call(struct context *context, const struct api_call *call);
// `partial` is for a swap that names the damaged area, and so relies on the rest.
void hazards_of_swap(const struct context *context, const struct surface *surface, bool partial);
// For a context that is about to go.
void hazards_of_ending(const struct context *context, enum object_kind kind);

// The parts of hazards_of_call.
void hazards_of_sampling(const struct context *context);
void hazards_of_framebuffer(const struct context *context, const struct framebuffer *framebuffer);
void hazards_of_blit(const struct context *context, const struct framebuffer *from,
                     const struct framebuffer *to, GLbitfield mask);
void hazards_of_read_pair(const struct context *context, GLenum format, GLenum type);
void hazards_of_transfer(const struct context *context);

// Such as "undefined since call 12 (glTexImage2D)".
void describe_undefined(struct text *text, struct undefined_cause cause);
