// Contexts, and making them current.
#include "reference/commands/context.h"
#include "formats/base/alloc.h"
#include "reference/state/native.h"
#include "reference/state/render_query.h"
#include "validator/layer/egl/egl.h"

#include <stdlib.h>

struct binding {
    EGLDisplay display;
    struct egl_handle *context, *draw, *read;
};

static _Thread_local struct binding current;

// Any request that the native version is backward compatible with gets that version.
static EGLint choose_features(EGLenum api, const EGLint *attributes, struct api_features *features)
{
    EGLint major = egl_attribute(attributes, EGL_CONTEXT_MAJOR_VERSION, 1);
    EGLint minor = egl_attribute(attributes, EGL_CONTEXT_MINOR_VERSION, 0);
    if (major < 1 || major > 9 || minor < 0 || minor > 9)
        return EGL_BAD_MATCH;
    int version = major * 10 + minor;
    EGLint flags = egl_attribute(attributes, EGL_CONTEXT_FLAGS_KHR, 0);
    EGLint profile = egl_attribute(attributes, EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                   EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT);
    features->es = api == EGL_OPENGL_ES_API;
    features->forward_compatible =
        !features->es && version >= 30 &&
        egl_attribute(attributes, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
                      flags & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR);
    bool core_profile = version >= 32 ? profile == EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                                      : features->forward_compatible;
    features->core = !features->es && core_profile;
    features->version = version;
    native_features(features);
    return version > features->version ? EGL_BAD_MATCH : EGL_SUCCESS;
}

// EGL 1.5 and EGL_EXT_create_context_robustness each have a name for the same requests.
static struct context_options choose_options(const EGLint *attributes, EGLint flags)
{
    EGLint robust = egl_attribute(attributes, EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
                                  flags & EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR);
    EGLint strategy = egl_attribute(attributes, EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                                    EGL_NO_RESET_NOTIFICATION);
    return (struct context_options){
        .no_error = egl_attribute(attributes, EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_FALSE),
        .robust_access = egl_attribute(attributes, EGL_CONTEXT_OPENGL_ROBUST_ACCESS, robust),
        .notifies_of_reset =
            egl_attribute(attributes, EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, strategy) ==
            EGL_LOSE_CONTEXT_ON_RESET,
        .releases_without_flush = egl_attribute(attributes, EGL_CONTEXT_RELEASE_BEHAVIOR_KHR,
                                                EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR) ==
                                  EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR};
}

struct egl_handle *egl_context_create(struct egl_display *display, EGLenum api,
                                      const struct egl_handle *share, const EGLint *attributes)
{
    struct api_features features = {0};
    if (!egl_finish(choose_features(api, attributes, &features)))
        return NULL;

    EGLint flags = egl_attribute(attributes, EGL_CONTEXT_FLAGS_KHR, 0);
    struct context_settings settings = {.features = &features,
                                        .debug =
                                            egl_attribute(attributes, EGL_CONTEXT_OPENGL_DEBUG,
                                                          flags & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR),
                                        .share_with = share ? share->context : NULL};
    struct context_options options = choose_options(attributes, flags);
    if (options.no_error && (settings.debug || options.robust_access)) {
        egl_finish(EGL_BAD_MATCH);
        return NULL;
    }
    limits_set_native(&settings.limits);
    layer_lock();
    struct egl_handle *handle = egl_handle_create(display, EGL_HANDLE_CONTEXT, NULL);
    handle->context = context_create(&settings);
    context_set_options(handle->context, &options);
    layer_unlock();
    return handle;
}

EGL_ENTRY(EGLContext, eglCreateContext, EGLDisplay display, EGLConfig config, EGLContext share,
          const EGLint *attributes)
{
    EGLint error = share ? egl_handle_error(display, share, EGL_HANDLE_CONTEXT, EGL_BAD_CONTEXT)
                         : egl_display_error(display);
    if (!egl_finish(error) ||
        !egl_finish(config && !egl_config_id(config) ? EGL_BAD_CONFIG : EGL_SUCCESS))
        return EGL_NO_CONTEXT;
    struct egl_handle *handle = egl_context_create(display, egl_bound_api(), share, attributes);
    if (handle)
        handle->config = config;
    return handle;
}

EGL_ENTRY(EGLBoolean, eglDestroyContext, EGLDisplay display, EGLContext context)
{
    return egl_handle_destroy(display, context, EGL_HANDLE_CONTEXT, EGL_BAD_CONTEXT);
}

static void rebind(struct binding next)
{
    struct egl_handle *taken[] = {next.context, next.draw, next.read};
    struct egl_handle *dropped[] = {current.context, current.draw, current.read};
    egl_flush_front();
    if (current.context)
        current.context->is_current = false;
    for (size_t i = 0; i < COUNT_OF(taken); i++)
        if (taken[i])
            taken[i]->references++;
    layer_make_current(next.context ? next.context->context : NULL);
    for (size_t i = 0; i < COUNT_OF(dropped); i++)
        egl_handle_release(dropped[i]);
    current = next;
    if (!next.context)
        return;
    next.context->is_current = true;
    if (next.draw) {
        egl_surface_follow_size(next.draw);
        egl_surface_follow_size(next.read);
    }
    context_set_surfaces(next.context->context, next.draw ? next.draw->surface : NULL,
                         next.read ? next.read->surface : NULL);
}

static EGLint binding_error(const struct binding *next)
{
    if (!next->context) {
        bool known = egl_display_error(next->display) != EGL_BAD_DISPLAY;
        return !known ? EGL_BAD_DISPLAY : next->draw || next->read ? EGL_BAD_MATCH : EGL_SUCCESS;
    }
    EGLint error =
        egl_handle_error(next->display, next->context, EGL_HANDLE_CONTEXT, EGL_BAD_CONTEXT);
    if (error != EGL_SUCCESS)
        return error;
    if (!next->draw != !next->read)
        return EGL_BAD_MATCH;
    if (next->draw && (!egl_handle_find(next->draw, EGL_HANDLE_SURFACE) ||
                       !egl_handle_find(next->read, EGL_HANDLE_SURFACE)))
        return EGL_BAD_SURFACE;
    return next->context->is_current && next->context != current.context ? EGL_BAD_ACCESS
                                                                         : EGL_SUCCESS;
}

EGLint egl_bind(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context)
{
    struct binding next = {display, context, draw, read};
    layer_lock();
    EGLint error = binding_error(&next);
    if (error == EGL_SUCCESS)
        rebind(context ? next : (struct binding){0});
    layer_unlock();
    return error;
}

struct egl_handle *egl_current_draw(void)
{
    return current.draw;
}

EGL_ENTRY(EGLBoolean, eglMakeCurrent, EGLDisplay display, EGLSurface draw, EGLSurface read,
          EGLContext context)
{
    return egl_finish(egl_bind(display, draw, read, context));
}

EGL_ENTRY(EGLBoolean, eglReleaseThread, void)
{
    layer_lock();
    if (current.display != &glx_display)
        rebind((struct binding){0});
    layer_unlock();
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(EGLContext, eglGetCurrentContext, void)
{
    return current.context;
}

EGL_ENTRY(EGLDisplay, eglGetCurrentDisplay, void)
{
    return current.display;
}

EGL_ENTRY(EGLSurface, eglGetCurrentSurface, EGLint which)
{
    return which == EGL_READ ? current.read : current.draw;
}

EGL_ENTRY(EGLBoolean, eglQueryContext, EGLDisplay display, EGLContext context, EGLint name,
          EGLint *value)
{
    if (!egl_finish(egl_handle_error(display, context, EGL_HANDLE_CONTEXT, EGL_BAD_CONTEXT)))
        return EGL_FALSE;
    const struct egl_handle *handle = context;
    const struct api_features *features = &handle->context->features;
    const EGLint values[] = {EGL_CONFIG_ID,
                             egl_config_id(handle->config),
                             EGL_CONTEXT_CLIENT_TYPE,
                             features->es ? EGL_OPENGL_ES_API : EGL_OPENGL_API,
                             EGL_CONTEXT_CLIENT_VERSION,
                             features->version / 10,
                             EGL_RENDER_BUFFER,
                             handle->context->draw_surface ? EGL_BACK_BUFFER : EGL_NONE,
                             EGL_NONE};
    return egl_answer(values, name, value);
}
