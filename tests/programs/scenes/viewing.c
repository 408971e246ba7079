// What the tests of `view` look at.
#include "tests/programs/support/scene.h"

enum {
    SIDE = 32,
    FRAMES = 3,
};

static const char markup[] = "<img src=x onerror=alert(1)><b>";

static void draw_over(GLint x, GLint y, GLsizei side)
{
    glViewport(x, y, side, side);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

// Each frame clears a texture to blue, draws a red square in its lower left quarter and a smaller
// green one over that, and draws the window from the texture. The clear's green counts the frames.
static void two_passes(void)
{
    open_headless_core(SIDE);
    GLuint array, texture, framebuffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
    glObjectLabel(GL_TEXTURE, texture, -1, markup);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glObjectLabel(GL_FRAMEBUFFER, framebuffer, -1, "scene");
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    GLuint fills = use_stages("#version 330\n" COVERING_VERTICES, NULL,
                              "#version 330\nuniform vec4 tint; out vec4 color;\n"
                              "void main() { color = tint; }");
    GLuint shows = use_stages("#version 330\n" COVERING_VERTICES, NULL,
                              "#version 330\nuniform sampler2D scene; out vec4 color;\n"
                              "void main() { color = texelFetch(scene, ivec2(gl_FragCoord), 0); }");
    GLint tint = glGetUniformLocation(fills, "tint");
    for (int frame = 0; frame < FRAMES; frame++) {
        glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, markup);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glClearColor(0.4F, 0.2F * (float)frame, 1, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glUseProgram(fills);
        glUniform4f(tint, 1, 0, 0, 1);
        draw_over(0, 0, SIDE / 2);
        glUniform4f(tint, 0, 1, 0, 1);
        draw_over(0, 0, SIDE / 4);
        glPopDebugGroup();
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glUseProgram(shows);
        draw_over(0, 0, SIDE);
        if (frame == 1)
            glLineWidth(-1);
        if (frame == 2)
            glGenerateMipmap(GL_TEXTURE_2D);
        present();
    }
}

// One frame with more calls than a browser could give a row each, and a clear at its end.
static void endless_frame(void)
{
    open_headless(SIDE);
    for (int i = 0; i < 200000; i++)
        glScissor(i, 0, 1, 1);
    glClearColor(1, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

SCENES(SCENE(two_passes), SCENE(endless_frame));
