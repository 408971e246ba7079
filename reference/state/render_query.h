// The render state's and the context's own answers to glGet.
#pragma once

#include "reference/state/context.h"

// What a program may ask for when it makes a context. The reference always keeps accesses within
// their objects, is never reset and has nothing to flush, so only no_error changes what it does.
struct context_options {
    bool no_error;
    bool robust_access;
    bool notifies_of_reset;
    bool releases_without_flush;
};

void context_set_options(struct context *context, const struct context_options *options);

bool render_query(const struct context *context, GLenum name, struct answer *answer);
bool render_query_indexed(const struct context *context, GLenum name, GLuint index,
                          struct answer *answer);

// glGetString, for the reference as a driver; NULL if `name` is none. It lasts as long as the
// process.
const char *context_string(const struct context *context, GLenum name);
// glGetStringi, likewise; NULL past the last.
const char *context_string_at(const struct context *context, GLenum name, GLuint index);
