// Turning structures into bytes and back. One function describes a structure for both directions.
// The bytes suit only this build, so a structure is taken whole, and then each of its pointers.
#pragma once

#include "formats/base/id_map.h"
#include "formats/base/text.h"

struct archive {
    struct text bytes;
    bool reads;
    size_t taken;
    bool failed; // the bytes ran out, so what was read is fit only to be freed
};

void archive_value(struct archive *archive, void *value, size_t size);
// `pointer` is the address of a pointer, which may be NULL, to `size` bytes of the heap. Returns
// whether it is not NULL.
bool archive_block(struct archive *archive, void *pointer, size_t size);
void archive_string(struct archive *archive, char **string);
// Its values are of `size` bytes. With a size of 0 it is a set, whose values mean nothing.
void archive_map(struct archive *archive, struct id_map *map, size_t size);

#define ARCHIVE_ARRAY(archive, array)                                                 \
    archive_array(archive, (void *)&(array).items, &(array).count, &(array).capacity, \
                  sizeof *(array).items)
void archive_array(struct archive *archive, void *items, size_t *count, size_t *capacity,
                   size_t item_size);
