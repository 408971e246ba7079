// The parameters of textures and of their levels, by name.
#pragma once

#include "reference/state/texture.h"

// How many values a parameter has.
int texture_parameter_count(GLenum name);
void texture_parameter_set(const struct context *context, struct texture *texture, GLenum name,
                           const struct parameter_value *value);
// These return false if `name` is no parameter. `pure` is for glGetTexParameterI.
bool texture_parameter_get(const struct texture *texture, GLenum name, bool pure,
                           struct answer *answer);
bool texture_level_parameter(const struct context *context, const struct texture *texture,
                             int level, int face, GLenum name, struct answer *answer);

// The bytes of a compressed image of this size; UINT64_MAX if they are too many to count.
uint64_t compressed_image_size(const struct pixel_format *format, struct extent extent);
