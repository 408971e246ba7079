// The queries of program interfaces. Which resources are active, their order and their numbers are
// a driver's to choose, so these answer only when the reference is the driver.
#include "validator/layer/names.h"
#include "validator/layer/program/reflection.h"
#include "validator/layer/program/resource_list.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

static struct program *with_interface(GLuint name, GLenum interface, GLenum property)
{
    struct program *program = check_program(layer_context(), name);
    check_interface(layer_context(), interface, property);
    return program;
}

ENTRY(void, glGetProgramInterfaceiv, GLuint name, GLenum interface, GLenum parameter, GLint *value)
{
    static const struct property_alias greatest[] = {
        {GL_MAX_NAME_LENGTH, GL_NAME_LENGTH},
        {GL_MAX_NUM_ACTIVE_VARIABLES, GL_NUM_ACTIVE_VARIABLES},
        {GL_MAX_NUM_COMPATIBLE_SUBROUTINES, GL_NUM_COMPATIBLE_SUBROUTINES},
        {GL_NONE},
    };
    const struct program *program = with_interface(name, interface, GL_NONE);
    check_interface_parameter(layer_context(), interface, parameter);
    GLenum property = property_for(greatest, parameter);
    if (layer_chooses())
        return_integer(value, property ? resource_greatest(program, interface, property)
                                       : resource_count(program, interface));
}

ENTRY(GLuint, glGetProgramResourceIndex, GLuint program_name, GLenum interface, const GLchar *name)
{
    const struct program *program = with_interface(program_name, interface, GL_NAME_LENGTH);
    return layer_accepts() ? find_resource_index(program, interface, name) : GL_INVALID_INDEX;
}

ENTRY(void, glGetProgramResourceName, GLuint program_name, GLenum interface, GLuint index,
      GLsizei room, GLsizei *length, GLchar *name)
{
    check_interface(layer_context(), interface, GL_NAME_LENGTH);
    const struct program *program = listed_program(program_name, interface, index, room);
    if (program)
        return_name(program, interface, index, room, length, name);
}

ENTRY(void, glGetProgramResourceiv, GLuint name, GLenum interface, GLuint index, GLsizei count,
      const GLenum *properties, GLsizei room, GLsizei *length, GLint *values)
{
    check_interface(layer_context(), interface, GL_NONE);
    check_resource_properties(layer_context(), interface, count, properties);
    const struct program *program = listed_program(name, interface, index, room);
    if (!program)
        return;
    int written = 0;
    for (GLsizei i = 0; properties && values && i < count; i++)
        written += return_property(program, interface, index, properties[i], values + written,
                                   room - written);
    return_integer(length, written);
}

ENTRY(GLint, glGetProgramResourceLocation, GLuint program_name, GLenum interface,
      const GLchar *name)
{
    struct program *program =
        check_linked(layer_context(), with_interface(program_name, interface, GL_LOCATION));
    if (!layer_accepts() || !name)
        return -1;
    return interface == GL_UNIFORM ? find_uniform_location(program, name)
                                   : find_resource_location(program, interface, name);
}

ENTRY(GLint, glGetProgramResourceLocationIndex, GLuint program_name, GLenum interface,
      const GLchar *name)
{
    const struct program *program =
        check_linked(layer_context(), check_program(layer_context(), program_name));
    check_program_query(layer_context(), interface, interface == GL_PROGRAM_OUTPUT);
    return layer_accepts() ? resource_locate(program, interface, name, GL_LOCATION_INDEX) : -1;
}

SYNONYM(glGetProgramResourceLocationIndexEXT, glGetProgramResourceLocationIndex)
