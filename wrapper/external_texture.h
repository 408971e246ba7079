// Reading an EGL image as samplerExternalOES gives it, with YUV turned to RGB by the driver. That
// takes a draw, which is made in a context and on a thread of the shim's own, so that the program's
// state, queries and EGL errors are left alone.
#pragma once

#include "formats/api/api.h"

// The shim's own texture of the image, which outlives the image's handle. All zeroes is none.
struct external_texture {
    unsigned reader;
    GLuint name;
};

// Stores the image's width and height, if it can and `size` is still 0.
void external_texture_adopt(struct external_texture *texture, void *display, void *image,
                            int size[2]);
// As RGBA8. `filter` bears on how subsampled colours are spread.
bool external_texture_read(const struct external_texture *texture, GLenum filter, int width,
                           int height, void *pixels);
void external_texture_free(struct external_texture *texture);
// For eglTerminate, which takes the shim's context with it.
void external_textures_terminate(const void *display);
