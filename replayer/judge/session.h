// What `validate` and `diff` share: reading a trace into the reference, under a judge.
#pragma once

#include "formats/trace/reader.h"
#include "replayer/driver_reference.h"
#include "replayer/replay.h"
#include "validator/compare/judge.h"

struct session {
    struct judge judge; // first, so that its callbacks find the session
    struct trace_reader *reader;
    struct driver *driver;
    struct replay *replay;
    // Told of each new finding. May be NULL.
    void (*announce)(struct session *session, const struct finding *finding);
    bool in_span;             // the report's span has begun
    bool quiet;               // about how the trace ends
    struct trace_event place; // the last call, which side events are reported at
};

// False, with the report's failure set, if the trace cannot be opened.
bool session_open(struct session *session, struct report *report, enum pixel_mode pixel_mode,
                  const struct reference_hooks *hooks, bool reads_frames);
// Counts the event and points the judge at it. Each event comes here before anything else.
void session_begin_event(struct session *session, const struct trace_event *event);
// Gives it to the reference.
void session_feed(struct session *session, const struct trace_event *event);
void session_judge_mapped(struct session *session, const struct trace_mapped *mapped,
                          const uint8_t *bytes);
// Tells standard error of a trace that did not end cleanly.
void session_close(struct session *session);

struct driver_storage storage_of(const struct trace_image_format *format);
