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
    uint32_t enum_id; // of an enum, the id of its signature plus one
    bool is_address, is_string;
};

struct signature {
    char *name;                 // an identifier
    enum api_function function; // or API_FUNCTION_COUNT
    char *arg_names[FOREIGN_MOST_ARGS];
    int arg_count;
    const void *user; // for the parser's user, to remember what it makes of the name
};

struct foreign_call {
    struct signature *signature; // NULL if it only stands for the return of a late call
    uint64_t number, thread;
    uint32_t backtrace; // counted from 1, or 0
    bool fake, finished;
    struct value args[FOREIGN_MOST_ARGS], result;
    ARRAY(void *) memory;
    size_t memory_size;
    struct foreign_call *next; // in the queue
};

struct backtraces {
    struct id_map frames; // their text, by apitrace's id
    struct id_map ids;    // by a hash of the frames
    ARRAY(char *) texts;  // a line for each frame
    size_t frames_size, texts_size;
};

struct parser {
    struct stream stream;
    uint64_t version, calls_entered;
    char *program; // or NULL
    struct id_map functions, enums, masks, structures;
    size_t names_kept, other_functions;
    struct backtraces backtraces;
    struct foreign_call *first, *last; // the queue of calls that have not been given yet
    size_t queued;
    ARRAY(struct foreign_call *) entered; // and not yet left
    struct id_map *late_returns;
    struct foreign_call *current;
    size_t memory_size;
};

// A call may be under way for longer than the later ones can be held back. One reading of a file
// then leaves what it returned in `late_returns`, and the next takes it from there.
bool parser_open(struct parser *parser, const char *path, struct id_map *late_returns,
                 struct text *error);
void parser_close(struct parser *parser);
void parser_free_late_returns(struct id_map *late_returns);
// In the order in which they were made, which is that of their numbers; NULL at the end. A call
// lasts until the next.
struct foreign_call *parser_next(struct parser *parser);

// values.c
// Zeroes that last as long as the call; NULL, after a fault, if that is too much.
void *parser_allocate(struct parser *parser, struct foreign_call *call, uint64_t count,
                      size_t item_size);
struct value value_read(struct parser *parser, struct foreign_call *call, int depth);
void value_print(const struct parser *parser, const struct value *value, struct text *text);
void value_signature_free(void *signature);

// An item of an array or a structure, or what a pointer leads to. It is null if there is none.
static inline const struct value *value_item(const struct value *value, size_t index)
{
    static const struct value none;
    return value->kind == VALUE_ARRAY && index < value->size ? &value->items[index] : &none;
}

// backtraces.c
uint32_t backtrace_read(struct parser *parser);
void backtraces_free(struct backtraces *backtraces);
