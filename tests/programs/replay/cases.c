// Usage: replay_cases CASE [egl]. Each case does something that has broken replayers, reads the
// result back, and fails unless that is what GL promises.
#define GL_GLEXT_PROTOTYPES
#define GLFW_INCLUDE_GLEXT
#include <GLFW/glfw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SIDE = 32,
    RED = 0xFF0000,
    GREEN = 0x00FF00,
    BLUE = 0x0000FF
};

static GLFWwindow *window;

static void expect(int x, int y, unsigned colour)
{
    GLubyte pixel[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    unsigned found = (unsigned)pixel[0] << 16 | (unsigned)pixel[1] << 8 | pixel[2];
    if (found != colour) {
        fprintf(stderr, "pixel %d, %d is %06X, not %06X\n", x, y, found, colour);
        exit(1);
    }
}

static void clear(unsigned colour)
{
    glClearColor((float)(colour >> 16) / 255, (float)(colour >> 8 & 255) / 255,
                 (float)(colour & 255) / 255, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static GLuint link_program(const char *fragment)
{
    const char *sources[] = {
        "#version 140\nin vec4 position; void main() { gl_Position = position; }", fragment};
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    return program;
}

static const GLfloat cover[] = {-1, -1, 3, -1, -1, 3};

static void draw_with(GLuint program)
{
    GLuint position = (GLuint)glGetAttribLocation(program, "position");
    glVertexAttribPointer(position, 2, GL_FLOAT, GL_FALSE, 0, cover);
    glEnableVertexAttribArray(position);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void set_weights(GLuint program)
{
    glUseProgram(program);
    GLint base = glGetUniformLocation(program, "weights");
    for (int i = 0; i < 3; i++)
        glUniform1f(base + i, (float)i / 5);
    draw_with(program);
    expect(0, 0, 0x003366);
}

static const char weighted[] =
    "#version 140\nuniform float weights[3]; out vec4 colour;"
    "void main() { colour = vec4(weights[0], weights[1], weights[2], 1); }";

static void locations(void)
{
    set_weights(link_program(weighted));
}

static void binary(void)
{
    static char bytes[1 << 20];
    GLsizei size = 0;
    GLenum format = 0;
    GLuint program = link_program(weighted), copy = glCreateProgram();
    glGetProgramBinary(program, sizeof bytes, &size, &format, bytes);
    if (size)
        glProgramBinary(copy, format, bytes, size);
    set_weights(size ? copy : program);
}

static void blocks(void)
{
    GLuint program = link_program("#version 140\nuniform Tint { vec4 tint; }; out vec4 colour; "
                                  "void main() { colour = tint; }");
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_UNIFORM_BUFFER, 3, buffer);
    glBufferData(GL_UNIFORM_BUFFER, 16, (GLfloat[4]){0}, GL_DYNAMIC_DRAW);
    *(GLfloat *)glMapBufferRange(GL_UNIFORM_BUFFER, 4, 4, GL_MAP_WRITE_BIT) = 1;
    glUnmapBuffer(GL_UNIFORM_BUFFER);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Tint"), 3);
    glUseProgram(program);
    draw_with(program);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, UINT32_MAX);
    glDeleteSync(fence);
    expect(0, 0, GREEN);
}

// With a query buffer bound, the pointer is an offset.
static void query_buffer(void)
{
    GLuint query, buffer, samples = 0;
    glGenQueries(1, &query);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_QUERY_BUFFER, buffer);
    glBufferData(GL_QUERY_BUFFER, 16, NULL, GL_DYNAMIC_READ);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 1, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, (GLuint *)8);
    glGetBufferSubData(GL_QUERY_BUFFER, 8, sizeof samples, &samples);
    if (samples != SIDE * SIDE)
        exit(1);
}

static void define_texture(GLuint texture, const GLubyte *texel)
{
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
}

// The program's own choice of name is one that another driver gives out.
static void names(void)
{
    GLuint source, chosen = 4;
    glGenTextures(1, &source);
    define_texture(source, (GLubyte[]){0, 0, 255, 255});
    define_texture(chosen, (GLubyte[]){255, 0, 0, 255});
    glCopyImageSubData(source, GL_TEXTURE_2D, 0, 0, 0, 0, chosen, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1,
                       1);
    glEnable(GL_TEXTURE_2D);
    glRectf(-1, -1, 1, 1);
    expect(0, 0, BLUE);
}

static void arrays(void)
{
    static const struct {
        GLfloat x, y;
        GLubyte colour[4];
    } vertices[] = {{0},
                    {-1, -1, {255}},
                    {3, -1, {255}},
                    {-1, 3, {255}},
                    {-1, -1, {0, 255}},
                    {3, -1, {0, 255}},
                    {-1, 3, {0, 255}}};
    glVertexPointer(2, GL_FLOAT, sizeof *vertices, &vertices->x);
    glColorPointer(4, GL_UNSIGNED_BYTE, sizeof *vertices, vertices->colour);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glDrawRangeElements(GL_TRIANGLES, 0, 6, 3, GL_UNSIGNED_BYTE, (GLubyte[]){4, 5, 6});
    expect(0, 0, GREEN);
    glBegin(GL_TRIANGLES);
    for (int i = 1; i <= 3; i++)
        glArrayElement(i);
    glEnd();
    expect(0, 0, RED);
    glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, (GLushort[]){0, 1, 2}, 4);
    expect(0, 0, GREEN);

    // The restart index is 0. It drops the first vertex, so that the triangle is the red one.
    glNewList(1, GL_COMPILE);
    glBegin(GL_TRIANGLES);
    glArrayElement(4);
    glEnableClientState(GL_PRIMITIVE_RESTART_NV);
    for (int i = 0; i <= 3; i++)
        glArrayElement(i);
    glEnd();
    glEndList();
    glCallList(1);
    expect(0, 0, RED);
}

static void front(void)
{
    clear(RED);
    glfwSwapBuffers(window);
    clear(GREEN);
    glReadBuffer(GL_FRONT);
    glDrawBuffer(GL_FRONT);
    clear(BLUE);
    expect(0, 0, BLUE);
    glReadBuffer(GL_BACK);
    expect(0, 0, GREEN);
    glDrawBuffer(GL_BACK);
}

static void resize(void)
{
    clear(RED);
    glfwSwapBuffers(window);
    glfwSetWindowSize(window, 2 * SIDE, 3 * SIDE);
    for (int width = 0; width != 2 * SIDE; glfwGetFramebufferSize(window, &width, NULL))
        glfwWaitEventsTimeout(0.01);
    glViewport(0, 0, 2 * SIDE, 3 * SIDE);
    clear(BLUE);
    glfwSwapBuffers(window);
    clear(GREEN);
    expect(2 * SIDE - 1, 3 * SIDE - 1, GREEN);
}

// The last frame samples one texture drawn at the start, and one drawn anew in every frame.
static void frames(void)
{
    GLuint textures[2], framebuffers[2];
    glGenTextures(2, textures);
    glGenFramebuffers(2, framebuffers);
    for (int i = 0; i < 2; i++) {
        define_texture(textures[i], NULL);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[i]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[i], 0);
        clear(BLUE);
    }
    for (int frame = 0; frame < 200; frame++) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[frame != 3]);
        glDisable(GL_TEXTURE_2D);
        clear(0);
        glColor3ub(255, (GLubyte)frame, 0);
        glRectf(-2, -2, 2, 2);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        clear(GREEN);
        glEnable(GL_TEXTURE_2D);
        glColor3f(1, 1, 1);
        if (frame == 100)
            glTranslatef(0, 0.5F, 0);
        for (int i = 0; i < 2; i++) {
            glPushMatrix();
            glTranslatef((float)i, 0, 0);
            glBindTexture(GL_TEXTURE_2D, textures[i]);
            glRectf(-1, -1, 0, 1);
            glPopMatrix();
        }
        if (frame == 150)
            glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[0],
                                   0);
        if (frame < 199)
            glfwSwapBuffers(window);
    }
    expect(0, 0, GREEN);
    expect(0, SIDE - 1, 0xFF0300);
    expect(SIDE - 1, SIDE - 1, 0xFFC700);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {{"locations", locations}, {"binary", binary}, {"blocks", blocks},
                 {"names", names},         {"arrays", arrays}, {"front", front},
                 {"resize", resize},       {"frames", frames}, {"query_buffer", query_buffer}};
    if (argc < 2 || !glfwInit())
        return 2;
    if (argc > 2 && strcmp(argv[2], "egl") == 0)
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    window = glfwCreateWindow(SIDE, SIDE, argv[1], NULL, NULL);
    if (!window)
        return 2;
    glfwMakeContextCurrent(window);
    glfwSwapInterval(0);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        if (strcmp(cases[i].name, argv[1]) == 0) {
            cases[i].run();
            glfwSwapBuffers(window);
            glfwTerminate();
            return 0;
        }
    }
    return 2;
}
