// What a context says of itself and of its formats.
#include "formats/base/alloc.h"
#include "reference/state/render_query.h"
#include "tests/unit/validator/objects.h"
#include "validator/layer/entry.h"

#include <string.h>

static GLint integer(GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetIntegerv(name, &value));
    return value;
}

TEST(a_context_tells_its_options)
{
    struct context *context = use_context(TEST_GL_CORE);
    CHECK_EQUAL(integer(GL_CONTEXT_FLAGS), 0);
    CHECK_EQUAL(integer(GL_RESET_NOTIFICATION_STRATEGY), GL_NO_RESET_NOTIFICATION);
    CHECK_EQUAL(integer(GL_CONTEXT_RELEASE_BEHAVIOR), GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH);
    context_set_options(context, &(struct context_options){true, true, true, true});
    CHECK_EQUAL(integer(GL_CONTEXT_FLAGS),
                GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT | GL_CONTEXT_FLAG_NO_ERROR_BIT);
    CHECK_EQUAL(integer(GL_CONTEXT_ROBUST_ACCESS), GL_TRUE);
    CHECK_EQUAL(integer(GL_RESET_NOTIFICATION_STRATEGY), GL_LOSE_CONTEXT_ON_RESET);
    CHECK_EQUAL(integer(GL_CONTEXT_RELEASE_BEHAVIOR), GL_NONE);
    CHECK_EQUAL(glGetGraphicsResetStatus(), GL_NO_ERROR);
    glDepthFunc(GL_KEEP);
    CHECK_EQUAL(glGetError(), GL_NO_ERROR);
    CHECK_EQUAL(integer(GL_DEPTH_FUNC), GL_LESS);
}

static bool lists_language(const char *version)
{
    bool found = false;
    for (GLint i = integer(GL_NUM_SHADING_LANGUAGE_VERSIONS); i-- > 0;)
        found |=
            !strcmp((const char *)glGetStringi(GL_SHADING_LANGUAGE_VERSION, (GLuint)i), version);
    return found;
}

TEST(the_versions_of_glsl_are_listed_by_profile)
{
    use_context(TEST_GL_COMPAT);
    CHECK(lists_language("460 compatibility") && lists_language("110") && lists_language(""));
    use_context(TEST_GL_CORE);
    CHECK(lists_language("460 core") && lists_language("320 es") &&
          !lists_language("460 compatibility"));
    use_context(TEST_GL33_CORE);
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM,
                 glGetStringi(GL_SHADING_LANGUAGE_VERSION, 0));
}

// The values are those of GL 4.6, tables 8.34 and 8.35.
TEST(formats_say_what_image_units_make_of_them)
{
    static const struct {
        GLenum format, name;
        GLint value;
    } answers[] = {
        {GL_RGBA32F, GL_IMAGE_TEXEL_SIZE, 128},
        {GL_RGBA32F, GL_IMAGE_COMPATIBILITY_CLASS, GL_IMAGE_CLASS_4_X_32},
        {GL_RG16_SNORM, GL_IMAGE_COMPATIBILITY_CLASS, GL_IMAGE_CLASS_2_X_16},
        {GL_R8I, GL_IMAGE_COMPATIBILITY_CLASS, GL_IMAGE_CLASS_1_X_8},
        {GL_R11F_G11F_B10F, GL_IMAGE_COMPATIBILITY_CLASS, GL_IMAGE_CLASS_11_11_10},
        {GL_RGB10_A2UI, GL_IMAGE_COMPATIBILITY_CLASS, GL_IMAGE_CLASS_10_10_10_2},
        {GL_RGB10_A2UI, GL_IMAGE_PIXEL_FORMAT, GL_RGBA_INTEGER},
        {GL_RGB10_A2UI, GL_IMAGE_PIXEL_TYPE, GL_UNSIGNED_INT_2_10_10_10_REV},
        {GL_R32UI, GL_SHADER_IMAGE_ATOMIC, GL_FULL_SUPPORT},
        {GL_RGBA8, GL_SHADER_IMAGE_ATOMIC, GL_NONE},
        {GL_RGBA, GL_SHADER_IMAGE_LOAD, GL_NONE},
        {GL_RGB8, GL_SHADER_IMAGE_STORE, GL_NONE},
        {GL_RGB8, GL_TEXTURE_GATHER, GL_FULL_SUPPORT},
        {GL_RGB8, GL_TEXTURE_GATHER_SHADOW, GL_NONE},
    };
    use_context(TEST_GL_CORE);
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        GLint value = -1;
        glGetInternalformativ(GL_TEXTURE_2D, answers[i].format, answers[i].name, 1, &value);
        CHECK_EQUAL(value, answers[i].value);
    }
}

TEST(an_extensions_enum_is_state_only_if_the_reference_may_not_know_it)
{
    GLint value;
    use_context(TEST_GL_COMPAT);
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM, glEnable(GL_DECODE_EXT));
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM, glGetIntegerv(GL_DECODE_EXT, &value));
    EXPECT_ERROR("state/unknown-enum", GL_INVALID_ENUM, glDisable(GL_HISTOGRAM));
    EXPECT_ERROR("call/function-unavailable", GL_INVALID_OPERATION,
                 glGetnMinmax(GL_MINMAX, GL_FALSE, GL_RED, GL_INT, 4, &value));
    use_context_with(TEST_GL_COMPAT, "GL_ARB_imaging", PIXELS_RENDER);
    EXPECT_QUIET(glDisable(GL_HISTOGRAM));
}

TEST(as_a_driver_the_reference_raises_some_optional_errors)
{
    GLfloat color[4];
    use_context(TEST_ES32);
    glMemoryBarrier(1U << 20);
    CHECK_EQUAL(glGetError(), GL_INVALID_VALUE);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, color);
    CHECK_EQUAL(glGetError(), GL_INVALID_OPERATION);
}

TEST(a_mask_is_unsigned_as_a_float)
{
    GLfloat mask;
    use_context(TEST_ES2);
    glGetFloatv(GL_STENCIL_VALUE_MASK, &mask);
    CHECK(mask >= 255);
}

TEST(a_shader_may_ask_for_nv_draw_buffers)
{
    GLint compiled = GL_FALSE;
    use_context_with(TEST_ES2, "GL_NV_draw_buffers", PIXELS_RENDER);
    GLuint shader = make_shader(
        GL_FRAGMENT_SHADER,
        "#extension GL_NV_draw_buffers : require\n void main() { gl_FragData[1] = vec4(1); }");
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    CHECK(compiled && !layer_context()->unsupported.length);
}
