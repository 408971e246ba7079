#include "validator/rules/program.h"

#include "reference/state/feedback.h"
#include "validator/rules/names.h"

#include <string.h>

#define SHADER_PAGES                                                                           \
    "glAttachShader glDetachShader glShaderSource glCompileShader glDeleteShader glGetShader " \
    "glGetShaderSource glGetShaderInfoLog glShaderBinary"
#define PROGRAM_PAGES                                                                           \
    "glLinkProgram glUseProgram glValidateProgram glDeleteProgram glGetProgram "                \
    "glGetProgramInfoLog glGetAttachedShaders glBindAttribLocation glBindFragDataLocation "     \
    "glBindFragDataLocationIndexed glGetAttribLocation glGetUniformLocation glGetActiveAttrib " \
    "glGetActiveUniform glGetActiveUniformsiv glGetActiveUniformName glGetActiveUniformBlock "  \
    "glGetActiveUniformBlockName glGetUniform glGetUniformIndices glGetUniformBlockIndex "      \
    "glUniformBlockBinding glProgramUniform glProgramParameter glProgramBinary "                \
    "glGetProgramBinary glGetFragDataLocation glGetFragDataIndex glTransformFeedbackVaryings "  \
    "glGetTransformFeedbackVarying"

RULE(name_unknown, "program/name-unknown", IN_ALL, INVALID_VALUE, SHADER_PAGES " " PROGRAM_PAGES,
     "the name is that of no shader or program",
     "pass what glCreateShader or glCreateProgram returned, before it is deleted");
RULE(wrong_kind, "program/wrong-kind", IN_ALL, INVALID_OPERATION, SHADER_PAGES " " PROGRAM_PAGES,
     "a shader is given in place of a program, or the other way round",
     "check the order of the arguments, and glGetShaderiv against glGetProgramiv");
RULE(not_linked, "program/not-linked", IN_ALL, INVALID_OPERATION,
     "glUseProgram glUseProgramStages glActiveShaderProgram glGetAttribLocation "
     "glGetUniformLocation glGetFragDataLocation glGetUniform glUniform glProgramUniform "
     "glGetProgramBinary glGetProgramResourceLocation",
     "the program was never linked, or its last link failed",
     "check GL_LINK_STATUS after glLinkProgram, and read glGetProgramInfoLog");
RULE(deleted, "program/deleted", IN_WEBGL, INVALID_VALUE,
     "glGetAttribLocation glGetUniformLocation",
     "a location is asked of a program that was deleted, even if it is still in use",
     "ask for the locations before deleting the program");
RULE(type_invalid, "shader/type-invalid", IN_ALL, INVALID_ENUM,
     "glCreateShader glCreateShaderProgram glGetProgramStage glGetSubroutineIndex",
     "the type is not a shader stage of this context", "check the version that the stage needs");
RULE(compile_binary, "shader/compile-binary", IN_GL, INVALID_OPERATION, "glCompileShader",
     "the shader holds a SPIR-V binary", "call glSpecializeShader in its place");
RULE(
    no_compiler, "shader/no-compiler", IN_ES2, INVALID_OPERATION,
    "glShaderSource glCompileShader glReleaseShaderCompiler glGetShaderPrecisionFormat glGetShader",
    "the driver has no shader compiler",
    "ask for GL_SHADER_COMPILER, and load binaries with glShaderBinary");
RULE(attached_twice, "program/shader-already-attached", IN_ALL, INVALID_OPERATION, "glAttachShader",
     "the shader is attached already, or in ES another of its type is",
     "detach the old shader first");
RULE(not_attached, "program/shader-not-attached", IN_ALL, INVALID_OPERATION, "glDetachShader",
     "the shader is not attached to the program", "detach each shader once");
RULE(feedback_active, "program/feedback-active", IN_ALL, INVALID_OPERATION,
     "glUseProgram glLinkProgram glBindProgramPipeline glUseProgramStages",
     "the program is changed or linked while transform feedback uses it",
     "call glEndTransformFeedback first");
RULE(name_reserved, "program/variable-name-reserved", IN_ALL, INVALID_OPERATION,
     "glBindAttribLocation glBindFragDataLocation glBindFragDataLocationIndexed",
     "the name starts with gl_, or in WebGL with webgl_ or _webgl_",
     "built-in variables have no location to bind");
RULE(name_unsafe, "program/variable-name-invalid", IN_WEBGL, INVALID_VALUE,
     "glBindAttribLocation glGetAttribLocation glGetUniformLocation",
     "the name is too long for WebGL, or has a character that GLSL ES lacks",
     "keep to 256 characters (1024 in WebGL 2) of plain ASCII");
RULE(output_invalid, "program/output-location-invalid", IN_ALL, INVALID_VALUE,
     "glBindFragDataLocation glBindFragDataLocationIndexed",
     "index is above 1, or colorNumber is not below the number of draw buffers for that index",
     "dual-source blending has only GL_MAX_DUAL_SOURCE_DRAW_BUFFERS outputs");
RULE(value_invalid, "program/parameter-value-invalid", IN_ALL, INVALID_VALUE, "glProgramParameter",
     "value is not GL_TRUE or GL_FALSE", "pass 0 or 1");
RULE(format_invalid, "program/binary-format-invalid", IN_ALL, INVALID_ENUM,
     "glProgramBinary glShaderBinary", "the driver has no such binary format",
     "fall back to compiling from source");
RULE(parameter_invalid, "program/parameter-invalid", IN_ALL, INVALID_ENUM,
     "glGetShader glGetProgram glGetActiveUniformsiv glGetActiveUniformBlock glProgramParameter "
     "glGetShaderPrecisionFormat glGetProgramPipeline glGetProgramInterface glGetProgramResource "
     "glGetProgramResourceIndex glGetProgramResourceName glGetProgramResourceLocation",
     "an enum is not one that the command has in this context",
     "use a name from the command's man page");
RULE(stage_missing, "program/stage-missing", IN_ALL, INVALID_OPERATION, "glGetProgram",
     "the query is about a stage that the program was not linked with",
     "ask only a linked program that has the stage");
RULE(index_inactive, "program/index-not-active", IN_ALL, INVALID_VALUE,
     "glGetActiveAttrib glGetActiveUniform glGetActiveUniformName glGetActiveUniformsiv "
     "glGetActiveUniformBlock glGetActiveUniformBlockName glUniformBlockBinding "
     "glGetTransformFeedbackVarying glGetProgramResource glGetProgramResourceName",
     "the index is not below the number of active variables or blocks",
     "check for GL_INVALID_INDEX: the compiler drops what is not used");
RULE(pipeline_unknown, "pipeline/name-not-generated", IN_ALL, INVALID_OPERATION,
     "glBindProgramPipeline glUseProgramStages glActiveShaderProgram glGetProgramPipeline "
     "glValidateProgramPipeline",
     "the name is not from glGenProgramPipelines, or was deleted",
     "generate it in this context: pipelines are not shared");
RULE(log_unknown, "pipeline/log-name-not-generated", IN_ALL, INVALID_VALUE,
     "glGetProgramPipelineInfoLog", "the name is not from glGenProgramPipelines, or was deleted",
     "generate it in this context: pipelines are not shared",
     .note = "the man page gives GL_INVALID_OPERATION, and the specification GL_INVALID_VALUE");
RULE(stages_unknown, "pipeline/stages-unknown", IN_ALL, INVALID_VALUE, "glUseProgramStages",
     "stages has a bit that is no stage, and is not GL_ALL_SHADER_BITS",
     "use the GL_*_SHADER_BIT values");
RULE(not_separable, "pipeline/program-not-separable", IN_ALL, INVALID_OPERATION,
     "glUseProgramStages", "the program was not linked as separable",
     "set GL_PROGRAM_SEPARABLE with glProgramParameteri before linking");

struct glsl_object *check_glsl_object(const struct context *context, GLuint name)
{
    return check_object_exists(context, OBJECT_PROGRAM, name, &name_unknown);
}

static void *check_kind(const struct context *context, GLuint name, bool program)
{
    struct glsl_object *object = check_glsl_object(context, name);
    bool wrong = VIOLATED_IF(object && object->is_program != program, wrong_kind, "%u is a %s",
                             name, program ? "shader" : "program");
    return wrong ? NULL : object;
}

struct shader *check_shader(const struct context *context, GLuint name)
{
    return check_kind(context, name, false);
}

struct program *check_program(const struct context *context, GLuint name)
{
    return check_kind(context, name, true);
}

static bool check_link_status(const struct context *context, const struct program *program)
{
    if (!VIOLATED_IF(program && !program->link_status, not_linked, "%s%s",
                     program->base.failure ? program->base.failure : object_describe(program),
                     program->base.failure ? "" : " was never linked"))
        return true;
    violation_concerns(program);
    return false;
}

struct program *check_linked(const struct context *context, struct program *program)
{
    return check_link_status(context, program) ? program : NULL;
}

bool check_variables_known(const struct context *context, const struct program *program)
{
    return context->features.webgl != 2 || check_link_status(context, program);
}

void check_not_deleted(const struct context *context, const struct program *program)
{
    if (VIOLATED_IF(program && program->base.delete_pending, deleted, "%s was deleted",
                    object_describe(program)))
        violation_concerns(program);
}

void check_shader_type(const struct context *context, GLenum type)
{
    VIOLATE_IF(shader_stage_of(type) == STAGE_COUNT || !context_has_enum(context, type),
               type_invalid, "the type is %s", api_enum_name(type));
}

void check_has_compiler(const struct context *context)
{
    struct answer compiler;
    VIOLATE_IF(limits_query(context, GL_SHADER_COMPILER, &compiler) &&
                   compiler.floats[0] == GL_FALSE,
               no_compiler, "GL_SHADER_COMPILER is GL_FALSE");
}

void check_compile(const struct context *context, const struct shader *shader)
{
    VIOLATE_IF(shader && shader->from_binary, compile_binary, "shader %u came from glShaderBinary",
               object_name(shader));
}

void check_attach(const struct context *context, const struct program *program,
                  const struct shader *shader)
{
    for (size_t i = 0; program && shader && i < program->shaders.count; i++) {
        const struct shader *other = program->shaders.items[i];
        VIOLATE_IF(other == shader || (context->features.es && other->type == shader->type),
                   attached_twice, "%s has %s shader %u", object_describe(program),
                   shader_stage_name(shader_stage_of(other->type)), object_name(other));
    }
}

void check_detach(const struct context *context, const struct program *program,
                  const struct shader *shader)
{
    VIOLATE_IF(program && shader && !program_has_shader(program, shader), not_attached,
               "%s lacks shader %u", object_describe(program), object_name(shader));
}

void check_link(const struct context *context, const struct program *program)
{
    size_t cursor = 0;
    for (const struct feedback *feedback = context->feedback->initial; program && feedback;
         feedback = object_next(context, OBJECT_TRANSFORM_FEEDBACK, &cursor))
        VIOLATE_IF(feedback->program == program, feedback_active, "%s is active with %s",
                   object_describe(feedback), object_describe(program));
}

void check_program_change(const struct context *context)
{
    VIOLATE_IF(feedback_capturing(context), feedback_active, "%s is active and not paused",
               object_describe(context->feedback->bound));
}

static bool starts_with(const char *name, const char *prefix)
{
    return !strncmp(name, prefix, strlen(prefix));
}

static bool is_webgl_name(const struct context *context, const char *name)
{
    for (const char *at = name; *at; at++)
        if ((*at < ' ' && (*at < '\t' || *at > '\r')) || *at > '~' || strchr("\"$`@\\'", *at))
            return false;
    return strlen(name) <= (context->features.webgl == 1 ? 256U : 1024U);
}

void check_variable_name(const struct context *context, const char *name, bool binding)
{
    if (!name)
        return;
    bool webgl = context->features.webgl;
    VIOLATE_IF(webgl && !is_webgl_name(context, name), name_unsafe, "the name has %zu bytes",
               strlen(name));
    VIOLATE_IF(binding && (starts_with(name, "gl_") || (webgl && (starts_with(name, "webgl_") ||
                                                                  starts_with(name, "_webgl_")))),
               name_reserved, "the name has a reserved prefix");
}

void check_output_location(const struct context *context, GLuint color, GLuint index)
{
    int count =
        context_limit(context, index ? GL_MAX_DUAL_SOURCE_DRAW_BUFFERS : GL_MAX_DRAW_BUFFERS);
    VIOLATE_IF(index > 1 || color >= (GLuint)count, output_invalid,
               "colorNumber is %u, of %d, and index is %u", color, count, index);
}

void check_program_parameter(const struct context *context, GLenum name, GLint value)
{
    check_program_query(context, name,
                        name == GL_PROGRAM_SEPARABLE || name == GL_PROGRAM_BINARY_RETRIEVABLE_HINT);
    VIOLATE_IF(value != GL_TRUE && value != GL_FALSE, value_invalid, "value is %d", value);
}

void check_binary_format(const struct context *context, GLenum format, GLenum list,
                         bool driver_may_have)
{
    struct answer formats = {.count = 0};
    if (format == GL_SHADER_BINARY_FORMAT_SPIR_V && list == GL_SHADER_BINARY_FORMATS &&
        (HAS(context, ARB_gl_spirv) || context_has_version(context, SINCE_GL(4, 6), NO_ES)))
        return;
    if (format == OWN_PROGRAM_BINARY_FORMAT && list == GL_PROGRAM_BINARY_FORMATS &&
        !driver_may_have)
        return;
    if (!limits_query(context, list, &formats) && driver_may_have) {
        cannot_judge("a driver's binary formats");
        return;
    }
    int index = 0;
    while (index < formats.count && formats.floats[index] != format)
        index++;
    VIOLATE_IF(index == formats.count, format_invalid,
               "the format is 0x%x, and there are %d others", format, formats.count);
}

void check_program_query(const struct context *context, GLenum name, bool known)
{
    VIOLATE_IF(!known || !context_has_enum(context, name), parameter_invalid,
               "%s is not accepted here", api_enum_name(name));
}

void check_program_has_stage(const struct context *context, const struct program *program,
                             enum shader_stage stage)
{
    VIOLATE_IF(program && (!program->link_status || !(program->linkage->stages >> stage & 1)),
               stage_missing, "%s has no linked %s stage", object_describe(program),
               shader_stage_name(stage));
}

bool check_active_index(const struct context *context, GLuint index, int count, const char *things)
{
    return !VIOLATED_IF(index >= (GLuint)count, index_inactive,
                        "the index is %d, and the program has %d active %s", (GLint)index, count,
                        things);
}

bool check_pipeline_name(const struct context *context, GLuint name)
{
    return check_name_generated(context, OBJECT_PIPELINE, name, &pipeline_unknown);
}

void check_pipeline_has_log(const struct context *context, GLuint name)
{
    check_name_generated(context, OBJECT_PIPELINE, name, &log_unknown);
}

void check_pipeline_stages(const struct context *context, GLuint pipeline, GLbitfield stages,
                           const struct program *program)
{
    GLbitfield known = 0;
    EACH_STAGE(stage, stages_offered(&context->features))
        known |= stage_table[stage].bit;
    VIOLATE_IF(stages != GL_ALL_SHADER_BITS && stages & ~known, stages_unknown, "stages is 0x%x",
               stages);
    VIOLATE_IF(program && !program->linkage->separable, not_separable, "%s is not separable",
               object_describe(program));
    if (pipeline == object_name(context->programs->pipeline) && !context->programs->current)
        check_program_change(context);
}
