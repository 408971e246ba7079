// Records what the program, or the kernel on its behalf, writes to mapped buffers.
#pragma once

#include "wrapper/context.h"

void mappings_before_call(struct context *context, const struct api_call *call);
// Only for a call that succeeded.
void mappings_after_call(struct context *context, const struct api_call *call);
// Writes what has changed in persistent mappings, found by comparing them with copies.
void mappings_write_changes(struct context *context);
void mappings_free(struct share_group *group);
