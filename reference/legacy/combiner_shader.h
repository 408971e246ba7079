// The shaders of ATI_fragment_shader, which take the place of the texture environments. Each call
// that adds to one appends GLSL for the fixed fragment stage to hold.
#pragma once

#include "reference/legacy/state.h"

enum {
    COMBINER_REGISTERS = 6,
    COMBINER_CONSTANTS = 8,
    COMBINER_PASSES = 2,
    COMBINER_PAIRS = 8, // of a colour and an alpha instruction, in each pass
};

// How far a shader has been specified.
struct combiner_progress {
    int pass, pairs;
    unsigned routed;           // a bit for each register that this pass has loaded
    unsigned with_r, with_q;   // a bit for each set of coordinates, by its third component
    GLenum unpaired;           // the last instruction, if that was a colour one; else GL_NONE
    bool colors_in_first_pass; // it reads a colour interpolator there
};

struct combiner_shader {
    struct object object;
    bool begun, valid;
    struct combiner_progress progress;
    struct text glsl;
    unsigned own_constants; // a bit for each that overrides the context's
    float constants[COMBINER_CONSTANTS][4];
};

struct combiner_state {
    struct combiner_shader *bound, *initial; // never NULL
    bool open;                               // since glBeginFragmentShaderATI
    float constants[COMBINER_CONSTANTS][4];
};

struct combiner_instruction {
    bool alpha;
    GLenum operation, destination;
    GLuint mask, modifier;
    int count;
    struct {
        GLenum source, replication;
        GLuint modifier;
    } arguments[3];
};

struct combiner_state *combiner_state_create(struct context *context);
void combiner_state_free(struct combiner_state *state);
// Creates the object if the name has none yet.
struct combiner_shader *combiner_shader_obtain(struct context *context, GLuint name);
// The shader that fixed-function fragments go through, or NULL.
const struct combiner_shader *combiner_shader_in_use(const struct context *context);
bool combiner_query(GLenum name, struct answer *answer);

// How many arguments an operation takes; 0 if it is none.
int combiner_argument_count(GLenum operation);
// The factor that a destination modifier stands for; 0 if its bits do not go together.
float combiner_scale(GLuint modifier);

static inline bool combiner_is_dot(GLenum operation)
{
    return operation == GL_DOT2_ADD_ATI || operation == GL_DOT3_ATI || operation == GL_DOT4_ATI;
}

void combiner_shader_begin(struct combiner_shader *shader);
// glSampleMapATI if `samples`, else glPassTexCoordATI.
void combiner_shader_route(struct combiner_shader *shader, GLenum destination, GLenum source,
                           GLenum swizzle, bool samples);
void combiner_shader_add(struct combiner_shader *shader,
                         const struct combiner_instruction *instruction);

// Writes the statements, which leave their result in p. They use SAMPLE0(v) and so on for the
// units' lookups, and the uniform COMBINER_UNIFORM.
void write_combiner_shader(struct text *glsl, const struct combiner_shader *shader);
#define COMBINER_UNIFORM "constants"
const float *combiner_constant(const struct context *context, int index);
