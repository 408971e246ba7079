// What the queries about a linked program share.
#pragma once

#include "reference/state/program.h"

// Never NULL: a program that is absent, is not linked or that we could not link has empty lists.
const struct executable *reflection_of(const struct program *program);
// Of a name as the GL returns it, with its terminator.
int name_size(const char *name, bool is_array);
// Fills an output that the program may have left NULL.
void return_integer(GLint *output, GLint value);
// Checks an index into a list such as GL_UNIFORM, whose length is the driver's if one is followed.
bool check_listed(const struct program *program, GLenum list, GLuint index);
