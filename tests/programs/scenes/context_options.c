// Makes contexts with the options that EGL has, and prints what each says of itself.
#include "tests/programs/support/scene.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>

static void describe(const char *title, const EGLint *options)
{
    EGLint attributes[8] = {EGL_CONTEXT_MAJOR_VERSION, 3};
    for (int i = 0; i == 0 || options[i - 1] != EGL_NONE; i++)
        attributes[2 + i] = options[i];
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, attributes);
    if (!context) {
        printf("%s: refused with 0x%X\n", title, eglGetError());
        return;
    }
    eglMakeCurrent(display, NULL, NULL, context);
    GLint flags, strategy, release;
    glGetIntegerv(GL_CONTEXT_FLAGS, &flags);
    glGetIntegerv(GL_RESET_NOTIFICATION_STRATEGY, &strategy);
    glGetIntegerv(GL_CONTEXT_RELEASE_BEHAVIOR, &release);
    printf("%s: flags %d%s%s\n", title, flags,
           strategy == GL_LOSE_CONTEXT_ON_RESET ? ", notifies" : "",
           release == GL_NONE ? ", does not flush" : "");
}

static void options(void)
{
    describe("plain", (EGLint[]){EGL_NONE});
    describe("robust", (EGLint[]){EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE,
                                  EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
                                  EGL_LOSE_CONTEXT_ON_RESET, EGL_NONE});
    describe("no error", (EGLint[]){EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE, EGL_NONE});
    describe("no error, debug", (EGLint[]){EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE,
                                           EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE, EGL_NONE});
    describe("no flush", (EGLint[]){EGL_CONTEXT_RELEASE_BEHAVIOR_KHR,
                                    EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR, EGL_NONE});
}

SCENES(SCENE(options));
