// The rules of KHR_debug, and of EXT_debug_label.
#pragma once

#include "reference/state/debug.h"
#include "validator/rules/check.h"

void check_debug_filter(const struct context *context, const struct debug_filter *filter,
                        GLsizei id_count);
// `length` is as the program gave it, here and below.
void check_debug_message(const struct context *context, const struct debug_message *message,
                         GLsizei length);
void check_push_group(const struct context *context, GLenum source, const char *text,
                      GLsizei length);
void check_pop_group(const struct context *context);
// Returns the object; NULL if there is none, or if it is one that the reference does not keep.
// `old_spelling` is for EXT_debug_label.
struct object *check_labelled(const struct context *context, GLenum identifier, GLuint name,
                              bool old_spelling);
void check_label(const struct context *context, const char *label, GLsizei length);
