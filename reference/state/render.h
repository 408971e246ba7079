// The state that draws use, in the groups that glPushAttrib saves.
#pragma once

#include "reference/state/context.h"

enum capability {
    CAP_BLEND,         // a bit for each draw buffer
    CAP_SCISSOR_TEST,  // a bit for each viewport
    CAP_CLIP_DISTANCE, // a bit for each plane
    CAP_COLOR_LOGIC_OP,
    CAP_DITHER,
    CAP_FRAMEBUFFER_SRGB,
    CAP_DEPTH_TEST,
    CAP_DEPTH_CLAMP,
    CAP_STENCIL_TEST,
    CAP_CULL_FACE,
    CAP_POLYGON_OFFSET_POINT,
    CAP_POLYGON_OFFSET_LINE,
    CAP_POLYGON_OFFSET_FILL,
    CAP_POLYGON_SMOOTH,
    CAP_LINE_SMOOTH,
    CAP_PROGRAM_POINT_SIZE,
    CAP_MULTISAMPLE,
    CAP_SAMPLE_ALPHA_TO_COVERAGE,
    CAP_SAMPLE_ALPHA_TO_ONE,
    CAP_SAMPLE_COVERAGE,
    CAP_SAMPLE_MASK,
    CAP_SAMPLE_SHADING,
    CAP_RASTERIZER_DISCARD,
    CAP_PRIMITIVE_RESTART,
    CAP_PRIMITIVE_RESTART_FIXED_INDEX,
    CAP_TEXTURE_CUBE_MAP_SEAMLESS,
    CAP_DEBUG_OUTPUT,
    CAP_DEBUG_OUTPUT_SYNCHRONOUS,
    CAP_VERTEX_PROGRAM,
    CAP_FRAGMENT_PROGRAM,
    CAP_BLEND_ADVANCED_COHERENT,
    CAPABILITY_COUNT
};

struct blend_state {
    GLenum source_rgb, target_rgb, source_alpha, target_alpha;
    GLenum equation_rgb, equation_alpha; // the first may be one of the advanced ones
};

struct color_state {
    struct blend_state blend[MAX_COLOR_ATTACHMENTS];
    float blend_color[4];                  // unclamped
    unsigned masks[MAX_COLOR_ATTACHMENTS]; // enum component_mask
    GLenum logic_op;
    float clear[4];    // unclamped
    GLenum clear_type; // GL_FLOAT, or the integers that EXT_texture_integer keeps in `clear`
    GLenum clamp_fragment, clamp_read; // GL_TRUE, GL_FALSE or GL_FIXED_ONLY
};

struct depth_state {
    GLenum function;
    bool write;
    float clear;
};

struct stencil_face {
    GLenum function;
    GLint reference; // unclamped
    GLuint value_mask, write_mask;
    GLenum fail, depth_fail, pass;
};

struct stencil_state {
    struct stencil_face faces[2]; // front, back
    GLint clear;
    // EXT_stencil_two_side has a back face of its own. The one that draws do not use is kept here.
    struct stencil_face idle_back;
    bool two_sided, back_is_active;
};

struct viewport {
    float x, y, width, height;
    float near, far;
};

struct polygon_state {
    GLenum cull_face, front_face;
    GLenum modes[2]; // front, back
    float offset_factor, offset_units, offset_clamp;
};

struct point_state {
    float size, size_min, size_max, fade_threshold;
    float attenuation[3];
    GLenum sprite_origin;
};

struct multisample_state {
    float coverage;
    bool coverage_invert;
    GLuint mask;
    float min_shading;
};

enum {
    HINT_COUNT = 8
};

struct render_state {
    unsigned enabled[CAPABILITY_COUNT];
    struct color_state color;
    struct depth_state depth;
    struct stencil_state stencil;
    struct viewport viewports[MAX_VIEWPORTS];
    struct rect scissors[MAX_VIEWPORTS];
    struct polygon_state polygon;
    struct point_state point;
    struct multisample_state multisample;
    float line_width;
    GLenum provoking_vertex, clamp_vertex;
    GLenum clip_origin, clip_depth_mode;
    GLenum hints[HINT_COUNT];
};

// For an indexed capability, whether it is on at index 0.
static inline bool render_enabled(const struct context *context, enum capability capability)
{
    return context->render->enabled[capability] & 1;
}

// By its enum, legacy ones too; false for what the context lacks.
bool capability_is_on(const struct context *context, GLenum capability);
bool capability_exists(const struct context *context, GLenum capability);
// How many indices glEnablei may give it; 0 if none.
int capability_index_count(const struct context *context, GLenum capability);
bool capability_is_on_at(const struct context *context, GLenum capability, int index);
// An index of -1 sets all.
void capability_set(struct context *context, GLenum capability, int index, bool enabled);
// Whether linear colours are encoded for an sRGB target, which in ES they always are by default.
static inline bool render_converts_srgb(const struct context *context)
{
    return render_enabled(context, CAP_FRAMEBUFFER_SRGB);
}

// Where render_state.hints has this target, or -1.
int render_hint_index(const struct context *context, GLenum target);
// Clamps to the limits.
void render_set_viewport(struct context *context, int index, const float rectangle[4]);
// Copies the groups of a glPushAttrib mask.
void render_restore(struct render_state *to, const struct render_state *from, GLbitfield mask);
// Just their capabilities.
void capabilities_restore(struct render_state *to, const struct render_state *from,
                          GLbitfield mask);
// A colour that fragments are made with reads back clamped, if theirs are.
void render_clamp_answer(const struct context *context, struct answer *answer);
