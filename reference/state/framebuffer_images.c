// The images that a framebuffer's attachments, draw buffers and read buffer stand for.
#include "reference/state/framebuffer.h"
#include "reference/state/native.h"
#include "reference/state/render.h"
#include "reference/state/surface.h"

static const struct texture_image *attached_level(const struct attachment *attachment)
{
    return texture_level(attachment->texture, attachment->level,
                         attachment->layered ? ALL_FACES : attachment->face);
}

struct image attachment_image(const struct attachment *attachment)
{
    if (!attachment->texture)
        return attachment->renderbuffer ? attachment->renderbuffer->image : (struct image){0};
    struct image image = attached_level(attachment)->image;
    image.rows_are_layers = false;
    if (attachment->layered)
        return image;
    if (attachment->layer < image.layers)
        return image_layer(&image, attachment->layer);
    image.layers = 0;
    image.planes = NULL;
    return image;
}

GLenum attachment_internal_format(const struct attachment *attachment)
{
    if (attachment->texture)
        return attached_level(attachment)->internal_format;
    return attachment->renderbuffer ? attachment->renderbuffer->internal_format : GL_NONE;
}

bool attachments_are_same_image(const struct attachment *a, const struct attachment *b)
{
    return attachment_object(a) == attachment_object(b) && a->level == b->level &&
           a->face == b->face && a->layer == b->layer;
}

struct image window_image(const struct context *context, const struct surface *surface,
                          GLenum buffer)
{
    if (!surface)
        return (struct image){0};
    switch (buffer) {
    case GL_FRONT:
    case GL_FRONT_LEFT:
    case GL_LEFT:
    case GL_FRONT_AND_BACK:
        return surface->front;
    case GL_BACK:
        return context->features.es ? *surface_presented(surface) : surface->back;
    case GL_BACK_LEFT:
        return surface->back;
    case GL_COLOR:
        return *surface_presented(surface);
    case GL_DEPTH:
        return surface->depth;
    case GL_STENCIL:
        return surface->stencil;
    default:
        return (struct image){0};
    }
}

static struct image color_image(const struct context *context,
                                const struct framebuffer *framebuffer,
                                const struct surface *surface, GLenum buffer)
{
    // Where the back of a single-buffered surface may be chosen, it is the only buffer.
    if (framebuffer_is_window(framebuffer))
        return window_image(context, surface,
                            buffer == GL_BACK || buffer == GL_BACK_LEFT ? GL_COLOR : buffer);
    enum attachment_point point = attachment_point_of(buffer);
    return point < POINT_DEPTH ? attachment_image(&framebuffer->attachments[point])
                               : (struct image){0};
}

static struct image depth_or_stencil(const struct framebuffer *framebuffer,
                                     enum attachment_point point)
{
    const struct attachment *both = &framebuffer->attachments[POINT_DEPTH_STENCIL];
    return attachment_image(attachment_object(both) ? both : &framebuffer->attachments[point]);
}

static void measure_object(const struct framebuffer *framebuffer, struct draw_targets *targets)
{
    const struct framebuffer_defaults *defaults = &framebuffer->defaults;
    *targets = (struct draw_targets){
        .depth = depth_or_stencil(framebuffer, POINT_DEPTH),
        .stencil = depth_or_stencil(framebuffer, POINT_STENCIL),
        .width = defaults->width,
        .height = defaults->height,
        .layers = defaults->layers,
        .samples = defaults->samples ? max_int(defaults->samples, NATIVE_SAMPLES) : 0};
    bool first = true;
    for (const struct attachment *each = framebuffer->attachments;
         each < framebuffer->attachments + POINT_COUNT; each++) {
        if (!attachment_object(each))
            continue;
        struct image image = attachment_image(each);
        int layers = each->layered ? image.layers : 0;
        targets->width = first ? image.width : min_int(targets->width, image.width);
        targets->height = first ? image.height : min_int(targets->height, image.height);
        targets->layers = first ? layers : min_int(targets->layers, layers);
        targets->samples = first ? image.samples : min_int(targets->samples, image.samples);
        first = false;
    }
}

static void measure(const struct framebuffer *framebuffer, const struct surface *surface,
                    struct draw_targets *targets)
{
    if (!framebuffer_is_window(framebuffer))
        measure_object(framebuffer, targets);
    else if (surface)
        *targets = (struct draw_targets){.depth = surface->depth,
                                         .stencil = surface->stencil,
                                         .width = surface->width,
                                         .height = surface->height,
                                         .samples = surface->config.samples,
                                         .window = true};
    else
        *targets = (struct draw_targets){.window = true};
}

void framebuffer_draw_targets(const struct context *context, const struct framebuffer *framebuffer,
                              struct draw_targets *targets)
{
    const struct surface *surface = context->draw_surface;
    measure(framebuffer, surface, targets);
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++)
        if (framebuffer->draw_buffers[i] != GL_NONE)
            targets->colors[i] =
                color_image(context, framebuffer, surface, framebuffer->draw_buffers[i]);
    GLenum first = framebuffer->draw_buffers[0];
    targets->duplicated =
        (first == GL_FRONT_AND_BACK || first == GL_LEFT) && surface && surface->back.format;
    if (targets->duplicated)
        targets->colors[1] = surface->back;
}

struct read_source framebuffer_read_source(const struct context *context,
                                           const struct framebuffer *framebuffer, struct rect *size)
{
    struct draw_targets whole;
    measure(framebuffer, context->read_surface, &whole);
    if (size)
        *size = (struct rect){0, 0, whole.width, whole.height};
    struct image color =
        color_image(context, framebuffer, context->read_surface, framebuffer->read_buffer);
    return (struct read_source){image_layer(&color, 0), image_layer(&whole.depth, 0),
                                image_layer(&whole.stencil, 0)};
}

struct rect framebuffer_scissored(const struct context *context, const struct draw_targets *targets)
{
    struct rect all = {0, 0, targets->width, targets->height};
    return render_enabled(context, CAP_SCISSOR_TEST)
               ? rect_intersect(all, context->render->scissors[0])
               : all;
}

bool draw_targets_are_fixed_point(const struct draw_targets *targets)
{
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        const struct pixel_format *format = targets->colors[i].format;
        if (format && format->component_type != GL_UNSIGNED_NORMALIZED &&
            format->component_type != GL_SIGNED_NORMALIZED)
            return false;
    }
    return true;
}
