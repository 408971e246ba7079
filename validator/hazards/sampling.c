// What a draw's samplers read.
#include "formats/base/alloc.h"
#include "reference/legacy/stages.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "validator/hazards/hazards.h"
#include "validator/rules/framebuffer_complete.h"

#include <inttypes.h>

HAZARD(no_image, "texture/incomplete-no-image", "glTexImage2D glTexParameter",
       "a draw samples a texture whose base level has no image",
       "define the base level before drawing, or bind another texture");
HAZARD(cube_faces, "texture/incomplete-cube-faces", "glTexImage2D",
       "a draw samples a cube map whose faces are not all there and alike",
       "give all six faces the same size and format");
HAZARD(
    mipmaps, "texture/incomplete-mipmaps", "glTexParameter glGenerateMipmap",
    "a draw samples a texture whose filter needs mipmaps that are missing or do not fit",
    "call glGenerateMipmap, lower GL_TEXTURE_MAX_LEVEL, or set GL_TEXTURE_MIN_FILTER to GL_LINEAR");
HAZARD(filter, "texture/incomplete-filter", "glTexParameter",
       "a draw samples a texture with a filter or wrap mode that its format, size or target does "
       "not allow",
       "set both filters to GL_NEAREST; in ES 2.0, also clamp a texture whose size is no power of "
       "two");
HAZARD(wrong_type, "texture/sampler-type-mismatch", "glUniform glTexParameter",
       "a sampler's type does not match its texture's format or comparison mode",
       "use isampler or usampler exactly for integer formats, and a shadow sampler exactly when "
       "GL_TEXTURE_COMPARE_MODE is on");
HAZARD(undefined, "texture/undefined-texels", "glTexImage2D glInvalidateTexImage",
       "a draw samples a level in which no texel is defined",
       "upload, clear or render to the level before sampling it");
HAZARD(feedback_loop, "texture/feedback-loop", "glFramebufferTexture",
       "a draw samples a level that it also writes",
       "draw to a second texture and swap the two, or keep the attached level out of the "
       "base-to-max range");
PORTABILITY(masked_loop, "texture/sampled-while-attached", "glFramebufferTexture",
            "a draw samples a level that is attached to its framebuffer, with writes to it masked",
            "detach it or sample a copy: the result is undefined before GL 4.5 and in ES, and an "
            "error in WebGL");

struct sampler_use {
    const char *name;             // of the uniform; NULL for a fixed-function unit
    const struct glsl_type *type; // likewise
    int unit;
    const struct texture *texture;
    const struct sampler_state *sampling;
};

PRINTF_LIKE(4)
static void report(const struct context *context, const struct rule *rule,
                   const struct sampler_use *use, const char *format, ...)
{
    struct text text = {0};
    if (use->name)
        text_print(&text, "sampler \"%s\" reads %s", use->name, object_describe(use->texture));
    else
        text_print(&text, "texture unit %d reads %s", use->unit, object_describe(use->texture));
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&text, format, arguments);
    va_end(arguments);
    violate(context, rule, "%s", text.chars);
    violation_concerns(use->texture);
    text_free(&text);
}

static const struct {
    enum texture_flaw flaw;
    const struct rule *rule;
    const char *text;
} flaw_rows[] = {
    {FLAW_NO_BASE_IMAGE, &no_image, "it has no image at its base level"},
    {FLAW_CUBE_FACES, &cube_faces, "is missing, or differs from the first face"},
    {FLAW_BASE_ABOVE_MAX, &mipmaps, "GL_TEXTURE_BASE_LEVEL is above GL_TEXTURE_MAX_LEVEL"},
    {FLAW_LEVEL_MISSING, &mipmaps, "is missing"},
    {FLAW_LEVEL_SIZE, &mipmaps, "has the wrong size"},
    {FLAW_LEVEL_FORMAT, &mipmaps, "has another format than the base level"},
    {FLAW_FILTERED_INTEGER, &filter, "its integer format cannot be filtered"},
    {FLAW_FILTERED_FLOAT, &filter, "this context cannot filter its floating-point format"},
    {FLAW_FILTERED_DEPTH, &filter, "ES filters depth only with a comparison"},
    {FLAW_NPOT_WRAP, &filter, "its size is no power of two, and it is not clamped to the edge"},
    {FLAW_NPOT_MIPMAPS, &filter, "its size is no power of two, and its filter needs mipmaps"},
    {FLAW_TARGET_SAMPLING, &filter, "its target cannot be repeated or mipmapped"},
};

static void report_flaws(const struct context *context, const struct sampler_use *use,
                         const struct texture_completeness *state)
{
    const struct image *base = texture_image(use->texture, state->base_level, 0);
    for (size_t i = 0; i < COUNT_OF(flaw_rows); i++) {
        enum texture_flaw flaw = flaw_rows[i].flaw;
        if (!(state->flaws & flaw) ||
            (flaw != FLAW_NO_BASE_IMAGE && state->flaws & FLAW_NO_BASE_IMAGE))
            continue;
        struct text why = {0};
        if (flaw & FLAWS_OF_MIPMAPS)
            text_print(&why, "GL_TEXTURE_MIN_FILTER is %s%s, which needs mipmaps, and ",
                       api_enum_name(use->sampling->min_filter),
                       use->sampling->min_filter == GL_NEAREST_MIPMAP_LINEAR ? " (the default)"
                                                                             : "");
        if (flaw & FLAWS_OF_MIPMAPS & ~FLAW_BASE_ABOVE_MAX)
            text_print(&why, "level %d ", state->flawed_level);
        if (flaw == FLAW_CUBE_FACES)
            text_print(&why, "%s ",
                       api_enum_name(GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)state->flawed_face));
        text_print(&why, "%s\n", flaw_rows[i].text);
        const struct image *flawed =
            texture_image(use->texture, state->flawed_level, state->flawed_face);
        if (flawed->format && flawed != base && flaw & (FLAWS_OF_MIPMAPS | FLAW_CUBE_FACES))
            text_print(&why, "that image was defined at call %" PRIu64 ", and ",
                       flawed->defined_at);
        if (base->format)
            text_print(&why, "level %d was defined at call %" PRIu64, state->base_level,
                       base->defined_at);
        else
            text_print(&why, "it was created at call %" PRIu64, use->texture->object.created_at);
        report(context, flaw_rows[i].rule, use, " as %s: %s",
               use->name ? "black" : "if texturing were off", why.chars);
        text_free(&why);
    }
}

static bool reads_stencil(const struct texture *texture, const struct pixel_format *format)
{
    return format->base_format == GL_STENCIL_INDEX ||
           (format->base_format == GL_DEPTH_STENCIL &&
            texture->parameters.depth_stencil_mode == GL_STENCIL_INDEX);
}

static void examine_type(const struct context *context, const struct sampler_use *use,
                         const struct image *base)
{
    const struct pixel_format *format = base->format;
    bool stencil = reads_stencil(use->texture, format);
    GLenum scalar = stencil                           ? GL_UNSIGNED_INT
                    : pixel_format_is_integer(format) ? format->component_type
                                                      : GL_FLOAT;
    bool compares =
        pixel_format_has_depth(format) && !stencil && use->sampling->compare_mode != GL_NONE;
    if (use->type->scalar != scalar || use->type->shadow != compares)
        report(context, &wrong_type, use,
               " as a %s, but it is %s%s, so the result is undefined\nits format was set at call "
               "%" PRIu64,
               use->type->spelling, api_enum_name(format->internal_format),
               use->type->shadow == compares ? ""
               : compares                    ? " with a comparison"
                                             : " with no comparison",
               base->defined_at);
}

// Which texels a draw reads is not known without running it, so only a level with none defined
// counts.
static void examine_contents(const struct context *context, const struct sampler_use *use,
                             const struct image *image, int level)
{
    int component = reads_stencil(use->texture, image->format)
                        ? 1
                        : image->format->encoding.channels[0].component;
    for (int layer = 0; layer < image->layers; layer++)
        if (image->planes[layer]->certainty ||
            certainty_of(image->planes[layer]->uniform_certainty, component) != CERTAINTY_UNDEFINED)
            return;
    struct text cause = {0};
    describe_undefined(&cause, image->planes[0]->undefined);
    report(context, &undefined, use, ", whose level %d is %s", level, cause.chars);
    text_free(&cause);
}

static bool is_written(const struct context *context, const struct framebuffer *framebuffer,
                       int point)
{
    const struct render_state *render = context->render;
    const struct stencil_face *faces = render->stencil.faces;
    if (point == POINT_DEPTH)
        return render_enabled(context, CAP_DEPTH_TEST) && render->depth.write;
    for (int back = 0; point > POINT_DEPTH && render_enabled(context, CAP_STENCIL_TEST) && back < 2;
         back++)
        if ((uint8_t)faces[back].write_mask &&
            (faces[back].fail != GL_KEEP || faces[back].depth_fail != GL_KEEP ||
             faces[back].pass != GL_KEEP))
            return true;
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        if (framebuffer->draw_buffers[i] == attachment_point_name(point) && render->color.masks[i])
            return true;
    return false;
}

static void examine_loop(const struct context *context, const struct sampler_use *use,
                         const struct image *image)
{
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    // With barriers, GL defines loops whose reads and writes keep apart, which cannot be seen here.
    if (context->habits.uses_texture_barriers || render_enabled(context, CAP_RASTERIZER_DISCARD))
        return;
    for (int point = 0; point < POINT_COUNT; point++) {
        struct image attached = framebuffer->attachments[point].texture
                                    ? attachment_image(&framebuffer->attachments[point])
                                    : (struct image){0};
        bool shared = false;
        for (int layer = 0; attached.planes && layer < image->layers; layer++)
            shared |= image->planes[layer] == attached.planes[0];
        if (!shared)
            continue;
        struct text where = {0};
        attachment_describe(framebuffer, point, &where);
        bool written = is_written(context, framebuffer, point);
        report(context, written ? &feedback_loop : &masked_loop, use, " while %s %s of %s",
               written ? "the draw writes it as" : "it is attached as", where.chars,
               object_describe(framebuffer));
        text_free(&where);
    }
}

static void examine_use(const struct context *context, struct sampler_use use, GLenum gl_target)
{
    enum texture_target target = texture_target_of(context, gl_target);
    if (target == TEXTURE_TARGET_COUNT || target == TEXTURE_BUFFER || use.unit < 0 ||
        use.unit >= context->textures->unit_count)
        return;
    use.texture = texture_on_unit(context, use.unit, target);
    use.sampling = texture_unit_sampling(context, use.unit, target);
    struct texture_completeness state = texture_completeness(context, use.texture, use.sampling);
    // Binding 0 is the usual way to say that a sampler is not needed.
    if (use.texture->from_egl_image ||
        (!use.texture->object.name && state.flaws & FLAW_NO_BASE_IMAGE))
        return;
    if (state.flaws) {
        report_flaws(context, &use, &state);
        return;
    }
    int last = filter_needs_mipmaps(use.sampling->min_filter) ? state.last_level : state.base_level;
    for (int level = state.base_level; level <= last; level++) {
        const struct image *image = texture_image(use.texture, level, ALL_FACES);
        if (!image->planes)
            continue;
        if (use.type && level == state.base_level)
            examine_type(context, &use, image);
        examine_contents(context, &use, image, level);
        examine_loop(context, &use, image);
    }
}

void hazards_of_sampling(const struct context *context)
{
    const struct program *previous = NULL;
    for (int stage = 0; stage <= STAGE_FRAGMENT; stage++) {
        const struct program *program = program_for_stage(context, stage);
        const struct executable *executable =
            program && program != previous ? program->linkage->executable : NULL;
        previous = program ? program : previous;
        for (int i = 0; executable && i < executable->sampler_count; i++) {
            const struct sampler_info *sampler = &executable->samplers[i];
            struct sampler_use use = {executable->uniforms[sampler->uniform].name, sampler->type,
                                      (int)program->linkage->words[sampler->word]};
            examine_use(context, use, sampler->type->target);
        }
    }
    bool fixed_function = context_is_compatibility(context) &&
                          !program_for_stage(context, STAGE_FRAGMENT) &&
                          !render_enabled(context, CAP_FRAGMENT_PROGRAM);
    for (int unit = 0; fixed_function && unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        if (legacy_enabled_target(context, unit))
            examine_use(context, (struct sampler_use){.unit = unit},
                        legacy_enabled_target(context, unit));
}
