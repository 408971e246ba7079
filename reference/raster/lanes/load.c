// Loading the words of texels, each lane from a place of its own.
#include "reference/raster/lanes/sampling.h"

void choose_planes(const struct sampled_texture *texture, ints levels, ints layers,
                   struct lane_planes *planes)
{
    planes->same = !lanes_differing(levels, all_ints(levels[0])) &&
                   !lanes_differing(layers, all_ints(layers[0]));
    if (planes->same) {
        planes->texels[0] = texture->levels[levels[0]].planes[layers[0]]->texels;
        return;
    }
    union spilled level, layer;
    spill(&level, levels);
    spill(&layer, layers);
    UNROLLED
    for (int lane = 0; lane < WIDTH; lane++)
        planes->texels[lane] = texture->levels[level.lanes[lane]].planes[layer.lanes[lane]]->texels;
}

static __attribute__((noinline)) void load_from_huge(const struct lane_planes *planes, size_t size,
                                                     ints indices, ints texel[4])
{
    const uint8_t *addresses[WIDTH];
    for (int lane = 0; lane < WIDTH; lane++)
        addresses[lane] = planes->texels[planes->same ? 0 : lane] + (uint32_t)indices[lane] * size;
    gather_four_words(addresses, 1, all_ints(0), texel);
}

INLINE void load_at(const struct sampled_texture *texture, const struct lane_planes *planes,
                    ints indices, ints texel[4])
{
    ints found[4], offsets = (ints)((words)indices * (uint32_t)texture->codec.size);
    if (texture->huge) {
        load_from_huge(planes, (size_t)texture->codec.size, indices, texel);
        return;
    }
    if (planes->same)
        gather_four_words(planes->texels, 0, offsets, found);
    else
        gather_four_words(planes->texels, 1, offsets, found);
    UNROLLED
    for (int word = 0; word < 4; word++)
        texel[word] = found[word];
}

void load_texels(const struct sampled_texture *texture, const struct lane_planes *planes,
                 ints indices, ints texel[4])
{
    load_at(texture, planes, indices, texel);
}

// The word that starts `shift` bits, from 1 to 32, into `low`.
INLINE ints word_within(ints low, ints high, int shift)
{
    return (ints)((words)low >> 1 >> (shift - 1) | (words)high << (32 - shift));
}

// Of four words that start with a texel of up to 8 bytes, the texel that follows it where `moved`.
INLINE void next_texel(int size, const ints *first, ints moved, ints *next)
{
    if (size <= 4) {
        next[0] = select_ints(moved, word_within(first[0], first[1], 8 * size), first[0]);
        return;
    }
    UNROLLED
    for (int word = 0; word < 2; word++)
        next[word] = select_ints(
            moved, word_within(first[word + 1], first[word + 2], 8 * size - 32), first[word]);
}

void load_square(const struct sampled_texture *texture, const struct lane_planes *planes,
                 ints width, const struct axis axes[2], ints (*texels)[4])
{
    const int size = texture->codec.size;
    words left = (words)axes[0].index[0], step = (words)axes[0].index[1] - left;
    // One load has both texels of a row, unless they are large or the row wraps around.
    bool paired = size <= 8 && !lanes_above(step, (words)all_ints(1));
    for (int row = 0; row < 2; row++) {
        words first = (words)axes[1].index[row] * (words)width + left;
        load_at(texture, planes, (ints)first, texels[2 * row]);
        if (paired)
            next_texel(size, texels[2 * row], -(ints)step, texels[2 * row + 1]);
        else
            load_texels(texture, planes, (ints)(first + step), texels[2 * row + 1]);
    }
}
