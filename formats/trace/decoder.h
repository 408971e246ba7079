// Reads the values that records are made of. After a failure every read gives zeroes.
#pragma once

#include "formats/trace/blob_cache.h"
#include "formats/trace/records.h"

// The memory of one event.
struct trace_arena {
    _Alignas(16) uint8_t first[2048];
    size_t first_used, size;
    ARRAY(void *) blocks;
    ARRAY(struct trace_blob *) blobs;
};

struct trace_decoder {
    const uint8_t *cursor, *end;
    struct trace_window window;
    struct trace_source source;
    struct trace_blob_cache cache;
    struct trace_arena *arena; // takes what is read
    bool exhausted;            // the source had no more
    const char *fault;         // what is wrong with the record, or NULL
};

static inline bool trace_decoder_ok(const struct trace_decoder *decoder)
{
    return !decoder->exhausted && !decoder->fault;
}

static inline uint64_t trace_decoder_position(const struct trace_decoder *decoder)
{
    return decoder->window.position + decoder->window.size -
           (size_t)(decoder->end - decoder->cursor);
}

void trace_decoder_reject(struct trace_decoder *decoder, const char *fault);
void trace_arena_reset(struct trace_decoder *decoder, struct trace_arena *arena);
void trace_arena_free(struct trace_arena *arena);

uint64_t trace_decode_long_number(struct trace_decoder *decoder);

static inline uint64_t trace_decode_number(struct trace_decoder *decoder)
{
    const uint8_t *at = decoder->cursor;
    if (decoder->end - at < 2 || (at[0] & at[1] & 0x80))
        return trace_decode_long_number(decoder);
    decoder->cursor += at[0] < 0x80 ? 1 : 2;
    return at[0] < 0x80 ? at[0] : (at[0] & 0x7FU) | (unsigned)at[1] << 7;
}

static inline int64_t trace_decode_signed(struct trace_decoder *decoder)
{
    uint64_t number = trace_decode_number(decoder);
    return (int64_t)(number >> 1 ^ -(number & 1));
}

// With `out` NULL, skips the bytes.
void trace_decode_raw(struct trace_decoder *decoder, void *out, uint64_t size);
struct trace_bytes trace_decode_bytes(struct trace_decoder *decoder);
// Returns the pointer's value.
void *trace_decode_pointer(struct trace_decoder *decoder, struct trace_pointer *pointer);
// Fields that would start at `record_end` or later are left empty.
void trace_decode_fields(struct trace_decoder *decoder, const struct trace_field *field,
                         void *owner, uint64_t record_end);
// Takes the contents of a blob record into the cache.
void trace_decode_blob(struct trace_decoder *decoder, uint64_t size);
