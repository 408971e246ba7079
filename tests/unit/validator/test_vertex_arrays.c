#include "formats/base/alloc.h"
#include "tests/unit/validator/objects.h"

static GLint attribute(GLuint index, GLenum name)
{
    GLint value = -1;
    EXPECT_OK(glGetVertexAttribiv(index, name, &value));
    return value;
}

static bool current_is(float x, float y, float z, float w)
{
    float value[4];
    EXPECT_OK(glGetVertexAttribfv(1, GL_CURRENT_VERTEX_ATTRIB, value));
    return value[0] == x && value[1] == y && value[2] == z && value[3] == w;
}

TEST(a_core_profile_needs_a_vertex_array)
{
    GLuint name;
    use_context(TEST_GL_CORE);
    EXPECT_ERROR("vertex-array/none-bound", GL_INVALID_OPERATION,
                 glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL));
    EXPECT_ERROR("vertex-array/none-bound-for-attribute", GL_INVALID_OPERATION,
                 glEnableVertexAttribArray(0));
    EXPECT_ERROR("vertex-array/name-not-generated", GL_INVALID_OPERATION, glBindVertexArray(5));
    glGenVertexArrays(1, &name);
    EXPECT_ERROR("vertex-array/name-unknown", GL_INVALID_OPERATION,
                 glEnableVertexArrayAttrib(name, 0));
    EXPECT_OK(glBindVertexArray(name));
    EXPECT_OK(glEnableVertexArrayAttrib(name, 2));
    CHECK_EQUAL(attribute(2, GL_VERTEX_ATTRIB_ARRAY_ENABLED), GL_TRUE);
    EXPECT_ERROR("vertex-attrib/no-array-buffer", GL_INVALID_OPERATION,
                 glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, &name));

    use_context_with(TEST_ES2, "GL_OES_vertex_array_object", PIXELS_RENDER);
    EXPECT_OK(glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, &name));
    make_vertex_array();
    EXPECT_ERROR("vertex-attrib/client-array-in-object", GL_INVALID_OPERATION,
                 glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, &name));
}

TEST(attribute_formats_follow_the_api)
{
    static const struct {
        enum test_api api;
        GLint size;
        GLenum type;
        GLsizei stride;
        const char *rule;
        GLenum error;
    } cases[] = {
        {TEST_GL_COMPAT, GL_BGRA, GL_UNSIGNED_BYTE, 2048},
        {TEST_GL_COMPAT, 3, GL_UNSIGNED_INT_10F_11F_11F_REV},
        {TEST_GL21, 1, GL_DOUBLE, 4096},
        {TEST_ES2, 2, GL_FIXED, 3},
        {TEST_ES3, 4, GL_INT_2_10_10_10_REV},
        {TEST_WEBGL1, 2, GL_SHORT, 254},
        {TEST_ES2, 4, GL_INT, 0, "vertex-attrib/type-invalid", GL_INVALID_ENUM},
        {TEST_WEBGL2, 4, GL_FIXED, 0, "vertex-attrib/type-invalid", GL_INVALID_ENUM},
        {TEST_GL21, 4, GL_HALF_FLOAT, 0, "vertex-attrib/type-invalid", GL_INVALID_ENUM},
        {TEST_ES3, GL_BGRA, GL_UNSIGNED_BYTE, 0, "vertex-attrib/size-invalid", GL_INVALID_VALUE},
        {TEST_GL_COMPAT, GL_BGRA, GL_FLOAT, 0, "vertex-attrib/size-type-mismatch",
         GL_INVALID_OPERATION},
        {TEST_ES3, 3, GL_INT_2_10_10_10_REV, 0, "vertex-attrib/size-type-mismatch",
         GL_INVALID_OPERATION},
        {TEST_GL_COMPAT, 4, GL_FLOAT, 2049, "vertex-attrib/stride-invalid", GL_INVALID_VALUE},
        {TEST_WEBGL1, 4, GL_FLOAT, 256, "vertex-attrib/stride-invalid", GL_INVALID_VALUE},
        {TEST_WEBGL1, 4, GL_FLOAT, 18, "vertex-attrib/misaligned", GL_INVALID_OPERATION},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use_context(cases[i].api);
        glVertexAttribPointer(1, cases[i].size, cases[i].type, GL_TRUE, cases[i].stride, NULL);
        if (cases[i].rule)
            EXPECT_ERROR(cases[i].rule, cases[i].error, 0);
        else
            EXPECT_OK(0);
        CHECK_EQUAL(attribute(1, GL_VERTEX_ATTRIB_ARRAY_TYPE),
                    cases[i].rule ? GL_FLOAT : cases[i].type);
    }
}

TEST(formats_and_bindings_are_separate)
{
    struct context *context = use_context(TEST_GL_CORE);
    make_vertex_array();
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, 64, NULL);
    EXPECT_ERROR("vertex-attrib/index-too-large", GL_INVALID_VALUE, glVertexAttribBinding(16, 0));
    EXPECT_ERROR("vertex-buffer/index-too-large", GL_INVALID_VALUE, glVertexAttribBinding(0, 16));
    EXPECT_ERROR("vertex-buffer/span-too-large", GL_INVALID_OPERATION,
                 glBindVertexBuffers(15, 2, NULL, NULL, NULL));
    EXPECT_ERROR("vertex-buffer/name-not-generated", GL_INVALID_OPERATION,
                 glBindVertexBuffer(0, 99, 0, 4));
    EXPECT_ERROR("vertex-buffer/offset-negative", GL_INVALID_VALUE,
                 glBindVertexBuffer(0, buffer, -4, 4));
    EXPECT_ERROR("vertex-attrib/relative-offset-too-large", GL_INVALID_VALUE,
                 glVertexAttribIFormat(0, 4, GL_INT, 2048));
    EXPECT_OK(glVertexAttribIFormat(0, 4, GL_INT, 2047));
    EXPECT_OK(glBindVertexBuffers(15, 1, &buffer, (GLintptr[]){8}, (GLsizei[]){12}));
    EXPECT_OK(glVertexAttribBinding(0, 15));
    EXPECT_OK(glVertexBindingDivisor(15, 3));
    CHECK_EQUAL(attribute(0, GL_VERTEX_ATTRIB_ARRAY_DIVISOR), 3);
    CHECK_EQUAL(attribute(0, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING), buffer);

    // glVertexAttribPointer returns the attribute to its own binding, with a packed stride.
    EXPECT_OK(glVertexAttribPointer(0, 3, GL_SHORT, GL_FALSE, 0, (void *)4));
    CHECK_EQUAL(attribute(0, GL_VERTEX_ATTRIB_BINDING), 0);
    CHECK_EQUAL(attribute(0, GL_VERTEX_ATTRIB_RELATIVE_OFFSET), 0);
    CHECK_EQUAL(attribute(0, GL_VERTEX_ATTRIB_ARRAY_STRIDE), 0);
    CHECK_EQUAL(indexed_state(context, GL_VERTEX_BINDING_STRIDE, 0), 6);
    CHECK_EQUAL(indexed_state(context, GL_VERTEX_BINDING_OFFSET, 0), 4);
}

TEST(current_attributes_are_converted)
{
    use_context(TEST_GL_COMPAT);
    CHECK(current_is(0, 0, 0, 1));
    glVertexAttrib2s(1, -3, 4);
    CHECK(current_is(-3, 4, 0, 1));
    glVertexAttrib4Nbv(1, (GLbyte[]){-128, -127, 0, 127});
    CHECK(current_is(-1, -1, 0, 1));
    glVertexAttribP4ui(1, GL_INT_2_10_10_10_REV, GL_FALSE,
                       2U << 30 | 0x200 << 20 | 5 << 10 | 0x3FF);
    CHECK(current_is(-1, 5, -512, -2));
    glVertexAttribP3ui(1, GL_UNSIGNED_INT_10F_11F_11F_REV, GL_FALSE,
                       14U << 27 | 16 << 17 | 15 << 6);
    CHECK(current_is(1, 2, 0.5F, 1));
    EXPECT_ERROR("vertex-attrib/type-invalid", GL_INVALID_ENUM,
                 glVertexAttribP4ui(1, GL_FLOAT, GL_FALSE, 0));

    GLuint words[4];
    glVertexAttribI2ui(1, UINT32_MAX, 7);
    glGetVertexAttribIuiv(1, GL_CURRENT_VERTEX_ATTRIB, words);
    CHECK(words[0] == UINT32_MAX && words[1] == 7 && words[2] == 0 && words[3] == 1);
    EXPECT_ERROR("vertex-attrib/zero-has-no-current-value", GL_INVALID_OPERATION,
                 glGetVertexAttribIuiv(0, GL_CURRENT_VERTEX_ATTRIB, words));
    EXPECT_ERROR("vertex-attrib/parameter-invalid", GL_INVALID_ENUM,
                 glGetVertexAttribIuiv(0, GL_VERTEX_ATTRIB_ARRAY_POINTER, words));

    // Before GL 4.2, signed values map to (2c + 1) / (2^b - 1), which has no zero.
    use_context(TEST_GL21);
    glVertexAttrib4Nbv(1, (GLbyte[]){-128, 0, 0, 127});
    CHECK(current_is(-1, 1 / 255.0F, 1 / 255.0F, 1));
}

TEST(patch_parameters_are_checked)
{
    struct context *context = use_context(TEST_GL_CORE);
    EXPECT_ERROR("patch/parameter-invalid", GL_INVALID_ENUM,
                 glPatchParameteri(GL_PATCH_DEFAULT_INNER_LEVEL, 1));
    EXPECT_ERROR("patch/size-invalid", GL_INVALID_VALUE, glPatchParameteri(GL_PATCH_VERTICES, 0));
    EXPECT_OK(glPatchParameteri(GL_PATCH_VERTICES, 32));
    CHECK_EQUAL(state(context, GL_PATCH_VERTICES), 32);
}
