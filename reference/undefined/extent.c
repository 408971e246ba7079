// The pixels that a draw's shapes may cover, from the vertex stages alone.
#include "reference/raster/state.h"
#include "reference/undefined/canvas.h"

#include <stdatomic.h>

// The least x and y, and the least of their negations. Any thread may lower them.
struct extent_bounds {
    atomic_int least[4];
};

static void lower(atomic_int *least, int value)
{
    int seen = atomic_load_explicit(least, memory_order_relaxed);
    while (value < seen && !atomic_compare_exchange_weak(least, &seen, value))
        continue;
}

static void take_shape(const struct worker *worker, const struct shape *shape)
{
    const struct plan *plan = worker->plan;
    struct extent_bounds *bounds = plan->shape_sink.user;
    bool filled = shape->count == 3 && plan->polygon.filled;
    uint32_t some = 0, all = ~0U;
    for (int i = 0; i < shape->count; i++) {
        some |= shape->vertices[i]->outside;
        all &= shape->vertices[i]->outside;
    }
    if (all & (OUTSIDE_GUARD | OUTSIDE_BEHIND | (filled ? OUTSIDE_SIDES : 0)))
        return;
    for (int i = 0; i < shape->count; i++) {
        const struct vertex *vertex = shape->vertices[i];
        float size = plan->point.size_from_shader ? vertex->point_size : plan->point.size;
        size =
            filled ? 0 : greater(clamp_float(size, 1, plan->limits.point_size), plan->line_width);
        bool anywhere =
            shape->viewport || some & (OUTSIDE_GUARD | OUTSIDE_BEHIND | OUTSIDE_NOT_FINITE);
        int margin = anywhere ? INT32_MAX / 8 : 2 + (int)size;
        const int at[] = {vertex->x / SUBPIXELS, vertex->y / SUBPIXELS};
        for (int n = 0; n < 4; n++)
            lower(&bounds->least[n], (n < 2 ? at[n] : -at[n - 2]) - margin);
    }
}

static void take_batch(void *user, const struct batch *batch)
{
    (void)user;
    (void)batch;
}

struct rect draw_extent(struct raster_state *raster)
{
    struct extent_bounds bounds = {{INT32_MAX, INT32_MAX, INT32_MAX, INT32_MAX}};
    raster->plan.shape_sink = (struct shape_sink){take_shape, take_batch, &bounds};
    schedule_draw(raster);
    raster->plan.shape_sink = (struct shape_sink){0};
    int x = bounds.least[0], y = bounds.least[1];
    return x == INT32_MAX ? (struct rect){0}
                          : (struct rect){x, y, -bounds.least[2] - x, -bounds.least[3] - y};
}
