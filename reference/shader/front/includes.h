// Finding the string that an #include names.
#pragma once

#include "reference/shader/compile.h"

// `operand` is what follows "#include", and `includer` is the path of the named string that has the
// directive, or NULL. Returns the string and sets `*path`, which the caller frees; or returns NULL.
const char *include_find(const struct include_tree *tree, const char *includer, const char *operand,
                         char **path);
