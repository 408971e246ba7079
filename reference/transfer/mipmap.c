// Mipmap generation. GL recommends a box filter, which every driver approximates by a linear one.
// Where a size is odd they differ in kind, so there anything within the footprint is allowed.
#include "formats/base/integers.h"
#include "formats/pixel/format.h"
#include "reference/state/context.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/resample.h"
#include "reference/transfer/transfer.h"

struct shrinker {
    struct codec codec;
    const struct image *from;
    int from_size[3], to_size[3];
};

static struct taps box_taps(int from_size, int to_size, int index, double shift)
{
    if (from_size == to_size)
        return (struct taps){index, 1, {1}};
    if (from_size % 2 == 0)
        return (struct taps){2 * index, 2, {0.5 - shift, 0.5 + shift}};
    double total = from_size;
    return (struct taps){
        2 * index, 3, {(to_size - index) / total, to_size / total, (index + 1) / total}};
}

static void filter(const struct shrinker *shrinker, const struct taps taps[3], struct range *range)
{
    *range = (struct range){0};
    for (int k = 0; k < taps[2].count; k++)
        resample_accumulate(&shrinker->codec, shrinker->from->planes[taps[2].first + k], taps[0],
                            taps[1], taps[2].weights[k], range);
}

// The extremes of one axis: the two ends of the slack, or each texel of an odd footprint.
static struct taps extreme_taps(const struct shrinker *shrinker, int axis, int index, int which)
{
    struct taps taps = box_taps(shrinker->from_size[axis], shrinker->to_size[axis], index,
                                which ? SUBTEXEL_SLACK : -SUBTEXEL_SLACK);
    return taps.count == 3 ? (struct taps){taps.first + which, 1, {1}} : taps;
}

static void allow_other_filters(const struct shrinker *shrinker, const int at[3],
                                const struct taps box[3], struct range *range)
{
    for (int n = 0; n < box[0].count * box[1].count * box[2].count; n++) {
        struct taps taps[3];
        for (int axis = 0, rest = n; axis < 3; rest /= box[axis++].count)
            taps[axis] = extreme_taps(shrinker, axis, at[axis], rest % box[axis].count);
        struct range other;
        filter(shrinker, taps, &other);
        range_include(range, &other);
    }
    resample_allow_rounding(&shrinker->codec, range);
}

static void shrink_texel(const struct shrinker *shrinker, struct plane *plane, const int at[3])
{
    struct taps box[3];
    for (int axis = 0; axis < 3; axis++)
        box[axis] = box_taps(shrinker->from_size[axis], shrinker->to_size[axis], at[axis], 0);
    struct range range;
    filter(shrinker, box, &range);
    if (plane->tracked)
        allow_other_filters(shrinker, at, box, &range);
    if (plane->tracked && shrinker->codec.srgb) {
        // Whether sRGB texels are decoded for the filter depends on the version and on extensions.
        struct shrinker encoded = *shrinker;
        encoded.codec.srgb = false;
        struct range other;
        filter(&encoded, box, &other);
        allow_other_filters(&encoded, at, box, &other);
        range_decode_srgb(&other);
        range_include(&range, &other);
    }
    range_write(&shrinker->codec, plane, plane_index(plane, at[0], at[1], 0), &range,
                COMPONENT_ALL);
}

static void shrink(const struct image *to, const struct image *from, bool srgb)
{
    struct shrinker shrinker = {codec_of_format(from->format),
                                from,
                                {from->width, from->height, from->layers},
                                {to->width, to->height, to->layers}};
    shrinker.codec.srgb = srgb;
    for (int axis = 0; axis < 3; axis++) {
        int size = shrinker.from_size[axis];
        if (shrinker.to_size[axis] != size && shrinker.to_size[axis] != max_int(size / 2, 1))
            return;
    }
    for (int z = 0; z < to->layers; z++) {
        for (int y = 0; y < to->height; y++)
            for (int x = 0; x < to->width; x++)
                shrink_texel(&shrinker, to->planes[z], (int[]){x, y, z});
        plane_touch(to->planes[z]);
    }
}

// Each level comes of the one above as it was before encoding, or the encoder's losses would add
// up.
static void downsample_compressed(struct context *context, const struct image *const *levels,
                                  int count)
{
    struct image large = image_decompress(context, levels[0]);
    for (int i = 1; i < count && large.planes && levels[i]->planes; i++) {
        struct image small = image_decompress(context, levels[i]);
        if (small.planes) {
            shrink(&small, &large, levels[0]->format->srgb);
            image_compress(context, levels[i], &small, image_box(levels[i]));
        }
        image_release(&large);
        large = small;
    }
    image_release(&large);
}

void transfer_downsample(struct context *context, const struct image *const *levels, int count)
{
    if (count < 2 || !levels[0]->planes)
        return;
    if (image_is_compressed(levels[0])) {
        downsample_compressed(context, levels, count);
        return;
    }
    for (int i = 1; i < count && levels[i]->planes; i++)
        shrink(levels[i], levels[i - 1], levels[0]->format->srgb);
}
