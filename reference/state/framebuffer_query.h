// What can be asked about framebuffers.
#pragma once

#include "reference/state/framebuffer.h"

bool framebuffer_query(const struct context *context, GLenum name, struct answer *answer);
// glGetFramebufferParameteriv, and the same names of glGet; false if `name` is none.
bool framebuffer_parameter(const struct context *context, const struct framebuffer *framebuffer,
                           GLenum name, struct answer *answer);
// Where a GL_FRAMEBUFFER_DEFAULT_* is kept, but for the fixed sample locations; or NULL.
int *framebuffer_default(const struct framebuffer *framebuffer, GLenum name);
// The attachment that a query of a framebuffer object's point is about.
const struct attachment *framebuffer_attachment_at(const struct context *context,
                                                   const struct framebuffer *framebuffer,
                                                   GLenum point);
// GL_NONE, GL_TEXTURE, GL_RENDERBUFFER or GL_FRAMEBUFFER_DEFAULT.
GLenum attachment_type(const struct context *context, const struct framebuffer *framebuffer,
                       GLenum point);
// glGetFramebufferAttachmentParameteriv; false if `name` is none for that type of attachment.
bool attachment_parameter(const struct context *context, const struct framebuffer *framebuffer,
                          GLenum point, GLenum name, struct answer *answer);
// The reference's GL_IMPLEMENTATION_COLOR_READ_FORMAT and _TYPE.
void preferred_read_pair(const struct pixel_format *format, GLenum pair[2]);
