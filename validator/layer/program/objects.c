// Making, compiling, linking and using shaders and programs.
#include "reference/state/subroutines.h"
#include "validator/layer/names.h"
#include "validator/layer/program/named_strings.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"
#include "validator/rules/shader_features.h"
#include "validator/rules/vertex_array.h"
#include "validator/rules/webgl/webgl.h"

#include <stdlib.h>
#include <string.h>

ENTRY(GLuint, glCreateShader, GLenum type)
{
    struct context *context = layer_context();
    check_shader_type(context, type);
    if (!layer_accepts())
        return 0;
    return object_name(shader_create(context, layer_generate_name(OBJECT_PROGRAM), type));
}

ENTRY(GLuint, glCreateProgram, void)
{
    return object_name(program_create(layer_context(), layer_generate_name(OBJECT_PROGRAM)));
}

// A driver that is followed may accept more than the language has, but a browser does not.
static enum shader_rules shader_rules(void)
{
    return layer_witnessed() && !layer_context()->features.webgl ? SHADER_RULES_LENIENT
                                                                 : SHADER_RULES_STRICT;
}

static void delete_object(void *object)
{
    if (object && layer_accepts())
        glsl_object_delete(layer_context(), object);
}

ENTRY(void, glDeleteShader, GLuint name)
{
    delete_object(name ? check_shader(layer_context(), name) : NULL);
}

ENTRY(void, glDeleteProgram, GLuint name)
{
    delete_object(name ? check_program(layer_context(), name) : NULL);
}

ENTRY(void, glDeleteObjectARB, GLhandleARB name)
{
    delete_object(name ? check_glsl_object(layer_context(), name) : NULL);
}

ENTRY(GLboolean, glIsShader, GLuint name)
{
    return (GLboolean)layer_result(shader_find(layer_context(), name) != NULL);
}

ENTRY(GLboolean, glIsProgram, GLuint name)
{
    return (GLboolean)layer_result(program_find(layer_context(), name) != NULL);
}

ENTRY(GLhandleARB, glGetHandleARB, GLenum parameter)
{
    struct context *context = layer_context();
    check_program_query(context, parameter, parameter == GL_PROGRAM_OBJECT_ARB);
    return layer_accepts() ? (GLhandleARB)layer_result(object_name(program_for_uniforms(context)))
                           : 0;
}

static char *join_source(GLsizei count, const GLchar *const *strings, const GLint *lengths)
{
    struct text source = {0};
    for (GLsizei i = 0; strings && i < count; i++) {
        char *string = layer_copy_string(strings[i], lengths ? lengths[i] : -1);
        text_append(&source, string, strlen(string));
        free(string);
    }
    return text_take(&source);
}

ENTRY(void, glShaderSource, GLuint name, GLsizei count, const GLchar *const *strings,
      const GLint *lengths)
{
    struct shader *shader = check_shader(layer_context(), name);
    check_count(layer_context(), count);
    check_has_compiler(layer_context());
    if (layer_accepts())
        shader_set_source(shader, join_source(count, strings, lengths));
}

static void compile(GLuint name, const char *const *paths, int path_count)
{
    struct context *context = layer_context();
    struct shader *shader = check_shader(context, name);
    check_compile(context, shader);
    check_has_compiler(context);
    if (!layer_accepts())
        return;
    shader_compile_source(context, shader, shader_rules(), paths, path_count);
    check_webgl_shader(context, shader);
}

ENTRY(void, glCompileShader, GLuint name)
{
    compile(name, NULL, 0);
}

ENTRY(void, glCompileShaderIncludeARB, GLuint name, GLsizei count, const GLchar *const *paths,
      const GLint *lengths)
{
    ARRAY(char *) folders = {0};
    check_count(layer_context(), count);
    for (GLsizei i = 0; i < count; i++) {
        char *folder = paths ? string_path(paths[i], lengths ? lengths[i] : -1) : NULL;
        check_string_path(layer_context(), folder);
        if (!folder)
            break;
        ARRAY_PUSH(folders, folder);
    }
    if (check_including_shader(layer_context(), name))
        compile(name, (const char *const *)folders.items, (int)folders.count);
    while (folders.count)
        free(folders.items[--folders.count]);
    free(folders.items);
}

// Hints, with no effect that a program can rely on.
ENTRY(void, glReleaseShaderCompiler, void)
{
    check_has_compiler(layer_context());
}

ENTRY(void, glMaxShaderCompilerThreadsKHR, GLuint count)
{
    layer_context()->programs->compiler_threads = (GLint)count;
}

ENTRY(void, glAttachShader, GLuint program_name, GLuint shader_name)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, program_name);
    struct shader *shader = check_shader(context, shader_name);
    check_attach(context, program, shader);
    if (layer_accepts())
        program_attach(program, shader);
}

ENTRY(void, glDetachShader, GLuint program_name, GLuint shader_name)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, program_name);
    struct shader *shader = check_shader(context, shader_name);
    check_detach(context, program, shader);
    if (layer_accepts())
        program_detach(context, program, shader);
}

ENTRY(void, glBindAttribLocation, GLuint program_name, GLuint index, const GLchar *name)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, program_name);
    check_variable_name(context, name, true);
    check_attribute_index(context, index);
    if (layer_accepts() && name)
        program_bind_name(&program->attribute_bindings, name, (int)index, 0);
}

static void bind_output(GLuint program_name, GLuint color, GLuint index, const GLchar *name)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, program_name);
    check_variable_name(context, name, true);
    check_output_location(context, color, index);
    if (layer_accepts() && name)
        program_bind_name(&program->output_bindings, name, (int)color, (int)index);
}

ENTRY(void, glBindFragDataLocation, GLuint program, GLuint color, const GLchar *name)
{
    bind_output(program, color, 0, name);
}

ENTRY(void, glBindFragDataLocationIndexed, GLuint program, GLuint color, GLuint index,
      const GLchar *name)
{
    bind_output(program, color, index, name);
}

ENTRY(void, glProgramParameteri, GLuint name, GLenum parameter, GLint value)
{
    struct program *program = check_program(layer_context(), name);
    check_program_parameter(layer_context(), parameter, value);
    if (layer_accepts())
        *(parameter == GL_PROGRAM_SEPARABLE ? &program->separable : &program->binary_retrievable) =
            value;
}

ENTRY(void, glLinkProgram, GLuint name)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, name);
    check_link(context, program);
    if (!layer_accepts())
        return;
    program_link(context, program, shader_rules());
    check_webgl_program(context, program);
}

ENTRY(GLuint, glCreateShaderProgramv, GLenum type, GLsizei count, const GLchar *const *strings)
{
    struct context *context = layer_context();
    check_shader_type(context, type);
    check_count(context, count);
    if (!layer_accepts())
        return 0;
    struct program *program = program_create(context, layer_generate_name(OBJECT_PROGRAM));
    program->separable = true;
    program_attach_source(context, program, type, join_source(count, strings, NULL),
                          shader_rules());
    program_link(context, program, shader_rules());
    if (!layer_witnessed()) // else once the driver's locations are known
        program_detach_nameless(context, program);
    return object_name(program);
}

SYNONYM(glCreateShaderProgramvEXT, glCreateShaderProgramv)

ENTRY(void, glUseProgram, GLuint name)
{
    struct context *context = layer_context();
    check_program_change(context);
    struct program *program = name ? check_linked(context, check_program(context, name)) : NULL;
    if (!layer_accepts())
        return;
    program_rebind(context, &context->programs->current, program);
    subroutines_reset(context, ALL_STAGES);
}

ENTRY(void, glValidateProgram, GLuint name)
{
    struct program *program = check_program(layer_context(), name);
    if (!layer_accepts())
        return;
    const char *fault = program_fault(program);
    program->validate_status = !fault;
    if (fault && program->link_status) {
        free(program->base.log);
        program->base.log = alloc_string(fault);
    }
}
