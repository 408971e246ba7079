// The shim's EGL functions. Its own queries come only after a call that succeeded or before one,
// so that eglGetError gives what it would have.
#include "wrapper/window.h"
#include "wrapper/window_system.h"

#define HANDLE(object) ((struct handle){true, display, (uintptr_t)(object)})

// The exception: a surface is measured during a GL call, so an error may be pending.
static _Thread_local EGLint displaced_error;

static int config_value(EGLDisplay display, EGLConfig config, EGLint name)
{
    EGLint value = 0;
    if (config)
        DRIVER(eglGetConfigAttrib)(display, config, name, &value);
    return value;
}

static int surface_value(EGLDisplay display, EGLSurface surface, EGLint name)
{
    EGLint value = 0;
    DRIVER(eglQuerySurface)(display, surface, name, &value);
    return value;
}

static struct trace_config describe(EGLDisplay display, EGLConfig config)
{
    int red_bits = config_value(display, config, EGL_RED_SIZE);
    return (struct trace_config){
        .floating_point =
            red_bits >= 16 && config_value(display, config, EGL_COLOR_COMPONENT_TYPE_EXT) ==
                                  EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT,
        .red_bits = red_bits,
        .green_bits = config_value(display, config, EGL_GREEN_SIZE),
        .blue_bits = config_value(display, config, EGL_BLUE_SIZE),
        .alpha_bits = config_value(display, config, EGL_ALPHA_SIZE),
        .depth_bits = config_value(display, config, EGL_DEPTH_SIZE),
        .stencil_bits = config_value(display, config, EGL_STENCIL_SIZE),
        .samples = config_value(display, config, EGL_SAMPLES),
    };
}

// EGL's attribute lists hold EGLint in its older functions, and EGLAttrib in the newer.
struct attributes {
    const void *list;
    size_t item_size;
};
#define ATTRIBUTES(list) ((struct attributes){list, sizeof *(list)})

static EGLAttrib item(struct attributes attributes, size_t index)
{
    return attributes.item_size == sizeof(EGLint) ? ((const EGLint *)attributes.list)[index]
                                                  : ((const EGLAttrib *)attributes.list)[index];
}

static int listed(struct attributes attributes, EGLint name, int absent)
{
    for (size_t i = 0; attributes.list && item(attributes, i) != EGL_NONE; i += 2)
        absent = item(attributes, i) == name ? (int)item(attributes, i + 1) : absent;
    return absent;
}

static struct trace_api requested_api(struct attributes list)
{
    bool es = DRIVER(eglQueryAPI)() == EGL_OPENGL_ES_API;
    int flags = listed(list, EGL_CONTEXT_FLAGS_KHR, 0);
    int version = 10 * listed(list, EGL_CONTEXT_MAJOR_VERSION, 1) +
                  listed(list, EGL_CONTEXT_MINOR_VERSION, 0);
    int profile =
        listed(list, EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT);
    return (struct trace_api){
        .es = es,
        .version = version,
        .core = !es && version >= 32 && (profile & EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT),
        .forward_compatible = listed(list, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
                                     flags & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR),
        .debug = listed(list, EGL_CONTEXT_OPENGL_DEBUG, flags & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR),
        .robust = listed(list, EGL_CONTEXT_OPENGL_ROBUST_ACCESS,
                         flags & EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR) ||
                  listed(list, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0),
        .no_error = listed(list, EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 0),
    };
}

static void store_size(struct surface *surface)
{
    EGLSurface handle = (EGLSurface)surface->handle.value;
    int width = surface_value(surface->handle.display, handle, EGL_WIDTH);
    int height = surface_value(surface->handle.display, handle, EGL_HEIGHT);
    if (width > 0 && height > 0) {
        surface->description.width = width;
        surface->description.height = height;
    }
}

static void measure(struct surface *surface)
{
    EGLint pending = DRIVER(eglGetError)();
    displaced_error = pending != EGL_SUCCESS ? pending : displaced_error;
    store_size(surface);
    DRIVER(eglGetError)();
}

static void add_surface(const char *function, EGLDisplay display, EGLConfig config,
                        EGLSurface handle, int type, struct attributes attributes)
{
    struct surface surface = {{.type = type, .config = describe(display, config)},
                              HANDLE(handle),
                              .measure = type == TRACE_WINDOW ? measure : NULL};
    surface.description.config.srgb =
        listed(attributes, EGL_GL_COLORSPACE, 0) == EGL_GL_COLORSPACE_SRGB;
    surface.description.config.double_buffered =
        type == TRACE_WINDOW &&
        surface_value(display, handle, EGL_RENDER_BUFFER) == EGL_BACK_BUFFER;
    store_size(&surface);
    window_create_surface(function, &surface);
}

// The headers' parameter names vary from version to version.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

EGLint eglGetError(void)
{
    SCOPE;
    EGLint error = NEXT(eglGetError)();
    if (scope.nested)
        return error;
    error = error == EGL_SUCCESS && displaced_error ? displaced_error : error;
    displaced_error = 0;
    return error;
}

EGLContext eglCreateContext(EGLDisplay display, EGLConfig config, EGLContext sharing,
                            const EGLint *attributes)
{
    SCOPE;
    EGLContext context = NEXT(eglCreateContext)(display, config, sharing, attributes);
    if (context && !scope.nested)
        window_create_context(__func__, HANDLE(context), HANDLE(sharing),
                              requested_api(ATTRIBUTES(attributes)), describe(display, config));
    return context;
}

#define CREATE_SURFACE(name, type, native_type, attribute_type)                         \
    EGLSurface name(EGLDisplay display, EGLConfig config, native_type native,           \
                    const attribute_type *attributes)                                   \
    {                                                                                   \
        SCOPE;                                                                          \
        EGLSurface surface = NEXT(name)(display, config, native, attributes);           \
        if (surface && !scope.nested)                                                   \
            add_surface(#name, display, config, surface, type, ATTRIBUTES(attributes)); \
        return surface;                                                                 \
    }
CREATE_SURFACE(eglCreateWindowSurface, TRACE_WINDOW, EGLNativeWindowType, EGLint)
CREATE_SURFACE(eglCreatePlatformWindowSurface, TRACE_WINDOW, void *, EGLAttrib)
CREATE_SURFACE(eglCreatePlatformWindowSurfaceEXT, TRACE_WINDOW, void *, EGLint)
CREATE_SURFACE(eglCreatePixmapSurface, TRACE_PIXMAP, EGLNativePixmapType, EGLint)
CREATE_SURFACE(eglCreatePlatformPixmapSurface, TRACE_PIXMAP, void *, EGLAttrib)
CREATE_SURFACE(eglCreatePlatformPixmapSurfaceEXT, TRACE_PIXMAP, void *, EGLint)

EGLSurface eglCreatePbufferSurface(EGLDisplay display, EGLConfig config, const EGLint *attributes)
{
    SCOPE;
    EGLSurface surface = NEXT(eglCreatePbufferSurface)(display, config, attributes);
    if (surface && !scope.nested)
        add_surface(__func__, display, config, surface, TRACE_PBUFFER, ATTRIBUTES(attributes));
    return surface;
}

static struct trace_image image_source(EGLenum target, EGLClientBuffer buffer,
                                       struct attributes attributes)
{
    struct trace_image image = {.level = listed(attributes, EGL_GL_TEXTURE_LEVEL, 0),
                                .layer = listed(attributes, EGL_GL_TEXTURE_ZOFFSET, 0)};
    GLenum face = target - EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    image.target = target == EGL_GL_TEXTURE_2D     ? GL_TEXTURE_2D
                   : target == EGL_GL_TEXTURE_3D   ? GL_TEXTURE_3D
                   : target == EGL_GL_RENDERBUFFER ? GL_RENDERBUFFER
                   : face < 6                      ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face
                                                   : 0;
    image.name = image.target ? (GLuint)(uintptr_t)buffer : 0;
    return image;
}

#define CREATE_IMAGE(name, attribute_type)                                                        \
    EGLImage name(EGLDisplay display, EGLContext context, EGLenum target, EGLClientBuffer buffer, \
                  const attribute_type *attributes)                                               \
    {                                                                                             \
        SCOPE;                                                                                    \
        EGLImage image = NEXT(name)(display, context, target, buffer, attributes);                \
        if (image && !scope.nested)                                                               \
            window_create_image(#name, HANDLE(image), HANDLE(context),                            \
                                image_source(target, buffer, ATTRIBUTES(attributes)),             \
                                listed(ATTRIBUTES(attributes), EGL_WIDTH, 0),                     \
                                listed(ATTRIBUTES(attributes), EGL_HEIGHT, 0));                   \
        return image;                                                                             \
    }
CREATE_IMAGE(eglCreateImage, EGLAttrib)
CREATE_IMAGE(eglCreateImageKHR, EGLint)

// Recorded first, since another thread may be given the same handle as soon as it is free.
#define DESTROY(name, forget)                         \
    EGLBoolean name(EGLDisplay display, void *object) \
    {                                                 \
        SCOPE;                                        \
        if (!scope.nested && display)                 \
            forget(#name, HANDLE(object));            \
        return NEXT(name)(display, object);           \
    }
DESTROY(eglDestroyContext, window_destroy_context)
DESTROY(eglDestroySurface, window_destroy_surface)
DESTROY(eglDestroyImage, window_destroy_image)
DESTROY(eglDestroyImageKHR, window_destroy_image)

EGLBoolean eglTerminate(EGLDisplay display)
{
    SCOPE;
    if (!scope.nested)
        window_terminate(HANDLE(NULL));
    return NEXT(eglTerminate)(display);
}

EGLBoolean eglMakeCurrent(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context)
{
    SCOPE;
    EGLBoolean made = NEXT(eglMakeCurrent)(display, draw, read, context);
    displaced_error = 0;
    if (made && !scope.nested)
        window_make_current(__func__, HANDLE(context), HANDLE(draw), HANDLE(read));
    return made;
}

EGLBoolean eglReleaseThread(void)
{
    SCOPE;
    struct handle none = {.egl = true};
    if (!scope.nested && this_thread.context)
        window_make_current(__func__, none, none, none);
    return NEXT(eglReleaseThread)();
}

#define WAIT(result, name, parameters, arguments) \
    result name parameters                        \
    {                                             \
        SCOPE;                                    \
        if (!scope.nested)                        \
            window_note_wait();                   \
        return NEXT(name) arguments;              \
    }
WAIT(EGLSync, eglCreateSync, (EGLDisplay display, EGLenum type, const EGLAttrib *list),
     (display, type, list))
WAIT(EGLSyncKHR, eglCreateSyncKHR, (EGLDisplay display, EGLenum type, const EGLint *list),
     (display, type, list))
WAIT(EGLBoolean, eglWaitClient, (void), ())
WAIT(EGLBoolean, eglWaitGL, (void), ())

EGLBoolean eglQuerySurface(EGLDisplay display, EGLSurface surface, EGLint name, EGLint *value)
{
    SCOPE;
    if (name == EGL_BUFFER_AGE_EXT && !scope.nested)
        window_note_age_asked();
    return NEXT(eglQuerySurface)(display, surface, name, value);
}

static bool is_preserved(EGLDisplay display, EGLSurface surface)
{
    displaced_error = 0;
    return window_has_surface(HANDLE(surface)) &&
           surface_value(display, surface, EGL_SWAP_BEHAVIOR) == EGL_BUFFER_PRESERVED;
}

EGLBoolean eglSwapBuffers(EGLDisplay display, EGLSurface surface)
{
    SCOPE;
    PRESENTING(HANDLE(surface), is_preserved(display, surface));
    return NEXT(eglSwapBuffers)(display, surface);
}

#define SWAP_WITH_DAMAGE(name)                                                        \
    EGLBoolean name(EGLDisplay display, EGLSurface surface, const EGLint *rectangles, \
                    EGLint count)                                                     \
    {                                                                                 \
        SCOPE;                                                                        \
        PRESENTING(HANDLE(surface), is_preserved(display, surface));                  \
        return NEXT(name)(display, surface, rectangles, count);                       \
    }
SWAP_WITH_DAMAGE(eglSwapBuffersWithDamageEXT)
SWAP_WITH_DAMAGE(eglSwapBuffersWithDamageKHR)

EGLBoolean eglPostSubBufferNV(EGLDisplay display, EGLSurface surface, EGLint x, EGLint y,
                              EGLint width, EGLint height)
{
    SCOPE;
    PRESENTING(HANDLE(surface), true);
    return NEXT(eglPostSubBufferNV)(display, surface, x, y, width, height);
}

#define TEXTURE_IMAGE(name, bound)                                         \
    EGLBoolean name(EGLDisplay display, EGLSurface surface, EGLint buffer) \
    {                                                                      \
        SCOPE;                                                             \
        EGLBoolean done = NEXT(name)(display, surface, buffer);            \
        if (done && !scope.nested)                                         \
            window_bind_texture(#name, HANDLE(surface), bound);            \
        return done;                                                       \
    }
TEXTURE_IMAGE(eglBindTexImage, true)
TEXTURE_IMAGE(eglReleaseTexImage, false)

__eglMustCastToProperFunctionPointerType eglGetProcAddress(const char *name)
{
    SCOPE;
    return lookup_substitute(name, NEXT(eglGetProcAddress)(name), scope.nested);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
