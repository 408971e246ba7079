// The framebuffers that a command uses.
#include "reference/state/format_support.h"
#include "reference/state/render.h"
#include "validator/hazards/hazards.h"
#include "validator/rules/framebuffer.h"
#include "validator/rules/framebuffer_complete.h"

#include <inttypes.h>

HAZARD(deleted, "framebuffer/deleted-attachment", "glDeleteTextures glDeleteRenderbuffers",
       "a framebuffer is used that still holds a deleted texture or renderbuffer",
       "attach the new image: deleting detaches only from the bound framebuffers, and the name may "
       "since mean another object");
PORTABILITY(optional_format, "framebuffer/optional-format", "glCheckFramebufferStatus",
            "a render target has a format that drivers need not render to",
            "use a required format such as GL_RGBA8, GL_RGBA16F or GL_RGBA32F, or check the status "
            "and fall back");
PORTABILITY(unsized_depth, "blit/unsized-depth", "glBlitFramebuffer",
            "a depth blit is valid only because of the size that this driver picked",
            "give both framebuffers the same sized format, such as GL_DEPTH24_STENCIL8");
PORTABILITY(srgb, "blit/srgb", "glBlitFramebuffer",
            "a blit has an sRGB side, and versions and drivers differ on whether it converts",
            "copy with glCopyImageSubData to keep the bits, or with a draw to convert them");
PORTABILITY(read_pair, "read-pixels/driver-specific-pair", "glReadPixels",
            "ES pixels are read in a format and type that only some drivers offer",
            "read GL_RGBA as GL_UNSIGNED_BYTE, or first ask for "
            "GL_IMPLEMENTATION_COLOR_READ_FORMAT and _TYPE");

// Every driver renders to these, though the specification lists only their sized forms.
static bool is_everyday_format(GLenum format)
{
    return format == GL_RGBA || format == GL_RGB || format == GL_RGB8 ||
           format == GL_DEPTH_COMPONENT || format == GL_DEPTH_STENCIL;
}

static void examine_attachment(const struct context *context, const struct framebuffer *framebuffer,
                               int point)
{
    const struct attachment *attachment = &framebuffer->attachments[point];
    const struct object *object = attachment_object(attachment);
    GLenum format = attachment_internal_format(attachment);
    GLenum type =
        attachment->texture
            ? texture_level(attachment->texture, attachment->level, attachment->face)->upload_type
            : GL_NONE;
    bool optional =
        (!is_everyday_format(format) || context->features.es) &&
        format_renderable(context, format, type, !attachment->texture) == SUPPORT_OPTIONAL;
    if (!object->deleted && !optional)
        return;
    struct text where = {0};
    attachment_describe(framebuffer, point, &where);
    if (VIOLATED_IF(object->deleted, deleted, "%s of %s was deleted at call %" PRIu64, where.chars,
                    object_describe(framebuffer), object->deleted_at))
        violation_concerns(framebuffer);
    if (VIOLATED_IF(optional, optional_format, "%s of %s is rendered to or read", where.chars,
                    object_describe(framebuffer)))
        violation_concerns(object);
    text_free(&where);
}

void hazards_of_framebuffer(const struct context *context, const struct framebuffer *framebuffer)
{
    for (int point = 0; framebuffer && !framebuffer_is_window(framebuffer) && point < POINT_COUNT;
         point++)
        if (attachment_object(&framebuffer->attachments[point]))
            examine_attachment(context, framebuffer, point);
}

// GL_NONE for a window's.
static GLenum depth_request(const struct framebuffer *framebuffer)
{
    return attachment_internal_format(&framebuffer->attachments[POINT_DEPTH]);
}

static const char *request_name(GLenum format)
{
    return format ? api_enum_name(format) : "the window's";
}

void hazards_of_blit(const struct context *context, const struct framebuffer *from,
                     const struct framebuffer *to, GLbitfield mask)
{
    struct read_source source = framebuffer_read_source(context, from, NULL);
    struct draw_targets targets;
    framebuffer_draw_targets(context, to, &targets);
    if (mask & GL_DEPTH_BUFFER_BIT && source.depth.format && targets.depth.format &&
        depth_request(from) != depth_request(to)) {
        bool unsized = (depth_request(from) && !format_is_sized(depth_request(from))) ||
                       (depth_request(to) && !format_is_sized(depth_request(to)));
        VIOLATE_IF(unsized, unsized_depth,
                   "the depth buffers are %s (from call %" PRIu64 ") and %s (from call %" PRIu64
                   "), which this driver made both %s",
                   request_name(depth_request(from)), source.depth.defined_at,
                   request_name(depth_request(to)), targets.depth.defined_at,
                   api_enum_name(source.depth.format->internal_format));
    }
    const struct pixel_format *read = mask & GL_COLOR_BUFFER_BIT ? source.color.format : NULL;
    for (int i = 0; read && i < MAX_COLOR_ATTACHMENTS; i++) {
        const struct pixel_format *written = targets.colors[i].format;
        // Between two sRGB images, converting and not converting agree. Whether a window is sRGB is
        // seldom the program's choice, and counts only once it turns conversion on.
        bool window_side = framebuffer_is_window(read->srgb ? from : to);
        if (written && read->srgb != written->srgb &&
            (!window_side || render_converts_srgb(context)))
            violate(context, &srgb,
                    "%s (from call %" PRIu64 ") is blitted to %s (from call %" PRIu64 ")",
                    api_enum_name(read->internal_format), source.color.defined_at,
                    api_enum_name(written->internal_format), targets.colors[i].defined_at);
    }
}

void hazards_of_read_pair(const struct context *context, GLenum format, GLenum type)
{
    const struct pixel_format *from =
        framebuffer_read_source(context, context->framebuffers->read, NULL).color.format;
    bool is_color =
        format != GL_DEPTH_COMPONENT && format != GL_STENCIL_INDEX && format != GL_DEPTH_STENCIL;
    VIOLATE_IF(from && is_color && !context->habits.asks_read_pair &&
                   !read_pair_is_required(context, from, format, type),
               read_pair, "a %s buffer is read as %s, %s", api_enum_name(from->internal_format),
               api_enum_name(format), api_enum_name(type));
}
