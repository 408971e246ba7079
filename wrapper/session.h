// This process's trace: when it begins and ends, and who may write to it.
#pragma once

#include "formats/trace/writer.h"

struct session {
    _Atomic bool active;         // calls are recorded, or followed for a trace that begins later
    unsigned generation;         // differs for each trace, as after a fork
    _Atomic unsigned beginnings; // counts the partial traces that have begun
    bool snapshots, backtraces;
    bool is_partial; // only some frames are recorded
};

extern struct session session;

// Begins the trace. True only if this very call began it.
bool session_begin(void);

// False while calls are only followed.
bool session_is_writing(void);

// These fill in the thread, and do nothing while nothing is recorded.
void session_write(struct trace_event *event);
void session_write_entry(const struct trace_call *call, uint32_t stack);
void session_write_return(const struct trace_call *call);
void session_notice(bool incomplete, const char *format, ...) PRINTF_LIKE(2);
