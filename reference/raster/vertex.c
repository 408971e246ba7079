// The vertex stage, and the way of a batch's primitives from there to clipping.
#include "formats/base/integers.h"
#include "reference/raster/worker.h"

#include <string.h>

static void load_system_values(const struct plan *plan, const struct batch *batch, int first,
                               int count, union lanes *inputs)
{
    const struct draw *draw = plan->draw;
    const struct stage_code *code = plan->vertex.code;
    // They are sorted after the attributes.
    for (int i = code->input_count - 1; i >= 0 && code->inputs[i].source != INPUT_ATTRIBUTE; i--) {
        enum input_source source = code->inputs[i].source;
        if (source == INPUT_VERTEX_ID || source == INPUT_INSTANCE_ID) {
            const uint32_t *ids = source == INPUT_VERTEX_ID ? batch->elements : batch->instances;
            memcpy(inputs[i].u, ids + first, (size_t)count * sizeof *ids);
            continue;
        }
        uint32_t value = draw_system_value(draw, source);
        for (int lane = 0; lane < count; lane++)
            inputs[i].u[lane] = value;
    }
}

static void load_edge_flags(const struct plan *plan, const struct batch *batch, int first,
                            int count, void *vertices)
{
    union lanes flags;
    fetch_attribute(plan, &plan->edge_flag, batch->elements + first, batch->instances + first,
                    count, (union lanes *[4]){&flags});
    for (int lane = 0; lane < count; lane++)
        vertex_at(&plan->varyings.layout, vertices, (size_t)lane)->edge = flags.f[lane] != 0;
}

void shade_vertices(struct worker *worker, const struct batch *batch)
{
    const struct plan *plan = worker->plan;
    struct runner *runner = &worker->vertex;
    const struct vertex_layout *layout = plan_outputs(plan, STAGE_VERTEX);
    runner_prepare(worker, runner, &plan->vertex);
    RESERVE(worker->vertices, BATCH_VERTICES * layout->stride);
    for (int first = 0; first < batch->vertex_count; first += LANE_COUNT) {
        int count = min_int(batch->vertex_count - first, LANE_COUNT);
        for (int i = 0; i < plan->attribute_count; i++) {
            const struct attribute_plan *attribute = &plan->attributes[i];
            union lanes *to[4];
            for (int c = 0; c < 4; c++)
                to[c] =
                    attribute->registers[c] < 0 ? NULL : &runner->inputs[attribute->registers[c]];
            fetch_attribute(plan, attribute, batch->elements + first, batch->instances + first,
                            count, to);
        }
        load_system_values(plan, batch, first, count, runner->inputs);
        runner_run(runner, first_lanes(count));
        void *vertices = vertex_at(layout, worker->vertices.items, (size_t)first);
        plan->kernels->pack_vertices(plan, runner, count, vertices);
        if (plan->edge_flags)
            load_edge_flags(plan, batch, first, count, vertices);
    }
}

static uint32_t fed_word(const struct stage_inputs *inputs, const struct stage_input *input,
                         const struct stage_feed *feed)
{
    if (input->source != INPUT_VARYING)
        return input->source == INPUT_PRIMITIVE_ID     ? feed->id
               : input->source == INPUT_PATCH_VERTICES ? (uint32_t)feed->count
                                                       : feed->invocation;
    int corner = min_int(input->vertex, feed->count - 1);
    size_t index = feed->corners ? feed->corners[corner] : feed->first + (size_t)corner;
    return vertex_at(&inputs->layout, feed->vertices, index)
        ->values[inputs->value_of[input->slot]]
        .u;
}

void runner_load_lane(struct runner *runner, int lane, const struct stage_feed *feed)
{
    const struct stage_code *code = runner->stage->code;
    const struct stage_inputs *inputs = &runner->worker->plan->inputs[code->stage];
    for (int i = 0; i < code->input_count; i++)
        runner->inputs[i].u[lane] = fed_word(inputs, &code->inputs[i], feed);
}

void submit_shape(struct worker *worker, struct shape *shape)
{
    const struct plan *plan = worker->plan;
    shape->provoking = shape->vertices[plan->first_provokes ? 0 : shape->count - 1];
    if (plan->varyings.viewport >= 0) {
        uint32_t index = shape->provoking->values[plan->varyings.viewport].u;
        shape->viewport = index < (uint32_t)plan->viewport_count ? (int)index : 0;
    }
    if (plan->shape_sink.take_shape) {
        if (!shape->stream)
            plan->shape_sink.take_shape(worker, shape);
        return;
    }
    worker->primitives_generated[shape->stream]++;
    if (plan->capture)
        capture_shape(plan, shape);
    if (plan->discard || shape->stream)
        return;
    worker->counts[QUERY_CLIPPING_INPUTS]++;
    clip_shape(worker, shape);
}

void submit_primitives(struct worker *worker, const struct primitive_list *list)
{
    const struct plan *plan = worker->plan;
    if (plan->geometry.code) {
        run_geometry_stage(worker, list);
        return;
    }
    // With no geometry stage, adjacent vertices are passed over.
    int first = list->corners == 4, step = list->corners == 6 ? 2 : 1;
    struct shape shape = {.count = list->corners > 3 ? list->corners / 2 : list->corners,
                          .origin = (uint32_t)list->patch};
    for (int i = 0; i < list->count; i++) {
        const struct assembled *assembled = &list->items[i];
        for (int v = 0; v < shape.count; v++)
            shape.vertices[v] = vertex_at(&plan->varyings.layout, list->vertices,
                                          assembled->vertices[first + v * step]);
        shape.edges = assembled->edges;
        for (int v = 0; plan->edge_flags && v < shape.count; v++)
            shape.edges &= ~((unsigned)!shape.vertices[v]->edge << v);
        shape.reset = assembled->reset;
        shape.id = assembled->id;
        submit_shape(worker, &shape);
    }
}

void process_batch(struct worker *worker, struct batch *batch)
{
    worker->batch = batch;
    batch->primitives.count = 0;
    batch->pixels = 0;
    shade_vertices(worker, batch);
    if (worker->stopped)
        return;
    worker->counts[QUERY_PRIMITIVES_SUBMITTED] += (uint64_t)batch->assembled_count;
    if (worker->plan->tess_evaluation.code)
        run_tessellation(worker, batch);
    else
        submit_primitives(worker,
                          &(struct primitive_list){worker->vertices.items, batch->assembled,
                                                   batch->assembled_count, batch->corners, -1});
}
