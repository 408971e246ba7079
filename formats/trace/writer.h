// Writes a trace. An event is in the file, safe from SIGKILL, once its function has returned.
//
// A writer is not thread-safe. After a failure such as a full disk it drops all further events,
// and what it had written stays readable.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/event.h"

struct trace_writer;

// Replaces the file. NULL, with the cause appended to `error`, if it cannot be written.
struct trace_writer *trace_writer_open(const char *path, struct text *error);
// Marks the trace complete and frees the writer. False, with the cause appended, if it had failed.
bool trace_writer_close(struct trace_writer *writer, struct text *error);

// Takes any event as the reader gives it; `number` and `frame` are ignored, NULL strings are empty,
// and a call's `pointers` must be set if its function has pointer parameters.
void trace_write(struct trace_writer *writer, const struct trace_event *event);
