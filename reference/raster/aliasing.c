// Finds whether a stage can read back what it writes, by any way that it has of reading.
#include "reference/raster/memory.h"
#include "reference/raster/plan.h"
#include "reference/shader/ir/ir.h"
#include "reference/shader/link.h"

static bool buffer_writes(const struct bound_buffer *bound, const void *bytes, size_t size)
{
    if (!bound->written || !bound->size || !size)
        return false;
    uintptr_t first = (uintptr_t)(bound->buffer->store.bytes + bound->offset);
    return (uintptr_t)bytes < first + bound->size && first < (uintptr_t)bytes + size;
}

static bool writes_bytes(const struct stage_plan *stage, const void *bytes, size_t size)
{
    for (int i = 0; i < stage->executable->storage_block_count; i++)
        if (buffer_writes(&stage->storage[i], bytes, size))
            return true;
    for (int i = 0; i < stage->executable->image_count; i++)
        if (buffer_writes(&stage->images[i].buffer, bytes, size))
            return true;
    return false;
}

static bool writes_buffer(const struct stage_plan *stage, const struct bound_buffer *bound)
{
    return bound->size &&
           writes_bytes(stage, bound->buffer->store.bytes + bound->offset, bound->size);
}

static bool writes_planes(const struct stage_plan *stage, struct plane *const *planes, int count)
{
    for (int i = 0; planes && i < stage->executable->image_count; i++) {
        const struct bound_image *image = &stage->images[i];
        // Layers are shared in runs, so if two runs meet, one holds the other's first.
        for (int layer = 0; image->written && image->planes && layer < image->layers; layer++)
            if (image->planes[layer] == planes[0])
                return true;
        for (int layer = 0; image->written && image->planes && layer < count; layer++)
            if (planes[layer] == image->planes[0])
                return true;
    }
    return false;
}

static bool writes_texture(const struct stage_plan *stage, const struct sampled_texture *texture)
{
    for (int i = 0; i < texture->level_count; i++) {
        const struct sampled_level *level = &texture->levels[i];
        const struct plane *plane = level->planes[0];
        if (writes_planes(stage, level->planes, level->layers) ||
            writes_bytes(stage, plane->texels, (size_t)plane->width * (size_t)plane->texel_size))
            return true;
    }
    return false;
}

static bool load_sees_writes(const struct stage_plan *stage, const struct ir_access *load)
{
    const struct executable *executable = stage->executable;
    const struct ir_program *program = stage->code->ir;
    for (int i = 0; i < executable->storage_block_count; i++)
        if (ir_access_may_reach(program, load, SPACE_STORAGE, i) &&
            writes_buffer(stage, &stage->storage[i]))
            return true;
    for (int i = 0; i < executable->counter_buffer_count; i++)
        if (ir_access_may_reach(program, load, SPACE_COUNTERS, i) &&
            writes_buffer(stage, &stage->counters[i]))
            return true;
    for (int i = 0; i < executable->image_count; i++) {
        const struct bound_image *image = &stage->images[i];
        if (ir_access_may_reach(program, load, SPACE_IMAGE, i) &&
            (writes_buffer(stage, &image->buffer) ||
             writes_planes(stage, image->planes, image->layers)))
            return true;
    }
    return false;
}

bool stage_is_blind_to_writes(const struct stage_plan *stage)
{
    const struct executable *executable = stage->executable;
    const struct ir_program *program = stage->code->ir;
    if (!stage->code->writes_memory)
        return true;
    for (size_t i = 0; i < program->accesses.count; i++) {
        const struct ir_access *access = &program->accesses.items[i];
        if (access->form.space != SPACE_SHARED &&
            (access_is_atomic(access->form.operation) ||
             (access->form.operation == ACCESS_LOAD && load_sees_writes(stage, access))))
            return false;
    }
    for (int i = 0; i < executable->block_count; i++)
        if (writes_bytes(stage, stage->blocks[i].bytes, stage->blocks[i].size))
            return false;
    for (int i = 0; i < executable->sampler_count; i++)
        if (executable->samplers[i].stages >> stage->code->stage & 1 &&
            writes_texture(stage, &stage->textures[i]))
            return false;
    return true;
}
