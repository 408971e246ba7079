// Points, point sprites, and the rectangles of glDrawPixels and glBitmap.
#include "reference/raster/pixels.h"
#include "reference/raster/setup.h"

static void replace_tex_coords(const struct plan *plan, struct primitive *primitive)
{
    const struct varying_plan *varyings = &plan->varyings;
    for (int i = 0; i < varyings->count; i++) {
        int word = varyings->layout.slots[i] - SLOT_TEX_COORD, component = word % 4;
        if (word < 0 || word >= 4 * MAX_LEGACY_TEXTURE_UNITS ||
            !(plan->legacy.coord_replace >> word / 4 & 1))
            continue;
        primitive->values[i].f = component == 3;
        primitive->values[i + varyings->padded_count].f = component == 0;
        primitive->values[i + 2 * varyings->padded_count].f = component == 1;
    }
}

static void setup_constant(const struct plan *plan, const struct shape *shape,
                           const struct vertex *vertex, struct primitive *primitive)
{
    setup_interpolation(plan, shape, (const struct vertex *[]){vertex, vertex, vertex},
                        (struct shares){0}, primitive);
    primitive->first_w = primitive->second_w = 1;
}

void setup_point(struct worker *worker, const struct shape *shape, const struct vertex *vertex)
{
    const struct plan *plan = worker->plan;
    const struct point_plan *point = &plan->point;
    if (plan->legacy.sink) {
        sink_vertices(plan, shape, &vertex, 1);
        return;
    }
    float size = point->size_from_shader ? vertex->point_size : point->size;
    size = clamp_float(size, point->least_size, point->greatest_size);
    bool round = !point->sprite && (point->smooth || plan->samples.enabled);
    bool smooth = round && !plan->samples.enabled;
    int32_t x = vertex->x, y = vertex->y;
    if (!point->sprite && !round) {
        // A whole number of pixels, whose ties go up and to the right.
        size = floorf(size + 0.5F);
        x++;
        y++;
    }
    int32_t reach = (int32_t)rintf((size + (float)smooth) * SUBPIXELS / 2);
    const struct position corners[4] = {{x - reach, y - reach},
                                        {x + reach, y - reach},
                                        {x + reach, y + reach},
                                        {x - reach, y + reach}};
    struct primitive *primitive = setup_quadrilateral(worker, shape, PRIMITIVE_POINT, corners);
    if (!primitive)
        return;
    setup_constant(plan, shape, vertex, primitive);
    primitive->first = (struct gradient){0.5F, 1 / size, 0};
    primitive->second = (struct gradient){0.5F, 0, (point->origin_upper_left ? -1 : 1) / size};
    primitive->radius = size / 2;
    primitive->refined = round;
    primitive->smooth = smooth;
    if (point->sprite && plan->legacy.coord_replace)
        replace_tex_coords(plan, primitive);
}

void setup_pixels(struct worker *worker)
{
    const struct plan *plan = worker->plan;
    const struct window_vertex *origin = &plan->pixels->origin;
    union any_vertex room;
    struct vertex *vertex = &room.vertex;
    *vertex = (struct vertex){.clip[3] = 1, .z = origin->position[2], .inverse_w = 1};
    for (int i = 0; i < plan->varyings.layout.count; i++)
        vertex->values[i].f = window_vertex_slot(origin, plan->varyings.layout.slots[i]);
    struct shape shape = {.provoking = vertex};
    struct primitive *primitive =
        setup_begin(worker, &shape, PRIMITIVE_PIXELS, pixels_box(plan->pixels), plan->scissor);
    if (!primitive)
        return;
    setup_constant(plan, &shape, vertex, primitive);
    primitive->refined = plan->pixels->mask != NULL;
}
