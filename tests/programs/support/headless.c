#include "tests/programs/support/headless.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>

static void open_context(int size, EGLenum api, const EGLint *attributes)
{
    static const EGLint wanted[] = {EGL_SURFACE_TYPE,
                                    EGL_PBUFFER_BIT,
                                    EGL_RENDERABLE_TYPE,
                                    EGL_OPENGL_BIT,
                                    EGL_BUFFER_SIZE,
                                    32,
                                    EGL_ALPHA_SIZE,
                                    8,
                                    EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config = NULL;
    EGLint count;
    eglInitialize(display, NULL, NULL);
    eglBindAPI(api);
    eglChooseConfig(display, wanted, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(
        display, config, (EGLint[]){EGL_WIDTH, size, EGL_HEIGHT, size, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, attributes);
    if (!context || !eglMakeCurrent(display, surface, surface, context)) {
        fputs("cannot make a context\n", stderr);
        exit(1);
    }
}

void open_headless(int size)
{
    open_context(size, EGL_OPENGL_API, NULL);
}

void open_headless_es1(int size)
{
    open_context(size, EGL_OPENGL_ES_API, NULL);
}

void open_headless_es3(int size)
{
    open_context(size, EGL_OPENGL_ES_API, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE});
}

void open_headless_core(int size)
{
    open_context(size, EGL_OPENGL_API,
                 (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE});
}
