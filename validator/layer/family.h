// One entry point for a family of functions that differ only in the number and type of their
// values, such as glColor3ub and glColor4fv.
#pragma once

#include "validator/layer/entry.h"

typedef void family_entry(struct api_call *call, const void *data);

void layer_register_member(enum api_function function, family_entry *entry, const void *data);
// Registers each core function whose name is the prefix, perhaps a count, a type and a v.
void layer_register_family(const char *prefix, family_entry *entry, const void *data);
// Serves the functions that match an extended glob pattern, and have no entry of their own.
void layer_register_pattern(const char *pattern, family_entry *entry, const void *data);

// The count in a function's name; 1 if it has none.
int family_count(enum api_function function);
// Reads `count` values from argument `first` on, or from the array that it points to. `normalized`
// makes integers fractions of the largest.
void family_values(const struct api_call *call, int first, int count, bool normalized,
                   float *values);
