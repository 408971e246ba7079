// Choosing subroutines, and the queries about them.
#include "reference/state/subroutines.h"

#include "validator/layer/names.h"
#include "validator/layer/program/reflection.h"
#include "validator/layer/program/resource_list.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"
#include "validator/rules/shader_features.h"

static const struct linkage *linkage_in_use(GLenum type)
{
    const struct program *program = check_subroutine_stage(layer_context(), type);
    return program ? program->linkage : NULL;
}

ENTRY(void, glUniformSubroutinesuiv, GLenum type, GLsizei count, const GLuint *indices)
{
    const struct linkage *linkage = linkage_in_use(type);
    if (!linkage)
        return;
    check_subroutine_choices(layer_context(), linkage, shader_stage_of(type), count, indices);
    if (layer_accepts())
        subroutines_choose(layer_context(), shader_stage_of(type), indices ? count : 0, indices);
}

ENTRY(void, glGetUniformSubroutineuiv, GLenum type, GLint location, GLuint *index)
{
    const struct linkage *linkage = linkage_in_use(type);
    enum shader_stage stage = shader_stage_of(type);
    if (linkage)
        check_subroutine_location(layer_context(), linkage, stage, location);
    if (!layer_chooses())
        return;
    const struct subroutine_uniform_info *uniform = subroutine_uniform_at(linkage, stage, location);
    int chosen = subroutine_chosen(layer_context(), stage, location);
    return_integer((GLint *)index, chosen >= 0 || !uniform ? chosen : uniform->compatible[0]);
}

// A type that is refused stands in as the first.
static const struct stage_row *checked_stage(GLenum type)
{
    check_shader_type(layer_context(), type);
    return &stage_table[shader_stage_of(type) % STAGE_COUNT];
}

// Drivers refuse these queries for a stage that the program lacks, though GL lets them answer.
static struct program *with_stage(GLuint name, GLenum type)
{
    struct program *program = check_program(layer_context(), name);
    check_subroutine_owner(layer_context(), program, shader_stage_of(type));
    return program;
}

ENTRY(GLuint, glGetSubroutineIndex, GLuint program_name, GLenum type, const GLchar *name)
{
    const struct program *program = with_stage(program_name, type);
    GLenum interface = checked_stage(type)->subroutines;
    return layer_accepts() ? find_resource_index(program, interface, name) : GL_INVALID_INDEX;
}

ENTRY(GLint, glGetSubroutineUniformLocation, GLuint program_name, GLenum type, const GLchar *name)
{
    const struct program *program = check_linked(layer_context(), with_stage(program_name, type));
    GLenum interface = checked_stage(type)->subroutine_uniforms;
    return layer_accepts() ? find_resource_location(program, interface, name) : -1;
}

static void get_name(GLuint program_name, GLenum type, GLenum interface, GLuint index, GLsizei room,
                     GLsizei *length, GLchar *name)
{
    with_stage(program_name, type);
    const struct program *program = listed_program(program_name, interface, index, room);
    if (program)
        return_name(program, interface, index, room, length, name);
}

ENTRY(void, glGetActiveSubroutineName, GLuint program, GLenum type, GLuint index, GLsizei room,
      GLsizei *length, GLchar *name)
{
    get_name(program, type, checked_stage(type)->subroutines, index, room, length, name);
}

ENTRY(void, glGetActiveSubroutineUniformName, GLuint program, GLenum type, GLuint index,
      GLsizei room, GLsizei *length, GLchar *name)
{
    get_name(program, type, checked_stage(type)->subroutine_uniforms, index, room, length, name);
}

ENTRY(void, glGetActiveSubroutineUniformiv, GLuint name, GLenum type, GLuint index,
      GLenum parameter, GLint *values)
{
    static const struct property_alias parameters[] = {
        {GL_NUM_COMPATIBLE_SUBROUTINES, GL_NUM_COMPATIBLE_SUBROUTINES},
        {GL_COMPATIBLE_SUBROUTINES, GL_COMPATIBLE_SUBROUTINES},
        {GL_UNIFORM_SIZE, GL_ARRAY_SIZE},
        {GL_UNIFORM_NAME_LENGTH, GL_NAME_LENGTH},
        {GL_NONE},
    };
    GLenum interface = checked_stage(type)->subroutine_uniforms;
    GLenum property = property_for(parameters, parameter);
    check_program_query(layer_context(), parameter, property);
    with_stage(name, type);
    const struct program *program = listed_program(name, interface, index, 0);
    if (program)
        return_property(program, interface, index, property, values, INT32_MAX);
}

ENTRY(void, glGetProgramStageiv, GLuint name, GLenum type, GLenum parameter, GLint *value)
{
    const struct program *program = check_program(layer_context(), name);
    const struct stage_row *row = checked_stage(type);
    bool locations = parameter == GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS;
    bool counts = parameter == GL_ACTIVE_SUBROUTINES || parameter == GL_ACTIVE_SUBROUTINE_UNIFORMS;
    GLenum interface =
        parameter == GL_ACTIVE_SUBROUTINES || parameter == GL_ACTIVE_SUBROUTINE_MAX_LENGTH
            ? row->subroutines
            : row->subroutine_uniforms;
    check_program_query(layer_context(), parameter,
                        locations || counts || parameter == GL_ACTIVE_SUBROUTINE_MAX_LENGTH ||
                            parameter == GL_ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH);
    if (locations)
        check_subroutine_owner(layer_context(), program, shader_stage_of(type));
    if (layer_chooses())
        return_integer(
            value, locations ? reflection_of(program)->subroutines[row - stage_table].location_count
                   : counts  ? resource_count(program, interface)
                             : resource_greatest(program, interface, GL_NAME_LENGTH));
}
