// The fixed-function state, in the groups that glPushAttrib saves.
#pragma once

#include "formats/base/alloc.h"
#include "reference/legacy/matrix.h"
#include "reference/state/draw.h"
#include "reference/state/vertex_array.h"

enum {
    MAX_PROGRAM_MATRICES = 32, // as many as there are names for
    FIXED_ONE = 1 << 16,       // 1.0 as a GLfixed
    COMBINER_ARGUMENTS = 4,    // the last is of NV_texture_env_combine4
    // ES 1.1 has no fog coordinates, so its array of point sizes takes their slot.
    ATTRIBUTE_POINT_SIZE = ATTRIBUTE_FOG_COORD,
};

enum legacy_switch {
    SWITCH_LIGHTING,
    SWITCH_COLOR_MATERIAL,
    SWITCH_NORMALIZE,
    SWITCH_RESCALE_NORMAL,
    SWITCH_FOG,
    SWITCH_COLOR_SUM,
    SWITCH_ALPHA_TEST,
    SWITCH_INDEX_LOGIC_OP,
    SWITCH_LINE_STIPPLE,
    SWITCH_POLYGON_STIPPLE,
    SWITCH_POINT_SMOOTH,
    SWITCH_POINT_SPRITE,
    SWITCH_PROGRAM_TWO_SIDE,
    SWITCH_AUTO_NORMAL,
    SWITCH_COMBINER_SHADER,
    SWITCH_LIGHT0,
    SWITCH_MAP1 = SWITCH_LIGHT0 + MAX_LIGHTS, // GL_MAP1_COLOR_4 and the eight after it
    SWITCH_MAP2 = SWITCH_MAP1 + 9,
    SWITCH_COUNT = SWITCH_MAP2 + 9
};

// The targets are in rising order of precedence.
enum unit_switch {
    UNIT_TEXTURE_1D,
    UNIT_TEXTURE_2D,
    UNIT_TEXTURE_RECTANGLE,
    UNIT_TEXTURE_3D,
    UNIT_TEXTURE_CUBE_MAP,
    UNIT_TEXTURE_GEN_S, // and T, R and Q
    UNIT_SWITCH_COUNT = UNIT_TEXTURE_GEN_S + 4
};

struct legacy_switches {
    bool global[SWITCH_COUNT];
    bool units[MAX_LEGACY_TEXTURE_UNITS][UNIT_SWITCH_COUNT];
};

struct legacy_current {
    float attributes[ARRAY_SLOT_COUNT][4]; // from ATTRIBUTE_VERTEX on
    struct window_vertex raster;
    float raster_index;
    bool raster_valid;
};

struct light {
    float ambient[4], diffuse[4], specular[4];
    float position[4], spot_direction[3]; // in eye coordinates
    float spot_exponent, spot_cutoff;
    float constant_attenuation, linear_attenuation, quadratic_attenuation;
};

struct material {
    float emission[4], ambient[4], diffuse[4], specular[4];
    float shininess;
    float color_indexes[3];
};

struct light_model {
    float ambient[4];
    bool local_viewer, two_side;
    GLenum color_control;
};

struct legacy_lighting {
    struct light lights[MAX_LIGHTS];
    struct material materials[2]; // front, back
    struct light_model model;
    GLenum color_material_face, color_material_mode;
    GLenum shade_model;
};

struct legacy_fog {
    GLenum mode, coordinate_source;
    float color[4];
    float density, start, end, index;
    GLenum distance_mode; // of NV_fog_distance; GL_NONE while it is the driver's choice
};

struct combiner {
    GLenum function;
    GLenum sources[COMBINER_ARGUMENTS], operands[COMBINER_ARGUMENTS];
    float scale;
};

struct texture_environment {
    GLenum mode;
    float color[4];
    struct combiner rgb, alpha;
    bool coord_replace;
};

struct texture_generator {
    GLenum mode;
    float object_plane[4], eye_plane[4];
};

struct legacy_unit {
    struct texture_environment environment;
    struct texture_generator generators[4];
};

struct legacy_transform {
    GLenum matrix_mode;
    float clip_planes[MAX_CLIP_DISTANCES][4]; // in eye coordinates
};

struct legacy_color_buffer {
    GLenum alpha_function;
    float alpha_reference;
    float clear_index;
    GLuint index_mask;
};

struct legacy_line {
    GLuint stipple_factor, stipple_pattern;
};

// One axis of glMapGrid's.
struct evaluator_grid {
    int segments;
    float from, to;
};

// All that glPushAttrib can save of it.
struct legacy_attributes {
    struct legacy_switches switches;
    struct legacy_current current;
    struct legacy_lighting lighting;
    struct legacy_fog fog;
    struct legacy_unit units[MAX_LEGACY_TEXTURE_UNITS];
    float lod_biases[MAX_TEXTURE_UNITS];
    struct legacy_transform transform;
    struct legacy_color_buffer color_buffer;
    struct legacy_line line;
    uint32_t polygon_stipple[32];
    float clear_accum[4];
    float zoom[2];
    GLuint list_base;
    struct evaluator_grid grids[2][2]; // of curves, which use the first axis, and of patches
};

typedef ARRAY(struct matrix) matrix_stack; // never empty

struct legacy_state {
    struct legacy_attributes now;
    matrix_stack modelview, projection, texture[MAX_LEGACY_TEXTURE_UNITS];
    matrix_stack program[MAX_PROGRAM_MATRICES];
    int client_unit;                  // glClientActiveTexture
    GLint locked_first, locked_count; // glLockArraysEXT
    bool wants_all_outputs;           // while the raster position is being computed

    struct immediate *immediate;
    struct evaluator_map *maps; // NULL until one is defined
    struct selection *selection;
    struct list_state *lists;
    struct attribute_stacks *stacks;
    struct stage_cache *stages;
    struct combiner_state *combiners;
};

static inline struct matrix *matrix_top(const matrix_stack *stack)
{
    return &stack->items[stack->count - 1];
}

// The active texture unit, which may be past the fixed-function ones.
int legacy_active_unit(const struct context *context);
// The stack of a matrix mode or of GL_TEXTUREi; NULL if there is none, as for a late texture unit.
matrix_stack *legacy_stack_named(const struct context *context, GLenum mode);
int legacy_stack_limit(const struct context *context, GLenum mode);
// How many units have texture coordinates.
int legacy_coordinate_sets(const struct context *context);
// The slot of GL_VERTEX_ARRAY and the like, or -1.
int legacy_array_slot(const struct context *context, GLenum array);
// Copies the switches that belong to the groups of a glPushAttrib mask.
void legacy_restore_switches(struct legacy_switches *to, const struct legacy_switches *from,
                             GLbitfield mask);
// Copies the current colour to the materials, if GL_COLOR_MATERIAL is on.
void legacy_track_color(struct legacy_attributes *now);
bool legacy_query(const struct context *context, GLenum name, struct answer *answer);
// Only the size, type, stride and buffer of the bound vertex array's legacy arrays.
bool legacy_query_array(const struct context *context, GLenum name, struct answer *answer);
