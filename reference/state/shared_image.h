// EGL images: one layer of a texture or renderbuffer, whose texels other objects may share, in any
// context.
#pragma once

#include "reference/state/renderbuffer.h"
#include "reference/state/texture.h"

// `target` is GL_RENDERBUFFER, a texture's, or a cube's face. NULL if there is no such image.
struct texture_image *shared_image_create(const struct context *context, GLenum target, GLuint name,
                                          int level, int layer);
void shared_image_destroy(struct texture_image *image);
void shared_image_give_to_texture(const struct texture_image *image, struct texture *texture,
                                  bool immutable);
void shared_image_give_to_renderbuffer(const struct texture_image *image,
                                       struct renderbuffer *renderbuffer);
