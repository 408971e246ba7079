// What the files that sample textures share. A colour is four vectors, before the swizzle.
#pragma once

#include "reference/raster/lanes/kernels.h"
#include "reference/raster/lanes/texel.h"

#define prepare_lookup VARIANT(prepare_lookup)
#define find_axis VARIANT(find_axis)
#define load_texels VARIANT(load_texels)
#define filter_level VARIANT(filter_level)
#define gather_level VARIANT(gather_level)
#define project_onto_cube VARIANT(project_onto_cube)
#define cube_derivative VARIANT(cube_derivative)
#define cross_cube_edges VARIANT(cross_cube_edges)

enum {
    SUBTEXEL_BITS = 8,
    SUBTEXELS = 1 << SUBTEXEL_BITS,
};

// One vector of lookups.
struct lookup {
    floats coordinates[3]; // on the face, for a cube map
    ints layer;            // within the texture; a cube map's is that of face 0
    ints face;
    ints offsets[3];
    bool has_offsets;
    floats reference;
};

// The two texels on either side of a coordinate, or twice the nearest.
struct axis {
    ints index[2];
    ints outside[2]; // where the border takes its place
    floats weight;   // of the second
};

// Both are in 256ths of a level.
struct level_choice {
    ints lod;
    ints level; // the one to filter, and the weight of the next
};

// The first steps of sampling a vector of lanes, for texel_list.c.
struct level_choice prepare_lookup(const struct sampled_texture *texture,
                                   const struct texture_request *request, int lane,
                                   struct lookup *lookup);
void find_axis(const struct sampled_texture *texture, const struct lookup *lookup, int dimension,
               int size, bool linear, struct axis *axis);
// Texels that are within the level in every lane. Only the `active` lanes, of which there is at
// least one, come from the right layer.
void load_texels(const struct sampled_texture *texture, const struct sampled_level *level, ints x,
                 ints y, ints layer, ints active, floats color[4]);
// The result of a shadow lookup is in color[0].
void filter_level(const struct sampled_texture *texture, const struct sampled_level *level,
                  const struct lookup *lookup, bool linear, ints active, floats color[4]);
// One channel of each of the four texels that linear filtering would take from the base level.
void gather_level(const struct sampled_texture *texture, const struct lookup *lookup, int channel,
                  ints active, floats texels[4]);

// Sets the lookup's coordinates and face from a direction.
void project_onto_cube(const floats direction[3], struct lookup *lookup);
// How the coordinates on a face change with the direction.
void cube_derivative(const floats direction[3], ints face, const floats change[3],
                     floats result[3]);
// Moves texels that are one step off their face to its neighbour. Returns the lanes that are off a
// corner, where there is none.
ints cross_cube_edges(int size, ints *face, ints *x, ints *y);

// The lesser or the greater, as the texture's reduction asks.
INLINE floats reduce_texels(const struct sampled_texture *texture, floats a, floats b)
{
    ints less = !texture->codec.integer                         ? a < b
                : texture->codec.fields[0].kind == FIELD_SIGNED ? (ints)a < (ints)b
                                                                : (words)a < (words)b;
    return select_floats(texture->reduction == GL_MIN ? less : ~less, a, b);
}

// A texel of no weight has no effect, even if it is infinite; nor has mixing equal ones.
INLINE floats mix_texels(const struct sampled_texture *texture, floats from, floats to,
                         floats weight)
{
    if (texture->reduction)
        return select_floats(weight == 0, from, reduce_texels(texture, from, to));
    return select_floats((weight == 0) | (from == to), from, from + (to - from) * weight);
}
