// The pages of the draws and dispatches. Each shared condition is tried on every command.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

enum trait {
    ANY = 0,
    COUNTED = 1 << 0, // its count of vertices is an argument
    INSTANCED = 1 << 1,
    INDEXED = 1 << 2,
    INDIRECT = 1 << 3,
    MULTIPLE = 1 << 4,
    STRIDED = 1 << 5,
    RANGED = 1 << 6,
    FEEDBACK = 1 << 7,
    STREAMED = 1 << 8,
};

struct arguments {
    GLenum mode, type;
    GLsizei count, instances, draws, stride;
    GLuint start, feedback, stream;
    const void *commands;
};

static const struct arguments valid = {GL_POINTS, GL_UNSIGNED_BYTE, 1, 1, 1};

struct expected {
    enum trait traits; // of the commands to try
    const char *id;    // NULL if the calls are valid
    GLenum error;
};

static void conclude(const struct expected *expected, int line)
{
    if (expected->id)
        fixture_expect_rule(expected->id, expected->error, __FILE__, line);
    else
        fixture_expect_clean(false, __FILE__, line);
}

#define TRY(its_traits, function, ...)                                                       \
    (expected.traits & ~(its_traits) || !layer_context()->features.functions[API_##function] \
         ? (void)0                                                                           \
         : (function(__VA_ARGS__), conclude(&expected, __LINE__)))

static void draw_each(struct expected expected, struct arguments a)
{
    const void *const indices[] = {NULL};
    const GLint zero[] = {0};
    TRY(COUNTED, glDrawArrays, a.mode, 0, a.count);
    TRY(COUNTED | INSTANCED, glDrawArraysInstanced, a.mode, 0, a.count, a.instances);
    TRY(COUNTED | INSTANCED, glDrawArraysInstancedBaseInstance, a.mode, 0, a.count, a.instances, 0);
    TRY(COUNTED | INDEXED, glDrawElements, a.mode, a.count, a.type, NULL);
    TRY(COUNTED | INDEXED, glDrawElementsBaseVertex, a.mode, a.count, a.type, NULL, 0);
    TRY(COUNTED | INDEXED | INSTANCED, glDrawElementsInstanced, a.mode, a.count, a.type, NULL,
        a.instances);
    TRY(COUNTED | INDEXED | INSTANCED, glDrawElementsInstancedBaseInstance, a.mode, a.count, a.type,
        NULL, a.instances, 0);
    TRY(COUNTED | INDEXED | INSTANCED, glDrawElementsInstancedBaseVertex, a.mode, a.count, a.type,
        NULL, a.instances, 0);
    TRY(COUNTED | INDEXED | INSTANCED, glDrawElementsInstancedBaseVertexBaseInstance, a.mode,
        a.count, a.type, NULL, a.instances, 0, 0);
    TRY(COUNTED | INDEXED | RANGED, glDrawRangeElements, a.mode, a.start, 0, a.count, a.type, NULL);
    TRY(COUNTED | INDEXED | RANGED, glDrawRangeElementsBaseVertex, a.mode, a.start, 0, a.count,
        a.type, NULL, 0);
    TRY(COUNTED | MULTIPLE, glMultiDrawArrays, a.mode, zero, &a.count, a.draws);
    TRY(COUNTED | MULTIPLE | INDEXED, glMultiDrawElements, a.mode, &a.count, a.type, indices,
        a.draws);
    TRY(COUNTED | MULTIPLE | INDEXED, glMultiDrawElementsBaseVertex, a.mode, &a.count, a.type,
        indices, a.draws, zero);
    TRY(INDIRECT, glDrawArraysIndirect, a.mode, a.commands);
    TRY(INDIRECT | INDEXED, glDrawElementsIndirect, a.mode, a.type, a.commands);
    TRY(INDIRECT | MULTIPLE | STRIDED, glMultiDrawArraysIndirect, a.mode, a.commands, a.draws,
        a.stride);
    TRY(INDIRECT | MULTIPLE | STRIDED | INDEXED, glMultiDrawElementsIndirect, a.mode, a.type,
        a.commands, a.draws, a.stride);
    TRY(FEEDBACK, glDrawTransformFeedback, a.mode, a.feedback);
    TRY(FEEDBACK | INSTANCED, glDrawTransformFeedbackInstanced, a.mode, a.feedback, a.instances);
    TRY(FEEDBACK | STREAMED, glDrawTransformFeedbackStream, a.mode, a.feedback, a.stream);
    TRY(FEEDBACK | STREAMED | INSTANCED, glDrawTransformFeedbackStreamInstanced, a.mode, a.feedback,
        a.stream, a.instances);
}

// The commands with these traits break the rule, once `change` is made to the arguments `a`.
#define EACH_BREAKS(traits, id, error, change)                           \
    do {                                                                 \
        struct arguments a = valid;                                      \
        (void)(change);                                                  \
        draw_each((struct expected){traits, id, GL_INVALID_##error}, a); \
    } while (0)

static const enum test_api apis[] = {TEST_GL_CORE, TEST_ES32};

// Leaves the feedback object with an empty capture, and every draw valid.
static void prepare(enum test_api api)
{
    static const uint8_t zeroes[64];
    use_context(api);
    use_capturing_program();
    make_vertex_array();
    make_buffer(GL_ARRAY_BUFFER, sizeof zeroes, zeroes);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof zeroes, zeroes);
    make_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof zeroes, zeroes);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0,
                     make_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 64, NULL));
    glBeginTransformFeedback(GL_POINTS);
    glEndTransformFeedback();
    draw_each((struct expected){ANY}, valid);
}

TEST(pages_of_draw_arguments)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        prepare(apis[i]);
        GLuint fresh;
        EACH_BREAKS(ANY, "draw/mode-invalid", ENUM, a.mode = BAD_ENUM);
        EACH_BREAKS(ANY, "draw/patches-mismatch", OPERATION, a.mode = GL_PATCHES);
        EACH_BREAKS(COUNTED, "draw/count-negative", VALUE, a.count = -1);
        EACH_BREAKS(INSTANCED, "draw/count-negative", VALUE, a.instances = -1);
        EACH_BREAKS(MULTIPLE, "draw/count-negative", VALUE, a.draws = -1);
        EACH_BREAKS(INDEXED, "draw/index-type-invalid", ENUM, a.type = GL_FLOAT);
        EACH_BREAKS(RANGED, "draw/range-reversed", VALUE, a.start = 1);
        EACH_BREAKS(STRIDED, "draw-indirect/misaligned", VALUE, a.stride = 22);
        EACH_BREAKS(INDIRECT, "draw-indirect/misaligned", VALUE, a.commands = (void *)2);
        EACH_BREAKS(INDIRECT, "draw-indirect/buffer-unreadable", OPERATION,
                    a.commands = (void *)52);
        EACH_BREAKS(FEEDBACK, "draw-feedback/name-unknown", VALUE, a.feedback = BAD_NAME);
        EACH_BREAKS(STREAMED, "draw-feedback/stream-too-large", VALUE,
                    a.stream = limit(GL_MAX_VERTEX_STREAMS));
        glGenTransformFeedbacks(1, &fresh);
        glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, fresh);
        EACH_BREAKS(FEEDBACK, "draw-feedback/never-ended", OPERATION, a.feedback = fresh);
    }
    use_context(TEST_ES2);
    BREAKS("draw/index-type-invalid", ENUM, glDrawElements(GL_POINTS, 0, GL_UNSIGNED_INT, scratch));
}

static void expect_while_mapped(GLenum target, enum trait traits, const char *id)
{
    glMapBufferRange(target, 0, 4, GL_MAP_READ_BIT);
    EACH_BREAKS(traits, id, OPERATION, 0);
    glUnmapBuffer(target);
}

TEST(pages_of_the_buffers_that_draws_read)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        prepare(apis[i]);
        expect_while_mapped(GL_ARRAY_BUFFER, ANY, "draw/buffer-mapped");
        expect_while_mapped(GL_ELEMENT_ARRAY_BUFFER, INDEXED, "draw/buffer-mapped");
        expect_while_mapped(GL_DRAW_INDIRECT_BUFFER, INDIRECT, "draw-indirect/buffer-unreadable");
        glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
        EACH_BREAKS(INDIRECT | INDEXED,
                    apis[i] == TEST_ES32 ? "draw-indirect/no-buffer"
                                         : "draw-indirect/no-buffer draw/no-element-buffer",
                    OPERATION, 0);
        make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, scratch);
        glBindBuffer(GL_DRAW_INDIRECT_BUFFER, 0);
        EACH_BREAKS(INDIRECT, "draw-indirect/no-buffer", OPERATION, 0);
    }
    prepare(TEST_ES32);
    glEnableVertexAttribArray(1);
    EACH_BREAKS(INDIRECT, "draw-indirect/client-arrays", OPERATION, 0);
    glBindVertexArray(0);
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, scratch);
    EACH_BREAKS(INDIRECT, "draw-indirect/client-arrays", OPERATION, 0);
}

TEST(pages_of_the_primitives_that_draws_give)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        prepare(apis[i]);
        glBeginTransformFeedback(GL_LINES);
        EACH_BREAKS(ANY, "draw/feedback-mode-mismatch", OPERATION, 0);
        glEndTransformFeedback();
        GLuint program = assemble_program(
            "#version 320 es\n void main() { gl_Position = vec4(0); }",
            "#version 320 es\n layout(lines) in; layout(points, max_vertices = 1) out;"
            "void main() { gl_Position = vec4(1); EmitVertex(); }",
            "#version 320 es\n void main() {}");
        glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"},
                                    GL_INTERLEAVED_ATTRIBS);
        use_program(program);
        EACH_BREAKS(ANY, "draw/geometry-input-mismatch", OPERATION, 0);
        glBeginTransformFeedback(GL_LINES);
        EACH_BREAKS(ANY, "draw/feedback-mode-mismatch", OPERATION, a.mode = GL_LINES);
    }
    prepare(TEST_ES31);
    glBeginTransformFeedback(GL_POINTS);
    EACH_BREAKS(INDEXED, "draw/feedback-indexed", OPERATION, 0);
    EACH_BREAKS(INDIRECT, "draw/feedback-indexed", OPERATION, 0);
    BREAKS("draw/feedback-overflow", OPERATION, glDrawArrays(GL_POINTS, 0, 5));
    BREAKS("draw/feedback-overflow", OPERATION, glDrawArraysInstanced(GL_POINTS, 0, 1, 5));
}

TEST(pages_of_dispatches_and_barriers)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        make_buffer(GL_DISPATCH_INDIRECT_BUFFER, 12, (GLuint[3]){0});
        BREAKS("dispatch/no-compute-shader", OPERATION, glDispatchCompute(1, 1, 1));
        BREAKS("dispatch/no-compute-shader", OPERATION, glDispatchComputeIndirect(0));
        glUseProgram(separable_program(
            GL_COMPUTE_SHADER, "#version 310 es\n layout(local_size_x = 1) in; void main() {}"));
        EXPECT_OK(glDispatchCompute(65535, 0, 0));
        BREAKS("dispatch/too-many-groups", VALUE, glDispatchCompute(0, 0, 65536));
        BREAKS("draw-indirect/misaligned draw-indirect/buffer-unreadable", VALUE,
               glDispatchComputeIndirect(-4));
        BREAKS("draw-indirect/misaligned draw-indirect/buffer-unreadable", VALUE,
               glDispatchComputeIndirect(2));
        BREAKS("draw-indirect/buffer-unreadable", OPERATION, glDispatchComputeIndirect(4));
        glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, 0);
        BREAKS("draw-indirect/no-buffer", OPERATION, glDispatchComputeIndirect(0));
        BREAKS("barrier/bits-unknown", VALUE, glMemoryBarrier(1U << 20));
        BREAKS("barrier/bits-unknown", VALUE, glMemoryBarrierByRegion(GL_COMMAND_BARRIER_BIT));
        BREAKS("patch/parameter-invalid", ENUM, glPatchParameteri(BAD_ENUM, 3));
        BREAKS("patch/size-invalid", VALUE, glPatchParameteri(GL_PATCH_VERTICES, 0));
        BREAKS("patch/size-invalid", VALUE,
               glPatchParameteri(GL_PATCH_VERTICES, (GLint)limit(GL_MAX_PATCH_VERTICES) + 1));
    }
}

TEST(the_stages_of_a_draw_must_fit_together)
{
    GLuint pipeline;
    GLint valid_now, log_size;
    prepare(TEST_GL_CORE);
    glUseProgram(separable_program(
        GL_GEOMETRY_SHADER,
        "#version 410\n layout(points) in; layout(points, max_vertices = 1) out; void main() {}"));
    EACH_BREAKS(ANY, "draw/no-vertex-shader", OPERATION, 0);

    GLuint vertex = separable_program(
        GL_VERTEX_SHADER,
        "#version 410\n out gl_PerVertex { vec4 gl_Position; }; uniform sampler2D plane;"
        "void main() { gl_Position = texture(plane, vec2(0)); }");
    GLuint fragment = separable_program(GL_FRAGMENT_SHADER,
                                        "#version 410\n uniform samplerCube cube; out vec4 color;"
                                        "void main() { color = texture(cube, vec3(1)); }");
    glUseProgram(0);
    glCreateProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, vertex);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, fragment);
    for (GLint unit = 0; unit < 2; unit++) {
        glProgramUniform1i(fragment, glGetUniformLocation(fragment, "cube"), unit);
        draw_each((struct expected){ANY, unit ? NULL : "pipeline/sampler-types-clash",
                                    GL_INVALID_OPERATION},
                  valid);
        glValidateProgramPipeline(pipeline);
        glGetProgramPipelineiv(pipeline, GL_VALIDATE_STATUS, &valid_now);
        glGetProgramPipelineiv(pipeline, GL_INFO_LOG_LENGTH, &log_size);
        CHECK_EQUAL(valid_now, unit == 1);
        CHECK_EQUAL(log_size > 0, unit == 0);
    }
}
