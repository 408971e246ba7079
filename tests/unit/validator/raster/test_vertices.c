// Vertex fetch, assembly, the geometry stage and feedback, seen through what is captured.
#include "tests/unit/validator/raster/scene.h"

#include <string.h>

static float captured[32][4];

static void begin_capturing(const char *vertex, const char *geometry, const char *varying)
{
    use_context(TEST_GL_COMPAT);
    scene_target(GL_RGBA8, 4, 4, 0);
    GLuint program = scene_unlinked(vertex, geometry, NULL), buffer;
    glTransformFeedbackVaryings(program, 1, &varying, GL_INTERLEAVED_ATTRIBS);
    scene_link(program);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof captured, NULL, GL_STATIC_READ);
    glEnable(GL_RASTERIZER_DISCARD);
}

static void start(GLenum mode)
{
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, query);
    glBeginTransformFeedback(mode);
}

// Returns the number of primitives written.
static int finish(void)
{
    GLint query, written;
    glGetQueryiv(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, GL_CURRENT_QUERY, &query);
    glEndTransformFeedback();
    glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glGetQueryObjectiv((GLuint)query, GL_QUERY_RESULT, &written);
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof captured, captured);
    return written;
}

static void check_ids(const char *expected, int count)
{
    CHECK_EQUAL(count, strlen(expected));
    for (int i = 0; i < count && expected[i]; i++)
        CHECK_EQUAL(captured[i][0], expected[i] - '0');
}

static const char id_shader[] = GLSL(out vec4 value; void main() {
    gl_Position = vec4(0);
    value = vec4(gl_VertexID, gl_InstanceID, 0, 0);
});

TEST(attributes_of_every_type_are_converted)
{
    const struct {
        GLenum type;
        GLint size;
        bool normalized;
        const void *data;
        float expected[4];
    } rows[] = {
        {GL_BYTE, 3, true, (int8_t[]){-128, 127, 0}, {-1, 1, 0, 1}},
        {GL_UNSIGNED_BYTE, GL_BGRA, true, (uint8_t[]){255, 0, 51, 102}, {0.2F, 0, 1, 0.4F}},
        {GL_SHORT, 2, false, (int16_t[]){-300, 7}, {-300, 7, 0, 1}},
        {GL_UNSIGNED_SHORT, 1, true, (uint16_t[]){13107}, {0.2F, 0, 0, 1}},
        {GL_INT, 2, true, (int32_t[]){INT32_MIN, INT32_MAX}, {-1, 1, 0, 1}},
        {GL_UNSIGNED_INT, 1, false, (uint32_t[]){0xC0000000}, {0x3p30F, 0, 0, 1}},
        {GL_FIXED, 2, true, (int32_t[]){0x18000, -0x4000}, {1.5F, -0.25F, 0, 1}},
        {GL_HALF_FLOAT,
         3,
         false,
         (uint16_t[]){0xC100, 0x0001, 0x7BFF},
         {-2.5F, 0x1p-24F, 65504, 1}},
        {GL_DOUBLE, 2, false, (double[]){0.125, -9}, {0.125F, -9, 0, 1}},
        {GL_INT_2_10_10_10_REV, 4, false, (uint32_t[]){0xBFF00801}, {1, 2, -1, -2}},
        {GL_UNSIGNED_INT_2_10_10_10_REV, GL_BGRA, true, (uint32_t[]){0xC00003FF}, {0, 0, 1, 1}},
        {GL_UNSIGNED_INT_10F_11F_11F_REV, 3, false, (uint32_t[]){0x702003C0}, {1, 2, 0.5F, 1}},
    };
    begin_capturing(scene_vertex_shader, NULL, "value");
    scene_array(0, (float[4]){0}, 1);
    glBindVertexArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (GLuint index = 0; index < 2; index++) {
            glVertexAttribPointer(index, rows[i].size, rows[i].type, rows[i].normalized, 0,
                                  rows[i].data);
            glEnableVertexAttribArray(index);
        }
        start(GL_POINTS);
        glDrawArrays(GL_POINTS, 0, 1);
        CHECK_EQUAL(finish(), 1);
        for (int c = 0; c < 4; c++)
            CHECK(captured[0][c] == rows[i].expected[c]);
    }
}

TEST(elements_past_a_buffer_are_zero)
{
    begin_capturing(scene_vertex_shader, NULL, "value");
    for (GLuint index = 0; index < 2; index++)
        scene_array(index, (float[][4]){{1}, {2}}, 2);
    start(GL_POINTS);
    glDrawElements(GL_POINTS, 4, GL_UNSIGNED_INT, (uint32_t[]){1, 2, 0xFFFFFFF0, 0});
    check_ids("2001", finish());
}

TEST(modes_are_assembled_in_order)
{
    static const struct {
        GLenum mode, captured_as;
        int count;
        const char *ids;
    } rows[] = {
        {GL_LINES, GL_LINES, 5, "0123"},
        {GL_LINE_LOOP, GL_LINES, 3, "011220"},
        {GL_LINE_STRIP, GL_LINES, 1, ""},
        {GL_TRIANGLE_STRIP, GL_TRIANGLES, 5, "012213234"},
        {GL_TRIANGLE_FAN, GL_TRIANGLES, 4, "012023"},
        {GL_QUADS, GL_TRIANGLES, 7, "013123"},
    };
    begin_capturing(id_shader, NULL, "value");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        start(rows[i].captured_as);
        glDrawArrays(rows[i].mode, 0, rows[i].count);
        check_ids(rows[i].ids, finish() * (rows[i].captured_as == GL_LINES ? 2 : 3));
    }
}

TEST(restart_comes_before_the_base_vertex)
{
    begin_capturing(id_shader, NULL, "value");
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(7);
    start(GL_LINES);
    glDrawElementsInstancedBaseVertex(GL_LINE_STRIP, 7, GL_UNSIGNED_BYTE,
                                      (uint8_t[]){0, 1, 7, 4, 7, 5, 2}, 2, 2);
    check_ids("23742374", 2 * finish());
    CHECK_EQUAL(captured[4][1], 1);
}

TEST(capture_stops_at_the_last_whole_primitive)
{
    begin_capturing(id_shader, NULL, "value");
    start(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLES, 0, 60);
    CHECK_EQUAL(finish(), COUNT_OF(captured) / 3);
}

// The expected order is that of table 10.1 of GL 4.6.
TEST(geometry_shaders_see_adjacent_vertices)
{
    begin_capturing(id_shader,
                    GLSL(layout(triangles_adjacency) in; layout(points, max_vertices = 6) out;
                         in vec4 value[]; out vec4 result; void main() {
                             for (int i = 0; i < 7; i++) {
                                 result = value[i % 6];
                                 EmitVertex();
                             }
                         }),
                    "result");
    start(GL_POINTS);
    glDrawArrays(GL_TRIANGLE_STRIP_ADJACENCY, 0, 10);
    check_ids("012643402568426987", finish());
}

TEST(a_pipeline_draws_with_a_program_for_each_stage)
{
    scene_begin(GL_RGBA32F, 4, 4, 0);
    const char *sources[] = {
        GLSL(layout(location = 0) in vec4 p; uniform float given; out float b; out float a;
             void main() {
                 gl_Position = p;
                 a = given;
                 b = 2;
             }),
        GLSL(in float a; in float b; uniform float given; out vec4 color;
             void main() { color = vec4(a, b, given, 1); })
    };
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    for (int i = 0; i < 2; i++) {
        GLuint program =
            glCreateShaderProgramv(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER, 1, &sources[i]);
        GLint attached = -1;
        glGetProgramiv(program, GL_ATTACHED_SHADERS, &attached);
        CHECK_EQUAL(attached, 0);
        glUseProgramStages(pipeline, i ? GL_FRAGMENT_SHADER_BIT : GL_VERTEX_SHADER_BIT, program);
        glProgramUniform1f(program, glGetUniformLocation(program, "given"), i ? 3 : 1);
    }
    glBindProgramPipeline(pipeline);
    EXPECT_OK(scene_fill(0));
    for (int c = 0; c < 3; c++)
        CHECK_NEAR(scene_pixel(1, 1)[c], c + 1, 1e-5);
}

TEST(aliased_attributes_read_the_same_array)
{
    scene_begin(GL_RGBA32F, 4, 4, 0);
    GLuint program = scene_program(
        GLSL(layout(location = 0) in vec4 p; layout(location = 1) in vec4 a;
             layout(location = 1) in vec4 b; uniform bool first; out vec4 value; void main() {
                 gl_Position = p;
                 value = first ? a : b;
             }),
        NULL, scene_value_shader);
    for (int first = 0; first < 2; first++) {
        glUniform1i(glGetUniformLocation(program, "first"), first);
        scene_fill(0);
        CHECK_NEAR(scene_pixel(2, 0)[0], 0.625, 1e-5);
    }
}

TEST(a_shaders_position_meets_the_clip_planes_as_they_were_given)
{
    use_context(TEST_GL_COMPAT);
    scene_target(GL_RGBA8, 8, 8, 0);
    scene_program(scene_vertex_shader, NULL,
                  GLSL(out vec4 color; void main() { color = vec4(1); }));
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, 1, 0, 1, -1, 1);
    glClipPlane(GL_CLIP_PLANE0, (double[]){1, 0, 0, 0});
    glEnable(GL_CLIP_PLANE0);
    scene_fill(0);
    CHECK(scene_pixel(3, 4)[0] == 0);
    CHECK(scene_pixel(4, 4)[0] == 1);
}
