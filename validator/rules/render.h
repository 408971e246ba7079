// The rules of the commands that set and query the render state.
#pragma once

#include "reference/state/render.h"
#include "validator/rules/check.h"

// These take the argument's name, for the message. The list ends with GL_NONE, and its members
// count only if the context has them.
void check_choice(const struct context *context, const char *argument, GLenum value,
                  const GLenum *choices);
void check_known(const struct context *context, const char *argument, GLenum value, bool known);
void check_comparison(const struct context *context, GLenum function);
void check_face(const struct context *context, GLenum face);
// An index, or a run of them, among as many as a limit gives.
void check_indices(const struct context *context, GLuint first, int64_t count, GLenum limit);
// The name of one of glGetStringi's lists.
void check_string_list(const struct context *context, GLenum name);
// An index of glGetStringi, whose lists are the driver's own.
void check_listed_index(const struct context *context, GLenum name, GLuint index);
void check_sprite_origin(const struct context *context, float origin);
void check_not_negative(const struct context *context, const char *argument, double value);
void check_positive(const struct context *context, const char *argument, double value);

// `index` is -1 for glEnable. Returns whether the reference has the capability.
bool check_capability(const struct context *context, GLenum capability, int64_t index);
void check_blend_factors(const struct context *context, const struct blend_state *factors);
void check_blend_equation(const struct context *context, GLenum equation, bool advanced_allowed);
void check_line_width(const struct context *context, GLfloat width);
void check_depth_range(const struct context *context, double near, double far);
void check_polygon_mode(const struct context *context, GLenum face, GLenum mode);
// Checks glGet's name, and returns whether `answer` has been filled in. `index` is -1 for none.
bool check_state_query(const struct context *context, GLenum name, int64_t index,
                       struct answer *answer);
