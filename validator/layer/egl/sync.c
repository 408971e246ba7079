// Waiting. Every GL call is finished when it returns, so a fence is signalled from the start.
#include "validator/layer/egl/egl.h"

static EGLint sync_error(EGLDisplay display, EGLSync sync)
{
    return egl_handle_error(display, sync, EGL_HANDLE_SYNC, EGL_BAD_PARAMETER);
}

EGL_ENTRY(EGLBoolean, eglWaitClient, void)
{
    egl_flush_front();
    return egl_finish(EGL_SUCCESS);
}
EGL_SYNONYM(eglWaitGL, eglWaitClient)

EGL_ENTRY(EGLBoolean, eglWaitNative, EGLint engine)
{
    return egl_finish(engine == EGL_CORE_NATIVE_ENGINE ? EGL_SUCCESS : EGL_BAD_PARAMETER);
}

EGL_ENTRY(EGLSync, eglCreateSync, EGLDisplay display, EGLenum type, const EGLAttrib *attributes)
{
    if (!egl_finish(egl_display_error(display)) ||
        !egl_finish(type == EGL_SYNC_FENCE ? EGL_SUCCESS : EGL_BAD_PARAMETER) ||
        !egl_finish(attributes && *attributes != EGL_NONE ? EGL_BAD_ATTRIBUTE : EGL_SUCCESS) ||
        !egl_finish(layer_context() ? EGL_SUCCESS : EGL_BAD_MATCH))
        return EGL_NO_SYNC;
    layer_lock();
    EGLSync sync = egl_handle_create(display, EGL_HANDLE_SYNC, NULL);
    layer_unlock();
    return sync;
}

EGL_ENTRY(EGLBoolean, eglDestroySync, EGLDisplay display, EGLSync sync)
{
    return egl_handle_destroy(display, sync, EGL_HANDLE_SYNC, EGL_BAD_PARAMETER);
}

EGL_ENTRY(EGLint, eglClientWaitSync, EGLDisplay display, EGLSync sync, EGLint flags,
          EGLTime timeout)
{
    (void)flags;
    (void)timeout;
    return egl_finish(sync_error(display, sync)) ? EGL_CONDITION_SATISFIED : EGL_FALSE;
}

EGL_ENTRY(EGLBoolean, eglWaitSync, EGLDisplay display, EGLSync sync, EGLint flags)
{
    return egl_finish(flags ? EGL_BAD_PARAMETER : sync_error(display, sync));
}

EGL_ENTRY(EGLBoolean, eglGetSyncAttrib, EGLDisplay display, EGLSync sync, EGLint name,
          EGLAttrib *value)
{
    static const EGLint values[] = {
        EGL_SYNC_TYPE, EGL_SYNC_FENCE,     EGL_SYNC_STATUS,
        EGL_SIGNALED,  EGL_SYNC_CONDITION, EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
        EGL_NONE};
    EGLint found = 0;
    if (!egl_finish(sync_error(display, sync)) || !egl_answer(values, name, value ? &found : NULL))
        return EGL_FALSE;
    *value = found;
    return EGL_TRUE;
}
