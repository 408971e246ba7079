#include "wrapper/mapped/mappings.h"

#include "formats/api/roles.h"
#include "wrapper/mapped/pending_reads.h"
#include "wrapper/mapped/shadow.h"
#include "wrapper/readable.h"
#include "wrapper/session.h"
#include "wrapper/traits.h"

#include <stdlib.h>
#include <string.h>

enum {
    PIECE = 16 << 20,
    LARGEST_POPULATED = 128 << 20
};

struct mapping {
    GLuint buffer;
    const uint8_t *memory;
    size_t offset, size;
    GLbitfield access;
    struct shadow shadow; // if it is watched, and there is memory for one
    unsigned beginning;   // of the trace that the shadow speaks of
};

static bool is_watched(const struct mapping *mapping)
{
    return (mapping->access & GL_MAP_PERSISTENT_BIT) &&
           (!(mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) ||
            (mapping->access & GL_MAP_COHERENT_BIT));
}

static void write_range(enum trace_kind kind, const struct mapping *mapping, size_t start,
                        size_t end)
{
    for (size_t size; start < end; start += size) {
        size = end - start < PIECE ? end - start : PIECE;
        const uint8_t *bytes =
            (mapping->shadow.bytes ? mapping->shadow.bytes : mapping->memory) + start;
        session_write(&(struct trace_event){kind, .mapped = {mapping->buffer,
                                                             mapping->offset + start,
                                                             (uintptr_t)mapping->memory,
                                                             start,
                                                             {bytes, size}}});
    }
}

static void write_change(void *mapping, size_t start, size_t end)
{
    write_range(TRACE_MAPPED_WRITE, mapping, start, end);
}

// A trace that begins in the middle of a run takes the buffer from the driver, at a moment when it
// may hold writes that the shadow has not seen.
static void catch_up(struct mapping *mapping)
{
    unsigned beginning = session.beginnings;
    if (mapping->beginning != beginning)
        shadow_forget(&mapping->shadow, 0, mapping->size);
    mapping->beginning = beginning;
}

static void write_changes(struct mapping *mapping, size_t start, size_t end,
                          enum shadow_search search)
{
    if (mapping->shadow.bytes) {
        catch_up(mapping);
        shadow_compare(&mapping->shadow, start, end, search,
                       &(struct shadow_listener){mapping, write_change});
    } else if (search == SHADOW_ALL_NEWS) {
        write_change(mapping, start, end);
    }
}

static struct mapping *find_watched(struct share_group *group, GLuint buffer)
{
    struct mapping *mapping = id_map_get(&group->mappings, buffer);
    return mapping && is_watched(mapping) ? mapping : NULL;
}

static size_t place_in(const struct mapping *mapping, uint64_t offset)
{
    offset = offset > mapping->offset ? offset - mapping->offset : 0;
    return offset < mapping->size ? (size_t)offset : mapping->size;
}

static void use_locked(struct share_group *group, enum mapped_use use, struct buffer_span span)
{
    struct mapping *mapping = find_watched(group, span.buffer);
    if (!mapping)
        return;
    size_t start = place_in(mapping, span.start), end = place_in(mapping, span.end);
    if (use == MAPPED_READ) {
        write_changes(mapping, start, end, SHADOW_ALL_NEWS);
        pending_reads_add(group->pending_reads, span);
    } else if (use == MAPPED_REPLACE) {
        write_changes(mapping, start, end, SHADOW_CHANGES_ONLY);
    } else if (mapping->shadow.bytes) {
        (use == MAPPED_WRITTEN ? shadow_absorb : shadow_forget)(&mapping->shadow, start, end);
    }
}

void mappings_use(struct share_group *group, enum mapped_use use, struct buffer_span span)
{
    pthread_mutex_lock(&group->mutex);
    use_locked(group, use, span);
    pthread_mutex_unlock(&group->mutex);
}

bool mappings_watches(struct share_group *group, GLuint buffer)
{
    if (!buffer)
        return false;
    pthread_mutex_lock(&group->mutex);
    bool watches = find_watched(group, buffer);
    pthread_mutex_unlock(&group->mutex);
    return watches;
}

GLuint *mappings_list_watched(struct share_group *group)
{
    pthread_mutex_lock(&group->mutex);
    GLuint *buffers = alloc_zeroed(group->mappings.count + 1, sizeof *buffers);
    size_t cursor = 0, count = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&group->mappings, &cursor));)
        if (is_watched(slot->value))
            buffers[count++] = (GLuint)slot->key;
    pthread_mutex_unlock(&group->mutex);
    return buffers;
}

bool mappings_copy(struct share_group *group, struct buffer_span span, void *bytes)
{
    pthread_mutex_lock(&group->mutex);
    const struct mapping *mapping = find_watched(group, span.buffer);
    bool has_them = mapping && mapping->shadow.bytes && span.start >= mapping->offset &&
                    span.end - mapping->offset <= mapping->size;
    if (has_them)
        memcpy(bytes, mapping->shadow.bytes + place_in(mapping, span.start),
               (size_t)(span.end - span.start));
    pthread_mutex_unlock(&group->mutex);
    return has_them;
}

void mappings_before_wait(struct share_group *group, const void *fence)
{
    uint64_t number;
    pthread_mutex_lock(&group->mutex);
    bool is_known = pending_reads_find_fence(group->pending_reads, fence, &number);
    for (struct buffer_span span;
         is_known && pending_reads_take(group->pending_reads, number, &span);)
        use_locked(group, MAPPED_REPLACE, span);
    pthread_mutex_unlock(&group->mutex);
}

void mappings_note_fence(struct share_group *group, const void *fence)
{
    pthread_mutex_lock(&group->mutex);
    pending_reads_add_fence(group->pending_reads, fence);
    pthread_mutex_unlock(&group->mutex);
}

static void release(void *value)
{
    struct mapping *mapping = value;
    shadow_free(&mapping->shadow);
    free(mapping);
}

static void forget(struct share_group *group, GLuint buffer)
{
    struct mapping *mapping = id_map_remove(&group->mappings, buffer);
    if (!mapping)
        return;
    group->watched_mappings -= is_watched(mapping);
    release(mapping);
}

// Any later call may read any of it. Even a buffer that is deleted lives on where it is attached.
static void end_mapping(struct share_group *group, GLuint buffer)
{
    struct mapping *mapping = id_map_get(&group->mappings, buffer);
    if (mapping && is_watched(mapping) && session_is_writing())
        write_changes(mapping, 0, mapping->size, SHADOW_ALL_NEWS);
    else if (mapping && !is_watched(mapping) && !(mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT))
        write_change(mapping, 0, mapping->size);
    forget(group, buffer);
}

static void flush(struct mapping *mapping, uint64_t start, uint64_t size)
{
    if ((mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) && start <= mapping->size &&
        size <= mapping->size - start)
        write_changes(mapping, (size_t)start, (size_t)(start + size), SHADOW_ALL_NEWS);
}

static bool names_buffer(const struct api_call *call)
{
    return api_functions[call->function].params[0].type != API_TYPE_ENUM;
}

static GLuint buffer_of(struct context *context, const struct api_call *call)
{
    GLuint first = (GLuint)call->args[0].u;
    return names_buffer(call) ? first : api_bound_buffer(&context->state, first);
}

// A mapping is dropped before the call that ends it, since another thread may be comparing it.
void mappings_before_call(struct context *context, const struct api_call *call)
{
    struct share_group *group = context->group;
    enum api_kind kind = api_kind_of(call->function);
    if (!group->mappings.count || kind == API_KIND_MAP || context->in_primitive)
        return;
    bool deletes = call_core_function(call) == API_glDeleteBuffers;
    GLuint buffer = deletes ? 0 : buffer_of(context, call);
    pthread_mutex_lock(&group->mutex);
    struct mapping *mapping = id_map_get(&group->mappings, buffer);
    if (deletes) {
        const GLuint *names = call->args[1].p;
        size_t count = call->args[0].i > 0 ? call->args[0].u : 0;
        count = memory_is_readable(names, count * sizeof *names) ? count : 0;
        for (size_t i = 0; i < count; i++)
            end_mapping(group, names[i]);
    } else if (kind == API_KIND_UNMAP) {
        end_mapping(group, buffer);
    } else if (mapping && kind == API_KIND_FLUSH_MAP) {
        flush(mapping, call->args[1].u, call->args[2].u);
    }
    pthread_mutex_unlock(&group->mutex);
}

static size_t buffer_size(struct context *context, const struct api_call *call)
{
    GLint size = 0;
    enum api_function query = !names_buffer(call) ? API_glGetBufferParameteriv
                              : call->function == API_glMapNamedBufferEXT
                                  ? API_glGetNamedBufferParameterivEXT
                                  : API_glGetNamedBufferParameteriv;
    api_ask(&context->state, query,
            (union api_value[]){call->args[0], {GL_BUFFER_SIZE}, {.p = &size}});
    return size > 0 ? (size_t)size : 0;
}

static struct mapping describe(struct context *context, const struct api_call *call)
{
    struct mapping mapping = {buffer_of(context, call), call->result.p};
    if (api_functions[call->function].param_count == 4) {
        mapping.offset = call->args[1].u;
        mapping.size = call->args[2].u;
        mapping.access = (GLbitfield)call->args[3].u;
    } else {
        mapping.size = buffer_size(context, call);
        mapping.access = (call->args[1].u != GL_WRITE_ONLY ? GL_MAP_READ_BIT : 0) |
                         (call->args[1].u != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0);
    }
    return mapping;
}

static void add(struct share_group *group, struct mapping *mapping)
{
    if (is_watched(mapping)) {
        shadow_create(&mapping->shadow, mapping->memory, mapping->size);
        if (mapping->size <= LARGEST_POPULATED && session_is_writing())
            shadow_populate(&mapping->shadow);
        mapping->beginning = session.beginnings;
        if (!group->pending_reads)
            group->pending_reads = NEW(struct pending_reads);
        group->watched_mappings++;
    }
    id_map_put(&group->mappings, mapping->buffer, alloc_copy(mapping, sizeof *mapping));
}

void mappings_after_call(struct context *context, const struct api_call *call)
{
    struct share_group *group = context->group;
    enum api_kind kind = api_kind_of(call->function);
    // New storage ends a mapping too; one that is compared cannot be given any.
    bool respecifies = kind == API_KIND_DEFINE_BUFFER && group->mappings.count;
    if (!respecifies && !(kind == API_KIND_MAP && call->result.p))
        return;
    struct mapping mapping =
        respecifies ? (struct mapping){buffer_of(context, call)} : describe(context, call);
    if ((mapping.access & GL_MAP_READ_BIT) && !(mapping.access & GL_MAP_PERSISTENT_BIT))
        write_range(TRACE_MAPPED_READ, &mapping, 0, mapping.size);
    pthread_mutex_lock(&group->mutex);
    forget(group, mapping.buffer);
    if (mapping.access & GL_MAP_WRITE_BIT)
        add(group, &mapping);
    pthread_mutex_unlock(&group->mutex);
}

void mappings_free(struct share_group *group)
{
    id_map_clear(&group->mappings, release);
    free(group->pending_reads);
}
