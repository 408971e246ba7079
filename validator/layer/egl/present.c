// Making surfaces, keeping them as large as their windows, and presenting them.
#include "formats/base/alloc.h"
#include "reference/commands/context.h"
#include "reference/state/native.h"
#include "reference/transfer/frame.h"
#include "validator/layer/egl/egl.h"
#include "validator/layer/prototypes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A surface may be swapped while no context is current.
static struct context *presenting_context(void)
{
    static struct context *context;
    if (!context) {
        struct api_features features = {0};
        native_features(&features);
        struct context_settings settings = {.features = &features};
        limits_set_native(&settings.limits);
        context = context_create(&settings);
    }
    return context;
}

struct egl_handle *egl_surface_create(struct egl_display *display,
                                      const struct surface_config *description,
                                      struct x11_target target)
{
    struct surface *surface = surface_create(description);
    if (!surface_resize(NULL, surface, target.width, target.height)) {
        surface_release(surface);
        return NULL;
    }
    struct egl_handle *handle = egl_handle_create(display, EGL_HANDLE_SURFACE, NULL);
    handle->surface = surface;
    handle->target = target;
    handle->shown_serial = surface->front.planes ? (*surface->front.planes)->serial : 0;
    return handle;
}

void egl_surface_follow_size(struct egl_handle *handle)
{
    struct x11_target *target = &handle->target;
    struct surface *surface = handle->surface;
    if (!target->connection || !x11_target_measure(target) ||
        (target->width == surface->width && target->height == surface->height))
        return;
    if (surface_resize(NULL, surface, target->width, target->height))
        handle->shown_serial = (*surface->front.planes)->serial;
    struct context *context = layer_context();
    if (context && (context->draw_surface == surface || context->read_surface == surface))
        context_set_surfaces(context, context->draw_surface, context->read_surface);
}

static const char *png_folder(void)
{
    const char *folder = getenv("GLWITNESS_PNG");
    return folder && *folder ? folder : NULL;
}

static void save(struct frame frame)
{
    static uint64_t frames_saved;
    static bool failed;
    struct text error = {0};
    if (!failed && !frame_write_png(frame, png_folder(), frames_saved++, &error)) {
        fprintf(stderr, "glwitness: %s; no more frames are saved\n", error.chars);
        failed = true;
    }
    text_free(&error);
}

static void show(struct egl_handle *handle, const struct image *image, bool ends_frame)
{
    bool saves = ends_frame && png_folder();
    if (!image->planes || !image->width || !image->height || !(saves || handle->target.connection))
        return;
    uint8_t *pixels = alloc_zeroed((size_t)image->width * (size_t)image->height * 4, 1);
    transfer_read_frame(presenting_context(), image, pixels);
    struct frame frame = {pixels, image->width, image->height};
    if (handle->target.connection)
        x11_target_show(&handle->target, frame);
    if (saves)
        save(frame);
    free(pixels);
}

void egl_surface_present(struct egl_handle *handle, enum swap_effect effect)
{
    struct surface *surface = handle->surface;
    show(handle, surface_presented(surface), true);
    if (effect == SWAP_COPIES_TO_FRONT)
        surface_swap(presenting_context(), surface, true);
    if (surface->front.planes)
        handle->shown_serial = (*surface->front.planes)->serial;
    egl_surface_follow_size(handle);
}

void egl_flush_front(void)
{
    layer_lock();
    struct egl_handle *handle = egl_current_draw();
    const struct image *front = handle ? &handle->surface->front : NULL;
    if (front && front->planes && handle->shown_serial != (*front->planes)->serial) {
        show(handle, front, !handle->surface->config.double_buffered);
        handle->shown_serial = (*front->planes)->serial;
    }
    layer_unlock();
}

static void flush(void)
{
    glFlush();
    egl_flush_front();
}

static void finish(void)
{
    glFinish();
    egl_flush_front();
}

// A program answers a change of its window's size with this call, and then expects the new size.
static void set_viewport(GLint x, GLint y, GLsizei width, GLsizei height)
{
    layer_lock();
    struct egl_handle *handle = egl_current_draw();
    if (handle && (width != handle->surface->width || height != handle->surface->height))
        egl_surface_follow_size(handle);
    layer_unlock();
    glViewport(x, y, width, height);
}

api_proc egl_gl_function(enum api_function function)
{
    return function == API_glFlush      ? (api_proc)flush
           : function == API_glFinish   ? (api_proc)finish
           : function == API_glViewport ? (api_proc)set_viewport
                                        : layer_stub(function);
}
