// Settings that a driver took and the reference does not carry out. While one holds, what it may
// affect is named as unsupported and left unknown.
#pragma once

#include "reference/state/context.h"

enum foreign_reach {
    REACH_NOTHING,
    REACH_LOOKUPS,        // draws while the texture or sampler that has the setting is bound
    REACH_FIXED_FUNCTION, // draws that lack a vertex or a fragment shader
    REACH_DRAWS,
    REACH_IMAGES, // whatever writes an image or reads one back
};

// A selector that stands for all of the others, as GL_FRONT_AND_BACK does.
#define FOREIGN_EVERY UINT32_MAX

// A piece of state.
struct foreign_key {
    const void *object; // NULL for the context's own state
    int family;         // of the commands that set it, as the caller numbers them
    uint32_t selector;  // such as a light, a unit or a draw buffer
    GLenum name;
};

struct foreign_effect {
    enum foreign_reach reach;
    GLenum only_with;  // a capability without which it does nothing, or GL_NONE
    GLbitfield groups; // of glPushAttrib, that save it; 0 if they are not known
};

// `what` is a noun phrase.
void foreign_set(struct context *context, struct foreign_key key, struct foreign_effect effect,
                 const char *what);
// The state has a value that the reference understands again.
void foreign_reset(struct context *context, struct foreign_key key);
// For glPushAttrib and glPopAttrib. `depth` counts the entries below the one concerned.
void foreign_push(struct context *context, int depth, GLbitfield mask);
void foreign_pop(struct context *context, int depth, GLbitfield mask);
// Whether one holds for this parameter, so that the reference's own value of it is stale.
bool foreign_holds(const struct context *context, GLenum name);

// These note, as unsupported, the settings that reach the current call.
void foreign_note_draw(struct context *context);
void foreign_note_lookups(struct context *context);
// Makes the images unknown that were written since `start`, a value of planes_now.
void foreign_note_writes(struct context *context, uint64_t start);

// Whether the share group has ever had one.
static inline bool foreign_any(const struct context *context)
{
    return context->shared->foreign;
}
