// The complaints of glslang that we act on. Their wording changes from version to version, so it is
// learnt from glslang itself, by showing it a shader that has each mistake.
#pragma once

#include <stdbool.h>

enum complaint {
    COMPLAINT_ARRAYED_TYPE,
    COMPLAINT_BLOCK_LOCATION,
    COMPLAINT_BLOCK_REDECLARED,
    COMPLAINT_COLOR_AND_DATA,
    COMPLAINT_COLOR_AND_OUTPUT,
    COMPLAINT_DEFINED_FROM_MACRO,
    COMPLAINT_FLOAT_SUFFIX,
    COMPLAINT_FLOAT_TO_INT,
    COMPLAINT_INDEXED_OUTPUT,
    COMPLAINT_LOCATION_OVERLAPS,
    COMPLAINT_LOCATION_SHARED_BY_TYPES,
    COMPLAINT_LOCATION_TOO_LARGE,
    COMPLAINT_NAME_TOO_LONG,
    COMPLAINT_NESTED_STRUCTURE,
    COMPLAINT_NO_BODY,
    COMPLAINT_NO_OVERLOAD,
    COMPLAINT_STRAY_SEMICOLON,
    COMPLAINT_TOO_FEW_ARGUMENTS,
    COMPLAINT_UNDERSCORES_IN_MACRO,
    COMPLAINT_UNDERSCORES_IN_NAME,
    COMPLAINT_UNSIZED_PATCH,
    COMPLAINT_COUNT
};

// The words that glslang has for it, or "" if this version does not mind the mistake.
const char *complaint_wording(enum complaint complaint);
bool complaint_is_in(const char *log, enum complaint complaint);
