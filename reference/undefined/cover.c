// The draw that fills its viewport with one or two triangles, as most passes over a picture do.
// What was there before then no longer matters, which the vertex stage alone can show.
#include "reference/raster/state.h"
#include "reference/undefined/inputs.h"

enum {
    MOST_CORNERS = 6
};

struct point {
    int64_t x, y; // in subpixels
};

struct cover {
    struct rect reach;
    int count; // of triangles that are drawn whole; there is room for two
    struct point triangles[2][3];
};

static int64_t turn(struct point a, struct point b, struct point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// So few vertices make one batch, and so only one thread comes here.
static void take_shape(const struct worker *worker, const struct shape *shape)
{
    const struct plan *plan = worker->plan;
    struct cover *cover = plan->shape_sink.user;
    if (cover->count == 2)
        return;
    struct point *corners = cover->triangles[cover->count];
    for (int i = 0; i < 3; i++) {
        if (shape->vertices[i]->outside & ~(unsigned)OUTSIDE_SIDES)
            return;
        corners[i] = (struct point){shape->vertices[i]->x, shape->vertices[i]->y};
    }
    int64_t area = turn(corners[0], corners[1], corners[2]);
    cover->count += area && !plan->polygon.cull[(area < 0) != plan->polygon.clockwise_is_front];
}

static void take_batch(void *user, const struct batch *batch)
{
    (void)user;
    (void)batch;
}

// Whether the centres of the reach's corner pixels are all inside a convex polygon.
static bool holds_reach(const struct point *polygon, int count, struct rect reach)
{
    int64_t area = turn(polygon[0], polygon[1], polygon[2]);
    for (int n = 0; n < 4; n++) {
        struct point centre = {reach.x + (n & 1 ? reach.width - 1 : 0),
                               reach.y + (n & 2 ? reach.height - 1 : 0)};
        centre = (struct point){centre.x * SUBPIXELS + SUBPIXELS / 2,
                                centre.y * SUBPIXELS + SUBPIXELS / 2};
        for (int i = 0; i < count; i++) {
            int64_t side = turn(polygon[i], polygon[(i + 1) % count], centre);
            if (!side || (side < 0) != (area < 0))
                return false;
        }
    }
    return true;
}

// The corner of a triangle that the other lacks; -1 unless they share exactly an edge.
static int lone_corner(const struct point *triangle, const struct point *other)
{
    int lone = -1, shared = 0;
    for (int i = 0; i < 3; i++) {
        bool found = false;
        for (int n = 0; n < 3; n++)
            found |= triangle[i].x == other[n].x && triangle[i].y == other[n].y;
        shared += found;
        lone = found ? lone : i;
    }
    return shared == 2 ? lone : -1;
}

static bool shapes_cover(struct raster_state *raster, void *user)
{
    struct cover *cover = user;
    struct plan *plan = &raster->plan;
    if (plan->alpha_test || plan->legacy.polygon_stipple || plan->legacy.sink ||
        plan->samples.alpha_to_coverage || plan->samples.kept != plan->samples.all ||
        !plan->fragment.code || plan->fragment.code->output_of[SLOT_FRAG_SAMPLE_MASK] >= 0)
        return false;
    plan->shape_sink = (struct shape_sink){take_shape, take_batch, cover};
    schedule_draw(raster);
    plan->shape_sink = (struct shape_sink){0};
    const struct point *first = cover->triangles[0], *second = cover->triangles[1];
    if (cover->count && holds_reach(first, 3, cover->reach))
        return true;
    int a = cover->count == 2 ? lone_corner(first, second) : -1;
    int c = a < 0 ? -1 : lone_corner(second, first);
    return c >= 0 && holds_reach((struct point[]){first[a], first[(a + 1) % 3], second[c],
                                                  first[(a + 2) % 3]},
                                 4, cover->reach);
}

bool draw_may_cover(const struct context *context, const struct draw *draw,
                    const struct drawn_images *images)
{
    const struct stage_code *vertex = program_code(context, STAGE_VERTEX);
    const struct stage_code *fragment = program_code(context, STAGE_FRAGMENT);
    bool may_cover = !draw->sources && draw->count <= MOST_CORNERS && draw->instances == 1 &&
                     images->layers == 1 && draw_stays_in_viewport(context, draw->mode) &&
                     !(vertex && vertex->ir->textures.count) && !(fragment && fragment->discards);
    for (int i = 0; i < images->count; i++)
        may_cover &= !images->items[i].read && images->items[i].point != POINT_STENCIL;
    return may_cover;
}

bool draw_covers(struct context *context, const struct draw *draw,
                 const struct drawn_images *images)
{
    // What the pipeline lacks is no gap, since the draw is not meant to run.
    struct text unsupported = context->unsupported;
    context->unsupported = (struct text){0};
    // Nor does it look anything up, so its plan need not have deferred mipmaps computed.
    struct inquiry *inquiry = context->inquiry;
    context->inquiry = NULL;
    bool covers = raster_with_plan(context, draw, shapes_cover, &(struct cover){images->reach});
    context->inquiry = inquiry;
    covers &= !context->unsupported.length;
    text_free(&context->unsupported);
    context->unsupported = unsupported;
    return covers;
}
