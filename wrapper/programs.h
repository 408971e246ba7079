// Records what compiling and linking gave, and keeps program binaries from tying a trace to one
// driver.
#pragma once

#include "wrapper/pointers.h"

// May change the call, so that the driver refuses a binary whose sources are not known.
void programs_before_call(struct api_call *call, struct capture *capture);
// Only for a call that raised no error.
void programs_after_call(struct context *context, const struct api_call *call);
void programs_free(struct share_group *group);
