// apitrace's calls, as its docs/FORMAT.markdown defines them.
#pragma once

#include "formats/api/api.h"
#include "formats/base/alloc.h"
#include "formats/base/id_map.h"
#include "replayer/import/stream.h"

#define FOREIGN_MOST_ARGS 32

enum value_kind {
    VALUE_NULL,
    VALUE_INTEGER, // booleans, enums, masks and opaque pointers too
    VALUE_REAL,
    VALUE_BYTES, // a string or a blob, followed by a zero
    VALUE_ARRAY, // or a structure
};

// Both numbers are set, whichever kind it is.
struct value {
    enum value_kind kind;
    int64_t integer;
    double real;
    size_t size; // of the bytes or the array
    const char *bytes;
    const struct value *items;
};

struct signature {
    char *name;
    enum api_function function; // or API_FUNCTION_COUNT
    const void *user;           // for the parser's user, to remember what it makes of the name
};

struct foreign_call {
    struct signature *signature;
    uint64_t number, thread;
    bool fake, finished;
    struct value args[FOREIGN_MOST_ARGS], result;
    ARRAY(void *) memory;
    size_t memory_size;
};

struct parser {
    struct stream stream;
    uint64_t version, calls_entered;
    char *program; // or NULL
    struct id_map functions, enums, masks, structures, frames;
    ARRAY(struct foreign_call *) entered; // and not yet left
    struct foreign_call *current;
    size_t memory_size;
};

bool parser_open(struct parser *parser, const char *path, struct text *error);
void parser_close(struct parser *parser);
// In the order in which they returned, then those that did not; NULL at the end. A call lasts until
// the next.
struct foreign_call *parser_next(struct parser *parser);
// Zeroes that last as long as the call; NULL, after a fault, if that is too much.
void *parser_allocate(struct parser *parser, struct foreign_call *call, uint64_t count,
                      size_t item_size);
