#include "formats/base/id_map.h"

#include "formats/base/alloc.h"

#include <stdlib.h>

static size_t home_of(const struct id_map *map, uint64_t key)
{
    return (size_t)((key ^ key >> 32) * 0x9E3779B97F4A7C15U >> 32) & (map->capacity - 1);
}

static struct id_map_slot *slot_for(const struct id_map *map, uint64_t key)
{
    size_t index = home_of(map, key);
    while (map->slots[index].value && map->slots[index].key != key)
        index = (index + 1) & (map->capacity - 1);
    return &map->slots[index];
}

static void grow(struct id_map *map)
{
    struct id_map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 16;
    map->slots = alloc_zeroed(map->capacity, sizeof *map->slots);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.slots[i].value)
            *slot_for(map, old.slots[i].key) = old.slots[i];
    free(old.slots);
}

void *id_map_get(const struct id_map *map, uint64_t key)
{
    return map->count ? slot_for(map, key)->value : NULL;
}

void id_map_put(struct id_map *map, uint64_t key, void *value)
{
    if (map->count * 2 >= map->capacity)
        grow(map);
    struct id_map_slot *slot = slot_for(map, key);
    map->count += !slot->value;
    *slot = (struct id_map_slot){key, value};
}

void *id_map_remove(struct id_map *map, uint64_t key)
{
    void *value = id_map_get(map, key);
    if (!value)
        return NULL;
    // Pull later members of the probe run back, so that no tombstones are needed.
    size_t mask = map->capacity - 1;
    size_t hole = (size_t)(slot_for(map, key) - map->slots);
    for (size_t i = (hole + 1) & mask; map->slots[i].value; i = (i + 1) & mask) {
        if (((i - home_of(map, map->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            map->slots[hole] = map->slots[i];
            hole = i;
        }
    }
    map->slots[hole].value = NULL;
    map->count--;
    return value;
}

const struct id_map_slot *id_map_next(const struct id_map *map, size_t *cursor)
{
    while (*cursor < map->capacity) {
        const struct id_map_slot *slot = &map->slots[(*cursor)++];
        if (slot->value)
            return slot;
    }
    return NULL;
}

void id_map_clear(struct id_map *map, void (*release)(void *value))
{
    struct id_map old = *map;
    *map = (struct id_map){0};
    for (size_t i = 0; release && i < old.capacity; i++)
        if (old.slots[i].value)
            release(old.slots[i].value);
    free(old.slots);
}
