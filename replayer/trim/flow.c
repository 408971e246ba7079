#include "replayer/trim/flow.h"

#include "formats/base/id_map.h"

#include <stdlib.h>
#include <xxhash.h>

#define FLOW_FIRST 0x80

// A key's two lowest bits.
enum key_class {
    CONTENT,
    SETTING,
    UPLOAD,
    CLASS_MASK
};

flow_key flow_setting(uint64_t a, uint64_t b, uint64_t c)
{
    uint64_t parts[] = {a, b, c};
    return XXH3_64bits(parts, sizeof parts) << 2 | SETTING;
}

flow_key flow_content(uint64_t a, uint64_t b, uint64_t c)
{
    return flow_setting(a, b, c) - SETTING + CONTENT;
}

flow_key flow_upload(uint64_t a, uint64_t b, uint64_t c)
{
    return flow_setting(a, b, c) - SETTING + UPLOAD;
}

void flow_add(struct flow *flow, enum flow_step step, flow_key key)
{
    ARRAY_PUSH(flow->keys, key);
    ARRAY_PUSH(flow->steps, (uint8_t)(step | (flow->starting ? FLOW_FIRST : 0)));
    flow->starting = false;
}

void flow_begin_event(struct flow *flow)
{
    // An event with no steps still needs its mark.
    if (flow->starting)
        flow_add(flow, FLOW_READS, 0);
    flow->starting = true;
    flow->events++;
}

struct liveness {
    // For content, present if it is read. For the rest, the last era in which it was overwritten.
    struct id_map marks;
    uintptr_t eras[CLASS_MASK + 1]; // a new one begins whenever a whole class is read
};

static bool is_live(const struct liveness *live, flow_key key)
{
    uintptr_t mark = (uintptr_t)id_map_get(&live->marks, key);
    return (key & CLASS_MASK) == CONTENT ? mark != 0 : mark != live->eras[key & CLASS_MASK];
}

static void set_live(struct liveness *live, flow_key key, bool read)
{
    if (read == ((key & CLASS_MASK) != CONTENT))
        id_map_remove(&live->marks, key);
    else
        id_map_put(&live->marks, key, (void *)live->eras[key & CLASS_MASK]);
}

static enum flow_step step_at(const struct flow *flow, size_t at)
{
    return flow->steps.items[at] & ~FLOW_FIRST;
}

static bool is_needed(const struct flow *flow, const struct liveness *live, size_t begin,
                      size_t end, const bool *kept)
{
    bool writes = false, whole = true;
    for (size_t at = begin; at < end; at++) {
        enum flow_step step = step_at(flow, at);
        flow_key key = flow->keys.items[at];
        if (step == FLOW_KEEP || (step == FLOW_WITH && kept[key]))
            return true;
        writes |= step <= FLOW_CHANGES && is_live(live, key);
        whole &= step != FLOW_PART_OF || is_live(live, key);
    }
    return writes && whole;
}

static void step_back(const struct flow *flow, struct liveness *live, size_t begin, size_t end,
                      bool kept)
{
    for (size_t at = begin; at < end; at++) {
        enum flow_step step = step_at(flow, at);
        if (step == FLOW_ENDS)
            set_live(live, flow->keys.items[at], false);
        live->eras[SETTING] += kept && step == FLOW_READS_SETTINGS;
        live->eras[UPLOAD] += kept && step == FLOW_READS_UPLOADS;
    }
    for (size_t at = begin; kept && at < end; at++) {
        if (step_at(flow, at) == FLOW_SETS || step_at(flow, at) == FLOW_VOIDS)
            set_live(live, flow->keys.items[at], false);
    }
    for (size_t at = begin; kept && at < end; at++) {
        if (step_at(flow, at) == FLOW_READS)
            set_live(live, flow->keys.items[at], true);
    }
}

// Returns whether it kept any event anew.
static bool sweep(const struct flow *flow, bool *kept)
{
    struct liveness live = {.eras = {1, 1, 1, 1}};
    bool grew = false;
    uint64_t event = flow->events - flow->starting;
    for (size_t end = flow->steps.count, begin = end; begin-- > 0;) {
        if (!(flow->steps.items[begin] & FLOW_FIRST))
            continue;
        if (!kept[--event] && is_needed(flow, &live, begin, end, kept))
            kept[event] = grew = true;
        step_back(flow, &live, begin, end, kept[event]);
        end = begin;
    }
    id_map_clear(&live.marks, NULL);
    return grew;
}

bool *flow_solve(const struct flow *flow, uint64_t *count)
{
    bool *kept = alloc_zeroed(flow->events + 1, sizeof *kept);
    // FLOW_WITH looks back at events that a sweep has not reached yet.
    while (sweep(flow, kept))
        continue;
    *count = 0;
    for (size_t at = 0, part = 0; at < flow->steps.count; at++) {
        if (!(flow->steps.items[at] & FLOW_FIRST))
            continue;
        if (step_at(flow, at) == FLOW_JOINS)
            kept[*count - 1] |= kept[part++];
        else
            kept[(*count)++] = kept[part++];
    }
    return kept;
}

void flow_free(struct flow *flow)
{
    free(flow->keys.items);
    free(flow->steps.items);
}
