// Lines: by the diamond-exit rule, or as rectangles when they are multisampled or smooth.
#include "reference/raster/setup.h"

#include <stdlib.h>

// A line with its axes named so that it runs mostly along u.
struct segment {
    int32_t u, v, du, dv;
    bool y_major;
};

// The specification settles ties by moving the line left by a little, and down by far less.
static bool in_own_diamond(int32_t x, int32_t y)
{
    int from_x = (x & (SUBPIXELS - 1)) - SUBPIXELS / 2;
    int from_y = (y & (SUBPIXELS - 1)) - SUBPIXELS / 2;
    int distance = abs(from_x) + abs(from_y);
    if (from_x == -SUBPIXELS / 2)
        return from_y == 0; // that of the pixel to the left
    return distance < SUBPIXELS / 2 || (distance == SUBPIXELS / 2 && from_x > 0);
}

// The first column along u whose diamond a line that starts at a point leaves. That is also the
// first that a line which ends there does not.
static int first_column(const struct segment *line, int32_t u, int32_t v)
{
    int32_t x = line->y_major ? v : u, y = line->y_major ? u : v;
    if (in_own_diamond(x, y))
        return (u - 1) >> SUBPIXEL_BITS;
    int next = (u - 1 + SUBPIXELS / 2) >> SUBPIXEL_BITS;
    return line->du > 0 ? next : next - 1;
}

// The half-plane where side * (v - the line's v at u - shift) >= 0, or > 0 if `strict`.
static struct edge parallel_edge(const struct segment *line, int side, int32_t shift, bool strict)
{
    int sign = line->du > 0 ? side : -side;
    int32_t along_v = sign * line->du, along_u = -sign * line->dv;
    int64_t c = -(int64_t)along_v * (line->v + shift) - (int64_t)along_u * line->u - strict;
    return line->y_major ? (struct edge){along_v, along_u, c} : (struct edge){along_u, along_v, c};
}

// Each column has `width` pixels, about where the line crosses its centre.
static struct primitive *setup_aliased(struct worker *worker, const struct shape *shape,
                                       const struct segment *line, int width)
{
    const struct plan *plan = worker->plan;
    int32_t v = line->v - (width - 1) * SUBPIXELS / 2, reach = width * SUBPIXELS / 2;
    int start = first_column(line, line->u, v);
    int end = first_column(line, line->u + line->du, v + line->dv);
    int count = line->du > 0 ? end - start : start - end, step = line->du > 0 ? 1 : -1;
    if (count <= 0)
        return NULL;
    float counted = worker->stipple_count;
    worker->stipple_count += (float)count;

    int low_u = line->du > 0 ? start : end + 1;
    int low_v = ((line->v + min_int(line->dv, 0) - reach) >> SUBPIXEL_BITS) - 1;
    int rows = (abs(line->dv) >> SUBPIXEL_BITS) + width + 4;
    struct rect box = line->y_major ? (struct rect){low_v, low_u, rows, count}
                                    : (struct rect){low_u, low_v, count, rows};
    struct primitive *primitive = setup_begin(worker, shape, PRIMITIVE_LINE, box, plan->scissor);
    if (!primitive)
        return NULL;
    // Moving left lifts an x-major line that rises.
    bool lifted = !line->y_major && line->dv && (line->dv > 0) == (line->du > 0);
    primitive->edge_count = 2;
    primitive->edges[0] = parallel_edge(line, 1, -reach, lifted);
    primitive->edges[1] = parallel_edge(line, -1, reach, !lifted);
    float origin = (float)line->u / SUBPIXELS - ((float)start + 0.5F);
    primitive->along =
        (struct gradient){counted + 0.5F + origin * (float)step, line->y_major ? 0 : (float)step,
                          line->y_major ? (float)step : 0};
    return primitive;
}

static struct primitive *setup_rectangle(struct worker *worker, const struct shape *shape,
                                         struct position from, struct position to, bool smooth)
{
    double dx = to.x - from.x, dy = to.y - from.y, length = sqrt(dx * dx + dy * dy);
    float radius = worker->plan->line_width / 2, counted = worker->stipple_count;
    // A smooth line fades out over the half pixel past its sides.
    double reach = (radius + (smooth ? 0.5 : 0)) * SUBPIXELS / length;
    int32_t x = (int32_t)rint(-dy * reach), y = (int32_t)rint(dx * reach);
    const struct position corners[4] = {{from.x - x, from.y - y},
                                        {to.x - x, to.y - y},
                                        {to.x + x, to.y + y},
                                        {from.x + x, from.y + y}};
    worker->stipple_count += (float)(length / SUBPIXELS);
    struct primitive *primitive = setup_quadrilateral(worker, shape, PRIMITIVE_LINE, corners);
    if (!primitive)
        return NULL;
    primitive->along = (struct gradient){counted, (float)(dx / length), (float)(dy / length)};
    primitive->across = (struct gradient){0, (float)(-dy / length), (float)(dx / length)};
    primitive->radius = radius;
    primitive->smooth = smooth;
    return primitive;
}

void setup_line(struct worker *worker, const struct shape *shape, const struct vertex *from,
                const struct vertex *to)
{
    const struct plan *plan = worker->plan;
    if (plan->legacy.sink) {
        sink_vertices(plan, shape, (const struct vertex *[]){from, to}, 2);
        return;
    }
    int32_t dx = to->x - from->x, dy = to->y - from->y;
    if (!dx && !dy)
        return;
    struct primitive *primitive;
    if (plan->samples.enabled || plan->line_smooth) {
        primitive = setup_rectangle(worker, shape, position_of(from), position_of(to),
                                    !plan->samples.enabled);
    } else {
        int width = max_int((int)(plan->line_width + 0.5F), 1);
        struct segment line = abs(dy) > abs(dx) ? (struct segment){from->y, from->x, dy, dx, true}
                                                : (struct segment){from->x, from->y, dx, dy, false};
        primitive = setup_aliased(worker, shape, &line, width);
        // The fragments of a wide line's column are copies of one.
        dx = width > 1 && line.y_major ? 0 : dx;
        dy = width > 1 && !line.y_major ? 0 : dy;
    }
    // Kept within one period of the stipple, where a float counts exactly.
    float period = 16 * (float)max_int(plan->legacy.line_stipple_factor, 1);
    worker->stipple_count -= floorf(worker->stipple_count / period) * period;
    if (!primitive)
        return;
    double scale = SUBPIXELS / ((double)dx * dx + (double)dy * dy);
    primitive->refined = plan->legacy.line_stipple;
    setup_interpolation(plan, shape, (const struct vertex *[]){from, to, from},
                        (struct shares){dx * scale, dy * scale}, primitive);
}
