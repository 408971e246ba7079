// What the files that sample textures share. A colour is four vectors, before the swizzle.
#pragma once

#include "reference/raster/lanes/kernels.h"
#include "reference/raster/lanes/texel.h"

#define prepare_lookup VARIANT(prepare_lookup)
#define find_axis VARIANT(find_axis)
#define choose_planes VARIANT(choose_planes)
#define load_texels VARIANT(load_texels)
#define load_square VARIANT(load_square)
#define filter_levels VARIANT(filter_levels)
#define load_corners VARIANT(load_corners)
#define can_stray VARIANT(can_stray)
#define lead_astray VARIANT(lead_astray)
#define filter_astray VARIANT(filter_astray)
#define mix_astray VARIANT(mix_astray)
#define gather_level VARIANT(gather_level)
#define project_onto_cube VARIANT(project_onto_cube)
#define cube_derivative VARIANT(cube_derivative)
#define cross_cube_edges VARIANT(cross_cube_edges)

enum {
    SUBTEXEL_BITS = 8,
    SUBTEXELS = 1 << SUBTEXEL_BITS,
};

// Visits each channel whose bit is set.
#define EACH_CHANNEL(c, channels)    \
    for (int(c) = 0; (c) < 4; (c)++) \
        if ((channels) >> (c)&1)

enum {
    VECTOR_COUNT = LANE_COUNT / WIDTH
};

// Visits each of a register's vectors whose bit is set.
#define EACH_CHOSEN(v, vectors)                                                               \
    for (unsigned left = (vectors), (v); left && ((v) = (unsigned)__builtin_ctz(left), true); \
         left &= left - 1)

// One vector of lookups.
struct lookup {
    floats coordinates[3]; // on the face, for a cube map
    ints layer;            // within the texture; a cube map's is that of face 0
    ints face;
    ints offsets[3];
    bool has_offsets;
    floats reference;
    unsigned channels; // a bit for each that is wanted; the others of a colour are left alone
    bool strays;
    floats signs[4]; // if so, 1 or -1 for the way that each channel does
};

// The plane that each lane reads.
struct lane_planes {
    bool same; // in all lanes, and then only the first is set
    const uint8_t *texels[WIDTH];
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
               ints size, bool linear, struct axis *axis);
// In these, every lane must name a texel that exists, whether it matters or not.
void choose_planes(const struct sampled_texture *texture, ints levels, ints layers,
                   struct lane_planes *planes);

INLINE void find_planes(const struct sampled_texture *texture, ints levels, ints layers,
                        struct lane_planes *planes)
{
    if (texture->level_count > 1 || texture->levels[0].layers > 1) {
        choose_planes(texture, levels, layers, planes);
        return;
    }
    planes->same = true;
    planes->texels[0] = texture->levels[0].planes[0]->texels;
}

// The words of the texel at an index; bits past its size mean nothing.
void load_texels(const struct sampled_texture *texture, const struct lane_planes *planes,
                 ints indices, ints texel[4]);
// The same for the four texels around a place, row by row.
void load_square(const struct sampled_texture *texture, const struct lane_planes *planes,
                 ints width, const struct axis axes[2], ints (*texels)[4]);
// Filters the chosen vectors of a request. Each step is done for all of them before the next, so
// that the processor has work while one waits for its texels. Each lane has a level of its own. The
// result of a shadow lookup is in colors[0].
void filter_levels(const struct sampled_texture *texture, const ints levels[VECTOR_COUNT],
                   const struct lookup lookups[VECTOR_COUNT], unsigned vectors, bool linear,
                   union lanes *const colors[4]);
// One channel of each of the four texels that linear filtering would take from the base level.
void gather_level(const struct sampled_texture *texture, const struct lookup *lookup, int channel,
                  floats texels[4]);

// Each wanted channel of the texels that filter_levels mixes, and the weights of the second along
// each axis. The texture has two dimensions.
void load_corners(const struct sampled_texture *texture, ints levels, const struct lookup *lookup,
                  bool linear, floats corners[4][4], floats weights[2]);

// The last two take the place of a filter and of mix_texels in a lookup that has been led astray.
bool can_stray(const struct sampled_texture *texture);
void lead_astray(const struct sampled_texture *texture, const struct texture_request *request,
                 const struct stray *stray, int lane, struct lookup *lookup);
void filter_astray(const struct sampled_texture *texture, ints levels, const struct lookup *lookup,
                   bool linear, floats color[4]);
floats mix_astray(const struct sampled_texture *texture, int channel, floats near, floats far,
                  floats weight, floats sign);

// Sets the lookup's coordinates and face from a direction.
void project_onto_cube(const floats direction[3], struct lookup *lookup);
// How the coordinates on a face change with the direction.
void cube_derivative(const floats direction[3], ints face, const floats change[3],
                     floats result[3]);
// Moves texels that are one step off their face to its neighbour. Returns the lanes that are off a
// corner, where there is none.
ints cross_cube_edges(ints size, ints *face, ints *x, ints *y);

// The levels of a complete texture halve in size. Only a buffer texture may be empty.
INLINE ints level_size(const struct sampled_texture *texture, int dimension, ints levels)
{
    const struct sampled_level *base = &texture->levels[0];
    int size = dimension == 0 ? base->width : dimension == 1 ? base->height : base->layers;
    return max_ints(all_ints(size) >> levels, all_ints(size > 0));
}

// The lesser or the greater, as the texture's reduction asks.
INLINE floats reduce_texels(const struct sampled_texture *texture, floats a, floats b)
{
    ints less = !texture->codec.integer                         ? a < b
                : texture->codec.fields[0].kind == FIELD_SIGNED ? (ints)a < (ints)b
                                                                : (words)a < (words)b;
    return select_floats(texture->reduction == GL_MIN ? less : ~less, a, b);
}

// A texel of no weight has no effect, even if it is infinite; nor has mixing equal ones.
INLINE floats average_texels(floats from, floats to, floats weight)
{
#if WIDTH == 16
    __mmask16 weighs = _mm512_cmp_ps_mask(weight, all_floats(0), _CMP_NEQ_UQ);
    return _mm512_mask_add_ps(from, _mm512_mask_cmp_ps_mask(weighs, from, to, _CMP_NEQ_UQ), from,
                              (to - from) * weight);
#else
    return select_floats((weight == 0) | (from == to), from, from + (to - from) * weight);
#endif
}

INLINE floats mix_texels(const struct sampled_texture *texture, floats from, floats to,
                         floats weight)
{
    if (texture->reduction)
        return select_floats(weight == 0, from, reduce_texels(texture, from, to));
    return average_texels(from, to, weight);
}
