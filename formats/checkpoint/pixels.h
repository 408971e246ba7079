// Moving the pixels of an image from the driver into the trace.
#pragma once

#include "formats/checkpoint/ledger.h"

struct image_traits {
    GLenum component_type;
    int color_bits, depth_bits, stencil_bits; // of the widest colour
    bool srgb;
};

// A way to read and upload an image that loses nothing.
struct pixel_form {
    GLenum format, type;
    int size;
    GLenum internal_format, attachment; // of a texture that can be blitted to the image
    GLbitfield mask;
};

struct pixel_form pixel_form_of(const struct image_traits *traits);
// Under the initial pixel store. 0 if it is too large.
size_t pixel_form_size(const struct pixel_form *form, int width, int height, int depth);

// One layer of a texture's level, or a renderbuffer.
struct attachable {
    GLenum target; // GL_RENDERBUFFER, a texture's target, or a cube's face
    GLuint name;
    int level, layer;
    int width, height, samples;
    GLenum internal_format;
    struct image_traits traits;
};

// Reads it through a framebuffer. The trace gets an upload to a spare texture, and a blit from
// that. The pixel stores must have been borrowed.
void write_pixels_by_blit(struct ledger *ledger, const struct attachable *image);
void write_window_pixels(struct ledger *ledger, const struct trace_surface *surface,
                         GLbitfield buffers);
