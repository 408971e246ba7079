// A window has a front and a back buffer, and a pbuffer only one. Once a program selects the front,
// its surface gets a second pbuffer. The first, which has the depth and stencil, always holds the
// colours being drawn to, and the two exchange them when the program selects the other buffer.
#include "replayer/egl/egl.h"

#include <stdlib.h>
#include <string.h>

static bool has_two_buffers(const struct egl_surface *surface)
{
    return surface && surface->recorded.config.double_buffered &&
           surface->recorded.type == TRACE_WINDOW;
}

static GLint get_integer(struct egl_driver *egl, GLenum name)
{
    GLint value = 0;
    EGL_GL(egl, glGetIntegerv, {name}, {.p = &value});
    return value;
}

void front_buffer_follow(struct egl_driver *egl)
{
    struct egl_context *context = egl->context, before = *context;
    if (context->es || !has_two_buffers(egl->draw))
        return;
    if (!get_integer(egl, GL_DRAW_FRAMEBUFFER_BINDING)) {
        GLint buffer = get_integer(egl, GL_DRAW_BUFFER);
        bool both = buffer == GL_FRONT_AND_BACK || buffer == GL_LEFT;
        context->draws_front = both || buffer == GL_FRONT || buffer == GL_FRONT_LEFT;
        context->draws_back = both || !context->draws_front;
    }
    if (!get_integer(egl, GL_READ_FRAMEBUFFER_BINDING)) {
        GLint buffer = get_integer(egl, GL_READ_BUFFER);
        context->reads_front = buffer && buffer != GL_BACK && buffer != GL_BACK_LEFT;
    }
    if (context->draws_front != before.draws_front || context->draws_back != before.draws_back ||
        context->reads_front != before.reads_front)
        egl_rebind(egl);
}

static void copy(struct egl_driver *egl, struct egl_surface *surface, bool exchange)
{
    size_t size = egl_frame_size(surface);
    uint8_t *pixels = malloc(2 * size);
    if (!pixels || !egl_read_buffer(egl, surface, surface->handle, pixels)) {
        free(pixels);
        return;
    }
    if (exchange && egl_read_buffer(egl, surface, surface->other_buffer, pixels + size))
        egl_write_buffer(egl, surface, surface->handle, pixels + size);
    egl_write_buffer(egl, surface, surface->other_buffer, pixels);
    free(pixels);
}

static bool add_other_buffer(struct egl_driver *egl, struct egl_surface *surface)
{
    if (surface->other_buffer)
        return true;
    surface->other_buffer = egl_create_pbuffer(egl, surface);
    if (surface->other_buffer && surface->last_frame)
        egl_write_buffer(egl, surface, surface->other_buffer, surface->last_frame);
    else if (surface->other_buffer)
        copy(egl, surface, false);
    return surface->other_buffer;
}

void front_buffer_arrange(struct egl_driver *egl)
{
    const struct egl_context *context = egl->context;
    struct egl_surface *surface = egl->draw;
    if (context->reads_front && has_two_buffers(egl->read))
        add_other_buffer(egl, egl->read);
    if (!has_two_buffers(surface) || !(surface->other_buffer || context->draws_front) ||
        !add_other_buffer(egl, surface))
        return;
    // What is drawn to both is drawn to the back, which then stands for the front as well.
    bool both = context->draws_front && context->draws_back, front = !context->draws_back;
    if (surface->holds_both && !both)
        copy(egl, surface, false);
    if (surface->holds_front != front)
        copy(egl, surface, true);
    surface->holds_both = both;
    surface->holds_front = front;
}

EGLSurface front_buffer_to_read(const struct egl_driver *egl)
{
    const struct egl_surface *surface = egl->read;
    bool other = surface->other_buffer && !surface->holds_both &&
                 egl->context->reads_front != surface->holds_front;
    return other ? surface->other_buffer : surface->handle;
}

void front_buffer_present(struct egl_driver *egl, struct egl_surface *surface, uint8_t *frame)
{
    if (surface->other_buffer) {
        egl_write_buffer(egl, surface,
                         surface->holds_front ? surface->handle : surface->other_buffer, frame);
    } else if (has_two_buffers(surface)) {
        if (!surface->last_frame)
            surface->last_frame = malloc(egl_frame_size(surface));
        if (surface->last_frame)
            memcpy(surface->last_frame, frame, egl_frame_size(surface));
    }
}
