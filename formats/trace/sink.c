#include "formats/trace/sink.h"

#include "formats/base/alloc.h"
#include "formats/trace/source.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define RING_SIZE (8 * TRACE_CHUNK_LIMIT)
#define JOURNAL_SIZE (TRACE_JOURNAL_RING_OFFSET + RING_SIZE)
#define FIRST_JOURNAL_OFFSET (4 * TRACE_CHUNK_LIMIT)
#define SMALLEST_CHUNK ((size_t)4096)
// A stream shorter than this is compressed without a thread.
#define THREAD_THRESHOLD (TRACE_CHUNK_LIMIT / 4)

enum {
    LEVEL_AT_EASE = 3,
    LEVEL_WHEN_BEHIND = 1
};

static void fail(struct trace_sink *sink, int failure)
{
    int none = 0;
    atomic_compare_exchange_strong(&sink->failure, &none, failure);
}

static uint8_t *ring_at(const struct trace_sink *sink, uint64_t position)
{
    return (uint8_t *)sink->journal + TRACE_JOURNAL_RING_OFFSET + position % RING_SIZE;
}

// Chunks start small, so that even a short trace that is cut has an intact part. Each size is a
// power of two that divides the position, so no chunk wraps around the ring.
static size_t chunk_size_at(uint64_t position)
{
    size_t size = SMALLEST_CHUNK;
    while (size < TRACE_CHUNK_LIMIT && 4 * size <= position)
        size *= 2;
    return size;
}

// Returns the bytes that the chunk takes in the file, or 0.
static size_t store_chunk(struct trace_sink *sink, const void *bytes, size_t size,
                          uint64_t position, int level)
{
    if (sink->failure)
        return 0;
    struct trace_chunk_header header;
    uint8_t *frame = sink->compressed + sizeof header;
    size_t stored = ZSTD_compressCCtx(sink->compressor, frame,
                                      TRACE_STORED_CHUNK_LIMIT - sizeof header, bytes, size, level);
    if (ZSTD_isError(stored)) {
        fail(sink, ENOMEM);
        return 0;
    }
    header = trace_chunk_header_make(position, size, frame, stored);
    memcpy(sink->compressed, &header, sizeof header);
    stored += sizeof header;
    fail(sink, trace_output_write(&sink->output, sink->compressed, stored, sink->file_end));
    return sink->failure ? 0 : stored;
}

static bool has_backlog(const struct trace_sink *sink)
{
    return sink->journal->stored < sink->sealed && !sink->failure;
}

// Called with the mutex, which it lets go of meanwhile.
static void store_backlog(struct trace_sink *sink)
{
    while (has_backlog(sink)) {
        uint64_t position = sink->journal->stored;
        uint64_t backlog = sink->sealed - position;
        size_t size = chunk_size_at(position);
        size = size < backlog ? size : (size_t)backlog;
        pthread_mutex_unlock(&sink->mutex);
        size_t stored = store_chunk(sink, ring_at(sink, position), size, position,
                                    backlog > RING_SIZE / 4 ? LEVEL_WHEN_BEHIND : LEVEL_AT_EASE);
        pthread_mutex_lock(&sink->mutex);
        sink->file_end += stored;
        sink->journal->stored += stored ? size : 0;
        pthread_cond_broadcast(&sink->changed);
    }
}

// It leaves when idle, so that it never keeps alive a process whose own threads have all ended.
static void *compress_in_background(void *argument)
{
    struct trace_sink *sink = argument;
    pthread_mutex_lock(&sink->mutex);
    for (bool idle = false; !idle && !sink->closing;) {
        store_backlog(sink);
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_sec++;
        idle = sink->closing || (pthread_cond_timedwait(&sink->changed, &sink->mutex, &deadline) &&
                                 !has_backlog(sink));
    }
    sink->thread_running = false;
    pthread_mutex_unlock(&sink->mutex);
    return NULL;
}

static void join_thread(struct trace_sink *sink)
{
    if (sink->thread_joinable)
        pthread_join(sink->thread, NULL);
    sink->thread_joinable = false;
}

static void start_thread(struct trace_sink *sink)
{
    join_thread(sink);
    sigset_t all, before; // the program's signals are for its own threads
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    sink->thread_running = pthread_create(&sink->thread, NULL, compress_in_background, sink) == 0;
    sink->thread_joinable = sink->thread_running;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

static void wait_for_backlog(struct trace_sink *sink, uint64_t most)
{
    while (sink->sealed - sink->journal->stored > most && !sink->failure)
        pthread_cond_wait(&sink->changed, &sink->mutex);
}

static void write_header(struct trace_sink *sink, uint64_t journal_offset)
{
    struct trace_header header = trace_header_make(sink->session, journal_offset);
    fail(sink, trace_output_write(&sink->output, &header, sizeof header, 0));
}

static void release_journal(struct trace_sink *sink)
{
    if (sink->journal_offset)
        munmap(sink->journal, JOURNAL_SIZE);
    else
        free(sink->journal);
}

// The journal before it must be empty. Without room in the file, memory has to do.
static void place_journal(struct trace_sink *sink, uint64_t offset)
{
    release_journal(sink);
    struct trace_journal_header *mapped = trace_output_map(&sink->output, offset, JOURNAL_SIZE);
    sink->journal = mapped ? mapped : alloc_zeroed(1, JOURNAL_SIZE);
    sink->journal_offset = mapped ? offset : 0;
    sink->journal->ring_size = RING_SIZE;
    sink->journal->written = sink->journal->stored = sink->position;
    if (sink->output.regular || sink->position == 0)
        write_header(sink, sink->journal_offset);
    if (!mapped)
        trace_output_truncate(&sink->output, sink->file_end);
}

// Chunks must never reach the journal, so it moves ahead of them, by ever longer steps.
static void keep_journal_ahead(struct trace_sink *sink)
{
    uint64_t backlog = sink->sealed - sink->journal->stored;
    uint64_t reach = sink->file_end + backlog + backlog / 64 + TRACE_STORED_CHUNK_LIMIT;
    if (!sink->journal_offset || reach <= sink->journal_offset)
        return;
    wait_for_backlog(sink, 0);
    if (sink->failure || sink->file_end + 2 * TRACE_STORED_CHUNK_LIMIT <= sink->journal_offset)
        return;
    uint64_t offset = sink->journal_offset + 2 * RING_SIZE + sink->file_end;
    place_journal(sink, offset - offset % TRACE_CHUNK_LIMIT);
}

static void begin_chunk(struct trace_sink *sink)
{
    sink->cursor = ring_at(sink, sink->position);
    sink->limit = sink->cursor + (sink->failure ? 0 : chunk_size_at(sink->position));
}

static void seal_chunk(struct trace_sink *sink)
{
    int cancellation;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    pthread_mutex_lock(&sink->mutex);
    sink->sealed = sink->position;
    if (!sink->thread_running && sink->position >= THREAD_THRESHOLD)
        start_thread(sink);
    if (sink->thread_running)
        pthread_cond_broadcast(&sink->changed);
    else
        store_backlog(sink);
    keep_journal_ahead(sink);
    wait_for_backlog(sink, RING_SIZE - TRACE_CHUNK_LIMIT);
    begin_chunk(sink);
    pthread_mutex_unlock(&sink->mutex);
    pthread_setcancelstate(cancellation, NULL);
}

void trace_sink_append(struct trace_sink *sink, const void *bytes, size_t size)
{
    while (size > 0 && sink->cursor < sink->limit) {
        size_t room = (size_t)(sink->limit - sink->cursor);
        size_t part = size < room ? size : room;
        memcpy(sink->cursor, bytes, part);
        trace_sink_advance(sink, part);
        bytes = (const uint8_t *)bytes + part;
        size -= part;
        if (part == room)
            seal_chunk(sink);
    }
}

static void prepare(struct trace_sink *sink, const struct trace_output *output, uint64_t session)
{
    *sink = (struct trace_sink){
        .session = session,
        .output = *output,
        .compressor = ZSTD_createCCtx(),
        .compressed = alloc_zeroed(1, TRACE_STORED_CHUNK_LIMIT),
        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .file_end = sizeof(struct trace_header),
    };
    if (!sink->compressor)
        fail(sink, ENOMEM);
}

void trace_sink_start(struct trace_sink *sink, const struct trace_output *output, uint64_t session)
{
    prepare(sink, output, session);
    fail(sink, trace_output_truncate(&sink->output, 0));
    if (output->regular)
        write_header(sink, 0);
    place_journal(sink, FIRST_JOURNAL_OFFSET);
    begin_chunk(sink);
}

// After a failure the journal stays, since it holds calls that the chunks lack.
static int conclude(struct trace_sink *sink)
{
    if (!sink->failure && sink->output.regular)
        write_header(sink, 0);
    if (!sink->failure)
        fail(sink, trace_output_truncate(&sink->output, sink->file_end));
    release_journal(sink);
    trace_output_close(&sink->output);
    ZSTD_freeCCtx(sink->compressor);
    free(sink->compressed);
    return sink->failure;
}

int trace_sink_finish(struct trace_sink *sink)
{
    pthread_mutex_lock(&sink->mutex);
    sink->closing = true;
    pthread_cond_broadcast(&sink->changed);
    pthread_mutex_unlock(&sink->mutex);
    join_thread(sink);
    pthread_mutex_lock(&sink->mutex);
    sink->sealed = sink->position;
    store_backlog(sink);
    pthread_mutex_unlock(&sink->mutex);
    return conclude(sink);
}

void trace_sink_recover(const char *path)
{
    struct trace_output output;
    if (access(path, F_OK) != 0 || trace_output_open(&output, path) != 0)
        return;
    struct trace_source source;
    struct text ignored = {0};
    if (!output.regular || !trace_source_open(&source, path, &ignored)) {
        text_free(&ignored);
        trace_output_close(&output);
        return;
    }
    struct trace_sink sink;
    prepare(&sink, &output, source.header.session);
    struct trace_window window = {0};
    uint64_t position = source.header.journal ? trace_source_skip_chunks(&source) : 0;
    sink.file_end = source.file_end;
    while (source.header.journal && trace_source_load(&source, position, &window) &&
           sink.file_end + TRACE_STORED_CHUNK_LIMIT <= source.header.journal) {
        sink.file_end += store_chunk(&sink, window.bytes, window.size, position, LEVEL_AT_EASE);
        position += window.size;
    }
    if (!source.header.journal || window.size || source.damaged)
        fail(&sink, EALREADY);
    conclude(&sink);
    trace_window_free(&window);
    trace_source_close(&source);
}
