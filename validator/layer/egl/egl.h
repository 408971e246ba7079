// The reference as an EGL driver: what its files share, among them and with the GLX one.
#pragma once

#include "reference/state/surface.h"
#include "validator/layer/egl/x11.h"
#include "validator/layer/layer.h"

#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>

void egl_register(const char *name, api_proc function);
// An EGL, GLX or GL function, or NULL.
api_proc egl_lookup(const char *name);

#define EGL_ENTRY(result, name, ...)                               \
    static result entry_##name(__VA_ARGS__);                       \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        egl_register(#name, (api_proc)entry_##name);               \
    }                                                              \
    static result entry_##name(__VA_ARGS__)

// Serves one more function with an EGL_ENTRY of this file.
#define EGL_SYNONYM(name, original)                                \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        egl_register(#name, (api_proc)entry_##original);           \
    }

// What an EGLDisplay points to. It is never freed.
struct egl_display {
    _Atomic bool initialized;
    bool may_open_x11;                 // the default display, which does so when it is initialised
    struct x11_connection *connection; // NULL if it has no windows
    int screen;
};

// The owner of the contexts and surfaces of GLX, which no EGL call can name.
extern struct egl_display glx_display;

// Sets the thread's error, and returns whether that is EGL_SUCCESS.
EGLBoolean egl_finish(EGLint error);
// The error for using this display, or EGL_SUCCESS.
EGLint egl_display_error(EGLDisplay display);
EGLDisplay egl_platform_display(EGLenum platform, void *native, const EGLAttrib *attributes);
EGLDeviceEXT egl_device(void);
extern const char egl_platform_extensions[];

// The API that the thread has bound; glvnd knows it best, and sets `egl_loader_api`.
EGLenum egl_bound_api(void);
extern EGLenum (*egl_loader_api)(void);

// False if it is no config.
bool egl_config_describe(EGLConfig config, struct surface_config *description);
EGLint egl_config_id(EGLConfig config);

// Contexts, surfaces and syncs. A handle lives until it is destroyed and no longer current.
enum egl_handle_kind {
    EGL_HANDLE_CONTEXT,
    EGL_HANDLE_SURFACE,
    EGL_HANDLE_SYNC,
};

struct egl_handle {
    enum egl_handle_kind kind;
    int references;
    struct egl_display *display;
    EGLConfig config;
    struct context *context;
    bool is_current; // a context, on some thread
    struct surface *surface;
    struct x11_target target; // with no connection for a pbuffer
    uint64_t shown_serial;    // of the front buffer's plane, when the target last got it
};

// These need layer_lock.
struct egl_handle *egl_handle_create(struct egl_display *display, enum egl_handle_kind kind,
                                     EGLConfig config);
struct egl_handle *egl_handle_find(void *handle, enum egl_handle_kind kind);
void egl_handle_release(struct egl_handle *handle);

// These take the lock. The first returns the error, which for a bad handle is `bad_handle`.
EGLint egl_handle_error(EGLDisplay display, void *handle, enum egl_handle_kind kind,
                        EGLint bad_handle);
EGLBoolean egl_handle_destroy(EGLDisplay display, void *handle, enum egl_handle_kind kind,
                              EGLint bad_handle);
void egl_handles_destroy_all(const struct egl_display *display);

// NULL, with the thread's error set, if the attributes ask for what we lack.
struct egl_handle *egl_context_create(struct egl_display *display, EGLenum api,
                                      const struct egl_handle *share, const EGLint *attributes);
// eglMakeCurrent, which returns its error.
EGLint egl_bind(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context);
struct egl_handle *egl_current_draw(void);

enum swap_effect {
    SWAP_KEEPS_FRONT,
    SWAP_COPIES_TO_FRONT,
};

// These need layer_lock. The first takes the target's size, and gives NULL if memory is short.
struct egl_handle *egl_surface_create(struct egl_display *display,
                                      const struct surface_config *description,
                                      struct x11_target target);
void egl_surface_follow_size(struct egl_handle *handle);
void egl_surface_present(struct egl_handle *handle, enum swap_effect effect);
// Shows the current surface's front buffer, if it has changed.
void egl_flush_front(void);
// The layer's function, with what the window system adds to it.
api_proc egl_gl_function(enum api_function function);

// The value of an attribute in a list that ends with EGL_NONE.
EGLint egl_attribute(const EGLint *list, EGLint name, EGLint fallback);
// Ends a query by storing the attribute's value from such a list.
EGLBoolean egl_answer(const EGLint *list, EGLint name, EGLint *value);
