#include "reference/state/named_strings.h"

#include "validator/rules/shader_features.h"

RULE(path_invalid, "named-string/path-invalid", IN_GL, INVALID_VALUE,
     "ARB_shading_language_include", "a name or a search path is NULL, or is not a valid path",
     "begin it with a slash, and put no two slashes together");
RULE(string_missing, "named-string/missing", IN_GL, INVALID_OPERATION,
     "ARB_shading_language_include", "there is no string of that name",
     "define it with glNamedStringARB first");
RULE(string_null, "named-string/string-null", IN_GL, INVALID_VALUE, "ARB_shading_language_include",
     "string is NULL", "pass an empty string, or delete it with glDeleteNamedStringARB");
RULE(type_invalid, "named-string/type-invalid", IN_GL, INVALID_ENUM | INVALID_VALUE,
     "ARB_shading_language_include", "type is not GL_SHADER_INCLUDE_ARB", "there is no other type",
     .note = "the specification names no error for this", .preferred = INVALID_VALUE);
RULE(no_shader, "named-string/compile-without-shader", IN_GL, INVALID_OPERATION | INVALID_VALUE,
     "ARB_shading_language_include",
     "glCompileShaderIncludeARB is given a name that is no shader's",
     "pass what glCreateShader returned",
     .note = "the extension gives GL_INVALID_OPERATION, where glCompileShader has GL_INVALID_VALUE",
     .preferred = INVALID_OPERATION);

bool check_including_shader(const struct context *context, GLuint name)
{
    return !VIOLATED_IF(!shader_find(context, name), no_shader, "%u is not a shader", name);
}

void check_string_path(const struct context *context, const char *path)
{
    VIOLATE_IF(!path, path_invalid, "it is not a path from the root");
}

const char *check_named_string(const struct context *context, const char *path)
{
    check_string_path(context, path);
    const char *string = path ? named_string_find(context, path) : NULL;
    VIOLATE_IF(path && !string, string_missing, "\"%s\" has no string", path);
    return string;
}

void check_new_string(const struct context *context, GLenum type, const char *string)
{
    VIOLATE_IF(type != GL_SHADER_INCLUDE_ARB, type_invalid, "type is %s", api_enum_name(type));
    VIOLATE_IF(!string, string_null, "there is no string");
}
