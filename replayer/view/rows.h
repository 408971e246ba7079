// A call as the viewer lists it: its text, and its place among debug groups and passes.
#pragma once

#include "formats/base/id_map.h"
#include "formats/base/text.h"
#include "formats/trace/event.h"

enum row_kind {
    ROW_PLAIN,
    ROW_PUSH, // of a debug group
    ROW_POP,
    ROW_DRAW,
    ROW_CLEAR,
    ROW_COPY,
    ROW_DISPATCH,
    ROW_PRESENT,
    ROW_KIND_COUNT,
};

struct row {
    uint64_t call, frame;
    enum row_kind kind;
    int depth;        // how many debug groups are open
    bool starts_pass; // it is the first to write to the framebuffer since that was chosen
    bool failed;      // the recorded driver raised an error
    // The name of the group that it opens, or of the framebuffer that it writes to; else empty.
    const char *note;
    const char *text;
};

// All zeroes is one that has seen nothing.
struct row_maker {
    struct id_map contexts, threads;
    const void *last_writer; // the context of the present pass
    struct text note, text;
};

// Each event of a trace comes here in turn. False if it is not a call. The row's strings are
// printable UTF-8, and last until the next event.
bool row_make(struct row_maker *maker, const struct trace_event *event, struct row *row);
void row_maker_free(struct row_maker *maker);
