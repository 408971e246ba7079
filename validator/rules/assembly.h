// The rules of ARB_vertex_program and ARB_fragment_program.
#pragma once

#include "reference/legacy/assembly/translate.h"
#include "validator/rules/check.h"

// What the driver that is followed did with the current call.
enum driver_word {
    DRIVER_SILENT, // there is none, or the trace does not tell
    DRIVER_ACCEPTED,
    DRIVER_REFUSED,
};

bool check_assembly_target(const struct context *context, GLenum target);
bool check_assembly_binding(const struct context *context, GLenum target, GLuint name);
// False if the reference has no room for these parameters.
bool check_assembly_parameters(const struct context *context, GLenum target,
                               enum assembly_resource resource, GLuint index, GLsizei count,
                               enum driver_word word);
void check_assembly_text(const struct context *context, const struct assembly_program *program,
                         const struct translation *translation, const char *text, size_t length,
                         enum driver_word word);
// That the enabled programs of these stages have been loaded.
void check_assembly_loaded(const struct context *context, stage_set stages);
