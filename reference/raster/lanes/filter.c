// Filtering within one level: wrapping, borders, loading texels and comparing depths.
#include "reference/raster/lanes/quad.h"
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
INLINE void locate(floats s, int size, bool linear, struct axis *axis)
{
    ints fixed = round_to_ints(s * (float)(size * SUBTEXELS)) - (linear ? SUBTEXELS / 2 : 0);
    axis->index[0] = fixed >> SUBTEXEL_BITS;
    axis->index[1] = axis->index[0] + 1;
    axis->weight = to_floats(fixed & (SUBTEXELS - 1)) * (1.0F / SUBTEXELS);
}

INLINE void wrap_indices(enum wrap_mode wrap, int size, struct axis *axis)
{
    UNROLLED
    for (int i = 0; i < 2; i++) {
        ints index = axis->index[i];
        if (wrap == WRAP_REPEAT)
            index += ((index < 0) & size) - ((index >= size) & size);
        // A nearest texel's neighbour may be two off, and is not used.
        axis->index[i] = wrap == WRAP_REPEAT && i == 0 ? index : clamp_ints(index, 0, size - 1);
    }
}

INLINE floats coordinate_of(const struct sampled_texture *texture, const struct lookup *lookup,
                            int dimension, int size)
{
    floats s = lookup->coordinates[dimension];
    if (texture->unnormalized)
        s /= (float)size;
    return lookup->has_offsets ? s + to_floats(lookup->offsets[dimension]) / (float)size : s;
}

void find_axis(const struct sampled_texture *texture, const struct lookup *lookup, int dimension,
               int size, bool linear, struct axis *axis)
{
    enum wrap_mode wrap = texture->wrap[dimension];
    locate(reduce(wrap, coordinate_of(texture, lookup, dimension, size)), size, linear, axis);
    bool mirrored = wrap == WRAP_MIRROR_CLAMP || wrap == WRAP_MIRROR_CLAMP_TO_BORDER;
    bool border = wrap == WRAP_CLAMP_TO_BORDER || wrap == WRAP_MIRROR_CLAMP_TO_BORDER ||
                  (linear && (wrap == WRAP_CLAMP || wrap == WRAP_MIRROR_CLAMP));
    for (int i = 0; i < 2; i++) {
        ints below = mirrored ? all_ints(0) : axis->index[i] < 0;
        axis->outside[i] = border ? below | (axis->index[i] >= size) : all_ints(0);
    }
    if (!(texture->seamless && linear))
        wrap_indices(wrap, size, axis);
}

INLINE void load_from_plane(const struct sampled_texture *texture, const struct plane *plane,
                            ints indices, ints texel[4])
{
    int size = texture->codec.size;
    for (int word = 0; 4 * word < size; word++) {
        if (!texture->huge) {
            texel[word] = gather_words(plane->texels + 4 * word, indices * size);
            continue;
        }
        for (int lane = 0; lane < WIDTH; lane++) {
            int32_t bits;
            memcpy(&bits, plane->texels + (size_t)(uint32_t)indices[lane] * (size_t)size + 4 * word,
                   4);
            texel[word][lane] = bits;
        }
    }
}

void load_texels(const struct sampled_texture *texture, const struct sampled_level *level, ints x,
                 ints y, ints layer, ints active, floats color[4])
{
    ints indices = (ints)((words)y * (uint32_t)level->width + (words)x), texel[4] = {0};
    int first = layer[__builtin_ctz(lane_bits(active))];
    load_from_plane(texture, level->planes[first], indices, texel);
    for (active &= layer != first; lane_bits(active); active &= layer != first) {
        ints more[4] = {0};
        first = layer[__builtin_ctz(lane_bits(active))];
        load_from_plane(texture, level->planes[first], indices, more);
        for (int word = 0; word < 4; word++)
            texel[word] = select_ints(layer == first, more[word], texel[word]);
    }
    for (int c = 0; c < 4; c++)
        color[c] = texture->codec.fields[c].kind ? decode_field(texture->codec.fields[c], texel)
                                                 : all_floats(0);
}

// Loads the texel at one corner of the footprint, whose bits choose a side of each axis. Returns
// the lanes where a seamless cube map has none.
static ints load_corner(const struct sampled_texture *texture, const struct sampled_level *level,
                        const struct lookup *lookup, const struct axis *axes, int corner,
                        ints active, floats color[4])
{
    ints place[3] = {{0}, {0}, lookup->layer}, outside = {0}, missing = {0}, face = lookup->face;
    for (int i = 0; i < texture->dimensions; i++) {
        place[i] = axes[i].index[corner >> i & 1];
        outside |= axes[i].outside[corner >> i & 1];
    }
    if (texture->seamless)
        missing = cross_cube_edges(level->width, &face, &place[0], &place[1]);
    load_texels(texture, level, place[0], place[1], place[2] + face, active, color);
    for (int c = 0; texture->has_border && c < 4; c++)
        color[c] = (floats)select_ints(outside, all_ints(texture->border[c].i), (ints)color[c]);
    if (texture->compare)
        color[0] =
            (floats)(COMPARE(texture->compare, lookup->reference, color[0]) & (ints)all_floats(1));
    return missing;
}

static void load_footprint(const struct sampled_texture *texture, const struct sampled_level *level,
                           const struct lookup *lookup, bool linear, ints active,
                           struct axis axes[3], floats corners[8][4])
{
    const int sizes[3] = {level->width, level->height, level->layers};
    for (int i = 0; i < texture->dimensions; i++)
        find_axis(texture, lookup, i, sizes[i], linear, &axes[i]);
    ints missing[8];
    for (int i = 0; i < (linear ? 1 << texture->dimensions : 1); i++)
        missing[i] = load_corner(texture, level, lookup, axes, i, active, corners[i]);
    // The specification's advice for the corner of a cube: the mean of the three texels there.
    for (int i = 0; linear && texture->seamless && !texture->integer && i < 4; i++)
        for (int c = 0; lane_bits(missing[i]) && c < 4; c++)
            corners[i][c] = select_floats(
                missing[i], (corners[i ^ 1][c] + corners[i ^ 2][c] + corners[i ^ 3][c]) / 3,
                corners[i][c]);
}

INLINE floats mix(floats from, floats to, floats weight)
{
    return from + (to - from) * weight;
}

// The usual case: a plain two-dimensional level of bytes. Its sums are exact, in units of 1 / 255.
INLINE void filter_bytes(const struct sampled_texture *texture, const struct sampled_level *level,
                         const struct lookup *lookup, bool linear, floats color[4])
{
    const uint8_t *texels = level->planes[0]->texels;
    const int sizes[2] = {level->width, level->height}, size = texture->codec.size;
    struct axis axes[2];
    UNROLLED
    for (int i = 0; i < 2; i++) {
        floats s = coordinate_of(texture, lookup, i, sizes[i]);
        locate(reduce(texture->wrap[i], s), sizes[i], linear, &axes[i]);
        wrap_indices(texture->wrap[i], sizes[i], &axes[i]);
    }
    const int count = linear ? 4 : 1;
    ints corners[4];
    UNROLLED
    for (int i = 0; i < count; i++)
        corners[i] = gather_words(texels, axes[1].index[i / 2] * (sizes[0] * size) +
                                              axes[0].index[i % 2] * size);
    UNROLLED
    for (int c = 0; c < 4; c++) {
        struct field field = texture->codec.fields[c];
        if (!(texture->channels >> c & 1)) {
            color[c] = all_floats(0);
            continue;
        }
        floats values[4];
        UNROLLED
        for (int i = 0; i < count; i++)
            values[i] = to_floats(corners[i] >> field.shift & 255);
        if (linear)
            values[0] = mix(mix(values[0], values[1], axes[0].weight),
                            mix(values[2], values[3], axes[0].weight), axes[1].weight);
        color[c] = values[0] / 255;
    }
}

static void filter_any(const struct sampled_texture *texture, const struct sampled_level *level,
                       const struct lookup *lookup, bool linear, ints active, floats color[4])
{
    struct axis axes[3];
    floats corners[8][4];
    load_footprint(texture, level, lookup, linear, active, axes, corners);
    for (int i = linear ? texture->dimensions - 1 : -1; i >= 0; i--)
        for (int corner = 0; corner < 1 << i; corner++)
            for (int c = 0; c < 4; c++)
                corners[corner][c] = mix_texels(texture, corners[corner][c],
                                                corners[corner + (1 << i)][c], axes[i].weight);
    memcpy(color, corners[0], sizeof corners[0]);
}

void filter_level(const struct sampled_texture *texture, const struct sampled_level *level,
                  const struct lookup *lookup, bool linear, ints active, floats color[4])
{
    if (!texture->plain_bytes)
        filter_any(texture, level, lookup, linear, active, color);
    else if (linear)
        filter_bytes(texture, level, lookup, true, color);
    else
        filter_bytes(texture, level, lookup, false, color);
}

void gather_level(const struct sampled_texture *texture, const struct lookup *lookup, int channel,
                  ints active, floats texels[4])
{
    static const int order[4] = {2, 3, 1, 0};
    struct axis axes[3];
    floats corners[8][4];
    load_footprint(texture, &texture->levels[0], lookup, true, active, axes, corners);
    // Reducing a mirrored coordinate has turned its two texels about.
    for (int i = 0; i < 2; i++) {
        int size = i ? texture->levels[0].height : texture->levels[0].width;
        floats s = coordinate_of(texture, lookup, i, size);
        ints turned = texture->wrap[i] == WRAP_MIRRORED_REPEAT ? s - 2 * floor_floats(s * 0.5F) > 1
                      : texture->wrap[i] == WRAP_MIRROR_CLAMP_TO_EDGE ? s < 0
                                                                      : all_ints(0);
        for (int corner = 0; corner < 4; corner++)
            texels[corner] =
                select_floats(turned, corners[corner ^ 1 << i][channel], corners[corner][channel]);
        for (int corner = 0; corner < 4; corner++)
            corners[corner][channel] = texels[corner];
    }
    for (int i = 0; i < 4; i++)
        texels[i] = corners[order[i]][channel];
}
