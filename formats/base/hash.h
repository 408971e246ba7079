// xxHash's XXH3, on the widest vectors that the processor has; the result is the same on all.
#pragma once

#include <stddef.h>
#include <stdint.h>

struct hash128 {
    uint64_t low, high;
};

uint64_t hash_64(const void *bytes, size_t size);
struct hash128 hash_128(const void *bytes, size_t size);

// What those call where they can. Debian's static library has no such build.
uint64_t hash_64_avx2(const void *bytes, size_t size);
struct hash128 hash_128_avx2(const void *bytes, size_t size);
