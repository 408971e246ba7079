// Which bytes of its buffers a draw reads, and whether they are there.
#include "formats/api/arrays.h"
#include "reference/legacy/stages.h"
#include "validator/hazards/mistakes/examine.h"

#include <stdio.h>
#include <string.h>
#include <xxhash.h>

NATIVE_HAZARD(indices_outside, "vertex/indices-past-end", "glDrawElements",
              "a draw reads indices past the end of their buffer",
              "count is in indices and the offset in bytes; check the index type too");
NATIVE_HAZARD(
    vertices_outside, "vertex/read-past-end", "glDrawArrays glDrawElements",
    "a draw reads an attribute outside its buffer",
    "check the count, the indices, the size given to glBufferData, and the array's stride "
    "and offset");
PORTABILITY(outside_range, "vertex/index-outside-range", "glDrawRangeElements",
            "an index lies outside the range that the draw promises",
            "give the smallest and the largest index, or call glDrawElements");

enum {
    SCANS_KEPT = 4096
};

// Most meshes are drawn again and again with the same indices.
struct scanned_indices {
    struct scan_key {
        const struct buffer *buffer;
        uint64_t defined_at, serial, offset, count, size, restart;
    } key;
    struct vertex_span span;
};

static const struct vertex_span no_vertices = {0, -1};

#define SLOT(slot) (UINT64_C(1) << (slot))

uint64_t drawing_attributes(const struct drawing *drawing)
{
    const struct context *context = drawing->context;
    uint64_t slots = drawing->vertex ? drawing->vertex->attributes : 0;
    if (drawing->fixed_vertices) {
        uint64_t enabled = context->vertices->bound->enabled;
        slots = SLOT(ATTRIBUTE_VERTEX) | SLOT(ATTRIBUTE_COLOR);
        for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
            if (enabled & SLOT(ATTRIBUTE_TEX_COORD + unit) && legacy_enabled_target(context, unit))
                slots |= SLOT(ATTRIBUTE_TEX_COORD + unit);
    }
    uint64_t aliases = SLOT(0) | SLOT(ATTRIBUTE_VERTEX);
    if (slots & aliases)
        slots = (slots & ~aliases) |
                SLOT(attribute_array_slot(context, __builtin_ctzll(slots & aliases)));
    return slots;
}

int attribute_array_slot(const struct context *context, int slot)
{
    uint64_t enabled = context->vertices->bound->enabled;
    if (slot != 0 && slot != ATTRIBUTE_VERTEX)
        return slot;
    return enabled & SLOT(0) ? 0 : enabled & SLOT(ATTRIBUTE_VERTEX) ? ATTRIBUTE_VERTEX : slot;
}

const char *attribute_describe(const struct drawing *drawing, int slot)
{
    static const char *const legacy[] = {"GL_VERTEX_ARRAY",    "GL_NORMAL_ARRAY",
                                         "GL_COLOR_ARRAY",     "GL_SECONDARY_COLOR_ARRAY",
                                         "GL_FOG_COORD_ARRAY", "GL_TEXTURE_COORD_ARRAY"};
    static _Thread_local char text[160];
    if (slot >= ATTRIBUTE_VERTEX)
        return legacy[min_int(slot, ATTRIBUTE_TEX_COORD) - ATTRIBUTE_VERTEX];
    snprintf(text, sizeof text, "attribute %d", slot);
    const struct executable *executable = drawing_executable(drawing, STAGE_VERTEX);
    for (int i = 0; executable && i < executable->attribute_count; i++) {
        const struct variable_info *attribute = &executable->attributes[i];
        if (attribute->location >= 0 && slot >= attribute->location &&
            slot - attribute->location < attribute->size * attribute->type->columns)
            snprintf(text, sizeof text, "attribute \"%.100s\" (location %d)", attribute->name,
                     slot);
    }
    return text;
}

// If every index restarts the primitive, the span is empty.
#define SCAN(function, type)                                                                 \
    static struct vertex_span function(const uint8_t *bytes, size_t count, uint64_t restart) \
    {                                                                                        \
        type least = (type)-1, most = 0;                                                     \
        bool restarts = restart <= (type)-1;                                                 \
        for (size_t i = 0; i < count; i++) {                                                 \
            type index;                                                                      \
            memcpy(&index, bytes + i * sizeof index, sizeof index);                          \
            bool skipped = restarts && index == (type)restart;                               \
            least = !skipped && index < least ? index : least;                               \
            most = !skipped && index > most ? index : most;                                  \
        }                                                                                    \
        return (struct vertex_span){least, most};                                            \
    }
SCAN(scan_bytes, uint8_t)
SCAN(scan_shorts, uint16_t)
SCAN(scan_ints, uint32_t)

static struct vertex_span scan(const uint8_t *bytes, const struct scan_key *key)
{
    return (key->size == 1   ? scan_bytes
            : key->size == 2 ? scan_shorts
                             : scan_ints)(bytes, key->count, key->restart);
}

static struct vertex_span scan_buffer(struct context_history *history, const struct scan_key *key)
{
    if (!history->scanned)
        history->scanned = alloc_zeroed(SCANS_KEPT, sizeof *history->scanned);
    struct scanned_indices *kept = &history->scanned[XXH3_64bits(key, sizeof *key) % SCANS_KEPT];
    if (memcmp(&kept->key, key, sizeof *key) != 0) {
        const struct store *store = &key->buffer->store;
        bool known = store_certainty(store, key->offset, key->count * key->size) == CERTAINTY_EXACT;
        *kept = (struct scanned_indices){*key, known ? scan(store->bytes + key->offset, key)
                                                     : no_vertices};
    }
    return kept->span;
}

// None if they cannot be read.
static struct vertex_span examine_indices(const struct drawing *drawing, bool needs_span)
{
    const struct context *context = drawing->context;
    const struct draw *draw = drawing->draw;
    const struct buffer *buffer = context->vertices->bound->elements;
    GLuint restart;
    struct scan_key key = {
        buffer, .offset = (uintptr_t)draw->indices, .count = (uint64_t)draw->count,
        .size = (uint64_t)vertex_type_size(draw->index_type),
        .restart =
            vertex_restart_index(context, draw->index_type, &restart) ? restart : UINT64_MAX};
    if (!buffer)
        return draw->indices && needs_span ? scan(draw->indices, &key) : no_vertices;
    size_t total = buffer->store.size;
    if (key.offset > total || key.count * key.size > total - key.offset) {
        report_mistake(context, &indices_outside, buffer,
                       "%d indices of type %s from offset %" PRIu64 " need %" PRIu64
                       " bytes, but %s has %zu\nit got its size at call %" PRIu64,
                       draw->count, api_enum_name(draw->index_type), key.offset,
                       key.offset + key.count * key.size, object_describe(buffer), total,
                       buffer->defined_at);
        return no_vertices;
    }
    examine_buffer_read(context, buffer, key.offset, key.count * key.size, 0, 1);
    key.defined_at = buffer->defined_at;
    key.serial = buffer->store.serial;
    return needs_span ? scan_buffer(drawing->history, &key) : no_vertices;
}

static void report_outside(const struct drawing *drawing, int slot, int64_t element, int64_t room)
{
    const struct context *context = drawing->context;
    const struct vertex_array *array = context->vertices->bound;
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    const struct draw *draw = drawing->draw;
    struct text why = {0};
    if (binding->divisor)
        text_print(&why, "its divisor is %u, and the draw has %d instances from %u",
                   binding->divisor, draw->instances, draw->base_instance);
    else if (!draw->index_type)
        text_print(&why, "the draw has %d vertices from %d", draw->count, draw->first);
    else
        text_print(&why, "the draw has the index %" PRId64, element - draw->base_vertex);
    if (!binding->divisor && draw->base_vertex)
        text_print(&why, " and the base vertex %d", draw->base_vertex);
    if (!binding->divisor && draw->index_type &&
        element - draw->base_vertex == (INT64_C(1) << 8 * vertex_type_size(draw->index_type)) - 1)
        text_print(&why, ", and primitive restart is not on for it");
    const char *attribute = attribute_describe(drawing, slot);
    report_mistake(context, &vertices_outside, binding->buffer,
                   "%s reads element %" PRId64 ", but %s has room for %" PRId64
                   " (%zu bytes, offset %" PRId64 ", stride %d)\n%s; the buffer got its size at "
                   "call %" PRIu64,
                   attribute, element, object_describe(binding->buffer), room,
                   binding->buffer->store.size,
                   (int64_t)((uint64_t)binding->offset + array->attributes[slot].relative_offset),
                   binding->stride, why.chars, binding->buffer->defined_at);
    text_free(&why);
}

static void examine_array(const struct drawing *drawing, int slot, struct vertex_span span)
{
    const struct vertex_array *array = drawing->context->vertices->bound;
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    const struct draw *draw = drawing->draw;
    if (binding->divisor)
        span = (struct vertex_span){draw->base_instance,
                                    draw->base_instance +
                                        (draw->instances - 1) / (int64_t)binding->divisor};
    if (span.last < span.first)
        return;
    if (!binding->stride)
        span = (struct vertex_span){0, 0};
    size_t total = binding->buffer->store.size, stride = (size_t)binding->stride;
    size_t start = (size_t)binding->offset + array->attributes[slot].relative_offset;
    size_t size = (size_t)vertex_format_size(&array->attributes[slot].format);
    int64_t room = start > total || size > total - start ? 0
                   : stride ? (int64_t)((total - start - size) / stride) + 1
                            : 1;
    if (span.first < 0 || span.last >= room) {
        report_outside(drawing, slot, span.first < 0 ? span.first : span.last, room);
        return;
    }
    // Of sparse indices, only the lowest and the highest are known to be read.
    size_t distance = (size_t)(span.last - span.first);
    bool only_ends =
        !binding->divisor && api_indices_are_sparse(draw->count, span.first, span.last);
    examine_buffer_read(drawing->context, binding->buffer, start + (size_t)span.first * stride,
                        size, only_ends ? distance * stride : stride, only_ends ? 2 : distance + 1);
}

void examine_vertex_ranges(const struct drawing *drawing)
{
    const struct vertex_array *array = drawing->context->vertices->bound;
    const struct draw *draw = drawing->draw;
    uint64_t buffered = drawing_attributes(drawing) & array->enabled;
    for (uint64_t slots = buffered; slots; slots &= slots - 1)
        if (!vertex_array_binding(array, __builtin_ctzll(slots))->buffer)
            buffered &= ~SLOT(__builtin_ctzll(slots));
    struct vertex_span span = {draw->first, (int64_t)draw->first + draw->count - 1};
    if (draw->index_type) {
        span = drawing->history->indices = examine_indices(drawing, buffered);
        span.first += draw->base_vertex;
        span.last += draw->base_vertex;
    }
    for (; buffered; buffered &= buffered - 1)
        examine_array(drawing, __builtin_ctzll(buffered), span);
}

void examine_promised_range(struct context *context, const struct api_call *call)
{
    const struct context_history *history = context_history(context);
    struct vertex_span span = history->indices;
    int64_t start = (GLuint)call->args[1].u, end = (GLuint)call->args[2].u;
    if (history->last_draw.call == context->call && span.first <= span.last &&
        (span.first < start || span.last > end))
        report_mistake(context, &outside_range, NULL,
                       "the indices run from %" PRId64 " to %" PRId64 ", but start is %" PRId64
                       " and end is %" PRId64 ", and some drivers fetch only those",
                       span.first, span.last, start, end);
}
