// Rules of textures, framebuffers and state that the specifications have and the man pages lack.
#include "reference/state/framebuffer.h"
#include "tests/unit/validator/man_pages/conditions.h"
#include "validator/layer/layer.h"

#define TARGET GL_FRAMEBUFFER
#define COLOR GL_COLOR_ATTACHMENT0

static void image(GLint level, GLenum internal_format, GLsizei size, GLenum format, GLenum type)
{
    glTexImage2D(GL_TEXTURE_2D, level, (GLint)internal_format, size, size, 0, format, type, NULL);
}

static void blit(GLbitfield mask, GLenum filter)
{
    glBlitFramebuffer(0, 0, 4, 4, 0, 0, 4, 4, mask, filter);
}

static void read_as(GLenum format, GLenum type)
{
    glReadPixels(0, 0, 1, 1, format, type, scratch);
}

TEST(general_state_is_checked)
{
    struct context *context = use_context(TEST_GL_CORE);
    BREAKS("state/unknown-enum", ENUM, glDepthFunc(GL_KEEP));
    EXPECT_OK(glDepthFunc(GL_ALWAYS));
    BREAKS("state/unknown-enum", ENUM, glEnable(GL_VERTEX_ARRAY));
    BREAKS("state/unknown-enum", ENUM,
           glGetBooleanv(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, scratch));
    BREAKS("state/value-out-of-range", VALUE, glViewport(0, 0, -1, 0));
    EXPECT_OK(glViewport(-1, 0, 0, 0));
    BREAKS("state/index-out-of-range", VALUE, glEnablei(GL_BLEND, MAX_COLOR_ATTACHMENTS));
    EXPECT_OK(glEnablei(GL_BLEND, MAX_COLOR_ATTACHMENTS - 1));
    BREAKS("state/index-out-of-range", VALUE, glGetStringi(GL_EXTENSIONS, HUGE_SIZE));
    struct api_call call = {API_glGetStringi, (union api_value[]){{GL_EXTENSIONS}, {HUGE_SIZE}}};
    BREAKS("state/string-index-out-of-range", VALUE, layer_call(&call, &(struct witness){&call}));
    EXPECT_OK(glGetStringi(GL_EXTENSIONS, 0));
    BREAKS("state/unknown-sprite-origin", VALUE,
           glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, BAD_ENUM));
    EXPECT_OK(glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT));
    EXPECT_OK(glLineWidth(2));
    context->features.forward_compatible = true;
    BREAKS("state/wide-line", VALUE, glLineWidth(2));

    use_context(TEST_WEBGL1);
    BREAKS("state/saturate-as-destination", ENUM, glBlendFunc(GL_ONE, GL_SRC_ALPHA_SATURATE));
    EXPECT_OK(glBlendFunc(GL_SRC_ALPHA_SATURATE, GL_CONSTANT_ALPHA));
    BREAKS("state/constant-color-and-alpha", OPERATION,
           glBlendFunc(GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_ALPHA));
    BREAKS("state/depth-range-reversed", OPERATION, glDepthRangef(1, 0));
    EXPECT_OK(glDepthRangef(1, 1));

    use_context(TEST_GL_COMPAT);
    EXPECT_OK(glGetBooleanv(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, scratch));
    EXPECT_OK(glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD));
    glActiveTexture(GL_TEXTURE0 + MAX_LEGACY_TEXTURE_UNITS);
    BREAKS("legacy/unit-state-not-kept", OPERATION,
           glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD));
}

TEST(blits_are_checked)
{
    use_context(TEST_GL_CORE);
    BREAKS("blit/unknown-bits", VALUE, blit(GL_ACCUM_BUFFER_BIT, GL_NEAREST));
    BREAKS("blit/unknown-filter", ENUM, blit(0, GL_LINEAR_MIPMAP_LINEAR));
    BREAKS("blit/scaled-resolve-misused", OPERATION,
           blit(GL_COLOR_BUFFER_BIT, GL_SCALED_RESOLVE_NICEST_EXT));
    new_framebuffer(GL_READ_FRAMEBUFFER, COLOR, GL_RGBA8, 4);
    EXPECT_OK(blit(GL_COLOR_BUFFER_BIT, GL_SCALED_RESOLVE_NICEST_EXT));
    new_framebuffer(GL_DRAW_FRAMEBUFFER, COLOR, GL_RGBA8, 4);
    EXPECT_OK(blit(GL_COLOR_BUFFER_BIT, GL_NEAREST));
    layer_context()->framebuffers->renderbuffer->image.samples = 2; // which only a driver offers
    BREAKS("blit/sample-count-mismatch", OPERATION, blit(GL_COLOR_BUFFER_BIT, GL_NEAREST));

    use_context_with(TEST_GL33_CORE, "GL_ARB_ES2_compatibility", PIXELS_RENDER);
    new_framebuffer(GL_READ_FRAMEBUFFER, COLOR, GL_RGBA16F, 4);
    BREAKS("blit/resolve-format-differs", OPERATION, blit(GL_COLOR_BUFFER_BIT, GL_NEAREST));
    new_framebuffer(GL_READ_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, 0);
    new_framebuffer(GL_DRAW_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH32F_STENCIL8, 0);
    BREAKS("blit/depth-stencil-packing-mismatch", OPERATION, blit(GL_DEPTH_BUFFER_BIT, GL_NEAREST));

    use_context(TEST_WEBGL2);
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    BREAKS("blit/same-image", OPERATION, blit(GL_COLOR_BUFFER_BIT, GL_NEAREST));
    new_framebuffer(GL_DRAW_FRAMEBUFFER, COLOR, GL_RGBA8, 0);
    BREAKS("blit/rectangle-too-large", VALUE,
           glBlitFramebuffer(-1, 0, INT32_MAX, 1, 0, 0, 1, 1, 0, GL_NEAREST));
    EXPECT_OK(glBlitFramebuffer(0, 0, INT32_MAX, 1, 0, 0, 1, 1, 0, GL_NEAREST));
}

TEST(framebuffer_buffers_are_checked)
{
    GLint value;
    struct context *context = use_context(TEST_GL_COMPAT);
    BREAKS("invalidate-framebuffer/unknown-buffer", ENUM,
           glInvalidateFramebuffer(TARGET, 1, (GLenum[]){COLOR}));
    EXPECT_OK(glInvalidateFramebuffer(TARGET, 1, (GLenum[]){GL_COLOR}));
    BREAKS("attachment-query/unknown-attachment", OPERATION,
           glGetFramebufferAttachmentParameteriv(TARGET, COLOR,
                                                 GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value));
    EXPECT_OK(glGetFramebufferAttachmentParameteriv(TARGET, GL_BACK_LEFT,
                                                    GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value));
    BREAKS("read-pixels/color-index", OPERATION, read_as(GL_COLOR_INDEX, GL_BYTE));
    BREAKS("pixels/bitmap-format", ENUM, read_as(GL_RGBA, GL_BITMAP));
    EXPECT_OK(read_as(GL_STENCIL_INDEX, GL_BITMAP));
    BREAKS("pixels/integer-format-float-type", OPERATION, read_as(GL_RGBA_INTEGER, GL_FLOAT));
    EXPECT_OK(glDrawBuffer(GL_BACK));
    context_set_surfaces(context, NULL, NULL);
    BREAKS("color-buffer/maybe-not-in-window", OPERATION, glDrawBuffer(GL_BACK));

    use_context_with(TEST_WEBGL2, "GL_EXT_color_buffer_float", PIXELS_RENDER);
    BREAKS("read-pixels/format-not-readable read-pixels/depth-stencil-type-not-offered", ENUM,
           read_as(GL_DEPTH_COMPONENT, GL_UNSIGNED_INT));
    new_framebuffer(TARGET, GL_NONE, GL_NONE, 0);
    BREAKS("read-pixels/no-pair-to-query", OPERATION,
           glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE, &value));
    new_framebuffer(TARGET, COLOR, GL_RGBA8UI, 0);
    BREAKS("clear/type-mismatch", OPERATION, glClear(GL_COLOR_BUFFER_BIT));
    EXPECT_OK(glClearBufferuiv(GL_COLOR, 0, (GLuint[4]){0}));
    BREAKS("renderbuffer/samples-not-offered", OPERATION,
           glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA32F, 4, 4));
}

TEST(texture_images_are_checked)
{
    GLboolean resident;
    use_context(TEST_GL_COMPAT);
    GLuint name = new_texture(GL_TEXTURE_2D);
    BREAKS("texture/residence-of-nothing", VALUE,
           glAreTexturesResident(1, (GLuint[]){BAD_NAME}, &resident));
    EXPECT_OK(glAreTexturesResident(1, &name, &resident));
    BREAKS("generate-mipmap/not-offered", OPERATION, glGenerateMipmap(GL_TEXTURE_2D));
    BREAKS("get-texture/nothing-to-read", VALUE,
           glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, scratch));
    BREAKS("texture-image/format-not-encodable", OPERATION,
           image(0, GL_COMPRESSED_RGB8_ETC2, 4, GL_RGB, GL_BYTE));
    EXPECT_OK(image(0, GL_COMPRESSED_RED_RGTC1, 4, GL_RGB, GL_BYTE));
    BREAKS("get-texture/index-format", ENUM,
           glGetTexImage(GL_TEXTURE_2D, 0, GL_COLOR_INDEX, GL_BYTE, scratch));
    EXPECT_OK(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_BYTE, scratch));
    BREAKS("compressed/border", OPERATION,
           glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 6, 6, 1, GL_RED, GL_BYTE, NULL));
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8);
    glPixelStorei(GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4);
    for (GLint skip = 2; skip <= 4; skip += 2) {
        glPixelStorei(GL_UNPACK_SKIP_PIXELS, skip);
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_COMPRESSED_RED_RGTC1, 8,
                                  scratch);
        if (skip == 2)
            BREAKS("compressed/skip-splits-blocks", OPERATION, 0);
    }
    EXPECT_OK(0);

    use_context(TEST_ES2);
    BREAKS("texture-image/mipmap-not-power-of-two", VALUE,
           image(1, GL_RGBA, 3, GL_RGBA, GL_UNSIGNED_BYTE));
    EXPECT_OK(image(0, GL_RGBA, 3, GL_RGBA, GL_UNSIGNED_BYTE));

    use_context(TEST_WEBGL2);
    glPixelStorei(GL_PACK_ROW_LENGTH, 2);
    BREAKS("pixels/rows-overlap", OPERATION,
           glReadPixels(0, 0, 3, 2, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
    EXPECT_OK(glReadPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, scratch));
}

TEST(es_may_compress_an_upload_where_an_extension_says_so)
{
    use_context_with(TEST_ES3, "GL_EXT_texture_compression_s3tc GL_EXT_texture_compression_rgtc",
                     PIXELS_RENDER);
    EXPECT_OK(image(0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, GL_RGBA, GL_UNSIGNED_BYTE));
    EXPECT_OK(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGB, GL_UNSIGNED_BYTE, scratch));
    BREAKS("texture-image/format-combination", OPERATION,
           image(0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, GL_RED, GL_UNSIGNED_BYTE));
    EXPECT_OK(image(0, GL_COMPRESSED_RED_RGTC1, 4, GL_RED, GL_UNSIGNED_BYTE));
}

TEST(texture_copies_are_checked)
{
    use_context(TEST_GL_CORE);
    BREAKS("copy-texture/integer-mismatch", OPERATION,
           glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 0, 0, 4, 4, 0));
    BREAKS("copy-texture/conversion-not-offered", OPERATION,
           glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_STENCIL_INDEX8, 0, 0, 4, 4, 0));
    EXPECT_OK(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, 0, 0, 4, 4, 0));
    GLuint name = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8UI, 4, 4);
#define COPY() \
    glCopyImageSubData(name, GL_TEXTURE_2D, 0, 0, 0, 0, name, GL_TEXTURE_2D, 0, 2, 2, 0, 1, 1, 1)
    BREAKS("copy-image/incomplete-by-filter", OPERATION, COPY());
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    EXPECT_OK(COPY());
}
