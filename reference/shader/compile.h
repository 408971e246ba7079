// Compiling GLSL. Nothing under reference/shader knows of the GL context.
#pragma once

#include "reference/shader/stage_table.h"

enum shader_rules {
    SHADER_RULES_STRICT,
    // For following a driver: what the language forbids and drivers accept is given its meaning.
    SHADER_RULES_LENIENT,
};

// The named strings that #include can find.
struct include_tree {
    // `path` is as include_path_resolve gives it. Returns NULL if there is no such string.
    const char *(*find)(const void *user, const char *path);
    const void *user;
    const char *const *search_paths;
    int search_path_count;
};

// The place in the tree that `path` names, starting from `folder` unless it begins with a slash.
// NULL if it is not a valid path. The caller frees it.
char *include_path_resolve(const char *folder, const char *path);

// What a context offers to shaders. It is read during the call that it is passed to, not kept.
struct shader_environment {
    const struct api_features *features;
    // Gives a limit such as GL_MAX_VERTEX_ATTRIBS, if the context has it. `axis` is 0 for those
    // with one value. The function may be NULL.
    bool (*limit)(const void *user, GLenum name, int axis, int *value);
    const void *user;
    enum shader_rules rules;
    // This is the extension list of the driver that is followed, with spaces between the names, or
    // NULL. It tells of those that gl.xml lacks, which `features` cannot hold.
    const char *driver_extensions;
    const struct include_tree *includes; // or NULL
};

enum shader_status {
    SHADER_OK,
    SHADER_INVALID,     // the log says why
    SHADER_UNSUPPORTED, // valid as far as we can tell; the log names what the reference lacks
};

// Immutable and reference-counted.
struct compiled_shader;

// Never NULL. `source` is all the strings of glShaderSource, joined.
struct compiled_shader *shader_compile(const struct shader_environment *environment,
                                       enum shader_stage stage, const char *source);
struct compiled_shader *compiled_shader_retain(struct compiled_shader *shader);
// Accepts NULL.
void compiled_shader_release(struct compiled_shader *shader);
enum shader_status compiled_shader_status(const struct compiled_shader *shader);
// Never NULL.
const char *compiled_shader_log(const struct compiled_shader *shader);
// A log of what it does that some drivers refuse; empty if there is nothing.
const char *compiled_shader_liberties(const struct compiled_shader *shader);
// Ends the process that glslang runs in, as exit does. The next compile starts another.
void shader_compiler_stop(void);
