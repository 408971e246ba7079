// Writing a trace or another file that is made from a file. It appears whole or not at all.
#pragma once

#include "formats/trace/writer.h"

struct derived_trace {
    struct trace_writer *writer;
    const char *path;
    struct text temporary;
};

// These two refuse to replace `source`.
bool derived_file_write(const char *path, const char *source, const void *bytes, size_t size,
                        struct text *error);
bool derived_trace_open(struct derived_trace *output, const char *path, const char *source,
                        struct text *error);
// Puts the trace in its place if it is to be kept and was written whole, and returns whether so.
bool derived_trace_close(struct derived_trace *output, bool keep, struct text *error);

// A trace between two steps. It has no name on the disk, so nothing is left if the process dies.
struct scratch_trace {
    int file;
    char path[32];
    struct trace_writer *writer;
};

bool scratch_open(struct scratch_trace *scratch, const char *beside, struct text *error);
void scratch_discard(struct scratch_trace *scratch);
