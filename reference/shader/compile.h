// Compiling GLSL. Nothing under reference/shader knows of the GL context.
#pragma once

#include "formats/api/features.h"
#include "generated/gl.h"

enum shader_stage {
    STAGE_VERTEX,
    STAGE_TESS_CONTROL,
    STAGE_TESS_EVALUATION,
    STAGE_GEOMETRY,
    STAGE_FRAGMENT,
    STAGE_COMPUTE,
    STAGE_COUNT,
};

// What a context offers to shaders. It is read during the call that it is passed to, not kept.
struct shader_environment {
    const struct api_features *features;
    // A limit such as GL_MAX_VERTEX_ATTRIBS, or 0 for a default. The function may be NULL.
    int (*limit)(const void *user, GLenum name);
    const void *user;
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

// The stage of GL_VERTEX_SHADER and the like; STAGE_COUNT for any other value.
enum shader_stage shader_stage_of(GLenum type);
// "vertex", "geometry"...
const char *shader_stage_name(enum shader_stage stage);
