// The rules of shaders, programs, pipelines and uniforms. A check that takes an object accepts
// NULL, for one that was not found, and then checks the other arguments.
#pragma once

#include "reference/state/program.h"
#include "validator/rules/check.h"

// These return NULL if they reported that there is no such object.
struct glsl_object *check_glsl_object(const struct context *context, GLuint name);
struct shader *check_shader(const struct context *context, GLuint name);
struct program *check_program(const struct context *context, GLuint name);
// The same if the program's last link failed.
struct program *check_linked(const struct context *context, struct program *program);
// WebGL 2 tells nothing of the variables of a program that is not linked. Returns false then.
bool check_variables_known(const struct context *context, const struct program *program);
void check_not_deleted(const struct context *context, const struct program *program);

void check_shader_type(const struct context *context, GLenum type);
void check_has_compiler(const struct context *context);
void check_compile(const struct context *context, const struct shader *shader);
void check_attach(const struct context *context, const struct program *program,
                  const struct shader *shader);
void check_detach(const struct context *context, const struct program *program,
                  const struct shader *shader);
void check_link(const struct context *context, const struct program *program);
void check_program_change(const struct context *context);
// A name that is bound to a location if `binding`, and else looked up.
void check_variable_name(const struct context *context, const char *name, bool binding);
void check_output_location(const struct context *context, GLuint color, GLuint index);
void check_program_parameter(const struct context *context, GLenum name, GLint value);
// `list` is the limit that holds the formats of a driver that is followed.
void check_binary_format(const struct context *context, GLenum format, GLenum list,
                         bool driver_may_have);
// The pname, or other enum, of a query.
void check_program_query(const struct context *context, GLenum name, bool known);
void check_program_has_stage(const struct context *context, const struct program *program,
                             enum shader_stage stage);
// An index into a list of active things, such as "uniforms".
bool check_active_index(const struct context *context, GLuint index, int count, const char *things);

// That it is a program interface, and one with `property` unless that is GL_NONE.
void check_interface(const struct context *context, GLenum interface, GLenum property);
void check_interface_parameter(const struct context *context, GLenum interface, GLenum name);
void check_resource_properties(const struct context *context, GLenum interface, GLsizei count,
                               const GLenum *properties);

// Returns whether the name may be used, though it may have no object yet.
bool check_pipeline_name(const struct context *context, GLuint name);
void check_pipeline_has_log(const struct context *context, GLuint name);
void check_pipeline_stages(const struct context *context, GLuint pipeline, GLbitfield stages,
                           const struct program *program);

struct program *check_uniform_program(const struct context *context);
// These return where the values are, or NULL if they go nowhere.
const struct uniform_location *check_uniform(const struct context *context, struct program *program,
                                             GLint location, const struct uniform_values *values);
const struct uniform_location *check_get_uniform(const struct context *context,
                                                 struct program *program, GLint location,
                                                 size_t scalar_size, GLsizei room);
void check_block_binding(const struct context *context, GLenum target, GLuint binding);
