#include "reference/state/query.h"
#include "tests/unit/validator/objects.h"

TEST(queries_are_begun_and_ended_in_pairs)
{
    GLuint names[2], result;
    GLint value;
    use_context(TEST_GL_CORE);
    glGenQueries(2, names);
    EXPECT_ERROR("query/target-invalid", GL_INVALID_ENUM, glBeginQuery(GL_TIMESTAMP, names[0]));
    EXPECT_ERROR("query/index-too-large", GL_INVALID_VALUE,
                 glBeginQueryIndexed(GL_SAMPLES_PASSED, 1, names[0]));
    EXPECT_ERROR("query/name-invalid", GL_INVALID_OPERATION, glBeginQuery(GL_SAMPLES_PASSED, 0));
    EXPECT_ERROR("query/name-invalid", GL_INVALID_OPERATION,
                 glGetQueryObjectuiv(names[0], GL_QUERY_RESULT, &result));
    EXPECT_OK(glBeginQuery(GL_SAMPLES_PASSED, names[0]));
    EXPECT_ERROR("query/target-active", GL_INVALID_OPERATION,
                 glBeginQuery(GL_ANY_SAMPLES_PASSED, names[1]));
    EXPECT_ERROR("query/target-not-active", GL_INVALID_OPERATION,
                 glEndQuery(GL_ANY_SAMPLES_PASSED));
    EXPECT_ERROR("query/active", GL_INVALID_OPERATION,
                 glGetQueryObjectuiv(names[0], GL_QUERY_RESULT, &result));
    EXPECT_ERROR("query/parameter-invalid", GL_INVALID_ENUM,
                 glGetQueryiv(GL_SAMPLES_PASSED, GL_QUERY_RESULT, &value));
    EXPECT_OK(glGetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY, &value));
    CHECK_EQUAL(value, names[0]);
    EXPECT_OK(glEndQuery(GL_SAMPLES_PASSED));
    EXPECT_ERROR("query/target-mismatch", GL_INVALID_OPERATION,
                 glQueryCounter(names[0], GL_TIMESTAMP));
    EXPECT_OK(glQueryCounter(names[1], GL_TIMESTAMP));
}

static GLuint query_counting(struct context *context, GLenum target, uint64_t count)
{
    GLuint name;
    glGenQueries(1, &name);
    glBeginQuery(target, name);
    context->queries->active[QUERY_OCCLUSION][0]->count = count;
    glEndQuery(target);
    return name;
}

TEST(query_results_saturate_and_may_go_to_a_buffer)
{
    GLint narrow;
    GLuint64 wide;
    struct context *context = use_context(TEST_GL_CORE);
    GLuint any = query_counting(context, GL_ANY_SAMPLES_PASSED, 9);
    GLuint many = query_counting(context, GL_SAMPLES_PASSED, UINT64_C(1) << 40);
    glGetQueryObjectiv(any, GL_QUERY_RESULT, &narrow);
    CHECK_EQUAL(narrow, GL_TRUE);
    glGetQueryObjectiv(many, GL_QUERY_RESULT, &narrow);
    CHECK_EQUAL(narrow, INT32_MAX);

    GLuint buffer = make_buffer(GL_QUERY_BUFFER, 16, NULL);
    EXPECT_ERROR("query/buffer-offset-negative", GL_INVALID_VALUE,
                 glGetQueryBufferObjectiv(many, buffer, GL_QUERY_RESULT, -4));
    EXPECT_ERROR("query/outside-buffer", GL_INVALID_OPERATION,
                 glGetQueryObjectiv(many, GL_QUERY_RESULT, &narrow));
    EXPECT_OK(glGetQueryBufferObjectui64v(many, buffer, GL_QUERY_RESULT, 8));
    glGetBufferSubData(GL_QUERY_BUFFER, 8, sizeof wide, &wide);
    CHECK_EQUAL(wide, UINT64_C(1) << 40);
}

TEST(conditional_rendering_leaves_a_driver_its_freedom)
{
    static const struct {
        uint64_t samples;
        GLenum mode;
        enum render_condition condition;
    } cases[] = {
        {0, GL_QUERY_WAIT, CONDITION_DISCARD},
        {1, GL_QUERY_WAIT, CONDITION_RENDER},
        {0, GL_QUERY_NO_WAIT, CONDITION_UNKNOWN},
        {1, GL_QUERY_NO_WAIT, CONDITION_RENDER},
        {0, GL_QUERY_BY_REGION_WAIT, CONDITION_DISCARD},
        {1, GL_QUERY_BY_REGION_WAIT, CONDITION_UNKNOWN},
        {0, GL_QUERY_WAIT_INVERTED, CONDITION_RENDER},
        {1, GL_QUERY_WAIT_INVERTED, CONDITION_DISCARD},
    };
    struct context *context = use_context_with(TEST_GL_CORE, "", PIXELS_JUDGE_ALL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        GLuint name = query_counting(context, GL_SAMPLES_PASSED, cases[i].samples);
        EXPECT_ERROR("conditional-render/mode-invalid", GL_INVALID_ENUM,
                     glBeginConditionalRender(name, GL_QUERY_RESULT));
        EXPECT_OK(glBeginConditionalRender(name, cases[i].mode));
        CHECK_EQUAL(query_render_condition(context), cases[i].condition);
        EXPECT_OK(glEndConditionalRender());
    }
    EXPECT_ERROR("conditional-render/unbalanced", GL_INVALID_OPERATION, glEndConditionalRender());
    EXPECT_ERROR("conditional-render/name-unknown", GL_INVALID_VALUE,
                 glBeginConditionalRender(99, GL_QUERY_WAIT));
}

TEST(syncs_are_signalled_at_once)
{
    GLint value;
    use_context(TEST_ES31);
    EXPECT_ERROR("sync/condition-invalid", GL_INVALID_ENUM, glFenceSync(GL_NONE, 0));
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    EXPECT_ERROR("sync/flags-invalid", GL_INVALID_VALUE,
                 glWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED));
    EXPECT_ERROR("sync/timeout-not-ignored", GL_INVALID_VALUE, glWaitSync(sync, 0, 0));
    EXPECT_OK(glWaitSync(sync, 0, GL_TIMEOUT_IGNORED));
    CHECK_EQUAL(glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, 0), GL_ALREADY_SIGNALED);
    EXPECT_OK(glGetSynciv(sync, GL_SYNC_STATUS, 1, NULL, &value));
    CHECK_EQUAL(value, GL_SIGNALED);
    EXPECT_OK(glDeleteSync(sync));
    EXPECT_OK(glDeleteSync(NULL));
    EXPECT_ERROR("sync/unknown", GL_INVALID_VALUE, glDeleteSync(sync));
    EXPECT_ERROR("barrier/bits-unknown", GL_INVALID_VALUE,
                 glMemoryBarrierByRegion(GL_COMMAND_BARRIER_BIT));
    EXPECT_OK(glMemoryBarrier(GL_COMMAND_BARRIER_BIT));
}
