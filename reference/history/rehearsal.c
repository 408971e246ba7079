#include "reference/history/rehearsal.h"

#include "reference/raster/pixels.h"

#include <stdlib.h>
#include <string.h>

void rehearsal_begin(struct rehearsal *rehearsal, struct raster_state *raster)
{
    struct plan *plan = &raster->plan;
    struct context *context = plan->context;
    *rehearsal =
        (struct rehearsal){raster, alloc_copy(plan, sizeof *plan), .queries = *context->queries,
                           context->unsupported, raster->threads};
    context->unsupported = (struct text){0};
    memset(context->queries->active, 0, sizeof context->queries->active);
    context->queries->active[QUERY_OCCLUSION][0] = &rehearsal->passed;
    plan->counts_samples = plan->spares_memory = true;
    plan->writes_memory = false;
    plan->capture = NULL;
    plan->serial++;
}

void rehearsal_end(struct rehearsal *rehearsal)
{
    struct plan *plan = &rehearsal->raster->plan;
    struct context *context = plan->context;
    // The workers' machines must not take the plan for the one that they are bound to.
    rehearsal->given->serial = plan->serial + 1;
    *plan = *rehearsal->given;
    free(rehearsal->given);
    *context->queries = rehearsal->queries;
    text_free(&context->unsupported);
    context->unsupported = rehearsal->unsupported;
}

void rehearsal_aim(const struct rehearsal *rehearsal, struct rect area)
{
    struct plan *plan = &rehearsal->raster->plan;
    plan->scissor = rect_intersect(area, (struct rect){0, 0, plan->targets.width, plan->height});
    for (int i = 0; i < plan->viewport_count; i++) {
        plan->viewports[i].scissor = plan->scissor;
        plan->viewports[i].pixels =
            rect_intersect(viewport_pixels(&plan->context->render->viewports[i]), plan->scissor);
    }
}

void plan_narrow(struct plan *plan, struct rect area)
{
    plan->scissor = rect_intersect(plan->scissor, area);
    for (int i = 0; i < plan->viewport_count; i++) {
        plan->viewports[i].scissor = rect_intersect(plan->viewports[i].scissor, area);
        plan->viewports[i].pixels = rect_intersect(plan->viewports[i].pixels, area);
    }
}

int rehearsal_gates(const struct rehearsal *rehearsal, enum gate gates[GATE_COUNT])
{
    static const enum gate late[GATE_COUNT] = {GATE_SAMPLE_MASK,       GATE_SHADER,
                                               GATE_ALPHA_TO_COVERAGE, GATE_ALPHA_TEST,
                                               GATE_STENCIL,           GATE_DEPTH};
    static const enum gate early[GATE_COUNT] = {
        GATE_SAMPLE_MASK, GATE_STENCIL,           GATE_DEPTH,
        GATE_SHADER,      GATE_ALPHA_TO_COVERAGE, GATE_ALPHA_TEST};
    const struct plan *plan = rehearsal->given;
    const struct stage_code *code = plan->fragment.code;
    bool forced_early = code && code->early_fragment_tests;
    const bool closes[GATE_COUNT] = {
        [GATE_SAMPLE_MASK] = plan->samples.kept != plan->samples.all,
        [GATE_SHADER] = forced_early || !plan->tests.early,
        [GATE_ALPHA_TO_COVERAGE] = plan->samples.alpha_to_coverage,
        [GATE_ALPHA_TEST] = plan->alpha_test,
        [GATE_STENCIL] = plan->tests.stencil.planes,
        [GATE_DEPTH] = plan->tests.depth.planes,
    };
    int count = 0;
    for (int i = 0; i < GATE_COUNT; i++) {
        gates[count] = forced_early ? early[i] : late[i];
        count += closes[gates[count]];
    }
    return count;
}

void rehearsal_use_all(const struct rehearsal *rehearsal)
{
    struct plan *plan = &rehearsal->raster->plan;
    const struct plan *given = rehearsal->given;
    plan->samples = given->samples;
    plan->alpha_test = given->alpha_test;
    plan->tests = given->tests;
    plan->color_count = given->color_count;
    for (int i = 0; i < plan->color_count; i++)
        plan->colors[i].components = given->colors[i].components;
}

void rehearsal_use_gates(const struct rehearsal *rehearsal, unsigned gates)
{
    struct plan *plan = &rehearsal->raster->plan;
    struct depth_stencil_plan *tests = &plan->tests;
    rehearsal_use_all(rehearsal);
    if (!(gates >> GATE_SAMPLE_MASK & 1))
        plan->samples.kept = plan->samples.all;
    plan->samples.alpha_to_coverage &= gates >> GATE_ALPHA_TO_COVERAGE & 1;
    plan->alpha_test &= gates >> GATE_ALPHA_TEST & 1;
    tests->early = !(gates >> GATE_SHADER & 1);
    tests->depth_write = tests->stencil_write = false;
    // A shader that reads the framebuffer needs its images, so their tests only let all through.
    bool fetches = plan->fetches && !tests->early;
    if (!(gates >> GATE_STENCIL & 1)) {
        tests->faces[0].function = tests->faces[1].function = GL_ALWAYS;
        tests->stencil.planes = fetches ? tests->stencil.planes : NULL;
    }
    if (!(gates >> GATE_DEPTH & 1)) {
        tests->depth_function = GL_ALWAYS;
        tests->depth.planes = fetches ? tests->depth.planes : NULL;
    }
    for (int i = 0; i < plan->color_count; i++)
        plan->colors[i].components = 0;
    plan->color_count = fetches ? plan->color_count : 0;
}

struct visit {
    struct raster_state *raster;
    primitives_visitor *visit;
    void *user;
    ARRAY(const struct primitive *) primitives;
};

static void hand_over(struct visit *visit, struct worker *worker, const struct shape *shape)
{
    struct batch *batch = worker->batch;
    visit->primitives.count = 0;
    for (size_t at = 0; at < batch->primitives.count; at += primitive_size(worker->plan))
        ARRAY_PUSH(visit->primitives, (const struct primitive *)(batch->primitives.items + at));
    visit->visit(visit->user, worker, shape, visit->primitives.items, (int)visit->primitives.count);
    batch->primitives.count = 0;
}

static void take_shape(const struct worker *caller, const struct shape *shape)
{
    struct visit *visit = caller->plan->shape_sink.user;
    struct worker *worker = schedule_worker(visit->raster, 0);
    struct shape clipped = *shape;
    clip_shape(worker, &clipped);
    hand_over(visit, worker, &clipped);
}

static void take_batch(void *user, const struct batch *batch)
{
    (void)user;
    (void)batch;
}

void rehearsal_visit(const struct rehearsal *rehearsal, primitives_visitor *visitor, void *user)
{
    struct raster_state *raster = rehearsal->raster;
    struct plan *plan = &raster->plan;
    struct visit visit = {raster, visitor, user};
    raster->threads = 1;
    plan->polygon.cull[0] = plan->polygon.cull[1] = false;
    if (plan->draw) {
        plan->shape_sink = (struct shape_sink){take_shape, take_batch, &visit};
        schedule_draw(raster);
        plan->shape_sink = (struct shape_sink){0};
    } else {
        struct worker *worker = schedule_worker(raster, 0);
        worker->batch = NEW(struct batch);
        setup_pixels(worker);
        hand_over(&visit, worker, NULL);
        batch_free(worker->batch);
        worker->batch = NULL;
        schedule_collect(raster);
    }
    plan->polygon = rehearsal->given->polygon;
    raster->threads = rehearsal->threads;
    free(visit.primitives.items);
}

bool rehearsal_culls(const struct rehearsal *rehearsal, const struct shape *shape)
{
    return shape && shape->count == 3 && rehearsal->given->polygon.cull[shape->back];
}

void plan_run(struct raster_state *raster)
{
    (raster->plan.draw ? schedule_draw : schedule_pixels)(raster);
}

uint64_t rehearsal_run(struct rehearsal *rehearsal)
{
    rehearsal->passed.count = 0;
    plan_run(rehearsal->raster);
    return rehearsal->passed.count;
}

enum ending gate_ending(enum gate gate)
{
    return gate == GATE_STENCIL ? END_STENCIL_TEST
           : gate == GATE_DEPTH ? END_DEPTH_TEST
                                : END_DISCARDED;
}
