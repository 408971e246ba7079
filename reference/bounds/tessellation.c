#include "reference/bounds/tessellation.h"

#include "formats/base/integers.h"
#include "reference/bounds/geometry.h"

#include <stdlib.h>

struct patch_stages {
    struct evaluator control, evaluation;
    size_t controlled_size, evaluated_size; // of a vertex
    ARRAY(uint8_t) controlled, evaluated;
    int emitted;
    struct patch_mesh mesh;
};

// Only the first lane is used, so each vertex overwrites the other three of the one before.
static void take_vertex(void *user, enum ir_op op, const struct intervals *condition)
{
    (void)op;
    (void)condition;
    struct patch_stages *stages = user;
    size_t size = stages->controlled_size;
    bounded_vertices_store(&stages->control,
                           stages->controlled.items + (size_t)stages->emitted++ * size, size);
}

static struct patch_stages *open_stages(const struct plan *plan)
{
    struct patch_stages *stages = NEW(struct patch_stages);
    stages->controlled_size = bounded_vertex_size(&plan->inputs[STAGE_TESS_EVALUATION].layout);
    stages->evaluated_size = bounded_vertex_size(plan_outputs(plan, STAGE_TESS_EVALUATION));
    evaluator_open(&stages->evaluation, plan, &plan->tess_evaluation);
    if (!plan->tess_control.code)
        return stages;
    evaluator_open(&stages->control, plan, &plan->tess_control);
    stages->control.emit = take_vertex;
    stages->control.emit_user = stages;
    RESERVE(stages->controlled, (MAX_PATCH_VERTICES + QUAD_LANES) * stages->controlled_size);
    return stages;
}

void tessellation_free(struct patch_stages *stages)
{
    if (!stages)
        return;
    evaluator_close(&stages->control);
    evaluator_close(&stages->evaluation);
    free(stages->controlled.items);
    free(stages->evaluated.items);
    patch_mesh_free(&stages->mesh);
    free(stages);
}

static void load_all_lanes(struct evaluator *evaluator, const struct bounded_feed *patch)
{
    const struct stage_code *code = evaluator->stage->code;
    for (int i = 0; i < code->input_count; i++)
        evaluator->inputs[i] = intervals_all(bounded_input(evaluator, &code->inputs[i], patch));
}

// Puts the output patch in place of the input one.
static void run_control_stage(struct patch_stages *stages, struct bounded_feed *patch,
                              struct bounded_vertex **vertices)
{
    load_all_lanes(&stages->control, patch);
    stages->emitted = 0;
    evaluator_run(&stages->control, 1);
    patch->count = stages->control.plan->tessellation.layout.control_vertices;
    // A run that gives up emits nothing, and leaves its outputs unknown.
    while (stages->emitted < patch->count)
        take_vertex(stages, IR_EMIT_VERTEX, NULL);
    for (int i = 0; i < patch->count; i++)
        vertices[i] = (void *)(stages->controlled.items + (size_t)i * stages->controlled_size);
}

// NaN discards a patch, and an interval that may be one is endless.
static enum truth survives(const struct tessellation_plan *plan, const struct interval *levels)
{
    enum truth all = ALWAYS;
    for (int i = 0; i < OUTER_TESS_LEVELS; i++) {
        bool is_nan = interval_is_exact(levels[i]) && isnan(levels[i].low.f);
        struct intervals level = intervals_flush(intervals_all(levels[i]));
        if (level_matters(plan, i))
            all = truth_both(all, is_nan ? NEVER
                                         : interval_compare(GL_GREATER, intervals_lane(&level, 0),
                                                            interval_at(0)));
    }
    return all;
}

// A level that rounding leaves between two counts of segments is taken to give one of them.
// Returns the part of it that does.
static struct interval choose_level(const struct shape_list *list, int index, struct interval level)
{
    const struct tessellation_plan *plan = &list->plan->tessellation;
    struct level_step low = level_step_of(plan, index, level.low.f);
    struct level_step high = level_step_of(plan, index, level.high.f);
    if (low.segments == high.segments)
        return level;
    list->patch_doubts->levels = true;
    if (high.least > nextafterf(low.greatest, INFINITY))
        list->patch_doubts->far_levels = true;
    // An outer level shares a strip of triangles with inner levels only.
    int bit =
        plan->layout.domain == GL_ISOLINES ? index : max_int(index + 1 - OUTER_TESS_LEVELS, 0);
    struct patch_choice choice = list->patch_choice;
    bool higher = choice.picks_levels ? choice.higher_levels >> bit & 1
                                      : level.low.f / 2 + level.high.f / 2 > low.greatest;
    return higher ? interval_between(high.least, level.high.f)
                  : interval_between(level.low.f, low.greatest);
}

// `other` is the same edge at the other end of the level's interval.
static void give_room(struct division *division, const struct division *other, bool anywhere)
{
    int count = division->segments;
    division->uneven |= other->uneven;
    bool exact = !division->uneven && !(count & (count - 1));
    for (int i = 1; i < count && !exact; i++) {
        struct mark *mark = &division->marks[i];
        mark->room = TESS_COORD_STEP * (1 + (float)min_int(i, count - i) / 2) +
                     (float)abs(mark->at - other->marks[i].at) / DOMAIN_SIZE;
        if (anywhere && division->uneven && 2 * i != count)
            mark->room += 1 / (float)(count - 2);
    }
}

static void make_mesh(const struct shape_list *list, const struct interval *levels,
                      struct patch_mesh *mesh)
{
    const struct tessellation_plan *plan = &list->plan->tessellation;
    struct patch_choice choice = list->patch_choice;
    float low[TESS_LEVELS] = {0}, high[TESS_LEVELS] = {0};
    for (int i = 0; i < TESS_LEVELS; i++) {
        if (!level_matters(plan, i))
            continue;
        struct interval level = choose_level(list, i, levels[i]);
        low[i] = level.low.f;
        high[i] = level.high.f;
    }
    struct division divisions[TESS_LEVELS], others[TESS_LEVELS];
    divide_patch(plan, low, choice.mesh, divisions);
    divide_patch(plan, high, choice.mesh, others);
    for (int i = 0; i < TESS_LEVELS; i++) {
        give_room(&divisions[i], &others[i], choice.slides);
        if (divisions[i].uneven)
            list->patch_doubts->uneven = true;
        list->patch_doubts->segment_counts |= (uint64_t)1 << max_int(divisions[i].segments - 1, 0);
    }
    tessellate(plan, divisions, choice.mesh, mesh);
}

static struct intervals coordinates_of(const struct patch_mesh *mesh, size_t first, int component)
{
    vfloat at, room;
    for (size_t lane = 0; lane < QUAD_LANES; lane++) {
        const struct domain_point *point = &mesh->points.items[(first + lane) % mesh->points.count];
        at[lane] = point->at[component];
        room[lane] = point->room[component];
    }
    return intervals_clamp(intervals_widen(intervals_at(at), room), 0, 1);
}

static void evaluate_points(struct patch_stages *stages, const struct bounded_feed *patch)
{
    struct evaluator *evaluator = &stages->evaluation;
    const struct stage_code *code = evaluator->stage->code;
    size_t total = stages->mesh.points.count, size = stages->evaluated_size;
    RESERVE(stages->evaluated, (total + QUAD_LANES) * size);
    load_all_lanes(evaluator, patch);
    for (size_t first = 0; first < total; first += QUAD_LANES) {
        for (int i = 0; i < code->input_count; i++)
            if (code->inputs[i].source == INPUT_TESS_COORD)
                evaluator->inputs[i] =
                    coordinates_of(&stages->mesh, first, code->inputs[i].component);
        evaluator_run(evaluator, (1U << min_int((int)(total - first), QUAD_LANES)) - 1);
        bounded_vertices_store(evaluator, stages->evaluated.items + first * size, size);
    }
}

struct patch_walk {
    struct vertex_group *group;
    const struct shape_list *list;
    uint32_t index, parts;
    enum truth exists;
    shape_visitor *visit;
    void *user;
};

static void hand_on(void *user, const struct bounded_shape *given)
{
    struct patch_walk *walk = user;
    struct bounded_shape shape = *given;
    shape.exists = truth_both(shape.exists, walk->exists);
    shape.index = walk->index;
    shape.part = walk->parts++;
    walk->visit(walk->user, &shape);
}

static bool visit_invocations(struct patch_walk *walk, const struct bounded_shape *primitive)
{
    const struct shape_list *list = walk->list;
    bool followed = true;
    for (int n = 0; n < max_int(list->plan->geometry_layout.invocations, 1); n++) {
        struct bounded_feed feed = {primitive->vertices, primitive->count,
                                    list->shapes.items[walk->index].id, (uint32_t)n,
                                    .any_id = list->patch_choice.counts_primitives};
        followed &= geometry_visit(walk->group, list->plan, &feed, 1, hand_on, walk);
    }
    return followed;
}

static bool visit_primitives(struct patch_walk *walk, bool reversed)
{
    const struct plan *plan = walk->list->plan;
    const struct patch_stages *stages = walk->group->patches;
    struct bounded_shape shape = {.count = tessellation_corners(&plan->tessellation.layout),
                                  .exists = ALWAYS};
    size_t count = stages->mesh.primitives.count;
    uint32_t first_part = walk->parts, parts_of_first = 0;
    bool followed = true;
    for (size_t i = 0; i < count; i++) {
        const struct assembled *primitive =
            &stages->mesh.primitives.items[reversed ? count - 1 - i : i];
        for (int v = 0; v < shape.count; v++)
            shape.vertices[v] = (const void *)(stages->evaluated.items +
                                               primitive->vertices[v] * stages->evaluated_size);
        shape.vertices[PROVOKING] = shape.vertices[plan->first_provokes ? 0 : shape.count - 1];
        if (plan->geometry.code)
            followed &= visit_invocations(walk, &shape);
        else
            hand_on(walk, &shape);
        parts_of_first = i ? parts_of_first : walk->parts - first_part;
        if (shape.count > 1 && walk->parts - first_part != (i + 1) * parts_of_first)
            walk->list->patch_doubts->emission = true;
    }
    return followed;
}

bool tessellation_visit(struct vertex_group *group, const struct shape_list *list, uint32_t index,
                        shape_visitor *visit, void *user)
{
    const struct plan *plan = list->plan;
    if (!group->patches)
        group->patches = open_stages(plan);
    struct bounded_vertex *vertices[MAX_PATCH_VERTICES];
    struct bounded_feed patch = {(const struct bounded_vertex *const *)vertices, list->corners,
                                 list->shapes.items[index].id};
    bound_patch_vertices(group, list, index, vertices);
    if (plan->tess_control.code)
        run_control_stage(group->patches, &patch, vertices);
    struct interval *levels =
        vertices[0]->values + plan->inputs[STAGE_TESS_EVALUATION].value_of[SLOT_TESS_LEVELS];
    int certainty = CERTAINTY_EXACT;
    for (int i = 0; i < TESS_LEVELS; i++) {
        if (!plan->tess_control.code)
            levels[i] = interval_at(plan->tessellation.default_levels[i]);
        // GL does not say what the evaluation shader reads of a level that the domain ignores.
        if (level_matters(&plan->tessellation, i))
            certainty |= levels[i].certainty;
        else
            levels[i] = interval_endless(CERTAINTY_UNDEFINED);
    }
    struct patch_walk walk = {group, list, index, 0, survives(&plan->tessellation, levels),
                              visit, user};
    if (walk.exists == NEVER)
        return true;
    if (certainty) {
        visit(user, &(struct bounded_shape){.index = index, .lost = (enum certainty)certainty});
        return true;
    }
    if (list->patch_choice.optional)
        walk.exists = MAYBE;
    make_mesh(list, levels, &group->patches->mesh);
    evaluate_points(group->patches, &patch);
    bool followed = visit_primitives(&walk, list->patch_choice.order == PATCH_REVERSED);
    // Any of the primitives at a pixel may come last.
    walk.exists = MAYBE;
    if (list->patch_choice.order == PATCH_SHUFFLED)
        followed &= visit_primitives(&walk, false);
    return followed;
}
