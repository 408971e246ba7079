// Clipping. Filled triangles are cut only at a guard band, and held to the viewport when drawn.
#include "reference/raster/worker.h"

#include <math.h>
#include <string.h>

enum {
    // Each plane makes two vertices of a convex polygon; rounding may make one not quite convex.
    MAX_NEW_VERTICES = 64,
};

struct clipper {
    const struct plan *plan;
    const struct viewport_plan *viewport;
    uint8_t *room;
    size_t used;
};

struct polygon {
    const struct vertex *vertices[MAX_CLIPPED_VERTICES];
    int count;
    uint64_t edges;
};

// From the plane of a bit of vertex.outside; negative outside it.
static double distance(const struct plan *plan, const struct vertex *vertex, int plane)
{
    if (plane >= OUTSIDE_CLIP_SHIFT)
        return vertex->values[plan->varyings.clip_distances + plane - OUTSIDE_CLIP_SHIFT].f;
    double w = vertex->clip[3];
    if (1 << plane == OUTSIDE_BEHIND)
        return w - LEAST_W;
    if (1 << plane == OUTSIDE_NEAR && plan->viewport.zero_to_one)
        return vertex->clip[2];
    if (plane >= OUTSIDE_GUARD_SHIFT) {
        plane -= OUTSIDE_GUARD_SHIFT;
        w *= GUARD_BAND;
    }
    return plane % 2 ? w - vertex->clip[plane / 2] : w + vertex->clip[plane / 2];
}

static int32_t snap(float coordinate)
{
    return (int32_t)rintf(clamp_float(coordinate, -WINDOW_LIMIT, WINDOW_LIMIT) * SUBPIXELS);
}

void vertex_project(const struct viewport_plan *viewport, struct vertex *vertex)
{
    float window[3];
    for (int axis = 0; axis < 3; axis++)
        window[axis] =
            vertex->clip[axis] / vertex->clip[3] * viewport->scale[axis] + viewport->offset[axis];
    vertex->x = snap(window[0]);
    vertex->y = snap(window[1]);
    vertex->z = window[2];
    vertex->inverse_w = 1 / vertex->clip[3];
}

static float mix(float from, float to, double t)
{
    return from == to ? from : (float)(from + ((double)to - from) * t);
}

// Going always from the inside out gives neighbouring triangles the same vertex.
static const struct vertex *cut(struct clipper *clipper, const struct vertex *inside,
                                const struct vertex *outside, int plane)
{
    const struct plan *plan = clipper->plan;
    const struct varying_plan *varyings = &plan->varyings;
    struct vertex *vertex = vertex_at(&varyings->layout, clipper->room, clipper->used++);
    double in = distance(plan, inside, plane), t = in / (in - distance(plan, outside, plane));
    t = t >= 0 && t <= 1 ? t : 0;
    memcpy(vertex, inside, sizeof *vertex);
    for (int i = 0; i < 4; i++)
        vertex->clip[i] = mix(inside->clip[i], outside->clip[i], t);
    // The other planes may leave a vertex behind the eye, for those that follow to cut again.
    if (1 << plane == OUTSIDE_BEHIND && !(vertex->clip[3] > LEAST_W))
        vertex->clip[3] = LEAST_W;
    for (int i = 0; i < varyings->layout.count; i++)
        vertex->values[i].f = mix(inside->values[i].f, outside->values[i].f, t);
    for (int i = 0; i < varyings->noperspective.count; i++) {
        int value = varyings->noperspective.items[i];
        vertex->values[value].f = mix(inside->values[value].f, outside->values[value].f,
                                      t * outside->clip[3] / vertex->clip[3]);
    }
    vertex_project(clipper->viewport, vertex);
    return vertex;
}

static void add_corner(struct polygon *polygon, const struct vertex *vertex, bool edge)
{
    polygon->edges |= (uint64_t)edge << polygon->count;
    polygon->vertices[polygon->count++] = vertex;
}

static struct polygon clip_to_plane(struct clipper *clipper, const struct polygon *polygon,
                                    int plane)
{
    struct polygon kept = {0};
    for (int i = 0; i < polygon->count; i++) {
        if (kept.count + 2 > MAX_CLIPPED_VERTICES || clipper->used == MAX_NEW_VERTICES)
            break;
        const struct vertex *from = polygon->vertices[i];
        const struct vertex *to = polygon->vertices[(i + 1) % polygon->count];
        bool from_inside = distance(clipper->plan, from, plane) >= 0;
        bool to_inside = distance(clipper->plan, to, plane) >= 0, edge = polygon->edges >> i & 1;
        if (from_inside)
            add_corner(&kept, from, edge);
        // The specification makes a boundary of the edge that clipping introduces.
        if (from_inside && !to_inside)
            add_corner(&kept, cut(clipper, from, to, plane), true);
        else if (to_inside && !from_inside)
            add_corner(&kept, cut(clipper, to, from, plane), edge);
    }
    return kept;
}

// The plane that keeps w positive comes last: the others leave it little to do.
static int take_plane(unsigned *planes)
{
    int plane = __builtin_ctz(*planes == OUTSIDE_BEHIND ? *planes : *planes & ~OUTSIDE_BEHIND);
    *planes &= ~(1U << plane);
    return plane;
}

static void clip_triangle(struct worker *worker, struct clipper *clipper, struct shape *shape,
                          unsigned planes)
{
    struct polygon polygon = {.count = 3, .edges = shape->edges};
    memcpy(polygon.vertices, shape->vertices, sizeof shape->vertices);
    while (planes && polygon.count >= 3)
        polygon = clip_to_plane(clipper, &polygon, take_plane(&planes));
    if (polygon.count >= 3)
        setup_polygon(worker, shape, polygon.vertices, polygon.count, polygon.edges);
}

static void clip_line(struct worker *worker, struct clipper *clipper, const struct shape *shape,
                      unsigned planes)
{
    const struct vertex *from = shape->vertices[0], *to = shape->vertices[1];
    while (planes) {
        int plane = take_plane(&planes);
        bool from_inside = distance(clipper->plan, from, plane) >= 0;
        bool to_inside = distance(clipper->plan, to, plane) >= 0;
        if (!from_inside && !to_inside)
            return;
        if (!to_inside)
            to = cut(clipper, from, to, plane);
        else if (!from_inside)
            from = cut(clipper, to, from, plane);
    }
    setup_line(worker, shape, from, to);
}

// Vertices come projected to viewport 0, and may be shared with shapes of other viewports.
static void move_to_viewport(struct worker *worker, struct shape *shape)
{
    const struct vertex_layout *layout = &worker->plan->varyings.layout;
    RESERVE(worker->moved, 3 * layout->stride);
    for (int i = 0; i < shape->count; i++) {
        struct vertex *vertex = vertex_at(layout, worker->moved.items, (size_t)i);
        shape->vertices[i] = memcpy(vertex, shape->vertices[i], layout->stride);
        vertex_project(&worker->plan->viewports[shape->viewport], vertex);
    }
}

void clip_shape(struct worker *worker, struct shape *shape)
{
    const struct plan *plan = worker->plan;
    unsigned any = 0, all = ~0U;
    for (int i = 0; i < shape->count; i++) {
        any |= shape->vertices[i]->outside;
        all &= shape->vertices[i]->outside;
    }
    // ES 2.0 and later do not clip a point at the sides, so a wide one leaves the view gradually.
    if (all && shape->count == 1 && context_has_version(plan->context, NO_GL, SINCE_ES(2, 0)))
        all &= ~(OUTSIDE_SIDES | OUTSIDE_GUARD);
    if (all || any & OUTSIDE_NOT_FINITE)
        return;
    worker->counts[QUERY_CLIPPING_OUTPUTS]++;
    if (shape->viewport)
        move_to_viewport(worker, shape);
    if (shape->reset)
        worker->stipple_count = 0;
    if (shape->count == 1) {
        setup_point(worker, shape, shape->vertices[0]);
        return;
    }
    bool guarded = shape->count == 3 && plan->polygon.filled && !plan->legacy.sink;
    unsigned planes = any & ~(OUTSIDE_CULL | (guarded ? OUTSIDE_SIDES : OUTSIDE_GUARD));
    if (!planes && shape->count == 3) {
        setup_polygon(worker, shape, shape->vertices, 3, shape->edges);
        return;
    }
    RESERVE(worker->clipped, MAX_NEW_VERTICES * plan->varyings.layout.stride);
    struct clipper clipper = {plan, &plan->viewports[shape->viewport], worker->clipped.items};
    if (shape->count == 2)
        clip_line(worker, &clipper, shape, planes);
    else
        clip_triangle(worker, &clipper, shape, planes);
}
