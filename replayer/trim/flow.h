// Which events matter, found as a compiler finds dead stores: each event lists the pieces of state
// that it reads and writes, and a pass from the end keeps those whose writes are read.
#pragma once

#include "formats/base/alloc.h"

#include <stdbool.h>
#include <stdint.h>

// A hash that stands for a piece of state.
typedef uint64_t flow_key;

enum flow_step {
    FLOW_SETS,    // overwrites the key: the event is kept if that is read
    FLOW_CHANGES, // likewise, but the earlier value still matters
    FLOW_PART_OF, // the event is not kept for its writes unless this key is read too
    FLOW_VOIDS,   // if the event is kept, the earlier value does not matter
    FLOW_ENDS,    // kept or not, the earlier value does not matter
    FLOW_READS,
    FLOW_READS_SETTINGS, // every key made by flow_setting
    FLOW_READS_UPLOADS,  // every key made by flow_upload
    FLOW_KEEP,
    FLOW_WITH,  // the key is an earlier event's index: this one is kept if that is
    FLOW_JOINS, // this is a second part of the event before, which is kept if either part is
};

struct flow {
    ARRAY(flow_key) keys;
    ARRAY(uint8_t) steps; // enum flow_step, with FLOW_FIRST on the first of each event
    uint64_t events;
    bool starting;
};

flow_key flow_setting(uint64_t a, uint64_t b, uint64_t c);
flow_key flow_upload(uint64_t a, uint64_t b, uint64_t c);
// A key that only FLOW_READS reads.
flow_key flow_content(uint64_t a, uint64_t b, uint64_t c);

void flow_begin_event(struct flow *flow);
void flow_add(struct flow *flow, enum flow_step step, flow_key key);
// For each event, whether it is kept. The caller frees it.
bool *flow_solve(const struct flow *flow, uint64_t *count);
void flow_free(struct flow *flow);
