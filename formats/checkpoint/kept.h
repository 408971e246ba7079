// Copies of events, and sets of them in which a later one replaces an earlier of the same key.
#pragma once

#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "formats/pixel/layout.h"
#include "formats/trace/event.h"

struct kept {
    int references;
    uint64_t order;
    struct trace_event event;
    struct kept *side;         // the event that followed and told what the driver made of it
    struct pixel_store *store; // under which it read its pixels; NULL if it read none
    GLuint selected;           // the texture unit or assembly program that it went to
    bool only_listed;          // it was compiled into a display list, and may not have been run
    size_t size;               // of what it points to
    ARRAY(void *) memory;
};

struct kept *kept_create(const struct trace_event *event, uint64_t order);
// Both accept NULL.
struct kept *kept_retain(struct kept *kept);
void kept_release(struct kept *kept);
// Takes over `with`, which may be NULL.
void kept_replace(struct kept **place, struct kept *with);

typedef ARRAY(struct kept *) kept_list;

// Releases the members too.
void kept_list_clear(kept_list *list);

// All zeroes is the empty one.
struct kept_set {
    struct id_map by_key;
};

struct kept *kept_set_put(struct kept_set *set, uint64_t key, const struct trace_event *event,
                          uint64_t order);
void kept_set_remove(struct kept_set *set, uint64_t key);
// The members from the oldest on, each with a reference of its own.
kept_list kept_set_list(const struct kept_set *set);
void kept_set_clear(struct kept_set *set);

static inline uint64_t key_with(uint64_t key, uint64_t part)
{
    key = (key ^ part) * UINT64_C(0x9E3779B97F4A7C15);
    return (key ^ key >> 29) + 1;
}

uint64_t key_with_string(uint64_t key, const char *string, size_t most);
