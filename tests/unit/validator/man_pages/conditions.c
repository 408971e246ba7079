#include "tests/unit/validator/man_pages/conditions.h"

_Alignas(8) uint8_t scratch[4096];
GLint scratch_integers[16];

GLuint limit(GLenum name)
{
    return (GLuint)context_limit(layer_context(), name);
}

GLuint separable_program(GLenum stage, const char *source)
{
    return glCreateShaderProgramv(stage, 1, &source);
}

GLuint new_texture(GLenum target)
{
    GLuint name;
    glGenTextures(1, &name);
    EXPECT_OK(glBindTexture(target, name));
    return name;
}

GLuint new_renderbuffer(GLenum internal_format, GLsizei samples)
{
    GLuint name;
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    if (samples)
        EXPECT_OK(
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, internal_format, 4, 4));
    else
        EXPECT_OK(glRenderbufferStorage(GL_RENDERBUFFER, internal_format, 4, 4));
    return name;
}

GLuint new_framebuffer(GLenum target, GLenum point, GLenum internal_format, GLsizei samples)
{
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(target, name);
    if (internal_format)
        EXPECT_OK(glFramebufferRenderbuffer(target, point, GL_RENDERBUFFER,
                                            new_renderbuffer(internal_format, samples)));
    return name;
}
