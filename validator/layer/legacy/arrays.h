// What the entries of the legacy vertex arrays share with those of EXT_direct_state_access.
#pragma once

#include "reference/state/vertex_array.h"

// The arguments are a size and a type where the array has a choice of them, a stride, in
// EXT_vertex_array a count, and the pointer.
struct pointer_function {
    GLenum array;
    int size;    // or 0
    GLenum type; // or GL_NONE
};

// Checks and carries out such a call, whose size or type is argument `first`. A texture coordinate
// array is that of the client's active unit. `buffer` may be NULL.
void legacy_point_array(const struct api_call *call, int first,
                        const struct pointer_function *function, struct vertex_array *array,
                        struct buffer *buffer);
// The slot of the array whose pointer has this name, or -1.
int legacy_pointer_slot(const struct context *context, GLenum name);
