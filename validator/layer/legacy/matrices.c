// The matrix stacks, and the clip planes that they transform.
#include "formats/api/roles.h"
#include "validator/layer/family.h"
#include "validator/rules/legacy.h"

#include <math.h>

// EXT_direct_state_access names the stack in a first argument. The others follow from here on.
static int first_value(const struct api_call *call)
{
    return api_roles[call->function].flags & API_DIRECT ? 1 : 0;
}

static GLenum mode_of(const struct api_call *call)
{
    return first_value(call) ? (GLenum)call->args[0].u
                             : layer_context()->legacy->now.transform.matrix_mode;
}

// NULL if there is none.
static matrix_stack *checked_stack(const struct api_call *call)
{
    struct context *context = layer_context();
    matrix_stack *stack = legacy_stack_named(context, mode_of(call));
    if (!stack && mode_of(call) == GL_TEXTURE)
        check_legacy_unit(context, false);
    else if (!stack)
        check_legacy_range(context, "the matrix mode", mode_of(call), GL_NONE, 0);
    return stack;
}

static void load(const struct api_call *call, struct matrix matrix)
{
    matrix_stack *stack = checked_stack(call);
    if (layer_accepts() && stack)
        *matrix_top(stack) = matrix;
}

static void multiply(const struct api_call *call, struct matrix matrix)
{
    matrix_stack *stack = checked_stack(call);
    if (layer_accepts() && stack)
        *matrix_top(stack) = matrix_multiply(matrix_top(stack), &matrix);
}

struct matrix_family {
    void (*apply)(const struct api_call *call, struct matrix matrix);
    bool transposed;
};

static void apply_matrix(struct api_call *call, const void *data)
{
    const struct matrix_family *family = data;
    struct matrix matrix = matrix_identity;
    family_values(call, first_value(call), 16, false, matrix.m);
    family->apply(call, family->transposed ? matrix_transpose(&matrix) : matrix);
}
FAMILY(apply_matrix, WITH(matrix_family, load), glLoadMatrixd, glLoadMatrixf, glMatrixLoaddEXT,
       glMatrixLoadfEXT)
FAMILY(apply_matrix, WITH(matrix_family, load, .transposed = true), glLoadTransposeMatrixd,
       glLoadTransposeMatrixf, glMatrixLoadTransposedEXT, glMatrixLoadTransposefEXT)
FAMILY(apply_matrix, WITH(matrix_family, multiply), glMultMatrixd, glMultMatrixf, glMatrixMultdEXT,
       glMatrixMultfEXT)
FAMILY(apply_matrix, WITH(matrix_family, multiply, .transposed = true), glMultTransposeMatrixd,
       glMultTransposeMatrixf, glMatrixMultTransposedEXT, glMatrixMultTransposefEXT)

struct motion {
    struct matrix (*matrix)(double x, double y, double z);
};

static void apply_motion(struct api_call *call, const void *data)
{
    const struct motion *motion = data;
    float v[3];
    family_values(call, first_value(call), 3, false, v);
    multiply(call, motion->matrix(v[0], v[1], v[2]));
}
FAMILY(apply_motion, WITH(motion, matrix_translation), glTranslated, glTranslatef,
       glMatrixTranslatedEXT, glMatrixTranslatefEXT)
FAMILY(apply_motion, WITH(motion, matrix_scaling), glScaled, glScalef, glMatrixScaledEXT,
       glMatrixScalefEXT)

static void rotate(struct api_call *call, const void *data)
{
    (void)data;
    float v[4];
    family_values(call, first_value(call), 4, false, v);
    multiply(call, matrix_rotation(v[0], v[1], v[2], v[3]));
}
FAMILY(rotate, NULL, glRotated, glRotatef, glMatrixRotatedEXT, glMatrixRotatefEXT)

static void load_identity(struct api_call *call, const void *data)
{
    (void)data;
    load(call, matrix_identity);
}
FAMILY(load_identity, NULL, glLoadIdentity, glMatrixLoadIdentityEXT)

struct projection {
    bool perspective;
};

// The only integers among these functions' arguments are in fixed point.
static double real_argument(const struct api_call *call, int index)
{
    GLenum type = family_type(call, index);
    return type == GL_DOUBLE  ? call->args[index].d
           : type == GL_FLOAT ? call->args[index].f
                              : (double)(GLfixed)call->args[index].i / FIXED_ONE;
}

static void project(struct api_call *call, const void *data)
{
    bool perspective = ((const struct projection *)data)->perspective;
    double v[6];
    for (int i = 0; i < 6; i++)
        v[i] = real_argument(call, first_value(call) + i);
    struct view_volume volume = {v[0], v[1], v[2], v[3], v[4], v[5]};
    check_view_volume(layer_context(), &volume, perspective);
    multiply(call, perspective ? matrix_frustum(&volume) : matrix_ortho(&volume));
}
FAMILY(project, WITH(projection, .perspective = false), glOrtho, glOrthof, glOrthox,
       glMatrixOrthoEXT)
FAMILY(project, WITH(projection, .perspective = true), glFrustum, glFrustumf, glFrustumx,
       glMatrixFrustumEXT)

ENTRY(void, glMatrixMode, GLenum mode)
{
    struct context *context = layer_context();
    if (mode < GL_MATRIX0_ARB || !legacy_stack_named(context, mode))
        check_legacy_range(context, "mode", mode, GL_MODELVIEW, 3);
    if (layer_accepts())
        context->legacy->now.transform.matrix_mode = mode;
}

static void push(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    matrix_stack *stack = checked_stack(call);
    if (stack)
        check_push(context, "matrix", (int64_t)stack->count,
                   legacy_stack_limit(context, mode_of(call)));
    if (!layer_accepts() || !stack)
        return;
    struct matrix top = *matrix_top(stack);
    ARRAY_PUSH(*stack, top);
}
FAMILY(push, NULL, glPushMatrix, glMatrixPushEXT)

static void pop(struct api_call *call, const void *data)
{
    (void)data;
    matrix_stack *stack = checked_stack(call);
    if (stack)
        check_pop(layer_context(), "matrix", (int64_t)stack->count - 1);
    if (layer_accepts() && stack)
        stack->count--;
}
FAMILY(pop, NULL, glPopMatrix, glMatrixPopEXT)

// Any split of a number into a mantissa and an exponent is right, so a driver's is not judged.
ENTRY(GLbitfield, glQueryMatrixxOES, GLfixed *mantissas, GLint *exponents)
{
    const struct context *context = layer_context();
    const matrix_stack *stack =
        legacy_stack_named(context, context->legacy->now.transform.matrix_mode);
    GLbitfield invalid = 0;
    for (int i = 0; stack && mantissas && exponents && i < 16; i++) {
        float value = matrix_top(stack)->m[i];
        invalid |= (GLbitfield)!isfinite(value) << i;
        mantissas[i] = (GLfixed)(frexpf(isfinite(value) ? value : 0, &exponents[i]) * FIXED_ONE);
    }
    return invalid;
}

// NULL unless the call is to be executed.
static float *accepted_plane(const struct api_call *call)
{
    struct context *context = layer_context();
    GLenum plane = (GLenum)call->args[0].u;
    check_legacy_range(context, "plane", plane, GL_CLIP_PLANE0,
                       context_limit(context, GL_MAX_CLIP_PLANES));
    return layer_accepts() && call->args[1].p
               ? context->legacy->now.transform.clip_planes[plane - GL_CLIP_PLANE0]
               : NULL;
}

static void set_clip_plane(struct api_call *call, const void *data)
{
    (void)data;
    float *stored = accepted_plane(call);
    if (!stored)
        return;
    family_values(call, 1, 4, false, stored);
    for (int i = 0; family_type(call, 1) == GL_INT && i < 4; i++)
        stored[i] /= FIXED_ONE;
    matrix_transform_plane(matrix_top(&layer_context()->legacy->modelview), stored, stored);
}
FAMILY(set_clip_plane, NULL, glClipPlane, glClipPlanef, glClipPlanex)

static void get_clip_plane(struct api_call *call, const void *data)
{
    (void)data;
    const float *stored = accepted_plane(call);
    if (!stored)
        return;
    struct answer answer;
    answer_floats(&answer, stored, 4);
    for (int i = 0; family_type(call, 1) == GL_INT && i < 4; i++)
        answer.floats[i] *= FIXED_ONE;
    answer.implementation_dependent = true; // it has been transformed
    layer_answer(&answer, call->args[1].p);
}
FAMILY(get_clip_plane, NULL, glGetClipPlane, glGetClipPlanef, glGetClipPlanex)
