// From a coordinate to the texels on either side of it, by the wrap mode.
#pragma once

#include "reference/raster/lanes/sampling.h"

// Brings a coordinate, in units of the texture's size, to where its texels are at most one off.
INLINE floats reduce(enum wrap_mode wrap, floats s)
{
    switch (wrap) {
    case WRAP_REPEAT:
        return clamp_floats(s - floor_floats(s), 0, 1);
    case WRAP_MIRRORED_REPEAT:
        s = clamp_floats(s - 2 * floor_floats(s * 0.5F), 0, 2);
        return min_floats(s, 2 - s);
    case WRAP_CLAMP_TO_BORDER:
        return clamp_floats(s, -2, 3);
    case WRAP_MIRROR_CLAMP_TO_BORDER:
        return clamp_floats(abs_floats(s), 0, 3);
    case WRAP_MIRROR_CLAMP_TO_EDGE:
    case WRAP_MIRROR_CLAMP:
        return clamp_floats(abs_floats(s), 0, 1);
    case WRAP_CLAMP:
    case WRAP_CLAMP_TO_EDGE:
        break;
    }
    return clamp_floats(s, 0, 1);
}

// Coordinates are rounded to a 256th of a texel, so that the error of interpolating them does not
// show where they are meant to fall on a texel's centre or edge.
INLINE void locate(floats s, ints size, bool linear, struct axis *axis)
{
    ints fixed = round_to_ints(s * to_floats(size << SUBTEXEL_BITS)) - (linear ? SUBTEXELS / 2 : 0);
    axis->index[0] = fixed >> SUBTEXEL_BITS;
    axis->index[1] = axis->index[0] + 1;
    axis->weight = linear ? to_floats(fixed & (SUBTEXELS - 1)) * (1.0F / SUBTEXELS) : all_floats(0);
}

INLINE void wrap_indices(enum wrap_mode wrap, ints size, struct axis *axis)
{
    if (wrap == WRAP_REPEAT) {
        ints first = axis->index[0];
        first += ((first < 0) & size) - ((first >= size) & size);
        axis->index[0] = first;
        axis->index[1] = (first + 1) & (first + 1 != size);
        return;
    }
    UNROLLED
    for (int i = 0; i < 2; i++)
        axis->index[i] = min_ints(max_ints(axis->index[i], all_ints(0)), size - 1);
}

INLINE floats coordinate_of(const struct sampled_texture *texture, const struct lookup *lookup,
                            int dimension, ints size)
{
    floats s = lookup->coordinates[dimension];
    if (texture->unnormalized)
        s /= to_floats(size);
    return lookup->has_offsets ? s + to_floats(lookup->offsets[dimension]) / to_floats(size) : s;
}

// It sets `outside` only for a texture that has a border.
INLINE void place_on_axis(const struct sampled_texture *texture, const struct lookup *lookup,
                          int dimension, ints size, bool linear, struct axis *axis)
{
    enum wrap_mode wrap = texture->wrap[dimension];
    locate(reduce(wrap, coordinate_of(texture, lookup, dimension, size)), size, linear, axis);
    if (texture->has_border) {
        bool mirrored = wrap == WRAP_MIRROR_CLAMP || wrap == WRAP_MIRROR_CLAMP_TO_BORDER;
        bool border = wrap == WRAP_CLAMP_TO_BORDER || wrap == WRAP_MIRROR_CLAMP_TO_BORDER ||
                      (linear && (wrap == WRAP_CLAMP || wrap == WRAP_MIRROR_CLAMP));
        for (int i = 0; i < 2; i++) {
            ints below = mirrored ? all_ints(0) : axis->index[i] < 0;
            axis->outside[i] = border ? below | (axis->index[i] >= size) : all_ints(0);
        }
    }
    if (!(texture->seamless && linear))
        wrap_indices(wrap, size, axis);
}
