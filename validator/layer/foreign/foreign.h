// What becomes of a call that a driver may accept and the reference does not understand. It is
// never held against the driver or the program. Unless a table here says that it reaches less, the
// reference loses track of all state.
#pragma once

#include "reference/state/foreign.h"
#include "validator/rules/check.h"

// The verdict before a call's entry ran; in a display list it holds the earlier calls' violations.
struct verdict_mark {
    unsigned errors;
    int refusals, count;
    bool unjudged;
};

// calls.c
// Stands in for a missing entry. False if the call may have changed anything.
bool foreign_follow_unimplemented(struct context *context, const struct api_call *call);
// Runs after a call's entry.
void foreign_review(struct context *context, const struct api_call *call, struct verdict_mark mark);

// extensions.c
// Whether the context has this value only from extensions that the reference does not implement.
bool enum_is_foreign(const struct context *context, GLenum value);
// The same for a value that a driver has accepted in `function`, which proves more.
bool accepted_enum_is_foreign(const struct context *context, enum api_function function,
                              GLenum value);
// Whether a function that has no entry changes nothing that the reference computes.
bool function_is_harmless(enum api_function function);

// settings.c
// A call that sets one piece of state.
struct foreign_setter {
    struct foreign_key key;
    struct foreign_effect effect;
    bool is_known;   // the effect is; else it may be any
    bool is_initial; // it gives the state its first value, with which it does nothing
};

// False if the call is no such one.
bool foreign_setter_of(const struct context *context, const struct api_call *call,
                       struct foreign_setter *setter);
// The first value that a call such as glFogf sets its parameter to.
float foreign_value_of(const struct api_call *call);
