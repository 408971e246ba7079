// Scenes whose texels can be judged more or less well.
#include "tests/programs/support/scene.h"

enum {
    SIZE = 32
};

static void draw_with(const char *fragment)
{
    use_stages("#version 130\n" COVERING_VERTICES, NULL, fragment);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void gradient(void)
{
    open_headless(SIZE);
    draw_with("#version 130\n"
              "in vec2 place;\n"
              "void main() { gl_FragColor = vec4(sin(place), 0, 1); }");
    present();
}

// The error that a sine may have is magnified until any result is right.
static void noise(void)
{
    open_headless(SIZE);
    draw_with("#version 130\n"
              "in vec2 place;\n"
              "void main() { gl_FragColor = vec4(fract(sin(place.x + 3.1 * place.y) * 1e7)); }");
    present();
}

static void compression(void)
{
    static GLubyte texels[SIZE * SIZE * 4];
    for (size_t i = 0; i < sizeof texels; i++)
        texels[i] = (GLubyte)(i * i);
    open_headless(SIZE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, SIZE, SIZE, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, texels);
}

// The bounds do not follow stores to memory that a shader sees in two formats.
static void image_store(void)
{
    GLuint texture;
    open_headless(SIZE);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIZE, SIZE);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    glBindImageTexture(1, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32F);
    draw_with("#version 420\n"
              "layout(binding = 0) writeonly uniform image2D image;\n"
              "layout(binding = 1) writeonly uniform image2D recast;\n"
              "void main() { imageStore(image, ivec2(gl_FragCoord.xy), vec4(1));\n"
              "              imageStore(recast, ivec2(0), vec4(1)); }");
}

SCENES(SCENE(gradient), SCENE(noise), SCENE(compression), SCENE(image_store));
