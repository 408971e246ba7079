// Watching the calls that the reference carries out for a trace, those in display lists too.
#pragma once

#include "reference/state/context.h"

struct layer_observer {
    void (*before)(struct layer_observer *observer, const struct context *context,
                   const struct api_call *call);
    void (*after)(struct layer_observer *observer, const struct context *context,
                  const struct api_call *call, bool accepted);
};

// For this thread, until it is called with NULL. The replayer's own calls are not shown.
void layer_observe(struct layer_observer *observer);
