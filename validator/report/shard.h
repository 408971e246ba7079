// One of several runs of `diff` that share its work. All but the index is the same in each of them,
// which is how `merge` knows that their results belong together.
#pragma once

#include "formats/base/alloc.h"

#include <stdbool.h>
#include <stdint.h>

typedef ARRAY(char *) name_list;

struct shard {
    uint64_t index, count;     // the index counts from 1
    bool by_frames;            // it has some frames of every trace, and not some of the traces
    name_list traces, drivers; // of all the shards
    uint64_t contents;         // a hash of the traces' files
    char *options;             // those that change what is found
    char *version;             // of glwitness
};

// The index of the shard that has a trace of the list, unless they are by frames.
static inline uint64_t shard_of_trace(const struct shard *shard, size_t trace)
{
    return trace % shard->count + 1;
}

static inline bool shard_has_trace(const struct shard *shard, size_t trace)
{
    return shard->by_frames || shard_of_trace(shard, trace) == shard->index;
}

void shard_free(struct shard *shard);
