// Program interfaces, storage blocks and subroutines. The reference offers none of these as a
// driver of its own, so they are only checked.
#include "validator/layer/names.h"
#include "validator/layer/program/reflection.h"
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
    (void)value;
    with_interface(name, interface, GL_NONE);
    check_interface_parameter(layer_context(), interface, parameter);
}

ENTRY(GLuint, glGetProgramResourceIndex, GLuint program, GLenum interface, const GLchar *name)
{
    (void)name;
    with_interface(program, interface, GL_NAME_LENGTH);
    return GL_INVALID_INDEX;
}

ENTRY(void, glGetProgramResourceName, GLuint program, GLenum interface, GLuint index, GLsizei room,
      GLsizei *length, GLchar *name)
{
    (void)length, (void)name;
    check_listed(with_interface(program, interface, GL_NAME_LENGTH), interface, index);
    check_output_size(layer_context(), room);
}

ENTRY(void, glGetProgramResourceiv, GLuint program, GLenum interface, GLuint index, GLsizei count,
      const GLenum *properties, GLsizei room, GLsizei *length, GLint *values)
{
    (void)length, (void)values;
    check_listed(with_interface(program, interface, GL_NONE), interface, index);
    check_output_size(layer_context(), room);
    check_resource_properties(layer_context(), interface, count, properties);
}

ENTRY(GLint, glGetProgramResourceLocation, GLuint program_name, GLenum interface,
      const GLchar *name)
{
    struct program *program =
        check_linked(layer_context(), with_interface(program_name, interface, GL_LOCATION));
    if (layer_accepts() && layer_witnessed() && interface == GL_UNIFORM && name)
        linkage_learn_location(program->linkage, name, (GLint)layer_witnessed()->result.i);
    return -1;
}

ENTRY(GLint, glGetProgramResourceLocationIndex, GLuint program, GLenum interface,
      const GLchar *name)
{
    (void)name;
    check_linked(layer_context(), check_program(layer_context(), program));
    check_program_query(layer_context(), interface, interface == GL_PROGRAM_OUTPUT);
    return -1;
}

SYNONYM(glGetProgramResourceLocationIndexEXT, glGetProgramResourceLocationIndex)

ENTRY(void, glShaderStorageBlockBinding, GLuint program, GLuint index, GLuint binding)
{
    check_listed(check_program(layer_context(), program), GL_SHADER_STORAGE_BLOCK, index);
    check_block_binding(layer_context(), GL_SHADER_STORAGE_BUFFER, binding);
}

ENTRY(void, glGetActiveAtomicCounterBufferiv, GLuint program, GLuint index, GLenum parameter,
      GLint *values)
{
    (void)parameter, (void)values;
    check_listed(check_program(layer_context(), program), GL_ATOMIC_COUNTER_BUFFER, index);
}

static void check_subroutine_call(const GLuint *program, GLenum stage)
{
    if (program)
        check_program(layer_context(), *program);
    check_shader_type(layer_context(), stage);
    cannot_judge("shader subroutines");
}

// Their other parameters are of no use without the driver's subroutines.
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)
#define SUBROUTINE_QUERY(result, function, ending, ...)                \
    ENTRY(result, function, GLuint program, GLenum stage, __VA_ARGS__) \
    {                                                                  \
        check_subroutine_call(&program, stage);                        \
        ending;                                                        \
    }

SUBROUTINE_QUERY(GLuint, glGetSubroutineIndex, return GL_INVALID_INDEX, const GLchar *name)
SUBROUTINE_QUERY(GLint, glGetSubroutineUniformLocation, return -1, const GLchar *name)
SUBROUTINE_QUERY(void, glGetProgramStageiv, , GLenum parameter, GLint *values)
SUBROUTINE_QUERY(void, glGetActiveSubroutineUniformiv, , GLuint index, GLenum parameter,
                 GLint *values)
SUBROUTINE_QUERY(void, glGetActiveSubroutineName, , GLuint index, GLsizei room, GLsizei *length,
                 GLchar *name)
SUBROUTINE_QUERY(void, glGetActiveSubroutineUniformName, , GLuint index, GLsizei room,
                 GLsizei *length, GLchar *name)

ENTRY(void, glUniformSubroutinesuiv, GLenum stage, GLsizei count, const GLuint *indices)
{
    check_subroutine_call(NULL, stage);
}

ENTRY(void, glGetUniformSubroutineuiv, GLenum stage, GLint location, GLuint *index)
{
    check_subroutine_call(NULL, stage);
}
// NOLINTEND(misc-unused-parameters)
