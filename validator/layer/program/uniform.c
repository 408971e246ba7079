// glUniform, glProgramUniform and glGetUniform, in every type.
#include "validator/hazards/mistakes/mistakes.h"
#include "validator/layer/family.h"
#include "validator/rules/program.h"

#include <string.h>

static void set_uniform(struct program *program, GLint location, struct uniform_values values)
{
    const struct uniform_location *at = check_uniform(layer_context(), program, location, &values);
    if (location == -1 && layer_context()->inquiry && program && layer_accepts())
        linkage_set_dropped(program->linkage, &values, layer_context()->call);
    if (!at || !layer_accepts())
        return;
    linkage_set_uniform(program->linkage, at, &values);
    mistakes_of_uniform(layer_context(), program, location);
}

struct shape {
    int columns, rows; // a vector is one column
};

// The arguments are the program for glProgramUniform, and the location. Then come the values
// themselves; or a count, for a matrix whether to transpose, and an array.
static void set_values(struct api_call *call, const void *data)
{
    const struct shape *shape = data;
    const struct api_function_info *function = &api_functions[call->function];
    int last = function->param_count - 1;
    bool names_program = function->params[0].type == API_TYPE_U32;
    bool is_array = function->params[last].indirection;
    const union api_value *args = call->args + names_program;
    struct program *program = names_program
                                  ? check_program(layer_context(), (GLuint)call->args[0].u)
                                  : check_uniform_program(layer_context());
    union api_value room[4];
    set_uniform(
        program, (GLint)args[0].i,
        (struct uniform_values){
            .scalar = family_type(call, last),
            .columns = shape->columns,
            .rows = shape->rows,
            .count = is_array ? (GLsizei)args[1].i : 1,
            .transpose = shape->columns > 1 && (GLboolean)args[2].u,
            .data = family_array(call, is_array ? last : 1 + names_program, shape->rows, room)});
}
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 1), glUniform1d, glUniform1dv, glUniform1f,
       glUniform1fv, glUniform1i, glUniform1i64ARB, glUniform1i64vARB, glUniform1iv, glUniform1ui,
       glUniform1ui64ARB, glUniform1ui64vARB, glUniform1uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 1), glProgramUniform1d, glProgramUniform1dEXT,
       glProgramUniform1dv, glProgramUniform1dvEXT, glProgramUniform1f, glProgramUniform1fv,
       glProgramUniform1i, glProgramUniform1i64ARB, glProgramUniform1i64vARB, glProgramUniform1iv,
       glProgramUniform1ui, glProgramUniform1ui64ARB, glProgramUniform1ui64vARB,
       glProgramUniform1uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 2), glUniform2d, glUniform2dv, glUniform2f,
       glUniform2fv, glUniform2i, glUniform2i64ARB, glUniform2i64vARB, glUniform2iv, glUniform2ui,
       glUniform2ui64ARB, glUniform2ui64vARB, glUniform2uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 2), glProgramUniform2d, glProgramUniform2dEXT,
       glProgramUniform2dv, glProgramUniform2dvEXT, glProgramUniform2f, glProgramUniform2fv,
       glProgramUniform2i, glProgramUniform2i64ARB, glProgramUniform2i64vARB, glProgramUniform2iv,
       glProgramUniform2ui, glProgramUniform2ui64ARB, glProgramUniform2ui64vARB,
       glProgramUniform2uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 3), glUniform3d, glUniform3dv, glUniform3f,
       glUniform3fv, glUniform3i, glUniform3i64ARB, glUniform3i64vARB, glUniform3iv, glUniform3ui,
       glUniform3ui64ARB, glUniform3ui64vARB, glUniform3uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 3), glProgramUniform3d, glProgramUniform3dEXT,
       glProgramUniform3dv, glProgramUniform3dvEXT, glProgramUniform3f, glProgramUniform3fv,
       glProgramUniform3i, glProgramUniform3i64ARB, glProgramUniform3i64vARB, glProgramUniform3iv,
       glProgramUniform3ui, glProgramUniform3ui64ARB, glProgramUniform3ui64vARB,
       glProgramUniform3uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 4), glUniform4d, glUniform4dv, glUniform4f,
       glUniform4fv, glUniform4i, glUniform4i64ARB, glUniform4i64vARB, glUniform4iv, glUniform4ui,
       glUniform4ui64ARB, glUniform4ui64vARB, glUniform4uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 4), glProgramUniform4d, glProgramUniform4dEXT,
       glProgramUniform4dv, glProgramUniform4dvEXT, glProgramUniform4f, glProgramUniform4fv,
       glProgramUniform4i, glProgramUniform4i64ARB, glProgramUniform4i64vARB, glProgramUniform4iv,
       glProgramUniform4ui, glProgramUniform4ui64ARB, glProgramUniform4ui64vARB,
       glProgramUniform4uiv)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 1), glProgramUniform1i64NV,
       glProgramUniform1i64vNV, glProgramUniform1ui64NV, glProgramUniform1ui64vNV, glUniform1i64NV,
       glUniform1i64vNV, glUniform1ui64NV, glUniform1ui64vNV)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 2), glProgramUniform2i64NV,
       glProgramUniform2i64vNV, glProgramUniform2ui64NV, glProgramUniform2ui64vNV, glUniform2i64NV,
       glUniform2i64vNV, glUniform2ui64NV, glUniform2ui64vNV)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 3), glProgramUniform3i64NV,
       glProgramUniform3i64vNV, glProgramUniform3ui64NV, glProgramUniform3ui64vNV, glUniform3i64NV,
       glUniform3i64vNV, glUniform3ui64NV, glUniform3ui64vNV)
FAMILY(set_values, WITH(shape, .columns = 1, .rows = 4), glProgramUniform4i64NV,
       glProgramUniform4i64vNV, glProgramUniform4ui64NV, glProgramUniform4ui64vNV, glUniform4i64NV,
       glUniform4i64vNV, glUniform4ui64NV, glUniform4ui64vNV)
FAMILY(set_values, WITH(shape, .columns = 2, .rows = 2), glProgramUniformMatrix2dv,
       glProgramUniformMatrix2dvEXT, glProgramUniformMatrix2fv, glUniformMatrix2dv,
       glUniformMatrix2fv)
FAMILY(set_values, WITH(shape, .columns = 3, .rows = 3), glProgramUniformMatrix3dv,
       glProgramUniformMatrix3dvEXT, glProgramUniformMatrix3fv, glUniformMatrix3dv,
       glUniformMatrix3fv)
FAMILY(set_values, WITH(shape, .columns = 4, .rows = 4), glProgramUniformMatrix4dv,
       glProgramUniformMatrix4dvEXT, glProgramUniformMatrix4fv, glUniformMatrix4dv,
       glUniformMatrix4fv)
FAMILY(set_values, WITH(shape, .columns = 2, .rows = 3), glProgramUniformMatrix2x3dv,
       glProgramUniformMatrix2x3dvEXT, glProgramUniformMatrix2x3fv, glUniformMatrix2x3dv,
       glUniformMatrix2x3fv)
FAMILY(set_values, WITH(shape, .columns = 2, .rows = 4), glProgramUniformMatrix2x4dv,
       glProgramUniformMatrix2x4dvEXT, glProgramUniformMatrix2x4fv, glUniformMatrix2x4dv,
       glUniformMatrix2x4fv)
FAMILY(set_values, WITH(shape, .columns = 3, .rows = 2), glProgramUniformMatrix3x2dv,
       glProgramUniformMatrix3x2dvEXT, glProgramUniformMatrix3x2fv, glUniformMatrix3x2dv,
       glUniformMatrix3x2fv)
FAMILY(set_values, WITH(shape, .columns = 3, .rows = 4), glProgramUniformMatrix3x4dv,
       glProgramUniformMatrix3x4dvEXT, glProgramUniformMatrix3x4fv, glUniformMatrix3x4dv,
       glUniformMatrix3x4fv)
FAMILY(set_values, WITH(shape, .columns = 4, .rows = 2), glProgramUniformMatrix4x2dv,
       glProgramUniformMatrix4x2dvEXT, glProgramUniformMatrix4x2fv, glUniformMatrix4x2dv,
       glUniformMatrix4x2fv)
FAMILY(set_values, WITH(shape, .columns = 4, .rows = 3), glProgramUniformMatrix4x3dv,
       glProgramUniformMatrix4x3dvEXT, glProgramUniformMatrix4x3fv, glUniformMatrix4x3dv,
       glUniformMatrix4x3fv)

static void answer_uniform(const struct glsl_type *type, const uint32_t *words,
                           struct answer *answer)
{
    GLenum scalar = type->kind == GLSL_NUMBER ? type->scalar : GL_INT;
    bool real = scalar == GL_FLOAT || scalar == GL_DOUBLE;
    answer->type = real ? ANSWER_FLOAT : ANSWER_INTEGER;
    answer->count = type->columns * type->rows;
    if (glsl_type_words(type) > answer->count) {
        memcpy(answer->integers, words, (size_t)answer->count * sizeof(int64_t));
        return;
    }
    for (int i = 0; i < answer->count; i++) {
        float single;
        memcpy(&single, &words[i], sizeof single);
        if (real)
            answer->floats[i] = single;
        else
            answer->integers[i] = scalar == GL_INT ? (int32_t)words[i] : (int64_t)words[i];
    }
}

// The arguments are the program, the location, for glGetnUniform the array's size, and the array.
static void get_uniform(struct api_call *call, const void *data)
{
    (void)data;
    int last = api_functions[call->function].param_count - 1;
    GLenum scalar = family_type(call, last);
    GLsizei room = last > 2 ? (GLsizei)call->args[2].i : INT32_MAX;
    struct context *context = layer_context();
    struct program *program = check_program(context, (GLuint)call->args[0].u);
    const struct uniform_location *at = check_get_uniform(context, program, (GLint)call->args[1].i,
                                                          family_type_size(call, last), room);
    const uint32_t *words =
        at && layer_accepts() ? linkage_uniform_words(program->linkage, at) : NULL;
    if (!words)
        return;
    const struct glsl_type *type = program->linkage->uniforms.items[at->uniform].type;
    struct answer answer;
    answer_uniform(type, words, &answer);
    // ES may keep fewer bits, and a conversion may round either way.
    answer.implementation_dependent =
        type->kind == GLSL_NUMBER && (context->features.es || type->scalar != scalar);
    for (int i = 0; scalar == GL_UNSIGNED_INT && i < answer.count; i++)
        if (answer.type == ANSWER_FLOAT ? answer.floats[i] < 0 : answer.integers[i] < 0)
            answer.integers[i] = 0;
    layer_answer(&answer, call->args[last].p);
}
FAMILY(get_uniform, NULL, glGetUniformdv, glGetUniformfv, glGetUniformi64vARB, glGetUniformi64vNV,
       glGetUniformui64vNV, glGetUniformiv, glGetUniformui64vARB, glGetUniformuiv, glGetnUniformdv,
       glGetnUniformdvARB, glGetnUniformfv, glGetnUniformfvARB, glGetnUniformi64vARB,
       glGetnUniformiv, glGetnUniformivARB, glGetnUniformui64vARB, glGetnUniformuiv,
       glGetnUniformuivARB)
