// What the memo gives back must be what the compiler would make now.
#include "reference/shader/memo.h"
#include "tests/unit/validator/objects.h"

static const char COVERING[] =
    "#version 430\n void main() { gl_Position = "
    "vec4(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 0, 1); }";

static int red_of_draw(void)
{
    uint8_t pixel[4];
    make_vertex_array();
    EXPECT_OK(glDrawArrays(GL_TRIANGLES, 0, 3));
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0];
}

static int red_of(const char *fragment)
{
    use_program(assemble_program(COVERING, NULL, fragment));
    return red_of_draw();
}

TEST(a_recalled_shader_follows_the_limits)
{
    memo_open();
    for (int round = 0; round < 4; round++) {
        struct context *context = use_context(TEST_GL_CORE);
        int most = 4 + round % 2;
        limits_set(&context->limits, GL_MAX_DRAW_BUFFERS, &(double){most}, 1);
        CHECK_EQUAL(red_of("#version 430\n out vec4 c;"
                           "void main() { c = vec4(gl_MaxDrawBuffers / 255.0); }"),
                    most);
    }
    memo_close();
}

TEST(a_recalled_shader_follows_the_named_strings)
{
    memo_open();
    use_context(TEST_GL_CORE);
    for (int round = 0; round < 2; round++) {
        glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/red", -1, round ? "0.4" : "0.2");
        CHECK_EQUAL(red_of("#version 430\n#extension GL_ARB_shading_language_include : require\n"
                           "out vec4 c; void main() { c = vec4(\n#include \"/red\"\n); }"),
                    round ? 102 : 51);
    }
    memo_close();
}

TEST(a_recalled_stage_follows_the_link)
{
    memo_open();
    use_context(TEST_GL_CORE);
    glVertexAttrib1f(1, 0.2F);
    glVertexAttrib1f(2, 0.4F);
    for (GLuint round = 0; round < 4; round++) {
        GLuint program = assemble_program(
            "#version 430\n in float a; out float v; void main() { v = a; gl_Position = "
            "vec4(4 * (gl_VertexID % 2) - 1, 4 * (gl_VertexID / 2) - 1, 0, 1); }",
            NULL, "#version 430\n in float v; out vec4 c; void main() { c = vec4(v); }");
        glBindAttribLocation(program, 1 + round % 2, "a");
        use_program(program);
        CHECK_EQUAL(red_of_draw(), round % 2 ? 102 : 51);
    }
    memo_close();
}

TEST(a_recalled_shader_keeps_what_its_spirv_does_not_tell)
{
    memo_open();
    use_context(TEST_GL_CORE);
    for (int round = 0; round < 2; round++) {
        GLuint program = use_program(assemble_program(
            COVERING, NULL,
            "#version 440\n layout(std140) uniform Block { layout(offset = 0) bool on; };"
            "out vec4 c; void main() { c = vec4(on); }"));
        GLint type = 0, compiled = GL_TRUE, log_length = 0;
        glGetActiveUniformsiv(program, 1, &(GLuint){0}, GL_UNIFORM_TYPE, &type);
        CHECK_EQUAL(type, GL_BOOL);
        GLuint broken = make_shader(GL_FRAGMENT_SHADER, "#version 430\n void main() { missing; }");
        glGetShaderiv(broken, GL_COMPILE_STATUS, &compiled);
        glGetShaderiv(broken, GL_INFO_LOG_LENGTH, &log_length);
        CHECK(!compiled && log_length > 1);
    }
    memo_close();
}
