#include "formats/trace/sink.h"

#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "formats/trace/source.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#define RING_SIZE (16 * TRACE_CHUNK_LIMIT)
#define JOURNAL_SIZE (TRACE_JOURNAL_RING_OFFSET + RING_SIZE)
#define SMALLEST_CHUNK ((size_t)4096)
#define STREAMED_SIZE ((size_t)64 << 10)
// A stream shorter than this is compressed without a thread.
#define THREAD_THRESHOLD (TRACE_CHUNK_LIMIT / 16)

// Of zstd, from the slowest.
enum {
    LEVEL_THOROUGH = 3,
    LEVEL_USUAL = 1,
    LEVEL_HURRIED = -7,
    LEVEL_HOPELESS = -24, // for what the one before did not shrink
    // Of the chunks in a hurry, one in so many still has the usual level.
    HURRIED_RUN = 24,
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

// Returns the bytes that the chunk will take in the file, or 0.
static size_t compress_chunk(struct trace_sink *sink, struct trace_compressor *compressor,
                             const void *bytes, size_t size, uint64_t position, int level)
{
    struct trace_chunk_header header;
    if (!compressor->chunk)
        *compressor =
            (struct trace_compressor){ZSTD_createCCtx(), alloc_bytes(TRACE_STORED_CHUNK_LIMIT)};
    uint8_t *frame = compressor->chunk + sizeof header;
    size_t stored =
        compressor->context
            ? ZSTD_compressCCtx(compressor->context, frame,
                                TRACE_STORED_CHUNK_LIMIT - sizeof header, bytes, size, level)
            : 0;
    if (!stored || ZSTD_isError(stored)) {
        fail(sink, ENOMEM);
        return 0;
    }
    header = trace_chunk_header_make(position, size, frame, stored);
    memcpy(compressor->chunk, &header, sizeof header);
    return sizeof header + stored;
}

// Returns the bytes written: all, or 0.
static size_t write_chunk(struct trace_sink *sink, const struct trace_compressor *compressor,
                          size_t stored)
{
    if (!sink->failure)
        fail(sink, trace_output_write(&sink->output, compressor->chunk, stored, sink->file_end));
    return sink->failure ? 0 : stored;
}

static bool has_backlog(const struct trace_sink *sink)
{
    return sink->claimed < sink->sealed && !sink->failure;
}

// The program's time comes before the file's size. The thorough level is slow on what shrinks
// little.
static int choose_level(const struct trace_sink *sink)
{
    uint64_t backlog = sink->sealed - sink->claimed;
    if (backlog <= RING_SIZE / 2 && sink->claimed >= sink->hurried_until)
        return sink->percent_saved > 75 && backlog <= TRACE_CHUNK_LIMIT ? LEVEL_THOROUGH
                                                                        : LEVEL_USUAL;
    if ((sink->claimed / TRACE_CHUNK_LIMIT + 1) % HURRIED_RUN == 0)
        return LEVEL_USUAL;
    return sink->percent_saved < 3 ? LEVEL_HOPELESS : LEVEL_HURRIED;
}

// Called with the mutex, which it lets go of meanwhile. Two threads may be at it, and write in
// turn.
static void store_next_chunk(struct trace_sink *sink, struct trace_compressor *compressor)
{
    uint64_t position = sink->claimed, backlog = sink->sealed - position;
    size_t size = chunk_size_at(position) < backlog ? chunk_size_at(position) : (size_t)backlog;
    int level = choose_level(sink);
    sink->claimed += size;
    pthread_mutex_unlock(&sink->mutex);
    size_t stored =
        compress_chunk(sink, compressor, ring_at(sink, position), size, position, level);
    pthread_mutex_lock(&sink->mutex);
    while (sink->journal->stored < position && !sink->failure)
        pthread_cond_wait(&sink->changed, &sink->mutex);
    pthread_mutex_unlock(&sink->mutex);
    stored = write_chunk(sink, compressor, stored);
    pthread_mutex_lock(&sink->mutex);
    sink->file_end += stored;
    sink->journal->stored += stored ? size : 0;
    sink->percent_saved = 100 - (int)(100 * stored / size);
    pthread_cond_broadcast(&sink->changed);
}

// It leaves when idle, so that it never keeps alive a process whose own threads have all ended.
static void *compress_in_background(void *argument)
{
    struct trace_sink *sink = argument;
    pthread_mutex_lock(&sink->mutex);
    for (bool idle = false; !idle && !sink->closing;) {
        while (has_backlog(sink))
            store_next_chunk(sink, &sink->of_thread);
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
    sink->avoided_processor = -1;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

// In a virtual machine the kernel tends to wake the thread on the appender's own processor, though
// another is idle.
static void keep_thread_apart(struct trace_sink *sink)
{
    int processor = sched_getcpu();
    cpu_set_t others;
    if (processor == sink->avoided_processor || processor < 0 ||
        sched_getaffinity(0, sizeof others, &others) != 0)
        return;
    sink->avoided_processor = processor;
    CPU_CLR(processor, &others);
    if (CPU_COUNT(&others))
        pthread_setaffinity_np(sink->thread, sizeof others, &others);
}

static void reduce_backlog(struct trace_sink *sink, uint64_t most)
{
    while (sink->sealed - sink->journal->stored > most && !sink->failure) {
        if (has_backlog(sink))
            store_next_chunk(sink, &sink->of_appender);
        else
            pthread_cond_wait(&sink->changed, &sink->mutex);
    }
}

static void write_header(struct trace_sink *sink, uint64_t journal_name)
{
    struct trace_header header = trace_header_make(sink->session, journal_name);
    fail(sink, trace_output_write(&sink->output, &header, sizeof header, 0));
}

static void release_journal(struct trace_sink *sink)
{
    if (sink->journal && sink->journal_name)
        munmap(sink->journal, JOURNAL_SIZE);
    else
        free(sink->journal);
    text_free(&sink->journal_path);
}

// Without room on the disk, memory has to do.
static void make_journal(struct trace_sink *sink)
{
    uint64_t name = trace_new_session() | TRACE_JOURNAL_APART;
    if (sink->session && sink->output.regular) {
        trace_journal_path(&sink->journal_path, sink->output.path, name);
        sink->journal = trace_map_new_file(sink->journal_path.chars, JOURNAL_SIZE);
    }
    sink->journal_name = sink->journal ? name : 0;
    if (!sink->journal) {
        text_clear(&sink->journal_path);
        sink->journal = alloc_zeroed(1, JOURNAL_SIZE);
    }
    sink->journal->ring_size = RING_SIZE;
}

// The file that is about to be replaced may have been left with one.
static void remove_old_journal(const char *path)
{
    struct text journal = {0};
    if (trace_journal_find(&journal, path))
        unlink(journal.chars);
    text_free(&journal);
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
    if (sink->thread_running) {
        keep_thread_apart(sink);
        pthread_cond_broadcast(&sink->changed);
    } else {
        reduce_backlog(sink, 0);
    }
    if (sink->sealed - sink->journal->stored > RING_SIZE - TRACE_CHUNK_LIMIT)
        sink->hurried_until = sink->sealed + RING_SIZE;
    reduce_backlog(sink, RING_SIZE - TRACE_CHUNK_LIMIT);
    begin_chunk(sink);
    pthread_mutex_unlock(&sink->mutex);
    pthread_setcancelstate(cancellation, NULL);
}

// Much is written past the caches. That leaves them to the program, and need not first fetch each
// line from the processor that last compressed it.
static void copy_to_ring(uint8_t *to, const uint8_t *from, size_t size)
{
    size_t done = 0;
#ifdef __SSE2__
    if (size >= STREAMED_SIZE) {
        done = -(uintptr_t)to % 64;
        memcpy(to, from, done);
        for (; done + 64 <= size; done += 64) {
            UNROLLED
            for (size_t at = 0; at < 64; at += 16)
                _mm_stream_si128((void *)(to + done + at),
                                 _mm_loadu_si128((const void *)(from + done + at)));
        }
        _mm_sfence();
    }
#endif
    memcpy(to + done, from + done, size - done);
}

void trace_sink_append(struct trace_sink *sink, const void *bytes, size_t size)
{
    while (size > 0 && sink->cursor < sink->limit) {
        size_t room = (size_t)(sink->limit - sink->cursor);
        size_t part = size < room ? size : room;
        copy_to_ring(sink->cursor, bytes, part);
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

        .mutex = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
        .file_end = sizeof(struct trace_header),
    };
}

void trace_sink_start(struct trace_sink *sink, const struct trace_output *output, uint64_t session)
{
    prepare(sink, output, session);
    if (output->regular)
        remove_old_journal(output->path);
    fail(sink, trace_output_truncate(&sink->output, 0));
    make_journal(sink);
    write_header(sink, sink->journal_name);
    begin_chunk(sink);
}

// After a failure the journal stays, since it holds calls that the chunks lack.
static int conclude(struct trace_sink *sink)
{
    if (!sink->failure && sink->output.regular)
        write_header(sink, 0);
    if (!sink->failure)
        fail(sink, trace_output_truncate(&sink->output, sink->file_end));
    bool is_of_no_use = sink->failure == TRACE_OUTPUT_EMPTIED || sink->failure == ECANCELED ||
                        (sink->journal && !sink->position);
    if (sink->journal_path.length && (!sink->failure || is_of_no_use))
        unlink(sink->journal_path.chars);
    release_journal(sink);
    trace_output_close(&sink->output);
    ZSTD_freeCCtx(sink->of_thread.context);
    ZSTD_freeCCtx(sink->of_appender.context);
    free(sink->of_thread.chunk);
    free(sink->of_appender.chunk);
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
    reduce_backlog(sink, 0);
    pthread_mutex_unlock(&sink->mutex);
    return conclude(sink);
}

// The other thread may be using the path, to open the file again.
int trace_sink_rename(struct trace_sink *sink, const char *path)
{
    pthread_mutex_lock(&sink->mutex);
    reduce_backlog(sink, 0);
    int failure = sink->failure ? sink->failure : rename(sink->output.path, path) == 0 ? 0 : errno;
    if (!failure) {
        free(sink->output.path);
        sink->output.path = alloc_string(path);
    }
    pthread_mutex_unlock(&sink->mutex);
    return failure;
}

void trace_sink_append_last(struct trace_sink *sink, const uint8_t *bytes, size_t size)
{
    if (sink->position + size - sink->journal->stored > RING_SIZE)
        return;
    for (size_t i = 0; i < size; i++)
        *ring_at(sink, sink->position + i) = bytes[i];
    sink->journal->written = sink->position + size;
}

void trace_sink_abandon(struct trace_sink *sink)
{
    sink->failure = ECANCELED;
    trace_sink_finish(sink);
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
    if (source.journal_file >= 0)
        trace_journal_path(&sink.journal_path, path, source.header.journal);
    while (source.journal_file >= 0 && !sink.failure &&
           trace_source_load(&source, position, &window)) {
        size_t stored = compress_chunk(&sink, &sink.of_appender, window.bytes, window.size,
                                       position, LEVEL_THOROUGH);
        sink.file_end += write_chunk(&sink, &sink.of_appender, stored);
        position += window.size;
    }
    if (!sink.journal_path.length || window.size || source.damaged)
        fail(&sink, EALREADY);
    conclude(&sink);
    trace_window_free(&window);
    trace_source_close(&source);
}
