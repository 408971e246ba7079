// Textures, renderbuffers and buffers whose contents may change outside GL.
//
// Such a change can safely reach GL only across a flush, a wait, a swap or the like. So an object
// is read at its first use after one of those, and what differs from the last reading is written.
#pragma once

#include "wrapper/context.h"

// Whether any context has had such an object. Until then, no call needs to be looked at.
extern _Atomic bool outside_in_use;

// Where an object's memory comes from.
struct outside_source {
    enum {
        OUTSIDE_NONE,
        OUTSIDE_IMAGE,
        OUTSIDE_SURFACE,
        OUTSIDE_MEMORY,
    } kind;
    uint32_t id;
    void *display, *image; // of an EGL image
    bool has_gl_source;    // an image that a partial trace cannot make again
    int width, height;     // of a surface or a dma-buf; else 0
};

// Whether outside_before_call or outside_after_call has anything to do with a function.
bool outside_concerns(enum api_function function);
void outside_note_sync(void);
void outside_before_call(struct context *context, const struct api_call *call);
void outside_after_call(struct context *context, const struct api_call *call);

// After a call that gave an object an EGL image or a memory object.
void outside_adopt(struct context *context, const struct api_call *call,
                   const struct outside_source *source);
// After a surface became the image of the texture that is bound to `target`.
void outside_bind_surface(struct context *context, GLenum target,
                          const struct outside_source *source);
void outside_release_surface(struct context *context, uint32_t surface);
void outside_free(struct share_group *group);
