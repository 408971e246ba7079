// What the shim must do around each function, beyond writing down its arguments.
#pragma once

#include "formats/api/api.h"

enum trait {
    TRAIT_KNOWN = 1 << 0,
    TRAIT_POINTERS = 1 << 1,     // among its parameters or as its result
    TRAIT_USES_SURFACE = 1 << 2, // the driver may find the window resized
    TRAIT_USES_BUFFERS = 1 << 3, // or waits for their use; see mapped/reach.h
    TRAIT_DRAWS = 1 << 4,
    TRAIT_PRIMITIVES = 1 << 5, // changes whether we are inside glBegin or glNewList
    TRAIT_MAPPINGS = 1 << 6,   // makes, flushes or ends a buffer's mapping
    TRAIT_PROGRAMS = 1 << 7,
    TRAIT_DEFINES_IMAGE = 1 << 8,
    TRAIT_WATCHED = 1 << 9,       // the shim notes its arguments
    TRAIT_IN_PRIMITIVE = 1 << 10, // may be called inside glBegin
    TRAIT_UNSUPPORTED = 1 << 11,
    TRAIT_ARRAYS = 1 << 12,          // may change which client arrays a draw reads
    TRAIT_OUTSIDE = 1 << 13,         // matters once an object has memory outside GL
    TRAIT_ADOPTS = 1 << 14,          // gives an object an EGL image or a memory object
    TRAIT_TEXTURE_BUFFERS = 1 << 15, // gives a texture a buffer, or shaders a handle to one
};

extern _Atomic uint16_t known_traits[API_FUNCTION_COUNT];
unsigned traits_derive(enum api_function function);

static inline unsigned traits_of(enum api_function function)
{
    unsigned traits = known_traits[function];
    return traits ? traits : traits_derive(function);
}

// The argument of the parameter with this name, or NULL.
const union api_value *call_argument(const struct api_call *call, const char *name);

static inline enum api_function call_core_function(const struct api_call *call)
{
    return api_functions[call->function].canonical;
}
