// The exact values of one of a look's images, and the files that are made from them.
#pragma once

#include "formats/pixel/texel.h"
#include "replayer/look/select.h"

enum look_source {
    LOOK_FROM_REFERENCE,
    LOOK_FROM_DRIVER, // the look's live one
};

struct picture {
    int width, height;
    GLenum type;          // GL_FLOAT, GL_INT or GL_UNSIGNED_INT: which member of a value holds it
    const char *channels; // a letter for each that it has: such as "RGBA", "RG", "A", "Z" or "S"
    enum look_aspect aspect;
    // From the bottom row up. Colours are as a shader samples them, but sRGB is not decoded. Depth
    // is f[0], and stencil u[0].
    union pixel_value *values;
};

static inline union pixel_value *picture_texel(const struct picture *picture, int x, int y)
{
    return picture->values + (size_t)y * (size_t)picture->width + (size_t)x;
}

// Where a value has the channel with this letter, in either case.
static inline int picture_component(char letter)
{
    return letter == 'G' || letter == 'g'   ? 1
           : letter == 'B' || letter == 'b' ? 2
           : letter == 'A' || letter == 'a' ? 3
                                            : 0;
}

// False, with the cause appended to `error`.
bool look_read(struct look *look, const struct look_target *target, enum look_source source,
               struct picture *picture, struct text *error);
void picture_free(struct picture *picture);
// A component, from 0 to 3, whatever its type.
double picture_value(const struct picture *picture, int x, int y, int component);
// The bytes of a buffer, which the caller frees.
uint8_t *look_read_buffer(struct look *look, const struct buffer *buffer, enum look_source source,
                          struct text *error);

// How values become the 8 bits of a PNG.
struct picture_style {
    // Some of the letters r, g, b and a. One alone is shown as grey. NULL is "rgb", which is
    // opaque, or for an image of alpha, depth or stencil alone, that.
    const char *channels;
    double low, high; // the values that become black and white; both 0 for picture_default_range
    int largest_side; // for a thumbnail; 0 for the full size
};

struct picture_statistics {
    double least[4], greatest[4]; // of the finite values of each component; 0 if there are none
    uint64_t not_finite;          // the texels that have an infinity or a NaN
};

struct picture_statistics picture_measure(const struct picture *picture);
// 0 to 1 for colours, and 0 to 255 for integers that fit. Depth, stencil and other integers are
// stretched over what the image holds.
void picture_default_range(const struct picture *picture, double *low, double *high);

// Each appends an upright file to `bytes`, which is binary. False if there is no memory for it.
bool picture_to_png(const struct picture *picture, const struct picture_style *style,
                    struct text *bytes);
// OpenEXR has no signed integers. They are written as floats if that loses nothing, and otherwise
// as unsigned ones with the same bits.
bool picture_to_exr(const struct picture *picture, struct text *bytes);
