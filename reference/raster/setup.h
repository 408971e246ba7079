// What the setup of points, lines and polygons has in common.
#pragma once

#include "formats/base/integers.h"
#include "reference/raster/worker.h"

#include <math.h>

// In subpixels.
struct position {
    int32_t x, y;
};

// Adds a primitive to the worker's batch, with its box clipped to `limit`; NULL if that is empty.
static inline struct primitive *setup_begin(struct worker *worker, const struct shape *shape,
                                            enum primitive_kind kind, struct rect box,
                                            struct rect limit)
{
    const struct plan *plan = worker->plan;
    struct batch *batch = worker->batch;
    if (plan->viewport_count > 1)
        limit = rect_intersect(rect_intersect(limit, plan->scissor),
                               plan->viewports[shape->viewport].scissor);
    int x0 = max_int(box.x, limit.x), x1 = min_int(box.x + box.width, limit.x + limit.width);
    int y0 = max_int(box.y, limit.y), y1 = min_int(box.y + box.height, limit.y + limit.height);
    if (x0 >= x1 || y0 >= y1)
        return NULL;
    size_t offset = batch->primitives.count;
    batch->primitives.count += primitive_size(plan);
    RESERVE(batch->primitives, batch->primitives.count);
    batch->pixels += (uint64_t)(x1 - x0) * (uint64_t)(y1 - y0);

    const struct vertex *provoking = shape->provoking;
    int id = plan->varyings.primitive_id;
    struct primitive *primitive = (struct primitive *)(batch->primitives.items + offset);
    primitive->x0 = x0;
    primitive->y0 = y0;
    primitive->x1 = x1;
    primitive->y1 = y1;
    primitive->kind = kind;
    primitive->edge_count = 0;
    primitive->viewport = (uint8_t)shape->viewport;
    primitive->small = primitive->refined = primitive->smooth = false;
    primitive->back = shape->back;
    primitive->layer =
        provoking->layer < 0 || provoking->layer >= plan->layers ? 0 : provoking->layer;
    primitive->id = id < 0 ? shape->id : provoking->values[id].u;
    return primitive;
}

// The pixels that have a sample within a box of subpixels, both ends included.
static inline struct rect setup_box(const struct plan *plan, struct position low,
                                    struct position high)
{
    int first = plan->samples.enabled ? 0 : SUBPIXELS / 2;
    int last = plan->samples.enabled ? SUBPIXELS - 1 : SUBPIXELS / 2;
    int x = (low.x - last + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    int y = (low.y - last + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    return (struct rect){x, y, ((high.x - first) >> SUBPIXEL_BITS) + 1 - x,
                         ((high.y - first) >> SUBPIXEL_BITS) + 1 - y};
}

// The inside is on the left. A sample on the edge itself belongs to left and bottom edges.
static inline struct edge edge_between(struct position from, struct position to)
{
    int32_t a = from.y - to.y, b = to.x - from.x;
    bool inclusive = (a > 0) | ((a == 0) & (b > 0));
    return (struct edge){a, b, -(int64_t)a * from.x - (int64_t)b * from.y - !inclusive};
}

static inline struct position position_of(const struct vertex *vertex)
{
    return (struct position){vertex->x, vertex->y};
}

// Makes a primitive of a convex quadrilateral whose corners go anticlockwise; NULL as setup_begin.
struct primitive *setup_quadrilateral(struct worker *worker, const struct shape *shape,
                                      enum primitive_kind kind, const struct position corners[4]);

// The share of the second and third vertex at a pixel, as they change across the window.
struct shares {
    double first_dx, first_dy, second_dx, second_dy;
};

// Sets the origin, gradients and values from three vertices, which may repeat.
void setup_interpolation(const struct plan *plan, const struct shape *shape,
                         const struct vertex *const vertices[3], struct shares shares,
                         struct primitive *primitive);
