// Displays and their one device, errors, and the lookup of functions.
#include "formats/base/alloc.h"
#include "validator/layer/egl/egl.h"

#include <stdlib.h>
#include <string.h>

#define PLATFORM_EXTENSIONS                                                       \
    "EGL_MESA_platform_surfaceless EGL_EXT_platform_device EGL_KHR_platform_x11 " \
    "EGL_EXT_platform_x11 EGL_EXT_platform_xcb"

struct named_function {
    const char *name;
    api_proc function;
};

const char egl_platform_extensions[] = PLATFORM_EXTENSIONS;
EGLenum (*egl_loader_api)(void);
struct egl_display glx_display = {.initialized = true};

static const char client_extensions[] =
    "EGL_EXT_client_extensions EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses "
    "EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query " PLATFORM_EXTENSIONS;
static const char display_extensions[] =
    "EGL_EXT_create_context_robustness EGL_KHR_context_flush_control "
    "EGL_KHR_create_context_no_error "
    "EGL_KHR_create_context EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace "
    "EGL_KHR_no_config_context EGL_KHR_surfaceless_context";

static struct named_function functions[128];
static size_t function_count;
static ARRAY(struct egl_display *) displays;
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
        return egl_gl_function(function);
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
    layer_lock();
    bool known = display == &glx_display;
    for (size_t i = 0; i < displays.count; i++)
        known |= displays.items[i] == display;
    layer_unlock();
    return !known                                         ? EGL_BAD_DISPLAY
           : ((struct egl_display *)display)->initialized ? EGL_SUCCESS
                                                          : EGL_NOT_INITIALIZED;
}

EGLDeviceEXT egl_device(void)
{
    return &device;
}

// The same arguments give the same display.
static struct egl_display *display_like(const struct egl_display *wanted)
{
    for (size_t i = 0; i < displays.count; i++) {
        struct egl_display *display = displays.items[i];
        if (display->may_open_x11 == wanted->may_open_x11 &&
            (wanted->may_open_x11 ||
             (display->connection == wanted->connection && display->screen == wanted->screen)))
            return display;
    }
    ARRAY_PUSH(displays, alloc_copy(wanted, sizeof *wanted));
    return displays.items[displays.count - 1];
}

static int chosen_screen(const EGLAttrib *attributes, int fallback)
{
    for (; attributes && attributes[0] != EGL_NONE; attributes += 2)
        if (attributes[0] == EGL_PLATFORM_X11_SCREEN_KHR ||
            attributes[0] == EGL_PLATFORM_XCB_SCREEN_EXT)
            return (int)attributes[1];
    return fallback;
}

static bool describe_display(EGLenum platform, void *native, const EGLAttrib *attributes,
                             struct egl_display *display)
{
    const char *preferred = getenv("EGL_PLATFORM");
    switch (platform) {
    case EGL_NONE:
        display->may_open_x11 = !preferred || strcmp(preferred, "x11") == 0;
        return !native;
    case EGL_PLATFORM_X11_KHR:
        display->may_open_x11 = !native;
        display->connection = native ? x11_connection_of_display(native) : NULL;
        display->screen = native ? chosen_screen(attributes, DefaultScreen(native)) : 0;
        return true;
    case EGL_PLATFORM_XCB_EXT:
        display->may_open_x11 = !native;
        display->connection = native ? x11_connection_of_xcb(native) : NULL;
        display->screen = chosen_screen(attributes, 0);
        return true;
    case EGL_PLATFORM_SURFACELESS_MESA:
        return !native;
    default:
        return platform == EGL_PLATFORM_DEVICE_EXT && native == &device;
    }
}

EGLDisplay egl_platform_display(EGLenum platform, void *native, const EGLAttrib *attributes)
{
    struct egl_display wanted = {0};
    layer_lock();
    EGLDisplay display =
        describe_display(platform, native, attributes, &wanted) ? display_like(&wanted) : NULL;
    layer_unlock();
    egl_finish(display ? EGL_SUCCESS : EGL_BAD_PARAMETER);
    return display;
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
    return egl_platform_display(native ? EGL_PLATFORM_X11_KHR : EGL_NONE, native, NULL);
}

EGL_ENTRY(EGLDisplay, eglGetPlatformDisplay, EGLenum platform, void *native,
          const EGLAttrib *attributes)
{
    return egl_platform_display(platform, native, attributes);
}

EGL_ENTRY(EGLDisplay, eglGetPlatformDisplayEXT, EGLenum platform, void *native,
          const EGLint *attributes)
{
    // The screen is the only attribute of our platforms.
    bool given = attributes && attributes[0] != EGL_NONE;
    return egl_platform_display(
        platform, native, given ? (EGLAttrib[]){attributes[0], attributes[1], EGL_NONE} : NULL);
}

// With no X server, the default display has pbuffers alone.
static void open_x11(struct egl_display *display)
{
    layer_lock();
    Display *opened = display->may_open_x11 && !display->connection ? XOpenDisplay(NULL) : NULL;
    if (opened) {
        display->connection = x11_connection_of_display(opened);
        display->screen = DefaultScreen(opened);
    }
    layer_unlock();
}

EGL_ENTRY(EGLBoolean, eglInitialize, struct egl_display *display, EGLint *major, EGLint *minor)
{
    if (egl_display_error(display) == EGL_BAD_DISPLAY)
        return egl_finish(EGL_BAD_DISPLAY);
    open_x11(display);
    display->initialized = true;
    if (major)
        *major = 1;
    if (minor)
        *minor = 5;
    return egl_finish(EGL_SUCCESS);
}

EGL_ENTRY(EGLBoolean, eglTerminate, struct egl_display *display)
{
    if (egl_display_error(display) == EGL_BAD_DISPLAY)
        return egl_finish(EGL_BAD_DISPLAY);
    egl_handles_destroy_all(display);
    display->initialized = false;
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
