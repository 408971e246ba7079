// What a call's shaders may have written to a buffer, until the driver's bytes have been judged.
#pragma once

#include "reference/bounds/memory/region.h"

struct awaited_word {
    struct interval bounds;
    bool written;
};

struct awaited_buffer {
    struct buffer *buffer; // with a reference
    size_t start, end;     // the bytes to be compared
    size_t page_count;
    struct awaited_word **pages; // of PAGE_CELLS words each, or NULL
};

typedef ARRAY(struct awaited_buffer *) awaited_list;

// NULL unless the word is written. `awaited` may be NULL.
static inline const struct awaited_word *awaited_word_at(const struct awaited_buffer *awaited,
                                                         size_t index)
{
    const struct awaited_word *page = awaited && index / PAGE_CELLS < awaited->page_count
                                          ? awaited->pages[index / PAGE_CELLS]
                                          : NULL;
    return page && page[index % PAGE_CELLS].written ? &page[index % PAGE_CELLS] : NULL;
}

struct byte_range {
    size_t start, end;
};

// The bytes of a region's buffer that are compared: more than are bound, to catch stray writes.
struct byte_range awaited_window(const struct region *region);
// NULL if the list lacks the buffer.
struct awaited_buffer *awaited_find(const awaited_list *list, const struct buffer *buffer);
// Has a region's window compared.
struct awaited_buffer *awaited_add(awaited_list *list, const struct region *region);
void awaited_set(struct awaited_buffer *awaited, size_t index, struct interval bounds);
// For a buffer that cannot be read from the driver: keeps what is exact, and makes the rest
// unknown. Returns whether any word is written.
bool awaited_keep_exact(const struct awaited_buffer *awaited);
void awaited_clear(awaited_list *list);
