// Paints a bar chart into a texture and shows it, with a half-size inset. The inset stays empty,
// because of a mistake that raises no error where it is made.
#define GL_GLEXT_PROTOTYPES
#define GLFW_INCLUDE_GLCOREARB
#include <GLFW/glfw3.h>
#include <stdio.h>

enum {
    WIDTH = 320,
    HEIGHT = 200,
    BARS = 8,
    FRAMES = 30,
};

static GLuint make_framebuffer(GLuint texture, int level, const char *label)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    if (glfwExtensionSupported("GL_KHR_debug"))
        glObjectLabel(GL_FRAMEBUFFER, framebuffer, -1, label);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, level);
    return framebuffer;
}

static void paint_chart(GLuint chart, int frame)
{
    glBindFramebuffer(GL_FRAMEBUFFER, chart);
    glClearColor(0.1F, 0.1F, 0.2F, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_SCISSOR_TEST);
    for (int bar = 0; bar < BARS; bar++) {
        glScissor(bar * WIDTH / BARS + 4, 0, WIDTH / BARS - 8, 20 + (bar * 37 + frame * 3) % 150);
        glClearColor((float)bar / BARS, 0.7F, 1 - (float)bar / BARS, 1);
        glClear(GL_COLOR_BUFFER_BIT);
    }
    glDisable(GL_SCISSOR_TEST);
}

static void shrink_chart(GLuint chart, GLuint inset)
{
    glBindFramebuffer(GL_READ_FRAMEBUFFER, chart);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, inset);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH / 2, HEIGHT / 2, GL_COLOR_BUFFER_BIT,
                      GL_LINEAR);
}

static void show(GLuint framebuffer, int x, int y, int width, int height)
{
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, width, height, x, y, x + width, y + height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
}

int main(void)
{
    glfwInit();
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_RESIZABLE, GLFW_FALSE);
    GLFWwindow *window = glfwCreateWindow(WIDTH, HEIGHT, "glwitness demo", NULL, NULL);
    if (!window) {
        fputs("demo: cannot open an OpenGL 3.3 window\n", stderr);
        return 1;
    }
    glfwMakeContextCurrent(window);

    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    GLuint chart = make_framebuffer(texture, 0, "chart");
    GLuint inset = make_framebuffer(texture, 1, "inset"); // The bug: there is no level 1.

    for (int frame = 0; frame < FRAMES; frame++) {
        paint_chart(chart, frame);
        shrink_chart(chart, inset);
        show(chart, 0, 0, WIDTH, HEIGHT);
        show(inset, WIDTH / 2, HEIGHT / 2, WIDTH / 2, HEIGHT / 2);
        glfwSwapBuffers(window);
        glfwPollEvents();
    }
    glDeleteFramebuffers(2, (GLuint[]){chart, inset});
    glDeleteTextures(1, &texture);
    glfwTerminate();
    return 0;
}
