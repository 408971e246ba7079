// The fragment stage's inputs.
#include "reference/raster/lanes/quad.h"
#include "reference/raster/pixels.h"

struct weights {
    struct way way;
    floats first, second, weight;
};

INLINE struct weights weights_at(struct group group, struct place place)
{
    struct weights at = {way_to(group, place)};
    at.weight = EVALUATE(group, weight, at.way);
    floats inverse = 1 / at.weight;
    at.first = EVALUATE(group, first, at.way) * inverse;
    at.second = EVALUATE(group, second, at.way) * inverse;
    return at;
}

INLINE floats varying_at(struct group group, int index, int count, floats first, floats second)
{
    return OF_GROUP(group, values[index].f) +
           (OF_GROUP(group, values[count + index].f) * first +
            OF_GROUP(group, values[2 * count + index].f) * second);
}

// The quad's one sample if each is shaded apart; else a covered one where not all are.
static struct place covered_place(const struct multisample_plan *samples, const struct quad *quads)
{
    struct place place = {all_floats(0.5F), all_floats(0.5F)};
    for (int lane = 0; lane < WIDTH; lane++) {
        coverage_mask coverage = quads[lane / 4].coverage;
        if (!samples->per_sample) {
            coverage = coverage >> lane % 4 & EVERY_SAMPLE;
            if (!coverage || coverage == (samples->all & EVERY_SAMPLE))
                continue;
        }
        place.x[lane] = (float)samples->x[first_sample(coverage)] / SUBPIXELS;
        place.y[lane] = (float)samples->y[first_sample(coverage)] / SUBPIXELS;
    }
    return place;
}

static struct weights weights_at_site(const struct plan *plan, const struct quad *quads,
                                      enum input_site site)
{
    struct group group = group_of(quads);
    struct place centre = {all_floats(site == SITE_RIGHT ? 1.5F : 0.5F),
                           all_floats(site == SITE_ABOVE ? 1.5F : 0.5F)};
    return weights_at(group,
                      site == SITE_CENTROID ? covered_place(&plan->samples, group.quads) : centre);
}

INLINE floats frag_coord(const struct plan *plan, int component, struct group group,
                         struct place place, const struct weights *at)
{
    const struct stage_code *code = plan->fragment.code;
    float shift = code->pixel_center_integer ? 0.5F : 0;
    if (component == 0)
        return corner_x(group) + (floats){EACH_QUAD(0, 1, 0, 1)} + place.x - shift;
    if (component == 1) {
        floats y = corner_y(group) + (floats){EACH_QUAD(0, 0, 1, 1)} + place.y;
        return (code->origin_upper_left ? (float)plan->height - y : y) - shift;
    }
    if (component == 2)
        return clamp_floats(EVALUATE(group, depth, at->way), 0, 1);
    return at->weight * OF_GROUP(group, inverse_w);
}

INLINE ints helper_lanes(const struct quad *quads)
{
    return ~lanes_of(lanes_with_any_sample(quads));
}

// What the quad had before the early tests took samples away.
static coverage_mask untested_coverage(const struct plan *plan, struct quad quad)
{
    for (int bit = 0; bit < 4 * plan->samples.count; bit++) {
        int64_t x = (int64_t)(quad.x + bit % 2) * SUBPIXELS + plan->samples.x[bit / 4];
        int64_t y = (int64_t)(quad.y + bit / 2 % 2) * SUBPIXELS + plan->samples.y[bit / 4];
        bool inside = true;
        for (int i = 0; i < quad.primitive->edge_count; i++) {
            const struct edge *edge = &quad.primitive->edges[i];
            inside &= edge->a * x + edge->b * y + edge->c >= 0;
        }
        quad.coverage |= (coverage_mask)inside << bit;
    }
    refine_quads(plan, &quad, 1);
    return quad.coverage;
}

static ints sample_masks(const struct plan *plan, const struct quad *quads)
{
    if (!plan->samples.enabled)
        return ~helper_lanes(quads) & 1;
    bool as_queued = plan->samples.per_sample || plan->fragment.code->post_depth_coverage;
    ints masks = {0};
    for (int q = 0; q < QUADS_PER_VECTOR; q++) {
        coverage_mask coverage = as_queued ? quads[q].coverage : untested_coverage(plan, quads[q]);
        for (int bit = 0; bit < 4 * plan->samples.count; bit++)
            masks[4 * q + bit % 4] |= (int)(coverage >> bit & 1) << bit / 4;
    }
    return masks;
}

static ints sample_numbers(const struct plan *plan, const struct quad *quads)
{
    int32_t numbers[QUADS_PER_VECTOR] = {0};
    for (int q = 0; plan->samples.per_sample && plan->samples.enabled && q < QUADS_PER_VECTOR; q++)
        numbers[q] = first_sample(quads[q].coverage);
    return per_quad_ints(numbers);
}

static floats sample_offset(const struct multisample_plan *samples, const struct stage_input *input)
{
    const int *places = input->component ? samples->y : samples->x;
    return all_floats(input->slot < samples->count ? (float)places[input->slot] / SUBPIXELS - 0.5F
                                                   : 0);
}

INLINE floats system_value(const struct plan *plan, const struct stage_input *input,
                           struct group group, struct place place, const struct weights *at)
{
    switch (input->source) {
    case INPUT_FRAG_COORD:
        if (input->site)
            return weights_at_site(plan, group.quads, input->site).weight *
                   OF_GROUP(group, inverse_w);
        return frag_coord(plan, input->component, group, place, at);
    case INPUT_FRONT_FACING:
        return (floats)(INTS_OF_GROUP(group, back) - 1);
    case INPUT_POINT_COORD:
        return input->component ? at->second : at->first;
    case INPUT_PRIMITIVE_ID:
        return (floats)INTS_OF_GROUP(group, id);
    case INPUT_SAMPLE_ID:
        return (floats)sample_numbers(plan, group.quads);
    case INPUT_SAMPLE_POSITION:
        return input->component ? place.y : place.x;
    case INPUT_SAMPLE_MASK:
        return (floats)sample_masks(plan, group.quads);
    case INPUT_SAMPLE_OFFSET:
        return sample_offset(&plan->samples, input);
    case INPUT_HELPER:
        return (floats)helper_lanes(group.quads);
    default:
        return all_floats(0);
    }
}

// All that the usual varying is not: without perspective, or taken away from the centre.
static void interpolate_others(const struct plan *plan, const struct quad *quads,
                               union lanes *inputs, int lane)
{
    struct group group = group_of(quads);
    const struct varying_plan *varyings = &plan->varyings;
    const struct stage_input *described = plan->fragment.code->inputs;
    struct place place = {all_floats(0.5F), all_floats(0.5F)};
    if (plan->samples.per_sample)
        place = covered_place(&plan->samples, group.quads);
    struct weights centre = weights_at(group, place), centroid = centre;
    if (varyings->centroid)
        centroid = weights_at(group, covered_place(&plan->samples, group.quads));
    for (int n = 0; n < varyings->others.count; n++) {
        int index = varyings->others.items[n];
        const struct weights *at = described[index].centroid ? &centroid : &centre;
        struct weights elsewhere;
        if (described[index].site) {
            elsewhere = weights_at_site(plan, group.quads, described[index].site);
            at = &elsewhere;
        }
        floats first = at->first, second = at->second;
        if (described[index].interpolation == INTERPOLATE_NOPERSPECTIVE) {
            first = EVALUATE(group, first, at->way) * OF_GROUP(group, first_w);
            second = EVALUATE(group, second, at->way) * OF_GROUP(group, second_w);
        }
        FLOATS_AT(&inputs[index], lane) =
            varying_at(group, index, varyings->padded_count, first, second);
    }
}

INLINE void interpolate_vector(const struct plan *plan, struct group group, union lanes *inputs,
                               int lane, const float shift[2])
{
    const struct varying_plan *varyings = &plan->varyings;
    const struct stage_code *code = plan->fragment.code;
    struct place place = {all_floats(0.5F), all_floats(0.5F)};
    if (plan->samples.per_sample)
        place = covered_place(&plan->samples, group.quads);
    struct weights at = weights_at(group, (struct place){place.x + shift[0], place.y + shift[1]});
    for (int n = 0, count = varyings->smooth.count, padded = varyings->padded_count; n < count;
         n++) {
        int index = varyings->smooth.items[n];
        FLOATS_AT(&inputs[index], lane) = varying_at(group, index, padded, at.first, at.second);
    }
    for (int n = 0; n < varyings->flat.count; n++) {
        int index = varyings->flat.items[n];
        FLOATS_AT(&inputs[index], lane) = OF_GROUP(group, values[index].f);
    }
    for (int i = varyings->count; i < code->input_count; i++)
        FLOATS_AT(&inputs[i], lane) = system_value(plan, &code->inputs[i], group, place, &at);
    if (varyings->others.count)
        interpolate_others(plan, group.quads, inputs, lane);
}

// The colours and depths of glDrawPixels.
static void load_pixels(struct worker *worker)
{
    const struct pixel_rectangle *pixels = worker->plan->pixels;
    const struct stage_code *code = worker->plan->fragment.code;
    for (int lane = 0; lane < 4 * worker->pending_count; lane++) {
        const struct quad *quad = &worker->pending[lane / 4];
        size_t index = pixels_index(pixels, quad->x + lane % 2, quad->y + lane / 2 % 2);
        if (pixels->depths)
            worker->pixel_depths.f[lane] = pixels->depths[index];
        for (int i = 0; i < code->input_count; i++) {
            const struct stage_input *input = &code->inputs[i];
            unsigned channel = (unsigned)(input->slot - SLOT_FRONT_COLOR);
            if (pixels->colors && input->source == INPUT_VARYING && channel < 4)
                worker->fragment.inputs[i].f[lane] = pixels->colors[index][channel];
            if (pixels->depths && input->source == INPUT_FRAG_COORD && input->component == 2)
                worker->fragment.inputs[i].f[lane] = pixels->depths[index];
        }
    }
}

void interpolate_inputs(struct worker *worker, const float shift[2])
{
    const struct plan *plan = worker->plan;
    union lanes *inputs = worker->fragment.inputs;
    int count = plan->fragment.code->input_count ? worker->pending_count : 0;
    for (int i = 0; i < count; i += QUADS_PER_VECTOR) {
        struct group group = group_of(&worker->pending[i]);
        // Each call is compiled for its own case.
        if (group.alike)
            interpolate_vector(plan, group, inputs, 4 * i, shift);
        else
            interpolate_vector(plan, group, inputs, 4 * i, shift);
    }
    if (plan->pixels && (plan->pixels->colors || plan->pixels->depths))
        load_pixels(worker);
}
