// From a shape to its fragments at the disputed pixels: clipping, depth, inputs and shading.
#include "formats/base/integers.h"
#include "reference/bounds/pixels.h"

struct quad_work {
    const struct dispute *dispute;
    const struct outline *outline;
    struct evaluator *shader;
    int x, y;
    struct spot spots[QUAD_LANES];
    struct quad_intervals depths; // in the window
    struct fragment fragments[QUAD_LANES];
    struct cell *cells[QUAD_LANES];
};

static enum truth survives_clipping(const struct outline *outline, const struct spot *spot)
{
    const struct plan *plan = outline->plan;
    enum truth inside = ALWAYS;
    if (!plan->viewport.depth_clamp) {
        struct interval near = interval_at(plan->viewport.zero_to_one ? 0 : -1);
        inside = truth_both(interval_compare(GL_GEQUAL, spot->depth, near),
                            interval_compare(GL_LEQUAL, spot->depth, interval_at(1)));
    }
    for (int i = 0; i < plan->varyings.clip_distance_count; i++) {
        struct interval distance =
            outline_interpolate(outline, spot, plan->varyings.clip_distances + i, true);
        inside = truth_both(inside, interval_compare(GL_GEQUAL, distance, interval_at(0)));
    }
    return inside;
}

static bool has_offset(const struct outline *outline)
{
    return outline->count == 3 && outline->plan->polygon.offset[GL_FILL - GL_POINT];
}

// The slope is between the greater of the two derivatives and their sum. The unit is the driver's
// choice of a difference that its depth buffer resolves.
static struct interval polygon_offset(const struct quad_work *work)
{
    const struct plan *plan = work->outline->plan;
    struct interval slopes[2];
    for (int i = 0; i < 2; i++)
        slopes[i] = INTERVAL_OF_TWO(ABS, quad_derivative(&work->depths, i), interval_at(0));
    struct interval slope = interval_between(greater(slopes[0].low.f, slopes[1].low.f),
                                             slopes[0].high.f + slopes[1].high.f);
    int bits = plan->depth_field.kind == FIELD_UNORM ? min_int(plan->depth_field.bits, 24) : 23;
    struct interval units = INTERVAL_OF_TWO(MULTIPLY, interval_between(0, ldexpf(4, -bits)),
                                            interval_at(plan->polygon.offset_units));
    struct interval offset = interval_operate(IR_MULTIPLY_ADD, false, slope,
                                              interval_at(plan->polygon.offset_factor), units);
    float limit = plan->polygon.offset_clamp;
    return interval_clamp(offset, limit < 0 ? limit : -INFINITY, limit > 0 ? limit : INFINITY);
}

static struct interval held_to_range(const struct plan *plan, struct interval depth)
{
    return interval_clamp(depth, plan->viewport.least_depth, plan->viewport.greatest_depth);
}

static void locate(struct quad_work *work, unsigned lanes)
{
    const struct plan *plan = work->outline->plan;
    for (int lane = 0; lane < QUAD_LANES; lane++) {
        if (!(lanes >> lane & 1))
            continue;
        struct spot *spot = &work->spots[lane];
        outline_locate(work->outline, work->x + lane % 2, work->y + lane / 2, spot);
        work->depths.lanes[lane] =
            interval_widen(interval_operate(IR_MULTIPLY_ADD, false, spot->depth,
                                            interval_at(plan->viewport.scale[2]),
                                            interval_at(plan->viewport.offset[2])),
                           0x1p-22F);
    }
}

static struct interval varying_from(const struct quad_work *work, int lane,
                                    const struct stage_input *input, int index)
{
    const struct outline *outline = work->outline;
    if (input_is_flat(outline->plan, input))
        return outline->provoking->values[index];
    struct interval value = outline_interpolate(outline, &work->spots[lane], index,
                                                input->interpolation != INTERPOLATE_NOPERSPECTIVE);
    return slot_is_color(input->slot) && outline->plan->varyings.clamp_colors
               ? interval_clamp(value, 0, 1)
               : value;
}

static struct interval varying(const struct quad_work *work, int lane, int index)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_input *input = &plan->fragment.code->inputs[index];
    int word = input->slot - SLOT_TEX_COORD;
    if (work->outline->count == 1 && plan->point.sprite && word >= 0 &&
        word < 4 * MAX_LEGACY_TEXTURE_UNITS && plan->legacy.coord_replace >> word / 4 & 1)
        return word % 4 < 2 ? work->spots[lane].point_coord[word % 4] : interval_at(word % 4 == 3);
    struct interval front = varying_from(work, lane, input, index);
    for (int i = 0; work->outline->back != NEVER && i < plan->varyings.colors.count; i++)
        if (plan->varyings.colors.items[i] == index)
            return interval_pick(work->outline->back,
                                 varying_from(work, lane, input, plan->varyings.back_colors + i),
                                 front);
    return front;
}

static struct interval frag_coord(const struct quad_work *work, int lane, int component)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    if (component >= 2)
        return component == 2 ? held_to_range(plan, work->depths.lanes[lane])
                              : work->spots[lane].inverse_w;
    int pixel = component ? work->y + lane / 2 : work->x + lane % 2;
    if (component && code->origin_upper_left)
        pixel = plan->height - 1 - pixel;
    return interval_at((float)pixel + (code->pixel_center_integer ? 0 : 0.5F));
}

static struct interval input_at(const struct quad_work *work, int lane, int index)
{
    const struct stage_input *input = &work->shader->stage->code->inputs[index];
    if (index < work->outline->plan->varyings.count)
        return varying(work, lane, index);
    switch (input->source) {
    case INPUT_FRAG_COORD:
        return frag_coord(work, lane, input->component);
    case INPUT_FRONT_FACING:
        return interval_pick(work->outline->back, interval_of_bits(0), interval_of_bits(~0U));
    case INPUT_POINT_COORD:
        return work->spots[lane].point_coord[input->component & 1];
    case INPUT_PRIMITIVE_ID:
        return interval_of_bits(work->outline->id);
    default:
        return interval_endless(CERTAINTY_EXACT);
    }
}

// Components that the shader does not declare are undefined, and so is a colour that it lacks.
static void read_color(const struct quad_work *work, int lane, int output, bool is_float,
                       struct interval color[4])
{
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    int declared = 4;
    for (int location = 0; location < MAX_COLOR_ATTACHMENTS; location++)
        if (output >= 0 && code->output_of[SLOT_FRAG_COLOR + 4 * location] == output) {
            bool fits = is_float == (code->color_scalar[location] == GL_FLOAT);
            declared = fits ? code->color_components[location] : 0;
        }
    for (int c = 0; c < 4; c++) {
        color[c] = output < 0 || c >= declared ? interval_endless(CERTAINTY_UNDEFINED)
                                               : work->shader->outputs[output + c].lanes[lane];
        // The output may be mediump.
        if (is_float && plan->context->features.es)
            color[c] = interval_relax(color[c]);
        if (is_float && plan->clamp_colors)
            color[c] = interval_clamp(color[c], 0, 1);
    }
    int count = work->outline->count;
    if (is_float && ((count == 1 && plan->point.smooth) || (count == 2 && plan->line_smooth)))
        color[3] = interval_hull(color[3], interval_at(0));
}

static void require(struct fragment *fragment, enum truth holds, int certainty)
{
    fragment->exists = truth_both(fragment->exists, holds);
    fragment->certainty = max_int(fragment->certainty, holds == MAYBE ? certainty : 0);
}

static void apply_shader(struct quad_work *work, int lane)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    struct fragment *fragment = &work->fragments[lane];
    struct interval survives = work->shader->survives.lanes[lane], color[4], second[4];
    require(fragment, truth_of(survives), survives.certainty);
    if (plan->alpha_test) {
        read_color(work, lane, code->output_of[SLOT_FRAG_COLOR], true, color);
        // Both sides may be rounded to the bits of the framebuffer.
        struct interval alpha =
            interval_widen(color[3], plan->alpha_steps > 0 ? 1 / plan->alpha_steps : 0);
        require(fragment,
                interval_compare(plan->legacy.alpha_function, alpha,
                                 interval_at(plan->alpha_reference)),
                alpha.certainty);
    }
    int depth = code->output_of[SLOT_FRAG_DEPTH];
    if (depth >= 0)
        fragment->depth = held_to_range(plan, work->shader->outputs[depth].lanes[lane]);
    if (!plan->tests.early)
        bound_tests(work->dispute, fragment, work->cells[lane]);
    read_color(work, lane, code->output_of[SLOT_FRAG_SECOND_COLOR], true, second);
    for (int i = 0; fragment->exists != NEVER && i < plan->color_count; i++) {
        read_color(work, lane, plan->colors[i].output, !plan->colors[i].target.codec.integer,
                   color);
        bound_color(work->dispute, i, fragment, color, second,
                    &work->cells[lane][TARGET_COLOR + i]);
    }
}

// Returns whether the fragment has still to be shaded.
static bool start_fragment(struct quad_work *work, int lane)
{
    const struct plan *plan = work->outline->plan;
    struct fragment *fragment = &work->fragments[lane];
    struct cell *cells = work->cells[lane];
    require(fragment, survives_clipping(work->outline, &work->spots[lane]), 0);
    if (fragment->exists == NEVER)
        return false;
    dispute_start(work->dispute, work->x + lane % 2, work->y + lane / 2, cells);
    fragment->depth = held_to_range(plan, work->depths.lanes[lane]);
    if (!plan->tests.early)
        return true;
    bound_tests(work->dispute, fragment, cells);
    bool differs = false;
    for (int i = 0; i < plan->color_count; i++)
        differs |= cells[TARGET_COLOR + i].differs;
    return differs && fragment->exists != NEVER;
}

static void bound_quad(struct quad_work *work, unsigned lanes)
{
    const struct stage_code *code = work->outline->plan->fragment.code;
    unsigned located = has_offset(work->outline) ? WHOLE_QUAD : lanes, shaded = 0;
    locate(work, located);
    if (has_offset(work->outline)) {
        struct interval offset = polygon_offset(work);
        for (int lane = 0; lane < QUAD_LANES; lane++)
            work->depths.lanes[lane] = INTERVAL_OF_TWO(ADD, work->depths.lanes[lane], offset);
    }
    for (int lane = 0; lane < QUAD_LANES; lane++)
        shaded |= (unsigned)(lanes >> lane & 1 && start_fragment(work, lane)) << lane;
    if (!shaded)
        return;
    unsigned run = code->needs_quads ? WHOLE_QUAD : shaded;
    locate(work, run & ~located);
    for (int lane = 0; lane < QUAD_LANES; lane++)
        for (int i = 0; run >> lane & 1 && i < code->input_count; i++)
            work->shader->inputs[i].lanes[lane] = input_at(work, lane, i);
    evaluator_run(work->shader, shaded);
    for (int lane = 0; lane < QUAD_LANES; lane++)
        if (shaded >> lane & 1)
            apply_shader(work, lane);
}

void bound_fragments(const struct dispute *dispute, const struct outline *outline,
                     struct evaluator *shader)
{
    struct rect box = outline->box;
    struct quad_work work = {dispute, outline, shader};
    for (work.y = box.y & ~1; work.y < box.y + box.height; work.y += 2)
        for (work.x = box.x & ~1; work.x < box.x + box.width; work.x += 2) {
            unsigned lanes = 0;
            for (int lane = 0; lane < QUAD_LANES; lane++) {
                int x = work.x + lane % 2, y = work.y + lane / 2;
                work.cells[lane] = dispute_at(dispute, x, y);
                if (!work.cells[lane] || x < box.x || y < box.y || x >= box.x + box.width ||
                    y >= box.y + box.height)
                    continue;
                work.fragments[lane] =
                    (struct fragment){outline_covers(outline, x, y), outline->back};
                lanes |= (unsigned)(work.fragments[lane].exists != NEVER) << lane;
            }
            if (lanes)
                bound_quad(&work, lanes);
        }
}
