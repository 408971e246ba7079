// What the pipeline needs of the fixed-function state. These are called in every kind of context.
#pragma once

#include "reference/shader/link.h"
#include "reference/state/draw.h"

// The state that the pipeline itself applies, outside the shaders. In a core or later ES context it
// is left as legacy_raster_state first sets it: all zeroes but for the clamps.
struct legacy_raster_state {
    bool flat_shading; // glShadeModel(GL_FLAT): applies to the legacy colours
    // Back faces take gl_BackColor: two-sided lighting for the fixed vertex stage, else
    // GL_VERTEX_PROGRAM_TWO_SIDE.
    bool two_sided;
    // GL_CLAMP_VERTEX_COLOR and GL_CLAMP_FRAGMENT_COLOR: GL_TRUE, GL_FALSE or GL_FIXED_ONLY.
    GLenum clamp_vertex_color, clamp_fragment_color;

    bool alpha_test;
    GLenum alpha_function;
    float alpha_reference; // unclamped

    // For each enabled GL_CLIP_PLANEi (render state), if the shader writes no gl_ClipDistance: the
    // plane in eye coordinates, applied to gl_ClipVertex; and the same plane in clip coordinates,
    // applied to gl_Position if the shader writes no gl_ClipVertex either.
    float eye_planes[MAX_CLIP_DISTANCES][4], clip_planes[MAX_CLIP_DISTANCES][4];

    bool line_stipple;
    int line_stipple_factor;
    uint16_t line_stipple_pattern;
    bool polygon_stipple;
    uint32_t polygon_stipple_rows[32]; // pixel (x, y) is bit x % 32 of row y % 32

    bool point_sprite, point_smooth;
    unsigned coord_replace; // a bit for each texture coordinate set
    // The fixed vertex stage writes gl_PointSize, to be used whatever GL_PROGRAM_POINT_SIZE says.
    bool point_size_from_shader;
    float point_size_min, point_size_max; // a maximum of 0 is none

    const float *lod_biases; // GL_TEXTURE_LOD_BIAS of each texture unit, or NULL

    primitive_sink *sink; // in feedback and selection mode; else NULL
};

void legacy_raster_state(const struct context *context, struct legacy_raster_state *state);

// The current value of a slot from ATTRIBUTE_VERTEX on. The edge flag is 0 or 1, in [0].
const float *legacy_current_attribute(const struct context *context, int slot);

// One stage's code, and the words of its default uniform block.
struct legacy_stage {
    const struct executable *executable; // NULL if there is none
    const uint32_t *uniforms;
};

// Stand-ins for a missing vertex or fragment shader: each a separable executable of that one stage,
// which talks to the other through the legacy varyings (gl_FrontColor, gl_TexCoord, gl_FogFragCoord
// and so on). A sampler's uniform word is its texture unit. Both last until the next call of the
// same function.
struct legacy_stage legacy_vertex_stage(struct context *context);
// `with_vertices` is false for pixel rectangles, which have no vertex stage.
struct legacy_stage legacy_fragment_stage(struct context *context, bool with_vertices);

// Fills in the built-in uniforms (gl_ModelViewMatrix and the like) among a program's words.
void legacy_fill_uniforms(struct context *context, const struct executable *executable,
                          uint32_t *uniforms);
