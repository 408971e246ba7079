#include "reference/raster/draw.h"

#include "reference/base/float_control.h"
#include "reference/base/simd_level.h"
#include "reference/raster/dispatch.h"
#include "reference/raster/pixels.h"
#include "reference/raster/state.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"

#include <stdlib.h>
#include <string.h>

// Of a draw's vertices, times its instances.
static const uint64_t MOST_VERTICES = (uint64_t)1 << 31;

// The upper end of a range, held to what setup has room for.
static float greatest_of(const struct context *context, GLenum name)
{
    struct answer answer;
    float values[ANSWER_MAX_VALUES];
    if (!limits_query(context, name, &answer) || answer.count < 1)
        return 1;
    answer_convert(&answer, API_TYPE_FLOAT, values);
    return clamp_float(values[answer.count - 1], 1, 8192);
}

static void create(struct context *context)
{
    context->raster = NEW(struct raster_state);
    context->raster->plan.limits.point_size = greatest_of(context, GL_ALIASED_POINT_SIZE_RANGE);
    context->raster->plan.limits.line_width = greatest_of(context, GL_ALIASED_LINE_WIDTH_RANGE);
    context->raster->plan.limits.lod_bias = greatest_of(context, GL_MAX_TEXTURE_LOD_BIAS);
    context->raster->threads = pool_thread_count();
    context->raster->plan.context = context;
    context->raster->plan.kernels = &kernels_baseline;
#ifdef __x86_64__
    enum simd_level level = simd_level();
    if (level >= SIMD_AVX2)
        context->raster->plan.kernels = level == SIMD_AVX512 ? &kernels_avx512 : &kernels_avx2;
#endif
}

static void destroy(struct context *context)
{
    struct raster_state *raster = context->raster;
    for (int i = 0; i < STAGE_COUNT; i++) {
        free(raster->stages[i].words.items);
        free(raster->stages[i].blocks.items);
        free(raster->stages[i].textures.items);
        free(raster->stages[i].storage.items);
        free(raster->stages[i].counters.items);
        free(raster->stages[i].images.items);
    }
    for (int i = 0; i < ROUND_BATCHES && raster->batches[i]; i++)
        batch_free(raster->batches[i]);
    for (int i = 0; i < MAX_THREADS; i++)
        if (raster->workers[i])
            worker_free(raster->workers[i]);
    copies_free(&raster->copies);
    free(raster);
}

const struct context_part raster_part = {.create = create, .destroy = destroy};

struct plan *raster_begin(struct context *context, const struct draw *draw,
                          const struct pixel_rectangle *pixels)
{
    context->raster->outer_float_control = float_control_set(FLOAT_CONTROL_STANDARD);
    struct plan *plan = &context->raster->plan;
    plan->serial++;
    plan->draw = draw;
    plan->pixels = pixels;
    legacy_raster_state(context, &plan->legacy);
    plan->reports_vertices = plan->legacy.sink || (draw && !draw->count);
    plan_targets(context, plan);
    plan_primitives(context, plan);
    return plan;
}

bool raster_begin_dispatch(struct context *context)
{
    context->raster->outer_float_control = float_control_set(FLOAT_CONTROL_STANDARD);
    struct plan *plan = &context->raster->plan;
    plan->serial++;
    plan->draw = NULL;
    plan->pixels = NULL;
    plan->color_count = 0;
    plan->tests = (struct depth_stencil_plan){0};
    plan->samples.count = 1;
    legacy_raster_state(context, &plan->legacy);
    plan_primitives(context, plan);
    return plan_compute_stage(context, plan);
}

bool raster_finish_plan(struct context *context)
{
    struct plan *plan = &context->raster->plan;
    if (!plan_stages(context, plan))
        return false;
    plan_memory(context, plan);
    if (plan->draw)
        plan_attributes(context, plan);
    plan_varyings(plan);
    plan_fragments(context, plan);
    return plan_textures(context, plan);
}

void raster_end(struct context *context)
{
    copies_end_draw(&context->raster->copies);
    float_control_set(context->raster->outer_float_control);
}

bool raster_can_count(const struct draw *draw)
{
    return (uint64_t)draw->count * (uint64_t)draw->instances <= MOST_VERTICES;
}

void raster_mark_results_unknown(struct context *context)
{
    feedback_mark_unknown(context);
    query_mark_uncertain(context);
}

void raster_mark_unknown(struct context *context)
{
    if (query_render_condition(context) == CONDITION_DISCARD)
        return;
    mark_draw_unknown(context, false);
    raster_mark_results_unknown(context);
}

bool raster_with_plan(struct context *context, const struct draw *draw,
                      bool (*use)(struct raster_state *raster, void *user), void *user)
{
    if (draw->count <= 0 || draw->instances <= 0 || !raster_can_count(draw))
        return false;
    struct plan *plan = raster_begin(context, draw, NULL);
    bool planned = raster_finish_plan(context);
    plan->capture = NULL;
    bool result = planned && use(context->raster, user);
    raster_end(context);
    return result;
}

bool raster_transform_vertex(struct context *context, const float position[4],
                             struct window_vertex *vertex)
{
    struct vertex_source sources[SOURCE_COUNT] = {
        {.type = GL_FLOAT,
         .components = 4,
         .bytes = (const uint8_t *)position,
         .size = 4 * sizeof *position},
    };
    const struct draw no_primitive = {.mode = GL_POINTS, .sources = sources};
    struct plan *plan = raster_begin(context, &no_primitive, NULL);
    const struct vertex *shaded =
        raster_finish_plan(context) ? schedule_vertex(context->raster) : NULL;
    bool valid = shaded && !shaded->outside;
    if (valid)
        *vertex = window_vertex_of(plan, shaded);
    raster_end(context);
    return valid;
}
