#include "wrapper/mapped/program_buffers.h"

#include "formats/api/block_writes.h"
#include "wrapper/traits.h"

#include <stdlib.h>

enum {
    // Drivers differ in whether a block's size is rounded up to this.
    BLOCK_ALIGNMENT = 16
};

struct linked {
    struct context *context;
    GLuint program;
    const struct trace_shader_source *sources;
    size_t source_count;
};

static GLint property(const struct linked *linked, GLenum interface, GLint index, GLenum name)
{
    GLint value = 0;
    ASK(linked->context, glGetProgramResourceiv, {linked->program}, {interface}, {.i = index}, {1},
        {.p = &name}, {1}, {.p = NULL}, {.p = &value});
    return value;
}

static GLint resource_count(const struct linked *linked, GLenum interface)
{
    GLint count = 0;
    ASK(linked->context, glGetProgramInterfaceiv, {linked->program}, {interface},
        {GL_ACTIVE_RESOURCES}, {.p = &count});
    return count;
}

static uint64_t size_of(const struct trace_resource *block)
{
    return ((uint64_t)block->size + BLOCK_ALIGNMENT - 1) / BLOCK_ALIGNMENT * BLOCK_ALIGNMENT;
}

// Of an array of blocks, only one lists the variables.
static bool has_fixed_size(const struct linked *linked, const struct trace_resource *block)
{
    GLint count = property(linked, block->interface, block->index, GL_NUM_ACTIVE_VARIABLES);
    if (count <= 0 || !linked->source_count)
        return false;
    GLint *variables = alloc_zeroed((size_t)count, sizeof *variables);
    ASK(linked->context, glGetProgramResourceiv, {linked->program}, {block->interface},
        {.i = block->index}, {1}, {.p = &(GLenum){GL_ACTIVE_VARIABLES}}, {.i = count}, {.p = NULL},
        {.p = variables});
    bool is_fixed = true;
    for (GLint i = 0; is_fixed && i < count; i++)
        is_fixed = property(linked, GL_BUFFER_VARIABLE, variables[i], GL_TOP_LEVEL_ARRAY_SIZE) &&
                   property(linked, GL_BUFFER_VARIABLE, variables[i], GL_ARRAY_SIZE);
    free(variables);
    return is_fixed;
}

static bool may_be_written(const struct linked *linked, const struct trace_resource *block)
{
    enum block_use most = BLOCK_ABSENT;
    for (size_t i = 0; i < linked->source_count; i++) {
        enum block_use use = block_use_in_source(linked->sources[i].text, block->name);
        most = use > most ? use : most;
    }
    return most != BLOCK_ONLY_READ;
}

static void add_counters(struct program_buffers *buffers, const struct linked *linked)
{
    const GLenum interface = GL_ATOMIC_COUNTER_BUFFER;
    GLint count = resource_count(linked, interface);
    if (!count)
        ARRAY_PUSH(buffers->readers, (struct buffer_reader){READER_UNKNOWN});
    for (GLint i = 0; i < count; i++)
        ARRAY_PUSH(buffers->readers,
                   (struct buffer_reader){
                       READER_COUNTERS, property(linked, interface, i, GL_BUFFER_BINDING),
                       (uint64_t)property(linked, interface, i, GL_BUFFER_DATA_SIZE), true});
}

static void add_uniform(struct program_buffers *buffers, const struct trace_resource *uniform)
{
    GLenum type = uniform->type;
    bool is_image = type == GL_IMAGE_BUFFER || type == GL_INT_IMAGE_BUFFER ||
                    type == GL_UNSIGNED_INT_IMAGE_BUFFER;
    bool is_sampler = type == GL_SAMPLER_BUFFER || type == GL_INT_SAMPLER_BUFFER ||
                      type == GL_UNSIGNED_INT_SAMPLER_BUFFER;
    for (size_t i = 0; (is_image || is_sampler) && i < uniform->locations.count; i++)
        ARRAY_PUSH(buffers->readers,
                   (struct buffer_reader){is_image ? READER_IMAGE : READER_SAMPLER,
                                          uniform->locations.items[i], .writes = is_image});
}

static void add_resources(struct program_buffers *buffers, const struct linked *linked,
                          const struct reflection *reflection)
{
    bool has_counters = false;
    for (size_t i = 0; i < reflection->resources.count; i++) {
        const struct trace_resource *resource = &reflection->resources.items[i];
        if (resource->interface == GL_UNIFORM_BLOCK)
            ARRAY_PUSH(
                buffers->readers,
                (struct buffer_reader){READER_UNIFORM_BLOCK, resource->index, size_of(resource)});
        else if (resource->interface == GL_SHADER_STORAGE_BLOCK)
            ARRAY_PUSH(
                buffers->readers,
                (struct buffer_reader){READER_STORAGE_BLOCK, resource->index,
                                       has_fixed_size(linked, resource) ? size_of(resource) : 0,
                                       may_be_written(linked, resource)});
        else if (resource->interface == GL_UNIFORM)
            add_uniform(buffers, resource);
        has_counters |= resource->type == GL_UNSIGNED_INT_ATOMIC_COUNTER;
    }
    if (has_counters)
        add_counters(buffers, linked);
}

static void release(void *value)
{
    struct program_buffers *buffers = value;
    if (buffers)
        free(buffers->readers.items);
    free(buffers);
}

// A program that fails to link again stays in use as it was, but answers no more questions. One
// that is deleted stays in use too, so an entry lasts until its name is linked again.
void program_buffers_learn(struct context *context, GLuint program,
                           const struct reflection *reflection,
                           const struct trace_shader_source *sources, size_t source_count)
{
    struct share_group *group = context->group;
    struct program_buffers buffers = {0};
    if (reflection)
        add_resources(&buffers, &(struct linked){context, program, sources, source_count},
                      reflection);
    pthread_mutex_lock(&group->readers_mutex);
    struct program_buffers *earlier = id_map_remove(&group->program_buffers, program);
    if (earlier && !reflection)
        ARRAY_PUSH(buffers.readers, (struct buffer_reader){READER_UNKNOWN});
    release(earlier);
    if (buffers.readers.count)
        id_map_put(&group->program_buffers, program, alloc_copy(&buffers, sizeof buffers));
    pthread_mutex_unlock(&group->readers_mutex);
}

void program_buffers_note_texture(struct context *context, const struct api_call *call)
{
    struct share_group *group = context->group;
    const union api_value *buffer = call_argument(call, "buffer");
    pthread_mutex_lock(&group->readers_mutex);
    if (buffer)
        id_map_put(&group->texture_buffers, (GLuint)buffer->u, group);
    group->has_handles |= !buffer || call->function == API_glUniformBufferEXT;
    group->has_image_handles |=
        call->function == API_glGetImageHandleARB || call->function == API_glGetImageHandleNV;
    pthread_mutex_unlock(&group->readers_mutex);
}

void program_buffers_free(struct share_group *group)
{
    id_map_clear(&group->program_buffers, release);
    id_map_clear(&group->texture_buffers, NULL);
}
