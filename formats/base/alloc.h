// Allocation of small bookkeeping. Running out ends the process with a message, so memory whose
// size comes from a program or a trace is taken with malloc or calloc, and checked.
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

void *alloc_zeroed(size_t count, size_t size);
// What it holds at first means nothing.
void *alloc_bytes(size_t size);
void *alloc_copy(const void *bytes, size_t size);
char *alloc_string(const char *string);
void *alloc_reserve(void *items, size_t *capacity, size_t needed, size_t item_size);

#define NEW(type) ((type *)alloc_zeroed(1, sizeof(type)))

// A growable array; all zeroes is the empty one.
#define ARRAY(type)             \
    struct {                    \
        type *items;            \
        size_t count, capacity; \
    }
#define ARRAY_PUSH(array, ...)                                                          \
    ((array).items = alloc_reserve((array).items, &(array).capacity, (array).count + 1, \
                                   sizeof *(array).items),                              \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)
