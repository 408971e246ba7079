// Mapped memory that is written too early, or never handed to GL.
#include "validator/hazards/mistakes/examine.h"
#include "validator/hazards/mistakes/mistakes.h"

#include <string.h>

HAZARD(in_use, "mapping/overwritten-in-use", "glMapBufferRange glFenceSync glClientWaitSync",
       "an unsynchronized or persistent mapping changes bytes that an earlier call may still read",
       "wait on a fence placed after that call, write to another part, or orphan the buffer");
HAZARD(unflushed, "mapping/never-flushed", "glMapBufferRange glFlushMappedBufferRange",
       "a call reads bytes that were mapped with GL_MAP_FLUSH_EXPLICIT_BIT and never flushed",
       "flush each range that was written; its offset counts from the start of the mapping");

enum {
    // The reads that are remembered of a buffer that has been mapped, and of any other.
    MOST_READS = 1024,
    MOST_READS_UNMAPPED = 8,
    // Drivers let a program get this many frames ahead, and programs count on it.
    MOST_QUEUED_FRAMES = 3,
};

static bool is_pending(const struct pending_read *read)
{
    const struct timeline *timeline = read->deed.timeline;
    return read->deed.by.call >= timeline->finished_at &&
           timeline->swaps <= read->frame + MOST_QUEUED_FRAMES;
}

// The reads are a ring that grows, while it may, if its oldest is still pending.
static struct pending_read *next_read(struct buffer_history *history)
{
    size_t count = history->reads.count;
    if (history->next_replaced == count)
        history->next_replaced = 0;
    if (count && (count >= (history->was_mapped ? MOST_READS : MOST_READS_UNMAPPED) ||
                  !is_pending(&history->reads.items[history->next_replaced])))
        return &history->reads.items[history->next_replaced++];
    ARRAY_PUSH(history->reads, (struct pending_read){0});
    return &history->reads.items[count];
}

static bool is_unflushed(const struct buffer *buffer, size_t start, size_t size)
{
    const struct buffer_history *history = buffer_history(buffer);
    if (start < history->explicit_start || start + size > history->explicit_end)
        return false;
    // A program may map a buffer, find that nothing has changed, and flush nothing.
    return (!history->was_flushed && !buffer->mapping.active) ||
           store_certainty(&buffer->store, start, 1) == CERTAINTY_UNDEFINED;
}

static void note_read(const struct context *context, const struct buffer *buffer, size_t start,
                      size_t size, size_t stride, size_t count)
{
    if (context->shared->references > 1)
        examine_shared_buffer(context, buffer);
    struct pending_read *read = next_read(buffer_history(buffer));
    deed_set(&read->deed, context);
    *read = (struct pending_read){read->deed, read->deed.timeline->swaps,
                                  start,      start + (count - 1) * stride + size,
                                  stride,     size};
}

static void examine_flushes(const struct context *context, const struct buffer *buffer,
                            size_t start, size_t size)
{
    const struct buffer_history *history = buffer_history(buffer);
    if (history->explicit_map.function && is_unflushed(buffer, start, size))
        report_mistake(context, &unflushed, buffer,
                       "this reads %s at offset %zu, where what the program wrote was never "
                       "flushed\nit was mapped with GL_MAP_FLUSH_EXPLICIT_BIT by %s",
                       object_describe(buffer), start, setter_describe(history->explicit_map));
}

void examine_buffer_read(const struct context *context, const struct buffer *buffer, size_t start,
                         size_t size, size_t stride, size_t count)
{
    examine_flushes(context, buffer, start, size);
    examine_flushes(context, buffer, start + (count - 1) * stride, size);
    note_read(context, buffer, start, size, stride, count);
}

void examine_block_read(const struct context *context, const struct buffer *buffer, size_t start,
                        size_t size)
{
    examine_flushes(context, buffer, start, 1);
    note_read(context, buffer, start, size, 0, 1);
}

// The first byte that the write changes and the read needs, or SIZE_MAX. A trace has all of a
// mapping's bytes, whether or not the program wrote them.
static size_t first_conflict(const struct store *store, const struct trace_mapped *mapped,
                             const struct pending_read *read)
{
    const uint8_t *bytes = mapped->bytes.data;
    size_t base = mapped->buffer_offset, end = base + mapped->bytes.size;
    size_t start = read->start > base ? read->start : base;
    end = read->end < end ? read->end : end;
    if (start >= end || !is_pending(read) ||
        memcmp(store->bytes + start, bytes + (start - base), end - start) == 0)
        return SIZE_MAX;
    for (size_t at = start; at < end; at++)
        if (store->bytes[at] != bytes[at - base] &&
            (!read->stride || (at - read->start) % read->stride < read->size) &&
            store_certainty(store, at, 1) == CERTAINTY_EXACT)
            return at;
    return SIZE_MAX;
}

void mistakes_before_mapped_write(struct context *context, const struct buffer *buffer,
                                  const struct trace_mapped *mapped)
{
    if (context->pixel_mode != PIXELS_JUDGE_TRANSFERS || context_history(context)->trimmed)
        return;
    const struct buffer_history *history = buffer_history(buffer);
    struct overwrite *overwrite = &context_history(context)->overwrite;
    for (size_t i = history->reads.count; i-- > 0 && !overwrite->reader.function;) {
        const struct pending_read *read = &history->reads.items[i];
        size_t offset = first_conflict(&buffer->store, mapped, read);
        if (offset != SIZE_MAX)
            *overwrite = (struct overwrite){buffer->object.name, offset, read->deed.by,
                                            buffer->mapping.access & GL_MAP_PERSISTENT_BIT};
    }
}

void report_overwrite(const struct context *context)
{
    struct overwrite *overwrite = &context_history(context)->overwrite;
    const struct buffer *buffer = buffer_find(context, overwrite->buffer);
    if (buffer)
        report_mistake(context, &in_use, buffer,
                       "before this call, the program changed %s at offset %zu through its %s "
                       "mapping, where %s may still have to read\nnothing has waited for that call",
                       object_describe(buffer), overwrite->offset,
                       overwrite->persistent ? "persistent" : "unsynchronized",
                       setter_describe(overwrite->reader));
    *overwrite = (struct overwrite){0};
}

const struct buffer *buffer_argument(const struct context *context, const struct api_call *call,
                                     int index)
{
    GLuint which = (GLuint)call->args[index].u;
    return names_its_object(call) ? buffer_find(context, which) : buffer_bound(context, which);
}

// A driver that is given new storage either waits for the reads, or leaves them the old.
void note_buffer_definition(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = buffer_argument(context, call, 0);
    if (!buffer)
        return;
    buffer_history_forget_reads(buffer_history(buffer));
    buffer_history(buffer)->explicit_map = (struct setter){0};
    if (call->args[2].p)
        note_buffer_write(context, buffer);
}

void examine_buffer_update(struct context *context, const struct api_call *call)
{
    enum api_function function = api_functions[call->function].canonical;
    bool copies = function == API_glCopyBufferSubData || function == API_glCopyNamedBufferSubData ||
                  function == API_glNamedCopyBufferSubDataEXT;
    const struct buffer *source = copies ? buffer_argument(context, call, 0) : NULL;
    const struct buffer *buffer = buffer_argument(context, call, copies);
    if (source && call->args[4].i > 0)
        examine_buffer_read(context, source, call->args[2].u, call->args[4].u, 0, 1);
    if (!buffer)
        return;
    buffer_history(buffer)->explicit_map = (struct setter){0};
    note_buffer_write(context, buffer);
}

void note_map(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = buffer_argument(context, call, 0);
    if (!buffer)
        return;
    struct buffer_history *history = buffer_history(buffer);
    const struct buffer_mapping *mapping = &buffer->mapping;
    bool waits = !(mapping->access & GL_MAP_UNSYNCHRONIZED_BIT);
    history->was_mapped = true;
    if (waits || mapping->access & GL_MAP_INVALIDATE_BUFFER_BIT)
        buffer_history_forget_reads(history);
    if (mapping->access & GL_MAP_READ_BIT) {
        examine_shared_buffer(context, buffer);
        note_finish(context, call);
    }
    history->writes_mapping = mapping->access & GL_MAP_WRITE_BIT;
    bool is_explicit = mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT &&
                       !(mapping->access & GL_MAP_COHERENT_BIT) &&
                       !context_history(context)->trimmed;
    history->explicit_map = is_explicit ? current_call(context) : (struct setter){0};
    history->explicit_start = mapping->offset;
    history->explicit_end = mapping->offset + mapping->length;
}

void note_map_flush(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = buffer_argument(context, call, 0);
    if (buffer)
        buffer_history(buffer)->was_flushed = true;
}

void note_unmap(struct context *context, const struct api_call *call)
{
    const struct buffer *buffer = buffer_argument(context, call, 0);
    if (buffer && buffer_history(buffer)->writes_mapping)
        note_buffer_write(context, buffer);
}
