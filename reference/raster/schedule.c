// Shares a draw among threads: first its batches, and then its tiles. A pixel gets its primitives
// in order and from one thread, so that the result is the same however the work is shared.
#include "formats/base/integers.h"
#include "reference/raster/state.h"
#include "reference/shader/ir/ir.h"
#include "reference/state/query.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    // Work is counted in pixels times instructions. With less than this, waking a thread costs more
    // than it saves.
    LEAST_SHARED_WORK = 1 << 15,
    WORK_OF_A_PIXEL = 16,
    WORK_OF_A_LOOKUP = 32,
    // A tile has from 4 to 32 rows, and more only where there would be too many tiles.
    LEAST_TILE_SHIFT = 2,
    USUAL_TILE_SHIFT = 5,
    TILES_PER_THREAD = 8,
    MOST_TILES = 1024,
};

// The tiles of one round.
struct tiling {
    struct raster_state *raster;
    int shift, count, threads;
    atomic_bool taken[MOST_TILES];
};

struct worker *schedule_worker(struct raster_state *raster, int thread)
{
    struct worker *worker = raster->workers[thread];
    if (!worker) {
        worker = aligned_alloc(_Alignof(struct worker), sizeof *worker);
        if (!worker)
            abort();
        raster->workers[thread] = memset(worker, 0, sizeof *worker);
    }
    if (!worker->plan) {
        worker->plan = &raster->plan;
        worker->layer = -1;
        worker->refining = worker->stopped = false;
        worker->samples_passed = 0;
        memset(worker->primitives_generated, 0, sizeof worker->primitives_generated);
        memset(worker->counts, 0, sizeof worker->counts);
    }
    return worker;
}

// What shaders write to memory depends on the order in which they run.
static bool shares_work(const struct raster_state *raster)
{
    return raster->threads > 1 && !raster->plan.writes_memory;
}

static int tile_shift(const struct raster_state *raster)
{
    int height = raster->plan.height, shift = USUAL_TILE_SHIFT;
    while (shift > LEAST_TILE_SHIFT && height >> shift < TILES_PER_THREAD * raster->threads)
        shift--;
    while (height >> shift >= MOST_TILES)
        shift++;
    return shift;
}

static bool is_worth_sharing(const struct plan *plan, uint64_t pixels)
{
    const struct ir_program *program = plan->fragment.code ? plan->fragment.code->ir : NULL;
    uint64_t work = WORK_OF_A_PIXEL;
    if (program)
        work += program->code.count + WORK_OF_A_LOOKUP * program->textures.count;
    return pixels * work >= LEAST_SHARED_WORK;
}

static struct batch *batch_for(struct raster_state *raster, int index)
{
    if (!raster->batches[index])
        raster->batches[index] = NEW(struct batch);
    return raster->batches[index];
}

static void set_up_batch(void *user, int index, int thread)
{
    struct raster_state *raster = user;
    process_batch(schedule_worker(raster, thread), raster->batches[index]);
    if (!raster->plan.shape_sink.take_batch)
        batch_bin(&raster->plan, tile_shift(raster), raster->batches[index]);
}

static void draw_tile(struct tiling *tiling, int tile, int thread)
{
    if (atomic_load_explicit(&tiling->taken[tile], memory_order_relaxed) ||
        atomic_exchange(&tiling->taken[tile], true))
        return;
    struct raster_state *raster = tiling->raster;
    struct worker *worker = schedule_worker(raster, thread);
    const struct kernels *kernels = raster->plan.kernels;
    for (int i = 0; i < raster->batch_count; i++) {
        const struct batch *batch = raster->batches[i];
        const uint32_t *ends = batch->bin_ends.items;
        for (uint32_t n = tile ? ends[tile - 1] : 0; n < ends[tile]; n++)
            kernels->draw_primitive(worker,
                                    (const void *)(batch->primitives.items + batch->bins.items[n]),
                                    tile << tiling->shift, (tile + 1) << tiling->shift);
    }
}

// A thread starts with the same tiles in every draw, since its cache may still hold their pixels.
// Then it helps the others, from the far end.
static void take_tiles(void *user, int job, int thread)
{
    (void)job;
    struct tiling *tiling = user;
    for (int tile = thread; tile < tiling->count; tile += tiling->threads)
        draw_tile(tiling, tile, thread);
    for (int tile = tiling->count; tile--;)
        draw_tile(tiling, tile, thread);
    tiling->raster->plan.kernels->finish_fragments(schedule_worker(tiling->raster, thread));
}

static void draw_tiles(struct raster_state *raster)
{
    uint64_t pixels = 0;
    for (int i = 0; i < raster->batch_count; i++)
        pixels += raster->batches[i]->pixels;
    if (!pixels)
        return;
    struct tiling tiling = {raster, tile_shift(raster)};
    tiling.count = ((raster->plan.height - 1) >> tiling.shift) + 1;
    tiling.threads =
        is_worth_sharing(&raster->plan, pixels) ? min_int(raster->threads, tiling.count) : 1;
    pool_run(tiling.threads, tiling.threads, take_tiles, &tiling);
}

// Draws the first batch, which is set up and not binned.
static void draw_lone_batch(struct raster_state *raster)
{
    const struct plan *plan = &raster->plan;
    struct batch *batch = raster->batches[0];
    if (shares_work(raster) && is_worth_sharing(plan, batch->pixels)) {
        raster->batch_count = 1;
        batch_bin(plan, tile_shift(raster), batch);
        draw_tiles(raster);
        return;
    }
    struct worker *worker = schedule_worker(raster, 0);
    for (size_t offset = 0; offset < batch->primitives.count; offset += primitive_size(plan))
        plan->kernels->draw_primitive(worker, (const void *)(batch->primitives.items + offset), 0,
                                      plan->height);
    plan->kernels->finish_fragments(worker);
}

static void run_round(struct raster_state *raster)
{
    const struct shape_sink *sink = &raster->plan.shape_sink;
    if (sink->take_batch) {
        pool_run(raster->threads, raster->batch_count, set_up_batch, raster);
        for (int i = 0; i < raster->batch_count; i++)
            sink->take_batch(sink->user, raster->batches[i]);
    } else if (raster->batch_count == 1) {
        process_batch(schedule_worker(raster, 0), raster->batches[0]);
        draw_lone_batch(raster);
    } else if (raster->batch_count) {
        pool_run(raster->threads, raster->batch_count, set_up_batch, raster);
        draw_tiles(raster);
    }
    raster->batch_count = 0;
}

static bool any_stopped(const struct raster_state *raster)
{
    for (int i = 0; i < raster->threads; i++)
        if (raster->workers[i] && raster->workers[i]->plan && raster->workers[i]->stopped)
            return true;
    return false;
}

static struct batch *take_batch(struct assembler *assembler)
{
    const struct plan *plan = assembler->plan;
    struct raster_state *raster = plan->context->raster;
    // These carry state from one primitive to the next, or may need a great deal of memory.
    bool one_by_one = !shares_work(raster) || plan->capture || plan->legacy.sink ||
                      plan->legacy.line_stipple || plan_is_reshaped(plan);
    if (++raster->batch_count == ROUND_BATCHES || one_by_one)
        run_round(raster);
    return any_stopped(raster) ? NULL : batch_for(raster, raster->batch_count);
}

static void add_to_queries(struct context *context, const struct worker *worker)
{
    query_count(context, QUERY_OCCLUSION, 0, worker->samples_passed);
    for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++)
        if (worker->primitives_generated[stream])
            query_count(context, QUERY_PRIMITIVES_GENERATED, stream,
                        worker->primitives_generated[stream]);
    for (enum query_kind kind = QUERY_VERTICES_SUBMITTED; kind < QUERY_KIND_COUNT; kind++)
        if (context->queries->active[kind][0])
            query_count(context, kind, 0, worker->counts[kind]);
}

void schedule_collect(struct raster_state *raster)
{
    struct context *context = raster->plan.context;
    if (any_stopped(raster))
        context_note_unsupported(context, "endless shaders: " SHADER_LOOP_MESSAGE);
    for (int i = 0; i < raster->threads; i++) {
        struct worker *worker = raster->workers[i];
        if (!worker || !worker->plan)
            continue;
        add_to_queries(context, worker);
        worker->plan = NULL;
    }
}

void schedule_draw(struct raster_state *raster)
{
    raster->batch_count = 0;
    raster->assembler.plan = &raster->plan;
    raster->assembler.batch = batch_for(raster, 0);
    raster->assembler.submit = take_batch;
    const struct draw *draw = raster->plan.draw;
    query_count(raster->plan.context, QUERY_VERTICES_SUBMITTED, 0,
                (uint64_t)draw->count * (uint64_t)draw->instances);
    assemble_draw(&raster->assembler);
    run_round(raster);
    schedule_collect(raster);
}

void schedule_pixels(struct raster_state *raster)
{
    struct worker *worker = schedule_worker(raster, 0);
    worker->batch = batch_for(raster, 0);
    worker->batch->primitives.count = 0;
    worker->batch->pixels = 0;
    setup_pixels(worker);
    draw_lone_batch(raster);
    schedule_collect(raster);
}

const struct vertex *schedule_vertex(struct raster_state *raster)
{
    struct worker *worker = schedule_worker(raster, 0);
    struct batch *batch = batch_for(raster, 0);
    batch->vertex_count = 1;
    batch->elements[0] = batch->instances[0] = 0;
    shade_vertices(worker, batch);
    schedule_collect(raster);
    return worker->stopped ? NULL : (const void *)worker->vertices.items;
}
