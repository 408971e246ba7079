#include "formats/pixel/encoding.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SMALL_EXPONENT_BITS = 5,
    SMALL_EXPONENT_BIAS = 15,
    SHARED_MANTISSA_BITS = 9,
    DOUBLE_MANTISSA_BITS = 52,
    DOUBLE_EXPONENT_BIAS = 1023,
};

static uint32_t mask_of(int bits)
{
    return (uint32_t)(((uint64_t)1 << bits) - 1);
}

// No channel is wider than 32 bits or spans more than 4 bytes. A client's memory may end with it.
static inline int bytes_spanned(struct pixel_channel channel)
{
    return (channel.offset % 8 + channel.bits + 7) / 8;
}

static inline uint32_t load_word(const uint8_t *bytes, int count)
{
    uint32_t word = bytes[0];
    if (count == 4)
        memcpy(&word, bytes, 4);
    else if (count > 1)
        word |= (uint32_t)bytes[1] << 8 | (count == 3 ? (uint32_t)bytes[2] << 16 : 0);
    return word;
}

static inline void store_word(uint8_t *bytes, int count, uint32_t word)
{
    if (count == 4) {
        memcpy(bytes, &word, 4);
        return;
    }
    bytes[0] = (uint8_t)word;
    if (count > 1)
        bytes[1] = (uint8_t)(word >> 8);
    if (count > 2)
        bytes[2] = (uint8_t)(word >> 16);
}

static inline uint32_t read_channel(struct pixel_channel channel, const uint8_t *texel)
{
    return load_word(texel + channel.offset / 8, bytes_spanned(channel)) >> channel.offset % 8 &
           mask_of(channel.bits);
}

static inline void write_channel(struct pixel_channel channel, uint8_t *texel, uint32_t code)
{
    uint8_t *bytes = texel + channel.offset / 8;
    int count = bytes_spanned(channel);
    uint32_t mask = mask_of(channel.bits) << channel.offset % 8;
    uint32_t kept = channel.bits == 8 * count ? 0 : load_word(bytes, count) & ~mask;
    store_word(bytes, count, kept | (code << channel.offset % 8 & mask));
}

uint32_t pixel_channel_read(struct pixel_channel channel, const uint8_t *texel)
{
    return read_channel(channel, texel);
}

void pixel_channel_write(struct pixel_channel channel, uint8_t *texel, uint32_t code)
{
    write_channel(channel, texel, code);
}

// For an exponent that a normal double can have.
static inline double power_of_two(int exponent)
{
    uint64_t bits = (uint64_t)(exponent + DOUBLE_EXPONENT_BIAS) << DOUBLE_MANTISSA_BITS;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

static inline int exponent_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (int)(bits << 1 >> (DOUBLE_MANTISSA_BITS + 1)) - DOUBLE_EXPONENT_BIAS;
}

// For a magnitude below 2^51.
static inline int64_t rounded(double value, enum pixel_rounding rounding)
{
    double nearest = value + 0x1.8p52;
    nearest -= 0x1.8p52;
    if (rounding == PIXEL_NEAREST)
        return (int64_t)nearest;
    // Scaling a decoded value back may miss its code by a rounding error of the double.
    double noise = fabs(value) * 0x1p-50;
    return rounding == PIXEL_DOWN ? (int64_t)nearest - (nearest - value > noise)
                                  : (int64_t)nearest + (value - nearest > noise);
}

static inline int small_mantissa_bits(int bits)
{
    return bits - SMALL_EXPONENT_BITS - (bits == 16);
}

static inline double decode_small_float(int bits, uint32_t code)
{
    int mantissa_bits = small_mantissa_bits(bits);
    uint32_t mantissa = code & mask_of(mantissa_bits);
    int exponent = (int)(code >> mantissa_bits & mask_of(SMALL_EXPONENT_BITS));
    double magnitude = (mantissa | (uint32_t)(exponent != 0) << mantissa_bits) *
                       power_of_two(exponent + !exponent - SMALL_EXPONENT_BIAS - mantissa_bits);
    if (exponent == (int)mask_of(SMALL_EXPONENT_BITS))
        magnitude = mantissa ? NAN : INFINITY;
    return bits == 16 && code >> 15 ? -magnitude : magnitude;
}

static inline uint32_t encode_small_float(int bits, double value, enum pixel_rounding rounding)
{
    int mantissa_bits = small_mantissa_bits(bits);
    uint32_t infinity = mask_of(SMALL_EXPONENT_BITS) << mantissa_bits;
    if (isnan(value))
        return infinity | 1U << (mantissa_bits - 1);
    if (bits != 16 && value <= 0)
        return 0;
    uint32_t sign = signbit(value) ? 0x8000 : 0;
    if (isinf(value))
        return sign | infinity;

    int biased = exponent_of(value) + SMALL_EXPONENT_BIAS;
    biased = biased < 1 ? 1 : biased;
    int64_t steps =
        rounded(value * power_of_two(mantissa_bits + SMALL_EXPONENT_BIAS - biased), rounding);
    uint32_t code = ((uint32_t)(biased - 1) << mantissa_bits) + (uint32_t)llabs(steps);
    // The unsigned formats have finite values stay finite.
    bool stays_finite = bits != 16 || rounding == (sign ? PIXEL_UP : PIXEL_DOWN);
    return sign | (code < infinity ? code : infinity - stays_finite);
}

static uint32_t encode_float(double value, enum pixel_rounding rounding)
{
    float single = isnan(value)             ? NAN
                   : fabs(value) <= FLT_MAX ? (float)value
                   : value < 0              ? -INFINITY
                                            : INFINITY;
    uint32_t code;
    memcpy(&code, &single, sizeof code);
    // Floats of one sign are in the order of their bits, and rounding has kept the sign.
    if ((rounding == PIXEL_DOWN && single > value) || (rounding == PIXEL_UP && single < value))
        return fabsf(single) > fabs(value) ? code - 1 : code + 1;
    return code;
}

static double sign_extended(uint32_t code, int bits)
{
    return code >> (bits - 1) ? (double)code - mask_of(bits) - 1 : code;
}

static inline double decode_channel(struct pixel_channel channel, uint32_t code)
{
    float single;
    switch (channel.kind) {
    case PIXEL_UNORM:
        return (double)code / mask_of(channel.bits);
    case PIXEL_SNORM:
        return code == 1U << (channel.bits - 1)
                   ? -1
                   : sign_extended(code, channel.bits) / mask_of(channel.bits - 1);
    case PIXEL_SINT:
        return sign_extended(code, channel.bits);
    case PIXEL_FLOAT:
        memcpy(&single, &code, sizeof single);
        return channel.bits == 32 ? single : decode_small_float(channel.bits, code);
    default:
        return code;
    }
}

static inline uint32_t encode_channel(struct pixel_channel channel, double value,
                                      enum pixel_rounding rounding)
{
    if (channel.kind == PIXEL_FLOAT)
        return channel.bits == 32 ? encode_float(value, rounding)
                                  : encode_small_float(channel.bits, value, rounding);
    if (isnan(value))
        return 0;
    bool is_signed = channel.kind == PIXEL_SNORM || channel.kind == PIXEL_SINT;
    double largest = mask_of(channel.bits - is_signed);
    double smallest = is_signed ? -largest - (channel.kind == PIXEL_SINT) : 0;
    if (!pixel_kind_is_integer(channel.kind))
        value *= largest;
    value = value < smallest ? smallest : value > largest ? largest : value;
    return (uint32_t)rounded(value, rounding) & mask_of(channel.bits);
}

double pixel_channel_decode(struct pixel_channel channel, uint32_t code)
{
    return decode_channel(channel, code);
}

uint32_t pixel_channel_encode(struct pixel_channel channel, double value,
                              enum pixel_rounding rounding)
{
    return encode_channel(channel, value, rounding);
}

static const struct pixel_channel shared_exponent = {PIXEL_UINT, SMALL_EXPONENT_BITS, 27};

static int shared_scale(int exponent)
{
    return exponent - SMALL_EXPONENT_BIAS - SHARED_MANTISSA_BITS;
}

void pixel_decode(const struct pixel_encoding *encoding, const uint8_t *texel, double values[4])
{
    values[0] = values[1] = values[2] = 0;
    values[3] = 1;
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        uint32_t code = read_channel(channel, texel);
        values[channel.component] =
            channel.kind == PIXEL_SHARED
                ? code * power_of_two(shared_scale((int)read_channel(shared_exponent, texel)))
                : decode_channel(channel, code);
    }
}

// GL 4.6, section 8.5.2.
static void encode_shared(const struct pixel_encoding *encoding, uint8_t *texel,
                          const double values[4], enum pixel_rounding rounding)
{
    const double largest = 65408;
    double clamped[3];
    for (int c = 0; c < 3; c++)
        clamped[c] = values[c] > 0 ? fmin(values[c], largest) : 0;
    double greatest = fmax(clamped[0], fmax(clamped[1], clamped[2]));
    int exponent;
    frexp(greatest, &exponent);
    exponent = greatest == 0 ? 0 : (int)fmax(exponent + SMALL_EXPONENT_BIAS, 0);
    double bias = rounding == PIXEL_NEAREST ? 0.5 : rounding == PIXEL_UP ? 1 - 0x1p-30 : 0;
    exponent += floor(ldexp(greatest, -shared_scale(exponent)) + bias) == 1 << SHARED_MANTISSA_BITS;
    for (int c = 0; c < 3; c++)
        pixel_channel_write(encoding->channels[c], texel,
                            (uint32_t)floor(ldexp(clamped[c], -shared_scale(exponent)) + bias));
    pixel_channel_write(shared_exponent, texel, (uint32_t)exponent);
}

void pixel_encode(const struct pixel_encoding *encoding, uint8_t *texel, const double values[4],
                  unsigned components, enum pixel_rounding rounding)
{
    if (encoding->channels[0].kind == PIXEL_SHARED) {
        double merged[4];
        pixel_decode(encoding, texel, merged);
        for (int c = 0; c < 3; c++)
            merged[c] = components >> c & 1 ? values[c] : merged[c];
        encode_shared(encoding, texel, merged, rounding);
        return;
    }
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (components >> channel.component & 1)
            write_channel(channel, texel,
                          encode_channel(channel, values[channel.component], rounding));
    }
}

bool pixel_encodings_equal(const struct pixel_encoding *a, const struct pixel_encoding *b)
{
    if (a->base != b->base || a->size != b->size || a->count != b->count)
        return false;
    int matches = 0;
    for (int i = 0; i < a->count; i++)
        for (int j = 0; j < b->count; j++)
            matches += memcmp(&a->channels[i], &b->channels[j], sizeof a->channels[i]) == 0;
    return matches == a->count;
}
