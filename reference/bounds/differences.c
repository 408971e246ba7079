// Finds the pixels of a draw at which the driver differs from the reference by more than rounding.
#include "formats/base/integers.h"
#include "reference/bounds/dispute.h"

enum {
    // Equal texels are passed over by so many bytes at a time.
    RUN_BYTES = 16,
    // With fewer pixels than this, waking a thread costs more than it saves.
    LEAST_SHARED_PIXELS = 128 * 128,
};

typedef uint64_t run_bits __attribute__((vector_size(RUN_BYTES)));

// One channel, as some bits of the word that starts at a byte of the texel.
struct compared_channel {
    size_t byte;
    uint32_t mask, sign;
};

struct comparison {
    const struct dispute *dispute;
    const struct judged_target *target;
    unsigned bit; // of the target
    size_t size;
    int run_texels, channel_count;
    run_bits run_written, run_watched; // the bits of a run's texels and certainties that matter
    uint8_t watched, bounded;          // in a texel's certainty
    struct compared_channel channels[4];
};

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static run_bits run_at(const uint8_t *bytes)
{
    run_bits run;
    memcpy(&run, bytes, sizeof run);
    return run;
}

static struct compared_channel compared(struct pixel_channel channel)
{
    bool has_sign = channel.kind == PIXEL_FLOAT && channel.bits % 16 == 0;
    return (struct compared_channel){channel.offset / 8U,
                                     (uint32_t)((1ULL << channel.bits) - 1) << channel.offset % 8,
                                     has_sign ? 1U << (channel.bits - 1) : 0};
}

static struct comparison comparison_of(const struct dispute *dispute, int t)
{
    const struct judged_target *target = &dispute->targets[t];
    const struct pixel_encoding *encoding = &target->steps.codec.encoding;
    struct comparison comparison = {
        dispute,
        target,
        1U << t,
        encoding->size,
        RUN_BYTES / encoding->size,
        .watched = certainty_with(0, target->written, CERTAINTY_UNKNOWN),
        .bounded = certainty_with(0, target->written, CERTAINTY_BOUNDED)};
    uint8_t written[RUN_BYTES] = {0}, watched[RUN_BYTES] = {0};
    for (size_t i = 0; i < (size_t)comparison.run_texels; i++) {
        memcpy(written + i * comparison.size, target->written_bits, comparison.size);
        watched[i] = comparison.watched;
    }
    comparison.run_written = run_at(written);
    comparison.run_watched = run_at(watched);
    for (int i = 0; i < encoding->count; i++)
        if (target->written >> encoding->channels[i].component & 1)
            comparison.channels[comparison.channel_count++] = compared(encoding->channels[i]);
    return comparison;
}

static bool differ(const struct comparison *comparison, const uint8_t *a, const uint8_t *b)
{
    run_bits different = (run_at(a) ^ run_at(b)) & run_at(comparison->target->written_bits);
    return different[0] | different[1];
}

// A depth of more than 16 bits that the draw has written is only as precise as floating point.
static bool is_near_depth(const struct comparison *comparison, size_t index, int x, int y,
                          int sample)
{
    const struct judged_target *target = comparison->target;
    const struct field field = comparison->dispute->plan->depth_field;
    const struct compared_channel channel = comparison->channels[0];
    const uint8_t *texel = target->plane->texels + index * comparison->size;
    uint32_t own = word_at(texel + channel.byte) & channel.mask;
    uint32_t actual =
        word_at(target->actual->texels + index * comparison->size + channel.byte) & channel.mask;
    uint32_t slack = field.kind == FIELD_FLOAT ? (uint32_t)(FLOAT_PRECISION * 0x1p23)
                                               : own / (uint32_t)(1 / FLOAT_PRECISION + 1);
    return field.bits > 16 && (own > actual ? own - actual : actual - own) <= slack &&
           differ(comparison, texel,
                  target->before.texels + target_before(target, x, y, sample) * comparison->size);
}

// Whether the driver's texel is surely within the true bounds, which spares working them out.
static bool is_explained(const struct comparison *comparison, size_t index, int x, int y,
                         int sample)
{
    const struct judged_target *target = comparison->target;
    if (target->explained)
        return target->explained[index];
    return comparison->bit == 1U << TARGET_DEPTH && comparison->dispute->shortcuts &&
           !target->plane->reinterpreted && is_near_depth(comparison, index, x, y, sample);
}

// Gives a texel the bounds from its own value to the driver's.
static void bound_between(const struct comparison *comparison, size_t offset)
{
    const struct judged_target *target = comparison->target;
    const struct plane *plane = target->plane;
    const uint8_t *own = plane->texels + offset, *actual = target->actual->texels + offset;
    uint8_t low[RUN_BYTES + 4], high[RUN_BYTES + 4];
    memcpy(low, own, RUN_BYTES);
    memcpy(high, actual, RUN_BYTES);
    for (int i = 0; i < comparison->channel_count; i++) {
        const struct compared_channel *channel = &comparison->channels[i];
        uint32_t a = word_at(own + channel->byte) & channel->mask;
        uint32_t b = word_at(actual + channel->byte) & channel->mask;
        uint32_t swapped = ((a | b) & channel->sign ? a < b : a > b) ? a ^ b : 0;
        for (size_t n = 0; swapped; n++, swapped >>= 8) {
            low[channel->byte + n] ^= (uint8_t)swapped;
            high[channel->byte + n] ^= (uint8_t)swapped;
        }
    }
    target_store(target, plane->low + offset, low);
    target_store(target, plane->high + offset, high);
}

// A pixel is disputed if it differs, or has only been bounded so far: the driver's image is from
// the end of the call, which may be many draws. Returns whether the driver's texel was taken over.
static bool compare_texel(const struct comparison *comparison, size_t index, int x, int y,
                          int sample)
{
    const struct dispute *dispute = comparison->dispute;
    const struct judged_target *target = comparison->target;
    struct plane *plane = target->plane;
    size_t offset = index * comparison->size;
    uint8_t certainty = plane_certainty(plane, index), doubt = certainty & comparison->watched;
    bool differs = differ(comparison, plane->texels + offset, target->actual->texels + offset);
    if (!differs && !doubt)
        return false;
    if (differs && comparison->bit == 1U << TARGET_DEPTH)
        target_store(target, plane->replaced + offset, plane->texels + offset);
    if ((doubt && !(doubt & ~comparison->bounded)) ||
        (differs && !is_explained(comparison, index, x, y, sample))) {
        dispute_add(dispute, x, y, comparison->bit);
        return false;
    }
    if (doubt)
        plane->certainty[index] = certainty & ~doubt;
    if (differs && dispute->taken) {
        target_store(target, plane->texels + offset, target->actual->texels + offset);
    } else if (differs) {
        bound_between(comparison, offset);
        plane->certainty[index] |= comparison->bounded;
    }
    return differs && dispute->taken;
}

// Most texels are: exact, and equal to the driver's.
static inline bool run_is_settled(const struct comparison *comparison, const uint8_t *own,
                                  const uint8_t *actual, const uint8_t *certainties)
{
    run_bits open = (run_at(own) ^ run_at(actual)) & comparison->run_written;
    if (certainties)
        open |= run_at(certainties) & comparison->run_watched;
    return !(open[0] | open[1]);
}

// These two do what compare_texel would for most texels of a row that is exact, and return how many
// they take over. `size` is a constant.
VECTOR_INLINE uint64_t take_explained_of(const struct comparison *comparison, size_t first,
                                         size_t size)
{
    const struct judged_target *target = comparison->target;
    const size_t end = first + (size_t)comparison->dispute->rect.width;
    const uint8_t *explained = target->explained, *actual = target->actual->texels;
    uint8_t *own = target->plane->texels;
    uint64_t bits, taken = 0;
    memcpy(&bits, target->written_bits, sizeof bits);
    for (size_t start = first; start < end; start += sizeof(uint64_t)) {
        uint64_t marks;
        memcpy(&marks, explained + start, sizeof marks);
        if (end - start < sizeof marks)
            marks &= ~(UINT64_MAX << 8 * (end - start));
        for (marks &= EACH_BYTE; marks; marks &= marks - 1) {
            size_t offset = (start + (size_t)__builtin_ctzll(marks) / 8) * size;
            uint64_t texel = 0, given = 0;
            memcpy(&texel, own + offset, size);
            memcpy(&given, actual + offset, size);
            taken += ((texel ^ given) & bits) != 0;
            texel ^= (texel ^ given) & bits;
            memcpy(own + offset, &texel, size);
        }
    }
    return taken;
}

static uint64_t take_near_depths(const struct comparison *comparison, int y, int sample)
{
    const struct rect rect = comparison->dispute->rect;
    const struct judged_target *target = comparison->target;
    const size_t first = 4 * plane_index(target->plane, rect.x, y, sample);
    const uint8_t *actual = target->actual->texels + first;
    const uint8_t *before = target->before.texels + 4 * target_before(target, rect.x, y, sample);
    uint8_t *own = target->plane->texels + first, *replaced = target->plane->replaced + first;
    const uint32_t mask = word_at(target->written_bits);
    const bool is_float = comparison->dispute->plan->depth_field.kind == FIELD_FLOAT;
    // A power of two is quick to divide by, and leaves the rest to is_near_depth.
    const uint32_t part = 2U << (31 - __builtin_clz((uint32_t)(1 / FLOAT_PRECISION)));
    uint64_t taken = 0;
    for (size_t at = 0; at + RUN_BYTES <= 4 * (size_t)rect.width; at += RUN_BYTES) {
        vuint texels = (vuint)run_at(own + at), given = (vuint)run_at(actual + at) & mask;
        vuint depths = texels & mask;
        if (!bits_from_lanes(depths != given))
            continue;
        vuint slack = is_float ? (vuint){0} + (uint32_t)(FLOAT_PRECISION * 0x1p23) : depths / part;
        vint near = (depths != given) & (depths != ((vuint)run_at(before + at) & mask)) &
                    (vector_select(depths > given, depths - given, given - depths) <= slack);
        vuint kept = vector_select(near, texels, (vuint)run_at(replaced + at));
        texels ^= (depths ^ given) & (vuint)near;
        memcpy(replaced + at, &kept, sizeof kept);
        memcpy(own + at, &texels, sizeof texels);
        taken += (uint64_t) - (near[0] + near[1] + near[2] + near[3]);
    }
    return taken;
}

static uint64_t take_most(const struct comparison *comparison, size_t first, int y, int sample)
{
    const struct dispute *dispute = comparison->dispute;
    if (comparison->bit == 1U << TARGET_DEPTH && comparison->size == 4 &&
        !comparison->target->plane->reinterpreted)
        return dispute->plan->depth_field.bits > 16 ? take_near_depths(comparison, y, sample) : 0;
    if (!comparison->target->explained)
        return 0;
    return comparison->size == 3   ? take_explained_of(comparison, first, 3)
           : comparison->size == 4 ? take_explained_of(comparison, first, 4)
           : comparison->size == 8 ? take_explained_of(comparison, first, 8)
                                   : 0;
}

// Returns how many texels were taken over.
static uint64_t compare_row(const struct comparison *comparison, int y, int sample)
{
    const struct rect rect = comparison->dispute->rect;
    const struct plane *plane = comparison->target->plane;
    const size_t first = plane_index(plane, rect.x, y, sample), size = comparison->size;
    const uint8_t *own = plane->texels + first * size;
    const uint8_t *actual = comparison->target->actual->texels + first * size;
    const uint8_t *certainties = plane->certainty ? plane->certainty + first : NULL;
    const size_t width = (size_t)rect.width, run = (size_t)comparison->run_texels;
    if (certainties && !(*certainties & comparison->watched) &&
        !memcmp(certainties, certainties + 1, width - 1))
        certainties = NULL;
    if (!certainties && !memcmp(own, actual, width * size))
        return 0;
    uint64_t taken = 0;
    if (!certainties && comparison->dispute->taken)
        taken = take_most(comparison, first, y, sample);
    if (taken && !memcmp(own, actual, width * size))
        return taken;
    for (size_t start = 0; start < width; start += run) {
        if (start + run <= width &&
            run_is_settled(comparison, own + start * size, actual + start * size,
                           certainties ? certainties + start : NULL))
            continue;
        for (size_t i = start; i < start + run && i < width; i++)
            taken += compare_texel(comparison, first + i, rect.x + (int)i, y, sample);
    }
    return taken;
}

struct search {
    const struct dispute *dispute;
    struct comparison comparisons[MOST_TARGETS];
};

static void compare_band(void *user, int band, int thread)
{
    (void)thread;
    const struct search *search = user;
    const struct dispute *dispute = search->dispute;
    struct rect rows = dispute_band(dispute, band);
    uint64_t taken = 0;
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (!target->written)
            continue;
        bool disputes_all = !target->actual || dispute->self_check;
        for (int y = rows.y; y < rows.y + rows.height; y++) {
            for (int x = rows.x; disputes_all && x < rows.x + rows.width; x++)
                dispute_add(dispute, x, y, 1U << t);
            for (int sample = 0; target->actual && sample < target->plane->samples; sample++)
                taken += compare_row(&search->comparisons[t], y, sample);
        }
    }
    if (taken)
        *dispute->taken += taken;
}

// Threads may then write bounds to different rows.
static void expand_targets(const struct dispute *dispute)
{
    for (int t = 0; t < dispute->target_count; t++)
        if (dispute->targets[t].written)
            plane_expand(dispute->targets[t].plane, true);
}

void dispute_find(struct dispute *dispute)
{
    struct search search;
    search.dispute = dispute;
    dispute_read_driver(dispute);
    if (dispute->blind || !dispute->shortcuts)
        dispute->taken = NULL;
    if (!dispute->taken)
        expand_targets(dispute);
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (!target->written)
            continue;
        search.comparisons[t] = comparison_of(dispute, t);
        if (t == TARGET_DEPTH)
            plane_keep_replaced(target->plane);
        if (certainty_least(target->plane->uniform_certainty, target->written))
            plane_expand(target->plane, false);
    }
    bool large = (int64_t)dispute->rect.width * dispute->rect.height > LEAST_SHARED_PIXELS;
    pool_run(large ? dispute->raster->threads : 1, dispute_band_count(dispute), compare_band,
             &search);
    if (dispute_within(dispute, dispute->rect))
        expand_targets(dispute);
}
