// The tree of strings that shaders can #include, which the contexts of a group share. Paths are as
// include_path_resolve gives them.
#pragma once

#include "reference/state/context.h"

// NULL if there is none.
const char *named_string_find(const struct context *context, const char *path);
// Takes the string over. With NULL, it deletes the one that is there.
void named_string_set(struct context *context, const char *path, char *string);
