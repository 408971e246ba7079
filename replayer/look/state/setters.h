// Following which call set what, while a look runs.
//
// Tables say what the common functions set, so that a call counts even if it changes nothing.
// Around the rest, such as glPopAttrib and deletions, the state is compared with a copy.
#pragma once

#include "formats/api/roles.h"
#include "formats/trace/event.h"
#include "replayer/look/state/fields.h"
#include "replayer/look/state/origins.h"
#include "validator/layer/observer.h"

// A part of the state, and where its copy starts.
struct watched_part {
    const void *address;
    size_t size, copy;
    void *object; // retained meanwhile; or NULL
};

typedef ARRAY(const struct field *) field_list;

struct look_setters {
    struct layer_observer observer; // first, so that its functions find the rest
    struct stamps stamps;
    struct origins origins;
    struct id_map first_calls;                 // of each context, plus one
    field_list fields_set[API_FUNCTION_COUNT]; // by the core spelling

    const struct api_call *watched_call; // whose changes are being looked for
    ARRAY(struct watched_part) watched;
    struct text copies;
};

struct look_setters *setters_create(void);
// Accepts NULL.
void setters_destroy(struct look_setters *setters);
// These go around the feeding of each event to the reference.
void setters_before_event(struct look_setters *setters, const struct trace_event *event);
void setters_after_event(struct look_setters *setters, const struct trace_event *event);
// For the reference's hook `before_ending`.
void setters_forget_context(void *user, const struct context *context);

// Of a piece of the context's own state, or of an object's unless that is NULL.
struct stamp setters_find(const struct look_setters *setters, const struct context *context,
                          const void *object, struct place place);
