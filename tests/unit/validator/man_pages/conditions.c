#include "tests/unit/validator/man_pages/conditions.h"

#include "validator/layer/layer.h"

_Alignas(8) uint8_t scratch[4096];

void expect_refusal(GLenum error, const char *file, int line)
{
    const struct verdict *verdict = layer_outcome()->verdict;
    struct text message = {0};
    text_print(&message, "expected %s in dialect %d; got", api_enum_name(error),
               dialect_of(layer_context()));
    for (int i = 0; i < verdict->count; i++)
        text_print(&message, " %s", verdict->violations[i].rule->id);
    CU_assertImplementation((verdict->errors & error_mask_of(error)) != 0, (unsigned)line,
                            message.chars, file, "", CU_FALSE);
    text_free(&message);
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
