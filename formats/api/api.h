// The GL API as data: every function of gl.xml, and a call of any of them as a value.
//
// generated/api_functions.def lists the functions for code that needs their C types:
//   API_PROCEDURE(name, (typed parameters), (parameter names), (initialisers of api_call.args))
//   API_FUNCTION(result type, member of api_value, name, ...the same three lists)
#pragma once

#include "generated/api_ids.h"
#include "generated/gl.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Removes the parentheses from a list of api_functions.def.
#define API_LIST(...) __VA_ARGS__

enum api_type {
    API_TYPE_VOID,
    API_TYPE_BOOLEAN,
    API_TYPE_ENUM,
    API_TYPE_BITFIELD,
    API_TYPE_CHAR,
    API_TYPE_I8,
    API_TYPE_U8,
    API_TYPE_I16,
    API_TYPE_U16,
    API_TYPE_I32,
    API_TYPE_U32,
    API_TYPE_I64,
    API_TYPE_U64,
    API_TYPE_FLOAT,
    API_TYPE_DOUBLE,
    API_TYPE_HANDLE, // a sync, an EGL image, a callback
};

// Integers are widened to 64 bits, with their sign if they have one.
union api_value {
    uint64_t u;
    int64_t i;
    float f;
    double d;
    void *p;
};

struct api_call {
    enum api_function function;
    union api_value *args;
    union api_value result;
};

// What puts a function or an enum in a context. Versions are major * 10 + minor; 0 is none.
struct api_requirement {
    uint8_t gl_version, es_version;
    bool in_es1; // ES 2.0 is no superset of ES 1.1, so `es_version` starts at 2.0
    bool removed_from_core;
    uint8_t extension_count;
    const uint16_t *extensions;
};

struct api_param {
    const char *name;
    uint8_t type;        // enum api_type, of the value or of what it points to
    uint8_t indirection; // the number of stars
    const char *group;   // gl.xml's enum group or NULL; fit for printing only
};

struct api_function_info {
    const char *name;
    enum api_function canonical; // the core spelling, or the function itself
    int param_count;
    const struct api_param *params;
    struct api_param result;
    struct api_requirement requirement;
};

struct api_enum_info {
    uint32_t value;
    bool is_bit;
    const char *name;
    const char *groups; // separated by commas
    struct api_requirement requirement;
};

typedef void (*api_proc)(void);
typedef void (*api_invoker)(api_proc proc, struct api_call *call);

extern const struct api_function_info api_functions[API_FUNCTION_COUNT]; // sorted by name
extern const api_invoker api_invokers[API_FUNCTION_COUNT];
extern const char *const api_extension_names[API_EXTENSION_COUNT]; // sorted
extern const struct api_enum_info api_enums[];                     // sorted by value
extern const size_t api_enum_count;

// Calls `proc`, which has the C type of call->function, and stores its result in the call.
static inline void api_invoke(api_proc proc, struct api_call *call)
{
    api_invokers[call->function](proc, call);
}

// API_FUNCTION_COUNT if there is none of that name.
enum api_function api_find_function(const char *name);
// API_EXTENSION_COUNT if there is none of that name.
enum api_extension api_find_extension(const char *name);
// The usual name of a value, or else its number in a buffer that the thread's eighth-next call
// reuses.
const char *api_enum_name(GLenum value);
