// Buffer objects and their bindings.
#pragma once

#include "reference/state/context.h"
#include "reference/state/store.h"

struct buffer_mapping {
    bool active;
    GLbitfield access;
    size_t offset, length;
};

// WebGL keeps indices apart from other data, going by where a buffer was first bound.
enum buffer_content {
    CONTENT_UNDECIDED,
    CONTENT_INDICES,
    CONTENT_OTHER,
};

struct buffer {
    struct object object;
    struct store store;
    GLenum usage;
    bool immutable;
    GLbitfield storage_flags;
    struct buffer_mapping mapping;
    GLenum access; // GL_BUFFER_ACCESS, which outlasts the mapping
    enum buffer_content content;
    uint64_t defined_at; // the call that gave it its store
};

// An indexed binding.
struct buffer_range {
    struct buffer *buffer;
    GLintptr offset;
    GLsizeiptr size; // 0 for all of the buffer
};

enum buffer_target {
    BUFFER_ARRAY,
    BUFFER_PIXEL_PACK,
    BUFFER_PIXEL_UNPACK,
    BUFFER_UNIFORM,
    BUFFER_SHADER_STORAGE,
    BUFFER_ATOMIC_COUNTER,
    BUFFER_TRANSFORM_FEEDBACK,
    BUFFER_TEXTURE,
    BUFFER_COPY_READ,
    BUFFER_COPY_WRITE,
    BUFFER_DRAW_INDIRECT,
    BUFFER_DISPATCH_INDIRECT,
    BUFFER_PARAMETER,
    BUFFER_QUERY,
    BUFFER_ELEMENT_ARRAY, // held by the vertex array
    BUFFER_TARGET_COUNT
};

struct buffer_state {
    struct buffer *bound[BUFFER_ELEMENT_ARRAY];
    struct buffer_range uniform[MAX_BUFFER_BINDINGS];
    struct buffer_range storage[MAX_BUFFER_BINDINGS];
    struct buffer_range atomic[MAX_BUFFER_BINDINGS];
};

// BUFFER_TARGET_COUNT if the context has no such target.
enum buffer_target buffer_target_of(const struct context *context, GLenum target);
// What is bound to a target such as GL_PIXEL_UNPACK_BUFFER; NULL if nothing, or no such target.
struct buffer *buffer_bound(const struct context *context, GLenum target);
// The indexed bindings of a target, and their number; NULL if it has none.
struct buffer_range *buffer_ranges(const struct context *context, GLenum target, int *count);
// The bytes of the range that the buffer has now.
size_t buffer_range_size(const struct buffer_range *range);
void buffer_range_mark_unknown(const struct buffer_range *range);

static inline struct buffer *buffer_find(const struct context *context, GLuint name)
{
    return object_find(context, OBJECT_BUFFER, name);
}

// Whether a mapping bars the GL from using the buffer, which may be NULL.
static inline bool buffer_is_busy(const struct buffer *buffer)
{
    return buffer && buffer->mapping.active && !(buffer->mapping.access & GL_MAP_PERSISTENT_BIT);
}

// Creates the object if the name has none yet; NULL for 0.
struct buffer *buffer_obtain(struct context *context, GLuint name);
void buffer_delete(struct context *context, GLuint name);
void buffer_bind(struct context *context, GLenum target, struct buffer *buffer);
void buffer_range_set(struct buffer_range *range, struct buffer *buffer, GLintptr offset,
                      GLsizeiptr size);

void buffer_set_data(struct context *context, struct buffer *buffer, size_t size, const void *data,
                     GLenum usage);
void buffer_set_storage(struct context *context, struct buffer *buffer, size_t size,
                        const void *data, GLbitfield flags);
// Repeats an element over a range, which is a whole number of them.
void buffer_fill(struct buffer *buffer, size_t offset, size_t size, const void *element,
                 size_t element_size, enum certainty certainty);

// The pointer is into the store. Whoever replays the program's writes to it uses store_write.
void *buffer_map(struct context *context, struct buffer *buffer, size_t offset, size_t length,
                 GLbitfield access);
void buffer_unmap(struct buffer *buffer);
// NULL unless it is mapped.
void *buffer_map_pointer(const struct buffer *buffer);

// glGetBufferParameter; false if `name` is none.
bool buffer_parameter(const struct buffer *buffer, GLenum name, struct answer *answer);
