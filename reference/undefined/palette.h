// Replacing and comparing the components of texels, in any format that is not compressed.
#pragma once

#include "formats/pixel/format.h"
#include "reference/state/plane.h"

#include <string.h>

typedef uint64_t texel_bits __attribute__((vector_size(16)));

struct palette {
    const struct pixel_format *format;
    texel_bits masks[COMPONENT_ALL + 1]; // the bits of each set of components
    texel_bits other;                    // what stands in for a doubted texel, which is zero
};

// A texture and a target get unlike values, or to draw one to the other would seem to change
// nothing.
enum palette_role {
    PALETTE_OF_TEXTURE,
    PALETTE_OF_TARGET,
};

// `stencil` is to stand in for a stencil index.
void palette_init(struct palette *palette, const struct pixel_format *format,
                  enum palette_role role, unsigned stencil);
// Which of some components differ by more than could pass for rounding.
unsigned palette_compare(const struct palette *palette, const uint8_t *a, const uint8_t *b,
                         unsigned components);

// Whether these components take every bit of a texel.
bool palette_covers_texel(const struct palette *palette, unsigned components);
// Gives these components of `count` texels in a row their bits of `value`.
void palette_replace(const struct palette *palette, uint8_t *texels, size_t count,
                     unsigned components, texel_bits value);

// Sixteen bytes must be readable.
static inline texel_bits texel_bits_at(const uint8_t *texel)
{
    texel_bits bits;
    memcpy(&bits, texel, sizeof bits);
    return bits;
}

static inline unsigned palette_components_of(const struct palette *palette, texel_bits bits)
{
    unsigned components = 0;
    for (int c = 0; c < 4; c++) {
        texel_bits own = bits & palette->masks[1 << c];
        components |= (unsigned)((own[0] | own[1]) != 0) << c;
    }
    return components;
}
