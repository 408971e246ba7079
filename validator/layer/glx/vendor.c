// glvnd's way in, and the strings that say what is offered.
#include "validator/layer/glx/glx.h"

#include <glvnd/libglxabi.h>

static const char extensions[] =
    "GLX_ARB_context_flush_control GLX_ARB_create_context_no_error "
    "GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_create_context_robustness "
    "GLX_ARB_framebuffer_sRGB GLX_ARB_get_proc_address GLX_ARB_multisample "
    "GLX_EXT_create_context_es2_profile GLX_EXT_create_context_es_profile GLX_EXT_framebuffer_sRGB "
    "GLX_EXT_swap_control GLX_EXT_visual_info GLX_EXT_visual_rating";

GLX_ENTRY(const char *, glXGetClientString, Display *display, int name)
{
    (void)display;
    return name == GLX_VENDOR       ? "glwitness"
           : name == GLX_VERSION    ? "1.4"
           : name == GLX_EXTENSIONS ? extensions
                                    : NULL;
}

GLX_ENTRY(const char *, glXQueryServerString, Display *display, int screen, int name)
{
    (void)screen;
    return entry_glXGetClientString(display, name);
}

GLX_ENTRY(const char *, glXQueryExtensionsString, void)
{
    return extensions;
}

// Refusing a screen would let glvnd fall back to another driver without a word.
static Bool is_screen_supported(Display *display, int screen)
{
    (void)display;
    (void)screen;
    return True;
}

static void *get_proc_address(const GLubyte *name)
{
    return (void *)egl_lookup((const char *)name);
}

// glvnd asks for this only for names that start with glX. No other vendor is loaded, so a function
// serves as its own stub, and needs no number.
static void set_dispatch_index(const GLubyte *name, int index)
{
    (void)name;
    (void)index;
}

__attribute__((visibility("default"))) Bool __glx_Main(uint32_t version,
                                                       const __GLXapiExports *exports,
                                                       __GLXvendorInfo *vendor,
                                                       __GLXapiImports *imports)
{
    (void)exports;
    (void)vendor;
    if (GLX_VENDOR_ABI_GET_MAJOR_VERSION(version) != GLX_VENDOR_ABI_MAJOR_VERSION)
        return False;
    imports->isScreenSupported = is_screen_supported;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_proc_address;
    imports->setDispatchIndex = set_dispatch_index;
    return True;
}
