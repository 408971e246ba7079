#include "reference/transfer/transfer.h"
#include "validator/rules/framebuffer.h"
#include "validator/rules/framebuffer_complete.h"
#include "validator/rules/pixel_transfer.h"

RULE(negative, "read-pixels/negative-size", IN_ALL, INVALID_VALUE, "glReadPixels",
     "width or height is negative", "pass 0 or more");
RULE(integers, "read-pixels/integer-mismatch", IN_ALL, INVALID_OPERATION, "glReadPixels",
     "one of the format and the read buffer is integer, and the other is not",
     "use a *_INTEGER format exactly when the buffer holds integers");
RULE(indices, "read-pixels/color-index", IN_GL, INVALID_OPERATION | INVALID_ENUM, "glReadPixels",
     "format is GL_COLOR_INDEX, and the buffer holds RGBA colours", "read GL_RGBA");
RULE(es_format, "read-pixels/format-not-readable", IN_ES, INVALID_ENUM | INVALID_OPERATION,
     "glReadPixels", "the context has no extension for reading depth or stencil",
     "sample a depth texture into a colour buffer instead");
RULE(es_pair, "read-pixels/pair-not-offered", IN_ES, INVALID_OPERATION | INVALID_ENUM | OR_NO_ERROR,
     "glReadPixels",
     "format and type are neither the pair that ES requires for the buffer nor the one that the "
     "driver adds",
     "read GL_RGBA as GL_UNSIGNED_BYTE, or as GL_FLOAT or integers for such buffers; or ask for "
     "GL_IMPLEMENTATION_COLOR_READ_FORMAT and _TYPE",
     .preferred = INVALID_OPERATION);
RULE(es_depth_type, "read-pixels/depth-stencil-type-not-offered", IN_ES,
     INVALID_OPERATION | INVALID_ENUM | OR_NO_ERROR, "glReadPixels",
     "type is not the one that NV_read_depth_stencil gives for this depth or stencil buffer",
     "read float depth as GL_FLOAT, other depth as GL_UNSIGNED_SHORT, and stencil as "
     "GL_UNSIGNED_BYTE",
     .note = "the extension predates ES 3.0, whose drivers take more of its types");
RULE(no_pair, "read-pixels/no-pair-to-query", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     "glGet glGetFramebufferParameter",
     "the preferred read format or type is asked of a framebuffer that cannot be read",
     "complete the framebuffer and choose its read buffer first",
     .note = "only GL 4.5 and ES 3.2 state the error");

bool read_pair_is_required(const struct context *context, const struct pixel_format *from,
                           GLenum format, GLenum type)
{
    int bits = from->encoding.channels[0].bits;
    if (pixel_format_is_integer(from))
        return format == GL_RGBA_INTEGER && type == from->component_type;
    if (format == GL_BGRA && HAS(context, EXT_read_format_bgra))
        return type == GL_UNSIGNED_BYTE && from->component_type == GL_UNSIGNED_NORMALIZED;
    if (format != GL_RGBA)
        return false;
    if (from->component_type == GL_FLOAT)
        return type == GL_FLOAT;
    if (from->component_type == GL_SIGNED_NORMALIZED)
        return type == (bits > 8 ? GL_SHORT : GL_BYTE);
    return type == GL_UNSIGNED_BYTE || (bits == 10 && type == GL_UNSIGNED_INT_2_10_10_10_REV) ||
           (bits == 16 && type == GL_UNSIGNED_SHORT);
}

static bool es_reads(const struct context *context, GLenum base)
{
    return base == GL_DEPTH_COMPONENT ? HAS(context, NV_read_depth)
           : base == GL_STENCIL_INDEX
               ? HAS(context, NV_read_stencil)
               : base != GL_DEPTH_STENCIL || HAS(context, NV_read_depth_stencil);
}

static bool is_depth_stencil_type(const struct pixel_format *from, GLenum format, GLenum type)
{
    bool is_float = from->component_type == GL_FLOAT;
    if (format == GL_STENCIL_INDEX)
        return type == GL_UNSIGNED_BYTE;
    if (format == GL_DEPTH_STENCIL)
        return type == (is_float ? GL_FLOAT_32_UNSIGNED_INT_24_8_REV : GL_UNSIGNED_INT_24_8);
    return type == (is_float ? GL_FLOAT : GL_UNSIGNED_SHORT);
}

void check_read_pixels(const struct context *context, struct rect rect,
                       const struct client_pixels *pixels, int64_t buffer_size)
{
    VIOLATE_IF(rect.width < 0 || rect.height < 0, negative, "the size is %d x %d", rect.width,
               rect.height);
    if (pixels->format == GL_DEPTH_COMPONENT && pixels->type == GL_UNSIGNED_INT_24_8 &&
        HAS(context, NV_read_depth)) {
        cannot_judge("depth read as GL_UNSIGNED_INT_24_8");
        return;
    }
    struct pixel_client client;
    bool paired = check_format_and_type(context, pixels->format, pixels->type) &&
                  pixel_client_describe(pixels->format, pixels->type, &client);
    GLenum base = paired ? client.encoding.base : GL_RGBA;
    const struct pixel_format *from = check_read_buffer(context, base, NULL);
    const char *name = api_enum_name(pixels->format);
    VIOLATE_IF(base == GL_COLOR_INDEX, indices, "format is %s", name);
    VIOLATE_IF(!es_reads(context, base), es_format, "format is %s", name);
    if (from && pixel_format_is_color(from)) {
        const char *buffer = api_enum_name(from->internal_format);
        VIOLATE_IF(paired && client.integer != pixel_format_is_integer(from), integers,
                   "format is %s, and the buffer is %s", name, buffer);
        bool required = read_pair_is_required(context, from, pixels->format, pixels->type);
        if (!required && context->features.webgl && context->habits.asks_read_pair)
            cannot_judge("the format and type that a browser would name for reading");
        else
            VIOLATE_IF(!required, es_pair, "a %s buffer is read as %s, %s", buffer, name,
                       api_enum_name(pixels->type));
    } else if (from) {
        VIOLATE_IF(!is_depth_stencil_type(from, pixels->format, pixels->type), es_depth_type,
                   "a %s buffer is read as %s, %s", api_enum_name(from->internal_format), name,
                   api_enum_name(pixels->type));
    }
    check_pixel_access(context, PIXELS_PACK, pixels, rect.width, rect.height, 1, buffer_size);
}

void check_read_pair_query(const struct context *context, const struct framebuffer *framebuffer)
{
    struct completeness completeness;
    framebuffer_completeness(context, framebuffer, &completeness);
    VIOLATE_IF(completeness.count ||
                   !framebuffer_read_source(context, framebuffer, NULL).color.format,
               no_pair, "%s is incomplete, or has no read buffer", object_describe(framebuffer));
}
