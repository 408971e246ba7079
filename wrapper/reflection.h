// Lists a linked program's resources, with the locations and indices that the driver gave them.
#pragma once

#include "wrapper/context.h"

struct reflection {
    ARRAY(struct trace_resource) resources;
};

void reflection_query(struct reflection *reflection, struct context *context, GLuint program);
void reflection_free(struct reflection *reflection);
// glGetProgramiv; 0 if the context has no such name.
GLint program_integer(struct context *context, GLuint program, GLenum name);
