// Writes a trace.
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

// Has trace_writer_close leave out that mark, for a copy of something that was cut short.
void trace_writer_leave_unended(struct trace_writer *writer);

// Takes any event as the reader gives it; `number` and `frame` are ignored, NULL strings are empty,
// and a call's `pointers` must be set if its function has pointer parameters.
void trace_write(struct trace_writer *writer, const struct trace_event *event);

// The rest is for recording a live program.

// As trace_writer_open, but each event is safe from SIGKILL once its function has returned, and a
// file that this session has written already counts as taken. A file that is taken, or is being
// written, is left alone and sets *taken.
struct trace_writer *trace_writer_claim(const char *path, uint64_t session, bool *taken,
                                        struct text *error);
// Lets go of the file without touching it, in the child of a fork.
void trace_writer_disown(struct trace_writer *writer);
// Gives its file another name in the same folder, in place of any that has it.
bool trace_writer_rename(struct trace_writer *writer, const char *path, struct text *error);
// Frees the writer, and removes its file unless another has taken that name.
void trace_writer_discard(struct trace_writer *writer);
// Marks the trace complete and does nothing else, so it is safe in a signal handler. What is
// written afterwards is not read.
void trace_writer_mark_end(struct trace_writer *writer);
// How many bytes the trace has so far, before compression.
uint64_t trace_writer_position(const struct trace_writer *writer);
// The errno value of the first failure, or 0.
int trace_writer_failure(const struct trace_writer *writer);
// False if the file had no room for a journal, so that a crash loses the latest calls.
bool trace_writer_is_crash_safe(const struct trace_writer *writer);
// That journal and its path, which last as long as the writer; or NULL.
struct trace_journal_header *trace_writer_journal(const struct trace_writer *writer,
                                                  const char **path);

// A call in two halves, so that it is in the trace while the driver runs it. The second stores the
// result, the error, the flags and the TRACE_POINTER_OUTPUT arguments.
void trace_write_entry(struct trace_writer *writer, uint32_t thread, uint32_t stack,
                       const struct trace_call *call);
void trace_write_return(struct trace_writer *writer, uint32_t thread,
                        const struct trace_call *call);

// Makes the trace of a program that has died as small as any other, and checksums its last calls.
void trace_compact(const char *path);
