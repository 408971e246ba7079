// Vectors of VECTOR_WIDTH lanes, which the includer defines as 1, 4 (SSE2, NEON), 8 (AVX2) or 16
// (AVX-512), and the exact operations on them. Each lane's result is the same at every width.
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#ifndef VECTOR_WIDTH
#define VECTOR_WIDTH 1
#endif

#if VECTOR_WIDTH == 16
#include <immintrin.h>
#define INTRINSIC(name) _mm512_##name##_ps
#elif VECTOR_WIDTH == 8
#include <immintrin.h>
#define INTRINSIC(name) _mm256_##name##_ps
#elif VECTOR_WIDTH == 4 && defined __SSE2__
#include <emmintrin.h>
#define INTRINSIC(name) _mm_##name##_ps
#elif VECTOR_WIDTH == 4 && defined __aarch64__
#include <arm_neon.h>
#define VECTOR_NEON
#endif

#define VECTOR_INLINE static inline __attribute__((always_inline))

typedef float vfloat __attribute__((vector_size(4 * VECTOR_WIDTH)));
typedef int32_t vint __attribute__((vector_size(4 * VECTOR_WIDTH)));
typedef uint32_t vuint __attribute__((vector_size(4 * VECTOR_WIDTH)));

// By the type names of operations.def.
#define VECTOR_OF_FLOAT vfloat
#define VECTOR_OF_INT vint
#define VECTOR_OF_UINT vuint
#define VECTOR_OF_BITS vuint

#define SIGN_BIT 0x80000000U

VECTOR_INLINE vfloat vector_of(float value)
{
    return value - (vfloat){0};
}

VECTOR_INLINE vfloat vector_nan(void)
{
    return (vfloat)((vuint){0} | 0x7FC00000U);
}

VECTOR_INLINE vint vector_is_nan(vfloat x)
{
    return x != x; // NOLINT(misc-redundant-expression)
}

VECTOR_INLINE vuint vector_select(vint condition, vuint yes, vuint no)
{
    return (yes & (vuint)condition) | (no & ~(vuint)condition);
}

VECTOR_INLINE vfloat vector_pick(vint condition, vfloat yes, vfloat no)
{
#if VECTOR_WIDTH == 8
    return _mm256_blendv_ps(no, yes, (vfloat)condition);
#else
    return (vfloat)vector_select(condition, (vuint)yes, (vuint)no);
#endif
}

VECTOR_INLINE vfloat vector_negate(vfloat x)
{
    return (vfloat)((vuint)x ^ SIGN_BIT);
}

VECTOR_INLINE vfloat vector_abs(vfloat x)
{
    return (vfloat)((vuint)x & ~SIGN_BIT);
}

VECTOR_INLINE vfloat vector_with_sign(vfloat magnitude, vfloat sign)
{
    return (vfloat)((vuint)magnitude | ((vuint)sign & SIGN_BIT));
}

// Both give `b` if either is NaN. NEON's own instructions do not, so it compares and picks.
VECTOR_INLINE vfloat vector_min(vfloat a, vfloat b)
{
#ifdef INTRINSIC
    return INTRINSIC(min)(a, b);
#else
    return vector_pick(a < b, a, b);
#endif
}

VECTOR_INLINE vfloat vector_max(vfloat a, vfloat b)
{
#ifdef INTRINSIC
    return INTRINSIC(max)(a, b);
#else
    return vector_pick(a > b, a, b);
#endif
}

VECTOR_INLINE vfloat vector_sqrt(vfloat x)
{
#ifdef INTRINSIC
    return INTRINSIC(sqrt)(x);
#elif defined VECTOR_NEON
    return vsqrtq_f32(x);
#else
    for (int lane = 0; lane < VECTOR_WIDTH; lane++)
        x[lane] = sqrtf(x[lane]);
    return x;
#endif
}

// One bit for each lane of a bool.
VECTOR_INLINE unsigned vector_bits(vuint condition)
{
#if VECTOR_WIDTH == 16
    return _mm512_movepi32_mask((__m512i)condition);
#elif defined INTRINSIC
    return (unsigned)INTRINSIC(movemask)((vfloat)condition);
#elif defined VECTOR_NEON
    return vaddvq_u32(condition >> 31 << (vuint){0, 1, 2, 3});
#else
    unsigned bits = 0;
    for (int lane = 0; lane < VECTOR_WIDTH; lane++)
        bits |= condition[lane] >> 31 << lane;
    return bits;
#endif
}

VECTOR_INLINE vfloat vector_round(vfloat x)
{
#if VECTOR_WIDTH == 16
    return _mm512_roundscale_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif VECTOR_WIDTH == 8
    return _mm256_round_ps(x, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#elif defined VECTOR_NEON
    return vrndnq_f32(x);
#else
    vfloat size = vector_abs(x);
    return vector_pick(size < 0x1p23F, vector_with_sign(size + 0x1p23F - 0x1p23F, x), x);
#endif
}

VECTOR_INLINE vfloat vector_floor(vfloat x)
{
#if VECTOR_WIDTH >= 8
    return INTRINSIC(floor)(x);
#elif defined VECTOR_NEON
    return vrndmq_f32(x);
#else
    vfloat nearest = vector_round(x);
    return vector_pick(nearest > x, nearest - 1.0F, nearest);
#endif
}

VECTOR_INLINE vfloat vector_from_int(vint x)
{
    return __builtin_convertvector(x, vfloat);
}

VECTOR_INLINE vfloat vector_from_uint(vuint x)
{
    return vector_from_int((vint)(x >> 16)) * 0x1p16F + vector_from_int((vint)(x & 0xFFFF));
}

// Saturates; NaN gives 0.
VECTOR_INLINE vint vector_to_int(vfloat x)
{
#ifdef VECTOR_NEON
    return vcvtq_s32_f32(x);
#else
    vfloat safe = vector_pick(vector_abs(x) < 0x1p31F, x, vector_of(0));
    return __builtin_convertvector(safe, vint) | ((x >= 0x1p31F) & INT32_MAX) |
           ((x <= -0x1p31F) & INT32_MIN);
#endif
}

// A negative value wraps, as it does through an int.
VECTOR_INLINE vuint vector_to_uint(vfloat x)
{
    vint high = x >= 0x1p31F;
    return (vuint)vector_to_int(vector_pick(high, x - 0x1p31F, x)) | ((vuint)high & SIGN_BIT);
}

// Rounds to nearest even.
VECTOR_INLINE vuint vector_to_half(vfloat x)
{
    vfloat size = vector_abs(x);
    vuint bits = (vuint)size;
    vuint normal = (bits - (112U << 23) + 0xFFF + (bits >> 13 & 1)) >> 13;
    vuint small = (vuint)(size + 0.5F) - 0x3F000000U; // the sum's last place is a half's
    vuint half = vector_select(size < 0x1p-14F, small, normal);
    half = vector_select(size >= 0x1p16F, (vuint){0} | 0x7C00, half) | ((vuint)x >> 16 & 0x8000);
    return vector_select(vector_is_nan(x), (vuint){0} | 0x7E00, half);
}

// Reads the low 16 bits.
VECTOR_INLINE vfloat vector_from_half(vuint half)
{
    vuint size = half & 0x7FFF;
    vuint bits = ((size << 13) + (112U << 23)) | ((vuint)(size >= 0x7C00) & 0x7F800000U);
    vfloat small = vector_from_int((vint)size) * 0x1p-24F;
    return vector_with_sign(vector_pick(size < 0x400, small, (vfloat)bits), (vfloat)(half << 16));
}

VECTOR_INLINE vuint vector_each(uint32_t (*function)(uint32_t, uint32_t), vuint a, vuint b)
{
    for (int lane = 0; lane < VECTOR_WIDTH; lane++)
        a[lane] = function(a[lane], b[lane]);
    return a;
}

// Division by zero gives all ones.
static inline uint32_t lane_uint_divide(uint32_t a, uint32_t b)
{
    return b ? a / b : UINT32_MAX;
}

static inline uint32_t lane_int_divide(uint32_t a, uint32_t b)
{
    if (b == UINT32_MAX)
        return 0 - a;
    return b ? (uint32_t)((int32_t)a / (int32_t)b) : UINT32_MAX;
}

static inline uint32_t lane_uint_multiply_high(uint32_t a, uint32_t b)
{
    return (uint32_t)((uint64_t)a * b >> 32);
}

static inline uint32_t lane_int_multiply_high(uint32_t a, uint32_t b)
{
    return (uint32_t)((uint64_t)((int64_t)(int32_t)a * (int32_t)b) >> 32);
}

static inline uint32_t lane_bit_count(uint32_t a, uint32_t unused)
{
    (void)unused;
    return (uint32_t)__builtin_popcount(a);
}

static inline uint32_t lane_highest_bit(uint32_t a, uint32_t unused)
{
    (void)unused;
    return a ? 31U - (uint32_t)__builtin_clz(a) : UINT32_MAX;
}
