// Follows glBegin and glEnd, between which even glGetError is an error, through display lists too.
#pragma once

#include "wrapper/context.h"

void primitives_after_call(struct context *context, const struct api_call *call);
// After a call that is an error inside glBegin, which may mean that glBegin failed.
void primitives_doubt(struct context *context);
