// The call that this thread is running; private to the dispatcher and its services.
#pragma once

#include "validator/layer/layer.h"

struct invocation {
    struct api_call *call;
    const struct witness *witness;
    bool is_driver;       // the outermost call has no witness
    bool is_probe;        // it is `diff` that calls, to read the reference as it would a driver
    int earlier_refusals; // in the calls of a display list before this one
    struct outcome outcome;
};

extern _Thread_local struct invocation layer_invocation;

// The index of the call's argument that has this value, or -1.
int layer_param_of(const void *pointer);
