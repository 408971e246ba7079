// What the reference does not keep of how things came to be: which calls wrote the bytes of a
// buffer, and the sources that a program was linked from, whose shaders may be long gone.
#pragma once

#include "reference/state/buffer.h"
#include "reference/state/program.h"
#include "replayer/look/state/stamps.h"

struct kept_source {
    enum shader_stage stage;
    char *text;
    struct stamp given;
};

struct kept_sources {
    ARRAY(struct kept_source) list;
    struct stamp built;
};

// All zeroes at first. The maps go by the address of an object.
struct origins {
    struct id_map writes;                 // to each buffer
    struct id_map given, compiled, links; // of struct kept_sources; the last goes by the linkage
    // Writes to mappings, which are put down to the call that follows them.
    ARRAY(struct trace_mapped) pending;
};

// For a call that was accepted.
void origins_note_call(struct origins *origins, const struct context *context,
                       const struct api_call *call, struct stamp now);
void origins_note_event(struct origins *origins, const struct context *context,
                        const struct trace_event *event, struct stamp now);
void origins_free(struct origins *origins);

// The last call that wrote any of these bytes, or whose shaders could have. False if that has been
// forgotten.
bool origins_of_bytes(const struct origins *origins, const struct buffer *buffer, size_t offset,
                      size_t size, struct stamp *stamp);
// NULL if they are not known.
const struct kept_sources *origins_of_linkage(const struct origins *origins,
                                              const struct linkage *linkage);
