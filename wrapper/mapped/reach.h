// Finds which bytes of watched mappings a call can read or write, so that only those are compared.
// Wherever that cannot be told, all of them are.
#pragma once

#include "wrapper/mapped/mappings.h"
#include "wrapper/pointers.h"

// Whether reach_before_call has anything to do with a function.
bool reach_concerns(enum api_function function);
// Records the program's writes that the call can read. The capture must have the call's inputs.
void reach_before_call(struct context *context, const struct api_call *call,
                       const struct capture *capture);
// For a context that has `gl_writes`. Waits for them, so that they are not taken for the program's.
void reach_after_call(struct context *context, bool succeeded);

// The rest is for the files of this folder.

enum reach_access {
    REACH_READS,
    REACH_MAY_WRITE, // and may read
    REACH_OVERWRITES,
};

#define REACH_TO_THE_END UINT64_MAX

// Of one call. Spans that touch are gathered into one.
struct reach {
    struct context *context;
    struct buffer_span gathered;
    enum reach_access access;
    bool is_unknown;
};

void reach_add(struct reach *reach, enum reach_access access, GLuint buffer, uint64_t start,
               uint64_t size);
// Reads from the buffer that is bound to a target, as the call will. The caller frees the bytes.
// NULL if they cannot be had.
void *reach_read(struct reach *reach, GLenum target, uint64_t start, uint64_t size);

// Vertex arrays, indices and indirect commands.
void reach_vertices(struct reach *reach, const struct api_call *call, bool pointers_are_sound);
// Asks for the arrays now, since that cannot be done between glBegin and glEnd.
void reach_find_arrays(struct context *context);
// What the current programs and transform feedback use.
void reach_shaders(struct reach *reach, bool draws);
