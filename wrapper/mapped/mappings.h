// Records what the program, or the kernel on its behalf, writes to mapped buffers.
//
// A persistent mapping that needs no flush is watched: nothing tells of a write to it, so the bytes
// that a call can read are compared with a copy. reach.h finds which those are.
#pragma once

#include "wrapper/context.h"

enum mapped_use {
    MAPPED_READ,       // a call may read them
    MAPPED_REPLACE,    // a call is about to overwrite them
    MAPPED_WRITTEN,    // GL has finished a call that may have written them
    MAPPED_INVALIDATE, // a call makes them undefined
};

// For the calls that make, flush and end mappings.
void mappings_before_call(struct context *context, const struct api_call *call);
// Only for a call that succeeded.
void mappings_after_call(struct context *context, const struct api_call *call);
void mappings_free(struct share_group *group);

// The rest is for a group that has had a watched mapping.
bool mappings_watches(struct share_group *group, GLuint buffer);
// The caller frees the array of names, which ends with 0.
GLuint *mappings_list_watched(struct share_group *group);
// Does nothing for bytes that are not watched.
void mappings_use(struct share_group *group, enum mapped_use use, struct buffer_span span);
// Copies bytes that have just been used as MAPPED_READ. False unless all of them are watched.
bool mappings_copy(struct share_group *group, struct buffer_span span, void *bytes);

// Bytes that a call reads are compared once more before the program waits for that call, so that
// the trace shows a write that came too early. `fence` is NULL for a wait for everything.
void mappings_before_wait(struct share_group *group, const void *fence);
void mappings_note_fence(struct share_group *group, const void *fence);
