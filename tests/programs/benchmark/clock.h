#pragma once

#include <stdlib.h>
#include <time.h>

// With BENCHMARK_THREAD_TIME set, only the caller's processor time counts, as suits a busy machine.
static inline double seconds(void)
{
    struct timespec now;
    clock_gettime(getenv("BENCHMARK_THREAD_TIME") ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC,
                  &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
