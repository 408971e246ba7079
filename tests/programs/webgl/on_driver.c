// Runs the cases in contexts of EGL_ANGLE_create_context_webgl_compatibility, and prints those on
// which the driver does not agree with the rules. tests/webgl/check-angle runs it.
#include "tests/programs/webgl/cases.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    CONTEXT_WEBGL_COMPATIBILITY_ANGLE = 0x33AC,
    CONTEXT_OPENGL_BACKWARDS_COMPATIBLE_ANGLE = 0x3483,
    CONTEXT_BIND_GENERATES_RESOURCE_CHROMIUM = 0x33AD,
    CONTEXT_CLIENT_ARRAYS_ENABLED_ANGLE = 0x3452,
    PLATFORM_ANGLE = 0x3202,
    PLATFORM_ANGLE_TYPE = 0x3203,
    PLATFORM_ANGLE_TYPE_VULKAN = 0x3450,
    PLATFORM_ANGLE_DEVICE_TYPE = 0x3209,
    PLATFORM_ANGLE_DEVICE_TYPE_SWIFTSHADER = 0x3487,
    PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE = 0x348F,
};

static bool refused;

void observe(GLuint object)
{
    GLint succeeded = GL_TRUE;
    refused |= glGetError() != GL_NO_ERROR;
    if (glIsShader(object))
        glGetShaderiv(object, GL_COMPILE_STATUS, &succeeded);
    else if (object)
        glGetProgramiv(object, GL_LINK_STATUS, &succeeded);
    refused |= !succeeded;
}

void end_frame(void)
{
    eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
}

static bool is_refused(EGLDisplay display, const struct webgl_case *webgl_case, int version,
                       bool wrong)
{
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT,
                             EGL_RED_SIZE,     8,
                             EGL_ALPHA_SIZE,   8,
                             EGL_DEPTH_SIZE,   24,
                             EGL_STENCIL_SIZE, 8,
                             EGL_NONE};
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION,
                                 version + 1,
                                 CONTEXT_WEBGL_COMPATIBILITY_ANGLE,
                                 EGL_TRUE,
                                 CONTEXT_OPENGL_BACKWARDS_COMPATIBLE_ANGLE,
                                 EGL_FALSE,
                                 CONTEXT_BIND_GENERATES_RESOURCE_CHROMIUM,
                                 EGL_FALSE,
                                 CONTEXT_CLIENT_ARRAYS_ENABLED_ANGLE,
                                 EGL_FALSE,
                                 EGL_NONE};
    EGLConfig config = NULL;
    EGLint count;
    eglChooseConfig(display, wanted, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(
        display, config, (EGLint[]){EGL_WIDTH, 32, EGL_HEIGHT, 32, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, NULL, attributes);
    if (!context || !eglMakeCurrent(display, surface, surface, context)) {
        fputs("the driver cannot make a WebGL context\n", stderr);
        exit(2);
    }
    if (version == 2) // as a browser does
        glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    refused = false;
    run_case(webgl_case, wrong);
    eglMakeCurrent(display, NULL, NULL, NULL);
    eglDestroyContext(display, context);
    eglDestroySurface(display, surface);
    return refused;
}

// Returns how many forms it ran.
static int compare(EGLDisplay display, const struct webgl_case *webgl_case)
{
    int count = 0;
    for (int version = 1; version <= 2; version++) {
        int forms = !(webgl_case->versions >> (version - 1) & 1) ? 0 : webgl_case->rule ? 2 : 1;
        for (int wrong = 0; wrong < forms; wrong++, count++)
            if (is_refused(display, webgl_case, version, wrong) != wrong)
                printf("webgl%d %s %s\n", version, wrong ? "accepts" : "refuses", webgl_case->name);
    }
    return count;
}

int main(void)
{
    const EGLAttrib swiftshader[] = {PLATFORM_ANGLE_TYPE,
                                     PLATFORM_ANGLE_TYPE_VULKAN,
                                     PLATFORM_ANGLE_DEVICE_TYPE,
                                     PLATFORM_ANGLE_DEVICE_TYPE_SWIFTSHADER,
                                     PLATFORM_ANGLE_NATIVE_PLATFORM_TYPE,
                                     EGL_PLATFORM_SURFACELESS_MESA,
                                     EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(PLATFORM_ANGLE, NULL, swiftshader);
    eglInitialize(display, NULL, NULL);
    const struct case_list lists[] = {shader_cases, draw_cases, framebuffer_cases, object_cases};
    int runs = 0, cases = 0;
    for (size_t list = 0; list < sizeof lists / sizeof *lists; list++)
        for (size_t i = 0; i < lists[list].count; i++, cases++)
            runs += compare(display, &lists[list].items[i]);
    fprintf(stderr, "%d runs of %d cases\n", runs, cases);
    eglTerminate(display);
    return 0;
}
