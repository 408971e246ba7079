// The compiled fixed-function stages, kept by the state that they were made for.
#pragma once

#include "reference/legacy/fixed_key.h"

// The target enabled on a unit that takes precedence, complete or not; or GL_NONE.
GLenum legacy_enabled_target(const struct context *context, int unit);
bool legacy_attenuates_points(const struct context *context);
// Accepts NULL.
void stage_cache_free(struct stage_cache *cache);
