#include "reference/transfer/read_source.h"

#include "reference/state/context.h"
#include "reference/state/provenance.h"
#include "reference/transfer/client.h"
#include "reference/transfer/convert.h"
#include "reference/transfer/notes.h"
#include "reference/transfer/observer.h"

static struct rect read_aspect(struct context *context, const struct image *from,
                               struct source_read *read, unsigned components)
{
    const struct image *to = &read->to;
    struct box box = read->box;
    struct rect inside = {0};
    if (from->planes)
        inside = rect_intersect((struct rect){read->x, read->y, box.width, box.height},
                                plane_rect(*from->planes));
    // An image may be copied onto itself, so only what will not be read is marked beforehand.
    bool all_inside = inside.width == box.width && inside.height == box.height;
    if (!inside.width || image_row(to, box.y, box.z).plane != *from->planes)
        image_mark(context, to, box, components,
                   all_inside ? CERTAINTY_EXACT : CERTAINTY_UNDEFINED);
    if (!inside.width)
        return inside;
    note_attachment_use(context, from, inside, 1, TRANSFER_READS_FRAMEBUFFER);
    observe_layers(from, 1, (struct plane_use){.read = components});
    if (!read->for_client)
        note_use(context, to, box, TRANSFER_UPLOADS);

    struct conversion conversion = {codec_of_format(from->format), codec_of_format(to->format),
                                    components};
    GLenum base = to->format->encoding.base;
    if (pixel_format_is_color(from->format)) {
        conversion.clamp = read->clamp;
        // A legacy buffer's one colour is its red.
        conversion.from.replicated = read->for_client ? 0 : conversion.from.replicated;
        conversion.sum_luminance =
            read->for_client && (base == GL_LUMINANCE || base == GL_LUMINANCE_ALPHA);
    }
    conversion_prepare(&conversion, context);
    struct rect written = {inside.x - read->x, inside.y - read->y, inside.width, inside.height};
    bool overlap =
        !read->for_client &&
        note_copy(
            context, image_row(to, box.y, box.z).plane,
            (struct rect){box.x + written.x, box.y + written.y, written.width, written.height},
            *from->planes, inside, components & codec_components(&conversion.from));
    for (int y = 0; y < inside.height; y++) {
        struct image_row row = image_row(to, box.y + written.y + y, box.z);
        convert_row(&conversion, row.plane, plane_index(row.plane, box.x + written.x, row.y, 0),
                    *from->planes, inside.x, inside.y + y, inside.width);
    }
    image_touch(to, box);
    if (overlap)
        image_mark(context, to, box, components, CERTAINTY_UNDEFINED);
    if (read->for_client)
        provenance_copy(context, *to->planes, written, *from->planes, inside, components, NULL);
    return written;
}

struct rect read_from_source(struct context *context, const struct read_source *source,
                             struct source_read *read)
{
    switch (read->to.format->encoding.base) {
    case GL_DEPTH_COMPONENT:
        return read_aspect(context, &source->depth, read, COMPONENT_DEPTH);
    case GL_DEPTH_STENCIL:
        read_aspect(context, &source->stencil, read, COMPONENT_STENCIL);
        return read_aspect(context, &source->depth, read, COMPONENT_DEPTH);
    case GL_STENCIL_INDEX:
        return read_aspect(context, &source->stencil, read, COMPONENT_STENCIL);
    default:
        return read_aspect(context, &source->color, read, COMPONENT_ALL);
    }
}
