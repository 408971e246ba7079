// Validating calls while the program runs. All of this needs the writer's lock.
#pragma once

#include "formats/trace/writer.h"

// Complains if it cannot. With `trap`, each call is judged before it returns.
void live_start(struct trace_writer *writer, const char *path, bool trap);
// After each event. `call` is NULL if the event is no GL call.
void live_after_event(const struct trace_call *call);
// Returns when the last finding has been printed. It must precede the closing of the trace.
void live_end(void);
// The same for a process that is about to end, perhaps from a signal handler.
void live_await_end(void);
// In the child of a fork.
void live_disown(void);

extern bool live_is_on;
