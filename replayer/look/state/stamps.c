#include "replayer/look/state/stamps.h"

#include <string.h>

enum {
    FUNCTION_BITS = 16,
    WORD_BITS = 32,
    STRETCH = 64, // bytes that are compared at once
};

static void put_bit(struct stamps *stamps, uint64_t bit)
{
    uintptr_t packed = (uintptr_t)(stamps->call + 1) << FUNCTION_BITS | stamps->function;
    id_map_put(&stamps->by_place, bit, (void *)packed);
}

// A piece that is smaller than a word is stamped alone, so one bit stands for each word.
void stamps_put(struct stamps *stamps, struct place place)
{
    for (uint64_t bit = 0; bit < place.count; bit += WORD_BITS)
        put_bit(stamps, place.first + bit);
}

void stamps_put_changes(struct stamps *stamps, const void *address, const void *copy, size_t size)
{
    const uint8_t *now = address, *before = copy;
    if (memcmp(now, before, size) == 0)
        return;
    for (size_t start = 0; start < size; start += STRETCH) {
        size_t end = size - start < STRETCH ? size : start + STRETCH;
        if (memcmp(now + start, before + start, end - start) == 0)
            continue;
        for (size_t i = start; i < end; i++)
            for (unsigned changed = now[i] ^ before[i]; changed; changed &= changed - 1)
                put_bit(stamps, place_of_bit(now + i, (size_t)__builtin_ctz(changed)).first);
    }
}

struct stamp stamps_get(const struct stamps *stamps, struct place place, uint64_t since)
{
    uintptr_t latest = 0;
    for (uint64_t bit = 0; bit < place.count; bit++) {
        uintptr_t packed = (uintptr_t)id_map_get(&stamps->by_place, place.first + bit);
        latest = packed > latest ? packed : latest;
    }
    uint64_t call = (latest >> FUNCTION_BITS) - 1;
    if (!latest || call < since)
        return (struct stamp){0};
    return (struct stamp){call, api_functions[latest & ((1U << FUNCTION_BITS) - 1)].name};
}

struct stamp stamps_now(const struct stamps *stamps)
{
    return (struct stamp){stamps->call, api_functions[stamps->function].name};
}
