// What the parts of the EGL driver share. Every surface is a pbuffer, so no display is needed.
#pragma once

#include "replayer/driver.h"

#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>

#define EGL_FUNCTIONS(X)                                    \
    X(BindAPI, PFNEGLBINDAPIPROC)                           \
    X(CreateContext, PFNEGLCREATECONTEXTPROC)               \
    X(CreatePbufferSurface, PFNEGLCREATEPBUFFERSURFACEPROC) \
    X(DestroyContext, PFNEGLDESTROYCONTEXTPROC)             \
    X(DestroySurface, PFNEGLDESTROYSURFACEPROC)             \
    X(GetConfigAttrib, PFNEGLGETCONFIGATTRIBPROC)           \
    X(GetConfigs, PFNEGLGETCONFIGSPROC)                     \
    X(GetDisplay, PFNEGLGETDISPLAYPROC)                     \
    X(GetError, PFNEGLGETERRORPROC)                         \
    X(Initialize, PFNEGLINITIALIZEPROC)                     \
    X(MakeCurrent, PFNEGLMAKECURRENTPROC)                   \
    X(QueryString, PFNEGLQUERYSTRINGPROC)                   \
    X(Terminate, PFNEGLTERMINATEPROC)

// Calls a GL function on the current context: EGL_GL(egl, glFinish, {0}).
#define EGL_GL(egl, function, ...) \
    egl_call_gl(egl, API_##function, (union api_value[]){__VA_ARGS__})

struct egl_context {
    EGLContext handle;
    bool es, has_had_surface;
    // The buffers of the default framebuffer that it has selected; see front_buffer.c.
    bool draws_front, draws_back, reads_front;
};

struct egl_surface {
    EGLSurface handle;
    EGLConfig config;
    struct trace_surface recorded;
    // A context of our own, which moves pixels without touching the program's state.
    struct egl_context helper;
    // See front_buffer.c.
    EGLSurface other_buffer;
    bool holds_front, holds_both;
    uint8_t *last_frame;
};

struct egl_driver {
    struct driver driver;
    PFNEGLGETPROCADDRESSPROC GetProcAddress;
#define X(name, type) type name;
    EGL_FUNCTIONS(X)
#undef X
    EGLDisplay display;
    const char *extensions;
    api_proc procs[API_FUNCTION_COUNT]; // looked up when first called
    struct egl_context *context;
    struct egl_surface *draw, *read;
};

// display.c
bool egl_open_display(struct egl_driver *egl, const char *name, struct text *why);
bool egl_is_mesa_driver(const char *name);
bool egl_has_extension(const char *extensions, const char *name);
// The nearest that makes pbuffers; NULL if there is none.
EGLConfig egl_choose_config(const struct egl_driver *egl, const struct trace_config *wanted,
                            EGLint renderable);
// Appends "the driver cannot WHAT (EGL_ERROR)". Returns false.
bool egl_fail(const struct egl_driver *egl, struct text *why, const char *what);

// driver.c
union api_value egl_call_gl(struct egl_driver *egl, enum api_function function,
                            union api_value *args);
bool egl_bind(struct egl_driver *egl, const struct egl_context *context, EGLSurface draw,
              EGLSurface read);
// Binds the program's context and surfaces again.
bool egl_rebind(struct egl_driver *egl);

// surface.c
void egl_add_surface_functions(struct driver *driver);
EGLSurface egl_create_pbuffer(struct egl_driver *egl, const struct egl_surface *surface);
size_t egl_frame_size(const struct egl_surface *surface);
// These leave the surface's helper current. `buffer` is one of its two.
bool egl_read_buffer(struct egl_driver *egl, struct egl_surface *surface, EGLSurface buffer,
                     uint8_t *pixels);
bool egl_write_buffer(struct egl_driver *egl, struct egl_surface *surface, EGLSurface buffer,
                      uint8_t *pixels);

// front_buffer.c
// After a call that may have selected another buffer of the default framebuffer.
void front_buffer_follow(struct egl_driver *egl);
// Puts the buffer that the current context draws to in its surface. Leaves anything current.
void front_buffer_arrange(struct egl_driver *egl);
EGLSurface front_buffer_to_read(const struct egl_driver *egl);
// `frame` is what the back buffer holds.
void front_buffer_present(struct egl_driver *egl, struct egl_surface *surface, uint8_t *frame);
