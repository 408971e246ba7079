// The pages of shaders, programs, pipelines and uniforms.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define NOT_LINKED(...) BREAKS("program/not-linked", OPERATION, __VA_ARGS__)
#define NOT_ACTIVE(...) BREAKS("program/index-not-active", VALUE, __VA_ARGS__)
#define UNKNOWN(...) BREAKS("program/parameter-invalid", ENUM, __VA_ARGS__)
#define NO_ROOM(...) BREAKS("names/output-size-negative", VALUE, __VA_ARGS__)

// The last is left current, for what only desktop GL has.
static const enum test_api apis[] = {TEST_ES32, TEST_GL_CORE};

static const char vertex_source[] =
    "#version 310 es\n in vec4 position; uniform Block { vec4 member; };"
    "layout(location = 0) uniform float real; layout(location = 1) uniform int whole;"
    "layout(location = 2) uniform uint natural; layout(location = 3) uniform sampler2D picture;"
    "void main() { gl_Position = position * member * real * float(whole) * float(natural) * "
    "texture(picture, vec2(0)); }";
static const char fragment_source[] =
    "#version 310 es\n out lowp vec4 color; void main() { color = vec4(1); }";
enum {
    REAL,
    WHOLE,
    NATURAL,
    PICTURE,
    UNIFORM_COUNT = 5
};

static char text[64];
static GLuint numbers[4];

static GLuint linked_program(void)
{
    return use_program(assemble_program(vertex_source, NULL, fragment_source));
}

static void expect_of_shader(const char *id, GLenum error, GLuint shader, GLuint program)
{
    EXPECT_ERROR(id, error, glAttachShader(program, shader));
    EXPECT_ERROR(id, error, glDetachShader(program, shader));
    EXPECT_ERROR(id, error, glShaderSource(shader, 0, NULL, NULL));
    EXPECT_ERROR(id, error, glCompileShader(shader));
    EXPECT_ERROR(id, error, glDeleteShader(shader));
    EXPECT_ERROR(id, error, glGetShaderiv(shader, GL_SHADER_TYPE, scratch_integers));
    EXPECT_ERROR(id, error, glGetShaderInfoLog(shader, 1, NULL, text));
    EXPECT_ERROR(id, error, glGetShaderSource(shader, 1, NULL, text));
}

static void expect_of_program(const char *id, GLenum error, GLuint program, GLuint shader)
{
    GLint *value = scratch_integers;
    EXPECT_ERROR(id, error, glAttachShader(program, shader));
    EXPECT_ERROR(id, error, glDetachShader(program, shader));
    EXPECT_ERROR(id, error, glBindAttribLocation(program, 0, "a"));
    EXPECT_ERROR(id, error, glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE));
    EXPECT_ERROR(id, error, glTransformFeedbackVaryings(program, 0, NULL, GL_SEPARATE_ATTRIBS));
    EXPECT_ERROR(id, error, glLinkProgram(program));
    EXPECT_ERROR(id, error, glUseProgram(program));
    EXPECT_ERROR(id, error, glValidateProgram(program));
    EXPECT_ERROR(id, error, glDeleteProgram(program));
    EXPECT_ERROR(id, error, glGetProgramiv(program, GL_LINK_STATUS, value));
    EXPECT_ERROR(id, error, glGetProgramInfoLog(program, 1, NULL, text));
    EXPECT_ERROR(id, error, glGetAttachedShaders(program, 1, NULL, numbers));
    EXPECT_ERROR(id, error, glGetActiveAttrib(program, 0, 1, NULL, value, numbers, text));
    EXPECT_ERROR(id, error, glGetActiveUniform(program, 0, 1, NULL, value, numbers, text));
    EXPECT_ERROR(id, error,
                 glGetActiveUniformsiv(program, 1, (GLuint[]){0}, GL_UNIFORM_TYPE, value));
    EXPECT_ERROR(id, error, glGetActiveUniformBlockiv(program, 0, GL_UNIFORM_BLOCK_BINDING, value));
    EXPECT_ERROR(id, error, glGetActiveUniformBlockName(program, 0, 1, NULL, text));
    EXPECT_ERROR(id, error,
                 glGetTransformFeedbackVarying(program, 0, 1, NULL, value, numbers, text));
    EXPECT_ERROR(id, error, glGetAttribLocation(program, "a"));
    EXPECT_ERROR(id, error, glGetFragDataLocation(program, "a"));
    EXPECT_ERROR(id, error, glGetUniformLocation(program, "a"));
    EXPECT_ERROR(id, error, glGetUniformBlockIndex(program, "a"));
    EXPECT_ERROR(id, error, glGetUniformIndices(program, 1, (const char *[]){"a"}, numbers));
    EXPECT_ERROR(id, error, glGetUniformiv(program, 0, value));
    EXPECT_ERROR(id, error, glProgramUniform1f(program, 0, 0));
    EXPECT_ERROR(id, error, glUniformBlockBinding(program, 0, 0));
    if (layer_context()->features.es)
        return;
    EXPECT_ERROR(id, error, glBindFragDataLocation(program, 0, "a"));
    EXPECT_ERROR(id, error, glBindFragDataLocationIndexed(program, 0, 0, "a"));
    EXPECT_ERROR(id, error, glGetFragDataIndex(program, "a"));
    EXPECT_ERROR(id, error, glGetActiveUniformName(program, 0, 1, NULL, text));
}

TEST(pages_of_finding_shaders_and_programs)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        GLuint a_shader = glCreateShader(GL_VERTEX_SHADER), a_program = glCreateProgram();
        expect_of_shader("program/name-unknown", GL_INVALID_VALUE, BAD_NAME, a_program);
        expect_of_shader("program/wrong-kind", GL_INVALID_OPERATION, a_program, a_program);
        expect_of_program("program/name-unknown", GL_INVALID_VALUE, BAD_NAME, a_shader);
        expect_of_program("program/wrong-kind", GL_INVALID_OPERATION, a_shader, a_shader);
    }
}

TEST(pages_of_building_programs)
{
    GLint *value = scratch_integers;
    GLuint program = 0;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        GLuint shader = glCreateShader(GL_VERTEX_SHADER);
        program = glCreateProgram();
        BREAKS("shader/type-invalid", ENUM, CHECK(!glCreateShader(BAD_ENUM)));
        BREAKS("shader/type-invalid", ENUM, CHECK(!glCreateShaderProgramv(BAD_ENUM, 0, NULL)));
        BREAKS("names/count-negative", VALUE, glCreateShaderProgramv(GL_VERTEX_SHADER, -1, NULL));
        BREAKS("names/count-negative", VALUE, glShaderSource(shader, -1, NULL, NULL));
        BREAKS("program/shader-not-attached", OPERATION, glDetachShader(program, shader));
        glAttachShader(program, shader);
        BREAKS("program/shader-already-attached", OPERATION, glAttachShader(program, shader));
        if (apis[i] == TEST_ES32)
            BREAKS("program/shader-already-attached", OPERATION,
                   glAttachShader(program, glCreateShader(GL_VERTEX_SHADER)));
        BREAKS("vertex-attrib/index-too-large", VALUE,
               glBindAttribLocation(program, limit(GL_MAX_VERTEX_ATTRIBS), "a"));
        BREAKS("program/variable-name-reserved", OPERATION,
               glBindAttribLocation(program, 0, "gl_a"));
        BREAKS("program/parameter-value-invalid", VALUE,
               glProgramParameteri(program, GL_PROGRAM_SEPARABLE, 2));
        UNKNOWN(glProgramParameteri(program, BAD_ENUM, GL_TRUE));
        UNKNOWN(glGetShaderiv(shader, BAD_ENUM, value));
        UNKNOWN(glGetProgramiv(program, BAD_ENUM, value));
        UNKNOWN(glGetShaderPrecisionFormat(GL_COMPUTE_SHADER, GL_LOW_INT, value, value));
        UNKNOWN(glGetShaderPrecisionFormat(GL_VERTEX_SHADER, BAD_ENUM, value, value));
        NO_ROOM(glGetShaderInfoLog(shader, -1, NULL, text));
        NO_ROOM(glGetShaderSource(shader, -1, NULL, text));
        NO_ROOM(glGetProgramInfoLog(program, -1, NULL, text));
        NO_ROOM(glGetAttachedShaders(program, -1, NULL, numbers));
        NOT_LINKED(glUseProgram(program));
        NOT_LINKED(glGetAttribLocation(program, "a"));
        NOT_LINKED(glGetUniformLocation(program, "a"));
        NOT_LINKED(glGetUniformiv(program, 0, value));
        NOT_ACTIVE(glGetTransformFeedbackVarying(program, 0, 1, NULL, value, numbers, text));
        NOT_ACTIVE(glGetActiveUniformBlockName(program, 0, 1, NULL, text));
        EXPECT_OK(glGetUniformBlockIndex(program, "a"));
    }
    const char *output = "program/output-location-invalid";
    BREAKS(output, VALUE, glBindFragDataLocation(program, limit(GL_MAX_DRAW_BUFFERS), "a"));
    BREAKS(output, VALUE,
           glBindFragDataLocationIndexed(program, limit(GL_MAX_DRAW_BUFFERS), 0, "a"));
    BREAKS(output, VALUE,
           glBindFragDataLocationIndexed(program, limit(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS), 1, "a"));
    BREAKS(output, VALUE, glBindFragDataLocationIndexed(program, 0, 2, "a"));
    BREAKS("program/variable-name-reserved", OPERATION, glBindFragDataLocation(program, 0, "gl_a"));
    BREAKS("program/variable-name-reserved", OPERATION,
           glBindFragDataLocationIndexed(program, 0, 0, "gl_a"));
}

TEST(pages_of_a_programs_variables)
{
    static const GLenum of_other_stages[] = {
        GL_GEOMETRY_VERTICES_OUT,        GL_GEOMETRY_INPUT_TYPE, GL_GEOMETRY_OUTPUT_TYPE,
        GL_TESS_CONTROL_OUTPUT_VERTICES, GL_TESS_GEN_MODE,       GL_COMPUTE_WORK_GROUP_SIZE};
    GLint *value = scratch_integers;
    GLuint program = 0;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        program = linked_program();
        for (size_t j = 0; j < COUNT_OF(of_other_stages); j++)
            BREAKS("program/stage-missing", OPERATION,
                   glGetProgramiv(program, of_other_stages[j], value));
        NOT_ACTIVE(glGetActiveAttrib(program, 1, 1, NULL, value, numbers, text));
        NOT_ACTIVE(glGetActiveUniform(program, UNIFORM_COUNT, 1, NULL, value, numbers, text));
        NOT_ACTIVE(glGetActiveUniformsiv(program, 2, (GLuint[]){0, UNIFORM_COUNT}, GL_UNIFORM_TYPE,
                                         value));
        NOT_ACTIVE(glGetActiveUniformBlockiv(program, 1, GL_UNIFORM_BLOCK_BINDING, value));
        NOT_ACTIVE(glGetActiveUniformBlockName(program, 1, 1, NULL, text));
        NOT_ACTIVE(glGetTransformFeedbackVarying(program, 0, 1, NULL, value, numbers, text));
        NOT_ACTIVE(glUniformBlockBinding(program, 1, 0));
        EXPECT_OK(glGetActiveUniformsiv(program, UNIFORM_COUNT, (GLuint[]){0, 1, 2, 3, 4},
                                        GL_UNIFORM_TYPE, value));
        NO_ROOM(glGetActiveAttrib(program, 0, -1, NULL, value, numbers, text));
        NO_ROOM(glGetActiveUniform(program, 0, -1, NULL, value, numbers, text));
        UNKNOWN(glGetActiveUniformsiv(program, 1, (GLuint[]){0}, BAD_ENUM, value));
        UNKNOWN(glGetActiveUniformBlockiv(program, 0, BAD_ENUM, value));
        BREAKS("uniform/block-binding-too-large", VALUE,
               glUniformBlockBinding(program, 0, limit(GL_MAX_UNIFORM_BUFFER_BINDINGS)));
    }
    NOT_ACTIVE(glGetActiveUniformName(program, UNIFORM_COUNT, 1, NULL, text));
    NO_ROOM(glGetActiveUniformName(program, 0, -1, NULL, text));
}

// The same arguments, to the current program and to one that is named.
#define BOTH_BREAK(id, error, current, named, ...) \
    (BREAKS(id, error, current(__VA_ARGS__)), BREAKS(id, error, named(program, __VA_ARGS__)))

TEST(pages_of_uniform_values)
{
    const char *type = "uniform/type-mismatch";
    const GLfloat reals[4] = {0};
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        BREAKS("uniform/no-program", OPERATION, glUniform1f(0, 0));
        GLuint program = linked_program();
        BOTH_BREAK(type, OPERATION, glUniform2f, glProgramUniform2f, REAL, 0, 0);
        BOTH_BREAK(type, OPERATION, glUniform1i, glProgramUniform1i, REAL, 0);
        BOTH_BREAK(type, OPERATION, glUniform1ui, glProgramUniform1ui, REAL, 0);
        BOTH_BREAK(type, OPERATION, glUniform1f, glProgramUniform1f, WHOLE, 0);
        BOTH_BREAK(type, OPERATION, glUniform1ui, glProgramUniform1ui, WHOLE, 0);
        BOTH_BREAK(type, OPERATION, glUniform1i, glProgramUniform1i, NATURAL, 0);
        BOTH_BREAK(type, OPERATION, glUniform1ui, glProgramUniform1ui, PICTURE, 0);
        BOTH_BREAK("uniform/location-invalid", OPERATION, glUniform1f, glProgramUniform1f, -2, 0);
        BOTH_BREAK("names/count-negative", VALUE, glUniform1fv, glProgramUniform1fv, REAL, -1,
                   reals);
        BOTH_BREAK("uniform/not-an-array", OPERATION, glUniform1fv, glProgramUniform1fv, REAL, 2,
                   reals);
        EXPECT_OK(glUniform1f(-1, 0));
        BREAKS("uniform/location-invalid", OPERATION,
               glGetUniformiv(program, -1, scratch_integers));
        BREAKS("uniform/output-too-small", OPERATION,
               glGetnUniformiv(program, WHOLE, 3, scratch_integers));
        BREAKS("names/output-size-negative uniform/output-too-small", VALUE,
               glGetnUniformiv(program, WHOLE, -1, scratch_integers));
    }
    use_context(TEST_ES2);
    use_program(assemble_program("void main() {}", NULL, "void main() {}"));
    BREAKS("uniform/transpose-unavailable", VALUE, glUniformMatrix2fv(-1, 1, GL_TRUE, reals));
}

TEST(pages_of_pipelines)
{
    const char *unknown = "pipeline/name-not-generated";
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        GLuint pipeline;
        use_context(apis[i]);
        glGenProgramPipelines(1, &pipeline);
        BREAKS("names/count-negative", VALUE, glGenProgramPipelines(-1, NULL));
        BREAKS(unknown, OPERATION, glBindProgramPipeline(BAD_NAME));
        BREAKS(unknown, OPERATION, glActiveShaderProgram(BAD_NAME, 0));
        BREAKS(unknown, OPERATION, glUseProgramStages(BAD_NAME, GL_ALL_SHADER_BITS, 0));
        BREAKS(unknown, OPERATION, glValidateProgramPipeline(BAD_NAME));
        BREAKS(unknown, OPERATION,
               glGetProgramPipelineiv(BAD_NAME, GL_ACTIVE_PROGRAM, scratch_integers));
        BREAKS("pipeline/log-name-not-generated", VALUE,
               glGetProgramPipelineInfoLog(BAD_NAME, 1, NULL, text));
        UNKNOWN(glGetProgramPipelineiv(pipeline, BAD_ENUM, scratch_integers));
        NOT_LINKED(glActiveShaderProgram(pipeline, glCreateProgram()));
        NOT_LINKED(glUseProgramStages(pipeline, GL_ALL_SHADER_BITS, glCreateProgram()));
        BREAKS("pipeline/stages-unknown", VALUE, glUseProgramStages(pipeline, 1U << 20, 0));
        BREAKS("pipeline/program-not-separable", OPERATION,
               glUseProgramStages(pipeline, GL_ALL_SHADER_BITS, linked_program()));
    }
    BREAKS("names/count-negative", VALUE, glCreateProgramPipelines(-1, NULL));
}

TEST(pages_of_an_es_2_driver_without_a_compiler)
{
    const char *id = "shader/no-compiler";
    GLint *value = scratch_integers;
    limits_set(&use_context(TEST_ES2)->limits, GL_SHADER_COMPILER, &(double){GL_FALSE}, 1);
    GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    BREAKS(id, OPERATION, glShaderSource(shader, 0, NULL, NULL));
    BREAKS(id, OPERATION, glCompileShader(shader));
    BREAKS(id, OPERATION, glReleaseShaderCompiler());
    BREAKS(id, OPERATION, glGetShaderPrecisionFormat(GL_VERTEX_SHADER, GL_LOW_INT, value, value));
    BREAKS(id, OPERATION, glGetShaderiv(shader, GL_COMPILE_STATUS, value));
    EXPECT_OK(glGetShaderiv(shader, GL_SHADER_TYPE, value));
}
