// The pages of program interfaces, storage blocks, counter buffers, subroutines and binaries.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define UNKNOWN(...) BREAKS("program/parameter-invalid", ENUM, __VA_ARGS__)
#define NOT_ACTIVE(...) BREAKS("program/index-not-active", VALUE, __VA_ARGS__)
#define NO_STAGE(...) BREAKS("shader/type-invalid", ENUM, __VA_ARGS__)
// A list that does not exist has no such index either.
#define NO_LIST(id, ...) BREAKS(id " program/index-not-active", ENUM, __VA_ARGS__)
#define STAGE GL_FRAGMENT_SHADER

// The last is left current, for what only desktop GL has.
static const enum test_api apis[] = {TEST_ES32, TEST_GL_CORE};
static const GLenum name_length = GL_NAME_LENGTH;
static char text[64];

// It has one uniform, one storage block and one counter buffer.
static GLuint compute_program(void)
{
    return separable_program(
        GL_COMPUTE_SHADER,
        "#version 310 es\n layout(local_size_x = 1) in; buffer Block { uint n; };"
        "layout(binding = 0) uniform atomic_uint counter; void main() { n = "
        "atomicCounterIncrement(counter); }");
}

static void expect_of_program(const char *id, GLenum error, GLuint program)
{
    GLint *value = scratch_integers;
    EXPECT_ERROR(id, error,
                 glGetProgramInterfaceiv(program, GL_UNIFORM, GL_ACTIVE_RESOURCES, value));
    EXPECT_ERROR(id, error, glGetProgramResourceIndex(program, GL_UNIFORM, "a"));
    EXPECT_ERROR(id, error, glGetProgramResourceName(program, GL_UNIFORM, 0, 1, NULL, text));
    EXPECT_ERROR(id, error,
                 glGetProgramResourceiv(program, GL_UNIFORM, 0, 1, &name_length, 1, NULL, value));
    EXPECT_ERROR(id, error, glGetProgramResourceLocation(program, GL_UNIFORM, "a"));
    EXPECT_ERROR(id, error,
                 glGetProgramBinary(program, sizeof scratch, NULL, &(GLenum){0}, scratch));
    glGetIntegerv(GL_PROGRAM_BINARY_FORMATS, value);
    EXPECT_ERROR(id, error, glProgramBinary(program, (GLenum)*value, scratch, 4));
    if (layer_context()->features.es)
        return;
    EXPECT_ERROR(id, error, glGetProgramResourceLocationIndex(program, GL_PROGRAM_OUTPUT, "a"));
    EXPECT_ERROR(id, error, glShaderStorageBlockBinding(program, 0, 0));
    EXPECT_ERROR(
        id, error,
        glGetActiveAtomicCounterBufferiv(program, 0, GL_ATOMIC_COUNTER_BUFFER_BINDING, value));
    EXPECT_ERROR(id, error, glGetProgramStageiv(program, STAGE, GL_ACTIVE_SUBROUTINES, value));
    EXPECT_ERROR(id, error, glGetSubroutineIndex(program, STAGE, "a"));
    EXPECT_ERROR(id, error, glGetSubroutineUniformLocation(program, STAGE, "a"));
    EXPECT_ERROR(id, error, glGetActiveSubroutineName(program, STAGE, 0, 1, NULL, text));
    EXPECT_ERROR(id, error, glGetActiveSubroutineUniformName(program, STAGE, 0, 1, NULL, text));
    EXPECT_ERROR(id, error,
                 glGetActiveSubroutineUniformiv(program, STAGE, 0, GL_UNIFORM_SIZE, value));
}

TEST(pages_of_finding_a_programs_interfaces)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        expect_of_program("program/name-unknown", GL_INVALID_VALUE, BAD_NAME);
        expect_of_program("program/wrong-kind", GL_INVALID_OPERATION, glCreateShader(STAGE));
        BREAKS("program/not-linked", OPERATION,
               glGetProgramResourceLocation(glCreateProgram(), GL_UNIFORM, "a"));
    }
    BREAKS("program/not-linked", OPERATION,
           glGetProgramResourceLocationIndex(glCreateProgram(), GL_PROGRAM_OUTPUT, "a"));
}

TEST(pages_of_program_resources)
{
    const char *mismatch = "program-resource/property-mismatch";
    const GLenum counters = GL_ATOMIC_COUNTER_BUFFER;
    GLint *value = scratch_integers;
    GLuint program = 0;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        program = compute_program();
        UNKNOWN(glGetProgramInterfaceiv(program, BAD_ENUM, GL_ACTIVE_RESOURCES, value));
        UNKNOWN(glGetProgramInterfaceiv(program, GL_UNIFORM, BAD_ENUM, value));
        BREAKS(mismatch, OPERATION,
               glGetProgramInterfaceiv(program, counters, GL_MAX_NAME_LENGTH, value));
        BREAKS(mismatch, OPERATION,
               glGetProgramInterfaceiv(program, GL_UNIFORM, GL_MAX_NUM_ACTIVE_VARIABLES, value));
        UNKNOWN(glGetProgramResourceIndex(program, BAD_ENUM, "a"));
        UNKNOWN(glGetProgramResourceIndex(program, counters, "a"));
        EXPECT_OK(
            CHECK_EQUAL(glGetProgramResourceIndex(program, GL_UNIFORM, "a"), GL_INVALID_INDEX));
        NO_LIST("program/parameter-invalid",
                glGetProgramResourceName(program, BAD_ENUM, 0, 1, NULL, text));
        UNKNOWN(glGetProgramResourceName(program, counters, 0, 1, NULL, text));
        NOT_ACTIVE(glGetProgramResourceName(program, GL_UNIFORM, 1, 1, NULL, text));
        UNKNOWN(glGetProgramResourceLocation(program, GL_UNIFORM_BLOCK, "a"));
        BREAKS("program-resource/no-properties", VALUE,
               glGetProgramResourceiv(program, GL_UNIFORM, 0, 0, NULL, 1, NULL, value));
        NO_LIST("program/parameter-invalid",
                glGetProgramResourceiv(program, BAD_ENUM, 0, 1, &name_length, 1, NULL, value));
        UNKNOWN(
            glGetProgramResourceiv(program, GL_UNIFORM, 0, 1, &(GLenum){BAD_ENUM}, 1, NULL, value));
        BREAKS(mismatch, OPERATION,
               glGetProgramResourceiv(program, counters, 0, 1, &name_length, 1, NULL, value));
    }
    UNKNOWN(glGetProgramResourceLocationIndex(program, GL_UNIFORM, "a"));
    NOT_ACTIVE(glShaderStorageBlockBinding(program, 1, 0));
    BREAKS("uniform/block-binding-too-large", VALUE,
           glShaderStorageBlockBinding(program, 0, limit(GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS)));
    NOT_ACTIVE(
        glGetActiveAtomicCounterBufferiv(program, 1, GL_ATOMIC_COUNTER_BUFFER_BINDING, value));
    UNKNOWN(glGetActiveAtomicCounterBufferiv(program, 0, BAD_ENUM, value));
}

TEST(pages_of_subroutines)
{
    GLint *value = scratch_integers;
    GLuint indices[2] = {0};
    use_context(TEST_GL_CORE);
    BREAKS("subroutine/no-program", OPERATION, glUniformSubroutinesuiv(STAGE, 0, indices));
    BREAKS("subroutine/no-program", OPERATION, glGetUniformSubroutineuiv(STAGE, 0, indices));
    GLuint program = separable_program(
        STAGE,
        "#version 400\n subroutine vec4 Paint(); subroutine uniform Paint paint; out vec4 color;"
        "subroutine(Paint) vec4 white() { return vec4(1); } void main() { color = paint(); }");
    glUseProgram(program);
    NO_STAGE(glUniformSubroutinesuiv(BAD_ENUM, 1, indices));
    NO_STAGE(glGetUniformSubroutineuiv(BAD_ENUM, 0, indices));
    NO_STAGE(glGetProgramStageiv(program, BAD_ENUM, GL_ACTIVE_SUBROUTINES, value));
    NO_STAGE(glGetSubroutineIndex(program, BAD_ENUM, "white"));
    NO_STAGE(glGetSubroutineUniformLocation(program, BAD_ENUM, "paint"));
    NO_LIST("shader/type-invalid",
            glGetActiveSubroutineUniformName(program, BAD_ENUM, 0, 1, NULL, text));
    NO_LIST("shader/type-invalid",
            glGetActiveSubroutineUniformiv(program, BAD_ENUM, 0, GL_UNIFORM_SIZE, value));
    UNKNOWN(glGetProgramStageiv(program, STAGE, BAD_ENUM, value));
    UNKNOWN(glGetActiveSubroutineUniformiv(program, STAGE, 0, BAD_ENUM, value));
    NOT_ACTIVE(glGetActiveSubroutineName(program, STAGE, 1, 1, NULL, text));
    NOT_ACTIVE(glGetActiveSubroutineUniformName(program, STAGE, 1, 1, NULL, text));
    NOT_ACTIVE(glGetActiveSubroutineUniformiv(program, STAGE, 1, GL_UNIFORM_SIZE, value));
    BREAKS("subroutine/count-wrong", VALUE, glUniformSubroutinesuiv(STAGE, 2, indices));
    BREAKS("subroutine/index-unknown", VALUE, glUniformSubroutinesuiv(STAGE, 1, (GLuint[]){1}));
    BREAKS("subroutine/location-invalid", VALUE, glGetUniformSubroutineuiv(STAGE, 1, indices));
}

TEST(pages_of_binaries)
{
    const char *format = "program/binary-format-invalid";
    GLuint shader = 0;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        shader = glCreateShader(STAGE);
        BREAKS(format, ENUM, glProgramBinary(glCreateProgram(), BAD_ENUM, scratch, 4));
        BREAKS(format, ENUM, glShaderBinary(1, &shader, BAD_ENUM, scratch, 4));
        BREAKS("program/not-linked", OPERATION,
               glGetProgramBinary(glCreateProgram(), sizeof scratch, NULL, &(GLenum){0}, scratch));
        BREAKS("program/binary-buffer-too-small", OPERATION,
               glGetProgramBinary(compute_program(), 1, NULL, &(GLenum){0}, scratch));
    }
    const GLenum spirv = GL_SHADER_BINARY_FORMAT_SPIR_V;
    const GLuint header[] = {0x07230203, 0x10000, 0, 1, 0};
    BREAKS("shader/binary-not-spirv", VALUE, glShaderBinary(1, &shader, spirv, "text", 4));
    BREAKS("shader/binary-stage-repeated", OPERATION,
           glShaderBinary(2, (GLuint[]){shader, shader}, spirv, header, sizeof header));
    BREAKS("names/count-negative", VALUE,
           glShaderBinary(-1, &shader, spirv, header, sizeof header));
    BREAKS("program/name-unknown", VALUE,
           glShaderBinary(1, &(GLuint){BAD_NAME}, spirv, header, sizeof header));
    BREAKS("program/wrong-kind", OPERATION,
           glShaderBinary(1, &(GLuint){glCreateProgram()}, spirv, header, sizeof header));
}
