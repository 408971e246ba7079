// A texel of up to four bytes as one word, whose channels compare as the integers that they are.
// That is many times quicker than a struct range, and serves nearly all that is drawn to.
#pragma once

#include "formats/base/integers.h"
#include "formats/pixel/encoding.h"
#include "reference/state/plane.h"

#include <string.h>

struct code_layout {
    size_t size;       // 0 if the encoding has none
    uint32_t masks[4]; // by component
};

struct code_layout code_layout_of(const struct pixel_encoding *encoding);

enum {
    CODES_AT_ONCE = 4
};

typedef uint32_t code_vector __attribute__((vector_size(4 * CODES_AT_ONCE)));

// Bits outside the masks mean nothing.
static inline uint32_t code_load(const struct code_layout *layout, const uint8_t *texels,
                                 size_t index)
{
    uint32_t word;
    memcpy(&word, texels + index * layout->size, sizeof word);
    return word;
}

static inline code_vector codes_load(const struct code_layout *layout, const uint8_t *texels,
                                     size_t index)
{
    code_vector words;
    if (layout->size == 4)
        return *(const code_vector *)memcpy(&words, texels + 4 * index, sizeof words);
    return (code_vector){code_load(layout, texels, index), code_load(layout, texels, index + 1),
                         code_load(layout, texels, index + 2),
                         code_load(layout, texels, index + 3)};
}

// Those of as many texels, from a plane that has an array of them.
static inline code_vector certainties_load(const struct plane *plane, size_t index)
{
    uint32_t four;
    memcpy(&four, plane->certainty + index, sizeof four);
    return (code_vector){four & 255, four >> 8 & 255, four >> 16 & 255, four >> 24};
}

static inline bool codes_any(code_vector words)
{
    uint64_t halves[2];
    memcpy(halves, &words, sizeof halves);
    return halves[0] | halves[1];
}

// Replaces some bits of a texel.
static inline void code_store(const struct code_layout *layout, uint8_t *texels, size_t index,
                              uint32_t bits, uint32_t word)
{
    word = (word & bits) | (code_load(layout, texels, index) & ~bits);
    if (layout->size == 4)
        memcpy(texels + 4 * index, &word, 4);
    for (size_t i = 0; layout->size < 4 && i < layout->size; i++)
        texels[index * layout->size + i] = (uint8_t)(word >> 8 * i);
}

// Whether some components of a driver's texel are within the bounds of a plane's, which is not
// `reinterpreted`.
static inline bool codes_allow(const struct code_layout *layout, const struct plane *plane,
                               size_t index, unsigned components, uint32_t actual)
{
    uint8_t certainty = plane_certainty(plane, index);
    uint32_t own = code_load(layout, plane->texels, index), low = own, high = own;
    if (certainty && plane->low) {
        low = code_load(layout, plane->low, index);
        high = code_load(layout, plane->high, index);
    }
    bool allowed = true;
    UNROLLED
    for (int c = 0; c < 4; c++) {
        uint32_t mask = components >> c & 1 ? layout->masks[c] : 0, code = actual & mask;
        enum certainty kind = certainty_of(certainty, c);
        allowed &= (kind > CERTAINTY_BOUNDED) | (code == (own & mask)) |
                   ((kind == CERTAINTY_BOUNDED) & (code >= (low & mask)) & (code <= (high & mask)));
    }
    return allowed;
}

// The same for all components of some texels in a row.
bool codes_allow_row(const struct code_layout *layout, const struct plane *plane,
                     const uint8_t *actual, size_t first, size_t count);
