#include "reference/base/archive.h"

#include "formats/base/alloc.h"

#include <stdlib.h>
#include <string.h>

static bool can_take(struct archive *archive, size_t size)
{
    archive->failed |= size > archive->bytes.length - archive->taken;
    return !archive->failed;
}

void archive_value(struct archive *archive, void *value, size_t size)
{
    if (!size)
        return;
    if (!archive->reads) {
        text_append(&archive->bytes, value, size);
    } else if (can_take(archive, size)) {
        memcpy(value, archive->bytes.chars + archive->taken, size);
        archive->taken += size;
    } else {
        memset(value, 0, size);
    }
}

bool archive_block(struct archive *archive, void *pointer, size_t size)
{
    void *block;
    memcpy((void *)&block, pointer, sizeof block);
    uint8_t present = !archive->reads && block;
    archive_value(archive, &present, sizeof present);
    if (archive->reads) {
        block = present && can_take(archive, size) ? alloc_bytes(size + 1) : NULL;
        memcpy(pointer, (void *)&block, sizeof block);
    }
    if (block)
        archive_value(archive, block, size);
    return block;
}

void archive_string(struct archive *archive, char **string)
{
    size_t length = !archive->reads && *string ? strlen(*string) : 0;
    archive_value(archive, &length, sizeof length);
    if (archive_block(archive, (void *)string, length) && archive->reads)
        (*string)[length] = '\0';
}

void archive_array(struct archive *archive, void *items, size_t *count, size_t *capacity,
                   size_t item_size)
{
    archive->failed |= *count > SIZE_MAX / item_size;
    if (!archive_block(archive, items, *count * item_size))
        *count = 0;
    if (archive->reads)
        *capacity = *count;
}

static void read_map(struct archive *archive, struct id_map *map, size_t size)
{
    static char member;
    size_t count = map->count;
    *map = (struct id_map){0};
    for (uint64_t key; count-- && can_take(archive, sizeof key + size);) {
        archive_value(archive, &key, sizeof key);
        void *value = size ? alloc_bytes(size) : &member;
        archive_value(archive, value, size);
        id_map_put(map, key, value);
    }
}

void archive_map(struct archive *archive, struct id_map *map, size_t size)
{
    if (archive->reads) {
        read_map(archive, map, size);
        return;
    }
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(map, &cursor));) {
        archive_value(archive, &(uint64_t){slot->key}, sizeof slot->key);
        archive_value(archive, slot->value, size);
    }
}
