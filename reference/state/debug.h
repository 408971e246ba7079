// KHR_debug: the group stack, the message filters and the log.
#pragma once

#include "formats/base/alloc.h"
#include "reference/state/context.h"

struct debug_message {
    GLenum source, type, severity;
    GLuint id;
    char *text;
};

// One glDebugMessageControl. GL_DONT_CARE matches anything, and later filters override earlier.
struct debug_filter {
    GLenum source, type, severity;
    bool has_id;
    GLuint id;
    bool enabled;
};

struct debug_group {
    struct debug_message message;
    size_t outer_filters; // how many filters there were when it was pushed
};

struct debug_state {
    ARRAY(struct debug_group) groups; // outermost first; the default group is not among them
    ARRAY(char *) markers;            // of glPushGroupMarkerEXT, outermost first
    ARRAY(struct debug_filter) filters;
    ARRAY(struct debug_message) log;
    GLDEBUGPROC callback; // never set from a trace
    const void *callback_data;
};

// Appends the open groups and markers, as "shadows > cascade 2". It is the program's text, raw.
void debug_describe_groups(const struct context *context, struct text *text);

// Hands a message to the callback or the log, unless it is filtered out.
void debug_emit(struct context *context, const struct debug_message *message);
void debug_add_filter(struct context *context, struct debug_filter filter);
// Takes the text over.
void debug_push_group(struct context *context, GLenum source, GLuint id, char *text);
void debug_pop_group(struct context *context);
void debug_drop_oldest_message(struct context *context);
