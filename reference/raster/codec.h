// Where each channel of an uncompressed texel lies, in the form that vector code wants.
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct pixel_format;

enum field_kind {
    FIELD_ABSENT,
    FIELD_UNORM,
    FIELD_SRGB, // 8 bits
    FIELD_SNORM,
    FIELD_UNSIGNED,
    FIELD_SIGNED,
    FIELD_FLOAT,          // 32, 16, 11 or 10 bits
    FIELD_SHARED_EXPONENT // a mantissa of GL_RGB9_E5
};

// Some bits of one of a texel's little-endian words.
struct field {
    uint8_t kind, word, shift, bits;
};

struct texel_codec {
    int size; // in bytes
    // Luminance, intensity and depth are in red's place, and stencil in green's.
    struct field fields[4];
    bool bytes;   // at most one word, of 8-bit FIELD_UNORM
    bool integer; // of a colour format
};

// Without `srgb`, an sRGB format is taken as linear.
struct texel_codec texel_codec_of(const struct pixel_format *format, bool srgb);

static inline uint32_t field_max(struct field field)
{
    return (uint32_t)((1ULL << field.bits) - 1);
}

enum {
    SRGB_BUCKETS = 4096 // narrower than the step between any two codes
};

struct srgb_tables {
    float linear[256];
    float next_threshold[256];      // the least value that is encoded as more than the index
    uint8_t code[SRGB_BUCKETS + 4]; // of the index / SRGB_BUCKETS
};

// Filled in by the time that texel_codec_of has returned a FIELD_SRGB.
extern struct srgb_tables raster_srgb;
