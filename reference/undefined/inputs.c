#include "reference/undefined/inputs.h"

#include "reference/legacy/stages.h"
#include "reference/raster/state.h"
#include "reference/state/program.h"
#include "reference/state/provenance.h"
#include "reference/transfer/range.h"

#include <inttypes.h>

static unsigned stored_components(const struct pixel_format *format)
{
    return codec_components(&(struct codec){format->encoding});
}

static void add_image(struct drawn_images *images, struct drawn_image drawn)
{
    if (!drawn.image.planes || drawn.image.format->compression ||
        drawn.image.layers < images->layers)
        return;
    drawn.written &= stored_components(drawn.image.format);
    drawn.read &= stored_components(drawn.image.format);
    if (drawn.written || drawn.read)
        images->items[images->count++] = drawn;
}

// Whether the fragment shader reads that buffer of the framebuffer.
static bool is_fetched(const struct context *context, enum input_source source, int location)
{
    const struct program *program = program_for_stage(context, STAGE_FRAGMENT);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    const struct stage_code *code = executable ? executable->code[STAGE_FRAGMENT] : NULL;
    // The inputs are sorted by their source.
    for (int i = code ? code->input_count : 0; i-- && code->inputs[i].source >= source;)
        if (code->inputs[i].source == source && code->inputs[i].slot == location)
            return true;
    return false;
}

static unsigned read_by_blending(const struct context *context, int buffer)
{
    if (is_fetched(context, INPUT_LAST_COLOR, buffer))
        return COMPONENT_ALL;
    const struct render_state *render = context->render;
    bool combines = render_enabled(context, CAP_COLOR_LOGIC_OP)
                        ? render->color.logic_op != GL_COPY
                        : render->enabled[CAP_BLEND] >> buffer & 1;
    unsigned mask = render->color.masks[buffer];
    bool mixes_channels = render->color.blend[buffer].equation_rgb >= GL_HSL_HUE;
    return !combines || !mask ? 0 : mixes_channels ? COMPONENT_ALL : mask | COMPONENT_ALPHA;
}

void drawn_images_list(const struct context *context, GLenum mode, struct drawn_images *images)
{
    const struct render_state *render = context->render;
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    images->count = 0;
    images->layers = max_int(targets.layers, 1);
    images->reach = rect_intersect(draw_reach(context, draw_stays_in_viewport(context, mode)),
                                   draw_scissored(context, &targets));
    if (render_enabled(context, CAP_RASTERIZER_DISCARD) || !images->reach.width)
        return;
    bool depth = render_enabled(context, CAP_DEPTH_TEST);
    bool reads_depth =
        (depth && render->depth.function != GL_ALWAYS) || is_fetched(context, INPUT_LAST_DEPTH, 0);
    add_image(images,
              (struct drawn_image){targets.depth, POINT_DEPTH,
                                   .written = depth && render->depth.write ? COMPONENT_DEPTH : 0,
                                   .read = reads_depth ? COMPONENT_DEPTH : 0});
    const struct stencil_face *faces = render->stencil.faces;
    bool stencil = render_enabled(context, CAP_STENCIL_TEST);
    bool writes_stencil =
        stencil && (stencil_face_writes(&faces[0]) || stencil_face_writes(&faces[1]));
    bool reads_stencil =
        (stencil && (faces[0].function != GL_ALWAYS || faces[1].function != GL_ALWAYS)) ||
        is_fetched(context, INPUT_LAST_STENCIL, 0);
    add_image(images, (struct drawn_image){targets.stencil, POINT_STENCIL,
                                           .written = writes_stencil ? COMPONENT_STENCIL : 0,
                                           .read = reads_stencil ? COMPONENT_STENCIL : 0});
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        int location = targets.duplicated ? 0 : i;
        if (targets.colors[i].format)
            add_image(images, (struct drawn_image){targets.colors[i], i, location,
                                                   render->color.masks[location],
                                                   read_by_blending(context, location)});
    }
}

void drawn_images_touch(const struct drawn_images *images)
{
    for (int i = 0; i < images->count; i++)
        for (int layer = 0; images->items[i].written && layer < images->layers; layer++)
            plane_renew_serial(images->items[i].image.planes[layer]);
}

bool bound_sampler_resolve(const struct context *context, GLenum gl_target,
                           struct bound_sampler *sampler)
{
    enum texture_target target = texture_target_of(context, gl_target);
    if (target == TEXTURE_TARGET_COUNT || sampler->unit < 0 ||
        sampler->unit >= context->textures->unit_count)
        return false;
    sampler->texture = texture_on_unit(context, sampler->unit, target);
    sampler->sampling = texture_unit_sampling(context, sampler->unit, target);
    sampler->state = texture_completeness(context, sampler->texture, sampler->sampling);
    if (!filter_needs_mipmaps(sampler->sampling->min_filter))
        sampler->state.last_level = sampler->state.base_level;
    return !sampler->texture->from_egl_image;
}

void bound_samplers_visit(const struct context *context, sampler_visitor *visit, void *user)
{
    const struct program *previous = NULL;
    EACH_DRAW_STAGE(stage) {
        const struct program *program = program_for_stage(context, stage);
        const struct executable *executable =
            program && program != previous ? program->linkage->executable : NULL;
        previous = program ? program : previous;
        for (int i = 0; executable && i < executable->sampler_count; i++) {
            const struct sampler_info *info = &executable->samplers[i];
            struct bound_sampler sampler = {executable->uniforms[info->uniform].name, info->type,
                                            program, i, (int)program->linkage->words[info->word]};
            if (bound_sampler_resolve(context, info->type->target, &sampler))
                visit(context, &sampler, user);
        }
    }
    bool fixed_function =
        context_has_fixed_function(context) && !program_for_stage(context, STAGE_FRAGMENT);
    for (int unit = 0; fixed_function && unit < MAX_LEGACY_TEXTURE_UNITS; unit++) {
        struct bound_sampler sampler = {.unit = unit};
        GLenum target = legacy_enabled_target(context, unit);
        if (target && bound_sampler_resolve(context, target, &sampler))
            visit(context, &sampler, user);
    }
}

void bound_sampler_describe(const struct bound_sampler *sampler, struct text *text)
{
    if (sampler->name)
        text_print(text, "sampler \"%s\" reads ", sampler->name);
    else
        text_print(text, "texture unit %d reads ", sampler->unit);
}

static bool texture_reads_stencil(const struct texture *texture, const struct pixel_format *format)
{
    return format->base_format == GL_STENCIL_INDEX ||
           (format->base_format == GL_DEPTH_STENCIL &&
            texture->parameters.depth_stencil_mode == GL_STENCIL_INDEX);
}

bool bound_sampler_mismatches(const struct bound_sampler *sampler, struct text *text)
{
    const struct image *base =
        texture_image(sampler->texture, sampler->state.base_level, ALL_FACES);
    if (!sampler->type || sampler->state.flaws || !base->planes)
        return false;
    const struct pixel_format *format = base->format;
    bool stencil = texture_reads_stencil(sampler->texture, format);
    GLenum scalar = stencil                           ? GL_UNSIGNED_INT
                    : pixel_format_is_integer(format) ? format->component_type
                                                      : GL_FLOAT;
    bool compares =
        pixel_format_has_depth(format) && !stencil && sampler->sampling->compare_mode != GL_NONE;
    if (sampler->type->scalar == scalar && sampler->type->shadow == compares)
        return false;
    if (!text)
        return true;
    bound_sampler_describe(sampler, text);
    text_print(text,
               "%s as a %s, but it is %s%s, so the result is undefined\nits format was set at call "
               "%" PRIu64,
               object_describe(sampler->texture), sampler->type->spelling,
               api_enum_name(format->internal_format),
               sampler->type->shadow == compares ? ""
               : compares                        ? " with a comparison"
                                                 : " with no comparison",
               base->defined_at);
    return true;
}

unsigned sampled_components(const struct texture *texture, const struct pixel_format *format)
{
    if (texture_reads_stencil(texture, format))
        return COMPONENT_STENCIL;
    if (format->compression)
        return COMPONENT_ALL;
    return pixel_format_has_depth(format) ? COMPONENT_DEPTH : stored_components(format);
}

bool mipmap_is_stale(const struct plane *level, const struct plane *base)
{
    return level->provenance && level->provenance->generated_serial == level->serial &&
           base->serial > level->serial;
}

const struct stage_code *program_code(const struct context *context, enum shader_stage stage)
{
    const struct program *program = program_for_stage(context, stage);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    return executable ? executable->code[stage] : NULL;
}
