// Gathering quads, from however many primitives, until they fill the fragment stage's lanes.
#include "reference/raster/lanes/quad.h"

static void flush_pending(struct worker *worker)
{
    pad_quads(worker->pending, worker->pending_count);
    if (worker->pending_count)
        shade_pending(worker);
}

INLINE void add_pending(struct worker *worker, const struct quad *quad)
{
    // A shader that reads the framebuffer must see what the fragments before it wrote.
    for (int i = 0; worker->plan->fetches && i < worker->pending_count; i++)
        if (quads_overlap(&worker->pending[i], quad))
            flush_pending(worker);
    // What shaders write depends on which quads run together, so this gap is part of the results.
    if (worker->plan->writes_memory && worker->plan->reads_colors && worker->pending_count % 2) {
        if (quads_overlap(&worker->pending[worker->pending_count - 1], quad))
            worker->pending[worker->pending_count++] =
                (struct quad){quad->primitive, 0, quad->x, quad->y};
        if (worker->pending_count == QUAD_COUNT)
            shade_pending(worker);
    }
    worker->pending[worker->pending_count++] = *quad;
    if (worker->pending_count == QUAD_COUNT)
        shade_pending(worker);
}

static void add_each_sample(struct worker *worker, const struct quad *quad)
{
    for (int sample = 0; sample < worker->plan->samples.count; sample++) {
        struct quad one = *quad;
        one.coverage &= (coverage_mask)15 << 4 * sample;
        if (one.coverage)
            add_pending(worker, &one);
    }
}

// Whether a quad that fails the depth test now will fail it after shading too, with nothing lost if
// it is not shaded. Which quads do depends on the threads, so nobody may be counting the work.
static bool hidden_quads_stay_hidden(const struct plan *plan)
{
    const struct depth_stencil_plan *tests = &plan->tests;
    bool counted = plan->context->queries->active[QUERY_FRAGMENT_INVOCATIONS][0] ||
                   plan->kernels != &VARIANT(kernels);
    return tests->depth.planes && !tests->stencil.planes && tests->depth_function != GL_ALWAYS &&
           tests->depth_function != GL_NOTEQUAL && !plan->writes_memory && !plan->pixels &&
           plan->fragment.code->output_of[SLOT_FRAG_DEPTH] < 0 && !counted;
}

void queue_candidates(struct worker *worker)
{
    const struct plan *plan = worker->plan;
    struct quad *quads = worker->candidates;
    int count = worker->candidate_count;
    worker->candidate_count = 0;
    if (worker->refining || plan->samples.kept != plan->samples.all)
        refine_quads(plan, quads, count);
    if (plan->tests.early) {
        if (plan->tests.depth.planes || plan->tests.stencil.planes)
            count = test_quads_early(worker, quads, count);
        for (int i = 0; plan->counts_samples && i < count; i++)
            worker->samples_passed += (uint64_t)__builtin_popcountll(quads[i].coverage);
        if (!plan->color_count && !plan->writes_memory)
            return;
    } else if (hidden_quads_stay_hidden(plan)) {
        count = drop_hidden_quads(worker, quads, count);
    }
    if (plan->samples.per_sample) {
        for (int i = 0; i < count; i++)
            add_each_sample(worker, &quads[i]);
    } else if (plan->fetches || plan->writes_memory || worker->refining) {
        for (int i = 0; i < count; i++)
            if (quads[i].coverage)
                add_pending(worker, &quads[i]);
    } else {
        for (int done = 0, room; done < count; done += room) {
            room = QUAD_COUNT - worker->pending_count;
            room = room < count - done ? room : count - done;
            memcpy(&worker->pending[worker->pending_count], &quads[done], room * sizeof *quads);
            worker->pending_count += room;
            if (worker->pending_count == QUAD_COUNT)
                shade_pending(worker);
        }
    }
}

void drain_quads(struct worker *worker)
{
    if (worker->candidate_count)
        queue_candidates(worker);
    flush_pending(worker);
}
