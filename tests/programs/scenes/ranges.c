// Frames that each depend on all before them, for judging only some.
#include "tests/programs/support/scene.h"

enum {
    SIDE = 16,
    FRAMES = 4,
};

// Each frame adds to a texture, draws the window from it, and makes one mistake of its own.
static void accumulates(void)
{
    open_headless_core(SIDE);
    GLuint array, texture, framebuffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    GLuint adds = use_stages("#version 330\n" COVERING_VERTICES, NULL,
                             "#version 330\nin vec2 place; out vec4 color;\n"
                             "void main() { color = vec4(0.2 * place, 0.2, 0.2); }");
    GLuint shows = use_stages("#version 330\n" COVERING_VERTICES, NULL,
                              "#version 330\nin vec2 place; out vec4 color; uniform sampler2D t;\n"
                              "void main() { color = texture(t, place); }");
    glBlendFunc(GL_ONE, GL_ONE);
    for (int frame = 0; frame < FRAMES; frame++) {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glUseProgram(adds);
        glEnable(GL_BLEND);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glDisable(GL_BLEND);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glUseProgram(shows);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glLineWidth(-1);
        present();
    }
}

// A driver that hangs in glGenerateMipmap does so after one frame.
static void makes_mipmaps_late(void)
{
    open_headless(SIDE);
    glClear(GL_COLOR_BUFFER_BIT);
    present();
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 0, 0, SIDE, SIDE, 0);
    glGenerateMipmap(GL_TEXTURE_2D);
    present();
}

SCENES(SCENE(accumulates), SCENE(makes_mipmaps_late));
