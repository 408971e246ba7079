// Reading and writing a vector of quads, whatever the size of their texels.
#include "reference/raster/lanes/quad.h"

INLINE uint8_t *lane_address(const struct quad_texels *texels, int lane, int size)
{
    return texels->first[lane / 4] + (size_t)(lane / 2 % 2) * texels->row_size + lane % 2 * size;
}

// A row of a quad of two-word texels is as large as a quad of words.
INLINE void load_two_words(const struct quad_texels *texels, ints texel[2])
{
    ints rows[2];
    UNROLLED
    for (int row = 0; row < 2; row++) {
        quad_ints parts[QUADS_PER_VECTOR];
        UNROLLED
        for (int q = 0; q < QUADS_PER_VECTOR; q++)
            parts[q] = *(const quad_ints *)lane_address(texels, 4 * q + 2 * row, 8);
        rows[row] = join_quads(parts);
    }
    texel[0] = MIX_QUADS(rows[0], rows[1], 0, 2, 4, 6);
    texel[1] = MIX_QUADS(rows[0], rows[1], 1, 3, 5, 7);
}

INLINE void store_two_words(const struct quad_texels *texels, unsigned lanes, const ints texel[2])
{
    ints chosen = lanes_of(lanes);
    union spilled rows[2], masks[2];
    spill(&rows[0], MIX_QUADS(texel[0], texel[1], 0, 4, 1, 5));
    spill(&rows[1], MIX_QUADS(texel[0], texel[1], 2, 6, 3, 7));
    spill(&masks[0], WITHIN_QUADS(chosen, 0, 0, 1, 1));
    spill(&masks[1], WITHIN_QUADS(chosen, 2, 2, 3, 3));
    UNROLLED
    for (int i = 0; i < 2 * QUADS_PER_VECTOR; i++) {
        quad_ints *stored = (quad_ints *)lane_address(texels, 2 * i, 8);
        *stored = select_quad(masks[i % 2].quads[i / 2], rows[i % 2].quads[i / 2], *stored);
    }
}

void load_quads(const struct quad_texels *texels, unsigned lanes, ints texel[4])
{
    if (texels->inside && texels->size == 4) {
        texel[0] = load_words(texels, 4);
    } else if (texels->inside && texels->size == 8) {
        load_two_words(texels, texel);
    } else if (texels->inside && texels->size < 4) {
        texel[0] = load_words(texels, texels->size);
    } else {
        const uint8_t *addresses[WIDTH];
        UNROLLED
        for (int lane = 0; lane < WIDTH; lane++)
            addresses[lane] =
                lane_address(texels, lanes >> lane & 1 ? lane : lane & ~3, texels->size);
        gather_four_words(addresses, 1, all_ints(0), texel);
    }
}

INLINE void store_each(const struct quad_texels *texels, int size, unsigned lanes,
                       const union spilled rows[4])
{
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        memcpy(lane_address(texels, lane, size), &rows[lane % 4].quads[lane / 4], (size_t)size);
    }
}

void store_quads(const struct quad_texels *texels, unsigned lanes, const ints texel[4])
{
    if (texels->inside && texels->size == 4) {
        store_words(texels, 4, lanes, texel[0]);
    } else if (texels->inside && texels->size == 8) {
        store_two_words(texels, lanes, texel);
    } else if (texels->inside && texels->size < 4) {
        store_words(texels, texels->size, lanes, texel[0]);
    } else {
        ints turned[4] = {texel[0], texel[1], texel[2], texel[3]};
        transpose_quads(turned);
        const union spilled rows[4] = {{turned[0]}, {turned[1]}, {turned[2]}, {turned[3]}};
        // Constant sizes make plain moves of these.
        if (texels->size == 6)
            store_each(texels, 6, lanes, rows);
        else if (texels->size == 12)
            store_each(texels, 12, lanes, rows);
        else if (texels->size == 16)
            store_each(texels, 16, lanes, rows);
        else
            store_each(texels, texels->size, lanes, rows);
    }
}
