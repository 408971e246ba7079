// The pages of queries, syncs, transform feedback and debug output.
#include "formats/base/alloc.h"
#include "tests/unit/validator/man_pages/conditions.h"

#include <string.h>

#define ANY GL_ANY_SAMPLES_PASSED
#define WRITTEN GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN
#define CAPTURE GL_TRANSFORM_FEEDBACK_BUFFER

// The last is left current, for what only desktop GL has.
static const enum test_api apis[] = {TEST_ES32, TEST_GL_CORE};

static GLuint finished_query(GLenum target)
{
    GLuint name;
    glGenQueries(1, &name);
    glBeginQuery(target, name);
    EXPECT_OK(glEndQuery(target));
    return name;
}

TEST(pages_of_running_queries)
{
    GLuint any = 0, written = 0, result;
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        any = finished_query(ANY);
        written = finished_query(WRITTEN);
        GLuint other = finished_query(GL_ANY_SAMPLES_PASSED_CONSERVATIVE);
        BREAKS("names/count-negative", VALUE, glGenQueries(-1, NULL));
        BREAKS("names/count-negative", VALUE, glDeleteQueries(-1, NULL));
        BREAKS("query/target-invalid query/target-mismatch", ENUM, glBeginQuery(BAD_ENUM, any));
        BREAKS("query/target-invalid", ENUM, glEndQuery(BAD_ENUM));
        BREAKS("query/target-not-active", OPERATION, glEndQuery(ANY));
        BREAKS("query/name-invalid", OPERATION, glBeginQuery(ANY, 0));
        BREAKS("query/name-invalid", OPERATION, glBeginQuery(ANY, BAD_NAME));
        BREAKS("query/target-mismatch", OPERATION, glBeginQuery(ANY, written));
        BREAKS("query/target-invalid", ENUM,
               glGetQueryiv(BAD_ENUM, GL_CURRENT_QUERY, scratch_integers));
        BREAKS("query/parameter-invalid", ENUM, glGetQueryiv(ANY, BAD_ENUM, scratch_integers));
        BREAKS("query/parameter-invalid", ENUM, glGetQueryObjectuiv(any, BAD_ENUM, &result));
        BREAKS("query/name-invalid", OPERATION,
               glGetQueryObjectuiv(BAD_NAME, GL_QUERY_RESULT, &result));
        glBeginQuery(ANY, any);
        BREAKS("query/target-active", OPERATION,
               glBeginQuery(GL_ANY_SAMPLES_PASSED_CONSERVATIVE, other));
        BREAKS("query/active query/target-mismatch", OPERATION, glBeginQuery(WRITTEN, any));
        BREAKS("query/active", OPERATION, glGetQueryObjectuiv(any, GL_QUERY_RESULT, &result));
    }
    GLuint streams = limit(GL_MAX_VERTEX_STREAMS), stamp;
    BREAKS("query/target-invalid", ENUM, glCreateQueries(BAD_ENUM, 1, &stamp));
    BREAKS("names/count-negative", VALUE, glCreateQueries(ANY, -1, NULL));
    BREAKS("query/target-invalid query/target-mismatch", ENUM,
           glBeginQueryIndexed(BAD_ENUM, 0, written));
    BREAKS("query/index-too-large", VALUE, glBeginQueryIndexed(WRITTEN, streams, written));
    BREAKS("query/name-invalid", OPERATION, glBeginQueryIndexed(WRITTEN, 1, 0));
    BREAKS("query/target-mismatch", OPERATION,
           glBeginQueryIndexed(GL_PRIMITIVES_GENERATED, 1, written));
    glBeginQueryIndexed(WRITTEN, 1, written);
    BREAKS("query/active", OPERATION, glBeginQueryIndexed(WRITTEN, 2, written));
    BREAKS("query/target-active", OPERATION,
           glBeginQueryIndexed(WRITTEN, 1, finished_query(WRITTEN)));
    BREAKS("query/target-not-active", OPERATION, glEndQueryIndexed(WRITTEN, 2));
    BREAKS("query/target-invalid", ENUM,
           glGetQueryIndexediv(BAD_ENUM, 0, GL_CURRENT_QUERY, scratch_integers));
    BREAKS("query/parameter-invalid", ENUM,
           glGetQueryIndexediv(ANY, 0, BAD_ENUM, scratch_integers));
    BREAKS("query/index-too-large", VALUE,
           glGetQueryIndexediv(ANY, 1, GL_CURRENT_QUERY, scratch_integers));
    glGenQueries(1, &stamp);
    BREAKS("query/active query/target-mismatch", OPERATION, glQueryCounter(any, GL_TIMESTAMP));
    BREAKS("query/name-invalid", OPERATION, glQueryCounter(BAD_NAME, GL_TIMESTAMP));
    BREAKS("query/target-invalid", ENUM, glQueryCounter(stamp, GL_TIME_ELAPSED));
}

TEST(pages_of_using_query_results)
{
    use_context(TEST_GL_CORE);
    GLuint any = finished_query(ANY), buffer = make_buffer(GL_QUERY_BUFFER, 4, NULL);
    BREAKS("buffer/name-unknown", OPERATION,
           glGetQueryBufferObjectiv(any, BAD_NAME, GL_QUERY_RESULT, 0));
    BREAKS("query/outside-buffer", OPERATION, glGetQueryObjectui64v(any, GL_QUERY_RESULT, NULL));
    BREAKS("query/outside-buffer", OPERATION,
           glGetQueryBufferObjectiv(any, buffer, GL_QUERY_RESULT, 4));
    BREAKS("query/buffer-offset-negative", VALUE,
           glGetQueryBufferObjectiv(any, buffer, GL_QUERY_RESULT, -4));
    glMapBuffer(GL_QUERY_BUFFER, GL_READ_ONLY);
    BREAKS("buffer/mapped-while-used", OPERATION, glGetQueryObjectiv(any, GL_QUERY_RESULT, NULL));

    BREAKS("conditional-render/name-unknown", VALUE,
           glBeginConditionalRender(BAD_NAME, GL_QUERY_WAIT));
    BREAKS("conditional-render/mode-invalid", ENUM, glBeginConditionalRender(any, BAD_ENUM));
    BREAKS("conditional-render/unbalanced", OPERATION, glEndConditionalRender());
    BREAKS("query/target-mismatch", OPERATION,
           glBeginConditionalRender(finished_query(WRITTEN), GL_QUERY_WAIT));
    glBeginQuery(ANY, any);
    BREAKS("query/active", OPERATION, glBeginConditionalRender(any, GL_QUERY_WAIT));
    glEndQuery(ANY);
    EXPECT_OK(glBeginConditionalRender(any, GL_QUERY_WAIT));
    BREAKS("conditional-render/unbalanced", OPERATION,
           glBeginConditionalRender(any, GL_QUERY_WAIT));
}

TEST(pages_of_syncs)
{
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        use_context(apis[i]);
        GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), unknown = (GLsync)scratch;
        BREAKS("sync/condition-invalid", ENUM, CHECK(!glFenceSync(BAD_ENUM, 0)));
        BREAKS("sync/flags-invalid", VALUE, CHECK(!glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 1)));
        BREAKS("sync/unknown", VALUE, glDeleteSync(unknown));
        BREAKS("sync/unknown", VALUE, glClientWaitSync(unknown, 0, 0));
        BREAKS("sync/flags-invalid", VALUE, glClientWaitSync(sync, 2, 0));
        BREAKS("sync/unknown", VALUE, glWaitSync(unknown, 0, GL_TIMEOUT_IGNORED));
        BREAKS("sync/flags-invalid", VALUE, glWaitSync(sync, 1, GL_TIMEOUT_IGNORED));
        BREAKS("sync/timeout-not-ignored", VALUE, glWaitSync(sync, 0, 0));
        BREAKS("sync/unknown", VALUE,
               glGetSynciv(unknown, GL_SYNC_STATUS, 1, NULL, scratch_integers));
        BREAKS("query/parameter-invalid", ENUM,
               glGetSynciv(sync, BAD_ENUM, 1, NULL, scratch_integers));
    }
}

TEST(pages_of_capturing)
{
    const char *const names[] = {"a", "b", "c", "d", "e"};
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        GLuint other;
        use_context(apis[i]);
        glGenTransformFeedbacks(1, &other);
        BREAKS("names/count-negative", VALUE, glGenTransformFeedbacks(-1, NULL));
        BREAKS("feedback/enum-invalid", ENUM, glBindTransformFeedback(BAD_ENUM, 0));
        BREAKS("feedback/name-unknown", OPERATION,
               glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, BAD_NAME));
        BREAKS("feedback/nothing-to-capture", OPERATION, glBeginTransformFeedback(GL_POINTS));
        glUseProgram(separable_program(GL_VERTEX_SHADER, "#version 310 es\n void main() {}"));
        BREAKS("feedback/nothing-to-capture", OPERATION, glBeginTransformFeedback(GL_POINTS));
        GLuint program = use_capturing_program();
        BREAKS("feedback/too-many-varyings", VALUE,
               glTransformFeedbackVaryings(program, 5, names, GL_SEPARATE_ATTRIBS));
        BREAKS("feedback/buffer-missing", OPERATION, glBeginTransformFeedback(GL_POINTS));
        glBindBufferBase(CAPTURE, 0, make_buffer(CAPTURE, 64, NULL));
        BREAKS("feedback/enum-invalid", ENUM, glBeginTransformFeedback(GL_LINE_STRIP));
        BREAKS("feedback/not-active", OPERATION, glEndTransformFeedback());
        BREAKS("feedback/not-active", OPERATION, glPauseTransformFeedback());
        BREAKS("feedback/not-active", OPERATION, glResumeTransformFeedback());
        glMapBufferRange(CAPTURE, 0, 4, GL_MAP_READ_BIT);
        BREAKS("buffer/mapped-while-used", OPERATION, glBeginTransformFeedback(GL_POINTS));
        glUnmapBuffer(CAPTURE);
        BREAKS("feedback/active", OPERATION, glBeginTransformFeedback(GL_POINTS));
        BREAKS("feedback/active", OPERATION, glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, other));
        BREAKS("feedback/varyings-while-active", OPERATION,
               glTransformFeedbackVaryings(program, 0, NULL, GL_SEPARATE_ATTRIBS));
        BREAKS("program/feedback-active", OPERATION, glUseProgram(0));
        BREAKS("program/feedback-active", OPERATION, glLinkProgram(program));
        BREAKS("feedback/pause-unbalanced", OPERATION, glResumeTransformFeedback());
        EXPECT_OK(glPauseTransformFeedback());
        BREAKS("feedback/pause-unbalanced", OPERATION, glPauseTransformFeedback());
        EXPECT_OK(glUseProgram(0));
    }
}

TEST(pages_of_named_feedback_objects)
{
    GLint64 wide;
    use_context(TEST_GL_CORE);
    GLuint buffer = make_buffer(CAPTURE, 4, NULL), past = limit(GL_MAX_TRANSFORM_FEEDBACK_BUFFERS);
    BREAKS("names/count-negative", VALUE, glCreateTransformFeedbacks(-1, NULL));
    BREAKS("feedback/name-unknown", OPERATION, glTransformFeedbackBufferBase(BAD_NAME, 0, buffer));
    BREAKS("feedback/buffer-unknown", VALUE, glTransformFeedbackBufferBase(0, 0, BAD_NAME));
    BREAKS("buffer-bind/index-too-large", VALUE, glTransformFeedbackBufferBase(0, past, buffer));
    BREAKS("feedback/name-unknown", OPERATION,
           glTransformFeedbackBufferRange(BAD_NAME, 0, buffer, 0, 4));
    BREAKS("feedback/buffer-unknown", VALUE, glTransformFeedbackBufferRange(0, 0, BAD_NAME, 0, 4));
    BREAKS("buffer-bind/index-too-large", VALUE,
           glTransformFeedbackBufferRange(0, past, buffer, 0, 4));
    BREAKS("buffer-bind/range-invalid", VALUE, glTransformFeedbackBufferRange(0, 0, buffer, -4, 4));
    BREAKS("buffer-bind/range-invalid", VALUE, glTransformFeedbackBufferRange(0, 0, buffer, 0, 0));
    EXPECT_OK(glTransformFeedbackBufferRange(0, 0, buffer, 4, 4));
    BREAKS("feedback/name-unknown", OPERATION,
           glGetTransformFeedbackiv(BAD_NAME, GL_TRANSFORM_FEEDBACK_ACTIVE, scratch_integers));
    BREAKS("feedback/enum-invalid", ENUM, glGetTransformFeedbackiv(0, BAD_ENUM, scratch_integers));
    BREAKS("feedback/enum-invalid", ENUM,
           glGetTransformFeedbacki_v(0, GL_TRANSFORM_FEEDBACK_BUFFER_SIZE, 0, scratch_integers));
    BREAKS("feedback/enum-invalid", ENUM,
           glGetTransformFeedbacki64_v(0, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, 0, &wide));
    BREAKS(
        "buffer-bind/index-too-large", VALUE,
        glGetTransformFeedbacki_v(0, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, past, scratch_integers));
    BREAKS("buffer-bind/index-too-large", VALUE,
           glGetTransformFeedbacki64_v(0, GL_TRANSFORM_FEEDBACK_BUFFER_SIZE, past, &wide));
}

TEST(pages_of_debug_output)
{
    const GLenum own = GL_DEBUG_SOURCE_APPLICATION, type = GL_DEBUG_TYPE_OTHER,
                 low = GL_DEBUG_SEVERITY_LOW, any = GL_DONT_CARE;
    const GLuint id = 1;
    static char long_text[4097];
    memset(long_text, 'x', sizeof long_text - 1);
    for (size_t i = 0; i < COUNT_OF(apis); i++) {
        char text[8];
        use_context(apis[i]);
        BREAKS("names/count-negative", VALUE,
               glDebugMessageControl(own, type, any, -1, NULL, GL_TRUE));
        for (int wrong = 0; wrong < 3; wrong++) {
            GLenum given[] = {own, type, low}, filter[] = {own, type, any};
            given[wrong] = BAD_ENUM;
            filter[wrong] = wrong == 2 ? low : any;
            BREAKS("debug/enum-invalid", ENUM,
                   glDebugMessageControl(given[0], given[1], given[2], 0, NULL, GL_TRUE));
            BREAKS("debug/enum-invalid", ENUM,
                   glDebugMessageInsert(given[0], given[1], id, given[2], -1, ""));
            BREAKS("debug/ids-ambiguous", OPERATION,
                   glDebugMessageControl(filter[0], filter[1], filter[2], 1, &id, GL_TRUE));
        }
        BREAKS("debug/text-too-long", VALUE,
               glDebugMessageInsert(own, type, id, low, -1, long_text));
        BREAKS("names/output-size-negative", VALUE,
               glGetDebugMessageLog(1, -1, NULL, NULL, NULL, NULL, NULL, text));
        BREAKS("debug/enum-invalid", ENUM, glPushDebugGroup(GL_DEBUG_SOURCE_API, id, -1, ""));
        BREAKS("debug/text-too-long", VALUE, glPushDebugGroup(own, id, -1, long_text));
        EXPECT_ERROR("debug/group-underflow", GL_STACK_UNDERFLOW, glPopDebugGroup());
        BREAKS("state/unknown-enum", ENUM, glGetPointerv(BAD_ENUM, &(void *){NULL}));

        GLuint buffer = make_buffer(GL_ARRAY_BUFFER, 4, NULL);
        GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        BREAKS("debug/enum-invalid", ENUM, glObjectLabel(BAD_ENUM, buffer, -1, ""));
        BREAKS("debug/object-unknown", VALUE, glObjectLabel(GL_TEXTURE, buffer, -1, ""));
        BREAKS("debug/text-too-long", VALUE, glObjectLabel(GL_BUFFER, buffer, -1, long_text));
        BREAKS("sync/unknown", VALUE, glObjectPtrLabel(scratch, -1, ""));
        BREAKS("debug/text-too-long", VALUE, glObjectPtrLabel(sync, -1, long_text));
        BREAKS("debug/enum-invalid", ENUM, glGetObjectLabel(BAD_ENUM, buffer, 8, NULL, text));
        BREAKS("debug/object-unknown", VALUE, glGetObjectLabel(GL_TEXTURE, buffer, 8, NULL, text));
        BREAKS("names/output-size-negative", VALUE,
               glGetObjectLabel(GL_BUFFER, buffer, -1, NULL, text));
        BREAKS("sync/unknown", VALUE, glGetObjectPtrLabel(scratch, 8, NULL, text));
        BREAKS("names/output-size-negative", VALUE, glGetObjectPtrLabel(sync, -1, NULL, text));
        EXPECT_OK(glGetObjectLabel(GL_BUFFER, buffer, 0, NULL, text));
        EXPECT_OK(glGetObjectPtrLabel(sync, 0, NULL, text));
    }
}
