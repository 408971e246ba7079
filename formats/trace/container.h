// The file around the record stream: its header, its chunks, and the journal of a live recording.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "headers are stored as they are held");

#define TRACE_VERSION 1
#define TRACE_CHUNK_LIMIT ((size_t)1 << 20)
// No chunk takes more of the file than this.
#define TRACE_STORED_CHUNK_LIMIT (TRACE_CHUNK_LIMIT + TRACE_CHUNK_LIMIT / 64)
#define TRACE_JOURNAL_RING_OFFSET 4096
// In a header's `journal`: it is a file of its own, which the other bits name.
#define TRACE_JOURNAL_APART (UINT64_C(1) << 63)

struct trace_header {
    uint32_t magic, rest; // a skippable zstd frame
    char name[12];
    uint32_t version;
    uint64_t session;
    uint64_t journal; // 0 for none; else its place in the file, unless TRACE_JOURNAL_APART
    uint64_t checksum;
};

struct trace_chunk_header {
    uint32_t magic, rest;
    uint64_t position; // in the stream
    uint32_t size, stored_size;
    uint64_t data_checksum;
    uint64_t checksum;
};

enum trace_journal_stage {
    TRACE_JOURNAL_GROWING,
    TRACE_JOURNAL_ENDED,     // nothing more will be written
    TRACE_JOURNAL_JUDGED,    // and the validator has told all that it found
    TRACE_JOURNAL_ABANDONED, // or nobody waits for that any more
};

// `settled`, `judged` and `stage` are for a validator that follows the recording; see live.h.
struct trace_journal_header {
    uint64_t ring_size;
    _Atomic uint64_t written;
    _Atomic uint64_t settled; // the end of the last whole event
    uint64_t apart[5];        // the positions above and below change on different threads
    _Atomic uint64_t stored;
    _Atomic uint64_t judged;
    _Atomic uint32_t stage; // enum trace_journal_stage
};

void trace_journal_end(struct trace_journal_header *journal);

// A number that no other run or journal is likely to have.
uint64_t trace_new_session(void);

struct trace_header trace_header_make(uint64_t session, uint64_t journal);
// False, with the cause appended to `error`, if the file is not a trace that we can read.
bool trace_header_read(int file, struct trace_header *header, struct text *error);

// Of a journal that lies apart from the trace at `path`.
void trace_journal_path(struct text *journal, const char *path, uint64_t name);
// The same, with the name read from the trace. False if it has no such journal.
bool trace_journal_find(struct text *journal, const char *path);

struct trace_chunk_header trace_chunk_header_make(uint64_t position, size_t size,
                                                  const void *stored, size_t stored_size);
bool trace_chunk_header_is_sound(const struct trace_chunk_header *header);

// Returns how many bytes there were.
size_t trace_file_read(int file, void *bytes, size_t size, uint64_t offset);
