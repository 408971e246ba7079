// The render state's and the context's own answers to glGet.
#pragma once

#include "reference/state/context.h"

bool render_query(const struct context *context, GLenum name, struct answer *answer);
bool render_query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer);

// glGetString, for the reference as a driver; NULL if `name` is none. It lasts as long as the
// process.
const char *context_string(const struct context *context, GLenum name);
// NULL past the last.
const char *context_extension_at(const struct context *context, GLuint index);
