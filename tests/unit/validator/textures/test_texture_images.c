// What textures hold after each way of writing them. The values follow from GL 4.6, chapter 8.
#include "reference/state/texture.h"
#include "tests/unit/validator/fixture.h"

#include <string.h>

static GLuint bind_new(GLenum target)
{
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    return name;
}

static void define_red(GLenum target, int level, int width, int height, const void *texels)
{
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    EXPECT_OK(
        glTexImage2D(target, level, GL_R8, width, height, 0, GL_RED, GL_UNSIGNED_BYTE, texels));
}

static bool level_is(GLuint texture, int level, const uint8_t *expected, size_t size)
{
    uint8_t texels[64] = {0};
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    EXPECT_OK(glGetTextureImage(texture, level, GL_RED, GL_UNSIGNED_BYTE, (GLsizei)size, texels));
    return memcmp(texels, expected, size) == 0;
}

static unsigned flaws_of(const struct context *context, GLuint name)
{
    const struct texture *texture = texture_find(context, name);
    return texture_completeness(context, texture, &texture->parameters.sampler).flaws;
}

TEST(a_border_is_left_out_of_the_image)
{
    use_context(TEST_GL_COMPAT);
    GLuint texture = bind_new(GL_TEXTURE_2D);
    const uint8_t texels[] = {9, 9, 9, 9, 9, 1, 2, 9, 9, 3, 4, 9, 9, 9, 9, 9};
    EXPECT_OK(glTexImage2D(GL_TEXTURE_2D, 0, GL_R8, 4, 4, 1, GL_RED, GL_UNSIGNED_BYTE, texels));
    CU_ASSERT(level_is(texture, 0, (uint8_t[]){1, 2, 3, 4}, 4));
}

TEST(a_view_shares_its_layers_and_outlives_the_original)
{
    use_context(TEST_GL_CORE);
    GLuint array = bind_new(GL_TEXTURE_2D_ARRAY);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 2, GL_R8, 2, 2, 8);
    GLuint cube;
    glGenTextures(1, &cube);
    EXPECT_OK(glTextureView(cube, GL_TEXTURE_CUBE_MAP, array, GL_R8, 1, 5, 2, 6));
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 1, 0, 0, 0, 1, 1, 8, GL_RED, GL_UNSIGNED_BYTE,
                    (uint8_t[]){10, 11, 12, 13, 14, 15, 16, 17});
    glDeleteTextures(1, &array);
    CU_ASSERT(level_is(cube, 0, (uint8_t[]){12, 13, 14, 15, 16, 17}, 6));
    GLint levels;
    glGetTextureParameteriv(cube, GL_TEXTURE_VIEW_NUM_LEVELS, &levels);
    CU_ASSERT_EQUAL(levels, 1);
}

TEST(mipmaps_keep_an_arrays_layers_apart)
{
    use_context(TEST_GL_COMPAT);
    GLuint texture = bind_new(GL_TEXTURE_1D_ARRAY);
    glTexParameteri(GL_TEXTURE_1D_ARRAY, GL_GENERATE_MIPMAP, GL_TRUE);
    define_red(GL_TEXTURE_1D_ARRAY, 0, 2, 2, (uint8_t[]){10, 30, 100, 200});
    CU_ASSERT(level_is(texture, 1, (uint8_t[]){20, 150}, 2));
}

TEST(compressed_mipmaps_do_not_drift)
{
    use_context(TEST_GL_COMPAT);
    GLuint texture = bind_new(GL_TEXTURE_2D);
    // No block can hold these three colours, but the last level's holds their mean.
    static const uint8_t colors[4][4] = {{255, 0, 0}, {0, 255, 0}, {0, 0, 255}, {255, 0, 0}};
    uint8_t texels[64][4];
    for (int i = 0; i < 64; i++)
        memcpy(texels[i], colors[i / 32 * 2 + i % 8 / 4], 4);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, 8, 0, GL_RGBA,
                 GL_UNSIGNED_BYTE, texels);
    EXPECT_OK(glGenerateMipmap(GL_TEXTURE_2D));
    float mean[3];
    glGetTextureImage(texture, 3, GL_RGB, GL_FLOAT, sizeof mean, mean);
    for (int c = 0; c < 3; c++)
        CU_ASSERT_DOUBLE_EQUAL(mean[c], c ? 0.25 : 0.5, 1.0 / 31);
}

TEST(completeness_names_every_cause)
{
    const struct context *context = use_context(TEST_GL_CORE);
    GLuint texture = bind_new(GL_TEXTURE_2D);
    CU_ASSERT_EQUAL(flaws_of(context, texture), FLAW_NO_BASE_IMAGE);
    define_red(GL_TEXTURE_2D, 0, 4, 4, NULL);
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RG8, 3, 2, 0, GL_RG, GL_UNSIGNED_BYTE, NULL);
    CU_ASSERT_EQUAL(flaws_of(context, texture),
                    FLAW_LEVEL_MISSING | FLAW_LEVEL_SIZE | FLAW_LEVEL_FORMAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 0);
    CU_ASSERT_EQUAL(flaws_of(context, texture), 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    CU_ASSERT_EQUAL(flaws_of(context, texture), FLAW_BASE_ABOVE_MAX);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    CU_ASSERT_EQUAL(flaws_of(context, texture), 0);

    GLuint cube = bind_new(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < CUBE_FACES; face++) {
        define_red(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 1, 1, NULL);
        CU_ASSERT_EQUAL(flaws_of(context, cube), face < 5 ? FLAW_CUBE_FACES : 0);
    }
}

TEST(es_limits_what_can_be_sampled)
{
    const struct context *context = use_context(TEST_ES2);
    GLuint texture = bind_new(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 3, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    CU_ASSERT_EQUAL(flaws_of(context, texture), FLAW_NPOT_WRAP);

    static const GLenum cases[][2] = {{GL_RGBA16F, 0},
                                      {GL_RGBA32F, FLAW_FILTERED_FLOAT},
                                      {GL_R8UI, FLAW_FILTERED_INTEGER},
                                      {GL_DEPTH_COMPONENT16, FLAW_FILTERED_DEPTH}};
    context = use_context(TEST_ES3);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        texture = bind_new(GL_TEXTURE_2D);
        glTexStorage2D(GL_TEXTURE_2D, 1, cases[i][0], 3, 1);
        CU_ASSERT_EQUAL(flaws_of(context, texture), cases[i][1]);
    }
}

TEST(webgl_images_start_out_defined)
{
    for (int webgl = 0; webgl < 2; webgl++) {
        const struct context *context =
            use_context_with(webgl ? TEST_WEBGL2 : TEST_ES3, "", PIXELS_JUDGE_TRANSFERS);
        GLuint texture = bind_new(GL_TEXTURE_2D);
        glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 2, 2);
        const struct plane *plane = texture_image(texture_find(context, texture), 0, 0)->planes[0];
        CU_ASSERT_EQUAL(certainty_least(plane_certainty(plane, 3), COMPONENT_ALL),
                        webgl ? CERTAINTY_EXACT : CERTAINTY_UNDEFINED);
    }
}

TEST(webgl_1_depth_textures_take_no_pixels)
{
    use_context_with(TEST_WEBGL1, "GL_ANGLE_depth_texture", PIXELS_RENDER);
    bind_new(GL_TEXTURE_2D);
    const GLuint depth = 0;
    const GLenum format = GL_DEPTH_COMPONENT;
    EXPECT_OK(glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, format, GL_UNSIGNED_INT, NULL));
    EXPECT_ERROR("texture-image/webgl-depth-upload", GL_INVALID_OPERATION,
                 glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, format, GL_UNSIGNED_INT, &depth));
    EXPECT_ERROR("texture-image/webgl-depth-upload", GL_INVALID_OPERATION,
                 glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, format, GL_UNSIGNED_INT, &depth));
}

TEST(what_is_not_there_cannot_be_read_or_copied)
{
    use_context(TEST_GL_CORE);
    GLuint texture = bind_new(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R8, 1, 1);
    uint8_t texel;
    EXPECT_OK(
        glGetTextureSubImage(texture, 0, 0, 0, 0, 1, 1, 1, GL_RED, GL_UNSIGNED_BYTE, 1, &texel));
    EXPECT_ERROR(
        "get-texture/region-of-undefined-level", GL_INVALID_VALUE,
        glGetTextureSubImage(texture, 1, 0, 0, 0, 1, 1, 1, GL_RED, GL_UNSIGNED_BYTE, 1, &texel));
    GLuint unbound;
    glGenTextures(1, &unbound);
    EXPECT_ERROR("copy-image/never-bound", GL_INVALID_OPERATION,
                 glCopyImageSubData(unbound, GL_TEXTURE_2D, 0, 0, 0, 0, texture, GL_TEXTURE_2D, 0,
                                    0, 0, 0, 1, 1, 1));
}

TEST(a_proxy_has_no_name)
{
    use_context_with(TEST_GL_COMPAT, "GL_EXT_direct_state_access", PIXELS_RENDER);
    EXPECT_OK(glTextureImage1DEXT(0, GL_PROXY_TEXTURE_1D, 0, GL_R8, 1, 0, GL_RED, GL_FLOAT, NULL));
    EXPECT_ERROR(
        "texture/wrong-target", GL_INVALID_OPERATION,
        glTextureImage1DEXT(5, GL_PROXY_TEXTURE_1D, 0, GL_R8, 1, 0, GL_RED, GL_FLOAT, NULL));
}
