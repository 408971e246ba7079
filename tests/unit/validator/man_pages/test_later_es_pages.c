// What ES 3.1 and 3.2 add to the pages of textures and framebuffers.
#include "tests/unit/validator/man_pages/conditions.h"

#define ASTC GL_COMPRESSED_RGBA_ASTC_5x5
#define ETC GL_COMPRESSED_RGB8_ETC2
#define FLAT GL_TEXTURE_2D
#define CUBES GL_TEXTURE_CUBE_MAP_ARRAY
#define SAMPLES GL_TEXTURE_2D_MULTISAMPLE
#define SAMPLE_LAYERS GL_TEXTURE_2D_MULTISAMPLE_ARRAY
#define TARGET GL_FRAMEBUFFER
#define COLOR GL_COLOR_ATTACHMENT0

static GLuint flat(GLenum internal_format)
{
    GLuint name = new_texture(FLAT);
    EXPECT_OK(glTexStorage2D(FLAT, 1, internal_format, 20, 20));
    return name;
}

static void define_cubes(GLenum target, GLsizei width, GLsizei depth)
{
    glTexImage3D(target, 0, GL_RGBA8, width, 4, depth, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

TEST(later_es_pages_of_images)
{
    use_context(TEST_ES32);
    new_texture(CUBES);
    BREAKS("texture/unknown-target", ENUM, define_cubes(BAD_ENUM, 4, 6));
    BREAKS("texture/unknown-target", ENUM,
           glTexSubImage3D(FLAT, 0, 0, 0, 0, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
    BREAKS("texture/unknown-target", ENUM, glCopyTexSubImage3D(FLAT, 0, 0, 0, 0, 0, 0, 1, 1));
    BREAKS("texture-image/not-a-cube", VALUE, define_cubes(CUBES, 8, 6));
    BREAKS("texture-image/not-a-cube", VALUE, define_cubes(CUBES, 4, 5));
    BREAKS("generate-mipmap/cube-incomplete", OPERATION, glGenerateMipmap(CUBES));
    BREAKS("texture-image/not-a-cube", VALUE, glTexStorage3D(CUBES, 1, GL_RGBA8, 8, 4, 6));
    BREAKS("texture-image/not-a-cube", VALUE, glTexStorage3D(CUBES, 1, GL_RGBA8, 4, 4, 5));
    BREAKS("texture-storage/too-many-levels", OPERATION,
           glTexStorage3D(CUBES, 4, GL_RGBA8, 4, 4, 12));
    new_texture(GL_TEXTURE_2D_ARRAY);
    EXPECT_OK(glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, ASTC, 20, 10, 5));

    BREAKS("compressed/unknown-format", ENUM,
           glCompressedTexImage2D(FLAT, 0, GL_RGBA8, 4, 4, 0, 8, scratch));
    BREAKS("texture-image/compressed-target", OPERATION,
           glCompressedTexImage3D(GL_TEXTURE_3D, 0, ETC, 4, 4, 1, 0, 8, scratch));
    BREAKS("texture-image/compressed-target", OPERATION,
           glCompressedTexImage3D(GL_TEXTURE_3D, 0, ASTC, 5, 5, 1, 0, 16, scratch));
    BREAKS("texture/region-splits-blocks", OPERATION,
           glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 4, 0, 0, 5, 5, 1, ASTC, 16, scratch));
    flat(ASTC);
    BREAKS("texture/region-splits-blocks", OPERATION,
           glCompressedTexSubImage2D(FLAT, 0, 0, 0, 4, 5, ASTC, 16, scratch));
    BREAKS("pixels/memory-too-small", OPERATION,
           glReadnPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 3, scratch));
}

static void expect_of_samples(const char *id, GLenum error, GLsizei samples, GLenum format,
                              GLsizei width)
{
    EXPECT_ERROR(id, error, glTexStorage2DMultisample(SAMPLES, samples, format, width, 4, GL_TRUE));
    EXPECT_ERROR(id, error,
                 glTexStorage3DMultisample(SAMPLE_LAYERS, samples, format, width, 4, 1, GL_TRUE));
}

TEST(later_es_pages_of_multisample_textures)
{
    use_context(TEST_ES32);
    new_texture(SAMPLES);
    new_texture(SAMPLE_LAYERS);
    BREAKS("texture/unknown-target", ENUM,
           glTexStorage2DMultisample(FLAT, 4, GL_RGBA8, 4, 4, GL_TRUE));
    BREAKS("texture/unknown-target", ENUM,
           glTexStorage3DMultisample(SAMPLES, 4, GL_RGBA8, 4, 4, 1, GL_TRUE));
    BREAKS("texture-storage/empty", VALUE,
           glTexStorage3DMultisample(SAMPLE_LAYERS, 4, GL_RGBA8, 4, 4, 0, GL_TRUE));
    BREAKS("texture-image/size-out-of-range", VALUE,
           glTexStorage3DMultisample(SAMPLE_LAYERS, 4, GL_RGBA8, 4, 4, HUGE_SIZE, GL_TRUE));
    expect_of_samples("texture-multisample/format-not-renderable", GL_INVALID_ENUM, 4, GL_RGB9_E5,
                      4);
    expect_of_samples("texture-storage/empty", GL_INVALID_VALUE, 4, GL_RGBA8, 0);
    expect_of_samples("texture-image/size-out-of-range", GL_INVALID_VALUE, 4, GL_RGBA8, HUGE_SIZE);
    expect_of_samples("texture-storage/empty", GL_INVALID_VALUE, 0, GL_RGBA8, 4);
    expect_of_samples("texture-multisample/too-many-samples", GL_INVALID_OPERATION, 64, GL_RGBA8,
                      4);
    glTexStorage2DMultisample(SAMPLES, 4, GL_RGBA8, 4, 4, GL_TRUE);
    glTexStorage3DMultisample(SAMPLE_LAYERS, 4, GL_RGBA8, 4, 4, 1, GL_TRUE);
    expect_of_samples("texture-image/immutable", GL_INVALID_OPERATION, 4, GL_RGBA8, 4);
    for (GLenum target = SAMPLES; target; target = target == SAMPLES ? SAMPLE_LAYERS : GL_NONE) {
        BREAKS("texture-parameter/multisample-has-no-sampling", ENUM,
               glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST));
        BREAKS("texture-parameter/base-level-not-zero", OPERATION,
               glTexParameteri(target, GL_TEXTURE_BASE_LEVEL, 1));
        BREAKS("texture/level-out-of-range", VALUE,
               glGetTexLevelParameteriv(target, 1, GL_TEXTURE_WIDTH, scratch_integers));
    }
}

TEST(later_es_pages_of_texture_parameters_and_bindings)
{
    const char *name = "texture-parameter/unknown-name", *level = "texture/level-out-of-range";
    GLint *value = scratch_integers;
    GLuint sampler;
    use_context(TEST_ES32);
    glGenSamplers(1, &sampler);
    BREAKS(name, ENUM, glSamplerParameterf(sampler, GL_TEXTURE_BORDER_COLOR, 0));
    BREAKS(name, ENUM, glTexParameterf(FLAT, GL_TEXTURE_BORDER_COLOR, 0));
    BREAKS("texture-parameter/value-out-of-range", VALUE,
           glTexParameteri(FLAT, GL_TEXTURE_MAX_LEVEL, -1));
    BREAKS(name, ENUM, glGetTexLevelParameteriv(FLAT, 0, BAD_ENUM, value));
    BREAKS("texture/unknown-target", ENUM,
           glGetTexLevelParameteriv(BAD_ENUM, 0, GL_TEXTURE_WIDTH, value));
    BREAKS(level, VALUE, glGetTexLevelParameteriv(FLAT, -1, GL_TEXTURE_WIDTH, value));
    BREAKS(level, VALUE, glGetTexLevelParameteriv(FLAT, HUGE_LEVEL, GL_TEXTURE_WIDTH, value));
    BREAKS(level, VALUE, glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 1, GL_TEXTURE_WIDTH, value));
    BREAKS("format-query/unknown-target-or-format", ENUM,
           glGetInternalformativ(FLAT, GL_RGBA8, GL_SAMPLES, 1, value));

    const char *image = "bind-image/bad-argument";
    GLuint changeable = new_texture(FLAT), fixed = flat(GL_RGBA8);
    BREAKS("texture-unit/index-out-of-range", VALUE,
           glBindImageTexture(limit(GL_MAX_IMAGE_UNITS), fixed, 0, 0, 0, GL_READ_ONLY, GL_RGBA8));
    BREAKS(image, VALUE, glBindImageTexture(0, BAD_NAME, 0, 0, 0, GL_READ_ONLY, GL_RGBA8));
    BREAKS(image, VALUE, glBindImageTexture(0, fixed, -1, 0, 0, GL_READ_ONLY, GL_RGBA8));
    BREAKS(image, VALUE, glBindImageTexture(0, fixed, 0, 0, -1, GL_READ_ONLY, GL_RGBA8));
    BREAKS(image, ENUM, glBindImageTexture(0, fixed, 0, 0, 0, BAD_ENUM, GL_RGBA8));
    BREAKS(image, VALUE, glBindImageTexture(0, fixed, 0, 0, 0, GL_READ_ONLY, GL_RGB8));
    BREAKS("bind-image/texture-unusable", OPERATION,
           glBindImageTexture(0, changeable, 0, 0, 0, GL_READ_ONLY, GL_RGBA8));

    const GLenum target = GL_TEXTURE_BUFFER;
    const GLintptr ranges[][2] = {{-16, 16}, {0, 0}, {16, 64}, {4, 4}};
    GLuint buffer = make_buffer(target, 64, NULL);
    BREAKS("texture/unknown-target", ENUM, glTexBuffer(FLAT, GL_R8, buffer));
    BREAKS("texture/unknown-target", ENUM, glTexBufferRange(FLAT, GL_R8, buffer, 0, 4));
    BREAKS("texture-buffer/unknown-format", ENUM, glTexBuffer(target, GL_RGB8, buffer));
    BREAKS("texture-buffer/unknown-format", ENUM, glTexBufferRange(target, GL_RGB8, buffer, 0, 4));
    BREAKS("texture-buffer/no-such-buffer", OPERATION, glTexBuffer(target, GL_R8, BAD_NAME));
    BREAKS("texture-buffer/no-such-buffer", OPERATION,
           glTexBufferRange(target, GL_R8, BAD_NAME, 0, 4));
    for (int i = 0; i < 4; i++)
        BREAKS("texture-buffer/bad-range", VALUE,
               glTexBufferRange(target, GL_R8, buffer, ranges[i][0], ranges[i][1]));
}

static void copy(GLuint from, GLenum target, GLint level, GLint x, GLuint to)
{
    glCopyImageSubData(from, target, level, x, 0, 0, to, FLAT, 0, 0, 0, 0, 4, 4, 1);
}

TEST(later_es_pages_of_copying_images)
{
    use_context(TEST_ES32);
    GLuint plain = flat(GL_RGBA8), wide = flat(GL_RGBA16UI), blocks = flat(ETC);
    BREAKS("copy-image/format-mismatch", OPERATION, copy(blocks, FLAT, 0, 0, plain));
    BREAKS("copy-image/format-mismatch", OPERATION,
           copy(new_renderbuffer(GL_RGBA8, 4), GL_RENDERBUFFER, 0, 0, plain));
    BREAKS("copy-image/unknown-target", ENUM, copy(plain, GL_TEXTURE_BUFFER, 0, 0, plain));
    BREAKS("copy-image/unknown-target", ENUM, copy(plain, GL_TEXTURE_3D, 0, 0, plain));
    BREAKS("copy-image/no-such-object", VALUE, copy(BAD_NAME, FLAT, 0, 0, plain));
    BREAKS("copy-image/no-such-level", VALUE, copy(plain, FLAT, 1, 0, plain));
    BREAKS("copy-image/region-out-of-bounds", VALUE, copy(plain, FLAT, 0, 17, plain));
    glBindTexture(FLAT, wide);
    glTexParameteri(FLAT, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(FLAT, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    BREAKS("copy-image/region-out-of-bounds", VALUE, copy(blocks, FLAT, 0, 1, wide));
    GLuint unfinished = new_texture(FLAT);
    glTexImage2D(FLAT, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    BREAKS("copy-image/incomplete", OPERATION, copy(unfinished, FLAT, 0, 0, plain));
}

TEST(later_es_pages_of_framebuffers)
{
    static const GLenum defaults[] = {GL_FRAMEBUFFER_DEFAULT_WIDTH, GL_FRAMEBUFFER_DEFAULT_HEIGHT,
                                      GL_FRAMEBUFFER_DEFAULT_SAMPLES,
                                      GL_FRAMEBUFFER_DEFAULT_LAYERS};
    GLint *value = scratch_integers;
    use_context(TEST_ES32);
    GLuint texture = flat(GL_RGBA8);
    BREAKS("framebuffer/default-framebuffer", OPERATION,
           glFramebufferParameteri(TARGET, defaults[0], 1));
    BREAKS("framebuffer/default-framebuffer", OPERATION,
           glGetFramebufferParameteriv(TARGET, defaults[0], value));
    BREAKS("framebuffer/default-framebuffer", OPERATION,
           glFramebufferTexture(TARGET, COLOR, texture, 0));
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    BREAKS("framebuffer/unknown-target", ENUM, glFramebufferParameteri(BAD_ENUM, defaults[0], 1));
    BREAKS("framebuffer/unknown-target", ENUM,
           glGetFramebufferParameteriv(BAD_ENUM, defaults[0], value));
    BREAKS("framebuffer/unknown-parameter", ENUM,
           glGetFramebufferParameteriv(TARGET, BAD_ENUM, value));
    for (int i = 0; i < 4; i++) {
        BREAKS("framebuffer/default-out-of-range", VALUE,
               glFramebufferParameteri(TARGET, defaults[i], -1));
        BREAKS("framebuffer/default-out-of-range", VALUE,
               glFramebufferParameteri(TARGET, defaults[i], HUGE_SIZE));
    }
    BREAKS("blit/same-image", OPERATION,
           glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, GL_COLOR_BUFFER_BIT, GL_NEAREST));
    BREAKS("blit/unknown-bits", VALUE, glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, 1, GL_NEAREST));
    BREAKS("blit/unknown-filter", ENUM, glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, 0, BAD_ENUM));
    BREAKS("renderbuffer/too-many-samples", OPERATION,
           glRenderbufferStorageMultisample(GL_RENDERBUFFER, 64, GL_RGBA8, 4, 4));
    BREAKS("framebuffer/unknown-target", ENUM, glFramebufferTexture(BAD_ENUM, COLOR, texture, 0));
    BREAKS("attachment/unknown-attachment", ENUM,
           glFramebufferTexture(TARGET, BAD_ENUM, texture, 0));
    BREAKS("framebuffer-texture/no-such-texture-whole", VALUE,
           glFramebufferTexture(TARGET, COLOR, BAD_NAME, 0));
    BREAKS("framebuffer-texture/level-negative", VALUE,
           glFramebufferTexture(TARGET, COLOR, texture, -1));
    BREAKS("framebuffer-texture/buffer-texture", OPERATION,
           glFramebufferTexture(TARGET, COLOR, new_texture(GL_TEXTURE_BUFFER), 0));
    BREAKS("framebuffer-texture/texture-has-no-layers", OPERATION,
           glFramebufferTextureLayer(TARGET, COLOR, texture, 0, 0));
    BREAKS("framebuffer-texture/layer-too-high", VALUE,
           glFramebufferTextureLayer(TARGET, COLOR, new_texture(SAMPLE_LAYERS), 0, HUGE_SIZE));
}
