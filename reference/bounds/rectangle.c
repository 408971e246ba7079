#include "reference/bounds/rectangle.h"

#include "reference/bounds/line.h"
#include "reference/raster/pixels.h"
#include "reference/state/image.h"

// The elements of the image that may land on a pixel, and whether one surely does.
struct elements {
    struct pixel_span columns, rows;
    enum truth inside;
};

static struct pixel_span elements_along(double centre, double slack, float corner, float zoom,
                                        int count, enum truth *inside)
{
    double a = (centre - slack - corner) / zoom, b = (centre + slack - corner) / zoom;
    double low = a < b ? a : b, high = a < b ? b : a;
    bool touches = high >= 0 && low < count;
    *inside = truth_both(*inside, !touches ? NEVER : low >= 0 && high < count ? ALWAYS : MAYBE);
    return (struct pixel_span){(int)clamp_float((float)floor(low), 0, (float)(count - 1)),
                               (int)clamp_float((float)floor(high), 0, (float)(count - 1))};
}

static struct elements elements_at(const struct pixel_rectangle *pixels, int x, int y, double slack)
{
    const float *corner = pixels->origin.position;
    struct elements at = {.inside = pixels->zoom_x != 0 && pixels->zoom_y != 0 ? ALWAYS : NEVER};
    if (at.inside == NEVER)
        return at;
    at.columns =
        elements_along(x + 0.5, slack, corner[0], pixels->zoom_x, pixels->width, &at.inside);
    at.rows = elements_along(y + 0.5, slack, corner[1], pixels->zoom_y, pixels->height, &at.inside);
    return at;
}

enum truth rectangle_covers(const struct pixel_rectangle *pixels, int x, int y, double slack)
{
    struct elements at = elements_at(pixels, x, y, slack);
    if (!pixels->mask || at.inside == NEVER)
        return at.inside;
    bool some = false, all = true;
    for (int row = at.rows.first; row <= at.rows.last; row++) {
        for (int column = at.columns.first; column <= at.columns.last; column++) {
            bool set = pixels->mask[(size_t)row * (size_t)pixels->width + (size_t)column];
            some |= set;
            all &= set;
        }
    }
    return truth_both(at.inside, all ? ALWAYS : some ? MAYBE : NEVER);
}

static void range_at(const struct pixel_rectangle *pixels, const struct elements *at,
                     struct range *all)
{
    const struct plane *plane = pixels->image->planes[0];
    struct codec codec = codec_of_format(pixels->image->format);
    range_read(&codec, plane, plane_index(plane, at->columns.first, at->rows.first, 0), all);
    for (int row = at->rows.first; row <= at->rows.last; row++) {
        for (int column = at->columns.first + (row == at->rows.first); column <= at->columns.last;
             column++) {
            struct range one;
            range_read(&codec, plane, plane_index(plane, column, row, 0), &one);
            range_include(all, &one);
        }
    }
}

struct intervals rectangle_value(const struct pixel_rectangle *pixels, int x, int y, double slack)
{
    struct elements at = elements_at(pixels, x, y, slack);
    struct range range;
    range_at(pixels, &at, &range);
    struct intervals value;
    for (unsigned c = 0; c < 4; c++) {
        struct interval one = interval_between((float)range.low[c], (float)range.high[c]);
        one = interval_widen(one, interval_magnitude(one) * (float)FLOAT_PRECISION);
        intervals_set(&value, c, interval_tainted(one, range.certainty[c]));
    }
    return value;
}

// The pixels that the driver has changed, and at which the bitmap has no fragment.
static int count_strays(const struct dispute *dispute, const struct pixel_rectangle *bitmap)
{
    struct rect rect = dispute->rect;
    int strays = 0;
    for (int t = 0; t < dispute->target_count; t++) {
        const struct judged_target *target = &dispute->targets[t];
        for (int y = 0; target->actual && y < rect.height; y++)
            for (int x = 0; x < rect.width; x++)
                strays += memcmp(plane_texel(&target->before, x, y, 0),
                                 plane_texel(target->actual, rect.x + x, rect.y + y, 0),
                                 (size_t)target->before.texel_size) != 0 &&
                          rectangle_covers(bitmap, rect.x + x, rect.y + y, 0) == NEVER;
    }
    return strays;
}

struct pixel_rectangle rectangle_place_bitmap(struct dispute *dispute)
{
    dispute_read_driver(dispute);
    const struct pixel_rectangle *given = dispute->plan->pixels;
    struct pixel_rectangle best = *given;
    int fewest = given->leeway[0] || given->leeway[1] ? count_strays(dispute, given) : 0;
    for (int moved = 1; fewest && moved < 4; moved++) {
        struct pixel_rectangle other = *given;
        for (int axis = 0; axis < 2; axis++)
            other.origin.position[axis] += (float)(given->leeway[axis] * (moved >> axis & 1));
        int strays = count_strays(dispute, &other);
        if (strays < fewest) {
            fewest = strays;
            best = other;
        }
    }
    return best;
}

// Only the bits of `mask` are replaced.
static void mask_stencil(struct range *value, const struct range *old, uint32_t mask, uint32_t all)
{
    if (mask == all)
        return;
    bool sure = value->low[1] == value->high[1] && old->low[1] == old->high[1];
    value->value[1] = ((uint32_t)value->value[1] & mask) | ((uint32_t)old->value[1] & ~mask);
    value->low[1] = sure ? value->value[1] : 0;
    value->high[1] = sure ? value->value[1] : all;
    value->certainty[1] |= old->certainty[1];
}

static void write_directly(const struct plan *plan, const struct image *image, unsigned component,
                           double slack)
{
    const struct pixel_rectangle *pixels = plan->pixels;
    struct plane *plane = image->planes[0];
    struct codec codec = codec_of_format(image->format);
    struct rect box = rect_intersect(pixels_reach(pixels), plan->scissor);
    uint32_t all = (1U << pixel_format_bits(image->format, PIXEL_STENCIL_BITS)) - 1;
    uint32_t mask = plan->context->render->stencil.faces[0].write_mask & all;
    box = rect_intersect(box, plane_rect(plane));
    for (int y = box.y; y < box.y + box.height; y++) {
        for (int x = box.x; x < box.x + box.width; x++) {
            struct elements at = elements_at(pixels, x, y, slack);
            for (int sample = 0; at.inside != NEVER && sample < plane->samples; sample++) {
                size_t index = plane_index(plane, x, y, sample);
                struct range value, old;
                range_at(pixels, &at, &value);
                range_read(&codec, plane, index, &old);
                range_computed(&value, 0);
                mask_stencil(&value, &old, mask, all);
                if (at.inside == MAYBE)
                    range_include(&value, &old);
                range_write(&codec, plane, index, &value, component);
            }
        }
    }
    plane_touch_rect(plane, box);
}

void rectangle_bound_stencils(const struct plan *plan, double slack)
{
    if (plan->targets.stencil.planes)
        write_directly(plan, &plan->targets.stencil, COMPONENT_STENCIL, slack);
    if (plan->targets.depth.planes && plan->pixels->depths && plan->context->render->depth.write)
        write_directly(plan, &plan->targets.depth, COMPONENT_DEPTH, slack);
}
