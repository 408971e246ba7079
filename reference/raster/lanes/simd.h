// Vectors for the files of this folder, which are compiled once for each instruction set. Every
// operation here gives the same bits in each lane at any width.
#pragma once

#include "formats/base/integers.h"
#include "reference/shader/machine.h"

#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#elif defined __aarch64__
#include <arm_neon.h>
#endif

#ifdef RASTER_AVX2
#define WIDTH 8
#define VARIANT(name) name##_avx2
#define INTRINSIC(name) _mm256_##name
#else
#define WIDTH 4
#define VARIANT(name) name##_baseline
#define INTRINSIC(name) _mm_##name
#endif

#define INLINE static inline __attribute__((always_inline))

#define VECTOR_OF(count) __attribute__((vector_size(4 * (count)), aligned(4)))

enum {
    QUADS_PER_VECTOR = WIDTH / 4,
    ALL_LANES = (1 << WIDTH) - 1,
};

typedef float floats VECTOR_OF(WIDTH);
typedef int32_t ints VECTOR_OF(WIDTH); // as a condition, each lane is 0 or ~0
typedef uint32_t words VECTOR_OF(WIDTH);
typedef double doubles VECTOR_OF(2 * WIDTH);
typedef float quad_floats VECTOR_OF(4);
typedef int32_t quad_ints VECTOR_OF(4);
typedef uint32_t quad_words VECTOR_OF(4);

// The part of a register that starts at a lane.
#define FLOATS_AT(lanes, lane) (*(floats *)&(lanes)->f[lane])
#define INTS_AT(lanes, lane) (*(ints *)&(lanes)->i[lane])

#if WIDTH == 8
#define EACH_QUAD(a, b, c, d) a, b, c, d, a, b, c, d
#define LANE_NUMBERS 0, 1, 2, 3, 4, 5, 6, 7
// Rearranges the four lanes of each quad.
#define WITHIN_QUADS(v, a, b, c, d) \
    __builtin_shufflevector(v, v, a, b, c, d, 4 + (a), 4 + (b), 4 + (c), 4 + (d))
#else
#define EACH_QUAD(a, b, c, d) a, b, c, d
#define LANE_NUMBERS 0, 1, 2, 3
#define WITHIN_QUADS(v, a, b, c, d) __builtin_shufflevector(v, v, a, b, c, d)
#endif

INLINE floats all_floats(float value)
{
    return (floats){EACH_QUAD(value, value, value, value)};
}

INLINE ints all_ints(int32_t value)
{
    return (ints){EACH_QUAD(value, value, value, value)};
}

INLINE ints select_ints(ints condition, ints yes, ints no)
{
#if WIDTH == 8
    return (ints)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)condition);
#else
    return (condition & yes) | (~condition & no);
#endif
}

INLINE floats select_floats(ints condition, floats yes, floats no)
{
    return (floats)select_ints(condition, (ints)yes, (ints)no);
}

// A vector of one quad from each argument; the second is ignored if there is room for only one.
INLINE ints join_quads(quad_ints first, quad_ints second)
{
#if WIDTH == 8
    return (ints)_mm256_set_m128i((__m128i)second, (__m128i)first);
#else
    (void)second;
    return first;
#endif
}

INLINE quad_ints quad_of(ints vector, int quad)
{
#if WIDTH == 8
    return (quad_ints)(quad ? _mm256_extracti128_si256((__m256i)vector, 1)
                            : _mm256_castsi256_si128((__m256i)vector));
#else
    (void)quad;
    return vector;
#endif
}

// The same as join_quads, with one value for each quad.
INLINE floats per_quad(float first, float second)
{
#if WIDTH == 8
    return _mm256_blend_ps(all_floats(first), all_floats(second), 0xF0);
#else
    (void)second;
    return all_floats(first);
#endif
}

INLINE ints per_quad_ints(int32_t first, int32_t second)
{
    return __builtin_shufflevector(all_ints(first), all_ints(second),
#if WIDTH == 8
                                   0, 1, 2, 3, 12, 13, 14, 15);
#else
                                   0, 1, 2, 3);
#endif
}

// The sign bit of each lane.
INLINE unsigned quad_bits(quad_ints condition)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_ps((__m128)condition);
#elif defined __aarch64__
    return (unsigned)vaddvq_s32(condition >> 31 & (quad_ints){1, 2, 4, 8});
#else
    quad_ints bits = condition >> 31 & (quad_ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

INLINE unsigned lane_bits(ints condition)
{
#if WIDTH == 8
    return (unsigned)_mm256_movemask_ps((__m256)condition);
#else
    return quad_bits(condition);
#endif
}

INLINE ints lanes_of(unsigned bits)
{
    const ints each = all_ints(1) << (ints){LANE_NUMBERS};
    return (all_ints((int32_t)bits) & each) == each;
}

// These two give `b` if either is NaN.
INLINE floats min_floats(floats a, floats b)
{
#ifdef __SSE2__
    return INTRINSIC(min_ps)(a, b);
#else
    return select_floats(a < b, a, b);
#endif
}

INLINE floats max_floats(floats a, floats b)
{
#ifdef __SSE2__
    return INTRINSIC(max_ps)(a, b);
#else
    return select_floats(a > b, a, b);
#endif
}

// NaN becomes `low`.
INLINE floats clamp_floats(floats value, float low, float high)
{
    return min_floats(max_floats(value, all_floats(low)), all_floats(high));
}

INLINE ints min_ints(ints a, ints b)
{
#if WIDTH == 8
    return (ints)_mm256_min_epi32((__m256i)a, (__m256i)b);
#elif defined __aarch64__
    return vminq_s32(a, b);
#else
    return select_ints(a < b, a, b);
#endif
}

INLINE ints max_ints(ints a, ints b)
{
#if WIDTH == 8
    return (ints)_mm256_max_epi32((__m256i)a, (__m256i)b);
#elif defined __aarch64__
    return vmaxq_s32(a, b);
#else
    return select_ints(a > b, a, b);
#endif
}

INLINE ints clamp_ints(ints value, int low, int high)
{
    return min_ints(max_ints(value, all_ints(low)), all_ints(high));
}

INLINE floats abs_floats(floats value)
{
    return (floats)((ints)value & INT32_MAX);
}

INLINE floats to_floats(ints value)
{
    return __builtin_convertvector(value, floats);
}

// For these two, a lane that is NaN or beyond the range of an int gives INT32_MIN, as x86 has it.
INLINE ints truncate_to_ints(floats value)
{
#ifdef __aarch64__
    return select_ints(value < 0x1p31F, vcvtq_s32_f32(value), all_ints(INT32_MIN));
#else
    return __builtin_convertvector(value, ints);
#endif
}

// Ties go to the even integer.
INLINE ints round_to_ints(floats value)
{
#if WIDTH == 8
    return (ints)_mm256_cvtps_epi32(value);
#elif defined __SSE2__
    return (ints)_mm_cvtps_epi32(value);
#elif defined __aarch64__
    return select_ints(value < 0x1p31F, vcvtnq_s32_f32(value), all_ints(INT32_MIN));
#else
    for (int lane = 0; lane < WIDTH; lane++)
        value[lane] = __builtin_rintf(value[lane]);
    return truncate_to_ints(value);
#endif
}

// The sign of a zero result depends on the width, so it must not be let through.
INLINE floats floor_floats(floats value)
{
#if WIDTH == 8
    return _mm256_floor_ps(value);
#elif defined __aarch64__
    return vrndmq_f32(value);
#else
    ints small = abs_floats(value) < 0x1p23F;
    floats whole = to_floats(truncate_to_ints((floats)((ints)value & small)));
    return select_floats(small, whole + to_floats(whole > value), value);
#endif
}

// The word at `base` + each offset, which need not be aligned.
INLINE ints gather_words(const void *base, ints offsets)
{
#if WIDTH == 8
    return (ints)_mm256_i32gather_epi32(base, (__m256i)offsets, 1);
#else
    int32_t found[WIDTH];
    UNROLLED
    for (int lane = 0; lane < WIDTH; lane++)
        memcpy(&found[lane], (const uint8_t *)base + offsets[lane], 4);
    return (ints){found[0], found[1], found[2], found[3]};
#endif
}

INLINE floats look_up(const float *table, ints indices)
{
    return (floats)gather_words(table, indices * 4);
}
