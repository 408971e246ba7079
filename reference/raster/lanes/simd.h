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

#ifdef RASTER_AVX512
#define WIDTH 16
#define VARIANT(name) name##_avx512
#define INTRINSIC(name) _mm512_##name
#elif defined RASTER_AVX2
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

// A wide vector that straddles two lines of the cache is slow to store and load again.
#if WIDTH > 4
#define WHOLE_VECTOR __attribute__((vector_size(4 * WIDTH)))
#else
#define WHOLE_VECTOR VECTOR_OF(WIDTH)
#endif

typedef float floats WHOLE_VECTOR;
typedef int32_t ints WHOLE_VECTOR; // as a condition, each lane is 0 or ~0
typedef uint32_t words WHOLE_VECTOR;
typedef uint16_t half_words WHOLE_VECTOR;
typedef double doubles VECTOR_OF(2 * WIDTH);
typedef float unaligned_floats VECTOR_OF(WIDTH);
typedef int32_t unaligned_ints VECTOR_OF(WIDTH);
typedef float quad_floats VECTOR_OF(4);
typedef int32_t quad_ints VECTOR_OF(4);
typedef uint32_t quad_words VECTOR_OF(4);

// The part of a register that starts at a lane.
#define FLOATS_AT(lanes, lane) (*(unaligned_floats *)&(lanes)->f[lane])
#define INTS_AT(lanes, lane) (*(unaligned_ints *)&(lanes)->i[lane])

// Lists `item(quad, ...)` for each quad of a vector.
#if WIDTH == 16
#define FOR_QUADS(item, ...) \
    item(0, __VA_ARGS__), item(1, __VA_ARGS__), item(2, __VA_ARGS__), item(3, __VA_ARGS__)
#elif WIDTH == 8
#define FOR_QUADS(item, ...) item(0, __VA_ARGS__), item(1, __VA_ARGS__)
#else
#define FOR_QUADS(item, ...) item(0, __VA_ARGS__)
#endif

#define SAME_FOUR(quad, a, b, c, d) a, b, c, d
#define PICK_ONE(quad, n) (4 * (quad) + (n) % 4 + (n) / 4 * WIDTH)
#define PICK_FOUR(quad, a, b, c, d) \
    PICK_ONE(quad, a), PICK_ONE(quad, b), PICK_ONE(quad, c), PICK_ONE(quad, d)

#define EACH_QUAD(a, b, c, d) FOR_QUADS(SAME_FOUR, a, b, c, d)
#define LANE_NUMBERS FOR_QUADS(PICK_FOUR, 0, 1, 2, 3)
// Makes each quad of lanes 0 to 3 of that quad in `u`, and lanes 4 to 7, which are those in `v`.
#define MIX_QUADS(u, v, a, b, c, d) __builtin_shufflevector(u, v, FOR_QUADS(PICK_FOUR, a, b, c, d))
// Rearranges the four lanes of each quad.
#define WITHIN_QUADS(v, a, b, c, d) MIX_QUADS(v, v, a, b, c, d)

// A vector in memory, from where single lanes and quads are quicker to take than from a register.
union spilled {
    ints all;
    quad_ints quads[QUADS_PER_VECTOR];
    uint32_t lanes[WIDTH];
};

INLINE void spill(union spilled *to, ints value)
{
    to->all = value;
    __asm__("" : "+m"(*to));
}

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

INLINE ints join_quads(const quad_ints quads[QUADS_PER_VECTOR])
{
#if WIDTH == 16
    __m512i joined = _mm512_castsi128_si512((__m128i)quads[0]);
    joined = _mm512_inserti32x4(joined, (__m128i)quads[1], 1);
    joined = _mm512_inserti32x4(joined, (__m128i)quads[2], 2);
    return (ints)_mm512_inserti32x4(joined, (__m128i)quads[3], 3);
#elif WIDTH == 8
    return (ints)_mm256_set_m128i((__m128i)quads[1], (__m128i)quads[0]);
#else
    return quads[0];
#endif
}

// The same with one value for each quad.
INLINE floats per_quad(const float values[QUADS_PER_VECTOR])
{
    floats joined = all_floats(values[0]);
#if WIDTH == 16
    UNROLLED
    for (int quad = 1; quad < 4; quad++)
        joined = _mm512_mask_mov_ps(joined, (__mmask16)(15 << 4 * quad), all_floats(values[quad]));
#elif WIDTH == 8
    joined = _mm256_blend_ps(joined, all_floats(values[1]), 0xF0);
#endif
    return joined;
}

INLINE ints per_quad_ints(const int32_t values[QUADS_PER_VECTOR])
{
    float bits[QUADS_PER_VECTOR];
    memcpy(bits, values, sizeof bits);
    return (ints)per_quad(bits);
}

// Swaps rows and columns in the squares that the quads of four vectors make.
INLINE void transpose_quads(ints rows[4])
{
    ints low[2], high[2];
    UNROLLED
    for (int i = 0; i < 2; i++) {
        low[i] = MIX_QUADS(rows[2 * i], rows[2 * i + 1], 0, 4, 1, 5);
        high[i] = MIX_QUADS(rows[2 * i], rows[2 * i + 1], 2, 6, 3, 7);
    }
    rows[0] = MIX_QUADS(low[0], low[1], 0, 1, 4, 5);
    rows[1] = MIX_QUADS(low[0], low[1], 2, 3, 6, 7);
    rows[2] = MIX_QUADS(high[0], high[1], 0, 1, 4, 5);
    rows[3] = MIX_QUADS(high[0], high[1], 2, 3, 6, 7);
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
#if WIDTH == 16
    return _mm512_movepi32_mask((__m512i)condition);
#elif WIDTH == 8
    return (unsigned)_mm256_movemask_ps((__m256)condition);
#else
    return quad_bits(condition);
#endif
}

INLINE ints lanes_of(unsigned bits)
{
#if WIDTH == 16
    return (ints)_mm512_movm_epi32((__mmask16)bits);
#else
    const ints each = all_ints(1) << (ints){LANE_NUMBERS};
    return (all_ints((int32_t)bits) & each) == each;
#endif
}

// These two give a bit for each lane, with no vector of conditions in between.
INLINE unsigned lanes_above(words a, words b)
{
#if WIDTH == 16
    return _mm512_cmpgt_epu32_mask((__m512i)a, (__m512i)b);
#else
    return lane_bits(a > b);
#endif
}

INLINE unsigned lanes_differing(ints a, ints b)
{
#if WIDTH == 16
    return _mm512_cmpneq_epi32_mask((__m512i)a, (__m512i)b);
#else
    return lane_bits(a != b);
#endif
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
#if WIDTH == 16
    return (ints)_mm512_min_epi32((__m512i)a, (__m512i)b);
#elif WIDTH == 8
    return (ints)_mm256_min_epi32((__m256i)a, (__m256i)b);
#elif defined __aarch64__
    return vminq_s32(a, b);
#else
    return select_ints(a < b, a, b);
#endif
}

INLINE ints max_ints(ints a, ints b)
{
#if WIDTH == 16
    return (ints)_mm512_max_epi32((__m512i)a, (__m512i)b);
#elif WIDTH == 8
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
#ifdef __SSE2__
    return (ints)INTRINSIC(cvtps_epi32)(value);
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
#if WIDTH > 4
    return INTRINSIC(floor_ps)(value);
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
#if WIDTH == 16
    return (ints)_mm512_i32gather_epi32((__m512i)offsets, base, 1);
#elif WIDTH == 8
    return (ints)_mm256_i32gather_epi32(base, (__m256i)offsets, 1);
#else
    int32_t found[WIDTH];
    UNROLLED
    for (int lane = 0; lane < WIDTH; lane++)
        memcpy(&found[lane], (const uint8_t *)base + offsets[lane], 4);
    return (ints){found[0], found[1], found[2], found[3]};
#endif
}

// The four words at each lane's base + offset. With a `step` of 0, all lanes have the first base.
// This takes less time than a gather of one word.
INLINE void gather_four_words(const uint8_t *const *bases, int step, ints offsets, ints found[4])
{
    union spilled at = {offsets};
    if (!__builtin_constant_p(offsets[0]))
        spill(&at, offsets);
    UNROLLED
    for (int row = 0; row < 4; row++) {
        quad_ints parts[QUADS_PER_VECTOR];
        UNROLLED
        for (int quad = 0; quad < QUADS_PER_VECTOR; quad++) {
            int lane = 4 * quad + row;
            memcpy(&parts[quad], bases[lane * step] + at.lanes[lane], sizeof parts[quad]);
        }
        found[row] = join_quads(parts);
    }
    transpose_quads(found);
}

// Each index is from 0 to 7.
INLINE ints look_up_in_eight(const int32_t table[8], ints indices)
{
#if WIDTH == 16
    return (ints)_mm512_permutexvar_epi32(
        (__m512i)indices, _mm512_castsi256_si512(_mm256_loadu_si256((const void *)table)));
#elif WIDTH == 8
    return (ints)_mm256_permutevar8x32_epi32(_mm256_loadu_si256((const void *)table),
                                             (__m256i)indices);
#else
    return gather_words(table, indices * 4);
#endif
}

// Each index is from 0 to 255.
INLINE floats look_up(const float table[256], ints indices)
{
#if WIDTH == 16
    floats parts[8];
    UNROLLED
    for (int i = 0; i < 8; i++)
        parts[i] = _mm512_permutex2var_ps(_mm512_loadu_ps(table + 32 * i), (__m512i)indices,
                                          _mm512_loadu_ps(table + 32 * i + 16));
    UNROLLED
    for (int step = 1; step < 8; step *= 2) {
        __mmask16 upper = _mm512_test_epi32_mask((__m512i)indices, _mm512_set1_epi32(32 * step));
        UNROLLED
        for (int i = 0; i < 8; i += 2 * step)
            parts[i] = _mm512_mask_blend_ps(upper, parts[i], parts[i + step]);
    }
    return parts[0];
#else
    return (floats)gather_words(table, indices * 4);
#endif
}
