// The way of a GL call through the shim.
#pragma once

#include "formats/api/api.h"

// Forwards the call, records it, and returns its result.
union api_value call_through(enum api_function function, union api_value *args);
