#include "reference/transfer/frame.h"

#include "reference/state/context.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/transfer.h"

void transfer_read_frame(struct context *context, const struct image *image, uint8_t *pixels)
{
    struct pixel_transfer operations = context->transfer->operations;
    context->transfer->operations = (struct pixel_transfer){.scale = {1, 1, 1, 1}};
    transfer_read_pixels(context, &(struct read_source){*image},
                         (struct rect){0, 0, image->width, image->height}, true,
                         &(struct client_pixels){GL_RGBA, GL_UNSIGNED_BYTE, 2,
                                                 &(struct pixel_store){1}, NULL, pixels});
    context->transfer->operations = operations;
}
