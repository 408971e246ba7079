#include "validator/layer/program/resource_list.h"

#include "formats/base/integers.h"
#include "validator/layer/program/reflection.h"

#include <stdlib.h>
#include <string.h>

// What any resource may have. Each interface fills in the fields of its own properties.
struct resource {
    const char *name;
    bool is_array;
    const struct glsl_type *type;
    int size, location, location_index, component;
    int locations_each; // that an element takes
    bool patch;
    unsigned stages;
    int offset, buffer, binding, bytes;
    struct uniform_info member;
    const struct uniform_block_info *block;
    const struct subroutine_uniform_info *subroutine_uniform;
};

static const struct stage_subroutines *subroutines_of(const struct executable *executable,
                                                      GLenum interface, bool *uniforms)
{
    EACH_STAGE(stage, ALL_STAGES) {
        *uniforms = interface == stage_table[stage].subroutine_uniforms;
        if (*uniforms || interface == stage_table[stage].subroutines)
            return &executable->subroutines[stage];
    }
    return NULL;
}

// Counts the feedback buffers in use that come before `end`.
static int feedback_buffers_before(const struct executable *executable, int end)
{
    int count = 0;
    for (int i = 0; i < end; i++)
        count += executable->feedback.strides[i] > 0;
    return count;
}

int resource_count(const struct program *program, GLenum interface)
{
    const struct executable *executable = reflection_of(program);
    bool uniforms;
    const struct stage_subroutines *subroutines = subroutines_of(executable, interface, &uniforms);
    if (subroutines)
        return uniforms ? subroutines->uniform_count : subroutines->function_count;
    const struct {
        GLenum interface;
        int count;
    } counts[] = {
        {GL_UNIFORM, executable->uniform_count},
        {GL_UNIFORM_BLOCK, executable->block_count},
        {GL_BUFFER_VARIABLE, executable->buffer_variable_count},
        {GL_SHADER_STORAGE_BLOCK, executable->storage_block_count},
        {GL_ATOMIC_COUNTER_BUFFER, executable->counter_buffer_count},
        {GL_PROGRAM_INPUT, executable->first_input_count},
        {GL_PROGRAM_OUTPUT, executable->last_output_count},
        {GL_TRANSFORM_FEEDBACK_VARYING, executable->feedback.varying_count},
        {GL_TRANSFORM_FEEDBACK_BUFFER, feedback_buffers_before(executable, FEEDBACK_BUFFER_LIMIT)},
    };
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (counts[i].interface == interface)
            return counts[i].count;
    return 0;
}

static struct resource of_member(const struct uniform_info *info)
{
    return (struct resource){info->name,
                             info->is_array,
                             info->type,
                             info->size,
                             info->location,
                             .locations_each = 1,
                             .stages = info->stages,
                             .offset = info->offset,
                             .member = *info};
}

// A driver may ask for more than a block needs, and others ask for whole vectors.
static struct resource of_block(const struct uniform_block_info *block, int binding)
{
    const int vector = 4 * sizeof(GLfloat);
    return (struct resource){block->name, .stages = block->stages, .binding = binding,
                             .bytes = (block->size + vector - 1) / vector * vector, .block = block};
}

static struct resource of_port(const struct variable_info *info, enum shader_stage stage,
                               bool is_output)
{
    bool has_index = is_output && stage == STAGE_FRAGMENT && info->location >= 0;
    return (struct resource){info->name,      info->is_array,      info->type,
                             info->size,      info->location,      has_index ? info->index : -1,
                             info->component, info->type->columns, info->patch,
                             1U << stage};
}

// It keeps the name that was asked for. gl_NextBuffer and gl_SkipComponents lie nowhere.
static struct resource of_feedback(const struct executable *executable, int index)
{
    const struct variable_info *info = &executable->feedback.varyings[index];
    return (struct resource){
        info->name,
        false,
        info->type,
        info->size,
        .offset = info->type ? info->offset : -1,
        .buffer = info->type ? feedback_buffers_before(executable, info->buffer) : -1};
}

static struct resource of_feedback_buffer(const struct executable *executable, int index)
{
    int binding = 0;
    while (feedback_buffers_before(executable, binding + 1) <= index)
        binding++;
    return (struct resource){.binding = binding,
                             .bytes = executable->feedback.strides[binding] * (int)sizeof(GLfloat)};
}

static struct resource of_subroutine(const struct executable *executable, GLenum interface,
                                     int index)
{
    bool uniforms;
    const struct stage_subroutines *subroutines = subroutines_of(executable, interface, &uniforms);
    if (!uniforms)
        return (struct resource){subroutines->functions[index]};
    const struct subroutine_uniform_info *info = &subroutines->uniforms[index];
    return (struct resource){info->name,
                             info->is_array,
                             NULL,
                             info->size,
                             info->location,
                             .locations_each = 1,
                             .subroutine_uniform = info};
}

static struct resource describe(const struct program *program, GLenum interface, int index)
{
    const struct executable *executable = reflection_of(program);
    enum shader_stage first = stage_from(executable->stages, 0);
    switch (interface) {
    case GL_UNIFORM:
        return of_member(&executable->uniforms[index]);
    case GL_BUFFER_VARIABLE:
        return of_member(&executable->buffer_variables[index]);
    case GL_UNIFORM_BLOCK:
        return of_block(&executable->blocks[index], program->linkage->block_bindings[index]);
    case GL_SHADER_STORAGE_BLOCK:
        return of_block(&executable->storage_blocks[index],
                        program->linkage->storage_bindings[index]);
    case GL_ATOMIC_COUNTER_BUFFER: {
        const struct counter_buffer_info *buffer = &executable->counter_buffers[index];
        return (struct resource){
            .stages = buffer->stages, .binding = buffer->binding, .bytes = buffer->size};
    }
    case GL_PROGRAM_INPUT:
        return of_port(&executable->first_inputs[index], first, false);
    case GL_PROGRAM_OUTPUT:
        return of_port(&executable->last_outputs[index], log2_int((int)executable->stages), true);
    case GL_TRANSFORM_FEEDBACK_VARYING:
        return of_feedback(executable, index);
    case GL_TRANSFORM_FEEDBACK_BUFFER:
        return of_feedback_buffer(executable, index);
    default:
        return of_subroutine(executable, interface, index);
    }
}

static struct resource resource_at(const struct program *program, GLenum interface, int index)
{
    struct resource resource = describe(program, interface, index);
    if (!resource.name || reflection_of(program)->nameless) {
        resource.name = "";
        resource.is_array = false;
    }
    return resource;
}

const char *resource_name(const struct program *program, GLenum interface, int index,
                          const char **suffix)
{
    struct resource resource = resource_at(program, interface, index);
    *suffix = resource.is_array ? "[0]" : "";
    return resource.name;
}

// Whether `name` is the resource's, or would be with "[0]" after it.
static bool is_named(const struct resource *resource, const char *name, bool exactly)
{
    size_t shared = 0;
    while (name[shared] && name[shared] == resource->name[shared])
        shared++;
    const char *rest = name + shared, *own_rest = resource->name + shared;
    if (*own_rest)
        return !exactly && !*rest && !resource->is_array && !strcmp(own_rest, "[0]");
    return !*rest || (resource->is_array && !strcmp(rest, "[0]"));
}

GLuint resource_find(const struct program *program, GLenum interface, const char *name)
{
    bool is_feedback = interface == GL_TRANSFORM_FEEDBACK_VARYING;
    for (int i = 0, count = name && *name ? resource_count(program, interface) : 0; i < count;
         i++) {
        struct resource resource = resource_at(program, interface, i);
        if (is_named(&resource, name, is_feedback) && (resource.type || !is_feedback))
            return (GLuint)i;
    }
    return GL_INVALID_INDEX;
}

static int element_named(const struct resource *resource, const char *name)
{
    struct variable_info variable = {(char *)resource->name, NULL, resource->is_array,
                                     resource->size};
    int element;
    return *name && variable_find(&variable, 1, name, &element) == 0 ? element : -1;
}

GLint resource_locate(const struct program *program, GLenum interface, const char *name,
                      GLenum property)
{
    for (int i = 0, count = name ? resource_count(program, interface) : 0; i < count; i++) {
        struct resource resource = resource_at(program, interface, i);
        int element = element_named(&resource, name);
        if (element >= 0 && resource.location >= 0)
            return property == GL_LOCATION ? resource.location + element * resource.locations_each
                                           : resource.location_index;
    }
    return -1;
}

static bool is_counter(const struct uniform_info *uniform)
{
    return uniform->type && uniform->type->kind == GLSL_ATOMIC_COUNTER;
}

// The variables in a buffer, or the subroutines that a uniform may be given.
static property_values parts_of(const struct program *program, GLenum interface, int index,
                                const struct resource *resource)
{
    const struct executable *executable = reflection_of(program);
    property_values parts = {0};
    for (int i = 0; resource->block && i < resource->block->uniform_count; i++)
        ARRAY_PUSH(parts, resource->block->first_uniform + i);
    const struct subroutine_uniform_info *uniform = resource->subroutine_uniform;
    for (int i = 0; uniform && i < uniform->compatible_count; i++)
        ARRAY_PUSH(parts, uniform->compatible[i]);
    for (int i = 0; interface == GL_ATOMIC_COUNTER_BUFFER && i < executable->uniform_count; i++)
        if (is_counter(&executable->uniforms[i]) && executable->uniforms[i].counter_buffer == index)
            ARRAY_PUSH(parts, i);
    for (int i = 0;
         interface == GL_TRANSFORM_FEEDBACK_BUFFER && i < executable->feedback.varying_count; i++)
        if (of_feedback(executable, i).buffer == index)
            ARRAY_PUSH(parts, i);
    return parts;
}

static GLint single_value(const struct resource *resource, GLenum property)
{
    const struct uniform_info *member = &resource->member;
    const struct {
        GLenum property;
        GLint value;
    } values[] = {
        {GL_NAME_LENGTH, name_size(resource->name, resource->is_array)},
        {GL_TYPE, resource->type ? (GLint)resource->type->name : GL_NONE},
        {GL_ARRAY_SIZE, resource->size},
        {GL_OFFSET, resource->offset},
        {GL_BLOCK_INDEX, member->block},
        {GL_ARRAY_STRIDE, member->array_stride},
        {GL_MATRIX_STRIDE, member->matrix_stride},
        {GL_IS_ROW_MAJOR, member->row_major},
        {GL_ATOMIC_COUNTER_BUFFER_INDEX, is_counter(member) ? member->counter_buffer : -1},
        {GL_TOP_LEVEL_ARRAY_SIZE, member->top_level_size},
        {GL_TOP_LEVEL_ARRAY_STRIDE, member->top_level_stride},
        {GL_BUFFER_BINDING, resource->binding},
        {GL_BUFFER_DATA_SIZE, resource->bytes},
        {GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE, resource->bytes},
        {GL_TRANSFORM_FEEDBACK_BUFFER_INDEX, resource->buffer},
        {GL_LOCATION, resource->location},
        {GL_LOCATION_INDEX, resource->location_index},
        {GL_LOCATION_COMPONENT, resource->component},
        {GL_IS_PER_PATCH, resource->patch},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i].property == property)
            return values[i].value;
    EACH_STAGE(stage, resource->stages)
        if (stage_table[stage].resource_referenced_by == property)
            return GL_TRUE;
    return GL_FALSE;
}

void resource_property(const struct program *program, GLenum interface, int index, GLenum property,
                       property_values *values)
{
    struct resource resource = resource_at(program, interface, index);
    bool counts = property == GL_NUM_ACTIVE_VARIABLES || property == GL_NUM_COMPATIBLE_SUBROUTINES;
    if (!counts && property != GL_ACTIVE_VARIABLES && property != GL_COMPATIBLE_SUBROUTINES) {
        ARRAY_PUSH(*values, single_value(&resource, property));
        return;
    }
    property_values parts = parts_of(program, interface, index, &resource);
    for (size_t i = 0; i < (counts ? 1 : parts.count); i++)
        ARRAY_PUSH(*values, counts ? (GLint)parts.count : parts.items[i]);
    free(parts.items);
}

GLint resource_greatest(const struct program *program, GLenum interface, GLenum property)
{
    property_values values = {0};
    GLint greatest = 0;
    for (int i = 0, count = resource_count(program, interface); i < count; i++) {
        resource_property(program, interface, i, property, &values);
        greatest = max_int(greatest, values.items[i]);
    }
    free(values.items);
    return greatest;
}
