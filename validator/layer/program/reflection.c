// A program's active attributes, uniforms, blocks, outputs and varyings. Which are active, and
// their numbers, are a driver's to choose, so these answer only when the reference is the driver.
#include "validator/layer/program/reflection.h"

#include "formats/base/integers.h"
#include "reference/state/subroutines.h"
#include "validator/layer/names.h"
#include "validator/layer/program/resource_list.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

#include <stdlib.h>
#include <string.h>

const struct executable *reflection_of(const struct program *program)
{
    static const struct executable empty;
    bool known = program && program->link_status && program->linkage->executable;
    return known ? program->linkage->executable : &empty;
}

int name_size(const char *name, bool is_array)
{
    return (int)strlen(name) + (int)(is_array ? sizeof "[0]" : sizeof "");
}

void return_integer(GLint *output, GLint value)
{
    if (output)
        *output = value;
}

// The length of a list of the driver that is followed, or -1 if the trace does not tell it.
static int witnessed_count(const struct linkage *linkage, GLenum list, GLuint index)
{
    if (list == GL_TRANSFORM_FEEDBACK_VARYING) {
        bool known = linkage->executable && !linkage->unsupported &&
                     !linkage->executable->feedback.from_qualifiers;
        return known ? linkage->executable->feedback.varying_count : -1;
    }
    if (!linkage->adopted)
        return -1;
    switch (list) {
    case GL_UNIFORM:
        return (int)linkage->uniforms.count;
    case GL_UNIFORM_BLOCK:
        return (int)linkage->blocks.count;
    case GL_SHADER_STORAGE_BLOCK:
        return (int)linkage->storage_blocks.count;
    case GL_ACTIVE_ATTRIBUTES:
        return linkage->attribute_count;
    case GL_PROGRAM_INPUT:
        return index < (GLuint)linkage->attribute_count ? linkage->attribute_count : -1;
    case GL_PROGRAM_OUTPUT:
        return index < (GLuint)linkage->output_count ? linkage->output_count : -1;
    default:
        return -1;
    }
}

static int own_count(const struct program *program, GLenum list)
{
    return list == GL_ACTIVE_ATTRIBUTES ? reflection_of(program)->attribute_count
                                        : resource_count(program, list);
}

static const char *list_noun(GLenum list)
{
    static const struct {
        GLenum list;
        const char *noun;
    } nouns[] = {
        {GL_UNIFORM, "uniforms"},
        {GL_UNIFORM_BLOCK, "uniform blocks"},
        {GL_SHADER_STORAGE_BLOCK, "storage blocks"},
        {GL_ATOMIC_COUNTER_BUFFER, "atomic counter buffers"},
        {GL_ACTIVE_ATTRIBUTES, "attributes"},
        {GL_TRANSFORM_FEEDBACK_VARYING, "transform feedback varyings"},
    };
    for (size_t i = 0; i < COUNT_OF(nouns); i++)
        if (nouns[i].list == list)
            return nouns[i].noun;
    return "resources of that kind";
}

bool check_listed(const struct program *program, GLenum list, GLuint index)
{
    const struct context *context = layer_context();
    if (!program || !check_variables_known(context, program))
        return false;
    int count;
    if (!layer_witnessed() && !(program->link_status && program->linkage->adopted))
        count = own_count(program, list);
    else if (program->link_status)
        count = witnessed_count(program->linkage, list, index);
    else
        count = context->features.webgl ? 0 : -1;
    if (count >= 0)
        return check_active_index(context, index, count, list_noun(list));
    // The trace lacks the driver's list. If ours leads to the same outcome, there is no doubt.
    const struct executable *ours = reflection_of(program);
    count = own_count(program, list);
    if (ours->stages && !ours->partial_reflection && (index < (GLuint)count) == layer_accepts())
        return check_active_index(context, index, count, list_noun(list));
    cannot_judge("the length of a driver's list of active variables");
    return false;
}

const struct program *listed_program(GLuint name, GLenum list, GLuint index, GLsizei room)
{
    const struct program *program = check_program(layer_context(), name);
    check_output_size(layer_context(), room);
    return check_listed(program, list, index) && layer_chooses() ? program : NULL;
}

int return_property(const struct program *program, GLenum interface, GLuint index, GLenum property,
                    GLint *output, int room)
{
    property_values values = {0};
    resource_property(program, interface, (int)index, property, &values);
    int count = output ? min_int((int)values.count, room) : 0;
    for (int i = 0; i < count; i++)
        output[i] = values.items[i];
    free(values.items);
    return count;
}

void return_name(const struct program *program, GLenum interface, GLuint index, GLsizei room,
                 GLsizei *length, GLchar *name)
{
    const char *suffix, *stem = resource_name(program, interface, (int)index, &suffix);
    layer_return_string(stem, suffix, room, length, name);
}

GLenum property_for(const struct property_alias *aliases, GLenum parameter)
{
    while (aliases->parameter && aliases->parameter != parameter)
        aliases++;
    return aliases->property;
}

// The attributes are the inputs of a program that has a vertex stage.
static void describe(GLuint program_name, GLenum list, GLuint index, GLsizei room, GLsizei *length,
                     GLint *size, GLenum *type, GLchar *name)
{
    const struct program *program = listed_program(program_name, list, index, room);
    GLenum interface = list == GL_ACTIVE_ATTRIBUTES ? GL_PROGRAM_INPUT : list;
    if (!program)
        return;
    return_name(program, interface, index, room, length, name);
    return_property(program, interface, index, GL_ARRAY_SIZE, size, 1);
    return_property(program, interface, index, GL_TYPE, (GLint *)type, 1);
}

ENTRY(void, glGetActiveAttrib, GLuint program, GLuint index, GLsizei room, GLsizei *length,
      GLint *size, GLenum *type, GLchar *name)
{
    describe(program, GL_ACTIVE_ATTRIBUTES, index, room, length, size, type, name);
}

ENTRY(void, glGetTransformFeedbackVarying, GLuint program, GLuint index, GLsizei room,
      GLsizei *length, GLsizei *size, GLenum *type, GLchar *name)
{
    describe(program, GL_TRANSFORM_FEEDBACK_VARYING, index, room, length, size, type, name);
}

ENTRY(void, glGetActiveUniform, GLuint program, GLuint index, GLsizei room, GLsizei *length,
      GLint *size, GLenum *type, GLchar *name)
{
    describe(program, GL_UNIFORM, index, room, length, size, type, name);
}

ENTRY(void, glGetActiveUniformName, GLuint program, GLuint index, GLsizei room, GLsizei *length,
      GLchar *name)
{
    describe(program, GL_UNIFORM, index, room, length, NULL, NULL, name);
}

static const struct property_alias uniform_parameters[] = {
    {GL_UNIFORM_TYPE, GL_TYPE},
    {GL_UNIFORM_SIZE, GL_ARRAY_SIZE},
    {GL_UNIFORM_NAME_LENGTH, GL_NAME_LENGTH},
    {GL_UNIFORM_BLOCK_INDEX, GL_BLOCK_INDEX},
    {GL_UNIFORM_OFFSET, GL_OFFSET},
    {GL_UNIFORM_ARRAY_STRIDE, GL_ARRAY_STRIDE},
    {GL_UNIFORM_MATRIX_STRIDE, GL_MATRIX_STRIDE},
    {GL_UNIFORM_IS_ROW_MAJOR, GL_IS_ROW_MAJOR},
    {GL_UNIFORM_ATOMIC_COUNTER_BUFFER_INDEX, GL_ATOMIC_COUNTER_BUFFER_INDEX},
    {GL_NONE},
};

ENTRY(void, glGetActiveUniformsiv, GLuint name, GLsizei count, const GLuint *indices,
      GLenum parameter, GLint *values)
{
    struct context *context = layer_context();
    check_count(context, count);
    const struct program *program = check_program(context, name);
    for (GLsizei i = 0; indices && i < count && check_listed(program, GL_UNIFORM, indices[i]);)
        i++;
    GLenum property = property_for(uniform_parameters, parameter);
    check_program_query(context, parameter, property);
    for (GLsizei i = 0; indices && i < count && layer_chooses(); i++)
        return_property(program, GL_UNIFORM, indices[i], property, &values[i], 1);
}

ENTRY(void, glGetUniformIndices, GLuint name, GLsizei count, const GLchar *const *names,
      GLuint *indices)
{
    const struct program *program = check_program(layer_context(), name);
    check_count(layer_context(), count);
    check_variables_known(layer_context(), program);
    for (GLsizei i = 0; i < count && layer_chooses(); i++) {
        int element, index = executable_find_uniform(reflection_of(program), names[i], &element);
        indices[i] = index < 0 || element > 0 ? GL_INVALID_INDEX : (GLuint)index;
    }
}

static struct program *to_search(GLuint program_name, const char *name)
{
    struct context *context = layer_context();
    struct program *program = check_linked(context, check_program(context, program_name));
    check_not_deleted(context, program);
    check_variable_name(context, name, false);
    return layer_accepts() && name ? program : NULL;
}

GLint find_uniform_location(struct program *program, const char *name)
{
    if (program && layer_witnessed()) {
        GLint location = (GLint)layer_witnessed()->result.i;
        linkage_learn_location(program->linkage, name, location);
        if (location < 0)
            linkage_note_dropped(program->linkage, name, layer_context()->call);
        return location;
    }
    const struct executable *executable = reflection_of(program);
    int element, index = program ? executable_find_uniform(executable, name, &element) : -1;
    int first = index < 0 ? -1 : executable->uniforms[index].location;
    return first < 0 ? -1 : first + element;
}

ENTRY(GLint, glGetUniformLocation, GLuint program, const GLchar *name)
{
    return find_uniform_location(to_search(program, name), name);
}

// The location, or the index, of an attribute or an output.
static GLint locate(GLuint program_name, const char *name, bool output, bool want_index)
{
    const struct program *program = to_search(program_name, name);
    if (!(reflection_of(program)->stages >> (output ? STAGE_FRAGMENT : STAGE_VERTEX) & 1))
        return -1;
    return resource_locate(program, output ? GL_PROGRAM_OUTPUT : GL_PROGRAM_INPUT, name,
                           want_index ? GL_LOCATION_INDEX : GL_LOCATION);
}

ENTRY(GLint, glGetAttribLocation, GLuint program, const GLchar *name)
{
    return locate(program, name, false, false);
}

ENTRY(GLint, glGetFragDataLocation, GLuint program, const GLchar *name)
{
    return locate(program, name, true, false);
}

ENTRY(GLint, glGetFragDataIndex, GLuint program, const GLchar *name)
{
    return locate(program, name, true, true);
}

GLuint find_resource_index(const struct program *program, GLenum interface, const char *name)
{
    GLuint index = resource_find(program, interface, name);
    bool is_block = interface == GL_UNIFORM_BLOCK || interface == GL_SHADER_STORAGE_BLOCK;
    const char *suffix;
    if (index != GL_INVALID_INDEX && is_block && layer_witnessed() && !program->linkage->adopted)
        linkage_learn_block(program->linkage, interface,
                            resource_name(program, interface, (int)index, &suffix),
                            (GLint)layer_witnessed()->result.u);
    if (index != GL_INVALID_INDEX && layer_witnessed() && interface <= GL_COMPUTE_SUBROUTINE)
        subroutines_learn(program->linkage, interface, name, (GLint)layer_witnessed()->result.u);
    return index;
}

GLint find_resource_location(const struct program *program, GLenum interface, const char *name)
{
    GLint location = resource_locate(program, interface, name, GL_LOCATION);
    if (location >= 0 && layer_witnessed())
        subroutines_learn(program->linkage, interface, name, (GLint)layer_witnessed()->result.i);
    return location;
}

ENTRY(GLuint, glGetUniformBlockIndex, GLuint program_name, const GLchar *name)
{
    const struct program *program = check_program(layer_context(), program_name);
    check_variables_known(layer_context(), program);
    return find_resource_index(program, GL_UNIFORM_BLOCK, name);
}

ENTRY(void, glGetActiveUniformBlockName, GLuint program, GLuint index, GLsizei room,
      GLsizei *length, GLchar *name)
{
    describe(program, GL_UNIFORM_BLOCK, index, room, length, NULL, NULL, name);
}

static void get_buffer(GLuint name, GLenum interface, GLuint index, GLenum parameter,
                       GLenum property, GLint *values)
{
    check_program_query(layer_context(), parameter, property);
    const struct program *program = listed_program(name, interface, index, 0);
    if (program)
        return_property(program, interface, index, property, values, INT32_MAX);
}

ENTRY(void, glGetActiveUniformBlockiv, GLuint name, GLuint index, GLenum parameter, GLint *values)
{
    static const struct property_alias parameters[] = {
        {GL_UNIFORM_BLOCK_BINDING, GL_BUFFER_BINDING},
        {GL_UNIFORM_BLOCK_DATA_SIZE, GL_BUFFER_DATA_SIZE},
        {GL_UNIFORM_BLOCK_NAME_LENGTH, GL_NAME_LENGTH},
        {GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, GL_NUM_ACTIVE_VARIABLES},
        {GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, GL_ACTIVE_VARIABLES},
        {GL_NONE},
    };
    enum shader_stage stage = stage_referencing_block(parameter);
    get_buffer(name, GL_UNIFORM_BLOCK, index, parameter,
               stage == STAGE_COUNT ? property_for(parameters, parameter)
                                    : stage_table[stage].resource_referenced_by,
               values);
}

ENTRY(void, glGetActiveAtomicCounterBufferiv, GLuint name, GLuint index, GLenum parameter,
      GLint *values)
{
    static const struct property_alias parameters[] = {
        {GL_ATOMIC_COUNTER_BUFFER_BINDING, GL_BUFFER_BINDING},
        {GL_ATOMIC_COUNTER_BUFFER_DATA_SIZE, GL_BUFFER_DATA_SIZE},
        {GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, GL_NUM_ACTIVE_VARIABLES},
        {GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES, GL_ACTIVE_VARIABLES},
        {GL_NONE},
    };
    GLenum property = property_for(parameters, parameter);
    EACH_STAGE(stage, ALL_STAGES)
        if (stage_table[stage].counters_referenced_by == parameter)
            property = stage_table[stage].resource_referenced_by;
    get_buffer(name, GL_ATOMIC_COUNTER_BUFFER, index, parameter, property, values);
}

static void bind_block(GLuint name, GLenum interface, GLuint index, GLenum target, GLuint binding)
{
    const struct program *program = check_program(layer_context(), name);
    check_listed(program, interface, index);
    check_block_binding(layer_context(), target, binding);
    if (!layer_accepts() || !program->linkage)
        return;
    linkage_bind_block(program->linkage, interface, index, (int)binding);
    if (layer_witnessed() && reflection_of(program)->nameless)
        program->linkage->unsupported = "binding a SPIR-V block by a driver's index for it";
}

ENTRY(void, glUniformBlockBinding, GLuint program, GLuint index, GLuint binding)
{
    bind_block(program, GL_UNIFORM_BLOCK, index, GL_UNIFORM_BUFFER, binding);
}

ENTRY(void, glShaderStorageBlockBinding, GLuint program, GLuint index, GLuint binding)
{
    bind_block(program, GL_SHADER_STORAGE_BLOCK, index, GL_SHADER_STORAGE_BUFFER, binding);
}
