#include "replayer/trim/state.h"

#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "formats/checkpoint/checkpoint.h"
#include "formats/trace/reader.h"
#include "replayer/replay.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

struct conversion {
    struct replay *replay;
    struct ledger *ledger;
    struct trace_writer *writer;
    uint32_t thread;
    bool thread_entered;
    bool is_recorder; // the driver is the one that recorded
    uint64_t calls_written;
    struct text *why;
};

static void write_event(void *user, const struct trace_event *event)
{
    struct conversion *conversion = user;
    trace_write(conversion->writer, event);
    conversion->calls_written += trace_event_is_call(event);
}

static void write_for_ledger(void *user, int lane, const struct trace_event *event)
{
    (void)lane;
    struct conversion *conversion = user;
    if (event->kind == TRACE_NOTICE && event->notice.incomplete && !conversion->why->length)
        text_print(conversion->why, "%s", event->notice.text);
    write_event(conversion, event);
}

static bool makes_names(enum api_function function)
{
    return api_names[function].count && api_names[function].names[0].created;
}

// The replay turns the trace's names into the driver's, as for any other call.
static GLenum call_driver(void *user, struct trace_call *call)
{
    struct conversion *conversion = user;
    const struct api_function_info *info = &api_functions[call->api.function];
    const struct replay_step *step = replay_feed(
        conversion->replay,
        &(struct trace_event){TRACE_CALL, info->name, .thread = conversion->thread, .call = *call});
    conversion->thread_entered = true;
    if (!step->called)
        return GL_INVALID_OPERATION;
    call->api.result = step->call.result;
    for (int i = 0; i < info->param_count && !makes_names(call->api.function); i++)
        if (call->pointers[i].kind == TRACE_POINTER_OUTPUT && step->call.args[i].p)
            memcpy(call->api.args[i].p, step->call.args[i].p,
                   step->sizes[i] < call->pointers[i].size ? step->sizes[i]
                                                           : call->pointers[i].size);
    return step->error;
}

static const struct api_features *features_of(void *user)
{
    static const struct api_features none;
    struct conversion *conversion = user;
    if (!conversion->thread_entered)
        call_driver(conversion, &(struct trace_call){{API_glFlush}});
    const struct api_state *state = replay_state(conversion->replay);
    return state && state->features ? state->features : &none;
}

static GLuint trace_name(void *user, enum api_name_kind kind, GLuint answered)
{
    return (GLuint)replay_recorded_name(((struct conversion *)user)->replay, kind, answered);
}

static bool reads_back(const struct trace_event *event)
{
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return false;
    enum api_kind kind = api_kind_of(event->call.api.function);
    return kind == API_KIND_READ_PIXELS || kind == API_KIND_READ_IMAGE ||
           kind == API_KIND_READ_BUFFER;
}

static void add_to_outcome(uint64_t *outcome, const struct trace_event *event,
                           const struct replay_step *step)
{
    if (event->kind == TRACE_PRESENT && step->bytes)
        *outcome = XXH3_64bits_withSeed(step->bytes, 4 * (size_t)step->width * (size_t)step->height,
                                        *outcome);
    if (!reads_back(event) || !step->called)
        return;
    for (int i = 0; i < api_functions[step->call.function].param_count; i++)
        if (event->call.pointers[i].kind == TRACE_POINTER_OUTPUT && step->call.args[i].p)
            *outcome = XXH3_64bits_withSeed(step->call.args[i].p, step->sizes[i], *outcome);
}

// What one driver gave is no result of another's images, and would be held against it.
static void write_without_results(struct conversion *conversion, const struct trace_event *event)
{
    struct trace_event bare = *event;
    struct trace_pointer pointers[API_MAX_PARAMS];
    if (event->kind == TRACE_PRESENT)
        bare.present.snapshot = (struct trace_bytes){0};
    for (int i = 0; reads_back(event) && i < api_functions[event->call.api.function].param_count;
         i++) {
        pointers[i] = event->call.pointers[i];
        if (pointers[i].kind == TRACE_POINTER_OUTPUT)
            pointers[i].kind = TRACE_POINTER_MISSING;
        bare.call.pointers = pointers;
    }
    if (event->kind != TRACE_MAPPED_READ)
        write_event(conversion, &bare);
}

static bool answers(const struct api_state *state, GLenum name, const char *recorded)
{
    const char *answer = state ? API_ASK(state, glGetString, {name}).p : NULL;
    return answer && strcmp(answer, recorded) == 0;
}

static void convert_event(struct conversion *conversion, const struct trace_event *event, bool kept,
                          struct state_result *result)
{
    conversion->thread_entered &= conversion->thread == event->thread;
    conversion->thread = event->thread;
    bool stays = !ledger_before(conversion->ledger, event);
    if (kept && trace_event_is_call(event) && result->first_call == UINT64_MAX)
        result->first_call = conversion->calls_written;
    if (kept && stays && !conversion->is_recorder &&
        ledger_wrote_drawn_images(conversion->ledger, 0))
        write_without_results(conversion, event);
    else if (kept && stays)
        write_event(conversion, event);

    const struct replay_step *step = replay_feed(conversion->replay, event);
    conversion->thread_entered |= event->kind == TRACE_CALL;
    if (kept)
        add_to_outcome(&result->outcome, event, step);
    else if (step->outcome == REPLAY_UNSUPPORTED && step->misfit != MISFIT_ANSWER &&
             !conversion->why->length)
        text_print(conversion->why, "%s cannot replay an earlier call: %s", result->driver,
                   step->reason);
    ledger_after(conversion->ledger, event);
}

static void convert(struct conversion *conversion, struct trace_reader *reader, uint64_t first_call,
                    struct state_result *result)
{
    bool kept = false;
    for (const struct trace_event *event; (event = trace_reader_next(reader));) {
        if (!kept && event->number >= first_call && !trace_event_follows_its_call(event)) {
            kept = true;
            ledger_begin(conversion->ledger, 0, 0);
            replay_read_frames(conversion->replay, true);
        }
        convert_event(conversion, event, kept, result);
    }
}

// The renderer of the trace's first context, which the caller frees. It is empty if the trace does
// not tell. If there is a `replay`, it is fed up to there.
static char *first_renderer(const char *path, struct replay *replay)
{
    struct text ignored = {0};
    struct trace_reader *reader = trace_reader_open(path, &ignored);
    const struct trace_event *event = NULL;
    while (reader && (event = trace_reader_next(reader)) &&
           (!replay || replay_feed(replay, event)) && event->kind != TRACE_CONTEXT_INFO)
        continue;
    char *renderer = alloc_string(event ? event->context_info.renderer : "");
    if (reader)
        trace_reader_close(reader);
    text_free(&ignored);
    return renderer;
}

// Whether a driver names itself as the trace's first context did.
static bool did_record(struct driver *driver, const char *path)
{
    struct replay *replay = replay_create(driver, (struct replay_options){0});
    char *renderer = first_renderer(path, replay);
    bool same = answers(replay_state(replay), GL_RENDERER, renderer);
    free(renderer);
    replay_destroy(replay);
    return same;
}

// NULL if the trace does not tell.
static const char *likely_recorder(const char *path)
{
    static const char *const names[][2] = {{"glwitness", "reference"},
                                           {"zink", "zink"},
                                           {"llvmpipe", "llvmpipe"},
                                           {"softpipe", "softpipe"}};
    char *renderer = first_renderer(path, NULL);
    const char *name = *renderer ? "system" : NULL;
    for (size_t i = sizeof names / sizeof *names; name && i-- > 0;)
        name = strstr(renderer, names[i][0]) ? names[i][1] : name;
    free(renderer);
    return name;
}

static struct driver *choose_driver(const struct state_request *request, const char **name,
                                    bool *is_recorder, struct text *why)
{
    *name = request->driver ? request->driver : likely_recorder(request->input);
    struct text ignored = {0};
    struct driver *driver = *name ? driver_open(*name, request->driver ? why : &ignored) : NULL;
    text_free(&ignored);
    *is_recorder = driver && did_record(driver, request->input);
    if (*is_recorder || request->driver)
        return driver;
    if (driver)
        driver->close(driver);
    *name = "reference";
    return driver_open(*name, why);
}

bool state_write(const struct state_request *request, struct trace_writer *writer,
                 struct state_result *result, struct text *why)
{
    *result = (struct state_result){.first_call = UINT64_MAX};
    bool is_recorder;
    struct driver *driver = choose_driver(request, &result->driver, &is_recorder, why);
    struct trace_reader *reader = driver ? trace_reader_open(request->input, why) : NULL;
    if (reader) {
        struct conversion conversion = {
            replay_create(driver, (struct replay_options){.errors = true}), .writer = writer,
            .is_recorder = is_recorder, .why = why};
        conversion.ledger = ledger_create(&(struct ledger_host){
            &conversion, features_of, call_driver, trace_name, write_for_ledger});
        convert(&conversion, reader, request->first_call, result);
        ledger_destroy(conversion.ledger);
        replay_destroy(conversion.replay);
        trace_reader_close(reader);
    }
    if (driver)
        driver->close(driver);
    return reader != NULL;
}

bool state_verify(const char *written, const struct state_result *result, struct text *why)
{
    struct driver *driver = driver_open(result->driver, why);
    struct trace_reader *reader = driver ? trace_reader_open(written, why) : NULL;
    uint64_t outcome = 0;
    if (reader) {
        struct replay *replay = replay_create(driver, (struct replay_options){.frames = true});
        for (const struct trace_event *event; (event = trace_reader_next(reader));)
            add_to_outcome(&outcome, event, replay_feed(replay, event));
        replay_destroy(replay);
        trace_reader_close(reader);
    }
    if (driver)
        driver->close(driver);
    if (reader && outcome != result->outcome)
        text_print(why, "the frames or readbacks on %s come out otherwise from the state alone",
                   result->driver);
    return !why->length;
}
