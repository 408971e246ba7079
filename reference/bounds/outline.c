// Coverage and interpolation, for a shape whose vertices a driver may have moved a little. That has
// the effect of moving the pixel's centre, so values are taken at the corners of a small square.
#include "formats/base/integers.h"
#include "reference/bounds/shapes.h"
#include "reference/raster/pixels.h"
#include "reference/transfer/range.h"

// GL 4.6, section 14.5.1: a line's fragments may be a pixel away from the diamond-exit rule's.
static const double LINE_SLACK = 1.5;

static double value_of(struct linear function, double x, double y)
{
    return function.a * x + function.b * y + function.c;
}

static double window_at(const struct outline *outline, int vertex, int axis)
{
    return outline->at[vertex][axis] / outline->at[vertex][3];
}

static bool read_positions(struct outline *outline)
{
    const struct viewport_plan *viewport = &outline->plan->viewport;
    for (int i = 0; i < outline->count; i++) {
        double *at = outline->at[i], *error = outline->error[i];
        for (int axis = 0; axis < 4; axis++) {
            struct interval clip = outline->vertices[i]->clip[axis];
            at[axis] = ((double)clip.low.f + clip.high.f) / 2;
            error[axis] = ((double)clip.high.f - clip.low.f) / 2 + 0x1p-22 * fabs(at[axis]);
            if (!isfinite(error[axis]))
                return false;
        }
        for (int axis = 0; axis < 2; axis++) {
            error[axis] = fabs(viewport->scale[axis]) * (error[axis] + error[3]);
            at[axis] = at[axis] * viewport->scale[axis] + at[3] * viewport->offset[axis];
        }
    }
    return true;
}

static struct interval point_size(const struct outline *outline)
{
    const struct point_plan *point = &outline->plan->point;
    struct interval size =
        point->size_from_shader ? outline->vertices[0]->point_size : interval_at(point->size);
    size = interval_clamp(interval_between(size.low.f, size.high.f), point->least_size,
                          point->greatest_size);
    return interval_between(floorf(size.low.f), ceilf(size.high.f));
}

static void find_box(struct outline *outline, struct rect limit)
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    int behind = 0;
    outline->slack = outline->snap;
    for (int i = 0; i < outline->count; i++) {
        double w = outline->at[i][3] - outline->error[i][3];
        behind += w <= 0;
        for (int axis = 0; w > 0 && axis < 2; axis++) {
            low[axis] = fmin(low[axis], window_at(outline, i, axis));
            high[axis] = fmax(high[axis], window_at(outline, i, axis));
            outline->slack = fmax(outline->slack, outline->snap + outline->error[i][axis] / w);
        }
    }
    outline->box = behind == outline->count ? (struct rect){0} : limit;
    if (behind)
        return;
    double reach =
        outline->slack + (outline->count == 1   ? point_size(outline).high.f / 2 + 1
                          : outline->count == 2 ? outline->plan->line_width / 2 + LINE_SLACK
                                                : 0);
    int x = first_pixel_from(low[0] - reach), y = first_pixel_from(low[1] - reach);
    outline->box = rect_intersect(limit, (struct rect){x, y, first_pixel_from(high[0] + reach) - x,
                                                       first_pixel_from(high[1] + reach) - y});
}

// In homogeneous coordinates, which need no clipping.
static void find_edges(struct outline *outline)
{
    double doubt = 0;
    for (int i = 0; i < 3; i++) {
        const double *p = outline->at[(i + 1) % 3], *q = outline->at[(i + 2) % 3];
        struct linear edge = outline->edges[i] = (struct linear){
            p[1] * q[3] - p[3] * q[1], p[3] * q[0] - p[0] * q[3], p[0] * q[1] - p[1] * q[0]};
        doubt += (fabs(edge.a) + fabs(edge.b)) * fabs(outline->at[i][3]) * outline->slack;
    }
    const double *first = outline->at[0];
    outline->determinant = outline->edges[0].a * first[0] + outline->edges[0].b * first[1] +
                           outline->edges[0].c * first[3];
    bool back = (outline->determinant < 0) != outline->plan->polygon.clockwise_is_front;
    outline->back = fabs(outline->determinant) <= doubt ? MAYBE : back ? ALWAYS : NEVER;
}

bool outline_prepare(struct outline *outline, struct rect limit)
{
    if (!read_positions(outline))
        return false;
    find_box(outline, limit);
    outline->back = NEVER;
    if (outline->count < 3)
        return true;
    find_edges(outline);
    const bool *cull = outline->plan->polygon.cull;
    if (outline->back == MAYBE ? cull[0] && cull[1] : cull[outline->back == ALWAYS])
        outline->box = (struct rect){0};
    return true;
}

// How far the errors of the positions move the point that has these weights.
static double drift(const struct outline *outline, const double weights[3])
{
    double error = 0, w = 0;
    for (int i = 0; i < 3; i++) {
        error += fabs(weights[i]) * fmax(outline->error[i][0], outline->error[i][1]);
        w += weights[i] * outline->at[i][3];
    }
    return error / fabs(w);
}

static enum truth triangle_covers(const struct outline *outline, double x, double y)
{
    double sign = outline->determinant < 0 ? -1 : 1, values[3], nearest[3];
    bool in_front = true;
    for (int i = 0; i < 3; i++) {
        values[i] = sign * value_of(outline->edges[i], x, y);
        nearest[i] = fmax(values[i], 0);
        in_front &= outline->at[i][3] > outline->error[i][3];
    }
    double slack = outline->snap + drift(outline, nearest);
    if (in_front && (outline->back == MAYBE || !(slack < outline->slack)))
        slack = outline->slack;
    bool surely = outline->back != MAYBE, near = true, near_flipped = !surely;
    for (int i = 0; i < 3; i++) {
        double margin = (fabs(outline->edges[i].a) + fabs(outline->edges[i].b)) * slack;
        surely &= values[i] > margin;
        near &= values[i] >= -margin;
        near_flipped &= values[i] <= margin;
    }
    const struct plan *plan = outline->plan;
    if (surely && !plan->legacy.polygon_stipple)
        return ALWAYS;
    return near || near_flipped ? MAYBE : NEVER;
}

static bool is_line_in_front(const struct outline *outline)
{
    return outline->at[0][3] > outline->error[0][3] && outline->at[1][3] > outline->error[1][3];
}

// How far along a line a place is, from 0 to 1 between its ends; and in pixels, how long it is and
// how far from its axis the place is.
static double along_line(const struct outline *outline, double x, double y, double *length,
                         double *across)
{
    double from[2] = {window_at(outline, 0, 0), window_at(outline, 0, 1)};
    double dx = window_at(outline, 1, 0) - from[0], dy = window_at(outline, 1, 1) - from[1];
    *length = fmax(sqrt(dx * dx + dy * dy), 1e-30);
    *across = fabs((x - from[0]) * dy - (y - from[1]) * dx) / *length;
    return ((x - from[0]) * dx + (y - from[1]) * dy) / (*length * *length);
}

static double line_reach(const struct outline *outline)
{
    return outline->plan->line_width / 2 + LINE_SLACK + outline->slack;
}

static enum truth point_covers(const struct outline *outline, int x, int y)
{
    const struct plan *plan = outline->plan;
    const struct rect *viewport = &plan->viewport.pixels;
    double centre[2] = {window_at(outline, 0, 0), window_at(outline, 0, 1)};
    double distance = fmax(fabs(x + 0.5 - centre[0]), fabs(y + 0.5 - centre[1]));
    struct interval size = point_size(outline);
    if (distance > size.high.f / 2 + outline->slack + (plan->point.smooth ? 1 : 0))
        return NEVER;
    // Drivers differ on a point that reaches over the viewport's edge.
    bool inside = rect_intersect(*viewport, (struct rect){x, y, 1, 1}).width > 0;
    for (int axis = 0; axis < 2; axis++)
        inside &= fabs(centre[axis] - plan->viewport.offset[axis]) + outline->slack <
                  fabs(plan->viewport.scale[axis]);
    return inside && !plan->point.smooth && distance < size.low.f / 2 - outline->slack ? ALWAYS
                                                                                       : MAYBE;
}

enum truth outline_covers(const struct outline *outline, int x, int y)
{
    if (outline->count == 3)
        return triangle_covers(outline, x + 0.5, y + 0.5);
    if (outline->count == 1)
        return point_covers(outline, x, y);
    double length, across = 0;
    if (is_line_in_front(outline))
        along_line(outline, x + 0.5, y + 0.5, &length, &across);
    return across <= line_reach(outline) ? MAYBE : NEVER;
}

static void weigh_triangle(const struct outline *outline, double x, double y, struct spot *spot)
{
    // Outside the triangle, the vertices' moves are magnified.
    double values[3], spread = 0;
    for (int i = 0; i < 3; i++) {
        values[i] = value_of(outline->edges[i], x, y);
        spread += fabs(values[i] * outline->at[i][3] / outline->determinant);
    }
    double slack = outline->snap * fmin(spread, 1 / outline->snap) + drift(outline, values);
    for (int n = 0; n < 4; n++) {
        double sum = 0;
        for (int i = 0; i < 3; i++)
            sum += values[i] = value_of(outline->edges[i], x + (n & 1 ? slack : -slack),
                                        y + (n & 2 ? slack : -slack)) /
                               outline->determinant;
        spot->lost |= !(sum > 0 && sum < INFINITY);
        for (int i = 0; i < 3; i++) {
            spot->weights[n][i] = values[i] / sum;
            spot->screen_weights[n][i] = values[i] * outline->at[i][3];
        }
    }
    spot->lost |= outline->back == MAYBE;
}

static void weigh_line(const struct outline *outline, double x, double y, struct spot *spot)
{
    double length, across, middle = along_line(outline, x, y, &length, &across);
    spot->lost = !is_line_in_front(outline);
    for (int n = 0; n < 4; n++) {
        double t = middle + (n & 1 ? 1 : -1) * line_reach(outline) / length;
        double from = (1 - t) / outline->at[0][3], to = t / outline->at[1][3];
        spot->lost |= !(from + to > 0);
        spot->screen_weights[n][0] = 1 - t;
        spot->screen_weights[n][1] = t;
        spot->weights[n][0] = from / (from + to);
        spot->weights[n][1] = to / (from + to);
    }
}

static void weigh_point(const struct outline *outline, double x, double y, struct spot *spot)
{
    for (int n = 0; n < 4; n++)
        spot->weights[n][0] = spot->screen_weights[n][0] = 1;
    const double from_centre[] = {x - window_at(outline, 0, 0),
                                  (y - window_at(outline, 0, 1)) *
                                      (outline->plan->point.origin_upper_left ? -1 : 1)};
    for (int axis = 0; axis < 2; axis++) {
        struct interval offset =
            interval_widen(interval_at((float)from_centre[axis]), (float)outline->slack);
        spot->point_coord[axis] = INTERVAL_OF_TWO(
            ADD, INTERVAL_OF_TWO(DIVIDE, offset, point_size(outline)), interval_at(0.5F));
    }
}

void outline_locate(const struct outline *outline, int x, int y, struct spot *spot)
{
    static void (*const weigh[])(const struct outline *, double, double,
                                 struct spot *) = {weigh_point, weigh_line, weigh_triangle};
    struct interval endless = interval_endless(CERTAINTY_EXACT);
    *spot =
        (struct spot){.depth = endless, .inverse_w = endless, .point_coord = {endless, endless}};
    weigh[outline->count - 1](outline, x + 0.5, y + 0.5, spot);
    for (int n = 0; n < 4 && !spot->lost; n++) {
        double sums[2] = {0}, errors[2] = {0};
        for (int i = 0; i < 2 * outline->count; i++) {
            double weight = spot->weights[n][i / 2];
            sums[i % 2] += weight * outline->at[i / 2][2 + i % 2];
            errors[i % 2] += fabs(weight) * outline->error[i / 2][2 + i % 2];
        }
        double depth = sums[0] / sums[1], relative = errors[1] / sums[1] + FLOAT_PRECISION;
        struct interval z = interval_widen(interval_at((float)depth),
                                           (float)(errors[0] / sums[1] + fabs(depth) * relative));
        struct interval inverse =
            interval_widen(interval_at((float)(1 / sums[1])), (float)(relative / sums[1]));
        spot->depth = n ? interval_hull(spot->depth, z) : z;
        spot->inverse_w = n ? interval_hull(spot->inverse_w, inverse) : inverse;
    }
}

struct interval outline_interpolate(const struct outline *outline, const struct spot *spot,
                                    int index, bool perspective)
{
    struct interval all = outline->vertices[0]->values[index];
    for (int i = 1; i < outline->count; i++)
        all = interval_hull(all, outline->vertices[i]->values[index]);
    if (all.certainty || outline->count == 1)
        return all;
    if (interval_is_exact(all))
        return interval_widen(all, interval_magnitude(all) * (float)FLOAT_PRECISION);
    if (spot->lost || !(interval_magnitude(all) < INFINITY))
        return interval_endless(CERTAINTY_EXACT);
    double low = INFINITY, high = -INFINITY;
    for (int n = 0; n < 4; n++) {
        double middle = 0, radius = 0;
        for (int i = 0; i < outline->count; i++) {
            struct interval value = outline->vertices[i]->values[index];
            double weight = perspective ? spot->weights[n][i] : spot->screen_weights[n][i];
            middle += weight * ((double)value.low.f + value.high.f) / 2;
            radius += fabs(weight) * (((double)value.high.f - value.low.f) / 2 +
                                      FLOAT_PRECISION * interval_magnitude(value));
        }
        low = middle - radius < low ? middle - radius : low;
        high = middle + radius > high ? middle + radius : high;
    }
    return interval_between((float)low, (float)high);
}
