// The precision qualifiers of an ES shader's names. SPIR-V does not tell lowp from mediump, so they
// are read from the source. A name that is declared twice has the lower of its precisions.
#pragma once

#include "reference/shader/ir/builder.h"

struct qualified_names {
    struct id_map precisions; // by the hash of a name: its enum ir_precision, unless that is highp
    bool lost;                // glslang compiled it as desktop GLSL, so its SPIR-V has none
};

// Free its map with id_map_clear.
struct qualified_names qualified_names_read(const char *source, enum shader_stage stage);
// The same without parameters and local variables.
struct qualified_names qualified_globals_read(const char *source, enum shader_stage stage);
// Accepts a function's name as glslang spells it, with its parameters.
enum ir_precision qualified_name(const struct qualified_names *names, const char *name);
