// Having a trace judged while it is recorded. The validator follows the trace's journal, usually
// from a process of its own: that costs the program no time, and outlives it if it crashes.
#pragma once

#include "formats/trace/container.h"

// Both are in the folder lib/glwitness.
#define TRACE_LIVE_LIBRARY "libglwitness-validate.so"
#define TRACE_LIVE_PROGRAM "glwitness-live"

// The descriptors that the process is started with. Its one argument is the trace's path.
enum {
    TRACE_LIVE_JOURNAL_FILE = 0, // which is locked for as long as the process lives
    TRACE_LIVE_PROCESS_FILE = 3, // a pidfd of the recorded program
};

// Waits, for a few seconds at most, until the process has judged all that is settled.
void trace_live_catch_up(const char *journal_path);
// Tells the process that the recording is over, and waits for its last finding, or stops it once
// `gives_up` says so. That may be NULL. Returns false if the process has failed. It does nothing if
// none follows the journal, and is safe in a signal handler.
bool trace_live_finish(const char *journal_path, bool (*gives_up)(void));

// The library's interface.
struct trace_live;

// Follows the trace at `path`; see trace_reader_follow. NULL, after a message, if it cannot.
// With `trap`, the first error raises SIGTRAP.
struct trace_live *glwitness_live_open(const char *path, const struct trace_journal_header *journal,
                                       bool trap);
// Judges the events that have settled since the last time. Any thread may call it, but never two at
// once.
void glwitness_live_poll(struct trace_live *live);
void glwitness_live_close(struct trace_live *live);
