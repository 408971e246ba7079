// Every GL function, as the reference's on the thread's current context. These are not exported.
#pragma once

#include "formats/api/api.h"

#define API_PROCEDURE(name, params, names, values) void name params;
#define API_FUNCTION(type, member, name, params, names, values) type name params;
#include "generated/api_functions.def"
#undef API_PROCEDURE
#undef API_FUNCTION
