// The blobs that a reader holds in memory. One that was dropped is read from the file again.
#pragma once

#include "formats/base/id_map.h"
#include "formats/trace/source.h"

struct trace_blob {
    uint64_t position;
    size_t size;
    unsigned users;
    struct trace_blob *older, *newer; // among those with no users
    _Alignas(16) uint8_t bytes[];     // and a zero after them
};

struct trace_blob_cache {
    struct id_map by_position;
    struct trace_blob *oldest, *newest;
    size_t idle_size, used_size;
    struct trace_window window;
};

// Gives the caller a blob with these bytes of the stream, or NULL if they cannot be had.
// `current` is searched before the file.
struct trace_blob *trace_blob_acquire(struct trace_blob_cache *cache, struct trace_source *source,
                                      const struct trace_window *current, uint64_t position,
                                      size_t size);
// Likewise, but for the caller to fill.
struct trace_blob *trace_blob_create(struct trace_blob_cache *cache, uint64_t position,
                                     size_t size);
void trace_blob_release(struct trace_blob_cache *cache, struct trace_blob *blob);
void trace_blob_cache_free(struct trace_blob_cache *cache);
