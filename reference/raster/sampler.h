// A texture and its sampling state, resolved for one draw.
#pragma once

#include "reference/raster/codec.h"
#include "reference/state/limits.h"
#include "reference/state/plane.h"

union word {
    float f;
    int32_t i;
    uint32_t u;
};

struct sampled_level {
    int width, height, layers;
    struct plane *const *planes;
    struct plane *const *sources; // the texture's own, of which those may be copies
};

// After the four channels, what else a swizzle may choose.
enum {
    SWIZZLE_ZERO = 4,
    SWIZZLE_ONE,
};

// The sampler and its bounds each have a switch over these, with no default.
enum wrap_mode {
    WRAP_REPEAT,
    WRAP_MIRRORED_REPEAT,
    WRAP_CLAMP,
    WRAP_CLAMP_TO_EDGE,
    WRAP_CLAMP_TO_BORDER,
    WRAP_MIRROR_CLAMP,
    WRAP_MIRROR_CLAMP_TO_EDGE,
    WRAP_MIRROR_CLAMP_TO_BORDER,
};

// How far above the ideal a driver's scale factor may be. Section 8.14.1 has one rule in older
// specifications, another in ES 3.2, and both in GL 4.6.
enum scale_rule {
    SCALE_SUM_OF_AXES = 1,
    SCALE_LONGER_STEP = 2,
};

struct sampled_texture {
    // 0 if there is nothing to read, and then `swizzle` holds only constants.
    int level_count;
    struct sampled_level levels[MAX_TEXTURE_LEVELS]; // from the base level on
    const struct pixel_format *format;
    struct texel_codec codec;
    bool mismatched; // the sampler's type does not fit the texture, so a driver may give anything
    int samples;
    bool huge;    // a byte's offset in a plane may not fit in an int
    bool integer; // what the shader gets
    uint8_t swizzle[4];
    unsigned channels; // a bit for each that the swizzle takes
    bool plain_bytes;  // a 2D image of `bytes`, with no border or comparison

    int dimensions; // that are filtered: 2 for a cube map
    bool array, cube, seamless, unnormalized, multisample;
    enum wrap_mode wrap[3];
    bool has_border; // some wrap mode can reach it
    union word border[4];
    bool minify_linear, magnify_linear;
    GLenum mipmap; // 0, GL_NEAREST or GL_LINEAR
    float lod_bias, max_lod_bias, min_lod, max_lod;
    float anisotropy; // that a driver may filter with
    GLenum compare;   // the function, or 0
    GLenum reduction; // GL_MIN or GL_MAX in place of the weighted average, or 0

    // These matter only to the bounds.
    unsigned scale_rules;      // of enum scale_rule
    unsigned undefined_border; // a bit for each channel of the border colour that is undefined
    bool has_border_texels;    // which the reference has dropped, and a driver may keep
    bool may_be_undecodable;   // see pixel_block_is_decodable

    // A buffer texture's one level is this.
    struct plane buffer_plane, *buffer_planes[1];
};
