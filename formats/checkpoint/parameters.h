// Where a function has the parameters that the ledger looks at, by their names in gl.xml.
#pragma once

#include "formats/api/api.h"

enum parameter_name {
    PARAMETER_BUF,
    PARAMETER_COUNT,
    PARAMETER_DEPTH,
    PARAMETER_DST_NAME,
    PARAMETER_FIRST,
    PARAMETER_FORMAT,
    PARAMETER_HEIGHT,
    PARAMETER_INDEX,
    PARAMETER_INTERNAL_FORMAT,
    PARAMETER_LEVEL,
    PARAMETER_LEVELS,
    PARAMETER_MASK_NUMBER,
    PARAMETER_ORIG_TEXTURE,
    PARAMETER_PNAME,
    PARAMETER_PROGRAM,
    PARAMETER_TARGET,
    PARAMETER_TEXUNIT,
    PARAMETER_TYPE,
    PARAMETER_WIDTH,
    PARAMETER_KINDS
};

// -1 if the function has no such parameter.
int parameter_index(enum api_function function, enum parameter_name parameter);
// 0 if it has none.
int64_t argument_of(const struct api_call *call, enum parameter_name parameter);
