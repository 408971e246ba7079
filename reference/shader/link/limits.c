// Holds what a program uses against the context's limits.
#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

static const struct resource_kind {
    const char *name; // NULL for what is counted elsewhere
    GLenum combined;  // the limit for all stages together
    bool may_be_none; // a limit of 0 is meant, and is not a want of information
} kinds[STAGE_LIMIT_COUNT] = {
    [STAGE_LIMIT_UNIFORM_COMPONENTS] = {"uniform components"},
    [STAGE_LIMIT_SAMPLERS] = {"samplers", GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS},
    [STAGE_LIMIT_UNIFORM_BLOCKS] = {"uniform blocks", GL_MAX_COMBINED_UNIFORM_BLOCKS},
    [STAGE_LIMIT_STORAGE_BLOCKS] = {"storage blocks", GL_MAX_COMBINED_SHADER_STORAGE_BLOCKS, true},
    [STAGE_LIMIT_IMAGES] = {"images", GL_MAX_COMBINED_IMAGE_UNIFORMS, true},
    [STAGE_LIMIT_COUNTERS] = {"atomic counters", GL_MAX_COMBINED_ATOMIC_COUNTERS, true},
    [STAGE_LIMIT_COUNTER_BUFFERS] = {"atomic counter buffers",
                                     GL_MAX_COMBINED_ATOMIC_COUNTER_BUFFERS, true},
};

static int limit_for(const struct linker *linker, const struct resource_kind *kind, GLenum name)
{
    const struct shader_environment *environment = linker->environment;
    int limit;
    bool known = environment->limit && environment->limit(environment->user, name, 0, &limit);
    return known && (limit > 0 || kind->may_be_none) ? limit : INT32_MAX;
}

static void count_resources(const struct executable *executable, enum shader_stage stage,
                            int *counts)
{
    static const enum stage_limit limit_of[] = {
        [GLSL_NUMBER] = STAGE_LIMIT_UNIFORM_COMPONENTS,
        [GLSL_SAMPLER] = STAGE_LIMIT_SAMPLERS,
        [GLSL_IMAGE] = STAGE_LIMIT_IMAGES,
        [GLSL_ATOMIC_COUNTER] = STAGE_LIMIT_COUNTERS,
    };
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *info = &executable->uniforms[i];
        if (info->stages >> stage & 1 && info->block < 0 && !info->builtin)
            counts[limit_of[info->type->kind]] += info->size * glsl_type_words(info->type);
    }
    for (int i = 0; i < executable->block_count; i++)
        counts[STAGE_LIMIT_UNIFORM_BLOCKS] += (int)(executable->blocks[i].stages >> stage & 1);
    for (int i = 0; i < executable->storage_block_count; i++)
        counts[STAGE_LIMIT_STORAGE_BLOCKS] +=
            (int)(executable->storage_blocks[i].stages >> stage & 1);
    for (int i = 0; i < executable->counter_buffer_count; i++)
        counts[STAGE_LIMIT_COUNTER_BUFFERS] +=
            (int)(executable->counter_buffers[i].stages >> stage & 1);
}

// A block that is not `packed` is active even if it is not used. Drivers differ in whether it then
// counts against its stage's limit, so one that is followed is not held to that.
static void count_idle_blocks(const struct linked_stage *stage, int *counts)
{
    EACH_DECLARATION(declaration, stage)
        if (declaration->layout && !declaration->layout->packed && !declaration->used)
            counts[declaration->storage == SpvStorageClassStorageBuffer
                       ? STAGE_LIMIT_STORAGE_BLOCKS
                       : STAGE_LIMIT_UNIFORM_BLOCKS] += declaration->copies;
}

static void check_totals(struct linker *linker, const int *totals)
{
    const struct executable *executable = linker->executable;
    for (int i = 0; i < STAGE_LIMIT_COUNT; i++)
        if (kinds[i].combined && totals[i] > limit_for(linker, &kinds[i], kinds[i].combined))
            link_liberty(linker, "the stages together have too many %s (%d)", kinds[i].name,
                         totals[i]);
    int written = totals[STAGE_LIMIT_STORAGE_BLOCKS] + totals[STAGE_LIMIT_IMAGES], outputs = 0;
    for (int i = 0; i < executable->output_count; i++)
        outputs += executable->outputs[i].location >= 0 ? executable->outputs[i].size : 0;
    if (written &&
        written + outputs > link_limit(linker, GL_MAX_COMBINED_SHADER_OUTPUT_RESOURCES, INT32_MAX))
        link_liberty(linker, "there are too many images, storage blocks and outputs together (%d)",
                     written + outputs);
    for (int i = 0; i < executable->counter_buffer_count; i++)
        if (executable->counter_buffers[i].size >
            link_limit(linker, GL_MAX_ATOMIC_COUNTER_BUFFER_SIZE, INT32_MAX))
            link_liberty(linker, "the atomic counters of binding %d take too many bytes",
                         executable->counter_buffers[i].binding);
}

// A driver counts only what its optimiser leaves, so one that is followed may let these pass.
void check_resource_limits(struct linker *linker)
{
    int totals[STAGE_LIMIT_COUNT] = {0};
    EACH_STAGE(stage, linker->executable->stages) {
        int counts[STAGE_LIMIT_COUNT] = {0};
        count_resources(linker->executable, stage, counts);
        for (int i = 0; i < STAGE_LIMIT_COUNT; i++)
            totals[i] += counts[i];
        if (linker->environment->rules == SHADER_RULES_STRICT)
            count_idle_blocks(&linker->stages[stage], counts);
        for (int i = 0; i < STAGE_LIMIT_COUNT; i++) {
            if (counts[i] && counts[i] > limit_for(linker, &kinds[i], stage_table[stage].limits[i]))
                (kinds[i].may_be_none ? link_liberty : link_error)(
                    linker, "the %s shader has too many %s (%d)", shader_stage_name(stage),
                    kinds[i].name, counts[i]);
        }
    }
    check_totals(linker, totals);
}

// glslang makes a size of 1 where none is declared.
static bool declares_local_size(const struct linked_stage *stage)
{
    static const char *const qualifiers[] = {"local_size_x", "local_size_y", "local_size_z"};
    for (size_t i = 0; i < stage->shaders.count; i++)
        for (size_t axis = 0; axis < COUNT_OF(qualifiers); axis++)
            if (find_word(stage->shaders.items[i]->text, qualifiers[axis]))
                return true;
    return false;
}

void link_compute(struct linker *linker)
{
    const struct linked_stage *stage = &linker->stages[STAGE_COMPUTE];
    const struct spirv_module *module = stage->module;
    if (!module)
        return;
    struct executable *executable = linker->executable;
    const uint32_t *size = spirv_mode(module, SpvExecutionModeLocalSize);
    if (!size || !declares_local_size(stage)) {
        link_error(linker, "the compute shader does not declare its local size");
        return;
    }
    double invocations = 1;
    for (size_t axis = 0; axis < COUNT_OF(executable->local_size); axis++)
        invocations *= executable->local_size[axis] = clamp_int(size[axis], 1, INT32_MAX);
    if (invocations > link_limit(linker, GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, 1024))
        link_error(linker, "a work group has too many invocations (%.0f)", invocations);
    int64_t bytes = 0;
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t variable = module->globals.items[i];
        if (spirv_storage(module, variable) == SpvStorageClassWorkgroup &&
            module->ids[variable].used)
            bytes += module->ids[spirv_held_type(module, variable)].size * (int)sizeof(uint32_t);
    }
    executable->shared_size = clamp_int(bytes, 0, INT32_MAX);
    if (bytes > link_limit(linker, GL_MAX_COMPUTE_SHARED_MEMORY_SIZE, 32768))
        link_error(linker, "the shared variables take too many bytes (%d)",
                   executable->shared_size);
}
