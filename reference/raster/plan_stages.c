// The code, uniforms, blocks and textures of each stage.
#include "formats/base/integers.h"
#include "reference/raster/state.h"
#include "reference/state/feedback.h"
#include "reference/state/program.h"
#include "reference/state/vertex_array.h"

#include <string.h>

// The built-in uniforms that every kind of context has.
static bool fill_common_uniform(const struct plan *plan, const char *name, uint32_t *word)
{
    const float *range = plan->viewport.depth_range;
    union word value;
    if (!strcmp(name, "gl_DepthRange.near"))
        value.f = range[0];
    else if (!strcmp(name, "gl_DepthRange.far"))
        value.f = range[1];
    else if (!strcmp(name, "gl_DepthRange.diff"))
        value.f = range[1] - range[0];
    else if (!strcmp(name, "gl_NumSamples"))
        value.i = plan->samples.count;
    else
        return false;
    *word = value.u;
    return true;
}

// Built-in uniforms go into a copy, since other contexts may be using the program.
static const uint32_t *words_of(struct context *context, const struct plan *plan,
                                const struct linkage *linkage, struct stage_storage *storage)
{
    const struct executable *executable = linkage->executable;
    bool copied = false, legacy = false;
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *uniform = &executable->uniforms[i];
        if (!uniform->builtin)
            continue;
        if (!copied) {
            RESERVE(storage->words, executable->word_count);
            memcpy(storage->words.items, linkage->words,
                   (size_t)executable->word_count * sizeof *linkage->words);
            copied = true;
        }
        legacy |= !fill_common_uniform(plan, uniform->name, &storage->words.items[uniform->word]);
    }
    if (legacy)
        legacy_fill_uniforms(context, executable, storage->words.items);
    return copied ? storage->words.items : linkage->words;
}

static const struct block_memory *blocks_of(const struct context *context,
                                            const struct linkage *linkage,
                                            struct stage_storage *storage)
{
    RESERVE(storage->blocks, linkage->executable->block_count);
    for (int i = 0; i < linkage->executable->block_count; i++) {
        unsigned binding = (unsigned)linkage->block_bindings[i];
        const struct buffer_range *range =
            &context->buffers->uniform[binding % MAX_BUFFER_BINDINGS];
        size_t size = range->buffer ? buffer_range_size(range) : 0;
        storage->blocks.items[i] =
            (struct block_memory){size ? range->buffer->store.bytes + range->offset : NULL, size,
                                  size ? &range->buffer->store : NULL};
    }
    return storage->blocks.items;
}

static bool plan_stage_textures(struct context *context, const struct plan *plan,
                                struct stage_plan *stage)
{
    const struct executable *executable = stage->executable;
    if (!stage->code)
        return true;
    struct stage_storage *storage = &context->raster->stages[stage->code->stage];
    RESERVE(storage->textures, executable->sampler_count);
    stage->textures = storage->textures.items;
    for (int i = 0; i < executable->sampler_count; i++) {
        const struct sampler_info *sampler = &executable->samplers[i];
        if (sampler->stages >> stage->code->stage & 1 &&
            !plan_texture(context, plan, sampler->type, stage->words[sampler->word],
                          &storage->textures.items[i]))
            return false;
    }
    return true;
}

bool plan_textures(struct context *context, struct plan *plan)
{
    EACH_DRAW_STAGE(stage)
        if (!plan_stage_textures(context, plan, &plan->stages[stage]))
            return false;
    return true;
}

static bool plan_stage(struct context *context, struct plan *plan, enum shader_stage which)
{
    struct stage_plan *stage = &plan->stages[which];
    const struct program *program = program_for_stage(context, which);
    const struct executable *executable = NULL;
    if (program) {
        struct stage_storage *storage = &context->raster->stages[which];
        executable = program->linkage->executable;
        if (!executable || !executable->code[which]) {
            context_note_unsupported(context, "the program's %s shader", shader_stage_name(which));
            return false;
        }
        stage->words = words_of(context, plan, program->linkage, storage);
        stage->blocks = blocks_of(context, program->linkage, storage);
    } else if (stage_has(which, TRAIT_FIXED_FUNCTION) && context_has_fixed_function(context)) {
        struct legacy_stage legacy = which == STAGE_VERTEX
                                         ? legacy_vertex_stage(context)
                                         : legacy_fragment_stage(context, plan->draw);
        executable = legacy.executable;
        stage->words = legacy.uniforms;
        if (!executable)
            return false;
    } else {
        return true;
    }
    stage->code = executable->code[which];
    stage->executable = executable;
    return true;
}

bool plan_compute_stage(struct context *context, struct plan *plan)
{
    memset(plan->stages, 0, sizeof plan->stages);
    if (!plan_stage(context, plan, STAGE_COMPUTE) || !plan->compute.code)
        return false;
    plan_memory(context, plan);
    return plan_stage_textures(context, plan, &plan->compute);
}

static void plan_tessellation(const struct context *context, struct plan *plan)
{
    const struct vertex_state *state = context->vertices;
    struct tessellation_plan *tessellation = &plan->tessellation;
    *tessellation = (struct tessellation_plan){plan->tess_evaluation.executable->tessellation,
                                               min_int(state->patch_vertices, MAX_PATCH_VERTICES),
                                               MAX_TESS_LEVEL};
    if (plan->tess_control.code)
        tessellation->layout.control_vertices =
            plan->tess_control.executable->tessellation.control_vertices;
    memcpy(tessellation->default_levels, state->patch_outer_levels,
           sizeof state->patch_outer_levels);
    memcpy(tessellation->default_levels + OUTER_TESS_LEVELS, state->patch_inner_levels,
           sizeof state->patch_inner_levels);
}

bool plan_stages(struct context *context, struct plan *plan)
{
    memset(plan->stages, 0, sizeof plan->stages);
    plan->last_stage = STAGE_VERTEX;
    plan->capture = NULL;
    if (!plan->discard && !plan->reports_vertices && !plan_stage(context, plan, STAGE_FRAGMENT))
        return false;
    if (!plan->draw)
        return true;
    if (!plan_stage(context, plan, STAGE_VERTEX) || !plan->vertex.code)
        return false;
    if (!plan->draw->count)
        return true; // the raster position goes no further
    EACH_STAGE(stage, program_stages_in_use(context) & stages_with(TRAIT_RESHAPES)) {
        if (!plan_stage(context, plan, stage))
            return false;
        plan->last_stage = stage;
    }
    if (plan->tess_evaluation.code)
        plan_tessellation(context, plan);
    if (plan->geometry.code)
        plan->geometry_layout = plan->geometry.executable->geometry;
    plan->point.size_from_shader &= plan_last_code(plan)->output_of[SLOT_POINT_SIZE] >= 0;
    if (plan_last_code(plan)->output_of[SLOT_VIEWPORT_INDEX] >= 0)
        plan_viewport_array(context, plan);
    const struct program *source = feedback_capturing(context) ? feedback_source(context) : NULL;
    if (source)
        plan->capture = &source->linkage->executable->feedback;
    return true;
}
