#include "reference/bounds/memory/awaited.h"

#include <stdlib.h>

enum {
    // A small buffer is compared whole, and a large one with a margin around what is bound.
    WHOLE_BUFFER_BYTES = 1 << 20,
    MARGIN = 1024,
};

struct byte_range awaited_window(const struct region *region)
{
    size_t size = region->buffer->store.size;
    if (size <= WHOLE_BUFFER_BYTES)
        return (struct byte_range){0, size};
    return (struct byte_range){region->start > MARGIN ? (region->start - MARGIN) & ~(size_t)3 : 0,
                               size - region->end > MARGIN ? region->end + MARGIN : size};
}

struct awaited_buffer *awaited_find(const awaited_list *list, const struct buffer *buffer)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->buffer == buffer)
            return list->items[i];
    return NULL;
}

static void include(struct awaited_buffer *awaited, struct byte_range range)
{
    awaited->start = range.start < awaited->start ? range.start : awaited->start;
    awaited->end = range.end > awaited->end ? range.end : awaited->end;
}

struct awaited_buffer *awaited_add(awaited_list *list, const struct region *region)
{
    struct awaited_buffer *awaited = awaited_find(list, region->buffer);
    if (!awaited) {
        awaited = NEW(struct awaited_buffer);
        *awaited = (struct awaited_buffer){object_retain(region->buffer), SIZE_MAX, 0,
                                           region->buffer->store.size / 4 / PAGE_CELLS + 1};
        awaited->pages = alloc_zeroed(awaited->page_count, sizeof(struct awaited_word *));
        ARRAY_PUSH(*list, awaited);
    }
    include(awaited, awaited_window(region));
    return awaited;
}

void awaited_set(struct awaited_buffer *awaited, size_t index, struct interval bounds)
{
    struct awaited_word **page = &awaited->pages[index / PAGE_CELLS];
    if (!*page)
        *page = alloc_zeroed(PAGE_CELLS, sizeof **page);
    (*page)[index % PAGE_CELLS] = (struct awaited_word){bounds, true};
    include(awaited, (struct byte_range){4 * index, 4 * index + 4});
}

bool awaited_keep_exact(const struct awaited_buffer *awaited)
{
    struct store *store = &awaited->buffer->store;
    bool any = false;
    for (size_t at = awaited->start; at + 4 <= awaited->end; at += 4) {
        const struct awaited_word *word = awaited_word_at(awaited, at / 4);
        if (!word)
            continue;
        store_write(store, at, 4, &word->bounds.low);
        if (!interval_is_exact(word->bounds))
            store_mark(store, at, 4, CERTAINTY_UNKNOWN);
        any = true;
    }
    return any;
}

void awaited_clear(awaited_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        struct awaited_buffer *awaited = list->items[i];
        for (size_t page = 0; page < awaited->page_count; page++)
            free(awaited->pages[page]);
        free(awaited->pages);
        object_release(awaited->buffer);
        free(awaited);
    }
    free(list->items);
    *list = (awaited_list){0};
}
