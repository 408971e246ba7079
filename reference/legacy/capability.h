// The fixed-function capabilities of glEnable, and the arrays of glEnableClientState.
#pragma once

#include "reference/state/context.h"

// False if the context has no such legacy capability. `enabled` may be NULL. Client arrays count,
// as glIsEnabled reads them and compatibility drivers let glEnable set them.
bool legacy_get_capability(const struct context *context, GLenum capability, bool *enabled);
void legacy_set_capability(struct context *context, GLenum capability, bool enabled);
// Whether it is one that only a fixed-function texture unit has.
bool legacy_capability_is_per_unit(GLenum capability);
