#include "tests/unit/validator/objects.h"

#define DRAW() glDrawArrays(GL_POINTS, 0, 1)
#define EXPECT_REFUSED(id) EXPECT_ERROR(id, GL_INVALID_OPERATION, DRAW())

// A 4x4 texture of two levels, left bound.
static GLuint make_texture(GLenum internal_format)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    EXPECT_OK(glTexStorage2D(GL_TEXTURE_2D, 2, internal_format, 4, 4));
    return texture;
}

static void draw_to(GLuint texture, GLint level)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    EXPECT_OK(glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture,
                                     level));
}

static void use_sampling_program(void)
{
    use_program(assemble_program("#version 300 es\n void main() { gl_Position = vec4(1); }", NULL,
                                 "#version 300 es\n uniform sampler2D image; out lowp vec4 color;"
                                 "void main() { color = texture(image, vec2(0)); }"));
}

TEST(some_blending_allows_one_draw_buffer)
{
    use_context_with(TEST_GL_COMPAT, "GL_KHR_blend_equation_advanced", PIXELS_RENDER);
    draw_to(make_texture(GL_RGBA8), 0);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, make_texture(GL_RGBA8), 0);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_SRC1_COLOR);
    EXPECT_OK(DRAW());
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    EXPECT_REFUSED("draw/dual-source-too-many-buffers");
    glBlendFunc(GL_ONE, GL_ONE);
    EXPECT_OK(DRAW());
    glBlendEquation(GL_MULTIPLY);
    use_program(
        assemble_program("#version 330\n void main() { gl_Position = vec4(1); }", NULL,
                         "#version 330\n#extension GL_KHR_blend_equation_advanced : enable\n"
                         "layout(blend_support_multiply) out; out vec4 color;"
                         "void main() { color = vec4(1); }"));
    EXPECT_REFUSED("draw/advanced-blend-several-buffers");
    glDrawBuffer(GL_COLOR_ATTACHMENT0);
    EXPECT_OK(DRAW());
    glBlendEquation(GL_SCREEN);
    EXPECT_REFUSED("draw/advanced-blend-not-declared");
}

TEST(some_colour_buffers_refuse_a_draw)
{
    use_context(TEST_GL_COMPAT);
    draw_to(make_texture(GL_RGBA8UI), 0);
    EXPECT_REFUSED("draw/integer-buffer-without-shader");

    use_context_with(TEST_ES3, "GL_EXT_color_buffer_float", PIXELS_RENDER);
    use_capturing_program();
    glEnable(GL_BLEND);
    draw_to(make_texture(GL_RGBA16F), 0);
    EXPECT_OK(DRAW());
    draw_to(make_texture(GL_RGBA32F), 0);
    EXPECT_REFUSED("draw/float-buffer-blended");

    use_context(TEST_WEBGL2);
    use_capturing_program();
    draw_to(make_texture(GL_RGBA8UI), 0);
    EXPECT_REFUSED("draw/output-type-mismatch");
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    EXPECT_OK(DRAW());
}

TEST(webgl_has_one_stencil_reference_and_mask)
{
    use_context(TEST_WEBGL2);
    use_capturing_program();
    glStencilMaskSeparate(GL_BACK, 0x0F);
    EXPECT_OK(DRAW());
    glEnable(GL_STENCIL_TEST);
    EXPECT_REFUSED("draw/stencil-faces-differ");
    glStencilMaskSeparate(GL_BACK, 0xFF);
    EXPECT_OK(DRAW());
}

TEST(webgl_checks_the_textures_that_a_draw_samples)
{
    use_context(TEST_WEBGL2);
    use_sampling_program();
    make_texture(GL_RGBA8UI);
    EXPECT_REFUSED("draw/sampler-type-mismatch");
    draw_to(make_texture(GL_RGBA8), 1);
    EXPECT_OK(DRAW());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    EXPECT_REFUSED("draw/feedback-loop");
}
