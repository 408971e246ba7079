// Renderbuffer objects.
#pragma once

#include "reference/state/context.h"
#include "reference/state/image.h"

struct renderbuffer {
    struct object object;
    struct image image;     // no format before its first storage
    GLenum internal_format; // as the program gave it
    bool from_egl_image;    // its size, format and texels are not known
};

static inline struct renderbuffer *renderbuffer_find(const struct context *context, GLuint name)
{
    return object_find(context, OBJECT_RENDERBUFFER, name);
}

// Creates the object if the name has none yet; NULL for 0.
struct renderbuffer *renderbuffer_obtain(struct context *context, GLuint name);
void renderbuffer_delete(struct context *context, GLuint name);
// `shape` has the format, size and samples.
void renderbuffer_set_storage(struct context *context, struct renderbuffer *renderbuffer,
                              GLenum internal_format, struct image shape);
// glGetRenderbufferParameteriv; false if `name` is none.
bool renderbuffer_parameter(const struct renderbuffer *renderbuffer, GLenum name,
                            struct answer *answer);
// The size of red, green, blue, alpha, depth or stencil (0 to 5) in an image that is drawn to.
int image_component_bits(const struct image *image, int component);
