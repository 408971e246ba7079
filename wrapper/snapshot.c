#include "wrapper/snapshot.h"

#include "formats/outside/access.h"

#include <stdlib.h>

// From a corner to the top right of the surface.
static bool read_pixels(struct context *context, const struct trace_surface *surface, int x, int y,
                        void *pixels)
{
    struct plain_pixels before;
    access_make_plain(&context->state, true, &before);
    context_query_failed(context);
    ASK(context, glReadPixels, {.i = x}, {.i = y}, {.i = surface->width - x},
        {.i = surface->height - y}, {GL_RGBA}, {GL_UNSIGNED_BYTE}, {.p = pixels});
    bool failed = context_query_failed(context);
    access_restore(&context->state, &before);
    return !failed;
}

static bool read_surface(struct context *context, const struct trace_surface *surface, int x, int y,
                         void *pixels)
{
    if (context->in_primitive || context->list_mode)
        return false;
    bool is_split = context_has(context, GL_READ_FRAMEBUFFER);
    GLenum target = is_split ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
    GLint framebuffer =
        context_integer(context, is_split ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING);
    if (framebuffer)
        ASK(context, glBindFramebuffer, {target}, {0});
    bool can_choose = context->features.functions[API_glReadBuffer];
    GLint shown = context->features.es || surface->config.double_buffered ? GL_BACK : GL_FRONT;
    GLint chosen = can_choose ? context_integer(context, GL_READ_BUFFER) : shown;
    // EGL's only buffer goes by either name, so any that is chosen is the right one.
    bool chooses = chosen != shown && (surface->config.double_buffered || chosen == GL_NONE);
    if (chooses)
        ASK(context, glReadBuffer, {.i = shown});

    bool read = read_pixels(context, surface, x, y, pixels);

    if (chooses)
        ASK(context, glReadBuffer, {.i = chosen});
    if (framebuffer)
        ASK(context, glBindFramebuffer, {target}, {.i = framebuffer});
    context_settle(context);
    return read;
}

void *snapshot_take(struct context *context, const struct trace_surface *surface)
{
    void *pixels = calloc((size_t)surface->width * (size_t)surface->height, 4);
    if (pixels && read_surface(context, surface, 0, 0, pixels))
        return pixels;
    free(pixels);
    return NULL;
}

// A read leaves memory alone only for a pixel that does not exist.
bool snapshot_falls_short(struct context *context, const struct trace_surface *surface)
{
    // A driver may look at the window only once it has work to do, as the next draw would give it.
    uint32_t first_pixel;
    struct trace_surface corner = *surface;
    corner.width = corner.height = 1;
    read_surface(context, &corner, 0, 0, &first_pixel);
    for (uint32_t mark = 1; mark <= 2; mark++) {
        uint32_t pixel = mark;
        if (!read_surface(context, surface, surface->width - 1, surface->height - 1, &pixel) ||
            pixel != mark)
            return false;
    }
    return true;
}
