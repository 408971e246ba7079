// Clearing, blitting, invalidating and reading framebuffers.
#include "reference/commands/framebuffer.h"
#include "reference/state/render.h"
#include "reference/transfer/transfer.h"
#include "validator/layer/family.h"
#include "validator/layer/framebuffer/resolve.h"
#include "validator/rules/pixel_transfer.h"

#include <string.h>

ENTRY(void, glClear, GLbitfield mask)
{
    check_clear(layer_context(), mask);
    if (layer_accepts())
        framebuffer_clear(layer_context(), mask);
}

static void clear_buffer(const struct framebuffer *framebuffer, GLenum buffer, GLint index,
                         GLenum type, const void *values)
{
    struct context *context = layer_context();
    check_clear_buffer(context, framebuffer, buffer, index, type);
    if (!layer_accepts() || !values)
        return;
    union pixel_value value = {{0}};
    memcpy(&value, values,
           (buffer == GL_COLOR           ? 4
            : buffer == GL_DEPTH_STENCIL ? 2
                                         : 1) *
               sizeof(uint32_t));
    GLbitfield mask = (buffer == GL_STENCIL ? 0 : GL_DEPTH_BUFFER_BIT) |
                      (buffer == GL_DEPTH ? 0 : GL_STENCIL_BUFFER_BIT);
    if (buffer == GL_COLOR)
        framebuffer_clear_color(context, framebuffer, index, type, value);
    else
        framebuffer_clear_depth_stencil(context, framebuffer, mask, value.f[0],
                                        value.i[buffer == GL_DEPTH_STENCIL]);
}

static void clear_bound(struct api_call *call, const void *data)
{
    (void)data;
    clear_buffer(layer_context()->framebuffers->draw, (GLenum)call->args[0].u,
                 (GLint)call->args[1].i, family_type(call, 2), call->args[2].p);
}
FAMILY(clear_bound, NULL, glClearBufferfv, glClearBufferiv, glClearBufferuiv)

static void clear_named(struct api_call *call, const void *data)
{
    (void)data;
    clear_buffer(resolve_named_framebuffer((GLuint)call->args[0].u), (GLenum)call->args[1].u,
                 (GLint)call->args[2].i, family_type(call, 3), call->args[3].p);
}
FAMILY(clear_named, NULL, glClearNamedFramebufferfv, glClearNamedFramebufferiv,
       glClearNamedFramebufferuiv)

static void clear_both(const struct framebuffer *framebuffer, GLenum buffer, GLint index,
                       GLfloat depth, GLint stencil)
{
    union pixel_value value = {{depth}};
    value.i[1] = stencil;
    clear_buffer(framebuffer, buffer, index, GL_NONE, &value);
}

ENTRY(void, glClearBufferfi, GLenum buffer, GLint index, GLfloat depth, GLint stencil)
{
    clear_both(layer_context()->framebuffers->draw, buffer, index, depth, stencil);
}

ENTRY(void, glClearNamedFramebufferfi, GLuint name, GLenum buffer, GLint index, GLfloat depth,
      GLint stencil)
{
    clear_both(resolve_named_framebuffer(name), buffer, index, depth, stencil);
}

static void blit(const struct framebuffer *from, const struct framebuffer *to,
                 struct blit rectangles, GLbitfield mask, GLenum filter)
{
    check_blit(layer_context(), from, to, &rectangles, mask, filter);
    rectangles.linear = filter != GL_NEAREST;
    if (layer_accepts())
        framebuffer_blit(layer_context(), from, to, rectangles, mask);
}

ENTRY(void, glBlitFramebuffer, GLint x0, GLint y0, GLint x1, GLint y1, GLint u0, GLint v0, GLint u1,
      GLint v1, GLbitfield mask, GLenum filter)
{
    const struct framebuffer_state *state = layer_context()->framebuffers;
    blit(state->read, state->draw, (struct blit){{x0, y0, x1, y1}, {u0, v0, u1, v1}}, mask, filter);
}
SYNONYM(glBlitFramebufferANGLE, glBlitFramebuffer)

ENTRY(void, glBlitNamedFramebuffer, GLuint from, GLuint to, GLint x0, GLint y0, GLint x1, GLint y1,
      GLint u0, GLint v0, GLint u1, GLint v1, GLbitfield mask, GLenum filter)
{
    blit(resolve_named_framebuffer(from), resolve_named_framebuffer(to),
         (struct blit){{x0, y0, x1, y1}, {u0, v0, u1, v1}}, mask, filter);
}

ENTRY(void, glInvalidateSubFramebuffer, GLenum target, GLsizei count, const GLenum *points, GLint x,
      GLint y, GLsizei width, GLsizei height)
{
    struct context *context = layer_context();
    const struct framebuffer *framebuffer = resolve_framebuffer(target);
    struct rect rect = {x, y, width, height};
    check_invalidate(context, framebuffer, count, points, rect);
    for (GLsizei i = 0; layer_accepts() && points && i < count; i++)
        framebuffer_invalidate(context, framebuffer, points[i], rect);
}
SYNONYM(glInvalidateNamedFramebufferSubData, glInvalidateSubFramebuffer)

ENTRY(void, glInvalidateFramebuffer, GLenum target, GLsizei count, const GLenum *points)
{
    entry_glInvalidateSubFramebuffer(target, count, points, 0, 0, INT32_MAX, INT32_MAX);
}
SYNONYM(glInvalidateNamedFramebufferData, glInvalidateFramebuffer)

ENTRY(void, glDiscardFramebufferEXT, GLenum target, GLsizei count, const GLenum *points)
{
    check_discard(layer_context(), target, count, points);
    entry_glInvalidateFramebuffer(target, count, points);
}

static void read_pixels(struct rect rect, GLenum format, GLenum type, int64_t buffer_size,
                        void *pointer)
{
    struct context *context = layer_context();
    struct client_pixels pixels = client_pixels_of(context, PIXELS_PACK, 2, format, type, pointer);
    check_read_pixels(context, rect, &pixels, buffer_size);
    if (!layer_accepts())
        return;
    struct read_source source = framebuffer_read_source(context, context->framebuffers->read, NULL);
    // As an ES driver, the reference takes more pairs than it names, but not floats from fixed
    // point.
    if (context->features.es && format == GL_RGBA && type == GL_FLOAT &&
        source.color.format->component_type != GL_FLOAT && !layer_witnessed()) {
        verdict_current()->refusals++;
        return;
    }
    GLenum clamp = context->render->color.clamp_read;
    bool fixed_point = source.color.format && source.color.format->component_type != GL_FLOAT &&
                       !context->features.es;
    transfer_read_pixels(context, &source, rect, clamp == GL_TRUE || (clamp && fixed_point),
                         &pixels);
}

ENTRY(void, glReadPixels, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format,
      GLenum type, void *pointer)
{
    read_pixels((struct rect){x, y, width, height}, format, type, UNLIMITED_SIZE, pointer);
}

ENTRY(void, glReadnPixels, GLint x, GLint y, GLsizei width, GLsizei height, GLenum format,
      GLenum type, GLsizei size, void *pointer)
{
    read_pixels((struct rect){x, y, width, height}, format, type, size, pointer);
}
