// Which of a program's variables and blocks are active is a driver's choice, so an index that was
// in range when it was recorded may not be here, and the reverse.
#include "formats/api/roles.h"
#include "replayer/engine/engine.h"

// Each takes the program first.
static const struct indexer {
    enum api_function function;
    GLenum list; // for glGetProgramiv, or an interface; GL_NONE if the call names the interface
    bool is_interface, has_array;
} indexers[] = {
    {API_glGetActiveAttrib, GL_ACTIVE_ATTRIBUTES},
    {API_glGetActiveUniform, GL_ACTIVE_UNIFORMS},
    {API_glGetActiveUniformName, GL_ACTIVE_UNIFORMS},
    {API_glGetActiveUniformsiv, GL_ACTIVE_UNIFORMS, .has_array = true},
    {API_glGetActiveUniformBlockiv, GL_ACTIVE_UNIFORM_BLOCKS},
    {API_glGetActiveUniformBlockName, GL_ACTIVE_UNIFORM_BLOCKS},
    {API_glUniformBlockBinding, GL_ACTIVE_UNIFORM_BLOCKS},
    {API_glGetActiveAtomicCounterBufferiv, GL_ACTIVE_ATOMIC_COUNTER_BUFFERS},
    {API_glShaderStorageBlockBinding, GL_SHADER_STORAGE_BLOCK, .is_interface = true},
    {API_glGetProgramResourceiv, GL_NONE, .is_interface = true},
    {API_glGetProgramResourceName, GL_NONE, .is_interface = true},
};

// -1 if the driver does not say, or has no choice.
static GLint live_length(const struct api_state *state, const struct indexer *indexer,
                         const union api_value *args)
{
    GLint length = -1;
    GLenum list = indexer->list ? indexer->list : (GLenum)args[1].u;
    if (!indexer->is_interface)
        API_ASK(state, glGetProgramiv, args[0], {list}, {.p = &length});
    else if (list != GL_TRANSFORM_FEEDBACK_VARYING)
        API_ASK(state, glGetProgramInterfaceiv, args[0], {list}, {GL_ACTIVE_RESOURCES},
                {.p = &length});
    return length;
}

static bool is_past(const struct indexer *indexer, const union api_value *args, GLuint length)
{
    if (!indexer->has_array)
        return (GLuint)args[indexer->list ? 1 : 2].u >= length;
    const GLuint *indices = args[2].p;
    for (GLsizei i = 0; indices && i < (GLsizei)args[1].i; i++)
        if (indices[i] >= length)
            return true;
    return false;
}

// Whether the index is all that can have made the recorded driver refuse it.
static bool has_no_other_flaw(const struct api_call *call)
{
    const struct api_function_info *info = &api_functions[call->function];
    for (int i = 0; i < info->param_count; i++)
        if (!info->params[i].indirection && info->params[i].type == API_TYPE_I32 &&
            (GLsizei)call->args[i].i < 0)
            return false;
    return api_only_answers(call->function);
}

bool active_list_explains_error(struct replay *replay, const struct trace_call *recorded)
{
    const struct replay_step *step = &replay->step;
    bool refused = step->error == GL_INVALID_VALUE && !recorded->error;
    bool accepted = !step->error && recorded->error == GL_INVALID_VALUE;
    if (replay->driver->follows_trace || !(refused || (accepted && has_no_other_flaw(&step->call))))
        return false;
    for (size_t i = 0; i < COUNT_OF(indexers); i++) {
        if (indexers[i].function != api_functions[step->call.function].canonical)
            continue;
        GLint length = live_length(&replay->state, &indexers[i], step->call.args);
        return length >= 0 && is_past(&indexers[i], step->call.args, (GLuint)length) == refused;
    }
    return false;
}
