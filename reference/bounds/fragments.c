// From a shape to its fragments at the disputed pixels: clipping, depth, inputs and shading.
#include "formats/base/integers.h"
#include "reference/bounds/memory/journal.h"
#include "reference/bounds/quad_work.h"
#include "reference/bounds/rectangle.h"

enum {
    FADING_PIECES = 8
};

static void require(struct fragment *fragment, enum truth holds, int certainty)
{
    fragment->exists = truth_both(fragment->exists, holds);
    fragment->certainty = max_int(fragment->certainty, holds == MAYBE ? certainty : 0);
}

// Returns the lanes in which it surely is.
static unsigned require_within(struct quad_work *work, struct intervals value, float least,
                               float greatest)
{
    unsigned never = bits_from_lanes((value.high < least) | (value.low > greatest));
    unsigned always = bits_from_lanes((value.low >= least) & (value.high <= greatest));
    EACH_LANE(lane, WHOLE_QUAD & ~always)
        require(&work->fragments[lane], never >> lane & 1 ? NEVER : MAYBE, value.certainty[lane]);
    return always;
}

static void clip(struct quad_work *work)
{
    const struct outline *outline = work->outline;
    const struct plan *plan = outline->plan;
    unsigned inside = WHOLE_QUAD;
    if (!plan->viewport.depth_clamp)
        inside = require_within(work, work->samples.depth, plan->viewport.zero_to_one ? 0 : -1, 1);
    for (int i = 0; i < plan->varyings.clip_distance_count; i++)
        inside &= require_within(
            work,
            outline_interpolate(outline, &work->samples, plan->varyings.clip_distances + i, true),
            0, INFINITY);
    // What clipping adds lies along the sides of the clip volume.
    EACH_LANE(lane, outline->kind == OUTLINE_CUT ? WHOLE_QUAD : 0) {
        enum truth within =
            within_viewport(plan, work->x + (int)lane % 2, work->y + (int)lane / 2, outline->reach);
        if (within == NEVER || (within == ALWAYS && inside >> lane & 1))
            work->fragments[lane].exists = NEVER;
    }
}

// The slope is between the greater of the two derivatives and their sum. The unit is the driver's
// choice of a difference that its depth buffer resolves.
static struct interval polygon_offset(const struct plan *plan, struct intervals depths)
{
    struct interval slopes[2];
    quad_derivatives(depths, slopes);
    for (int i = 0; i < 2; i++)
        slopes[i] = interval_absolute(slopes[i]);
    struct interval slope = interval_between(greater(slopes[0].low.f, slopes[1].low.f),
                                             slopes[0].high.f + slopes[1].high.f);
    int bits = plan->depth_field.kind == FIELD_UNORM ? min_int(plan->depth_field.bits, 24) : 23;
    struct interval units =
        INTERVAL_OF_TWO(MULTIPLY, interval_between(0, ldexpf(OFFSET_UNIT_STEPS, -bits)),
                        interval_at(plan->polygon.offset_units));
    struct interval offset = interval_operate(IR_MULTIPLY_ADD, false, slope,
                                              interval_at(plan->polygon.offset_factor), units);
    float limit = plan->polygon.offset_clamp;
    return interval_clamp(offset, limit < 0 ? limit : -INFINITY, limit > 0 ? limit : INFINITY);
}

static struct intervals held_to_range(const struct plan *plan, struct intervals depths)
{
    return intervals_clamp(depths, plan->viewport.least_depth, plan->viewport.greatest_depth);
}

static struct intervals window_depths(const struct plan *plan, const struct spots *spots)
{
    float scale = plan->viewport.scale[2], offset = plan->viewport.offset[2];
    vfloat from = spots->depth.low * scale + offset, to = spots->depth.high * scale + offset;
    return intervals_between((scale < 0 ? to : from) - 3 * ROUNDING,
                             (scale < 0 ? from : to) + 3 * ROUNDING);
}

static void find_depths(struct quad_work *work)
{
    const struct outline *outline = work->outline;
    const struct plan *plan = outline->plan;
    work->depths = window_depths(plan, &work->samples);
    if (outline->mode && plan->polygon.offset[outline->mode - GL_POINT]) {
        // The slope is the polygon's, between pixel centres.
        struct intervals on_polygon = work->depths;
        if (outline->polygon || outline->reach > 0) {
            struct spots spots;
            outline_locate(outline->polygon ? outline->polygon : outline, work->x, work->y, 0,
                           &spots);
            on_polygon = window_depths(plan, &spots);
        }
        work->depths = intervals_add(work->depths, intervals_all(polygon_offset(plan, on_polygon)));
    }
    work->depths = held_to_range(plan, work->depths);
}

static void find_rectangle_depths(struct quad_work *work)
{
    const struct pixel_rectangle *pixels = work->outline->plan->pixels;
    struct intervals depths = pixels->depths
                                  ? quad_from_image(work, 0)
                                  : intervals_widen(intervals_of(pixels->origin.position[2]),
                                                    vector_of((float)FLOAT_PRECISION));
    work->depths = intervals_clamp(depths, 0, 1);
}

// Components that the shader does not declare are undefined, and so is a colour that it lacks.
static struct intervals read_color(const struct quad_work *work, unsigned lane, int output,
                                   bool is_float)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    if (output < 0)
        return intervals_endless(CERTAINTY_UNDEFINED);
    int declared = 4;
    for (int location = 0; location < MAX_COLOR_ATTACHMENTS; location++)
        if (code->output_of[SLOT_FRAG_COLOR + 4 * location] == output) {
            bool fits = is_float == (code->color_scalar[location] == GL_FLOAT);
            declared = fits ? code->color_components[location] : 0;
            break;
        }
    const struct intervals *outputs = &work->shader->outputs[output];
    struct intervals color = intervals_tainted(
        intervals_join(intervals_lane(&outputs[0], lane), intervals_lane(&outputs[1], lane),
                       intervals_lane(&outputs[2], lane), intervals_lane(&outputs[3], lane)),
        ((vint){0, 1, 2, 3} >= declared) & CERTAINTY_UNDEFINED);
    if (!is_float)
        return color;
    color = intervals_tainted(intervals_between(color.low, color.high), color.certainty);
    if (plan->clamp_colors)
        color = intervals_clamp(color, 0, 1);
    if (work->fading.low.f < 1)
        intervals_set(&color, 3,
                      INTERVAL_OF_TWO(MULTIPLY, intervals_lane(&color, 3), work->fading));
    if (plan->samples.alpha_to_one)
        intervals_set(&color, 3, interval_hull(intervals_lane(&color, 3), interval_at(1)));
    return color;
}

static void test_fragment(struct quad_work *work, unsigned lane)
{
    bound_tests(work->band->dispute, &work->fragments[lane], work->pixels[lane]);
    work->band->passed[work->fragments[lane].exists]++;
}

static void merge_color(const struct quad_work *work, unsigned lane, int index,
                        const struct intervals *second)
{
    const struct color_plan *target = &work->outline->plan->colors[index];
    struct intervals color = read_color(work, lane, target->output, !target->target.codec.integer);
    bound_color(work->band->dispute, index, &work->fragments[lane], &color, second,
                work->pixels[lane]);
}

// Blending uses alpha twice, and a wide interval for each use would hide that a shape is missing.
// So it is done for one piece of the interval at a time.
static void merge_faded(struct quad_work *work, unsigned lane, int index,
                        const struct intervals *second)
{
    struct interval whole = work->fading;
    struct intervals *cell = &work->pixels[lane].cells[TARGET_COLOR + index], before = *cell,
                     all = before;
    float step = (whole.high.f - whole.low.f) / FADING_PIECES;
    for (int n = 0; n < FADING_PIECES; n++) {
        work->fading =
            interval_between(whole.low.f + step * (float)n, whole.low.f + step * (float)(n + 1));
        *cell = before;
        merge_color(work, lane, index, second);
        all = n ? intervals_hull(all, *cell) : *cell;
    }
    *cell = all;
    work->fading = whole;
}

// Whether a mask has the bits of the samples in hand.
static enum truth mask_keeps(const struct quad_work *work, struct interval mask)
{
    const struct dispute *dispute = work->band->dispute;
    uint32_t samples = (2U << dispute->last_sample) - (1U << dispute->first_sample);
    if (!interval_is_exact(mask))
        return MAYBE;
    return !(mask.low.u & samples) ? NEVER : ~mask.low.u & samples ? MAYBE : ALWAYS;
}

// Whether the shader's results take samples away.
static void apply_coverage(struct quad_work *work, unsigned lane)
{
    const struct plan *plan = work->outline->plan;
    int output = plan->fragment.code->output_of[SLOT_FRAG_SAMPLE_MASK];
    if (plan->samples.enabled && output >= 0) {
        struct interval mask = intervals_lane(&work->shader->outputs[output], lane);
        require(&work->fragments[lane], mask_keeps(work, mask), mask.certainty);
    }
    if (plan->samples.alpha_to_coverage)
        require(&work->fragments[lane], MAYBE, CERTAINTY_EXACT);
}

static void apply_shader(struct quad_work *work, unsigned lane)
{
    const struct plan *plan = work->outline->plan;
    const struct stage_code *code = plan->fragment.code;
    struct fragment *fragment = &work->fragments[lane];
    work->fading = outline_fading(work->outline, work->x + (int)lane % 2, work->y + (int)lane / 2);
    struct interval survives = intervals_lane(&work->shader->survives, lane);
    require(fragment, truth_of(survives), survives.certainty);
    apply_coverage(work, lane);
    if (plan->alpha_test) {
        struct intervals color = read_color(work, lane, code->output_of[SLOT_FRAG_COLOR], true);
        // Both sides may be rounded to the bits of the framebuffer.
        struct interval alpha = interval_widen(intervals_lane(&color, 3),
                                               plan->alpha_steps > 0 ? 1 / plan->alpha_steps : 0);
        require(fragment,
                interval_compare(plan->legacy.alpha_function, alpha,
                                 interval_at(plan->alpha_reference)),
                alpha.certainty);
    }
    int depth = code->output_of[SLOT_FRAG_DEPTH];
    if (depth >= 0) {
        struct intervals depths = held_to_range(plan, work->shader->outputs[depth]);
        fragment->depth = intervals_lane(&depths, lane);
    }
    struct pixel pixel = work->pixels[lane];
    int stencil = code->output_of[SLOT_FRAG_STENCIL];
    struct interval reference;
    if (stencil >= 0) {
        reference = intervals_lane(&work->shader->outputs[stencil], lane);
        fragment->stencil_reference = &reference;
    }
    if (!plan->tests.early)
        test_fragment(work, lane);
    struct intervals second = read_color(work, lane, code->output_of[SLOT_FRAG_SECOND_COLOR], true);
    for (int i = 0; fragment->exists != NEVER && i < plan->color_count; i++) {
        // A later fragment may fetch a colour that is not itself disputed.
        if (!plan->colors[i].components ||
            !(pixel.differing >> (TARGET_COLOR + i) & 1 || plan->fetches))
            continue;
        if (plan->colors[i].blend && !interval_is_exact(work->fading))
            merge_faded(work, lane, i, &second);
        else
            merge_color(work, lane, i, &second);
    }
}

// Returns whether the fragment has still to be shaded.
static bool start_fragment(struct quad_work *work, unsigned lane)
{
    const struct dispute *dispute = work->band->dispute;
    struct fragment *fragment = &work->fragments[lane];
    if (fragment->exists == NEVER)
        return false;
    struct pixel pixel = work->pixels[lane] =
        band_pixel(work->band, work->x + (int)lane % 2, work->y + (int)lane / 2);
    fragment->depth = intervals_lane(&work->depths, lane);
    if (!dispute->plan->tests.early)
        return true;
    test_fragment(work, lane);
    return (pixel.differing >> TARGET_COLOR || dispute->plan->fetches ||
            evaluator_records(work->shader)) &&
           fragment->exists != NEVER;
}

// Whether the samples in hand are left by what masks them before shading.
static enum truth masks_keep(const struct quad_work *work)
{
    const struct plan *plan = work->outline->plan;
    const struct context *context = plan->context;
    if (!plan->samples.enabled)
        return ALWAYS;
    // Which samples a coverage value keeps is the driver's choice.
    bool by_value =
        render_enabled(context, CAP_SAMPLE_COVERAGE) && plan->samples.kept != plan->samples.all;
    return truth_both(by_value ? MAYBE : ALWAYS,
                      render_enabled(context, CAP_SAMPLE_MASK)
                          ? mask_keeps(work, interval_of_bits(context->render->multisample.mask))
                          : ALWAYS);
}

static enum truth coverage_at(const struct quad_work *work, int x, int y)
{
    const struct outline *outline = work->outline;
    const struct fragment_watch *watch = work->band->watch;
    enum truth covers = outline_covers(outline, x, y);
    if (covers == NEVER)
        return NEVER;
    if (covers == MAYBE && watch && outline->kind == OUTLINE_LINE)
        covers = watch->line_covers(watch->user, outline, x, y);
    return truth_both(truth_both(covers, outline->exists), outline_keeps(outline, x, y));
}

// Runs the shader for what it does to memory alone.
static void record_quad(const struct quad_work *work, unsigned shaded)
{
    struct evaluator *shader = work->shader;
    EACH_LANE(lane, shaded) {
        const struct fragment *fragment = &work->fragments[lane];
        intervals_set(&shader->exists, lane,
                      fragment->exists == ALWAYS ? interval_of_bits(~0U)
                                                 : interval_endless(fragment->certainty));
        shader->places[lane] =
            (struct invocation_place){{(uint32_t)work->x + lane % 2, (uint32_t)work->y + lane / 2}};
    }
    if (journal_goes_on(shader->journal))
        evaluator_run(shader, shaded);
}

static void bound_quad(struct quad_work *work, unsigned disputed)
{
    const struct outline *outline = work->outline;
    enum truth at_most = masks_keep(work);
    unsigned covered = 0, shaded = 0;
    EACH_LANE(lane, disputed) {
        enum truth covers = coverage_at(work, work->x + (int)lane % 2, work->y + (int)lane / 2);
        work->fragments[lane] =
            (struct fragment){truth_both(covers, at_most), outline->back,
                              outline->exists == MAYBE ? outline->certainty : 0};
        covered |= (unsigned)(covers != NEVER) << lane;
    }
    if (!covered)
        return;
    work->covered = covered;
    outline_locate(outline, work->x, work->y, outline->reach, &work->samples);
    if (outline->kind == OUTLINE_RECTANGLE) {
        find_rectangle_depths(work);
    } else {
        clip(work);
        find_depths(work);
    }
    EACH_LANE(lane, covered)
        shaded |= (unsigned)start_fragment(work, lane) << lane;
    if (!shaded)
        return;
    quad_find_inputs(work, shaded);
    if (evaluator_records(work->shader)) {
        record_quad(work, shaded);
        return;
    }
    evaluator_run(work->shader, shaded);
    EACH_LANE(lane, shaded)
        apply_shader(work, lane);
}

void bound_fragments(struct band *band, const struct outline *outline, struct evaluator *shader)
{
    struct rect box = outline->box;
    struct quad_work work;
    work.band = band;
    work.outline = outline;
    work.shader = shader;
    memset(work.fragments, 0, sizeof work.fragments);
    for (work.y = box.y & ~1; work.y < box.y + box.height; work.y += 2) {
        for (int word = box.x / 64; 64 * word < box.x + box.width; word++) {
            uint64_t rows[2] = {0};
            for (int y = max_int(work.y, box.y); y < min_int(work.y + 2, box.y + box.height); y++)
                rows[y & 1] = dispute_row(band->dispute, y)[word] & columns_in_word(box, word);
            for (uint64_t rest = rows[0] | rows[1]; rest;) {
                int bit = __builtin_ctzll(rest) & ~1;
                rest &= ~((uint64_t)3 << bit);
                work.x = 64 * word + bit;
                bound_quad(&work, (unsigned)((rows[0] >> bit & 3) | (rows[1] >> bit & 3) << 2));
            }
        }
    }
}
