#include "reference/bounds/dispute.h"

#include "reference/bounds/self_check.h"
#include "reference/state/live_driver.h"
#include "reference/state/unknown.h"

#include <stdlib.h>

static void read_driver(struct dispute *dispute)
{
    struct context *context = dispute->plan->context;
    for (int t = 0; t < dispute->target_count; t++) {
        struct judged_target *target = &dispute->targets[t];
        if (target->written && context->live_driver)
            target->actual = context->live_driver->read_plane(context->live_driver, target->plane,
                                                              dispute->rect);
        dispute->blind |= target->written && !target->actual;
    }
}

// The rows of each sample follow those of the one before.
static size_t start_of_line(const struct plane *plane, struct rect rect, int line)
{
    return plane_index(plane, rect.x, rect.y + line % rect.height, line / rect.height);
}

// The bits of a texel that hold some components.
static void bits_of(const struct judged_target *target, unsigned components, uint8_t bits[16])
{
    const struct pixel_encoding *encoding = &target->steps.codec.encoding;
    memset(bits, 0, 16);
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (components >> channel.component & 1)
            pixel_channel_write(channel, bits, (uint32_t)((1ULL << channel.bits) - 1));
    }
}

// Texels that nothing is known of are made unlike the driver's. Those that are alike after the draw
// have then surely been written.
static void spoil_uncertain(const struct dispute *dispute, const struct judged_target *target)
{
    struct plane *plane = target->plane;
    uint8_t bits[16], bits_for = 0;
    size_t size = (size_t)plane->texel_size;
    uint8_t watched = certainty_with(0, target->written, CERTAINTY_UNDEFINED);
    if (!plane->certainty && !(plane->uniform_certainty & watched))
        return;
    for (int line = 0; line < dispute->rect.height * plane->samples; line++) {
        size_t row = start_of_line(plane, dispute->rect, line);
        for (size_t index = row; index < row + (size_t)dispute->rect.width; index++) {
            uint8_t lost = plane_certainty(plane, index) & watched;
            if (lost && lost != bits_for) {
                bits_for = lost;
                bits_of(target,
                        (lost >> 1 & 1) | (lost >> 2 & 2) | (lost >> 3 & 4) | (lost >> 4 & 8),
                        bits);
            }
            for (size_t i = 0, at = index * size; lost && i < size; i++, at++)
                plane->texels[at] =
                    (plane->texels[at] & ~bits[i]) | (~target->actual->texels[at] & bits[i]);
        }
    }
}

static void add_target(struct dispute *dispute, const struct target *planned, int layer,
                       unsigned written)
{
    struct judged_target *target = &dispute->targets[dispute->target_count++];
    if (!planned->planes)
        return;
    struct plane *plane = planned->planes[layer];
    struct rect rect = dispute->rect;
    struct codec codec = codec_of_format(planned->format);
    codec.srgb = planned->codec.fields[0].kind == FIELD_SRGB;
    *target = (struct judged_target){
        plane,
        steps_of(codec),
        code_layout_of(&codec.encoding),
        planned->codec.integer,
        written & codec_components(&codec),
        plane_create(rect.width, rect.height, plane->samples, plane->texel_size, true)};
    if (plane->reinterpreted)
        target->codes.size = 0;
    dispute->starved |= !target->before;
    if (!target->before)
        return;
    target->before->reinterpreted = plane->reinterpreted;
    target->before->uniform_certainty = plane->uniform_certainty;
    for (int line = 0; line < rect.height * plane->samples; line++)
        plane_copy_row(target->before, plane_index(target->before, 0, line, 0), plane,
                       start_of_line(plane, rect, line), rect.width);
}

// They start as the texels, for the pixels that the draw leaves alone.
static void add_neighbours(struct dispute *dispute, int index)
{
    struct color_plan *color = &dispute->raster->plan.colors[index];
    struct judged_target *target = &dispute->targets[TARGET_COLOR + index];
    struct plane *plane = target->plane, **kept = &dispute->raster->neighbours[index];
    if (!target->actual || !target->codes.size || target->integer || target->steps.codec.srgb ||
        color->logic_op || dispute->plan->layers > 1)
        return;
    if (!*kept || (*kept)->width != plane->width || (*kept)->height != plane->height ||
        (*kept)->samples != plane->samples || (*kept)->texel_size != plane->texel_size) {
        plane_release(*kept);
        *kept = plane_create(plane->width, plane->height, plane->samples, plane->texel_size, false);
    }
    color->neighbours = target->neighbours = *kept;
    for (int line = 0; *kept && line < dispute->rect.height * plane->samples; line++) {
        size_t row = start_of_line(plane, dispute->rect, line);
        plane_copy_row(*kept, row, plane, row, dispute->rect.width);
    }
}

static void begin(struct dispute *dispute, struct raster_state *raster, struct rect rect, int layer)
{
    const struct plan *plan = &raster->plan;
    *dispute = (struct dispute){raster,
                                plan,
                                rect,
                                layer,
                                .last_sample = plan->samples.count - 1,
                                .self_check = self_check_is_on(),
                                .row_words = (size_t)(rect.x + rect.width + 63) / 64};
    dispute->differing =
        calloc((size_t)rect.width * (size_t)rect.height, sizeof *dispute->differing);
    dispute->disputed = alloc_zeroed(dispute->row_words * (size_t)rect.height, sizeof(uint64_t));
    dispute->starved = !dispute->differing;
}

bool dispute_open_tests(struct dispute *dispute, struct raster_state *raster, struct rect rect,
                        int layer)
{
    const struct depth_stencil_plan *tests = &raster->plan.tests;
    begin(dispute, raster, rect, layer);
    add_target(dispute, tests->early ? &tests->depth : &(struct target){0}, layer, 0);
    add_target(dispute, tests->early ? &tests->stencil : &(struct target){0}, layer, 0);
    return !dispute->starved;
}

bool dispute_open(struct dispute *dispute, struct raster_state *raster, struct rect rect, int layer)
{
    const struct plan *plan = &raster->plan;
    begin(dispute, raster, rect, layer);
    add_target(dispute, &plan->tests.depth, layer, plan->tests.depth_write ? COMPONENT_DEPTH : 0);
    add_target(dispute, &plan->tests.stencil, layer,
               plan->tests.stencil_write ? COMPONENT_STENCIL : 0);
    for (int i = 0; i < plan->color_count; i++)
        add_target(dispute, &plan->colors[i].target, layer, plan->colors[i].components);
    if (dispute->starved)
        return false;
    read_driver(dispute);
    for (int t = 0; t < dispute->target_count; t++)
        if (dispute->targets[t].actual)
            spoil_uncertain(dispute, &dispute->targets[t]);
    for (int i = 0; i < plan->color_count; i++)
        add_neighbours(dispute, i);
    return true;
}

int dispute_band_count(const struct dispute *dispute)
{
    return (dispute->rect.y + dispute->rect.height - 1) / BAND_ROWS - dispute->rect.y / BAND_ROWS +
           1;
}

struct rect dispute_band(const struct dispute *dispute, int band)
{
    struct rect rect = dispute->rect;
    return rect_intersect(rect, (struct rect){rect.x, (rect.y / BAND_ROWS + band) * BAND_ROWS,
                                              rect.width, BAND_ROWS});
}

// Gives a texel the bounds from its code to the driver's if those are surely within the true ones,
// which spares working them out. That is so where the draw has written a depth that is as near as
// floating point is precise, or a colour that the driver has rounded the other way.
static inline bool allow_rounding(const struct dispute *dispute, int t, size_t index, size_t before,
                                  uint32_t bits)
{
    const struct judged_target *target = &dispute->targets[t];
    const struct code_layout *codes = &target->codes;
    struct plane *plane = target->plane;
    uint32_t own = code_load(codes, plane->texels, index) & bits;
    uint32_t actual = code_load(codes, target->actual->texels, index) & bits;
    uint32_t low = own < actual ? own : actual, high = own ^ actual ^ low;
    if (t == TARGET_DEPTH) {
        struct field field = dispute->plan->depth_field;
        uint32_t slack = field.kind == FIELD_FLOAT ? (uint32_t)(FLOAT_PRECISION * 0x1p23)
                                                   : own / (uint32_t)(1 / FLOAT_PRECISION + 1);
        if (field.bits <= 16 || high - low > slack ||
            own == (code_load(codes, target->before->texels, before) & bits))
            return false;
    } else if (target->neighbours) {
        uint32_t other = code_load(codes, target->neighbours->texels, index);
        bool rounded = true;
        low = high = 0;
        UNROLLED
        for (int c = 0; c < 4; c++) {
            uint32_t mask = codes->masks[c] & bits, a = own & mask, b = actual & mask;
            rounded &= (b == a) | (b == (other & mask));
            low |= a < b ? a : b;
            high |= a < b ? b : a;
        }
        if (!rounded)
            return false;
    } else {
        return false;
    }
    code_store(codes, plane->low, index, bits, low);
    code_store(codes, plane->high, index, bits, high);
    return true;
}

static inline bool bytes_differ(const uint8_t *a, const uint8_t *b, const uint8_t *bits,
                                size_t size)
{
    unsigned different = 0;
    for (size_t i = 0; i < size; i++)
        different |= (a[i] ^ b[i]) & bits[i];
    return different;
}

// Most texels are: exact, and equal to the driver's.
static inline bool four_are_settled(const uint8_t *own, const uint8_t *actual, uint32_t bits,
                                    const uint8_t *certainties, uint8_t watched)
{
    uint64_t a[2], b[2];
    uint32_t doubts;
    memcpy(a, own, sizeof a);
    memcpy(b, actual, sizeof b);
    memcpy(&doubts, certainties, sizeof doubts);
    return !((((a[0] ^ b[0]) | (a[1] ^ b[1])) & bits * 0x100000001U) |
             (doubts & watched * 0x1010101U));
}

// A pixel is disputed if it differs, or has only been bounded so far: the driver's image is from
// the end of the call, which may be many draws. The rest are exact.
static void compare_row(const struct dispute *dispute, int t, const uint8_t bits[16], int y,
                        int sample)
{
    const struct judged_target *target = &dispute->targets[t];
    const struct code_layout codes = target->codes;
    const struct plane *plane = target->plane;
    const uint8_t *own = plane->texels, *actual = target->actual->texels;
    uint8_t *certainties = plane->certainty;
    const uint8_t watched = certainty_with(0, target->written, CERTAINTY_UNKNOWN);
    const uint8_t bounded = certainty_with(0, target->written, CERTAINTY_BOUNDED);
    const size_t size = (size_t)plane->texel_size;
    uint32_t word_bits;
    memcpy(&word_bits, bits, sizeof word_bits);
    size_t index = plane_index(plane, dispute->rect.x, y, sample);
    size_t earlier_samples = plane_index(target->before, 0, 0, sample);
    for (int x = dispute->rect.x, end = x + dispute->rect.width; x < end; x++, index++) {
        if (size == sizeof word_bits && x % 4 == 0 && x + 4 <= end &&
            four_are_settled(own + index * size, actual + index * size, word_bits,
                             certainties + index, watched)) {
            x += 3, index += 3;
            continue;
        }
        uint8_t certainty = certainties[index], doubt = certainty & watched;
        bool differs =
            codes.size
                ? (code_load(&codes, own, index) ^ code_load(&codes, actual, index)) & word_bits
                : bytes_differ(own + index * size, actual + index * size, bits, size);
        if (!differs && !doubt)
            continue;
        bool was_bounded = doubt && !(doubt & ~bounded);
        if (!was_bounded && !differs)
            certainties[index] = certainty & ~watched;
        else if (!was_bounded && codes.size &&
                 allow_rounding(dispute, t, index, earlier_samples + dispute_index(dispute, x, y),
                                word_bits))
            certainties[index] = (certainty & ~watched) | bounded;
        else
            dispute_add(dispute, x, y, 1U << t);
    }
}

static void compare_band(void *user, int band, int thread)
{
    (void)thread;
    const struct dispute *dispute = user;
    struct rect rows = dispute_band(dispute, band);
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (!target->written)
            continue;
        bool disputes_all = !target->actual || dispute->self_check;
        uint8_t bits[16];
        bits_of(target, target->written, bits);
        for (int y = rows.y; y < rows.y + rows.height; y++) {
            for (int x = rows.x; disputes_all && x < rows.x + rows.width; x++)
                dispute_add(dispute, x, y, 1U << t);
            for (int sample = 0;
                 target->actual && target->plane->certainty && sample < target->plane->samples;
                 sample++)
                compare_row(dispute, t, bits, y, sample);
        }
    }
}

static bool is_exact_and_equal(const struct dispute *dispute, const struct judged_target *target)
{
    const struct plane *plane = target->plane;
    struct rect rect = dispute->rect;
    bool equal = target->actual && !plane->certainty &&
                 !certainty_least(plane->uniform_certainty, target->written);
    for (int line = 0; equal && line < rect.height * plane->samples; line++) {
        size_t size = (size_t)plane->texel_size, start = start_of_line(plane, rect, line) * size;
        equal = !memcmp(plane->texels + start, target->actual->texels + start,
                        (size_t)rect.width * size);
    }
    return equal;
}

void dispute_find(struct dispute *dispute)
{
    read_driver(dispute);
    // Threads may then write to different rows.
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (target->written && (dispute->self_check || !is_exact_and_equal(dispute, target)))
            plane_expand(target->plane, true);
    }
    bool large = (int64_t)dispute->rect.width * dispute->rect.height > 128 * 128;
    pool_run(large ? dispute->raster->threads : 1, dispute_band_count(dispute), compare_band,
             dispute);
}

bool dispute_within(const struct dispute *dispute, struct rect box)
{
    box = rect_intersect(box, dispute->rect);
    for (int word = box.x / 64; 64 * word < box.x + box.width; word++) {
        uint64_t any = 0;
        for (int y = box.y; y < box.y + box.height; y++)
            any |= dispute_row(dispute, y)[word];
        if (any & columns_in_word(box, word))
            return true;
    }
    return false;
}

struct dispute dispute_aside(const struct dispute *dispute)
{
    struct dispute aside = *dispute;
    size_t rows = (size_t)dispute->rect.height;
    aside.differing = alloc_zeroed((size_t)dispute->rect.width * rows, sizeof *aside.differing);
    aside.disputed = alloc_zeroed(dispute->row_words * rows, sizeof *aside.disputed);
    return aside;
}

void dispute_free_aside(struct dispute *aside)
{
    free(aside->differing);
    free(aside->disputed);
}

struct dispute dispute_take_sample(const struct dispute *dispute)
{
    const size_t most = 64;
    size_t words = dispute->row_words * (size_t)dispute->rect.height, count = 0, seen = 0;
    struct dispute sample = *dispute;
    uint64_t *from = dispute->disputed, *to = sample.disputed = alloc_zeroed(words, sizeof *to);
    for (size_t i = 0; i < words; i++)
        count += (size_t)__builtin_popcountll(from[i]);
    for (size_t i = 0; i < words; i++) {
        for (uint64_t rest = from[i]; rest; rest &= rest - 1)
            to[i] |= seen++ % (count / most + 1) ? 0 : rest & -rest;
        from[i] &= ~to[i];
    }
    return sample;
}

void dispute_return_sample(const struct dispute *dispute, struct dispute *sample)
{
    for (size_t i = 0; i < dispute->row_words * (size_t)dispute->rect.height; i++)
        dispute->disputed[i] |= sample->disputed[i];
    free(sample->disputed);
}

void dispute_abandon(const struct dispute *dispute, enum certainty certainty)
{
    struct rect rect = dispute->rect;
    for (int y = rect.y; y < rect.y + rect.height; y++)
        for (int x = rect.x; x < rect.x + rect.width; x++)
            for (unsigned rest = dispute->differing[dispute_index(dispute, x, y)]; rest;
                 rest &= rest - 1) {
                const struct judged_target *target = &dispute->targets[__builtin_ctz(rest)];
                struct plane *plane = target->plane;
                for (int sample = 0; sample < plane->samples; sample++) {
                    uint8_t *texel = &plane->certainty[plane_index(plane, x, y, sample)];
                    *texel = certainty_with(*texel, target->written, certainty);
                }
            }
}

void dispute_close(struct dispute *dispute)
{
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (target->written && dispute->starved)
            plane_mark(target->plane, dispute->rect, target->written, CERTAINTY_UNKNOWN);
        if (target->written)
            plane_touch_rect(target->plane, dispute->rect);
        plane_release(target->before);
    }
    dispute_free_aside(dispute);
}
