#include "reference/state/buffer.h"
#include "tests/unit/validator/objects.h"

#include <string.h>

#define EXPECT_REFUSED(id, call) EXPECT_ERROR(id, GL_INVALID_OPERATION, call)

static const float positions[3][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}, {9, 10, 11, 12}};

// Three vertices for attribute 0, and a program that captures them.
static struct context *prepare(enum test_api api, enum pixel_mode pixel_mode)
{
    struct context *context = use_context_with(api, "", pixel_mode);
    use_capturing_program();
    make_vertex_array();
    make_buffer(GL_ARRAY_BUFFER, sizeof positions, positions);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    EXPECT_OK(glEnableVertexAttribArray(0));
    return context;
}

static GLuint begin_capture(GLenum mode, GLsizeiptr vertices)
{
    GLuint buffer =
        make_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, vertices * (GLsizeiptr)sizeof *positions, NULL);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    EXPECT_OK(glBeginTransformFeedback(mode));
    return buffer;
}

TEST(draw_arguments_are_checked)
{
    prepare(TEST_GL_CORE, PIXELS_RENDER);
    EXPECT_OK(glDrawArrays(GL_TRIANGLES_ADJACENCY, 0, 3));
    EXPECT_ERROR("draw/mode-invalid", GL_INVALID_ENUM, glDrawArrays(GL_QUADS, 0, 3));
    EXPECT_ERROR("draw/count-negative", GL_INVALID_VALUE,
                 glDrawArraysInstanced(GL_POINTS, 0, 3, -1));
    EXPECT_ERROR("draw/count-negative", GL_INVALID_VALUE,
                 glMultiDrawArrays(GL_POINTS, (GLint[]){0, 0}, (GLsizei[]){1, -1}, 2));
    EXPECT_ERROR("draw/first-negative", GL_INVALID_VALUE, glDrawArrays(GL_POINTS, -1, 3));
    glDrawArrays(GL_POINTS, -1, 3);
    CHECK_EQUAL(glGetError(), GL_INVALID_VALUE);
    EXPECT_REFUSED("draw/patches-mismatch", glDrawArrays(GL_PATCHES, 0, 3));
    EXPECT_REFUSED("draw/no-element-buffer", glDrawElements(GL_POINTS, 1, GL_UNSIGNED_BYTE, ""));
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, "\0\0\0");
    EXPECT_ERROR("draw/index-type-invalid", GL_INVALID_ENUM,
                 glDrawElements(GL_POINTS, 1, GL_INT, NULL));
    EXPECT_ERROR("draw/range-reversed", GL_INVALID_VALUE,
                 glDrawRangeElements(GL_POINTS, 1, 0, 1, GL_UNSIGNED_INT, NULL));
    EXPECT_OK(glDrawRangeElements(GL_POINTS, 0, 0, 1, GL_UNSIGNED_INT, NULL));
    glMapBuffer(GL_ARRAY_BUFFER, GL_READ_ONLY);
    EXPECT_REFUSED("draw/buffer-mapped", glDrawArrays(GL_POINTS, 0, 1));
    glBindVertexArray(0);
    EXPECT_REFUSED("draw/no-vertex-array", glDrawArrays(GL_POINTS, 0, 1));
}

TEST(a_draw_must_suit_its_programs)
{
    GLuint pipeline;
    prepare(TEST_GL_CORE, PIXELS_RENDER);
    GLuint program = use_program(assemble_program(
        "#version 150\n void main() { gl_Position = vec4(0); }",
        "#version 150\n layout(lines) in; layout(points, max_vertices = 1) out;"
        "void main() { gl_Position = vec4(1); EmitVertex(); }",
        "#version 150\n uniform sampler2D plane; uniform samplerCube cube; out vec4 color;"
        "void main() { color = texture(plane, vec2(0)) + texture(cube, vec3(1)); }"));
    EXPECT_REFUSED("draw/sampler-types-clash", glDrawArrays(GL_LINES, 0, 2));
    glUniform1i(glGetUniformLocation(program, "cube"), 1);
    EXPECT_OK(glDrawArrays(GL_LINE_LOOP, 0, 2));
    EXPECT_REFUSED("draw/geometry-input-mismatch", glDrawArrays(GL_POINTS, 0, 2));
    glCreateProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    EXPECT_OK(glDrawArrays(GL_LINES, 0, 2));
    glUseProgram(0);
    EXPECT_REFUSED("draw/pipeline-invalid", glDrawArrays(GL_LINES, 0, 2));
}

TEST(es_3_0_captures_only_plain_draws_that_fit)
{
    prepare(TEST_ES3, PIXELS_RENDER);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 2, "\0");
    begin_capture(GL_LINES, 3);
    EXPECT_REFUSED("draw/feedback-mode-mismatch", glDrawArrays(GL_LINE_STRIP, 0, 2));
    EXPECT_REFUSED("draw/feedback-indexed", glDrawElements(GL_LINES, 2, GL_UNSIGNED_BYTE, NULL));
    EXPECT_REFUSED("draw/feedback-overflow", glDrawArraysInstanced(GL_LINES, 0, 2, 2));
    EXPECT_OK(glDrawArrays(GL_LINES, 0, 3));

    prepare(TEST_ES32, PIXELS_RENDER);
    begin_capture(GL_LINES, 1);
    EXPECT_OK(glDrawArrays(GL_LINE_STRIP, 0, 3));
    EXPECT_REFUSED("draw/feedback-mode-mismatch", glDrawArrays(GL_POINTS, 0, 2));
}

TEST(webgl_checks_what_a_draw_reads)
{
    prepare(TEST_WEBGL2, PIXELS_RENDER);
    EXPECT_OK(glDrawArrays(GL_POINTS, 1, 2));
    EXPECT_REFUSED("draw/vertices-outside-buffer", glDrawArrays(GL_POINTS, 1, 3));
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 6, (GLushort[]){2, 0xFFFF, 3});
    EXPECT_OK(glDrawElements(GL_POINTS, 2, GL_UNSIGNED_SHORT, NULL));
    EXPECT_REFUSED("draw/vertices-outside-buffer",
                   glDrawElements(GL_POINTS, 3, GL_UNSIGNED_SHORT, NULL));
    EXPECT_REFUSED("draw/indices-outside-buffer",
                   glDrawElements(GL_POINTS, 4, GL_UNSIGNED_SHORT, NULL));
    EXPECT_REFUSED("draw/indices-misaligned draw/vertices-outside-buffer",
                   glDrawElements(GL_POINTS, 1, GL_UNSIGNED_SHORT, (void *)1));
    EXPECT_ERROR("draw/indices-offset-negative", GL_INVALID_VALUE,
                 glDrawElements(GL_POINTS, 0, GL_UNSIGNED_SHORT, (void *)-2));
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, (GLint[]){-2});
    EXPECT_REFUSED("draw/index-too-large draw/vertices-outside-buffer",
                   glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, NULL));
    glEnableVertexAttribArray(1);
    EXPECT_REFUSED("draw/array-without-buffer", glDrawArrays(GL_POINTS, 0, 1));
    glDisableVertexAttribArray(1);
    glVertexAttribIPointer(0, 4, GL_INT, 0, NULL);
    EXPECT_REFUSED("draw/attribute-type-mismatch", glDrawArrays(GL_POINTS, 0, 1));

    use_program(assemble_program(
        "#version 300 es\n uniform B { vec4 v; }; void main() { gl_Position = v; }", NULL,
        "#version 300 es\n out lowp vec4 color; void main() { color = vec4(1); }"));
    GLuint block = make_buffer(GL_UNIFORM_BUFFER, 16, positions);
    EXPECT_REFUSED("draw/uniform-block-unbacked", glDrawArrays(GL_POINTS, 0, 1));
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, block);
    EXPECT_OK(glDrawArrays(GL_POINTS, 0, 1));
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, block);
    EXPECT_REFUSED("buffer/bound-for-feedback", glDrawArrays(GL_POINTS, 0, 1));
    glUseProgram(0);
    EXPECT_REFUSED("draw/no-program", glDrawArrays(GL_POINTS, 0, 1));
}

TEST(indirect_draws_read_their_commands_from_a_buffer)
{
    prepare(TEST_ES31, PIXELS_RENDER);
    EXPECT_REFUSED("draw-indirect/no-buffer", glDrawArraysIndirect(GL_POINTS, NULL));
    make_buffer(GL_DRAW_INDIRECT_BUFFER, 20, (GLuint[5]){0});
    EXPECT_ERROR("draw-indirect/misaligned", GL_INVALID_VALUE,
                 glDrawArraysIndirect(GL_POINTS, (void *)2));
    EXPECT_REFUSED("draw-indirect/buffer-unreadable", glDrawArraysIndirect(GL_POINTS, (void *)8));
    EXPECT_OK(glDrawArraysIndirect(GL_POINTS, (void *)4));
    glBindVertexArray(0);
    EXPECT_REFUSED("draw-indirect/client-arrays", glDrawArraysIndirect(GL_POINTS, NULL));

    float captured[2][4];
    prepare(TEST_GL_CORE, PIXELS_RENDER);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, (GLushort[]){0, 1});
    make_buffer(GL_DRAW_INDIRECT_BUFFER, 40, (GLint[]){1, 1, 1, 1, 0, 1, 1, 1, -1, 0});
    begin_capture(GL_POINTS, 2);
    EXPECT_OK(glMultiDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_SHORT, NULL, 2, 0));
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof captured, captured);
    CHECK(captured[0][0] == positions[2][0] && captured[1][0] == positions[0][0]);
}

TEST(a_feedback_object_is_drawn_once_it_has_ended)
{
    GLuint query, primitives = 0;
    prepare(TEST_GL_CORE, PIXELS_RENDER);
    EXPECT_ERROR("draw-feedback/name-unknown", GL_INVALID_VALUE,
                 glDrawTransformFeedback(GL_POINTS, 4));
    EXPECT_REFUSED("draw-feedback/never-ended", glDrawTransformFeedback(GL_POINTS, 0));
    begin_capture(GL_POINTS, 2);
    glDrawArrays(GL_POINTS, 0, 3);
    glEndTransformFeedback();
    EXPECT_ERROR("draw-feedback/stream-too-large", GL_INVALID_VALUE,
                 glDrawTransformFeedbackStream(GL_POINTS, 0, 4));
    glGenQueries(1, &query);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    EXPECT_OK(glDrawTransformFeedbackInstanced(GL_POINTS, 0, 5));
    glEndQuery(GL_PRIMITIVES_GENERATED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &primitives);
    CHECK_EQUAL(primitives, 10);
}

TEST(a_dispatch_with_no_driver_to_follow_makes_storage_buffers_unknown)
{
    struct context *context = prepare(TEST_ES31, PIXELS_JUDGE_ALL);
    EXPECT_REFUSED("dispatch/no-compute-shader", glDispatchCompute(1, 1, 1));
    GLuint program = glCreateProgram(),
           buffer = make_buffer(GL_SHADER_STORAGE_BUFFER, 48, positions);
    glAttachShader(program,
                   make_shader(GL_COMPUTE_SHADER, "#version 310 es\n layout(local_size_x = 1) in;"
                                                  "buffer B { int n; }; void main() { n = 1; }"));
    use_program(program);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, buffer, 16, 64);
    EXPECT_ERROR("dispatch/too-many-groups", GL_INVALID_VALUE, glDispatchCompute(1, UINT32_MAX, 1));
    EXPECT_OK(glDispatchCompute(1, 65535, 1));
    const struct store *store = &buffer_find(context, buffer)->store;
    CHECK_EQUAL(store_certainty(store, 0, 16), CERTAINTY_EXACT);
    CHECK_EQUAL(store_certainty(store, 16, 1), CERTAINTY_UNKNOWN);
}
