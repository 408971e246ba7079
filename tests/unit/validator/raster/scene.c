#include "tests/unit/validator/raster/scene.h"

const char scene_vertex_shader[] =
    GLSL(layout(location = 0) in vec4 position; layout(location = 1) in vec4 given; out vec4 value;
         void main() {
             gl_Position = position;
             value = given;
         });
const char scene_value_shader[] =
    GLSL(in vec4 value; out vec4 color; void main() { color = value; });

void scene_target(GLenum format, int width, int height, int samples)
{
    GLuint framebuffer, renderbuffers[2], array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(2, renderbuffers);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, i ? GL_DEPTH24_STENCIL8 : format,
                                         width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER,
                                  i ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, renderbuffers[i]);
    }
    glViewport(0, 0, width, height);
    EXPECT_OK(glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT));
}

struct context *scene_begin(GLenum format, int width, int height, int samples)
{
    struct context *context = use_context(TEST_GL_CORE);
    scene_target(format, width, height, samples);
    return context;
}

GLuint scene_unlinked(const char *vertex, const char *geometry, const char *fragment)
{
    const char *sources[] = {vertex, geometry, fragment};
    const GLenum types[] = {GL_VERTEX_SHADER, GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER};
    GLuint program = glCreateProgram();
    for (int i = 0; i < 3; i++) {
        if (!sources[i])
            continue;
        GLuint shader = glCreateShader(types[i]);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    return program;
}

void scene_link(GLuint program)
{
    GLint linked = 0;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    REQUIRE(linked);
    glUseProgram(program);
}

GLuint scene_program(const char *vertex, const char *geometry, const char *fragment)
{
    GLuint program = scene_unlinked(vertex, geometry, fragment);
    scene_link(program);
    return program;
}

void scene_array(GLuint index, const void *vectors, int count)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, count * (GLsizeiptr)sizeof(float[4]), vectors, GL_STATIC_DRAW);
    glVertexAttribPointer(index, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(index);
}

void scene_fill(float depth)
{
    float z = 2 * depth - 1;
    scene_array(0, (float[][4]){{-1, -1, z, 1}, {1, -1, z, 1}, {-1, 1, z, 1}, {1, 1, z, 1}}, 4);
    scene_array(1, (float[][4]){{0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1}}, 4);
    EXPECT_OK(glDrawArrays(GL_TRIANGLE_STRIP, 0, 4));
}

const float *scene_pixel(int x, int y)
{
    static float color[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_FLOAT, color);
    return color;
}
