#include "tests/unit/validator/fixture.h"

TEST(legacy_parameters_take_only_their_enums_and_ranges)
{
    use_context(TEST_GL_COMPAT);
    EXPECT_OK(glLightf(GL_LIGHT7, GL_SPOT_CUTOFF, 180));
    EXPECT_ERROR("legacy/value-out-of-range", GL_INVALID_VALUE,
                 glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 91));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glLightf(GL_LIGHT0 + 8, GL_SPOT_CUTOFF, 1));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM, glLightf(GL_LIGHT0, GL_POSITION, 1));
    EXPECT_OK(glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_DOT3_RGB));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, GL_DOT3_RGB));
    EXPECT_ERROR("legacy/value-out-of-range", GL_INVALID_VALUE,
                 glTexEnvf(GL_TEXTURE_ENV, GL_RGB_SCALE, 3));
    EXPECT_OK(glTexGeni(GL_T, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glTexGeni(GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP));
    glActiveTexture(GL_TEXTURE8);
    EXPECT_ERROR("legacy/unit-not-fixed-function", GL_INVALID_OPERATION,
                 glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR));
}

TEST(legacy_stacks_have_a_top_and_a_bottom)
{
    use_context(TEST_GL21);
    EXPECT_ERROR("legacy/stack-underflow", GL_STACK_UNDERFLOW, glPopMatrix());
    EXPECT_ERROR("legacy/stack-underflow", GL_STACK_UNDERFLOW, glPopAttrib());
    GLint limit = 0;
    glGetIntegerv(GL_MAX_MODELVIEW_STACK_DEPTH, &limit);
    for (int depth = 1; depth < limit; depth++)
        EXPECT_OK(glPushMatrix());
    EXPECT_ERROR("legacy/stack-overflow", GL_STACK_OVERFLOW, glPushMatrix());
    EXPECT_OK(glPopMatrix());
    EXPECT_OK(glOrtho(0, 1, 0, 1, -1, 1));
    EXPECT_ERROR("legacy/view-volume-invalid", GL_INVALID_VALUE, glFrustum(0, 1, 0, 1, -1, 1));
}

TEST(only_vertex_commands_come_between_begin_and_end)
{
    use_context(TEST_GL21);
    EXPECT_ERROR("legacy/end-without-begin", GL_INVALID_OPERATION, glEnd());
    EXPECT_OK(glBegin(GL_POINTS));
    EXPECT_OK(glColor3ub(1, 2, 3));
    EXPECT_OK(glMaterialf(GL_FRONT, GL_SHININESS, 2));
    EXPECT_ERROR("call/inside-begin-end", GL_INVALID_OPERATION, glColorMask(1, 1, 1, 1));
    EXPECT_ERROR("call/inside-begin-end", GL_INVALID_OPERATION, glIndexMask(1));
    EXPECT_OK(glEnd());
    use_context(TEST_GL33_CORE);
    EXPECT_ERROR("call/function-unavailable", GL_INVALID_OPERATION, glBegin(GL_POINTS));
}

TEST(legacy_arrays_have_their_own_sizes_and_types)
{
    use_context(TEST_GL_COMPAT);
    EXPECT_OK(glColorPointer(GL_BGRA, GL_UNSIGNED_BYTE, 0, NULL));
    EXPECT_ERROR("legacy/array-size-type-mismatch", GL_INVALID_OPERATION,
                 glColorPointer(GL_BGRA, GL_FLOAT, 0, NULL));
    EXPECT_ERROR("legacy/array-size", GL_INVALID_VALUE, glVertexPointer(1, GL_FLOAT, 0, NULL));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glVertexPointer(2, GL_UNSIGNED_BYTE, 0, NULL));
    EXPECT_ERROR("legacy/negative-size", GL_INVALID_VALUE, glInterleavedArrays(GL_V2F, -1, NULL));
}

TEST(lists_open_one_at_a_time_and_raise_their_errors_when_run)
{
    use_context(TEST_GL_COMPAT);
    EXPECT_ERROR("list/not-open", GL_INVALID_OPERATION, glEndList());
    EXPECT_ERROR("list/name-zero", GL_INVALID_VALUE, glNewList(0, GL_COMPILE));
    EXPECT_OK(glNewList(1, GL_COMPILE));
    EXPECT_ERROR("list/already-open", GL_INVALID_OPERATION, glNewList(2, GL_COMPILE));
    EXPECT_ERROR("list/command-not-allowed", GL_INVALID_OPERATION,
                 glDrawArraysInstanced(GL_POINTS, 0, 1, 1));
    EXPECT_OK(glShadeModel(GL_RED));
    EXPECT_OK(glEndList());
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM, glCallList(1));
}

TEST(render_modes_need_their_buffers)
{
    use_context(TEST_GL21);
    GLuint hits[8];
    EXPECT_ERROR("render-mode/no-buffer", GL_INVALID_OPERATION, glRenderMode(GL_SELECT));
    EXPECT_OK(glSelectBuffer(8, hits));
    EXPECT_OK(glRenderMode(GL_SELECT));
    EXPECT_ERROR("render-mode/buffer-in-use", GL_INVALID_OPERATION, glSelectBuffer(8, hits));
    EXPECT_ERROR("render-mode/name-stack-empty", GL_INVALID_OPERATION, glLoadName(1));
    glPushName(1);
    EXPECT_OK(glLoadName(2));
}

TEST(pixel_commands_need_the_buffers_that_they_use)
{
    use_context(TEST_GL_COMPAT);
    const GLfloat values[4] = {0};
    EXPECT_OK(glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 3, values));
    EXPECT_ERROR("pixel-map/size", GL_INVALID_VALUE, glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 3, values));
    EXPECT_OK(glDrawPixels(1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, values));
    EXPECT_ERROR("draw-pixels/integer-format", GL_INVALID_OPERATION,
                 glDrawPixels(1, 1, GL_RGBA_INTEGER, GL_INT, values));
    EXPECT_OK(glAccum(GL_LOAD, 1));

    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4, 4);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    EXPECT_ERROR("draw-pixels/buffer-missing", GL_INVALID_OPERATION,
                 glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, values));
    EXPECT_ERROR("read-framebuffer/multisampled", GL_INVALID_OPERATION,
                 glCopyPixels(0, 0, 1, 1, GL_COLOR));
    EXPECT_ERROR("accum/no-buffer", GL_INVALID_OPERATION, glAccum(GL_LOAD, 1));
}
