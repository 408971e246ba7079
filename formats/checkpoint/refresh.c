// Asking the driver for a setting whose last call may not tell its value: an attribute stack or a
// display list has changed it since, or it went through the modelview matrix of its time.
#include "formats/checkpoint/calls.h"

// A setter whose arguments are the answers to some queries, after `face` if there is one. It stands
// in for itself and for the `others`, which set some of the same state.
static const struct whole_setting {
    enum api_function set;
    GLenum face;
    GLenum queries[4];
    enum api_function others[3];
} whole_settings[] = {
    {API_glViewport, 0, {GL_VIEWPORT}},
    {API_glScissor, 0, {GL_SCISSOR_BOX}},
    {API_glDepthRange, 0, {GL_DEPTH_RANGE}, {API_glDepthRangef}},
    {API_glClearColor, 0, {GL_COLOR_CLEAR_VALUE}},
    {API_glClearDepth, 0, {GL_DEPTH_CLEAR_VALUE}, {API_glClearDepthf}},
    {API_glClearStencil, 0, {GL_STENCIL_CLEAR_VALUE}},
    {API_glClearAccum, 0, {GL_ACCUM_CLEAR_VALUE}},
    {API_glColorMask, 0, {GL_COLOR_WRITEMASK}},
    {API_glDepthMask, 0, {GL_DEPTH_WRITEMASK}},
    {API_glDepthFunc, 0, {GL_DEPTH_FUNC}},
    {API_glAlphaFunc, 0, {GL_ALPHA_TEST_FUNC, GL_ALPHA_TEST_REF}},
    {API_glBlendColor, 0, {GL_BLEND_COLOR}},
    {API_glBlendFuncSeparate,
     0,
     {GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA, GL_BLEND_DST_ALPHA},
     {API_glBlendFunc}},
    {API_glBlendEquationSeparate,
     0,
     {GL_BLEND_EQUATION_RGB, GL_BLEND_EQUATION_ALPHA},
     {API_glBlendEquation}},
    {API_glLogicOp, 0, {GL_LOGIC_OP_MODE}},
    {API_glStencilFuncSeparate,
     GL_FRONT,
     {GL_STENCIL_FUNC, GL_STENCIL_REF, GL_STENCIL_VALUE_MASK},
     {API_glStencilFunc}},
    {API_glStencilFuncSeparate,
     GL_BACK,
     {GL_STENCIL_BACK_FUNC, GL_STENCIL_BACK_REF, GL_STENCIL_BACK_VALUE_MASK},
     {API_glStencilFunc}},
    {API_glStencilOpSeparate,
     GL_FRONT,
     {GL_STENCIL_FAIL, GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS},
     {API_glStencilOp}},
    {API_glStencilOpSeparate,
     GL_BACK,
     {GL_STENCIL_BACK_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS},
     {API_glStencilOp}},
    {API_glStencilMaskSeparate, GL_FRONT, {GL_STENCIL_WRITEMASK}, {API_glStencilMask}},
    {API_glStencilMaskSeparate, GL_BACK, {GL_STENCIL_BACK_WRITEMASK}, {API_glStencilMask}},
    {API_glCullFace, 0, {GL_CULL_FACE_MODE}},
    {API_glFrontFace, 0, {GL_FRONT_FACE}},
    {API_glShadeModel, 0, {GL_SHADE_MODEL}},
    {API_glLineWidth, 0, {GL_LINE_WIDTH}},
    {API_glLineStipple, 0, {GL_LINE_STIPPLE_REPEAT, GL_LINE_STIPPLE_PATTERN}},
    {API_glPointSize, 0, {GL_POINT_SIZE}},
    {API_glPolygonOffset, 0, {GL_POLYGON_OFFSET_FACTOR, GL_POLYGON_OFFSET_UNITS}},
    {API_glSampleCoverage, 0, {GL_SAMPLE_COVERAGE_VALUE, GL_SAMPLE_COVERAGE_INVERT}},
    {API_glColorMaterial, 0, {GL_COLOR_MATERIAL_FACE, GL_COLOR_MATERIAL_PARAMETER}},
    {API_glPixelZoom, 0, {GL_ZOOM_X, GL_ZOOM_Y}},
    {API_glListBase, 0, {GL_LIST_BASE}},
    {API_glProvokingVertex, 0, {GL_PROVOKING_VERTEX}},
};

// Setters that name what they set in their leading arguments, which the getter takes too.
static const struct named_setting {
    enum api_function get, set;
    enum api_function others[6];
} named_settings[] = {
    {API_glGetLightfv, API_glLightfv, {API_glLightf, API_glLighti, API_glLightiv, API_glLightxv}},
    {API_glGetTexEnvfv, API_glTexEnvfv, {API_glTexEnvf, API_glTexEnvi, API_glTexEnviv}},
    {API_glGetTexGenfv,
     API_glTexGenfv,
     {API_glTexGenf, API_glTexGeni, API_glTexGeniv, API_glTexGend, API_glTexGendv}},
    {API_glGetClipPlane, API_glClipPlane},
    {API_glGetClipPlanef, API_glClipPlanef, {API_glClipPlanex}},
    {API_glGetFloatv, API_glFogfv, {API_glFogf, API_glFogi, API_glFogiv}},
    {API_glGetFloatv,
     API_glLightModelfv,
     {API_glLightModelf, API_glLightModeli, API_glLightModeliv}},
    {API_glGetFloatv,
     API_glPointParameterfv,
     {API_glPointParameterf, API_glPointParameteri, API_glPointParameteriv}},
    {API_glGetFloatv, API_glPixelTransferf, {API_glPixelTransferi}},
    {API_glGetIntegerv, API_glHint},
};

static bool stands_for(enum api_function set, const enum api_function *others, size_t count,
                       enum api_function function)
{
    for (size_t i = 0; i < count && others[i]; i++)
        if (others[i] == function)
            return true;
    return set == function;
}

bool is_in_eye_space(const struct trace_call *setting)
{
    return api_roles[setting->api.function].scope & API_PER_MODELVIEW;
}

static union api_value as_parameter(const struct api_param *parameter, double value)
{
    return parameter->type == API_TYPE_FLOAT    ? (union api_value){.f = (float)value}
           : parameter->type == API_TYPE_DOUBLE ? (union api_value){.d = value}
           : parameter->type == API_TYPE_U32    ? (union api_value){(GLuint)(int64_t)value}
                                                : (union api_value){.i = (int64_t)value};
}

static bool write_whole(struct ledger *ledger, const struct whole_setting *setting)
{
    const struct api_function_info *info = &api_functions[setting->set];
    union api_value args[API_MAX_PARAMS] = {{setting->face}};
    union answer_room room;
    int first = setting->face != 0;
    for (int i = first; i < info->param_count; i++) {
        // One query may answer for all the arguments.
        bool asks = setting->queries[i - first] != 0;
        if (asks && !ASK(ledger, &room, glGetDoublev, {setting->queries[i - first]}))
            return false;
        args[i] = as_parameter(&info->params[i], room.d[asks ? 0 : i - first]);
    }
    return call_with(ledger, IN_TRACE, setting->set, args, 0, NULL);
}

static bool write_named(struct ledger *ledger, const struct named_setting *setting,
                        const struct api_call *call)
{
    const struct api_function_info *info = &api_functions[setting->set];
    int last = info->param_count - 1;
    union api_value args[API_MAX_PARAMS] = {call->args[0], call->args[last - 1]};
    union answer_room room;
    if (!ask_into(ledger, &room, setting->get, args))
        return false;
    if (!info->params[last].indirection) {
        args[last] = as_parameter(
            &info->params[last], setting->get == API_glGetIntegerv ? room.i[0] : (double)room.f[0]);
        return call_with(ledger, IN_TRACE, setting->set, args, 0, NULL);
    }
    int64_t size = api_pointer_size(api_pointer_of(setting->set, last),
                                    &(struct api_call){setting->set, args}, &ledger->state);
    return size > 0 && (size_t)size <= sizeof room &&
           call_with(ledger, IN_TRACE, setting->set, args, (size_t)size, NULL);
}

static bool write_polygon_mode(struct ledger *ledger)
{
    union answer_room modes;
    return ASK(ledger, &modes, glGetIntegerv, {GL_POLYGON_MODE}) &&
           WRITE(ledger, glPolygonMode, {GL_FRONT_AND_BACK}, {.i = modes.i[0]}) &&
           (modes.i[1] == modes.i[0] || !modes.i[1] ||
            WRITE(ledger, glPolygonMode, {GL_BACK}, {.i = modes.i[1]}));
}

static bool write_capability(struct ledger *ledger, union api_value capability)
{
    union api_value enabled = {0};
    return call_with(ledger, ON_DRIVER, API_glIsEnabled, &capability, 0, &enabled) &&
           call_with(ledger, IN_TRACE, (GLboolean)enabled.u ? API_glEnable : API_glDisable,
                     &capability, 0, NULL);
}

bool write_refreshed(struct ledger *ledger, const struct kept *setting)
{
    const struct api_call *call = &setting->event.call.api;
    enum api_function function = api_functions[call->function].canonical;
    if (function == API_glEnable || function == API_glDisable)
        return write_capability(ledger, call->args[0]);
    if (function == API_glPolygonMode)
        return write_polygon_mode(ledger);
    bool written = false;
    for (const struct whole_setting *each = whole_settings;
         each < whole_settings + COUNT_OF(whole_settings); each++)
        if (stands_for(each->set, each->others, COUNT_OF(each->others), function))
            written |= write_whole(ledger, each);
    for (const struct named_setting *each = named_settings;
         each < named_settings + COUNT_OF(named_settings); each++)
        if (stands_for(each->set, each->others, COUNT_OF(each->others), function))
            written |= write_named(ledger, each, call);
    return written;
}
