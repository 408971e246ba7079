// A trace that is being replayed, and can be stopped after any call to be looked at. The reference
// always runs it. A live driver may run it too, so that its images can be read.
//
// A look only goes forwards. The reference's current context belongs to the thread, so a thread
// has one look at a time.
#pragma once

#include "formats/trace/reader.h"
#include "replayer/driver_reference.h"
#include "replayer/replay.h"
#include "validator/report/output.h"

struct look_options {
    const char *trace;
    const char *driver; // NULL or "reference" for none but the reference
    // PIXELS_JUDGE_TRANSFERS runs no draws, which is enough for the state or a driver's images.
    enum pixel_mode pixel_mode;
    bool setters;                 // keep the call that last set each value, for look_state
    struct reference_hooks hooks; // all but `after_call` and `before_ending`
};

struct look {
    struct look_options options;
    struct trace_reader *reader;
    struct replay *replay; // on the reference
    struct replay *live;   // on the live driver; NULL without one

    // The last call that was run.
    uint64_t calls; // how many were; if none, the next three mean nothing
    uint64_t call, frame;
    const char *function;

    struct report report; // its gaps are what could not be replayed so far

    // The rest is private.
    struct driver *reference, *driver;
    const struct trace_event *next;
    struct look_setters *setters;
};

// NULL, with the cause appended to `error`. The strings of the options outlive the look.
struct look *look_open(const struct look_options *options, struct text *error);
// Accepts NULL.
void look_close(struct look *look);

// The event that look_step will run; NULL at the trace's end. It lasts until the next look_peek
// after that step.
const struct trace_event *look_peek(struct look *look);
// Runs that event, and returns what the reference made of it; NULL at the trace's end.
const struct replay_step *look_step(struct look *look);
// Runs all that comes before the call, with the side events that lead up to it, so that look_peek
// gives the call. False, with the cause appended to `error`, if the call is past or never comes.
bool look_advance_before(struct look *look, uint64_t call, struct text *error);
// Runs the call too, and the side events that belong to it. It may be the last one that was run.
bool look_advance(struct look *look, uint64_t call, struct text *error);

// The reference's context on the thread of the last event; NULL if none is current.
struct context *look_context(struct look *look);
// The same, but says why there is none.
struct context *look_require_context(struct look *look, struct text *error);

// What could not be replayed so far: as the `unsupported` array of a command's JSON, and as text.
cJSON *look_gaps_to_json(const struct look *look);
void look_gaps_to_text(const struct look *look, struct text *text, bool colour);
// REPORT_UNJUDGED if there is any such thing, else REPORT_CLEAN.
enum report_status look_status(const struct look *look);
// {"call", "frame", "function"} of the last call that was run.
cJSON *look_moment_to_json(const struct look *look);
// Ends a command: prints a copy of `json`, or `text` if that is NULL, with the gaps. Returns
// look_status.
enum report_status look_print(const struct look *look, const cJSON *json, struct text *text);
