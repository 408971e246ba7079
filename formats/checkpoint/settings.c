// A context's settings: the last call for each is kept, and they are written in their order.
#include "formats/checkpoint/calls.h"

enum {
    MOST_UNITS = 256,
    MOST_DEBUG_GROUPS = 64,
};

// These do something rather than set something, or their state is asked of the driver.
static const enum api_function not_settings[] = {
    API_glInitNames,
    API_glLoadName,
    API_glPushName,
    API_glPopName,
    API_glPassThrough,
    API_glReleaseShaderCompiler,
    API_glResetHistogram,
    API_glResetMinmax,
    API_glPauseTransformFeedback,
    API_glResumeTransformFeedback,
    API_glDeleteProgramsARB,
};

static const enum api_function of_assembly_programs[] = {
    API_glProgramStringARB,
    API_glProgramLocalParameter4fARB,
    API_glProgramLocalParameter4fvARB,
    API_glProgramLocalParameter4dARB,
    API_glProgramLocalParameter4dvARB,
    API_glProgramLocalParameters4fvEXT,
};

static bool is_among(enum api_function function, const enum api_function *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (list[i] == function)
            return true;
    return false;
}

static bool is_per_unit(const struct trace_call *call)
{
    static const GLenum capabilities[] = {
        GL_TEXTURE_1D,        GL_TEXTURE_2D,           GL_TEXTURE_3D,         GL_TEXTURE_CUBE_MAP,
        GL_TEXTURE_RECTANGLE, GL_TEXTURE_GEN_S,        GL_TEXTURE_GEN_T,      GL_TEXTURE_GEN_R,
        GL_TEXTURE_GEN_Q,     GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_GEN_STR_OES};
    const struct api_role *role = &api_roles[call->api.function];
    for (size_t i = 0; role->kind == API_KIND_ENABLE && i < COUNT_OF(capabilities); i++)
        if (capabilities[i] == (GLenum)call->api.args[0].u)
            return true;
    return role->scope & API_PER_UNIT;
}

// Where the table of functions gives no key, every enum and index is part of it. A key that is too
// fine costs only a few more calls, since they are written in their order.
static uint64_t key_of(const struct trace_call *call)
{
    static const enum parameter_name indices[] = {PARAMETER_INDEX,       PARAMETER_FIRST,
                                                  PARAMETER_COUNT,       PARAMETER_BUF,
                                                  PARAMETER_MASK_NUMBER, PARAMETER_PROGRAM};
    const struct api_function_info *info = &api_functions[call->api.function];
    const struct api_role *role = &api_roles[call->api.function];
    bool enables = role->kind == API_KIND_ENABLE;
    uint64_t key =
        key_with(0, enables || role->kind == API_KIND_ATTRIBUTE ? role->kind
                                                                : API_KIND_COUNT + info->canonical);
    for (int i = 0; i < (enables ? info->param_count : role->key_args); i++)
        key = key_with(key, (GLuint)call->api.args[i].u);
    for (int i = 0; role->kind >= API_KIND_OTHER_ARRAY_STATE && i < info->param_count; i++) {
        bool counts = info->params[i].type == API_TYPE_ENUM;
        for (size_t j = 0; j < COUNT_OF(indices) && !counts; j++)
            counts = parameter_index(call->api.function, indices[j]) == i;
        if (counts && !info->params[i].indirection)
            key = key_with(key, (GLuint)call->api.args[i].u);
    }
    return key;
}

static void note_selection(struct ledger_context *context, const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    GLuint unit = (GLenum)call->args[0].u - GL_TEXTURE0;
    if (function != API_glMatrixMode && unit < MOST_UNITS && unit >= context->units_used &&
        !api_names[call->function].count)
        context->units_used = unit + 1;
}

// A sampler's parameters, or a pipeline's stages. Bindings are asked of the driver.
static void note_object_setting(struct ledger *ledger, const struct trace_event *event)
{
    const struct api_call *call = &event->call.api;
    const struct api_name *first = api_names[call->function].names;
    enum api_function function = api_functions[call->function].canonical;
    if (first->param != 0 || api_functions[function].param_count < 2 ||
        (first->kind != API_NAME_SAMPLER && first->kind != API_NAME_PIPELINE))
        return;
    struct ledger_object *object = object_of(ledger, first->kind, call->args[0].u);
    bool has_key = api_functions[function].param_count > 2;
    if (object)
        kept_set_put(&object->calls, has_key ? (GLuint)call->args[1].u : 0, event, ++ledger->order);
}

static void note_shared_setting(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    bool is_string = call->api.function == API_glNamedStringARB;
    GLuint program = is_string ? 0
                               : (GLuint)ASK_INTEGER(ledger, glGetProgramivARB, call->api.args[0],
                                                     {GL_PROGRAM_BINDING_ARB});
    uint64_t key = key_with(key_of(call), program);
    if (is_string && call->pointers[2].kind == TRACE_POINTER_INPUT)
        key = key_with_string(key, call->api.args[2].p, call->pointers[2].size);
    kept_set_put(&ledger->context->group->settings, key, event, ++ledger->order)->selected =
        program;
}

// False if it is dealt with, or is no setting.
static bool sort_out(struct ledger *ledger, const struct trace_event *event, bool took_effect)
{
    struct ledger_context *context = ledger->context;
    const struct api_call *call = &event->call.api;
    enum api_function function = api_functions[call->function].canonical;
    const struct api_role *role = &api_roles[call->function];
    context->sets_materials |= role->kind == API_KIND_MATERIAL || function == API_glColorMaterial;
    if (role->kind == API_KIND_SELECT) {
        note_selection(context, call);
    } else if (role->kind == API_KIND_RASTER_POSITION) {
        context->sets_raster_position = true;
    } else if (role->scope & API_PER_TEXTURE) {
        if (took_effect)
            note_texture_parameter(ledger, event);
    } else if (api_names[call->function].count) {
        if (took_effect)
            note_object_setting(ledger, event);
    } else if (function == API_glEndConditionalRender) {
        if (took_effect)
            note_activity(ledger, event);
    } else if (function == API_glNamedStringARB ||
               is_among(function, of_assembly_programs, COUNT_OF(of_assembly_programs))) {
        if (took_effect)
            note_shared_setting(ledger, event);
    } else {
        return role->kind == API_KIND_ENABLE || role->kind == API_KIND_MASK ||
               role->kind == API_KIND_SETTING || function == API_glShadeModel ||
               (role->kind == API_KIND_ATTRIBUTE &&
                (!context->in_primitive || (GLuint)call->args[0].u)) ||
               (role->kind >= API_KIND_OTHER_PROGRAM_STATE &&
                role->kind != API_KIND_OTHER_VERTEX_STATE &&
                !is_among(function, not_settings, COUNT_OF(not_settings)));
    }
    return false;
}

void note_setting(struct ledger *ledger, const struct trace_event *event, bool took_effect)
{
    if (!sort_out(ledger, event, took_effect))
        return;
    struct kept_set *settings = &ledger->context->settings;
    GLuint unit = is_per_unit(&event->call) ? (GLuint)ask_state(ledger, GL_ACTIVE_TEXTURE) : 0;
    uint64_t key = key_with(key_of(&event->call), unit);
    if (!took_effect && id_map_get(&settings->by_key, key))
        return;
    struct kept *kept = kept_set_put(settings, key, event, ++ledger->order);
    kept->selected = unit;
    kept->only_listed = !took_effect;
    if (api_memory[event->call.api.function].pointer_count)
        keep_pixel_store(ledger, kept);
}

static void note_debug_group(struct ledger *ledger, const struct trace_event *event)
{
    kept_list *groups = &ledger->context->debug_groups;
    enum api_function function = api_functions[event->call.api.function].canonical;
    if (function == API_glPushDebugGroup && groups->count < MOST_DEBUG_GROUPS)
        ARRAY_PUSH(*groups, kept_create(event, ++ledger->order));
    else if (function == API_glPopDebugGroup && groups->count)
        kept_release(groups->items[--groups->count]);
}

void note_activity(struct ledger *ledger, const struct trace_event *event)
{
    const struct api_call *call = &event->call.api;
    enum api_function function = api_functions[call->function].canonical;
    enum api_kind kind = api_kind_of(function);
    struct kept_set *begun = &ledger->context->begun;
    bool of_feedback =
        function == API_glBeginTransformFeedback || function == API_glEndTransformFeedback;
    bool indexed = function == API_glBeginQueryIndexed || function == API_glEndQueryIndexed;
    if (kind == API_KIND_ANNOTATION) {
        note_debug_group(ledger, event);
    } else if (function == API_glBeginConditionalRender) {
        kept_set_put(begun, GL_QUERY_WAIT, event, ++ledger->order);
    } else if (function == API_glEndConditionalRender) {
        kept_set_remove(begun, GL_QUERY_WAIT);
    } else if (kind != API_KIND_REDIRECT_DRAWS) {
        uint64_t key =
            of_feedback ? GL_TRANSFORM_FEEDBACK
                        : key_with((GLenum)call->args[0].u, indexed ? (GLuint)call->args[1].u : 0);
        struct ledger_object *feedback =
            of_feedback ? object_of(ledger, API_NAME_FEEDBACK,
                                    bound_name(ledger, API_NAME_FEEDBACK, GL_TRANSFORM_FEEDBACK))
                        : NULL;
        if (feedback)
            object_note_result(feedback);
        if (kind == API_KIND_START_RECORDING)
            kept_set_put(begun, key, event, ++ledger->order);
        else
            kept_set_remove(begun, key);
    }
}

void write_shared_settings(struct ledger *ledger)
{
    kept_list list = kept_set_list(&ledger->context->group->settings);
    for (size_t i = 0; i < list.count; i++) {
        const struct api_call *call = &list.items[i]->event.call.api;
        bool binds = list.items[i]->selected;
        if (binds)
            WRITE(ledger, glBindProgramARB, call->args[0], {list.items[i]->selected});
        write_kept(ledger, list.items[i]);
        if (binds)
            WRITE(ledger, glBindProgramARB, call->args[0], {0});
    }
    kept_list_clear(&list);
}

static bool reads_buffer(const struct trace_call *call)
{
    const struct api_memory *memory = &api_memory[call->api.function];
    return memory->pointer_count &&
           call->pointers[memory->pointers[0].param].kind == TRACE_POINTER_OFFSET;
}

static void write_setting(struct ledger *ledger, const struct kept *setting, bool as_kept)
{
    bool asks = ledger->context->disturbed || is_in_eye_space(&setting->event.call);
    if ((asks && write_refreshed(ledger, setting)) || !as_kept)
        return;
    if (reads_buffer(&setting->event.call))
        write_loss(ledger, LOSS_CERTAIN, "a pixel map or a stipple that came from a buffer");
    else
        write_kept(ledger, setting);
}

// A display list may have made a setting on any unit.
static void write_on_units(struct ledger *ledger, const struct kept *setting)
{
    const struct ledger_context *context = ledger->context;
    for (GLuint unit = 0; unit < context->units_used; unit++) {
        bool own = GL_TEXTURE0 + unit == setting->selected;
        if (!own && !(context->disturbed && unit < MOST_FIXED_UNITS))
            continue;
        CALL(ledger, IN_BOTH, glActiveTexture, {GL_TEXTURE0 + unit});
        write_setting(ledger, setting, own && !setting->only_listed);
    }
}

// The matrices must still be the identity, and no texture bound.
void write_settings(struct ledger *ledger)
{
    GLint active = ask_state(ledger, GL_ACTIVE_TEXTURE);
    kept_list list = kept_set_list(&ledger->context->settings);
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i]->selected)
            write_on_units(ledger, list.items[i]);
        else
            write_setting(ledger, list.items[i], !list.items[i]->only_listed);
    }
    kept_list_clear(&list);
    CALL(ledger, ON_DRIVER, glActiveTexture, {.i = active});
}
