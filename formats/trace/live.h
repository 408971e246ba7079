// What the shim loads to have a trace judged while it is recorded.
#pragma once

#include <stdbool.h>

// Relative to the shim's folder.
#define TRACE_LIVE_LIBRARY "glwitness/libglwitness-validate.so"

struct trace_live;

// Follows the trace at `path`; see trace_reader_follow. NULL, after a message, if it cannot.
// With `trap`, the first error raises SIGTRAP.
struct trace_live *glwitness_live_open(const char *path, bool trap);
// Judges the events written since the last time. It is called as each call returns, on its thread,
// and never on two threads at once.
void glwitness_live_poll(struct trace_live *live);
void glwitness_live_close(struct trace_live *live);
