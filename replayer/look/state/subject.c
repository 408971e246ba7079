#include "replayer/look/state/subject.h"

#include <string.h>

const union api_value *argument_named(const struct api_call *call, const char *name)
{
    const struct api_function_info *function = &api_functions[call->function];
    // An alias may have other names for the same parameters.
    if (api_functions[function->canonical].param_count == function->param_count)
        function = &api_functions[function->canonical];
    for (int i = 0; i < function->param_count; i++)
        if (strcmp(function->params[i].name, name) == 0)
            return &call->args[i];
    return NULL;
}

int64_t argument_or(const struct api_call *call, const char *name, int64_t otherwise)
{
    const union api_value *argument = argument_named(call, name);
    return argument ? argument->i : otherwise;
}

struct index_range subject_indices(const struct api_call *call, int count)
{
    static const char *const names[] = {"first", "index", "buf", "unit", "bindingindex"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const union api_value *given = argument_named(call, names[i]);
        if (!given)
            continue;
        int first = clamp_int(given->i, 0, count);
        return (struct index_range){
            first, first + clamp_int(argument_or(call, "count", 1), 0, count - first)};
    }
    return (struct index_range){0, count};
}

int subject_unit(const struct context *context, const struct api_call *call)
{
    int64_t unit = argument_or(call, "texunit", GL_TEXTURE0 + context->textures->active_unit);
    return clamp_int((int64_t)(GLenum)unit - GL_TEXTURE0, 0, context->textures->unit_count - 1);
}

struct texture *subject_texture(const struct context *context, const struct api_call *call)
{
    GLuint name = (GLuint)argument_or(call, "texture", 0);
    if (name)
        return texture_find(context, name);
    GLenum given = (GLenum)argument_or(call, "target", GL_TEXTURE_2D);
    enum texture_target target =
        cube_face_of(given) >= 0 ? TEXTURE_CUBE : texture_target_of(context, given);
    return target == TEXTURE_TARGET_COUNT
               ? NULL
               : texture_on_unit(context, subject_unit(context, call), target);
}

struct buffer *subject_buffer(const struct context *context, const struct api_call *call)
{
    int64_t name = argument_or(call, "writeBuffer", argument_or(call, "buffer", -1));
    int64_t target = argument_or(call, "writeTarget", argument_or(call, "target", GL_NONE));
    return name >= 0 ? buffer_find(context, (GLuint)name) : buffer_bound(context, (GLenum)target);
}

struct renderbuffer *subject_renderbuffer(const struct context *context,
                                          const struct api_call *call)
{
    const union api_value *name = argument_named(call, "renderbuffer");
    return name ? renderbuffer_find(context, (GLuint)name->u) : context->framebuffers->renderbuffer;
}

struct vertex_array *subject_vertex_array(const struct context *context,
                                          const struct api_call *call)
{
    const union api_value *name = argument_named(call, "vaobj");
    return !name     ? context->vertices->bound
           : name->u ? object_find(context, OBJECT_VERTEX_ARRAY, (GLuint)name->u)
                     : context->vertices->initial;
}

struct program *subject_program(const struct context *context, const struct api_call *call)
{
    const union api_value *name = argument_named(call, "program");
    return name ? program_find(context, (GLuint)name->u) : program_for_uniforms(context);
}

struct framebuffer *subject_framebuffer(const struct context *context, const struct api_call *call,
                                        GLenum target)
{
    const union api_value *name = argument_named(call, "framebuffer");
    if (name)
        return framebuffer_find(context, (GLuint)name->u);
    return argument_or(call, "target", target) == GL_READ_FRAMEBUFFER ? context->framebuffers->read
                                                                      : context->framebuffers->draw;
}
