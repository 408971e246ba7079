#include "formats/pixel/layout.h"

// A product of three 31-bit sizes and a pixel's would overflow, so sizes stop at this one, which
// no image has.
#define TOO_LARGE (UINT64_C(1) << 62)

struct wide_layout {
    uint64_t first, row_size, row_stride, image_stride, rows, images;
};

static uint64_t divided_up(uint64_t value, int divisor)
{
    return (value + (uint64_t)divisor - 1) / (uint64_t)divisor;
}

// Gives base + count * stride, or TOO_LARGE.
static uint64_t advanced(uint64_t base, uint64_t count, uint64_t stride)
{
    uint64_t result;
    bool overflows = __builtin_mul_overflow(count, stride, &result) ||
                     __builtin_add_overflow(base, result, &result);
    return overflows || result > TOO_LARGE ? TOO_LARGE : result;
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
    uint64_t end = advanced(from->first + from->row_size, from->images - 1, from->image_stride);
    end = advanced(end, from->rows - 1, from->row_stride);
    *layout = (struct pixel_layout){(size_t)from->first,
                                    (size_t)from->row_size,
                                    (size_t)from->row_stride,
                                    (size_t)from->image_stride,
                                    (size_t)from->rows,
                                    (size_t)from->images,
                                    (size_t)end};
    return end < TOO_LARGE && (size_t)end == end;
}

bool pixel_layout_plain(const struct pixel_store *store, GLenum format, GLenum type, int dimensions,
                        int width, int height, int depth, struct pixel_layout *layout)
{
    struct pixel_client client;
    if (!is_sane(store, width, height, depth) || !pixel_client_describe(format, type, &client))
        return false;
    uint64_t bits = client.bitmap ? 1 : 8 * client.encoding.size;
    int alignment = store->alignment ? store->alignment : 1;
    uint64_t row = divided_up(bits * (uint64_t)(store->row_length ? store->row_length : width), 8);
    uint64_t skipped_bits = bits * (uint64_t)store->skip_pixels;
    bool has_images = dimensions == 3;

    struct wide_layout found = {
        .row_size = width ? divided_up(skipped_bits % 8 + bits * (uint64_t)width, 8) : 0,
        .row_stride = divided_up(row, alignment) * (uint64_t)alignment,
        .rows = (uint64_t)height,
        .images = (uint64_t)depth};
    int image_height = has_images && store->image_height ? store->image_height : height;
    found.image_stride = advanced(0, (uint64_t)image_height, found.row_stride);
    found.first = advanced(skipped_bits / 8, (uint64_t)store->skip_rows, found.row_stride);
    if (has_images)
        found.first = advanced(found.first, (uint64_t)store->skip_images, found.image_stride);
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

    struct wide_layout found = {.row_size =
                                    divided_up((uint64_t)width, block_width) * (uint64_t)block_size,
                                .rows = divided_up((uint64_t)height, block_height),
                                .images = (uint64_t)depth};
    found.row_stride = found.row_size;
    if (by_width && store->row_length)
        found.row_stride = divided_up((uint64_t)store->row_length, store->block_width) *
                           (uint64_t)store->block_size;
    uint64_t image_rows = by_height && store->image_height
                              ? divided_up((uint64_t)store->image_height, store->block_height)
                              : found.rows;
    found.image_stride = advanced(0, image_rows, found.row_stride);
    if (by_width)
        found.first = advanced(0, (uint64_t)(store->skip_pixels / store->block_width),
                               (uint64_t)store->block_size);
    if (by_height)
        found.first = advanced(found.first, (uint64_t)(store->skip_rows / store->block_height),
                               found.row_stride);
    if (by_depth)
        found.first = advanced(found.first, (uint64_t)(store->skip_images / store->block_depth),
                               found.image_stride);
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
