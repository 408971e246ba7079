// What a call is about, whichever of a function's spellings it has. Arguments go by the names that
// gl.xml gives them, which the spellings share.
#pragma once

#include "reference/state/framebuffer.h"
#include "reference/state/program.h"
#include "reference/state/vertex_array.h"

// NULL if the function has no such parameter.
const union api_value *argument_named(const struct api_call *call, const char *name);
// The same as a number, or else `otherwise`.
int64_t argument_or(const struct api_call *call, const char *name, int64_t otherwise);

struct index_range {
    int first, end;
};

// The indices that `first` and `count`, or a single index, choose among so many. Without either,
// that is all of them.
struct index_range subject_indices(const struct api_call *call, int count);
// The texture unit that the call names, or else the active one.
int subject_unit(const struct context *context, const struct api_call *call);

// Each is the object that the call names, or else the one that is bound. It may be NULL.
struct texture *subject_texture(const struct context *context, const struct api_call *call);
struct buffer *subject_buffer(const struct context *context, const struct api_call *call);
struct renderbuffer *subject_renderbuffer(const struct context *context,
                                          const struct api_call *call);
struct vertex_array *subject_vertex_array(const struct context *context,
                                          const struct api_call *call);
struct program *subject_program(const struct context *context, const struct api_call *call);
// `target` is for a call that has none.
struct framebuffer *subject_framebuffer(const struct context *context, const struct api_call *call,
                                        GLenum target);
