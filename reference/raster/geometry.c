// The geometry stage. Each lane runs one invocation on one primitive, and what the lanes emit is
// kept apart until they have all ended, so that it comes out in order.
#include "formats/base/integers.h"
#include "reference/raster/worker.h"

#include <string.h>

void geometry_emit_vertex(void *user, lane_mask mask, const union lanes *outputs)
{
    struct runner runner = *(const struct runner *)user;
    const struct plan *plan = runner.worker->plan;
    const struct vertex_layout *layout = &plan->varyings.layout;
    struct emission *emission = &runner.worker->emission;
    int most = plan->geometry_layout.max_vertices;
    if (!mask)
        return;
    runner.outputs = outputs;
    plan->kernels->pack_vertices(plan, &runner, LANE_COUNT - __builtin_clzll(mask),
                                 emission->packed.items);
    for (; mask; mask &= mask - 1) {
        int lane = __builtin_ctzll(mask);
        if (emission->counts[lane] >= most)
            continue;
        size_t index = (size_t)lane * (size_t)most + (size_t)emission->counts[lane]++;
        memcpy(vertex_at(layout, emission->vertices.items, index),
               vertex_at(layout, emission->packed.items, (size_t)lane), layout->stride);
        emission->starts.items[index] = !emission->open[lane];
        emission->open[lane] = true;
    }
}

void geometry_end_primitive(void *user, lane_mask mask)
{
    const struct runner *runner = user;
    for (; mask; mask &= mask - 1)
        runner->worker->emission.open[__builtin_ctzll(mask)] = false;
}

static void submit_strips(struct worker *worker, int lane, uint32_t id, int origin)
{
    const struct plan *plan = worker->plan;
    const struct emission *emission = &worker->emission;
    GLenum output = plan->geometry_layout.output;
    int corners = output == GL_POINTS ? 1 : output == GL_LINE_STRIP ? 2 : 3, length = 0;
    size_t first = (size_t)lane * (size_t)plan->geometry_layout.max_vertices;
    for (size_t last = first; last < first + (size_t)emission->counts[lane]; last++) {
        length = emission->starts.items[last] ? 1 : length + 1;
        if (length < corners)
            continue;
        struct shape shape = {.count = corners, .edges = 7, .id = id, .origin = (uint32_t)origin};
        shape.reset = corners != 2 || length == 2;
        for (int v = 0; v < corners; v++)
            shape.vertices[v] = vertex_at(&plan->varyings.layout, emission->vertices.items,
                                          last + 1 - (size_t)(corners - v));
        if (corners == 3 && length % 2 == 0) {
            int other = plan->first_provokes ? 2 : 0;
            const struct vertex *middle = shape.vertices[1];
            shape.vertices[1] = shape.vertices[other];
            shape.vertices[other] = middle;
        }
        if (plan->varyings.stream >= 0)
            shape.stream = shape.vertices[0]->values[plan->varyings.stream].i;
        worker->counts[QUERY_GEOMETRY_PRIMITIVES]++;
        submit_shape(worker, &shape);
    }
}

void run_geometry_stage(struct worker *worker, const struct primitive_list *list)
{
    const struct plan *plan = worker->plan;
    struct emission *emission = &worker->emission;
    size_t stride = plan->varyings.layout.stride;
    size_t most = LANE_COUNT * (size_t)plan->geometry_layout.max_vertices;
    RESERVE(emission->packed, LANE_COUNT * stride);
    RESERVE(emission->vertices, most * stride);
    RESERVE(emission->starts, most);
    runner_prepare(worker, &worker->geometry, &plan->geometry);

    int invocations = max_int(plan->geometry_layout.invocations, 1);
    int total = list->count * invocations;
    for (int first = 0; first < total; first += LANE_COUNT) {
        int count = min_int(total - first, LANE_COUNT);
        for (int lane = 0; lane < count; lane++) {
            const struct assembled *assembled = &list->items[(first + lane) / invocations];
            runner_load_lane(&worker->geometry, lane,
                             &(struct stage_feed){list->vertices, assembled->vertices, 0,
                                                  list->corners, assembled->id,
                                                  (uint32_t)((first + lane) % invocations)});
        }
        memset(emission->counts, 0, sizeof emission->counts);
        memset(emission->open, 0, sizeof emission->open);
        runner_run(&worker->geometry, first_lanes(count));
        for (int lane = 0; lane < count && !worker->stopped; lane++)
            submit_strips(worker, lane, list->items[(first + lane) / invocations].id,
                          list->patch < 0 ? first + lane : list->patch);
    }
}
