// The bytes of watched mappings that shaders and transform feedback can reach.
#include "wrapper/mapped/program_buffers.h"
#include "wrapper/mapped/reach.h"

#include <stdlib.h>

// The names of the state of one kind of indexed binding.
struct binding_names {
    GLenum buffer, start, size;
};

#define BINDING_NAMES(kind) \
    (&(const struct binding_names){GL_##kind##_BINDING, GL_##kind##_START, GL_##kind##_SIZE})

static enum reach_access access_of(bool writes)
{
    return writes ? REACH_MAY_WRITE : REACH_READS;
}

// `most` is 0 for no limit.
static void reach_binding(struct reach *reach, const struct binding_names *names, GLint index,
                          uint64_t most, bool writes)
{
    const struct api_state *state = &reach->context->state;
    GLuint buffer = (GLuint)api_get_indexed(state, names->buffer, index);
    if (!mappings_watches(reach->context->group, buffer))
        return;
    uint64_t size = (uint64_t)api_get_indexed(state, names->size, index);
    size = size ? size : REACH_TO_THE_END;
    reach_add(reach, access_of(writes), buffer,
              (uint64_t)api_get_indexed(state, names->start, index),
              most && most < size ? most : size);
}

// For a shader whose textures cannot be told: every buffer that a texture has ever been given.
static void reach_any_texture(struct reach *reach, bool writes)
{
    struct share_group *group = reach->context->group;
    if (!group->texture_buffers.count)
        return;
    GLuint *buffers = mappings_list_watched(group);
    for (const GLuint *buffer = buffers; *buffer; buffer++)
        if (id_map_get(&group->texture_buffers, *buffer))
            reach_add(reach, access_of(writes), *buffer, 0, REACH_TO_THE_END);
    free(buffers);
}

static GLint level_value(struct context *context, enum api_function query, GLuint texture,
                         GLenum name)
{
    GLint value = 0;
    if (context_has(context, name))
        api_ask(&context->state, query, (union api_value[]){{texture}, {0}, {name}, {.p = &value}});
    return value;
}

// `texture` is a target or a name, as the query takes it.
static void reach_texture(struct reach *reach, enum api_function query, GLuint texture, bool writes)
{
    struct context *context = reach->context;
    GLuint buffer =
        (GLuint)level_value(context, query, texture, GL_TEXTURE_BUFFER_DATA_STORE_BINDING);
    if (!mappings_watches(context->group, buffer))
        return;
    GLint size = level_value(context, query, texture, GL_TEXTURE_BUFFER_SIZE);
    reach_add(reach, access_of(writes), buffer,
              (GLuint)level_value(context, query, texture, GL_TEXTURE_BUFFER_OFFSET),
              size > 0 ? (uint64_t)size : REACH_TO_THE_END);
}

static GLint unit_of(struct context *context, GLuint program, const struct buffer_reader *reader)
{
    GLint unit = 0;
    ASK(context, glGetUniformiv, {program}, {.i = reader->index}, {.p = &unit});
    return unit;
}

// A display list would take in the change of unit. Before GL 3.1, the texture cannot be asked.
static void reach_sampler(struct reach *reach, GLuint program, const struct buffer_reader *reader)
{
    struct context *context = reach->context;
    if (reader->index < 0 || context->list_mode || context->features.version < 31) {
        reach_any_texture(reach, false);
        return;
    }
    GLint active = context_integer(context, GL_ACTIVE_TEXTURE);
    ASK(context, glActiveTexture, {.i = GL_TEXTURE0 + unit_of(context, program, reader)});
    reach_texture(reach, API_glGetTexLevelParameteriv, GL_TEXTURE_BUFFER, false);
    ASK(context, glActiveTexture, {.i = active});
}

static void reach_image(struct reach *reach, GLuint program, const struct buffer_reader *reader)
{
    struct context *context = reach->context;
    if (reader->index < 0) {
        reach_any_texture(reach, true);
        return;
    }
    GLint unit = unit_of(context, program, reader);
    GLuint texture = (GLuint)api_get_indexed(&context->state, GL_IMAGE_BINDING_NAME, unit);
    bool writes = api_get_indexed(&context->state, GL_IMAGE_BINDING_ACCESS, unit) != GL_READ_ONLY;
    if (texture && context->features.functions[API_glGetTextureLevelParameteriv])
        reach_texture(reach, API_glGetTextureLevelParameteriv, texture, writes);
    else if (texture)
        reach_any_texture(reach, writes);
}

static void reach_reader(struct reach *reach, GLuint program, const struct buffer_reader *reader)
{
    struct context *context = reach->context;
    const struct share_group *group = context->group;
    GLint binding = 0;
    switch (reader->kind) {
    case READER_UNIFORM_BLOCK:
        ASK(context, glGetActiveUniformBlockiv, {program}, {.i = reader->index},
            {GL_UNIFORM_BLOCK_BINDING}, {.p = &binding});
        reach_binding(reach, BINDING_NAMES(UNIFORM_BUFFER), binding, reader->size, false);
        break;
    case READER_STORAGE_BLOCK:
        ASK(context, glGetProgramResourceiv, {program}, {GL_SHADER_STORAGE_BLOCK},
            {.i = reader->index}, {1}, {.p = &(GLenum){GL_BUFFER_BINDING}}, {1}, {.p = NULL},
            {.p = &binding});
        reach_binding(reach, BINDING_NAMES(SHADER_STORAGE_BUFFER), binding, reader->size,
                      reader->writes);
        break;
    case READER_COUNTERS:
        reach_binding(reach, BINDING_NAMES(ATOMIC_COUNTER_BUFFER), reader->index, reader->size,
                      true);
        break;
    case READER_SAMPLER:
        if (!group->has_handles)
            reach_sampler(reach, program, reader);
        break;
    case READER_IMAGE:
        if (!group->has_image_handles)
            reach_image(reach, program, reader);
        break;
    case READER_UNKNOWN:
        reach->is_unknown = true;
        break;
    }
}

static void reach_program(struct reach *reach, GLuint program)
{
    const struct program_buffers *buffers =
        id_map_get(&reach->context->group->program_buffers, program);
    for (size_t i = 0; buffers && i < buffers->readers.count; i++)
        reach_reader(reach, program, &buffers->readers.items[i]);
}

static void reach_pipeline(struct reach *reach, bool draws)
{
    static const GLenum stages[] = {
        GL_VERTEX_SHADER,   GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER,
        GL_FRAGMENT_SHADER, GL_TASK_SHADER_NV,      GL_MESH_SHADER_NV,         GL_COMPUTE_SHADER};
    struct context *context = reach->context;
    GLint pipeline = context_integer(context, GL_PROGRAM_PIPELINE_BINDING);
    for (size_t i = 0; pipeline && i < COUNT_OF(stages); i++) {
        GLint program = 0;
        if (draws != (stages[i] == GL_COMPUTE_SHADER) && context_has(context, stages[i]))
            ASK(context, glGetProgramPipelineiv, {.i = pipeline}, {stages[i]}, {.p = &program});
        reach_program(reach, (GLuint)program);
    }
}

// Before transform feedback objects, nothing tells whether it is active.
static void reach_feedback(struct reach *reach)
{
    struct context *context = reach->context;
    if (context_has(context, GL_TRANSFORM_FEEDBACK_ACTIVE) &&
        (!context_integer(context, GL_TRANSFORM_FEEDBACK_ACTIVE) ||
         context_integer(context, GL_TRANSFORM_FEEDBACK_PAUSED)))
        return;
    GLint count = context_integer(context, context_has(context, GL_MAX_TRANSFORM_FEEDBACK_BUFFERS)
                                               ? GL_MAX_TRANSFORM_FEEDBACK_BUFFERS
                                               : GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS);
    for (GLint i = 0; i < count; i++)
        reach_binding(reach, BINDING_NAMES(TRANSFORM_FEEDBACK_BUFFER), i, 0, true);
}

void reach_shaders(struct reach *reach, bool draws)
{
    struct share_group *group = reach->context->group;
    pthread_mutex_lock(&group->readers_mutex);
    if (group->has_handles)
        reach_any_texture(reach, group->has_image_handles);
    if (group->program_buffers.count) {
        GLint program = context_integer(reach->context, GL_CURRENT_PROGRAM);
        if (program)
            reach_program(reach, (GLuint)program);
        else
            reach_pipeline(reach, draws);
    }
    pthread_mutex_unlock(&group->readers_mutex);
    if (draws)
        reach_feedback(reach);
}
