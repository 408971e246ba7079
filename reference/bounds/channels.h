// The channels of one texel side by side, for the formats that nearly all images have. That is many
// times quicker than a struct range.
#pragma once

#include "reference/bounds/intervals.h"
#include "reference/transfer/range.h"

enum channel_kind {
    CHANNELS_OTHER, // nothing below serves these
    CHANNELS_FRACTIONS,
    CHANNELS_SMALL_FLOATS,
    CHANNELS_FLOATS,
};

// By component. The stencil that comes with a depth counts as absent.
struct channel_layout {
    enum channel_kind kind;
    bool four_bytes, four_halves; // in the order of the components
    uint8_t bytes[4], shifts[4];  // where each code starts
    uint8_t certainty_bits;       // those of a texel's that are about these channels
    vint masks;                   // of the codes; 0 where there is none
    vint to_half;                 // makes the code of a small float that of a half
    vfloat greatest;              // the code of a fraction that stands for 1
    vfloat absent;                // the values of what it lacks, and else 0
};

struct channel_layout channel_layout_of(const struct codec *codec);

// A plane is readable for 16 bytes past its end.
VECTOR_INLINE vint channels_load(const struct channel_layout *layout, const uint8_t *texel)
{
    if (layout->four_bytes) {
        uint8_t __attribute__((vector_size(4))) bytes;
        memcpy(&bytes, texel, sizeof bytes);
        return __builtin_convertvector(bytes, vint);
    }
    if (layout->four_halves) {
        uint16_t __attribute__((vector_size(8))) halves;
        memcpy(&halves, texel, sizeof halves);
        return __builtin_convertvector(halves, vint);
    }
    uint32_t words[4];
    for (int c = 0; c < 4; c++)
        memcpy(&words[c], texel + layout->bytes[c], sizeof *words);
    const uint8_t *shifts = layout->shifts;
    return (vint)(vuint){words[0] >> shifts[0], words[1] >> shifts[1], words[2] >> shifts[2],
                         words[3] >> shifts[3]} &
           layout->masks;
}

// As they are stored, so sRGB is not decoded.
VECTOR_INLINE vfloat channels_decode(const struct channel_layout *layout, vint codes)
{
    vfloat values = (vfloat)codes;
    if (layout->kind == CHANNELS_FRACTIONS)
        values = vector_from_int(codes) / layout->greatest;
    else if (layout->kind == CHANNELS_SMALL_FLOATS)
        values = vector_from_half((vuint)(layout->four_halves ? codes : codes * layout->to_half));
    return (vfloat)((vint)values | (vint)layout->absent);
}

// Whether channels_decode gives all that there is to say of a texel.
static inline bool channels_are_exact(const struct channel_layout *layout,
                                      const struct plane *plane, size_t index)
{
    return layout->kind && !(plane_certainty(plane, index) &
                             (plane->reinterpreted ? UINT8_MAX : layout->certainty_bits));
}

// The layout of colours that are floats, or else one of no kind.
struct channel_layout float_layout_of(const struct pixel_encoding *encoding,
                                      const struct plane *plane);

// For that layout: the bounds of each channel, which are its value unless it is bounded.
VECTOR_INLINE struct intervals channels_bounds(const struct channel_layout *layout,
                                               const struct plane *plane, size_t index)
{
    size_t offset = index * (size_t)plane->texel_size;
    vint own = channels_load(layout, plane->texels + offset), low = own, high = own;
    vint bounded = (plane_certainty(plane, index) & (vint){3, 12, 48, 192}) == (vint){1, 4, 16, 64};
    if (plane->low && bits_from_lanes(bounded)) {
        low ^= (own ^ channels_load(layout, plane->low + offset)) & bounded;
        high ^= (own ^ channels_load(layout, plane->high + offset)) & bounded;
    }
    return (struct intervals){channels_decode(layout, low), channels_decode(layout, high)};
}
