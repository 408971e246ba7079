#include "formats/trace/decoder.h"

#include <stdlib.h>
#include <string.h>

#define ARENA_LIMIT ((size_t)128 << 20)

static _Alignas(16) const char no_bytes[16];

void trace_decoder_reject(struct trace_decoder *decoder, const char *fault)
{
    if (trace_decoder_ok(decoder))
        decoder->fault = fault;
    decoder->cursor = decoder->end;
}

void trace_arena_reset(struct trace_decoder *decoder, struct trace_arena *arena)
{
    while (arena->blocks.count)
        free(arena->blocks.items[--arena->blocks.count]);
    while (arena->blobs.count)
        trace_blob_release(&decoder->cache, arena->blobs.items[--arena->blobs.count]);
    arena->first_used = arena->size = 0;
}

void trace_arena_free(struct trace_arena *arena)
{
    for (size_t i = 0; i < arena->blocks.count; i++)
        free(arena->blocks.items[i]);
    free(arena->blocks.items);
    free(arena->blobs.items);
}

// Zeroed memory, or NULL after a failure.
static void *allocate(struct trace_decoder *decoder, uint64_t count, size_t item_size)
{
    struct trace_arena *arena = decoder->arena;
    if (count > ARENA_LIMIT / item_size || arena->size + count * item_size > ARENA_LIMIT)
        trace_decoder_reject(decoder, "a record holds more than the limit of 128 MiB");
    if (!trace_decoder_ok(decoder))
        return NULL;
    size_t size = (count * item_size + 16) & ~(size_t)15;
    if (size <= sizeof arena->first - arena->first_used) {
        arena->first_used += size;
        return memset(arena->first + arena->first_used - size, 0, size);
    }
    void *block = calloc(1, size);
    if (!block) {
        trace_decoder_reject(decoder, "there is not enough memory for a record");
        return NULL;
    }
    arena->size += size + 32; // and what keeping it costs
    ARRAY_PUSH(arena->blocks, block);
    return block;
}

static bool refill(struct trace_decoder *decoder)
{
    if (!trace_decoder_ok(decoder))
        return false;
    struct trace_window *window = &decoder->window;
    uint64_t position = trace_decoder_position(decoder);
    decoder->exhausted = !trace_source_load(&decoder->source, position, window);
    if (decoder->exhausted)
        window->position = position;
    decoder->cursor = window->bytes + (position - window->position);
    decoder->end = window->bytes + window->size;
    return !decoder->exhausted;
}

uint64_t trace_decode_long_number(struct trace_decoder *decoder)
{
    uint64_t number = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        if (decoder->cursor == decoder->end && !refill(decoder))
            return 0;
        uint8_t byte = *decoder->cursor++;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return number;
    }
    trace_decoder_reject(decoder, "a number is too long");
    return 0;
}

void trace_decode_raw(struct trace_decoder *decoder, void *out, uint64_t size)
{
    for (uint64_t done = 0; done < size;) {
        if (decoder->cursor == decoder->end && !refill(decoder))
            return;
        size_t part = (size_t)(decoder->end - decoder->cursor);
        part = part < size - done ? part : size - done;
        if (out)
            memcpy((uint8_t *)out + done, decoder->cursor, part);
        decoder->cursor += part;
        done += part;
    }
}

static void reject_blob(struct trace_decoder *decoder, uint64_t size)
{
    trace_decoder_reject(decoder, size > TRACE_BLOB_LIMIT
                                      ? "a blob is larger than the limit of 2 GiB"
                                      : "a blob is missing, or too large for the memory there is");
}

void trace_decode_blob(struct trace_decoder *decoder, uint64_t size)
{
    if (size < TRACE_SMALLEST_BLOB) {
        trace_decode_raw(decoder, NULL, size);
        return;
    }
    struct trace_blob *blob =
        trace_blob_create(&decoder->cache, trace_decoder_position(decoder), size);
    if (!blob) {
        reject_blob(decoder, size);
        return;
    }
    trace_decode_raw(decoder, blob->bytes, size);
    trace_blob_release(&decoder->cache, blob);
}

struct trace_bytes trace_decode_bytes(struct trace_decoder *decoder)
{
    uint64_t size = trace_decode_number(decoder);
    if (size < TRACE_SMALLEST_BLOB) {
        void *bytes = allocate(decoder, size, 1);
        trace_decode_raw(decoder, bytes, size);
        return bytes ? (struct trace_bytes){bytes, size} : (struct trace_bytes){no_bytes};
    }
    uint64_t position = trace_decode_number(decoder);
    uint64_t here = trace_decoder_position(decoder);
    struct trace_blob *blob = NULL;
    if (trace_decoder_ok(decoder) && position < here && size < here - position)
        blob =
            trace_blob_acquire(&decoder->cache, &decoder->source, &decoder->window, position, size);
    if (!blob) {
        reject_blob(decoder, size);
        return (struct trace_bytes){no_bytes};
    }
    ARRAY_PUSH(decoder->arena->blobs, blob);
    return (struct trace_bytes){blob->bytes, size};
}

static void *decode_single_pointer(struct trace_decoder *decoder, uint64_t kind,
                                   struct trace_pointer *pointer)
{
    *pointer = (struct trace_pointer){(enum trace_pointer_kind)kind};
    switch (kind) {
    case TRACE_POINTER_NULL:
        return NULL;
    case TRACE_POINTER_OFFSET:
    case TRACE_POINTER_ADDRESS:
        return (void *)(uintptr_t)trace_decode_number(decoder);
    case TRACE_POINTER_INPUT:
    case TRACE_POINTER_OUTPUT: {
        struct trace_bytes bytes = trace_decode_bytes(decoder);
        pointer->size = bytes.size;
        return (void *)bytes.data;
    }
    case TRACE_POINTER_MISSING:
        pointer->size = trace_decode_number(decoder);
        return NULL;
    default:
        trace_decoder_reject(decoder, "a pointer is of an unknown kind");
        return NULL;
    }
}

void *trace_decode_pointer(struct trace_decoder *decoder, struct trace_pointer *pointer)
{
    uint64_t kind = trace_decode_number(decoder);
    if (kind != TRACE_POINTER_LIST)
        return decode_single_pointer(decoder, kind, pointer);
    uint64_t count = trace_decode_number(decoder);
    struct trace_pointer *items = allocate(decoder, count, sizeof *items);
    void **values = allocate(decoder, count, sizeof *values);
    for (size_t i = 0; i < count && trace_decoder_ok(decoder); i++)
        values[i] = decode_single_pointer(decoder, trace_decode_number(decoder), &items[i]);
    *pointer = (struct trace_pointer){TRACE_POINTER_LIST, count, items};
    return values;
}

static void decode_leaf(struct trace_decoder *decoder, enum trace_field_type type, void *member)
{
    switch (type) {
    case TRACE_FIELD_BOOL:
        *(bool *)member = trace_decode_number(decoder) != 0;
        break;
    case TRACE_FIELD_I32:
        *(int32_t *)member = (int32_t)trace_decode_signed(decoder);
        break;
    case TRACE_FIELD_U32:
        *(uint32_t *)member = (uint32_t)trace_decode_number(decoder);
        break;
    case TRACE_FIELD_I64:
        *(int64_t *)member = trace_decode_signed(decoder);
        break;
    case TRACE_FIELD_U64:
        *(uint64_t *)member = trace_decode_number(decoder);
        break;
    case TRACE_FIELD_DOUBLE:
        trace_decode_raw(decoder, member, sizeof(double));
        break;
    case TRACE_FIELD_STRING:
        *(const char **)member = trace_decode_bytes(decoder).data;
        break;
    case TRACE_FIELD_BYTES:
        *(struct trace_bytes *)member = trace_decode_bytes(decoder);
        break;
    default:
        break;
    }
}

void trace_decode_fields(struct trace_decoder *decoder, const struct trace_field *field,
                         void *owner, uint64_t record_end)
{
    for (; field->type != TRACE_FIELD_END; field++) {
        void *member = (char *)owner + field->offset;
        struct trace_any_list list = {member, field->repeat};
        if (trace_decoder_position(decoder) >= record_end) {
            if (field->type == TRACE_FIELD_STRING)
                *(const char **)member = no_bytes;
            else if (field->type == TRACE_FIELD_BYTES)
                *(struct trace_bytes *)member = (struct trace_bytes){no_bytes};
        } else if (field->type == TRACE_FIELD_LIST) {
            list.count = trace_decode_number(decoder);
            if (list.count > record_end - trace_decoder_position(decoder))
                trace_decoder_reject(decoder, "a list is longer than its record");
            list.items = allocate(decoder, list.count, field->item_size);
            memcpy(member, &list, sizeof list);
        } else {
            decode_leaf(decoder, field->type, member);
        }
        for (size_t i = 0; i < list.count && trace_decoder_ok(decoder); i++)
            trace_decode_fields(decoder, field->members, (char *)list.items + i * field->item_size,
                                record_end);
    }
}
