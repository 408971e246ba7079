#include "reference/transfer/transfer.h"
#include "validator/rules/framebuffer.h"
#include "validator/rules/framebuffer_complete.h"

#include <stdlib.h>
#include <string.h>

#define PAGE "glBlitFramebuffer"
RULE(bad_mask, "blit/unknown-bits", IN_ALL, INVALID_VALUE, PAGE,
     "mask has bits that name no buffer", "combine only the colour, depth and stencil bits");
RULE(bad_filter, "blit/unknown-filter", IN_ALL, INVALID_ENUM, PAGE,
     "filter is neither GL_NEAREST nor GL_LINEAR", "pass one of those");
RULE(filtered_depth, "blit/filtered-depth-or-stencil", IN_ALL, INVALID_OPERATION, PAGE,
     "depth or stencil is blitted with a filter other than GL_NEAREST",
     "blit depth and stencil in a call of their own");
RULE(filtered_integer, "blit/filtered-integers", IN_ALL, INVALID_OPERATION, PAGE,
     "integer colours are blitted with a filter other than GL_NEAREST", "use GL_NEAREST");
RULE(maybe_filtered, "blit/filtered-integers-unused", IN_ALL, INVALID_OPERATION | OR_NO_ERROR, PAGE,
     "the read buffer is integer and the filter is not GL_NEAREST, though no buffer is drawn to",
     "use GL_NEAREST, or leave GL_COLOR_BUFFER_BIT out",
     .note = "the specifications also say that a buffer which one side lacks is silently ignored");
RULE(color_types, "blit/color-type-mismatch", IN_ALL, INVALID_OPERATION, PAGE,
     "the read buffer and a draw buffer are not both signed integer, both unsigned integer, or "
     "both neither",
     "convert with a draw instead");
RULE(depth_formats, "blit/depth-stencil-format-mismatch", IN_ALL, INVALID_OPERATION, PAGE,
     "the two depth or stencil buffers differ in format",
     "give both the same sized format; the default framebuffer's is the driver's choice");
RULE(maybe_formats, "blit/depth-stencil-packing-mismatch", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     PAGE,
     "the two buffers agree in what is blitted, but differ in the depth or stencil that is packed "
     "with it",
     "give both the same sized format",
     .note = "the specifications do not say whether the formats as a whole must match",
     .insisted = true);
RULE(sample_counts, "blit/sample-count-mismatch", IN_GL, INVALID_OPERATION, PAGE,
     "both framebuffers are multisampled, with different numbers of samples",
     "give both the same number");
RULE(to_multisampled, "blit/multisampled-target", IN_ES, INVALID_OPERATION, PAGE,
     "the draw framebuffer is multisampled", "draw a textured quad instead");
RULE(resolve_rectangles, "blit/multisampled-rectangles-differ", IN_ALL, INVALID_OPERATION, PAGE,
     "a framebuffer is multisampled, and the rectangles differ in size, or in ES at all",
     "resolve at the same size and place, and scale in a second blit");
RULE(resolve_formats, "blit/resolve-format-mismatch", IN_ES, INVALID_OPERATION, PAGE,
     "the read framebuffer is multisampled, and a draw buffer has another format",
     "resolve into the same format, and convert in a second blit");
RULE(maybe_resolve_formats, "blit/resolve-format-differs", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     PAGE,
     "a framebuffer is multisampled, and the colour formats differ in a way that this driver "
     "refuses",
     "resolve into the same format, and convert in a second blit",
     .note = "GL 4.4 dropped the error, and a window's format has no name to compare");
RULE(scaled_resolve, "blit/scaled-resolve-misused", IN_GL, INVALID_OPERATION, PAGE,
     "a scaled-resolve filter is used other than from a multisampled framebuffer to a "
     "single-sampled one",
     "use GL_NEAREST or GL_LINEAR");
RULE(same_image, "blit/same-image", IN_ES3 | IN_WEBGL2, INVALID_OPERATION, PAGE,
     "the source and the destination are the same image", "copy through a second image");
RULE(source_missing, "blit/source-missing", IN_WEBGL2, INVALID_OPERATION, PAGE,
     "the read framebuffer lacks a buffer that mask names and the draw framebuffer has",
     "leave that buffer out of mask, or attach an image to read");
RULE(too_large, "blit/rectangle-too-large", IN_WEBGL2, INVALID_VALUE, PAGE,
     "a rectangle's width or height does not fit in 32 bits", "keep the corners closer");

struct sides {
    struct read_source from;
    struct draw_targets to;
    int from_samples;
    bool either_is_window;
};

static GLenum color_class(const struct pixel_format *format)
{
    return pixel_format_is_integer(format) ? format->component_type : GL_FLOAT;
}

static bool is_same_image(const struct image *a, const struct image *b)
{
    return a->planes && b->planes && *a->planes == *b->planes;
}

static void check_colors(const struct context *context, const struct sides *sides, GLenum filter)
{
    const struct pixel_format *from = sides->from.color.format;
    bool drawn = false;
    for (int i = 0; i < MAX_COLOR_ATTACHMENTS; i++) {
        const struct pixel_format *to = sides->to.colors[i].format;
        VIOLATE_IF(to && !from, source_missing, "there is no colour buffer to read");
        if (!to || !from)
            continue;
        drawn = true;
        const char *from_name = api_enum_name(from->internal_format);
        const char *to_name = api_enum_name(to->internal_format);
        VIOLATE_IF(color_class(from) != color_class(to), color_types,
                   "the read buffer is %s, and draw buffer %d is %s", from_name, i, to_name);
        VIOLATE_IF(is_same_image(&sides->from.color, &sides->to.colors[i]), same_image,
                   "the read buffer is draw buffer %d", i);
        bool strict = context->features.es && !sides->either_is_window &&
                      !pixel_encodings_equal(&from->encoding, &to->encoding);
        if (from != to && sides->from_samples + sides->to.samples > 0 &&
            !context_has_version(context, SINCE_GL(4, 4), NO_ES))
            violate(context, strict ? &resolve_formats : &maybe_resolve_formats,
                    "the read buffer is %s, and draw buffer %d is %s", from_name, i, to_name);
    }
    if (from && pixel_format_is_integer(from) && filter != GL_NEAREST)
        violate(context, drawn ? &filtered_integer : &maybe_filtered, "the read buffer is %s",
                api_enum_name(from->internal_format));
}

static bool have_same(const struct pixel_format *a, const struct pixel_format *b,
                      enum pixel_size_query part)
{
    return pixel_format_bits(a, part) == pixel_format_bits(b, part) &&
           (part == PIXEL_STENCIL_BITS || !pixel_format_has_depth(a) ||
            a->component_type == b->component_type);
}

static void check_depth_or_stencil(const struct context *context, const struct image *from,
                                   const struct image *to, enum pixel_size_query part)
{
    const char *name = part == PIXEL_DEPTH_BITS ? "depth" : "stencil";
    VIOLATE_IF(to->format && !from->format, source_missing, "there is no %s buffer to read", name);
    if (!from->format || !to->format)
        return;
    VIOLATE_IF(is_same_image(from, to), same_image, "both have the same %s buffer", name);
    if (from->format != to->format)
        violate(context,
                have_same(from->format, to->format, part) && !context->features.webgl
                    ? &maybe_formats
                    : &depth_formats,
                "the %s buffer read is %s, and the one written is %s", name,
                api_enum_name(from->format->internal_format),
                api_enum_name(to->format->internal_format));
}

static int64_t extent(const int corners[4], int axis)
{
    return llabs((int64_t)corners[axis + 2] - corners[axis]);
}

static void check_samples(const struct context *context, const struct sides *sides,
                          const struct blit *blit, bool scaling_resolve)
{
    int from = sides->from_samples;
    int to = sides->to.samples;
    VIOLATE_IF(to > 0, to_multisampled, "the draw framebuffer has %d samples", to);
    VIOLATE_IF(from && to && from != to, sample_counts,
               "the read framebuffer has %d samples, and the draw framebuffer %d", from, to);
    VIOLATE_IF(scaling_resolve && (!from || to), scaled_resolve,
               "the read framebuffer has %d samples, and the draw framebuffer %d", from, to);
    bool differ = context->features.es
                      ? memcmp(blit->source, blit->target, sizeof blit->source) != 0
                      : extent(blit->source, 0) != extent(blit->target, 0) ||
                            extent(blit->source, 1) != extent(blit->target, 1);
    const int *a = blit->source;
    const int *b = blit->target;
    VIOLATE_IF((from || to) && differ && !scaling_resolve, resolve_rectangles,
               "(%d, %d) to (%d, %d) is blitted to (%d, %d) to (%d, %d)", a[0], a[1], a[2], a[3],
               b[0], b[1], b[2], b[3]);
}

void check_blit(const struct context *context, const struct framebuffer *from,
                const struct framebuffer *to, const struct blit *blit, GLbitfield mask,
                GLenum filter)
{
    GLbitfield unknown =
        mask & ~(GLbitfield)(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    bool scaling_resolve =
        (filter == GL_SCALED_RESOLVE_FASTEST_EXT || filter == GL_SCALED_RESOLVE_NICEST_EXT) &&
        context_has_enum(context, filter);
    VIOLATE_IF(unknown, bad_mask, "mask has the bits 0x%X", unknown);
    VIOLATE_IF(filter != GL_NEAREST && filter != GL_LINEAR && !scaling_resolve, bad_filter,
               "filter is %s", api_enum_name(filter));
    VIOLATE_IF(mask & (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT) && filter != GL_NEAREST,
               filtered_depth, "filter is %s", api_enum_name(filter));
    for (int i = 0; i < 4; i++)
        VIOLATE_IF(extent(i < 2 ? blit->source : blit->target, i % 2) > INT32_MAX, too_large,
                   "a side is over 2^31 - 1 pixels long");
    bool readable = from && check_framebuffer_readable(context, from);
    if (!to || !check_framebuffer_drawable(context, to) || !readable)
        return;

    struct sides sides = {framebuffer_read_source(context, from, NULL),
                          .either_is_window =
                              framebuffer_is_window(from) || framebuffer_is_window(to)};
    framebuffer_draw_targets(context, from, &sides.to);
    sides.from_samples = framebuffer_is_window(from)
                             ? max_int(sides.from.color.samples, sides.from.depth.samples)
                             : sides.to.samples;
    framebuffer_draw_targets(context, to, &sides.to);
    check_samples(context, &sides, blit, scaling_resolve);
    if (mask & GL_COLOR_BUFFER_BIT)
        check_colors(context, &sides, filter);
    if (mask & GL_DEPTH_BUFFER_BIT)
        check_depth_or_stencil(context, &sides.from.depth, &sides.to.depth, PIXEL_DEPTH_BITS);
    if (mask & GL_STENCIL_BUFFER_BIT)
        check_depth_or_stencil(context, &sides.from.stencil, &sides.to.stencil, PIXEL_STENCIL_BITS);
}
