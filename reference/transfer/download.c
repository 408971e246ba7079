// From images into the program's memory or a pixel buffer.
#include "reference/state/provenance.h"
#include "reference/transfer/client.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/read_source.h"
#include "reference/transfer/readback.h"

static void download_rows(const struct context *context, struct readback *readback,
                          const struct image *image, struct box box,
                          const struct conversion *conversion)
{
    struct plane *plane = readback->plane;
    plane_mark(plane, plane_rect(plane), COMPONENT_ALL, CERTAINTY_EXACT);
    for (int row = 0; row < plane->height; row++) {
        struct image_row from =
            image_row(image, box.y + row % box.height, box.z + row / box.height);
        size_t index = plane_index(plane, 0, row, 0);
        if (conversion)
            convert_row(conversion, plane, index, from.plane, box.x, from.y, box.width);
        else
            plane_copy_row(plane, index, from.plane, plane_index(from.plane, box.x, from.y, 0),
                           box.width);
        provenance_copy(context, plane, (struct rect){0, row, box.width, 1}, from.plane,
                        (struct rect){box.x, from.y, box.width, 1}, COMPONENT_ALL, NULL);
    }
}

static void download_plain(struct context *context, const struct image *image, struct box box,
                           const struct client_pixels *pixels)
{
    struct readback *readback =
        image_holds(image, box) ? readback_begin(context, box, NULL, pixels) : NULL;
    if (!readback)
        return;
    struct conversion conversion = {codec_of_format(image->format),
                                    codec_of(&readback->client.encoding), COMPONENT_ALL};
    conversion.from.replicated = 0;
    conversion_prepare(&conversion, NULL);
    download_rows(context, readback, image, box, &conversion);
    readback_deliver(context, pixels);
}

void transfer_download(struct context *context, const struct image *image, struct box box,
                       const struct client_pixels *pixels)
{
    if (!image->planes)
        return;
    note_use(context, image, box, TRANSFER_DOWNLOADS);
    if (!image_is_compressed(image)) {
        download_plain(context, image, box, pixels);
        return;
    }
    struct image plain = image_decompress(context, image);
    download_plain(context, &plain, box, pixels);
    image_release(&plain);
}

void transfer_download_compressed(struct context *context, const struct image *image,
                                  struct box box, const struct client_pixels *pixels)
{
    if (!image->planes || image->rows_are_layers || !image_holds(image, box_in_blocks(image, box)))
        return;
    struct readback *readback = readback_begin(context, box, image->format, pixels);
    if (!readback)
        return;
    download_rows(context, readback, image, box_in_blocks(image, box), NULL);
    readback_deliver(context, pixels);
}

void transfer_read_pixels(struct context *context, const struct read_source *source,
                          struct rect rect, bool clamp, const struct client_pixels *pixels)
{
    struct box box = {rect.x, rect.y, 0, rect.width, rect.height, 1};
    struct readback *readback = readback_begin(context, box, NULL, pixels);
    if (!readback)
        return;
    const struct pixel_encoding *encoding = &readback->client.encoding;
    struct source_read read = {.to = {.format = &(struct pixel_format){.encoding = *encoding},
                                      .width = rect.width,
                                      .height = rect.height,
                                      .layers = 1,
                                      .planes = &readback->plane},
                               .box = {0, 0, 0, rect.width, rect.height, 1},
                               .x = rect.x,
                               .y = rect.y,
                               .clamp = clamp && !readback->client.integer,
                               .for_client = true};
    readback->written = read_from_source(context, source, &read);
    readback_deliver(context, pixels);
}
