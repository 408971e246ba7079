// Every GL function, exported. Each turns its arguments into values and hands them on.
#include "wrapper/call.h"
#include "wrapper/lookup.h"
#include "wrapper/thread.h"

#define API_PROCEDURE(name, parameters, names, values)                  \
    EXPORT void name parameters;                                        \
    void name parameters                                                \
    {                                                                   \
        call_through(API_##name, (union api_value[]){API_LIST values}); \
    }
#define API_FUNCTION(type, member, name, parameters, names, values)                         \
    EXPORT type name parameters;                                                            \
    type name parameters                                                                    \
    {                                                                                       \
        return (type)call_through(API_##name, (union api_value[]){API_LIST values}).member; \
    }
#include "generated/api_functions.def"
#undef API_PROCEDURE
#undef API_FUNCTION

#define API_PROCEDURE(name, ...) (api_proc)(name),
#define API_FUNCTION(type, member, name, ...) (api_proc)(name),
const api_proc gl_entry_points[API_FUNCTION_COUNT] = {
#include "generated/api_functions.def"
};
