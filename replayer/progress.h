// What a long command does beside its work: it shows how far it is, and it can be interrupted.
#pragma once

#include "formats/trace/reader.h"

// A command that has run for this long is worth a progress line, and tells findings as it goes.
#define PROGRESS_DELAY_SECONDS 1

// Starts a thread that watches every trace reader of the process, and keeps a line on standard
// error if that is a terminal.
void progress_start(const char *command);
// Takes the line away, before other output. It returns if more of a trace is read.
void progress_hide(void);
// Whether PROGRESS_DELAY_SECONDS have passed since progress_start.
bool progress_is_long(void);

// From now on, Ctrl-C ends all reading, with TRACE_INTERRUPTED. A second one ends the process.
void progress_catch_interrupt(void);
bool progress_interrupted(void);

// While it is set, `stalled` is called from the other thread, once a second, when no event has been
// read for `seconds`, or for a few after Ctrl-C. NULL unsets it.
void progress_on_stall(int seconds, void (*stalled)(void *user), void *user);

// Such as "call 1841, frame 3, 40%".
void progress_describe(struct text *text, const struct trace_watch *watch);
