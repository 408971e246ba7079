// Which internal formats a context has, and what it can do with each.
#pragma once

#include "formats/pixel/format.h"
#include "reference/state/context.h"

enum support {
    SUPPORT_NEVER,
    SUPPORT_OPTIONAL, // a driver may call the framebuffer GL_FRAMEBUFFER_UNSUPPORTED
    SUPPORT_REQUIRED,
};

// Whether glTexImage or glCompressedTexImage takes it, sized or not.
bool format_is_for_textures(const struct context *context, GLenum internal_format);
// Whether glRenderbufferStorage takes it.
bool format_is_for_renderbuffers(const struct context *context, GLenum internal_format);
// Whether glTexBuffer and glClearBufferData take it.
bool format_is_for_buffers(const struct context *context, GLenum internal_format);
// Whether glBindImageTexture takes it.
bool format_is_for_image_units(const struct context *context, GLenum internal_format);
// Whether glTexStorage takes it.
bool format_is_for_storage(const struct context *context, GLenum internal_format);
bool format_is_sized(GLenum internal_format);
// Whether GL_COMPRESSED_TEXTURE_FORMATS lists it.
bool format_is_general_compressed(const struct context *context, const struct pixel_format *format);
// Whether it is of luminance, alpha or intensity.
bool format_is_legacy(const struct pixel_format *format);

// Whether an image can be attached, as colour or else as the depth or stencil that it has.
// `internal_format` is as the program gave it, and `type` that of a texture's upload or GL_NONE.
enum support format_renderable(const struct context *context, GLenum internal_format, GLenum type,
                               bool renderbuffer);
// Whether a colour format may be sampled with a linear filter.
bool format_is_filterable(const struct context *context, const struct pixel_format *format);
// The most samples that the limits allow for a format, in a multisample texture or a renderbuffer.
int format_max_samples(const struct context *context, GLenum internal_format, bool renderbuffer);
// Drivers store the oldest small formats in larger ones, and programs have come to count on that.
const struct pixel_format *format_widened(const struct pixel_format *format);
