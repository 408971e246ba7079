// The engine on a driver that touches every byte that GL may, which the sanitizers then judge.
#include "formats/base/alloc.h"
#include "replayer/replay.h"
#include "tests/support/unit.h"

#include <stdlib.h>
#include <string.h>

static int calls_made;
static volatile uint8_t sink;
static struct api_features no_features;

static void *create_context(struct driver *driver, const struct trace_context *recorded,
                            const struct trace_context_info *info, void *share, struct text *why)
{
    (void)recorded, (void)info, (void)share, (void)why;
    return driver;
}

static void destroy_context(struct driver *driver, void *context)
{
    (void)driver, (void)context;
}

static bool make_current(struct driver *driver, void *context, void *draw, void *read,
                         struct text *why)
{
    (void)driver, (void)context, (void)draw, (void)read, (void)why;
    return true;
}

static void answer_nothing(struct driver *driver, struct api_call *call)
{
    (void)driver, (void)call;
}

static void query_nothing(void *user, struct api_call *call)
{
    answer_nothing(user, call);
}

static bool touch_memory(struct driver *driver, struct api_call *call,
                         const struct trace_event *recorded, struct text *why)
{
    (void)driver, (void)recorded, (void)why;
    const struct api_memory *memory = &api_memory[call->function];
    calls_made++;
    for (int i = 0; i < memory->pointer_count; i++) {
        const struct api_pointer *rule = &memory->pointers[i];
        uint8_t *bytes = call->args[rule->param].p;
        int64_t size =
            api_pointer_size(rule, call, &(struct api_state){NULL, &no_features, query_nothing});
        if (!bytes || size <= 0)
            continue;
        sink = bytes[size - 1];
        if (rule->class == API_POINTER_OUTPUT || rule->class == API_POINTER_KEPT_OUTPUT)
            bytes[size - 1] = 0;
    }
    return true;
}

static struct driver driver = {"mock",
                               .follows_trace = true,
                               .create_context = create_context,
                               .destroy_context = destroy_context,
                               .make_current = make_current,
                               .call = touch_memory,
                               .own_call = answer_nothing};

static struct replay *start(void)
{
    struct replay *replay = replay_create(&driver, (struct replay_options){0});
    replay_feed(replay, &(struct trace_event){TRACE_CREATE_CONTEXT, .context = {1}});
    replay_feed(replay, &(struct trace_event){TRACE_MAKE_CURRENT, .make_current = {1}});
    calls_made = 0;
    return replay;
}

TEST(a_short_blob_never_reaches_the_driver)
{
    struct replay *replay = start();
    GLfloat values[8] = {0};
    struct trace_pointer pointers[] = {{0}, {0}, {TRACE_POINTER_INPUT, sizeof values}};
    // The last count is 3 to a driver, though negative in the file.
    static const int64_t counts[] = {2, 3, INT64_MIN + 3};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        struct trace_event event = {
            TRACE_CALL,
            .call = {{API_glUniform4fv, (union api_value[]){{0}, {.i = counts[i]}, {.p = values}}},
                     pointers}};
        CHECK_EQUAL(replay_feed(replay, &event)->outcome, i ? REPLAY_UNSUPPORTED : REPLAY_DONE);
    }
    CHECK_EQUAL(calls_made, 1);
    replay_destroy(replay);
}

TEST(random_calls_stay_within_their_memory)
{
    static const int64_t values[] = {
        0, 1, 2, 3, 17, 300, -1, GL_RGBA, GL_FLOAT, GL_UNSIGNED_BYTE, GL_COLOR, GL_AMBIENT};
    struct replay *replay = start();
    uint64_t seed = 7;
    for (int round = 0; round < 10 * API_FUNCTION_COUNT; round++) {
        enum api_function function = (enum api_function)(round % API_FUNCTION_COUNT);
        union api_value args[API_MAX_PARAMS];
        struct trace_pointer pointers[API_MAX_PARAMS] = {0};
        void *blobs[API_MAX_PARAMS] = {0};
        for (int i = 0; i < api_functions[function].param_count; i++) {
            bool is_enum = api_functions[function].params[i].type == API_TYPE_ENUM;
            args[i].i = values[unit_random(&seed) % (is_enum ? COUNT_OF(values) : 7)];
            if (!api_functions[function].params[i].indirection)
                continue;
            pointers[i] = (struct trace_pointer){unit_random(&seed) % TRACE_POINTER_LIST,
                                                 unit_random(&seed) % 64};
            bool has_bytes =
                pointers[i].kind == TRACE_POINTER_INPUT || pointers[i].kind == TRACE_POINTER_OUTPUT;
            if (has_bytes)
                args[i].p = blobs[i] = alloc_zeroed(pointers[i].size + 1, 1);
        }
        GLenum error = unit_random(&seed) % 2 ? GL_INVALID_VALUE : GL_NO_ERROR;
        replay_feed(replay, &(struct trace_event){
                                TRACE_CALL, .call = {{function, args}, pointers, .error = error}});
        for (int i = 0; i < API_MAX_PARAMS; i++)
            free(blobs[i]);
    }
    CHECK(calls_made > 5 * API_FUNCTION_COUNT);
    replay_destroy(replay);
}
