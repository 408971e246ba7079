#include "replayer/judge/undisturbed.h"

#include "formats/api/roles.h"
#include "formats/base/integers.h"
#include "formats/outside/update.h"
#include "reference/base/precision.h"
#include "reference/state/buffer.h"
#include "reference/state/render.h"
#include "replayer/judge/output_log.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

DIVERGENCE(wait_missing, "driver/wait-missing", "glFinish glFlush",
           "a call gives the right result only if a glFinish comes before it, so the driver lets "
           "it overtake earlier work");

enum {
    // Runs on each side of the call that must agree before it is blamed.
    CONFIRMATIONS = 3
};

void undisturbed_start(struct undisturbed *check, const struct report *report,
                       struct diff_progress *progress)
{
    // The reference finishes each call before it returns.
    bool queues = strcmp(report->driver, "reference") != 0;
    *check = (struct undisturbed){queues ? rerunner_start(report, progress) : NULL, progress,
                                  .last_output = NO_EVENT};
}

void undisturbed_stop(struct undisturbed *check)
{
    if (check->rerunner)
        rerunner_stop(check->rerunner);
    check->rerunner = NULL;
}

static bool is_unsynchronized_access(const struct context *context, const struct trace_event *event)
{
    if ((event->kind != TRACE_MAPPED_WRITE && event->kind != TRACE_MAPPED_READ) ||
        outside_is_update(event))
        return false;
    const struct buffer *buffer = buffer_find(context, event->mapped.buffer);
    return !buffer || buffer->mapping.access & (GL_MAP_UNSYNCHRONIZED_BIT | GL_MAP_PERSISTENT_BIT);
}

// Drivers gather the primitives of immediate mode into batches. How a quadrilateral is cut may then
// depend on whether another of its batch is clipped, and either way is allowed.
static bool joins_batch(struct undisturbed *check, const struct trace_event *event)
{
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT) {
        check->drawing &= event->kind == TRACE_CLIENT_ARRAYS;
        return false;
    }
    enum api_function function = event->call.api.function;
    const struct api_role *role = &api_roles[function];
    bool was_drawing = check->drawing;
    if (api_is_draw(function) || role->kind == API_KIND_CALL_LIST) {
        check->drawing = true;
        return was_drawing && (role->kind != API_KIND_DRAW || !(role->reads & API_VERTICES));
    }
    bool in_primitive = role->kind == API_KIND_END || role->flags & API_IN_PRIMITIVE;
    if (role->kind == API_KIND_BIND_FRAMEBUFFER || role->kind == API_KIND_ATTACH ||
        role->kind == API_KIND_BARRIER ||
        (!in_primitive && (role->reads | role->writes) & API_CONTENTS))
        check->drawing = false;
    return false;
}

// A driver that keeps tiles of the framebuffer at a higher precision rounds blended colours only
// when it has to write them out, and the differences add up over many draws.
static bool blends_in_tiles(struct undisturbed *check, const struct context *context,
                            const struct trace_event *event)
{
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return false;
    enum api_kind kind = api_kind_of(event->call.api.function);
    bool draws = api_is_draw(event->call.api.function) || kind == API_KIND_CALL_LIST;
    bool blends = draws && check->same_target && context->render->enabled[CAP_BLEND];
    if (draws || kind == API_KIND_CLEAR)
        check->same_target = true;
    else if (kind == API_KIND_BIND_FRAMEBUFFER || kind == API_KIND_ATTACH)
        check->same_target = false;
    return blends;
}

void undisturbed_note(struct undisturbed *check, const struct judge *judge,
                      const struct trace_event *event, const struct replay_step *step)
{
    const struct context *context = layer_context();
    uint64_t index = check->events++;
    bool has_gap = judge->gaps != check->gaps;
    check->gaps = judge->gaps;
    if (!check->rerunner || !context || context->shared->out_of_step ||
        context->shared->driver_excuse)
        return;
    FILE *log = rerunner_log(check->rerunner);
    bool is_query =
        event->kind == TRACE_CALL && step->called && api_only_answers(step->call.function);
    bool is_batched = joins_batch(check, event);
    is_batched |= blends_in_tiles(check, context, event);
    if (has_gap && !is_query)
        output_log_mark(log, index, LOG_UNKNOWN);
    else if (is_unsynchronized_access(context, event))
        output_log_mark(log, index, LOG_RACY);
    else if (is_batched)
        output_log_mark(log, index, LOG_BATCHED);
    // No call is counted before the span.
    if (!judge->report->calls || !output_log_add(log, index, event, step))
        return;
    check->last_output = index;
    // The plain replay pauses only where it has just waited for a frame, as a pause is a wait too.
    if (event->kind == TRACE_PRESENT)
        rerunner_follow(check->rerunner, index);
}

struct inquiry {
    struct undisturbed *check;
    struct session *session;
    struct rerun rerun;
};

// Whether the output is the lockstep's, with a wait before every event from this one on.
static bool is_right(const struct inquiry *inquiry, uint64_t output, uint64_t waits_from)
{
    struct rerun rerun = inquiry->rerun;
    rerun.first = rerun.last = output;
    rerun.waits_from = waits_from;
    return rerunner_run(inquiry->check->rerunner, &rerun).ending == RERUN_SAME;
}

// The last event from which the waits still help.
static uint64_t bisect(const struct inquiry *inquiry, uint64_t output)
{
    uint64_t right = 0;
    for (uint64_t wrong = output + 1; wrong - right > 1;) {
        uint64_t middle = right + (wrong - right) / 2;
        *(is_right(inquiry, output, middle) ? &right : &wrong) = middle;
    }
    return right;
}

struct difference {
    size_t count, size; // of the bytes that differ, and of all
    int greatest;
};

// For bytes that are the components of a frame.
static bool is_rounding(struct difference difference)
{
    return difference.greatest <= UNNOTICED_DIFFERENCE * UINT8_MAX;
}

static struct difference difference_of(uint8_t *const bytes[2], const size_t sizes[2])
{
    struct difference difference = {.size = sizes[0]};
    for (size_t i = 0; i < sizes[0]; i++) {
        int distance = i < sizes[1] ? abs(bytes[0][i] - bytes[1][i]) : UINT8_MAX;
        difference.count += distance != 0;
        difference.greatest = max_int(difference.greatest, distance);
    }
    return difference;
}

// False unless the wait before this one event decides the output each time.
static bool confirm(const struct inquiry *inquiry, uint64_t output, uint64_t suspect,
                    struct difference *difference)
{
    uint8_t *bytes[2] = {NULL};
    size_t sizes[2] = {0};
    bool confirmed = true;
    for (int run = 0; confirmed && run < 2 * CONFIRMATIONS; run++) {
        int late = run % 2;
        confirmed = is_right(inquiry, output, suspect + (uint64_t)late) != late;
        free(bytes[late]);
        bytes[late] = rerunner_last_output(inquiry->check->rerunner, &sizes[late]);
    }
    *difference = difference_of(bytes, sizes);
    free(bytes[0]);
    free(bytes[1]);
    return confirmed;
}

// The lockstep takes unknown texels from the driver, undefined as they may be.
static bool has_unknown(const struct inquiry *inquiry, uint64_t first, uint64_t last)
{
    struct log_reader log = {fileno(rerunner_log(inquiry->check->rerunner))};
    while (log_reader_next(&log) && log.entry.event <= last)
        if (log.entry.event >= first && log.entry.kind == LOG_UNKNOWN)
            return true;
    return false;
}

// An event, or for a side event the call that it follows.
struct place {
    struct trace_reader *reader;
    struct trace_event event;
};

static struct place find_place(const struct inquiry *inquiry, uint64_t index)
{
    struct text error = {0};
    struct place place = {trace_reader_open(inquiry->session->judge.report->trace, &error),
                          {TRACE_NOTICE, ""}};
    text_free(&error);
    const struct trace_event *event;
    for (uint64_t i = 0; place.reader && i <= index && (event = trace_reader_next(place.reader));
         i++) {
        inquiry->check->progress->steps++;
        place.event.kind = TRACE_NOTICE; // the arguments are gone with the next event
        if (trace_event_is_call(event))
            place.event = *event;
    }
    return place;
}

static void leave_place(struct inquiry *inquiry, struct place *place)
{
    inquiry->session->judge.event = &inquiry->session->place;
    if (place->reader)
        trace_reader_close(place->reader);
}

static void name_gap(struct inquiry *inquiry, uint64_t index, const char *reason)
{
    struct place place = find_place(inquiry, index);
    inquiry->session->judge.event = &place.event;
    judge_gap(&inquiry->session->judge, "whether the driver waits where it must: %s", reason);
    leave_place(inquiry, &place);
}

// How many bytes change is a matter of timing, and so tells no such finding from another.
static void diverge(struct judge *judge, struct text *message)
{
    text_print(message, "\nthey are right when each call's result is read back at once");
    judge_diverge_in(judge, &wait_missing, NULL, "", message->chars);
}

// Returns whether later calls of the same function can be told to wait.
static bool blame(struct inquiry *inquiry, uint64_t output, uint64_t suspect,
                  struct difference difference)
{
    struct text message = {0};
    struct place place = find_place(inquiry, output);
    text_print(&message,
               "without a glFinish before this call, %zu of the %zu bytes that call %" PRIu64
               " %s %s change",
               difference.count, difference.size, place.event.number, place.event.function,
               place.event.kind == TRACE_PRESENT ? "presents" : "reads");
    bool is_slight = place.event.kind == TRACE_PRESENT && is_rounding(difference);
    leave_place(inquiry, &place);

    struct judge *judge = &inquiry->session->judge;
    place = find_place(inquiry, suspect);
    judge->event = &place.event;
    if (has_unknown(inquiry, suspect, output))
        judge_gap(judge,
                  "whether it is the driver's fault that %s; they may depend on unknown texels",
                  message.chars);
    else if (is_slight)
        judge_gap(
            judge,
            "whether it is the driver's fault that %s; they change by no more than rounding may",
            message.chars);
    else
        diverge(judge, &message);
    struct rerun *rerun = &inquiry->rerun;
    bool awaits = place.event.kind == TRACE_CALL && rerun->awaited_count < MOST_AWAITED_FUNCTIONS;
    if (awaits)
        rerun->awaited[rerun->awaited_count++] = place.event.call.api.function;
    leave_place(inquiry, &place);
    text_free(&message);
    return awaits;
}

static bool is_frame(struct inquiry *inquiry, uint64_t output)
{
    struct place place = find_place(inquiry, output);
    leave_place(inquiry, &place);
    return place.event.kind == TRACE_PRESENT;
}

// The last run ended at this output. Returns whether to look for more.
static bool narrow(struct inquiry *inquiry, uint64_t output)
{
    uint8_t *bytes[2];
    size_t sizes[2];
    bytes[1] = rerunner_last_output(inquiry->check->rerunner, &sizes[1]);
    bool waits_help = is_right(inquiry, output, 0);
    bytes[0] = rerunner_last_output(inquiry->check->rerunner, &sizes[0]);
    bool is_slight = is_rounding(difference_of(bytes, sizes));
    free(bytes[0]);
    free(bytes[1]);
    if (waits_help && is_slight && is_frame(inquiry, output)) {
        // Most later frames are then likely to be rounded otherwise too, so ever fewer are tried.
        inquiry->rerun.first = 2 * output + 1;
        return inquiry->rerun.first <= inquiry->rerun.last;
    }
    if (!waits_help) {
        // What the lockstep already found or named may well be the reason.
        if (!inquiry->session->judge.divergences && !has_unknown(inquiry, 0, output))
            name_gap(inquiry, output,
                     "this result changes from one replay to the next, even with a glFinish before "
                     "every call");
        return false;
    }
    uint64_t suspect = bisect(inquiry, output);
    struct difference difference;
    bool goes_on = false;
    if (confirm(inquiry, output, suspect, &difference))
        goes_on = blame(inquiry, output, suspect, difference);
    else
        name_gap(inquiry, output,
                 "this result was another in a plain replay, but not so each time, and no one call "
                 "decides it");
    return goes_on;
}

void undisturbed_judge(struct undisturbed *check, struct session *session)
{
    if (!check->rerunner || check->last_output == NO_EVENT)
        return;
    // A finding must not be given the state of the trace's end.
    replay_release(session->replay);
    check->progress->in_driver = check->progress->excused = true;
    struct inquiry inquiry = {check, session, {0, check->last_output, NO_EVENT}};
    for (;;) {
        struct rerun_result result = rerunner_run(check->rerunner, &inquiry.rerun);
        if (result.ending == RERUN_SAME)
            break;
        if (!inquiry.rerun.excuses) {
            inquiry.rerun.excuses = true;
        } else if (result.ending == RERUN_DIED) {
            name_gap(&inquiry, result.event, "a plain replay ended the process here");
            break;
        } else if (!narrow(&inquiry, result.event)) {
            break;
        }
    }
    check->progress->in_driver = false;
}
