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
// GL_ACTIVE_ATTRIBUTES stands for the inputs of a vertex stage.
bool check_listed(const struct program *program, GLenum list, GLuint index);
// The program, if the index is valid and the reference is to answer.
const struct program *listed_program(GLuint name, GLenum list, GLuint index, GLsizei room);
// These fill the outputs of a query about a resource. The first returns how many it filled.
int return_property(const struct program *program, GLenum interface, GLuint index, GLenum property,
                    GLint *output, int room);
void return_name(const struct program *program, GLenum interface, GLuint index, GLsizei room,
                 GLsizei *length, GLchar *name);
// The bodies of the queries by name, which also learn the numbers of a driver that is followed.
GLuint find_resource_index(const struct program *program, GLenum interface, const char *name);
GLint find_resource_location(const struct program *program, GLenum interface, const char *name);
GLint find_uniform_location(struct program *program, const char *name);

// A parameter of an older query, and the property that it stands for. A list ends with GL_NONE.
struct property_alias {
    GLenum parameter, property;
};

// GL_NONE if the list lacks it.
GLenum property_for(const struct property_alias *aliases, GLenum parameter);

// What glGetProgramBinary gives when the reference is the driver.
struct program_binary {
    uint64_t identity, separable;
};
