// GL 4.6, section 8.14, leaves the scheme of anisotropic filtering to the driver. The known ones
// either average linear lookups along the longer side of the pixel's footprint, or weight the
// texels within its ellipse. Both give a mixture of the texels that the footprint reaches.
#include "formats/base/integers.h"
#include "reference/bounds/detail.h"

enum {
    // A footprint that lies aslant is covered by up to this many boxes, each of two rows or more.
    MOST_BOXES = 6,
    // A smaller one is not worth dividing.
    LEAST_DIVIDED_TEXELS = 48,
};

// How far from the centre the texels may be, along the direction (1, slope) and in its units. The
// pixel's own ellipse reaches `reach` that way.
static float texels_within(float reach, float slope)
{
    return greater(sqrtf(reach * reach + 1 + slope * slope), reach / 2 + 1 + fabsf(slope));
}

// The texels whose centres are near a range of places.
static struct span span_around(float low, float high, float distance)
{
    return (struct span){texel_index(low - distance + 0.5F), texel_index(high + distance - 0.5F)};
}

static struct intervals bound_slanted(const struct footprint *footprint,
                                      const struct sampled_level *level, const struct span box[3],
                                      const struct interval places[2], float slope, float across)
{
    int rows = max_int((box[1].last - box[1].first + MOST_BOXES) / MOST_BOXES, 2);
    float distance = texels_within(across, slope);
    struct intervals all = {0};
    for (int row = box[1].first; row <= box[1].last; row += rows) {
        struct span part[3] = {box[0], {row, min_int(row + rows - 1, box[1].last)}, box[2]};
        float from = slope * ((float)row + 0.5F - places[1].high.f);
        float to = slope * ((float)part[1].last + 0.5F - places[1].low.f);
        struct span near = span_around(places[0].low.f + lesser(from, to),
                                       places[0].high.f + greater(from, to), distance);
        part[0] = (struct span){clamp_int(near.first, box[0].first, box[0].last),
                                clamp_int(near.last, box[0].first, box[0].last)};
        struct intervals more = bound_box(footprint, level, part, true);
        all = row == box[1].first ? more : intervals_hull(all, more);
    }
    return all;
}

static struct intervals bound_footprint(const struct footprint *footprint, int index,
                                        const struct spread *spread)
{
    const struct sampled_texture *texture = footprint->reader->sampled;
    const struct sampled_level *level = &texture->levels[index];
    const int sizes[] = {level->width, level->height, level->layers};
    struct footprint softened = *footprint;
    struct interval places[3] = {0};
    struct span box[3] = {0};
    float scales[3] = {1, 1, 1};
    // Where a texel is much larger than a pixel, the nearest texels must count the most.
    bool magnified = texture->magnify_linear && texture->minify_linear && texture->dimensions < 3;
    for (int i = 0; i < texture->dimensions; i++) {
        scales[i] = texture->unnormalized ? 1 : (float)sizes[i];
        float reach = spread->reach[i] * scales[i], stray = ANISOTROPY_SOFTNESS + reach;
        magnified &= reach < 1 - 2 * ANISOTROPY_SOFTNESS;
        softened.coordinates[i] = interval_widen(footprint->coordinates[i], stray / scales[i]);
        places[i] = footprint_place(footprint, i, sizes[i]);
        box[i] = span_around(places[i].low.f, places[i].high.f, texels_within(reach, 0));
    }
    if (magnified && !texture->reduction)
        return bound_level(&softened, index, true);
    float slope = spread->slope * scales[0] / scales[1];
    float width = (float)(box[0].last - box[0].first), height = (float)(box[1].last - box[1].first);
    // A centre that has been clamped is no longer on the line.
    bool slanted = width * height >= LEAST_DIVIDED_TEXELS && fabsf(slope) * height > width / 2 &&
                   !clamps_coordinate(texture->wrap[0]) && !clamps_coordinate(texture->wrap[1]);
    return slanted ? bound_slanted(footprint, level, box, places, slope, spread->across * scales[0])
                   : bound_box(footprint, level, box, true);
}

struct intervals bound_anisotropic_level(const struct footprint *footprint, int level,
                                         const struct spread *spread)
{
    const struct texel_reader *reader = footprint->reader;
    struct intervals texels = bound_footprint(footprint, level, spread);
    // The sum of the probes is rounded once more.
    vfloat magnitude = intervals_magnitude(texels);
    vfloat slack = vector_pick(intervals_exact(texels), magnitude * (float)FLOAT_PRECISION,
                               steps_near(&reader->steps, magnitude));
    return intervals_clamp(intervals_widen(texels, slack), reader->range.low.f,
                           reader->range.high.f);
}
