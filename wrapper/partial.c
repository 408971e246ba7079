#include "wrapper/partial.h"

#include "formats/checkpoint/checkpoint.h"
#include "formats/trace/paths.h"
#include "wrapper/context.h"
#include "wrapper/demand.h"
#include "wrapper/files.h"
#include "wrapper/session.h"
#include "wrapper/thread.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

// The flight recorder starts anew after this much of the program's own calls and data, before
// compression, even if it has not seen its frames.
#define LONGEST_STRETCH ((uint64_t)1 << 30)

static enum {
    RECORDS_RANGE,
    RECORDS_LAST,
    RECORDS_ON_DEMAND,
} mode;
static uint64_t first_wanted, last_wanted, stretch_frames;

struct lane {
    struct trace_writer *writer;
    uint64_t serial; // differs for each trace
    uint64_t first_frame, end_frame;
    uint64_t state_bytes; // what of the trace is not the program's own calls and data
};

static struct ledger *ledger;
static struct lane lanes[LEDGER_LANES];
// The flight recorder's trace is in this lane, and the other has the one that will replace it.
static int shown;
static struct text path;
static uint64_t frame, last_serial;
static bool has_asked;

// Of the call in progress on a thread.
static _Thread_local struct {
    uint64_t seen_by[LEDGER_LANES]; // the serial of each trace that has its entry, or leaves it out
    unsigned left_out;
    uint32_t stack;
} open_call;

static const struct api_features *features_of(void *unused)
{
    (void)unused;
    static const struct api_features none;
    return this_thread.context ? &this_thread.context->features : &none;
}

static GLenum call_driver(void *unused, struct trace_call *call)
{
    (void)unused;
    struct context *context = this_thread.context;
    if (!context || context->in_primitive)
        return GL_INVALID_OPERATION;
    if (!has_asked)
        context_settle(context);
    has_asked = true;
    context->state.query(context, &call->api);
    return context_query_failed(context) ? GL_INVALID_OPERATION : GL_NO_ERROR;
}

static void finish_asking(void)
{
    if (has_asked)
        context_settle(this_thread.context);
    has_asked = false;
}

static void write_state(void *unused, int lane, const struct trace_event *event)
{
    (void)unused;
    struct trace_writer *writer = lanes[lane].writer;
    uint64_t before = trace_writer_position(writer);
    trace_write(writer, event);
    lanes[lane].state_bytes += trace_writer_position(writer) - before;
}

static bool read_number(const char **text, uint64_t *number)
{
    char *end;
    if (!isdigit((unsigned char)**text))
        return false;
    *number = strtoull(*text, &end, 10);
    *text = end;
    return true;
}

// "A-B", "A-", "-B" or "A".
static bool read_range(const char *text)
{
    bool has_first = read_number(&text, &first_wanted), has_last = false;
    last_wanted = *text == '-' ? UINT64_MAX - 1 : first_wanted;
    if (*text == '-') {
        text++;
        has_last = read_number(&text, &last_wanted);
    }
    last_wanted -= last_wanted == UINT64_MAX;
    return (has_first || has_last) && !*text && first_wanted <= last_wanted;
}

static bool refuse(const char *variable, const char *form)
{
    struct text message = {0};
    text_print(&message, "%s must be %s", variable, form);
    files_complain(&message, "the whole run is recorded");
    return false;
}

bool partial_read_settings(void)
{
    const char *range = getenv("GLWITNESS_FRAMES"), *last = getenv("GLWITNESS_LAST");
    const char *on_demand = getenv("GLWITNESS_ON_DEMAND");
    if (range && *range) {
        mode = RECORDS_RANGE;
        return read_range(range) || refuse("GLWITNESS_FRAMES", "a range such as 100-110");
    }
    if (last && *last) {
        mode = RECORDS_LAST;
        return (read_number(&last, &stretch_frames) && !*last && stretch_frames &&
                stretch_frames <= UINT32_MAX) ||
               refuse("GLWITNESS_LAST", "a number of frames");
    }
    mode = RECORDS_ON_DEMAND;
    return on_demand && *on_demand && strcmp(on_demand, "0") != 0;
}

// Takes over the writer, which may be NULL.
static bool open_lane(int lane, struct trace_writer *writer, uint64_t frames)
{
    if (!writer)
        return false;
    lanes[lane] = (struct lane){writer, ++last_serial, frame, frame + frames};
    session.beginnings++;
    ledger_begin(ledger, lane, frame);
    return true;
}

static void close_lane(int lane)
{
    struct trace_writer *writer = lanes[lane].writer;
    ledger_end(ledger, lane);
    lanes[lane].writer = NULL;
    if (writer && mode == RECORDS_LAST && lane != shown) {
        trace_writer_discard(writer);
    } else if (writer) {
        bool whole = !trace_writer_failure(writer);
        files_close(writer);
        demand_finish(whole ? path.chars : NULL, lanes[lane].first_frame,
                      frame - lanes[lane].first_frame);
    }
}

// The successor has a whole stretch by now, so the file always holds at least one.
static void start_stretch(void)
{
    struct text error = {0}, next = {0};
    if (lanes[!shown].writer && trace_writer_rename(lanes[!shown].writer, path.chars, &error))
        shown = !shown;
    close_lane(!shown);
    trace_successor_path(&next, path.chars);
    bool taken;
    if (!error.length)
        open_lane(!shown, trace_writer_claim(next.chars, files_session(), &taken, &error),
                  stretch_frames);
    if (error.length) {
        files_complain(&error, "the trace grows from here on");
        lanes[shown].end_frame = UINT64_MAX;
    }
    text_free(&next);
}

static struct lane *newest_lane(void)
{
    return &lanes[lanes[!shown].writer ? !shown : shown];
}

static bool start_frame(void)
{
    if (mode == RECORDS_LAST) {
        if (frame >= newest_lane()->end_frame)
            start_stretch();
        return true;
    }
    if (lanes[0].writer && frame >= lanes[0].end_frame)
        close_lane(0);
    if (mode == RECORDS_RANGE)
        return frame <= last_wanted &&
               (frame != first_wanted || open_lane(0, files_claim(&path), last_wanted - frame + 1));
    uint64_t wanted = demand_take(frame);
    if (wanted && !open_lane(0, files_claim(&path), wanted))
        demand_finish(NULL, frame, 0);
    return true;
}

// The file that a link leads to is the one to replace.
static bool start_flight_recorder(void)
{
    if (!open_lane(0, files_claim(&path), stretch_frames))
        return false;
    struct stat status;
    char *real = realpath(path.chars, NULL);
    if (real && stat(real, &status) == 0 && S_ISREG(status.st_mode)) {
        text_clear(&path);
        text_print(&path, "%s", real);
    } else {
        struct text message = {0};
        text_print(&message, "the last frames can be kept only in an ordinary file");
        files_complain(&message, "the whole run is recorded");
        lanes[0].end_frame = UINT64_MAX;
    }
    free(real);
    return true;
}

bool partial_start(void)
{
    frame = 0;
    shown = 0;
    ledger =
        ledger_create(&(struct ledger_host){NULL, features_of, call_driver, NULL, write_state});
    if (mode == RECORDS_ON_DEMAND)
        return demand_listen();
    return mode == RECORDS_LAST ? start_flight_recorder() : start_frame();
}

bool partial_is_writing(void)
{
    return lanes[0].writer || lanes[1].writer;
}

static uint64_t own_bytes(const struct lane *lane)
{
    return trace_writer_position(lane->writer) - lane->state_bytes;
}

static bool after_event(const struct trace_event *event)
{
    ledger_after(ledger, event);
    finish_asking();
    if (lanes[!shown].writer && trace_writer_failure(lanes[!shown].writer))
        close_lane(!shown);
    if (lanes[shown].writer && trace_writer_failure(lanes[shown].writer)) {
        close_lane(shown);
        return mode == RECORDS_ON_DEMAND;
    }
    if (event->kind == TRACE_PRESENT) {
        frame++;
        return start_frame();
    }
    const struct context *context = this_thread.context;
    if (mode == RECORDS_LAST && event->kind == TRACE_CALL && context && !context->in_primitive &&
        !context->list_mode && own_bytes(newest_lane()) > LONGEST_STRETCH &&
        newest_lane()->end_frame != UINT64_MAX)
        start_stretch();
    return true;
}

bool partial_event(const struct trace_event *event)
{
    unsigned left_out = ledger_before(ledger, event);
    for (int i = 0; i < LEDGER_LANES; i++)
        if (lanes[i].writer && !(left_out >> i & 1))
            trace_write(lanes[i].writer, event);
    return after_event(event);
}

static struct trace_event event_of(const struct trace_call *call)
{
    return (struct trace_event){TRACE_CALL, api_functions[call->api.function].name,
                                .thread = this_thread.id, .stack = open_call.stack, .call = *call};
}

void partial_entry(const struct trace_call *call, uint32_t stack)
{
    open_call.stack = stack;
    const struct trace_event event = event_of(call);
    open_call.left_out = ledger_before(ledger, &event);
    finish_asking();
    for (int i = 0; i < LEDGER_LANES; i++) {
        struct lane *lane = &lanes[i];
        open_call.seen_by[i] = lane->serial;
        if (lane->writer && !(open_call.left_out >> i & 1))
            trace_write_entry(lane->writer, this_thread.id, stack, call);
    }
}

// Another thread may have begun a trace while this call was in the driver.
bool partial_return(const struct trace_call *call)
{
    const struct trace_event event = event_of(call);
    for (int i = 0; i < LEDGER_LANES; i++) {
        struct lane *lane = &lanes[i];
        if (lane->writer && open_call.seen_by[i] != lane->serial) {
            if (!(ledger_before(ledger, &event) >> i & 1))
                trace_write(lane->writer, &event);
        } else if (lane->writer && !(open_call.left_out >> i & 1)) {
            trace_write_return(lane->writer, this_thread.id, call);
        }
    }
    return after_event(&event);
}

void partial_end(void)
{
    for (int i = 0; i < LEDGER_LANES; i++)
        close_lane(i);
    if (mode == RECORDS_RANGE && frame < first_wanted && frame > 0) {
        struct text message = {0};
        text_print(&message, "the program presented only %" PRIu64 " frames", frame);
        files_complain(&message, "none of those asked for was recorded");
    }
    ledger_destroy(ledger);
    ledger = NULL;
}

void partial_mark_end(void)
{
    if (lanes[shown].writer)
        trace_writer_mark_end(lanes[shown].writer);
}

// The ledger is left as it is, since another thread may have been changing it.
void partial_disown(void)
{
    for (int i = 0; i < LEDGER_LANES; i++) {
        if (lanes[i].writer)
            trace_writer_disown(lanes[i].writer);
        lanes[i].writer = NULL;
    }
    demand_disown();
}
