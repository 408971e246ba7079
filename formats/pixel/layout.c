#include "formats/pixel/layout.h"

// Wide enough for a product of three 31-bit sizes and a pixel's.
__extension__ typedef unsigned __int128 wide;

struct wide_layout {
    wide first, row_size, row_stride, image_stride, rows, images;
};

static wide divided_up(wide value, int divisor)
{
    return (value + (wide)divisor - 1) / (wide)divisor;
}

static bool is_sane(const struct pixel_store *store, int width, int height, int depth)
{
    return (width | height | depth | store->alignment | store->row_length | store->image_height |
            store->skip_pixels | store->skip_rows | store->skip_images) >= 0;
}

static bool narrow(const struct wide_layout *from, struct pixel_layout *layout)
{
    *layout = (struct pixel_layout){0};
    if (!from->row_size || !from->rows || !from->images)
        return true;
    wide end = from->first + (from->images - 1) * from->image_stride +
               (from->rows - 1) * from->row_stride + from->row_size;
    *layout = (struct pixel_layout){(size_t)from->first,
                                    (size_t)from->row_size,
                                    (size_t)from->row_stride,
                                    (size_t)from->image_stride,
                                    (size_t)from->rows,
                                    (size_t)from->images,
                                    (size_t)end};
    return end >> 62 == 0;
}

bool pixel_layout_plain(const struct pixel_store *store, GLenum format, GLenum type, int dimensions,
                        int width, int height, int depth, struct pixel_layout *layout)
{
    struct pixel_client client;
    if (!is_sane(store, width, height, depth) || !pixel_client_describe(format, type, &client))
        return false;
    wide bits = client.bitmap ? 1 : 8 * client.encoding.size;
    int alignment = store->alignment ? store->alignment : 1;
    wide row = divided_up(bits * (wide)(store->row_length ? store->row_length : width), 8);
    wide skipped_bits = bits * (wide)store->skip_pixels;
    bool has_images = dimensions == 3;

    struct wide_layout found = {
        .row_size = width ? divided_up(skipped_bits % 8 + bits * (wide)width, 8) : 0,
        .row_stride = divided_up(row, alignment) * (wide)alignment,
        .rows = (wide)height,
        .images = (wide)depth};
    found.image_stride =
        found.row_stride * (wide)(has_images && store->image_height ? store->image_height : height);
    found.first = skipped_bits / 8 + found.row_stride * (wide)store->skip_rows +
                  (has_images ? found.image_stride * (wide)store->skip_images : 0);
    bool fits = narrow(&found, layout);
    layout->first_bit = (int)(skipped_bits % 8);
    return fits;
}

bool pixel_layout_compressed(const struct pixel_store *store, int block_width, int block_height,
                             int block_size, int dimensions, int width, int height, int depth,
                             struct pixel_layout *layout)
{
    if (!is_sane(store, width, height, depth) || block_width < 1 || block_height < 1 ||
        block_size < 1)
        return false;
    // Each setting counts only if the program has stated the block's size along that axis.
    bool by_width = store->block_size > 0 && store->block_width > 0;
    bool by_height = store->block_size > 0 && store->block_height > 0 && dimensions > 1;
    bool by_depth = store->block_size > 0 && store->block_depth > 0 && dimensions > 2;

    struct wide_layout found = {.row_size = divided_up((wide)width, block_width) * (wide)block_size,
                                .rows = divided_up((wide)height, block_height),
                                .images = (wide)depth};
    found.row_stride = found.row_size;
    if (by_width && store->row_length)
        found.row_stride =
            divided_up((wide)store->row_length, store->block_width) * (wide)store->block_size;
    found.image_stride = found.row_stride * found.rows;
    if (by_height && store->image_height)
        found.image_stride =
            found.row_stride * divided_up((wide)store->image_height, store->block_height);
    if (by_width)
        found.first += (wide)(store->skip_pixels / store->block_width) * (wide)store->block_size;
    if (by_height)
        found.first += (wide)(store->skip_rows / store->block_height) * found.row_stride;
    if (by_depth)
        found.first += (wide)(store->skip_images / store->block_depth) * found.image_stride;
    return narrow(&found, layout);
}

void pixel_swap_bytes(uint8_t *bytes, size_t size, int element_size)
{
    for (size_t at = 0; element_size > 1 && at < size; at += (size_t)element_size) {
        for (size_t low = at, high = at + (size_t)element_size - 1; low < high; low++, high--) {
            uint8_t byte = bytes[low];
            bytes[low] = bytes[high];
            bytes[high] = byte;
        }
    }
}
