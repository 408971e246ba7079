#include "reference/transfer/range.h"

#include "formats/base/integers.h"
#include "formats/pixel/srgb.h"
#include "formats/pixel/texel.h"
#include "reference/state/unknown.h"
#include "reference/transfer/conversion_room.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

struct codec codec_of(const struct pixel_encoding *encoding)
{
    struct codec codec = {*encoding, pixel_replicated_components(encoding->base),
                          .bytes = encoding->size == encoding->count};
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = codec.sources[encoding->channels[i].component] =
            encoding->channels[i];
        codec.bytes &= channel.kind == PIXEL_UNORM && channel.bits == 8;
    }
    for (int c = 1; c <= codec.replicated; c++)
        codec.sources[c] = codec.sources[0];
    return codec;
}

struct codec codec_of_format(const struct pixel_format *format)
{
    return codec_of(&format->encoding);
}

unsigned codec_components(const struct codec *codec)
{
    unsigned components = 0;
    for (int i = 0; i < codec->encoding.count; i++)
        components |= 1U << codec->encoding.channels[i].component;
    return components;
}

bool codec_is_filterable(const struct codec *codec)
{
    GLenum base = codec->encoding.base;
    return !pixel_kind_is_integer(codec->encoding.channels[0].kind) && base != GL_DEPTH_COMPONENT &&
           base != GL_DEPTH_STENCIL;
}

double codec_step(const struct codec *codec, int component, double magnitude)
{
    component = component <= codec->replicated ? 0 : component;
    if (codec->bytes && !codec->srgb)
        return codec->sources[component].bits ? 1 / 255.0 : 0;
    for (int i = 0; i < codec->encoding.count; i++) {
        struct pixel_channel channel = codec->encoding.channels[i];
        if (channel.component != component || pixel_kind_is_integer(channel.kind))
            continue;
        if (codec->srgb && component < 3)
            return srgb_to_linear(srgb_from_linear(magnitude) + 1.0 / 255) - fmin(magnitude, 0.99);
        if (channel.kind == PIXEL_UNORM || channel.kind == PIXEL_SNORM)
            return fmax(pixel_channel_decode(channel, 1), FLOAT_PRECISION * magnitude);
        // Filtering may be done at the precision of a half float.
        return magnitude * (channel.bits == 32 ? FLOAT_PRECISION : HALF_FLOAT_STEP);
    }
    return 0;
}

void range_set(struct range *range, const double values[4])
{
    for (int c = 0; c < 4; c++) {
        range->value[c] = range->low[c] = range->high[c] = values[c];
        range->certainty[c] = CERTAINTY_EXACT;
        range->origin[c] = (struct pixel_channel){PIXEL_FLOAT, 32};
    }
}

void range_include(struct range *range, const struct range *other)
{
    for (int c = 0; c < 4; c++) {
        // A NaN gives way, as with fmin and fmax, which are slow.
        range->low[c] =
            other->low[c] < range->low[c] || isnan(range->low[c]) ? other->low[c] : range->low[c];
        range->high[c] = other->high[c] > range->high[c] || isnan(range->high[c]) ? other->high[c]
                                                                                  : range->high[c];
        range->certainty[c] = (uint8_t)max_int(range->certainty[c], other->certainty[c]);
    }
}

static double clamped(double value)
{
    return value < 0 ? 0 : value > 1 ? 1 : value;
}

void range_clamp(struct range *range, int count)
{
    for (int c = 0; c < count; c++) {
        range->value[c] = clamped(range->value[c]);
        range->low[c] = clamped(range->low[c]);
        range->high[c] = clamped(range->high[c]);
    }
}

void range_computed(struct range *range, int component)
{
    range->low[component] -= FLOAT_PRECISION * fabs(range->low[component]);
    range->high[component] += FLOAT_PRECISION * fabs(range->high[component]);
    range->origin[component].bits = 0;
}

static double least_decoded[256], greatest_decoded[256];

static void fill_decoded(void)
{
    for (int code = 0; code < 256; code++) {
        least_decoded[code] = srgb_to_linear(byte_fractions[code] - SRGB_SLACK);
        greatest_decoded[code] = srgb_to_linear(byte_fractions[code] + SRGB_SLACK);
    }
}

// From the table if the value is a byte's, as it is unless it has been filtered.
static inline double decode_srgb(double encoded, double slack, const double table[256])
{
    int code = encoded > 0 && encoded <= 1 ? (int)(encoded * 255 + 0.5) : 0;
    return byte_fractions[code] == encoded ? table[code] : srgb_to_linear(encoded + slack);
}

void range_decode_srgb(struct range *range)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_decoded);
    const double *decoded = srgb_linear_table();
    for (int c = 0; c < 3; c++) {
        range->value[c] = decode_srgb(range->value[c], 0, decoded);
        range->low[c] = decode_srgb(range->low[c], -SRGB_SLACK, least_decoded);
        range->high[c] = decode_srgb(range->high[c], SRGB_SLACK, greatest_decoded);
        range->origin[c].bits = 0;
    }
}

static void encode_srgb(struct range *range, bool with_bounds)
{
    for (int c = 0; c < 3; c++) {
        // Every sRGB format has bytes.
        range->value[c] = byte_fractions[srgb_nearest_code(range->value[c])];
        if (!with_bounds)
            continue;
        // Rounding the bounds outwards gives the rest of the slack.
        double slack = range->high[c] > 0 && range->low[c] < 1 ? SRGB_SLACK - 0.5 / 255 : 0;
        range->low[c] = srgb_from_linear(range->low[c]) - slack;
        range->high[c] = srgb_from_linear(range->high[c]) + slack;
        range->origin[c].bits = 0;
    }
}

#define FOUR(n) (n) / 255.0, ((n) + 1) / 255.0, ((n) + 2) / 255.0, ((n) + 3) / 255.0
#define SIXTEEN(n) FOUR(n), FOUR((n) + 4), FOUR((n) + 8), FOUR((n) + 12)
#define SIXTY_FOUR(n) SIXTEEN(n), SIXTEEN((n) + 16), SIXTEEN((n) + 32), SIXTEEN((n) + 48)
const double byte_fractions[256] = {SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128),
                                    SIXTY_FOUR(192)};

static void read_bytes(const struct codec *codec, const struct plane *plane, size_t index,
                       struct range *range)
{
    size_t offset = index * (size_t)plane->texel_size;
    uint8_t certainties = plane_certainty(plane, index);
    UNROLLED
    for (int c = 0; c < 4; c++) {
        struct pixel_channel source = codec->sources[c];
        bool stored = source.bits && (c == source.component || c <= codec->replicated);
        size_t at = offset + source.offset / 8;
        enum certainty certainty =
            stored ? certainty_of(certainties, source.component) : CERTAINTY_EXACT;
        bool bounded = certainty == CERTAINTY_BOUNDED && plane->low;
        double value = range->value[c] = stored ? byte_fractions[plane->texels[at]] : c == 3;
        range->low[c] = bounded ? byte_fractions[plane->low[at]] : value;
        range->high[c] = bounded ? byte_fractions[plane->high[at]] : value;
        range->certainty[c] = (uint8_t)(bounded ? CERTAINTY_EXACT : certainty);
        range->origin[c] = stored ? source : (struct pixel_channel){PIXEL_FLOAT, 32};
    }
}

static void read_any(const struct codec *codec, const struct plane *plane, size_t index,
                     struct range *range)
{
    const struct pixel_encoding *encoding = &codec->encoding;
    size_t offset = index * (size_t)plane->texel_size;
    double values[4];
    pixel_decode(encoding, plane->texels + offset, values);
    range_set(range, values);

    uint8_t certainty = plane_certainty(plane, index);
    if (certainty && plane->reinterpreted) {
        enum certainty least = certainty_least(certainty, COMPONENT_ALL);
        certainty =
            certainty_with(0, COMPONENT_ALL,
                           least == CERTAINTY_BOUNDED
                               ? unknown_because("rounded values that are read in another format")
                               : least);
    }
    double low[4];
    double high[4];
    if (certainty && plane->low) {
        pixel_decode(encoding, plane->low + offset, low);
        pixel_decode(encoding, plane->high + offset, high);
    }
    for (int i = 0; i < encoding->count; i++) {
        int c = encoding->channels[i].component;
        range->origin[c] = encoding->channels[i];
        if (certainty_of(certainty, c) == CERTAINTY_BOUNDED && plane->low) {
            range->low[c] = low[c];
            range->high[c] = high[c];
        } else {
            range->certainty[c] = certainty_of(certainty, c);
        }
    }
    for (int c = 1; c <= codec->replicated; c++) {
        range->value[c] = range->value[0];
        range->low[c] = range->low[0];
        range->high[c] = range->high[0];
        range->certainty[c] = range->certainty[0];
        range->origin[c] = range->origin[0];
    }
}

void range_read(const struct codec *codec, const struct plane *plane, size_t index,
                struct range *range)
{
    (codec->bytes && !plane->reinterpreted ? read_bytes : read_any)(codec, plane, index, range);

    if (codec->srgb)
        range_decode_srgb(range);
}

static void allow_conversion(struct range *range, struct pixel_channel channel)
{
    int c = channel.component;
    if (conversion_is_exact(range->origin[c], channel))
        return;
    if (!isfinite(range->low[c]) || !isfinite(range->high[c]) || isnan(range->value[c])) {
        range->certainty[c] =
            (uint8_t)max_int(range->certainty[c],
                             unknown_by_drivers_choice("the conversion of an infinity or a NaN"));
        return;
    }
    struct conversion_room room = conversion_room(range->origin[c], channel);
    bool trivial =
        range->low[c] == range->high[c] && (range->low[c] == 0 || fabs(range->low[c]) == 1);
    if (room.imprecise && !trivial)
        range_computed(range, c);
    if (range->low[c] > 0 && range->low[c] < room.smallest)
        range->low[c] = 0;
    if (range->high[c] < 0 && range->high[c] > -room.smallest)
        range->high[c] = 0;
}

void range_set_certainty(struct plane *plane, size_t index, uint8_t certainty)
{
    if (plane_certainty(plane, index) == certainty)
        return;
    plane_expand(plane, false);
    plane->certainty[index] = certainty;
}

// Bounds in a shared exponent are as coarse as the largest component makes them.
static void allow_shared_exponent(struct range *range)
{
    double step = fmax(range->high[0], fmax(range->high[1], range->high[2])) * SHARED_EXPONENT_STEP;
    for (int c = 0; c < 3; c++) {
        range->low[c] -= step;
        range->high[c] += step;
    }
}

static void write_bounds(const struct pixel_encoding *encoding, struct plane *plane, size_t index,
                         struct range *range, unsigned components)
{
    for (int i = 0; i < encoding->count; i++)
        allow_conversion(range, encoding->channels[i]);
    if (encoding->channels[0].kind == PIXEL_SHARED && range->origin[0].kind != PIXEL_SHARED)
        allow_shared_exponent(range);
    uint8_t low[16] = {0};
    uint8_t high[16] = {0};
    pixel_encode(encoding, low, range->low, components, PIXEL_DOWN);
    pixel_encode(encoding, high, range->high, components, PIXEL_UP);
    bool shared_differs = encoding->channels[0].kind == PIXEL_SHARED && memcmp(low, high, 4) != 0;

    uint8_t certainty = plane_certainty(plane, index);
    bool any_bounded = false;
    for (int i = 0; i < encoding->count; i++) {
        struct pixel_channel channel = encoding->channels[i];
        if (!(components >> channel.component & 1))
            continue;
        enum certainty of_channel = range->certainty[channel.component];
        if (of_channel == CERTAINTY_EXACT &&
            (shared_differs ||
             pixel_channel_read(channel, low) != pixel_channel_read(channel, high)))
            of_channel = CERTAINTY_BOUNDED;
        any_bounded |= of_channel == CERTAINTY_BOUNDED;
        certainty = certainty_with(certainty, 1U << channel.component, of_channel);
    }
    range_set_certainty(plane, index, certainty);
    if (!any_bounded)
        return;
    plane_expand(plane, true);
    size_t offset = index * (size_t)plane->texel_size;
    pixel_encode(encoding, plane->low + offset, range->low, components, PIXEL_DOWN);
    pixel_encode(encoding, plane->high + offset, range->high, components, PIXEL_UP);
}

// As pixel_channel_encode does it.
static inline uint8_t encode_byte(double value, enum pixel_rounding rounding)
{
    double scaled = value > 0 ? value < 1 ? value * 255 : 255 : 0,
           nearest = scaled + 0x1p52 - 0x1p52;
    double excess = rounding == PIXEL_DOWN ? nearest - scaled : scaled - nearest;
    int step = rounding != PIXEL_NEAREST && excess > scaled * 0x1p-50;
    return (uint8_t)((int)nearest + (rounding == PIXEL_DOWN ? -step : step));
}

static void write_bytes(const struct codec *codec, struct plane *plane, size_t index,
                        const struct range *range)
{
    size_t offset = index * (size_t)plane->texel_size;
    uint8_t certainties = 0;
    for (int i = 0; i < codec->encoding.count; i++) {
        int c = codec->encoding.channels[i].component;
        size_t at = offset + codec->encoding.channels[i].offset / 8;
        plane->texels[at] = encode_byte(range->value[c], PIXEL_NEAREST);
        if (!plane->tracked)
            continue;
        uint8_t low = encode_byte(range->low[c], PIXEL_DOWN),
                high = encode_byte(range->high[c], PIXEL_UP);
        int certainty = !isfinite(range->low[c] + range->high[c] + range->value[c])
                            ? unknown_by_drivers_choice("the conversion of an infinity or a NaN")
                        : range->certainty[c] ? range->certainty[c]
                                              : low != high;
        certainties |= (uint8_t)(certainty << 2 * c);
        if (certainty != CERTAINTY_BOUNDED)
            continue;
        if (!plane->low)
            plane_expand(plane, true);
        plane->low[at] = low;
        plane->high[at] = high;
    }
    if (plane->tracked)
        range_set_certainty(plane, index, certainties);
}

void range_write(const struct codec *codec, struct plane *plane, size_t index,
                 const struct range *range, unsigned components)
{
    struct range written = *range;
    if (codec->srgb)
        encode_srgb(&written, plane->tracked);
    if (codec->bytes && components == COMPONENT_ALL) {
        write_bytes(codec, plane, index, &written);
        return;
    }
    pixel_encode(&codec->encoding, plane->texels + index * (size_t)plane->texel_size, written.value,
                 components, PIXEL_NEAREST);
    if (!plane->tracked)
        return;
    write_bounds(&codec->encoding, plane, index, &written, components);
    // A view may see the bits of this texel as components that this encoding lacks.
    unsigned stored = codec_components(codec);
    if (!(stored & ~components) && stored != COMPONENT_ALL)
        range_set_certainty(plane, index,
                            certainty_with(plane_certainty(plane, index), COMPONENT_ALL & ~stored,
                                           CERTAINTY_EXACT));
}
