// What display lists make of a function.
#pragma once

#include "formats/api/api.h"

enum list_treatment {
    LIST_COMPILED,
    LIST_EXECUTED,     // at once, and not kept
    LIST_DEREFERENCED, // a draw, whose vertices are kept
    LIST_REFUSED,
};

enum list_treatment list_treatment_of(enum api_function function);
