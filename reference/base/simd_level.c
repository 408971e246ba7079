#include "reference/base/simd_level.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <cpuid.h>
#include <pthread.h>

static enum simd_level processors_level = SIMD_BASELINE;

// Asking is slow in a virtual machine, so it is done once.
static void ask_processor(void)
{
    unsigned a, b, c, d;
    if (!__builtin_cpu_supports("avx2") || !__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_F16C))
        return;
    bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq");
    processors_level = wide ? SIMD_AVX512 : SIMD_AVX2;
}

static enum simd_level best_level(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, ask_processor);
    return processors_level;
}
#else
static enum simd_level best_level(void)
{
    return SIMD_BASELINE;
}
#endif

enum simd_level simd_level(void)
{
    static const char *const names[] = {
        [SIMD_OFF] = "off", [SIMD_BASELINE] = "sse2", [SIMD_AVX2] = "avx2"};
    const char *setting = getenv("GLWITNESS_SIMD");
    enum simd_level best = best_level();
    for (enum simd_level level = SIMD_OFF; setting && level < best; level++)
        if (!strcmp(setting, names[level]))
            return level;
    return best;
}
