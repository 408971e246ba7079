// Facing, culling, polygon mode and offset, and the edges of triangles.
#include "reference/raster/setup.h"

#include <string.h>

enum {
    SMALL_TRIANGLE_SIZE = 20 * SUBPIXELS
};

// Twice the area, in square subpixels; positive if the vertices go anticlockwise.
static inline int64_t area_of(const struct vertex *a, const struct vertex *b,
                              const struct vertex *c)
{
    return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(c->x - a->x) * (b->y - a->y);
}

static inline struct shares shares_of(const struct vertex *const v[3], int64_t area)
{
    double scale = SUBPIXELS / (double)area;
    return (struct shares){(v[2]->y - v[0]->y) * scale, (v[0]->x - v[2]->x) * scale,
                           (v[0]->y - v[1]->y) * scale, (v[1]->x - v[0]->x) * scale};
}

// The least difference that is sure to survive interpolation and storing.
static double depth_resolution(struct field field, const struct vertex *const *vertices, int count)
{
    if (field.kind != FIELD_FLOAT)
        return ldexp(1, 1 - (field.bits && field.bits < 24 ? field.bits : 24));
    float greatest = 0x1p-100F;
    for (int i = 0; i < count; i++)
        greatest = fabsf(vertices[i]->z) > greatest ? fabsf(vertices[i]->z) : greatest;
    return ldexp(1, min_int(ilogbf(greatest), 0) - 23);
}

static float depth_offset(const struct plan *plan, const struct vertex *const *vertices, int count)
{
    // The slope is that of the largest triangle of the fan, which snapping has bent the least.
    double slope = 0;
    int64_t largest = 0;
    for (int i = 2; i < count; i++) {
        const struct vertex *v[3] = {vertices[0], vertices[i - 1], vertices[i]};
        int64_t area = area_of(v[0], v[1], v[2]), size = area < 0 ? -area : area;
        if (size <= largest)
            continue;
        largest = size;
        struct shares shares = shares_of(v, area);
        double first = (double)v[1]->z - v[0]->z, second = (double)v[2]->z - v[0]->z;
        double dx = fabs(first * shares.first_dx + second * shares.second_dx);
        double dy = fabs(first * shares.first_dy + second * shares.second_dy);
        slope = dx > dy ? dx : dy;
    }
    const struct polygon_plan *polygon = &plan->polygon;
    float offset =
        (float)(slope * polygon->offset_factor +
                depth_resolution(plan->depth_field, vertices, count) * polygon->offset_units);
    float limit = polygon->offset_clamp;
    return (limit > 0 && offset > limit) || (limit < 0 && offset < limit) ? limit : offset;
}

// The vertices go anticlockwise.
static inline void setup_triangle(struct worker *worker, const struct shape *shape,
                                  const struct vertex *const v[3], int64_t area)
{
    const struct plan *plan = worker->plan;
    struct position low = {min_int(v[0]->x, min_int(v[1]->x, v[2]->x)),
                           min_int(v[0]->y, min_int(v[1]->y, v[2]->y))};
    struct position high = {max_int(v[0]->x, max_int(v[1]->x, v[2]->x)),
                            max_int(v[0]->y, max_int(v[1]->y, v[2]->y))};
    struct primitive *primitive =
        setup_begin(worker, shape, PRIMITIVE_POLYGON, setup_box(plan, low, high),
                    plan->viewports[shape->viewport].pixels);
    if (!primitive)
        return;
    primitive->edge_count = 3;
    primitive->edges[0] = edge_between(position_of(v[0]), position_of(v[1]));
    primitive->edges[1] = edge_between(position_of(v[1]), position_of(v[2]));
    primitive->edges[2] = edge_between(position_of(v[2]), position_of(v[0]));
    primitive->small = max_int(high.x - low.x, high.y - low.y) <= SMALL_TRIANGLE_SIZE;
    primitive->refined = plan->legacy.polygon_stipple;
    setup_interpolation(plan, shape, v, shares_of(v, area), primitive);
}

static void setup_outline(struct worker *worker, struct shape *shape, GLenum mode,
                          const struct vertex *const *vertices, int count, uint64_t edges)
{
    for (int i = 0; i < count; i++) {
        if (!(edges >> i & 1))
            continue;
        if (mode == GL_POINT)
            setup_point(worker, shape, vertices[i]);
        else
            setup_line(worker, shape, vertices[i], vertices[(i + 1) % count]);
        shape->reset = false;
    }
}

void setup_polygon(struct worker *worker, struct shape *shape, const struct vertex *const *vertices,
                   int count, uint64_t edges)
{
    const struct plan *plan = worker->plan;
    int64_t total = 0;
    for (int i = 2; i < count; i++)
        total += area_of(vertices[0], vertices[i - 1], vertices[i]);
    shape->back = plan->polygon.clockwise_is_front ? total >= 0 : total <= 0;
    if (plan->polygon.cull[shape->back])
        return;
    GLenum mode = plan->polygon.mode[shape->back];
    shape->depth_offset =
        plan->polygon.offset[mode - GL_POINT] ? depth_offset(plan, vertices, count) : 0;
    if (mode != GL_FILL) {
        setup_outline(worker, shape, mode, vertices, count, edges);
    } else if (plan->legacy.sink) {
        sink_vertices(plan, shape, vertices, count);
    } else {
        int clockwise = total < 0;
        for (int i = 2; i < count; i++) {
            const struct vertex *v[3] = {vertices[0], vertices[i - 1 + clockwise],
                                         vertices[i - clockwise]};
            int64_t area = area_of(v[0], v[1], v[2]);
            if (area > 0)
                setup_triangle(worker, shape, v, area);
        }
    }
}
