// A driver, as the replayer sees it: Mesa, ANGLE and the reference look alike. It is used from one
// thread, with one context current at a time. Contexts, surfaces and images are its own handles.
//
// A function with a `why` appends the cause to it when it returns NULL or false.
#pragma once

#include "formats/base/text.h"
#include "formats/trace/event.h"

// No side of a surface is longer.
#define DRIVER_LARGEST_SURFACE 16384
#define DRIVER_MOST_DEVICES 64

struct driver {
    const char *name;
    char *renderer;          // GL_RENDERER; NULL for the reference, and for a library named alone
    const char *device_file; // such as /dev/dri/renderD128, or NULL
    // It takes on the recorded names, locations and extensions, so that nothing is remapped, and it
    // deals with glProgramBinary and with enabled vertex arrays whose pointer is null.
    bool follows_trace;

    // Made when first used. `info` is what the recorded driver gave, or NULL; `share` may be NULL.
    void *(*create_context)(struct driver *driver, const struct trace_context *recorded,
                            const struct trace_context_info *info, void *share, struct text *why);
    // Neither this nor a surface is destroyed while it is current.
    void (*destroy_context)(struct driver *driver, void *context);
    // Sizes are from 1 to DRIVER_LARGEST_SURFACE. If it has to make do with fewer bits or samples,
    // it says so in `why`.
    void *(*create_surface)(struct driver *driver, const struct trace_surface *recorded,
                            struct text *why);
    // The surface may be current.
    bool (*resize_surface)(struct driver *driver, void *surface, int width, int height,
                           struct text *why);
    void (*destroy_surface)(struct driver *driver, void *surface);
    // Any of them may be NULL.
    bool (*make_current)(struct driver *driver, void *context, void *draw, void *read,
                         struct text *why);
    // Swaps the buffers. First, unless `pixels` is NULL, stores the frame there as RGBA8 with the
    // bottom row first.
    bool (*present)(struct driver *driver, void *surface, const struct trace_event *recorded,
                    uint8_t *pixels, struct text *why);

    // Makes a recorded call, whose pointers lead to all the memory that it may touch. False if the
    // driver does not support it.
    bool (*call)(struct driver *driver, struct api_call *call, const struct trace_event *recorded,
                 struct text *why);
    // Makes a call of the replayer's own: a query of state, strings or a program's locations, or
    // what points a vertex array at recorded memory (and binds and unbinds around that).
    void (*own_call)(struct driver *driver, struct api_call *call);
    // As glGetError.
    GLenum (*take_error)(struct driver *driver);
    // `source` holds the live name of a texture or renderbuffer of `context`.
    void *(*create_image)(struct driver *driver, void *context, const struct trace_image *source,
                          struct text *why);
    void (*destroy_image)(struct driver *driver, void *image);
    void (*close)(struct driver *driver);

    // The rest are optional.
    //
    // Sees each side event, with its context current. True keeps the replayer from acting on it.
    bool (*side_event)(struct driver *driver, const struct trace_event *recorded);
    // Whether the current context has an enabled vertex array without a buffer. It spares the
    // dozens of queries that would find none.
    bool (*has_client_arrays)(struct driver *driver);
    bool (*bind_surface_texture)(struct driver *driver, void *surface, bool bound,
                                 struct text *why);
};

// `name` is reference, or as egl_driver/name.h says. Mesa chooses its driver once, so a process can
// open only one of the latter.
struct driver *driver_open(const char *name, struct text *why);

struct driver *driver_open_reference(struct text *why);
struct driver *driver_open_egl(const char *name, struct text *why);
// How many devices EGL lists for `system`, a library or a folder. This loads it, as opening does.
int driver_count_devices(const char *source, struct text *why);
