// The one display and its device, errors, and the lookup of functions.
#include "formats/base/alloc.h"
#include "validator/layer/egl/egl.h"

#include <stdatomic.h>
#include <string.h>

#define PLATFORM_EXTENSIONS "EGL_MESA_platform_surfaceless EGL_EXT_platform_device"

struct named_function {
    const char *name;
    api_proc function;
};

const char egl_platform_extensions[] = PLATFORM_EXTENSIONS;
EGLenum (*egl_loader_api)(void);

static const char client_extensions[] =
    "EGL_EXT_client_extensions EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses "
    "EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query " PLATFORM_EXTENSIONS;
static const char display_extensions[] =
    "EGL_KHR_create_context EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace "
    "EGL_KHR_no_config_context EGL_KHR_surfaceless_context";

static struct named_function functions[64];
static size_t function_count;
static atomic_bool initialized; // its address is the display's handle
static char device;
static _Thread_local EGLint last_error = EGL_SUCCESS;
static _Thread_local EGLenum bound_api = EGL_OPENGL_ES_API;

void egl_register(const char *name, api_proc function)
{
    if (function_count < COUNT_OF(functions))
        functions[function_count++] = (struct named_function){name, function};
}

api_proc egl_lookup(const char *name)
{
    enum api_function function = api_find_function(name);
    if (function != API_FUNCTION_COUNT)
        return layer_stub(function);
    for (size_t i = 0; i < function_count; i++)
        if (strcmp(functions[i].name, name) == 0)
            return functions[i].function;
    return NULL;
}

EGLBoolean egl_finish(EGLint error)
{
    last_error = error;
    return error == EGL_SUCCESS;
}

EGLint egl_display_error(EGLDisplay display)
{
    return display != &initialized ? EGL_BAD_DISPLAY
           : initialized           ? EGL_SUCCESS
                                   : EGL_NOT_INITIALIZED;
}

EGLDeviceEXT egl_device(void)
{
    return &device;
}

EGLDisplay egl_platform_display(EGLenum platform, void *native)
{
    bool headless = platform == EGL_NONE || platform == EGL_PLATFORM_SURFACELESS_MESA;
    bool ours = platform == EGL_PLATFORM_DEVICE_EXT ? native == &device : headless && !native;
    return egl_finish(ours ? EGL_SUCCESS : EGL_BAD_PARAMETER) ? &initialized : EGL_NO_DISPLAY;
}

EGLenum egl_bound_api(void)
{
    return egl_loader_api ? egl_loader_api() : bound_api;
}

EGL_ENTRY(EGLint, eglGetError, void)
{
    EGLint error = last_error;
    last_error = EGL_SUCCESS;
    return error;
}

EGL_ENTRY(EGLDisplay, eglGetDisplay, void *native)
{
    return egl_platform_display(EGL_NONE, native);
}

EGL_ENTRY(EGLDisplay, eglGetPlatformDisplay, EGLenum platform, void *native, const void *attributes)
{
    (void)attributes;
    return egl_platform_display(platform, native);
}

EGL_ENTRY(EGLDisplay, eglGetPlatformDisplayEXT, EGLenum platform, void *native,
          const EGLint *attributes)
{
    return entry_eglGetPlatformDisplay(platform, native, attributes);
}

EGL_ENTRY(EGLBoolean, eglInitialize, EGLDisplay display, EGLint *major, EGLint *minor)
{
    if (display != &initialized)
        return egl_finish(EGL_BAD_DISPLAY);
    initialized = true;
    if (major)
        *major = 1;
    if (minor)
        *minor = 5;
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(EGLBoolean, eglTerminate, EGLDisplay display)
{
    if (display != &initialized)
        return egl_finish(EGL_BAD_DISPLAY);
    egl_handles_destroy_all();
    initialized = false;
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(const char *, eglQueryString, EGLDisplay display, EGLint name)
{
    bool of_client = display == EGL_NO_DISPLAY && (name == EGL_EXTENSIONS || name == EGL_VERSION);
    if (!egl_finish(of_client ? EGL_SUCCESS : egl_display_error(display)))
        return NULL;
    switch (name) {
    case EGL_VENDOR:
        return "glwitness";
    case EGL_VERSION:
        return "1.5";
    case EGL_CLIENT_APIS:
        return "OpenGL OpenGL_ES";
    case EGL_EXTENSIONS:
        return of_client ? client_extensions : display_extensions;
    default:
        egl_finish(EGL_BAD_PARAMETER);
        return NULL;
    }
}

EGL_ENTRY(EGLBoolean, eglBindAPI, EGLenum api)
{
    if (api != EGL_OPENGL_API && api != EGL_OPENGL_ES_API)
        return egl_finish(EGL_BAD_PARAMETER);
    bound_api = api;
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(EGLenum, eglQueryAPI, void)
{
    return egl_bound_api();
}

EGL_ENTRY(EGLBoolean, eglQueryDevicesEXT, EGLint room, EGLDeviceEXT *devices, EGLint *count)
{
    if (!count || (devices && room < 1))
        return egl_finish(EGL_BAD_PARAMETER);
    *count = 1;
    if (devices)
        devices[0] = &device;
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(const char *, eglQueryDeviceStringEXT, EGLDeviceEXT asked, EGLint name)
{
    EGLint error = name == EGL_EXTENSIONS ? EGL_SUCCESS : EGL_BAD_PARAMETER;
    return egl_finish(asked == &device ? error : EGL_BAD_DEVICE_EXT) ? "" : NULL;
}
