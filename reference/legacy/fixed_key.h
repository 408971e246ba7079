// The state that decides the text of the fixed-function stages, and the writing of that text.
// Keys are compared as bytes, so they are zeroed before they are filled in.
#pragma once

#include "formats/base/text.h"
#include "reference/legacy/state.h"

struct vertex_key {
    bool lighting, two_side, local_viewer, separate_specular;
    bool normalize, rescale;
    bool fog, fog_coordinate, clip_vertex, point_attenuation;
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

struct fragment_key {
    bool color_sum, clamp;
    GLenum fog_mode; // or GL_NONE
    struct fragment_unit_key units[MAX_LEGACY_TEXTURE_UNITS];
};

void write_vertex_stage(struct text *glsl, const struct vertex_key *key);
// Its samplers are named "unit0" and so on.
void write_fragment_stage(struct text *glsl, const struct fragment_key *key);
