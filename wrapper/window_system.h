// The declarations of GLX and EGL, which export the shim's definitions of them.
#pragma once

#include "generated/gl.h"
#include "wrapper/lookup.h"
#include "wrapper/thread.h"

#define __gl_h_ // generated/gl.h stands in for it
#define GLX_GLXEXT_PROTOTYPES
#define EGL_EGLEXT_PROTOTYPES

#pragma GCC visibility push(default)
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#pragma GCC visibility pop

// Within a SCOPE: where the program's call of a hooked function goes on to.
#define NEXT(name) ((__typeof__(&(name)))lookup_onward(HOOK_##name, scope.nested))

// The driver's own function, for the shim's queries.
#define DRIVER(name)                         \
    __extension__({                          \
        static void *_Atomic found;          \
        if (!found)                          \
            found = lookup_in_driver(#name); \
        (__typeof__(&(name)))found;          \
    })
