// Shader, program and pipeline objects.
#pragma once

#include "formats/base/alloc.h"
#include "reference/shader/link.h"
#include "reference/state/context.h"

// Shaders and programs share their names, and keep them after deletion for as long as they are
// used.
struct glsl_object {
    struct object object;
    bool is_program;
    bool delete_pending;
    int uses; // attachments of a shader; contexts and pipelines that use a program
    char *log;
};

struct shader {
    struct glsl_object base;
    GLenum type;
    char *source;                     // or NULL
    struct compiled_shader *compiled; // NULL before the first compile
    bool compile_status;
    bool from_binary;
};

// A uniform as the program sees it. Under a driver, this is the driver's view.
struct active_uniform {
    char *name;                   // without "[0]"
    const struct glsl_type *type; // NULL if the driver's is unknown to us
    int size;
    bool is_array;
    int index; // in executable.uniforms; -1 if we do not have it
};

struct uniform_location {
    int uniform; // in linkage.uniforms
    int element;
};

// What a successful link makes.
struct linkage {
    struct executable *executable; // NULL if only the driver could link it
    const char *unsupported;       // NULL, or why the reference cannot run it
    unsigned stages;               // 1 << stage for each that it has
    bool separable;
    uint32_t *words;     // the default block: executable.word_count of them
    int *block_bindings; // executable.block_count of them
    uint64_t serial;     // changes with either of those

    // Locations and block indices, which are the driver's if `adopted`.
    bool adopted;
    ARRAY(struct active_uniform) uniforms;
    struct id_map locations; // of struct uniform_location
    ARRAY(int) blocks;       // for each index, that in executable.blocks or -1
    uint64_t linked_at;      // a call number
};

typedef ARRAY(struct name_binding) name_bindings;

struct program {
    struct glsl_object base;
    ARRAY(struct shader *) shaders;
    name_bindings attribute_bindings, output_bindings;
    ARRAY(char *) feedback_varyings;
    GLenum feedback_mode;
    bool separable, binary_retrievable;
    bool link_status, validate_status;
    // That of the last successful link, which stays in use after one that fails; or NULL.
    struct linkage *linkage;
    struct linkage *superseded; // the one before, until the driver has said if the last link worked
};

struct pipeline {
    struct object object;
    struct program *stages[STAGE_COUNT];
    struct program *active; // the target of glUniform
    bool validate_status;
};

struct program_state {
    struct program *current;
    struct pipeline *pipeline;
    struct assembly_state *assembly;
};

// NULL if the name is unused, or is of the other kind.
struct shader *shader_find(const struct context *context, GLuint name);
struct program *program_find(const struct context *context, GLuint name);

// The program that supplies a stage, by glUseProgram or else the pipeline; NULL if none does. It
// has a linkage.
struct program *program_for_stage(const struct context *context, enum shader_stage stage);
// NULL, or what the reference lacks to draw with the programs in use, as a noun phrase. Otherwise
// all their stages are context->programs->current's, and raster_draw can run them.
const char *program_draw_unsupported(const struct context *context);
// The program that glUniform sets, or NULL.
struct program *program_for_uniforms(const struct context *context);

struct shader *shader_create(struct context *context, GLuint name, GLenum type);
// Takes the string over.
void shader_set_source(struct shader *shader, char *source);
void shader_compile_source(struct context *context, struct shader *shader);

struct program *program_create(struct context *context, GLuint name);
// For a shader or a program. It lives on while it is used.
void glsl_object_delete(struct context *context, struct glsl_object *object);
bool program_has_shader(const struct program *program, const struct shader *shader);
void program_attach(struct program *program, struct shader *shader);
void program_detach(struct context *context, struct program *program, struct shader *shader);
void program_bind_name(name_bindings *bindings, const char *name, int location, int index);
void program_set_feedback_varyings(struct program *program, int count, const char *const *names,
                                   GLenum mode);
void program_link(struct context *context, struct program *program);
// Points the context's or a pipeline's binding at a program or NULL.
void program_rebind(struct context *context, struct program **binding, struct program *program);

// Following a driver: what it made of a compile or link, told right after that call.
struct driver_variable {
    const char *name; // an array's may end in "[0]", and its other elements may follow as "name[1]"
    int location;     // or the index of a block; -1 if it has none
    GLenum type;      // 0 if not known
    int size;         // likewise
};

struct driver_link {
    bool linked;
    const struct driver_variable *uniforms, *attributes, *blocks, *outputs;
    int uniform_count, attribute_count, block_count, output_count;
};

// These pass over a name that is no shader, or no program.
void shader_adopt(struct context *context, GLuint name, bool compiled);
void program_adopt(struct context *context, GLuint name, const struct driver_link *link);
