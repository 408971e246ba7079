#include "tests/unit/validator/objects.h"

GLuint make_buffer(GLenum target, GLsizeiptr size, const void *data)
{
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    EXPECT_OK(glBufferData(target, size, data, GL_STATIC_DRAW));
    return name;
}

GLuint make_vertex_array(void)
{
    GLuint name;
    glGenVertexArrays(1, &name);
    EXPECT_OK(glBindVertexArray(name));
    return name;
}

GLuint make_shader(GLenum type, const char *source)
{
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, NULL);
    EXPECT_OK(glCompileShader(shader));
    return shader;
}

GLuint assemble_program(const char *vertex, const char *geometry, const char *fragment)
{
    GLuint program = glCreateProgram();
    glAttachShader(program, make_shader(GL_VERTEX_SHADER, vertex));
    if (geometry)
        glAttachShader(program, make_shader(GL_GEOMETRY_SHADER, geometry));
    EXPECT_OK(glAttachShader(program, make_shader(GL_FRAGMENT_SHADER, fragment)));
    return program;
}

GLuint use_program(GLuint program)
{
    EXPECT_OK(glLinkProgram(program));
    EXPECT_OK(glUseProgram(program));
    return program;
}

GLuint use_capturing_program(void)
{
    GLuint program = assemble_program(
        "#version 300 es\n layout(location = 0) in vec4 position; out vec4 copy;"
        "void main() { gl_Position = copy = position; }",
        NULL, "#version 300 es\n out lowp vec4 color; void main() { color = vec4(1); }");
    EXPECT_OK(
        glTransformFeedbackVaryings(program, 1, (const char *[]){"copy"}, GL_INTERLEAVED_ATTRIBS));
    return use_program(program);
}

int64_t state(const struct context *context, GLenum name)
{
    struct answer answer;
    return context_query(context, name, &answer) ? answer.integers[0] : -1;
}

int64_t indexed_state(const struct context *context, GLenum name, GLuint index)
{
    struct answer answer;
    return context_query_indexed(context, name, index, &answer) ? answer.integers[0] : -1;
}
