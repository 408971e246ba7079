// Calls that break several rules at once, or whose result the specifications leave open.
#include "tests/unit/validator/man_pages/conditions.h"
#include "validator/layer/layer.h"

#define TARGET GL_FRAMEBUFFER
#define COLOR GL_COLOR_ATTACHMENT0

TEST(a_level_is_judged_by_textarget)
{
    use_context(TEST_GL_CORE);
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    EXPECT_ERROR("framebuffer-texture/target-has-one-level framebuffer-texture/textarget-mismatch",
                 GL_INVALID_VALUE,
                 glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_RECTANGLE, texture, 1));
    EXPECT_ERROR("framebuffer-texture/level-too-high framebuffer-texture/no-such-texture",
                 GL_INVALID_VALUE,
                 glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, texture + 1, 15));
    EXPECT_OK(glFramebufferTexture2D(TARGET, COLOR, GL_TEXTURE_2D, texture, 14));
}

TEST(a_bad_pname_is_reported_beside_a_bad_attachment)
{
    use_context(TEST_ES3);
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    GLint value;
    EXPECT_ERROR("framebuffer/unknown-parameter attachment/color-index-too-high", GL_INVALID_ENUM,
                 glGetFramebufferAttachmentParameteriv(TARGET, COLOR + 8, GL_NONE, &value));
}

TEST(back_among_an_objects_draw_buffers_allows_both_errors)
{
    use_context(TEST_GL_CORE);
    EXPECT_OK(glDrawBuffers(1, (GLenum[]){GL_BACK}));
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    glDrawBuffers(1, (GLenum[]){GL_BACK});
    CHECK_EQUAL(layer_outcome()->verdict->errors, INVALID_ENUM | INVALID_OPERATION);
    CHECK_EQUAL(glGetError(), GL_INVALID_OPERATION);
}

TEST(discarding_takes_only_the_enums_of_es2)
{
    const char *rule = "discard-framebuffer/unknown-enum";
    use_context_with(TEST_ES3, "GL_EXT_discard_framebuffer", PIXELS_RENDER);
    new_framebuffer(TARGET, COLOR, GL_RGBA8, 0);
    EXPECT_QUIET(glDiscardFramebufferEXT(TARGET, 2, (GLenum[]){COLOR, GL_DEPTH_ATTACHMENT}));
    EXPECT_ERROR(rule, GL_INVALID_ENUM,
                 glDiscardFramebufferEXT(GL_READ_FRAMEBUFFER, 1, (GLenum[]){COLOR}));
    EXPECT_ERROR(rule, GL_INVALID_ENUM, glDiscardFramebufferEXT(TARGET, 1, (GLenum[]){COLOR + 1}));
}

TEST(filtering_integers_may_fail_with_no_draw_buffer)
{
    use_context(TEST_GL_CORE);
    new_framebuffer(GL_READ_FRAMEBUFFER, COLOR, GL_RGBA8UI, 0);
    glDrawBuffer(GL_NONE);
    EXPECT_ERROR("blit/filtered-integers-unused", GL_INVALID_OPERATION,
                 glBlitFramebuffer(0, 0, 1, 1, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_LINEAR));
    EXPECT_QUIET(glBlitFramebuffer(0, 0, 1, 1, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST));
}

TEST(es_reads_depth_in_the_type_of_its_buffer)
{
    use_context_with(TEST_ES3, "GL_NV_read_depth", PIXELS_RENDER);
    new_framebuffer(TARGET, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 0);
    float depth;
    EXPECT_QUIET(glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, &depth));
    EXPECT_ERROR("read-pixels/depth-stencil-type-not-offered", GL_INVALID_OPERATION,
                 glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth));
    EXPECT_OK(glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT_24_8, &depth));
}

static void witness_status(GLenum status)
{
    union api_value target = {TARGET};
    struct api_call seen = {API_glCheckFramebufferStatus, &target, {status}};
    struct api_call call = seen;
    layer_call(&call, &(struct witness){&seen, true, GL_NO_ERROR});
}

TEST(later_calls_go_by_the_status_that_an_es2_driver_gave)
{
    use_context(TEST_ES2);
    new_framebuffer(TARGET, COLOR, GL_RGBA4, 0);
    witness_status(GL_FRAMEBUFFER_UNSUPPORTED);
    EXPECT_ERROR("framebuffer/unsupported", GL_INVALID_FRAMEBUFFER_OPERATION,
                 glClear(GL_COLOR_BUFFER_BIT));
    witness_status(GL_FRAMEBUFFER_COMPLETE);
    EXPECT_QUIET(glClear(GL_COLOR_BUFFER_BIT));
}

TEST(glget_takes_the_state_of_its_context_and_no_more)
{
    GLint values[8];
    use_context(TEST_ES3);
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM,
                 glGetIntegeri_v(GL_COLOR_WRITEMASK, 0, values));
    use_context(TEST_ES32);
    EXPECT_OK(glGetIntegeri_v(GL_COLOR_WRITEMASK, 0, values));
    EXPECT_OK(glGetIntegerv(GL_PRIMITIVE_BOUNDING_BOX, values));
    EXPECT_OK(glGetIntegerv(GL_MULTISAMPLE_LINE_WIDTH_RANGE, values));
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM,
                 glGetIntegerv(GL_DEBUG_CALLBACK_FUNCTION, values));
}

TEST(a_limit_with_three_axes_is_read_by_index)
{
    GLint value = 0;
    limits_set(&use_context(TEST_ES31)->limits, GL_MAX_COMPUTE_WORK_GROUP_SIZE,
               (double[]){1024, 512, 64}, 3);
    EXPECT_OK(glGetIntegeri_v(GL_MAX_COMPUTE_WORK_GROUP_SIZE, 2, &value));
    CHECK_EQUAL(value, 64);
    EXPECT_ERROR("state/index-out-of-range", GL_INVALID_VALUE,
                 glGetIntegeri_v(GL_MAX_COMPUTE_WORK_GROUP_SIZE, 3, &value));
}

TEST(extensions_that_the_registry_lacks_count_too)
{
    use_context(TEST_ES2);
    EXPECT_ERROR("pixel-store/name-invalid", GL_INVALID_ENUM, glPixelStorei(GL_PACK_ROW_LENGTH, 4));
    use_context_with(TEST_ES2, "GL_NV_pack_subimage", PIXELS_RENDER);
    EXPECT_OK(glPixelStorei(GL_PACK_ROW_LENGTH, 4));
}

TEST(a_shared_exponent_renderbuffer_needs_its_extension)
{
    for (int offered = 0; offered < 2; offered++) {
        use_context_with(TEST_GL33_CORE, offered ? "GL_EXT_texture_shared_exponent" : "",
                         PIXELS_RENDER);
        GLuint renderbuffer;
        glGenRenderbuffers(1, &renderbuffer);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB9_E5, 4, 4);
        CHECK_EQUAL(glGetError(), offered ? GL_NO_ERROR : GL_INVALID_ENUM);
    }
}

TEST(a_framebuffer_with_no_attachments_rounds_its_samples_as_a_renderbuffer_does)
{
    use_context(TEST_GL_CORE);
    GLuint framebuffer, renderbuffer;
    GLint of_framebuffer = 0, of_renderbuffer = 0;
    glCreateRenderbuffers(1, &renderbuffer);
    EXPECT_OK(glNamedRenderbufferStorageMultisample(renderbuffer, 3, GL_RGBA8, 1, 1));
    glGetNamedRenderbufferParameteriv(renderbuffer, GL_RENDERBUFFER_SAMPLES, &of_renderbuffer);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(TARGET, framebuffer);
    glFramebufferParameteri(TARGET, GL_FRAMEBUFFER_DEFAULT_WIDTH, 1);
    glFramebufferParameteri(TARGET, GL_FRAMEBUFFER_DEFAULT_HEIGHT, 1);
    EXPECT_OK(glFramebufferParameteri(TARGET, GL_FRAMEBUFFER_DEFAULT_SAMPLES, 3));
    glGetIntegerv(GL_SAMPLES, &of_framebuffer);
    CHECK_EQUAL(of_framebuffer, of_renderbuffer);
}
