// 64-bit values on their way through the API and the pipeline.
#include "tests/unit/validator/mistakes/stage.h"
#include "tests/unit/validator/objects.h"
#include "tests/unit/validator/raster/scene.h"

#define GLSL_450(extension, ...) "#version 450\n#extension " #extension " : require\n" #__VA_ARGS__

// A program that captures its output `result`.
static GLuint use_capturing(const char *vertex)
{
    GLuint program = scene_unlinked(vertex, NULL, NULL);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"result"}, GL_INTERLEAVED_ATTRIBS);
    scene_link(program);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                     make_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 256, NULL));
    glEnable(GL_RASTERIZER_DISCARD);
    return program;
}

static void capture(GLint vertex, void *result, size_t size)
{
    glBeginTransformFeedback(GL_POINTS);
    EXPECT_OK(glDrawArrays(GL_POINTS, vertex, 1));
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, (GLsizeiptr)size, result);
}

TEST(doubles_pass_from_attributes_uniforms_and_blocks_to_feedback)
{
    scene_begin(GL_RGBA8, 4, 4, 0);
    GLuint program = use_capturing(GLSL_450(
        GL_ARB_vertex_attrib_64bit, layout(location = 0) in dvec3 array;
        layout(location = 1) in dvec4 current; uniform dmat2x3 matrix; uniform int pick;
        uniform double initial = 0.1LF; layout(std140, row_major) uniform Block {
            float before;
            dmat2x3 rows;
        };
        out dvec3 result[4];
        void main() { result = dvec3[](array, current.yzw, matrix[pick], rows[pick] + initial); }));
    double values[16], result[12];
    for (int i = 0; i < 16; i++)
        values[i] = 1 + i / 7.0;
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, make_buffer(GL_ARRAY_BUFFER, sizeof values, values));
    EXPECT_OK(glVertexAttribLPointer(0, 3, GL_DOUBLE, 0, NULL));
    glEnableVertexAttribArray(0);
    EXPECT_OK(glVertexAttribL4dv(1, values + 8));
    EXPECT_OK(glUniformMatrix2x3dv(glGetUniformLocation(program, "matrix"), 1, GL_TRUE, values));
    glUniform1i(glGetUniformLocation(program, "pick"), 1);
    capture(2, result, sizeof result);
    for (int i = 0; i < 3; i++) {
        CHECK(result[i] == values[6 + i]);
        CHECK(result[3 + i] == values[9 + i]);
        CHECK(result[6 + i] == values[1 + 2 * i]);
        CHECK(result[9 + i] == values[3 + 2 * i] + 0.1);
    }
}

TEST(doubles_need_the_commands_of_doubles)
{
    GLuint program =
        stage(GLSL_450(
                  GL_ARB_vertex_attrib_64bit, layout(location = 0) in dvec4 place;
                  uniform double scale; void main() { gl_Position = vec4(place * scale); }),
              GREEN);
    GLint scale = glGetUniformLocation(program, "scale");
    EXPECT_ERROR("uniform/type-mismatch", GL_INVALID_OPERATION, glUniform1f(scale, 1));
    EXPECT_OK(glUniform1d(scale, 1));
    make_buffer(GL_ARRAY_BUFFER, 4 * sizeof(double), (double[]){0, 0, 0, 1});
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 4, GL_DOUBLE, GL_FALSE, 0, NULL);
    EXPECT_WARNING("attribute/type-mismatch", glDrawArrays(GL_POINTS, 0, 1));
    glVertexAttribLPointer(0, 4, GL_DOUBLE, 0, NULL);
    EXPECT_OK(glDrawArrays(GL_POINTS, 0, 1));
}

TEST(integer_uniforms_keep_64_bits_under_both_vendors_names)
{
    scene_begin(GL_RGBA8, 4, 4, 0);
    GLuint program = use_capturing(GLSL_450(
        GL_AMD_gpu_shader_int64, uniform uint64_t a, b; out uint64_t result;
        void main() { result = a + b; }));
    GLint a = glGetUniformLocation(program, "a");
    EXPECT_OK(glUniform1ui64NV(a, UINT64_MAX - 0x100000000));
    EXPECT_OK(glUniform1ui64ARB(glGetUniformLocation(program, "b"), 0x1FFFFFFFF));
    GLuint64 value;
    capture(0, &value, sizeof value);
    CHECK(value == 0xFFFFFFFE);
    EXPECT_OK(glGetUniformui64vNV(program, a, &value));
    CHECK(value == UINT64_MAX - 0x100000000);
}

TEST(each_invocation_is_a_group_of_its_own)
{
    scene_begin(GL_RGBA8, 4, 4, 0);
    use_capturing("#version 450\n#extension GL_ARB_shader_ballot : require\n"
                  "#extension GL_ARB_shader_group_vote : require\n"
                  "#extension GL_ARB_shader_clock : require\n"
                  "#extension GL_ARB_gpu_shader_int64 : require\n"
                  "#extension GL_AMD_shader_trinary_minmax : require\n"
                  "out int result[6]; void main() { uint64_t start = clockARB();\n"
                  "result = int[](int(gl_SubGroupSizeARB), int(ballotARB(true) == "
                  "gl_SubGroupEqMaskARB), int(anyInvocationARB(gl_VertexID > 7)),\n"
                  "readFirstInvocationARB(gl_VertexID), int(clockARB() > start),\n"
                  "mid3(9, -3, gl_VertexID)); }");
    int result[6];
    capture(5, result, sizeof result);
    for (int i = 0; i < 6; i++)
        CHECK_EQUAL(result[i], ((int[]){1, 1, 0, 5, 1, 5})[i]);
}
