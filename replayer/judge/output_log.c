#include "replayer/judge/output_log.h"

#include "formats/base/alloc.h"
#include "reference/state/buffer.h"
#include "reference/transfer/doubts.h"
#include "reference/transfer/pixel_transfer.h"
#include "reference/transfer/readback.h"
#include "validator/layer/layer.h"

#include <snappy-c.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

struct output {
    const uint8_t *bytes;
    size_t size;
};

static struct output output_of(const struct trace_event *event, const struct replay_step *step,
                               int param)
{
    if (event->kind == TRACE_PRESENT)
        return (struct output){step->bytes, 4 * (size_t)step->width * (size_t)step->height};
    if (event->kind == TRACE_MAPPED_READ)
        return (struct output){step->bytes, event->mapped.bytes.size};
    return step->called ? (struct output){step->call.args[param].p, step->sizes[param]}
                        : (struct output){0};
}

static bool is_unjudged(uint8_t certainty, unsigned components)
{
    return certainty_least(certainty, components) >= CERTAINTY_UNDEFINED;
}

static void mask_texel(const struct readback *readback, uint8_t certainty, uint8_t *mask)
{
    const struct pixel_encoding *encoding = &readback->client.encoding;
    bool by_channel = !readback->compressed && !readback->store.swap_bytes &&
                      certainty != certainty_with(0, COMPONENT_ALL, CERTAINTY_UNDEFINED);
    if (!by_channel)
        memset(mask, 0, (size_t)readback->plane->texel_size);
    for (int i = 0; by_channel && i < encoding->count; i++)
        if (is_unjudged(certainty, 1U << encoding->channels[i].component))
            pixel_channel_write(encoding->channels[i], mask, 0);
}

static void mask_run(const struct readback *readback, uint8_t certainty, uint8_t *mask,
                     size_t count)
{
    size_t done = (size_t)readback->plane->texel_size, size = count * done;
    mask_texel(readback, certainty, mask);
    for (; done < size; done *= 2)
        memcpy(mask + done, mask, done < size - done ? done : size - done);
}

static uint8_t *full_mask(size_t size)
{
    return memset(alloc_bytes(size), 0xFF, size);
}

// NULL if every bit is judged.
static uint8_t *mask_of_pixels(const struct readback *readback, size_t size)
{
    const struct plane *plane = readback->plane;
    uint64_t counts[CERTAINTY_UNKNOWN + 1] = {0};
    plane_count_certainties(plane, plane_rect(plane), COMPONENT_ALL, counts);
    if (!counts[CERTAINTY_UNDEFINED] && !counts[CERTAINTY_UNKNOWN])
        return NULL;
    uint8_t *mask = full_mask(size);
    for (int y = 0; y < plane->height; y++) {
        uint8_t *row = mask + readback_row_offset(readback, (size_t)y);
        size_t first = plane_index(plane, 0, y, 0), width = (size_t)plane->width;
        for (size_t x = 0, run; x < width; x += run) {
            uint8_t certainty = plane_certainty(plane, first + x);
            run = certainty_run(plane, first + x, width - x);
            if (is_unjudged(certainty, COMPONENT_ALL))
                mask_run(readback, certainty, row + x * (size_t)plane->texel_size, run);
        }
    }
    return mask;
}

static uint8_t *mask_of_bytes(const struct store *store, size_t offset, size_t size)
{
    if (store_certainty(store, offset, size) == CERTAINTY_EXACT)
        return NULL;
    uint8_t *mask = full_mask(size);
    for (size_t i = 0; i < size; i++)
        if (store_certainty(store, offset + i, 1) != CERTAINTY_EXACT)
            mask[i] = 0;
    return mask;
}

static void apply_mask(uint8_t *mask, const uint8_t *bytes, size_t size)
{
    typedef uint8_t vector __attribute__((vector_size(16), aligned(1), may_alias));
    size_t i = 0;
    for (; i + sizeof(vector) <= size; i += sizeof(vector))
        *(vector *)(mask + i) &= *(const vector *)(bytes + i);
    for (; i < size; i++)
        mask[i] &= bytes[i];
}

// Takes over the mask.
static bool write_output(FILE *log, struct log_entry entry, struct output output, uint8_t *mask)
{
    size_t packed_size = mask ? snappy_max_compressed_length(output.size) : 0;
    char *packed = mask ? alloc_bytes(packed_size) : NULL;
    if (mask) {
        snappy_compress((const char *)mask, output.size, packed, &packed_size);
        apply_mask(mask, output.bytes, output.size);
    }
    entry.size = output.size;
    entry.hash = XXH3_64bits(mask ? mask : output.bytes, output.size);
    entry.mask_size = packed_size;
    fwrite(&entry, sizeof entry, 1, log);
    if (packed)
        fwrite(packed, 1, packed_size, log);
    free(packed);
    free(mask);
    return true;
}

static bool add_pixels(FILE *log, struct log_entry entry, struct output output)
{
    const struct readback *readback = layer_context()->transfer->readback;
    return readback && !readback->client.bitmap && output.bytes && output.size &&
           output.size >= readback->layout.end &&
           write_output(log, entry, output, mask_of_pixels(readback, output.size));
}

static bool add_bytes(FILE *log, struct log_entry entry, struct output output,
                      const struct store *store, size_t offset)
{
    return output.bytes && output.size && offset <= store->size &&
           output.size <= store->size - offset &&
           write_output(log, entry, output, mask_of_bytes(store, offset, output.size));
}

bool output_log_add(FILE *log, uint64_t index, const struct trace_event *event,
                    const struct replay_step *step)
{
    const struct context *context = layer_context();
    struct log_entry entry = {index, LOG_OUTPUT};
    if (event->kind == TRACE_PRESENT)
        return add_pixels(log, entry, output_of(event, step, 0));
    if (event->kind == TRACE_MAPPED_READ) {
        const struct buffer *buffer = buffer_find(context, event->mapped.buffer);
        return buffer && add_bytes(log, entry, output_of(event, step, 0), &buffer->store,
                                   event->mapped.buffer_offset);
    }
    if (event->kind != TRACE_CALL || !step->called || layer_outcome()->refused)
        return false;
    const struct expectation *expected = &layer_outcome()->expectation;
    const struct readback *readback = context->transfer->readback;
    if (expected->store_param >= 0) {
        entry.param = expected->store_param;
        return add_bytes(log, entry, output_of(event, step, entry.param), expected->store,
                         expected->store_offset);
    }
    entry.param = api_functions[step->call.function].param_count - 1;
    return readback && readback->pointer &&
           add_pixels(log, entry, output_of(event, step, entry.param));
}

void output_log_mark(FILE *log, uint64_t index, enum log_entry_kind kind)
{
    fwrite(&(struct log_entry){index, kind}, sizeof(struct log_entry), 1, log);
}

bool log_reader_next(struct log_reader *reader)
{
    reader->position += (off_t)reader->entry.mask_size;
    reader->has_entry = pread(reader->descriptor, &reader->entry, sizeof reader->entry,
                              reader->position) == sizeof reader->entry;
    if (reader->has_entry)
        reader->position += (off_t)sizeof reader->entry;
    else
        reader->entry = (struct log_entry){0};
    return reader->has_entry;
}

uint8_t *log_reader_judged_bytes(const struct log_reader *reader, const struct trace_event *event,
                                 const struct replay_step *step)
{
    const struct log_entry *entry = &reader->entry;
    struct output output = output_of(event, step, entry->param);
    if (!output.bytes || output.size != entry->size)
        return NULL;
    if (!entry->mask_size)
        return alloc_copy(output.bytes, output.size);
    char *packed = alloc_bytes(entry->mask_size);
    uint8_t *judged = alloc_zeroed(output.size, 1);
    size_t size = output.size;
    if (pread(reader->descriptor, packed, entry->mask_size, reader->position) > 0)
        snappy_uncompress(packed, entry->mask_size, (char *)judged, &size);
    free(packed);
    apply_mask(judged, output.bytes, output.size);
    return judged;
}

bool log_entry_matches(const struct log_entry *entry, const uint8_t *judged_bytes)
{
    return judged_bytes && XXH3_64bits(judged_bytes, entry->size) == entry->hash;
}
