#include "formats/base/hash.h"

#include <xxhash.h>

uint64_t hash_64(const void *bytes, size_t size)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return hash_64_avx2(bytes, size);
#endif
    return XXH3_64bits(bytes, size);
}

struct hash128 hash_128(const void *bytes, size_t size)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        return hash_128_avx2(bytes, size);
#endif
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (struct hash128){hash.low64, hash.high64};
}
