// What the name of a live driver asks for. It is a source, a renderer, or SOURCE:RENDERER, as in
// /opt/mesa:softpipe.
#pragma once

#include "formats/base/text.h"

#include <stdbool.h>

enum egl_source {
    EGL_FROM_SYSTEM,
    EGL_FROM_LIBRARY,
    EGL_FROM_MESA_FOLDER,
};

enum egl_renderer {
    EGL_USUAL_RENDERER,
    EGL_MESA_RENDERER,   // one of mesa_renderers
    EGL_NUMBERED_DEVICE, // such as device1
    EGL_DEVICE_FILE,     // such as /dev/dri/renderD129
};

struct egl_name {
    enum egl_source source;
    char *path; // of the library or folder
    enum egl_renderer kind;
    const char *renderer; // the end of the name that was parsed
    int device;
};

// It ends with NULL.
extern const char *const mesa_renderers[];

// The caller frees `path` if it returns true.
bool egl_name_parse(const char *name, struct egl_name *parsed, struct text *why);
bool egl_name_asks_for(const struct egl_name *name, const char *mesa_renderer);
