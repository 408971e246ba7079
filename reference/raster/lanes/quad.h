// Quads: their coverage, and reading and writing their texels.
#pragma once

#include "reference/raster/lanes/kernels.h"

// The pixels of which any sample is covered.
INLINE unsigned covered_pixels(coverage_mask coverage)
{
    coverage |= coverage >> 32;
    coverage |= coverage >> 16;
    coverage |= coverage >> 8;
    return (unsigned)(coverage | coverage >> 4) & 15;
}

INLINE int first_sample(coverage_mask coverage)
{
    return coverage ? __builtin_ctzll(coverage) / 4 : 0;
}

INLINE quad_ints quad_lanes(unsigned pixels)
{
    const quad_ints each = {1, 2, 4, 8};
    return ((int32_t)pixels & each) == each;
}

INLINE quad_ints select_quad(quad_ints condition, quad_ints yes, quad_ints no)
{
    return (condition & yes) | (~condition & no);
}

// At an odd width or height, the last quads hang over the edge.
INLINE bool quad_is_inside(const struct view *view, const struct quad *quad)
{
    return quad->x + 1 < view->width && quad->y + 1 < view->height;
}

INLINE uint8_t *quad_address(const struct view *view, int size, const struct quad *quad, int sample)
{
    return view->texels + (size_t)sample * view->sample_size + (size_t)quad->y * view->row_size +
           (size_t)quad->x * (size_t)size;
}

typedef uint64_t quad_rows __attribute__((vector_size(16)));

// Two texels, each moved to a word of its own. Bits past a texel's size mean nothing.
INLINE uint64_t load_pair(const uint8_t *address, int size)
{
    uint64_t pair = 0;
    uint32_t first = 0;
    uint16_t rest = 0;
    if (size == 4) {
        memcpy(&pair, address, 8);
        return pair;
    }
    // No byte of another quad is touched, since it may be another thread's.
    if (size > 1)
        memcpy(&first, address, 4);
    if (size != 2)
        memcpy(&rest, address + 2 * size - 2, 2);
    pair = size == 1 ? rest : first | (uint64_t)rest << 32;
    return (uint32_t)pair | pair >> 8 * size << 32;
}

INLINE void store_pair(uint8_t *address, int size, uint64_t pair)
{
    if (size == 4) {
        memcpy(address, &pair, 8);
        return;
    }
    pair = (pair & ((1U << 8 * size) - 1)) | pair >> 32 << 8 * size;
    uint32_t first = (uint32_t)pair;
    uint16_t rest = (uint16_t)(size == 1 ? pair : pair >> 32);
    if (size > 1)
        memcpy(address, &first, 4);
    if (size != 2)
        memcpy(address + 2 * size - 2, &rest, 2);
}

// These two are for texels of at most one word, in a quad that is inside.
INLINE quad_ints load_word_quad(const uint8_t *address, size_t row_size, int size)
{
    return (quad_ints)(quad_rows){load_pair(address, size), load_pair(address + row_size, size)};
}

INLINE void store_word_quad(uint8_t *address, size_t row_size, int size, quad_ints texels)
{
    store_pair(address, size, ((quad_rows)texels)[0]);
    store_pair(address + row_size, size, ((quad_rows)texels)[1]);
}

INLINE void copy_texel(void *to, const void *from, int size)
{
    // Constant sizes make single moves of these.
    if (size == 1)
        memcpy(to, from, 1);
    else if (size == 2)
        memcpy(to, from, 2);
    else if (size == 8)
        memcpy(to, from, 8);
    else if (size == 16)
        memcpy(to, from, 16);
    else
        memcpy(to, from, (size_t)size);
}

// Each word of the texels of some pixels; what the others hold means nothing.
INLINE void load_quad(const struct view *view, int size, const struct quad *quad, int sample,
                      unsigned pixels, quad_ints texel[4])
{
    const uint8_t *address = quad_address(view, size, quad, sample);
    if (size <= 4 && quad_is_inside(view, quad)) {
        texel[0] = load_word_quad(address, view->row_size, size);
        texel[1] = texel[2] = texel[3] = (quad_ints){0};
        return;
    }
    int32_t found[4][4] = {0};
    UNROLLED
    for (int i = 0; i < 4; i++)
        if (pixels >> i & 1)
            copy_texel(found[i], address + i / 2 * view->row_size + i % 2 * size, size);
    UNROLLED
    for (int word = 0; word < 4; word++)
        texel[word] = (quad_ints){found[0][word], found[1][word], found[2][word], found[3][word]};
}

INLINE void store_quad(const struct view *view, int size, const struct quad *quad, int sample,
                       unsigned pixels, const quad_ints texel[4])
{
    uint8_t *address = quad_address(view, size, quad, sample);
    if (size <= 4 && quad_is_inside(view, quad)) {
        quad_ints old = load_word_quad(address, view->row_size, size);
        store_word_quad(address, view->row_size, size,
                        select_quad(quad_lanes(pixels), texel[0], old));
        return;
    }
    UNROLLED
    for (int i = 0; i < 4; i++) {
        quad_ints one = {texel[0][i], texel[1][i], texel[2][i], texel[3][i]};
        if (pixels >> i & 1)
            copy_texel(address + i / 2 * view->row_size + i % 2 * size, &one, size);
    }
}

// The low bits of GL_NEVER to GL_ALWAYS say whether less, equal and greater pass.
#define COMPARE(function, a, b)                                                            \
    ((((a) < (b)) & -(int)((function)&1)) | (((a) == (b)) & -(int)((function) >> 1 & 1)) | \
     (((a) > (b)) & -(int)((function) >> 2 & 1)))
