#include "formats/base/alloc.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *checked(void *memory)
{
    if (!memory) {
        fputs("glwitness: out of memory\n", stderr);
        _Exit(2);
    }
    return memory;
}

void *alloc_zeroed(size_t count, size_t size)
{
    return checked(count && size ? calloc(count, size) : calloc(1, 1));
}

void *alloc_bytes(size_t size)
{
    return checked(malloc(size ? size : 1));
}

void *alloc_copy(const void *bytes, size_t size)
{
    void *copy = alloc_bytes(size);
    return size ? memcpy(copy, bytes, size) : copy;
}

char *alloc_string(const char *string)
{
    return alloc_copy(string, strlen(string) + 1);
}

void *alloc_reserve(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed <= *capacity)
        return items;
    size_t doubled = *capacity ? *capacity * 2 : 8;
    *capacity = doubled > needed ? doubled : needed;
    return checked(reallocarray(items, *capacity, item_size));
}
