// Shader, program and pipeline objects.
#pragma once

#include "reference/shader/binary.h"
#include "reference/state/context.h"
#include "reference/state/linkage.h"

// Shaders and programs share their names, and keep them after deletion for as long as they are
// used.
struct glsl_object {
    struct object object;
    bool is_program;
    bool delete_pending;
    int uses; // attachments of a shader; contexts and pipelines that use a program
    char *log;
    // Of the last compile or link. These texts have a line for each remark, with the source's
    // lines.
    uint64_t built_at; // a call number
    bool confirmed;    // the driver that is followed has said whether it worked
    char *failure;     // NULL, or why it failed
    char *liberties;   // NULL, or what it needed that not all drivers allow
};

struct shader {
    struct glsl_object base;
    GLenum type;
    char *source;                     // or NULL
    struct compiled_shader *compiled; // NULL before the first compile
    bool compile_status;
    bool from_binary;            // it was last given a binary, and not a source
    struct shader_binary binary; // if that is SPIR-V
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
    const char *log;        // of the last validation: a string literal, or NULL
    bool validate_status;
};

enum {
    OWN_PROGRAM_BINARY_FORMAT = 0x574C47 // "GLW", which is no enum of the GL's
};

// See subroutines.h.
struct subroutine_choices {
    uint64_t linked_at;   // of the linkage that they were made for
    ARRAY(int) functions; // by location, in the executable's numbers
};

struct program_state {
    struct subroutine_choices subroutines[STAGE_COUNT];
    GLint compiler_threads; // only a hint
    struct program *current;
    struct pipeline *pipeline;
    struct assembly_state *assembly;
    char *driver_extensions; // see struct shader_environment
};

// NULL if the name is unused, or is of the other kind.
struct shader *shader_find(const struct context *context, GLuint name);
struct program *program_find(const struct context *context, GLuint name);

// The program that supplies a stage, by glUseProgram, the pipeline or else as an assembly
// program; NULL if none does. It has a linkage.
struct program *program_for_stage(const struct context *context, enum shader_stage stage);
// The stages that some program supplies.
stage_set program_stages_in_use(const struct context *context);
// Whether one of those puts primitives of its own in place of a draw's.
bool program_reshapes_primitives(const struct context *context);
// NULL, or what the reference lacks to draw with the programs in use, as a noun phrase.
const char *program_draw_unsupported(const struct context *context);
// The same for one stage.
const char *program_stage_unsupported(const struct context *context, enum shader_stage stage);
// The program that glUniform sets, or NULL.
struct program *program_for_uniforms(const struct context *context);

struct shader *shader_create(struct context *context, GLuint name, GLenum type);
// Takes the string over.
void shader_set_source(struct shader *shader, char *source);
// `paths` are where #include searches.
void shader_compile_source(struct context *context, struct shader *shader, enum shader_rules rules,
                           const char *const *paths, int path_count);
// Takes the binary over. Its words are NULL if it is in a format of the driver's own.
void shader_set_binary(struct context *context, struct shader *shader, struct shader_binary binary);
void shader_specialize_binary(struct context *context, struct shader *shader,
                              const struct specialization *specialization);

struct program *program_create(struct context *context, GLuint name);
// For a shader or a program. It lives on while it is used.
void glsl_object_delete(struct context *context, struct glsl_object *object);
bool program_has_shader(const struct program *program, const struct shader *shader);
void program_attach(struct program *program, struct shader *shader);
// Compiles and attaches a shader that has no name. Takes the source over.
void program_attach_source(struct context *context, struct program *program, GLenum type,
                           char *source, enum shader_rules rules);
void program_detach(struct context *context, struct program *program, struct shader *shader);
void program_detach_nameless(struct context *context, struct program *program);
void program_bind_name(name_bindings *bindings, const char *name, int location, int index);
void program_set_feedback_varyings(struct program *program, int count, const char *const *names,
                                   GLenum mode);
void program_link(struct context *context, struct program *program, enum shader_rules rules);
// Gives the program a binary of the driver's, which the reference cannot read.
void program_load_binary(struct context *context, struct program *program);
// Gives it the executable of one of our own binaries, or with NULL fails as a link does.
void program_restore(struct context *context, struct program *program,
                     struct executable *executable, bool separable);
// NULL, or why the program cannot run as things are.
const char *program_fault(const struct program *program);
// Points the context's or a pipeline's binding at a program or NULL.
void program_rebind(struct context *context, struct program **binding, struct program *program);

struct pipeline *pipeline_obtain(struct context *context, GLuint name);
void pipeline_delete(struct context *context, GLuint name);
// Between the samplers of all the stages of a draw.
struct sampler_clash pipeline_clash(const struct pipeline *pipeline);
// NULL, or why the pipeline cannot run as things are.
const char *pipeline_fault(const struct context *context, const struct pipeline *pipeline);
// ES wants a stage's inputs to be exactly the outputs of the program before it. Finds a stage whose
// inputs are not, or gives STAGE_COUNT.
enum shader_stage pipeline_mismatch(const struct context *context, const struct pipeline *pipeline);

// Following a driver: its extension list, which is copied.
void program_adopt_extensions(struct context *context, const char *names);
// Following a driver: what it made of a compile or link, told right after that call.
// These pass over a name that is no shader, or no program.
void shader_adopt(struct context *context, const struct trace_shader_info *info);
void program_adopt(struct context *context, const struct trace_program_info *info);
// For a trace that has only what the program asked: the status of a shader or a program, and a log.
void glsl_object_adopt_status(struct context *context, GLuint name, bool built);
void glsl_object_adopt_log(struct context *context, GLuint name, const char *log);
