// The rules of subroutines, of named strings, and of binaries.
#pragma once

#include "reference/state/program.h"
#include "validator/rules/check.h"

// Returns the program that supplies the stage of a shader type, or NULL.
struct program *check_subroutine_stage(const struct context *context, GLenum type);
// `stage` may be STAGE_COUNT.
void check_subroutine_owner(const struct context *context, const struct program *program,
                            enum shader_stage stage);
void check_subroutine_choices(const struct context *context, const struct linkage *linkage,
                              enum shader_stage stage, GLsizei count, const GLuint *indices);
void check_subroutine_location(const struct context *context, const struct linkage *linkage,
                               enum shader_stage stage, GLint location);

bool check_including_shader(const struct context *context, GLuint name);
// `path` is NULL if the name that was given is not a valid one.
void check_string_path(const struct context *context, const char *path);
// Returns the string, or NULL.
const char *check_named_string(const struct context *context, const char *path);
void check_new_string(const struct context *context, GLenum type, const char *string);

// `readable` is false if the bytes are not a SPIR-V module.
void check_spirv_binary(const struct context *context, GLsizei count, const GLuint *names,
                        bool readable);
void check_specialize(const struct context *context, const struct shader *shader,
                      const struct specialization *specialization);
void check_binary_room(const struct context *context, GLsizei room, size_t size);
