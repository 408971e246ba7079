// Expected values are worked out from the formulas in each extension's specification.
#include "reference/state/native.h"
#include "tests/unit/validator/fixture.h"

#include <string.h>

static uint32_t pixel_at(int x, int y)
{
    uint8_t rgba[4] = {0};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return (uint32_t)rgba[0] << 24 | (uint32_t)rgba[1] << 16 | (uint32_t)rgba[2] << 8 | rgba[3];
}

static uint32_t drawn_color(void)
{
    glRecti(-1, -1, 1, 1);
    return pixel_at(1, 1);
}

static GLint integer_state(GLenum name)
{
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

static void use_texel(uint32_t rgba)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, &rgba);
    glEnable(GL_TEXTURE_2D);
}

TEST(vendors_combiners_take_more_arguments)
{
    use_context(TEST_GL_COMPAT);
    use_texel(0x102030FF);
    glColor3ub(255, 0, 0);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE4_NV);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_ADD);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC2_RGB, GL_TEXTURE);
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND2_RGB, GL_SRC_COLOR);
    CHECK_EQUAL(drawn_color(), 0x202030FF);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_MODULATE_ADD_ATI);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC2_RGB, GL_ONE);
    CHECK_EQUAL(drawn_color(), 0xFF2030FF);
    use_context(TEST_GL21);
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glTexEnvi(GL_TEXTURE_ENV, GL_SRC2_RGB, GL_ONE));
}

TEST(the_two_sided_stencil_test_has_a_back_face_of_its_own)
{
    use_context(TEST_GL_COMPAT);
    glEnable(GL_STENCIL_TEST);
    glFrontFace(GL_CW);
    glActiveStencilFaceEXT(GL_BACK);
    glStencilFunc(GL_NEVER, 0, 0);
    CHECK_EQUAL(drawn_color(), 0xFFFFFFFF);
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_STENCIL_TEST_TWO_SIDE_EXT);
    glColor3f(1, 0, 0);
    CHECK_EQUAL(drawn_color(), 0xFFFFFFFF);
    CHECK_EQUAL(integer_state(GL_STENCIL_FUNC), GL_NEVER);
    CHECK_EQUAL(integer_state(GL_STENCIL_BACK_FUNC), GL_ALWAYS);
    glPopAttrib();
    CHECK_EQUAL(drawn_color(), 0xFF0000FF);
}

TEST(direct_state_access_leaves_the_selectors_alone)
{
    use_context(TEST_GL_COMPAT);
    GLfloat matrix[16];
    glMatrixScalefEXT(GL_TEXTURE2, 3, 1, 1);
    glGetFloatIndexedvEXT(GL_TEXTURE_MATRIX, 2, matrix);
    CHECK(matrix[0] == 3);
    glEnableIndexedEXT(GL_TEXTURE_2D, 3);
    glEnableClientStateIndexedEXT(GL_TEXTURE_COORD_ARRAY, 3);
    glMultiTexEnviEXT(GL_TEXTURE3, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD);
    CHECK(!glIsEnabled(GL_TEXTURE_2D) && !glIsEnabled(GL_TEXTURE_COORD_ARRAY));
    CHECK(glIsEnabledIndexedEXT(GL_TEXTURE_COORD_ARRAY, 3));
    GLint mode;
    glActiveTexture(GL_TEXTURE3);
    glGetTexEnviv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, &mode);
    CHECK(mode == GL_ADD && glIsEnabled(GL_TEXTURE_2D));
    EXPECT_ERROR("legacy/direct-unit-invalid", GL_INVALID_OPERATION,
                 glEnableIndexedEXT(GL_TEXTURE_2D, 1000));
    EXPECT_ERROR("legacy/direct-coordinates-invalid", GL_INVALID_VALUE,
                 glEnableClientStateIndexedEXT(GL_TEXTURE_COORD_ARRAY, 8));
    EXPECT_ERROR("legacy/array-lock-unpaired", GL_INVALID_OPERATION, glUnlockArraysEXT());
}

static void move_to_register(GLenum source)
{
    glColorFragmentOp1ATI(GL_MOV_ATI, GL_REG_0_ATI, GL_NONE, GL_NONE, source, GL_NONE, GL_NONE);
}

TEST(the_two_halves_of_an_ati_instruction_run_side_by_side)
{
    use_context(TEST_GL_COMPAT);
    use_texel(0x102030FF);
    glSetFragmentShaderConstantATI(GL_CON_3_ATI, (float[]){0, 1, 1, 0});
    glBeginFragmentShaderATI();
    glSampleMapATI(GL_REG_0_ATI, GL_TEXTURE0, GL_SWIZZLE_STR_ATI);
    glColorFragmentOp2ATI(GL_MUL_ATI, GL_REG_0_ATI, GL_RED_BIT_ATI | GL_BLUE_BIT_ATI, GL_2X_BIT_ATI,
                          GL_REG_0_ATI, GL_NONE, GL_NONE, GL_CON_3_ATI, GL_NONE, GL_COMP_BIT_ATI);
    glAlphaFragmentOp1ATI(GL_MOV_ATI, GL_REG_0_ATI, GL_NONE, GL_REG_0_ATI, GL_BLUE, GL_NONE);
    EXPECT_QUIET(glEndFragmentShaderATI());
    glEnable(GL_FRAGMENT_SHADER_ATI);
    CHECK_EQUAL(drawn_color(), 0x20200030);
}

TEST(ati_shaders_keep_to_their_passes)
{
    use_context(TEST_GL_COMPAT);
    EXPECT_ERROR("ati-shader/range-zero", GL_INVALID_VALUE, glGenFragmentShadersATI(0));
    EXPECT_ERROR("ati-shader/misplaced-call", GL_INVALID_OPERATION, move_to_register(GL_ONE));
    glBeginFragmentShaderATI();
    EXPECT_ERROR("ati-shader/routing-invalid", GL_INVALID_OPERATION,
                 glPassTexCoordATI(GL_REG_0_ATI, GL_REG_0_ATI, GL_SWIZZLE_STR_ATI));
    EXPECT_ERROR("ati-shader/no-instructions", GL_INVALID_OPERATION, glEndFragmentShaderATI());
    glBeginFragmentShaderATI();
    move_to_register(GL_PRIMARY_COLOR);
    EXPECT_ERROR("ati-shader/instruction-invalid", GL_INVALID_OPERATION,
                 glAlphaFragmentOp2ATI(GL_DOT3_ATI, GL_REG_0_ATI, 0, GL_ONE, 0, 0, GL_ONE, 0, 0));
    glPassTexCoordATI(GL_REG_0_ATI, GL_REG_0_ATI, GL_SWIZZLE_STR_ATI);
    move_to_register(GL_ONE);
    EXPECT_ERROR("ati-shader/shader-invalid", GL_INVALID_OPERATION, glEndFragmentShaderATI());
    glEnable(GL_FRAGMENT_SHADER_ATI);
    EXPECT_ERROR("draw/ati-shader-invalid", GL_INVALID_OPERATION, glRecti(0, 0, 1, 1));
}

static void use_es1(void)
{
    struct api_features features = {.es = true, .version = 10};
    native_features(&features);
    use_context_of(&features, PIXELS_RENDER);
}

TEST(es1_has_its_own_part_of_the_fixed_functions)
{
    use_es1();
    CHECK(!strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES-CM 1.1", 16));
    EXPECT_ERROR("call/function-unavailable", GL_INVALID_OPERATION, glBegin(GL_POINTS));
    EXPECT_ERROR("call/function-unavailable", GL_INVALID_OPERATION, glCreateProgram());
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM, glMaterialx(GL_FRONT, GL_SHININESS, 0));
    EXPECT_ERROR("legacy/unknown-enum", GL_INVALID_ENUM,
                 glLightModelf(GL_LIGHT_MODEL_LOCAL_VIEWER, 1));
    EXPECT_ERROR("legacy/array-size", GL_INVALID_VALUE, glColorPointer(3, GL_FLOAT, 0, NULL));
    EXPECT_ERROR("legacy/draw-texture-size", GL_INVALID_VALUE, glDrawTexiOES(0, 0, 0, 4, -4));
    GLfixed values[16];
    glFogx(GL_FOG_MODE, GL_LINEAR);
    CHECK_EQUAL(integer_state(GL_FOG_MODE), GL_LINEAR);
    glOrthox(0, 4 << 16, 0, 1 << 16, -(1 << 16), 1 << 16);
    glGetFixedv(GL_MODELVIEW_MATRIX, values);
    CHECK_EQUAL(values[0], 1 << 15);
}

TEST(es1_limits_its_textures)
{
    use_context_of(&(struct api_features){.es = true, .version = 11}, PIXELS_RENDER);
    EXPECT_ERROR("texture-image/size-not-power-of-two", GL_INVALID_VALUE,
                 glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 3, 4, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL));
    use_es1();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_PALETTE4_RGB8_OES, 4, 4, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    fixture_expect_refusal(GL_INVALID_OPERATION, __FILE__, __LINE__);
}

TEST(es1_draws_a_cropped_paletted_texture)
{
    uint8_t image[16 * 3 + 2] = {[3] = 255, [7] = 255, [16 * 3] = 0x01, 0x20};
    use_es1();
    EXPECT_ERROR("legacy/paletted-texture-invalid", GL_INVALID_VALUE,
                 glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0,
                                        sizeof image, image));
    EXPECT_QUIET(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_PALETTE4_RGB8_OES, 2, 2, 0,
                                        sizeof image, image));
    glTexParameterx(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameterx(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES, (GLint[]){0, 2, 2, -2});
    glEnable(GL_TEXTURE_2D);
    glScalef(0, 0, 0);
    glDrawTexiOES(4, 4, 0, 8, 8);
    CHECK_EQUAL(pixel_at(5, 5), 0x00FF00FF);
    CHECK_EQUAL(pixel_at(11, 11), 0xFF0000FF);
    CHECK_EQUAL(pixel_at(12, 11), 0);
}

TEST(es1_takes_point_sizes_from_an_array)
{
    static const GLfixed places[] = {-(1 << 15), 0, 1 << 15, 0}, sizes[] = {2 << 16, 8 << 16};
    use_es1();
    glVertexPointer(2, GL_FIXED, 0, places);
    glPointSizePointerOES(GL_FIXED, 0, sizes);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
    EXPECT_QUIET(glDrawArrays(GL_POINTS, 0, 2));
    CHECK(pixel_at(8, 16) && !pixel_at(9, 16) && pixel_at(27, 19) && !pixel_at(28, 19));
}
