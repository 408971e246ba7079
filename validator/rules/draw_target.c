// How a draw suits the framebuffer that it goes to, and the textures that it reads.
#include "formats/pixel/format.h"
#include "reference/shader/advanced_equations.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "validator/rules/draw.h"
#include "validator/rules/framebuffer_complete.h"

#include <inttypes.h>

RULE(too_many_for_dual_source, "draw/dual-source-too-many-buffers", IN_ALL, INVALID_OPERATION,
     DRAW_PAGES " glBlendFunc",
     "a blend factor takes the second source, with more than GL_MAX_DUAL_SOURCE_DRAW_BUFFERS draw "
     "buffers",
     "draw to one buffer while blending with two sources");
RULE(too_many_for_advanced, "draw/advanced-blend-several-buffers", IN_GL | IN_ES2 | IN_ES3,
     INVALID_OPERATION, DRAW_PAGES " glBlendEquation",
     "an advanced blend equation is used with more than one draw buffer",
     "draw to one buffer, through output 0");
RULE(equation_not_declared, "draw/advanced-blend-not-declared", IN_GL | IN_ES2 | IN_ES3,
     INVALID_OPERATION, DRAW_PAGES " glBlendEquation",
     "the fragment shader does not declare support for the advanced blend equation in use",
     "add layout(blend_support_all_equations) out; to the fragment shader");
RULE(float_blended, "draw/float-buffer-blended", IN_ES3 | IN_WEBGL, INVALID_OPERATION,
     "EXT_color_buffer_float", "a 32-bit floating-point buffer is blended without EXT_float_blend",
     "use a 16-bit format, or check for the extension");
RULE(integer_fixed_function, "draw/integer-buffer-without-shader", IN_GL,
     INVALID_OPERATION | OR_NO_ERROR, "EXT_texture_integer",
     "an integer colour buffer is drawn to without a fragment shader",
     "use a fragment shader with an integer output",
     .note = "the extension gives this error, and GL 3.0 and later leave the result undefined");
RULE(stencil_faces_differ, "draw/stencil-faces-differ", IN_WEBGL, INVALID_OPERATION, DRAW_PAGES,
     "front and back faces have different stencil references or masks",
     "vary only the function and the operations between the faces");
RULE(output_mismatch, "draw/output-type-mismatch", IN_WEBGL2, INVALID_OPERATION, DRAW_PAGES,
     "a fragment output is another of float, int and uint than its colour buffer",
     "declare the output with the buffer's type, or set its draw buffer to GL_NONE");
RULE(output_missing, "draw/output-missing", IN_WEBGL2, INVALID_OPERATION, DRAW_PAGES,
     "a draw buffer has an image, and the fragment shader has no output for it",
     "set that draw buffer to GL_NONE, mask all colours, or add the output");
RULE(output_unused, "draw/output-never-written", IN_WEBGL, 0, DRAW_PAGES,
     "a draw buffer has an image, and the fragment shader never mentions an output for it",
     "mask the colours or set the draw buffer to GL_NONE: the specification allows this draw, but "
     "browsers built on ANGLE refuse it",
     .kind = FINDING_PORTABILITY);
RULE(sampler_mismatch, "draw/sampler-type-mismatch", IN_WEBGL2, INVALID_OPERATION, DRAW_PAGES,
     "a sampler's type does not match the format or comparison mode of its texture",
     "use isampler or usampler for integer formats, and a shadow sampler exactly when comparing");
RULE(feedback_loop, "draw/feedback-loop", IN_WEBGL, INVALID_OPERATION, DRAW_PAGES,
     "a texture level that the program may sample is attached to the framebuffer",
     "draw to another texture, and swap the two between passes");

static bool takes_second_source(GLenum factor)
{
    return factor == GL_SRC1_COLOR || factor == GL_ONE_MINUS_SRC1_COLOR ||
           factor == GL_SRC1_ALPHA || factor == GL_ONE_MINUS_SRC1_ALPHA;
}

static bool is_dual_source(const struct blend_state *blend)
{
    return takes_second_source(blend->source_rgb) || takes_second_source(blend->target_rgb) ||
           takes_second_source(blend->source_alpha) || takes_second_source(blend->target_alpha);
}

static void check_blend_support(const struct context *context, GLenum equation)
{
    const struct program *program = program_for_stage(context, STAGE_FRAGMENT);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    const struct stage_code *code = executable ? executable->code[STAGE_FRAGMENT] : NULL;
    if (program && !code)
        cannot_judge("whether the fragment shader declares support for an advanced blend equation");
    else
        VIOLATE_IF(!code || !(code->blend_support & advanced_equation_bit(equation)),
                   equation_not_declared, "the equation is %s", api_enum_name(equation));
}

static void check_blending(const struct context *context, const struct framebuffer *framebuffer)
{
    unsigned blended = context->render->enabled[CAP_BLEND];
    int count = MAX_COLOR_ATTACHMENTS;
    while (count && framebuffer->draw_buffers[count - 1] == GL_NONE)
        count--;
    for (int i = 0; i < count; i++) {
        const struct blend_state *blend = &context->render->color.blend[i];
        if (!(blended >> i & 1) || framebuffer->draw_buffers[i] == GL_NONE)
            continue;
        VIOLATE_IF(is_dual_source(blend) &&
                       count > context_limit(context, GL_MAX_DUAL_SOURCE_DRAW_BUFFERS),
                   too_many_for_dual_source, "%s has %d draw buffers", object_describe(framebuffer),
                   count);
        if (!equation_is_advanced(blend->equation_rgb))
            continue;
        VIOLATE_IF(count > 1 || framebuffer->draw_buffers[0] == GL_FRONT_AND_BACK,
                   too_many_for_advanced, "the equation is %s", api_enum_name(blend->equation_rgb));
        check_blend_support(context, blend->equation_rgb);
    }
}

// What a shader reads from a format, or must write to it.
static GLenum scalar_of(const struct pixel_format *format)
{
    return pixel_format_is_integer(format) ? format->component_type : GL_FLOAT;
}

static bool mentions_output(const struct executable *executable, int location)
{
    for (int i = 0; i < executable->output_count; i++) {
        const struct variable_info *output = &executable->outputs[i];
        int first = output->location < 0 ? 0 : output->location; // gl_FragColor has none
        if (location >= first && location < first + output->size)
            return true;
    }
    return false;
}

static void check_output(const struct context *context, const struct program *program, int index,
                         const struct pixel_format *format)
{
    const struct executable *executable = program->linkage->executable;
    GLenum declared = executable->declared_outputs[index];
    const char *name = api_enum_name(format->internal_format);
    if (!VIOLATED_IF(!declared, output_missing, "draw buffer %d is %s, and %s has no output there",
                     index, name, object_describe(program)))
        VIOLATE_IF(!mentions_output(executable, index), output_unused,
                   "draw buffer %d is %s, and %s writes nothing there", index, name,
                   object_describe(program));
    VIOLATE_IF(declared && declared != scalar_of(format), output_mismatch,
               "draw buffer %d is %s, and the shader writes %s", index, name,
               api_enum_name(declared));
}

static void check_color_buffer(const struct context *context, int index,
                               const struct pixel_format *format)
{
    const struct program *program = program_for_stage(context, STAGE_FRAGMENT);
    VIOLATE_IF(
        context->render->enabled[CAP_BLEND] >> index & 1 && format->component_type == GL_FLOAT &&
            format->encoding.channels[0].bits == 32 && !HAS(context, EXT_float_blend) &&
            !context_has_version(context, ANY_GL, SINCE_ES(3, 2)),
        float_blended, "draw buffer %d is %s", index, api_enum_name(format->internal_format));
    VIOLATE_IF(!program && pixel_format_is_integer(format) && context_is_compatibility(context) &&
                   !render_enabled(context, CAP_RASTERIZER_DISCARD),
               integer_fixed_function, "draw buffer %d is %s", index,
               api_enum_name(format->internal_format));
    if (context->features.webgl && program && !program->linkage->unsupported &&
        context->render->color.masks[index] && !render_enabled(context, CAP_RASTERIZER_DISCARD))
        check_output(context, program, index, format);
}

static void check_stencil_faces(const struct context *context, const struct pixel_format *format)
{
    const struct stencil_face *front = context->render->stencil.faces, *back = front + 1;
    int largest = (1 << pixel_format_bits(format, PIXEL_STENCIL_BITS)) - 1;
    GLuint different =
        (front->write_mask ^ back->write_mask) | (front->value_mask ^ back->value_mask);
    VIOLATE_IF(different & (GLuint)largest || clamp_int(front->reference, 0, largest) !=
                                                  clamp_int(back->reference, 0, largest),
               stencil_faces_differ,
               "the references are %d and %d, and the masks differ in the bits 0x%x",
               front->reference, back->reference, different & (GLuint)largest);
}

static void check_sampler(const struct context *context, const struct glsl_type *type, int unit)
{
    enum texture_target target = texture_target_of(context, type->target);
    if (target == TEXTURE_TARGET_COUNT)
        return;
    const struct texture *texture = texture_on_unit(context, unit, target);
    const struct sampler_state *sampling = texture_unit_sampling(context, unit, target);
    struct texture_completeness levels = texture_completeness(context, texture, sampling);
    if (levels.flaws)
        return;
    const struct pixel_format *format = texture_image(texture, levels.base_level, 0)->format;
    bool compares = pixel_format_has_depth(format) && sampling->compare_mode != GL_NONE;
    if (VIOLATED_IF(type->scalar != scalar_of(format) || type->shadow != compares, sampler_mismatch,
                    "a %s reads %s, which is %s", type->spelling, object_describe(texture),
                    api_enum_name(format->internal_format)))
        violation_concerns(texture);
    int last = filter_needs_mipmaps(sampling->min_filter) ? levels.last_level : levels.base_level;
    for (enum attachment_point point = 0; point < POINT_COUNT; point++) {
        const struct attachment *attachment = &context->framebuffers->draw->attachments[point];
        if (VIOLATED_IF(attachment->texture == texture && attachment->level >= levels.base_level &&
                            attachment->level <= last,
                        feedback_loop, "%s is on unit %d, and was attached to %s at call %" PRIu64,
                        object_describe(texture), unit, api_enum_name(attachment_point_name(point)),
                        attachment->attached_at))
            violation_concerns(texture);
    }
}

static void check_samplers(const struct context *context)
{
    const struct program *program = context->programs->current;
    const struct executable *executable = program ? program->linkage->executable : NULL;
    for (int i = 0; executable && i < executable->sampler_count; i++) {
        uint32_t unit = program->linkage->words[executable->samplers[i].word];
        if (unit < (uint32_t)context->textures->unit_count)
            check_sampler(context, executable->samplers[i].type, (int)unit);
    }
}

void check_draw_target(const struct context *context)
{
    const struct framebuffer *framebuffer = context->framebuffers->draw;
    bool blends = context->render->enabled[CAP_BLEND];
    bool drawable = check_framebuffer_drawable(context, framebuffer);
    if (blends)
        check_blending(context, framebuffer);
    if (context->features.webgl)
        check_samplers(context);
    // Most draws can break none of the rules that look at the images.
    if (!drawable || !(context->features.webgl ||
                       (!framebuffer_is_window(framebuffer) &&
                        (context->features.es ? blends : !context->programs->current))))
        return;
    struct draw_targets targets;
    framebuffer_draw_targets(context, framebuffer, &targets);
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        if (targets.colors[i].format)
            check_color_buffer(context, i, targets.colors[i].format);
    if (targets.stencil.format && render_enabled(context, CAP_STENCIL_TEST))
        check_stencil_faces(context, targets.stencil.format);
}
