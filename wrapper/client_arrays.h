// Records the part of the program's own vertex arrays that a draw reads.
#pragma once

#include "wrapper/context.h"

// Notes the arrays for glArrayElement, which comes where nothing can be asked.
void client_arrays_find(struct context *context);
void client_arrays_write(struct context *context, const struct api_call *draw);
