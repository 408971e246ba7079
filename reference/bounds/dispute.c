#include "reference/bounds/dispute.h"

#include "reference/bounds/self_check.h"
#include "reference/bounds/shapes.h"
#include "reference/bounds/texels.h"
#include "reference/state/live_driver.h"
#include "reference/state/unknown.h"

#include <stdlib.h>

void dispute_read_driver(struct dispute *dispute)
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
static void spoil_uncertain(struct dispute *dispute, const struct judged_target *target)
{
    struct plane *plane = target->plane;
    uint8_t bits[16], bits_for = 0;
    size_t size = (size_t)plane->texel_size;
    uint8_t watched = certainty_with(0, target->written, CERTAINTY_UNDEFINED);
    struct doubted_components doubted = plane_doubted_components(plane, dispute->rect);
    if (!((doubted.undefined | doubted.unknown) & target->written))
        return;
    dispute_read_driver(dispute);
    for (int line = 0; target->actual && line < dispute->rect.height * plane->samples; line++) {
        size_t row = start_of_line(plane, dispute->rect, line);
        for (size_t index = row; index < row + (size_t)dispute->rect.width; index++) {
            uint8_t lost = plane_certainty(plane, index) & watched;
            if (lost && lost != bits_for) {
                bits_for = lost;
                bits_of(target,
                        (lost >> 1 & 1) | (lost >> 2 & 2) | (lost >> 3 & 4) | (lost >> 4 & 8),
                        bits);
            }
            if (lost)
                store_bits(plane->texels + index * size, target->actual->texels + index * size,
                           bits, size, true);
        }
    }
}

// Copies the rectangle, with its bounds if it has any. False without the memory.
static bool keep_before(struct judged_target *target, struct rect rect)
{
    const struct plane *plane = target->plane;
    struct plane *before = &target->before;
    size_t width = (size_t)rect.width, count = width * (size_t)rect.height * (size_t)plane->samples;
    size_t size = (size_t)plane->texel_size, bytes = count * size + PLANE_READABLE_PAST_END;
    // Pages that are never touched cost nothing.
    target->kept = malloc(plane->certainty ? 3 * bytes + count : bytes);
    if (!target->kept)
        return false;
    *before = (struct plane){.width = rect.width,
                             .height = rect.height,
                             .samples = plane->samples,
                             .texel_size = plane->texel_size,
                             .texels = target->kept,
                             .uniform_certainty = plane->uniform_certainty,
                             .reinterpreted = plane->reinterpreted};
    target->before_x = rect.x, target->before_y = rect.y;
    if (plane->certainty)
        before->certainty = target->kept + 3 * bytes;
    if (plane->low)
        before->low = target->kept + bytes, before->high = target->kept + 2 * bytes;
    for (int line = 0; line < rect.height * plane->samples; line++) {
        size_t from = start_of_line(plane, rect, line), to = (size_t)line * width;
        memcpy(before->texels + to * size, plane->texels + from * size, width * size);
        if (!plane->certainty)
            continue;
        const uint8_t *row = memcpy(before->certainty + to, plane->certainty + from, width);
        if (plane->low && (certainty_components(*row, CERTAINTY_BOUNDED) ||
                           memcmp(row, row + 1, width - 1) != 0)) {
            memcpy(before->low + to * size, plane->low + from * size, width * size);
            memcpy(before->high + to * size, plane->high + from * size, width * size);
        }
    }
    return true;
}

static void add_target(struct dispute *dispute, const struct target *planned, int layer,
                       unsigned written)
{
    struct judged_target *target = &dispute->targets[dispute->target_count++];
    if (!planned->planes)
        return;
    struct plane *plane = planned->planes[layer];
    struct codec codec = codec_of_format(planned->format);
    codec.srgb = planned->codec.fields[0].kind == FIELD_SRGB;
    *target = (struct judged_target){plane,
                                     steps_of(codec),
                                     code_layout_of(&codec.encoding),
                                     channel_layout_of(&codec),
                                     planned->codec.integer,
                                     written & codec_components(&codec)};
    bits_of(target, target->written, target->written_bits);
    if (plane->reinterpreted)
        target->codes.size = 0;
    if (codec.srgb)
        prepare_srgb_decoding();
    // What the draw leaves alone needs no copy, but another target may be the same image.
    if (plan_writes_plane(dispute->plan, plane))
        dispute->starved |= !keep_before(target, dispute->rect);
    else
        target->before = *plane;
}

static bool can_explain(const struct dispute *dispute, int index)
{
    const struct color_plan *color = &dispute->plan->colors[index];
    const struct judged_target *target = &dispute->targets[TARGET_COLOR + index];
    return target->written && target->channels.kind && !target->plane->reinterpreted &&
           !color->logic_op && !color->advanced;
}

// Running a shader again must change nothing, and needs something in it that can stray.
static void plan_strays(struct plan *plan)
{
    const struct ir_program *program = plan->fragment.code->ir;
    plan->strays = plan->inputs_stray = shapes_are_filled(plan) && plan->fragment.code->input_count;
    for (size_t i = 0; i < program->textures.count; i++)
        plan->strays |= program->textures.items[i].operation <= TEXTURE_GRAD;
    plan->strays &= !plan->writes_memory && !plan->fetches;
}

// See raster/explanation.h.
static void ask_for_explanations(struct dispute *dispute, int index)
{
    struct plan *plan = &dispute->raster->plan;
    struct drivers_layer *layers = dispute->raster->drivers[index];
    struct judged_target *target = &dispute->targets[TARGET_COLOR + index];
    const struct plane *plane = target->plane;
    dispute_read_driver(dispute);
    if (target->actual)
        target->explained =
            malloc(plane_index(plane, 0, 0, plane->samples) + PLANE_READABLE_PAST_END);
    if (!target->explained)
        return;
    for (int line = 0; line < dispute->rect.height * plane->samples; line++)
        memset(target->explained + start_of_line(plane, dispute->rect, line), 0,
               (size_t)dispute->rect.width);
    if (!plan->colors[index].drivers)
        plan->colors[index].drivers = memset(layers, 0, EXPLAINED_LAYERS * sizeof *layers);
    layers[dispute->layer] = (struct drivers_layer){target->actual->texels, target->explained};
    plan_strays(plan);
    const struct plane *depths = dispute->targets[TARGET_DEPTH].actual;
    if (depths && !dispute->layer)
        plan->tests.drivers_depths = depths->texels;
}

void dispute_ask_for_explanations(struct dispute *dispute, int layers)
{
    int images = 0;
    for (int t = 0; t < dispute->target_count; t++)
        images += layers * (dispute->targets[t].written != 0);
    if (!dispute->shortcuts || layers > EXPLAINED_LAYERS || images > LIVE_DRIVER_KEPT_PLANES)
        return;
    for (int i = 0; i < dispute->plan->color_count; i++)
        if (can_explain(dispute, i))
            ask_for_explanations(dispute, i);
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
                                .shortcuts = shortcuts_are_on() && !self_check_is_on(),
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
    for (int t = 0; t < dispute->target_count; t++)
        if (dispute->targets[t].written)
            spoil_uncertain(dispute, &dispute->targets[t]);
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
        free(target->kept);
        free(target->explained);
    }
    dispute_free_aside(dispute);
}
