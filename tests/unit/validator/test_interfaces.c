// Program interfaces, subroutines, named strings and program binaries.
#include "formats/base/alloc.h"
#include "tests/unit/validator/objects.h"

#include <stdio.h>

static const char covering[] =
    "#version 430\n void main() {"
    "    gl_Position = vec4(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 0, 1); }";

static GLuint separable(GLenum type, const char *source)
{
    return glCreateShaderProgramv(type, 1, &source);
}

static GLint program_value(GLuint program, GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetProgramiv(program, name, &value));
    return value;
}

static GLint property(GLuint program, GLenum interface, const char *name, GLenum wanted)
{
    GLint value = -2;
    GLuint index = glGetProgramResourceIndex(program, interface, name);
    EXPECT_OK(glGetProgramResourceiv(program, interface, index, 1, &wanted, 1, NULL, &value));
    return value;
}

static int drawn_red(void)
{
    GLubyte pixel[4] = {0};
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0];
}

// The values follow from the rules in section 7.6.2.2 of OpenGL 4.6.
TEST(a_storage_block_is_laid_out_as_std430)
{
    use_context(TEST_GL_CORE);
    GLuint program = separable(
        GL_COMPUTE_SHADER,
        "#version 430\n layout(local_size_x = 4, local_size_y = 2) in;"
        "struct Item { vec3 place; bool alive; float weights[2]; };"
        "layout(std430, binding = 3) buffer Data { float few[3]; mat2 turn; uint many[300000];"
        "    Item items[]; } data;"
        "void main() { data.items[0].alive = data.many[9] > 1u; }");
    static const struct {
        const char *name;
        GLenum property;
        GLint value;
    } expected[] = {
        {"Data.few", GL_ARRAY_STRIDE, 4},
        {"Data.few[0]", GL_TOP_LEVEL_ARRAY_SIZE, 1},
        {"Data.turn", GL_OFFSET, 16},
        {"Data.turn", GL_MATRIX_STRIDE, 8},
        {"Data.many", GL_ARRAY_SIZE, 300000},
        {"Data.items[0].alive", GL_TYPE, GL_BOOL},
        {"Data.items[0].alive", GL_OFFSET, 1200044},
        {"Data.items[0].weights", GL_TOP_LEVEL_ARRAY_SIZE, 0},
        {"Data.items[0].weights", GL_TOP_LEVEL_ARRAY_STRIDE, 32},
        {"Data.items[0].place", GL_REFERENCED_BY_COMPUTE_SHADER, GL_TRUE},
    };
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        CHECK_EQUAL(property(program, GL_BUFFER_VARIABLE, expected[i].name, expected[i].property),
                    expected[i].value);
    CHECK_EQUAL(glGetProgramResourceIndex(program, GL_BUFFER_VARIABLE, "Data.items[1].place"),
                GL_INVALID_INDEX);
    CHECK_EQUAL(property(program, GL_SHADER_STORAGE_BLOCK, "Data", GL_BUFFER_BINDING), 3);
    EXPECT_OK(glShaderStorageBlockBinding(program, 0, 5));
    CHECK_EQUAL(property(program, GL_SHADER_STORAGE_BLOCK, "Data", GL_BUFFER_BINDING), 5);
    GLint size[3];
    EXPECT_OK(glGetProgramiv(program, GL_COMPUTE_WORK_GROUP_SIZE, size));
    CHECK(size[0] == 4 && size[1] == 2 && size[2] == 1);
}

TEST(counters_are_listed_by_their_buffers)
{
    use_context(TEST_GL_CORE);
    GLuint program = separable(
        GL_FRAGMENT_SHADER, "#version 430\n layout(binding = 0, offset = 8) uniform atomic_uint "
                            "first[2]; layout(binding = 0) uniform atomic_uint next; out uint sum;"
                            "void main() { sum = atomicCounter(first[1]) + atomicCounter(next); }");
    CHECK_EQUAL(property(program, GL_UNIFORM, "next", GL_OFFSET), 16);
    CHECK_EQUAL(property(program, GL_UNIFORM, "next", GL_LOCATION), -1);
    CHECK_EQUAL(program_value(program, GL_ACTIVE_ATOMIC_COUNTER_BUFFERS), 1);
    GLint size;
    EXPECT_OK(
        glGetActiveAtomicCounterBufferiv(program, 0, GL_ATOMIC_COUNTER_BUFFER_DATA_SIZE, &size));
    CHECK_EQUAL(size, 20);
}

TEST(layout_qualifiers_choose_what_feedback_captures)
{
    use_context(TEST_GL_CORE);
    GLuint program = separable(
        GL_VERTEX_SHADER, "#version 440\n layout(xfb_buffer = 1, xfb_offset = 4, xfb_stride = 32) "
                          "out Pair { float a; vec2 b; } pair; out float other;"
                          "void main() { pair.a = other = 1.0; pair.b = vec2(2, 3); }");
    CHECK_EQUAL(program_value(program, GL_TRANSFORM_FEEDBACK_VARYINGS), 2);
    CHECK_EQUAL(property(program, GL_TRANSFORM_FEEDBACK_VARYING, "Pair.b", GL_OFFSET), 8);
    GLint values[2];
    EXPECT_OK(glGetProgramResourceiv(
        program, GL_TRANSFORM_FEEDBACK_BUFFER, 0, 2,
        (GLenum[]){GL_BUFFER_BINDING, GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE}, 2, NULL, values));
    CHECK(values[0] == 1 && values[1] == 32);
}

TEST(interfaces_that_conflict_do_not_link)
{
    static const char *const pairs[][2] = {
        {"layout(location = 0) out float a; layout(location = 0, component = 1) flat out int b;",
         ""},
        {"layout(location = 1) out vec4 a; layout(location = 1) out vec4 b;", ""},
        {"buffer B { float x; };", "buffer B { float x; } named;"},
        {"buffer B { float x[2]; };", "buffer B { float x[]; };"},
        {"buffer A { float x; };", "buffer B { float x; };"},
        {"layout(r32f) uniform image2D i;", "layout(rg32f) uniform image2D i;"},
    };
    use_context(TEST_GL_CORE);
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char sources[2][256];
        for (int stage = 0; stage < 2; stage++)
            snprintf(sources[stage], sizeof *sources, "#version 440\n%s void main() {}",
                     pairs[i][stage]);
        GLuint program = assemble_program(sources[0], NULL, sources[1]);
        glLinkProgram(program);
        CHECK_EQUAL(program_value(program, GL_LINK_STATUS), GL_FALSE);
    }
}

TEST(mistakes_that_glslang_misses_do_not_compile)
{
    static const char *const sources[][2] = {
        {"#version 440\n in B { int i; }; void main() {}",
         "#version 440\n in B { flat int i; }; void main() {}"},
        {"#version 440\n layout(binding = 999) uniform B { int i; }; void main() {}",
         "#version 440\n layout(binding = 9) uniform B { int i; }; void main() {}"},
        {"void main() { gl_FragColor = gl_FragData[0] = vec4(0); }",
         "void main() { gl_FragData[0] = vec4(0); }"},
    };
    use_context(TEST_GL_COMPAT);
    for (size_t i = 0; i < COUNT_OF(sources); i++)
        for (int valid = 0; valid < 2; valid++) {
            GLint compiled;
            glGetShaderiv(make_shader(GL_FRAGMENT_SHADER, sources[i][valid]), GL_COMPILE_STATUS,
                          &compiled);
            CHECK_EQUAL(compiled, valid);
        }
}

TEST(an_es_pipeline_must_match_exactly)
{
    use_context(TEST_ES31);
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT,
                       separable(GL_VERTEX_SHADER,
                                 "#version 310 es\n out mediump float v;"
                                 "void main() { v = 1.0; gl_Position = vec4(v); }"));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT,
                       separable(GL_FRAGMENT_SHADER,
                                 "#version 310 es\n in lowp float v;"
                                 "out lowp vec4 c; void main() { c = vec4(v); }"));
    EXPECT_ERROR("pipeline/interface-mismatch", GL_INVALID_OPERATION,
                 glDrawArrays(GL_POINTS, 0, 0));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT,
                       separable(GL_FRAGMENT_SHADER,
                                 "#version 310 es\n in mediump float v;"
                                 "out lowp vec4 c; void main() { c = vec4(v); }"));
    EXPECT_QUIET(glDrawArrays(GL_POINTS, 0, 0));
}

static const char with_subroutines[] =
    "#version 430\n subroutine float Level(in float x); subroutine void Other();"
    "layout(index = 3) subroutine(Level) float doubled(float y) { return 2.0 * y; }"
    "subroutine(Level) float raised(float z) { return z + 0.4; }"
    "subroutine(Other) void nothing() {}"
    "layout(location = 1) subroutine uniform Level levels[2]; out vec4 color;"
    "void main() { color = vec4(levels[levels.length() - 1](levels[0](0.1))); }";

TEST(subroutines_are_chosen_by_location)
{
    use_context(TEST_GL_CORE);
    make_vertex_array();
    const GLenum stage = GL_FRAGMENT_SHADER;
    EXPECT_ERROR("subroutine/no-program", GL_INVALID_OPERATION,
                 glUniformSubroutinesuiv(stage, 0, NULL));
    GLuint program = use_program(assemble_program(covering, NULL, with_subroutines)), chosen;
    GLuint raised = glGetSubroutineIndex(program, stage, "raised");
    GLuint nothing = glGetSubroutineIndex(program, stage, "nothing");
    CHECK_EQUAL(glGetSubroutineIndex(program, stage, "doubled"), 3);
    CHECK_EQUAL(glGetSubroutineUniformLocation(program, stage, "levels[1]"), 2);
    CHECK_EQUAL(program_value(program, GL_ACTIVE_UNIFORMS), 0);
    EXPECT_OK(glUniformSubroutinesuiv(stage, 3, (GLuint[]){99, raised, 3}));
    CHECK_EQUAL(drawn_red(), 255);
    EXPECT_OK(glUniformSubroutinesuiv(stage, 3, (GLuint[]){99, 3, raised}));
    CHECK_EQUAL(drawn_red(), 153);
    EXPECT_OK(glGetUniformSubroutineuiv(stage, 2, &chosen));
    CHECK_EQUAL(chosen, raised);

    EXPECT_ERROR("subroutine/count-wrong", GL_INVALID_VALUE,
                 glUniformSubroutinesuiv(stage, 2, (GLuint[]){3, 3}));
    EXPECT_ERROR("subroutine/index-unknown", GL_INVALID_VALUE,
                 glUniformSubroutinesuiv(stage, 3, (GLuint[]){3, 3, 2}));
    EXPECT_ERROR("subroutine/type-mismatch", GL_INVALID_OPERATION,
                 glUniformSubroutinesuiv(stage, 3, (GLuint[]){3, 3, nothing}));
    EXPECT_ERROR("subroutine/location-invalid", GL_INVALID_VALUE,
                 glGetUniformSubroutineuiv(stage, 3, &chosen));
    EXPECT_ERROR("subroutine/stage-missing", GL_INVALID_OPERATION,
                 glGetSubroutineIndex(program, GL_GEOMETRY_SHADER, "raised"));
}

TEST(using_a_program_forgets_its_subroutines)
{
    use_context_with(TEST_GL_CORE, "", PIXELS_JUDGE_TRANSFERS);
    make_vertex_array();
    GLuint program = use_program(assemble_program(covering, NULL, with_subroutines));
    glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 3, (GLuint[]){3, 3, 3});
    EXPECT_OK(glDrawArrays(GL_TRIANGLES, 0, 3));
    glUseProgram(program);
    EXPECT_WARNING("subroutine/not-chosen", glDrawArrays(GL_TRIANGLES, 0, 3));
}

static void name_string(const char *name, const char *string)
{
    EXPECT_OK(glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, name, -1, string));
}

TEST(shaders_include_named_strings)
{
    use_context(TEST_GL_CORE);
    make_vertex_array();
    name_string("/lib/./a/../red.h",
                "#ifndef RED\n#define RED (2.0 * FIFTH)\n#include \"x/y.h\"\n#endif");
    name_string("/lib/x/y.h", "#include \"../red.h\"\n#define FIFTH 0.2");
    GLuint shader = make_shader(
        GL_FRAGMENT_SHADER, "#version 430\n#extension GL_ARB_shading_language_include : require\n"
                            "#include <red.h>\n#if __LINE__ != 4\n#include \"/none\"\n#endif\n"
                            "out vec4 color; void main() { color = vec4(RED); }");
    GLint compiled;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    CHECK_EQUAL(compiled, GL_FALSE);
    EXPECT_OK(glCompileShaderIncludeARB(shader, 2, (const char *[]){"/", "/lib"}, NULL));
    GLuint program = glCreateProgram();
    glAttachShader(program, make_shader(GL_VERTEX_SHADER, covering));
    glAttachShader(program, shader);
    use_program(program);
    CHECK_EQUAL(drawn_red(), 102);

    EXPECT_ERROR("named-string/compile-without-shader", GL_INVALID_OPERATION,
                 glCompileShaderIncludeARB(99, 0, NULL, NULL));
    EXPECT_OK(glDeleteNamedStringARB(-1, "/lib/red.h"));
    EXPECT_ERROR("named-string/missing", GL_INVALID_OPERATION,
                 glDeleteNamedStringARB(-1, "/lib/red.h"));
    EXPECT_ERROR("named-string/path-invalid", GL_INVALID_VALUE, glDeleteNamedStringARB(-1, "lib"));
    EXPECT_ERROR("named-string/string-null", GL_INVALID_VALUE,
                 glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/a", -1, NULL));
    EXPECT_ERROR("named-string/type-invalid", GL_INVALID_VALUE,
                 glNamedStringARB(GL_FLOAT, -1, "/a", -1, ""));
}

TEST(a_program_binary_comes_back_with_initial_uniforms)
{
    use_context(TEST_GL_CORE);
    make_vertex_array();
    GLuint program = use_program(assemble_program(
        covering, NULL,
        "#version 430\n uniform float red = 0.2; out vec4 c; void main() { c = vec4(red); }"));
    glUniform1f(glGetUniformLocation(program, "red"), 1);
    char binary[64];
    GLsizei length;
    GLenum format;
    EXPECT_ERROR("program/binary-buffer-too-small", GL_INVALID_OPERATION,
                 glGetProgramBinary(program, 1, &length, &format, binary));
    EXPECT_OK(glGetProgramBinary(program, sizeof binary, &length, &format, binary));
    CHECK_EQUAL(length, program_value(program, GL_PROGRAM_BINARY_LENGTH));
    GLuint copy = glCreateProgram();
    EXPECT_OK(glProgramBinary(copy, format, binary, length));
    glUseProgram(copy);
    CHECK_EQUAL(drawn_red(), 51);
    binary[0] ^= 1;
    EXPECT_OK(glProgramBinary(copy, format, binary, length));
    CHECK_EQUAL(program_value(copy, GL_LINK_STATUS), GL_FALSE);
}
