#include "formats/trace/blob_cache.h"

#include "formats/trace/records.h"

#include <stdlib.h>
#include <string.h>

#define IDLE_LIMIT ((size_t)64 << 20)
#define USED_LIMIT (TRACE_BLOB_LIMIT + IDLE_LIMIT)

static void take_off_idle_list(struct trace_blob_cache *cache, struct trace_blob *blob)
{
    *(blob->older ? &blob->older->newer : &cache->oldest) = blob->newer;
    *(blob->newer ? &blob->newer->older : &cache->newest) = blob->older;
    cache->idle_size -= blob->size;
}

void trace_blob_release(struct trace_blob_cache *cache, struct trace_blob *blob)
{
    if (--blob->users)
        return;
    blob->older = cache->newest;
    blob->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = blob;
    cache->newest = blob;
    cache->used_size -= blob->size;
    cache->idle_size += blob->size;
}

struct trace_blob *trace_blob_create(struct trace_blob_cache *cache, uint64_t position, size_t size)
{
    if (size > TRACE_BLOB_LIMIT || cache->used_size + size > USED_LIMIT)
        return NULL;
    while (cache->oldest && cache->idle_size + size > IDLE_LIMIT) {
        struct trace_blob *oldest = cache->oldest;
        take_off_idle_list(cache, oldest);
        free(id_map_remove(&cache->by_position, oldest->position));
    }
    struct trace_blob *blob = malloc(sizeof *blob + size + 1);
    if (!blob)
        return NULL;
    *blob = (struct trace_blob){position, size, .users = 1};
    blob->bytes[size] = 0;
    cache->used_size += size;
    id_map_put(&cache->by_position, position, blob);
    return blob;
}

static bool holds(const struct trace_window *window, uint64_t position)
{
    return position - window->position < window->size;
}

static bool fill(struct trace_blob_cache *cache, struct trace_source *source,
                 const struct trace_window *current, struct trace_blob *blob)
{
    for (size_t done = 0; done < blob->size;) {
        uint64_t position = blob->position + done;
        const struct trace_window *window = holds(current, position) ? current : &cache->window;
        if (!holds(window, position) && !trace_source_load(source, position, &cache->window))
            return false;
        size_t start = position - window->position;
        size_t part = window->size - start;
        part = part < blob->size - done ? part : blob->size - done;
        memcpy(blob->bytes + done, window->bytes + start, part);
        done += part;
    }
    return true;
}

struct trace_blob *trace_blob_acquire(struct trace_blob_cache *cache, struct trace_source *source,
                                      const struct trace_window *current, uint64_t position,
                                      size_t size)
{
    struct trace_blob *blob = id_map_get(&cache->by_position, position);
    if (!blob) {
        blob = trace_blob_create(cache, position, size);
        return blob && fill(cache, source, current, blob) ? blob : NULL;
    }
    if (blob->size != size)
        return NULL;
    if (blob->users++ == 0) {
        take_off_idle_list(cache, blob);
        cache->used_size += size;
    }
    return blob;
}

void trace_blob_cache_free(struct trace_blob_cache *cache)
{
    id_map_clear(&cache->by_position, free);
    trace_window_free(&cache->window);
}
