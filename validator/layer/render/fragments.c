// The state of the per-fragment operations.
#include "reference/legacy/stencil_sides.h"
#include "reference/raster/draw.h"
#include "validator/layer/names.h"
#include "validator/rules/render.h"

#include <math.h>
#include <string.h>

enum {
    EVERY_BUFFER = -1
};

static struct render_state *state(void)
{
    return layer_context()->render;
}

// Whether the call, which names `buffer`, sets draw buffer `index`.
static bool sets_buffer(int64_t buffer, int index)
{
    if (buffer != EVERY_BUFFER && index == 0)
        check_indices(layer_context(), (GLuint)buffer, 1, GL_MAX_DRAW_BUFFERS);
    return layer_accepts() && (buffer == EVERY_BUFFER || buffer == index);
}

static void set_factors(int64_t buffer, struct blend_state factors)
{
    check_blend_factors(layer_context(), &factors);
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        struct blend_state *blend = &state()->color.blend[i];
        factors.equation_rgb = blend->equation_rgb;
        factors.equation_alpha = blend->equation_alpha;
        if (sets_buffer(buffer, i))
            *blend = factors;
    }
}

ENTRY(void, glBlendFunc, GLenum source, GLenum target)
{
    set_factors(EVERY_BUFFER, (struct blend_state){source, target, source, target});
}

ENTRY(void, glBlendFunci, GLuint buffer, GLenum source, GLenum target)
{
    set_factors(buffer, (struct blend_state){source, target, source, target});
}

ENTRY(void, glBlendFuncSeparate, GLenum source, GLenum target, GLenum source_alpha,
      GLenum target_alpha)
{
    set_factors(EVERY_BUFFER, (struct blend_state){source, target, source_alpha, target_alpha});
}

ENTRY(void, glBlendFuncSeparatei, GLuint buffer, GLenum source, GLenum target, GLenum source_alpha,
      GLenum target_alpha)
{
    set_factors(buffer, (struct blend_state){source, target, source_alpha, target_alpha});
}

static void set_equations(int64_t buffer, GLenum rgb, GLenum alpha, bool separate)
{
    check_blend_equation(layer_context(), rgb, !separate);
    check_blend_equation(layer_context(), alpha, !separate);
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        if (sets_buffer(buffer, i)) {
            state()->color.blend[i].equation_rgb = rgb;
            state()->color.blend[i].equation_alpha = alpha;
        }
    }
}

ENTRY(void, glBlendEquation, GLenum mode)
{
    set_equations(EVERY_BUFFER, mode, mode, false);
}

ENTRY(void, glBlendEquationi, GLuint buffer, GLenum mode)
{
    set_equations(buffer, mode, mode, false);
}

ENTRY(void, glBlendEquationSeparate, GLenum rgb, GLenum alpha)
{
    set_equations(EVERY_BUFFER, rgb, alpha, true);
}

ENTRY(void, glBlendEquationSeparatei, GLuint buffer, GLenum rgb, GLenum alpha)
{
    set_equations(buffer, rgb, alpha, true);
}

ENTRY(void, glBlendBarrier, void)
{
    raster_note_barrier(layer_context());
}

ENTRY(void, glFramebufferFetchBarrierEXT, void)
{
    raster_note_barrier(layer_context());
}

static void set_color_mask(int64_t buffer, bool red, bool green, bool blue, bool alpha)
{
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        if (sets_buffer(buffer, i))
            state()->color.masks[i] = red * COMPONENT_RED | green * COMPONENT_GREEN |
                                      blue * COMPONENT_BLUE | alpha * COMPONENT_ALPHA;
}

ENTRY(void, glColorMask, GLboolean red, GLboolean green, GLboolean blue, GLboolean alpha)
{
    set_color_mask(EVERY_BUFFER, red, green, blue, alpha);
}

ENTRY(void, glColorMaski, GLuint buffer, GLboolean red, GLboolean green, GLboolean blue,
      GLboolean alpha)
{
    set_color_mask(buffer, red, green, blue, alpha);
}

ENTRY(void, glBlendColor, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    memcpy(state()->color.blend_color, (float[]){red, green, blue, alpha}, sizeof(float[4]));
}

ENTRY(void, glClearColor, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    memcpy(state()->color.clear, (float[]){red, green, blue, alpha}, sizeof(float[4]));
    state()->color.clear_type = GL_FLOAT;
}

ENTRY(void, glClearColorIiEXT, GLint red, GLint green, GLint blue, GLint alpha)
{
    memcpy(state()->color.clear, (GLint[]){red, green, blue, alpha}, sizeof(float[4]));
    state()->color.clear_type = GL_INT;
}

ENTRY(void, glClearColorIuiEXT, GLuint red, GLuint green, GLuint blue, GLuint alpha)
{
    memcpy(state()->color.clear, (GLuint[]){red, green, blue, alpha}, sizeof(float[4]));
    state()->color.clear_type = GL_UNSIGNED_INT;
}

ENTRY(void, glLogicOp, GLenum operation)
{
    check_known(layer_context(), "opcode", operation, operation >= GL_CLEAR && operation <= GL_SET);
    if (layer_accepts())
        state()->color.logic_op = operation;
}

ENTRY(void, glClampColor, GLenum target, GLenum clamp)
{
    struct context *context = layer_context();
    bool legacy = (target == GL_CLAMP_VERTEX_COLOR || target == GL_CLAMP_FRAGMENT_COLOR) &&
                  context_has_enum(context, target);
    check_known(context, "target", target, legacy || target == GL_CLAMP_READ_COLOR);
    check_known(context, "clamp", clamp, clamp <= GL_TRUE || clamp == GL_FIXED_ONLY);
    if (layer_accepts())
        *(target == GL_CLAMP_VERTEX_COLOR     ? &state()->clamp_vertex
          : target == GL_CLAMP_FRAGMENT_COLOR ? &state()->color.clamp_fragment
                                              : &state()->color.clamp_read) = clamp;
}

ENTRY(void, glDepthFunc, GLenum function)
{
    check_comparison(layer_context(), function);
    if (layer_accepts())
        state()->depth.function = function;
}

ENTRY(void, glDepthMask, GLboolean write)
{
    state()->depth.write = write;
}

ENTRY(void, glClearDepthf, GLfloat depth)
{
    state()->depth.clear = fminf(fmaxf(depth, 0), 1);
}

ENTRY(void, glClearDepth, GLdouble depth)
{
    entry_glClearDepthf((float)fmin(fmax(depth, 0), 1));
}

ENTRY(void, glClearStencil, GLint value)
{
    state()->stencil.clear = value;
}

// Face 0 or 1 if the call, which names `face`, sets it; else NULL. A call that names no face sets
// only the back one of EXT_stencil_two_side, if that is active.
static struct stencil_face *stencil_face(GLenum face, int back)
{
    struct stencil_state *stencil = &state()->stencil;
    enum api_function function = api_functions[layer_function()].canonical;
    check_face(layer_context(), face);
    if (!layer_accepts() || face == (back ? GL_FRONT : GL_BACK))
        return NULL;
    if (stencil->back_is_active && (function == API_glStencilFunc || function == API_glStencilOp ||
                                    function == API_glStencilMask))
        return back ? stencil_selected_back(stencil) : NULL;
    return back ? stencil_separate_back(stencil) : &stencil->faces[0];
}

ENTRY(void, glActiveStencilFaceEXT, GLenum face)
{
    check_choice(layer_context(), "face", face, (GLenum[]){GL_FRONT, GL_BACK, GL_NONE});
    if (layer_accepts())
        state()->stencil.back_is_active = face == GL_BACK;
}

ENTRY(void, glStencilFuncSeparate, GLenum face, GLenum function, GLint reference, GLuint mask)
{
    check_comparison(layer_context(), function);
    for (int back = 0; back < 2; back++) {
        struct stencil_face *side = stencil_face(face, back);
        if (side) {
            side->function = function;
            side->reference = reference;
            side->value_mask = mask;
        }
    }
}

ENTRY(void, glStencilOpSeparate, GLenum face, GLenum fail, GLenum depth_fail, GLenum pass)
{
    static const GLenum operations[] = {GL_KEEP,   GL_REPLACE,   GL_INCR,      GL_DECR,
                                        GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP, GL_NONE};
    const GLenum given[] = {fail, depth_fail, pass};
    for (int i = 0; i < 3; i++)
        if (given[i] != GL_ZERO)
            check_choice(layer_context(), "a stencil operation", given[i], operations);
    for (int back = 0; back < 2; back++) {
        struct stencil_face *side = stencil_face(face, back);
        if (side) {
            side->fail = fail;
            side->depth_fail = depth_fail;
            side->pass = pass;
        }
    }
}

ENTRY(void, glStencilMaskSeparate, GLenum face, GLuint mask)
{
    for (int back = 0; back < 2; back++) {
        struct stencil_face *side = stencil_face(face, back);
        if (side)
            side->write_mask = mask;
    }
}

ENTRY(void, glStencilFunc, GLenum function, GLint reference, GLuint mask)
{
    entry_glStencilFuncSeparate(GL_FRONT_AND_BACK, function, reference, mask);
}

ENTRY(void, glStencilFuncSeparateATI, GLenum front, GLenum back, GLint reference, GLuint mask)
{
    check_comparison(layer_context(), back);
    entry_glStencilFuncSeparate(GL_FRONT, front, reference, mask);
    entry_glStencilFuncSeparate(GL_BACK, back, reference, mask);
}

ENTRY(void, glStencilOp, GLenum fail, GLenum depth_fail, GLenum pass)
{
    entry_glStencilOpSeparate(GL_FRONT_AND_BACK, fail, depth_fail, pass);
}

ENTRY(void, glStencilMask, GLuint mask)
{
    entry_glStencilMaskSeparate(GL_FRONT_AND_BACK, mask);
}

ENTRY(void, glSampleCoverage, GLfloat value, GLboolean invert)
{
    state()->multisample.coverage = fminf(fmaxf(value, 0), 1);
    state()->multisample.coverage_invert = invert;
}

ENTRY(void, glSampleMaski, GLuint word, GLbitfield mask)
{
    check_indices(layer_context(), word, 1, GL_MAX_SAMPLE_MASK_WORDS);
    if (layer_accepts() && word == 0)
        state()->multisample.mask = mask;
}

ENTRY(void, glMinSampleShading, GLfloat value)
{
    state()->multisample.min_shading = fminf(fmaxf(value, 0), 1);
}
