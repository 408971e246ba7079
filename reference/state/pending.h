// What draws need of parts that are not written yet.
#pragma once

#include "reference/state/context.h"

bool capability_is_on(const struct context *context, GLenum capability);
void legacy_emit_vertex(struct context *context, const float position[4]);
