// A machine with several GPUs, which are all llvmpipe underneath. The second clears to the wrong
// colour, or hangs with the change `hanging`. With `troubled` there are two more, which cannot be
// opened.
#include "tests/programs/support/proxy.h"

#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    SOUND,
    FAULTY,
    CRASHING,
    REFUSING,
    DEVICE_COUNT
};

static struct device {
    const char *renderer, *card, *render_node;
} devices[DEVICE_COUNT] = {
    [SOUND] = {"Mock Sound", "/dev/dri/card70", "/dev/dri/renderD170"},
    [FAULTY] = {"Mock \x1b[1mFaulty", "/dev/dri/card71", "/dev/dri/renderD171"},
};

static const struct device *chosen;

static EGLBoolean query_devices(EGLint most, EGLDeviceEXT *found, EGLint *count)
{
    if (is_changed("unlisted"))
        abort();
    for (*count = 0; *count < most && *count < (is_changed("troubled") ? DEVICE_COUNT : CRASHING);
         ++*count)
        found[*count] = &devices[*count];
    return EGL_TRUE;
}

static const char *query_device_string(EGLDeviceEXT handle, EGLint name)
{
    const struct device *device = handle;
    if (name == EGL_EXTENSIONS)
        return "EGL_EXT_device_drm_render_node EGL_EXT_device_drm";
    return name == EGL_DRM_DEVICE_FILE_EXT ? device->card : device->render_node;
}

static EGLDisplay get_display(EGLenum platform, void *native, const EGLint *attributes)
{
    chosen = platform == EGL_PLATFORM_DEVICE_EXT ? native : NULL;
    if (chosen == &devices[CRASHING])
        abort();
    while (chosen == &devices[FAULTY] && is_changed("hanging"))
        pause();
    if (chosen == &devices[REFUSING]) {
        dprintf(STDOUT_FILENO, "no firmware\n");
        return EGL_NO_DISPLAY;
    }
    return REAL(eglGetPlatformDisplayEXT)(EGL_PLATFORM_SURFACELESS_MESA, NULL, attributes);
}

static const GLubyte *get_string(GLenum name)
{
    return chosen && name == GL_RENDERER ? (const GLubyte *)chosen->renderer
                                         : REAL(glGetString)(name);
}

static void clear_color(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    REAL(glClearColor)(chosen == &devices[FAULTY] ? red + 0.1F : red, green, blue, alpha);
}

CHANGES({"gpus", "eglQueryDevicesEXT", (void *)query_devices},
        {"gpus", "eglQueryDeviceStringEXT", (void *)query_device_string},
        {"gpus", "eglGetPlatformDisplayEXT", (void *)get_display},
        {"gpus", "glGetString", (void *)get_string}, {"gpus", "glClearColor", (void *)clear_color});
