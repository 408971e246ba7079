// Framebuffer statuses, and the state that follows the bound framebuffer.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"
#include "validator/layer/layer.h"

#include <string.h>

#define TARGET GL_FRAMEBUFFER
#define COLOR GL_COLOR_ATTACHMENT0
#define DEPTH GL_DEPTH_ATTACHMENT
#define BOTH GL_DEPTH_STENCIL_ATTACHMENT
#define COMPLETE GL_FRAMEBUFFER_COMPLETE
#define UNSUPPORTED GL_FRAMEBUFFER_UNSUPPORTED
#define INCOMPLETE(cause) GL_FRAMEBUFFER_INCOMPLETE_##cause

static GLint integer(GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetIntegerv(name, &value));
    return value;
}

static GLint attached(GLenum point, GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetFramebufferAttachmentParameteriv(TARGET, point, name, &value));
    return value;
}

static GLuint add(GLenum point, GLenum format, GLsizei samples)
{
    GLuint name = new_renderbuffer(format, samples);
    EXPECT_OK(glFramebufferRenderbuffer(TARGET, point, GL_RENDERBUFFER, name));
    return name;
}

TEST(statuses_follow_the_api)
{
    static const struct {
        enum test_api api;
        GLenum status;
        GLenum point, format; // beside a 4x4 colour buffer
        GLsizei samples, size;
    } cases[] = {
        {TEST_GL_CORE, COMPLETE, DEPTH, GL_DEPTH_COMPONENT16, 0, 8},
        {TEST_ES3, COMPLETE, DEPTH, GL_DEPTH_COMPONENT16, 0, 8},
        {TEST_ES2, INCOMPLETE(DIMENSIONS), DEPTH, GL_DEPTH_COMPONENT16, 0, 8},
        {TEST_WEBGL2, INCOMPLETE(DIMENSIONS), DEPTH, GL_DEPTH_COMPONENT16, 0, 8},
        {TEST_GL_CORE, INCOMPLETE(MULTISAMPLE), DEPTH, GL_DEPTH_COMPONENT16, 4},
        {TEST_GL_CORE, INCOMPLETE(ATTACHMENT), DEPTH, GL_RGBA4},
        {TEST_GL_CORE, INCOMPLETE(ATTACHMENT), BOTH, GL_DEPTH_COMPONENT16},
        {TEST_ES3, INCOMPLETE(ATTACHMENT), BOTH, GL_DEPTH_COMPONENT16},
        {TEST_ES3, COMPLETE, BOTH, GL_DEPTH24_STENCIL8},
        {TEST_WEBGL1, UNSUPPORTED, BOTH, GL_DEPTH_COMPONENT16},
        {TEST_WEBGL1, UNSUPPORTED, DEPTH, GL_DEPTH_STENCIL},
        {TEST_WEBGL1, COMPLETE, BOTH, GL_DEPTH_STENCIL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use_context(cases[i].api);
        new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
        CHECK_EQUAL(glCheckFramebufferStatus(TARGET), INCOMPLETE(MISSING_ATTACHMENT));
        add(COLOR, GL_RGBA4, 0);
        CHECK_EQUAL(glCheckFramebufferStatus(TARGET), COMPLETE);
        add(cases[i].point, cases[i].format, cases[i].samples);
        if (cases[i].size)
            glRenderbufferStorage(GL_RENDERBUFFER, cases[i].format, cases[i].size, cases[i].size);
        CHECK_EQUAL(glCheckFramebufferStatus(TARGET), cases[i].status);
    }
}

TEST(webgl_refuses_separate_and_repeated_images)
{
    for (enum test_api api = TEST_WEBGL1; api <= TEST_WEBGL2; api++) {
        use_context(api);
        new_framebuffer(TARGET, DEPTH, GL_DEPTH_COMPONENT16, 0);
        add(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 0);
        CHECK_EQUAL(glCheckFramebufferStatus(TARGET), UNSUPPORTED);
    }
    new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
    glFramebufferRenderbuffer(TARGET, GL_COLOR_ATTACHMENT1, GL_RENDERBUFFER,
                              add(COLOR, GL_RGBA8, 0));
    CHECK_EQUAL(glCheckFramebufferStatus(TARGET), UNSUPPORTED);
}

TEST(an_incomplete_framebuffer_names_every_cause)
{
    use_context(TEST_ES3);
    new_framebuffer(TARGET, DEPTH, GL_RGBA4, 0);
    glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, new_texture(GL_TEXTURE_2D), 1);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR("framebuffer/incomplete", GL_INVALID_FRAMEBUFFER_OPERATION,
                 glClear(GL_COLOR_BUFFER_BIT));
    const char *message = text_string(&layer_outcome()->verdict->violations[0].message);
    CHECK(strstr(message, "GL_COLOR_ATTACHMENT0") && strstr(message, "mipmaps"));
    CHECK(strstr(message, "GL_DEPTH_ATTACHMENT") && strstr(message, "cannot be rendered to"));
}

TEST(a_framebuffer_that_a_driver_need_not_support_may_be_refused)
{
    use_context(TEST_GL_CORE);
    new_framebuffer(TARGET, DEPTH, GL_DEPTH_COMPONENT16, 0);
    add(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 0);
    EXPECT_OK(glClear(0));
    struct api_call call = {API_glClear, &(union api_value){0}};
    EXPECT_ERROR(
        "framebuffer/unsupported", GL_INVALID_FRAMEBUFFER_OPERATION,
        layer_call(&call, &(struct witness){&call, true, GL_INVALID_FRAMEBUFFER_OPERATION}));
}

TEST(a_whole_texture_with_layers_is_layered)
{
    static const GLenum targets[] = {GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP,
                                     GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY};
    use_context(TEST_GL_CORE);
    new_framebuffer(TARGET, DEPTH, GL_DEPTH_COMPONENT16, 0);
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        glFramebufferTexture(TARGET, COLOR, new_texture(targets[i]), 0);
        CHECK_EQUAL(attached(COLOR, GL_FRAMEBUFFER_ATTACHMENT_LAYERED), i > 0);
    }
    glTexStorage3D(GL_TEXTURE_CUBE_MAP_ARRAY, 1, GL_RGBA8, 4, 4, 6);
    CHECK_EQUAL(glCheckFramebufferStatus(TARGET), INCOMPLETE(LAYER_TARGETS));
}

TEST(state_follows_the_bound_framebuffer)
{
    use_context(TEST_ES3);
    GLuint name = new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
    CHECK_EQUAL(attached(COLOR, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_NONE);
    CHECK_EQUAL(attached(DEPTH, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_NONE);
    CHECK_EQUAL(attached(GL_STENCIL_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_NONE);
    add(COLOR, GL_RGB565, 4);
    GLuint both = add(BOTH, GL_DEPTH32F_STENCIL8, 4);
    CHECK_EQUAL(attached(GL_STENCIL_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME), both);
    CHECK(integer(GL_GREEN_BITS) == 6 && integer(GL_DEPTH_BITS) == 32 && integer(GL_SAMPLES) == 4);
    glDeleteFramebuffers(1, &name);
    CHECK_EQUAL(integer(GL_FRAMEBUFFER_BINDING), 0);
    CHECK(integer(GL_GREEN_BITS) == 8 && integer(GL_DEPTH_BITS) == 24 && integer(GL_SAMPLES) == 0);
    new_framebuffer(TARGET, COLOR, GL_RGBA8UI, 0);
    EXPECT_OK(glReadPixels(0, 0, 1, 1, (GLenum)integer(GL_IMPLEMENTATION_COLOR_READ_FORMAT),
                           (GLenum)integer(GL_IMPLEMENTATION_COLOR_READ_TYPE), scratch));
}

TEST(webgl_1_zeroes_images_and_has_no_default_texture)
{
    use_context_with(TEST_WEBGL1, "", PIXELS_JUDGE_TRANSFERS);
    EXPECT_ERROR("texture/nothing-bound", GL_INVALID_OPERATION,
                 glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR));
    new_framebuffer(TARGET, DEPTH, GL_DEPTH_COMPONENT16, 0);
    EXPECT_ERROR("read-framebuffer/buffer-missing", GL_INVALID_OPERATION,
                 glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
    glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, new_texture(GL_TEXTURE_2D), 0);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_QUIET(glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
    CHECK(!memcmp(scratch, "\0\0\0", 4));
    EXPECT_ERROR(
        "texture-image/type-differs", GL_INVALID_OPERATION,
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, scratch));
    EXPECT_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
}
