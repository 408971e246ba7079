// What a driver may give a fragment shader as its inputs.
#include "reference/bounds/quad_work.h"
#include "reference/bounds/rectangle.h"

struct intervals quad_from_image(const struct quad_work *work, unsigned component)
{
    struct intervals values = intervals_endless(CERTAINTY_EXACT);
    EACH_LANE(lane, work->covered) {
        struct intervals all = rectangle_value(work->outline->plan->pixels, work->x + (int)lane % 2,
                                               work->y + (int)lane / 2, work->outline->slack);
        intervals_set(&values, lane, intervals_lane(&all, component));
    }
    return values;
}

static bool covers_whole_quad(const struct quad_work *work)
{
    EACH_LANE(lane, WHOLE_QUAD)
        if (outline_covers(work->outline, work->x + (int)lane % 2, work->y + (int)lane / 2) !=
            ALWAYS)
            return false;
    return true;
}

// GL 4.6, section 14.3.1: a multisampled fragment's inputs may be taken anywhere in its pixel.
// Returns whether this attempt takes them in a part of it, which is then in `centres`.
static bool locate_inputs(struct quad_work *work)
{
    const struct outline *outline = work->outline;
    struct input_place place = outline->at_centre ? (struct input_place){0} : outline->inputs;
    if (outline->reach <= 0 || outline->kind == OUTLINE_CUT || outline->plan->samples.per_sample)
        return false;
    if (!outline->at_centre && !(place.alike && outline->count == 3 && covers_whole_quad(work)))
        return false;
    outline_locate(outline, work->x + place.x, work->y + place.y, place.reach, &work->centres);
    return true;
}

// From the pixel's centre. Unless the driver has told where it is, a sample may be anywhere.
static struct interval sample_offset(const struct multisample_plan *samples, int sample, int axis)
{
    if (!samples->enabled)
        return interval_at(0);
    if (sample >= samples->count)
        return interval_endless(CERTAINTY_UNDEFINED);
    if (sample < 0 || !samples->drivers_positions)
        return interval_between(-0.5F, 0.5F);
    float place = (float)(axis ? samples->y : samples->x)[sample] / SUBPIXELS;
    return interval_widen(interval_at(place - 0.5F), INTERPOLATION_OFFSET_SLACK);
}

// Returns whether the place of the sample in hand is known, which is then in `own`.
static bool locate_sample(struct quad_work *work)
{
    const struct multisample_plan *samples = &work->outline->plan->samples;
    int sample = quad_sample(work);
    if (sample < 0 || !samples->surely_per_sample || !samples->drivers_positions ||
        work->outline->kind != OUTLINE_TRIANGLE)
        return false;
    outline_locate(work->outline, work->x + (double)samples->x[sample] / SUBPIXELS - 0.5,
                   work->y + (double)samples->y[sample] / SUBPIXELS - 0.5,
                   INTERPOLATION_OFFSET_SLACK, &work->own);
    return true;
}

// Where an input is taken; `room` may hold the answer.
static const struct spots *spots_of(const struct quad_work *work, const struct stage_input *input,
                                    struct spots *room)
{
    const struct outline *outline = work->outline;
    if (input->site >= SITE_CENTRE && outline->kind != OUTLINE_CUT) {
        outline_locate(outline, work->x + (input->site == SITE_RIGHT),
                       work->y + (input->site == SITE_ABOVE), 0, room);
        return room;
    }
    if (input->site || input->centroid || input->source != INPUT_VARYING)
        return &work->samples;
    if (work->located_sample && (input->per_sample || outline->plan->samples.inputs_at_samples))
        return &work->own;
    return work->located_inputs ? &work->centres : &work->samples;
}

static struct intervals varying_from(const struct quad_work *work, const struct stage_input *input,
                                     int index)
{
    const struct outline *outline = work->outline;
    if (input_is_flat(outline->plan, input))
        return intervals_all(outline->vertices[PROVOKING]->values[index]);
    struct spots room;
    struct intervals value = outline_interpolate(outline, spots_of(work, input, &room), index,
                                                 input->interpolation != INTERPOLATE_NOPERSPECTIVE);
    return slot_is_color(input->slot) && outline->plan->varyings.clamp_colors
               ? intervals_clamp(value, 0, 1)
               : value;
}

static struct intervals varying(const struct quad_work *work, int index)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_input *input = &plan->fragment.code->inputs[index];
    int word = input->slot - SLOT_TEX_COORD;
    unsigned channel = (unsigned)(input->slot - SLOT_FRONT_COLOR);
    if (plan->pixels && plan->pixels->colors && channel < 4)
        return quad_from_image(work, channel);
    if (work->outline->kind == OUTLINE_POINT && plan->point.sprite && word >= 0 &&
        word < 4 * MAX_LEGACY_TEXTURE_UNITS && plan->legacy.coord_replace >> word / 4 & 1)
        return word % 4 < 2 ? work->samples.point_coord[word % 4] : intervals_of(word % 4 == 3);
    struct intervals front = varying_from(work, input, index);
    for (int i = 0; work->outline->back != NEVER && i < plan->varyings.colors.count; i++)
        if (plan->varyings.colors.items[i] == index)
            return intervals_pick(work->outline->back,
                                  varying_from(work, input, plan->varyings.back_colors + i), front);
    return front;
}

static struct intervals frag_coord(const struct quad_work *work, const struct stage_input *input)
{
    int component = input->component;
    struct spots room;
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    if (component >= 2)
        return component == 2 ? work->depths : spots_of(work, input, &room)->inverse_w;
    vint pixels = component ? work->y + (vint){0, 0, 1, 1} : work->x + (vint){0, 1, 0, 1};
    if (component && code->origin_upper_left)
        pixels = plan->height - 1 - pixels;
    return intervals_widen(
        intervals_at(vector_from_int(pixels) + (code->pixel_center_integer ? 0 : 0.5F)),
        vector_of(plan->samples.per_sample ? 0.5F : 0));
}

static struct interval sample_id(const struct quad_work *work)
{
    const struct multisample_plan *samples = &work->outline->plan->samples;
    const struct dispute *dispute = work->band->dispute;
    return samples->enabled ? interval_of_integers((struct integer_range){dispute->first_sample,
                                                                          dispute->last_sample})
                            : interval_of_bits(0);
}

static struct interval sample_mask(const struct quad_work *work, enum truth covers)
{
    const struct plan *plan = work->outline->plan;
    const struct multisample_plan *samples = &plan->samples;
    int all = (1 << samples->count) - 1, sample = quad_sample(work);
    if (samples->surely_per_sample && sample >= 0)
        return interval_of_bits(1U << sample);
    bool whole = covers == ALWAYS && samples->enabled && !samples->per_sample &&
                 samples->kept == samples->all && !plan->varyings.clip_distance_count &&
                 !plan->fragment.code->early_fragment_tests;
    return interval_of_integers((struct integer_range){whole ? all : 0, all});
}

// Only a derivative can show it, and a fragment that fails a test may be a helper too.
static struct interval is_helper(const struct quad_work *work, enum truth covers)
{
    const struct plan *plan = work->outline->plan;
    bool sure = !plan->tests.depth.planes && !plan->tests.stencil.planes &&
                !plan->varyings.clip_distance_count && covers == ALWAYS;
    return interval_pick(!work->shader->needs_quads || sure ? NEVER : MAYBE, interval_of_bits(~0U),
                         interval_of_bits(0));
}

static struct intervals by_coverage(const struct quad_work *work,
                                    struct interval (*value)(const struct quad_work *, enum truth))
{
    struct intervals values;
    for (unsigned lane = 0; lane < QUAD_LANES; lane++) {
        int x = work->x + (int)lane % 2, y = work->y + (int)lane / 2;
        bool drawn =
            within_viewport(work->outline->plan, x, y, 0) == ALWAYS &&
            rect_intersect((struct rect){x, y, 1, 1}, work->outline->plan->scissor).width > 0;
        intervals_set(&values, lane,
                      value(work, drawn ? outline_covers(work->outline, x, y) : MAYBE));
    }
    return values;
}

static struct interval last_value(const struct quad_work *work, const struct stage_input *input,
                                  unsigned lane)
{
    const struct dispute *dispute = work->band->dispute;
    int index = plan_color_at(dispute->plan, input->slot);
    int t = input->source == INPUT_LAST_DEPTH     ? TARGET_DEPTH
            : input->source == INPUT_LAST_STENCIL ? TARGET_STENCIL
            : index < 0                           ? -1
                                                  : TARGET_COLOR + index;
    if (t < 0 || !dispute->targets[t].plane ||
        (t >= TARGET_COLOR && dispute->targets[t].integer == (input->scalar == GL_FLOAT)))
        return interval_endless(CERTAINTY_UNDEFINED);
    if (t == TARGET_STENCIL) {
        struct interval stored = intervals_lane(&work->pixels[lane].cells[t], 1);
        return interval_operate(IR_INT_TO_FLOAT, false, stored, interval_of_bits(0),
                                interval_of_bits(0));
    }
    struct intervals stored = bound_stored(dispute, t, work->pixels[lane]);
    struct interval value = intervals_lane(&stored, (unsigned)input->component);
    bool converted = input->scalar == GL_FLOAT && !(interval_is_exact(value) && value.low.f == 1);
    return converted ? interval_widen(value, interval_magnitude(value) * (float)FLOAT_PRECISION)
                     : value;
}

// What a helper invocation reads of the framebuffer is undefined.
static struct intervals last_values(const struct quad_work *work, const struct stage_input *input,
                                    unsigned shaded)
{
    struct intervals values = intervals_endless(CERTAINTY_UNDEFINED);
    EACH_LANE(lane, shaded)
        intervals_set(&values, lane, last_value(work, input, lane));
    return values;
}

static struct intervals input_at(const struct quad_work *work, int index, unsigned shaded)
{
    const struct stage_input *input = &work->shader->stage->code->inputs[index];
    const struct plan *plan = work->outline->plan;
    if (index < plan->varyings.count)
        return varying(work, index);
    switch (input->source) {
    case INPUT_FRAG_COORD:
        return frag_coord(work, input);
    case INPUT_FRONT_FACING:
        return intervals_all(
            interval_pick(work->outline->back, interval_of_bits(0), interval_of_bits(~0U)));
    case INPUT_POINT_COORD:
        return work->samples.point_coord[input->component & 1];
    case INPUT_PRIMITIVE_ID:
        return intervals_all(
            plan->geometry.code
                ? work->outline->vertices[PROVOKING]->values[plan->varyings.primitive_id]
                : interval_of_bits(work->outline->id));
    case INPUT_SAMPLE_ID:
        return intervals_all(sample_id(work));
    case INPUT_SAMPLE_POSITION:
        return intervals_add(
            intervals_all(sample_offset(&plan->samples, quad_sample(work), input->component)),
            intervals_of(0.5F));
    case INPUT_SAMPLE_OFFSET:
        return intervals_all(sample_offset(&plan->samples, input->slot, input->component));
    case INPUT_OFFSET_ERROR:
        return intervals_widen(intervals_of(0), vector_of(INTERPOLATION_OFFSET_SLACK));
    case INPUT_SAMPLE_MASK:
        return by_coverage(work, sample_mask);
    case INPUT_HELPER:
        return by_coverage(work, is_helper);
    case INPUT_LAST_COLOR:
    case INPUT_LAST_DEPTH:
    case INPUT_LAST_STENCIL:
        return last_values(work, input, shaded);
    default:
        return intervals_endless(CERTAINTY_EXACT);
    }
}

void quad_find_inputs(struct quad_work *work, unsigned shaded)
{
    work->located_inputs = locate_inputs(work);
    work->located_sample = locate_sample(work);
    for (int i = 0; i < work->shader->stage->code->input_count; i++)
        work->shader->inputs[i] = input_at(work, i, shaded);
}
