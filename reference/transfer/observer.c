#include "reference/transfer/observer.h"

#include "formats/base/integers.h"
#include "reference/transfer/range.h"

_Thread_local struct observer *thread_observer;

static bool is_observed(const struct image *image)
{
    return thread_observer && thread_observer->use && image->planes && image->layers;
}

static bool holds_plane(struct rect rect, const struct plane *plane)
{
    rect = rect_intersect(rect, plane_rect(plane));
    return rect.width == plane->width && rect.height == plane->height;
}

void observe_layers(const struct image *image, int layers, struct plane_use use)
{
    if (!is_observed(image))
        return;
    unsigned stored = codec_components(&(struct codec){image->format->encoding});
    use.read &= stored;
    use.read_in_place &= stored;
    use.asked &= stored;
    use.written &= stored;
    use.replaced &=
        holds_plane(rect_intersect(use.rect, use.clip), image->planes[0]) ? use.written : 0;
    for (int layer = 0; layer < min_int(layers, image->layers); layer++) {
        use.plane = image->planes[layer];
        thread_observer->use(thread_observer, &use);
    }
}

void observe_box(const struct image *image, struct box box, bool writes)
{
    if (!is_observed(image))
        return;
    bool by_rows = image->rows_are_layers;
    int first = by_rows ? box.y : box.z;
    if (first < 0 || first >= image->layers)
        return;
    struct image part = *image;
    part.planes += first;
    part.layers -= first;
    struct rect rect = {box.x, by_rows ? 0 : box.y, box.width, by_rows ? 1 : box.height};
    // Depth may be uploaded without the stencil that is stored with it.
    unsigned replaced = pixel_format_is_color(image->format) ? COMPONENT_ALL : COMPONENT_DEPTH;
    observe_layers(&part, by_rows ? box.height : box.depth,
                   writes ? (struct plane_use){.asked = COMPONENT_ALL,
                                               .written = COMPONENT_ALL,
                                               .replaced = replaced,
                                               .rect = rect,
                                               .clip = rect}
                          : (struct plane_use){.read = COMPONENT_ALL});
}

void observe_clear(const struct image *image, struct rect clip, unsigned asked, unsigned allowed,
                   bool partly_masked)
{
    if (asked && is_observed(image))
        observe_layers(image, image->layers,
                       (struct plane_use){.asked = asked,
                                          .written = asked & allowed,
                                          .replaced = partly_masked ? 0 : asked,
                                          .rect = plane_rect(image->planes[0]),
                                          .clip = clip});
}

void observe_blit(const struct image *to, const struct image *from, const struct blit *blit)
{
    if (!is_observed(to) || !is_observed(from))
        return;
    struct plane_use use = {.asked = blit->components,
                            .written = blit->components,
                            .replaced = blit->components,
                            .clip = blit->clip,
                            .source = from->planes[0]};
    const int sizes[2] = {to->width, to->height};
    const int readable[2] = {blit->readable.width, blit->readable.height};
    int low[2], high[2];
    bool in_place = true;
    for (int axis = 0; axis < 2; axis++) {
        const int *source = blit->source + axis, *target = blit->target + axis;
        if (source[0] == source[2] || target[0] == target[2])
            return;
        use.scale[axis] = ((double)source[2] - source[0]) / ((double)target[2] - target[0]);
        use.offset[axis] = source[0] - use.scale[axis] * target[0];
        low[axis] = clamp_int(min_int(target[0], target[2]), 0, sizes[axis]);
        high[axis] = clamp_int(max_int(target[0], target[2]), 0, sizes[axis]);
        in_place &= source[0] == target[0] && source[2] == target[2];
        if (min_int(source[0], source[2]) < 0 || max_int(source[0], source[2]) > readable[axis])
            use.replaced = 0;
    }
    use.rect = (struct rect){low[0], low[1], high[0] - low[0], high[1] - low[1]};
    observe_layers(from, 1,
                   in_place ? (struct plane_use){.read_in_place = blit->components}
                            : (struct plane_use){.read = blit->components});
    observe_layers(to, 1, use);
}

void observe_copy(struct plane *to, struct rect target, const struct plane *from,
                  struct rect source)
{
    if (!thread_observer || !thread_observer->use || !target.width || !target.height)
        return;
    double scale[2] = {(double)source.width / target.width, (double)source.height / target.height};
    thread_observer->use(thread_observer, &(struct plane_use){to,
                                                              .rect = target,
                                                              .clip = target,
                                                              .source = from,
                                                              {scale[0], scale[1]},
                                                              {source.x - scale[0] * target.x,
                                                               source.y - scale[1] * target.y}});
}

void observe_shrinking(const struct image *to, const struct image *from)
{
    for (int z = 0; is_observed(to) && z < to->layers; z++) {
        const struct plane *source = from->planes[(int64_t)z * from->layers / to->layers];
        observe_copy(to->planes[z], plane_rect(to->planes[z]), source, plane_rect(source));
    }
}
