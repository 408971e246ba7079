// The state that decides the text of the fixed-function stages, and the writing of that text.
// Keys are compared as bytes, so they are zeroed before they are filled in.
#pragma once

#include "formats/base/text.h"
#include "reference/legacy/state.h"

struct fog_key {
    GLenum mode;     // or GL_NONE
    GLenum distance; // GL_FOG_COORD, a mode of NV_fog_distance, or GL_NONE for the driver's choice
    bool both_fixed; // and the draw is bounded: the vertex stage hands `fog_choices` on
};

struct vertex_key {
    bool bounded; // the text must hold all that a driver may do
    bool lighting, two_side, local_viewer, separate_specular;
    bool normalize, rescale;
    bool writes_fog, clip_vertex, point_attenuation, point_size_array;
    struct fog_key fog;
    GLenum color_material[2]; // the mode for each face, or GL_NONE
    struct {
        bool enabled, positional, spot;
    } lights[MAX_LIGHTS];
    struct {
        bool used;
        GLenum generate[4]; // or GL_NONE
    } units[MAX_LEGACY_TEXTURE_UNITS];
};

struct fragment_unit_key {
    GLenum target; // GL_NONE if the unit is off
    GLenum base_format;
    bool shadow;
    GLenum mode;
    struct combiner rgb, alpha;
};

static inline bool combines(GLenum mode)
{
    return mode == GL_COMBINE || mode == GL_COMBINE4_NV;
}

struct fragment_key {
    bool bounded;
    bool color_sum, clamp;
    struct fog_key fog;
    struct fragment_unit_key units[MAX_LEGACY_TEXTURE_UNITS];
    const struct combiner_shader *shader; // in place of the environments; or NULL
    uint64_t shader_hash;                 // of its text
};

// Defines EITHER(a, b), which the reference computes as a. If `bounded`, its bounds hold b too.
void write_either(struct text *glsl, bool bounded);
// Declarations for both stages, and then the statements for each. They use `eye`, and the colour p.
void write_fog_declarations(struct text *glsl, const struct fog_key *key);
void write_vertex_fog(struct text *glsl, const struct fog_key *key);
void write_fragment_fog(struct text *glsl, const struct fog_key *key);

void write_vertex_stage(struct text *glsl, const struct vertex_key *key);
// Its samplers are named "unit0" and so on.
void write_fragment_stage(struct text *glsl, const struct fragment_key *key);
