// The pages of the commands on vertex arrays and attributes.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#define INDEX "vertex-attrib/index-too-large"
#define BINDING "vertex-buffer/index-too-large"
#define PARAMETER "vertex-attrib/parameter-invalid"

static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES32};
static const GLintptr no_offset[] = {0};
static const GLsizei no_stride[] = {0};

TEST(pages_of_finding_a_vertex_array)
{
    const char *none = "vertex-array/none-bound", *unknown = "vertex-array/name-unknown";
    void *pointer;
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        BREAKS("names/count-negative", VALUE, glGenVertexArrays(-1, NULL));
        BREAKS("names/count-negative", VALUE, glDeleteVertexArrays(-1, NULL));
        BREAKS("vertex-array/name-not-generated", OPERATION, glBindVertexArray(BAD_NAME));
        BREAKS(none, OPERATION, glBindVertexBuffer(0, 0, 0, 0));
        BREAKS(none, OPERATION, glVertexAttribBinding(0, 0));
        BREAKS(none, OPERATION, glVertexBindingDivisor(0, 0));
        BREAKS(none, OPERATION, glVertexAttribFormat(0, 4, GL_FLOAT, GL_FALSE, 0));
        BREAKS(none, OPERATION, glVertexAttribIFormat(0, 4, GL_INT, 0));
    }
    BREAKS("names/count-negative", VALUE, glCreateVertexArrays(-1, NULL));
    BREAKS(none, OPERATION, glVertexAttribLFormat(0, 4, GL_DOUBLE, 0));
    BREAKS(none, OPERATION, glBindVertexBuffers(0, 1, NULL, NULL, NULL));
    none = "vertex-array/none-bound-for-attribute";
    BREAKS(none, OPERATION, glEnableVertexAttribArray(0));
    BREAKS(none, OPERATION, glDisableVertexAttribArray(0));
    BREAKS(none, OPERATION, glGetVertexAttribiv(0, GL_VERTEX_ATTRIB_ARRAY_SIZE, scratch_integers));
    BREAKS(none, OPERATION, glGetVertexAttribPointerv(0, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer));
    EXPECT_QUIET(glGetVertexAttribiv(0, GL_CURRENT_VERTEX_ATTRIB, scratch_integers));

    BREAKS(unknown, OPERATION, glVertexArrayVertexBuffer(BAD_NAME, 0, 0, 0, 0));
    BREAKS(unknown, OPERATION, glVertexArrayVertexBuffers(BAD_NAME, 0, 1, NULL, NULL, NULL));
    BREAKS(unknown, OPERATION, glVertexArrayElementBuffer(BAD_NAME, 0));
    BREAKS(unknown, OPERATION, glEnableVertexArrayAttrib(BAD_NAME, 0));
    BREAKS(unknown, OPERATION, glDisableVertexArrayAttrib(BAD_NAME, 0));
    BREAKS(unknown, OPERATION, glVertexArrayAttribBinding(BAD_NAME, 0, 0));
    BREAKS(unknown, OPERATION, glVertexArrayBindingDivisor(BAD_NAME, 0, 0));
    BREAKS(unknown, OPERATION, glVertexArrayAttribFormat(BAD_NAME, 0, 4, GL_FLOAT, GL_FALSE, 0));
    BREAKS(unknown, OPERATION, glVertexArrayAttribIFormat(BAD_NAME, 0, 4, GL_INT, 0));
    BREAKS(unknown, OPERATION, glVertexArrayAttribLFormat(BAD_NAME, 0, 4, GL_DOUBLE, 0));
    BREAKS(unknown, OPERATION,
           glGetVertexArrayiv(BAD_NAME, GL_ELEMENT_ARRAY_BUFFER_BINDING, scratch_integers));
    BREAKS(unknown, OPERATION,
           glGetVertexArrayIndexediv(BAD_NAME, 0, GL_VERTEX_ATTRIB_ARRAY_SIZE, scratch_integers));
}

TEST(pages_of_attribute_indices_and_queries)
{
    void *pointer;
    GLuint array = 0, past = 0;
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        array = make_vertex_array();
        past = limit(GL_MAX_VERTEX_ATTRIBS);
        BREAKS(INDEX, VALUE, glEnableVertexAttribArray(past));
        BREAKS(INDEX, VALUE, glDisableVertexAttribArray(past));
        BREAKS(INDEX, VALUE, glVertexAttrib1f(past, 0));
        BREAKS(INDEX, VALUE, glVertexAttribI4i(past, 0, 0, 0, 0));
        BREAKS(INDEX, VALUE, glVertexAttribDivisor(past, 0));
        BREAKS(INDEX, VALUE, glVertexAttribBinding(past, 0));
        BREAKS(INDEX, VALUE, glVertexAttribFormat(past, 4, GL_FLOAT, GL_FALSE, 0));
        BREAKS(INDEX, VALUE, glVertexAttribPointer(past, 4, GL_FLOAT, GL_FALSE, 0, NULL));
        BREAKS(INDEX, VALUE,
               glGetVertexAttribiv(past, GL_VERTEX_ATTRIB_ARRAY_SIZE, scratch_integers));
        BREAKS(INDEX, VALUE,
               glGetVertexAttribPointerv(past, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer));
        BREAKS(PARAMETER, ENUM, glGetVertexAttribiv(0, BAD_ENUM, scratch_integers));
        BREAKS(PARAMETER, ENUM, glGetVertexAttribPointerv(0, BAD_ENUM, &pointer));
    }
    BREAKS(INDEX, VALUE,
           glGetVertexArrayIndexediv(array, past, GL_VERTEX_ATTRIB_ARRAY_SIZE, scratch_integers));
    BREAKS(PARAMETER, ENUM, glGetVertexArrayIndexediv(array, 0, BAD_ENUM, scratch_integers));
    BREAKS(PARAMETER, ENUM, glGetVertexArrayiv(array, BAD_ENUM, scratch_integers));
    BREAKS("vertex-attrib/type-invalid", ENUM, glVertexAttribP4ui(0, GL_FLOAT, GL_FALSE, 0));
    use_context(TEST_GL_COMPAT);
    BREAKS("vertex-attrib/zero-has-no-current-value", OPERATION,
           glGetVertexAttribiv(0, GL_CURRENT_VERTEX_ATTRIB, scratch_integers));
}

static void expect_of_format(const char *id, GLenum error, GLint size, GLenum type,
                             GLboolean normalized)
{
    EXPECT_ERROR(id, error, glVertexAttribPointer(0, size, type, normalized, 0, NULL));
    EXPECT_ERROR(id, error, glVertexAttribFormat(0, size, type, normalized, 0));
}

TEST(pages_of_attribute_formats)
{
    const char *mismatch = "vertex-attrib/size-type-mismatch", *type = "vertex-attrib/type-invalid";
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        make_vertex_array();
        expect_of_format("vertex-attrib/size-invalid", GL_INVALID_VALUE, 0, GL_FLOAT, GL_FALSE);
        expect_of_format("vertex-attrib/size-invalid", GL_INVALID_VALUE, 5, GL_FLOAT, GL_FALSE);
        expect_of_format(type, GL_INVALID_ENUM, 4, BAD_ENUM, GL_FALSE);
        expect_of_format(mismatch, GL_INVALID_OPERATION, 3, GL_INT_2_10_10_10_REV, GL_TRUE);
        BREAKS(type, ENUM, glVertexAttribIPointer(0, 4, GL_FLOAT, 0, NULL));
        BREAKS("vertex-attrib/stride-invalid", VALUE,
               glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, -1, NULL));
        BREAKS("vertex-attrib/no-array-buffer", OPERATION,
               glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, scratch));
        BREAKS("vertex-attrib/relative-offset-too-large", VALUE,
               glVertexAttribFormat(0, 4, GL_FLOAT, GL_FALSE,
                                    limit(GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET) + 1));
    }
    expect_of_format(mismatch, GL_INVALID_OPERATION, GL_BGRA, GL_SHORT, GL_TRUE);
    expect_of_format(mismatch, GL_INVALID_OPERATION, GL_BGRA, GL_UNSIGNED_BYTE, GL_FALSE);
    expect_of_format(mismatch, GL_INVALID_OPERATION, 4, GL_UNSIGNED_INT_10F_11F_11F_REV, GL_FALSE);
    BREAKS(type, ENUM, glVertexAttribIFormat(0, 3, GL_UNSIGNED_INT_10F_11F_11F_REV, 0));
    BREAKS(type, ENUM, glVertexAttribLFormat(0, 3, GL_UNSIGNED_INT_10F_11F_11F_REV, 0));
    BREAKS(type, ENUM, glVertexAttribLPointer(0, 3, GL_FLOAT, 0, NULL));
}

TEST(pages_of_vertex_buffer_bindings)
{
    const char *stride = "vertex-attrib/stride-invalid";
    GLuint array = 0, past = 0;
    GLsizei too_long = 0;
    for (size_t i = COUNT_OF(apis); i-- > 0;) {
        use_context(apis[i]);
        array = make_vertex_array();
        past = limit(GL_MAX_VERTEX_ATTRIB_BINDINGS);
        too_long = (GLsizei)limit(GL_MAX_VERTEX_ATTRIB_STRIDE) + 1;
        BREAKS(BINDING, VALUE, glBindVertexBuffer(past, 0, 0, 0));
        BREAKS(BINDING, VALUE, glVertexAttribBinding(0, past));
        BREAKS(BINDING, VALUE, glVertexBindingDivisor(past, 0));
        BREAKS("vertex-buffer/offset-negative", VALUE, glBindVertexBuffer(0, 0, -1, 0));
        BREAKS(stride, VALUE, glBindVertexBuffer(0, 0, 0, -1));
        BREAKS(stride, VALUE, glBindVertexBuffer(0, 0, 0, too_long));
        BREAKS("vertex-buffer/name-not-generated", OPERATION,
               glBindVertexBuffer(0, BAD_NAME, 0, 0));
    }
    const GLuint known[] = {make_buffer(GL_ARRAY_BUFFER, 4, NULL)}, unknown[] = {BAD_NAME};
    BREAKS("vertex-buffer/span-too-large", OPERATION,
           glBindVertexBuffers(past, 1, known, no_offset, no_stride));
    BREAKS("buffer/name-unknown", OPERATION,
           glBindVertexBuffers(0, 1, unknown, no_offset, no_stride));
    BREAKS("vertex-buffer/offset-negative", VALUE,
           glBindVertexBuffers(0, 1, known, &(GLintptr){-1}, no_stride));
    BREAKS(stride, VALUE, glBindVertexBuffers(0, 1, known, no_offset, &too_long));
    BREAKS("buffer/name-unknown", OPERATION, glVertexArrayElementBuffer(array, BAD_NAME));
}
