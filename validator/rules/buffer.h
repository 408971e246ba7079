// The rules of the buffer commands. A check that takes a buffer accepts NULL, for one that was not
// found, and then checks the other arguments.
#pragma once

#include "reference/state/buffer.h"
#include "validator/rules/check.h"

// These return the buffer that a command is about, or NULL if they reported that there is none.
struct buffer *check_bound_buffer(const struct context *context, GLenum target);
struct buffer *check_buffer_to_use(const struct context *context, GLenum target); // for its bytes
struct buffer *check_buffer_to_clear(const struct context *context, GLenum target);
struct buffer *check_named_buffer(const struct context *context, GLuint name);
struct buffer *check_buffer_to_invalidate(const struct context *context, GLuint name);

// WebGL 2 bars every other use of a buffer that is bound for transform feedback.
void check_buffer_not_captured(const struct context *context, const struct buffer *buffer);
// The same from the other side, for a use through a transform feedback binding.
void check_buffer_only_captured(const struct context *context, const struct buffer *buffer);
// For a buffer, or NULL, that GL itself is to write.
void check_buffer_destination(const struct context *context, const struct buffer *buffer);
// For the data of glBufferSubData.
void check_data_given(const struct context *context, GLsizeiptr size, const void *data);

void check_bind_buffer(const struct context *context, GLenum target, GLuint name);
// `whole` for glBindBufferBase, which has no offset and size.
void check_bind_buffer_range(const struct context *context, GLenum target, GLuint index,
                             GLuint name, bool whole, GLintptr offset, GLsizeiptr size);
// The rest return whether all is well, since a multi-bind carries on past a bad entry.
bool check_bind_buffers(const struct context *context, GLenum target, GLuint first, GLsizei count);
bool check_binding_range(const struct context *context, GLenum target, GLintptr offset,
                         GLsizeiptr size);
bool check_binding_index(const struct context *context, GLenum target, GLuint index);

void check_buffer_data(const struct context *context, const struct buffer *buffer, GLsizeiptr size,
                       GLenum usage);
void check_buffer_storage(const struct context *context, const struct buffer *buffer,
                          GLsizeiptr size, GLbitfield flags);
// That the range lies in the buffer, and no mapping covers part of it.
void check_buffer_access(const struct context *context, const struct buffer *buffer,
                         GLintptr offset, GLsizeiptr size);
void check_buffer_write(const struct context *context, const struct buffer *buffer, GLintptr offset,
                        GLsizeiptr size);
void check_buffer_read(const struct context *context, const struct buffer *buffer, GLintptr offset,
                       GLsizeiptr size);
void check_buffer_copy(const struct context *context, const struct buffer *from,
                       const struct buffer *to, GLintptr from_offset, GLintptr to_offset,
                       GLsizeiptr size);
// Returns the format to clear to, if it is one.
const struct pixel_format *check_buffer_clear(const struct context *context, GLenum internal_format,
                                              GLintptr offset, GLsizeiptr size, GLenum format,
                                              GLenum type);

// Returns the access as bits.
GLbitfield check_map_buffer(const struct context *context, const struct buffer *buffer,
                            GLenum access);
void check_map_buffer_range(const struct context *context, const struct buffer *buffer,
                            GLintptr offset, GLsizeiptr length, GLbitfield access);
void check_flush_mapped_range(const struct context *context, const struct buffer *buffer,
                              GLintptr offset, GLsizeiptr length);
void check_unmap_buffer(const struct context *context, const struct buffer *buffer);
void check_buffer_parameter(const struct context *context, GLenum name, bool known);
