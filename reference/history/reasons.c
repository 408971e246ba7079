#include "reference/history/reasons.h"

#include "formats/api/print.h"

void explain_culling(const struct plan *plan, struct text *text)
{
    const struct polygon_state *state = &plan->context->render->polygon;
    text_print(text, "GL_CULL_FACE removes %s faces, and the front is %s",
               api_enum_name(state->cull_face), api_enum_name(state->front_face));
}

void explain_scissor(const struct plan *plan, int viewport, struct text *text)
{
    struct rect box = plan->viewports[viewport].scissor;
    if (box.width > 0 && box.height > 0)
        text_print(text, "the scissor box leaves %dx%d pixels at %d,%d", box.width, box.height,
                   box.x, box.y);
    else
        text_print(text, "the scissor box leaves nothing of the framebuffer");
}

void explain_gate(const struct plan *plan, enum gate gate, bool back, struct text *text)
{
    const struct stage_code *code = plan->fragment.code;
    const struct stencil_face *face = &plan->tests.faces[back];
    switch (gate) {
    case GATE_SAMPLE_MASK:
        text_print(text, "glSampleMaski or glSampleCoverage takes the samples away");
        break;
    case GATE_SHADER:
        text_print(text, "the fragment shader %s",
                   code->output_of[SLOT_FRAG_SAMPLE_MASK] < 0 ? "runs discard"
                   : code->discards ? "runs discard, or clears gl_SampleMask"
                                    : "clears gl_SampleMask");
        break;
    case GATE_ALPHA_TO_COVERAGE:
        text_print(text, "GL_SAMPLE_ALPHA_TO_COVERAGE takes the samples away");
        break;
    case GATE_ALPHA_TEST:
        text_print(text, "the alpha test is %s %g", api_enum_name(plan->legacy.alpha_function),
                   plan->alpha_reference);
        break;
    case GATE_STENCIL:
        text_print(text, "the stencil test is %s with reference %d and mask 0x%x",
                   api_enum_name(face->function), face->reference,
                   face->value_mask & field_max(plan->tests.stencil.codec.fields[1]));
        break;
    case GATE_DEPTH:
        text_print(text, "the depth test is %s", api_enum_name(plan->tests.depth_function));
        break;
    case GATE_COUNT:
        break;
    }
}

static const char *color_mask_reason(const struct plan *plan, const struct plane *plane, int layer)
{
    for (int i = 0; i < plan->color_count; i++)
        if (plan->colors[i].components && plan->colors[i].target.planes[layer] == plane)
            return NULL;
    int buffer = 0;
    while (buffer + 1 < MAX_COLOR_ATTACHMENTS &&
           !(plan->targets.colors[buffer].planes &&
             plan->targets.colors[buffer].planes[layer] == plane))
        buffer++;
    int location = plan->targets.duplicated ? 0 : buffer;
    const struct stage_code *code = plan->fragment.code;
    bool has_output =
        code && code->output_of[SLOT_FRAG_COLOR + (code->broadcast_color ? 0 : 4 * location)] >= 0;
    return has_output || !plan->context->render->color.masks[location]
               ? "glColorMask turns the channels off"
           : code ? "the fragment shader writes no output for this draw buffer"
                  : "there is no fragment shader";
}

static const char *stencil_mask_reason(const struct plan *plan, bool back)
{
    const struct stencil_face *face = &plan->tests.faces[back];
    return !render_enabled(plan->context, CAP_STENCIL_TEST)
               ? "GL_STENCIL_TEST is off, so no stencil value is written"
           : !(face->write_mask & field_max(plan->tests.stencil.codec.fields[1]))
               ? "glStencilMask turns all bits off"
           : face->pass == GL_KEEP ? "the stencil operation for a fragment that passes is GL_KEEP"
                                   : NULL;
}

bool explain_masks(const struct plan *plan, const struct plane *plane, int layer,
                   unsigned components, bool back, struct text *text)
{
    const char *reason = components == COMPONENT_ALL       ? color_mask_reason(plan, plane, layer)
                         : components == COMPONENT_STENCIL ? stencil_mask_reason(plan, back)
                         : plan->tests.depth_write         ? NULL
                         : render_enabled(plan->context, CAP_DEPTH_TEST)
                             ? "glDepthMask is off"
                             : "GL_DEPTH_TEST is off, so no depth is written";
    if (reason)
        text_print(text, "%s", reason);
    return reason;
}

// These two enums share their values with others.
static const char *factor_name(GLenum factor)
{
    return factor == GL_ZERO ? "GL_ZERO" : factor == GL_ONE ? "GL_ONE" : api_enum_name(factor);
}

void explain_no_change(const struct plan *plan, struct text *text)
{
    const struct color_plan *color = &plan->colors[0];
    const struct blend_state *blend = &plan->context->render->color.blend[color->location];
    if (color->logic_op)
        text_print(text, "the logic operation is %s", api_enum_name(color->logic_op));
    else if (color->blend)
        text_print(text, "blending is %s with %s and %s", api_enum_name(blend->equation_rgb),
                   factor_name(blend->source_rgb), factor_name(blend->target_rgb));
    else
        text_print(text, "the fragment stage gives the colours that are already there");
}
