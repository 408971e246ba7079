// The inputs that stand for traces are record streams, which get their checksums here so that
// mutations pass them.
#pragma once

#include "formats/trace/container.h"
#include "tests/fuzz/input_file.h"

#include <zstd.h>

// The stream must fit in one chunk.
static inline const char *stream_file(const uint8_t *data, size_t size)
{
    static struct {
        struct trace_header header;
        struct trace_chunk_header chunk;
        uint8_t stored[TRACE_STORED_CHUNK_LIMIT];
    } file;
    size_t stored = ZSTD_compress(file.stored, sizeof file.stored, data, size, 1);
    file.header = trace_header_make(1, 0);
    file.chunk = trace_chunk_header_make(0, size, file.stored, stored);
    return input_file((const uint8_t *)&file, sizeof file.header + sizeof file.chunk + stored);
}
