// The fixed-point functions of ES 1.1 and OES_fixed_point. Each converts its numbers, and is then
// the function that takes floats.
#include "formats/api/memory.h"
#include "reference/legacy/state.h"
#include "validator/layer/family.h"

#include <math.h>

enum {
    MOST_VALUES = ANSWER_MAX_VALUES
};

struct float_spelling {
    enum api_function function;
    bool has_name; // the argument before the values says what they are
};

// The values of these are enums, booleans or whole numbers, which are passed as they are.
static bool is_unscaled(GLenum name)
{
    static const GLenum names[] = {
        GL_COMBINE_ALPHA,      GL_COMBINE_RGB,       GL_COORD_REPLACE,
        GL_FOG_MODE,           GL_GENERATE_MIPMAP,   GL_LIGHT_MODEL_TWO_SIDE,
        GL_OPERAND0_ALPHA,     GL_OPERAND0_RGB,      GL_OPERAND1_ALPHA,
        GL_OPERAND1_RGB,       GL_OPERAND2_ALPHA,    GL_OPERAND2_RGB,
        GL_SRC0_ALPHA,         GL_SRC0_RGB,          GL_SRC1_ALPHA,
        GL_SRC1_RGB,           GL_SRC2_ALPHA,        GL_SRC2_RGB,
        GL_TEXTURE_ENV_MODE,   GL_TEXTURE_GEN_MODE,  GL_TEXTURE_CROP_RECT_OES,
        GL_TEXTURE_MAG_FILTER, GL_TEXTURE_MAX_LEVEL, GL_TEXTURE_MIN_FILTER,
        GL_TEXTURE_WRAP_R,     GL_TEXTURE_WRAP_S,    GL_TEXTURE_WRAP_T};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (names[i] == name)
            return true;
    return false;
}

static double scale_of(const struct api_call *call, const struct float_spelling *spelling)
{
    int count = api_functions[call->function].param_count;
    return spelling->has_name && is_unscaled((GLenum)call->args[count - 2].u) ? 1 : FIXED_ONE;
}

static void set_as_floats(struct api_call *call, const void *data)
{
    const struct float_spelling *spelling = data;
    const struct api_function_info *function = &api_functions[spelling->function];
    const struct api_state state = {.features = &layer_context()->features};
    double scale = scale_of(call, spelling);
    union api_value args[API_MAX_PARAMS];
    float values[MOST_VALUES] = {0};
    for (int i = 0; i < function->param_count; i++) {
        args[i] = call->args[i];
        if (function->params[i].type != API_TYPE_FLOAT)
            continue;
        if (!function->params[i].indirection) {
            args[i] = (union api_value){.f = (float)((GLfixed)call->args[i].i / scale)};
            continue;
        }
        const GLfixed *given = call->args[i].p;
        int64_t size =
            given ? api_pointer_size(api_pointer_of(call->function, i), call, &state) : 0;
        for (int j = 0; j < size / (int64_t)sizeof *given && j < MOST_VALUES; j++)
            values[j] = (float)(given[j] / scale);
        args[i].p = values;
    }
    layer_call_nested(&(struct api_call){spelling->function, args});
}
#define IS(float_function) WITH(float_spelling, API_##float_function)
#define IS_NAMED(float_function) WITH(float_spelling, API_##float_function, .has_name = true)
FAMILY(set_as_floats, IS(glAlphaFunc), glAlphaFuncx)
FAMILY(set_as_floats, IS(glClearColor), glClearColorx)
FAMILY(set_as_floats, IS(glClearDepthf), glClearDepthx)
FAMILY(set_as_floats, IS(glColor4f), glColor4x)
FAMILY(set_as_floats, IS(glDepthRangef), glDepthRangex)
FAMILY(set_as_floats, IS(glLineWidth), glLineWidthx)
FAMILY(set_as_floats, IS(glLoadMatrixf), glLoadMatrixx)
FAMILY(set_as_floats, IS(glMultMatrixf), glMultMatrixx)
FAMILY(set_as_floats, IS(glMultiTexCoord4f), glMultiTexCoord4x)
FAMILY(set_as_floats, IS(glNormal3f), glNormal3x)
FAMILY(set_as_floats, IS(glPointSize), glPointSizex)
FAMILY(set_as_floats, IS(glPolygonOffset), glPolygonOffsetx)
FAMILY(set_as_floats, IS(glRotatef), glRotatex)
FAMILY(set_as_floats, IS(glSampleCoverage), glSampleCoveragex)
FAMILY(set_as_floats, IS(glScalef), glScalex)
FAMILY(set_as_floats, IS(glTranslatef), glTranslatex)
FAMILY(set_as_floats, IS_NAMED(glFogf), glFogx)
FAMILY(set_as_floats, IS_NAMED(glFogfv), glFogxv)
FAMILY(set_as_floats, IS_NAMED(glLightf), glLightx)
FAMILY(set_as_floats, IS_NAMED(glLightfv), glLightxv)
FAMILY(set_as_floats, IS_NAMED(glLightModelf), glLightModelx)
FAMILY(set_as_floats, IS_NAMED(glLightModelfv), glLightModelxv)
FAMILY(set_as_floats, IS_NAMED(glMaterialf), glMaterialx)
FAMILY(set_as_floats, IS_NAMED(glMaterialfv), glMaterialxv)
FAMILY(set_as_floats, IS_NAMED(glPointParameterf), glPointParameterx)
FAMILY(set_as_floats, IS_NAMED(glPointParameterfv), glPointParameterxv)
FAMILY(set_as_floats, IS_NAMED(glTexEnvf), glTexEnvx)
FAMILY(set_as_floats, IS_NAMED(glTexEnvfv), glTexEnvxv)
FAMILY(set_as_floats, IS_NAMED(glTexGenf), glTexGenxOES)
FAMILY(set_as_floats, IS_NAMED(glTexGenfv), glTexGenxvOES)
FAMILY(set_as_floats, IS_NAMED(glTexParameterf), glTexParameterx)
FAMILY(set_as_floats, IS_NAMED(glTexParameterfv), glTexParameterxv)

// How a driver rounds to fixed point is its own affair, so its answers are not judged.
static void get_as_floats(struct api_call *call, const void *data)
{
    const struct float_spelling *spelling = data;
    int last = api_functions[call->function].param_count - 1;
    float values[MOST_VALUES];
    for (int i = 0; i < MOST_VALUES; i++)
        values[i] = NAN;
    union api_value args[] = {call->args[0], call->args[1], {0}};
    args[last].p = values;
    layer_call_nested(&(struct api_call){spelling->function, args});
    struct answer answer = {ANSWER_FLOAT, .implementation_dependent = true};
    for (; answer.count < MOST_VALUES && !isnan(values[answer.count]); answer.count++)
        answer.floats[answer.count] = values[answer.count] * scale_of(call, spelling);
    if (layer_accepts())
        layer_answer(&answer, call->args[last].p);
}
FAMILY(get_as_floats, IS(glGetFloatv), glGetFixedv)
FAMILY(get_as_floats, IS_NAMED(glGetLightfv), glGetLightxv)
FAMILY(get_as_floats, IS_NAMED(glGetMaterialfv), glGetMaterialxv)
FAMILY(get_as_floats, IS_NAMED(glGetTexEnvfv), glGetTexEnvxv)
FAMILY(get_as_floats, IS_NAMED(glGetTexGenfv), glGetTexGenxvOES)
FAMILY(get_as_floats, IS_NAMED(glGetTexParameterfv), glGetTexParameterxv)
