#include "reference/history/probe.h"

#include "reference/history/allowed.h"
#include "reference/history/reasons.h"
#include "reference/raster/pixels.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_FRAGMENTS = 64,
    MOST_IMAGES = MAX_COLOR_ATTACHMENTS + 2,
};

struct prober {
    struct probe *probe;
    struct rehearsal rehearsal;
    int layer;
    int lane;             // of the pixel, within its quad
    coverage_mask wanted; // the spot's samples
    const struct watched_stage *watched;
    bool covers;
};

static int layer_with(const struct image *image, int layers, const struct plane *plane)
{
    for (int layer = 0; image->planes && layer < min_int(layers, image->layers); layer++)
        if (image->planes[layer] == plane)
            return layer;
    return -1;
}

int plan_layer_of(const struct plan *plan, const struct spot *spot)
{
    const struct draw_targets *targets = &plan->targets;
    if (plan->discard || plan->legacy.sink || spot->x >= targets->width ||
        spot->y >= targets->height)
        return -1;
    if (spot->components != COMPONENT_ALL)
        return layer_with(spot->components == COMPONENT_DEPTH ? &targets->depth : &targets->stencil,
                          plan->layers, spot->plane);
    int layer = -1;
    for (int i = 0; layer < 0 && i < MAX_COLOR_ATTACHMENTS; i++)
        layer = layer_with(&targets->colors[i], plan->layers, spot->plane);
    return layer;
}

// Draws a primitive whose box is the one pixel, and returns the samples that pass. The kernels
// leave the quad behind, among the candidates if its tests were early, and else among the pending
// ones.
static coverage_mask draw_primitive(struct worker *worker, const struct primitive *primitive)
{
    const struct plan *plan = worker->plan;
    worker->layer = -1;
    worker->candidates[0].coverage = 0;
    memset(worker->pending, 0, sizeof worker->pending);
    plan->kernels->draw_primitive(worker, primitive, 0, plan->height);
    plan->kernels->finish_fragments(worker);
    coverage_mask coverage = plan->tests.early ? worker->candidates[0].coverage : 0;
    for (int i = 0; !plan->tests.early && i < QUAD_COUNT; i++)
        coverage |= worker->pending[i].coverage;
    return coverage;
}

static coverage_mask try_gates(const struct prober *prober, struct worker *worker,
                               const struct primitive *primitive, unsigned gates)
{
    rehearsal_use_gates(&prober->rehearsal, gates);
    return draw_primitive(worker, primitive);
}

static void describe_primitive(struct probed_fragment *fragment, const struct worker *worker,
                               const struct shape *shape, const struct primitive *primitive)
{
    const struct plan *plan = worker->plan;
    fragment->id = primitive->id;
    fragment->back = primitive->back;
    fragment->corners = shape ? shape->count : 0;
    fragment->instance = -1;
    for (int i = 0; i < fragment->corners; i++) {
        struct probed_vertex *vertex = &fragment->vertices[i];
        memcpy(vertex->clip, shape->vertices[i]->clip, sizeof vertex->clip);
        vertex->index = -1;
        // A shape of another viewport has copies of its vertices.
        if (plan_is_reshaped(plan) || shape->viewport)
            continue;
        size_t at = (size_t)((const uint8_t *)shape->vertices[i] - worker->vertices.items) /
                    plan->varyings.layout.stride;
        vertex->index = worker->batch->elements[at];
        fragment->instance = worker->batch->instances[at];
    }
}

static double stored_value(const struct prober *prober, const struct target *target,
                           unsigned components, int sample)
{
    const struct spot *spot = &prober->probe->spot;
    return spot_read(&(struct spot){target->planes[prober->layer], target->format, spot->x, spot->y,
                                    sample, components})
        .numbers[0];
}

static const float *shader_output(const struct worker *worker, int slot, int lane)
{
    int output = worker->plan->fragment.code->output_of[slot];
    return output < 0 ? NULL : &worker->fragment.outputs[output].f[lane];
}

// Shades the primitive alone, and returns the lane that has a sample of it.
static int shade_sample(const struct prober *prober, struct worker *worker,
                        const struct primitive *primitive, coverage_mask covered, int sample)
{
    try_gates(prober, worker, primitive, 1U << GATE_SHADER);
    coverage_mask earlier = covered & (((coverage_mask)1 << 4 * sample) - 1);
    return prober->lane +
           (worker->plan->samples.per_sample ? 4 * __builtin_popcountll(earlier) : 0);
}

// Takes a fragment that is neither culled nor scissored through the rest of the pipeline.
static void follow_fragment(const struct prober *prober, struct worker *worker,
                            const struct primitive *primitive, coverage_mask covered,
                            struct probed_fragment *fragment, struct text *reason)
{
    const struct plan *given = prober->rehearsal.given;
    const struct spot *spot = &prober->probe->spot;
    enum gate gates[GATE_COUNT], closed = GATE_COUNT;
    coverage_mask alive = covered & prober->wanted;
    unsigned set = 0;
    for (int i = 0, count = rehearsal_gates(&prober->rehearsal, gates); i < count; i++) {
        coverage_mask left = try_gates(prober, worker, primitive, set |= 1U << gates[i]) & alive;
        if (!left) {
            closed = gates[i];
            break;
        }
        alive = left;
    }
    for (int sample = 0; given->samples.count > 1 && sample < given->samples.count; sample++)
        fragment->samples |= (unsigned)(alive >> (4 * sample + prober->lane) & 1) << sample;
    int sample = __builtin_ctzll(alive) / 4;
    const float *alpha = NULL;
    if (given->fragment.code) {
        int lane = shade_sample(prober, worker, primitive, covered, sample);
        const float *depth = shader_output(worker, SLOT_FRAG_DEPTH, lane);
        fragment->depth = depth ? *depth : fragment->depth;
        alpha = shader_output(worker, SLOT_FRAG_COLOR + 3, lane);
        if (closed != GATE_STENCIL && closed != GATE_DEPTH && closed != GATE_SAMPLE_MASK)
            invocation_trace(&fragment->invocation, worker, lane, prober->watched);
    }
    if (closed == GATE_COUNT) {
        bool masked = explain_masks(given, spot->plane, prober->layer, spot->components,
                                    primitive->back, reason);
        fragment->ending = masked ? END_MASKED : END_WRITTEN;
        return;
    }
    fragment->ending = gate_ending(closed);
    explain_gate(given, closed, primitive->back, reason);
    if (closed == GATE_ALPHA_TEST && alpha)
        text_print(reason, ", and the fragment's alpha is %g", *alpha);
    if (closed == GATE_STENCIL)
        text_print(reason, ", and the buffer holds %g",
                   stored_value(prober, &given->tests.stencil, COMPONENT_STENCIL, sample));
    if (closed == GATE_DEPTH)
        text_print(reason, "; the fragment has %.7g, and the buffer holds %.7g", fragment->depth,
                   stored_value(prober, &given->tests.depth, COMPONENT_DEPTH, sample));
}

static void free_fragment(struct probed_fragment *fragment)
{
    free(fragment->reason);
    invocation_free(&fragment->invocation);
}

// When there are too many, the oldest of those that got least far makes room.
static void add_fragment(struct probe *probe, const struct probed_fragment *fragment)
{
    ARRAY_PUSH(probe->fragments, *fragment);
    if (probe->fragments.count <= MOST_FRAGMENTS)
        return;
    struct probed_fragment *items = probe->fragments.items, *least = items;
    for (size_t i = 1; i < probe->fragments.count; i++)
        least = items[i].ending < least->ending ? &items[i] : least;
    free_fragment(least);
    memmove(least, least + 1, (size_t)(items + --probe->fragments.count - least) * sizeof *least);
    probe->omitted++;
}

static float depth_at(const struct plan *plan, const struct primitive *primitive, int x, int y)
{
    if (plan->pixels && plan->pixels->depths)
        return plan->pixels->depths[pixels_index(plan->pixels, x, y)];
    const struct viewport_plan *viewport = &plan->viewports[primitive->viewport];
    return clamp_float(gradient_at(primitive, primitive->depth, (float)x + 0.5F, (float)y + 0.5F),
                       viewport->least_depth, viewport->greatest_depth);
}

static void probe_primitive(const struct prober *prober, struct worker *worker,
                            const struct shape *shape, const struct primitive *primitive)
{
    const struct plan *given = prober->rehearsal.given;
    struct probe *probe = prober->probe;
    const struct spot *spot = &probe->spot;
    coverage_mask covered = try_gates(prober, worker, primitive, 0);
    if (!covered)
        return;
    struct probed_fragment fragment = {.before = spot_read(spot),
                                       .depth = depth_at(given, primitive, spot->x, spot->y),
                                       .draw = probe->draws};
    struct text reason = {0};
    describe_primitive(&fragment, worker, shape, primitive);
    if (rehearsal_culls(&prober->rehearsal, shape)) {
        fragment.ending = END_CULLED;
        explain_culling(given, &reason);
    } else if (!rect_holds(given->viewports[primitive->viewport].scissor, spot->x, spot->y)) {
        fragment.ending = END_SCISSOR;
        explain_scissor(given, primitive->viewport, &reason);
    } else {
        if (covered & prober->wanted)
            follow_fragment(prober, worker, primitive, covered, &fragment, &reason);
        // The next fragment must find what this one leaves.
        rehearsal_use_all(&prober->rehearsal);
        draw_primitive(worker, primitive);
    }
    fragment.after = spot_read(spot);
    fragment.reason = reason.chars;
    if (covered & prober->wanted)
        add_fragment(probe, &fragment);
    else
        free_fragment(&fragment);
}

static void probe_shape(void *user, struct worker *worker, const struct shape *shape,
                        const struct primitive *const *primitives, int count)
{
    const struct prober *prober = user;
    // To the pipeline, the watched code's mirror is shared memory of no bytes, in one group.
    worker->fragment.group_lanes = LANE_COUNT;
    for (int i = 0; i < count; i++)
        if (primitives[i]->layer == prober->layer)
            probe_primitive(prober, worker, shape, primitives[i]);
}

static void find_cover(void *user, struct worker *worker, const struct shape *shape,
                       const struct primitive *const *primitives, int count)
{
    (void)shape;
    struct prober *prober = user;
    for (int i = 0; i < count && !prober->covers; i++)
        prober->covers = try_gates(prober, worker, primitives[i], 0);
}

// All samples of the pixel, in each image of the framebuffer.
struct kept_texels {
    int count;
    struct plane *planes[MOST_IMAGES];
    uint8_t *bytes[MOST_IMAGES];
};

static uint8_t *copy_texels(const struct plane *plane, int x, int y)
{
    size_t size = (size_t)plane->texel_size;
    uint8_t *bytes = alloc_bytes((size_t)plane->samples * size);
    for (int sample = 0; sample < plane->samples; sample++)
        memcpy(bytes + sample * size, plane_texel(plane, x, y, sample), size);
    return bytes;
}

static struct kept_texels keep_texels(const struct plan *plan, int layer, int x, int y)
{
    struct kept_texels kept = {0};
    for (int i = -2; i < plan->color_count; i++) {
        const struct target *target = i >= 0    ? &plan->colors[i].target
                                      : i == -1 ? &plan->tests.depth
                                                : &plan->tests.stencil;
        if (!target->planes)
            continue;
        kept.planes[kept.count] = target->planes[layer];
        kept.bytes[kept.count++] = copy_texels(target->planes[layer], x, y);
    }
    return kept;
}

static void restore_texels(const struct kept_texels *kept, int x, int y)
{
    for (int i = 0; i < kept->count; i++) {
        size_t size = (size_t)kept->planes[i]->texel_size;
        for (int sample = 0; sample < kept->planes[i]->samples; sample++)
            memcpy(plane_texel(kept->planes[i], x, y, sample), kept->bytes[i] + sample * size,
                   size);
        free(kept->bytes[i]);
    }
}

// Returns the bytes that the draw leaves in the spot's samples.
static uint8_t *probe_fragments(struct prober *prober)
{
    struct plan *plan = &prober->rehearsal.raster->plan;
    const struct spot *spot = &prober->probe->spot;
    if (plan->fragment.code)
        prober->watched = executable_watch_fragments(plan->fragment.executable);
    if (prober->watched) {
        plan->fragment.code = prober->watched->code;
        plan_varyings(plan);
        plan->serial++;
    }
    struct kept_texels kept = keep_texels(prober->rehearsal.given, prober->layer, spot->x, spot->y);
    rehearsal_visit(&prober->rehearsal, probe_shape, prober);
    uint8_t *after = copy_texels(spot->plane, spot->x, spot->y);
    restore_texels(&kept, spot->x, spot->y);
    return after;
}

bool probe_draw(struct probe *probe, struct raster_state *raster)
{
    const struct spot *spot = &probe->spot;
    struct prober prober = {probe, .layer = plan_layer_of(&raster->plan, spot),
                            .lane = spot->x % 2 + spot->y % 2 * 2};
    prober.wanted = (spot->sample < 0                   ? EVERY_SAMPLE
                     : spot->sample < MAX_DRAWN_SAMPLES ? (coverage_mask)1 << 4 * spot->sample
                                                        : 0)
                    << prober.lane;
    uint8_t *after = NULL;
    uint64_t before = probe->fragments.count + probe->omitted;
    if (prober.layer >= 0) {
        rehearsal_begin(&prober.rehearsal, raster);
        rehearsal_aim(&prober.rehearsal, (struct rect){spot->x, spot->y, 1, 1});
        // Most draws miss the pixel, and are spared the lowering of their watched code.
        rehearsal_visit(&prober.rehearsal, find_cover, &prober);
        after = prober.covers ? probe_fragments(&prober) : NULL;
        rehearsal_end(&prober.rehearsal);
    }
    if (probe->fragments.count + probe->omitted > before) {
        bool written = false;
        for (size_t i = 0; i < probe->fragments.count; i++)
            written |= probe->fragments.items[i].ending == END_WRITTEN;
        // The range of a later draw would take the earlier one's value for certain.
        probe->allowed = !probe->draws_that_hit++ && written && probe->wants_range
                             ? allowed_range_of(raster, spot, prober.layer, after)
                             : (struct allowed_range){0};
    }
    free(after);
    probe->draws++;
    return prober.layer < 0 || prober.covers;
}

void probe_reset(struct probe *probe)
{
    for (size_t i = 0; i < probe->fragments.count; i++)
        free_fragment(&probe->fragments.items[i]);
    free(probe->fragments.items);
    *probe = (struct probe){probe->spot, probe->wants_range};
}
