#include "formats/base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

uint64_t hash_64_avx2(const void *bytes, size_t size)
{
    return XXH3_64bits(bytes, size);
}

struct hash128 hash_128_avx2(const void *bytes, size_t size)
{
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (struct hash128){hash.low64, hash.high64};
}
