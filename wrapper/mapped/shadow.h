// A copy of a persistent mapping as the trace has it, by which the program's writes are found.
// Offsets count from the start of the mapping.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The masks have a bit for each of SHADOW_LINE bytes.
struct shadow_line {
    uint64_t known; // a replay has the byte that the copy has
    uint64_t by_gl; // GL wrote it last
};

enum {
    SHADOW_LINE = 64
};

struct shadow {
    const uint8_t *memory;
    size_t size;
    uint8_t *bytes;
    struct shadow_line *lines;
};

// Is given each run of bytes that the trace needs, once they are in shadow->bytes.
struct shadow_listener {
    void *user;
    void (*changed)(void *user, size_t start, size_t end);
};

enum shadow_search {
    // Also what the trace has never had, since a byte that the program wrote may equal what
    // happened to be there.
    SHADOW_ALL_NEWS,
    SHADOW_CHANGES_ONLY,
};

// Memory is taken only for the parts that are used. False if there is none.
bool shadow_create(struct shadow *shadow, const uint8_t *memory, size_t size);
// Takes all of that memory now, which is quicker than a page fault in each draw.
void shadow_populate(struct shadow *shadow);
void shadow_free(struct shadow *shadow);
// Reads each byte of the range once.
void shadow_compare(struct shadow *shadow, size_t start, size_t end, enum shadow_search search,
                    const struct shadow_listener *listener);
// Takes all that has changed in the range as GL's work, which a replay will repeat.
void shadow_absorb(struct shadow *shadow, size_t start, size_t end);
// The trace no longer has these bytes.
void shadow_forget(struct shadow *shadow, size_t start, size_t end);
