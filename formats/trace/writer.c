#include "formats/trace/writer.h"

#include "formats/api/memory.h"
#include "formats/base/alloc.h"
#include "formats/base/hash.h"
#include "formats/trace/paths.h"
#include "formats/trace/records.h"
#include "formats/trace/sink.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NUMBER_LIMIT = 10, // bytes of a varint
    PLAIN_CALL_LIMIT = NUMBER_LIMIT * (TRACE_PARAM_LIMIT + 1),
    BLOB_SETS = 1 << 15,
    BLOB_WAYS = 4,
};

struct known_blob {
    struct hash128 hash;
    uint64_t position;
};

struct function_entry {
    char signature[TRACE_PARAM_LIMIT + 2]; // empty until the function has been defined
    bool has_pointers;
};

struct trace_writer {
    struct trace_sink sink;
    uint32_t thread, stack;
    bool unended;
    ARRAY(uint8_t) record;
    struct function_entry functions[API_FUNCTION_COUNT];
    struct known_blob blobs[BLOB_SETS][BLOB_WAYS]; // in each set, the latest used first
};

static inline uint8_t *encode_number(uint8_t *out, uint64_t number)
{
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

static inline uint8_t *encode_value(uint8_t *out, char code, const union api_value *value)
{
    if (code == 'u')
        return encode_number(out, value->u);
    if (code == 'i')
        return encode_number(out, value->u << 1 ^ (value->i < 0 ? UINT64_MAX : 0));
    if (code == 'f')
        return (uint8_t *)memcpy(out, value, sizeof(float)) + sizeof(float);
    if (code == 'd')
        return (uint8_t *)memcpy(out, value, sizeof(double)) + sizeof(double);
    return out;
}

static uint8_t *reserve(struct trace_writer *writer, size_t size)
{
    if (writer->record.count + size >= writer->record.capacity)
        writer->record.items = alloc_reserve(writer->record.items, &writer->record.capacity,
                                             writer->record.count + size + 1, 1);
    return writer->record.items + writer->record.count;
}

static void put_value(struct trace_writer *writer, char code, union api_value value)
{
    uint8_t *start = reserve(writer, NUMBER_LIMIT);
    writer->record.count += (size_t)(encode_value(start, code, &value) - start);
}

static void put_number(struct trace_writer *writer, uint64_t number)
{
    put_value(writer, 'u', (union api_value){number});
}

static void append_tag_and_length(struct trace_writer *writer, unsigned tag, size_t length)
{
    uint8_t head[2 * NUMBER_LIMIT];
    uint8_t *end = encode_number(encode_number(head, tag), length);
    trace_sink_append(&writer->sink, head, (size_t)(end - head));
}

static void append_record(struct trace_writer *writer)
{
    trace_sink_append(&writer->sink, writer->record.items, writer->record.count);
    writer->record.count = 0;
}

static void append_tagged_record(struct trace_writer *writer, unsigned tag)
{
    append_tag_and_length(writer, tag, writer->record.count);
    append_record(writer);
}

// Returns where in the stream the bytes are, having put them there unless they were already.
static uint64_t store_blob(struct trace_writer *writer, const void *bytes, size_t size)
{
    struct known_blob blob = {hash_128(bytes, size)};
    struct known_blob *set = writer->blobs[blob.hash.low % BLOB_SETS];
    size_t way = 0;
    for (; way < BLOB_WAYS && !blob.position; way++)
        if (set[way].hash.low == blob.hash.low && set[way].hash.high == blob.hash.high)
            blob.position = set[way].position;
    if (!blob.position) {
        append_tag_and_length(writer, TRACE_TAG_BLOB, size);
        blob.position = writer->sink.position;
        trace_sink_append(&writer->sink, bytes, size);
    }
    memmove(set + 1, set, (way - 1) * sizeof *set);
    set[0] = blob;
    return blob.position;
}

static void put_bytes(struct trace_writer *writer, const void *bytes, size_t size)
{
    put_number(writer, size);
    if (size >= TRACE_SMALLEST_BLOB) {
        put_number(writer, store_blob(writer, bytes, size));
    } else if (size) {
        memcpy(reserve(writer, size), bytes, size);
        writer->record.count += size;
    }
}

static void put_string(struct trace_writer *writer, const char *string)
{
    put_bytes(writer, string, string ? strlen(string) : 0);
}

static void put_pointer(struct trace_writer *writer, const struct trace_pointer *pointer,
                        const void *value)
{
    put_number(writer, pointer->kind);
    switch (pointer->kind) {
    case TRACE_POINTER_NULL:
        break;
    case TRACE_POINTER_OFFSET:
    case TRACE_POINTER_ADDRESS:
        put_number(writer, (uintptr_t)value);
        break;
    case TRACE_POINTER_INPUT:
    case TRACE_POINTER_OUTPUT:
        put_bytes(writer, value, pointer->size);
        break;
    case TRACE_POINTER_MISSING:
        put_number(writer, pointer->size);
        break;
    case TRACE_POINTER_LIST:
        put_number(writer, pointer->size);
        for (size_t i = 0; i < pointer->size; i++)
            put_pointer(writer, &pointer->items[i], ((const void *const *)value)[i]);
        break;
    }
}

// The trace has 8 bytes for each GLintptr, GLsizeiptr and pointer in an array, where a 32-bit
// program has 4.
static bool has_narrow_elements(enum api_function function, size_t param)
{
    if (sizeof(void *) == sizeof(uint64_t))
        return false;
    const struct api_param *info = &api_functions[function].params[param];
    const struct api_pointer *rule = api_pointer_of(function, (int)param);
    return rule && rule->element_size == sizeof(int32_t) &&
           (info->indirection > 1 || info->type == API_TYPE_I64);
}

static void put_array(struct trace_writer *writer, const struct trace_call *call, size_t param)
{
    const void *bytes = call->api.args[param].p;
    size_t size = call->pointers[param].size, count = size / sizeof(int32_t);
    if (!has_narrow_elements(call->api.function, param)) {
        put_bytes(writer, bytes, size);
        return;
    }
    bool has_sign = api_functions[call->api.function].params[param].indirection == 1;
    int64_t *wide = alloc_zeroed(count + 1, sizeof *wide);
    for (size_t i = 0; i < count; i++) {
        int32_t element;
        memcpy(&element, (const char *)bytes + i * sizeof element, sizeof element);
        wide[i] = has_sign ? (int64_t)element : (int64_t)(uint32_t)element;
    }
    put_bytes(writer, wide, count * sizeof *wide);
    free(wide);
}

// An output is missing until the call returns.
static void put_pointer_argument(struct trace_writer *writer, const struct trace_call *call,
                                 size_t param)
{
    const struct trace_pointer *pointer = &call->pointers[param];
    if (pointer->kind == TRACE_POINTER_OUTPUT || pointer->kind == TRACE_POINTER_MISSING) {
        put_number(writer, TRACE_POINTER_MISSING);
        put_number(writer,
                   (uint64_t)pointer->size << has_narrow_elements(call->api.function, param));
    } else if (pointer->kind == TRACE_POINTER_INPUT) {
        put_number(writer, TRACE_POINTER_INPUT);
        put_array(writer, call, param);
    } else {
        put_pointer(writer, pointer, call->api.args[param].p);
    }
}

static void put_fields(struct trace_writer *writer, const struct trace_field *field,
                       const void *owner)
{
    for (; field->type != TRACE_FIELD_END; field++) {
        const void *member = (const char *)owner + field->offset;
        struct trace_any_list list = {member, field->repeat};
        switch (field->type) {
        case TRACE_FIELD_BOOL:
            put_number(writer, *(const bool *)member);
            break;
        case TRACE_FIELD_I32:
            put_value(writer, 'i', (union api_value){.i = *(const int32_t *)member});
            break;
        case TRACE_FIELD_U32:
            put_number(writer, *(const uint32_t *)member);
            break;
        case TRACE_FIELD_I64:
            put_value(writer, 'i', (union api_value){.i = *(const int64_t *)member});
            break;
        case TRACE_FIELD_U64:
            put_number(writer, *(const uint64_t *)member);
            break;
        case TRACE_FIELD_DOUBLE:
            put_value(writer, 'd', (union api_value){.d = *(const double *)member});
            break;
        case TRACE_FIELD_STRING:
            put_string(writer, *(const char *const *)member);
            break;
        case TRACE_FIELD_BYTES: {
            const struct trace_bytes *bytes = member;
            put_bytes(writer, bytes->data, bytes->size);
            break;
        }
        case TRACE_FIELD_LIST:
            memcpy(&list, member, sizeof list);
            put_number(writer, list.count);
            break;
        default:
            break;
        }
        for (size_t i = 0; i < list.count; i++)
            put_fields(writer, field->members, (const char *)list.items + i * field->item_size);
    }
}

static inline void set_current(struct trace_writer *writer, unsigned tag, uint32_t *current,
                               uint32_t id)
{
    if (*current == id)
        return;
    *current = id;
    put_number(writer, id);
    append_tagged_record(writer, tag);
}

static void define_function(struct trace_writer *writer, enum api_function function)
{
    struct function_entry *entry = &writer->functions[function];
    trace_signature(function, entry->signature);
    entry->has_pointers = strchr(entry->signature, 'p') != NULL;
    put_number(writer, function);
    put_string(writer, api_functions[function].name);
    put_string(writer, entry->signature);
    append_tagged_record(writer, TRACE_TAG_FUNCTION);
}

void trace_write_entry(struct trace_writer *writer, uint32_t thread, uint32_t stack,
                       const struct trace_call *call)
{
    set_current(writer, TRACE_TAG_THREAD, &writer->thread, thread);
    set_current(writer, TRACE_TAG_CALLER, &writer->stack, stack);
    const struct function_entry *entry = &writer->functions[call->api.function];
    if (!entry->signature[0])
        define_function(writer, call->api.function);
    const char *codes = entry->signature + 1;
    const union api_value *args = call->api.args;
    unsigned tag = TRACE_TAG_FIRST_CALL + call->api.function;

    struct trace_sink *sink = &writer->sink;
    if (!entry->has_pointers && sink->limit - sink->cursor > PLAIN_CALL_LIMIT) {
        uint8_t *out = encode_number(sink->cursor, tag);
        for (size_t i = 0; codes[i]; i++)
            out = encode_value(out, codes[i], &args[i]);
        trace_sink_advance(sink, (size_t)(out - sink->cursor));
        return;
    }
    put_number(writer, tag);
    for (size_t i = 0; codes[i]; i++) {
        if (codes[i] != 'p')
            put_value(writer, codes[i], args[i]);
        else
            put_pointer_argument(writer, call, i);
    }
    append_record(writer);
}

void trace_write_return(struct trace_writer *writer, uint32_t thread, const struct trace_call *call)
{
    set_current(writer, TRACE_TAG_THREAD, &writer->thread, thread);
    const struct function_entry *entry = &writer->functions[call->api.function];
    const char *codes = entry->signature + 1;
    uint32_t outputs = 0;
    for (size_t i = 0; entry->has_pointers && codes[i]; i++)
        if (codes[i] == 'p' && call->pointers[i].kind == TRACE_POINTER_OUTPUT)
            outputs |= 1U << i;

    struct trace_sink *sink = &writer->sink;
    if (entry->signature[0] == 'v' && !(call->flags | call->error | outputs) &&
        sink->limit - sink->cursor > 1) {
        *sink->cursor = TRACE_TAG_PLAIN_RETURN;
        trace_sink_advance(sink, 1);
        return;
    }
    put_number(writer, TRACE_TAG_RETURN);
    put_number(writer, call->flags);
    put_number(writer, call->error);
    if (entry->signature[0] == 'p')
        put_pointer(writer, &call->result_pointer, call->api.result.p);
    else
        put_value(writer, entry->signature[0], call->api.result);
    put_number(writer, outputs);
    for (size_t i = 0; outputs; i++, outputs >>= 1)
        if (outputs & 1)
            put_array(writer, call, i);
    append_record(writer);
}

void trace_write(struct trace_writer *writer, const struct trace_event *event)
{
    if (event->kind != TRACE_CALL) {
        set_current(writer, TRACE_TAG_THREAD, &writer->thread, event->thread);
        if (trace_event_is_call(event))
            set_current(writer, TRACE_TAG_CALLER, &writer->stack, event->stack);
        put_fields(writer, trace_event_fields[event->kind], event);
        append_tagged_record(writer, event->kind);
    } else if (event->call.api.function < API_FUNCTION_COUNT) {
        trace_write_entry(writer, event->thread, event->stack, &event->call);
        trace_write_return(writer, event->thread, &event->call);
    } else {
        struct trace_event notice = {TRACE_NOTICE, .thread = event->thread,
                                     .notice = {"a call of an unknown function was dropped", true}};
        trace_write(writer, &notice);
    }
}

static void explain(struct text *error, const char *path, int failure)
{
    text_print(error, "cannot write ");
    text_append_printable(error, path, strlen(path));
    text_print(error, ": %s",
               failure == EWOULDBLOCK            ? "it is being recorded to"
               : failure == TRACE_OUTPUT_EMPTIED ? "another process has cut or emptied it"
                                                 : strerror(failure));
}

struct trace_writer *trace_writer_claim(const char *path, uint64_t session, bool *taken,
                                        struct text *error)
{
    struct trace_output output;
    int failure = session && !trace_claim_pipe(path, session) ? EWOULDBLOCK
                                                              : trace_output_open(&output, path);
    if (!failure && session && output.regular && trace_session_of(path) == session) {
        trace_output_close(&output);
        failure = EWOULDBLOCK;
    }
    *taken = failure == EWOULDBLOCK;
    if (failure) {
        explain(error, path, failure);
        return NULL;
    }
    struct trace_writer *writer = NEW(struct trace_writer);
    trace_sink_start(&writer->sink, &output, session);
    if (!trace_writer_failure(writer))
        return writer;
    trace_writer_close(writer, error);
    return NULL;
}

struct trace_writer *trace_writer_open(const char *path, struct text *error)
{
    bool taken;
    return trace_writer_claim(path, 0, &taken, error);
}

void trace_writer_leave_unended(struct trace_writer *writer)
{
    writer->unended = true;
}

bool trace_writer_close(struct trace_writer *writer, struct text *error)
{
    if (!writer->unended)
        append_tagged_record(writer, TRACE_TAG_END);
    char *path = alloc_string(writer->sink.output.path);
    int failure = trace_sink_finish(&writer->sink);
    if (failure)
        explain(error, path, failure);
    free(path);
    free(writer->record.items);
    free(writer);
    return !failure;
}

void trace_writer_disown(struct trace_writer *writer)
{
    trace_output_close(&writer->sink.output);
}

bool trace_writer_rename(struct trace_writer *writer, const char *path, struct text *error)
{
    int failure = trace_sink_rename(&writer->sink, path);
    if (failure)
        explain(error, path, failure);
    return !failure;
}

void trace_writer_discard(struct trace_writer *writer)
{
    const struct trace_output *output = &writer->sink.output;
    struct stat status;
    if (stat(output->path, &status) == 0 && status.st_dev == output->device &&
        status.st_ino == output->inode)
        unlink(output->path);
    trace_sink_abandon(&writer->sink);
    free(writer->record.items);
    free(writer);
}

void trace_writer_mark_end(struct trace_writer *writer)
{
    static const uint8_t end[] = {TRACE_TAG_END, 0};
    if (!writer->sink.failure)
        trace_sink_append_last(&writer->sink, end, sizeof end);
}

uint64_t trace_writer_position(const struct trace_writer *writer)
{
    return writer->sink.position;
}

int trace_writer_failure(const struct trace_writer *writer)
{
    return writer->sink.failure;
}

bool trace_writer_is_crash_safe(const struct trace_writer *writer)
{
    return writer->sink.journal_name != 0;
}

struct trace_journal_header *trace_writer_journal(const struct trace_writer *writer,
                                                  const char **path)
{
    *path = text_string(&writer->sink.journal_path);
    return trace_writer_is_crash_safe(writer) ? writer->sink.journal : NULL;
}

void trace_compact(const char *path)
{
    trace_sink_recover(path);
}
