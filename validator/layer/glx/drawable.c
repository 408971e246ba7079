// Windows, pixmaps and pbuffers. A GLX window or pixmap has the same number as the X one.
#include "formats/base/alloc.h"
#include "validator/layer/glx/glx.h"

#include <stdlib.h>

struct drawable {
    struct egl_handle *surface;
    GLXFBConfig config;
    unsigned swap_interval;
    unsigned long selected_events;
};

static struct id_map drawables;

static void forget(GLXDrawable id)
{
    layer_lock();
    struct drawable *drawable = id_map_remove(&drawables, id);
    if (drawable)
        egl_handle_destroy(&glx_display, drawable->surface, EGL_HANDLE_SURFACE, EGL_BAD_SURFACE);
    free(drawable);
    layer_unlock();
}

// A pbuffer's target has a size, and no connection.
static GLXDrawable add(GLXDrawable id, GLXFBConfig config, struct x11_target target,
                       bool double_buffered)
{
    struct surface_config description = config->description;
    description.double_buffered &= double_buffered;
    layer_lock();
    forget(id);
    struct egl_handle *surface = !target.connection || x11_target_measure(&target)
                                     ? egl_surface_create(&glx_display, &description, target)
                                     : NULL;
    if (surface)
        id_map_put(&drawables, id,
                   alloc_copy(&(struct drawable){surface, config, 1}, sizeof(struct drawable)));
    layer_unlock();
    return surface ? id : None;
}

static struct x11_target target_of(Display *display, Drawable drawable)
{
    layer_lock();
    struct x11_target target = {x11_connection_of_display(display), (xcb_drawable_t)drawable};
    layer_unlock();
    return target;
}

struct egl_handle *glx_surface(Display *display, GLXDrawable id, GLXFBConfig config)
{
    struct drawable *drawable = id_map_get(&drawables, id);
    const struct x11_connection *connection =
        drawable ? drawable->surface->target.connection : NULL;
    // The server gives the numbers of a closed display to the next one.
    bool stale = connection && !connection->xcb;
    if (config && (!drawable || stale)) {
        add(id, config, target_of(display, id), true);
        drawable = id_map_get(&drawables, id);
    }
    return drawable ? drawable->surface : NULL;
}

GLX_ENTRY(GLXWindow, glXCreateWindow, Display *display, GLXFBConfig config, Window window)
{
    return add(window, config, target_of(display, window), true);
}

GLX_ENTRY(GLXPixmap, glXCreatePixmap, Display *display, GLXFBConfig config, Pixmap pixmap)
{
    return add(pixmap, config, target_of(display, pixmap), false);
}

GLX_ENTRY(GLXPixmap, glXCreateGLXPixmap, Display *display, XVisualInfo *visual, Pixmap pixmap)
{
    GLXFBConfig config = glx_config_of_visual(display, visual);
    return config ? entry_glXCreatePixmap(display, config, pixmap) : None;
}

GLX_ENTRY(GLXPbuffer, glXCreatePbuffer, Display *display, GLXFBConfig config, const int *attributes)
{
    struct x11_target size = {.width = glx_attribute(attributes, GLX_PBUFFER_WIDTH, 0),
                              .height = glx_attribute(attributes, GLX_PBUFFER_HEIGHT, 0)};
    if (size.width < 0 || size.height < 0)
        return None;
    return add(xcb_generate_id(target_of(display, None).connection->xcb), config, size, true);
}

GLX_ENTRY(void, glXDestroyWindow, Display *display, GLXDrawable drawable)
{
    (void)display;
    forget(drawable);
}
GLX_SYNONYM(glXDestroyPixmap, glXDestroyWindow)
GLX_SYNONYM(glXDestroyGLXPixmap, glXDestroyWindow)
GLX_SYNONYM(glXDestroyPbuffer, glXDestroyWindow)

GLX_ENTRY(void, glXSwapBuffers, Display *display, GLXDrawable drawable)
{
    layer_lock();
    struct egl_handle *surface = glx_surface(display, drawable, NULL);
    if (surface)
        egl_surface_present(surface, SWAP_COPIES_TO_FRONT);
    layer_unlock();
}

GLX_ENTRY(void, glXQueryDrawable, Display *display, GLXDrawable id, int name, unsigned *value)
{
    layer_lock();
    const struct drawable *drawable = id_map_get(&drawables, id);
    struct x11_target target = drawable ? drawable->surface->target : target_of(display, id);
    if (target.connection)
        x11_target_measure(&target);
    // clang-format off
    const int values[] = {
        GLX_WIDTH, target.width,
        GLX_HEIGHT, target.height,
        GLX_FBCONFIG_ID, drawable ? drawable->config->id : 0,
        GLX_PRESERVED_CONTENTS, True,
        GLX_SWAP_INTERVAL_EXT, drawable ? (int)drawable->swap_interval : 1,
        GLX_MAX_SWAP_INTERVAL_EXT, INT32_MAX,
        None};
    // clang-format on
    *value = (unsigned)glx_attribute(values, name, 0);
    layer_unlock();
}

// It is only remembered: frames are shown as soon as they are ready.
GLX_ENTRY(void, glXSwapIntervalEXT, Display *display, GLXDrawable id, int interval)
{
    (void)display;
    layer_lock();
    struct drawable *drawable = id_map_get(&drawables, id);
    if (drawable && interval >= 0)
        drawable->swap_interval = (unsigned)interval;
    layer_unlock();
}

// The only event tells of lost contents, and ours are never lost.
GLX_ENTRY(void, glXSelectEvent, Display *display, GLXDrawable id, unsigned long events)
{
    (void)display;
    layer_lock();
    struct drawable *drawable = id_map_get(&drawables, id);
    if (drawable)
        drawable->selected_events = events;
    layer_unlock();
}

GLX_ENTRY(void, glXGetSelectedEvent, Display *display, GLXDrawable id, unsigned long *events)
{
    (void)display;
    layer_lock();
    const struct drawable *drawable = id_map_get(&drawables, id);
    *events = drawable ? drawable->selected_events : 0;
    layer_unlock();
}
