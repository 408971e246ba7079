#include "reference/commands/side_effects.h"

#include "reference/shader/ir/ir.h"
#include "reference/state/program.h"
#include "reference/state/texture.h"
#include "reference/state/unknown.h"

static bool has_side_effects(const struct program *program)
{
    const struct executable *executable = program ? program->linkage->executable : NULL;
    return program && (!executable || executable->side_effects || executable->partial_reflection);
}

bool draw_has_side_effects(const struct context *context)
{
    bool writes = false;
    for (enum shader_stage stage = 0; stage < STAGE_COUNT; stage++)
        writes |= has_side_effects(program_for_stage(context, stage));
    return writes;
}

static void mark_image_unit(const struct context *context, const struct image_unit *unit)
{
    if (!unit->texture || unit->access == GL_READ_ONLY)
        return;
    buffer_range_mark_unknown(&unit->texture->buffer);
    const struct image *image = texture_image(unit->texture, unit->level, ALL_FACES);
    image_mark(context, image, image_box(image), COMPONENT_ALL, unknown_because("image stores"));
    // A mipmap that a shader writes is no longer as it was generated.
    for (int layer = 0; image->planes && layer < image->layers; layer++)
        if (unit->level != texture_base_level(unit->texture))
            plane_renew_serial(image->planes[layer]);
}

static void mark_all_bound(const struct context *context)
{
    for (int i = 0; i < MAX_BUFFER_BINDINGS; i++) {
        buffer_range_mark_unknown(&context->buffers->storage[i]);
        buffer_range_mark_unknown(&context->buffers->atomic[i]);
    }
    for (int i = 0; i < context_limit(context, GL_MAX_IMAGE_UNITS); i++)
        mark_image_unit(context, &context->textures->image_units[i]);
}

static void mark_written(const struct context *context, const struct linkage *linkage,
                         const struct ir_program *code)
{
    const struct executable *executable = linkage->executable;
    const struct buffer_state *buffers = context->buffers;
    for (int i = 0; i < executable->storage_block_count; i++)
        if (ir_accesses(code, SPACE_STORAGE, i, access_writes))
            buffer_range_mark_unknown(
                &buffers->storage[(unsigned)linkage->storage_bindings[i] % MAX_BUFFER_BINDINGS]);
    for (int i = 0; i < executable->counter_buffer_count; i++)
        if (ir_accesses(code, SPACE_COUNTERS, i, access_writes))
            buffer_range_mark_unknown(
                &buffers->atomic[(unsigned)executable->counter_buffers[i].binding %
                                 MAX_BUFFER_BINDINGS]);
    for (int i = 0; i < executable->image_count; i++)
        if (ir_accesses(code, SPACE_IMAGE, i, access_writes))
            mark_image_unit(
                context,
                &context->textures
                     ->image_units[linkage->words[executable->images[i].word] % MAX_TEXTURE_UNITS]);
}

void side_effects_mark_unknown(struct context *context, stage_set stages)
{
    EACH_STAGE(stage, stages) {
        const struct program *program = program_for_stage(context, stage);
        if (!has_side_effects(program))
            continue;
        const struct executable *executable = program->linkage->executable;
        const struct stage_code *code = executable ? executable->code[stage] : NULL;
        if (!code || program->linkage->unsupported)
            mark_all_bound(context);
        else if (code->writes_memory)
            mark_written(context, program->linkage, code->ir);
    }
}
