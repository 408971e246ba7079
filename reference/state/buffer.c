#include "reference/state/buffer.h"

#include "formats/base/alloc.h"
#include "reference/state/feedback.h"
#include "reference/state/vertex_array.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    GLenum target, binding;
    GLenum start, size; // of an indexed binding
} targets[BUFFER_TARGET_COUNT] = {
    [BUFFER_ARRAY] = {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
    [BUFFER_PIXEL_PACK] = {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
    [BUFFER_PIXEL_UNPACK] = {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
    [BUFFER_UNIFORM] = {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START,
                        GL_UNIFORM_BUFFER_SIZE},
    [BUFFER_SHADER_STORAGE] = {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING,
                               GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE},
    [BUFFER_ATOMIC_COUNTER] = {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING,
                               GL_ATOMIC_COUNTER_BUFFER_START, GL_ATOMIC_COUNTER_BUFFER_SIZE},
    [BUFFER_TRANSFORM_FEEDBACK] = {GL_TRANSFORM_FEEDBACK_BUFFER,
                                   GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
                                   GL_TRANSFORM_FEEDBACK_BUFFER_START,
                                   GL_TRANSFORM_FEEDBACK_BUFFER_SIZE},
    [BUFFER_TEXTURE] = {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER_BINDING},
    [BUFFER_COPY_READ] = {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
    [BUFFER_COPY_WRITE] = {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
    [BUFFER_DRAW_INDIRECT] = {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
    [BUFFER_DISPATCH_INDIRECT] = {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
    [BUFFER_PARAMETER] = {GL_PARAMETER_BUFFER, GL_PARAMETER_BUFFER_BINDING},
    [BUFFER_QUERY] = {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING},
    [BUFFER_ELEMENT_ARRAY] = {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
};

static enum buffer_target find_target(GLenum target)
{
    if (target == GL_ELEMENT_ARRAY_BUFFER)
        return BUFFER_ELEMENT_ARRAY;
    enum buffer_target index = 0;
    while (index < BUFFER_TARGET_COUNT && targets[index].target != target)
        index++;
    return index;
}

enum buffer_target buffer_target_of(const struct context *context, GLenum target)
{
    return context_has_enum(context, target) ? find_target(target) : BUFFER_TARGET_COUNT;
}

static struct buffer **binding_of(const struct context *context, enum buffer_target target)
{
    return target == BUFFER_ELEMENT_ARRAY ? &context->vertices->bound->elements
                                          : &context->buffers->bound[target];
}

struct buffer *buffer_bound(const struct context *context, GLenum target)
{
    enum buffer_target index = find_target(target);
    return index == BUFFER_TARGET_COUNT ? NULL : *binding_of(context, index);
}

struct buffer_range *buffer_ranges(const struct context *context, GLenum target, int *count)
{
    switch (buffer_target_of(context, target)) {
    case BUFFER_UNIFORM:
        *count = context_limit(context, GL_MAX_UNIFORM_BUFFER_BINDINGS);
        return context->buffers->uniform;
    case BUFFER_SHADER_STORAGE:
        *count = context_limit(context, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS);
        return context->buffers->storage;
    case BUFFER_ATOMIC_COUNTER:
        *count = context_limit(context, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS);
        return context->buffers->atomic;
    case BUFFER_TRANSFORM_FEEDBACK:
        *count = context_limit(context, context_has_enum(context, GL_MAX_TRANSFORM_FEEDBACK_BUFFERS)
                                            ? GL_MAX_TRANSFORM_FEEDBACK_BUFFERS
                                            : GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS);
        return context->feedback->bound->buffers;
    default:
        *count = 0;
        return NULL;
    }
}

size_t buffer_range_size(const struct buffer_range *range)
{
    if (!range->buffer || (size_t)range->offset >= range->buffer->store.size)
        return 0;
    size_t rest = range->buffer->store.size - (size_t)range->offset;
    return range->size && (size_t)range->size < rest ? (size_t)range->size : rest;
}

void buffer_range_mark_unknown(const struct buffer_range *range)
{
    size_t size = buffer_range_size(range);
    if (size)
        store_mark(&range->buffer->store, (size_t)range->offset, size, CERTAINTY_UNKNOWN);
}

static void destroy_buffer(struct object *object)
{
    store_release(&((struct buffer *)object)->store);
}

struct buffer *buffer_obtain(struct context *context, GLuint name)
{
    struct buffer *buffer = buffer_find(context, name);
    if (buffer || !name)
        return buffer;
    buffer = object_create(context, OBJECT_BUFFER, name, sizeof *buffer, destroy_buffer);
    buffer->usage = GL_STATIC_DRAW;
    buffer->access = context->features.es ? GL_WRITE_ONLY : GL_READ_WRITE;
    return buffer;
}

void buffer_delete(struct context *context, GLuint name)
{
    struct buffer *buffer = buffer_find(context, name);
    if (buffer) {
        buffer_unmap(buffer);
        vertex_array_detach_buffer(context->vertices->bound, buffer);
    }
    // Its name holds one reference, so any other is a binding or an attachment.
    for (int i = 0; buffer && buffer->object.references > 1 && i < BUFFER_ELEMENT_ARRAY; i++) {
        if (context->buffers->bound[i] == buffer)
            OBJECT_BIND(context->buffers->bound[i], NULL);
        int count;
        struct buffer_range *ranges = buffer_ranges(context, targets[i].target, &count);
        for (int j = 0; j < count; j++)
            if (ranges[j].buffer == buffer)
                buffer_range_set(&ranges[j], NULL, 0, 0);
    }
    name_delete(context, OBJECT_BUFFER, name);
}

void buffer_bind(struct context *context, GLenum target, struct buffer *buffer)
{
    struct buffer **binding = binding_of(context, find_target(target));
    OBJECT_BIND(*binding, buffer);
    if (buffer && buffer->content == CONTENT_UNDECIDED)
        buffer->content = target == GL_ELEMENT_ARRAY_BUFFER ? CONTENT_INDICES : CONTENT_OTHER;
}

void buffer_range_set(struct buffer_range *range, struct buffer *buffer, GLintptr offset,
                      GLsizeiptr size)
{
    OBJECT_BIND(range->buffer, buffer);
    range->offset = buffer ? offset : 0;
    range->size = buffer ? size : 0;
}

void buffer_set_data(struct context *context, struct buffer *buffer, size_t size, const void *data,
                     GLenum usage)
{
    buffer_unmap(buffer);
    if (store_allocate(context, &buffer->store, size, data) && context->features.webgl)
        store_mark(&buffer->store, 0, size, CERTAINTY_EXACT); // WebGL zeroes it
    buffer->usage = usage;
    buffer->access = context->features.es ? GL_WRITE_ONLY : GL_READ_WRITE;
    buffer->storage_flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
    buffer->defined_at = context->call;
}

void buffer_set_storage(struct context *context, struct buffer *buffer, size_t size,
                        const void *data, GLbitfield flags)
{
    buffer_set_data(context, buffer, size, data, GL_DYNAMIC_DRAW);
    buffer->storage_flags = flags;
    buffer->immutable = buffer->store.size == size;
}

void buffer_fill(struct buffer *buffer, size_t offset, size_t size, const void *element,
                 size_t element_size, enum certainty certainty)
{
    if (!size)
        return;
    uint8_t *bytes = memcpy(buffer->store.bytes + offset, element, element_size);
    for (size_t done = element_size; done < size; done *= 2)
        memcpy(bytes + done, bytes, done < size - done ? done : size - done);
    store_mark(&buffer->store, offset, size, certainty);
}

void *buffer_map(struct context *context, struct buffer *buffer, size_t offset, size_t length,
                 GLbitfield access)
{
    buffer->mapping = (struct buffer_mapping){true, access, offset, length};
    if (!context->features.es)
        buffer->access = !(access & GL_MAP_READ_BIT) ? GL_WRITE_ONLY
                         : access & GL_MAP_WRITE_BIT ? GL_READ_WRITE
                                                     : GL_READ_ONLY;
    return buffer_map_pointer(buffer);
}

void buffer_unmap(struct buffer *buffer)
{
    if (buffer->mapping.access & GL_MAP_WRITE_BIT)
        buffer->store.serial++;
    buffer->mapping = (struct buffer_mapping){0};
}

void *buffer_map_pointer(const struct buffer *buffer)
{
    bool mapped = buffer->mapping.active && buffer->store.bytes;
    return mapped ? buffer->store.bytes + buffer->mapping.offset : NULL;
}

bool buffer_parameter(const struct buffer *buffer, GLenum name, struct answer *answer)
{
    switch (name) {
    case GL_BUFFER_SIZE:
        return answer_integer(answer, (int64_t)buffer->store.size);
    case GL_BUFFER_USAGE:
        return answer_integer(answer, buffer->usage);
    case GL_BUFFER_ACCESS: // the specifications do not agree on its value after an unmap
        return (buffer->mapping.active ? answer_integer : answer_chosen)(answer, buffer->access);
    case GL_BUFFER_ACCESS_FLAGS:
        return answer_integer(answer, buffer->mapping.access);
    case GL_BUFFER_MAPPED:
        return answer_integer(answer, buffer->mapping.active);
    case GL_BUFFER_MAP_OFFSET:
        return answer_integer(answer, (int64_t)buffer->mapping.offset);
    case GL_BUFFER_MAP_LENGTH:
        return answer_integer(answer, (int64_t)buffer->mapping.length);
    case GL_BUFFER_IMMUTABLE_STORAGE:
        return answer_integer(answer, buffer->immutable);
    case GL_BUFFER_STORAGE_FLAGS:
        return answer_integer(answer, buffer->storage_flags);
    default:
        return false;
    }
}

static void create(struct context *context)
{
    context->buffers = NEW(struct buffer_state);
}

static void destroy(struct context *context)
{
    struct buffer_state *state = context->buffers;
    for (size_t i = 0; i < COUNT_OF(state->bound); i++)
        object_release(state->bound[i]);
    for (int i = 0; i < MAX_BUFFER_BINDINGS; i++) {
        object_release(state->uniform[i].buffer);
        object_release(state->storage[i].buffer);
        object_release(state->atomic[i].buffer);
    }
    free(state);
}

static bool query(const struct context *context, GLenum name, struct answer *answer)
{
    for (enum buffer_target i = 0; i < BUFFER_TARGET_COUNT; i++)
        if (targets[i].binding == name)
            return answer_integer(answer, object_name(*binding_of(context, i)));
    return false;
}

static bool query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer)
{
    for (enum buffer_target i = 0; i < BUFFER_TARGET_COUNT; i++) {
        if (!targets[i].start ||
            (name != targets[i].binding && name != targets[i].start && name != targets[i].size))
            continue;
        int count;
        const struct buffer_range *ranges = buffer_ranges(context, targets[i].target, &count);
        if (index >= (GLuint)count)
            return answer_integers(answer, NULL, 0);
        return answer_integer(answer, name == targets[i].start ? ranges[index].offset
                                      : name == targets[i].size
                                          ? ranges[index].size
                                          : object_name(ranges[index].buffer));
    }
    return false;
}

const struct context_part buffer_part = {
    .create = create, .destroy = destroy, .query = query, .query_indexed = query_indexed};
