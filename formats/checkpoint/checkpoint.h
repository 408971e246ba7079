// Starting a trace in the middle of a run: the objects and settings as they stand are written as
// ordinary calls, in place of the history that led to them.
//
// A ledger sees every event of the run. It keeps what a driver cannot be asked for, such as the
// sources of programs, in memory that follows the live objects and not the length of the run. After
// ledger_begin, each context and each object is written just before the first event that needs it.
// A ledger is not thread-safe.
#pragma once

#include "formats/api/features.h"
#include "formats/api/names.h"
#include "formats/trace/event.h"

// Two traces may be written at once, each in a lane of its own.
#define LEDGER_LANES 2

// All of these concern the context that is current on the thread of the event being looked at.
struct ledger_host {
    void *user;
    const struct api_features *(*features)(void *user);
    // Makes a call on the driver, unseen by the program, and returns its error. Names are those of
    // the trace. Outputs go where the arguments point, which has the room that `pointers` says.
    GLenum (*call)(void *user, struct trace_call *call);
    // The trace's name for an object that a query named. NULL if they are the same.
    GLuint (*trace_name)(void *user, enum api_name_kind kind, GLuint answered);
    // The ledger's events have no call number or frame.
    void (*write)(void *user, int lane, const struct trace_event *event);
};

struct ledger;

struct ledger *ledger_create(const struct ledger_host *host);
void ledger_destroy(struct ledger *ledger);

// Before the driver sees an event; a call needs only its arguments. Returns a bit for each lane
// that must leave the event out, because it asks for the result of a query from before the
// beginning.
unsigned ledger_before(struct ledger *ledger, const struct trace_event *event);
// After the driver has seen it, and a call has its result and its error.
void ledger_after(struct ledger *ledger, const struct trace_event *event);

// A new trace begins with the next event, which must not be between glBegin and glEnd. A notice in
// it names the run's `frame`, unless that is 0.
void ledger_begin(struct ledger *ledger, int lane, uint64_t frame);
// Nothing more is written until the next ledger_begin.
void ledger_end(struct ledger *ledger, int lane);
// Whether images that the driver had drawn were written since ledger_begin.
bool ledger_wrote_drawn_images(const struct ledger *ledger, int lane);
