// Surfaces: windows, pbuffers, and the refusal of every other kind.
#include "validator/layer/egl/egl.h"

static EGLint surface_error(EGLDisplay display, EGLSurface surface)
{
    return egl_handle_error(display, surface, EGL_HANDLE_SURFACE, EGL_BAD_SURFACE);
}

// For a command that no surface of ours can do.
static EGLBoolean refuse(EGLDisplay display, EGLSurface surface, EGLint reason)
{
    EGLint error = surface_error(display, surface);
    return egl_finish(error == EGL_SUCCESS ? reason : error);
}

static EGLSurface create(EGLDisplay display, EGLConfig config, struct x11_target target,
                         const EGLint *attributes)
{
    struct surface_config description;
    if (!egl_finish(egl_config_describe(config, &description) ? EGL_SUCCESS : EGL_BAD_CONFIG))
        return EGL_NO_SURFACE;
    description.srgb = description.red_bits == 8 &&
                       egl_attribute(attributes, EGL_GL_COLORSPACE, 0) == EGL_GL_COLORSPACE_SRGB;
    layer_lock();
    bool exists = !target.connection || x11_target_measure(&target);
    struct egl_handle *handle = exists ? egl_surface_create(display, &description, target) : NULL;
    if (handle)
        handle->config = config;
    layer_unlock();
    egl_finish(handle ? EGL_SUCCESS : exists ? EGL_BAD_ALLOC : EGL_BAD_NATIVE_WINDOW);
    return handle;
}

EGL_ENTRY(EGLSurface, eglCreatePbufferSurface, EGLDisplay display, EGLConfig config,
          const EGLint *attributes)
{
    struct x11_target size = {.width = egl_attribute(attributes, EGL_WIDTH, 0),
                              .height = egl_attribute(attributes, EGL_HEIGHT, 0)};
    if (!egl_finish(egl_display_error(display)) ||
        !egl_finish(size.width < 0 || size.height < 0 ? EGL_BAD_PARAMETER : EGL_SUCCESS))
        return EGL_NO_SURFACE;
    return create(display, config, size, attributes);
}

EGL_ENTRY(EGLSurface, eglCreateWindowSurface, struct egl_display *display, EGLConfig config,
          Window window, const EGLint *attributes)
{
    if (!egl_finish(egl_display_error(display)) ||
        !egl_finish(display->connection ? EGL_SUCCESS : EGL_BAD_MATCH))
        return EGL_NO_SURFACE;
    return create(display, config, (struct x11_target){display->connection, (xcb_window_t)window},
                  attributes);
}

EGL_ENTRY(EGLSurface, eglCreatePlatformWindowSurfaceEXT, struct egl_display *display,
          EGLConfig config, const void *native, const EGLint *attributes)
{
    if (!egl_finish(egl_display_error(display)))
        return EGL_NO_SURFACE;
    // It points to a Window or to an xcb_window_t, and on our machines those start alike.
    Window window = native && display->connection ? *(const xcb_window_t *)native : None;
    return entry_eglCreateWindowSurface(display, config, window, attributes);
}

EGL_ENTRY(EGLSurface, eglCreatePlatformWindowSurface, EGLDisplay display, EGLConfig config,
          const void *native, const EGLAttrib *attributes)
{
    EGLint narrow[] = {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR, EGL_NONE};
    for (; attributes && attributes[0] != EGL_NONE; attributes += 2)
        if (attributes[0] == EGL_GL_COLORSPACE)
            narrow[1] = (EGLint)attributes[1];
    return entry_eglCreatePlatformWindowSurfaceEXT(display, config, native, narrow);
}

// No config has the pixmap bit.
EGL_ENTRY(EGLSurface, eglCreatePixmapSurface, EGLDisplay display)
{
    EGLint error = egl_display_error(display);
    egl_finish(error == EGL_SUCCESS ? EGL_BAD_MATCH : error);
    return EGL_NO_SURFACE;
}
EGL_SYNONYM(eglCreatePlatformPixmapSurface, eglCreatePixmapSurface)
EGL_SYNONYM(eglCreatePlatformPixmapSurfaceEXT, eglCreatePixmapSurface)
EGL_SYNONYM(eglCreatePbufferFromClientBuffer, eglCreatePixmapSurface)

EGL_ENTRY(EGLBoolean, eglDestroySurface, EGLDisplay display, EGLSurface surface)
{
    return egl_handle_destroy(display, surface, EGL_HANDLE_SURFACE, EGL_BAD_SURFACE);
}

EGL_ENTRY(EGLBoolean, eglQuerySurface, EGLDisplay display, EGLSurface surface, EGLint name,
          EGLint *value)
{
    if (!egl_finish(surface_error(display, surface)))
        return EGL_FALSE;
    struct egl_handle *handle = surface;
    layer_lock();
    egl_surface_follow_size(handle);
    layer_unlock();
    bool srgb = handle->surface->config.srgb;
    // clang-format off
    const EGLint values[] = {
        EGL_CONFIG_ID, egl_config_id(handle->config),
        EGL_WIDTH, handle->surface->width,
        EGL_HEIGHT, handle->surface->height,
        EGL_GL_COLORSPACE, srgb ? EGL_GL_COLORSPACE_SRGB : EGL_GL_COLORSPACE_LINEAR,
        EGL_RENDER_BUFFER, EGL_BACK_BUFFER,
        EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED,
        EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT,
        EGL_LARGEST_PBUFFER, EGL_FALSE,
        EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE,
        EGL_TEXTURE_TARGET, EGL_NO_TEXTURE,
        EGL_MIPMAP_TEXTURE, EGL_FALSE,
        EGL_MIPMAP_LEVEL, 0,
        EGL_HORIZONTAL_RESOLUTION, EGL_UNKNOWN,
        EGL_VERTICAL_RESOLUTION, EGL_UNKNOWN,
        EGL_PIXEL_ASPECT_RATIO, EGL_UNKNOWN,
        EGL_NONE};
    // clang-format on
    return egl_answer(values, name, value);
}

EGL_ENTRY(EGLBoolean, eglSwapBuffers, EGLDisplay display, struct egl_handle *surface)
{
    layer_lock();
    EGLint error = surface_error(display, surface);
    if (error == EGL_SUCCESS)
        egl_surface_present(surface,
                            surface->target.connection ? SWAP_COPIES_TO_FRONT : SWAP_KEEPS_FRONT);
    layer_unlock();
    return egl_finish(error);
}

EGL_ENTRY(EGLBoolean, eglSwapInterval, EGLDisplay display, EGLint interval)
{
    (void)interval;
    return egl_finish(egl_display_error(display));
}

EGL_ENTRY(EGLBoolean, eglSurfaceAttrib, EGLDisplay display, EGLSurface surface, EGLint name,
          EGLint value)
{
    bool unchanged = (name == EGL_SWAP_BEHAVIOR && value == EGL_BUFFER_PRESERVED) ||
                     (name == EGL_MULTISAMPLE_RESOLVE && value == EGL_MULTISAMPLE_RESOLVE_DEFAULT);
    return refuse(display, surface, unchanged ? EGL_SUCCESS : EGL_BAD_MATCH);
}

EGL_ENTRY(EGLBoolean, eglBindTexImage, EGLDisplay display, EGLSurface surface, EGLint buffer)
{
    return refuse(display, surface, buffer == EGL_BACK_BUFFER ? EGL_BAD_MATCH : EGL_BAD_PARAMETER);
}

EGL_ENTRY(EGLBoolean, eglReleaseTexImage, EGLDisplay display, EGLSurface surface, EGLint buffer)
{
    return entry_eglBindTexImage(display, surface, buffer);
}

EGL_ENTRY(EGLBoolean, eglCopyBuffers, EGLDisplay display, EGLSurface surface,
          EGLNativePixmapType pixmap)
{
    (void)pixmap;
    return refuse(display, surface, EGL_BAD_NATIVE_PIXMAP);
}
