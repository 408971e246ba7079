// Which call last set each piece of the reference's state. A piece is known by its place in memory,
// so all the spellings of a function, and all that show a value, agree on what it is.
#pragma once

#include "formats/api/api.h"
#include "formats/base/id_map.h"

struct stamp {
    uint64_t call;
    const char *function; // NULL if no call has set the piece
    bool perhaps;         // its shaders could have set it, and nothing tells whether they did
};

// All zeroes at first.
struct stamps {
    struct id_map by_place;
    // What is stamped from now on.
    uint64_t call;
    enum api_function function;
};

// Some bits of the state.
struct place {
    uint64_t first, count;
};

static inline struct place place_of(const void *address, size_t size)
{
    return (struct place){(uint64_t)(uintptr_t)address * 8, size * 8};
}

// The type is named so that a pointer can be the piece.
#define PLACE(member) place_of(&(member), sizeof(__typeof__(member)))

static inline struct place place_of_bit(const void *address, size_t bit)
{
    return (struct place){place_of(address, 0).first + bit, 1};
}

// For an element of a list that moves as it grows. No address reaches these bits.
static inline struct place place_in_list(const void *list, size_t index)
{
    return place_of_bit(list, (index + 1) << 51);
}

void stamps_put(struct stamps *stamps, struct place place);
// Stamps the bits that differ from a copy.
void stamps_put_changes(struct stamps *stamps, const void *address, const void *copy, size_t size);
// The latest within the place. Memory is used again, so those before `since` were another object's.
struct stamp stamps_get(const struct stamps *stamps, struct place place, uint64_t since);
struct stamp stamps_now(const struct stamps *stamps);

static inline struct stamp later_stamp(struct stamp a, struct stamp b)
{
    return !b.function || (a.function && a.call > b.call) ? a : b;
}
