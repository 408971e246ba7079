// Gives any part of a file's record stream, from its chunks or from its journal.
#pragma once

#include "formats/base/alloc.h"
#include "formats/trace/container.h"

#include <zstd.h>

struct trace_chunk_place {
    uint64_t position, offset;
};

struct trace_source {
    int file;
    int journal_file; // -1 unless the journal lies apart, and is there
    uint64_t file_size;
    struct trace_header header;
    ZSTD_DCtx *decompressor;
    uint8_t *compressed;
    ARRAY(struct trace_chunk_place) chunks; // those seen so far
    uint64_t stream_end, file_end;          // of the last of them
    // The mapped journal of a recording that is followed, or NULL.
    const struct trace_journal_header *followed;
    bool growing; // at the last load, that recording had not ended
    // Why the last load failed: the file's bytes in this range are wrong, or else it just ends.
    bool damaged;
    uint64_t damage_start, damage_end;
};

// A piece of the stream. All zeroes is an empty one.
struct trace_window {
    uint8_t *bytes;
    uint64_t position;
    size_t size;
};

bool trace_source_open(struct trace_source *source, const char *path, struct text *error);
void trace_source_close(struct trace_source *source);
// Fills the window with a piece that holds this position, or else empties it.
bool trace_source_load(struct trace_source *source, uint64_t position, struct trace_window *window);
// Returns the position at which the chunks end.
uint64_t trace_source_skip_chunks(struct trace_source *source);
// Whether the file has bytes after the chunks seen so far, other than a journal.
bool trace_source_has_more(const struct trace_source *source);
void trace_window_free(struct trace_window *window);
