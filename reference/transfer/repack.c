#include "reference/transfer/repack.h"

#include "formats/base/integers.h"

#include <string.h>

#ifdef __x86_64__
#include <tmmintrin.h>
#endif

enum {
    GROUP = 4 // texels to a vector
};

typedef uint32_t words __attribute__((vector_size(4 * GROUP)));
typedef int32_t ints __attribute__((vector_size(4 * GROUP)));
typedef double doubles __attribute__((vector_size(8 * GROUP)));

static uint32_t greatest(struct pixel_channel channel)
{
    return (uint32_t)((1ULL << channel.bits) - 1);
}

static bool is_one_word(const struct pixel_encoding *encoding)
{
    bool fractions = encoding->size <= 4;
    for (int i = 0; i < encoding->count; i++)
        fractions &= encoding->channels[i].kind == PIXEL_UNORM;
    return fractions;
}

struct repack repack_of(const struct codec *from, const struct codec *to)
{
    const struct pixel_encoding *source = &from->encoding, *target = &to->encoding;
    if (!is_one_word(source) || !is_one_word(target))
        return (struct repack){REPACK_NOT};
    struct repack repack = {from->bytes && to->bytes ? REPACK_BYTES : REPACK_SCALED, source->size,
                            target->size};
    for (int i = 0; i < target->count; i++) {
        struct pixel_channel channel = target->channels[i];
        int stored = channel.component <= from->replicated ? 0 : channel.component, found = 0;
        while (found < source->count && source->channels[found].component != stored)
            found++;
        if (found < source->count) {
            repack.from[repack.count] = source->channels[found];
            repack.to[repack.count++] = channel;
        } else if (channel.component == 3) {
            repack.ones |= greatest(channel) << channel.offset;
        }
    }
    return repack;
}

#ifdef __x86_64__
// Returns how many texels it has done.
__attribute__((target("ssse3"))) static size_t shuffle(const struct repack *repack, uint8_t *to,
                                                       const uint8_t *from, size_t count)
{
    const size_t to_size = repack->to_size, from_size = repack->from_size;
    uint8_t order[16], ones[16 + 4] = {0};
    memset(order, 0x80, sizeof order);
    for (size_t texel = 0; texel < GROUP; texel++) {
        memcpy(ones + texel * to_size, &repack->ones, 4);
        for (int i = 0; i < repack->count; i++)
            order[texel * to_size + repack->to[i].offset / 8] =
                (uint8_t)(texel * from_size + repack->from[i].offset / 8);
    }
    const __m128i picks = _mm_loadu_si128((const void *)order),
                  set = _mm_loadu_si128((const void *)ones);
    size_t done = 0, spanned = 15 / (to_size < from_size ? to_size : from_size) + 1;
    UNROLLED
    for (; done + spanned <= count; done += GROUP) {
        __m128i texels = _mm_loadu_si128((const void *)(from + done * from_size));
        _mm_storeu_si128((void *)(to + done * to_size),
                         _mm_or_si128(_mm_shuffle_epi8(texels, picks), set));
    }
    return done;
}
#endif

// Unsigned numbers convert slowly, so they are moved into the range of an int and back.
static inline words scale(words codes, double factor)
{
    doubles value =
        (__builtin_convertvector((ints)(codes ^ 0x80000000), doubles) + 0x1p31) * factor;
    // Adding 2^52 leaves the nearest integer in a double's low word.
    typedef uint32_t halves __attribute__((vector_size(8 * GROUP)));
    halves rounded = (halves)(value + 0x1p52);
    return __builtin_shufflevector(rounded, rounded, 0, 2, 4, 6);
}

static inline words load_texels(const uint8_t *bytes, size_t size, size_t count)
{
    words texels = {0};
    if (size == 4 && count == GROUP)
        return *(const words *)memcpy(&texels, bytes, sizeof texels);
    for (size_t i = 0; i < count; i++)
        for (size_t byte = 0; byte < size; byte++)
            texels[i] |= (uint32_t)bytes[i * size + byte] << 8 * byte;
    return texels;
}

static inline void store_texels(uint8_t *bytes, size_t size, size_t count, words texels)
{
    if (size == 4 && count == GROUP) {
        memcpy(bytes, &texels, sizeof texels);
        return;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t byte = 0; byte < size; byte++)
            bytes[i * size + byte] = (uint8_t)(texels[i] >> 8 * byte);
}

// Drivers widen 24 bits of depth to 32 by repeating them, and then there is nothing to round.
// Returns how many texels it has done.
static size_t drop_repeated_bits(uint8_t *to, const uint8_t *from, size_t count)
{
    size_t done = 0;
    for (; done + GROUP <= count; done += GROUP) {
        words texels = load_texels(from + 4 * done, 4, GROUP), other = (texels ^ texels >> 24)
                                                                       << 24;
        uint64_t halves[2];
        memcpy(halves, &other, sizeof halves);
        if (halves[0] | halves[1])
            break;
        store_texels(to + 4 * done, 4, GROUP, texels & ~0xFFU);
    }
    return done;
}

void repack_row(const struct repack *repack, uint8_t *to, const uint8_t *from, size_t count)
{
    const struct repack plan = *repack;
    size_t done = 0;
#ifdef __x86_64__
    if (plan.kind == REPACK_BYTES && __builtin_cpu_supports("ssse3"))
        done = shuffle(repack, to, from, count);
#endif
    if (plan.count == 1 && plan.from[0].bits == 32 && plan.to[0].bits == 24 &&
        plan.to[0].offset == 8)
        done = drop_repeated_bits(to, from, count);
    double factors[4];
    for (int i = 0; done < count && i < plan.count; i++)
        factors[i] = (double)greatest(plan.to[i]) / greatest(plan.from[i]);
    for (; done < count; done += GROUP) {
        size_t part = count - done < GROUP ? count - done : GROUP;
        words texels = load_texels(from + done * plan.from_size, plan.from_size, part);
        words result = (words){0} | plan.ones;
        for (int i = 0; i < plan.count; i++)
            result |= scale(texels >> plan.from[i].offset & greatest(plan.from[i]), factors[i])
                      << plan.to[i].offset;
        store_texels(to + done * plan.to_size, plan.to_size, part, result);
    }
}
