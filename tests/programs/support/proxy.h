// For an EGL library that is the system's but for the changes that the variable CHANGE names,
// with commas between them. A copy whose file name ends in "=" and such a list has those instead,
// so that two can meet in one run.
#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <stdbool.h>
#include <stddef.h>

// A change that replaces several functions has a row for each.
struct change {
    const char *name, *function;
    void *replacement;
};

// For a change that is named after its one replacement.
#define CHANGE(name, function)           \
    {                                    \
#name, #function, (void *)(name) \
    }

#define CHANGES(...)                               \
    const struct change changes[] = {__VA_ARGS__}; \
    const size_t change_count = sizeof changes / sizeof *changes

extern const struct change changes[];
extern const size_t change_count;

bool is_changed(const char *name);
void *real_function(const char *name);

#define REAL(name) ((__typeof__(&(name)))real_function(#name))
