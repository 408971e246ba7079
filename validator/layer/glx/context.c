// Contexts, and making them current.
#include "formats/base/alloc.h"
#include "validator/layer/glx/glx.h"

#include <stdlib.h>

struct __GLXcontextRec {
    struct egl_handle *handle;
    GLXFBConfig config;
    int references; // the program's, and a thread's while it is current
};

static _Thread_local GLXContext current;

static void release(GLXContext context)
{
    if (!context || --context->references > 0)
        return;
    egl_handle_destroy(&glx_display, context->handle, EGL_HANDLE_CONTEXT, EGL_BAD_CONTEXT);
    free(context);
}

GLX_ENTRY(GLXContext, glXCreateContextAttribsARB, Display *display, GLXFBConfig config,
          GLXContext share, Bool direct, const int *attributes)
{
    (void)display;
    (void)direct;
    int profile =
        glx_attribute(attributes, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
    bool loses_context = glx_attribute(attributes, GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                                       0) == GLX_LOSE_CONTEXT_ON_RESET_ARB;
    // The flags, the profiles and the release behaviours are the same in both window systems.
    // clang-format off
    const EGLint request[] = {
        EGL_CONTEXT_MAJOR_VERSION, glx_attribute(attributes, GLX_CONTEXT_MAJOR_VERSION_ARB, 1),
        EGL_CONTEXT_MINOR_VERSION, glx_attribute(attributes, GLX_CONTEXT_MINOR_VERSION_ARB, 0),
        EGL_CONTEXT_FLAGS_KHR, glx_attribute(attributes, GLX_CONTEXT_FLAGS_ARB, 0),
        EGL_CONTEXT_OPENGL_PROFILE_MASK, profile,
        EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
            loses_context ? EGL_LOSE_CONTEXT_ON_RESET : EGL_NO_RESET_NOTIFICATION,
        EGL_CONTEXT_OPENGL_NO_ERROR_KHR,
            glx_attribute(attributes, GLX_CONTEXT_OPENGL_NO_ERROR_ARB, False),
        EGL_CONTEXT_RELEASE_BEHAVIOR_KHR,
            glx_attribute(attributes, GLX_CONTEXT_RELEASE_BEHAVIOR_ARB,
                          GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB),
        EGL_NONE};
    // clang-format on
    EGLenum api = profile == GLX_CONTEXT_ES_PROFILE_BIT_EXT ? EGL_OPENGL_ES_API : EGL_OPENGL_API;
    struct egl_handle *handle =
        config ? egl_context_create(&glx_display, api, share ? share->handle : NULL, request)
               : NULL;
    return handle ? alloc_copy(&(struct __GLXcontextRec){handle, config, 1},
                               sizeof(struct __GLXcontextRec))
                  : NULL;
}

GLX_ENTRY(GLXContext, glXCreateNewContext, Display *display, GLXFBConfig config, int render_type,
          GLXContext share, Bool direct)
{
    return render_type == GLX_RGBA_TYPE
               ? entry_glXCreateContextAttribsARB(display, config, share, direct, NULL)
               : NULL;
}

GLX_ENTRY(GLXContext, glXCreateContext, Display *display, XVisualInfo *visual, GLXContext share,
          Bool direct)
{
    return entry_glXCreateContextAttribsARB(display, glx_config_of_visual(display, visual), share,
                                            direct, NULL);
}

GLX_ENTRY(void, glXDestroyContext, Display *display, GLXContext context)
{
    (void)display;
    layer_lock();
    release(context);
    layer_unlock();
}

static bool bind_drawables(Display *display, GLXDrawable draw, GLXDrawable read, GLXContext context)
{
    if (!context)
        return egl_bind(&glx_display, NULL, NULL, NULL) == EGL_SUCCESS;
    struct egl_handle *drawn = draw ? glx_surface(display, draw, context->config) : NULL;
    struct egl_handle *source = read ? glx_surface(display, read, context->config) : NULL;
    return !draw == !drawn && !read == !source &&
           egl_bind(&glx_display, drawn, source, context->handle) == EGL_SUCCESS;
}

GLX_ENTRY(Bool, glXMakeContextCurrent, Display *display, GLXDrawable draw, GLXDrawable read,
          GLXContext context)
{
    layer_lock();
    bool bound = bind_drawables(display, draw, read, context);
    if (bound) {
        if (context)
            context->references++;
        release(current);
        current = context;
    }
    layer_unlock();
    return bound;
}

GLX_ENTRY(Bool, glXMakeCurrent, Display *display, GLXDrawable drawable, GLXContext context)
{
    return entry_glXMakeContextCurrent(display, drawable, drawable, context);
}

GLX_ENTRY(Bool, glXIsDirect, void)
{
    return True;
}

GLX_ENTRY(int, glXQueryContext, Display *display, GLXContext context, int name, int *value)
{
    (void)display;
    const int values[] = {GLX_FBCONFIG_ID, context->config->id, GLX_SCREEN, context->config->screen,
                          GLX_RENDER_TYPE, GLX_RGBA_TYPE,       None};
    int found = glx_attribute(values, name, -1);
    if (found < 0)
        return GLX_BAD_ATTRIBUTE;
    *value = found;
    return Success;
}

GLX_ENTRY(void, glXCopyContext, void)
{
    layer_announce_unsupported("glXCopyContext");
}

GLX_ENTRY(void, glXWaitGL, void)
{
    egl_flush_front();
}

GLX_ENTRY(void, glXWaitX, void)
{
    layer_lock();
    if (egl_current_draw())
        egl_surface_follow_size(egl_current_draw());
    layer_unlock();
}
