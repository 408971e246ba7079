#include "reference/shader/stage_table.h"

#include <glslang/Include/glslang_c_shader_types.h>
#include <spirv/unified1/spirv.h>

#include "formats/base/alloc.h"

const struct stage_row stage_table[STAGE_COUNT] = {
    [STAGE_VERTEX] =
        {
            .name = "vertex",
            .type = GL_VERTEX_SHADER,
            .bit = GL_VERTEX_SHADER_BIT,
            .traits = TRAIT_IN_DRAWS | TRAIT_BEFORE_RASTER | TRAIT_FIXED_FUNCTION,
            .glslang_stage = GLSLANG_STAGE_VERTEX,
            .execution_model = SpvExecutionModelVertex,
            .limits = {GL_MAX_VERTEX_UNIFORM_COMPONENTS, GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS,
                       GL_MAX_VERTEX_UNIFORM_BLOCKS, GL_NONE, GL_MAX_VERTEX_SHADER_STORAGE_BLOCKS,
                       GL_MAX_VERTEX_IMAGE_UNIFORMS, GL_MAX_VERTEX_ATOMIC_COUNTERS,
                       GL_MAX_VERTEX_ATOMIC_COUNTER_BUFFERS, GL_MAX_VERTEX_OUTPUT_COMPONENTS},
            .subroutines = GL_VERTEX_SUBROUTINE,
            .subroutine_uniforms = GL_VERTEX_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_VERTEX_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_VERTEX_SHADER,
        },
    [STAGE_TESS_CONTROL] =
        {
            .name = "tessellation control",
            .type = GL_TESS_CONTROL_SHADER,
            .bit = GL_TESS_CONTROL_SHADER_BIT,
            .traits = TRAIT_IN_DRAWS | TRAIT_BEFORE_RASTER | TRAIT_RESHAPES | TRAIT_ARRAYED_INPUTS |
                      TRAIT_ARRAYED_OUTPUTS | TRAIT_EMITS,
            .glslang_stage = GLSLANG_STAGE_TESSCONTROL,
            .execution_model = SpvExecutionModelTessellationControl,
            .limits = {GL_MAX_TESS_CONTROL_UNIFORM_COMPONENTS,
                       GL_MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS, GL_MAX_TESS_CONTROL_UNIFORM_BLOCKS,
                       GL_MAX_TESS_CONTROL_INPUT_COMPONENTS,
                       GL_MAX_TESS_CONTROL_SHADER_STORAGE_BLOCKS,
                       GL_MAX_TESS_CONTROL_IMAGE_UNIFORMS, GL_MAX_TESS_CONTROL_ATOMIC_COUNTERS,
                       GL_MAX_TESS_CONTROL_ATOMIC_COUNTER_BUFFERS,
                       GL_MAX_TESS_CONTROL_OUTPUT_COMPONENTS},
            .subroutines = GL_TESS_CONTROL_SUBROUTINE,
            .subroutine_uniforms = GL_TESS_CONTROL_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_CONTROL_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_TESS_CONTROL_SHADER,
            .program_parameters = {GL_TESS_CONTROL_OUTPUT_VERTICES},
        },
    [STAGE_TESS_EVALUATION] =
        {
            .name = "tessellation evaluation",
            .type = GL_TESS_EVALUATION_SHADER,
            .bit = GL_TESS_EVALUATION_SHADER_BIT,
            .traits = TRAIT_IN_DRAWS | TRAIT_BEFORE_RASTER | TRAIT_RESHAPES | TRAIT_ARRAYED_INPUTS,
            .glslang_stage = GLSLANG_STAGE_TESSEVALUATION,
            .execution_model = SpvExecutionModelTessellationEvaluation,
            .limits = {GL_MAX_TESS_EVALUATION_UNIFORM_COMPONENTS,
                       GL_MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS,
                       GL_MAX_TESS_EVALUATION_UNIFORM_BLOCKS,
                       GL_MAX_TESS_EVALUATION_INPUT_COMPONENTS,
                       GL_MAX_TESS_EVALUATION_SHADER_STORAGE_BLOCKS,
                       GL_MAX_TESS_EVALUATION_IMAGE_UNIFORMS,
                       GL_MAX_TESS_EVALUATION_ATOMIC_COUNTERS,
                       GL_MAX_TESS_EVALUATION_ATOMIC_COUNTER_BUFFERS,
                       GL_MAX_TESS_EVALUATION_OUTPUT_COMPONENTS},
            .subroutines = GL_TESS_EVALUATION_SUBROUTINE,
            .subroutine_uniforms = GL_TESS_EVALUATION_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_TESS_EVALUATION_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_TESS_EVALUATION_SHADER,
            .program_parameters = {GL_TESS_GEN_MODE, GL_TESS_GEN_SPACING, GL_TESS_GEN_VERTEX_ORDER,
                                   GL_TESS_GEN_POINT_MODE},
        },
    [STAGE_GEOMETRY] =
        {
            .name = "geometry",
            .type = GL_GEOMETRY_SHADER,
            .bit = GL_GEOMETRY_SHADER_BIT,
            .traits = TRAIT_IN_DRAWS | TRAIT_BEFORE_RASTER | TRAIT_RESHAPES | TRAIT_ARRAYED_INPUTS |
                      TRAIT_EMITS,
            .glslang_stage = GLSLANG_STAGE_GEOMETRY,
            .execution_model = SpvExecutionModelGeometry,
            .limits = {GL_MAX_GEOMETRY_UNIFORM_COMPONENTS, GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS,
                       GL_MAX_GEOMETRY_UNIFORM_BLOCKS, GL_MAX_GEOMETRY_INPUT_COMPONENTS,
                       GL_MAX_GEOMETRY_SHADER_STORAGE_BLOCKS, GL_MAX_GEOMETRY_IMAGE_UNIFORMS,
                       GL_MAX_GEOMETRY_ATOMIC_COUNTERS, GL_MAX_GEOMETRY_ATOMIC_COUNTER_BUFFERS,
                       GL_MAX_GEOMETRY_OUTPUT_COMPONENTS},
            .subroutines = GL_GEOMETRY_SUBROUTINE,
            .subroutine_uniforms = GL_GEOMETRY_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_GEOMETRY_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_GEOMETRY_SHADER,
            .program_parameters = {GL_GEOMETRY_VERTICES_OUT, GL_GEOMETRY_INPUT_TYPE,
                                   GL_GEOMETRY_OUTPUT_TYPE, GL_GEOMETRY_SHADER_INVOCATIONS},
        },
    [STAGE_FRAGMENT] =
        {
            .name = "fragment",
            .type = GL_FRAGMENT_SHADER,
            .bit = GL_FRAGMENT_SHADER_BIT,
            .traits = TRAIT_IN_DRAWS | TRAIT_FIXED_FUNCTION,
            .glslang_stage = GLSLANG_STAGE_FRAGMENT,
            .execution_model = SpvExecutionModelFragment,
            .limits = {GL_MAX_FRAGMENT_UNIFORM_COMPONENTS, GL_MAX_TEXTURE_IMAGE_UNITS,
                       GL_MAX_FRAGMENT_UNIFORM_BLOCKS, GL_MAX_FRAGMENT_INPUT_COMPONENTS,
                       GL_MAX_FRAGMENT_SHADER_STORAGE_BLOCKS, GL_MAX_FRAGMENT_IMAGE_UNIFORMS,
                       GL_MAX_FRAGMENT_ATOMIC_COUNTERS, GL_MAX_FRAGMENT_ATOMIC_COUNTER_BUFFERS},
            .subroutines = GL_FRAGMENT_SUBROUTINE,
            .subroutine_uniforms = GL_FRAGMENT_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_FRAGMENT_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_FRAGMENT_SHADER,
        },
    [STAGE_COMPUTE] =
        {
            .name = "compute",
            .type = GL_COMPUTE_SHADER,
            .bit = GL_COMPUTE_SHADER_BIT,
            .glslang_stage = GLSLANG_STAGE_COMPUTE,
            .execution_model = SpvExecutionModelGLCompute,
            .limits = {GL_MAX_COMPUTE_UNIFORM_COMPONENTS, GL_MAX_COMPUTE_TEXTURE_IMAGE_UNITS,
                       GL_MAX_COMPUTE_UNIFORM_BLOCKS, GL_NONE, GL_MAX_COMPUTE_SHADER_STORAGE_BLOCKS,
                       GL_MAX_COMPUTE_IMAGE_UNIFORMS, GL_MAX_COMPUTE_ATOMIC_COUNTERS,
                       GL_MAX_COMPUTE_ATOMIC_COUNTER_BUFFERS},
            .subroutines = GL_COMPUTE_SUBROUTINE,
            .subroutine_uniforms = GL_COMPUTE_SUBROUTINE_UNIFORM,
            .counters_referenced_by = GL_ATOMIC_COUNTER_BUFFER_REFERENCED_BY_COMPUTE_SHADER,
            .block_referenced_by = GL_UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER,
            .resource_referenced_by = GL_REFERENCED_BY_COMPUTE_SHADER,
            .program_parameters = {GL_COMPUTE_WORK_GROUP_SIZE},
        },
};

enum shader_stage shader_stage_of(GLenum type)
{
    EACH_STAGE(stage, ALL_STAGES)
        if (stage_table[stage].type == type)
            return stage;
    return STAGE_COUNT;
}

enum shader_stage stage_referencing_block(GLenum parameter)
{
    EACH_STAGE(stage, ALL_STAGES)
        if (stage_table[stage].block_referenced_by == parameter)
            return stage;
    return STAGE_COUNT;
}

enum shader_stage stage_of_program_parameter(GLenum parameter)
{
    EACH_STAGE(stage, ALL_STAGES) {
        const struct stage_row *row = &stage_table[stage];
        for (size_t i = 0; i < COUNT_OF(row->program_parameters) && row->program_parameters[i]; i++)
            if (row->program_parameters[i] == parameter)
                return stage;
    }
    return STAGE_COUNT;
}

const char *shader_stage_name(enum shader_stage stage)
{
    return stage < STAGE_COUNT ? stage_table[stage].name : "unknown";
}

stage_set stages_with(enum stage_trait trait)
{
    stage_set set = 0;
    for (enum shader_stage stage = 0; stage < STAGE_COUNT; stage++)
        set |= (stage_set)stage_has(stage, trait) << stage;
    return set;
}

stage_set stages_offered(const struct api_features *features)
{
    stage_set set = 0;
    EACH_STAGE(stage, ALL_STAGES)
        set |= (stage_set)api_features_have_enum(features, stage_table[stage].type) << stage;
    return set;
}

static enum shader_stage last_of(stage_set set)
{
    enum shader_stage last = STAGE_COUNT;
    EACH_STAGE(stage, set)
        last = stage;
    return last;
}

enum shader_stage stage_before(stage_set present, enum shader_stage stage)
{
    bool in_draws = stage_has(stage, TRAIT_IN_DRAWS);
    return last_of(in_draws ? present & stages_with(TRAIT_IN_DRAWS) & ((1U << stage) - 1) : 0);
}

enum shader_stage stage_after(stage_set present, enum shader_stage stage)
{
    return stage_from(present & stages_with(TRAIT_IN_DRAWS), stage + 1);
}

enum shader_stage stage_last_before_raster(stage_set present)
{
    return last_of(present & stages_with(TRAIT_BEFORE_RASTER));
}
