// One stage of an executable: what it reads and writes, a 32-bit word to a register. Stages meet
// through numbered slots, so that those of different executables can be run together, as when a
// fixed-function vertex stage feeds a program's fragment stage.
#pragma once

#include "reference/shader/compile.h"

// Slots 0 to 31 are the generic attributes.
enum attribute_slot {
    ATTRIBUTE_VERTEX = 32,
    ATTRIBUTE_NORMAL,
    ATTRIBUTE_COLOR,
    ATTRIBUTE_SECONDARY_COLOR,
    ATTRIBUTE_FOG_COORD,
    ATTRIBUTE_TEX_COORD, // 8 of them
    ATTRIBUTE_SLOT_COUNT = ATTRIBUTE_TEX_COORD + 8,
};

enum {
    MAX_PATCH_VERTICES = 32,
    MAX_TESS_LEVEL = 64,
    OUTER_TESS_LEVELS = 4,
    TESS_LEVELS = OUTER_TESS_LEVELS + 2,
};

// The words that a stage before rasterisation may write. Add the component to a vector's slot.
enum varying_slot {
    SLOT_POSITION = 0,
    SLOT_CLIP_VERTEX = 4,
    SLOT_POINT_SIZE = 8,
    SLOT_LAYER,
    SLOT_VIEWPORT_INDEX,
    SLOT_PRIMITIVE_ID,
    SLOT_CLIP_DISTANCE, // 8
    SLOT_CULL_DISTANCE = SLOT_CLIP_DISTANCE + 8,
    // A fragment stage's gl_Color and gl_SecondaryColor ask for the front slots. Clamping them,
    // and choosing the back ones, is the rasteriser's work.
    SLOT_FRONT_COLOR = SLOT_CULL_DISTANCE + 8,
    SLOT_FRONT_SECONDARY_COLOR = SLOT_FRONT_COLOR + 4,
    SLOT_BACK_COLOR = SLOT_FRONT_SECONDARY_COLOR + 4,
    SLOT_BACK_SECONDARY_COLOR = SLOT_BACK_COLOR + 4,
    SLOT_TEX_COORD = SLOT_BACK_SECONDARY_COLOR + 4, // 8 vectors
    SLOT_FOG_COORD = SLOT_TEX_COORD + 32,
    SLOT_TESS_LEVELS = SLOT_FOG_COORD + 4,        // the outer ones, and then the inner ones
    SLOT_STREAM = SLOT_TESS_LEVELS + TESS_LEVELS, // that a geometry stage emits the vertex to
    SLOT_USER = SLOT_STREAM + 2,
    SLOT_COUNT = SLOT_USER + 512,
};

// The words that a fragment stage may write.
enum fragment_slot {
    SLOT_FRAG_COLOR = 0,                           // + 4 * location + component
    SLOT_FRAG_SECOND_COLOR = SLOT_FRAG_COLOR + 32, // index 1 of location 0, for dual sources
    SLOT_FRAG_DEPTH = SLOT_FRAG_SECOND_COLOR + 4,
    SLOT_FRAG_SAMPLE_MASK,
    SLOT_FRAG_STENCIL,
};

enum input_source {
    INPUT_ATTRIBUTE, // word `component` of attribute `slot`
    INPUT_VARYING,   // `slot` of the stage before; if the inputs are arrays, of `vertex`
    INPUT_VERTEX_ID,
    INPUT_INSTANCE_ID,
    INPUT_BASE_VERTEX,
    INPUT_BASE_INSTANCE,
    INPUT_DRAW_ID,
    // gl_PrimitiveIDIn; or a fragment's gl_PrimitiveID, which is SLOT_PRIMITIVE_ID if there is a
    // geometry stage.
    INPUT_PRIMITIVE_ID,
    INPUT_INVOCATION_ID,
    INPUT_PATCH_VERTICES,
    INPUT_TESS_COORD,   // by `component`
    INPUT_FRAG_COORD,   // by `component`; mind origin_upper_left and pixel_center_integer
    INPUT_FRONT_FACING, // 0 or ~0
    INPUT_POINT_COORD,  // by `component`
    INPUT_SAMPLE_ID,
    INPUT_SAMPLE_POSITION, // by `component`
    INPUT_SAMPLE_MASK,
    // These are a compute stage's, and all but the first are by `component`.
    INPUT_LOCAL_INDEX,
    INPUT_LOCAL_ID,
    INPUT_GLOBAL_ID,
    INPUT_GROUP_ID,
    INPUT_GROUP_COUNT,
    INPUT_SAMPLE_OFFSET, // `component` of the way from the pixel's centre to sample `slot`
    INPUT_OFFSET_ERROR,  // how far a driver may be from interpolateAtOffset's place; for us, 0
    INPUT_HELPER,        // gl_HelperInvocation
    // What the framebuffer holds at the fragment.
    INPUT_LAST_COLOR, // `component` of location `slot`
    INPUT_LAST_DEPTH,
    INPUT_LAST_STENCIL, // as a float
};

enum interpolation {
    INTERPOLATE_SMOOTH,
    INTERPOLATE_FLAT, // copy the bits: it may be an integer
    INTERPOLATE_NOPERSPECTIVE,
    INTERPOLATE_SHADE_MODEL, // gl_Color and gl_SecondaryColor: as glShadeModel says
};

// Where a fragment's varying or gl_FragCoord.w is taken. All but the first serve interpolateAt*.
enum input_site {
    SITE_DECLARED,
    SITE_CENTROID,
    SITE_CENTRE,
    SITE_RIGHT, // the centre of the next pixel
    SITE_ABOVE,
    SITE_COUNT,
};

struct stage_input {
    enum input_source source;
    int slot, component, vertex;
    GLenum scalar; // as in struct glsl_type; of a 64-bit one, it is one of the two words
    enum interpolation interpolation;
    bool centroid, per_sample;
    enum input_site site;
};

struct stage_code {
    enum shader_stage stage;
    // Input register i is inputs[i]. Only the words that the code reads are here, sorted by
    // source, vertex, slot and component.
    struct stage_input *inputs;
    int input_count;
    // The output register of each slot, or -1 if the code never writes it. The registers are
    // numbered in the order of the slots. Vertex and geometry stages always have SLOT_POSITION,
    // and a fragment stage has all four words of a colour or none.
    int16_t output_of[SLOT_COUNT];
    int output_count;

    uint64_t attributes;  // 1 << slot for each attribute that it reads
    int clip_distances;   // the size of gl_ClipDistance if it is written, else 0
    int cull_distances;   // likewise
    bool broadcast_color; // it writes gl_FragColor: location 0 goes to every draw buffer
    // For each location: GL_FLOAT, GL_INT, GL_UNSIGNED_INT, or 0 if it is not written; and how
    // many components were declared. The others hold (0, 0, 0, 1).
    GLenum color_scalar[8];
    int color_components[8];
    bool discards;
    bool needs_quads; // takes derivatives or implicit levels of detail, so helper lanes matter
    bool per_sample;  // reads gl_SampleID, gl_SamplePosition or a `sample` input
    bool early_fragment_tests, post_depth_coverage;
    bool noncoherent;       // what it fetches from the framebuffer needs a barrier
    uint32_t blend_support; // see advanced_equations.h
    bool origin_upper_left, pixel_center_integer;

    // These two are about storage blocks, images and atomic counters.
    bool reads_memory, writes_memory;
    int shared_bytes; // of a work group's variables

    struct ir_program *ir;
    struct machine_code *machine_code;
};
