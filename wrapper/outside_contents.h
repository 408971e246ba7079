// Reading an object whose memory is outside GL, and writing what has changed in it.
#pragma once

#include "formats/outside/update.h"
#include "wrapper/external_texture.h"
#include "wrapper/outside.h"

struct outside_object {
    struct outside_storage storage;
    struct outside_source source;
    struct external_texture external;
    uint8_t *last_read[OUTSIDE_MOST_PIECES];
    uint64_t read_in;  // an epoch
    bool released;     // by eglReleaseTexImage or the like
    bool is_at_large;  // a shader may reach it through an image unit, a view or a handle
    bool has_diverged; // GL has written to it since it was read, so a replay has other contents
    bool is_unreadable;
    bool is_reached, is_written; // by the call at hand
};

// Both leave the context settled, and name in the trace what they cannot read.
//
// `subject` has the object's target and name. False if its shape cannot be found.
bool contents_define(struct context *context, struct outside_object *object,
                     struct outside_storage subject);
void contents_refresh(struct context *context, struct outside_object *object);
void contents_free(struct outside_object *object);
