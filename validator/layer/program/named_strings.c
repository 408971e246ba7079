// The strings that shaders can #include.
#include "validator/layer/program/named_strings.h"

#include "reference/state/named_strings.h"
#include "validator/layer/names.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"
#include "validator/rules/shader_features.h"

#include <stdlib.h>
#include <string.h>

char *string_path(const GLchar *name, GLint length)
{
    char *copy = layer_copy_string(name, length), *path = include_path_resolve(NULL, copy);
    free(copy);
    return path;
}

// The root is a folder, and cannot have a string.
static char *name_path(const GLchar *name, GLint length)
{
    char *path = string_path(name, length);
    if (path && *path)
        return path;
    free(path);
    return NULL;
}

static const char *existing_string(const GLchar *name, GLint length)
{
    char *path = name_path(name, length);
    const char *string = check_named_string(layer_context(), path);
    free(path);
    return string;
}

ENTRY(void, glNamedStringARB, GLenum type, GLint name_length, const GLchar *name, GLint length,
      const GLchar *string)
{
    char *path = name_path(name, name_length);
    check_string_path(layer_context(), path);
    check_new_string(layer_context(), type, string);
    if (layer_accepts() && path)
        named_string_set(layer_context(), path, layer_copy_string(string, length));
    free(path);
}

ENTRY(void, glDeleteNamedStringARB, GLint length, const GLchar *name)
{
    char *path = name_path(name, length);
    if (check_named_string(layer_context(), path) && layer_accepts())
        named_string_set(layer_context(), path, NULL);
    free(path);
}

ENTRY(GLboolean, glIsNamedStringARB, GLint length, const GLchar *name)
{
    char *path = name_path(name, length);
    bool exists = path && named_string_find(layer_context(), path);
    free(path);
    return (GLboolean)layer_result(exists);
}

ENTRY(void, glGetNamedStringARB, GLint name_length, const GLchar *name, GLsizei room, GLint *length,
      GLchar *string)
{
    const char *found = existing_string(name, name_length);
    check_output_size(layer_context(), room);
    layer_return_string(found, "", room, length, string);
}

ENTRY(void, glGetNamedStringivARB, GLint length, const GLchar *name, GLenum parameter, GLint *value)
{
    const char *string = existing_string(name, length);
    bool wants_type = parameter == GL_NAMED_STRING_TYPE_ARB;
    check_program_query(layer_context(), parameter,
                        wants_type || parameter == GL_NAMED_STRING_LENGTH_ARB);
    if (string)
        layer_answer_integer(wants_type ? GL_SHADER_INCLUDE_ARB : (int64_t)strlen(string) + 1,
                             value);
}
