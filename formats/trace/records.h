// The records of the stream: their tags, their limits, and the fields of each kind of event.
#pragma once

#include "formats/trace/event.h"

enum trace_tag {
    TRACE_TAG_PLAIN_RETURN = 0,
    TRACE_TAG_RETURN = 1,
    // From here up to the calls, a length follows the tag. An event's tag is its kind.
    TRACE_TAG_FUNCTION = 48,
    TRACE_TAG_THREAD = 49,
    TRACE_TAG_CALLER = 50,
    TRACE_TAG_BLOB = 51,
    TRACE_TAG_END = 52,
    TRACE_TAG_FIRST_CALL = 128,
};

#define TRACE_SMALLEST_BLOB 256
#define TRACE_BLOB_LIMIT ((size_t)2 << 30)
#define TRACE_FUNCTION_LIMIT 65536
#define TRACE_PARAM_LIMIT 32
#define TRACE_NAME_LIMIT 128

_Static_assert(API_MAX_PARAMS <= TRACE_PARAM_LIMIT, "a call's arguments must fit");

// How a value is stored: 'u', 'i', 'f', 'd', 'p', or 'v' for none.
char trace_value_code(const struct api_param *param);
// The result's code, then each parameter's.
void trace_signature(enum api_function function, char signature[TRACE_PARAM_LIMIT + 2]);

enum trace_field_type {
    TRACE_FIELD_END,
    TRACE_FIELD_BOOL,
    TRACE_FIELD_I32,
    TRACE_FIELD_U32,
    TRACE_FIELD_I64,
    TRACE_FIELD_U64,
    TRACE_FIELD_DOUBLE,
    TRACE_FIELD_STRING,
    TRACE_FIELD_BYTES,
    TRACE_FIELD_STRUCT, // `repeat` of them in a row
    TRACE_FIELD_LIST,
};

struct trace_field {
    enum trace_field_type type;
    size_t offset;
    const struct trace_field *members; // of a struct, or of a list's item
    size_t item_size, repeat;
};

struct trace_any_list {
    const void *items;
    size_t count;
};

// The fields, within struct trace_event, of every kind but TRACE_CALL.
extern const struct trace_field *const trace_event_fields[TRACE_KIND_END];
