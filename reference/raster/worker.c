#include "reference/raster/worker.h"

#include <stdlib.h>

static void sample_texture(void *user, const struct texture_request *request)
{
    const struct runner *runner = user;
    const struct explanation *explanation = &runner->worker->explanation;
    const struct kernels *kernels = runner->worker->plan->kernels;
    if (explanation->straying)
        kernels->sample_astray(&runner->stage->textures[request->sampler], request,
                               &explanation->stray);
    else
        kernels->sample(&runner->stage->textures[request->sampler], request);
}

static void access_memory(void *user, const struct memory_request *request)
{
    memory_access(user, request);
}

void runner_prepare(struct worker *worker, struct runner *runner, const struct stage_plan *stage)
{
    if (runner->serial == worker->plan->serial)
        return;
    if (!runner->machine)
        runner->machine = shader_machine_create();
    runner->worker = worker;
    runner->stage = stage;
    runner->serial = worker->plan->serial;
    runner->bindings = (struct shader_bindings){
        .words = stage->words,
        .blocks = stage->blocks,
        .texture = sample_texture,
        .emit_vertex = runner == &worker->control ? control_emit_vertex : geometry_emit_vertex,
        .end_primitive = geometry_end_primitive,
        .access = access_memory,
        .user = runner,
        .pauses = runner->pauses,
    };
    shader_machine_bind(runner->machine, stage->code, &runner->bindings);
    runner->inputs = shader_machine_inputs(runner->machine);
    runner->outputs = shader_machine_outputs(runner->machine);
}

lane_mask runner_run(struct runner *runner, lane_mask mask)
{
    static const enum query_kind statistics[STAGE_COUNT] = {
        QUERY_VERTEX_INVOCATIONS,   QUERY_CONTROL_PATCHES,      QUERY_EVALUATION_INVOCATIONS,
        QUERY_GEOMETRY_INVOCATIONS, QUERY_FRAGMENT_INVOCATIONS, QUERY_COMPUTE_INVOCATIONS};
    runner->worker->counts[statistics[runner->stage->code->stage]] +=
        (uint64_t)__builtin_popcountll(mask);
    mask = shader_machine_run(runner->machine, mask);
    runner->worker->stopped |= shader_machine_stopped(runner->machine);
    return runner->worker->stopped ? 0 : mask;
}

void worker_free(struct worker *worker)
{
    shader_machine_destroy(worker->vertex.machine);
    shader_machine_destroy(worker->control.machine);
    shader_machine_destroy(worker->evaluation.machine);
    shader_machine_destroy(worker->geometry.machine);
    shader_machine_destroy(worker->fragment.machine);
    for (size_t i = 0; i < worker->group.count; i++)
        shader_machine_destroy(worker->group.items[i].machine);
    free(worker->group.items);
    free(worker->shared.items);
    free(worker->vertices.items);
    free(worker->moved.items);
    free(worker->clipped.items);
    free(worker->patches.packed.items);
    free(worker->patches.controlled.items);
    free(worker->patches.evaluated.items);
    patch_mesh_free(&worker->patches.mesh);
    free(worker->emission.vertices.items);
    free(worker->emission.packed.items);
    free(worker->emission.starts.items);
    free(worker);
}
