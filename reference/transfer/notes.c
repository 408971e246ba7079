#include "reference/transfer/notes.h"

#include "reference/state/context.h"
#include "reference/state/provenance.h"
#include "reference/transfer/client.h"
#include "reference/transfer/deferral.h"
#include "reference/transfer/observer.h"

void note_use(struct context *context, const struct image *image, struct box box,
              enum transfer_use use)
{
    if (context && context->inquiry)
        deferral_settle(image, image->rows_are_layers ? box.y : box.z,
                        image->rows_are_layers ? box.height : box.depth,
                        use == TRANSFER_UPLOADS || use == TRANSFER_COPIES_TO ||
                            use == TRANSFER_WRITES_FRAMEBUFFER);
    if (context && context->transfer->on_use)
        context->transfer->on_use(context, image, box, use);
    // The commands observe what is written to a framebuffer, since they know the masks.
    if (!thread_observer || use == TRANSFER_READS_FRAMEBUFFER || use == TRANSFER_WRITES_FRAMEBUFFER)
        return;
    observe_box(image, use == TRANSFER_UPLOADS ? box_in_blocks(image, box) : box,
                use == TRANSFER_UPLOADS || use == TRANSFER_COPIES_TO);
}

void note_attachment_use(struct context *context, const struct image *image, struct rect rect,
                         int layers, enum transfer_use use)
{
    struct image flat = *image;
    flat.rows_are_layers = false;
    note_use(context, &flat, (struct box){rect.x, rect.y, 0, rect.width, rect.height, layers}, use);
}

bool note_copy(struct context *context, struct plane *to, struct rect target, struct plane *from,
               struct rect source, unsigned components)
{
    struct transfer_notes *notes = &context->transfer->notes;
    struct rect overlap = to == from ? rect_intersect(target, source) : (struct rect){0};
    if (overlap.width) {
        notes->any = true;
        notes->overlap = overlap;
    }
    observe_copy(to, target, from, source);
    provenance_copy(context, to, target, from, source, components, "the copy reads its source");
    return overlap.width;
}

void note_rows(struct context *context, const struct client_pixels *pixels,
               const struct pixel_layout *layout)
{
    struct transfer_notes *notes = &context->transfer->notes;
    notes->any = true;
    notes->rows = *layout;
    notes->pixels = *pixels;
    if (layout->rows * layout->images > 1 && layout->row_stride != layout->row_size &&
        !pixels->layout->row_length && pixels->layout->alignment == 4 && pixels->type != GL_BITMAP)
        notes->padded_rows = *layout;
}

void note_upload(const struct context *context, const struct image *image, struct box box,
                 const struct store *buffer)
{
    if (!context->inquiry || !buffer || !(buffer->certainty || buffer->uniform_certainty))
        return;
    bool by_rows = image->rows_are_layers;
    origin_id origin = 0;
    for (int i = 0; i < (by_rows ? box.height : box.depth); i++) {
        struct image_row row =
            image_row(image, box.y + (by_rows ? i : 0), box.z + (by_rows ? 0 : i));
        struct rect rect = rect_intersect((struct rect){box.x, row.y, box.width, box.height},
                                          plane_rect(row.plane));
        unsigned undefined = plane_doubted_components(row.plane, rect).undefined;
        if (undefined && !origin)
            origin = origin_used(context->inquiry,
                                 origin_add(context->inquiry, (struct origin){buffer->undefined}),
                                 USE_BUFFER, "the upload reads the pixel unpack buffer", NULL);
        provenance_set_origin(row.plane, rect, undefined, origin);
    }
}
