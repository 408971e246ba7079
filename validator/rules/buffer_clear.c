// The formats of glClearBufferData.
#include "formats/pixel/format.h"
#include "validator/rules/buffer.h"

#define PAGES "glClearBufferData glClearBufferSubData"

RULE(internal_format_invalid, "buffer-clear/internal-format-invalid", IN_GL, INVALID_ENUM, PAGES,
     "internalformat is not one that a buffer texture can have",
     "use a sized format such as GL_R32UI or GL_RGBA8");
RULE(pixel_invalid, "buffer-clear/format-or-type-invalid", IN_GL, INVALID_VALUE | INVALID_ENUM,
     PAGES, "format and type are not a valid pair for a colour",
     "describe the clear value as for glTexImage2D",
     .note = "ARB_clear_buffer_object gives GL_INVALID_ENUM, and GL 4.4 GL_INVALID_VALUE");
RULE(integer_mismatch, "buffer-clear/integer-mismatch", IN_GL, INVALID_OPERATION, PAGES,
     "one of internalformat and format is an integer format, and the other is not",
     "use GL_RED_INTEGER and its like with the *I and *UI formats",
     .note = "the man page omits it; it follows from the conversion being that of an upload");
RULE(misaligned, "buffer-clear/misaligned", IN_GL, INVALID_VALUE, PAGES,
     "offset or size is not a multiple of the internal format's size", "clear whole elements");

static bool is_buffer_format(const struct context *context, const struct pixel_format *format)
{
    if (format->compression || format->srgb || !pixel_format_is_color(format) ||
        format->component_type == GL_SIGNED_NORMALIZED)
        return false;
    int bits = format->encoding.channels[0].bits;
    if (bits % 8 || bits * format->encoding.count != 8 * format->size)
        return false;
    GLenum base = format->base_format;
    if (base == GL_RGB)
        return bits == 32;
    return base == GL_RED || base == GL_RG || base == GL_RGBA || context_is_compatibility(context);
}

const struct pixel_format *check_buffer_clear(const struct context *context, GLenum internal_format,
                                              GLintptr offset, GLsizeiptr size, GLenum format,
                                              GLenum type)
{
    const struct pixel_format *stored = pixel_format_find(internal_format);
    if (VIOLATED_IF(!stored || !is_buffer_format(context, stored), internal_format_invalid,
                    "internalformat is %s", api_enum_name(internal_format)))
        stored = NULL;
    struct pixel_client client;
    bool color = pixel_client_describe(format, type, &client) && format != GL_COLOR_INDEX &&
                 format != GL_STENCIL_INDEX && format != GL_DEPTH_COMPONENT &&
                 format != GL_DEPTH_STENCIL;
    // A pair that is none may still be an integer format given for another kind.
    struct pixel_client plain;
    VIOLATE_IF(stored && pixel_client_describe(format, GL_INT, &plain) &&
                   plain.integer != pixel_format_is_integer(stored),
               integer_mismatch, "internalformat is %s and format %s",
               api_enum_name(internal_format), api_enum_name(format));
    VIOLATE_IF(!color, pixel_invalid, "format is %s and type %s", api_enum_name(format),
               api_enum_name(type));
    VIOLATE_IF(stored && (offset % stored->size || size % stored->size), misaligned,
               "offset is %td and size %td, and an element has %d bytes", offset, size,
               stored->size);
    return stored;
}
