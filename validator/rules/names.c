#include "validator/rules/names.h"

RULE(count_negative, "names/count-negative", IN_ALL, INVALID_VALUE,
     "glGenBuffers glCreateBuffers glDeleteBuffers glGenVertexArrays glCreateVertexArrays "
     "glDeleteVertexArrays glGenQueries glCreateQueries glDeleteQueries glGenTransformFeedbacks "
     "glCreateTransformFeedbacks glDeleteTransformFeedbacks glGenProgramPipelines "
     "glCreateProgramPipelines glDeleteProgramPipelines glShaderSource glCreateShaderProgram "
     "glGenTextures glCreateTextures glDeleteTextures glGenSamplers glCreateSamplers "
     "glDeleteSamplers glGenFramebuffers glCreateFramebuffers glDeleteFramebuffers "
     "glGenRenderbuffers glCreateRenderbuffers glDeleteRenderbuffers "
     "glUniform glProgramUniform glDebugMessageControl",
     "a count is negative", "pass the number of elements in the array");
RULE(output_size_negative, "names/output-size-negative", IN_ALL, INVALID_VALUE,
     "glGetActiveAttrib glGetActiveUniform glGetActiveUniformName glGetAttachedShaders "
     "glGetShaderSource glGetShaderInfoLog glGetProgramInfoLog glGetDebugMessageLog "
     "glGetObjectLabel glGetSync",
     "the size of the buffer for the result is negative", "pass the size of the buffer");

bool check_count(const struct context *context, GLsizei count)
{
    return !VIOLATED_IF(count < 0, count_negative, "the count is %d", count);
}

void check_output_size(const struct context *context, GLsizei size)
{
    VIOLATE_IF(size < 0, output_size_negative, "the size is %d", size);
}

void *check_object_exists(const struct context *context, enum object_kind kind, GLuint name,
                          const struct rule *rule)
{
    void *object = object_find(context, kind, name);
    if (!object && check_name_generated(context, kind, name, rule))
        violate(context, rule, "name %u was generated, but has no object before its first bind",
                name);
    return object;
}

bool check_name_generated(const struct context *context, enum object_kind kind, GLuint name,
                          const struct rule *rule)
{
    if (name_is_in_use(context, kind, name))
        return true;
    violate(context, rule, "name %u was never generated, or was deleted", name);
    return false;
}
