// What uploads, copies, readbacks and swaps come up against.
#include "reference/state/surface.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "validator/hazards/hazards.h"

#include <inttypes.h>

HAZARD(read_undefined, "read/undefined-texels",
       "glReadPixels glGetTexImage glInvalidateFramebuffer",
       "a readback takes texels that were never written, were invalidated, or are left from before "
       "a swap",
       "clear or draw the whole area first, and read the back buffer before swapping");
HAZARD(copy_undefined, "copy/undefined-texels",
       "glBlitFramebuffer glCopyTexSubImage2D glCopyImageSubData",
       "a blit or copy takes only texels that were never written, were invalidated, or are left "
       "from before a swap",
       "clear or draw the source first, and invalidate or swap it only afterwards");
HAZARD(present_undefined, "present/undefined-texels", "glClear glInvalidateFramebuffer",
       "a presented frame has pixels that were never written, were invalidated, or are left from "
       "before the last swap",
       "clear or draw the whole window in every frame");
HAZARD(overlap, "copy/overlap", "glBlitFramebuffer glCopyTexSubImage2D glCopyImageSubData",
       "a blit or copy reads and writes overlapping parts of one image",
       "copy through a second image");
PORTABILITY(padded, "pixel-store/rows-padded-by-default", "glPixelStore",
            "rows are padded to 4 bytes by an alignment that the program never set",
            "set the alignment: to 1 if the rows are tight, to 4 if they are padded on purpose");

void describe_undefined(struct text *text, struct undefined_cause cause)
{
    text_print(text, "undefined since call %" PRIu64 " (%s)", cause.call,
               cause.function ? cause.function : "the window system's");
}

static void report_undefined(const struct context *context, const struct rule *rule,
                             const struct plane *plane, struct rect rect, unsigned components,
                             struct undefined_cause cause)
{
    uint64_t count = plane_count_undefined(plane, rect, components);
    if (!count)
        return;
    struct text since = {0};
    describe_undefined(&since, cause);
    violate(context, rule, "%" PRIu64 " of the %" PRIu64 " pixels are %s", count,
            (uint64_t)rect.width * (uint64_t)rect.height, since.chars);
    text_free(&since);
}

static void examine_readback(const struct context *context, const struct readback *readback)
{
    struct rect rect = readback->written;
    if (readback->layout.images > 1)
        rect = plane_rect(readback->plane);
    unsigned components = readback->compressed
                              ? COMPONENT_ALL
                              : codec_components(&(struct codec){readback->client.encoding});
    report_undefined(context, &read_undefined, readback->plane, rect, components,
                     readback->undefined);
}

void hazards_of_transfer(const struct context *context)
{
    struct transfer_notes *notes = &context->transfer->notes;
    if (context->transfer->readback)
        examine_readback(context, context->transfer->readback);
    VIOLATE_IF(notes->overlap.width, overlap,
               "both have the %d x %d pixels at (%d, %d), whose result is undefined",
               notes->overlap.width, notes->overlap.height, notes->overlap.x, notes->overlap.y);
    if (notes->source_undefined) {
        struct text since = {0};
        describe_undefined(&since, notes->source_cause);
        violate(context, &copy_undefined, "all of the source is %s", since.chars);
        text_free(&since);
    }
    const struct pixel_layout *rows = &notes->padded_rows;
    bool packs = context->transfer->readback;
    VIOLATE_IF(rows->end && !(packs ? context->habits.sets_pack_alignment
                                    : context->habits.sets_unpack_alignment),
               padded,
               "a row has %zu bytes, but GL_%s_ALIGNMENT makes the stride %zu, so GL %s %zu bytes "
               "where tight rows have %zu",
               rows->row_size, packs ? "PACK" : "UNPACK", rows->row_stride,
               packs ? "writes" : "reads", rows->end - rows->first,
               rows->row_size * rows->rows * rows->images);
    *notes = (struct transfer_notes){0};
}

void hazards_of_swap(const struct context *context, const struct surface *surface, bool partial)
{
    const struct image *image = surface_presented(surface);
    if (image->planes && !partial)
        report_undefined(context, &present_undefined, image->planes[0],
                         plane_rect(image->planes[0]), COMPONENT_ALL & ~COMPONENT_ALPHA,
                         image->planes[0]->undefined);
}
