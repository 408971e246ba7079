#include "reference/bounds/draw.h"

#include "formats/base/integers.h"
#include "reference/bounds/pixels.h"

#include <stdlib.h>

enum {
    MOST_CACHED_VERTICES = 1 << 14
};

// Each is tried on the pixels that those before it leave out of bounds.
enum attempt {
    NEARBY_SHAPES, // those that the reference has near a disputed pixel
    ALL_SHAPES,
    LAST_CORNERS,    // provoke, in quadrilaterals
    OTHER_DIAGONALS, // of quadrilaterals
    ATTEMPT_COUNT
};

struct stages {
    struct vertex_cache vertices;
    struct evaluator fragments;
};

// False if some shape may be anywhere.
static bool bound_shapes(const struct dispute *dispute, const struct shape_list *list,
                         struct stages *stages, bool only_nearby)
{
    const struct plan *plan = dispute->plan;
    int bits = clamp_int(context_limit(plan->context, GL_SUBPIXEL_BITS), 4, SUBPIXEL_BITS);
    for (size_t i = 0; i < list->shapes.count; i++) {
        const struct listed_shape *shape = &list->shapes.items[i];
        if (only_nearby && !dispute_within(dispute, shape->box))
            continue;
        vertex_cache_trim(&stages->vertices, MOST_CACHED_VERTICES);
        struct outline outline = {plan, .count = shape->count, .id = shape->id,
                                  .snap = ldexp(1, -bits),
                                  .provoking = bound_vertex(&stages->vertices, shape->provoking)};
        for (int n = 0; n < shape->count; n++)
            outline.vertices[n] = bound_vertex(&stages->vertices, shape->corners[n]);
        if (!outline_prepare(&outline, dispute->rect))
            return false;
        bound_fragments(dispute, &outline, &stages->fragments);
    }
    return true;
}

static void settle(struct dispute *dispute, struct shape_list *list)
{
    const struct plan *plan = dispute->plan;
    struct stages stages = {0};
    evaluator_open(&stages.vertices.evaluator, plan, &plan->vertex);
    if (plan->fragment.code)
        evaluator_open(&stages.fragments, plan, &plan->fragment);
    for (enum attempt attempt = 0; dispute->count && attempt < ATTEMPT_COUNT; attempt++) {
        if ((attempt == LAST_CORNERS && !shapes_provoke_last(plan, list)) ||
            (attempt == OTHER_DIAGONALS && !shapes_recut(plan, list)))
            continue;
        if (!bound_shapes(dispute, list, &stages, attempt != ALL_SHAPES)) {
            list->obstacle = "vertex positions that have none";
            break;
        }
        dispute_settle(dispute, attempt != NEARBY_SHAPES);
    }
    vertex_cache_trim(&stages.vertices, 0);
    evaluator_close(&stages.vertices.evaluator);
    evaluator_close(&stages.fragments);
}

// What keeps the pixels that differ from being bounded, or NULL.
static const char *obstacle_of(const struct plan *plan)
{
    const struct stage_code *code = plan->fragment.code;
    for (int i = 0; i < plan->color_count; i++)
        if (plan->colors[i].logic_op)
            return "logic operations";
    if (code && code->output_of[SLOT_FRAG_STENCIL] >= 0)
        return "stencil values from a shader";
    if (render_enabled(plan->context, CAP_POLYGON_SMOOTH) && plan->draw->mode >= GL_TRIANGLES)
        return "smooth polygons";
    return plan->varyings.cull_distance_count ? "cull distances" : NULL;
}

// A buffer that the shader has no output for is undefined, where the reference leaves it alone.
static void mark_unwritten(const struct plan *plan, struct rect rect)
{
    for (int buffer = 0; buffer < MAX_COLOR_ATTACHMENTS; buffer++) {
        const struct image *image = &plan->targets.colors[buffer];
        unsigned mask = plan->context->render->color.masks[plan->targets.duplicated ? 0 : buffer];
        if (image->format && image->planes && mask && !plan_writes_plane(plan, image->planes[0]))
            plane_mark(image->planes[0], rect, mask, CERTAINTY_UNKNOWN);
    }
}

bool bound_draw(struct raster_state *raster)
{
    struct plan *plan = &raster->plan;
    struct context *context = plan->context;
    if (plan->samples.count > 1 || plan->layers > 1) {
        context_note_unsupported(context, "bounds on draws to %s framebuffers",
                                 plan->layers > 1 ? "layered" : "multisampled");
        return false;
    }
    struct shape_list list;
    shapes_list(raster, &list);
    if (list.undefined)
        context_note_unsupported(context,
                                 "bounds on draws whose vertices are undefined or unknown");
    if (!list.undefined && list.box.width > 0 && list.box.height > 0) {
        struct dispute dispute;
        if (dispute_open(&dispute, plan, list.box)) {
            schedule_draw(raster);
            dispute_find(&dispute);
        } else {
            context_note_unsupported(context, "bounds on draws this large");
        }
        list.obstacle = list.obstacle ? list.obstacle : obstacle_of(plan);
        if (dispute.count && !list.obstacle)
            settle(&dispute, &list);
        if (dispute.count && list.obstacle) {
            dispute_abandon(&dispute);
            context_note_unsupported(context, "bounds on draws with %s", list.obstacle);
        }
        dispute_close(&dispute);
        mark_unwritten(plan, list.box);
    }
    free(list.shapes.items);
    return !list.undefined;
}
