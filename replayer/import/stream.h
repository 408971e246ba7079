// The bytes of an apitrace file, which is compressed with snappy, gzip, zstd or brotli.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <zlib.h>

struct stream {
    gzFile file; // reads what is not gzip as it is
    uint64_t file_size;
    const struct compression *compression;
    void *decoder; // of zstd or brotli
    bool between_frames;
    char *packed, *chunk;
    size_t packed_size, packed_at;
    size_t size, at;
    uint64_t chunks_size; // of those before this one
    // Once either is set, every read gives zeroes.
    bool ended;
    const char *fault;
};

// The fault of a recording that crashed, which loses nothing that was recorded.
extern const char stream_cut_short[];

bool stream_open(struct stream *stream, const char *path, struct text *error);
void stream_close(struct stream *stream);
// Whether the file's first bytes name its compression. Brotli has no such mark.
bool stream_is_marked(const struct stream *stream);
// How much of the file has been read, from 0 to 1.
double stream_progress(const struct stream *stream);
void stream_reject(struct stream *stream, const char *fault);
// `bytes` may be NULL, to pass over them.
void stream_read(struct stream *stream, void *bytes, uint64_t size);
uint8_t stream_byte(struct stream *stream);
uint64_t stream_number(struct stream *stream);
void stream_skip_string(struct stream *stream);
// The caller frees it. A long one is cut.
char *stream_name(struct stream *stream);

static inline bool stream_ok(const struct stream *stream)
{
    return !stream->ended && !stream->fault;
}
