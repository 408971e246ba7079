// The contexts, surfaces and images of GLX and EGL alike. `function` is the program's call.
#pragma once

#include "wrapper/outside.h"

// The window system's name for an object.
struct handle {
    bool egl;
    void *display;
    uintptr_t value; // 0 for none
};

struct surface {
    struct trace_surface description;
    struct handle handle;
    uintptr_t native; // GLX: the X drawable that has its size
    // Stores its present size in the description. NULL if that never changes.
    void (*measure)(struct surface *surface);
    bool gone;             // the X window, as last measured
    GLenum texture_target; // of a pixmap that is used as a texture; 0 means GL_TEXTURE_2D
};

void window_create_context(const char *function, struct handle context, struct handle sharing,
                           struct trace_api requested, struct trace_config config);
void window_destroy_context(const char *function, struct handle context);
// Takes a copy, and gives it its id.
void window_create_surface(const char *function, const struct surface *surface);
void window_destroy_surface(const char *function, struct handle surface);
bool window_has_surface(struct handle surface);
// All zeroes if the context is not known.
struct trace_config window_context_config(struct handle context);
// Destroys all that is on a display.
void window_terminate(struct handle display);

// Begins the trace, if this is the first context to be made current.
void window_make_current(const char *function, struct handle context, struct handle draw,
                         struct handle read);
// A program that asks for the back buffer's age mends what that has missed, and so in effect draws
// over its last frame. From then on, swaps are recorded as preserving it.
void window_note_age_asked(void);
// Before the swap, while the frame can still be read.
void window_present(const char *function, struct handle surface, bool preserved);
void window_after_present(const bool *recorded);
// Within a SCOPE: the rest of the block shows a frame.
#define PRESENTING(surface, preserved)                                                  \
    __attribute__((cleanup(window_after_present))) const bool recorded = !scope.nested; \
    if (recorded)                                                                       \
    window_present(__func__, surface, preserved)

// Records the size of the context's surfaces if it has changed.
void window_check_size(struct context *context);
void window_bind_texture(const char *function, struct handle handle, bool bound);

// The size is 0 unless the program gave it.
void window_create_image(const char *function, struct handle image, struct handle context,
                         struct trace_image source, int width, int height);
void window_destroy_image(const char *function, struct handle image);
// Of an EGL image that a GL call is about to give to `target`. Its id is 0 if it is not known.
struct outside_source window_use_image(const struct context *user, void *image, GLenum target);
// For a fence or a wait of the window system's. The trace says only that there are such.
void window_note_wait(void);
