// The pages of the commands that set and query the render state.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define UNKNOWN(...) BREAKS("state/unknown-enum", ENUM, __VA_ARGS__)
#define BAD_INDEX(...) BREAKS("state/index-out-of-range", VALUE, __VA_ARGS__)
#define BAD_VALUE(...) BREAKS("state/value-out-of-range", VALUE, __VA_ARGS__)

TEST(pages_of_state_that_every_api_has)
{
    static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES32, TEST_ES3, TEST_ES2};
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        UNKNOWN(glBlendEquation(BAD_ENUM));
        UNKNOWN(glBlendEquationSeparate(BAD_ENUM, GL_FUNC_ADD));
        UNKNOWN(glBlendEquationSeparate(GL_FUNC_ADD, BAD_ENUM));
        UNKNOWN(glBlendFunc(BAD_ENUM, GL_ONE));
        UNKNOWN(glBlendFunc(GL_ONE, BAD_ENUM));
        for (int wrong = 0; wrong < 4; wrong++) {
            GLenum factors[4] = {GL_ZERO}, stencil[] = {GL_FRONT, GL_KEEP, GL_KEEP, GL_KEEP};
            factors[wrong] = stencil[wrong] = BAD_ENUM;
            UNKNOWN(glBlendFuncSeparate(factors[0], factors[1], factors[2], factors[3]));
            UNKNOWN(glStencilOpSeparate(stencil[0], stencil[1], stencil[2], stencil[3]));
        }
        UNKNOWN(glStencilOp(GL_KEEP, GL_KEEP, BAD_ENUM));
        UNKNOWN(glStencilFunc(BAD_ENUM, 0, 0));
        UNKNOWN(glStencilFuncSeparate(GL_FRONT, BAD_ENUM, 0, 0));
        UNKNOWN(glStencilFuncSeparate(BAD_ENUM, GL_LESS, 0, 0));
        UNKNOWN(glStencilMaskSeparate(BAD_ENUM, 0));
        UNKNOWN(glDepthFunc(BAD_ENUM));
        UNKNOWN(glCullFace(BAD_ENUM));
        UNKNOWN(glFrontFace(BAD_ENUM));
        UNKNOWN(glHint(BAD_ENUM, GL_NICEST));
        UNKNOWN(glHint(i ? GL_GENERATE_MIPMAP_HINT : GL_LINE_SMOOTH_HINT, BAD_ENUM));
        UNKNOWN(glEnable(BAD_ENUM));
        UNKNOWN(glDisable(BAD_ENUM));
        UNKNOWN(glIsEnabled(BAD_ENUM));
        UNKNOWN(glGetIntegerv(BAD_ENUM, scratch_integers));
        UNKNOWN(glGetString(BAD_ENUM));
        BAD_VALUE(glLineWidth(0));
        BAD_VALUE(glViewport(0, 0, -1, 0));
        BAD_VALUE(glViewport(0, 0, 0, -1));
        BAD_VALUE(glScissor(0, 0, -1, 0));
        BAD_VALUE(glScissor(0, 0, 0, -1));
    }
    UNKNOWN(glBlendEquation(GL_MIN));
}

TEST(pages_of_indexed_state)
{
    static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES32};
    GLfloat position[2];
    GLboolean flags[4];
    GLint64 wide;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        GLuint past = limit(GL_MAX_DRAW_BUFFERS);
        BAD_INDEX(glBlendEquationi(past, GL_FUNC_ADD));
        BAD_INDEX(glBlendEquationSeparatei(past, GL_FUNC_ADD, GL_FUNC_ADD));
        BAD_INDEX(glBlendFunci(past, GL_ONE, GL_ONE));
        BAD_INDEX(glBlendFuncSeparatei(past, GL_ONE, GL_ONE, GL_ONE, GL_ONE));
        BAD_INDEX(glColorMaski(past, 0, 0, 0, 0));
        BAD_INDEX(glEnablei(GL_BLEND, past));
        BAD_INDEX(glDisablei(GL_BLEND, past));
        BAD_INDEX(glIsEnabledi(GL_BLEND, past));
        BAD_INDEX(glGetBooleani_v(GL_COLOR_WRITEMASK, past, flags));
        BAD_INDEX(glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, HUGE_SIZE, scratch_integers));
        BAD_INDEX(glGetInteger64i_v(GL_UNIFORM_BUFFER_SIZE, HUGE_SIZE, &wide));
        BAD_INDEX(glGetStringi(GL_EXTENSIONS, HUGE_SIZE));
        BAD_INDEX(glSampleMaski(limit(GL_MAX_SAMPLE_MASK_WORDS), 0));
        UNKNOWN(glGetStringi(GL_VENDOR, 0));
        UNKNOWN(glGetIntegerv(GL_MAX_COMPUTE_WORK_GROUP_SIZE, scratch_integers));
        UNKNOWN(glGetIntegerv(GL_TEXTURE_2D, scratch_integers));
        UNKNOWN(glGetIntegeri_v(GL_DEPTH_FUNC, 0, scratch_integers));
        UNKNOWN(glGetIntegerv(GL_UNIFORM_BUFFER_START, scratch_integers));
        new_framebuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RGBA8, 4);
        UNKNOWN(glGetMultisamplefv(BAD_ENUM, 0, position));
        BAD_INDEX(glGetMultisamplefv(GL_SAMPLE_POSITION, 4, position));
    }
}

TEST(pages_of_desktop_state)
{
    use_context(TEST_GL_CORE);
    UNKNOWN(glClampColor(GL_CLAMP_VERTEX_COLOR + 3, GL_TRUE));
    UNKNOWN(glClampColor(GL_CLAMP_READ_COLOR, BAD_ENUM));
    EXPECT_OK(glClampColor(GL_CLAMP_READ_COLOR, GL_FIXED_ONLY));
    UNKNOWN(glClipControl(BAD_ENUM, GL_ZERO_TO_ONE));
    UNKNOWN(glClipControl(GL_LOWER_LEFT, BAD_ENUM));
    UNKNOWN(glLogicOp(BAD_ENUM));
    UNKNOWN(glPolygonMode(GL_FRONT, GL_FILL));
    UNKNOWN(glPolygonMode(GL_FRONT_AND_BACK, BAD_ENUM));
    UNKNOWN(glProvokingVertex(BAD_ENUM));
    BAD_VALUE(glPointSize(0));
    BAD_VALUE(glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, -1));
    BREAKS("state/unknown-sprite-origin", ENUM,
           glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, BAD_ENUM));
}

TEST(pages_of_viewport_arrays)
{
    const GLdouble depths[4] = {0};
    const GLfloat sizes[8] = {0}, negative_sizes[8] = {[7] = -1};
    const GLint boxes[8] = {0}, negative_boxes[8] = {[6] = -1};
    use_context(TEST_GL_CORE);
    GLuint past = limit(GL_MAX_VIEWPORTS);
    for (GLuint count = 1; count <= 2; count++) {
        BAD_INDEX(glDepthRangeArrayv(past + 1 - count, (GLsizei)count, depths));
        BAD_INDEX(glViewportArrayv(past + 1 - count, (GLsizei)count, sizes));
        BAD_INDEX(glScissorArrayv(past + 1 - count, (GLsizei)count, boxes));
    }
    EXPECT_OK(glDepthRangeArrayv(past - 2, 2, depths));
    EXPECT_OK(glViewportArrayv(past - 2, 2, sizes));
    EXPECT_OK(glScissorArrayv(past - 2, 2, boxes));
    BAD_INDEX(glDepthRangeIndexed(past, 0, 1));
    BAD_INDEX(glViewportIndexedfv(past, sizes));
    BAD_INDEX(glScissorIndexedv(past, boxes));
    BAD_VALUE(glViewportArrayv(0, 2, negative_sizes));
    BAD_VALUE(glScissorArrayv(0, 2, negative_boxes));
    BAD_VALUE(glViewportIndexedf(0, 0, 0, -1, 0));
    BAD_VALUE(glScissorIndexed(0, 0, 0, 0, -1));
}
