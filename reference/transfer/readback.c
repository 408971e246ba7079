#include "reference/transfer/readback.h"

#include "formats/base/alloc.h"
#include "reference/state/unknown.h"
#include "reference/transfer/client.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/pixel_transfer.h"

#include <stdlib.h>
#include <string.h>

void readback_discard(struct context *context)
{
    struct readback *readback = context->transfer->readback;
    if (!readback)
        return;
    if (readback->plane != &readback->in_place)
        plane_release(readback->plane);
    free(readback);
    context->transfer->readback = NULL;
}

// Whether the program's memory is laid out as a plane, and nothing more is wanted of the pixels.
static bool can_read_in_place(const struct context *context, const struct readback *readback)
{
    const struct pixel_layout *layout = &readback->layout;
    return context->pixel_mode == PIXELS_RENDER && !readback->client.bitmap &&
           !readback->store.swap_bytes && !readback->store.invert &&
           layout->row_stride == layout->row_size &&
           (layout->images == 1 || layout->image_stride == layout->rows * layout->row_size);
}

struct readback *readback_begin(struct context *context, struct box box,
                                const struct pixel_format *compressed,
                                const struct client_pixels *pixels)
{
    readback_discard(context);
    struct readback readback = {.compressed = compressed, .store = *pixels->layout, .box = box};
    if (!client_layout(pixels, compressed, box, &readback.layout) ||
        (!compressed && !pixel_client_describe(pixels->format, pixels->type, &readback.client)))
        return NULL;
    int size = compressed ? compressed->size : readback.client.encoding.size;
    int width = compressed ? (int)readback.layout.row_size / size : box.width;
    size_t rows = readback.layout.rows * readback.layout.images;
    bool in_place = rows <= INT32_MAX && can_read_in_place(context, &readback);
    if (in_place)
        readback.in_place = (struct plane){1, width, (int)rows,
                                           1, size,  client_memory(pixels) + readback.layout.first};
    else if (rows <= INT32_MAX)
        readback.plane =
            plane_create(width, (int)rows, 1, size, context->pixel_mode != PIXELS_RENDER);
    if (!in_place && !readback.plane) {
        context->out_of_memory = true;
        return NULL;
    }
    if (!compressed)
        note_rows(context, pixels, &readback.layout);
    readback.pointer = pixels->buffer ? NULL : pixels->pointer;
    readback.written = (struct rect){0, 0, width, (int)readback.layout.rows};
    struct readback *begun = context->transfer->readback = alloc_copy(&readback, sizeof readback);
    if (in_place)
        begun->plane = &begun->in_place;
    return begun;
}

size_t readback_row_offset(const struct readback *readback, size_t row)
{
    const struct pixel_layout *layout = &readback->layout;
    size_t y = row % layout->rows;
    if (readback->store.invert && !readback->compressed)
        y = layout->rows - 1 - y;
    return layout->first + row / layout->rows * layout->image_stride + y * layout->row_stride;
}

static void write_bits(const struct readback *readback, int row, uint8_t *to)
{
    for (int x = readback->written.x; x < readback->written.x + readback->written.width; x++) {
        int bit = readback->layout.first_bit + x;
        unsigned mask = readback->store.lsb_first ? 1U << bit % 8 : 0x80U >> bit % 8;
        bool set = *plane_texel(readback->plane, x, row, 0) & 1;
        to[bit / 8] = (uint8_t)(set ? to[bit / 8] | mask : to[bit / 8] & ~mask);
    }
}

// A buffer keeps no intervals, so a bounded pixel is unknown there.
static void mark_buffer(const struct readback *readback, int row, struct store *buffer,
                        size_t offset)
{
    const struct plane *plane = readback->plane;
    size_t size = (size_t)plane->texel_size;
    if (readback->client.bitmap) {
        store_mark(buffer, offset, readback->layout.row_size, CERTAINTY_UNKNOWN);
        return;
    }
    // A pixel with bits to spare has no one right value.
    bool padded = !readback->compressed && size == 8 && readback->client.packed;
    unsigned stored = readback->compressed
                          ? COMPONENT_ALL
                          : codec_components(&(struct codec){readback->client.encoding});
    size_t start = plane_index(plane, 0, row, 0);
    size_t end = (size_t)readback->written.x + (size_t)readback->written.width;
    for (size_t x = (size_t)readback->written.x, run; x < end; x += run) {
        enum certainty least = certainty_least(plane_certainty(plane, start + x), stored);
        run = certainty_run(plane, start + x, end - x);
        store_mark(buffer, offset + x * size, run * size,
                   least == CERTAINTY_BOUNDED || padded
                       ? unknown_because("rounded pixels that were read into a buffer")
                       : least);
    }
}

void readback_deliver(struct context *context, const struct client_pixels *pixels)
{
    const struct readback *readback = context->transfer->readback;
    const struct plane *plane = readback->plane;
    uint8_t *memory = client_memory(pixels);
    size_t skipped = (size_t)readback->written.x * (size_t)plane->texel_size;
    size_t bytes = (size_t)readback->written.width * (size_t)plane->texel_size;
    for (int row = 0; plane != &readback->in_place && row < plane->height; row++) {
        int y = row % (int)readback->layout.rows - readback->written.y;
        if (y < 0 || y >= readback->written.height)
            continue;
        uint8_t *to = memory + readback_row_offset(readback, (size_t)row);
        if (readback->client.bitmap)
            write_bits(readback, row, to);
        else
            memcpy(to + skipped, plane_texel(plane, readback->written.x, row, 0), bytes);
        if (readback->store.swap_bytes && !readback->compressed)
            pixel_swap_bytes(to + skipped, bytes, readback->client.element_size);
        if (pixels->buffer && pixels->buffer->tracked)
            mark_buffer(readback, row, pixels->buffer, (size_t)(to - pixels->buffer->bytes));
    }
    if (pixels->buffer)
        pixels->buffer->serial++;
}
