// One texel that is looked at: its value, and the name that a user has for it.
#pragma once

#include "reference/state/framebuffer.h"

struct spot {
    struct plane *plane;
    const struct pixel_format *format;
    int x, y;            // in texels, also if the format is compressed
    int sample;          // -1 for all of them, resolved
    unsigned components; // COMPONENT_ALL for a colour; else COMPONENT_DEPTH or COMPONENT_STENCIL
};

// Four numbers for a colour, and one for depth or stencil. With none, it is not known.
struct spot_value {
    int count;
    double numbers[4];
};

// A texel as `glwitness pixel` is told of it.
struct spot_name {
    bool found;
    GLenum kind; // GL_TEXTURE or GL_RENDERBUFFER; or the window's GL_FRONT, GL_BACK, GL_DEPTH...
    GLuint name;
    int level, layer, sample, x, y;
    bool stencil;  // of an image that has depth too
    bool nameless; // a default texture other than the 2D one, which no command can choose
};

// Colours are as a shader samples them, but sRGB is not decoded.
struct spot_value spot_read(const struct spot *spot);
bool spot_values_equal(const struct spot_value *a, const struct spot_value *b);
// Whether a rectangle of the plane's texels or blocks holds it.
bool spot_is_within(const struct spot *spot, struct rect rect);
// Finds the texture, renderbuffer or window that has the plane. The position is in the plane's
// texels or blocks.
struct spot_name spot_name_find(const struct context *context, const struct plane *plane, int x,
                                int y);
struct spot_name spot_name_in_texture(const struct texture *texture, int level, int layer, int x,
                                      int y);

static inline bool rect_holds(struct rect rect, int x, int y)
{
    return rect_intersect(rect, (struct rect){x, y, 1, 1}).width > 0;
}
