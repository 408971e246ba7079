// glGet, glGetString, capabilities, and the commands that only wait.
#include "reference/state/render_query.h"
#include "validator/layer/family.h"
#include "validator/layer/legacy/direct_state.h"
#include "validator/layer/names.h"
#include "validator/rules/framebuffer.h"
#include "validator/rules/render.h"

static void get_state(struct api_call *call, const void *data)
{
    (void)data;
    struct context *context = layer_context();
    GLenum name = (GLenum)call->args[0].u;
    bool indexed = api_functions[call->function].param_count == 3;
    int64_t index = indexed ? (int64_t)call->args[1].u : -1;
    struct answer answer;
    struct unit_selection selection = direct_unit_select(context, name, &index);
    bool answered = check_state_query(context, name, index, &answer);
    direct_unit_restore(context, selection);
    if (name == GL_IMPLEMENTATION_COLOR_READ_FORMAT || name == GL_IMPLEMENTATION_COLOR_READ_TYPE)
        check_read_pair_query(context, context->framebuffers->read);
    if (name >= GL_RED_BITS && name <= GL_ALPHA_BITS)
        check_color_bits_query(context);
    if (layer_accepts() && answered)
        layer_answer(&answer, call->args[1 + indexed].p);
}
FAMILY(get_state, NULL, glGetBooleani_v, glGetBooleanv, glGetDoublei_v, glGetDoublev, glGetFloati_v,
       glGetFloatv, glGetInteger64i_v, glGetInteger64v, glGetIntegeri_v, glGetIntegerv)

struct switching {
    bool enabled;
};

static void set_capability(struct api_call *call, const void *data)
{
    const struct switching *switching = data;
    struct context *context = layer_context();
    GLenum capability = (GLenum)call->args[0].u;
    int64_t index = api_functions[call->function].param_count == 2 ? (int64_t)call->args[1].u : -1;
    struct unit_selection selection = direct_unit_select(context, capability, &index);
    bool exists = check_capability(context, capability, index);
    if (layer_accepts() && exists)
        capability_set(context, capability, (int)index, switching->enabled);
    direct_unit_restore(context, selection);
}
FAMILY(set_capability, WITH(switching, .enabled = true), glEnable, glEnablei)
FAMILY(set_capability, WITH(switching, .enabled = false), glDisable, glDisablei)

// A driver finishes the work before it is seen, and the reference does so at once.
static void wait_for_nothing(struct api_call *call, const void *data)
{
    (void)call;
    (void)data;
}
FAMILY(wait_for_nothing, NULL, glFlush, glFinish, glGetGraphicsResetStatus,
       glGetGraphicsResetStatusARB)

static GLboolean is_enabled(GLenum capability, int64_t index)
{
    struct context *context = layer_context();
    struct unit_selection selection = direct_unit_select(context, capability, &index);
    bool exists = check_capability(context, capability, index);
    bool enabled =
        layer_accepts() && exists &&
        layer_result(capability_is_on_at(context, capability, index < 0 ? 0 : (int)index));
    direct_unit_restore(context, selection);
    return enabled;
}

ENTRY(GLboolean, glIsEnabled, GLenum capability)
{
    return is_enabled(capability, -1);
}

ENTRY(GLboolean, glIsEnabledi, GLenum capability, GLuint index)
{
    return is_enabled(capability, index);
}

ENTRY(const GLubyte *, glGetString, GLenum name)
{
    const char *string = context_string(layer_context(), name);
    check_known(layer_context(), "name", name, string);
    return layer_accepts() ? (const GLubyte *)string : NULL;
}

ENTRY(const GLubyte *, glGetStringi, GLenum name, GLuint index)
{
    struct context *context = layer_context();
    check_string_list(context, name);
    // A driver lists what it likes, extensions that gl.xml lacks too.
    if (layer_witnessed())
        check_listed_index(context, name, index);
    else
        check_indices(context, index, 1,
                      name == GL_EXTENSIONS          ? GL_NUM_EXTENSIONS
                      : name == GL_SPIR_V_EXTENSIONS ? GL_NUM_SPIR_V_EXTENSIONS
                                                     : GL_NUM_SHADING_LANGUAGE_VERSIONS);
    return layer_accepts() ? (const GLubyte *)context_string_at(context, name, index) : NULL;
}
