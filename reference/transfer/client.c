#include "reference/transfer/client.h"

bool client_layout(const struct client_pixels *pixels, const struct pixel_format *compressed,
                   struct box box, struct pixel_layout *layout)
{
    bool described =
        compressed
            ? pixel_layout_compressed(pixels->layout, compressed->block_width,
                                      compressed->block_height, compressed->size,
                                      pixels->dimensions, box.width, box.height, box.depth, layout)
            : pixel_layout_plain(pixels->layout, pixels->format, pixels->type, pixels->dimensions,
                                 box.width, box.height, box.depth, layout);
    if (!described || !layout->end)
        return false;
    if (!pixels->buffer)
        return pixels->pointer;
    size_t offset = (uintptr_t)pixels->pointer;
    return offset <= pixels->buffer->size && layout->end <= pixels->buffer->size - offset;
}

uint8_t *client_memory(const struct client_pixels *pixels)
{
    return pixels->buffer ? pixels->buffer->bytes + (uintptr_t)pixels->pointer
                          : (uint8_t *)pixels->pointer;
}

void client_unpack_bits(const uint8_t *bits, int first_bit, bool lsb_first, int count,
                        uint8_t *bytes)
{
    for (size_t i = 0, bit = (size_t)first_bit; i < (size_t)count; i++, bit++)
        bytes[i] = bits[bit / 8] >> (lsb_first ? bit % 8 : 7 - bit % 8) & 1;
}

void image_touch(const struct image *image, struct box box)
{
    int first = image->rows_are_layers ? box.y : box.z;
    int count = image->rows_are_layers ? box.height : box.depth;
    struct rect rect = {box.x, image->rows_are_layers ? 0 : box.y, box.width, box.height};
    for (int layer = first; layer < first + count; layer++)
        plane_touch_rect(image->planes[layer], rect);
}

static int blocks_for(int texels, int block)
{
    return texels / block + (texels % block > 0);
}

struct box box_in_blocks(const struct image *image, struct box box)
{
    int width = image->format->block_width;
    int height = image->rows_are_layers ? 1 : image->format->block_height;
    return (struct box){box.x / width,
                        box.y / height,
                        box.z,
                        blocks_for(box.width, width),
                        blocks_for(box.height, height),
                        box.depth};
}

bool image_holds(const struct image *image, struct box blocks)
{
    if (!image->planes || (blocks.x | blocks.y | blocks.z) < 0 || blocks.width < 1 ||
        blocks.height < 1 || blocks.depth < 1)
        return false;
    struct box all = box_in_blocks(image, image_box(image));
    return blocks.width <= all.width - blocks.x && blocks.height <= all.height - blocks.y &&
           blocks.depth <= all.depth - blocks.z;
}
