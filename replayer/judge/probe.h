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

// Into `bytes`, which holds `size`. ES may refuse while transform feedback is active, or while the
// program has the buffer mapped; the second can read past a persistent mapping.
bool probe_buffer(const struct api_state *state, GLuint name, size_t start, size_t size,
                  uint8_t *bytes);
bool probe_buffer_by_copy(const struct api_state *state, GLuint name, size_t start, size_t size,
                          uint8_t *bytes);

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
// The same for a multisampled colour image, resolved into a plane of one sample. For this and the
// next, conditional rendering must be off.
bool probe_resolved(const struct api_state *state, const struct live_image *image, struct rect rect,
                    struct plane *plane);

enum fetched_kind {
    FETCHED_FLOATS,
    FETCHED_INTS,
    FETCHED_UINTS,
    FETCHED_KIND_COUNT
};

// Objects of our own in one of the driver's contexts, which end with it. All zeroes at first.
struct probe_tools {
    GLuint programs[2][FETCHED_KIND_COUNT]; // for one sample, and for several
    GLuint buffer;
    GLint64 buffer_size, largest_buffer;
    struct probe_scratch {
        GLuint name;
        GLenum format;
        int width, height, samples;
    } scratches[6];
    size_t made;
    bool useless; // the driver does not run our shaders
};

// As probe_image, through a shader, and so for every sample too. It needs GL 4.3 or ES 3.1. Depth
// of more than 16 bits passes through a float, and may come out a step or two off.
bool probe_fetch(const struct api_state *state, struct probe_tools *tools,
                 const struct live_image *image, struct rect rect, struct plane *plane);
