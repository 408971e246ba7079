// The compiled fixed-function stages, kept by the state that they were made for.
#pragma once

#include "reference/legacy/fixed_key.h"
#include "reference/shader/link.h"

// The target enabled on a unit that takes precedence, complete or not; or GL_NONE.
GLenum legacy_enabled_target(const struct context *context, int unit);
// Whether the fixed vertex stage gives each point its own size.
bool legacy_computes_point_size(const struct context *context);
bool legacy_clamps_fragments(const struct context *context);
// Makes a separable executable of generated GLSL, or gives NULL. The number in a sampler's name is
// its texture unit.
struct executable *legacy_link_stage(enum shader_stage stage, const char *glsl,
                                     const struct name_binding *attributes, int attribute_count);
// One element of a built-in uniform, such as "gl_LightSource", or one member of it. `values` has
// room for a matrix, and is written only as far as the member goes.
void legacy_builtin_values(const struct context *context, const char *name, int index,
                           const char *member, float *values);
// Accepts NULL.
void stage_cache_free(struct stage_cache *cache);
