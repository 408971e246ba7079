#pragma once

#include "generated/gl.h"

// The place in the tree of named strings that an argument names, or NULL if it is not a valid path
// from the root. The caller frees it.
char *string_path(const GLchar *name, GLint length);
