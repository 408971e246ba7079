// Records the format that the driver chose for a texture or renderbuffer.
#pragma once

#include "wrapper/context.h"

// After a call that gave one its storage.
void image_format_write(struct context *context, const struct api_call *call);
