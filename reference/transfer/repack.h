// Rows of texels whose channels are all fractions, moved to another such encoding word by word.
#pragma once

#include "reference/transfer/range.h"

enum repacking {
    REPACK_NOT,
    REPACK_BYTES,  // nothing is lost
    REPACK_SCALED, // each channel is rounded to the nearest
};

struct repack {
    enum repacking kind;
    size_t from_size, to_size;
    uint32_t ones; // the bits of an alpha that the source lacks
    int count;
    struct pixel_channel from[4], to[4];
};

struct repack repack_of(const struct codec *from, const struct codec *to);
// Touches no byte outside the rows.
void repack_row(const struct repack *repack, uint8_t *to, const uint8_t *from, size_t count);
