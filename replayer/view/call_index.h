// The rows of all of a trace's calls, in scratch files, so that any of them can be had at once and
// memory does not grow with the trace. One thread fills it, while any others read.
#pragma once

#include "formats/trace/reader.h"
#include "replayer/view/rows.h"

struct call_index {
    _Atomic uint64_t calls, frames; // so far; the last frame need not have been presented
    _Atomic int percent;
    _Atomic bool complete;
    struct text problem; // why it ends early; to be read only once it is complete

    // The rest is private.
    int blocks, places;
};

bool call_index_open(struct call_index *index, struct text *error);
// Reads the trace to its end, and closes the reader.
void call_index_fill(struct call_index *index, struct trace_reader *reader);

// Reads rows, and is quick when each is near the one before. The rest starts as zeroes.
struct row_cursor {
    const struct call_index *index;
    struct row *rows;
    char *bytes;
    size_t count;
};

// NULL if the index does not have the call. It lasts until the cursor's next use.
const struct row *row_cursor_get(struct row_cursor *cursor, uint64_t call);
// The first call of a frame, or the number of calls so far if the index has none of it.
uint64_t row_cursor_find_frame(struct row_cursor *cursor, uint64_t frame);
void row_cursor_free(struct row_cursor *cursor);
