// Writing a trace that is made from another file. It appears whole or not at all.
#pragma once

#include "formats/trace/writer.h"

struct derived_trace {
    struct trace_writer *writer;
    const char *path;
    struct text temporary;
};

// Refuses to replace `source`.
bool derived_trace_open(struct derived_trace *output, const char *path, const char *source,
                        struct text *error);
// Puts the trace in its place if it is to be kept and was written whole, and returns whether so.
bool derived_trace_close(struct derived_trace *output, bool keep, struct text *error);
