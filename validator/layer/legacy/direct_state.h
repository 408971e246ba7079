// EXT_direct_state_access lets the indexed forms of glEnable and glGet name a texture unit.
#pragma once

#include "reference/state/context.h"

struct unit_selection {
    int active, client;
};

// If `name` is state of each texture unit and there is an index, this selects that unit and makes
// the index -1. It returns the selection to put back once the call is done.
struct unit_selection direct_unit_select(struct context *context, GLenum name, int64_t *index);
void direct_unit_restore(struct context *context, struct unit_selection selection);
