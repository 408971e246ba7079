// The framebuffer, and the per-fragment operations.
#include "formats/base/alloc.h"
#include "reference/raster/draw.h"
#include "reference/raster/state.h"
#include "reference/shader/advanced_equations.h"
#include "reference/state/live_driver.h"
#include "reference/state/query.h"

// The bits of every pixel for the samples of a mask.
static coverage_mask coverage_of(uint32_t samples, int count)
{
    coverage_mask coverage = 0;
    for (int i = 0; i < count; i++)
        coverage |= (coverage_mask)(samples >> i & 1 ? 15 : 0) << 4 * i;
    return coverage;
}

static void plan_samples(struct context *context, struct plan *plan)
{
    const struct multisample_state *state = &context->render->multisample;
    struct multisample_plan *samples = &plan->samples;
    int count = samples->count = clamp_int(plan->targets.samples, 1, MAX_DRAWN_SAMPLES);
    bool enabled = samples->enabled =
        plan->targets.samples && render_enabled(context, CAP_MULTISAMPLE);
    float positions[MAX_DRAWN_SAMPLES][2];
    struct live_driver *driver = context->live_driver;
    bool given = enabled && driver && driver->sample_positions &&
                 driver->sample_positions(driver, count, positions);
    for (int i = 0; i < count; i++) {
        if (!given)
            raster_sample_position(enabled ? count : 1, i, positions[i]);
        samples->x[i] = (int)clamp_float(positions[i][0] * SUBPIXELS, 0, SUBPIXELS - 1);
        samples->y[i] = (int)clamp_float(positions[i][1] * SUBPIXELS, 0, SUBPIXELS - 1);
    }
    uint32_t kept = enabled && render_enabled(context, CAP_SAMPLE_MASK) ? state->mask : ~0U;
    if (enabled && render_enabled(context, CAP_SAMPLE_COVERAGE)) {
        int covered = state->coverage > 0 ? (int)(state->coverage * (float)count + 0.5F) : 0;
        kept &= state->coverage_invert ? ~0U << covered : ~(~0U << covered);
    }
    samples->all = coverage_of(~0U, count);
    samples->drivers_positions = given;
    samples->kept = coverage_of(kept, count);
}

void plan_targets(struct context *context, struct plan *plan)
{
    struct draw_targets *targets = &plan->targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, targets);
    plan->height = targets->height;
    plan->layers = max_int(targets->layers, 1);
    plan->scissor = framebuffer_scissored(context, targets);
    plan->fixed_point = draw_targets_are_fixed_point(targets);
    plan->discard = render_enabled(context, CAP_RASTERIZER_DISCARD);
    if (targets->samples > MAX_DRAWN_SAMPLES && context->pixel_mode == PIXELS_RENDER)
        context_note_unsupported(context, "drawing with more than %d samples", MAX_DRAWN_SAMPLES);
    plan_samples(context, plan);
    plan->depth_field = targets->depth.format
                            ? texel_codec_of(targets->depth.format, false).fields[0]
                            : (struct field){0};
}

// A driver may call a framebuffer complete whose images do not agree with each other.
static struct target target_of(const struct plan *plan, const struct image *image, bool srgb)
{
    const struct plane *plane = image->planes && image->layers ? image->planes[0] : NULL;
    if (!plane || image->format->compression || image->layers < plan->layers ||
        plane->samples < plan->samples.count || plane->width < plan->targets.width ||
        plane->height < plan->height)
        return (struct target){0};
    return (struct target){image->planes, texel_codec_of(image->format, srgb), image->format};
}

// With a slot of -1, any slot counts.
static bool shader_reads(const struct plan *plan, enum input_source source, int slot)
{
    const struct stage_code *code = plan->fragment.code;
    for (int i = 0; plan->fetches && i < code->input_count; i++)
        if (code->inputs[i].source == source && (slot < 0 || code->inputs[i].slot == slot))
            return true;
    return false;
}

// A buffer that only the shader reads is given a test that does nothing.
static void plan_fetched_tests(struct plan *plan)
{
    static const struct stencil_face idle = {GL_ALWAYS, .fail = GL_KEEP, GL_KEEP, GL_KEEP};
    struct depth_stencil_plan *tests = &plan->tests;
    if (!tests->depth.planes && shader_reads(plan, INPUT_LAST_DEPTH, -1)) {
        tests->depth = target_of(plan, &plan->targets.depth, false);
        tests->depth_function = GL_ALWAYS;
    }
    if (!tests->stencil.planes && shader_reads(plan, INPUT_LAST_STENCIL, -1)) {
        tests->stencil = target_of(plan, &plan->targets.stencil, false);
        tests->faces[0] = tests->faces[1] = idle;
    }
}

static void plan_tests(const struct context *context, struct plan *plan)
{
    const struct render_state *render = context->render;
    struct depth_stencil_plan *tests = &plan->tests;
    *tests = (struct depth_stencil_plan){.depth_function = render->depth.function};
    if (render_enabled(context, CAP_DEPTH_TEST))
        tests->depth = target_of(plan, &plan->targets.depth, false);
    tests->depth_write = tests->depth.planes && render->depth.write;
    if (render_enabled(context, CAP_STENCIL_TEST))
        tests->stencil = target_of(plan, &plan->targets.stencil, false);
    for (int i = 0; tests->stencil.planes && i < 2; i++) {
        int maximum = (int)field_max(tests->stencil.codec.fields[1]);
        tests->faces[i] = render->stencil.faces[i];
        tests->faces[i].reference = clamp_int(tests->faces[i].reference, 0, maximum);
        tests->stencil_write |= stencil_face_writes(&tests->faces[i]);
    }
    plan_fetched_tests(plan);
}

static struct blend_factor blend_factor_of(GLenum name, int channel)
{
    static const struct {
        GLenum name, inverse;
        uint8_t operand;
        bool alpha;
    } rows[] = {
        {GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, BLEND_SOURCE, true},
        {GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, BLEND_SOURCE},
        {GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA, BLEND_TARGET, true},
        {GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, BLEND_TARGET},
        {GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, BLEND_CONSTANT, true},
        {GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_COLOR, BLEND_CONSTANT},
        {GL_SRC1_ALPHA, GL_ONE_MINUS_SRC1_ALPHA, BLEND_SECOND_SOURCE, true},
        {GL_SRC1_COLOR, GL_ONE_MINUS_SRC1_COLOR, BLEND_SECOND_SOURCE},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (name == rows[i].name || name == rows[i].inverse)
            return (struct blend_factor){rows[i].operand + (rows[i].alpha ? 3 : channel),
                                         name == rows[i].inverse};
    if (name == GL_SRC_ALPHA_SATURATE && channel < 3)
        return (struct blend_factor){BLEND_SATURATE};
    return (struct blend_factor){name == GL_ZERO ? BLEND_ZERO : BLEND_ONE};
}

static bool is_constant_or_second(struct blend_factor factor)
{
    return factor.operand >= BLEND_CONSTANT && factor.operand < BLEND_SATURATE;
}

static enum blend_equation blend_equation_of(struct context *context, GLenum name)
{
    static const GLenum names[] = {[BLEND_ADD] = GL_FUNC_ADD,
                                   [BLEND_SUBTRACT] = GL_FUNC_SUBTRACT,
                                   [BLEND_REVERSE_SUBTRACT] = GL_FUNC_REVERSE_SUBTRACT,
                                   [BLEND_MIN] = GL_MIN,
                                   [BLEND_MAX] = GL_MAX};
    for (enum blend_equation equation = 0; equation < COUNT_OF(names); equation++)
        if (names[equation] == name)
            return equation;
    context_note_unsupported(context, "the blend equation %s", api_enum_name(name));
    return BLEND_REVERSE_SUBTRACT;
}

static void plan_blend(struct context *context, const struct blend_state *state,
                       struct color_plan *color)
{
    color->blend = true;
    if (equation_is_advanced(state->equation_rgb)) {
        color->advanced = state->equation_rgb;
        return;
    }
    for (int c = 0; c < 4; c++) {
        struct blend_channel *channel = &color->channels[c];
        channel->equation =
            blend_equation_of(context, c < 3 ? state->equation_rgb : state->equation_alpha);
        channel->source = blend_factor_of(c < 3 ? state->source_rgb : state->source_alpha, c);
        channel->target = blend_factor_of(c < 3 ? state->target_rgb : state->target_alpha, c);
        color->blend_constants |=
            is_constant_or_second(channel->source) || is_constant_or_second(channel->target);
        float value = context->render->color.blend_color[c];
        color->constant[c] = color->fixed_point ? clamp_float(value, color->least, 1) : value;
    }
}

// False if the buffer is neither written nor fetched.
static bool plan_color(struct context *context, const struct plan *plan, int buffer,
                       struct color_plan *color)
{
    const struct color_state *state = &context->render->color;
    const struct stage_code *code = plan->fragment.code;
    const struct image *image = &plan->targets.colors[buffer];
    int index = plan->targets.duplicated ? 0 : buffer;
    int output = code->output_of[SLOT_FRAG_COLOR + (code->broadcast_color ? 0 : 4 * index)];
    bool fetched = shader_reads(plan, INPUT_LAST_COLOR, index);
    unsigned mask = output < 0 ? 0 : state->masks[index];
    if (!image->format || (output < 0 && !fetched))
        return false;
    GLenum type = image->format->component_type;
    *color = (struct color_plan){
        .target = target_of(plan, image, render_converts_srgb(context)),
        .output = output,
        .location = index,
        .components = mask,
        .alpha_field = image->format->base_format == GL_INTENSITY ? 0 : 3,
        .fixed_point = type == GL_UNSIGNED_NORMALIZED || type == GL_SIGNED_NORMALIZED,
        .least = type == GL_SIGNED_NORMALIZED ? -1 : 0,
    };
    const struct field *fields = color->target.codec.fields;
    if (fields[0].kind == FIELD_SHARED_EXPONENT) {
        context_note_unsupported(context, "drawing to GL_RGB9_E5");
        return false;
    }
    bool writes = false;
    for (int c = 0; c < 4; c++) {
        bool enabled = mask >> c & 1;
        color->written[fields[c].word] |= enabled ? field_max(fields[c]) << fields[c].shift : 0;
        color->masked |= fields[c].kind && !enabled;
        writes |= fields[c].kind && enabled;
    }
    if (render_enabled(context, CAP_COLOR_LOGIC_OP)) {
        if (type != GL_FLOAT && fields[0].kind != FIELD_SRGB && state->logic_op != GL_COPY)
            color->logic_op = state->logic_op;
    } else if (context->render->enabled[CAP_BLEND] >> index & 1 && !color->target.codec.integer) {
        plan_blend(context, &state->blend[index], color);
    }
    return writes || (fetched && color->target.planes);
}

static void plan_alpha(const struct context *context, struct plan *plan)
{
    const struct pixel_format *format = plan->targets.colors[0].format;
    bool has_alpha = plan->fragment.code && !(format && pixel_format_is_integer(format));
    bool multisampled = has_alpha && plan->samples.enabled;
    plan->samples.alpha_to_coverage =
        multisampled && render_enabled(context, CAP_SAMPLE_ALPHA_TO_COVERAGE);
    plan->samples.alpha_to_one = multisampled && render_enabled(context, CAP_SAMPLE_ALPHA_TO_ONE);
    plan->alpha_test =
        has_alpha && plan->legacy.alpha_test && plan->legacy.alpha_function != GL_ALWAYS;
    float reference = plan->legacy.alpha_reference;
    plan->alpha_reference = plan->clamp_colors ? clamp_float(reference, 0, 1) : reference;
    // The test is made at the precision of a fixed-point buffer.
    bool rounded = plan->alpha_test && plan->clamp_colors && format &&
                   format->component_type == GL_UNSIGNED_NORMALIZED;
    plan->alpha_steps =
        rounded ? (float)((1 << max_int(pixel_format_bits(format, PIXEL_ALPHA_BITS), 8)) - 1) : 0;
}

static bool shading_decides_tests(const struct plan *plan)
{
    const struct stage_code *code = plan->fragment.code;
    if (!code || code->early_fragment_tests)
        return false;
    if (shader_reads(plan, INPUT_LAST_DEPTH, -1) || shader_reads(plan, INPUT_LAST_STENCIL, -1))
        return true;
    // A fragment that fails the tests must still write to memory.
    return code->writes_memory || code->discards || plan->alpha_test ||
           plan->samples.alpha_to_coverage || code->output_of[SLOT_FRAG_DEPTH] >= 0 ||
           code->output_of[SLOT_FRAG_SAMPLE_MASK] >= 0 || code->output_of[SLOT_FRAG_STENCIL] >= 0 ||
           (plan->pixels && plan->pixels->depths);
}

static void plan_sample_shading(const struct context *context, struct plan *plan)
{
    const struct stage_code *code = plan->fragment.code;
    struct multisample_plan *samples = &plan->samples;
    bool shades = code && samples->enabled;
    float wanted = shades && render_enabled(context, CAP_SAMPLE_SHADING)
                       ? context->render->multisample.min_shading * (float)samples->count
                       : 0;
    samples->inputs_at_samples = wanted == (float)samples->count;
    samples->surely_per_sample = shades && (code->per_sample || samples->inputs_at_samples ||
                                            shader_reads(plan, INPUT_LAST_COLOR, -1));
    samples->per_sample =
        (shades && code->per_sample) || wanted > 1 || (plan->fetches && samples->count > 1);
}

// The reference is always coherent, so this matters only to the bounds.
static void plan_coherence(const struct context *context, struct plan *plan)
{
    bool coherent_blending = HAS(context, KHR_blend_equation_advanced_coherent) &&
                             render_enabled(context, CAP_BLEND_ADVANCED_COHERENT);
    plan->incoherent = (plan->fetches && plan->fragment.code->noncoherent) ||
                       (plan->color_count && plan->colors[0].advanced && !coherent_blending);
    for (int i = 0; plan->incoherent && i < plan->color_count; i++)
        for (int layer = 0; layer < plan->layers; layer++)
            plan->colors[i].stale |=
                plan->colors[i].target.planes[layer]->serial > context->raster->barrier_serial;
}

void raster_note_barrier(struct context *context)
{
    context->raster->barrier_serial = planes_last_serial();
}

void plan_fragments(struct context *context, struct plan *plan)
{
    const struct stage_code *code = plan->fragment.code;
    GLenum clamp = plan->legacy.clamp_fragment_color;
    plan->clamp_colors = clamp == GL_FIXED_ONLY ? plan->fixed_point : clamp;
    plan->color_count = 0;
    plan->fetches = plan->strays = false;
    for (int i = 0; code && i < code->input_count; i++)
        plan->fetches |= input_is_fetched(&code->inputs[i]);
    plan->reads_colors = plan->fetches;
    for (int buffer = 0; code && buffer < MAX_COLOR_ATTACHMENTS; buffer++) {
        struct color_plan *color = &plan->colors[plan->color_count];
        if (!plan_color(context, plan, buffer, color))
            continue;
        plan->color_count++;
        plan->reads_colors |= color->blend || color->logic_op || color->masked;
    }
    plan_alpha(context, plan);
    plan_tests(context, plan);
    plan->tests.drivers_depths = NULL;
    plan->tests.joins_ties = false;
    plan->tests.early = !shading_decides_tests(plan);
    plan->counts_samples = context->queries->active[QUERY_OCCLUSION][0] != NULL;
    plan_sample_shading(context, plan);
    plan_coherence(context, plan);
}

// The planes of each image that the draw may write; returns how many images.
static int written_planes(const struct plan *plan, struct plane *const **planes)
{
    int count = 0;
    for (int i = 0; i < plan->color_count; i++)
        if (plan->colors[i].components)
            planes[count++] = plan->colors[i].target.planes;
    if (plan->tests.depth_write)
        planes[count++] = plan->tests.depth.planes;
    if (plan->tests.stencil_write)
        planes[count++] = plan->tests.stencil.planes;
    return count;
}

bool plan_writes_plane(const struct plan *plan, const struct plane *plane)
{
    struct plane *const *planes[MAX_COLOR_ATTACHMENTS + 2];
    for (int i = written_planes(plan, planes); i--;)
        for (int layer = 0; layer < plan->layers; layer++)
            if (planes[i][layer] == plane)
                return true;
    return false;
}

void plan_touch_targets(const struct plan *plan)
{
    struct plane *const *planes[MAX_COLOR_ATTACHMENTS + 2];
    for (int i = plan->discard ? 0 : written_planes(plan, planes); i--;)
        for (int layer = 0; layer < plan->layers; layer++)
            plane_touch_rect(planes[i][layer], plan->scissor);
}
