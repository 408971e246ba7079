// A program's active resources, read in one way for every program interface.
#pragma once

#include "reference/state/program.h"

typedef ARRAY(GLint) property_values;

// Each of these takes a program that may be NULL or not linked, whose lists are empty.
int resource_count(const struct program *program, GLenum interface);
// `suffix` is set to "[0]" or "".
const char *resource_name(const struct program *program, GLenum interface, int index,
                          const char **suffix);
// GL_INVALID_INDEX if there is none.
GLuint resource_find(const struct program *program, GLenum interface, const char *name);
// Gives GL_LOCATION or GL_LOCATION_INDEX of a variable or of one of its elements, or -1.
GLint resource_locate(const struct program *program, GLenum interface, const char *name,
                      GLenum property);
// Appends the values of a property that the interface has.
void resource_property(const struct program *program, GLenum interface, int index, GLenum property,
                       property_values *values);
// The greatest value of a property among the resources, or 0.
GLint resource_greatest(const struct program *program, GLenum interface, GLenum property);
