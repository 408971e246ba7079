// The values of apitrace's arguments: reading them, and printing them.
#include "formats/api/print.h"
#include "replayer/import/parser.h"

#include <inttypes.h>
#include <stdlib.h>

// Each is far beyond what a real trace has.
#define MOST_MEMORY ((size_t)2 << 30)
#define MOST_SIGNATURES 1000000
#define MOST_NAMES 30000
#define DEEPEST_VALUE 16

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

// What is kept of the signature of an enum, a mask or a structure.
struct value_signature {
    uint32_t id;
    int64_t number;      // a structure's count of members, or an old enum's only value
    struct id_map names; // of an enum's values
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

// A signature is spelled out where it first occurs, and `is_new` tells whether this is that place.
static struct value_signature *find_signature(struct parser *parser, struct id_map *map,
                                              bool *is_new)
{
    uint64_t id = stream_number(&parser->stream);
    *is_new = !id_map_get(map, id);
    if (*is_new)
        id_map_put(
            map, id,
            alloc_copy(&(struct value_signature){(uint32_t)id}, sizeof(struct value_signature)));
    if (map->count > MOST_SIGNATURES)
        stream_reject(&parser->stream, "it has more signatures than the limit of a million");
    return id_map_get(map, id);
}

static struct value integer_value(int64_t integer)
{
    return (struct value){VALUE_INTEGER, integer, (double)integer};
}

static int64_t read_signed(struct stream *stream)
{
    uint8_t tag = stream_byte(stream);
    if (tag != TAG_NEGATIVE && tag != TAG_POSITIVE)
        stream_reject(stream, "an enum's value is not an integer");
    uint64_t magnitude = stream_number(stream);
    return (int64_t)(tag == TAG_NEGATIVE ? 0 - magnitude : magnitude);
}

static struct value read_enum(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new, names_one = parser->version < 3;
    struct value_signature *signature = find_signature(parser, &parser->enums, &is_new);
    for (uint64_t count = !is_new     ? 0
                          : names_one ? 1
                                      : stream_number(stream);
         count && stream_ok(stream); count--) {
        char *name = stream_name(stream);
        signature->number = read_signed(stream);
        if (!id_map_get(&signature->names, (uint64_t)signature->number) &&
            parser->names_kept++ < MOST_NAMES)
            id_map_put(&signature->names, (uint64_t)signature->number, name);
        else
            free(name);
    }
    struct value value = integer_value(names_one ? signature->number : read_signed(stream));
    value.enum_id = signature->id + 1;
    return value;
}

static int64_t read_mask(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new;
    find_signature(parser, &parser->masks, &is_new);
    for (uint64_t count = is_new ? stream_number(stream) : 0; count && stream_ok(stream); count--) {
        stream_skip_string(stream);
        stream_number(stream);
    }
    return (int64_t)stream_number(stream);
}

static uint64_t read_member_count(struct parser *parser)
{
    struct stream *stream = &parser->stream;
    bool is_new;
    int64_t *members = &find_signature(parser, &parser->structures, &is_new)->number;
    if (is_new) {
        stream_skip_string(stream);
        *members = (int64_t)stream_number(stream);
        for (uint64_t count = (uint64_t)*members; count && stream_ok(stream); count--)
            stream_skip_string(stream);
    }
    return (uint64_t)*members;
}

static struct value read_real(struct stream *stream, bool single)
{
    float narrow = 0;
    double wide = 0;
    stream_read(stream, single ? (void *)&narrow : &wide, single ? sizeof narrow : sizeof wide);
    wide = single ? narrow : wide;
    return (struct value){VALUE_REAL, wide > -0x1p62 && wide < 0x1p62 ? (int64_t)wide : 0, wide};
}

static struct value read_bytes(struct parser *parser, struct foreign_call *call, bool is_string)
{
    uint64_t size = stream_number(&parser->stream);
    char *bytes = parser_allocate(parser, call, size, 1);
    if (!bytes)
        return (struct value){VALUE_NULL};
    stream_read(&parser->stream, bytes, size);
    return (struct value){VALUE_BYTES, .size = size, .bytes = bytes, .is_string = is_string};
}

struct value value_read(struct parser *parser, struct foreign_call *call, int depth)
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
    case TAG_OPAQUE: {
        struct value value = integer_value((int64_t)stream_number(stream));
        value.is_address = tag == TAG_OPAQUE;
        return value;
    }
    case TAG_FLOAT:
    case TAG_DOUBLE:
        return read_real(stream, tag == TAG_FLOAT);
    case TAG_STRING:
    case TAG_BLOB:
        return read_bytes(parser, call, tag == TAG_STRING);
    case TAG_ENUM:
        return read_enum(parser);
    case TAG_MASK:
        return integer_value(read_mask(parser));
    case TAG_ARRAY:
    case TAG_STRUCTURE: {
        uint64_t count = tag == TAG_ARRAY ? stream_number(stream) : read_member_count(parser);
        struct value *items = parser_allocate(parser, call, count, sizeof *items);
        for (uint64_t i = 0; i < count && stream_ok(stream); i++)
            items[i] = value_read(parser, call, depth + 1);
        return (struct value){VALUE_ARRAY, .size = stream_ok(stream) ? count : 0, .items = items};
    }
    case TAG_REPRESENTATION:
        value_read(parser, call, depth + 1); // the one for people
        return value_read(parser, call, depth + 1);
    case TAG_WIDE_STRING:
        for (uint64_t count = stream_number(stream); count && stream_ok(stream); count--)
            stream_number(stream);
        break;
    default:
        stream_reject(stream, "a value has an unknown type");
    }
    return (struct value){VALUE_NULL};
}

void value_print(const struct parser *parser, const struct value *value, struct text *text)
{
    enum {
        ITEMS_SHOWN = 32,
        LONGEST_TEXT = 2048,
    };
    const struct value_signature *signature =
        value->enum_id ? id_map_get(&parser->enums, value->enum_id - 1) : NULL;
    const char *name = signature ? id_map_get(&signature->names, (uint64_t)value->integer) : NULL;
    switch (value->kind) {
    case VALUE_NULL:
        text_print(text, "NULL");
        break;
    case VALUE_INTEGER:
        if (name)
            text_print(text, "%s", name);
        else
            text_print(text, value->is_address ? "0x%" PRIx64 : "%" PRId64, value->integer);
        break;
    case VALUE_REAL:
        text_print(text, "%g", value->real);
        break;
    case VALUE_BYTES:
        if (value->is_string && value->size < LONGEST_TEXT)
            api_print_string(text, value->bytes, value->size);
        else
            text_print(text, "<%zu bytes>", value->size);
        break;
    case VALUE_ARRAY: {
        size_t shown = 0;
        text_print(text, "{");
        for (; shown < value->size && shown < ITEMS_SHOWN && text->length < LONGEST_TEXT; shown++) {
            text_print(text, "%s", shown ? ", " : "");
            value_print(parser, &value->items[shown], text);
        }
        text_print(text, "%s}", shown < value->size ? " ..." : "");
        break;
    }
    }
}

void value_signature_free(void *signature)
{
    id_map_clear(&((struct value_signature *)signature)->names, free);
    free(signature);
}
