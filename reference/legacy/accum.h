// The accumulation buffer.
#pragma once

#include "reference/legacy/state.h"

void legacy_accumulate(struct context *context, GLenum operation, float value);
// glClear with GL_ACCUM_BUFFER_BIT.
void legacy_clear_accum(struct context *context, struct rect rect);
// False in selection and feedback mode, where nothing is written to the framebuffer.
bool legacy_is_rendering(const struct context *context);
