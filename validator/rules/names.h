// Checks of object names and counts, for every family of commands.
#pragma once

#include "validator/rules/check.h"

// The count of glGen*, glCreate*, glDelete* or a multi-bind; returns whether it is valid.
bool check_count(const struct context *context, GLsizei count);
// The size of the buffer that a query returns a string or a list in.
void check_output_size(const struct context *context, GLsizei size);
// Returns the object, or reports `rule` and returns NULL.
void *check_object_exists(const struct context *context, enum object_kind kind, GLuint name,
                          const struct rule *rule);
// Reports `rule` unless the name was generated and not deleted; returns whether it was.
bool check_name_generated(const struct context *context, enum object_kind kind, GLuint name,
                          const struct rule *rule);
