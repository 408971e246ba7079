// The typed face of the layer: one C function for each GL function.
#include "validator/layer/layer.h"

#define PACK_AND_CALL(name, values)             \
    union api_value args[] = {API_LIST values}; \
    struct api_call call = {API_##name, args};  \
    layer_call_from_program(&call)

#define API_PROCEDURE(name, params, names, values) \
    void name params                               \
    {                                              \
        PACK_AND_CALL(name, values);               \
    }
#define API_FUNCTION(type, member, name, params, names, values) \
    type name params                                            \
    {                                                           \
        PACK_AND_CALL(name, values);                            \
        return (type)call.result.member;                        \
    }
#include "generated/api_functions.def"
#undef API_PROCEDURE
#undef API_FUNCTION

api_proc layer_stub(enum api_function function)
{
#define API_PROCEDURE(name, ...) (api_proc)(name),
#define API_FUNCTION(type, member, name, ...) (api_proc)(name),
    static const api_proc stubs[] = {
#include "generated/api_functions.def"
    };
    return stubs[function];
}
