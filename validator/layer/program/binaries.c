// SPIR-V shaders and program binaries.
#include "validator/layer/names.h"
#include "validator/layer/program/reflection.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"
#include "validator/rules/shader_features.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

ENTRY(void, glShaderBinary, GLsizei count, const GLuint *names, GLenum format, const void *bytes,
      GLsizei length)
{
    struct context *context = layer_context();
    check_count(context, count);
    size_t size = check_count(context, length) && format == GL_SHADER_BINARY_FORMAT_SPIR_V
                      ? (size_t)length
                      : 0;
    check_binary_format(context, format, GL_SHADER_BINARY_FORMATS, layer_witnessed());
    for (GLsizei i = 0; names && i < count; i++)
        check_shader(context, names[i]);
    struct shader_binary binary = shader_binary_read(bytes, size);
    if (format == GL_SHADER_BINARY_FORMAT_SPIR_V)
        check_spirv_binary(context, count, names, binary.words);
    free(binary.words);
    for (GLsizei i = 0; names && i < count && layer_accepts(); i++)
        shader_set_binary(context, shader_find(context, names[i]), shader_binary_read(bytes, size));
}

ENTRY(void, glSpecializeShader, GLuint name, const GLchar *entry_point, GLuint count,
      const GLuint *indices, const GLuint *values)
{
    struct context *context = layer_context();
    struct shader *shader = check_shader(context, name);
    struct specialization specialization = {entry_point ? entry_point : "",
                                            indices && values ? count : 0, indices, values};
    check_specialize(context, shader, &specialization);
    if (layer_accepts() && shader->binary.words)
        shader_specialize_binary(context, shader, &specialization);
}

// Our binary only names an executable that this process keeps. Another process refuses it, as GL
// lets a driver do with any binary, and the program then compiles its sources.
static struct id_map kept_executables; // by identity
static pthread_mutex_t kept_mutex = PTHREAD_MUTEX_INITIALIZER;

static struct executable *kept_executable(uint64_t identity, struct executable *added)
{
    pthread_mutex_lock(&kept_mutex);
    if (added && !id_map_get(&kept_executables, identity))
        id_map_put(&kept_executables, identity, executable_retain(added));
    struct executable *executable = id_map_get(&kept_executables, identity);
    pthread_mutex_unlock(&kept_mutex);
    return executable;
}

ENTRY(void, glProgramBinary, GLuint name, GLenum format, const void *bytes, GLsizei length)
{
    struct context *context = layer_context();
    struct program *program = check_program(context, name);
    check_count(context, length);
    check_link(context, program);
    check_binary_format(context, format, GL_PROGRAM_BINARY_FORMATS, layer_witnessed());
    struct program_binary binary = {0};
    if (bytes && length == sizeof binary && format == OWN_PROGRAM_BINARY_FORMAT)
        memcpy(&binary, bytes, sizeof binary);
    if (layer_chooses())
        program_restore(context, program, kept_executable(binary.identity, NULL), binary.separable);
    else if (layer_accepts())
        program_load_binary(context, program);
    else if (program && !layer_witnessed() && format != OWN_PROGRAM_BINARY_FORMAT)
        program->link_status = false;
}

ENTRY(void, glGetProgramBinary, GLuint name, GLsizei room, GLsizei *length, GLenum *format,
      void *bytes)
{
    struct context *context = layer_context();
    struct program *program = check_linked(context, check_program(context, name));
    check_output_size(context, room);
    if (layer_witnessed()) {
        if (!layer_accepts())
            cannot_judge("the size of a driver's program binary");
        return;
    }
    check_binary_room(context, room, sizeof(struct program_binary));
    struct executable *executable = layer_accepts() ? program->linkage->executable : NULL;
    return_integer(length, executable ? sizeof(struct program_binary) : 0);
    if (!executable || !bytes)
        return;
    kept_executable(executable->identity, executable);
    memcpy(bytes, &(struct program_binary){executable->identity, program->linkage->separable},
           sizeof(struct program_binary));
    return_integer((GLint *)format, OWN_PROGRAM_BINARY_FORMAT);
}
