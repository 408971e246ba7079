// What a driver may have for the texels of a texture. Colours are before the swizzle.
#pragma once

#include "reference/bounds/channels.h"
#include "reference/bounds/steps.h"

// One way of reading a texture, made ready for many lookups.
struct texel_reader {
    const struct sampled_texture *sampled;
    struct steps steps;
    struct channel_layout channels;
    vfloat widening;       // that a fraction may get, unless it is 0 or 1
    struct interval range; // of the format
    vfloat slack;          // of decoding its blocks
    uint64_t serial;       // unique among readers
    bool bytes;            // each channel is a fraction in a byte, and then these hold:
    vint byte_masks;       // the bits of each channel,
    vfloat byte_ones;      // and their value when all are set
};

struct bounded_texture {
    const struct sampled_texture *sampled;
    struct texel_reader reader;
    struct texel_reader encoded; // leaves sRGB as it is; filled in only if `reader` decodes it
};

struct bounded_texture bounded_texture_of(const struct sampled_texture *sampled);

// The texel must be within the level.
struct intervals bound_texel(const struct texel_reader *reader, const struct sampled_level *level,
                             int x, int y, int layer, int sample);
// All the texels of a rectangle that is within the level. This reads each of them.
struct intervals bound_each_texel(const struct texel_reader *reader,
                                  const struct sampled_level *level, struct rect rect, int layer);
struct intervals bound_border(const struct texel_reader *reader);
// All that a lookup in the texture's format can give.
struct intervals bound_any_texel(const struct texel_reader *reader);
// What a shadow lookup makes of a texel; other lookups leave it as it is.
struct intervals bound_comparison(const struct texel_reader *reader, struct interval reference,
                                  struct intervals texel);
// Converts the red, green and blue of what the `encoded` reader gave. The first must come before.
void prepare_srgb_decoding(void);
struct intervals bound_srgb_decoding(struct intervals encoded);

// Whether every texel of a layer is exactly what the reference holds.
static inline bool layer_is_exact(const struct sampled_texture *texture,
                                  const struct sampled_level *level, int layer)
{
    const struct plane *source = level->sources[layer];
    return !source->certainty && !source->uniform_certainty &&
           (texture->format->compression ? !texture->may_be_undecodable
                                         : level->planes[layer] == source);
}

// For a reader of `bytes`, and an exact texel. It is as it is stored, without slack or sRGB.
VECTOR_INLINE vfloat stored_bytes(const struct texel_reader *reader, const uint8_t *texel)
{
    int32_t word;
    memcpy(&word, texel, sizeof word);
    vint bits = word & reader->byte_masks;
    bits = (vint)vector_select(reader->byte_masks < 0, (vuint)bits >> 1, (vuint)bits);
    return vector_from_int(bits) / reader->byte_ones;
}

// What a driver may make of such values.
struct intervals decode_bytes(const struct texel_reader *reader, vfloat low, vfloat high);

VECTOR_INLINE struct intervals bound_bytes(const struct texel_reader *reader, const uint8_t *texel)
{
    vfloat stored = stored_bytes(reader, texel);
    return reader->steps.codec.srgb || reader->sampled->format->compression
               ? decode_bytes(reader, stored, stored)
               : intervals_at(stored);
}

// What a driver may make of the values of exact texels that are not `bytes`. It may widen a narrow
// fraction to 8 bits and convert a wide one less exactly, but 0 and 1 stay as they are. It may
// flush a denormal, and need not have infinities or NaNs.
VECTOR_INLINE struct intervals bound_channels(const struct texel_reader *reader,
                                              const uint8_t *texel)
{
    const struct channel_layout *layout = &reader->channels;
    vfloat value = channels_decode(layout, channels_load(layout, texel));
    if (layout->kind == CHANNELS_FRACTIONS) {
        vfloat slack = (vfloat)((vint)reader->widening & (value > 0) & (value < 1));
        return (struct intervals){vector_max(value - slack, vector_of(0)),
                                  vector_min(value + slack, vector_of(1))};
    }
    vfloat size = vector_abs(value);
    vint denormal =
        (size < (layout->kind == CHANNELS_FLOATS ? FLT_MIN : (float)SMALLEST_NORMAL_HALF)) &
        (size > 0);
    if (__builtin_expect(!bits_from_lanes(denormal | ~(size < INFINITY)), true))
        return intervals_at(value);
    return intervals_where(size < INFINITY,
                           (struct intervals){(vfloat)((vint)value & ~(denormal & (value > 0))),
                                              (vfloat)((vint)value & ~(denormal & (value < 0)))},
                           intervals_endless(CERTAINTY_EXACT));
}

// Whether one of the two functions above serves all texels of a layer.
static inline bool layer_is_plain(const struct texel_reader *reader,
                                  const struct sampled_level *level, int layer)
{
    const struct plane *source = level->sources[layer];
    return reader->bytes ? layer_is_exact(reader->sampled, level, layer)
                         : level->planes[layer] == source && !source->certainty &&
                               channels_are_exact(&reader->channels, source, 0);
}

VECTOR_INLINE struct intervals bound_plain_texel(const struct texel_reader *reader,
                                                 const uint8_t *texel)
{
    return reader->bytes ? bound_bytes(reader, texel) : bound_channels(reader, texel);
}
