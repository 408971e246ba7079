// Small integer helpers.
#pragma once

#include <stdint.h>

// Before a loop with a small constant count.
#define UNROLLED _Pragma("GCC unroll 8")

// Times a byte, it gives eight of them.
#define EACH_BYTE UINT64_C(0x0101010101010101)

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

static inline int clamp_int(int64_t value, int low, int high)
{
    return value < low ? low : value > high ? high : (int)value;
}

// Rounded down; 0 for anything below 1.
static inline int log2_int(int value)
{
    return value > 0 ? 31 - __builtin_clz((unsigned)value) : 0;
}
