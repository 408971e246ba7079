// A hash map from 64-bit keys to non-null pointers. All zeroes is the empty map.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct id_map_slot {
    uint64_t key;
    void *value;
};

struct id_map {
    struct id_map_slot *slots;
    size_t capacity, count;
};

void *id_map_get(const struct id_map *map, uint64_t key);
void id_map_put(struct id_map *map, uint64_t key, void *value);
// Returns the value that was removed, or NULL.
void *id_map_remove(struct id_map *map, uint64_t key);
// Walks the entries from *cursor = 0 until it returns NULL. The map must not change meanwhile.
const struct id_map_slot *id_map_next(const struct id_map *map, size_t *cursor);
// Empties the map, handing each value to `release` unless that is NULL.
void id_map_clear(struct id_map *map, void (*release)(void *value));
