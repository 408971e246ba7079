#include "reference/bounds/sweep.h"

#include <stdlib.h>

// What one thread keeps.
struct sweeper {
    struct sweep *sweep;
    struct vertex_group vertices;
    struct evaluator fragments;
    struct band band;

    // Of the shapes that it is visiting.
    struct outline_rules rules;
    struct rect limit;
    outline_visitor *visit;
    void *user;
};

typedef ARRAY(uint32_t) index_array;

struct run {
    struct sweep *sweep;
    const struct dispute *dispute;
    const struct fragment_watch *watch;
    band_finisher *finish;
    void *user;
    index_array *by_band; // the shapes that matter to each
};

void sweep_open(struct sweep *sweep, struct shape_list *list)
{
    *sweep = (struct sweep){list, outline_rules_of(list)};
}

static struct sweeper *sweeper_for(struct sweep *sweep, int thread)
{
    if (!sweep->sweepers[thread])
        sweep->sweepers[thread] = NEW(struct sweeper);
    sweep->sweepers[thread]->sweep = sweep;
    return sweep->sweepers[thread];
}

struct vertex_group *sweep_vertices(struct sweep *sweep)
{
    return &sweeper_for(sweep, 0)->vertices;
}

static void take_shape(void *user, const struct bounded_shape *shape)
{
    struct sweeper *sweeper = user;
    struct rect limit = sweeper->limit;
    if (sweeper->rules.probable)
        limit = rect_intersect(limit, sweeper->sweep->list->shapes.items[shape->index].box);
    enum certainty lost =
        outlines_visit(&sweeper->rules, shape, limit, sweeper->visit, sweeper->user);
    // Undefined and unknown combine as bits.
    if (lost)
        atomic_fetch_or(&sweeper->sweep->lost, (int)lost);
}

static void note_followed(struct sweep *sweep, bool followed)
{
    if (followed)
        return;
    sweep->astray = true;
    sweep->lost = CERTAINTY_UNKNOWN;
}

static void visit_shapes(struct sweeper *sweeper, const struct dispute *dispute, struct rect limit,
                         const index_array *shapes, outline_visitor *visit, void *user)
{
    struct sweep *sweep = sweeper->sweep;
    sweeper->rules = sweep->rules;
    sweeper->rules.layer = dispute->layer;
    sweeper->limit = limit;
    sweeper->visit = visit;
    sweeper->user = user;
    if (shapes->count)
        note_followed(sweep, vertex_group_visit(&sweeper->vertices, sweep->list, shapes->items,
                                                shapes->count, take_shape, sweeper));
}

static void include_in_box(void *user, const struct outline *outline)
{
    struct rect *box = &((struct shape_list *)user)->shapes.items[outline_shape(outline->key)].box;
    *box = rect_union(*box, outline->box);
}

static int group_count(const struct shape_list *list)
{
    return (int)((list->shapes.count + GROUP_SHAPES - 1) / GROUP_SHAPES);
}

static size_t group_end(const struct shape_list *list, int group)
{
    size_t end = (size_t)(group + 1) * GROUP_SHAPES;
    return end < list->shapes.count ? end : list->shapes.count;
}

// Visits the outlines of a group of shapes, wherever the draw may reach.
static void visit_group(struct sweeper *sweeper, int group, outline_visitor *visit, void *user)
{
    struct sweep *sweep = sweeper->sweep;
    sweeper->rules = sweep->rules;
    sweeper->limit = sweep->list->limit;
    sweeper->visit = visit;
    sweeper->user = user;
    note_followed(
        sweep, vertex_group_visit_run(&sweeper->vertices, sweep->list, (size_t)group * GROUP_SHAPES,
                                      group_end(sweep->list, group), take_shape, sweeper));
}

static void widen_boxes(void *user, int group, int thread)
{
    struct sweep *sweep = user;
    visit_group(sweeper_for(sweep, thread), group, include_in_box, sweep->list);
}

void sweep_widen(struct sweep *sweep, int threads)
{
    pool_run(threads, group_count(sweep->list), widen_boxes, sweep);
}

static void include_in_reach(void *user, const struct outline *outline)
{
    struct rect *reach = user;
    *reach = rect_union(*reach, outline->box);
}

struct rect sweep_reach(struct shape_list *list)
{
    // Bounding a shape's vertices costs about as much as comparing this many pixels.
    const int64_t pixels_per_shape = 256;
    int64_t beyond = (int64_t)list->limit.width * list->limit.height -
                     (int64_t)list->box.width * list->box.height;
    if (!list->may_stray)
        return list->box;
    if ((int64_t)list->shapes.count * pixels_per_shape >= beyond)
        return list->limit;
    struct rect reach = list->box;
    struct sweep sweep;
    sweep_open(&sweep, list);
    for (int group = 0; group < group_count(list) && !sweep.lost; group++)
        visit_group(sweeper_for(&sweep, 0), group, include_in_reach, &reach);
    sweep_close(&sweep);
    return sweep.lost ? list->limit : reach;
}

void sweep_choose(struct sweep *sweep, enum shape_choice choice, int threads)
{
    sweep->choice = choice;
    sweep->rules.probable = sweep->rules.at_centre = choice == SHAPES_COVERING;
    if (choice != SHAPES_ALL || sweep->widened)
        return;
    sweep->widened = true;
    for (size_t i = 0; i < sweep->list->shapes.count; i++)
        sweep->list->shapes.items[i].box = (struct rect){0};
    sweep_widen(sweep, threads);
}

// Empty if the shape is at no disputed pixel.
static struct rect disputed_box(const struct sweep *sweep, const struct dispute *dispute,
                                size_t index)
{
    struct rect box = sweep->list->shapes.items[index].box;
    if (sweep->choice == SHAPES_NEARBY && !sweep->widened)
        box = shape_surroundings(sweep->list, box);
    return box.width && box.height && dispute_within(dispute, box)
               ? rect_intersect(box, dispute->rect)
               : (struct rect){0};
}

static void take_outline(void *user, const struct outline *outline)
{
    struct sweeper *sweeper = user;
    bound_fragments(&sweeper->band, outline, &sweeper->fragments);
}

static void run_band(void *user, int index, int thread)
{
    const struct run *run = user;
    const struct plan *plan = run->dispute->plan;
    if (!dispute_within(run->dispute, dispute_band(run->dispute, index)))
        return;
    struct sweeper *sweeper = sweeper_for(run->sweep, thread);
    if (plan->fragment.code && !sweeper->fragments.plan)
        evaluator_open(&sweeper->fragments, plan, &plan->fragment);
    band_begin(&sweeper->band, run->dispute, index);
    sweeper->band.watch = run->watch;
    visit_shapes(sweeper, run->dispute, sweeper->band.rect, &run->by_band[index], take_outline,
                 sweeper);
    run->finish(run->user, &sweeper->band);
}

void sweep_run(struct sweep *sweep, const struct dispute *dispute,
               const struct fragment_watch *watch, band_finisher *finish, void *user)
{
    int bands = dispute_band_count(dispute);
    struct run run = {sweep,  dispute, watch,
                      finish, user,    alloc_zeroed((size_t)bands, sizeof *run.by_band)};
    bool any = false;
    for (size_t i = 0; i < sweep->list->shapes.count; i++) {
        struct rect box = disputed_box(sweep, dispute, i);
        for (int band = box.y / BAND_ROWS; band * BAND_ROWS < box.y + box.height; band++)
            ARRAY_PUSH(run.by_band[band - dispute->rect.y / BAND_ROWS], (uint32_t)i);
        any |= box.height > 0;
    }
    pool_run(any ? dispute->raster->threads : 1, bands, run_band, &run);
    for (int band = 0; band < bands; band++)
        free(run.by_band[band].items);
    free(run.by_band);
}

void sweep_outlines(struct sweep *sweep, const struct dispute *dispute, outline_visitor *visit,
                    void *user)
{
    index_array shapes = {0};
    for (size_t i = 0; i < sweep->list->shapes.count; i++)
        if (disputed_box(sweep, dispute, i).height)
            ARRAY_PUSH(shapes, (uint32_t)i);
    visit_shapes(sweeper_for(sweep, 0), dispute, dispute->rect, &shapes, visit, user);
    free(shapes.items);
}

void sweep_close(struct sweep *sweep)
{
    for (int thread = 0; thread < MAX_THREADS; thread++) {
        struct sweeper *sweeper = sweep->sweepers[thread];
        if (!sweeper)
            continue;
        vertex_group_free(&sweeper->vertices);
        evaluator_close(&sweeper->fragments);
        band_free(&sweeper->band);
        free(sweeper);
    }
}
