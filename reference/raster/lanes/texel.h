// Converting vectors of texels to and from their channels. Integers travel as the bits of floats.
#pragma once

#include "reference/raster/codec.h"
#include "reference/raster/lanes/simd.h"

enum {
    FLOAT_INFINITY = 0x7F800000,
    FLOAT_NAN = 0x7FC00000,
    // Moves a 5-bit exponent to the bias of a float's.
    SMALL_FLOAT_REBIAS = (127 - 15) << 23,
    SMALL_FLOAT_LEAST_NORMAL = SMALL_FLOAT_REBIAS + (1 << 23),
};

INLINE ints field_bits(struct field field, const ints *texel)
{
    return (ints)((words)texel[field.word] >> field.shift & field_max(field));
}

INLINE ints field_signed_bits(struct field field, const ints *texel)
{
    return (ints)((words)texel[field.word] << (32 - field.shift - field.bits)) >> (32 - field.bits);
}

INLINE floats decode_small_float(ints bits, int width)
{
    int mantissa = width == 16 ? 10 : width - 5;
#if WIDTH > 4
    // The processor's own conversion changes some NaNs, and is otherwise the same.
    ints halves = bits << (10 - mantissa);
#if WIDTH == 16
    floats quick = _mm512_cvtph_ps(_mm512_cvtepi32_epi16((__m512i)halves));
    if (__builtin_expect(!_mm512_cmp_ps_mask(quick, quick, _CMP_UNORD_Q), 1))
        return quick;
#else
    floats quick = _mm256_cvtph_ps(_mm_packus_epi32(_mm256_castsi256_si128((__m256i)halves),
                                                    _mm256_extracti128_si256((__m256i)halves, 1)));
    if (__builtin_expect(!lane_bits((ints)_mm256_cmp_ps(quick, quick, _CMP_UNORD_Q)), 1))
        return quick;
#endif
#endif
    ints magnitude = (bits & 0x7FFF) << (23 - mantissa);
    ints exponent = magnitude >> 23;
    ints normal = magnitude + SMALL_FLOAT_REBIAS + ((exponent == 31) & SMALL_FLOAT_REBIAS);
    floats denormal = (floats)(magnitude + SMALL_FLOAT_LEAST_NORMAL) - 0x1p-14F;
    return (floats)(select_ints(exponent == 0, (ints)denormal, normal) |
                    (ints)((words)(bits & 0x8000) << 16));
}

INLINE ints encode_small_float(floats value, int width)
{
    int mantissa = width == 16 ? 10 : width - 5, dropped = 23 - mantissa;
    int infinity = 31 << mantissa;
    ints magnitude = (ints)abs_floats(value), nan = all_ints(infinity | 1 << (mantissa - 1));
#if WIDTH > 4
    if (width == 16)
        return select_ints(
            magnitude > FLOAT_INFINITY, nan,
            (ints)INTRINSIC(cvtepu16_epi32)(INTRINSIC(cvtps_ph)(value, _MM_FROUND_TO_NEAREST_INT)));
#endif
    ints limited = min_ints(magnitude, all_ints(143 << 23));
    ints rounding = (1 << (dropped - 1)) - 1 + (limited >> dropped & 1);
    ints normal = (limited - SMALL_FLOAT_REBIAS + rounding) >> dropped;
    ints denormal = round_to_ints((floats)limited * (float)(1 << (14 + mantissa)) *
                                  to_floats(-(limited < SMALL_FLOAT_LEAST_NORMAL)));
    ints bits = select_ints(limited < SMALL_FLOAT_LEAST_NORMAL, denormal, normal);
    if (width == 16) {
        bits |= (ints)value >> 16 & 0x8000;
    } else {
        // The unsigned formats keep finite values finite.
        bits = min_ints(bits, infinity + (magnitude < FLOAT_INFINITY)) & ((ints)value >= 0);
    }
    return select_ints(magnitude > FLOAT_INFINITY, nan, bits);
}

INLINE floats decode_field(struct field field, const ints *texel)
{
    ints bits = field_bits(field, texel);
    switch (field.kind) {
    case FIELD_UNORM:
        if (field.bits <= 24)
            return to_floats(bits) / (float)field_max(field);
        return __builtin_convertvector(
            __builtin_convertvector((words)bits, doubles) / (double)field_max(field), floats);
    case FIELD_SRGB:
        return look_up(raster_srgb.linear, bits);
    case FIELD_SNORM:
        return max_floats(to_floats(field_signed_bits(field, texel)) /
                              (float)(field_max(field) >> 1),
                          all_floats(-1));
    case FIELD_SIGNED:
        return (floats)field_signed_bits(field, texel);
    case FIELD_FLOAT:
        return field.bits == 32 ? (floats)bits : decode_small_float(bits, field.bits);
    case FIELD_SHARED_EXPONENT:
        return to_floats(bits) * (floats)((((words)texel[0] >> 27) + (127 - 24)) << 23);
    default:
        return (floats)bits;
    }
}

INLINE ints encode_unorm(floats value, float maximum)
{
    return truncate_to_ints(clamp_floats(value, 0, 1) * maximum + 0.5F);
}

INLINE ints encode_srgb(floats value)
{
    value = clamp_floats(value, 0, 1);
    ints code = gather_words(raster_srgb.code, truncate_to_ints(value * (float)SRGB_BUCKETS)) & 255;
    return code - (value >= look_up(raster_srgb.next_threshold, code));
}

// The bits of a colour channel, in their place within the word.
INLINE ints encode_field(struct field field, floats value)
{
    int32_t maximum = (int32_t)field_max(field), signed_maximum = (int32_t)(field_max(field) >> 1);
    ints bits = (ints)value;
    switch (field.kind) {
    case FIELD_UNORM:
        bits = encode_unorm(value, (float)maximum);
        break;
    case FIELD_SRGB:
        bits = encode_srgb(value);
        break;
    case FIELD_SNORM:
        bits = round_to_ints(clamp_floats(value, -1, 1) * (float)signed_maximum) &
               ((ints)abs_floats(value) <= FLOAT_INFINITY);
        break;
    case FIELD_UNSIGNED:
        bits |= (words)bits > (uint32_t)maximum;
        break;
    case FIELD_SIGNED:
        bits = clamp_ints(bits, -signed_maximum - 1, signed_maximum);
        break;
    default:
        // Which NaN an operation gives depends on the order that the compiler put its operands in.
        bits = field.bits < 32 ? encode_small_float(value, field.bits)
                               : select_ints((ints)abs_floats(value) > FLOAT_INFINITY,
                                             all_ints(FLOAT_NAN), bits);
    }
    return (ints)((words)(bits & maximum) << field.shift);
}
