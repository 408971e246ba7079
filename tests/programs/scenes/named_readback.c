// A readback whose size only the texture that it names can tell.
#include "tests/programs/support/scene.h"

static void whole_level(void)
{
    static GLubyte texels[64][64][4] = {{{1, 2, 3, 4}}};
    GLuint texture;
    open_headless(1);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof texels, texels);
}

SCENES(SCENE(whole_level));
