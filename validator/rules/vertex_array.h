// The rules of vertex arrays and generic attributes. An array may be NULL if it was not found.
#pragma once

#include "reference/state/vertex_array.h"
#include "validator/rules/check.h"

// What a command does to the bound vertex array, which decides whether that may be array 0.
enum array_use {
    USE_ATTRIBUTE,
    USE_POINTER,
    USE_SEPARATE_FORMAT,
};

// Never NULL.
struct vertex_array *check_bound_vertex_array(const struct context *context, enum array_use use);
// NULL if there is none.
struct vertex_array *check_named_vertex_array(const struct context *context, GLuint name);
void check_bind_vertex_array(const struct context *context, GLuint name);

bool check_attribute_index(const struct context *context, GLuint index);
bool check_vertex_binding_index(const struct context *context, GLuint index);
// `size` is as the program gave it.
void check_vertex_format(const struct context *context, const struct vertex_format *format,
                         GLint size);
void check_relative_offset(const struct context *context, GLuint offset);
// The stride and the source of any gl*Pointer call, legacy ones too.
void check_array_source(const struct context *context, const struct vertex_array *array,
                        GLenum type, GLsizei stride, const struct buffer *buffer,
                        const void *pointer);

// These return whether all is well, since a multi-bind carries on past a bad entry.
bool check_vertex_buffer_layout(const struct context *context, GLintptr offset, GLsizei stride);
bool check_vertex_buffer_span(const struct context *context, GLuint first, GLsizei count);
void check_vertex_buffer_name(const struct context *context, GLuint name);

void check_packed_attribute_type(const struct context *context, GLenum type, int size);
void check_vertex_parameter(const struct context *context, GLenum name, bool known);
void check_current_attribute_query(const struct context *context, GLuint index);
void check_patch_parameter(const struct context *context, GLenum name, const GLint *vertices);
