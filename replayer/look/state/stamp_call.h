// What each call sets in objects, on texture units and in the fixed-function tables.
#pragma once

#include "replayer/look/state/stamps.h"
#include "replayer/look/state/subject.h"

// Stamps what a call that was accepted has set, beyond the context's plain fields.
void stamp_call(struct stamps *stamps, const struct context *context, const struct api_call *call);

// The rest is for the files that hold its tables.

struct setting_call {
    struct stamps *stamps;
    const struct context *context;
    const struct api_call *call;
};

#define STAMP(member) stamps_put(set->stamps, PLACE(member))

static inline GLenum enum_argument(const struct setting_call *set, const char *name)
{
    return (GLenum)argument_or(set->call, name, GL_NONE);
}

typedef void stamper(const struct setting_call *set);

// NULL unless the function sets fixed-function state.
stamper *fixed_function_stamper(enum api_function function);
