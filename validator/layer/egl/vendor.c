// The two ways in: glvnd's vendor interface, and eglGetProcAddress for loading the library by path.
#include "validator/layer/egl/egl.h"

// glvnd's header wants only GLboolean from <GL/gl.h>, whose other names we define differently.
#define __gl_h_
#include <glvnd/libeglabi.h>

#define EXPORTED __attribute__((visibility("default")))

static EGLBoolean supports_api(EGLenum api)
{
    return api == EGL_OPENGL_API || api == EGL_OPENGL_ES_API;
}

static const char *get_vendor_string(int name)
{
    return name == __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS ? egl_platform_extensions : NULL;
}

static void *get_proc_address(const char *name)
{
    return (void *)egl_lookup(name);
}

// No other vendor is loaded, so a function serves as its own stub, and needs no number.
static void set_dispatch_index(const char *name, int index)
{
    (void)name;
    (void)index;
}

EXPORTED EGLBoolean __egl_Main(uint32_t version, const __EGLapiExports *exports,
                               __EGLvendorInfo *vendor, __EGLapiImports *imports)
{
    (void)vendor;
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION)
        return EGL_FALSE;
    egl_loader_api = exports->getCurrentApi;
    imports->getPlatformDisplay = egl_platform_display;
    imports->getSupportsAPI = supports_api;
    imports->getVendorString = get_vendor_string;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_proc_address;
    imports->setDispatchIndex = set_dispatch_index;
    return EGL_TRUE;
}

EXPORTED api_proc eglGetProcAddress(const char *name);
EXPORTED api_proc eglGetProcAddress(const char *name)
{
    return egl_lookup(name);
}
