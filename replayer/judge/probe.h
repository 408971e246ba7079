// Asking a live driver what it is and what its images hold, without disturbing the replay.
#pragma once

#include "formats/pixel/format.h"
#include "reference/state/surface.h"
#include "replayer/replay.h"
#include "validator/layer/entry.h"

// Replaces the version, extensions and limits with the driver's, and returns its renderer's name.
const char *probe_context(const struct api_state *state, struct api_features *features,
                          struct limits *limits);
// Replaces the sizes of the default framebuffer's buffers with the driver's.
void probe_surface(const struct api_state *state, struct surface_config *config);
// What the driver chose for the image that a call, with its live names, has just defined.
bool probe_storage(const struct api_state *state, const struct api_call *call,
                   struct driver_storage *storage);

// One layer of one of the driver's images.
struct live_image {
    GLenum target; // a texture's, GL_RENDERBUFFER, or for the window GL_FRONT, GL_BACK or GL_DEPTH
    GLuint name;
    int level, layer; // a cube map's faces are its layers
    int layers;
    bool rows_are_layers;
    const struct pixel_format *format;
};

// Reads a rectangle into the same place of a plane of the image's size and format. False if the
// driver's API has no way to.
bool probe_image(const struct api_state *state, const struct live_image *image, struct rect rect,
                 struct plane *plane);
