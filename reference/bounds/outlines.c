#include "reference/bounds/outlines.h"

#include "formats/base/integers.h"
#include "reference/state/vertex_array.h"

// The low bits of an outline's key: its corner, and for which face of the polygon it is.
enum {
    KEY_CORNER_BITS = 2,
    KEY_PART_SHIFT = KEY_CORNER_BITS + 1,
};

struct outline_rules outline_rules_of(const struct shape_list *list)
{
    const struct plan *plan = list->plan;
    int bits = clamp_int(context_limit(plan->context, GL_SUBPIXEL_BITS), 4, SUBPIXEL_BITS);
    return (struct outline_rules){list, ldexp(1, -bits),
                                  plan->samples.count > 1 || plan->samples.enabled ? 0.5 : 0,
                                  .layer = ANY_LAYER, .pen = line_pen_of(plan)};
}

static enum truth survives_culling(const struct varying_plan *varyings,
                                   const struct bounded_shape *shape, int *certainty)
{
    enum truth survives = ALWAYS;
    for (int i = 0; i < varyings->cull_distance_count; i++) {
        enum truth some_inside = NEVER;
        for (int v = 0; v < shape->count; v++) {
            struct interval distance =
                shape->vertices[v]
                    ->values[varyings->clip_distances + varyings->clip_distance_count + i];
            enum truth inside = interval_compare(GL_GEQUAL, distance, interval_at(0));
            some_inside = inside > some_inside ? inside : some_inside;
            *certainty = max_int(*certainty, distance.certainty);
        }
        survives = truth_both(survives, some_inside);
    }
    return survives;
}

// Any of the vertices may choose the layer, and one that the framebuffer lacks is undefined.
static enum truth is_in_layer(const struct plan *plan, const struct bounded_shape *shape, int layer,
                              int *certainty)
{
    if (layer == ANY_LAYER || !plan->targets.layers)
        return ALWAYS;
    if (plan->pixels || plan_last_code(plan)->output_of[SLOT_LAYER] < 0)
        return layer == 0 ? ALWAYS : NEVER;
    bool some = false, all = true;
    for (int v = 0; v < shape->count; v++) {
        struct interval given = shape->vertices[v]->layer;
        bool known = interval_is_exact(given),
             lacking = known && given.low.u >= (unsigned)plan->layers;
        *certainty = max_int(*certainty, lacking ? CERTAINTY_UNDEFINED : given.certainty);
        some |= !known || lacking || given.low.i == layer;
        all &= known && given.low.i == layer;
    }
    return all ? ALWAYS : some ? MAYBE : NEVER;
}

// ES 3.2, section 13.2: what leaves the box of glPrimitiveBoundingBox need not be drawn.
static enum truth survives_bounding_box(const struct plan *plan, const struct bounded_shape *shape)
{
    const float *least = plan->context->vertices->bounding_box, *greatest = least + 4;
    for (int axis = 0; axis < 3 && least[3] > 0 && greatest[3] > 0; axis++) {
        float low = lesser(least[axis] / least[3], least[axis] / greatest[3]);
        float high = greater(greatest[axis] / least[3], greatest[axis] / greatest[3]);
        for (int v = 0; (low > -1 || high < 1) && v < shape->count; v++) {
            const struct interval *clip = shape->vertices[v]->clip;
            struct interval place = INTERVAL_OF_TWO(DIVIDE, clip[axis], clip[3]);
            if (place.high.f < low || place.low.f > high)
                return MAYBE;
        }
    }
    return ALWAYS;
}

static bool may_be_clipped(const struct outline *triangle)
{
    const struct plan *plan = triangle->plan;
    const struct viewport_plan *viewport = &plan->viewport;
    bool inside = true;
    for (int v = 0; v < 3; v++) {
        const double *at = triangle->at[v], *error = triangle->error[v];
        double w = at[3] - error[3];
        for (int axis = 0; axis < 2; axis++)
            inside &= fabs(at[axis] - at[3] * viewport->offset[axis]) + error[axis] <
                      fabs(viewport->scale[axis]) * w;
        inside &= viewport->depth_clamp ||
                  (at[2] + error[2] < w && at[2] - error[2] > (viewport->zero_to_one ? 0 : -w));
        for (int i = 0; i < plan->varyings.clip_distance_count; i++)
            inside &= triangle->vertices[v]->values[plan->varyings.clip_distances + i].low.f >= 0;
    }
    return !inside;
}

struct visit {
    const struct outline_rules *rules;
    struct rect limit;
    outline_visitor *visit;
    void *user;
};

static void hand_on(const struct visit *visit, const struct outline *outline)
{
    if (outline->box.width > 0 && outline->box.height > 0)
        visit->visit(visit->user, outline);
}

static void visit_boundary(const struct visit *visit, const struct outline *triangle, GLenum mode,
                           unsigned edges, bool back)
{
    static const unsigned orders[EDGE_ORDERS][3] = {{0, 1, 2}, {2, 0, 1}, {1, 2, 0},
                                                    {2, 1, 0}, {0, 2, 1}, {1, 0, 2}};
    struct outline part = *triangle;
    part.polygon = triangle;
    part.mode = mode;
    part.exists = truth_both(triangle->exists, triangle->back == MAYBE ? MAYBE : ALWAYS);
    struct outline cut = part;
    bool clipped = may_be_clipped(triangle);
    if (clipped) {
        cut.kind = OUTLINE_CUT;
        cut.reach = line_reach(visit->rules->pen);
        for (int v = 0; mode == GL_POINT && v < 3; v++)
            cut.reach = fmax(cut.reach, point_size_of(cut.plan, cut.vertices[v]).high.f / 2 + 1);
        outline_prepare(&cut, visit->limit);
        hand_on(visit, &cut);
    }
    part.kind = mode == GL_POINT ? OUTLINE_POINT : OUTLINE_LINE;
    part.count = mode == GL_POINT ? 1 : 2;
    for (unsigned n = 0; n < 3; n++) {
        unsigned v = orders[visit->rules->list->edge_order][n];
        if (!(edges >> v & 1))
            continue;
        part.vertices[0] = triangle->vertices[v];
        part.vertices[1] = triangle->vertices[(v + 1) % 3];
        part.key = triangle->key | (unsigned)back << KEY_CORNER_BITS | v;
        part.line.stipple.doubt = INFINITY;
        outline_prepare(&part, visit->limit);
        part.back = back ? ALWAYS : NEVER;
        hand_on(visit, &part);
    }
    // What clipping adds may come before the edges or after them, and meets itself at corners.
    if (clipped)
        hand_on(visit, &cut);
}

static void visit_faces(const struct visit *visit, const struct outline *triangle, unsigned edges)
{
    const struct polygon_plan *polygon = &triangle->plan->polygon;
    bool filled = false;
    for (int back = 0; back < 2; back++) {
        if (polygon->cull[back] || triangle->back == (back ? NEVER : ALWAYS))
            continue;
        if (polygon->mode[back] == GL_FILL)
            filled = true;
        else
            visit_boundary(visit, triangle, polygon->mode[back], edges, back);
    }
    if (filled)
        hand_on(visit, triangle);
}

// A position that has no bounds although nothing undefined went into it is our shortcoming, unless
// it is no number at all.
static enum certainty certainty_of_lost(const struct shape_list *list,
                                        const struct bounded_shape *shape)
{
    int certainty = CERTAINTY_EXACT;
    for (int v = 0; v < shape->count; v++)
        for (int axis = 0; axis < 4; axis++)
            certainty = max_int(certainty, shape->vertices[v]->clip[axis].certainty);
    return certainty          ? (enum certainty)certainty
           : list->not_finite ? CERTAINTY_UNDEFINED
                              : CERTAINTY_UNKNOWN;
}

static enum certainty visit_in_plan(const struct visit *visit, const struct plan *plan,
                                    const struct bounded_shape *shape)
{
    const struct outline_rules *rules = visit->rules;
    static const enum outline_kind kinds[] = {[1] = OUTLINE_POINT, OUTLINE_LINE, OUTLINE_TRIANGLE};
    const struct shape_list *list = rules->list;
    const struct listed_shape *listed = &list->shapes.items[shape->index];
    struct outline outline;
    outline.certainty = shape->certainty;
    outline.exists = truth_both(shape->exists, list->conditional ? MAYBE : ALWAYS);
    outline.exists =
        truth_both(outline.exists, is_in_layer(plan, shape, rules->layer, &outline.certainty));
    if (plan->draw)
        outline.exists = truth_both(outline.exists,
                                    survives_culling(&plan->varyings, shape, &outline.certainty));
    if (plan->draw)
        outline.exists = truth_both(outline.exists, survives_bounding_box(plan, shape));
    if (outline.exists == NEVER)
        return CERTAINTY_EXACT;
    outline.plan = plan;
    outline.kind = plan->pixels ? OUTLINE_RECTANGLE : kinds[shape->count];
    memcpy(outline.vertices, shape->vertices, sizeof outline.vertices);
    outline.count = shape->count;
    outline.id = listed->id;
    outline.key = (uint64_t)shape->index << 32 | shape->part << KEY_PART_SHIFT;
    outline.polygon = NULL;
    outline.mode = shape->count == 3 ? GL_FILL : GL_NONE;
    outline.snap = rules->snap;
    outline.reach = shape->count == 3 && smooths_polygons(plan) ? SMOOTH_REACH : rules->reach;
    outline.probable = rules->probable;
    outline.at_centre = rules->at_centre;
    outline.inputs = rules->inputs;
    outline.line.pen = rules->pen;
    outline.line.stipple = listed->stipple;
    if (!outline_prepare(&outline, visit->limit))
        return certainty_of_lost(list, shape);
    if (shape->count == 3)
        visit_faces(visit, &outline, listed->edges);
    else
        hand_on(visit, &outline);
    return CERTAINTY_EXACT;
}

// Any of the vertices may choose the viewport, and one that does not exist is undefined.
static enum certainty visit_viewports(struct visit visit, struct bounded_shape shape)
{
    const struct shape_list *list = visit.rules->list;
    unsigned chosen = 0;
    for (int v = 0; v < shape.count; v++) {
        struct interval given = shape.vertices[v]->values[list->plan->varyings.viewport];
        struct integer_range range = interval_integers(given);
        if (given.certainty)
            return (enum certainty)given.certainty;
        if (range.low < 0 || range.high >= list->plan->viewport_count)
            return CERTAINTY_UNDEFINED;
        chosen |= (2U << range.high) - (1U << range.low);
    }
    shape.exists = truth_both(shape.exists, chosen & (chosen - 1) ? MAYBE : ALWAYS);
    enum certainty lost = CERTAINTY_EXACT;
    for (struct rect limit = visit.limit; chosen; chosen &= chosen - 1) {
        const struct plan *plan = &list->by_viewport[__builtin_ctz(chosen)];
        visit.limit = rect_intersect(limit, shapes_limit(plan));
        lost |= visit_in_plan(&visit, plan, &shape);
    }
    return lost;
}

enum certainty outlines_visit(const struct outline_rules *rules, const struct bounded_shape *shape,
                              struct rect limit, outline_visitor *visit, void *user)
{
    const struct visit whole = {rules, limit, visit, user};
    if (shape->lost || shape->stream)
        return shape->lost;
    return rules->list->by_viewport ? visit_viewports(whole, *shape)
                                    : visit_in_plan(&whole, rules->list->plan, shape);
}
