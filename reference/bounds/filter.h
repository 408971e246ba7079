// What filtering one level of a texture may give. Colours are before the swizzle.
#pragma once

#include "reference/bounds/interval.h"

struct bounded_color {
    struct interval channels[4];
};

// Where a lookup may fall.
struct footprint {
    struct interval coordinates[3]; // on the face, for a cube map
    int offsets[3];
    int layer, face;
    struct interval reference;
    bool unweighted; // any mixture of the texels may come out
};

// The texel must be within the level.
struct bounded_color bound_texel(const struct sampled_texture *texture,
                                 const struct sampled_level *level, int x, int y, int layer,
                                 int sample);
// All that the texture's format can hold.
struct bounded_color bound_any_texel(const struct sampled_texture *texture);
struct bounded_color bound_level(const struct sampled_texture *texture, int level,
                                 const struct footprint *footprint, bool linear);

// A mixture, rounded to the precision of the texture.
struct bounded_color color_mix(const struct sampled_texture *texture, struct bounded_color from,
                               struct bounded_color to, float weight);

static inline struct bounded_color color_hull(struct bounded_color a, struct bounded_color b)
{
    for (int c = 0; c < 4; c++)
        a.channels[c] = interval_hull(a.channels[c], b.channels[c]);
    return a;
}
