#include "reference/bounds/filter.h"

#include "formats/base/integers.h"
#include "reference/bounds/tiles.h"
#include "reference/raster/cube_faces.h"

enum {
    // Along one axis. A lookup that may fall on more is not weighted, but is any mixture of them.
    MOST_TEXELS = 6,
    BORDER = -2,
};

static int mirrored(int index)
{
    return index < 0 ? -1 - index : index;
}

static int modulo(int index, int size)
{
    return size & (size - 1) ? (index % size + size) % size : index & (size - 1);
}

// GL 4.6, section 8.14.2, and EXT_texture_mirror_clamp.
VECTOR_INLINE int wrap_index(enum wrap_mode wrap, int index, int size, bool linear)
{
    if (index >= 0 && index < size)
        return index;
    switch (wrap) {
    case WRAP_REPEAT:
        return modulo(index, size);
    case WRAP_MIRRORED_REPEAT:
        return size - 1 - mirrored(modulo(index, 2 * size) - size);
    case WRAP_CLAMP:
        return linear ? BORDER : clamp_int(index, 0, size - 1);
    case WRAP_CLAMP_TO_EDGE:
        return clamp_int(index, 0, size - 1);
    case WRAP_CLAMP_TO_BORDER:
        break;
    case WRAP_MIRROR_CLAMP:
        return linear && mirrored(index) >= size ? BORDER : min_int(mirrored(index), size - 1);
    case WRAP_MIRROR_CLAMP_TO_EDGE:
        return min_int(mirrored(index), size - 1);
    case WRAP_MIRROR_CLAMP_TO_BORDER:
        return mirrored(index) < size ? mirrored(index) : BORDER;
    }
    return BORDER;
}

// The texels that some indices wrap to, as at most two runs.
struct runs {
    int count;
    struct span items[2];
    bool border;
};

static struct runs wrap_span(enum wrap_mode wrap, struct span span, int size, bool linear)
{
    if (span.first >= 0 && span.last < size)
        return (struct runs){1, {span}};
    int first = wrap_index(wrap, span.first, size, linear);
    int last = wrap_index(wrap, span.last, size, linear);
    int length = span.last - span.first + 1;
    if (wrap == WRAP_REPEAT)
        return length >= size  ? (struct runs){1, {{0, size - 1}}}
               : first <= last ? (struct runs){1, {{first, last}}}
                               : (struct runs){2, {{first, size - 1}, {0, last}}};
    // The other modes fold or clamp, so the ends of the run are the span's own or the level's.
    struct runs runs = {1, {{size, -1}}, first == BORDER || last == BORDER};
    int period = wrap == WRAP_MIRRORED_REPEAT ? span.first - modulo(span.first, 2 * size) : 0;
    const int turns[] = {span.first,        span.last,         period - size,        period,
                         period + size - 1, period + 2 * size, period + 3 * size - 1};
    for (size_t i = 0; i < COUNT_OF(turns); i++) {
        int index = wrap_index(wrap, clamp_int(turns[i], span.first, span.last), size, false);
        if (index != BORDER)
            runs.items[0] = (struct span){min_int(runs.items[0].first, index),
                                          max_int(runs.items[0].last, index)};
    }
    runs.count = runs.items[0].last >= 0;
    return runs;
}

// A hull that may have nothing in it yet.
struct gathered {
    bool any;
    struct intervals all;
};

VECTOR_INLINE void gather(struct gathered *gathered, struct intervals more)
{
    gathered->all = gathered->any ? intervals_either(gathered->all, more) : more;
    gathered->any = true;
}

static struct rect rect_of_spans(struct span across, struct span up)
{
    return (struct rect){across.first, up.first, across.last - across.first + 1,
                         up.last - up.first + 1};
}

// The part of a box that is beyond one side of a cube's face, on the neighbouring face.
static void gather_beyond_edge(const struct footprint *footprint, const struct sampled_level *level,
                               const struct span box[2], int axis, bool high,
                               struct gathered *gathered)
{
    int size = level->width, depth = high ? box[axis].last - size + 1 : -box[axis].first;
    if (depth <= 0)
        return;
    int face = 0, ends[2][2];
    for (int i = 0; i < 2; i++) {
        face = footprint->face;
        ends[i][axis] = high ? size : -1;
        ends[i][!axis] = clamp_int(i ? box[!axis].last : box[!axis].first, 0, size - 1);
        cube_cross_edge(size, &face, &ends[i][0], &ends[i][1]);
    }
    struct span spans[2];
    for (int i = 0; i < 2; i++)
        spans[i] = (struct span){max_int(min_int(ends[0][i], ends[1][i]) - depth + 1, 0),
                                 min_int(max_int(ends[0][i], ends[1][i]) + depth - 1, size - 1)};
    gather(gathered, bound_rect(footprint->reader, level, rect_of_spans(spans[0], spans[1]),
                                footprint->layer + face));
}

struct intervals bound_box(const struct footprint *footprint, const struct sampled_level *level,
                           const struct span box[3], bool linear)
{
    const struct texel_reader *reader = footprint->reader;
    const struct sampled_texture *texture = reader->sampled;
    const int sizes[] = {level->width, level->height, level->layers};
    struct runs runs[3] = {{1}, {1}, {1}};
    for (int i = 0; i < texture->dimensions; i++)
        runs[i] = wrap_span(texture->wrap[i], box[i], sizes[i], linear && texture->has_border);
    struct gathered gathered = {0};
    if (runs[0].border || runs[1].border || runs[2].border)
        gather(&gathered, bound_border(reader));
    for (int k = 0; k < runs[2].count; k++)
        for (int z = runs[2].items[k].first; z <= runs[2].items[k].last; z++)
            for (int j = 0; j < runs[1].count; j++)
                for (int i = 0; i < runs[0].count; i++)
                    gather(&gathered, bound_rect(reader, level,
                                                 rect_of_spans(runs[0].items[i], runs[1].items[j]),
                                                 z + footprint->layer + footprint->face));
    // The probes of an anisotropic filter may each choose their own face.
    bool crosses_edges = texture->cube && linear && (texture->seamless || texture->anisotropy > 1);
    for (int side = 0; crosses_edges && side < 4; side++)
        gather_beyond_edge(footprint, level, box, side / 2, side % 2, &gathered);
    return bound_comparison(reader, footprint->reference, gathered.all);
}

struct interval footprint_place(const struct footprint *footprint, int dimension, int size)
{
    const struct sampled_texture *texture = footprint->reader->sampled;
    struct interval s = footprint->coordinates[dimension];
    float length = (float)size, scale = texture->unnormalized ? 1 : length;
    float offset = (float)footprint->offsets[dimension];
    struct interval place = interval_between(s.low.f * scale + offset, s.high.f * scale + offset);
    enum wrap_mode wrap = texture->wrap[dimension];
    if (clamps_coordinate(wrap))
        place = interval_clamp(place, wrap == WRAP_CLAMP ? 0 : -length, length);
    place = interval_clamp(place, -FARTHEST_INDEX / 2, FARTHEST_INDEX / 2);
    return interval_widen(place, SUBTEXEL_SLACK +
                                     (float)FLOAT_PRECISION * (interval_magnitude(place) + length));
}

// The texels that a lookup may take along one axis.
struct axis {
    int wrapped[MOST_TEXELS];
    float low_weight, high_weight; // of the second texel, and of the last
    vint varies;                   // the channels in which the texels differ, and so are rounded
};

struct filtering {
    const struct footprint *footprint;
    const struct sampled_level *level;
    struct span box[3];
    struct axis axes[3];
    struct intervals texels; // all that are taken
};

static int span_length(struct span span)
{
    return span.last - span.first + 1;
}

static void find_box(struct filtering *filtering, bool linear)
{
    const struct sampled_texture *texture = filtering->footprint->reader->sampled;
    const struct sampled_level *level = filtering->level;
    const int sizes[] = {level->width, level->height, level->layers};
    for (int i = 0; i < 3; i++) {
        filtering->box[i] = (struct span){0};
        if (i >= texture->dimensions)
            continue;
        struct interval place = footprint_place(filtering->footprint, i, sizes[i]);
        float low = place.low.f - (linear ? 0.5F : 0), high = place.high.f - (linear ? 0.5F : 0);
        // Far outside, the other modes give the same everywhere.
        if (texture->wrap[i] != WRAP_REPEAT && texture->wrap[i] != WRAP_MIRRORED_REPEAT) {
            float far = (float)sizes[i] + 2;
            low = lesser(greater(low, -far), far);
            high = lesser(greater(high, -far), far);
        }
        int first = texel_index(low), last = texel_index(high);
        filtering->box[i] = (struct span){first, last + linear};
        filtering->axes[i].low_weight = low - (float)first;
        filtering->axes[i].high_weight = high - (float)last;
    }
}

// The indices count along the filtering's axes.
static struct intervals texel_at(const struct filtering *filtering, int i, int j, int k)
{
    const struct footprint *footprint = filtering->footprint;
    const struct axis *axes = filtering->axes;
    int x = axes[0].wrapped[i], y = axes[1].wrapped[j], z = axes[2].wrapped[k];
    int face = footprint->face, size = filtering->level->width;
    if (footprint->reader->sampled->seamless) {
        x = clamp_int(filtering->box[0].first + i, -1, size);
        y = clamp_int(filtering->box[1].first + j, -1, size);
        bool off_x = x < 0 || x >= size, off_y = y < 0 || y >= size;
        // Section 8.13.1: the texel that a corner lacks is made of the three that meet there.
        if (off_x && off_y)
            return bound_box(footprint, filtering->level, (struct span[3]){{x, x}, {y, y}}, true);
        if (off_x || off_y)
            cube_cross_edge(size, &face, &x, &y);
    }
    return x == BORDER || y == BORDER || z == BORDER
               ? bound_border(footprint->reader)
               : bound_texel(footprint->reader, filtering->level, x, y, z + footprint->layer + face,
                             0);
}

// What is filtered is never an integer, so this need not look for the bits of a NaN.
VECTOR_INLINE struct intervals hull(struct intervals a, struct intervals b)
{
    return (struct intervals){vector_min(a.low, b.low), vector_max(a.high, b.high),
                              a.certainty | b.certainty};
}

VECTOR_INLINE struct intervals mix(struct intervals from, struct intervals to, float weight)
{
    return (struct intervals){from.low + (to.low - from.low) * weight,
                              from.high + (to.high - from.high) * weight};
}

// Each interpolation may be rounded by a step, but stays between the texels that it mixes.
VECTOR_INLINE struct intervals rounded(const struct texel_reader *reader, struct intervals mixed,
                                       struct intervals texels, vfloat interpolations)
{
    vfloat magnitude = intervals_magnitude(texels);
    vfloat slack = interpolations *
                   steps_near(&reader->steps, reader->steps.codec.srgb ? mixed.high : magnitude);
    struct intervals held = {vector_max(mixed.low - slack, texels.low),
                             vector_min(mixed.high + slack, texels.high)};
    return intervals_where(
        intervals_exact(texels) | ~(held.low <= held.high) | ~(magnitude < INFINITY), texels, held);
}

// The lesser or the greater of two texels, as the texture's reduction asks.
static struct intervals reduced(const struct sampled_texture *texture, struct intervals a,
                                struct intervals b)
{
    if (texture->codec.integer)
        return intervals_either(a, b);
    struct intervals least = {vector_min(a.low, b.low), vector_min(a.high, b.high)};
    struct intervals greatest = {vector_max(a.low, b.low), vector_max(a.high, b.high)};
    return intervals_tainted(texture->reduction == GL_MIN ? least : greatest,
                             a.certainty | b.certainty);
}

struct intervals color_mix(const struct texel_reader *reader, struct intervals from,
                           struct intervals to, float weight)
{
    if (reader->sampled->reduction && weight > 0) {
        struct intervals both = reduced(reader->sampled, from, to);
        return weight < 1 ? both : intervals_either(both, to);
    }
    return weight > 0 ? rounded(reader, mix(from, to, weight), hull(from, to), vector_of(1)) : from;
}

// The result is linear between texel centres, so its extremes are at the ends of the range or at a
// centre within it.
VECTOR_INLINE struct intervals filter_axis(struct axis *axis, const struct intervals *texels,
                                           int last)
{
    if (!last)
        return texels[0];
    struct intervals all = hull(mix(texels[0], texels[1], axis->low_weight),
                                mix(texels[last - 1], texels[last], axis->high_weight));
    for (int i = 1; i < last; i++)
        all = hull(all, texels[i]);
    axis->varies |= ~intervals_exact(hull(all, hull(texels[0], texels[last])));
    return all;
}

// `plain` is the one plane of exact texels that holds all the texels, or a constant NULL.
VECTOR_INLINE struct intervals filter_slice(struct filtering *filtering, int k,
                                            const struct plane *plain)
{
    struct axis *axes = filtering->axes;
    int width = span_length(filtering->box[0]), height = span_length(filtering->box[1]);
    struct intervals texels[MOST_TEXELS], rows[MOST_TEXELS], all = filtering->texels;
    int j = 0;
    do {
        int i = 0;
        do {
            texels[i] = plain ? bound_plain_texel(
                                    filtering->footprint->reader,
                                    plane_texel(plain, axes[0].wrapped[i], axes[1].wrapped[j], 0))
                              : texel_at(filtering, i, j, k);
            all = hull(all, texels[i]);
        } while (++i < width);
        rows[j] = filter_axis(&axes[0], texels, width - 1);
    } while (++j < height);
    filtering->texels = all;
    return filter_axis(&axes[1], rows, height - 1);
}

// Returns whether all the texels are in one plane.
static bool wrap_axes(struct filtering *filtering)
{
    const struct sampled_texture *texture = filtering->footprint->reader->sampled;
    const struct sampled_level *level = filtering->level;
    const int sizes[] = {level->width, level->height, level->layers};
    bool in_plane = texture->dimensions < 3;
    for (int i = 0; i < 3; i++) {
        struct axis *axis = &filtering->axes[i];
        struct span span = filtering->box[i];
        axis->varies = (vint){0};
        axis->wrapped[0] = 0;
        for (int n = 0; i < texture->dimensions && n < span_length(span); n++) {
            axis->wrapped[n] = wrap_index(texture->wrap[i], span.first + n, sizes[i], true);
            in_plane &= axis->wrapped[n] != BORDER &&
                        (axis->wrapped[n] == span.first + n || !texture->seamless);
        }
    }
    return in_plane;
}

// Where it mirrors, ATI_texture_mirror_once mixes the border in, and EXT_texture_mirror_clamp does
// not. Both define the same enum.
static bool may_meet_border_at_zero(const struct sampled_texture *texture, const struct span box[3])
{
    bool meets = false;
    for (int i = 0; texture->has_border && i < texture->dimensions; i++)
        meets |= texture->wrap[i] == WRAP_MIRROR_CLAMP && box[i].first < 0 && box[i].last >= 0;
    return meets;
}

// The result is any texel that may have a weight, but is not beyond those that surely have one.
static struct intervals reduce_level(const struct filtering *filtering)
{
    const struct footprint *footprint = filtering->footprint;
    const struct sampled_texture *texture = footprint->reader->sampled;
    struct intervals all = bound_box(footprint, filtering->level, filtering->box, true);
    for (int corner = 0; corner < 1 << texture->dimensions; corner++) {
        struct span texel[3] = {0};
        bool weighted = true;
        for (int i = 0; i < texture->dimensions; i++) {
            struct span box = filtering->box[i];
            int index = box.first + (corner >> i & 1);
            weighted &= index > box.first
                            ? index >= box.last - 1 && filtering->axes[i].low_weight > 0
                            : index == box.last - 1;
            texel[i] = (struct span){index, index};
        }
        if (weighted)
            all = reduced(texture, all, bound_box(footprint, filtering->level, texel, true));
    }
    return all;
}

struct intervals bound_level(const struct footprint *footprint, int level, bool linear)
{
    const struct texel_reader *reader = footprint->reader;
    struct filtering filtering;
    filtering.footprint = footprint;
    filtering.level = &reader->sampled->levels[level];
    find_box(&filtering, linear);
    const struct span *box = filtering.box;
    if (linear && may_meet_border_at_zero(reader->sampled, box))
        return intervals_hull(bound_box(footprint, filtering.level, box, true),
                              bound_comparison(reader, footprint->reference, bound_border(reader)));
    if (linear && reader->sampled->reduction)
        return reduce_level(&filtering);
    // Section 8.23.1 leaves it to the driver how a shadow lookup weights its comparisons.
    if (!linear || reader->sampled->compare ||
        max_int(span_length(box[0]), max_int(span_length(box[1]), span_length(box[2]))) >
            MOST_TEXELS)
        return bound_box(footprint, filtering.level, box, linear);

    int layer = footprint->layer + footprint->face, k = 0;
    struct intervals slices[MOST_TEXELS];
    filtering.texels = (struct intervals){vector_of(INFINITY), vector_of(-INFINITY)};
    if (wrap_axes(&filtering) && layer_is_plain(reader, filtering.level, layer))
        slices[k++] = filter_slice(&filtering, 0, filtering.level->planes[layer]);
    else
        do
            slices[k] = filter_slice(&filtering, k, NULL);
        while (++k < span_length(box[2]));
    struct axis *axes = filtering.axes;
    struct intervals mixed = filter_axis(&axes[2], slices, k - 1);
    return rounded(reader, mixed, filtering.texels,
                   vector_from_int(-(axes[0].varies + axes[1].varies + axes[2].varies)));
}

struct intervals bound_corner(const struct footprint *footprint, unsigned corner)
{
    const struct sampled_texture *texture = footprint->reader->sampled;
    struct filtering filtering = {footprint, &texture->levels[0]};
    find_box(&filtering, true);
    for (int i = 0; i < 2; i++) {
        // These modes mirror the coordinate, and leave the order of the two texels open.
        if (texture->wrap[i] == WRAP_MIRROR_CLAMP ||
            texture->wrap[i] == WRAP_MIRROR_CLAMP_TO_BORDER)
            continue;
        filtering.box[i].first += (int)(corner >> i & 1);
        filtering.box[i].last -= !(corner >> i & 1);
    }
    return bound_box(footprint, filtering.level, filtering.box, true);
}
