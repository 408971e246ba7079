// Defining, writing, reading, copying and mapping a buffer's bytes.
#include "validator/rules/buffer.h"

#include <inttypes.h>

#define RANGE_PAGES                                                                \
    "glBufferSubData glGetBufferSubData glCopyBufferSubData glClearBufferSubData " \
    "glInvalidateBufferSubData"

RULE(size_negative, "buffer-data/size-negative", IN_ALL, INVALID_VALUE, "glBufferData",
     "size is negative", "check the size's arithmetic for overflow");
RULE(usage_invalid, "buffer-data/usage-invalid", IN_ALL, INVALID_ENUM, "glBufferData",
     "usage is not a usage hint of this context",
     "use GL_STATIC_DRAW, GL_DYNAMIC_DRAW or GL_STREAM_DRAW");
RULE(immutable, "buffer-data/immutable", IN_ALL, INVALID_OPERATION, "glBufferData glBufferStorage",
     "the buffer has immutable storage", "write to it with glBufferSubData, or make a new buffer");
RULE(storage_empty, "buffer-storage/size-not-positive", IN_ALL, INVALID_VALUE, "glBufferStorage",
     "size is zero or negative", "give at least one byte");
RULE(storage_flags, "buffer-storage/flags-invalid", IN_ALL, INVALID_VALUE, "glBufferStorage",
     "flags has an unknown bit, a persistent map that neither reads nor writes, or a coherent one "
     "that is not persistent",
     "GL_MAP_COHERENT_BIT needs GL_MAP_PERSISTENT_BIT, which needs GL_MAP_READ_BIT or "
     "GL_MAP_WRITE_BIT");
RULE(range_negative, "buffer/range-negative", IN_ALL, INVALID_VALUE,
     RANGE_PAGES " glMapBufferRange glFlushMappedBufferRange", "an offset or a size is negative",
     "check their arithmetic for overflow");
RULE(range_outside, "buffer/range-outside", IN_ALL, INVALID_VALUE, RANGE_PAGES " glMapBufferRange",
     "the range ends past the end of the buffer",
     "count in bytes, and make the buffer large enough with glBufferData");
RULE(mapped, "buffer/mapped", IN_ALL, INVALID_OPERATION,
     RANGE_PAGES " glClearBufferData glInvalidateBufferData",
     "the buffer is mapped, without GL_MAP_PERSISTENT_BIT", "call glUnmapBuffer first");
RULE(mapped_elsewhere, "buffer/mapped-elsewhere", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
     RANGE_PAGES, "another range of the buffer is mapped, without GL_MAP_PERSISTENT_BIT",
     "call glUnmapBuffer first");
RULE(
    mapped_in_use, "buffer/mapped-while-used", IN_ALL, INVALID_OPERATION | OR_NO_ERROR,
    "glBeginTransformFeedback glGetQueryObject",
    "a buffer that GL is to write is mapped, without GL_MAP_PERSISTENT_BIT",
    "call glUnmapBuffer first",
    .note =
        "the man pages omit it; the specification allows the error for any use of a mapped buffer");
RULE(not_dynamic, "buffer-sub-data/storage-not-dynamic", IN_ALL, INVALID_OPERATION,
     "glBufferSubData", "the buffer's immutable storage lacks GL_DYNAMIC_STORAGE_BIT",
     "add the bit to glBufferStorage's flags, or copy from another buffer");
RULE(copy_overlaps, "buffer-copy/overlap", IN_ALL, INVALID_VALUE, "glCopyBufferSubData",
     "the source and destination ranges overlap", "copy through another buffer");
RULE(no_data, "buffer/no-data", IN_WEBGL, INVALID_VALUE, "glBufferSubData", "data is NULL",
     "pass the bytes; glBufferData alone starts a buffer as zeroes");
RULE(copy_mixes, "buffer-copy/indices-mixed-with-data", IN_WEBGL2, INVALID_OPERATION,
     "glCopyBufferSubData", "one buffer holds indices and the other does not",
     "bind both to GL_ELEMENT_ARRAY_BUFFER first, or neither");
RULE(access_invalid, "buffer-map/access-invalid", IN_ALL, INVALID_ENUM, "glMapBuffer",
     "access is not GL_READ_ONLY, GL_WRITE_ONLY or GL_READ_WRITE",
     "the GL_MAP_*_BIT values are for glMapBufferRange, and ES has only GL_WRITE_ONLY");
RULE(bits_unknown, "buffer-map/bits-unknown", IN_ALL, INVALID_VALUE, "glMapBufferRange",
     "access has a bit that is not defined", "use only the GL_MAP_*_BIT values");
RULE(bits_conflict, "buffer-map/bits-conflict", IN_ALL, INVALID_OPERATION, "glMapBufferRange",
     "access neither reads nor writes, reads what it invalidates or leaves unsynchronised, or "
     "flushes without writing",
     "use the invalidate, unsynchronised and flush bits with GL_MAP_WRITE_BIT alone");
RULE(bits_not_stored, "buffer-map/not-in-storage-flags", IN_ALL, INVALID_OPERATION,
     "glMapBuffer glMapBufferRange", "access has a bit that the buffer's storage flags lack",
     "give the same bits to glBufferStorage");
RULE(map_empty, "buffer-map/length-zero", IN_ALL, INVALID_OPERATION, "glMapBufferRange",
     "length is zero", "skip the map when there is nothing to write");
RULE(store_empty, "buffer-map/buffer-empty", IN_ALL,
     INVALID_OPERATION | OUT_OF_MEMORY | OR_NO_ERROR, "glMapBuffer", "the buffer has no bytes",
     "call glBufferData first",
     .note = "only since GL 4.5 is this defined, as glMapBufferRange of no bytes");
RULE(already_mapped, "buffer-map/already-mapped", IN_ALL, INVALID_OPERATION,
     "glMapBuffer glMapBufferRange", "the buffer is mapped already", "call glUnmapBuffer first");
RULE(not_mapped, "buffer-map/not-mapped", IN_ALL, INVALID_OPERATION,
     "glUnmapBuffer glFlushMappedBufferRange", "the buffer is not mapped",
     "check that the map succeeded, and that the same buffer is still bound");
RULE(flush_implicit, "buffer-map/flush-not-explicit", IN_ALL, INVALID_OPERATION,
     "glFlushMappedBufferRange", "the buffer was mapped without GL_MAP_FLUSH_EXPLICIT_BIT",
     "add the bit, or drop the flush");
RULE(flush_outside, "buffer-map/flush-outside", IN_ALL, INVALID_VALUE, "glFlushMappedBufferRange",
     "the range ends past the end of the mapping",
     "count offset from the start of the mapping, not of the buffer");
RULE(parameter_invalid, "buffer-query/parameter-invalid", IN_ALL, INVALID_ENUM,
     "glGetBufferParameter glGetBufferPointerv", "pname is not one that this query has",
     "use a name such as GL_BUFFER_SIZE, or GL_BUFFER_MAP_POINTER for the pointer");

enum {
    READ_WRITE_BITS = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT,
    LASTING_BITS = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT,
    WRITE_ONLY_BITS =
        GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT,
};

static void check_mutable(const struct context *context, const struct buffer *buffer)
{
    if (VIOLATED_IF(buffer && buffer->immutable, immutable,
                    "%s was given immutable storage at call %" PRIu64, object_describe(buffer),
                    buffer->defined_at))
        violation_concerns(buffer);
}

void check_buffer_data(const struct context *context, const struct buffer *buffer, GLsizeiptr size,
                       GLenum usage)
{
    bool is_usage = usage >= GL_STREAM_DRAW && usage <= GL_DYNAMIC_COPY && usage % 4 != 3;
    VIOLATE_IF(size < 0, size_negative, "size is %td", size);
    VIOLATE_IF(!is_usage || !context_has_enum(context, usage), usage_invalid, "usage is %s",
               api_enum_name(usage));
    check_mutable(context, buffer);
}

void check_buffer_storage(const struct context *context, const struct buffer *buffer,
                          GLsizeiptr size, GLbitfield flags)
{
    GLbitfield known = READ_WRITE_BITS | LASTING_BITS | GL_DYNAMIC_STORAGE_BIT |
                       GL_CLIENT_STORAGE_BIT |
                       (HAS(context, ARB_sparse_buffer) ? GL_SPARSE_STORAGE_BIT_ARB : 0);
    VIOLATE_IF(size <= 0, storage_empty, "size is %td", size);
    VIOLATE_IF(flags & ~known || (flags & GL_MAP_PERSISTENT_BIT && !(flags & READ_WRITE_BITS)) ||
                   (flags & LASTING_BITS) == GL_MAP_COHERENT_BIT,
               storage_flags, "flags is 0x%x", flags);
    check_mutable(context, buffer);
}

static bool check_not_negative(const struct context *context, GLintptr offset, GLsizeiptr size)
{
    return !VIOLATED_IF(offset < 0 || size < 0, range_negative, "offset is %td and size %td",
                        offset, size);
}

static uint64_t end_of(GLintptr offset, GLsizeiptr size)
{
    return (uint64_t)offset + (uint64_t)size;
}

static void check_range(const struct context *context, const struct buffer *buffer, GLintptr offset,
                        GLsizeiptr size)
{
    if (check_not_negative(context, offset, size) && buffer &&
        VIOLATED_IF(end_of(offset, size) > buffer->store.size, range_outside,
                    "%td bytes from offset %td do not fit in the %zu of %s", size, offset,
                    buffer->store.size, object_describe(buffer)))
        violation_concerns(buffer);
}

static void check_unmapped(const struct context *context, const struct buffer *buffer,
                           const struct rule *rule)
{
    if (VIOLATED_IF(buffer_is_busy(buffer), *rule, "%zu bytes of %s are mapped, from offset %zu",
                    buffer->mapping.length, object_describe(buffer), buffer->mapping.offset))
        violation_concerns(buffer);
}

void check_buffer_destination(const struct context *context, const struct buffer *buffer)
{
    check_unmapped(context, buffer, &mapped_in_use);
}

void check_buffer_access(const struct context *context, const struct buffer *buffer,
                         GLintptr offset, GLsizeiptr size)
{
    check_range(context, buffer, offset, size);
    if (!buffer)
        return;
    bool overlaps = end_of(offset, size) > buffer->mapping.offset &&
                    (size_t)offset < buffer->mapping.offset + buffer->mapping.length;
    check_unmapped(context, buffer, overlaps ? &mapped : &mapped_elsewhere);
}

void check_buffer_write(const struct context *context, const struct buffer *buffer, GLintptr offset,
                        GLsizeiptr size)
{
    check_buffer_access(context, buffer, offset, size);
    if (VIOLATED_IF(buffer && buffer->immutable &&
                        !(buffer->storage_flags & GL_DYNAMIC_STORAGE_BIT),
                    not_dynamic, "%s has the storage flags 0x%x", object_describe(buffer),
                    buffer->storage_flags))
        violation_concerns(buffer);
}

void check_data_given(const struct context *context, GLsizeiptr size, const void *data)
{
    VIOLATE_IF(size > 0 && !data, no_data, "data is NULL, and size is %td", size);
}

void check_buffer_read(const struct context *context, const struct buffer *buffer, GLintptr offset,
                       GLsizeiptr size)
{
    check_range(context, buffer, offset, size);
    check_unmapped(context, buffer, &mapped);
}

void check_buffer_copy(const struct context *context, const struct buffer *from,
                       const struct buffer *to, GLintptr from_offset, GLintptr to_offset,
                       GLsizeiptr size)
{
    check_buffer_read(context, from, from_offset, size);
    check_buffer_read(context, to, to_offset, size);
    if (!from || !to)
        return;
    VIOLATE_IF(from == to && (uint64_t)from_offset < end_of(to_offset, size) &&
                   (uint64_t)to_offset < end_of(from_offset, size),
               copy_overlaps, "%td bytes are copied from offset %td to offset %td of %s", size,
               from_offset, to_offset, object_describe(to));
    VIOLATE_IF(from->content != to->content, copy_mixes, "%s holds indices, and the other does not",
               object_describe(from->content == CONTENT_INDICES ? from : to));
}

static void check_mappable(const struct context *context, const struct buffer *buffer,
                           GLbitfield access)
{
    if (!buffer)
        return;
    if (VIOLATED_IF(buffer->mapping.active, already_mapped, "%s is mapped",
                    object_describe(buffer)))
        violation_concerns(buffer);
    GLbitfield lacking = access & (READ_WRITE_BITS | LASTING_BITS) & ~buffer->storage_flags;
    if (VIOLATED_IF(lacking, bits_not_stored, "the storage flags of %s lack 0x%x",
                    object_describe(buffer), lacking))
        violation_concerns(buffer);
}

GLbitfield check_map_buffer(const struct context *context, const struct buffer *buffer,
                            GLenum access)
{
    GLbitfield bits = access == GL_WRITE_ONLY   ? GL_MAP_WRITE_BIT
                      : context->features.es    ? 0
                      : access == GL_READ_ONLY  ? GL_MAP_READ_BIT
                      : access == GL_READ_WRITE ? READ_WRITE_BITS
                                                : 0;
    VIOLATE_IF(!bits, access_invalid, "access is %s", api_enum_name(access));
    bool empty = VIOLATED_IF(buffer && !buffer->store.size, store_empty, "%s is empty",
                             object_describe(buffer));
    check_mappable(context, buffer, empty ? 0 : bits);
    return bits;
}

void check_map_buffer_range(const struct context *context, const struct buffer *buffer,
                            GLintptr offset, GLsizeiptr length, GLbitfield access)
{
    GLbitfield known = READ_WRITE_BITS | WRITE_ONLY_BITS | GL_MAP_FLUSH_EXPLICIT_BIT;
    if (context_has_enum(context, GL_BUFFER_STORAGE_FLAGS))
        known |= LASTING_BITS;
    VIOLATE_IF(!length, map_empty, "length is 0");
    VIOLATE_IF(access & ~known, bits_unknown, "access has the bits 0x%x", access & ~known);
    check_range(context, buffer, offset, length);
    VIOLATE_IF(!(access & READ_WRITE_BITS) ||
                   (access & GL_MAP_READ_BIT && access & WRITE_ONLY_BITS) ||
                   (access & GL_MAP_FLUSH_EXPLICIT_BIT && !(access & GL_MAP_WRITE_BIT)),
               bits_conflict, "access is 0x%x", access);
    check_mappable(context, buffer, access);
}

void check_unmap_buffer(const struct context *context, const struct buffer *buffer)
{
    if (VIOLATED_IF(buffer && !buffer->mapping.active, not_mapped, "%s is not mapped",
                    object_describe(buffer)))
        violation_concerns(buffer);
}

void check_flush_mapped_range(const struct context *context, const struct buffer *buffer,
                              GLintptr offset, GLsizeiptr length)
{
    bool valid = check_not_negative(context, offset, length);
    check_unmap_buffer(context, buffer);
    if (!buffer || !buffer->mapping.active)
        return;
    VIOLATE_IF(!(buffer->mapping.access & GL_MAP_FLUSH_EXPLICIT_BIT), flush_implicit,
               "%s was mapped with access 0x%x", object_describe(buffer), buffer->mapping.access);
    VIOLATE_IF(valid && end_of(offset, length) > buffer->mapping.length, flush_outside,
               "%td bytes from offset %td do not fit in the %zu that are mapped", length, offset,
               buffer->mapping.length);
}

void check_buffer_parameter(const struct context *context, GLenum name, bool known)
{
    VIOLATE_IF(!known || !context_has_enum(context, name), parameter_invalid, "pname is %s",
               api_enum_name(name));
}
