// Copies between images.
#include "formats/base/integers.h"
#include "reference/state/context.h"
#include "reference/state/provenance.h"
#include "reference/state/unknown.h"
#include "reference/transfer/client.h"
#include "reference/transfer/compressed.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/range.h"
#include "reference/transfer/read_source.h"

void transfer_copy_pixels(struct context *context, const struct image *image, struct box box,
                          const struct read_source *source, int x, int y)
{
    if (!image->planes)
        return;
    bool compressed = image_is_compressed(image);
    struct source_read read = {compressed ? image_decompress(context, image) : *image, box, x, y};
    if (image_holds(&read.to, box)) {
        read_from_source(context, source, &read);
        if (compressed)
            image_compress(context, image, &read.to, box);
    }
    if (compressed)
        image_release(&read.to);
}

// Intervals and the certainty of components mean nothing in another format.
static void reinterpret_row(struct plane *plane, size_t index, int count, unsigned stored)
{
    for (size_t i = index; plane->tracked && i < index + (size_t)count; i++) {
        enum certainty least = certainty_least(plane_certainty(plane, i), stored);
        range_set_certainty(
            plane, i,
            certainty_with(0, COMPONENT_ALL,
                           least == CERTAINTY_BOUNDED
                               ? unknown_because("rounded values that are read in another format")
                               : least));
    }
}

static bool boxes_overlap(const struct image *to, struct box target, const struct image *from,
                          struct box source)
{
    struct rect both =
        rect_intersect((struct rect){target.x, target.y, target.width, target.height},
                       (struct rect){source.x, source.y, source.width, source.height});
    for (int z = 0; both.width && z < source.depth; z++)
        if (to->planes[target.z] == from->planes[source.z + z] ||
            to->planes[target.z + z] == from->planes[source.z])
            return true;
    return false;
}

void transfer_copy_image(struct context *context, const struct image *to, int x, int y, int z,
                         const struct image *from, struct box box)
{
    struct image target_image = *to;
    struct image source_image = *from;
    target_image.rows_are_layers = source_image.rows_are_layers = false;
    if (!to->planes || !from->planes || to->format->size != from->format->size)
        return;
    struct box source = box_in_blocks(&source_image, box);
    struct box target = box_in_blocks(&target_image, (struct box){x, y, z});
    target = (struct box){target.x, target.y, z, source.width, source.height, source.depth};
    if (!image_holds(&source_image, source) || !image_holds(&target_image, target))
        return;
    note_use(context, &source_image, source, TRANSFER_COPIES_FROM);
    note_use(context, &target_image, target, TRANSFER_COPIES_TO);

    bool same_meaning = !image_is_compressed(from) && !image_is_compressed(to) &&
                        pixel_encodings_equal(&to->format->encoding, &from->format->encoding);
    unsigned stored = codec_components(&(struct codec){from->format->encoding});
    struct rect written = {target.x, target.y, target.width, target.height};
    bool overlap = boxes_overlap(to, target, from, source);
    for (int layer = 0; layer < source.depth; layer++) {
        struct plane *plane = to->planes[z + layer];
        struct plane *origin = from->planes[source.z + layer];
        note_copy(context, plane, written, origin,
                  (struct rect){source.x, source.y, source.width, source.height}, stored);
        for (int sample = 0; sample < min_int(plane->samples, origin->samples); sample++) {
            for (int row = 0; row < source.height; row++) {
                size_t index = plane_index(plane, target.x, target.y + row, sample);
                plane_copy_row(plane, index, origin,
                               plane_index(origin, source.x, source.y + row, sample), source.width);
                if (!same_meaning || origin->reinterpreted)
                    reinterpret_row(plane, index, source.width,
                                    origin->reinterpreted ? COMPONENT_ALL : stored);
            }
        }
        plane_touch_rect(plane, written);
        if (overlap) {
            plane_mark(plane, written, COMPONENT_ALL, CERTAINTY_UNDEFINED);
            provenance_undefine(context, plane, written, COMPONENT_ALL);
        }
    }
}
