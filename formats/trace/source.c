#include "formats/trace/source.h"

#include "formats/base/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void open_journal(struct trace_source *source, const char *path)
{
    if (!(source->header.journal & TRACE_JOURNAL_APART))
        return;
    struct text journal = {0};
    trace_journal_path(&journal, path, source->header.journal);
    source->journal_file = open(journal.chars, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW);
    text_free(&journal);
}

bool trace_source_open(struct trace_source *source, const char *path, struct text *error)
{
    *source = (struct trace_source){.file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK),
                                    .journal_file = -1};
    struct text cause = {0};
    struct stat status;
    if (source->file < 0 || fstat(source->file, &status) != 0) {
        text_print(&cause, "%s", strerror(errno));
    } else if (S_ISFIFO(status.st_mode)) {
        text_print(&cause, "a trace cannot be read from a pipe; save it to a file first");
    } else if (trace_header_read(source->file, &source->header, &cause)) {
        open_journal(source, path);
        source->file_size = (uint64_t)status.st_size;
        source->file_end = sizeof source->header;
        source->decompressor = ZSTD_createDCtx();
        source->compressed = alloc_zeroed(1, TRACE_STORED_CHUNK_LIMIT);
        if (source->decompressor)
            return true;
        text_print(&cause, "%s", strerror(ENOMEM));
    }
    text_append_printable(error, path, strlen(path));
    text_print(error, ": %s", text_string(&cause));
    text_free(&cause);
    trace_source_close(source);
    return false;
}

void trace_source_close(struct trace_source *source)
{
    if (source->file >= 0)
        close(source->file);
    if (source->journal_file >= 0)
        close(source->journal_file);
    ZSTD_freeDCtx(source->decompressor);
    free(source->compressed);
    free(source->chunks.items);
}

void trace_window_free(struct trace_window *window)
{
    free(window->bytes);
}

bool trace_source_has_more(const struct trace_source *source)
{
    return !source->header.journal && !source->followed && source->file_end < source->file_size;
}

static bool blame(struct trace_source *source, uint64_t offset, size_t size)
{
    source->damaged = true;
    source->damage_start = offset;
    source->damage_end = offset + size;
    return false;
}

// Reads the chunk at a place into source->compressed, and checks it.
static bool read_chunk(struct trace_source *source, struct trace_chunk_place place,
                       struct trace_chunk_header *header)
{
    source->damaged = false;
    if (trace_file_read(source->file, header, sizeof *header, place.offset) < sizeof *header)
        return false;
    if (!trace_chunk_header_is_sound(header) || header->position != place.position)
        return blame(source, place.offset, sizeof *header);
    uint64_t offset = place.offset + sizeof *header;
    size_t size = header->stored_size;
    if (trace_file_read(source->file, source->compressed, size, offset) < size)
        return false;
    return hash_64(source->compressed, size) == header->data_checksum ||
           blame(source, offset, size);
}

static bool read_next_chunk(struct trace_source *source, struct trace_chunk_header *header)
{
    struct trace_chunk_place place = {source->stream_end, source->file_end};
    if (!read_chunk(source, place, header))
        return false;
    ARRAY_PUSH(source->chunks, place);
    source->stream_end += header->size;
    source->file_end += sizeof *header + header->stored_size;
    return true;
}

uint64_t trace_source_skip_chunks(struct trace_source *source)
{
    struct trace_chunk_header header;
    while (read_next_chunk(source, &header))
        continue;
    return source->stream_end;
}

static struct trace_chunk_place find_chunk(const struct trace_source *source, uint64_t position)
{
    size_t low = 0, high = source->chunks.count;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(source->chunks.items[middle].position <= position ? &low : &high) = middle;
    }
    return source->chunks.items[low];
}

static bool load_chunk(struct trace_source *source, uint64_t position, struct trace_window *window)
{
    struct trace_chunk_header header = {0};
    if (position < source->stream_end && !read_chunk(source, find_chunk(source, position), &header))
        return false;
    while (position >= source->stream_end)
        if (!read_next_chunk(source, &header))
            return false;
    size_t size = ZSTD_decompressDCtx(source->decompressor, window->bytes, header.size,
                                      source->compressed, header.stored_size);
    if (size != header.size || position - header.position >= size)
        return blame(source, find_chunk(source, position).offset + sizeof header,
                     header.stored_size);
    window->position = header.position;
    window->size = size;
    return true;
}

static bool load_journal(struct trace_source *source, uint64_t position,
                         struct trace_window *window)
{
    struct trace_journal_header journal;
    bool apart = source->header.journal & TRACE_JOURNAL_APART;
    int file = apart ? source->journal_file : source->file;
    uint64_t offset = apart ? 0 : source->header.journal;
    if (!source->header.journal || file < 0)
        return false;
    if (trace_file_read(file, &journal, sizeof journal, offset) < sizeof journal) {
        source->damaged = false;
        return false;
    }
    if (position < journal.stored || journal.ring_size == 0)
        return false;
    source->damaged = false; // what follows the last chunk is no chunk, and need not be
    if (position >= journal.written || journal.written - position > journal.ring_size)
        return false;
    uint64_t start = position % journal.ring_size;
    uint64_t size = journal.written - position;
    size = size < journal.ring_size - start ? size : journal.ring_size - start;
    window->position = position;
    window->size =
        trace_file_read(file, window->bytes, size < TRACE_CHUNK_LIMIT ? size : TRACE_CHUNK_LIMIT,
                        offset + TRACE_JOURNAL_RING_OFFSET + start);
    return window->size > 0;
}

// The writer fills up to a chunk before it says so, and overwrites only what the file has.
static bool ring_holds(const struct trace_journal_header *journal, uint64_t position)
{
    return journal->written + 2 * TRACE_CHUNK_LIMIT <= position + journal->ring_size ||
           position >= journal->stored;
}

static bool copy_from_ring(const struct trace_journal_header *journal, uint64_t position,
                           uint64_t end, struct trace_window *window)
{
    if (!ring_holds(journal, position))
        return false;
    uint64_t start = position % journal->ring_size, size = end - position;
    size = size < journal->ring_size - start ? size : journal->ring_size - start;
    size = size < TRACE_CHUNK_LIMIT ? size : TRACE_CHUNK_LIMIT;
    memcpy(window->bytes, (const uint8_t *)journal + TRACE_JOURNAL_RING_OFFSET + start,
           (size_t)size);
    atomic_thread_fence(memory_order_acquire);
    if (!ring_holds(journal, position))
        return false;
    window->position = position;
    window->size = (size_t)size;
    return true;
}

// While the recording goes on, the stream seems to end with its last whole event.
static bool load_followed(struct trace_source *source, uint64_t position,
                          struct trace_window *window)
{
    const struct trace_journal_header *journal = source->followed;
    source->growing = journal->stage == TRACE_JOURNAL_GROWING;
    uint64_t end = source->growing ? journal->settled : journal->written;
    if (position >= end)
        return false;
    if (copy_from_ring(journal, position, end, window))
        return true;
    if (!load_chunk(source, position, window)) {
        source->growing = false;
        return false;
    }
    if (window->size > end - window->position)
        window->size = (size_t)(end - window->position);
    return true;
}

bool trace_source_load(struct trace_source *source, uint64_t position, struct trace_window *window)
{
    if (!window->bytes)
        window->bytes = alloc_zeroed(1, TRACE_CHUNK_LIMIT);
    window->size = 0;
    if (source->followed)
        return load_followed(source, position, window);
    // The second try is for a chunk that a live recording stored between the first two looks.
    return load_chunk(source, position, window) || load_journal(source, position, window) ||
           ((source->damaged || source->journal_file >= 0) && load_chunk(source, position, window));
}
