// The status, logs and sources of shaders and programs.
#include "formats/base/integers.h"
#include "validator/layer/names.h"
#include "validator/layer/program/reflection.h"
#include "validator/layer/program/resource_list.h"
#include "validator/rules/names.h"
#include "validator/rules/program.h"

#include <string.h>

// With its terminator; 0 for none.
static int64_t string_size(const char *string)
{
    return string && *string ? (int64_t)strlen(string) + 1 : 0;
}

static bool object_parameter(const struct glsl_object *object, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_DELETE_STATUS:
        return answer_integer(answer, object->delete_pending);
    case GL_INFO_LOG_LENGTH:
        return answer_chosen(answer, string_size(object->log));
    case GL_COMPLETION_STATUS_KHR:
        return answer_chosen(answer, GL_TRUE);
    default:
        return false;
    }
}

static bool shader_parameter(const struct shader *shader, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_SHADER_TYPE:
        return answer_integer(answer, shader->type);
    case GL_COMPILE_STATUS:
        return answer_chosen(answer, shader->compile_status);
    case GL_SHADER_SOURCE_LENGTH: // a string may have had a terminator within its length
        return answer_chosen(answer, shader->source ? (int64_t)strlen(shader->source) + 1 : 0);
    case GL_SPIR_V_BINARY:
        return answer_integer(answer, shader->from_binary);
    default:
        return object_parameter(&shader->base, name, answer);
    }
}

// The parameters that tell the length of a list of resources, and of its longest name.
static const struct {
    GLenum interface, count, longest;
} lists[] = {
    {GL_PROGRAM_INPUT, GL_ACTIVE_ATTRIBUTES, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH},
    {GL_UNIFORM, GL_ACTIVE_UNIFORMS, GL_ACTIVE_UNIFORM_MAX_LENGTH},
    {GL_UNIFORM_BLOCK, GL_ACTIVE_UNIFORM_BLOCKS, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH},
    {GL_TRANSFORM_FEEDBACK_VARYING, GL_TRANSFORM_FEEDBACK_VARYINGS,
     GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ACTIVE_ATOMIC_COUNTER_BUFFERS},
};

static bool list_parameter(const struct program *program, GLenum name, struct answer *answer)
{
    for (size_t i = 0; name && i < COUNT_OF(lists); i++) {
        GLenum interface = lists[i].interface;
        // Only the inputs of a vertex stage are attributes.
        bool empty = interface == GL_PROGRAM_INPUT && !reflection_of(program)->attribute_count;
        if (name == lists[i].count)
            return answer_chosen(answer, empty ? 0 : resource_count(program, interface));
        if (name == lists[i].longest)
            return answer_chosen(answer,
                                 empty ? 0 : resource_greatest(program, interface, GL_NAME_LENGTH));
    }
    return false;
}

static bool link_parameter(const struct executable *linked, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_COMPUTE_WORK_GROUP_SIZE:
        answer_integers(answer, linked->local_size, COUNT_OF(linked->local_size));
        answer->implementation_dependent = !linked->local_size[0]; // only the driver could link it
        return true;
    case GL_TESS_CONTROL_OUTPUT_VERTICES:
        return answer_chosen(answer, linked->tessellation.control_vertices);
    case GL_TESS_GEN_MODE:
        return answer_chosen(answer, linked->tessellation.domain);
    case GL_TESS_GEN_SPACING:
        return answer_chosen(answer, linked->tessellation.spacing);
    case GL_TESS_GEN_VERTEX_ORDER:
        return answer_chosen(answer, linked->tessellation.order);
    case GL_TESS_GEN_POINT_MODE:
        return answer_chosen(answer, linked->tessellation.point_mode);
    case GL_GEOMETRY_VERTICES_OUT:
        return answer_chosen(answer, linked->geometry.max_vertices);
    case GL_GEOMETRY_INPUT_TYPE:
        return answer_chosen(answer, linked->geometry.input);
    case GL_GEOMETRY_OUTPUT_TYPE:
        return answer_chosen(answer, linked->geometry.output);
    case GL_GEOMETRY_SHADER_INVOCATIONS:
        return answer_chosen(answer, max_int(linked->geometry.invocations, 1));
    case GL_PROGRAM_BINARY_LENGTH:
        return answer_chosen(answer, linked->identity ? sizeof(struct program_binary) : 0);
    default: // the reference offers the other stages only when it follows a driver
        return stage_of_program_parameter(name) != STAGE_COUNT && answer_chosen(answer, 0);
    }
}

// That of glCreateShaderProgramv has no name, and the program must not see it.
static size_t count_named_shaders(const struct program *program, GLuint *names, size_t room)
{
    size_t count = 0;
    for (size_t i = 0; i < program->shaders.count && count < room; i++) {
        GLuint name = object_name(program->shaders.items[i]);
        if (name && names)
            names[count] = name;
        count += name != 0;
    }
    return count;
}

static bool program_parameter(const struct program *program, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_LINK_STATUS:
        return answer_chosen(answer, program->link_status);
    case GL_VALIDATE_STATUS:
        return answer_chosen(answer, program->validate_status);
    case GL_ATTACHED_SHADERS:
        return answer_integer(answer, (int64_t)count_named_shaders(program, NULL, SIZE_MAX));
    case GL_TRANSFORM_FEEDBACK_BUFFER_MODE: // these may or may not wait for the next link
        return answer_chosen(answer, program->feedback_mode);
    case GL_PROGRAM_SEPARABLE:
        return answer_chosen(answer, program->separable);
    case GL_PROGRAM_BINARY_RETRIEVABLE_HINT:
        return answer_chosen(answer, program->linkage && program->linkage->binary_retrievable);
    default:
        return object_parameter(&program->base, name, answer) ||
               list_parameter(program, name, answer) ||
               link_parameter(reflection_of(program), name, answer);
    }
}

static void get_shader(const struct shader *shader, GLenum name, void *value)
{
    static const struct shader absent;
    struct answer answer;
    check_program_query(layer_context(), name,
                        shader_parameter(shader ? shader : &absent, name, &answer));
    if (layer_accepts())
        layer_answer(&answer, value);
}

static void get_program(const struct program *program, GLenum name, void *value)
{
    static const struct program absent;
    struct answer answer;
    check_program_query(layer_context(), name,
                        program_parameter(program ? program : &absent, name, &answer));
    if (stage_of_program_parameter(name) != STAGE_COUNT)
        check_program_has_stage(layer_context(), program, stage_of_program_parameter(name));
    if (layer_accepts())
        layer_answer(&answer, value);
}

ENTRY(void, glGetShaderiv, GLuint name, GLenum parameter, GLint *value)
{
    if (parameter == GL_COMPILE_STATUS || parameter == GL_INFO_LOG_LENGTH ||
        parameter == GL_SHADER_SOURCE_LENGTH)
        check_has_compiler(layer_context());
    get_shader(check_shader(layer_context(), name), parameter, value);
}

ENTRY(void, glGetProgramiv, GLuint name, GLenum parameter, GLint *value)
{
    get_program(check_program(layer_context(), name), parameter, value);
}

static void get_object(GLhandleARB name, GLenum parameter, void *value)
{
    const struct glsl_object *object = check_glsl_object(layer_context(), name);
    if (object && parameter == GL_OBJECT_TYPE_ARB)
        layer_answer_integer(object->is_program ? GL_PROGRAM_OBJECT_ARB : GL_SHADER_OBJECT_ARB,
                             value);
    else if (object && object->is_program)
        get_program((const struct program *)object, parameter, value);
    else if (object)
        get_shader((const struct shader *)object, parameter, value);
}

ENTRY(void, glGetObjectParameterivARB, GLhandleARB name, GLenum parameter, GLint *value)
{
    get_object(name, parameter, value);
}

ENTRY(void, glGetObjectParameterfvARB, GLhandleARB name, GLenum parameter, GLfloat *value)
{
    get_object(name, parameter, value);
}

static void get_log(const struct glsl_object *object, GLsizei size, GLsizei *length, GLchar *log)
{
    check_output_size(layer_context(), size);
    layer_return_string(object ? object->log : NULL, "", size, length, log);
}

ENTRY(void, glGetShaderInfoLog, GLuint name, GLsizei size, GLsizei *length, GLchar *log)
{
    get_log((struct glsl_object *)check_shader(layer_context(), name), size, length, log);
}

ENTRY(void, glGetProgramInfoLog, GLuint name, GLsizei size, GLsizei *length, GLchar *log)
{
    get_log((struct glsl_object *)check_program(layer_context(), name), size, length, log);
}

ENTRY(void, glGetInfoLogARB, GLuint name, GLsizei size, GLsizei *length, GLchar *log)
{
    get_log(check_glsl_object(layer_context(), name), size, length, log);
}

ENTRY(void, glGetShaderSource, GLuint name, GLsizei size, GLsizei *length, GLchar *source)
{
    const struct shader *shader = check_shader(layer_context(), name);
    check_output_size(layer_context(), size);
    layer_return_string(shader ? shader->source : NULL, "", size, length, source);
}

static void get_attached(GLuint name, GLsizei room, GLsizei *count, GLuint *names)
{
    const struct program *program = check_program(layer_context(), name);
    check_output_size(layer_context(), room);
    if (layer_chooses())
        return_integer(count, (GLint)count_named_shaders(program, names, (size_t)room));
}

ENTRY(void, glGetAttachedShaders, GLuint name, GLsizei room, GLsizei *count, GLuint *names)
{
    get_attached(name, room, count, names);
}

ENTRY(void, glGetAttachedObjectsARB, GLhandleARB name, GLsizei room, GLsizei *count,
      GLhandleARB *names)
{
    get_attached(name, room, count, names);
}

// Every precision is computed as 32 bits.
ENTRY(void, glGetShaderPrecisionFormat, GLenum stage, GLenum type, GLint *range, GLint *precision)
{
    struct context *context = layer_context();
    check_program_query(context, stage, stage == GL_VERTEX_SHADER || stage == GL_FRAGMENT_SHADER);
    check_has_compiler(context);
    check_program_query(context, type, type >= GL_LOW_FLOAT && type <= GL_HIGH_INT);
    if (!layer_chooses())
        return;
    bool integer = type >= GL_LOW_INT;
    range[0] = integer ? 31 : 127;
    range[1] = integer ? 30 : 127;
    *precision = integer ? 0 : 23;
}
