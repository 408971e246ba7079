// Writing a trace that is made from another file. It appears whole or not at all.
#pragma once

#include "formats/trace/writer.h"

struct trace_output {
    struct trace_writer *writer;
    const char *path;
    struct text temporary;
};

// Refuses to replace `source`.
bool trace_output_open(struct trace_output *output, const char *path, const char *source,
                       struct text *error);
// Puts the trace in its place if it is to be kept and was written whole, and returns whether so.
bool trace_output_close(struct trace_output *output, bool keep, struct text *error);
