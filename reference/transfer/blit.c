#include "formats/base/integers.h"
#include "formats/pixel/format.h"
#include "reference/state/context.h"
#include "reference/state/live_driver.h"
#include "reference/state/provenance.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/resample.h"
#include "reference/transfer/row_filter.h"
#include "reference/transfer/transfer.h"

#include <math.h>

// One axis of the mapping from target pixels to source positions.
struct axis {
    double origin, step;
    int size;                  // of the source
    int rect_first, rect_last; // the source rectangle, within it
};

struct blitter {
    struct conversion conversion;
    const struct plane *source;
    struct plane *target;
    struct axis x, y;
    struct rect area;
    bool scaled, linear, copies_bits;
    bool with_slack;    // other places that a driver may sample can tell something
    bool skips_doubted; // the values of undefined and unknown texels are of no use
    bool inexact_depth; // a driver's samples of wide depth can only be read through floats
};

static struct axis axis_of(const struct blit *blit, int index, int size)
{
    double from = blit->source[index];
    double to = blit->source[index + 2];
    struct axis axis = {.step =
                            (to - from) / ((double)blit->target[index + 2] - blit->target[index]),
                        .size = size};
    axis.origin = from - blit->target[index] * axis.step;
    axis.rect_first = clamp_int((int64_t)fmin(from, to), 0, size - 1);
    axis.rect_last = clamp_int((int64_t)fmax(from, to) - 1, 0, size - 1);
    return axis;
}

static double position_on(const struct axis *axis, int pixel)
{
    return axis->origin + (pixel + 0.5) * axis->step;
}

static bool is_inside(const struct axis *axis, double position, double margin)
{
    return position >= margin && position < axis->size - margin;
}

static struct taps taps_on(const struct blitter *blitter, const struct axis *axis, double position,
                           bool within_rect)
{
    int low = within_rect ? axis->rect_first : 0;
    int high = within_rect ? axis->rect_last : axis->size - 1;
    return (blitter->linear ? taps_linear : taps_nearest)(position, low, high);
}

static void filter_at(const struct blitter *blitter, const struct codec *codec, double x, double y,
                      bool within_rect, struct range *range)
{
    struct taps across = taps_on(blitter, &blitter->x, x, within_rect);
    struct taps up = taps_on(blitter, &blitter->y, y, within_rect);
    if (across.count == 1 && up.count == 1) {
        resample_resolve(codec, blitter->source, across.first, up.first, range);
        return;
    }
    *range = (struct range){0};
    resample_accumulate(codec, blitter->source, across, up, 1, range);
    if (blitter->target->tracked)
        resample_allow_rounding(codec, range);
}

// A filter's extremes lie at the ends of the slack, or on a texel centre within it. Returns how
// many such places there are.
static int places_around(double position, double places[3])
{
    places[0] = position - RESAMPLING_SLACK;
    places[1] = position + RESAMPLING_SLACK;
    places[2] = floor(position) + 0.5;
    return fabs(places[2] - position) < RESAMPLING_SLACK ? 3 : 2;
}

static void allow_imprecision(const struct blitter *blitter, const struct codec *codec, double x,
                              double y, struct range *range)
{
    double across[3], up[3];
    int columns = places_around(x, across), rows = places_around(y, up);
    bool at_rect_edge = x < blitter->x.rect_first + 1 || x > blitter->x.rect_last ||
                        y < blitter->y.rect_first + 1 || y > blitter->y.rect_last;
    // A driver may clamp a linear filter to the source rectangle, or not.
    for (int within_rect = 0; within_rect <= (blitter->linear && at_rect_edge); within_rect++) {
        for (int i = 0; i < columns * rows; i++) {
            struct range other;
            filter_at(blitter, codec, across[i % columns], up[i / columns], within_rect, &other);
            range_include(range, &other);
        }
    }
}

// A linear blit filters as a texture does, so section 8.24 lets it decode sRGB afterwards.
static void allow_late_decoding(const struct blitter *blitter, double x, double y,
                                struct range *range)
{
    struct codec encoded = blitter->conversion.from;
    encoded.srgb = false;
    struct range late;
    filter_at(blitter, &encoded, x, y, false, &late);
    allow_imprecision(blitter, &encoded, x, y, &late);
    range_decode_srgb(&late);
    range_include(range, &late);
}

// What is taken from outside the source is undefined.
static bool is_defined(const struct blitter *blitter, const struct axis *axis, int pixel)
{
    double margin = blitter->scaled ? RESAMPLING_SLACK * fmin(fabs(blitter->x.step), 1) : 0;
    return is_inside(axis, position_on(axis, pixel), margin);
}

static void blit_pixel(const struct blitter *blitter, int column, int row)
{
    struct plane *target = blitter->target;
    double x = position_on(&blitter->x, column);
    double y = position_on(&blitter->y, row);
    if (is_inside(&blitter->x, x, 0) && is_inside(&blitter->y, y, 0)) {
        bool by_sample = !blitter->scaled && blitter->source->samples == target->samples;
        struct range range;
        if (!by_sample)
            filter_at(blitter, &blitter->conversion.from, x, y, false, &range);
        if (blitter->with_slack)
            allow_imprecision(blitter, &blitter->conversion.from, x, y, &range);
        if (blitter->linear && blitter->conversion.from.srgb && blitter->with_slack)
            allow_late_decoding(blitter, x, y, &range);
        for (int sample = 0; sample < target->samples; sample++) {
            if (by_sample)
                range_read(&blitter->conversion.from, blitter->source,
                           plane_index(blitter->source, (int)x, (int)y, sample), &range);
            struct range written = range;
            if (blitter->inexact_depth)
                range_computed(&written, 0);
            range_write(&blitter->conversion.to, target, plane_index(target, column, row, sample),
                        &written, blitter->conversion.components);
        }
    }
    if (!is_defined(blitter, &blitter->x, column) || !is_defined(blitter, &blitter->y, row))
        plane_mark(target, (struct rect){column, row, 1, 1}, blitter->conversion.components,
                   CERTAINTY_UNDEFINED);
}

static struct rect rect_between(const int corners[4], struct rect clip)
{
    int x0 = clamp_int(corners[0], clip.x, clip.x + clip.width);
    int x1 = clamp_int(corners[2], clip.x, clip.x + clip.width);
    int y0 = clamp_int(corners[1], clip.y, clip.y + clip.height);
    int y1 = clamp_int(corners[3], clip.y, clip.y + clip.height);
    return (struct rect){min_int(x0, x1), min_int(y0, y1), max_int(x0 - x1, x1 - x0),
                         max_int(y0 - y1, y1 - y0)};
}

// If all that a row may take has one certainty, and that leaves nothing of its first pixel known,
// the others are like that pixel.
static bool pass_on_doubts(const struct blitter *blitter, int row)
{
    const struct rect *area = &blitter->area;
    struct plane *target = blitter->target;
    double first = position_on(&blitter->x, area->x), y = position_on(&blitter->y, row);
    double last = position_on(&blitter->x, area->x + area->width - 1);
    if (!is_inside(&blitter->x, first, RESAMPLING_SLACK) ||
        !is_inside(&blitter->x, last, RESAMPLING_SLACK) ||
        !is_inside(&blitter->y, y, RESAMPLING_SLACK))
        return false;
    struct rect taken = {(int)fmin(first, last) - 1, (int)y - 1, (int)fabs(last - first) + 4, 3};
    const struct plane *source = blitter->source;
    unsigned read = blitter->conversion.components & codec_components(&blitter->conversion.from);
    if (!all_are_doubted(plane_certainty(source, plane_index(source, (int)first, (int)y, 0)),
                         read) ||
        !certainty_is_uniform(source, rect_intersect(taken, plane_rect(source))))
        return false;
    blit_pixel(blitter, area->x, row);
    unsigned written = blitter->conversion.components & codec_components(&blitter->conversion.to);
    uint8_t certainty = plane_certainty(target, plane_index(target, area->x, row, 0));
    if (!all_are_doubted(certainty, written))
        return false;
    uint8_t kept = certainty_with(UINT8_MAX, written, CERTAINTY_EXACT);
    plane_expand(target, false);
    for (int sample = 0; sample < target->samples; sample++) {
        uint8_t *certainties = target->certainty + plane_index(target, area->x, row, sample);
        for (int x = 0; x < area->width; x++)
            certainties[x] = (uint8_t)((certainties[x] & kept) | (certainty & ~kept));
    }
    return true;
}

static void blit_row(const struct blitter *blitter, int row)
{
    const struct rect *area = &blitter->area;
    struct plane *target = blitter->target;
    double x = position_on(&blitter->x, area->x);
    double y = position_on(&blitter->y, row);
    bool in_order = !blitter->scaled && !blitter->inexact_depth && blitter->x.step > 0 &&
                    is_inside(&blitter->y, y, 0) && is_inside(&blitter->x, x, 0) &&
                    is_inside(&blitter->x, x + area->width - 1, 0);
    if (in_order && blitter->copies_bits) {
        for (int sample = 0; sample < target->samples; sample++)
            plane_copy_row(target, plane_index(target, area->x, row, sample), blitter->source,
                           plane_index(blitter->source, (int)x, (int)y, sample), area->width);
        return;
    }
    if (blitter->skips_doubted && pass_on_doubts(blitter, row))
        return;
    if (in_order && target->samples == 1) {
        convert_row(&blitter->conversion, target, plane_index(target, area->x, row, 0),
                    blitter->source, (int)x, (int)y, area->width);
    } else {
        for (int column = area->x; column < area->x + area->width; column++)
            blit_pixel(blitter, column, row);
    }
}

static struct taps taps_of_pixel(const void *user, int axis, int place)
{
    const struct blitter *blitter = user;
    const struct axis *along = axis ? &blitter->y : &blitter->x;
    return taps_on(blitter, along, position_on(along, place), false);
}

static void write_pixel(const void *user, int x, int y)
{
    blit_pixel(user, x, y);
}

static void trim_to_defined(const struct blitter *blitter, const struct axis *axis, int *first,
                            int *count)
{
    for (; *count && !is_defined(blitter, axis, *first); --*count)
        ++*first;
    while (*count && !is_defined(blitter, axis, *first + *count - 1))
        --*count;
}

// False if the blit is better done, or can only be done, by blit_row.
static bool blit_by_filtering(const struct context *context, const struct blitter *blitter)
{
    const struct conversion *conversion = &blitter->conversion;
    const struct rect *area = &blitter->area;
    struct rect inner = *area;
    trim_to_defined(blitter, &blitter->x, &inner.x, &inner.width);
    trim_to_defined(blitter, &blitter->y, &inner.y, &inner.height);
    bool moves_bits = !blitter->scaled && blitter->x.step > 0 &&
                      (blitter->copies_bits || conversion->method != BY_RANGES);
    uint64_t taken = 0;
    if (moves_bits || !inner.width || !inner.height ||
        codec_components(&conversion->to) & ~conversion->components ||
        !row_filter_run(context,
                        &(struct row_filter){blitter->source, blitter->target, &conversion->from,
                                             &conversion->to, inner, taps_of_pixel, blitter->scaled,
                                             write_pixel, blitter},
                        &taken))
        return false;
    if (taken)
        context->live_driver->taken += taken;
    for (int y = area->y; y < area->y + area->height; y++) {
        bool filtered = y >= inner.y && y < inner.y + inner.height;
        for (int x = area->x; x < (filtered ? inner.x : area->x + area->width); x++)
            blit_pixel(blitter, x, y);
        for (int x = inner.x + inner.width; filtered && x < area->x + area->width; x++)
            blit_pixel(blitter, x, y);
    }
    return true;
}

static bool has_doubts(const struct plane *plane, struct rect rect)
{
    struct doubted_components doubted = plane_doubted_components(plane, rect);
    return doubted.undefined || doubted.unknown;
}

void transfer_blit(struct context *context, const struct image *to, const struct image *from,
                   const struct blit *blit)
{
    if (!to->planes || !from->planes || blit->source[0] == blit->source[2] ||
        blit->source[1] == blit->source[3])
        return;
    struct rect area =
        rect_between(blit->target, rect_intersect(blit->clip, plane_rect(*to->planes)));
    struct rect readable = rect_intersect(blit->readable, plane_rect(*from->planes));
    if (!area.width || !area.height || !readable.width)
        return;
    note_attachment_use(context, from, rect_between(blit->source, readable), 1,
                        TRANSFER_READS_FRAMEBUFFER);
    note_attachment_use(context, to, area, 1, TRANSFER_WRITES_FRAMEBUFFER);

    struct blitter blitter = {.conversion = {codec_of_format(from->format),
                                             codec_of_format(to->format), blit->components},
                              .source = *from->planes,
                              .target = *to->planes,
                              .x = axis_of(blit, 0, readable.width),
                              .y = axis_of(blit, 1, readable.height),
                              .area = area};
    blitter.scaled = fabs(blitter.x.step) != 1 || fabs(blitter.y.step) != 1;
    blitter.linear = blit->linear && blitter.scaled;
    blitter.inexact_depth = context->pixel_mode == PIXELS_JUDGE_ALL &&
                            blit->components & COMPONENT_DEPTH &&
                            (blitter.source->samples > 1 || blitter.target->samples > 1) &&
                            pixel_format_has_depth(from->format) &&
                            from->format->component_type == GL_UNSIGNED_NORMALIZED &&
                            pixel_format_bits(from->format, PIXEL_DEPTH_BITS) > 16;
    blitter.with_slack = blitter.scaled && blitter.target->tracked &&
                         (bounds_matter(context) || has_doubts(blitter.source, readable));
    blitter.skips_doubted = blitter.target->tracked && !doubted_values_matter(context) &&
                            blitter.source != blitter.target;
    bool same_samples = blitter.source->samples == blitter.target->samples;
    bool unchanged = to->format == from->format && !blitter.linear && same_samples;
    blitter.conversion.from.srgb = blit->convert_srgb && from->format->srgb && !unchanged;
    blitter.conversion.to.srgb = blit->convert_srgb && to->format->srgb && !unchanged;
    conversion_prepare(&blitter.conversion, NULL);
    blitter.copies_bits = unchanged && !blitter.source->reinterpreted &&
                          !(codec_components(&blitter.conversion.to) & ~blit->components);

    struct rect asked =
        rect_between(blit->source, (struct rect){-1, -1, readable.width + 2, readable.height + 2});
    if (asked.x < 0 || asked.y < 0 || asked.x + asked.width > readable.width ||
        asked.y + asked.height > readable.height)
        provenance_undefine(context, blitter.target, area, blit->components);
    bool overlap = note_copy(context, blitter.target, area, *from->planes,
                             rect_between(blit->source, readable),
                             blit->components & codec_components(&blitter.conversion.from));
    if (!blit_by_filtering(context, &blitter))
        for (int row = area.y; row < area.y + area.height; row++)
            blit_row(&blitter, row);
    plane_touch_rect(blitter.target, area);
    if (overlap)
        image_mark(context, to, (struct box){area.x, area.y, 0, area.width, area.height, 1},
                   blit->components, CERTAINTY_UNDEFINED);
}
