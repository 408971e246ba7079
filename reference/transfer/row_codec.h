// The four components of a texel in one vector, for loops over rows. The values and codes are those
// of range_read and range_write, bit for bit. Vectors are passed by address, since not every
// processor has registers that hold them.
#pragma once

#include "formats/base/integers.h"
#include "formats/pixel/srgb.h"
#include "reference/transfer/range.h"

#include <string.h>

typedef double texel_values __attribute__((vector_size(32), aligned(8)));
typedef int64_t texel_codes __attribute__((vector_size(32), aligned(8)));

#define ROW_INLINE static inline __attribute__((always_inline))
// For the function that holds a loop.
#ifdef __x86_64__
#define ROW_LOOP __attribute__((target_clones("avx2", "default")))
#else
#define ROW_LOOP
#endif

#define VALUES_OF(number) ((texel_values){(number), (number), (number), (number)})
#define VALUES_WHERE(mask, a, b) \
    ((texel_values)(((texel_codes)(a) & (mask)) | ((texel_codes)(b) & ~(mask))))
#define VALUES_ABS(values) ((texel_values)((texel_codes)(values)&INT64_MAX))

enum row_kind {
    ROW_NONE, // the encoding has no row codec
    ROW_FRACTIONS,
    ROW_SRGB,
    ROW_SMALL_FLOATS,
    ROW_FLOATS,
};

struct row_codec {
    enum row_kind kind;
    size_t size;
    unsigned components; // that are stored
    uint64_t padding;    // the other bits of a texel, unless it has floats of 32 bits
    const double *linear;
    texel_codes offsets, masks; // of the channel that each component is read from
    texel_codes stored;         // all ones where that is the component's own
    texel_codes signs, infinities;
    texel_codes widening;  // the bits that a double's mantissa has over a small float's
    texel_values greatest; // code of a fraction
    texel_values absent;   // what a component is if it has no channel; else 0
    double ordinary_limit;
    // Unless a channel is `wide`, the products with the two parts of the reciprocal of `greatest`
    // add up to the rounded quotient: the first is exact, and no such quotient lies within the
    // second's error of a tie.
    bool wide;
    texel_values reciprocal, reciprocal_rest;
};

// It reads the channels that the `wanted` components come from, and takes the rest as padding.
struct row_codec row_codec_of(const struct codec *codec, unsigned wanted);

enum {
    DOUBLE_MANTISSA = 52
};

#define DOUBLE_EXPONENT(biased) ((int64_t)(biased) << DOUBLE_MANTISSA)

ROW_INLINE uint64_t codes_merged(const texel_codes *codes)
{
    typedef int64_t pair __attribute__((vector_size(16)));
    pair half = __builtin_shufflevector(*codes, *codes, 0, 1) |
                __builtin_shufflevector(*codes, *codes, 2, 3);
    return (uint64_t)(half[0] | half[1]);
}

// With constant sizes the compiler needs no call.
ROW_INLINE void copy_texel(void *to, const void *from, size_t size)
{
    if (size == 4)
        memcpy(to, from, 4);
    else if (size == 8)
        memcpy(to, from, 8);
    else if (size == 2)
        memcpy(to, from, 2);
    else if (size == 3)
        memcpy(to, from, 3);
    else if (size == 6)
        memcpy(to, from, 6);
    else
        memcpy(to, from, 1);
}

// Each size has a variable of its own, since a load is slow that spans a smaller store.
ROW_INLINE uint64_t texel_word(const uint8_t *texel, size_t size)
{
    uint64_t eight;
    uint32_t four;
    uint16_t two;
    if (size == 8)
        return *(const uint64_t *)memcpy(&eight, texel, 8);
    if (size == 4)
        return *(const uint32_t *)memcpy(&four, texel, 4);
    if (size == 1)
        return *texel;
    memcpy(&two, texel, 2);
    if (size == 6)
        return two | (uint64_t) * (const uint32_t *)memcpy(&four, texel + 2, 4) << 16;
    return size == 3 ? two | (uint64_t)texel[2] << 16 : two;
}

typedef uint64_t unsigned_codes __attribute__((vector_size(32), aligned(8)));
#define CODES_UP(codes, bits) ((texel_codes)((unsigned_codes)(codes) << (unsigned_codes)(bits)))
#define CODES_DOWN(codes, bits) ((texel_codes)((unsigned_codes)(codes) >> (unsigned_codes)(bits)))

ROW_INLINE void row_load(const struct row_codec *codec, const uint8_t *texel, texel_codes *codes)
{
    if (codec->kind == ROW_FLOATS) {
        uint32_t words[4];
        UNROLLED
        for (int c = 0; c < 4; c++)
            memcpy(&words[c], texel + (codec->offsets[c] >> 3), 4);
        *codes = (texel_codes){words[0], words[1], words[2], words[3]} & codec->masks;
        return;
    }
    texel_codes word = (texel_codes){0} + (int64_t)texel_word(texel, codec->size);
    *codes = CODES_DOWN(word, codec->offsets) & codec->masks;
}

ROW_INLINE void row_store(const struct row_codec *codec, uint8_t *texel, const texel_codes *codes)
{
    if (codec->kind == ROW_FLOATS) {
        UNROLLED
        for (int c = 0; c < 4; c++)
            if (codec->components >> c & 1)
                memcpy(texel + (codec->offsets[c] >> 3), &(uint32_t){(uint32_t)(*codes)[c]}, 4);
        return;
    }
    texel_codes placed = CODES_UP(*codes & codec->stored, codec->offsets);
    uint64_t word = codes_merged(&placed);
    if (codec->padding)
        word |= texel_word(texel, codec->size) & codec->padding;
    copy_texel(texel, &word, codec->size);
}

typedef float texel_floats __attribute__((vector_size(16)));
typedef uint32_t texel_words __attribute__((vector_size(16)));

ROW_INLINE void row_decode(const struct row_codec *codec, const texel_codes *codes,
                           texel_values *values)
{
    texel_values result;
    if (codec->kind == ROW_FLOATS) {
        result = __builtin_convertvector(
            (texel_floats) __builtin_convertvector(*codes, texel_words), texel_values);
    } else if (codec->kind == ROW_SMALL_FLOATS) {
        // A denormal is taken as a normal number, less the leading one that it lacks.
        texel_codes size = *codes & ~codec->signs, bits = CODES_UP(size, codec->widening);
        texel_codes denormal = bits < DOUBLE_EXPONENT(1);
        bits += DOUBLE_EXPONENT(1023 - 15) + (denormal & DOUBLE_EXPONENT(1));
        bits |= (size >= codec->infinities) & DOUBLE_EXPONENT(2047);
        result = (texel_values)bits - (texel_values)(denormal & DOUBLE_EXPONENT(1023 - 14));
        result = (texel_values)((texel_codes)result | ((size != *codes) & INT64_MIN));
    } else if (codec->kind == ROW_SRGB) {
        result = (texel_values){codec->linear[(*codes)[0]], codec->linear[(*codes)[1]],
                                codec->linear[(*codes)[2]], byte_fractions[(*codes)[3]]};
    } else {
        result = (texel_values)(*codes | DOUBLE_EXPONENT(1023 + 52)) - 0x1p52;
        if (codec->wide)
            result /= codec->greatest;
        else
            result = result * codec->reciprocal + result * codec->reciprocal_rest;
    }
    *values = (texel_values)((texel_codes)result | (texel_codes)codec->absent);
}

// Only these may be encoded: they are finite, and do not overflow a float.
ROW_INLINE bool row_is_ordinary(const struct row_codec *codec, const texel_values *values)
{
    texel_codes other = ~(VALUES_ABS(*values) < codec->ordinary_limit);
    return !codes_merged(&other);
}

// sRGB is encoded only to the nearest.
ROW_INLINE void row_encode(const struct row_codec *codec, const texel_values *values,
                           enum pixel_rounding rounding, texel_codes *codes)
{
    const texel_values zero = {0};
    texel_values size = VALUES_ABS(*values), nearest;
    texel_codes negative = ((texel_codes)*values < 0) & (codec->signs != 0), result;
    double noise = 0x1p-50; // as in pixel_channel_encode
    if (codec->kind == ROW_FLOATS) {
        texel_floats floats = __builtin_convertvector(size, texel_floats);
        nearest = __builtin_convertvector(floats, texel_values);
        result = __builtin_convertvector((texel_words)floats, texel_codes);
        noise = 0;
    } else if (codec->kind == ROW_SMALL_FLOATS) {
        // Adding the power of two whose last place is the small float's does the rounding.
        size = VALUES_WHERE(negative | (*values > 0), size, zero);
        texel_codes exponent = (texel_codes)VALUES_WHERE(size > 0x1p-14, size, VALUES_OF(0x1p-14)) &
                               DOUBLE_EXPONENT(2047);
        texel_codes power = exponent + (codec->widening << DOUBLE_MANTISSA);
        texel_values sum = size + (texel_values)power;
        nearest = sum - (texel_values)power;
        result = CODES_DOWN(exponent - DOUBLE_EXPONENT(1023 - 14), codec->widening) +
                 ((texel_codes)sum - power);
    } else {
        size = VALUES_WHERE(*values > 0, size * codec->greatest, zero);
        size = VALUES_WHERE(size > codec->greatest, codec->greatest, size);
        texel_values sum = size + 0x1p52;
        nearest = sum - 0x1p52;
        result = (texel_codes)sum - DOUBLE_EXPONENT(1023 + 52);
        if (codec->kind == ROW_SRGB)
            result = (texel_codes){srgb_nearest_code((*values)[0]), srgb_nearest_code((*values)[1]),
                                   srgb_nearest_code((*values)[2]), result[3]};
    }
    if (rounding != PIXEL_NEAREST) {
        texel_codes outwards = rounding == PIXEL_DOWN ? negative : ~negative;
        result += (nearest - size > size * noise) & ~outwards;
        result -= (size - nearest > size * noise) & outwards;
    }
    *codes = (result | (negative & codec->signs)) & codec->stored;
}
