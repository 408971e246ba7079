#include "reference/raster/setup.h"

#include "reference/raster/lanes/simd.h"

struct primitive *setup_quadrilateral(struct worker *worker, const struct shape *shape,
                                      enum primitive_kind kind, const struct position corners[4])
{
    struct position low = corners[0], high = corners[0];
    for (int i = 1; i < 4; i++) {
        low = (struct position){min_int(low.x, corners[i].x), min_int(low.y, corners[i].y)};
        high = (struct position){max_int(high.x, corners[i].x), max_int(high.y, corners[i].y)};
    }
    const struct plan *plan = worker->plan;
    bool reaches_in = shape->count == 1 && shape->vertices[0]->outside;
    struct primitive *primitive =
        setup_begin(worker, shape, kind, setup_box(plan, low, high),
                    reaches_in ? plan->viewports[shape->viewport].pixels : plan->scissor);
    for (int i = 0; primitive && i < 4; i++)
        primitive->edges[primitive->edge_count++] = edge_between(corners[i], corners[(i + 1) % 4]);
    return primitive;
}

static void set_back_colors(const struct plan *plan, const struct shape *shape,
                            const struct vertex *const vertices[3], union word *values)
{
    const struct varying_plan *varyings = &plan->varyings;
    for (int i = 0; i < varyings->colors.count; i++) {
        int front = varyings->colors.items[i], back = varyings->back_colors + i;
        bool flat = input_is_flat(plan, &plan->fragment.code->inputs[front]);
        float base = (flat ? shape->provoking : vertices[0])->values[back].f;
        values[front].f = base;
        values[front + varyings->padded_count].f = vertices[1]->values[back].f - base;
        values[front + 2 * varyings->padded_count].f = vertices[2]->values[back].f - base;
    }
}

static void set_values(const struct plan *plan, const struct shape *shape,
                       const struct vertex *const vertices[3], union word *values)
{
    const struct varying_plan *varyings = &plan->varyings;
    int count = varyings->padded_count;
    for (int i = 0; i < count; i += 4) {
        quad_floats base = *(const quad_floats *)&vertices[0]->values[i];
        *(quad_floats *)&values[i] = base;
        *(quad_floats *)&values[count + i] = *(const quad_floats *)&vertices[1]->values[i] - base;
        *(quad_floats *)&values[2 * count + i] =
            *(const quad_floats *)&vertices[2]->values[i] - base;
    }
    for (int i = 0; i < varyings->flat.count; i++)
        values[varyings->flat.items[i]] = shape->provoking->values[varyings->flat.items[i]];
    if (shape->back)
        set_back_colors(plan, shape, vertices, values);
}

static inline struct gradient gradient_of(struct shares shares, float at_origin, double first,
                                          double second)
{
    return (struct gradient){at_origin,
                             (float)(first * shares.first_dx + second * shares.second_dx),
                             (float)(first * shares.first_dy + second * shares.second_dy)};
}

void setup_interpolation(const struct plan *plan, const struct shape *shape,
                         const struct vertex *const vertices[3], struct shares shares,
                         struct primitive *primitive)
{
    const struct vertex *origin = vertices[0];
    primitive->origin_x = (float)origin->x / SUBPIXELS;
    primitive->origin_y = (float)origin->y / SUBPIXELS;
    primitive->depth =
        gradient_of(shares, origin->z + shape->depth_offset, (double)vertices[1]->z - origin->z,
                    (double)vertices[2]->z - origin->z);
    // Relative to the origin's, so that without perspective the weight is exactly 1.
    float first = origin->clip[3] / vertices[1]->clip[3];
    float second = origin->clip[3] / vertices[2]->clip[3];
    primitive->first =
        (struct gradient){0, (float)(first * shares.first_dx), (float)(first * shares.first_dy)};
    primitive->second = (struct gradient){0, (float)(second * shares.second_dx),
                                          (float)(second * shares.second_dy)};
    primitive->weight = gradient_of(shares, 1, first - 1.0, second - 1.0);
    primitive->first_w = vertices[1]->clip[3] * origin->inverse_w;
    primitive->second_w = vertices[2]->clip[3] * origin->inverse_w;
    primitive->inverse_w = origin->inverse_w;
    set_values(plan, shape, vertices, primitive->values);
}
