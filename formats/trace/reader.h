// Streams a trace's events, in memory that does not grow with its length.
//
// Calls come in the order in which they returned; those that never did come last.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/event.h"
#include "formats/trace/span.h"

struct trace_journal_header;
struct trace_reader;

enum trace_ending {
    TRACE_READING,     // the end has not been reached
    TRACE_COMPLETE,    // the recording ended cleanly
    TRACE_CUT,         // the program died or the file was cut; all that was read is sound
    TRACE_DAMAGED,     // a checksum or a record is wrong; what came before it is sound
    TRACE_SPAN_ENDED,  // see trace_reader_end_with
    TRACE_INTERRUPTED, // see struct trace_watch
};

// How far reading has come, for another thread or process.
struct trace_watch {
    _Atomic uint64_t events, call, frame;
    _Atomic int percent;
    _Atomic bool stop; // set it to make every reader end
};

// For all readers of the process. NULL ends that.
void trace_readers_report_to(struct trace_watch *watch);
// What they report to, or NULL.
struct trace_watch *trace_readers_watch(void);
// From now on they open `stand_in` when asked for `path`. Both strings must last.
void trace_readers_redirect(const char *path, const char *stand_in);

// NULL, with the cause appended to `error`, if the file is missing, empty, foreign or too new.
struct trace_reader *trace_reader_open(const char *path, struct text *error);
// For a trace that is still being recorded, with its journal mapped. Until that has ended,
// trace_reader_next returns NULL when it has read all that is settled, and may be called again.
void trace_reader_follow(struct trace_reader *reader, const struct trace_journal_header *journal);
// It then ends at the first call past the span. The calls before the span are still given.
void trace_reader_end_with(struct trace_reader *reader, const struct trace_span *span);
// It then tells the watch nothing, though that can still stop it.
void trace_reader_keep_quiet(struct trace_reader *reader);
void trace_reader_close(struct trace_reader *reader);

// NULL at the end. The event and all that it points to last until the next call, except
// `function`, which lasts as long as the reader. The caller may change a call's arguments.
struct trace_event *trace_reader_next(struct trace_reader *reader);

// Makes what the call that was just given points to last until another is kept. The event itself
// does not last.
void trace_reader_keep_call(struct trace_reader *reader);

// Such an event has the number of the next call, and belongs to the one before.
static inline bool trace_event_follows_its_call(const struct trace_event *event)
{
    return event->kind == TRACE_SHADER_INFO || event->kind == TRACE_PROGRAM_INFO ||
           event->kind == TRACE_IMAGE_FORMAT || event->kind == TRACE_MAPPED_READ ||
           event->kind == TRACE_CONTEXT_INFO;
}

enum trace_ending trace_reader_ending(const struct trace_reader *reader);
// For a cut, damaged or interrupted trace, a sentence that says what is wrong and where; otherwise
// empty.
const char *trace_reader_problem(const struct trace_reader *reader);
// How much of the file has been read, from 0 to 1.
double trace_reader_progress(const struct trace_reader *reader);
// A stack that has been read, or NULL. It lasts as long as the reader.
const struct trace_stack *trace_reader_stack(const struct trace_reader *reader, uint32_t id);
