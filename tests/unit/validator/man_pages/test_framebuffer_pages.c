// The pages of the framebuffer and renderbuffer commands.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define TARGET GL_FRAMEBUFFER
#define COLOR GL_COLOR_ATTACHMENT0
#define OBJECT_TYPE GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE
#define LEVEL GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL

// Those with layers, blits and several draw buffers come first.
static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES3, TEST_ES2};

TEST(pages_of_renderbuffers)
{
    GLint value;
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        REFUSED(VALUE, glGenRenderbuffers(-1, NULL));
        REFUSED(VALUE, glDeleteRenderbuffers(-1, NULL));
        REFUSED(ENUM, glBindRenderbuffer(TARGET, 0));
        REFUSED(OPERATION, glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA4, 4, 4));
        REFUSED(OPERATION,
                glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &value));
        new_renderbuffer(GL_RGBA4, 0);
        REFUSED(ENUM, glRenderbufferStorage(TARGET, GL_RGBA4, 4, 4));
        REFUSED(ENUM, glRenderbufferStorage(GL_RENDERBUFFER, GL_COMPRESSED_RGB8_ETC2, 4, 4));
        REFUSED(VALUE, glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA4, -1, 4));
        REFUSED(VALUE, glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA4, 4, HUGE_SIZE));
        REFUSED(ENUM, glGetRenderbufferParameteriv(TARGET, GL_RENDERBUFFER_WIDTH, &value));
        REFUSED(ENUM, glGetRenderbufferParameteriv(GL_RENDERBUFFER, BAD_ENUM, &value));
        if (apis[i] == TEST_ES2)
            continue;
        REFUSED(ENUM, glRenderbufferStorageMultisample(TARGET, 4, GL_RGBA4, 4, 4));
        REFUSED(OPERATION, glRenderbufferStorageMultisample(GL_RENDERBUFFER, 64, GL_RGBA4, 4, 4));
        REFUSED(OPERATION, glRenderbufferStorageMultisample(
                               GL_RENDERBUFFER, apis[i] == TEST_ES3 ? 1 : 64, GL_RGBA8UI, 4, 4));
    }
    REFUSED(VALUE, glCreateRenderbuffers(-1, NULL));
    REFUSED(OPERATION, glBindRenderbuffer(GL_RENDERBUFFER, BAD_NAME));
    REFUSED(OPERATION, glNamedRenderbufferStorage(BAD_NAME, GL_RGBA4, 4, 4));
    REFUSED(OPERATION, glNamedRenderbufferStorageMultisample(BAD_NAME, 4, GL_RGBA4, 4, 4));
    REFUSED(OPERATION, glGetNamedRenderbufferParameteriv(BAD_NAME, GL_RENDERBUFFER_WIDTH, &value));
}

TEST(pages_of_attachments)
{
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        GLuint renderbuffer = new_renderbuffer(GL_RGBA4, 0), texture = new_texture(GL_TEXTURE_2D);
        REFUSED(VALUE, glGenFramebuffers(-1, NULL));
        REFUSED(VALUE, glDeleteFramebuffers(-1, NULL));
        REFUSED(ENUM, glBindFramebuffer(BAD_ENUM, 0));
        REFUSED(ENUM, glCheckFramebufferStatus(BAD_ENUM));
        REFUSED(OPERATION, glFramebufferRenderbuffer(TARGET, COLOR, GL_RENDERBUFFER, renderbuffer));
        REFUSED(OPERATION, glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, texture, 0));
        new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
        REFUSED(ENUM, glFramebufferRenderbuffer(BAD_ENUM, COLOR, GL_RENDERBUFFER, renderbuffer));
        REFUSED(ENUM, glFramebufferRenderbuffer(TARGET, GL_BACK, GL_RENDERBUFFER, renderbuffer));
        REFUSED(ENUM, glFramebufferRenderbuffer(TARGET, COLOR, GL_TEXTURE_2D, renderbuffer));
        REFUSED(OPERATION, glFramebufferRenderbuffer(TARGET, COLOR, GL_RENDERBUFFER, BAD_NAME));
        REFUSED(ENUM, glFramebufferTexture2D(BAD_ENUM, COLOR, GL_TEXTURE_2D, texture, 0));
        REFUSED(ENUM, glFramebufferTexture2D(TARGET, GL_BACK, GL_TEXTURE_2D, texture, 0));
        REFUSED(OPERATION, glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, BAD_NAME, 0));
        REFUSED(OPERATION,
                glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_CUBE_MAP_POSITIVE_X, texture, 0));
        REFUSED(VALUE, glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, texture,
                                              apis[i] == TEST_ES2 ? 1 : HUGE_LEVEL));
        if (apis[i] == TEST_ES2) {
            REFUSED(ENUM, glFramebufferTexture2D(TARGET, COLOR, BAD_ENUM, texture, 0));
            continue;
        }
        GLuint volume = new_texture(GL_TEXTURE_3D), layers = new_texture(GL_TEXTURE_2D_ARRAY);
        REFUSED(ENUM, glFramebufferTextureLayer(BAD_ENUM, COLOR, volume, 0, 0));
        REFUSED(ENUM, glFramebufferTextureLayer(TARGET, GL_BACK, volume, 0, 0));
        REFUSED(OPERATION, glFramebufferTextureLayer(TARGET, COLOR, BAD_NAME, 0, 0));
        REFUSED(OPERATION, glFramebufferTextureLayer(TARGET, COLOR, texture, 0, 0));
        REFUSED(VALUE, glFramebufferTextureLayer(TARGET, COLOR, volume, HUGE_LEVEL, 0));
        REFUSED(VALUE, glFramebufferTextureLayer(TARGET, COLOR, volume, 0, -1));
        REFUSED(VALUE, glFramebufferTextureLayer(TARGET, COLOR, volume, 0, HUGE_SIZE));
        REFUSED(VALUE, glFramebufferTextureLayer(TARGET, COLOR, layers, 0, HUGE_SIZE));
    }
    REFUSED(VALUE, glFramebufferTexture(TARGET, COLOR, BAD_NAME, 0));
    REFUSED(OPERATION, glFramebufferTexture(TARGET, COLOR, new_texture(GL_TEXTURE_BUFFER), 0));
    REFUSED(VALUE, glFramebufferTexture3D(TARGET, COLOR, GL_TEXTURE_3D, new_texture(GL_TEXTURE_3D),
                                          0, HUGE_SIZE));
}

TEST(pages_of_named_framebuffers_and_their_parameters)
{
    static const GLenum sizes[] = {GL_FRAMEBUFFER_DEFAULT_WIDTH, GL_FRAMEBUFFER_DEFAULT_HEIGHT,
                                   GL_FRAMEBUFFER_DEFAULT_LAYERS, GL_FRAMEBUFFER_DEFAULT_SAMPLES};
    GLint value;
    use_context(TEST_GL_CORE);
    REFUSED(VALUE, glCreateFramebuffers(-1, NULL));
    REFUSED(OPERATION, glBindFramebuffer(TARGET, BAD_NAME));
    REFUSED(OPERATION, glCheckNamedFramebufferStatus(BAD_NAME, TARGET));
    REFUSED(OPERATION, glNamedFramebufferRenderbuffer(BAD_NAME, COLOR, GL_RENDERBUFFER, 0));
    REFUSED(OPERATION, glNamedFramebufferTexture(BAD_NAME, COLOR, 0, 0));
    REFUSED(OPERATION, glNamedFramebufferTextureLayer(BAD_NAME, COLOR, 0, 0, 0));
    REFUSED(OPERATION, glNamedFramebufferParameteri(BAD_NAME, sizes[0], 1));
    REFUSED(OPERATION, glNamedFramebufferDrawBuffer(BAD_NAME, GL_NONE));
    REFUSED(OPERATION, glNamedFramebufferDrawBuffers(BAD_NAME, 0, NULL));
    REFUSED(OPERATION, glNamedFramebufferReadBuffer(BAD_NAME, GL_NONE));
    REFUSED(OPERATION, glGetNamedFramebufferParameteriv(BAD_NAME, GL_SAMPLES, &value));
    REFUSED(OPERATION,
            glGetNamedFramebufferAttachmentParameteriv(BAD_NAME, COLOR, OBJECT_TYPE, &value));
    REFUSED(OPERATION, glInvalidateNamedFramebufferData(BAD_NAME, 0, NULL));
    REFUSED(OPERATION, glInvalidateNamedFramebufferSubData(BAD_NAME, 0, NULL, 0, 0, 1, 1));
    REFUSED(OPERATION, glClearNamedFramebufferiv(BAD_NAME, GL_STENCIL, 0, &value));
    REFUSED(OPERATION, glBlitNamedFramebuffer(BAD_NAME, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0, GL_NEAREST));

    REFUSED(OPERATION, glFramebufferParameteri(TARGET, sizes[0], 1));
    REFUSED(OPERATION, glGetFramebufferParameteriv(TARGET, sizes[0], &value));
    new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
    REFUSED(ENUM, glFramebufferParameteri(BAD_ENUM, sizes[0], 1));
    REFUSED(ENUM, glGetFramebufferParameteriv(BAD_ENUM, sizes[0], &value));
    REFUSED(ENUM, glGetFramebufferParameteriv(TARGET, BAD_ENUM, &value));
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        REFUSED(VALUE, glFramebufferParameteri(TARGET, sizes[i], -1));
        REFUSED(VALUE, glFramebufferParameteri(TARGET, sizes[i], HUGE_SIZE));
    }
}

TEST(pages_of_attachment_queries)
{
    GLint value;
#define ASK(point, name) glGetFramebufferAttachmentParameteriv(TARGET, point, name, &value)
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        if (apis[i] == TEST_ES2)
            REFUSED(OPERATION, ASK(COLOR, OBJECT_TYPE));
        new_framebuffer(TARGET, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 0);
        REFUSED(ENUM, glGetFramebufferAttachmentParameteriv(BAD_ENUM, COLOR, OBJECT_TYPE, &value));
        REFUSED(ENUM, ASK(GL_DEPTH_ATTACHMENT, LEVEL));
        REFUSED(ENUM, ASK(BAD_ENUM, OBJECT_TYPE));
        if (apis[i] == TEST_ES2) {
            REFUSED(ENUM, ASK(COLOR, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME));
            glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, new_texture(GL_TEXTURE_2D), 0);
            REFUSED(ENUM, ASK(COLOR, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE));
            continue;
        }
        REFUSED(OPERATION, ASK(COLOR, LEVEL));
        REFUSED(OPERATION, ASK(GL_DEPTH_STENCIL_ATTACHMENT, OBJECT_TYPE));
        new_framebuffer(TARGET, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
        REFUSED(OPERATION,
                ASK(GL_DEPTH_STENCIL_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE));
    }
}

#define DRAW_BUFFERS(count, ...) glDrawBuffers(count, (GLenum[32]){__VA_ARGS__})

TEST(pages_of_choosing_clearing_and_invalidating_buffers)
{
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        REFUSED(VALUE, glClear(GL_ACCUM_BUFFER_BIT));
        if (apis[i] == TEST_ES2)
            continue;
        REFUSED(ENUM, glClearBufferiv(GL_DEPTH, 0, (GLint *)scratch));
        REFUSED(ENUM, glClearBufferuiv(GL_STENCIL, 0, (GLuint *)scratch));
        REFUSED(ENUM, glClearBufferfv(GL_STENCIL, 0, (GLfloat *)scratch));
        REFUSED(ENUM, glClearBufferfi(GL_DEPTH, 0, 0, 0));
        REFUSED(VALUE, glClearBufferfv(GL_COLOR, -1, (GLfloat *)scratch));
        REFUSED(VALUE, glClearBufferfv(GL_COLOR, 32, (GLfloat *)scratch));
        REFUSED(VALUE, glClearBufferfi(GL_DEPTH_STENCIL, 1, 0, 0));
        REFUSED(ENUM, DRAW_BUFFERS(1, BAD_ENUM));
        REFUSED(OPERATION, DRAW_BUFFERS(1, COLOR));
        REFUSED(OPERATION, DRAW_BUFFERS(2, GL_BACK, GL_NONE));
        REFUSED(ENUM, glReadBuffer(BAD_ENUM));
        REFUSED(OPERATION, glReadBuffer(COLOR));

        new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
        REFUSED(VALUE, DRAW_BUFFERS(-1, GL_NONE));
        REFUSED(VALUE, DRAW_BUFFERS(32, GL_NONE));
        REFUSED(OPERATION,
                DRAW_BUFFERS(1, apis[i] == TEST_ES3 ? GL_COLOR_ATTACHMENT1 : GL_BACK_LEFT));
        REFUSED(OPERATION, DRAW_BUFFERS(2, COLOR, COLOR));
        REFUSED(OPERATION, glReadBuffer(GL_BACK));
        REFUSED(ENUM, glInvalidateFramebuffer(BAD_ENUM, 0, NULL));
        REFUSED(VALUE, glInvalidateFramebuffer(TARGET, -1, NULL));
        REFUSED(ENUM, glInvalidateFramebuffer(TARGET, 1, (GLenum[]){GL_COLOR}));
        REFUSED(OPERATION, glInvalidateFramebuffer(TARGET, 1, (GLenum[]){GL_COLOR_ATTACHMENT15}));
        REFUSED(VALUE, glInvalidateSubFramebuffer(TARGET, 1, (GLenum[]){COLOR}, 0, 0, -1, 1));
    }
    REFUSED(ENUM, glDrawBuffer(BAD_ENUM));
    REFUSED(OPERATION, glDrawBuffer(GL_BACK));
    REFUSED(OPERATION, glDrawBuffer(GL_COLOR_ATTACHMENT15));
    REFUSED(OPERATION, glNamedFramebufferDrawBuffer(0, GL_FRONT_RIGHT));
    REFUSED(OPERATION, glNamedFramebufferDrawBuffers(0, 1, (GLenum[]){GL_FRONT_RIGHT}));
    REFUSED(OPERATION, glNamedFramebufferReadBuffer(0, GL_FRONT_RIGHT));
}

static void blit(GLenum from, GLsizei from_samples, GLenum to, GLsizei to_samples, GLenum filter,
                 GLint end)
{
    bool depth = from == GL_DEPTH_COMPONENT16;
    new_framebuffer(GL_READ_FRAMEBUFFER, depth ? GL_DEPTH_ATTACHMENT : COLOR, from, from_samples);
    new_framebuffer(GL_DRAW_FRAMEBUFFER, depth ? GL_DEPTH_ATTACHMENT : COLOR, to, to_samples);
    glBlitFramebuffer(0, 0, 4, 4, 0, 0, end, end, depth ? GL_DEPTH_BUFFER_BIT : GL_COLOR_BUFFER_BIT,
                      filter);
}

TEST(pages_of_blits)
{
    for (int i = 0; i < 2; i++) {
        use_context(apis[i]);
        REFUSED(OPERATION, blit(GL_DEPTH_COMPONENT16, 0, GL_DEPTH_COMPONENT16, 0, GL_LINEAR, 4));
        REFUSED(OPERATION, blit(GL_DEPTH_COMPONENT16, 0, GL_DEPTH_COMPONENT32F, 0, GL_NEAREST, 4));
        REFUSED(OPERATION, blit(GL_RGBA8, 0, GL_RGBA8UI, 0, GL_NEAREST, 4));
        REFUSED(OPERATION, blit(GL_RGBA8UI, 0, GL_RGBA8I, 0, GL_NEAREST, 4));
        REFUSED(OPERATION, blit(GL_RGBA8I, 0, GL_RGBA8, 0, GL_NEAREST, 4));
        REFUSED(OPERATION, blit(GL_RGBA8I, 0, GL_RGBA8I, 0, GL_LINEAR, 4));
        REFUSED(OPERATION, blit(GL_RGBA8, 4, GL_RGBA8, 0, GL_NEAREST, 2));
        REFUSED(FRAMEBUFFER_OPERATION, blit(GL_NONE, 0, GL_RGBA8, 0, GL_NEAREST, 4));
        REFUSED(FRAMEBUFFER_OPERATION, blit(GL_RGBA8, 0, GL_NONE, 0, GL_NEAREST, 4));
    }
    REFUSED(OPERATION, blit(GL_RGBA8, 0, GL_RGBA8, 4, GL_NEAREST, 4));
    REFUSED(OPERATION, blit(GL_RGBA8, 4, GL_RGBA4, 0, GL_NEAREST, 4));
}

#define READ(format, type, data) glReadPixels(0, 0, 2, 2, format, type, data)

TEST(pages_of_read_pixels)
{
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        REFUSED(ENUM, READ(BAD_ENUM, GL_UNSIGNED_BYTE, scratch));
        REFUSED(ENUM, READ(GL_RGBA, BAD_ENUM, scratch));
        REFUSED(VALUE, glReadPixels(0, 0, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, scratch));
        REFUSED(OPERATION, READ(GL_RGB, GL_UNSIGNED_SHORT_4_4_4_4, scratch));
        if (apis[i] != TEST_GL_CORE)
            REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, scratch));
        new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
        REFUSED(FRAMEBUFFER_OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, scratch));
        if (apis[i] == TEST_ES2)
            continue;
        new_framebuffer(TARGET, COLOR, GL_RGBA8, 4);
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, scratch));
        new_framebuffer(TARGET, COLOR, GL_RGBA8I, 0);
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, scratch));
        new_framebuffer(TARGET, COLOR, GL_RGBA8UI, 0);
        if (apis[i] == TEST_ES3)
            REFUSED(OPERATION, READ(GL_RGBA_INTEGER, GL_INT, scratch));
        new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
        glReadBuffer(GL_NONE);
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, scratch));
        glReadBuffer(COLOR);
        make_buffer(GL_PIXEL_PACK_BUFFER, 64, NULL);
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, (void *)52));
        glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, 64, GL_MAP_READ_BIT);
        REFUSED(OPERATION, READ(GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    }
    glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
    REFUSED(OPERATION, READ(GL_RGBA, GL_SHORT, (void *)1));
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    REFUSED(OPERATION, READ(GL_STENCIL_INDEX, GL_BYTE, scratch));
    REFUSED(OPERATION, READ(GL_DEPTH_COMPONENT, GL_BYTE, scratch));
    REFUSED(OPERATION, READ(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, scratch));
    REFUSED(ENUM, READ(GL_DEPTH_STENCIL, GL_FLOAT, scratch));
    REFUSED(OPERATION, glReadnPixels(0, 0, 2, 2, GL_RGBA, GL_BYTE, 15, scratch));
}
