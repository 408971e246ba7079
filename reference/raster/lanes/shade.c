// The fragment stage, and the operations between it and blending.
#include "reference/raster/lanes/explain.h"
#include "reference/raster/lanes/texel.h"

#include <math.h>

static const union lanes *output_of(const struct worker *worker, int slot)
{
    int output = worker->plan->fragment.code->output_of[slot];
    return output < 0 ? NULL : &worker->fragment.outputs[output];
}

static lane_mask covered_lanes(const struct worker *worker)
{
    lane_mask mask = 0;
    bool one_sample = worker->plan->samples.count == 1;
    for (int i = 0; i < worker->pending_count; i++) {
        coverage_mask coverage = worker->pending[i].coverage;
        mask |= (one_sample ? coverage : covered_pixels(coverage)) << 4 * i;
    }
    return mask;
}

static void keep_lanes(struct worker *worker, lane_mask kept)
{
    for (int i = 0; i < worker->pending_count; i++)
        worker->pending[i].coverage &= (kept >> 4 * i & 15) * EVERY_SAMPLE;
}

static void keep_samples(struct worker *worker, int lane, uint32_t samples)
{
    for (int sample = 0; sample < worker->plan->samples.count; sample++)
        if (!(samples >> sample & 1))
            worker->pending[lane / 4].coverage &= ~((coverage_mask)1 << (4 * sample + lane % 4));
}

// How much of its pixel a smooth point or line covers.
static float smooth_coverage(const struct quad *quad, int pixel)
{
    const struct primitive *primitive = quad->primitive;
    int column = quad->x + pixel % 2, row = quad->y + pixel / 2;
    float x = (float)column + 0.5F, y = (float)row + 0.5F;
    if (!primitive->smooth)
        return 1;
    float dx = x - primitive->origin_x, dy = y - primitive->origin_y;
    float distance = primitive->kind == PRIMITIVE_POINT
                         ? sqrtf(dx * dx + dy * dy)
                         : fabsf(gradient_at(primitive, primitive->across, x, y));
    return clamp_float(primitive->radius + 0.5F - distance, 0, 1);
}

// Returns the colour itself, or `copy` made of it after clamping and antialiasing.
static const union lanes *final_color(const struct worker *worker, const union lanes *color,
                                      bool clamp, union lanes copy[4])
{
    const struct plan *plan = worker->plan;
    bool smooth = (plan->line_smooth || plan->point.smooth) && !plan->samples.enabled;
    if (!clamp && !smooth)
        return color;
    int count = 4 * worker->pending_count;
    for (int c = 0; c < 4; c++)
        for (int lane = 0; lane < count; lane += WIDTH) {
            floats value = FLOATS_AT(&color[c], lane);
            FLOATS_AT(&copy[c], lane) = clamp ? clamp_floats(value, 0, 1) : value;
        }
    for (int lane = 0; smooth && lane < count; lane++)
        copy[3].f[lane] *= smooth_coverage(&worker->pending[lane / 4], lane % 4);
    return copy;
}

static void apply_alpha(struct worker *worker)
{
    const struct plan *plan = worker->plan;
    const union lanes *color = output_of(worker, SLOT_FRAG_COLOR);
    union lanes copy[4];
    int count = 4 * worker->pending_count;
    if (!color)
        return;
    const union lanes *alphas = &final_color(worker, color, plan->clamp_colors, copy)[3];
    for (int lane = 0; plan->samples.alpha_to_coverage && lane < count; lane++) {
        float alpha = clamp_float(alphas->f[lane], 0, 1);
        keep_samples(worker, lane, (1U << (int)(alpha * (float)plan->samples.count + 0.5F)) - 1);
    }
    if (!plan->alpha_test)
        return;
    GLenum function = plan->legacy.alpha_function;
    floats reference = all_floats(plan->alpha_reference);
    if (plan->alpha_steps > 0)
        reference = to_floats(encode_unorm(reference, plan->alpha_steps));
    lane_mask passed = 0;
    for (int lane = 0; lane < count; lane += WIDTH) {
        floats alpha = plan->samples.alpha_to_one ? all_floats(1) : FLOATS_AT(alphas, lane);
        if (plan->alpha_steps > 0)
            alpha = to_floats(encode_unorm(alpha, plan->alpha_steps));
        passed |= (lane_mask)lane_bits(COMPARE(function, alpha, reference)) << lane;
    }
    keep_lanes(worker, passed);
}

static void apply_late_tests(struct worker *worker)
{
    const struct plan *plan = worker->plan;
    const union lanes *depths = output_of(worker, SLOT_FRAG_DEPTH);
    if (!depths && plan->pixels && plan->pixels->depths)
        depths = &worker->pixel_depths;
    if (plan->tests.depth.planes || plan->tests.stencil.planes)
        test_quads_late(worker, depths, output_of(worker, SLOT_FRAG_STENCIL));
    for (int i = 0; plan->counts_samples && i < worker->pending_count; i++)
        worker->samples_passed += (uint64_t)__builtin_popcountll(worker->pending[i].coverage);
}

// Gives each target's colour to merge_color, or to a function like it.
INLINE void give_colors(struct worker *worker,
                        void (*take)(struct worker *worker, int index, const union lanes *source,
                                     const union lanes *second))
{
    const struct plan *plan = worker->plan;
    const union lanes *second = output_of(worker, SLOT_FRAG_SECOND_COLOR);
    union lanes opaque[4];
    if (second && plan->samples.alpha_to_one) {
        second = memcpy(opaque, second, sizeof opaque);
        for (int lane = 0; lane < LANE_COUNT; lane++)
            opaque[3].f[lane] = 1;
    }
    for (int i = 0; i < plan->color_count; i++) {
        const struct color_plan *color = &plan->colors[i];
        if (!color->components)
            continue;
        const union lanes *source = &worker->fragment.outputs[color->output];
        union lanes copy[4], second_copy[4];
        // An unsigned normalised target clamps in any case.
        bool clamps = color->fixed_point && color->least == 0;
        if (!color->target.codec.integer)
            source = final_color(worker, source, plan->clamp_colors && !clamps, copy);
        bool clamps_second = second && color->blend && plan->clamp_colors && !clamps;
        take(worker, i, source,
             clamps_second ? final_color(worker, second, true, second_copy) : second);
    }
}

static __attribute__((noinline)) void run_astray(struct worker *worker)
{
    struct explanation *explanation = &worker->explanation;
    explanation->straying = true;
    lane_mask open;
    for (int way = 0; way < STRAY_WAYS && (open = choose_stray(worker, way)); way++) {
        if (worker->plan->inputs_stray)
            lead_inputs_astray(worker);
        explanation->alive =
            shader_machine_run(worker->fragment.machine,
                               worker->plan->fragment.code->needs_quads ? whole_quads(open) : open);
        give_colors(worker, retry_color);
    }
    explanation->straying = false;
}

void shade_pending(struct worker *worker)
{
    const struct plan *plan = worker->plan;
    runner_prepare(worker, &worker->fragment, &plan->fragment);
    interpolate_inputs(worker, (const float[2]){0});
    if (plan->fetches)
        fetch_targets(worker);
    const struct stage_code *code = plan->fragment.code;
    lane_mask run =
        code->needs_quads ? first_lanes(4 * worker->pending_count) : covered_lanes(worker);
    if (code->writes_memory)
        shader_machine_set_helpers(worker->fragment.machine, ~covered_lanes(worker));
    lane_mask alive = run ? runner_run(&worker->fragment, run) : 0;
    if (alive != run)
        keep_lanes(worker, alive);
    if (alive) {
        const union lanes *masks = output_of(worker, SLOT_FRAG_SAMPLE_MASK);
        for (int lane = 0; masks && plan->samples.enabled && lane < 4 * worker->pending_count;
             lane++)
            keep_samples(worker, lane, masks->u[lane]);
        if (plan->alpha_test || plan->samples.alpha_to_coverage)
            apply_alpha(worker);
        if (!plan->tests.early)
            apply_late_tests(worker);
        give_colors(worker, merge_color);
        if (plan->strays)
            run_astray(worker);
        finish_explaining(worker);
    }
    worker->pending_count = 0;
}
