// The invocations of a draw, a stage at a time: GL 4.6, section 7.13.1, says how often each runs.
#include "reference/bounds/cuts.h"
#include "reference/bounds/memory/invocations.h"
#include "reference/bounds/sweep.h"
#include "reference/state/query.h"
#include "reference/state/vertex_array.h"

#include <stdlib.h>
#include <string.h>

enum {
    // `validate` follows so much of a draw, and a grid of so many quads each way.
    MOST_LOGGED_VERTICES = 3072,
    LOGGED_QUADS = 12,
};

struct recording {
    struct shape_list *list;
    stage_set stages;
};

struct vertex_queue {
    struct journal *journal;
    const struct shape_list *list;
    struct evaluator evaluator;
    struct id_map seen;
    unsigned count;
    uint32_t elements[QUAD_LANES], instances[QUAD_LANES];
};

static void flush_vertices(struct vertex_queue *queue)
{
    if (!queue->count)
        return;
    for (unsigned lane = 0; lane < QUAD_LANES; lane++) {
        queue->elements[lane] = queue->elements[lane % queue->count];
        queue->instances[lane] = queue->instances[lane % queue->count];
        queue->evaluator.places[lane] =
            (struct invocation_place){{queue->elements[lane], queue->instances[lane]}};
    }
    vertices_load_inputs(&queue->evaluator, queue->list, queue->elements, queue->instances);
    evaluator_run(&queue->evaluator, (1U << queue->count) - 1);
    queue->count = 0;
}

static void queue_vertex(struct vertex_queue *queue, struct corner corner)
{
    uint64_t key = (uint64_t)corner.instance << 32 | corner.element;
    if (id_map_get(&queue->seen, key) || !journal_goes_on(queue->journal))
        return;
    id_map_put(&queue->seen, key, queue);
    queue->elements[queue->count] = corner.element;
    queue->instances[queue->count] = corner.instance;
    if (++queue->count == QUAD_LANES)
        flush_vertices(queue);
}

// A driver may or may not shade a vertex that belongs to no primitive.
static void queue_other_vertices(struct vertex_queue *queue)
{
    const struct plan *plan = queue->journal->plan;
    const struct draw *draw = plan->draw;
    size_t size = (size_t)vertex_type_size(draw->index_type);
    const uint8_t *indices =
        draw->index_buffer ? draw->index_buffer->bytes + (uintptr_t)draw->indices : draw->indices;
    for (size_t i = 0; i < (size_t)draw->count; i++) {
        uint32_t index = 0;
        if (draw->index_type)
            memcpy(&index, indices + i * size, size);
        if (draw->index_type && plan->restart && index == plan->restart_index)
            continue;
        uint32_t element = draw->index_type ? index + (uint32_t)draw->base_vertex
                                            : (uint32_t)draw->first + (uint32_t)i;
        for (uint32_t instance = 0; instance < (uint32_t)draw->instances; instance++)
            queue_vertex(queue, (struct corner){element, instance});
    }
}

static void record_vertices(struct journal *journal, const struct shape_list *list)
{
    struct vertex_queue queue = {journal, list};
    evaluator_open(&queue.evaluator, journal->plan, &journal->plan->vertex);
    journal->most_runs = MOST_VERTEX_RUNS;
    for (size_t i = 0; i < list->inputs.count; i++)
        queue_vertex(&queue, list->inputs.items[i]);
    for (size_t i = 0; !plan_is_reshaped(journal->plan) && i < list->shapes.count; i++)
        for (int n = 0; n < list->corners; n++)
            queue_vertex(&queue, list->shapes.items[i].corners[n]);
    flush_vertices(&queue);
    journal->may_not_run = true;
    if (!journal->log)
        queue_other_vertices(&queue);
    flush_vertices(&queue);
    id_map_clear(&queue.seen, NULL);
    evaluator_close(&queue.evaluator);
}

static void ignore_shape(void *user, const struct bounded_shape *shape)
{
    (void)user, (void)shape;
}

// A driver chooses how finely it tessellates, and how often it evaluates each vertex.
static void record_reshaping(struct journal *journal, struct shape_list *list)
{
    const struct plan *plan = journal->plan;
    bool tessellated = plan->tess_evaluation.code;
    journal->may_not_run |= tessellated;
    journal->most_runs = tessellated ? ENDLESS_RUNS : 1;
    struct sweep sweep;
    sweep_open(&sweep, list);
    for (size_t first = 0; first < list->shapes.count && journal_goes_on(journal);
         first += GROUP_SHAPES) {
        size_t end =
            first + GROUP_SHAPES < list->shapes.count ? first + GROUP_SHAPES : list->shapes.count;
        if (!vertex_group_visit_run(sweep_vertices(&sweep), list, first, end, ignore_shape, NULL))
            journal_lose(journal, "the stores of a shader whose loops are in doubt");
    }
    sweep_close(&sweep);
}

static int sampled_start(int start, int size, int step)
{
    return (start + (int)((int64_t)(size - 1) * step / (LOGGED_QUADS - 1))) & ~1;
}

static void choose_pixels(const struct journal *journal, const struct dispute *dispute)
{
    struct rect rect = dispute->rect;
    if (!journal->log) {
        memset(dispute->disputed, 0xFF,
               dispute->row_words * (size_t)rect.height * sizeof(uint64_t));
        return;
    }
    for (int i = 0; i < LOGGED_QUADS * LOGGED_QUADS; i++) {
        struct rect quad = rect_intersect(
            rect, (struct rect){sampled_start(rect.x, rect.width, i % LOGGED_QUADS),
                                sampled_start(rect.y, rect.height, i / LOGGED_QUADS), 2, 2});
        for (int y = quad.y; y < quad.y + quad.height; y++)
            for (int x = quad.x; x < quad.x + quad.width; x++)
                dispute_add(dispute, x, y, 0);
    }
}

static void forget_band(void *user, const struct band *band)
{
    (void)user;
    band_forget(band);
}

static void sweep_layers(struct journal *journal, struct sweep *sweep)
{
    const struct plan *plan = journal->plan;
    int layers = plan->draw && plan_last_code(plan)->output_of[SLOT_LAYER] >= 0 ? plan->layers : 1;
    for (int layer = 0; layer < layers && journal_goes_on(journal); layer++) {
        struct dispute dispute;
        if (dispute_open_tests(&dispute, plan->context->raster, sweep->list->box, layer)) {
            choose_pixels(journal, &dispute);
            sweep_run(sweep, &dispute, NULL, forget_band, NULL);
        } else {
            journal_lose(journal, "draws this large");
        }
        dispute_close(&dispute);
    }
}

static void record_fragments(struct journal *journal, struct shape_list *list)
{
    const struct plan *plan = journal->plan;
    // ES 3.2, section 7.11.1: with early tests, a fragment that is drawn over need not run.
    journal->may_not_run |= plan->context->features.es && plan->tests.early;
    journal->may_not_run |= plan->draw && plan->tess_evaluation.code;
    journal->most_runs = (uint32_t)plan->samples.count;
    if (!plan->discard && !journal->log)
        list->box = sweep_reach(list);
    if (plan->discard || list->box.width <= 0 || list->box.height <= 0)
        return;
    struct sweep sweep;
    sweep_open(&sweep, list);
    sweep_choose(&sweep, journal->log ? SHAPES_COVERING : SHAPES_ALL, 1);
    // A quadrilateral's varyings depend on the diagonal that it is cut along.
    bool either_cut = !journal->log && plan->varyings.count && shapes_recut(list);
    journal->may_not_run |= either_cut;
    if (either_cut)
        sweep_layers(journal, &sweep);
    shapes_restore(list);
    if (!journal->log)
        cuts_allow_any(sweep_vertices(&sweep), list);
    sweep_layers(journal, &sweep);
    shapes_restore(list);
    if (sweep.lost)
        journal_lose(journal, sweep.lost == CERTAINTY_UNKNOWN
                                  ? "the stores of fragments whose place is unknown"
                                  : NULL);
    sweep_close(&sweep);
}

static void record_stages(struct journal *journal, void *user)
{
    const struct recording *recording = user;
    struct raster_state *raster = journal->plan->context->raster;
    int threads = raster->threads;
    raster->threads = 1;
    EACH_STAGE(stage, recording->stages) {
        journal->recording = stage;
        journal->may_not_run = recording->list->conditional;
        if (stage == STAGE_VERTEX)
            record_vertices(journal, recording->list);
        else if (stage == STAGE_FRAGMENT)
            record_fragments(journal, recording->list);
        else
            record_reshaping(journal, recording->list);
    }
    raster->threads = threads;
}

void record_draw(struct journal *journal, struct shape_list *list)
{
    if (list->lost)
        journal_lose(journal, list->lost == CERTAINTY_UNKNOWN ? list->obstacle : NULL);
    else
        journal_settle(journal, INT64_MAX, record_stages,
                       &(struct recording){list, stages_using_memory(journal->plan)});
}

static bool log_plan(struct raster_state *raster, void *log)
{
    const struct plan *plan = &raster->plan;
    if (plan->context->unsupported.length || plan->legacy.sink ||
        plan->targets.samples > MAX_DRAWN_SAMPLES)
        return false;
    struct shape_list list;
    struct recording recording = {&list, stages_using_memory(plan)};
    EACH_DRAW_STAGE(stage)
        if (plan->stages[stage].code && plan->stages[stage].code->ir->textures.count)
            recording.stages |= 1U << stage;
    struct journal *journal = journal_open(raster);
    shapes_list(raster, &list);
    if (!list.lost)
        *(struct access_log **)log = log_passes(journal, STAGE_VERTEX, record_stages, &recording);
    shapes_free(&list);
    journal_close(journal);
    return true;
}

struct access_log *log_draw(struct context *context, const struct draw *draw)
{
    struct access_log *log = NULL;
    if (context->unsupported.length || query_render_condition(context) == CONDITION_DISCARD ||
        !log_has_credit(context, STAGE_VERTEX))
        return NULL;
    struct draw part = *draw;
    part.count = min_int(draw->count, MOST_LOGGED_VERTICES);
    part.instances = min_int(draw->instances, MOST_LOGGED_VERTICES / max_int(part.count, 1));
    raster_with_plan(context, &part, log_plan, &log);
    // What running it lacks is nothing that `validate` has left unjudged.
    if (context->unsupported.length)
        text_clear(&context->unsupported);
    return log;
}
