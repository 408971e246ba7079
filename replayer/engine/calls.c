// Replays one GL call.
#include "formats/api/roles.h"
#include "formats/outside/update.h"
#include "replayer/engine/engine.h"

#include <string.h>

// A function with none of these goes straight to the driver.
enum trait {
    HAS_NAMES = 1,
    HAS_MEMORY = 2, // or needs other care before or after the call
    CHANGES_ARRAYS = 4,
    CHANGES_PROGRAM = 8,
    IS_SPECIAL = 16, // before_special or after_special has a case for it
    IS_BINDLESS = 32,
    IS_ON_MEMORY = 64, // on a memory object or a semaphore
};

static const enum api_function special_functions[] = {
    API_glBegin,
    API_glEnd,
    API_glBindBuffer,
    API_glEnable,
    API_glEnablei,
    API_glUseProgram,
    API_glProgramBinary,
    API_glTexParameteri,
    API_glTextureParameteri,
    API_glCheckFramebufferStatus,
    API_glCheckNamedFramebufferStatus,
    API_glClientWaitSync,
    API_glGetSynciv,
    API_glGetUniformLocation,
    API_glGetUniformBlockIndex,
    API_glGetProgramResourceIndex,
    API_glGetProgramResourceLocation,
    API_glGetSubroutineIndex,
    API_glGetSubroutineUniformLocation,
    API_glUniformSubroutinesuiv,
    API_glGetUniformSubroutineuiv,
};

// A driver that follows the trace takes the recorded names, but for those of EGL images.
static bool has_foreign_names(const struct replay *replay, enum api_function function)
{
    const struct api_names *names = &api_names[function];
    for (int i = 0; i < names->count; i++)
        if (!replay->driver->follows_trace || names->names[i].kind == API_NAME_IMAGE)
            return true;
    return false;
}

void calls_find_traits(struct replay *replay)
{
    for (int function = 0; function < API_FUNCTION_COUNT; function++) {
        const struct api_function_info *info = &api_functions[function];
        unsigned traits = has_foreign_names(replay, function) ? HAS_NAMES : 0;
        const struct api_role *role = &api_roles[function];
        if (api_memory[function].pointer_count || api_memory[function].support == API_UNSUPPORTED ||
            role->reads & API_VERTICES || role->kind == API_KIND_LINK ||
            role->kind == API_KIND_CALLBACK)
            traits |= HAS_MEMORY;
        // Only a few capabilities are arrays, and before_special knows them.
        if (role->writes & API_ARRAYS && role->kind != API_KIND_ENABLE)
            traits |= CHANGES_ARRAYS;
        if (role->writes & API_MAPPINGS)
            traits |= IS_SPECIAL;
        if (role->writes & API_PROGRAM_CHOICE)
            traits |= CHANGES_PROGRAM;
        if (role->kind == API_KIND_FOREIGN && api_memory[function].support == API_SUPPORTED)
            traits |= outside_is_bindless(function) ? IS_BINDLESS : IS_ON_MEMORY;
        for (size_t i = 0; i < COUNT_OF(special_functions); i++)
            traits |= info->canonical == special_functions[i] ? IS_SPECIAL : 0;
        replay->traits[function] = (uint8_t)traits;
    }
}

static bool prepare_memory(struct replay *replay, const struct trace_call *recorded)
{
    const struct api_memory *memory = &api_memory[recorded->api.function];
    if (memory->support == API_UNSUPPORTED)
        return replay_unsupported(replay, "glwitness cannot record this function");
    if (api_kind_of(recorded->api.function) == API_KIND_CALLBACK)
        return replay_skip(replay);
    api_narrow_arguments(&replay->step.call);
    return pointers_bind(replay, recorded);
}

static void note_array_change(struct replay_context *context)
{
    context->arrays.none_enabled = context->arrays.elements_ready = false;
}

// This client state is no array, and a display list may be compiled with a change of it between
// glBegin and glEnd.
static bool switches_restart(const struct api_call *call)
{
    return (call->function == API_glEnableClientState ||
            call->function == API_glDisableClientState) &&
           (GLenum)call->args[0].u == GL_PRIMITIVE_RESTART_NV;
}

static bool before_special(struct replay *replay, const struct trace_call *recorded)
{
    const union api_value *args = replay->args;
    switch (api_functions[replay->step.call.function].canonical) {
    case API_glBegin:
        client_arrays_before_begin(replay);
        mappings_before_begin(replay);
        return true;
    case API_glEnable:
    case API_glEnablei: {
        // Drivers let these enable a vertex array too.
        GLenum capability = (GLenum)args[0].u;
        if ((capability >= GL_VERTEX_ARRAY && capability <= GL_EDGE_FLAG_ARRAY) ||
            capability == GL_FOG_COORD_ARRAY || capability == GL_SECONDARY_COLOR_ARRAY)
            note_array_change(replay->context);
        return true;
    }
    case API_glBindBuffer:
        return (GLenum)args[0].u != GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD ||
               replay_unsupported(replay, "the buffer's storage would be the program's own memory");
    case API_glUniformSubroutinesuiv:
    case API_glGetUniformSubroutineuiv:
        return subroutines_translate(replay, recorded);
    case API_glTexParameteri:
    case API_glTextureParameteri:
        return (GLenum)args[1].u != GL_TEXTURE_TILING_EXT || recorded->error || replay_skip(replay);
    case API_glProgramBinary:
        // A binary suits one driver only. The program's sources follow in the trace.
        replay->last_link = API_glProgramBinary;
        return replay->driver->follows_trace || replay_skip(replay);
    default:
        if (api_roles[recorded->api.function].writes & API_MAPPINGS)
            mappings_note_change(replay, &recorded->api);
        return true;
    }
}

// What the program did next may rely on the work before the fence being done.
static void await_fence(struct replay *replay)
{
    const uint64_t ten_seconds = UINT64_C(10000000000);
    if (!replay->driver->follows_trace && replay->args[0].p)
        API_ASK(&replay->state, glClientWaitSync, replay->args[0], {GL_SYNC_FLUSH_COMMANDS_BIT},
                {ten_seconds});
}

static bool saw_signal(const struct trace_call *recorded)
{
    const struct trace_pointer *values = &recorded->pointers[4];
    return values->kind == TRACE_POINTER_OUTPUT && values->size >= sizeof(GLint) &&
           *(const GLint *)recorded->api.args[4].p == GL_SIGNALED;
}

static void after_special(struct replay *replay, const struct trace_call *recorded)
{
    struct replay_context *context = replay->context;
    switch (api_functions[recorded->api.function].canonical) {
    case API_glBegin:
        context->inside_begin |= !recorded->error;
        break;
    case API_glEnd:
        context->inside_begin = false;
        break;
    case API_glUseProgram:
        // Taken from the call, since in a display list it has no effect yet.
        context->program = (GLuint)replay->args[0].u;
        context->program_known = context->program && !recorded->error;
        break;
    case API_glCheckFramebufferStatus:
    case API_glCheckNamedFramebufferStatus:
        fit_check_status(replay, recorded);
        break;
    case API_glClientWaitSync:
        if (recorded->api.result.u == GL_ALREADY_SIGNALED ||
            recorded->api.result.u == GL_CONDITION_SATISFIED)
            await_fence(replay);
        break;
    case API_glGetSynciv:
        if (saw_signal(recorded))
            await_fence(replay);
        break;
    case API_glGetUniformLocation:
    case API_glGetUniformBlockIndex:
    case API_glGetProgramResourceIndex:
    case API_glGetProgramResourceLocation:
    case API_glGetSubroutineIndex:
    case API_glGetSubroutineUniformLocation:
        programs_learn(replay, recorded);
        break;
    default:
        break;
    }
}

static void drop_own_errors(struct replay *replay)
{
    enum {
        MOST_ERROR_FLAGS = 8
    };
    for (int i = 0; i < MOST_ERROR_FLAGS && !replay->context->inside_begin; i++) {
        if (!replay->driver->take_error(replay->driver))
            break;
    }
    replay->context->asked = false;
}

// Between glBegin and glEnd it cannot. A recorder of ours has flagged those calls, and only those.
static bool may_ask_error(const struct replay_context *context, const struct trace_call *recorded)
{
    enum api_function function = recorded->api.function;
    if (!context->partly_told)
        return !(recorded->flags & TRACE_CALL_ERROR_UNKNOWN);
    return context->inside_begin ? function == API_glEnd : function != API_glBegin;
}

static void call_driver(struct replay *replay, const struct trace_event *event)
{
    struct driver *driver = replay->driver;
    struct replay_context *context = replay->context;
    struct replay_step *step = &replay->step;
    enum api_function function = step->call.function;
    if (!context->foreign[function] && !driver->follows_trace) {
        if (context->spellings[function] == API_FUNCTION_COUNT) {
            enum api_kind kind = api_kind_of(function);
            bool remarks = kind == API_KIND_ANNOTATION || kind == API_KIND_LABEL;
            step->misfit = remarks || api_only_answers(function) ? MISFIT_ANSWER : MISFIT_UNDEFINED;
            // apitrace offers markers and labels itself, whatever the driver has.
            if (remarks && context->partly_told)
                replay_skip(replay);
            else
                replay_unsupported(replay, "the driver lacks this function");
            return;
        }
        step->call.function = context->spellings[function];
    }
    if (context->group->handles.count)
        handles_translate(replay, &event->call);
    bool takes_errors = replay->options.errors || (replay->options.refusals && context->fit);
    step->no_error = context->no_error;
    if (takes_errors && context->asked)
        drop_own_errors(replay);
    if (replay->options.refusals && context->fit)
        fit_reduce_samples(replay, &event->call);
    step->called = driver->call(driver, &step->call, event, &replay->reason);
    step->call.function = function;
    if (!step->called) {
        replay_unsupported(replay, NULL);
    } else if (takes_errors && may_ask_error(context, &event->call)) {
        step->error = driver->take_error(driver);
        step->error_known = true;
        if (step->error != event->call.error && active_list_explains_error(replay, &event->call)) {
            step->error = GL_NO_ERROR;
            step->error_known = false;
        }
    }
    if (step->called && context->fit)
        fit_check(replay, &event->call);
}

static void replay_with_traits(struct replay *replay, const struct trace_event *event,
                               unsigned traits)
{
    const struct trace_call *recorded = &event->call;
    bool reads_vertices = api_roles[recorded->api.function].reads & API_VERTICES;
    bool links = api_kind_of(recorded->api.function) == API_KIND_LINK;
    if (((traits & HAS_MEMORY) && !prepare_memory(replay, recorded)) ||
        ((traits & HAS_NAMES) && !names_translate(replay)) ||
        ((traits & IS_SPECIAL) && !before_special(replay, recorded)))
        return;
    if (!reads_vertices || client_arrays_before_draw(replay, recorded))
        call_driver(replay, event);
    if (reads_vertices)
        client_arrays_after_draw(replay);
    if (traits & CHANGES_ARRAYS && !switches_restart(&recorded->api))
        note_array_change(replay->context);
    if (traits & CHANGES_PROGRAM)
        replay->context->program_known = false;
    if (!replay->step.called)
        return;
    if (traits & HAS_NAMES)
        names_learn(replay, recorded);
    if (traits & IS_BINDLESS)
        handles_learn(replay, recorded);
    if (traits & IS_SPECIAL)
        after_special(replay, recorded);
    if (links)
        replay->last_link = api_functions[recorded->api.function].canonical;
    if (links && replay->last_link == API_glLinkProgram)
        programs_forget(replay, (GLuint)replay->args[0].u);
}

void calls_replay(struct replay *replay, const struct trace_event *event)
{
    const struct trace_call *recorded = &event->call;
    enum api_function function = recorded->api.function;
    if (function >= API_FUNCTION_COUNT) {
        replay_unsupported(replay, "this version of glwitness does not know the function");
        return;
    }
    if (recorded->flags & TRACE_CALL_NOT_RECORDABLE) {
        replay_unsupported(replay, "the trace lacks what the call read");
        return;
    }
    if (recorded->flags & TRACE_CALL_FROM_OUTSIDE || replay->traits[function] & IS_ON_MEMORY) {
        outside_pass_over(replay, recorded);
        return;
    }
    struct api_call *call = &replay->step.call;
    call->function = function;
    call->result.u = 0;
    for (int i = api_functions[function].param_count; i-- > 0;)
        call->args[i] = recorded->api.args[i];
    if (replay->traits[function])
        replay_with_traits(replay, event, replay->traits[function]);
    else
        call_driver(replay, event);
}
