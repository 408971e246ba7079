// A fragment stage lowered once more, so that its named variables can be seen as it runs.
#pragma once

#include "formats/base/alloc.h"
#include "reference/shader/link.h"

enum watched_role {
    WATCHED_INPUT,
    WATCHED_VARIABLE,
    WATCHED_OUTPUT,
};

// A scalar, vector or matrix that is a variable, or a part of one such as "lights[1].color".
struct watched_value {
    char *name;
    char *function; // that it belongs to; NULL for a global
    enum watched_role role;
    const struct glsl_type *type;
    int word; // its first, in the mirror
};

// The code stores a copy of each input that it reads, and of all that it assigns, to SPACE_SHARED.
// A fragment stage has no such memory, so the copies are lost unless the bindings take them. Apart
// from that, and from reading more inputs, it is the stage's own code.
struct watched_stage {
    struct stage_code *code;
    ARRAY(struct watched_value) values;
    int word_count; // of the mirror
};

// It is made when it is first asked for, and lasts as long as the executable. NULL if it would be
// too large.
const struct watched_stage *executable_watch_fragments(const struct executable *executable);
