// Mipmap generation. GL recommends a box filter, which every driver approximates by a linear one.
// Where a size is odd they differ in kind, so there anything within the footprint is allowed.
// wide_filters.c allows for drivers that do not take the recommendation.
#include "formats/base/integers.h"
#include "formats/pixel/format.h"
#include "reference/base/pool.h"
#include "reference/state/context.h"
#include "reference/state/live_driver.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/halve.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/observer.h"
#include "reference/transfer/resample.h"
#include "reference/transfer/row_filter.h"
#include "reference/transfer/transfer.h"
#include "reference/transfer/wide_filters.h"

enum {
    LEAST_SHARED_TEXELS = 64 * 64
};

struct shrinker {
    struct codec codec;
    const struct image *from, *to;

    int from_size[3], to_size[3];
    bool with_bounds;
    bool skips_doubted; // the values of undefined and unknown texels are of no use
    int layer;          // the first that is still to do
};

static struct taps box_taps(int from_size, int to_size, int index)
{
    if (from_size == to_size)
        return (struct taps){index, 1, {1}};
    if (from_size % 2 == 0)
        return (struct taps){2 * index, 2, {0.5, 0.5}};
    double total = from_size;
    return (struct taps){
        2 * index, 3, {(to_size - index) / total, to_size / total, (index + 1) / total}};
}

// The texels that one of the smaller level is made from, read once for all the filters.
struct footprint {
    struct taps box[3];
    struct range texels[3][3][3];
};

static void read_footprint(const struct shrinker *shrinker, const struct codec *codec,
                           struct footprint *footprint)
{
    const struct taps *box = footprint->box;
    for (int k = 0; k < box[2].count; k++) {
        const struct plane *plane = shrinker->from->planes[box[2].first + k];
        for (int j = 0; j < box[1].count; j++)
            for (int i = 0; i < box[0].count; i++)
                range_read(codec, plane, plane_index(plane, box[0].first + i, box[1].first + j, 0),
                           &footprint->texels[k][j][i]);
    }
}

static inline void filter(const struct footprint *footprint, const struct taps *x,
                          const struct taps *y, const struct taps *z, struct range *range)
{
    const struct taps *box = footprint->box;
    *range = (struct range){0};
    for (int k = 0; k < z->count; k++)
        for (int j = 0; j < y->count; j++)
            for (int i = 0; i < x->count; i++)
                range_add_weighted(
                    range,
                    &footprint->texels[z->first - box[2].first + k][y->first - box[1].first + j]
                                      [x->first - box[0].first + i],
                    z->weights[k] * x->weights[i] * y->weights[j]);
}

// The extremes of one axis: the two ends of the slack, or each texel of an odd footprint.
static inline struct taps extreme_taps(const struct taps *box, int which)
{
    double shift = which ? RESAMPLING_SLACK : -RESAMPLING_SLACK;
    return box->count == 2 ? (struct taps){box->first, 2, {0.5 - shift, 0.5 + shift}}
                           : (struct taps){box->first + which, 1, {1}};
}

static void shrink_footprint(const struct shrinker *shrinker, const struct codec *codec,
                             bool with_bounds, struct footprint *footprint, struct range *range)
{
    const struct taps *box = footprint->box;
    read_footprint(shrinker, codec, footprint);
    filter(footprint, &box[0], &box[1], &box[2], range);
    if (!with_bounds)
        return;
    for (int k = 0; k < box[2].count; k++)
        for (int j = 0; j < box[1].count; j++)
            for (int i = 0; i < box[0].count; i++) {
                struct taps x = extreme_taps(&box[0], i), y = extreme_taps(&box[1], j),
                            z = extreme_taps(&box[2], k);
                struct range other;
                filter(footprint, &x, &y, &z, &other);
                range_include(range, &other);
            }
    resample_allow_rounding(codec, range);
}

static uint8_t doubts_in(const struct shrinker *shrinker, const struct taps box[3])
{
    uint8_t doubts = 0;
    for (int k = 0; k < box[2].count; k++) {
        const struct plane *plane = shrinker->from->planes[box[2].first + k];
        for (int j = 0; j < box[1].count && !plane->reinterpreted; j++)
            for (int i = 0; i < box[0].count; i++)
                doubts |= doubts_of(plane_certainty(
                    plane, plane_index(plane, box[0].first + i, box[1].first + j, 0)));
    }
    return doubts;
}

// Whether every component is undefined or unknown; the texel then gets just that certainty.
static bool pass_on_doubts(const struct shrinker *shrinker, const struct taps box[3],
                           struct plane *plane, size_t index)
{
    uint8_t doubts = doubts_in(shrinker, box);
    unsigned stored = codec_components(&shrinker->codec);
    if (!all_are_doubted(doubts, stored))
        return false;
    range_set_certainty(plane, index,
                        certainty_with(doubts, COMPONENT_ALL & ~stored, CERTAINTY_EXACT));
    return true;
}

static void shrink_texel(const struct shrinker *shrinker, struct plane *plane, const int at[3])
{
    struct footprint footprint;
    for (int axis = 0; axis < 3; axis++)
        footprint.box[axis] =
            box_taps(shrinker->from_size[axis], shrinker->to_size[axis], at[axis]);
    size_t index = plane_index(plane, at[0], at[1], 0);
    if (shrinker->skips_doubted && pass_on_doubts(shrinker, footprint.box, plane, index))
        return;
    struct range range;
    shrink_footprint(shrinker, &shrinker->codec, shrinker->with_bounds, &footprint, &range);
    if (shrinker->with_bounds && shrinker->codec.srgb) {
        // Whether sRGB texels are decoded for the filter depends on the version and on extensions.
        struct codec encoded = shrinker->codec;
        encoded.srgb = false;
        struct range other;
        shrink_footprint(shrinker, &encoded, true, &footprint, &other);
        range_decode_srgb(&other);
        range_include(&range, &other);
    }
    range_write(&shrinker->codec, plane, index, &range, COMPONENT_ALL);
}

static void shrink_row(void *user, int row, int thread)
{
    (void)thread;
    const struct shrinker *shrinker = user;
    int y = row % shrinker->to_size[1], z = shrinker->layer + row / shrinker->to_size[1];
    struct plane *plane = shrinker->to->planes[z];
    if (shrinker->to_size[2] == shrinker->from_size[2] &&
        halving_fits(&shrinker->codec, plane, shrinker->from->planes[z])) {
        halve_row(&shrinker->codec, plane, shrinker->from->planes[z], y, shrinker->with_bounds);
        return;
    }
    for (int x = 0; x < shrinker->to_size[0]; x++)
        shrink_texel(shrinker, plane, (int[]){x, y, z});
}

static struct taps taps_of_texel(const void *user, int axis, int place)
{
    const struct shrinker *shrinker = user;
    return box_taps(shrinker->from_size[axis], shrinker->to_size[axis], place);
}

static void write_texel(const void *user, int x, int y)
{
    const struct shrinker *shrinker = user;
    shrink_texel(shrinker, shrinker->to->planes[shrinker->layer], (int[]){x, y, shrinker->layer});
}

static bool shrink_by_filtering(const struct context *context, const struct shrinker *shrinker,
                                uint64_t *taken)
{
    if (shrinker->to_size[2] != shrinker->from_size[2])
        return false;
    const struct plane *from = shrinker->from->planes[shrinker->layer];
    struct plane *to = shrinker->to->planes[shrinker->layer];
    if (shrinker->with_bounds ? !taken : halving_fits(&shrinker->codec, to, from))
        return false;
    return row_filter_run(context,
                          &(struct row_filter){from,
                                               to,
                                               &shrinker->codec,
                                               &shrinker->codec,
                                               {0, 0, shrinker->to_size[0], shrinker->to_size[1]},
                                               taps_of_texel,
                                               0,
                                               write_texel,
                                               shrinker},
                          taken ? taken : &(uint64_t){0});
}

// Texels may be taken from the driver only if there is a `taken` to count them in.
static void shrink(const struct context *context, const struct image *to, const struct image *from,
                   bool srgb, uint64_t *taken)
{
    struct shrinker shrinker = {codec_of_format(from->format),
                                from,
                                to,
                                {from->width, from->height, from->layers},
                                {to->width, to->height, to->layers}};
    shrinker.codec.srgb = srgb;
    bool tracked = to->planes[0]->tracked;
    shrinker.with_bounds = tracked && bounds_matter(context);
    shrinker.skips_doubted = tracked && !doubted_values_matter(context);
    for (int axis = 0; axis < 3; axis++) {
        int size = shrinker.from_size[axis];
        if (shrinker.to_size[axis] != size && shrinker.to_size[axis] != max_int(size / 2, 1))
            return;
    }
    observe_shrinking(to, from);
    for (int z = 0; z < to->layers; z++) {
        // Threads may then write to different rows.
        if (to->planes[z]->tracked)
            plane_expand(to->planes[z], true);
        plane_touch(to->planes[z]);
    }
    while (shrinker.layer < to->layers && shrink_by_filtering(context, &shrinker, taken))
        shrinker.layer++;
    pool_run(to->width * to->height < LEAST_SHARED_TEXELS ? 1 : pool_thread_count(),
             to->height * (to->layers - shrinker.layer), shrink_row, &shrinker);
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
            shrink(context, &small, &large, levels[0]->format->srgb, NULL);
            image_compress(context, levels[i], &small, image_box(levels[i]));
        }
        image_release(&large);
        large = small;
    }
    image_release(&large);
}

// Each level is made from what was taken of the driver's last, which has narrower bounds than the
// reference's own. So only success says anything.
static bool follow_driver(struct context *context, const struct image *const *levels, int count)
{
    uint64_t taken = 0;
    for (int i = 1; i < count && levels[i]->planes; i++) {
        shrink(context, levels[i], levels[i - 1], levels[0]->format->srgb, &taken);
        if (!allow_wide_filters(context, levels[i], levels[i - 1]))
            return false;
    }
    context->live_driver->taken += taken;
    return true;
}

void transfer_downsample(struct context *context, const struct image *const *levels, int count)
{
    if (count < 2 || !levels[0]->planes)
        return;
    for (int i = 0; i < count; i++)
        note_use(context, levels[i], image_box(levels[i]),
                 i ? TRANSFER_COPIES_TO : TRANSFER_COPIES_FROM);
    if (transfers_are_skipped())
        return;
    if (image_is_compressed(levels[0])) {
        downsample_compressed(context, levels, count);
        return;
    }
    if (context->live_driver && context->live_driver->takes_over && shortcuts_are_on() &&
        follow_driver(context, levels, count))
        return;
    // A driver that has shown that it is wrong is not tried further.
    bool has_driver = context->live_driver;
    for (int i = 1; i < count && levels[i]->planes; i++) {
        shrink(context, levels[i], levels[i - 1], levels[0]->format->srgb, NULL);
        has_driver = has_driver && allow_wide_filters(context, levels[i], levels[i - 1]);
    }
}
