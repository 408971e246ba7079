#include "reference/bounds/settle.h"

#include "reference/bounds/band.h"

#include <stdatomic.h>
#include <stdlib.h>

// Each is tried on the pixels that those before it leave out of bounds.
enum attempt {
    COVERING_SHAPES, // those that the reference has at a disputed pixel
    NEARBY_SHAPES,
    ALL_SHAPES,      // wherever their bounds let them be
    LAST_CORNERS,    // provoke, in quadrilaterals
    OTHER_DIAGONALS, // of quadrilaterals
    ATTEMPT_COUNT
};

// What one thread keeps.
struct stages {
    struct vertex_group vertices;
    struct evaluator fragments;
    struct band band;
};

struct settlement {
    struct dispute *dispute;
    struct shape_list *list;
    double snap;
    enum attempt attempt;
    bool adding;
    atomic_bool unbounded;     // some shape may be anywhere
    ARRAY(uint32_t) * by_band; // the shapes that matter to each
    struct stages *stages[MAX_THREADS];
};

static struct stages *stages_for(struct settlement *settlement, int thread)
{
    const struct plan *plan = settlement->dispute->plan;
    if (!settlement->stages[thread]) {
        settlement->stages[thread] = NEW(struct stages);
        if (plan->fragment.code)
            evaluator_open(&settlement->stages[thread]->fragments, plan, &plan->fragment);
    }
    return settlement->stages[thread];
}

static bool prepare(struct settlement *settlement, const struct bounded_vertex *const *vertices,
                    uint32_t index, struct rect limit, struct outline *outline)
{
    outline->plan = settlement->dispute->plan;
    outline->vertices = vertices;
    outline->count = settlement->list->corners;
    outline->id = settlement->list->shapes.items[index].id;
    outline->snap = settlement->snap;
    outline->reach = settlement->dispute->blind ? 0.5 : 0;
    outline->probable = settlement->attempt == COVERING_SHAPES;
    if (outline->probable)
        limit = rect_intersect(limit, settlement->list->shapes.items[index].box);
    bool bounded = outline_prepare(outline, limit);
    if (!bounded)
        settlement->unbounded = true;
    return bounded;
}

// Replaces the boxes of a group of shapes with all that a driver's may reach.
static void widen_boxes(void *user, int group, int thread)
{
    struct settlement *settlement = user;
    struct shape_list *list = settlement->list;
    struct vertex_group *vertices = &stages_for(settlement, thread)->vertices;
    uint32_t indices[GROUP_SHAPES], count = 0;
    for (size_t i = (size_t)group * GROUP_SHAPES; count < GROUP_SHAPES && i < list->shapes.count;
         i++)
        indices[count++] = (uint32_t)i;
    vertex_group_fill(vertices, list, indices, count);
    for (uint32_t i = 0; i < count; i++) {
        struct outline outline;
        if (prepare(settlement, vertices->of_shape[i], indices[i], list->limit, &outline))
            list->shapes.items[indices[i]].box = outline.box;
    }
}

// Returns whether any shape is at a disputed pixel.
static bool sort_into_bands(struct settlement *settlement)
{
    const struct dispute *dispute = settlement->dispute;
    const struct shape_list *list = settlement->list;
    bool any = false;
    for (int band = 0; band < dispute_band_count(dispute); band++)
        settlement->by_band[band].count = 0;
    for (size_t i = 0; i < list->shapes.count; i++) {
        struct rect box = list->shapes.items[i].box;
        if (settlement->attempt == NEARBY_SHAPES)
            box = shape_surroundings(list, box);
        if (!box.width || !box.height || !dispute_within(dispute, box))
            continue;
        box = rect_intersect(box, dispute->rect);
        for (int band = box.y / BAND_ROWS; band * BAND_ROWS < box.y + box.height; band++)
            ARRAY_PUSH(settlement->by_band[band - dispute->rect.y / BAND_ROWS], (uint32_t)i);
        any = true;
    }
    return any;
}

static void settle_band(void *user, int index, int thread)
{
    struct settlement *settlement = user;
    const struct dispute *dispute = settlement->dispute;
    const uint32_t *shapes = settlement->by_band[index].items;
    size_t total = settlement->by_band[index].count;
    if (!dispute_within(dispute, dispute_band(dispute, index)))
        return;
    struct stages *stages = stages_for(settlement, thread);
    band_begin(&stages->band, dispute, index);
    for (size_t first = 0; first < total; first += GROUP_SHAPES) {
        size_t count = total - first < GROUP_SHAPES ? total - first : GROUP_SHAPES;
        vertex_group_fill(&stages->vertices, settlement->list, shapes + first, count);
        for (size_t i = 0; i < count; i++) {
            struct outline outline;
            if (!prepare(settlement, stages->vertices.of_shape[i], shapes[first + i],
                         stages->band.rect, &outline))
                return;
            bound_fragments(&stages->band, &outline, &stages->fragments);
        }
    }
    band_settle(&stages->band, settlement->adding);
}

static void try_attempt(struct settlement *settlement, enum attempt attempt)
{
    struct shape_list *list = settlement->list;
    int threads = settlement->dispute->raster->threads;
    if ((attempt == LAST_CORNERS && !shapes_provoke_last(list)) ||
        (attempt == OTHER_DIAGONALS && !shapes_recut(list)))
        return;
    settlement->attempt = attempt;
    if (attempt == ALL_SHAPES)
        pool_run(threads, (int)((list->shapes.count + GROUP_SHAPES - 1) / GROUP_SHAPES),
                 widen_boxes, settlement);
    if (settlement->unbounded)
        return;
    bool any = sort_into_bands(settlement);
    pool_run(any ? threads : 1, dispute_band_count(settlement->dispute), settle_band, settlement);
    settlement->adding = true;
}

void settle_dispute(struct dispute *dispute, struct shape_list *list)
{
    int bits = clamp_int(context_limit(dispute->plan->context, GL_SUBPIXEL_BITS), 4, SUBPIXEL_BITS);
    struct settlement settlement = {dispute, list, ldexp(1, -bits)};
    size_t bands = (size_t)dispute_band_count(dispute);
    settlement.by_band = alloc_zeroed(bands, sizeof *settlement.by_band);
    // With no driver's image to stop at, the bounds have to hold all that it may have drawn.
    for (enum attempt attempt = dispute->blind ? ALL_SHAPES : COVERING_SHAPES;
         attempt < ATTEMPT_COUNT && !settlement.unbounded && dispute_within(dispute, dispute->rect);
         attempt++)
        try_attempt(&settlement, attempt);
    if (settlement.unbounded)
        list->obstacle = "vertex positions that have none";
    for (size_t band = 0; band < bands; band++)
        free(settlement.by_band[band].items);
    free(settlement.by_band);
    for (int thread = 0; thread < MAX_THREADS; thread++) {
        struct stages *stages = settlement.stages[thread];
        if (!stages)
            continue;
        vertex_group_free(&stages->vertices);
        evaluator_close(&stages->fragments);
        band_free(&stages->band);
        free(stages);
    }
}
