// The programs of ARB_vertex_program and ARB_fragment_program. One that is loaded and enabled is
// what program_for_stage gives for a stage that has no shader, so draws treat both kinds alike.
#pragma once

#include "reference/state/program.h"

enum assembly_resource {
    ASSEMBLY_INSTRUCTIONS,
    ASSEMBLY_TEMPORARIES,
    ASSEMBLY_PARAMETERS,
    ASSEMBLY_ATTRIBUTES,
    ASSEMBLY_ADDRESSES,
    ASSEMBLY_ARITHMETIC, // this and the next two only of fragment programs
    ASSEMBLY_LOOKUPS,
    ASSEMBLY_INDIRECTIONS,
    ASSEMBLY_ENVIRONMENT,
    ASSEMBLY_LOCALS,
    ASSEMBLY_RESOURCE_COUNT
};

// A trace does not hold a driver's values of these, since glGet does not give them.
extern const struct assembly_limit {
    GLenum name;
    int least[2]; // that every driver has, for vertex and for fragment programs
    int native;   // the reference's
    GLenum used, hardware_name, hardware_used; // glGetProgramivARB's other names for the resource
} assembly_limits[ASSEMBLY_RESOURCE_COUNT];

enum assembly_binding_kind {
    BINDING_CONSTANT,
    BINDING_ENVIRONMENT,
    BINDING_LOCAL,
    BINDING_STATE,
    BINDING_MATRIX_ROW,
    BINDING_COLOR_RANGE, // x and y are the limits that fragment colours are clamped to
};

enum assembly_modifier {
    BINDING_BACK = 1 << 0,
    BINDING_INVERSE = 1 << 1,
    BINDING_TRANSPOSE = 1 << 2,
};

// A vector of state, in terms of GLSL's built-in uniforms.
struct assembly_state_source {
    const char *uniforms[2]; // for the front and the back
    const char *members[4];  // each is put from its own component on, over (0, 0, 0, 1)
    bool clamped;            // as fragment colours are
};

// Where one of a program's parameters comes from. It has no padding, so it can be hashed.
struct assembly_binding {
    const struct assembly_state_source *state;
    enum assembly_binding_kind kind;
    int index;     // of a parameter, a light, a unit or a row
    GLenum matrix; // a name for legacy_stack_named, or GL_MODELVIEW_PROJECTION_NV
    unsigned modifiers;
    float values[4];
};

typedef ARRAY(struct assembly_binding) assembly_bindings;
typedef ARRAY(float) assembly_parameters; // four floats each, as far as the last that was set

struct assembly_program {
    struct program program; // which has a linkage once a text has loaded
    GLenum target;
    struct text text;
    assembly_bindings bindings;
    assembly_parameters locals;
    int used[ASSEMBLY_RESOURCE_COUNT];
};

struct assembly_target {
    struct assembly_program *bound, *initial; // never NULL
    assembly_parameters environment;
};

struct assembly_state {
    struct assembly_target targets[2]; // vertex and fragment
    GLint error_position;              // of the last load, or -1
    struct text error;
};

static inline enum shader_stage assembly_stage_of(GLenum target)
{
    return target == GL_FRAGMENT_PROGRAM_ARB ? STAGE_FRAGMENT : STAGE_VERTEX;
}

static inline struct assembly_target *assembly_target_of(const struct context *context,
                                                         GLenum target)
{
    return &context->programs->assembly->targets[target == GL_FRAGMENT_PROGRAM_ARB];
}

void assembly_state_create(struct context *context);
void assembly_state_destroy(struct assembly_state *state);

// Creates the object if the name has none yet.
struct assembly_program *assembly_program_obtain(struct context *context, GLuint name,
                                                 GLenum target);
// Drops its text and code.
void assembly_program_empty(struct assembly_program *program);
// The bound program of a stage whose target is enabled, whether or not a shader overrides it.
struct assembly_program *assembly_program_enabled(const struct context *context,
                                                  enum shader_stage stage);

void assembly_parameter_get(const assembly_parameters *parameters, size_t index, float values[4]);
void assembly_parameter_set(assembly_parameters *parameters, size_t index, const float values[4]);
