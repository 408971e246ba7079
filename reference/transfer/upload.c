// From the program's memory or a pixel buffer into images.
#include "formats/base/alloc.h"
#include "reference/state/context.h"
#include "reference/transfer/client.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/observer.h"

#include <stdlib.h>
#include <string.h>

// A row of the client's, as a plane.
struct client_row {
    struct plane plane;
    uint8_t *copy;      // for when its bytes must be rearranged
    uint8_t *certainty; // for when it comes from a buffer whose bytes differ in that
};

static void load_row(struct client_row *row, const struct client_pixels *pixels,
                     const struct pixel_client *client, const struct pixel_layout *layout,
                     size_t offset)
{
    struct plane *plane = &row->plane;
    const uint8_t *bytes = client_memory(pixels) + offset;
    size_t size = (size_t)plane->texel_size;
    bool bitmap = client && client->bitmap;
    bool swapped = client && pixels->layout->swap_bytes && client->element_size > 1;
    plane->texels = (uint8_t *)bytes;
    if (bitmap || swapped)
        plane->texels = row->copy =
            row->copy ? row->copy : alloc_zeroed((size_t)plane->width, size);
    if (swapped)
        pixel_swap_bytes(memcpy(row->copy, bytes, layout->row_size), layout->row_size,
                         client->element_size);
    if (bitmap)
        client_unpack_bits(bytes, layout->first_bit, pixels->layout->lsb_first, plane->width,
                           row->copy);

    const struct store *buffer = pixels->buffer;
    size_t start = (uintptr_t)pixels->pointer + offset;
    enum certainty least =
        buffer ? store_certainty(buffer, start, layout->row_size) : CERTAINTY_EXACT;
    plane->uniform_certainty = certainty_with(0, COMPONENT_ALL, least);
    plane->certainty = NULL;
    if (least == CERTAINTY_EXACT || !buffer->certainty || bitmap)
        return;
    plane->certainty = row->certainty =
        row->certainty ? row->certainty : alloc_zeroed((size_t)plane->width, 1);
    for (size_t x = 0; x < (size_t)plane->width; x++)
        row->certainty[x] =
            certainty_with(0, COMPONENT_ALL, store_certainty(buffer, start + x * size, size));
}

// `conversion` and `client` are NULL for blocks, in which `box` then counts.
static void upload_rows(const struct image *image, struct box box,
                        const struct client_pixels *pixels, const struct pixel_layout *layout,
                        const struct pixel_client *client, const struct conversion *conversion)
{
    struct client_row row = {{.width = box.width,
                              .height = 1,
                              .samples = 1,
                              .texel_size = client ? client->encoding.size : image->format->size}};
    for (int z = 0; z < box.depth; z++) {
        for (int y = 0; y < box.height; y++) {
            load_row(&row, pixels, client, layout,
                     layout->first + (size_t)z * layout->image_stride +
                         (size_t)y * layout->row_stride);
            struct image_row to = image_row(image, box.y + y, box.z + z);
            size_t index = plane_index(to.plane, box.x, to.y, 0);
            if (conversion)
                convert_row(conversion, to.plane, index, &row.plane, 0, 0, box.width);
            else
                plane_copy_row(to.plane, index, &row.plane, 0, box.width);
        }
    }
    image_touch(image, box);
    free(row.copy);
    free(row.certainty);
}

static void upload_plain(struct context *context, const struct image *image, struct box box,
                         const struct client_pixels *pixels, const struct pixel_layout *layout)
{
    struct pixel_client client;
    if (!image_holds(image, box) || !pixel_client_describe(pixels->format, pixels->type, &client))
        return;
    struct conversion conversion = {codec_of(&client.encoding), codec_of_format(image->format),
                                    COMPONENT_ALL};
    if (client.encoding.base == GL_STENCIL_INDEX)
        conversion.components = COMPONENT_STENCIL;
    else if (client.encoding.base == GL_DEPTH_COMPONENT && pixel_format_has_stencil(image->format))
        conversion.components = COMPONENT_DEPTH;
    conversion.clamp = pixel_format_has_depth(image->format);
    conversion_prepare(&conversion, context);
    // Marking first keeps the certainty of a whole, exact image in one byte.
    image_mark(context, image, box, conversion.components, CERTAINTY_EXACT);
    upload_rows(image, box, pixels, layout, &client, &conversion);
    note_upload(context, image, box, pixels->buffer);
    if (conversion.components == COMPONENT_DEPTH)
        image_mark(context, image, box, COMPONENT_STENCIL, CERTAINTY_UNDEFINED);
}

void transfer_upload(struct context *context, const struct image *image, struct box box,
                     const struct client_pixels *pixels)
{
    struct pixel_layout layout;
    if (!image->planes || !client_layout(pixels, NULL, box, &layout))
        return;
    note_rows(context, pixels, &layout);
    note_use(context, image, box, TRANSFER_UPLOADS);
    if (transfers_are_skipped())
        return;
    if (!image_is_compressed(image)) {
        upload_plain(context, image, box, pixels, &layout);
        return;
    }
    struct image plain = image_decompress(context, image);
    if (image_holds(&plain, box)) {
        upload_plain(context, &plain, box, pixels, &layout);
        image_compress(context, image, &plain, box);
    }
    image_release(&plain);
}

void transfer_upload_compressed(struct context *context, const struct image *image, struct box box,
                                const struct client_pixels *pixels)
{
    struct pixel_layout layout;
    if (!image->planes || image->rows_are_layers ||
        !client_layout(pixels, image->format, box, &layout) ||
        !image_holds(image, box_in_blocks(image, box)))
        return;
    observe_box(image, box_in_blocks(image, box), true);
    image_mark(context, image, box, COMPONENT_ALL, CERTAINTY_EXACT);
    upload_rows(image, box_in_blocks(image, box), pixels, &layout, NULL, NULL);
    note_upload(context, image, box_in_blocks(image, box), pixels->buffer);
}
