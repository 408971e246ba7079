// Finding a transfer's pixels in the program's memory or buffer.
#pragma once

#include "reference/transfer/transfer.h"

// False if there is nothing to transfer, or no room for it. `compressed` is the blocks' format, or
// NULL.
bool client_layout(const struct client_pixels *pixels, const struct pixel_format *compressed,
                   struct box box, struct pixel_layout *layout);
uint8_t *client_memory(const struct client_pixels *pixels);
// A row of GL_BITMAP, as a byte for each pixel.
void client_unpack_bits(const uint8_t *bits, int first_bit, bool lsb_first, int count,
                        uint8_t *bytes);

// Where a row of a box lies in an image.
struct image_row {
    struct plane *plane;
    int y;
};

static inline struct image_row image_row(const struct image *image, int y, int z)
{
    return image->rows_are_layers ? (struct image_row){image->planes[y], 0}
                                  : (struct image_row){image->planes[z], y};
}

// Tells each plane of a box, in texels or blocks, that it was written.
void image_touch(const struct image *image, struct box box);
// The same box in blocks.
struct box box_in_blocks(const struct image *image, struct box box);
// Whether a box that is not empty lies within an image's texels or blocks.
bool image_holds(const struct image *image, struct box blocks);
