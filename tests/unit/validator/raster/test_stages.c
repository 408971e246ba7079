// Tessellation, vertex streams, viewport arrays and the queries that count what they make.
#include "tests/unit/validator/objects.h"
#include "tests/unit/validator/raster/scene.h"

#define GLSL_4(...) "#version 410\n" #__VA_ARGS__

static const char counting_shader[] = GLSL_4(out int number; void main() {
    number = gl_VertexID;
    gl_Position = vec4(0, 0, 0, 1);
});
static const char green_shader[] =
    GLSL_4(out vec4 color; void main() { color = vec4(0, 1, 0, 1); });
static const char covering_shader[] =
    GLSL_4(layout(quads) in; void main() { gl_Position = vec4(2 * gl_TessCoord.xy - 1, 0, 1); });

static GLuint with_tessellation(GLuint program, const char *control, const char *evaluation)
{
    if (control)
        glAttachShader(program, make_shader(GL_TESS_CONTROL_SHADER, control));
    if (evaluation)
        glAttachShader(program, make_shader(GL_TESS_EVALUATION_SHADER, evaluation));
    return program;
}

static void bind_capture(GLuint index, int words)
{
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index,
                     make_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 4 * (GLsizeiptr)words, NULL));
}

static GLuint begin_query(GLenum target, GLuint stream)
{
    GLuint query;
    glGenQueries(1, &query);
    EXPECT_OK(glBeginQueryIndexed(target, stream, query));
    return query;
}

static GLuint end_query(GLenum target, GLuint stream, GLuint query)
{
    GLuint result = ~0U;
    glEndQueryIndexed(target, stream);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

// Draws two patches of three vertices, and returns the `result` of each.
static const int *controlled(const char *control)
{
    static int results[4];
    scene_begin(GL_RGBA8, 4, 4, 0);
    GLuint program =
        with_tessellation(scene_unlinked(counting_shader, NULL, NULL), control,
                          GLSL_4(layout(isolines) in; patch in int total; out int result;
                                 void main() { result = 10 * total + gl_PatchVerticesIn; }));
    glTransformFeedbackVaryings(program, 1, (const char *[]){"result"}, GL_INTERLEAVED_ATTRIBS);
    scene_link(program);
    bind_capture(0, 4);
    glBeginTransformFeedback(GL_LINES);
    EXPECT_OK(glDrawArrays(GL_PATCHES, 0, 8));
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof results, results);
    results[1] = results[2];
    return results;
}

TEST(control_invocations_share_outputs_across_barriers_and_keep_their_own_variables)
{
    const int *results =
        controlled(GLSL_4(layout(vertices = 3) out; in int number[]; out int square[];
                          patch out int total; int own; void main() {
                              own = number[gl_InvocationID];
                              square[gl_InvocationID] = own * own;
                              barrier();
                              int next = square[(gl_InvocationID + 1) % gl_PatchVerticesIn];
                              barrier();
                              square[gl_InvocationID] = next * own;
                              barrier();
                              if (gl_InvocationID == 1)
                                  total = square[0] + square[1] + square[2] + 1000 * gl_PrimitiveID;
                              gl_TessLevelOuter = float[](1, 1, 0, 0);
                          }));
    CHECK_EQUAL(results[0], 10 * (1 * 0 + 4 * 1 + 0 * 2) + 3);
    CHECK_EQUAL(results[1], 10 * (16 * 3 + 25 * 4 + 9 * 5 + 1000) + 3);
}

TEST(a_control_shader_that_lacks_a_barrier_runs_in_lockstep)
{
    const int *results = controlled(GLSL_4(layout(vertices = 2) out; in int number[];
                                           out int copy[]; patch out int total; void main() {
                                               copy[gl_InvocationID] = number[gl_InvocationID];
                                               gl_TessLevelOuter[gl_InvocationID] = 1;
                                               if (gl_InvocationID != 0)
                                                   return;
                                               total = copy[1];
                                           }));
    CHECK_EQUAL(results[0], 12);
    CHECK_EQUAL(results[1], 42);
}

TEST(default_levels_cut_and_discard_patches)
{
    scene_begin(GL_RGBA8, 8, 8, 0);
    GLuint program = with_tessellation(scene_unlinked(counting_shader, NULL, green_shader), NULL,
                                       covering_shader);
    scene_link(program);
    GLint mode = 0;
    glGetProgramiv(program, GL_TESS_GEN_MODE, &mode);
    CHECK_EQUAL(mode, GL_QUADS);
    glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, (float[]){3, 3, 0, 3});
    glPatchParameterfv(GL_PATCH_DEFAULT_INNER_LEVEL, (float[]){3, 3});
    EXPECT_OK(glDrawArrays(GL_PATCHES, 0, 3));
    CHECK_EQUAL(scene_pixel(7, 7)[1], 0);

    glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, (float[]){3, 3, 3, 3});
    static const struct {
        GLenum target;
        GLuint count;
    } counts[] = {
        {GL_PRIMITIVES_GENERATED, 40 * 18},
        {GL_SAMPLES_PASSED, 40 * 64},
        {GL_VERTICES_SUBMITTED, 120},
        {GL_PRIMITIVES_SUBMITTED, 40},
        {GL_VERTEX_SHADER_INVOCATIONS, 120},
        {GL_TESS_EVALUATION_SHADER_INVOCATIONS, 40 * 16},
        {GL_CLIPPING_INPUT_PRIMITIVES, 40 * 18},
        {GL_GEOMETRY_SHADER_INVOCATIONS, 0},
    };
    GLuint queries[COUNT_OF(counts)];
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        queries[i] = begin_query(counts[i].target, 0);
    EXPECT_OK(glDrawArraysInstanced(GL_PATCHES, 0, 60, 2));
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        CHECK_EQUAL(end_query(counts[i].target, 0, queries[i]), counts[i].count);
    CHECK_EQUAL(scene_pixel(7, 7)[1], 1);
}

TEST(what_follows_tessellation_must_take_its_primitives)
{
    scene_begin(GL_RGBA8, 4, 4, 0);
    scene_link(with_tessellation(
        scene_unlinked(
            counting_shader,
            GLSL_4(layout(lines) in; layout(points, max_vertices = 1) out; void main(){}), NULL),
        NULL, covering_shader));
    EXPECT_ERROR("draw/geometry-input-mismatch", GL_INVALID_OPERATION,
                 glDrawArrays(GL_PATCHES, 0, 3));

    GLuint program =
        with_tessellation(scene_unlinked(counting_shader, NULL, NULL), NULL, covering_shader);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"}, GL_SEPARATE_ATTRIBS);
    scene_link(program);
    bind_capture(0, 64);
    glBeginTransformFeedback(GL_LINES);
    EXPECT_ERROR("draw/feedback-mode-mismatch", GL_INVALID_OPERATION,
                 glDrawArrays(GL_PATCHES, 0, 3));
    glEndTransformFeedback();

    scene_link(with_tessellation(scene_unlinked(counting_shader, NULL, NULL),
                                 GLSL_4(layout(vertices = 1) out; void main(){}), NULL));
    EXPECT_ERROR("draw/tessellation-incomplete", GL_INVALID_OPERATION,
                 glDrawArrays(GL_PATCHES, 0, 3));
}

TEST(each_stream_has_its_own_buffers_and_counts)
{
    scene_begin(GL_RGBA8, 1, 1, 0);
    GLuint program = scene_unlinked(counting_shader,
                                    GLSL_4(layout(points, invocations = 2) in;
                                           layout(points, max_vertices = 2) out; in int number[];
                                           layout(stream = 2) out int odd;
                                           layout(stream = 1) out int all; void main() {
                                               all = 2 * number[0] + gl_InvocationID;
                                               gl_Position = vec4(0, 0, 0, 1);
                                               EmitStreamVertex(1);
                                               odd = 2 * number[0] + 1;
                                               if (gl_InvocationID == 1)
                                                   EmitStreamVertex(2);
                                           }),
                                    green_shader);
    glTransformFeedbackVaryings(program, 2, (const char *[]){"all", "odd"}, GL_SEPARATE_ATTRIBS);
    scene_link(program);
    bind_capture(0, 4);
    bind_capture(1, 4);
    GLuint generated = begin_query(GL_PRIMITIVES_GENERATED, 1);
    GLuint written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1);
    GLuint any = begin_query(GL_TRANSFORM_FEEDBACK_OVERFLOW, 0);
    GLuint second = begin_query(GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW, 2);
    glBeginTransformFeedback(GL_POINTS);
    EXPECT_OK(glDrawArrays(GL_POINTS, 0, 3));
    glEndTransformFeedback();
    CHECK_EQUAL(end_query(GL_PRIMITIVES_GENERATED, 1, generated), 6);
    CHECK_EQUAL(end_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1, written), 4);
    CHECK_EQUAL(end_query(GL_TRANSFORM_FEEDBACK_OVERFLOW, 0, any), 1);
    CHECK_EQUAL(end_query(GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW, 2, second), 0);
    int odd[3];
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof odd, odd);
    CHECK(odd[0] == 1 && odd[1] == 3 && odd[2] == 5);
    CHECK_EQUAL(scene_pixel(0, 0)[1], 0);

    scene_program(counting_shader, NULL, green_shader);
    generated = begin_query(GL_PRIMITIVES_GENERATED, 0);
    EXPECT_OK(glDrawTransformFeedbackStream(GL_POINTS, 0, 2));
    CHECK_EQUAL(end_query(GL_PRIMITIVES_GENERATED, 0, generated), 3);
}

TEST(streams_and_invocations_keep_to_their_limits)
{
    scene_begin(GL_RGBA8, 1, 1, 0);
    static const char *const refused[] = {
        GLSL_4(layout(points) in; layout(points, max_vertices = 1) out;
               void main() { EmitStreamVertex(4); }),
        GLSL_4(layout(points) in; layout(line_strip, max_vertices = 1) out;
               void main() { EmitStreamVertex(1); }),
        GLSL_4(layout(points, invocations = 33) in; layout(points, max_vertices = 1) out;
               void main(){}),
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        GLuint program = scene_unlinked(counting_shader, refused[i], NULL);
        GLint linked = GL_TRUE;
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &linked);
        CHECK_EQUAL(linked, GL_FALSE);
    }
}

TEST(a_wide_point_reaches_into_the_viewport_in_es)
{
    use_context(TEST_ES32);
    scene_target(GL_RGBA8, 8, 1, 0);
    scene_program("#version 300 es\n"
                  "void main() { gl_Position = vec4(-1.5, 0, 0, 1); gl_PointSize = 6.0; }\n",
                  NULL,
                  "#version 300 es\n"
                  "out lowp vec4 color; void main() { color = vec4(1); }\n");
    glViewport(4, 0, 4, 1);
    EXPECT_OK(glDrawArrays(GL_POINTS, 0, 1));
    uint8_t row[8][4];
    glReadPixels(0, 0, 8, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
    for (int x = 0; x < 8; x++)
        CHECK_EQUAL(row[x][0], x == 4 || x == 5 ? 255 : 0);
}

TEST(each_viewport_has_its_own_place_scissor_and_depth_range)
{
    scene_begin(GL_RGBA8, 8, 4, 0);
    scene_program(
        "#version 450\n"
        "#extension GL_ARB_shader_viewport_layer_array : require\n"
        "void main() {\n"
        "    gl_Position = vec4(gl_VertexID % 2 * 9 - 1, gl_VertexID / 2 * 9 - 1, 3, 1);\n"
        "    gl_ViewportIndex = 3 * gl_InstanceID;\n"
        "}\n",
        NULL,
        "#version 450\n"
        "out vec4 color;\n"
        "void main() { color = vec4(gl_ViewportIndex / 3, 1, 0, 1); }\n");
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_DEPTH_CLAMP);
    glViewportIndexedf(0, 0, 0, 2, 4);
    glViewportIndexedf(3, 4, 0, 4, 4);
    glDepthRangeIndexed(0, 0, 0.25);
    glDepthRangeIndexed(3, 0.5, 0.75);
    glScissor(0, 0, 1, 4);
    glScissorIndexed(3, 2, 0, 5, 4);
    glEnable(GL_SCISSOR_TEST);
    EXPECT_OK(glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 2));
    static const float depths[] = {0.25F, 1, 1, 1, 0.75F, 0.75F, 0.75F, 1};
    for (int x = 0; x < 8; x++) {
        float depth;
        glReadPixels(x, 1, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
        CHECK_NEAR(depth, depths[x], 1e-6);
        CHECK_EQUAL(scene_pixel(x, 1)[0], depths[x] == 0.75F);
    }
}
