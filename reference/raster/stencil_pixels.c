// glDrawPixels and glCopyPixels of stencil indices, which make no fragments.
#include "formats/pixel/format.h"
#include "reference/raster/pixels.h"
#include "reference/raster/state.h"

static const struct pixel_channel *channel_of(const struct image *image, int component)
{
    const struct pixel_encoding *encoding = &image->format->encoding;
    return &encoding->channels[encoding->channels[0].component == component ? 0 : 1];
}

static void write_stencils(const struct image *image, struct rect box, uint32_t mask,
                           const struct pixel_rectangle *pixels)
{
    struct pixel_channel channel = *channel_of(image, 1);
    struct plane *plane = image->planes[0];
    mask &= (1U << channel.bits) - 1;
    for (int y = box.y; y < box.y + box.height; y++)
        for (int x = box.x; x < box.x + box.width; x++) {
            uint32_t index = pixels->stencils[pixels_index(pixels, x, y)] & mask;
            for (int sample = 0; sample < plane->samples; sample++) {
                uint8_t *texel = plane_texel(plane, x, y, sample);
                pixel_channel_write(channel, texel,
                                    (pixel_channel_read(channel, texel) & ~mask) | index);
            }
        }
    plane_touch_rect(plane, box);
}

static void write_depths(const struct image *image, struct rect box,
                         const struct pixel_rectangle *pixels)
{
    struct pixel_channel channel = *channel_of(image, 0);
    struct plane *plane = image->planes[0];
    for (int y = box.y; y < box.y + box.height; y++)
        for (int x = box.x; x < box.x + box.width; x++) {
            float depth = pixels->depths[pixels_index(pixels, x, y)];
            uint32_t code = pixel_channel_encode(channel, clamp_float(depth, 0, 1), PIXEL_NEAREST);
            for (int sample = 0; sample < plane->samples; sample++)
                pixel_channel_write(channel, plane_texel(plane, x, y, sample), code);
        }
    plane_touch_rect(plane, box);
}

void write_stencil_pixels(struct context *context, const struct plan *plan, bool unknown)
{
    const struct pixel_rectangle *pixels = plan->pixels;
    const struct image *stencil = &plan->targets.stencil, *depth = &plan->targets.depth;
    struct rect box =
        rect_intersect(unknown ? pixels_reach(pixels) : pixels_box(pixels), plan->scissor);
    uint32_t mask = context->render->stencil.faces[0].write_mask;
    if (plan->discard || plan->legacy.sink)
        return;
    if (stencil->planes && mask) {
        if (unknown)
            plane_mark(stencil->planes[0], box, COMPONENT_STENCIL, CERTAINTY_UNKNOWN);
        else
            write_stencils(stencil, box, mask, pixels);
    }
    if (depth->planes && pixels->depths && context->render->depth.write) {
        if (unknown)
            plane_mark(depth->planes[0], box, COMPONENT_DEPTH, CERTAINTY_UNKNOWN);
        else
            write_depths(depth, box, pixels);
    }
}
