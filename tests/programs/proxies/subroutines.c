// A driver that numbers three subroutines and two uniforms backwards, or that mixes them up.
#include "tests/programs/support/proxy.h"

enum {
    LAST_INDEX = 2,
    LAST_LOCATION = 1,
};

static GLuint backward_index(GLuint program, GLenum stage, const GLchar *name)
{
    return LAST_INDEX - REAL(glGetSubroutineIndex)(program, stage, name);
}

static GLint backward_location(GLuint program, GLenum stage, const GLchar *name)
{
    return LAST_LOCATION - REAL(glGetSubroutineUniformLocation)(program, stage, name);
}

static void backward_choice(GLenum stage, GLsizei count, const GLuint *indices)
{
    REAL(glUniformSubroutinesuiv)
    (stage, count, (GLuint[]){LAST_INDEX - indices[1], LAST_INDEX - indices[0]});
}

CHANGES({"backwards", "glGetSubroutineIndex", backward_index},
        {"backwards", "glGetSubroutineUniformLocation", backward_location},
        {"backwards", "glUniformSubroutinesuiv", backward_choice},
        {"mixed_up", "glUniformSubroutinesuiv", backward_choice});
