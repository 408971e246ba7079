// Loads the EGL library that a name asks for, and finds a display that needs no window system.
#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "replayer/egl_driver/egl.h"
#include "replayer/egl_driver/mesa.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

// From ANGLE's eglext_angle.h.
enum {
    PLATFORM_ANGLE = 0x3202,
    ANGLE_TYPE = 0x3203,
    ANGLE_TYPE_VULKAN = 0x3450,
    ANGLE_DEVICE_TYPE = 0x3209,
    ANGLE_DEVICE_SWIFTSHADER = 0x3487,
    ANGLE_NATIVE_PLATFORM = 0x348F,
};

struct devices {
    EGLDeviceEXT items[DRIVER_MOST_DEVICES];
    EGLint count;
};

static bool load_functions(struct egl_driver *egl, const char *path, struct text *why)
{
    // It stays loaded: drivers leave threads and exit handlers behind.
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (library)
        egl->GetProcAddress = (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");
    if (!egl->GetProcAddress) {
        text_print(why, "%s", dlerror());
        return false;
    }
    const char *missing = NULL;
#define X(function, type)                                       \
    egl->function = (type)egl->GetProcAddress("egl" #function); \
    missing = egl->function ? missing : "egl" #function;
    EGL_FUNCTIONS(X)
#undef X
    if (missing)
        text_print(why, "its eglGetProcAddress does not give %s", missing);
    return !missing;
}

static bool load(struct egl_driver *egl, const struct egl_name *name, struct mesa_build *build,
                 struct text *why)
{
    if (name->kind == EGL_MESA_RENDERER)
        mesa_select_renderer(name);
    if (name->source == EGL_FROM_MESA_FOLDER)
        return mesa_build_prepare(build, name, why) && load_functions(egl, build->library, why);
    return load_functions(egl, name->source == EGL_FROM_SYSTEM ? "libEGL.so.1" : name->path, why);
}

static bool initialize(struct egl_driver *egl, EGLDisplay display)
{
    egl->display = display && egl->Initialize(display, NULL, NULL) ? display : NULL;
    return egl->display;
}

static bool try_platform(struct egl_driver *egl, const char *extension, EGLenum platform,
                         void *native, const EGLint *attributes)
{
    PFNEGLGETPLATFORMDISPLAYEXTPROC get_display =
        (PFNEGLGETPLATFORMDISPLAYEXTPROC)egl->GetProcAddress("eglGetPlatformDisplayEXT");
    return get_display &&
           egl_has_extension(egl->QueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), extension) &&
           initialize(egl, get_display(platform, native, attributes));
}

static struct devices list_devices(const struct egl_driver *egl)
{
    PFNEGLQUERYDEVICESEXTPROC query =
        (PFNEGLQUERYDEVICESEXTPROC)egl->GetProcAddress("eglQueryDevicesEXT");
    struct devices devices = {0};
    bool listed = query && query(DRIVER_MOST_DEVICES, devices.items, &devices.count);
    devices.count = listed ? clamp_int(devices.count, 0, DRIVER_MOST_DEVICES) : 0;
    return devices;
}

// NULL if the device lacks the extension that has this string.
static const char *device_string(const struct egl_driver *egl, EGLDeviceEXT device,
                                 const char *extension, EGLint name)
{
    PFNEGLQUERYDEVICESTRINGEXTPROC query =
        (PFNEGLQUERYDEVICESTRINGEXTPROC)egl->GetProcAddress("eglQueryDeviceStringEXT");
    return query && egl_has_extension(query(device, EGL_EXTENSIONS), extension)
               ? query(device, name)
               : NULL;
}

static const char *card_file(const struct egl_driver *egl, EGLDeviceEXT device)
{
    return device_string(egl, device, "EGL_EXT_device_drm", EGL_DRM_DEVICE_FILE_EXT);
}

static const char *render_file(const struct egl_driver *egl, EGLDeviceEXT device)
{
    return device_string(egl, device, "EGL_EXT_device_drm_render_node",
                         EGL_DRM_RENDER_NODE_FILE_EXT);
}

static bool try_device(struct egl_driver *egl, EGLDeviceEXT device)
{
    if (!try_platform(egl, "EGL_EXT_platform_device", EGL_PLATFORM_DEVICE_EXT, device, NULL))
        return false;
    const char *file = render_file(egl, device);
    egl->driver.device_file = file ? file : card_file(egl, device);
    return true;
}

// Mesa lists its software device last, so the first of several is a GPU.
static bool try_first_device(struct egl_driver *egl, EGLint fewest)
{
    struct devices devices = list_devices(egl);
    return devices.count >= fewest && try_device(egl, devices.items[0]);
}

// On Mesa 25's surfaceless platform a software pbuffer has no samples, and each context sees a
// depth buffer of its own in it. So a display that turns out to be software is opened by its
// device.
static bool try_surfaceless(struct egl_driver *egl)
{
    if (!try_platform(egl, "EGL_MESA_platform_surfaceless", EGL_PLATFORM_SURFACELESS_MESA, NULL,
                      NULL))
        return false;
    PFNEGLQUERYDISPLAYATTRIBEXTPROC query =
        (PFNEGLQUERYDISPLAYATTRIBEXTPROC)egl->GetProcAddress("eglQueryDisplayAttribEXT");
    EGLDisplay surfaceless = egl->display;
    EGLAttrib device = 0;
    if (query && query(surfaceless, EGL_DEVICE_EXT, &device) &&
        device_string(egl, (EGLDeviceEXT)device, "EGL_MESA_device_software", EGL_EXTENSIONS) &&
        try_device(egl, (EGLDeviceEXT)device))
        egl->Terminate(surfaceless);
    else
        egl->display = surfaceless;
    return true;
}

// The number of the device that has this file, or their count.
static int find_device(const struct egl_driver *egl, const struct devices *devices,
                       const char *file)
{
    char *target = realpath(file, NULL);
    int found = 0;
    for (file = target ? target : file; found < devices->count; found++) {
        const char *card = card_file(egl, devices->items[found]);
        const char *render = render_file(egl, devices->items[found]);
        if ((card && strcmp(card, file) == 0) || (render && strcmp(render, file) == 0))
            break;
    }
    free(target);
    return found;
}

static bool open_named_device(struct egl_driver *egl, const struct egl_name *name, struct text *why)
{
    struct devices devices = list_devices(egl);
    int number =
        name->kind == EGL_DEVICE_FILE ? find_device(egl, &devices, name->renderer) : name->device;
    if (number < devices.count)
        return try_device(egl, devices.items[number]) || egl_fail(egl, why, "open that device");
    text_print(why, "%s is not among the %d device%s that EGL lists; see `glwitness drivers`",
               name->renderer, devices.count, devices.count == 1 ? "" : "s");
    return false;
}

static bool open_any_display(struct egl_driver *egl, const struct egl_name *name, struct text *why)
{
    static const EGLint swiftshader[] = {ANGLE_TYPE,
                                         ANGLE_TYPE_VULKAN,
                                         ANGLE_DEVICE_TYPE,
                                         ANGLE_DEVICE_SWIFTSHADER,
                                         ANGLE_NATIVE_PLATFORM,
                                         EGL_PLATFORM_SURFACELESS_MESA,
                                         EGL_NONE};
    bool prefers_gpu = name->source != EGL_FROM_LIBRARY && name->kind == EGL_USUAL_RENDERER &&
                       !getenv("LIBGL_ALWAYS_SOFTWARE");
    return try_platform(egl, "EGL_ANGLE_platform_angle", PLATFORM_ANGLE, NULL, swiftshader) ||
           (prefers_gpu && try_first_device(egl, 2)) || try_surfaceless(egl) ||
           try_first_device(egl, 1) || initialize(egl, egl->GetDisplay(EGL_DEFAULT_DISPLAY)) ||
           egl_fail(egl, why, "open a display without a window system");
}

bool egl_open_display(struct egl_driver *egl, const struct egl_name *name, struct text *why)
{
    struct mesa_build build = {0};
    bool names_device = name->kind == EGL_NUMBERED_DEVICE || name->kind == EGL_DEVICE_FILE;
    bool opened = load(egl, name, &build, why) &&
                  (names_device ? open_named_device : open_any_display)(egl, name, why);
    if (opened && name->source == EGL_FROM_MESA_FOLDER)
        opened = mesa_build_confirm(&build, egl->QueryString(egl->display, EGL_VENDOR), why);
    if (opened)
        egl->extensions = egl->QueryString(egl->display, EGL_EXTENSIONS);
    else if (egl_name_asks_for(name, "zink") && egl->GetProcAddress && !egl->display)
        text_print(why, "; zink needs a Vulkan driver, such as lavapipe");
    mesa_build_finish(&build);
    return opened;
}

int driver_count_devices(const char *source, struct text *why)
{
    struct egl_name name;
    if (!egl_name_parse(source, &name, why))
        return 0;
    struct egl_driver *egl = NEW(struct egl_driver);
    struct mesa_build build = {0};
    int count = load(egl, &name, &build, why) ? list_devices(egl).count : 0;
    mesa_build_finish(&build);
    free(egl);
    free(name.path);
    return count;
}
