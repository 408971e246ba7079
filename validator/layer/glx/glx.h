// The reference as a GLX driver, made from the parts of the EGL one.
#pragma once

#include "validator/layer/egl/egl.h"

// <GL/glx.h> wants only a few types from <GL/gl.h>, whose other names we define differently.
#define __gl_h_
#include <GL/glx.h>

// One table holds the functions of both window systems.
#define GLX_ENTRY EGL_ENTRY
#define GLX_SYNONYM EGL_SYNONYM

struct __GLXFBConfigRec {
    struct surface_config description;
    int id, screen;
    xcb_visualid_t visual;
};

// The config that a program means by a visual, or NULL.
GLXFBConfig glx_config_of_visual(Display *display, const XVisualInfo *visual);
// The value of an attribute in a list of pairs that ends with None.
int glx_attribute(const int *list, int name, int fallback);

// The surface of a drawable, or NULL. A plain window gets one of `config`, if that is given, at its
// first use. It needs layer_lock.
struct egl_handle *glx_surface(Display *display, GLXDrawable id, GLXFBConfig config);
