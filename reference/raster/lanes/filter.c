// Filtering within one level: footprints, borders, comparing depths, and averaging.
#include "reference/raster/lanes/axis.h"
#include "reference/raster/lanes/quad.h"

__attribute__((noinline)) void find_axis(const struct sampled_texture *texture,
                                         const struct lookup *lookup, int dimension, ints size,
                                         bool linear, struct axis *axis)
{
    place_on_axis(texture, lookup, dimension, size, linear, axis);
}

INLINE ints index_of(ints x, ints y, ints width)
{
    return (ints)((words)y * (words)width + (words)x);
}

// The texels that a filter takes. The bits of a corner's number choose a side of each axis.
struct footprint {
    struct axis axes[3];
    ints texels[8][4];
    bool at_cube_corner; // some lane is, and then `missing` says which corners have no texel
    ints missing[4];
};

static void load_across_edges(const struct sampled_texture *texture, ints levels,
                              const struct lookup *lookup, ints size, struct footprint *footprint)
{
    const struct axis *axes = footprint->axes;
    for (int corner = 0; corner < 4; corner++) {
        ints face = lookup->face, x = axes[0].index[corner & 1], y = axes[1].index[corner >> 1];
        footprint->missing[corner] = cross_cube_edges(size, &face, &x, &y);
        footprint->at_cube_corner |= lane_bits(footprint->missing[corner]) != 0;
        struct lane_planes planes;
        find_planes(texture, levels, lookup->layer + face, &planes);
        load_texels(texture, &planes, index_of(x, y, size), footprint->texels[corner]);
    }
}

INLINE bool crosses_edges(const struct axis axes[2], ints size)
{
    words x = (words)axes[0].index[0] + 1, y = (words)axes[1].index[0] + 1;
    return lanes_above((words)max_ints((ints)x, (ints)y), (words)size - 1) ||
           lane_bits(axes[0].index[0] | axes[1].index[0]);
}

// These two are for a texture of two dimensions.
INLINE void place_flat_footprint(const struct sampled_texture *texture, ints levels,
                                 const struct lookup *lookup, bool linear,
                                 struct footprint *footprint)
{
    UNROLLED
    for (int i = 0; i < 2; i++)
        place_on_axis(texture, lookup, i, level_size(texture, i, levels), linear,
                      &footprint->axes[i]);
}

INLINE void load_flat_footprint(const struct sampled_texture *texture, ints levels,
                                const struct lookup *lookup, bool linear,
                                struct footprint *footprint)
{
    const struct axis *axes = footprint->axes;
    ints width = level_size(texture, 0, levels);
    footprint->at_cube_corner = false;
    if (linear && texture->seamless && crosses_edges(axes, width)) {
        load_across_edges(texture, levels, lookup, width, footprint);
        return;
    }
    struct lane_planes planes;
    find_planes(texture, levels, lookup->layer + lookup->face, &planes);
    if (linear)
        load_square(texture, &planes, width, axes, footprint->texels);
    else
        load_texels(texture, &planes, index_of(axes[0].index[0], axes[1].index[0], width),
                    footprint->texels[0]);
}

static __attribute__((noinline)) void load_any_footprint(const struct sampled_texture *texture,
                                                         ints levels, const struct lookup *lookup,
                                                         bool linear, struct footprint *footprint)
{
    if (texture->dimensions == 2) {
        place_flat_footprint(texture, levels, lookup, linear, footprint);
        load_flat_footprint(texture, levels, lookup, linear, footprint);
        return;
    }
    struct axis *axes = footprint->axes;
    axes[1].index[0] = axes[1].index[1] = all_ints(0);
    axes[2].index[0] = lookup->layer;
    for (int i = 0; i < texture->dimensions; i++)
        find_axis(texture, lookup, i, level_size(texture, i, levels), linear, &axes[i]);
    footprint->at_cube_corner = false;
    ints width = level_size(texture, 0, levels);
    for (int slice = 0; slice < (linear && texture->dimensions == 3 ? 2 : 1); slice++) {
        struct lane_planes planes;
        find_planes(texture, levels, axes[2].index[slice], &planes);
        if (linear)
            load_square(texture, &planes, width, axes, &footprint->texels[4 * slice]);
        else
            load_texels(texture, &planes, index_of(axes[0].index[0], axes[1].index[0], width),
                        footprint->texels[0]);
    }
}

// Gives the corners of one channel their borders, comparisons and means.
static __attribute__((noinline)) void adjust_corners(const struct sampled_texture *texture,
                                                     const struct lookup *lookup,
                                                     const struct footprint *footprint, int channel,
                                                     int count, floats *values)
{
    for (int corner = 0; texture->has_border && corner < count; corner++) {
        ints outside = {0};
        for (int i = 0; i < texture->dimensions; i++)
            outside |= footprint->axes[i].outside[corner >> i & 1];
        values[corner] =
            select_floats(outside, (floats)all_ints(texture->border[channel].i), values[corner]);
    }
    for (int corner = 0; texture->compare && channel == 0 && corner < count; corner++)
        values[corner] = (floats)(COMPARE(texture->compare, lookup->reference, values[corner]) &
                                  (ints)all_floats(1));
    // The specification's advice for the corner of a cube: the mean of the three texels there.
    for (int i = 0; footprint->at_cube_corner && !texture->integer && i < 4; i++)
        values[i] = select_floats(footprint->missing[i],
                                  (values[i ^ 1] + values[i ^ 2] + values[i ^ 3]) / 3, values[i]);
}

INLINE bool needs_adjusting(const struct sampled_texture *texture,
                            const struct footprint *footprint)
{
    return texture->has_border || texture->compare || footprint->at_cube_corner;
}

// One channel at each corner.
static void read_corners(const struct sampled_texture *texture, const struct lookup *lookup,
                         const struct footprint *footprint, int channel, int count, floats *values)
{
    for (int corner = 0; corner < count; corner++)
        values[corner] = decode_field(texture->codec.fields[channel], footprint->texels[corner]);
    if (needs_adjusting(texture, footprint))
        adjust_corners(texture, lookup, footprint, channel, count, values);
}

static void filter_any(const struct sampled_texture *texture, ints levels,
                       const struct lookup *lookup, bool linear, floats color[4])
{
    struct footprint footprint;
    load_any_footprint(texture, levels, lookup, linear, &footprint);
    int dimensions = linear ? texture->dimensions : 0;
    EACH_CHANNEL(c, lookup->channels) {
        floats values[8];
        read_corners(texture, lookup, &footprint, c, 1 << dimensions, values);
        for (int i = dimensions - 1; i >= 0; i--)
            for (int corner = 0; corner < 1 << i; corner++)
                values[corner] = mix_texels(texture, values[corner], values[corner + (1 << i)],
                                            footprint.axes[i].weight);
        color[c] = values[0];
    }
}

// The chosen vectors of a request, with their footprints loaded.
struct loaded {
    const struct sampled_texture *texture;
    const struct lookup *lookups;
    unsigned vectors, channels;
    bool plain; // no footprint needs adjusting
    struct footprint footprints[VECTOR_COUNT];
};

INLINE void load_vectors(struct loaded *loaded, const ints *levels, bool linear)
{
    const struct sampled_texture *texture = loaded->texture;
    EACH_CHOSEN(v, loaded->vectors)
        place_flat_footprint(texture, levels[v], &loaded->lookups[v], linear,
                             &loaded->footprints[v]);
    bool plain = true;
    EACH_CHOSEN(v, loaded->vectors) {
        load_flat_footprint(texture, levels[v], &loaded->lookups[v], linear,
                            &loaded->footprints[v]);
        plain &= !needs_adjusting(texture, &loaded->footprints[v]);
    }
    loaded->plain = plain;
}

static void filter_nearest(struct loaded *loaded, const ints *levels, union lanes *const colors[4])
{
    load_vectors(loaded, levels, false);
    EACH_CHANNEL(c, loaded->channels) {
        const struct field field = loaded->texture->codec.fields[c];
        EACH_CHOSEN(v, loaded->vectors) {
            floats value = decode_field(field, loaded->footprints[v].texels[0]);
            if (!loaded->plain)
                adjust_corners(loaded->texture, &loaded->lookups[v], &loaded->footprints[v], c, 1,
                               &value);
            FLOATS_AT(colors[c], v * WIDTH) = value;
        }
    }
}

INLINE floats average_square(const floats values[4], const struct axis axes[2])
{
    return average_texels(average_texels(values[0], values[2], axes[1].weight),
                          average_texels(values[1], values[3], axes[1].weight), axes[0].weight);
}

INLINE floats mix(floats from, floats to, floats weight)
{
    return from + (to - from) * weight;
}

// `kind` is a constant that stands for the field's, so that the corners stay in registers.
INLINE void average_field(const struct loaded *loaded, struct field field, enum field_kind kind,
                          union lanes *color)
{
    field.kind = kind;
    EACH_CHOSEN(v, loaded->vectors) {
        const struct footprint *footprint = &loaded->footprints[v];
        floats values[4], across = footprint->axes[0].weight, up = footprint->axes[1].weight;
        UNROLLED
        for (int corner = 0; corner < 4; corner++)
            values[corner] = decode_field(field, footprint->texels[corner]);
        // Fractions are finite, and need none of the care that floats do.
        FLOATS_AT(color, v * WIDTH) =
            kind == FIELD_FLOAT
                ? average_square(values, footprint->axes)
                : mix(mix(values[0], values[2], up), mix(values[1], values[3], up), across);
    }
}

// A level of bytes has sums that are exact, in units of 1 / 255.
INLINE void average_bytes(const struct sampled_texture *texture, const struct footprint *footprint,
                          unsigned channels, union lanes *const colors[4], unsigned lane)
{
    // Along a row, two bytes of each texel are weighted at once.
    ints across = truncate_to_ints(footprint->axes[0].weight * (float)SUBTEXELS);
    half_words right = (half_words)(across | across << 16), left = SUBTEXELS - right;
    words rows[2][2];
    UNROLLED
    for (int row = 0; row < 2; row++) {
        half_words first = (half_words)footprint->texels[2 * row][0];
        half_words second = (half_words)footprint->texels[2 * row + 1][0];
        rows[0][row] = (words)((first & 255) * left + (second & 255) * right);
        rows[1][row] = (words)((first >> 8) * left + (second >> 8) * right);
    }
    EACH_CHANNEL(c, channels) {
        int shift = texture->codec.fields[c].shift;
        const words *sums = rows[shift / 8 % 2];
        floats lower = to_floats((ints)(sums[0] >> (shift & 16) & 0xFFFF));
        floats upper = to_floats((ints)(sums[1] >> (shift & 16) & 0xFFFF));
        FLOATS_AT(colors[c], lane) =
            mix(lower, upper, footprint->axes[1].weight) / (255 * SUBTEXELS);
    }
}

static void filter_bilinear(struct loaded *loaded, const ints *levels, union lanes *const colors[4])
{
    const struct sampled_texture *texture = loaded->texture;
    load_vectors(loaded, levels, true);
    if (texture->plain_bytes) {
        EACH_CHOSEN(v, loaded->vectors)
            average_bytes(texture, &loaded->footprints[v], loaded->channels, colors, v * WIDTH);
        return;
    }
    EACH_CHANNEL(c, loaded->channels) {
        struct field field = texture->codec.fields[c];
        if (loaded->plain && field.kind == FIELD_FLOAT && field.bits == 16) {
            average_field(loaded, (struct field){0, field.word, field.shift, 16}, FIELD_FLOAT,
                          colors[c]);
        } else if (loaded->plain && field.kind == FIELD_FLOAT) {
            average_field(loaded, field, FIELD_FLOAT, colors[c]);
        } else if (loaded->plain && field.kind == FIELD_SRGB) {
            average_field(loaded, (struct field){0, 0, field.shift, 8}, FIELD_SRGB, colors[c]);
        } else if (loaded->plain && field.kind == FIELD_UNORM) {
            average_field(loaded, field, FIELD_UNORM, colors[c]);
        } else {
            EACH_CHOSEN(v, loaded->vectors) {
                floats values[4];
                read_corners(texture, &loaded->lookups[v], &loaded->footprints[v], c, 4, values);
                FLOATS_AT(colors[c], v * WIDTH) =
                    average_square(values, loaded->footprints[v].axes);
            }
        }
    }
}

void filter_levels(const struct sampled_texture *texture, const ints levels[VECTOR_COUNT],
                   const struct lookup lookups[VECTOR_COUNT], unsigned vectors, bool linear,
                   union lanes *const colors[4])
{
    const struct lookup *first = &lookups[__builtin_ctz(vectors)];
    if (texture->dimensions == 2 && !texture->reduction && !first->strays) {
        struct loaded loaded;
        loaded.texture = texture;
        loaded.lookups = lookups;
        loaded.vectors = vectors;
        loaded.channels = first->channels;
        (linear ? filter_bilinear : filter_nearest)(&loaded, levels, colors);
        return;
    }
    EACH_CHOSEN(v, vectors) {
        floats color[4];
        (first->strays ? filter_astray : filter_any)(texture, levels[v], &lookups[v], linear,
                                                     color);
        EACH_CHANNEL(c, first->channels)
            FLOATS_AT(colors[c], v * WIDTH) = color[c];
    }
}

void load_corners(const struct sampled_texture *texture, ints levels, const struct lookup *lookup,
                  bool linear, floats corners[4][4], floats weights[2])
{
    struct footprint footprint;
    load_any_footprint(texture, levels, lookup, linear, &footprint);
    EACH_CHANNEL(c, lookup->channels)
        read_corners(texture, lookup, &footprint, c, linear ? 4 : 1, corners[c]);
    weights[0] = footprint.axes[0].weight;
    weights[1] = footprint.axes[1].weight;
}

void gather_level(const struct sampled_texture *texture, const struct lookup *lookup, int channel,
                  floats texels[4])
{
    static const int order[4] = {2, 3, 1, 0};
    struct footprint footprint;
    floats corners[4];
    load_any_footprint(texture, all_ints(0), lookup, true, &footprint);
    read_corners(texture, lookup, &footprint, channel, 4, corners);
    // Reducing a mirrored coordinate has turned its two texels about.
    for (int i = 0; i < 2; i++) {
        floats s = coordinate_of(texture, lookup, i, level_size(texture, i, all_ints(0)));
        ints turned = texture->wrap[i] == WRAP_MIRRORED_REPEAT ? s - 2 * floor_floats(s * 0.5F) > 1
                      : texture->wrap[i] == WRAP_MIRROR_CLAMP_TO_EDGE ? s < 0
                                                                      : all_ints(0);
        for (int corner = 0; corner < 4; corner++)
            texels[corner] = select_floats(turned, corners[corner ^ 1 << i], corners[corner]);
        for (int corner = 0; corner < 4; corner++)
            corners[corner] = texels[corner];
    }
    for (int i = 0; i < 4; i++)
        texels[i] = corners[order[i]];
}
