// The pages of the commands that define and change texture images.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

static const struct variant {
    enum test_api api;
    int dimensions;
    GLenum target;
} variants[] = {
    {TEST_GL_CORE, 1, GL_TEXTURE_1D}, {TEST_GL_CORE, 2, GL_TEXTURE_2D},
    {TEST_GL_CORE, 3, GL_TEXTURE_3D}, {TEST_GL_CORE, 3, GL_TEXTURE_2D_ARRAY},
    {TEST_ES2, 2, GL_TEXTURE_2D},     {TEST_ES3, 2, GL_TEXTURE_2D},
    {TEST_ES3, 3, GL_TEXTURE_3D},     {TEST_ES3, 3, GL_TEXTURE_2D_ARRAY},
};

#define EACH_VARIANT                    \
    const struct variant *v = variants; \
    v < variants + COUNT_OF(variants);  \
    v++

// The arguments of any of the commands. `size` and `offset` are those of the last dimension.
struct arguments {
    GLenum target;
    GLint level;
    GLenum internal_format, format, type;
    GLsizei size, bytes;
    GLint offset, border;
    const void *data;
};

typedef void command(int dimensions, struct arguments a);

static struct arguments valid(const struct variant *v)
{
    return (struct arguments){v->target, 0, GL_RGBA, GL_RGBA, GL_UNSIGNED_BYTE, 4};
}

// Runs a command with one of the valid arguments changed.
#define WITH(run, field, value) \
    (changed = base, changed.field = (value), run(v->dimensions, changed))

static void image(int dimensions, struct arguments a)
{
    GLint internal = (GLint)a.internal_format;
    if (dimensions == 1)
        glTexImage1D(a.target, a.level, internal, a.size, a.border, a.format, a.type, a.data);
    else if (dimensions == 2)
        glTexImage2D(a.target, a.level, internal, 4, a.size, a.border, a.format, a.type, a.data);
    else
        glTexImage3D(a.target, a.level, internal, 4, 4, a.size, a.border, a.format, a.type, a.data);
}

static void sub_image(int dimensions, struct arguments a)
{
    if (dimensions == 1)
        glTexSubImage1D(a.target, a.level, a.offset, a.size, a.format, a.type, a.data);
    else if (dimensions == 2)
        glTexSubImage2D(a.target, a.level, 0, a.offset, 4, a.size, a.format, a.type, a.data);
    else
        glTexSubImage3D(a.target, a.level, 0, 0, a.offset, 4, 4, a.size, a.format, a.type, a.data);
}

static void copy_image(int dimensions, struct arguments a)
{
    if (dimensions == 1)
        glCopyTexImage1D(a.target, a.level, a.internal_format, 0, 0, a.size, a.border);
    else
        glCopyTexImage2D(a.target, a.level, a.internal_format, 0, 0, 4, a.size, a.border);
}

static void copy_sub_image(int dimensions, struct arguments a)
{
    if (dimensions == 1)
        glCopyTexSubImage1D(a.target, a.level, a.offset, 0, 0, a.size);
    else if (dimensions == 2)
        glCopyTexSubImage2D(a.target, a.level, 0, a.offset, 0, 0, 4, a.size);
    else
        glCopyTexSubImage3D(a.target, a.level, 0, 0, a.offset, 0, 0, 4, a.size);
}

static void compressed_image(int dimensions, struct arguments a)
{
    if (dimensions == 2)
        glCompressedTexImage2D(a.target, a.level, a.format, 4, a.size, a.border, a.bytes, a.data);
    else
        glCompressedTexImage3D(a.target, a.level, a.format, 4, a.size, 1, a.border, a.bytes,
                               a.data);
}

static void compressed_sub_image(int dimensions, struct arguments a)
{
    if (dimensions == 2)
        glCompressedTexSubImage2D(a.target, a.level, 0, a.offset, 4, a.size, a.format, a.bytes,
                                  a.data);
    else
        glCompressedTexSubImage3D(a.target, a.level, 0, a.offset, 0, 4, a.size, 1, a.format,
                                  a.bytes, a.data);
}

static void storage(int dimensions, struct arguments a)
{
    if (dimensions == 1)
        glTexStorage1D(a.target, a.level, a.internal_format, a.size);
    else if (dimensions == 2)
        glTexStorage2D(a.target, a.level, a.internal_format, 4, a.size);
    else
        glTexStorage3D(a.target, a.level, a.internal_format, 4, 4, a.size);
}

static void check_place(const struct variant *v, command *run, struct arguments base)
{
    struct arguments changed;
    EXPECT_OK(run(v->dimensions, base));
    REFUSED(ENUM, WITH(run, target, GL_TEXTURE_CUBE_MAP_POSITIVE_X - 1));
    REFUSED(VALUE, WITH(run, level, -1));
    REFUSED(VALUE, WITH(run, level, HUGE_LEVEL));
    REFUSED(VALUE, WITH(run, size, -1));
    REFUSED(VALUE, WITH(run, size, HUGE_SIZE));
}

static void check_unpack_buffer(const struct variant *v, command *run, struct arguments base)
{
    struct arguments changed;
    if (v->api == TEST_ES2)
        return;
    base.data = NULL;
    make_buffer(GL_PIXEL_UNPACK_BUFFER, 1024, NULL);
    EXPECT_OK(run(v->dimensions, base));
    REFUSED(OPERATION, WITH(run, data, (void *)1020));
    if (!base.bytes) {
        base.type = GL_UNSIGNED_SHORT_4_4_4_4;
        REFUSED(OPERATION, WITH(run, data, (void *)1));
    }
    glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, 1024, GL_MAP_READ_BIT);
    REFUSED(OPERATION, run(v->dimensions, base));
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

static void check_pixels(const struct variant *v, command *run, struct arguments base)
{
    struct arguments changed;
    check_place(v, run, base);
    REFUSED(ENUM, WITH(run, format, BAD_ENUM));
    REFUSED(ENUM, WITH(run, type, BAD_ENUM));
    REFUSED(OPERATION, WITH(run, type, GL_UNSIGNED_SHORT_5_6_5));
    if (v->api != TEST_GL_CORE)
        REFUSED(OPERATION, WITH(run, format, GL_RGB));
    else
        REFUSED(OPERATION, WITH(run, format, GL_STENCIL_INDEX));
    if (v->api != TEST_ES2)
        REFUSED(OPERATION, WITH(run, format, GL_DEPTH_COMPONENT));
    check_unpack_buffer(v, run, base);
    base.format = GL_RGB;
    REFUSED(OPERATION, WITH(run, type, GL_UNSIGNED_SHORT_4_4_4_4));
}

static void check_region(const struct variant *v, command *run, struct arguments base)
{
    struct arguments changed;
    REFUSED(VALUE, WITH(run, offset, -4));
    REFUSED(VALUE, WITH(run, offset, 8));
    REFUSED(OPERATION, WITH(run, level, 1));
}

TEST(pages_of_tex_image_and_tex_sub_image)
{
    for (EACH_VARIANT) {
        struct arguments base = valid(v), changed;
        use_context(v->api);
        new_texture(v->target);
        base.data = scratch;
        check_pixels(v, image, base);
        REFUSED(VALUE, WITH(image, internal_format, BAD_ENUM));
        REFUSED(VALUE, WITH(image, border, 1));
        if (v->api != TEST_ES2)
            REFUSED(OPERATION, WITH(image, internal_format, GL_DEPTH_COMPONENT16));
        if (v->dimensions == 2)
            REFUSED(VALUE, glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA, 4, 2, 0,
                                        GL_RGBA, GL_UNSIGNED_BYTE, NULL));
        if (v->target == GL_TEXTURE_3D)
            REFUSED(OPERATION, glTexImage3D(v->target, 0, GL_DEPTH_COMPONENT16, 4, 4, 4, 0,
                                            GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, NULL));
        check_pixels(v, sub_image, base);
        check_region(v, sub_image, base);
    }
    use_context(TEST_GL_CORE);
    REFUSED(VALUE,
            glTexImage2D(GL_TEXTURE_RECTANGLE, 1, GL_RGBA, 4, 4, 0, GL_RGBA, GL_FLOAT, NULL));
    REFUSED(VALUE,
            glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA, 4, 4096, 0, GL_RGBA, GL_FLOAT, NULL));
    REFUSED(OPERATION, glTextureSubImage1D(BAD_NAME, 0, 0, 1, GL_RGBA, GL_FLOAT, scratch));
    REFUSED(OPERATION, glTextureSubImage2D(BAD_NAME, 0, 0, 0, 1, 1, GL_RGBA, GL_FLOAT, scratch));
    REFUSED(OPERATION,
            glTextureSubImage3D(BAD_NAME, 0, 0, 0, 0, 1, 1, 1, GL_RGBA, GL_FLOAT, scratch));
}

static void check_read_framebuffer(const struct variant *v, command *run, struct arguments base)
{
    new_framebuffer(GL_FRAMEBUFFER, GL_NONE, GL_NONE, 0);
    REFUSED(FRAMEBUFFER_OPERATION, run(v->dimensions, base));
    new_framebuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RGB565, 0);
    if (v->api != TEST_GL_CORE)
        REFUSED(OPERATION, run(v->dimensions, base));
    if (v->api != TEST_ES2) {
        new_framebuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
        REFUSED(OPERATION, run(v->dimensions, base));
        new_framebuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
        glReadBuffer(GL_NONE);
        REFUSED(OPERATION, run(v->dimensions, base));
        glReadBuffer(GL_COLOR_ATTACHMENT1);
        REFUSED(OPERATION, run(v->dimensions, base));
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

TEST(pages_of_copy_tex_image_and_copy_tex_sub_image)
{
    for (EACH_VARIANT) {
        struct arguments base = valid(v), changed;
        use_context(v->api);
        new_texture(v->target);
        image(v->dimensions, base);
        check_place(v, copy_sub_image, base);
        check_region(v, copy_sub_image, base);
        check_read_framebuffer(v, copy_sub_image, base);
        if (v->dimensions == 3)
            continue;
        check_place(v, copy_image, base);
        check_read_framebuffer(v, copy_image, base);
        REFUSED(ENUM, WITH(copy_image, internal_format, BAD_ENUM));
        REFUSED(VALUE, WITH(copy_image, border, 1));
        REFUSED(VALUE, glCopyTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA, 0, 0, 4, 2, 0));
        new_framebuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RGBA4, 0);
        if (v->api == TEST_GL_CORE)
            REFUSED(OPERATION, WITH(copy_image, internal_format, GL_DEPTH_COMPONENT16));
    }
    use_context(TEST_GL_CORE);
    GLuint rectangle = new_texture(GL_TEXTURE_RECTANGLE);
    glTexStorage2D(GL_TEXTURE_RECTANGLE, 1, GL_RGBA8, 4, 4);
    REFUSED(OPERATION, glCopyTextureSubImage1D(rectangle, 0, 0, 0, 0, 1));
    REFUSED(OPERATION, glCopyTextureSubImage2D(BAD_NAME, 0, 0, 0, 0, 0, 1, 1));
    REFUSED(VALUE, glCopyTextureSubImage2D(rectangle, 1, 0, 0, 0, 0, 1, 1));
    REFUSED(OPERATION, glCopyTextureSubImage3D(rectangle, 0, 0, 0, 0, 0, 0, 1, 1));
}

TEST(pages_of_the_compressed_images)
{
    for (EACH_VARIANT) {
        struct arguments base = {v->target, .size = 8, .bytes = 16, .data = scratch}, changed;
        base.format =
            v->api == TEST_ES2 ? GL_COMPRESSED_RGB_S3TC_DXT1_EXT : GL_COMPRESSED_RGB8_ETC2;
        use_context_with(v->api, "GL_EXT_texture_compression_dxt1", PIXELS_RENDER);
        new_texture(v->target);
        if (v->target == GL_TEXTURE_3D)
            REFUSED(OPERATION, compressed_image(3, base));
        if (v->target == GL_TEXTURE_3D || v->dimensions == 1)
            continue;
        for (int sub = 0; sub < 2; sub++) {
            command *run = sub ? compressed_sub_image : compressed_image;
            check_place(v, run, base);
            REFUSED(ENUM, WITH(run, format, GL_COMPRESSED_RGB));
            REFUSED(VALUE, WITH(run, bytes, 8));
            check_unpack_buffer(v, run, base);
        }
        REFUSED(VALUE, WITH(compressed_image, border, 1));
        check_region(v, compressed_sub_image, base);
        REFUSED(OPERATION, WITH(compressed_sub_image, format, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT));
        REFUSED(OPERATION, WITH(compressed_sub_image, size, 6));
        base.size = 4;
        base.bytes = 8;
        REFUSED(OPERATION, WITH(compressed_sub_image, offset, 2));
    }
    use_context(TEST_GL_CORE);
    const GLenum format = GL_COMPRESSED_RED_RGTC1;
    REFUSED(ENUM, glCompressedTexImage1D(GL_TEXTURE_1D, 0, GL_COMPRESSED_RED, 4, 0, 8, scratch));
    REFUSED(ENUM, glCompressedTexSubImage1D(GL_TEXTURE_1D, 0, 0, 4, GL_COMPRESSED_RED, 8, scratch));
    REFUSED(ENUM,
            glCompressedTexSubImage2D(GL_TEXTURE_RECTANGLE, 0, 0, 0, 4, 4, format, 8, scratch));
    REFUSED(OPERATION, glCompressedTextureSubImage1D(BAD_NAME, 0, 0, 4, format, 8, scratch));
    REFUSED(OPERATION, glCompressedTextureSubImage2D(new_texture(GL_TEXTURE_RECTANGLE), 0, 0, 0, 4,
                                                     4, format, 8, scratch));
    REFUSED(OPERATION,
            glCompressedTextureSubImage3D(BAD_NAME, 0, 0, 0, 0, 4, 4, 1, format, 8, scratch));
}

TEST(pages_of_tex_storage)
{
    for (EACH_VARIANT) {
        struct arguments base = {v->target, 3, GL_RGBA8, .size = 4}, changed;
        if (v->api == TEST_ES2)
            continue;
        use_context(v->api);
        REFUSED(OPERATION, storage(v->dimensions, base));
        new_texture(v->target);
        REFUSED(ENUM, WITH(storage, internal_format, GL_RGBA));
        REFUSED(ENUM, WITH(storage, target, GL_TEXTURE_CUBE_MAP_POSITIVE_X));
        REFUSED(VALUE, WITH(storage, size, 0));
        REFUSED(VALUE, WITH(storage, level, 0));
        REFUSED(OPERATION, WITH(storage, level, 4));
        EXPECT_OK(storage(v->dimensions, base));
        REFUSED(OPERATION, storage(v->dimensions, base));
    }
    use_context(TEST_GL_CORE);
    REFUSED(OPERATION, glTextureStorage2D(new_texture(GL_TEXTURE_1D_ARRAY), 4, GL_RGBA8, 4, 64));
    REFUSED(OPERATION,
            glTextureStorage3D(new_texture(GL_TEXTURE_CUBE_MAP_ARRAY), 4, GL_RGBA8, 4, 4, 60));
    REFUSED(OPERATION, glTextureStorage1D(BAD_NAME, 1, GL_RGBA8, 4));
}

// `level` holds the number of samples.
static void multisample(int dimensions, struct arguments a, bool immutable)
{
    if (dimensions == 2)
        (immutable ? glTexStorage2DMultisample : glTexImage2DMultisample)(
            a.target, a.level, a.internal_format, 4, a.size, GL_TRUE);
    else
        (immutable ? glTexStorage3DMultisample : glTexImage3DMultisample)(
            a.target, a.level, a.internal_format, 4, 4, a.size, GL_TRUE);
}

TEST(pages_of_the_multisample_images)
{
    static const GLenum formats[] = {GL_RGBA8, GL_RGBA8UI, GL_DEPTH_COMPONENT16};
    for (int i = 0; i < 4; i++) {
        int dimensions = 2 + i % 2;
        bool immutable = i / 2;
        GLenum target = i % 2 ? GL_TEXTURE_2D_MULTISAMPLE_ARRAY : GL_TEXTURE_2D_MULTISAMPLE;
#define RUN(...) multisample(dimensions, (struct arguments){__VA_ARGS__}, immutable)
        use_context(TEST_GL_CORE);
        if (immutable)
            REFUSED(OPERATION, RUN(target, 4, GL_RGBA8, .size = 4));
        new_texture(target);
        for (size_t j = 0; j < COUNT_OF(formats); j++)
            REFUSED(OPERATION, RUN(target, 64, formats[j], .size = 4));
        REFUSED(VALUE, RUN(target, 0, GL_RGBA8, .size = 4));
        REFUSED(VALUE, RUN(target, 4, GL_RGBA8, .size = immutable ? 0 : -1));
        REFUSED(VALUE, RUN(target, 4, GL_RGBA8, .size = HUGE_SIZE));
        REFUSED(ENUM, RUN(target, 4, GL_COMPRESSED_RED_RGTC1, .size = 4));
        REFUSED(ENUM, RUN(GL_TEXTURE_2D, 4, GL_RGBA8, .size = 4));
        EXPECT_OK(RUN(target, 4, GL_RGBA8, .size = 4));
        if (immutable)
            REFUSED(OPERATION, RUN(target, 4, GL_RGBA8, .size = 4));
    }
    REFUSED(OPERATION, glTextureStorage2DMultisample(BAD_NAME, 4, GL_RGBA8, 4, 4, GL_TRUE));
    REFUSED(OPERATION, glTextureStorage3DMultisample(BAD_NAME, 4, GL_RGBA8, 4, 4, 4, GL_TRUE));
}
