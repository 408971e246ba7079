// The rules of the fixed-function commands.
#pragma once

#include "reference/legacy/parameter.h"
#include "validator/rules/check.h"

// An enum argument that must be one of a list ended by GL_NONE.
void check_legacy_choice(const struct context *context, const char *argument, GLenum value,
                         const GLenum *choices);
// An enum argument that must be among `count` from `first` on.
void check_legacy_range(const struct context *context, const char *argument, GLenum value,
                        GLenum first, int count);
void check_legacy_size(const struct context *context, const char *argument, int64_t value);
// That the active texture unit is one of the fixed-function ones.
void check_legacy_unit(const struct context *context, bool for_coordinates);
// A unit that a call of EXT_direct_state_access names, counted from 0.
bool check_direct_unit(const struct context *context, GLuint unit);
bool check_direct_coordinates(const struct context *context, GLuint set);
// As check_legacy_unit, if glEnable or glGet names state that only those units have.
void check_legacy_unit_state(const struct context *context, GLenum name, bool setting);
// NULL, after a report, if the table has no such name, or it needs a vector and there is none.
const struct parameter *check_parameter_name(const struct context *context,
                                             const struct parameter *table, GLenum name,
                                             bool vector);
void check_parameter_value(const struct context *context, const struct parameter *parameter,
                           float value);
void check_generator_mode(const struct context *context, GLenum coordinate, GLenum mode);

void check_push(const struct context *context, const char *stack, int64_t depth, int limit);
void check_pop(const struct context *context, const char *stack, int64_t depth);
void check_view_volume(const struct context *context, const struct view_volume *volume,
                       bool perspective);

void check_end(const struct context *context);
void check_array_pointer(const struct context *context, const struct vertex_array *array,
                         const struct buffer *buffer, int slot, GLint size, GLenum type,
                         GLsizei stride, const void *pointer);
void check_array_lock(const struct context *context, bool locking);
void check_palette(const struct context *context, GLint level, GLsizei width, GLsizei height,
                   uint64_t needed, GLsizei given);
void check_drawn_texture(const struct context *context, float width, float height);

void check_new_list(const struct context *context, GLuint name, GLenum mode);
void check_end_list(const struct context *context);
void check_listable(const struct context *context, bool listable);

void check_render_mode(const struct context *context, GLenum mode);
void check_mode_buffer(const struct context *context, GLenum mode, GLsizei size);
void check_load_name(const struct context *context);

void check_pixel_map(const struct context *context, GLenum map, GLsizei size);
// glDrawPixels and glCopyPixels: that the draw framebuffer takes such pixels.
void check_pixel_target(const struct context *context, GLenum base_format, bool integer);
void check_accum(const struct context *context, GLenum operation);
