// The bytes of an apitrace file, which is compressed with snappy or, if old, gzip.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <zlib.h>

struct stream {
    gzFile file; // reads what is not gzip as it is
    bool snappy;
    char *packed, *chunk;
    size_t size, at;
    uint64_t chunks_size; // of those before this one
    // Once either is set, every read gives zeroes.
    bool ended;
    const char *fault;
};

bool stream_open(struct stream *stream, const char *path, struct text *error);
void stream_close(struct stream *stream);
void stream_reject(struct stream *stream, const char *fault);
// `bytes` may be NULL, to pass over them.
void stream_read(struct stream *stream, void *bytes, uint64_t size);
uint8_t stream_byte(struct stream *stream);
uint64_t stream_number(struct stream *stream);

static inline bool stream_ok(const struct stream *stream)
{
    return !stream->ended && !stream->fault;
}
