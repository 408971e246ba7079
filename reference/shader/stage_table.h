// The shader stages as data. Code that is not about one particular stage loops over this table or
// looks a stage up in it.
#pragma once

#include "formats/api/features.h"
#include "generated/gl.h"

// They are in the order in which a draw runs them. A search that finds none gives STAGE_COUNT.
enum shader_stage {
    STAGE_VERTEX,
    STAGE_TESS_CONTROL,
    STAGE_TESS_EVALUATION,
    STAGE_GEOMETRY,
    STAGE_FRAGMENT,
    STAGE_COMPUTE,
    STAGE_COUNT,
};

// It has the bit 1 << stage for each member.
typedef unsigned stage_set;
#define ALL_STAGES ((1U << STAGE_COUNT) - 1)

enum stage_trait {
    TRAIT_IN_DRAWS = 1 << 0,        // A stage without this cannot be linked with others.
    TRAIT_BEFORE_RASTER = 1 << 1,   // The last of these in use feeds rasterisation and feedback.
    TRAIT_RESHAPES = 1 << 2,        // It puts primitives of its own in place of the draw's.
    TRAIT_ARRAYED_INPUTS = 1 << 3,  // Each input has an element for each vertex.
    TRAIT_ARRAYED_OUTPUTS = 1 << 4, // So has each output.
    TRAIT_EMITS = 1 << 5,           // Its code hands its outputs on, a vertex at a time.
    TRAIT_FIXED_FUNCTION = 1 << 6,  // Fixed function or an assembly program can stand in for it.
};

enum stage_limit {
    STAGE_LIMIT_UNIFORM_COMPONENTS,
    STAGE_LIMIT_SAMPLERS,
    STAGE_LIMIT_UNIFORM_BLOCKS,
    STAGE_LIMIT_INPUT_COMPONENTS,
    STAGE_LIMIT_STORAGE_BLOCKS,
    STAGE_LIMIT_IMAGES,
    STAGE_LIMIT_COUNTERS,
    STAGE_LIMIT_COUNTER_BUFFERS,
    STAGE_LIMIT_OUTPUT_COMPONENTS,
    STAGE_LIMIT_COUNT,
};

struct stage_row {
    const char *name;                 // as in "the vertex shader"
    GLenum type;                      // for glCreateShader
    GLbitfield bit;                   // for glUseProgramStages
    unsigned traits;                  // of enum stage_trait
    unsigned glslang_stage;           // a glslang_stage_t
    unsigned execution_model;         // a SpvExecutionModel
    GLenum limits[STAGE_LIMIT_COUNT]; // GL_NONE where the stage has no such limit
    GLenum block_referenced_by, counters_referenced_by, resource_referenced_by;
    GLenum subroutines, subroutine_uniforms; // its program interfaces
    GLenum program_parameters[4];            // those of glGetProgramiv that need the stage
};

extern const struct stage_row stage_table[STAGE_COUNT];

// Finds the stage of GL_VERTEX_SHADER and the like.
enum shader_stage shader_stage_of(GLenum type);
// Finds the stage of a GL_UNIFORM_BLOCK_REFERENCED_BY_*.
enum shader_stage stage_referencing_block(GLenum parameter);
// Finds the stage that a parameter of glGetProgramiv is about.
enum shader_stage stage_of_program_parameter(GLenum parameter);
const char *shader_stage_name(enum shader_stage stage);

stage_set stages_with(enum stage_trait trait);
// The stages that a context's version and extensions have, according to gl.xml.
stage_set stages_offered(const struct api_features *features);
// These find the neighbours of a stage, and the stage that feeds rasterisation, in a draw that has
// the stages of `present`.
enum shader_stage stage_before(stage_set present, enum shader_stage stage);
enum shader_stage stage_after(stage_set present, enum shader_stage stage);
enum shader_stage stage_last_before_raster(stage_set present);

static inline bool stage_has(enum shader_stage stage, enum stage_trait trait)
{
    return stage_table[stage].traits & trait;
}

// Finds the first member of a set that is not before `first`.
static inline enum shader_stage stage_from(stage_set set, unsigned first)
{
    return (enum shader_stage)__builtin_ctz((set >> first << first) | 1U << STAGE_COUNT);
}

// Visits the members of a set in order. The set is evaluated once.
#define EACH_STAGE(stage, set)                                                        \
    for (stage_set stage##_members = (set), (stage) = stage_from(stage##_members, 0); \
         (stage) < STAGE_COUNT; (stage) = stage_from(stage##_members, (stage) + 1))
#define EACH_DRAW_STAGE(stage) EACH_STAGE(stage, stages_with(TRAIT_IN_DRAWS))
