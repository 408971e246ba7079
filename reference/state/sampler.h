// Sampling state, and the sampler objects that hold it apart from a texture.
#pragma once

#include "formats/pixel/texel.h"
#include "reference/state/context.h"

struct sampler_state {
    GLenum min_filter, mag_filter;
    GLenum wrap[3]; // s, t, r
    float min_lod, max_lod, lod_bias;
    GLenum compare_mode, compare_func;
    union pixel_value border_color;
    GLenum border_type; // GL_FLOAT, GL_INT or GL_UNSIGNED_INT: how the colour was given
    float max_anisotropy;
    GLenum srgb_decode; // GL_DECODE_EXT or GL_SKIP_DECODE_EXT
    GLenum reduction;
    bool seamless; // this object's own GL_TEXTURE_CUBE_MAP_SEAMLESS
};

struct sampler {
    struct object object;
    struct sampler_state state;
};

// The value of a glTexParameter or glSamplerParameter call.
struct parameter_value {
    GLenum type; // GL_FLOAT, GL_INT or GL_UNSIGNED_INT
    bool vector; // from a function whose name ends in v
    bool pure;   // from an I function, whose integers are not normalized
    union pixel_value given;
};

// One of the values, converted.
GLint parameter_integer(const struct parameter_value *value, int index);
float parameter_float(const struct parameter_value *value, int index);

extern const struct sampler_state initial_sampler_state;

static inline bool filter_needs_mipmaps(GLenum min_filter)
{
    return min_filter != GL_NEAREST && min_filter != GL_LINEAR;
}

// Both return false if `name` is no sampling parameter. `pure` is for glGet*ParameterI.
bool sampler_state_set(const struct context *context, struct sampler_state *state, GLenum name,
                       const struct parameter_value *value);
bool sampler_state_get(const struct sampler_state *state, GLenum name, bool pure,
                       struct answer *answer);

static inline struct sampler *sampler_find(const struct context *context, GLuint name)
{
    return object_find(context, OBJECT_SAMPLER, name);
}

void sampler_create(struct context *context, GLuint name);
void sampler_delete(struct context *context, GLuint name);
