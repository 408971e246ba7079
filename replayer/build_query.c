#include "replayer/build_query.h"

#include "reference/state/program.h"

#include <stdlib.h>
#include <string.h>

enum {
    STATUS_PARAM = 2,
    LOG_PARAM = 3,
};

static bool asks_status(const struct api_call *call)
{
    return (call->function == API_glGetShaderiv || call->function == API_glGetProgramiv ||
            call->function == API_glGetObjectParameterivARB) &&
           (call->args[1].u == GL_COMPILE_STATUS || call->args[1].u == GL_LINK_STATUS);
}

static bool asks_log(const struct api_call *call)
{
    return call->function == API_glGetShaderInfoLog || call->function == API_glGetProgramInfoLog ||
           call->function == API_glGetInfoLogARB;
}

// Only a program that linked has locations.
static bool finds_variable(const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    return (function == API_glGetUniformLocation || function == API_glGetAttribLocation) &&
           (GLint)call->result.i >= 0;
}

GLuint build_query_subject(const struct api_call *call)
{
    return asks_status(call) || asks_log(call) ? (GLuint)call->args[0].u : 0;
}

static size_t output_size(const struct trace_call *recorded, int param)
{
    const struct trace_pointer *pointer = &recorded->pointers[param];
    return pointer->kind == TRACE_POINTER_OUTPUT && recorded->api.args[param].p ? pointer->size : 0;
}

void build_query_follow(struct context *context, const struct trace_call *recorded)
{
    const struct api_call *call = &recorded->api;
    GLuint name = recorded->error ? 0 : build_query_subject(call);
    GLint status;
    if (name && asks_status(call) && output_size(recorded, STATUS_PARAM) >= sizeof status &&
        (call->args[1].u == GL_LINK_STATUS) == (program_find(context, name) != NULL)) {
        memcpy(&status, call->args[STATUS_PARAM].p, sizeof status);
        glsl_object_adopt_status(context, name, status);
    } else if (name && asks_log(call) && output_size(recorded, LOG_PARAM)) {
        char *log = strndup(call->args[LOG_PARAM].p, output_size(recorded, LOG_PARAM));
        glsl_object_adopt_log(context, name, log);
        free(log);
    } else if (finds_variable(call) && !(recorded->flags & TRACE_CALL_UNFINISHED) &&
               program_find(context, (GLuint)call->args[0].u)) {
        glsl_object_adopt_status(context, (GLuint)call->args[0].u, true);
    }
}

void build_query_follow_link(struct context *context, const struct trace_program_info *info)
{
    glsl_object_adopt_status(context, info->program, info->linked);
    const struct program *program = program_find(context, info->program);
    for (size_t i = 0; program && program->link_status && i < info->resources.count; i++) {
        const struct trace_resource *resource = &info->resources.items[i];
        if (resource->interface == GL_UNIFORM && resource->locations.count)
            linkage_learn_location(program->linkage, resource->name, resource->locations.items[0]);
        else if (resource->interface == GL_UNIFORM_BLOCK ||
                 resource->interface == GL_SHADER_STORAGE_BLOCK)
            linkage_learn_block(program->linkage, resource->interface, resource->name,
                                resource->index);
    }
}
