#include "reference/bounds/pixels.h"

#include <stdlib.h>
#include <string.h>

static const struct plane *driver_plane(const struct dispute *dispute,
                                        const struct judged_target *target)
{
    struct context *context = dispute->plan->context;
    return target->plane && target->written
               ? context->driver_plane(context, target->plane, dispute->rect)
               : NULL;
}

static size_t pixel_count(const struct dispute *dispute)
{
    return (size_t)dispute->rect.width * (size_t)dispute->rect.height;
}

// Of the rectangle's n-th pixel, in a plane as large as the target.
static size_t index_of(const struct dispute *dispute, const struct plane *plane, size_t n)
{
    size_t width = (size_t)dispute->rect.width;
    return plane_index(plane, dispute->rect.x + (int)(n % width),
                       dispute->rect.y + (int)(n / width), 0);
}

// The bits of a texel that hold some components.
static void bits_of(const struct judged_target *target, unsigned components, uint8_t bits[16])
{
    memset(bits, 0, 16);
    for (int i = 0; i < target->codec.encoding.count; i++) {
        struct pixel_channel channel = target->codec.encoding.channels[i];
        if (components >> channel.component & 1)
            pixel_channel_write(channel, bits, (uint32_t)((1ULL << channel.bits) - 1));
    }
}

// Texels that nothing is known of are made unlike the driver's. Those that are alike after the draw
// have then surely been written.
static void spoil_uncertain(const struct dispute *dispute, const struct judged_target *target,
                            const struct plane *actual)
{
    struct plane *plane = target->plane;
    uint8_t bits[16], bits_for = 0;
    size_t size = (size_t)plane->texel_size;
    uint8_t watched = certainty_with(0, target->written, CERTAINTY_UNDEFINED);
    for (int y = 0;
         (plane->certainty || plane->uniform_certainty & watched) && y < dispute->rect.height;
         y++) {
        size_t row = plane_index(plane, dispute->rect.x, dispute->rect.y + y, 0);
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
                    (plane->texels[at] & ~bits[i]) | (~actual->texels[at] & bits[i]);
        }
    }
}

static void add_target(struct dispute *dispute, const struct target *planned, unsigned written)
{
    struct judged_target *target = &dispute->targets[dispute->target_count++];
    if (!planned->planes)
        return;
    struct plane *plane = planned->planes[0];
    struct rect rect = dispute->rect;
    *target = (struct judged_target){
        plane, codec_of_format(planned->format), planned->codec.integer, written,
        plane_create(rect.width, rect.height, 1, plane->texel_size, true)};
    dispute->starved |= !target->before;
    if (!target->before)
        return;
    target->codec.srgb = planned->codec.fields[0].kind == FIELD_SRGB;
    target->written &= codec_components(&target->codec);
    target->before->reinterpreted = plane->reinterpreted;
    target->before->uniform_certainty = plane->uniform_certainty;
    for (int y = 0; y < rect.height; y++)
        range_copy_row(target->before, plane_index(target->before, 0, y, 0), plane,
                       plane_index(plane, rect.x, rect.y + y, 0), rect.width);
}

bool dispute_open(struct dispute *dispute, const struct plan *plan, struct rect rect)
{
    *dispute = (struct dispute){plan, rect};
    dispute->numbers = alloc_zeroed(pixel_count(dispute), sizeof *dispute->numbers);
    add_target(dispute, &plan->tests.depth, plan->tests.depth_write ? COMPONENT_DEPTH : 0);
    add_target(dispute, &plan->tests.stencil, plan->tests.stencil_write ? COMPONENT_STENCIL : 0);
    for (int i = 0; i < plan->color_count; i++)
        add_target(dispute, &plan->colors[i].target, plan->colors[i].components);
    for (int t = 0; !dispute->starved && t < dispute->target_count; t++) {
        const struct plane *actual = driver_plane(dispute, &dispute->targets[t]);
        dispute->targets[t].readable = actual != NULL;
        if (actual)
            spoil_uncertain(dispute, &dispute->targets[t], actual);
    }
    return !dispute->starved;
}

// Sets the target's bit in the number of each pixel that differs, or that has only been bounded so
// far: the driver's image is from the end of the call, which may be many draws. The rest are exact.
static void compare(struct dispute *dispute, int t, const struct plane *actual)
{
    const struct judged_target *target = &dispute->targets[t];
    struct plane *plane = target->plane;
    size_t size = (size_t)plane->texel_size, width = (size_t)dispute->rect.width;
    uint8_t bits[16];
    bits_of(target, target->written, bits);
    for (int y = 0; y < dispute->rect.height; y++) {
        size_t row = plane_index(plane, dispute->rect.x, dispute->rect.y + y, 0);
        const uint8_t *own = plane->texels + row * size, *other = actual->texels + row * size;
        if (!plane->certainty && !certainty_least(plane->uniform_certainty, target->written) &&
            !memcmp(own, other, width * size))
            continue;
        for (size_t x = 0; x < width; x++, own += size, other += size) {
            unsigned different = 0;
            for (size_t i = 0; i < size; i++)
                different |= (own[i] ^ other[i]) & bits[i];
            uint8_t certainty = plane_certainty(plane, row + x);
            if (different || certainty_least(certainty, target->written) == CERTAINTY_BOUNDED)
                dispute->numbers[(size_t)y * width + x] |= 1U << t;
            else if (certainty)
                range_set_certainty(plane, row + x,
                                    certainty_with(certainty, target->written, CERTAINTY_EXACT));
        }
    }
}

static void start_cell(const struct judged_target *target, size_t n, bool stencil,
                       struct cell *cell)
{
    struct range range;
    if (!target->plane)
        return;
    range_read(&target->codec, target->before, n, &range);
    for (int c = 0; c < 4; c++)
        cell->channels[c] = interval_tainted(
            target->integer || (stencil && c == 1)
                ? interval_of_bits((uint32_t)(int64_t)range.value[c])
                : interval_between((float)range.low[c], (float)range.high[c]),
            target->integer || stencil
                ? range.low[c] < range.high[c] ? CERTAINTY_UNKNOWN : range.certainty[c]
                : range.certainty[c]);
}

static struct cell *cells_of(const struct dispute *dispute, size_t n)
{
    return &dispute->cells[(size_t)(dispute->numbers[n] - 1) * (size_t)dispute->target_count];
}

void dispute_find(struct dispute *dispute)
{
    for (int t = 0; t < dispute->target_count; t++) {
        const struct plane *actual = driver_plane(dispute, &dispute->targets[t]);
        if (actual)
            compare(dispute, t, actual);
    }
    size_t count = 0;
    for (size_t n = 0; n < pixel_count(dispute); n++)
        count += dispute->numbers[n] != 0;
    dispute->cells =
        alloc_zeroed(count * (size_t)dispute->target_count + 1, sizeof *dispute->cells);
    for (size_t n = 0; dispute->count < count; n++) {
        uint32_t differing = dispute->numbers[n];
        if (!differing)
            continue;
        dispute->numbers[n] = ++dispute->count;
        for (int t = 0; t < dispute->target_count; t++)
            cells_of(dispute, n)[t].differs = differing >> t & 1;
    }
}

void dispute_start(const struct dispute *dispute, int x, int y, struct cell *cells)
{
    size_t n =
        (size_t)(y - dispute->rect.y) * (size_t)dispute->rect.width + (size_t)(x - dispute->rect.x);
    for (int t = 0; !cells->started && t < dispute->target_count; t++)
        start_cell(&dispute->targets[t], n, t == TARGET_STENCIL, &cells[t]);
    cells->started = true;
}

bool dispute_within(const struct dispute *dispute, struct rect box)
{
    for (int y = box.y; y < box.y + box.height; y++)
        for (int x = box.x; x < box.x + box.width; x++)
            if (dispute_at(dispute, x, y))
                return true;
    return false;
}

static void write_cell(const struct judged_target *target, bool integer, size_t index,
                       const struct cell *cell, bool adding)
{
    struct range range;
    range_read(&target->codec, target->plane, index, &range);
    bool is_signed = target->codec.encoding.channels[0].kind == PIXEL_SINT;
    for (int c = 0; c < 4; c++) {
        struct interval value = cell->channels[c];
        double low = value.low.f, high = value.high.f;
        if (integer)
            low = high = is_signed ? (double)value.low.i : (double)value.low.u;
        // An integer that is in doubt, or that the format cannot hold, has no bounds.
        bool lost = integer && (!interval_is_exact(value) || low != range.value[c]);
        int certainty = value.certainty ? value.certainty
                        : lost          ? CERTAINTY_UNKNOWN
                                        : CERTAINTY_EXACT;
        range.certainty[c] =
            (uint8_t)(adding && range.certainty[c] ? range.certainty[c] : certainty);
        range.low[c] = fmin(low, adding ? range.low[c] : range.value[c]);
        range.high[c] = fmax(high, adding ? range.high[c] : range.value[c]);
        if (range.certainty[c])
            range.low[c] = range.high[c] = range.value[c];
        range.origin[c].bits = 0;
    }
    range_write(&target->codec, target->plane, index, &range, target->written);
}

static bool allows(const struct judged_target *target, const struct plane *actual, size_t index)
{
    if (certainty_least(plane_certainty(target->plane, index), target->written) > CERTAINTY_BOUNDED)
        return true;
    struct codec codec = {target->codec.encoding};
    struct range range;
    double values[4];
    range_read(&codec, target->plane, index, &range);
    pixel_decode(&codec.encoding, actual->texels + index * (size_t)actual->texel_size, values);
    for (int c = 0; c < 4; c++)
        if (target->written >> c & 1 && !(values[c] >= range.low[c] && values[c] <= range.high[c]))
            return false;
    return true;
}

void dispute_settle(struct dispute *dispute, bool adding)
{
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        const struct plane *actual = driver_plane(dispute, target);
        for (size_t n = 0; actual && n < pixel_count(dispute); n++) {
            struct cell *cell = dispute->numbers[n] ? &cells_of(dispute, n)[t] : NULL;
            if (!cell || !cell->differs)
                continue;
            size_t index = index_of(dispute, target->plane, n);
            if (cell->touched)
                write_cell(target, target->integer || t == TARGET_STENCIL, index, cell, adding);
            cell->differs = !allows(target, actual, index);
        }
    }
    for (size_t n = 0; n < pixel_count(dispute); n++) {
        if (!dispute->numbers[n])
            continue;
        struct cell *cells = cells_of(dispute, n);
        bool differs = false;
        for (int t = 0; t < dispute->target_count; t++) {
            differs |= cells[t].differs;
            cells[t].started = cells[t].touched = false;
        }
        dispute->count -= !differs;
        dispute->numbers[n] = differs ? dispute->numbers[n] : 0;
    }
}

void dispute_abandon(struct dispute *dispute)
{
    for (size_t n = 0; n < pixel_count(dispute); n++)
        for (int t = 0; dispute->numbers[n] && t < dispute->target_count; t++) {
            const struct judged_target *target = &dispute->targets[t];
            if (!cells_of(dispute, n)[t].differs)
                continue;
            size_t index = index_of(dispute, target->plane, n);
            range_set_certainty(target->plane, index,
                                certainty_with(plane_certainty(target->plane, index),
                                               target->written, CERTAINTY_UNKNOWN));
        }
}

void dispute_close(struct dispute *dispute)
{
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        if (target->written && !target->readable)
            plane_mark(target->plane, dispute->rect, target->written, CERTAINTY_UNKNOWN);
        if (target->written)
            plane_touch_rect(target->plane, dispute->rect);
        plane_release(target->before);
    }
    free(dispute->numbers);
    free(dispute->cells);
}
