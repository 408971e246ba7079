// What a draw's samplers read.
#include "formats/base/alloc.h"
#include "reference/state/render.h"
#include "reference/undefined/inputs.h"
#include "validator/hazards/hazards.h"
#include "validator/hazards/texture_flaws.h"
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
HAZARD(feedback_loop, "texture/feedback-loop", "glFramebufferTexture",
       "a draw samples a level that it also writes",
       "draw to a second texture and swap the two, or keep the attached level out of the "
       "base-to-max range");
PORTABILITY(masked_loop, "texture/sampled-while-attached", "glFramebufferTexture",
            "a draw samples a level that is attached to its framebuffer, with writes to it masked",
            "detach it or sample a copy: the result is undefined before GL 4.5 and in ES, and an "
            "error in WebGL");

struct sampler_use {
    const struct bound_sampler *sampler;
    bool is_the_draw;
};

// Whether a lookup really reads the texture. A draw of which that is not plain is left to the
// second reading, if there is to be one.
static bool is_really_read(const struct context *context, const struct sampler_use *use)
{
    const struct bound_sampler *sampler = use->sampler;
    struct tracker *tracker = tracker_of(context);
    if (tracker && tracker->agenda)
        return tracker->units_read & unit_bit(sampler->unit) &&
               bound_sampler_is_read(context, sampler) == MAYBE;
    enum truth read = bound_sampler_is_read(context, sampler);
    if (read != MAYBE || !tracker || !use->is_the_draw)
        return read != NEVER;
    if (tracker->tracking == TRACK_SUSPECTS)
        suspect_unit(context, sampler->unit,
                     sampler->program->linkage->linked_at << 16 | (uint64_t)sampler->index);
    return false;
}

PRINTF_LIKE(4)
static void report(const struct context *context, const struct rule *rule,
                   const struct sampler_use *use, const char *format, ...)
{
    bool in_second_reading = context->inquiry && tracker_of(context)->agenda;
    // An attachment is undefined to a program that so much as could read it.
    if (rule == &masked_loop ? in_second_reading : !is_really_read(context, use))
        return;
    struct text text = {0};
    bound_sampler_describe(use->sampler, &text);
    text_print(&text, "%s", object_describe(use->sampler->texture));
    va_list arguments;
    va_start(arguments, format);
    text_vprint(&text, format, arguments);
    va_end(arguments);
    violate(context, rule, "%s", text.chars);
    violation_concerns(use->sampler->texture);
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

void texture_flaw_describe(struct text *why, enum texture_flaw flaw,
                           const struct texture_completeness *state,
                           const struct sampler_state *sampling)
{
    if (flaw & FLAWS_OF_MIPMAPS)
        text_print(why, "GL_TEXTURE_MIN_FILTER is %s%s, which needs mipmaps, and ",
                   api_enum_name(sampling->min_filter),
                   sampling->min_filter == GL_NEAREST_MIPMAP_LINEAR ? " (the default)" : "");
    if (flaw & FLAWS_OF_MIPMAPS & ~FLAW_BASE_ABOVE_MAX)
        text_print(why, "level %d ", state->flawed_level);
    if (flaw == FLAW_CUBE_FACES)
        text_print(why, "%s ",
                   api_enum_name(GL_TEXTURE_CUBE_MAP_POSITIVE_X + (GLenum)state->flawed_face));
    for (size_t i = 0; i < COUNT_OF(flaw_rows); i++)
        if (flaw_rows[i].flaw == flaw)
            text_print(why, "%s", flaw_rows[i].text);
}

static void report_flaws(const struct context *context, const struct sampler_use *use,
                         const struct texture_completeness *state)
{
    const struct image *base = texture_image(use->sampler->texture, state->base_level, 0);
    for (size_t i = 0; i < COUNT_OF(flaw_rows); i++) {
        enum texture_flaw flaw = flaw_rows[i].flaw;
        if (!(state->flaws & flaw) ||
            (flaw != FLAW_NO_BASE_IMAGE && state->flaws & FLAW_NO_BASE_IMAGE))
            continue;
        struct text why = {0};
        texture_flaw_describe(&why, flaw, state, use->sampler->sampling);
        text_print(&why, "\n");
        const struct image *flawed =
            texture_image(use->sampler->texture, state->flawed_level, state->flawed_face);
        if (flawed->format && flawed != base && flaw & (FLAWS_OF_MIPMAPS | FLAW_CUBE_FACES))
            text_print(&why, "that image was defined at call %" PRIu64 ", and ",
                       flawed->defined_at);
        if (base->format)
            text_print(&why, "level %d was defined at call %" PRIu64, state->base_level,
                       base->defined_at);
        else
            text_print(&why, "it was created at call %" PRIu64,
                       use->sampler->texture->object.created_at);
        report(context, flaw_rows[i].rule, use, " as %s: %s",
               use->sampler->name ? "black" : "if texturing were off", why.chars);
        text_free(&why);
    }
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

static bool has_any_image(const struct texture *texture)
{
    bool any = false;
    for (int level = 0; level < MAX_TEXTURE_LEVELS; level++)
        any |= texture_image(texture, level, 0)->format != NULL;
    return any;
}

// Binding 0 is the usual way to say that a sampler is not needed. The fixed functions also draw
// untextured with an empty texture, and programs count on that while they load its image. That is a
// mistake only if the image went to another level, or to texture 0 for want of a bind.
static bool is_empty_on_purpose(const struct context *context, const struct bound_sampler *sampler)
{
    const struct texture *texture = sampler->texture;
    return sampler->state.flaws & FLAW_NO_BASE_IMAGE &&
           (!texture->object.name ||
            (!sampler->program && !has_any_image(texture) &&
             !has_any_image(context->textures->defaults[texture->target])));
}

static void examine_sampler(const struct context *context, const struct bound_sampler *sampler,
                            void *user)
{
    const struct sampler_use use = {sampler, *(const bool *)user};
    const struct texture_completeness *state = &sampler->state;
    if (sampler->texture->target == TEXTURE_BUFFER || is_empty_on_purpose(context, sampler))
        return;
    if (state->flaws) {
        report_flaws(context, &use, state);
        return;
    }
    for (int level = state->base_level; level <= state->last_level; level++) {
        const struct image *image = texture_image(sampler->texture, level, ALL_FACES);
        if (image->planes)
            examine_loop(context, &use, image);
    }
    // Where draws can be run, what such a lookup gives is followed as other undefined data is.
    bool followed = context->inquiry && tracker_of(context)->tracking != TRACK_TRANSFERS &&
                    !program_draw_unsupported(context);
    if (!followed && bound_sampler_mismatches(sampler, NULL) && is_really_read(context, &use))
        hazard_of_mismatch(context, sampler);
}

void hazards_of_sampling(const struct context *context, bool is_the_draw)
{
    bound_samplers_visit(context, examine_sampler, &is_the_draw);
}
