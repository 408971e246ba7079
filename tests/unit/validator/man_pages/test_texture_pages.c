// The pages of the commands on whole textures and samplers.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"
#include "validator/layer/entry.h"

static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES3, TEST_ES2};

// 8x8, of one level.
static GLuint stored(GLenum target, GLenum internal_format)
{
    GLuint name = new_texture(target);
    if (target == GL_TEXTURE_1D)
        glTexStorage1D(target, 1, internal_format, 8);
    else if (target == GL_TEXTURE_2D_ARRAY)
        glTexStorage3D(target, 1, internal_format, 8, 8, 12);
    else if (target == GL_TEXTURE_2D_MULTISAMPLE)
        glTexStorage2DMultisample(target, 4, internal_format, 8, 8, GL_TRUE);
    else
        glTexStorage2D(target, 1, internal_format, 8, 8);
    return name;
}

static GLuint flat(GLenum internal_format)
{
    return stored(GL_TEXTURE_2D, internal_format);
}

TEST(pages_of_texture_names_and_parameters)
{
    GLint value;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        REFUSED(VALUE, glGenTextures(-1, NULL));
        REFUSED(VALUE, glDeleteTextures(-1, NULL));
        REFUSED(ENUM, glActiveTexture(GL_TEXTURE0 + 1000));
        REFUSED(ENUM, glBindTexture(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0));
        REFUSED(OPERATION, glBindTexture(GL_TEXTURE_CUBE_MAP, new_texture(GL_TEXTURE_2D)));
        REFUSED(ENUM, glTexParameteri(BAD_ENUM, GL_TEXTURE_MAG_FILTER, GL_LINEAR));
        REFUSED(ENUM, glTexParameteri(GL_TEXTURE_2D, BAD_ENUM, GL_LINEAR));
        REFUSED(ENUM,
                glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR));
        REFUSED(ENUM, glGetTexParameteriv(BAD_ENUM, GL_TEXTURE_MAG_FILTER, &value));
        REFUSED(ENUM, glGetTexParameteriv(GL_TEXTURE_2D, BAD_ENUM, &value));
        REFUSED(ENUM, glPixelStorei(BAD_ENUM, 1));
        REFUSED(VALUE, glPixelStorei(GL_PACK_ALIGNMENT, 3));
        REFUSED(ENUM, glGenerateMipmap(GL_TEXTURE_CUBE_MAP_POSITIVE_X));
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     NULL);
        REFUSED(OPERATION, glGenerateMipmap(GL_TEXTURE_CUBE_MAP));
    }
    use_context_with(TEST_ES2, "GL_EXT_texture_compression_dxt1", PIXELS_RENDER);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 3, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    REFUSED(OPERATION, glGenerateMipmap(GL_TEXTURE_2D));
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, scratch);
    REFUSED(OPERATION, glGenerateMipmap(GL_TEXTURE_2D));
    use_context(TEST_ES3);
    REFUSED(OPERATION, (flat(GL_COMPRESSED_RGB8_ETC2), glGenerateMipmap(GL_TEXTURE_2D)));
    REFUSED(OPERATION, (flat(GL_RGBA8UI), glGenerateMipmap(GL_TEXTURE_2D)));
    REFUSED(VALUE, glPixelStorei(GL_UNPACK_ROW_LENGTH, -1));
}

TEST(pages_of_desktop_texture_parameters)
{
    GLint value;
    use_context(TEST_GL_CORE);
    GLuint plain = flat(GL_RGBA8), rectangle = new_texture(GL_TEXTURE_RECTANGLE);
    GLuint samples = new_texture(GL_TEXTURE_2D_MULTISAMPLE);
    REFUSED(ENUM, glCreateTextures(BAD_ENUM, 1, (GLuint *)&value));
    REFUSED(VALUE, glCreateTextures(GL_TEXTURE_2D, -1, NULL));
    REFUSED(OPERATION, glBindTexture(GL_TEXTURE_2D, BAD_NAME));
    REFUSED(OPERATION, glBindTextureUnit(0, BAD_NAME));
    REFUSED(OPERATION, glBindTextures(1000, 1, &plain));
    REFUSED(OPERATION, glBindTextures(0, 1, (GLuint[]){BAD_NAME}));
    REFUSED(OPERATION, glGenerateTextureMipmap(BAD_NAME));
    REFUSED(OPERATION, glTextureParameteri(BAD_NAME, GL_TEXTURE_MAG_FILTER, GL_LINEAR));
    REFUSED(ENUM, glTextureParameteri(plain, GL_TEXTURE_BORDER_COLOR, 0));
    REFUSED(ENUM, glTextureParameteri(plain, GL_TEXTURE_SWIZZLE_RGBA, GL_RED));
    REFUSED(VALUE, glTextureParameteri(plain, GL_TEXTURE_MAX_LEVEL, -1));
    REFUSED(ENUM, glTexParameteri(GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_MAG_FILTER, GL_LINEAR));
    REFUSED(OPERATION, glTextureParameteri(samples, GL_TEXTURE_BASE_LEVEL, 1));
    REFUSED(OPERATION, glTextureParameteri(samples, GL_TEXTURE_MAG_FILTER, GL_LINEAR));
    REFUSED(ENUM, glTextureParameteri(rectangle, GL_TEXTURE_WRAP_S, GL_REPEAT));
    REFUSED(ENUM, glTextureParameteri(rectangle, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR));
    REFUSED(OPERATION, glTextureParameteri(rectangle, GL_TEXTURE_BASE_LEVEL, 1));
    REFUSED(OPERATION, glGetTextureParameteriv(BAD_NAME, GL_TEXTURE_MAG_FILTER, &value));
    REFUSED(OPERATION, glGetTextureLevelParameteriv(BAD_NAME, 0, GL_TEXTURE_WIDTH, &value));
    REFUSED(ENUM, glGetTexLevelParameteriv(BAD_ENUM, 0, GL_TEXTURE_WIDTH, &value));
    REFUSED(ENUM, glGetTextureLevelParameteriv(plain, 0, BAD_ENUM, &value));
    REFUSED(VALUE, glGetTextureLevelParameteriv(plain, -1, GL_TEXTURE_WIDTH, &value));
    REFUSED(VALUE, glGetTextureLevelParameteriv(plain, HUGE_LEVEL, GL_TEXTURE_WIDTH, &value));
    REFUSED(VALUE, glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 1, GL_TEXTURE_WIDTH, &value));
    REFUSED(OPERATION,
            glGetTextureLevelParameteriv(plain, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE, &value));
    REFUSED(OPERATION, glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0,
                                                GL_TEXTURE_COMPRESSED_IMAGE_SIZE, &value));
}

TEST(pages_of_samplers_and_format_queries)
{
    GLint value;
    GLuint sampler;
    for (int i = 2; i-- > 0;) {
        use_context(apis[i]);
        REFUSED(VALUE, glGenSamplers(-1, NULL));
        REFUSED(VALUE, glDeleteSamplers(-1, NULL));
        glGenSamplers(1, &sampler);
        REFUSED(VALUE, glBindSampler(1000, sampler));
        REFUSED(OPERATION, glBindSampler(0, BAD_NAME));
        REFUSED(OPERATION, glSamplerParameteri(BAD_NAME, GL_TEXTURE_MAG_FILTER, GL_LINEAR));
        REFUSED(ENUM, glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, BAD_ENUM));
        REFUSED(OPERATION, glGetSamplerParameteriv(BAD_NAME, GL_TEXTURE_MAG_FILTER, &value));
        REFUSED(ENUM, glGetSamplerParameteriv(sampler, GL_TEXTURE_BASE_LEVEL, &value));
        REFUSED(VALUE, glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, GL_SAMPLES, -1, &value));
        REFUSED(ENUM, glGetInternalformativ(GL_RENDERBUFFER, GL_RGBA8, BAD_ENUM, 1, &value));
        REFUSED(ENUM, glGetInternalformativ(BAD_ENUM, GL_RGBA8, GL_SAMPLES, 1, &value));
        if (apis[i] == TEST_ES3)
            REFUSED(ENUM,
                    glGetInternalformativ(GL_RENDERBUFFER, GL_RGB9_E5, GL_SAMPLES, 1, &value));
    }
    REFUSED(VALUE, glCreateSamplers(-1, NULL));
    REFUSED(OPERATION, glBindSamplers(1000, 1, &sampler));
    REFUSED(OPERATION, glBindSamplers(0, 1, (GLuint[]){BAD_NAME}));
}

TEST(pages_of_image_units_and_buffer_textures)
{
    use_context(TEST_GL_CORE);
    GLuint plain = flat(GL_RGBA8), buffer = make_buffer(GL_ARRAY_BUFFER, 64, NULL);
    REFUSED(VALUE, glBindImageTexture(1000, plain, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8));
    REFUSED(VALUE, glBindImageTexture(0, BAD_NAME, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8));
    REFUSED(VALUE, glBindImageTexture(0, plain, -1, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA8));
    REFUSED(VALUE, glBindImageTexture(0, plain, 0, GL_FALSE, -1, GL_READ_ONLY, GL_RGBA8));
    REFUSED(ENUM, glBindImageTexture(0, plain, 0, GL_FALSE, 0, BAD_ENUM, GL_RGBA8));
    REFUSED(VALUE, glBindImageTexture(0, plain, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGB8));
    REFUSED(OPERATION, glBindImageTextures(1000, 1, &plain));
    REFUSED(OPERATION, glBindImageTextures(0, 1, (GLuint[]){BAD_NAME}));
    REFUSED(OPERATION, glBindImageTextures(0, 1, (GLuint[]){flat(GL_RGB8)}));
    REFUSED(OPERATION, glBindImageTextures(0, 1, (GLuint[]){new_texture(GL_TEXTURE_2D)}));

    GLuint texture = new_texture(GL_TEXTURE_BUFFER);
    REFUSED(ENUM, glTexBuffer(GL_TEXTURE_2D, GL_RGBA8, buffer));
    REFUSED(OPERATION, glTextureBuffer(BAD_NAME, GL_RGBA8, buffer));
    REFUSED(OPERATION, glTextureBuffer(plain, GL_RGBA8, buffer));
    REFUSED(ENUM, glTextureBuffer(texture, GL_RGB8, buffer));
    REFUSED(OPERATION, glTextureBuffer(texture, GL_RGBA8, BAD_NAME));
    REFUSED(VALUE, glTextureBufferRange(texture, GL_RGBA8, buffer, -16, 16));
    REFUSED(VALUE, glTextureBufferRange(texture, GL_RGBA8, buffer, 0, 0));
    REFUSED(VALUE, glTextureBufferRange(texture, GL_RGBA8, buffer, 16, 64));
    REFUSED(VALUE, glTextureBufferRange(texture, GL_RGBA8, buffer, 4, 16));
}

// Checks the command for a part, and leaves that for the whole to the caller.
static void clear(GLuint texture, GLenum format, GLenum type)
{
    REFUSED(OPERATION, glClearTexSubImage(texture, 0, 0, 0, 0, 1, 1, 1, format, type, NULL));
    glClearTexImage(texture, 0, format, type, NULL);
}

TEST(pages_of_clearing_and_invalidating_textures)
{
    use_context(TEST_GL_CORE);
    GLuint plain = flat(GL_RGBA8), buffered = new_texture(GL_TEXTURE_BUFFER);
    REFUSED(OPERATION, clear(0, GL_RGBA, GL_FLOAT));
    REFUSED(OPERATION, clear(buffered, GL_RGBA, GL_FLOAT));
    REFUSED(OPERATION, clear(flat(GL_COMPRESSED_RED_RGTC1), GL_RED, GL_FLOAT));
    REFUSED(OPERATION, clear(flat(GL_DEPTH_COMPONENT16), GL_RED, GL_FLOAT));
    REFUSED(OPERATION, clear(flat(GL_DEPTH24_STENCIL8), GL_DEPTH_COMPONENT, GL_FLOAT));
    REFUSED(OPERATION, clear(flat(GL_STENCIL_INDEX8), GL_RED, GL_FLOAT));
    REFUSED(OPERATION, clear(plain, GL_DEPTH_COMPONENT, GL_FLOAT));
    REFUSED(OPERATION, clear(flat(GL_RGBA8UI), GL_RGBA, GL_INT));
    REFUSED(OPERATION, clear(plain, GL_RGBA_INTEGER, GL_INT));
    REFUSED(OPERATION, clear(new_texture(GL_TEXTURE_2D), GL_RGBA, GL_FLOAT));
    REFUSED(OPERATION, glClearTexSubImage(plain, 0, 8, 0, 0, 1, 1, 1, GL_RGBA, GL_FLOAT, NULL));

    REFUSED(VALUE, glInvalidateTexImage(BAD_NAME, 0));
    REFUSED(VALUE, glInvalidateTexImage(plain, -1));
    REFUSED(VALUE, glInvalidateTexImage(plain, HUGE_LEVEL));
    REFUSED(VALUE, glInvalidateTexImage(buffered, 1));
    REFUSED(VALUE, glInvalidateTexSubImage(plain, 0, -1, 0, 0, 1, 1, 1));
    REFUSED(VALUE, glInvalidateTexSubImage(plain, 0, 0, 9, 0, 1, 1, 1));
}

TEST(pages_of_reading_textures)
{
    use_context(TEST_GL_CORE);
    GLuint blocks = flat(GL_COMPRESSED_RED_RGTC1), plain = flat(GL_RGBA8);
    GLuint line = stored(GL_TEXTURE_1D, GL_RGBA8),
           samples = stored(GL_TEXTURE_2D_MULTISAMPLE, GL_RGBA8);
#define WHOLE(texture, level, format, type) \
    glGetTextureImage(texture, level, format, type, sizeof scratch, scratch)
#define PART(texture, ...) \
    glGetTextureSubImage(texture, 0, __VA_ARGS__, GL_RED, GL_BYTE, sizeof scratch, scratch)
#define BLOCKS(texture, ...) \
    glGetCompressedTextureSubImage(texture, 0, __VA_ARGS__, sizeof scratch, scratch)
    REFUSED(ENUM, glGetTexImage(GL_TEXTURE_CUBE_MAP, 0, GL_RGBA, GL_BYTE, scratch));
    REFUSED(OPERATION, WHOLE(BAD_NAME, 0, GL_RGBA, GL_BYTE));
    REFUSED(ENUM, WHOLE(plain, 0, BAD_ENUM, GL_BYTE));
    REFUSED(ENUM, WHOLE(plain, 0, GL_RGBA, BAD_ENUM));
    REFUSED(VALUE, WHOLE(plain, -1, GL_RGBA, GL_BYTE));
    REFUSED(VALUE, WHOLE(plain, HUGE_LEVEL, GL_RGBA, GL_BYTE));
    REFUSED(VALUE, WHOLE(stored(GL_TEXTURE_RECTANGLE, GL_RGBA8), 1, GL_RGBA, GL_BYTE));
    REFUSED(OPERATION, WHOLE(plain, 0, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5));
    REFUSED(OPERATION, WHOLE(plain, 0, GL_RGB, GL_UNSIGNED_INT_8_8_8_8));
    REFUSED(OPERATION, WHOLE(plain, 0, GL_STENCIL_INDEX, GL_BYTE));
    REFUSED(OPERATION, glGetnTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, 255, scratch));
    REFUSED(OPERATION, PART(samples, 0, 0, 0, 1, 1, 1));
    REFUSED(VALUE, PART(plain, -1, 0, 0, 1, 1, 1));
    REFUSED(VALUE, PART(plain, 0, 4, 0, 1, 5, 1));
    REFUSED(VALUE, PART(line, 0, 0, 0, 1, 2, 1));
    REFUSED(VALUE, PART(plain, 0, 0, 1, 1, 1, 1));

    REFUSED(OPERATION, glGetCompressedTextureImage(BAD_NAME, 0, sizeof scratch, scratch));
    REFUSED(VALUE, glGetCompressedTextureImage(blocks, -1, sizeof scratch, scratch));
    REFUSED(OPERATION, glGetCompressedTextureImage(plain, 0, sizeof scratch, scratch));
    REFUSED(OPERATION, glGetCompressedTextureImage(blocks, 0, 31, scratch));
    REFUSED(OPERATION, BLOCKS(samples, 0, 0, 0, 4, 4, 1));
    REFUSED(VALUE, BLOCKS(blocks, -4, 0, 0, 4, 4, 1));
    REFUSED(VALUE, BLOCKS(blocks, 4, 0, 0, 8, 4, 1));
    REFUSED(VALUE, BLOCKS(blocks, 0, 0, 0, 4, 4, 2));
    REFUSED(VALUE, BLOCKS(blocks, 2, 0, 0, 4, 4, 1));
    REFUSED(VALUE, BLOCKS(blocks, 0, 0, 0, 2, 4, 1));

    make_buffer(GL_PIXEL_PACK_BUFFER, 1024, NULL);
    REFUSED(OPERATION, glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, (void *)1000));
    REFUSED(OPERATION, glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_SHORT, (void *)1));
    REFUSED(OPERATION, glGetCompressedTextureImage(blocks, 0, 1024, (void *)1000));
    glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY);
    REFUSED(OPERATION, glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, NULL));
    REFUSED(OPERATION, glGetCompressedTextureImage(blocks, 0, 1024, NULL));
}

TEST(pages_of_copying_and_viewing_textures)
{
    GLuint view;
    use_context(TEST_GL_CORE);
    GLuint plain = flat(GL_RGBA8), layers = stored(GL_TEXTURE_2D_ARRAY, GL_RGBA8);
    GLuint blocks = flat(GL_COMPRESSED_RED_RGTC1), incomplete = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_BYTE, NULL);
#define COPY(from, target, level, x, to) \
    glCopyImageSubData(from, target, level, x, 0, 0, to, GL_TEXTURE_2D, 0, 0, 0, 0, 4, 4, 1)
    REFUSED(OPERATION, COPY(blocks, GL_TEXTURE_2D, 0, 0, plain));
    REFUSED(ENUM, COPY(plain, GL_TEXTURE_BUFFER, 0, 0, plain));
    REFUSED(ENUM, COPY(layers, GL_TEXTURE_2D, 0, 0, plain));
    REFUSED(OPERATION, COPY(incomplete, GL_TEXTURE_2D, 0, 0, plain));
    REFUSED(OPERATION, COPY(flat(GL_R8), GL_TEXTURE_2D, 0, 0, plain));
    REFUSED(OPERATION, COPY(new_renderbuffer(GL_RGBA8, 4), GL_RENDERBUFFER, 0, 0, plain));
    REFUSED(VALUE, COPY(BAD_NAME, GL_TEXTURE_2D, 0, 0, plain));
    REFUSED(VALUE, COPY(plain, GL_TEXTURE_2D, 1, 0, plain));
    REFUSED(VALUE, COPY(plain, GL_TEXTURE_2D, 0, 5, plain));
    REFUSED(VALUE, COPY(blocks, GL_TEXTURE_2D, 0, 2, blocks));

    glGenTextures(1, &view);
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_2D, plain, GL_RGBA8, 1, 1, 0, 1));
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_2D, layers, GL_RGBA8, 0, 1, 12, 1));
    REFUSED(OPERATION, glTextureView(view, GL_TEXTURE_3D, plain, GL_RGBA8, 0, 1, 0, 1));
    REFUSED(OPERATION, glTextureView(view, GL_TEXTURE_2D, plain, GL_R8, 0, 1, 0, 1));
    REFUSED(OPERATION, glTextureView(incomplete, GL_TEXTURE_2D, plain, GL_RGBA8, 0, 1, 0, 1));
    REFUSED(OPERATION, glTextureView(view, GL_TEXTURE_2D, incomplete, GL_RGBA8, 0, 1, 0, 1));
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_2D, BAD_NAME, GL_RGBA8, 0, 1, 0, 1));
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_CUBE_MAP, layers, GL_RGBA8, 0, 1, 0, 5));
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_CUBE_MAP_ARRAY, layers, GL_RGBA8, 0, 1, 0, 7));
    REFUSED(VALUE, glTextureView(view, GL_TEXTURE_2D, layers, GL_RGBA8, 0, 1, 0, 2));
    REFUSED(VALUE, glTextureView(0, GL_TEXTURE_2D, plain, GL_RGBA8, 0, 1, 0, 1));
    REFUSED(OPERATION, glTextureView(BAD_NAME, GL_TEXTURE_2D, plain, GL_RGBA8, 0, 1, 0, 1));
    limits_set(&layer_context()->limits, GL_MAX_CUBE_MAP_TEXTURE_SIZE, (double[]){4}, 1);
    REFUSED(OPERATION, glTextureView(view, GL_TEXTURE_CUBE_MAP, layers, GL_RGBA8, 0, 1, 0, 6));
}
