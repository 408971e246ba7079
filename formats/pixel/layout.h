// Pixels in a program's memory: what a (format, type) pair is, and where the pixel store puts them.
#pragma once

#include "formats/pixel/encoding.h"

#include <stddef.h>

// One direction's glPixelStore state. The initial alignment is 4, and all else 0.
struct pixel_store {
    int alignment, row_length, image_height;
    int skip_pixels, skip_rows, skip_images;
    int block_width, block_height, block_depth, block_size; // GL_*_COMPRESSED_BLOCK_*
    bool swap_bytes, lsb_first;
    bool invert; // MESA_pack_invert
};

struct pixel_client {
    // For GL_BITMAP, of one byte that holds 0 or 1.
    struct pixel_encoding encoding;
    int element_size; // what alignment and byte swapping go by
    bool integer;     // a *_INTEGER format
    bool packed;
    bool bitmap;
};

// The number of components of a client format; 0 if it is none.
int pixel_client_components(GLenum format);
// The size of an element of a client type, packed or not; 0 if it is none.
int pixel_type_size(GLenum type);
// False if either is unknown, or if the two do not go together in any API.
bool pixel_client_describe(GLenum format, GLenum type, struct pixel_client *client);

// Offsets from the call's pointer. Compressed images count in rows of blocks.
struct pixel_layout {
    size_t first;    // of the first pixel
    size_t row_size; // the bytes that a row needs
    size_t row_stride, image_stride;
    size_t rows, images;
    size_t end;    // past the last byte needed; 0 if there are no pixels
    int first_bit; // GL_BITMAP: the first pixel's number within its byte
};

// `dimensions` is the command's: only 3 heeds the image settings. These return false for a pair
// that is none, a negative size or setting, or an image that ends beyond 2^62.
bool pixel_layout_plain(const struct pixel_store *store, GLenum format, GLenum type, int dimensions,
                        int width, int height, int depth, struct pixel_layout *layout);
bool pixel_layout_compressed(const struct pixel_store *store, int block_width, int block_height,
                             int block_size, int dimensions, int width, int height, int depth,
                             struct pixel_layout *layout);

void pixel_swap_bytes(uint8_t *bytes, size_t size, int element_size);
