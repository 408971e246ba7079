// Objects that tests of other things need. Each is left bound, or in use.
#pragma once

#include "tests/unit/validator/fixture.h"

GLuint make_buffer(GLenum target, GLsizeiptr size, const void *data);
GLuint make_vertex_array(void);
GLuint make_shader(GLenum type, const char *source);
// Has its shaders attached, and is not linked. `geometry` may be NULL.
GLuint assemble_program(const char *vertex, const char *geometry, const char *fragment);
// Links it and uses it.
GLuint use_program(GLuint program);
// An ES 3.00 program with the attribute `position` at 0, whose output `copy` is captured.
GLuint use_capturing_program(void);

// The first value of a glGet or a glGeti_v.
int64_t state(const struct context *context, GLenum name);
int64_t indexed_state(const struct context *context, GLenum name, GLuint index);
