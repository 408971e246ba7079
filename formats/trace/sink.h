// Takes the record stream into the journal, a ring in a mapped file, from where another
// thread compresses it into chunks. That file is not the trace itself, since anyone who emptied a
// mapped trace would kill the program. When the ring is full, the appender helps.
#pragma once

#include "formats/trace/container.h"
#include "formats/trace/output.h"

#include <pthread.h>
#include <stdatomic.h>
#include <zstd.h>

struct trace_compressor {
    ZSTD_CCtx *context;
    uint8_t *chunk; // its header, and then its frame
};

struct trace_sink {
    uint8_t *cursor, *limit; // the rest of the chunk being filled
    uint64_t position;       // of the cursor in the stream
    struct trace_journal_header *journal;
    uint64_t journal_name; // as in the header; 0 if the journal is in memory alone
    struct text journal_path;
    uint64_t session;
    struct trace_output output;
    struct trace_compressor of_thread, of_appender;
    _Atomic int failure; // an errno value

    pthread_mutex_t mutex; // guards the rest
    pthread_cond_t changed;
    pthread_t thread;
    int avoided_processor; // by the thread
    bool thread_running, thread_joinable, closing;
    uint64_t sealed;        // the stream up to here may be compressed
    uint64_t claimed;       // and up to here it has been, or is being
    uint64_t file_end;      // of the last chunk
    uint64_t hurried_until; // the ring was full shortly before this position
    int percent_saved;      // on the last chunk
};

// Takes over the output, and empties it. Only a session's journal is put in a file.
void trace_sink_start(struct trace_sink *sink, const struct trace_output *output, uint64_t session);
// Returns 0, or the errno value of the first failure.
int trace_sink_finish(struct trace_sink *sink);
// Ends it without storing what is left, and removes its journal.
void trace_sink_abandon(struct trace_sink *sink);
// Returns 0 or an errno value.
int trace_sink_rename(struct trace_sink *sink, const char *path);
// A few bytes, straight into the journal, with no lock and no memory taken.
void trace_sink_append_last(struct trace_sink *sink, const uint8_t *bytes, size_t size);
void trace_sink_append(struct trace_sink *sink, const void *bytes, size_t size);

// For bytes written straight at the cursor, short of the limit.
static inline void trace_sink_advance(struct trace_sink *sink, size_t size)
{
    sink->cursor += size;
    sink->position += size;
    atomic_store_explicit(&sink->journal->written, sink->position, memory_order_release);
}

// Stores what the journal of a dead recording holds as chunks, and drops the journal. A file that
// has none, or is still being written, is left alone.
void trace_sink_recover(const char *path);
