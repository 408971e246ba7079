#include "replayer/import/parser.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define NEWEST_VERSION 6
// Each is far beyond what a real trace has.
#define MOST_MEMORY ((size_t)2 << 30)
#define MOST_ENTERED 1024
#define MOST_SIGNATURES 1000000
#define LONGEST_NAME 4096
#define DEEPEST_VALUE 16

enum {
    EVENT_ENTER,
    EVENT_LEAVE
};
enum {
    DETAIL_END,
    DETAIL_ARG,
    DETAIL_RESULT,
    DETAIL_THREAD,
    DETAIL_BACKTRACE,
    DETAIL_FLAGS
};
enum {
    TAG_NULL,
    TAG_FALSE,
    TAG_TRUE,
    TAG_NEGATIVE,
    TAG_POSITIVE,
    TAG_FLOAT,
    TAG_DOUBLE,
    TAG_STRING,
    TAG_BLOB,
    TAG_ENUM,
    TAG_MASK,
    TAG_ARRAY,
    TAG_STRUCTURE,
    TAG_OPAQUE,
    TAG_REPRESENTATION,
    TAG_WIDE_STRING
};

void *parser_allocate(struct parser *parser, struct foreign_call *call, uint64_t count,
                      size_t item_size)
{
    enum {
        OVERHEAD = 32
    };
    bool fits = parser->memory_size < MOST_MEMORY &&
                count < (MOST_MEMORY - parser->memory_size) / item_size;
    void *memory = fits ? calloc(count + 1, item_size) : NULL;
    if (!memory) {
        stream_reject(&parser->stream,
                      "a call holds more than the limit of 2 GiB, or than there is memory for");
        return NULL;
    }
    ARRAY_PUSH(call->memory, memory);
    call->memory_size += count * item_size + OVERHEAD;
    parser->memory_size += count * item_size + OVERHEAD;
    return memory;
}

static void free_call(struct parser *parser, struct foreign_call *call)
{
    if (!call)
        return;
    for (size_t i = 0; i < call->memory.count; i++)
        free(call->memory.items[i]);
    parser->memory_size -= call->memory_size;
    free(call->memory.items);
    free(call);
}

static void skip_string(struct stream *stream)
{
    stream_read(stream, NULL, stream_number(stream));
}

// The caller frees it. A long one is cut.
static char *read_name(struct stream *stream)
{
    uint64_t length = stream_number(stream), kept = length < LONGEST_NAME ? length : LONGEST_NAME;
    char *name = alloc_zeroed(kept + 1, 1);
    stream_read(stream, name, kept);
    stream_read(stream, NULL, length - kept);
    return name;
}

// A signature is spelled out where it first occurs. Returns the number kept for it, and whether
// this is that place.
static int64_t *find_signature(struct parser *parser, struct id_map *map, bool *is_new)
{
    uint64_t id = stream_number(&parser->stream);
    *is_new = !id_map_get(map, id);
    if (*is_new)
        id_map_put(map, id, NEW(int64_t));
    if (map->count > MOST_SIGNATURES)
        stream_reject(&parser->stream, "it has more signatures than the limit of a million");
    return id_map_get(map, id);
}

static int64_t read_signed(struct stream *stream)
{
    uint8_t tag = stream_byte(stream);
    if (tag != TAG_NEGATIVE && tag != TAG_POSITIVE)
        stream_reject(stream, "an enum's value is not an integer");
    uint64_t magnitude = stream_number(stream);
    return (int64_t)(tag == TAG_NEGATIVE ? 0 - magnitude : magnitude);
}

static int64_t read_enum(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new, names_one = parser->version < 3;
    int64_t *only = find_signature(parser, &parser->enums, &is_new);
    for (uint64_t count = !is_new     ? 0
                          : names_one ? 1
                                      : stream_number(stream);
         count && stream_ok(stream); count--) {
        skip_string(stream);
        *only = read_signed(stream);
    }
    return names_one ? *only : read_signed(stream);
}

static int64_t read_mask(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new;
    find_signature(parser, &parser->masks, &is_new);
    for (uint64_t count = is_new ? stream_number(stream) : 0; count && stream_ok(stream); count--) {
        skip_string(stream);
        stream_number(stream);
    }
    return (int64_t)stream_number(stream);
}

static uint64_t read_member_count(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new;
    int64_t *members = find_signature(parser, &parser->structures, &is_new);
    if (is_new) {
        skip_string(stream);
        *members = (int64_t)stream_number(stream);
        for (uint64_t count = (uint64_t)*members; count && stream_ok(stream); count--)
            skip_string(stream);
    }
    return (uint64_t)*members;
}

static struct value integer_value(int64_t integer)
{
    return (struct value){VALUE_INTEGER, integer, (double)integer};
}

static struct value read_real(struct stream *stream, bool single)
{
    float narrow = 0;
    double wide = 0;
    stream_read(stream, single ? (void *)&narrow : &wide, single ? sizeof narrow : sizeof wide);
    wide = single ? narrow : wide;
    return (struct value){VALUE_REAL, wide > -0x1p62 && wide < 0x1p62 ? (int64_t)wide : 0, wide};
}

static struct value read_bytes(struct parser *parser, struct foreign_call *call)
{
    uint64_t size = stream_number(&parser->stream);
    char *bytes = parser_allocate(parser, call, size, 1);
    if (!bytes)
        return (struct value){VALUE_NULL};
    stream_read(&parser->stream, bytes, size);
    return (struct value){VALUE_BYTES, .size = size, .bytes = bytes};
}

static struct value read_value(struct parser *parser, struct foreign_call *call, int depth)
{
    struct stream *stream = &parser->stream;
    if (depth > DEEPEST_VALUE)
        stream_reject(stream, "a value is nested too deeply");
    uint8_t tag = stream_byte(stream);
    switch (tag) {
    case TAG_NULL:
        break;
    case TAG_FALSE:
    case TAG_TRUE:
        return integer_value(tag == TAG_TRUE);
    case TAG_NEGATIVE:
        return integer_value((int64_t)(0 - stream_number(stream)));
    case TAG_POSITIVE:
    case TAG_OPAQUE:
        return integer_value((int64_t)stream_number(stream));
    case TAG_FLOAT:
    case TAG_DOUBLE:
        return read_real(stream, tag == TAG_FLOAT);
    case TAG_STRING:
    case TAG_BLOB:
        return read_bytes(parser, call);
    case TAG_ENUM:
        return integer_value(read_enum(parser));
    case TAG_MASK:
        return integer_value(read_mask(parser));
    case TAG_ARRAY:
    case TAG_STRUCTURE: {
        uint64_t count = tag == TAG_ARRAY ? stream_number(stream) : read_member_count(parser);
        struct value *items = parser_allocate(parser, call, count, sizeof *items);
        for (uint64_t i = 0; i < count && stream_ok(stream); i++)
            items[i] = read_value(parser, call, depth + 1);
        return (struct value){VALUE_ARRAY, .size = stream_ok(stream) ? count : 0, .items = items};
    }
    case TAG_REPRESENTATION:
        read_value(parser, call, depth + 1); // the one for people
        return read_value(parser, call, depth + 1);
    case TAG_WIDE_STRING:
        for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--)
            stream_number(stream);
        break;
    default:
        stream_reject(stream, "a value has an unknown type");
    }
    return (struct value){VALUE_NULL};
}

static void skip_backtrace(struct parser *parser)
{
    enum {
        LAST_STRING_DETAIL = 3
    };
    struct stream *stream = &parser->stream;
    for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--) {
        bool is_new;
        find_signature(parser, &parser->frames, &is_new);
        for (uint8_t detail; is_new && (detail = stream_byte(stream));) {
            uint64_t number = stream_number(stream);
            stream_read(stream, NULL, detail <= LAST_STRING_DETAIL ? number : 0);
        }
    }
}

static void read_details(struct parser *parser, struct foreign_call *call)
{
    struct stream *stream = &parser->stream;
    for (uint8_t detail; (detail = stream_byte(stream)) != DETAIL_END;) {
        if (detail == DETAIL_ARG) {
            uint64_t index = stream_number(stream);
            struct value value = read_value(parser, call, 0);
            if (index < FOREIGN_MOST_ARGS)
                call->args[index] = value;
        } else if (detail == DETAIL_RESULT) {
            call->result = read_value(parser, call, 0);
        } else if (detail == DETAIL_THREAD) {
            call->thread = stream_number(stream);
        } else if (detail == DETAIL_BACKTRACE) {
            skip_backtrace(parser);
        } else if (detail == DETAIL_FLAGS) {
            call->fake = stream_number(stream) & 1;
        } else {
            stream_reject(stream, "a call has a detail of an unknown kind");
        }
    }
}

static struct signature *read_function(struct parser *parser)
{
    enum {
        MOST_FUNCTIONS = 20000
    };
    struct stream *stream = &parser->stream;
    uint64_t id = stream_number(stream);
    struct signature *signature = id_map_get(&parser->functions, id);
    if (signature)
        return signature;
    signature = NEW(struct signature);
    signature->name = read_name(stream);
    signature->function = api_find_function(signature->name);
    id_map_put(&parser->functions, id, signature);
    if (parser->functions.count > MOST_FUNCTIONS)
        stream_reject(stream, "it has more functions than the limit of 20,000");
    for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--)
        skip_string(stream);
    return signature;
}

static void enter(struct parser *parser)
{
    struct foreign_call *call = NEW(struct foreign_call);
    call->number = parser->calls_entered++;
    call->thread = parser->version >= 4 ? stream_number(&parser->stream) : 0;
    call->signature = read_function(parser);
    read_details(parser, call);
    if (parser->entered.count == MOST_ENTERED)
        stream_reject(&parser->stream, "more than 1,024 calls are under way at once");
    if (stream_ok(&parser->stream))
        ARRAY_PUSH(parser->entered, call);
    else
        free_call(parser, call);
}

static struct foreign_call *take_entered(struct parser *parser, size_t index)
{
    struct foreign_call **items = parser->entered.items, *call = items[index];
    memmove(items + index, items + index + 1, (--parser->entered.count - index) * sizeof *items);
    return call;
}

static struct foreign_call *leave(struct parser *parser)
{
    uint64_t number = stream_number(&parser->stream);
    for (size_t i = parser->entered.count; i-- > 0;) {
        if (parser->entered.items[i]->number != number)
            continue;
        struct foreign_call *call = take_entered(parser, i);
        read_details(parser, call);
        call->finished = stream_ok(&parser->stream);
        return call;
    }
    stream_reject(&parser->stream, "a call returns that was not made");
    return NULL;
}

struct foreign_call *parser_next(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    free_call(parser, parser->current);
    parser->current = NULL;
    while (!parser->current && stream_ok(stream)) {
        uint8_t event = stream_byte(stream);
        if (!stream_ok(stream))
            break;
        if (event == EVENT_ENTER)
            enter(parser);
        else if (event == EVENT_LEAVE)
            parser->current = leave(parser);
        else
            stream_reject(stream, "an event is of an unknown kind");
        if (stream->ended && !stream->fault)
            stream->fault = "the file is cut short";
    }
    if (!parser->current && parser->entered.count)
        parser->current = take_entered(parser, 0);
    return parser->current;
}

static void read_properties(struct parser *parser)
{
    for (bool more = true; more;) {
        char *name = read_name(&parser->stream);
        more = *name && stream_ok(&parser->stream);
        if (more && !parser->program && strcmp(name, "process.name") == 0)
            parser->program = read_name(&parser->stream);
        else if (more)
            skip_string(&parser->stream);
        free(name);
    }
}

bool parser_open(struct parser *parser, const char *path, struct text *error)
{
    *parser = (struct parser){0};
    if (!stream_open(&parser->stream, path, error))
        return false;
    parser->version = stream_number(&parser->stream);
    if (parser->version == NEWEST_VERSION) {
        stream_number(&parser->stream); // the semantic version
        read_properties(parser);
    }
    if (!stream_ok(&parser->stream))
        text_print(error, "%s: it is not an apitrace file: %s", path,
                   parser->stream.fault ? parser->stream.fault : "it ends in its header");
    else if (parser->version > NEWEST_VERSION)
        text_print(error,
                   "%s: it has apitrace's format version %" PRIu64 ", which is newer than %d", path,
                   parser->version, NEWEST_VERSION);
    else
        return true;
    parser_close(parser);
    return false;
}

static void free_signature(void *signature)
{
    free(((struct signature *)signature)->name);
    free(signature);
}

void parser_close(struct parser *parser)
{
    free_call(parser, parser->current);
    while (parser->entered.count)
        free_call(parser, take_entered(parser, 0));
    free(parser->entered.items);
    id_map_clear(&parser->functions, free_signature);
    struct id_map *const maps[] = {&parser->enums, &parser->masks, &parser->structures,
                                   &parser->frames};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        id_map_clear(maps[i], free);
    free(parser->program);
    stream_close(&parser->stream);
}
