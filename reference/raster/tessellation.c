// The two tessellation stages. A lane of the control stage is a whole patch, whose vertices it
// emits in turn. Each of them carries the patch's own outputs too.
#include "formats/base/integers.h"
#include "reference/raster/worker.h"

#include <string.h>

static const struct vertex_layout *patch_layout(const struct plan *plan)
{
    return &plan->inputs[STAGE_TESS_EVALUATION].layout;
}

void control_emit_vertex(void *user, lane_mask mask, const union lanes *outputs)
{
    struct runner runner = *(const struct runner *)user;
    const struct plan *plan = runner.worker->plan;
    const struct vertex_layout *layout = patch_layout(plan);
    struct patch_work *work = &runner.worker->patches;
    int count = LANE_COUNT - __builtin_clzll(mask);
    runner.outputs = outputs;
    plan->kernels->pack_vertices(plan, &runner, count, work->packed.items);
    for (int lane = 0; lane < count; lane++) {
        int index = lane * plan->tessellation.layout.control_vertices + work->emitted;
        memcpy(vertex_at(layout, work->controlled.items, (size_t)index),
               vertex_at(layout, work->packed.items, (size_t)lane), layout->stride);
    }
    work->emitted++;
}

static void run_control_stage(struct worker *worker, const struct batch *batch)
{
    const struct plan *plan = worker->plan;
    struct patch_work *work = &worker->patches;
    size_t stride = patch_layout(plan)->stride;
    RESERVE(work->packed, LANE_COUNT * stride);
    RESERVE(work->controlled,
            (size_t)(BATCH_PATCHES * plan->tessellation.layout.control_vertices) * stride);
    runner_prepare(worker, &worker->control, &plan->tess_control);
    for (int lane = 0; lane < batch->assembled_count; lane++) {
        const struct assembled *patch = &batch->assembled[lane];
        runner_load_lane(&worker->control, lane,
                         &(struct stage_feed){worker->vertices.items, NULL, patch->vertices[0],
                                              batch->corners, patch->id});
    }
    work->emitted = 0;
    runner_run(&worker->control, first_lanes(batch->assembled_count));
}

// False if the patch is discarded.
static bool make_mesh(struct worker *worker, const struct stage_feed *patch)
{
    const struct plan *plan = worker->plan;
    struct patch_work *work = &worker->patches;
    union word *values = vertex_at(patch_layout(plan), patch->vertices, patch->first)->values +
                         plan->inputs[STAGE_TESS_EVALUATION].value_of[SLOT_TESS_LEVELS];
    float levels[TESS_LEVELS];
    if (!plan->tess_control.code)
        memcpy(values, plan->tessellation.default_levels, sizeof levels);
    memcpy(levels, values, sizeof levels);
    if (patch_is_discarded(&plan->tessellation, levels))
        return false;
    if (work->mesh_serial == plan->serial && !memcmp(work->mesh_levels, &values->u, sizeof levels))
        return true;
    struct division divisions[TESS_LEVELS];
    divide_patch(&plan->tessellation, levels, (struct mesh_choice){0}, divisions);
    tessellate(&plan->tessellation, divisions, (struct mesh_choice){0}, &work->mesh);
    work->mesh_serial = plan->serial;
    memcpy(work->mesh_levels, values, sizeof levels);
    return true;
}

static void evaluate_points(struct worker *worker, const struct stage_feed *patch)
{
    const struct plan *plan = worker->plan;
    const struct stage_code *code = plan->tess_evaluation.code;
    const struct vertex_layout *layout = plan_outputs(plan, STAGE_TESS_EVALUATION);
    struct patch_work *work = &worker->patches;
    struct runner *runner = &worker->evaluation;
    int total = (int)work->mesh.points.count;
    RESERVE(work->evaluated, (size_t)(total + LANE_COUNT) * layout->stride);
    runner_load_lane(runner, 0, patch);
    for (int i = 0; i < code->input_count; i++)
        for (int lane = 1, lanes = min_int(total, LANE_COUNT); lane < lanes; lane++)
            runner->inputs[i].u[lane] = runner->inputs[i].u[0];
    for (int first = 0; first < total; first += LANE_COUNT) {
        int count = min_int(total - first, LANE_COUNT);
        const struct domain_point *points = work->mesh.points.items + first;
        for (int i = 0; i < code->input_count; i++)
            for (int lane = 0; code->inputs[i].source == INPUT_TESS_COORD && lane < count; lane++)
                runner->inputs[i].f[lane] = points[lane].at[code->inputs[i].component];
        runner_run(runner, first_lanes(count));
        plan->kernels->pack_vertices(plan, runner, count,
                                     vertex_at(layout, work->evaluated.items, (size_t)first));
    }
}

void run_tessellation(struct worker *worker, const struct batch *batch)
{
    const struct plan *plan = worker->plan;
    struct patch_work *work = &worker->patches;
    struct stage_feed patch = {worker->vertices.items, .count = batch->corners};
    if (plan->tess_control.code) {
        run_control_stage(worker, batch);
        patch.vertices = work->controlled.items;
        patch.count = plan->tessellation.layout.control_vertices;
    }
    runner_prepare(worker, &worker->evaluation, &plan->tess_evaluation);
    for (int i = 0; i < batch->assembled_count && !worker->stopped; i++) {
        patch.first = (size_t)i * (size_t)patch.count;
        patch.id = batch->assembled[i].id;
        if (!make_mesh(worker, &patch))
            continue;
        evaluate_points(worker, &patch);
        for (size_t n = 0; n < work->mesh.primitives.count; n++)
            work->mesh.primitives.items[n].id = patch.id;
        submit_primitives(
            worker, &(struct primitive_list){work->evaluated.items, work->mesh.primitives.items,
                                             (int)work->mesh.primitives.count,
                                             tessellation_corners(&plan->tessellation.layout), i});
    }
}
