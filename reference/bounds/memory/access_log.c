#include "reference/bounds/memory/access_log.h"

#include "formats/base/integers.h"
#include "reference/raster/plan.h"
#include "reference/state/texture.h"

#include <stdlib.h>

static bool paths_are_same(struct memory_path a, struct memory_path b)
{
    return a.resource == b.resource && a.space == b.space && a.stage == b.stage &&
           a.sampler == b.sampler && a.writes == b.writes && a.atomic == b.atomic &&
           a.coherent == b.coherent && a.vague == b.vague;
}

void log_use(struct access_log *log, struct memory_path path, struct memory_span span)
{
    size_t i = 0;
    while (i < log->uses.count && !paths_are_same(log->uses.items[i].path, path))
        i++;
    if (i == log->uses.count)
        ARRAY_PUSH(log->uses, (struct memory_use){path});
    if (span.start < span.end)
        spans_add(&log->uses.items[i].spans, span);
}

static struct integer_range including(struct integer_range a, struct integer_range b)
{
    return (struct integer_range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

// The integers that are nearest to some floats.
static struct integer_range nearest(struct interval a)
{
    return (struct integer_range){(int64_t)clamp_float(a.low.f + 0.5F, 0, 0x1p24F),
                                  (int64_t)clamp_float(a.high.f + 0.5F, 0, 0x1p24F)};
}

static struct integer_range levels_of(const struct sampled_texture *texture,
                                      enum texture_operation operation, struct interval lod)
{
    if (operation == TEXTURE_FETCH && !texture->multisample)
        return interval_integers(lod);
    if (!texture->mipmap || texture->multisample || operation == TEXTURE_GATHER)
        return (struct integer_range){0, 0};
    if (operation != TEXTURE_LOD)
        return (struct integer_range){0, texture->level_count - 1};
    return nearest(interval_clamp(INTERVAL_OF_TWO(ADD, lod, interval_at(texture->lod_bias)),
                                  texture->min_lod, texture->max_lod));
}

static struct lookup_reach *reach_for(struct access_log *log, enum shader_stage stage, int sampler)
{
    for (size_t i = 0; i < log->lookups.count; i++)
        if (log->lookups.items[i].stage == stage && log->lookups.items[i].sampler == sampler)
            return &log->lookups.items[i];
    const struct integer_range none = {INT64_MAX, INT64_MIN};
    ARRAY_PUSH(log->lookups, (struct lookup_reach){stage, sampler, none, none, {1, 1, 1}});
    return &log->lookups.items[log->lookups.count - 1];
}

static int size_along(const struct sampled_level *level, int axis)
{
    return axis == 0 ? level->width : axis == 1 ? level->height : level->layers;
}

void log_lookup(struct access_log *log, enum shader_stage stage, int sampler,
                const struct sampled_texture *texture, enum texture_operation operation,
                const struct interval *operands)
{
    if (!texture->level_count || operation >= TEXTURE_QUERY_LOD)
        return;
    struct lookup_reach *reach = reach_for(log, stage, sampler);
    struct integer_range levels = levels_of(texture, operation, operands[IR_TEXTURE_LOD]);
    const struct sampled_level *level =
        &texture->levels[clamp_int(levels.low, 0, texture->level_count - 1)];
    const struct interval *coordinates = operands + IR_TEXTURE_COORDINATE;
    bool fetches = operation == TEXTURE_FETCH;
    reach->levels = including(reach->levels, levels);
    for (int axis = 0; axis < texture->dimensions; axis++) {
        struct interval at = coordinates[axis];
        float size = fetches || texture->unnormalized ? (float)size_along(level, axis) : 1;
        if (fetches)
            at = interval_between((float)interval_integers(at).low + 0.5F,
                                  (float)interval_integers(at).high + 0.5F);
        bool repeats =
            texture->wrap[axis] == WRAP_REPEAT || texture->wrap[axis] == WRAP_MIRRORED_REPEAT;
        bool anywhere =
            texture->cube || (!fetches && repeats && !(at.low.f >= 0 && at.high.f <= 1));
        reach->low[axis] = lesser(reach->low[axis], anywhere ? 0 : at.low.f / size);
        reach->high[axis] = greater(reach->high[axis], anywhere ? 1 : at.high.f / size);
    }
    struct interval layer = coordinates[texture->dimensions + texture->cube];
    struct integer_range layers = !texture->array ? (struct integer_range){0, 0}
                                  : fetches       ? interval_integers(layer)
                                                  : nearest(layer);
    if (texture->cube)
        layers =
            (struct integer_range){layers.low * CUBE_FACES, (layers.high + 1) * CUBE_FACES - 1};
    reach->layers = including(reach->layers, layers);
}

static struct integer_range texels_along(const struct lookup_reach *reach,
                                         const struct sampled_texture *texture,
                                         const struct sampled_level *level, int axis)
{
    int size = size_along(level, axis);
    if (axis >= texture->dimensions && axis < 2)
        return (struct integer_range){0, 0};
    if (axis >= texture->dimensions)
        return (struct integer_range){clamp_int(reach->layers.low, 0, size - 1),
                                      clamp_int(reach->layers.high, 0, size - 1)};
    return (struct integer_range){
        (int64_t)clamp_float(reach->low[axis] * (float)size, 0, (float)size - 1),
        (int64_t)clamp_float(reach->high[axis] * (float)size, 0, (float)size - 1)};
}

static void log_reach(struct access_log *log, const struct plan *plan,
                      const struct lookup_reach *reach)
{
    const struct stage_plan *stage = &plan->stages[reach->stage];
    const struct sampled_texture *texture = &stage->textures[reach->sampler];
    const struct sampler_info *info = &stage->executable->samplers[reach->sampler];
    struct memory_path path = {reach->stage, .resource = reach->sampler, .sampler = true};
    int last = texture->level_count - 1;
    for (int i = clamp_int(reach->levels.low, 0, last); i <= clamp_int(reach->levels.high, 0, last);
         i++) {
        const struct sampled_level *level = &texture->levels[i];
        struct integer_range x = texels_along(reach, texture, level, 0);
        struct integer_range y = texels_along(reach, texture, level, 1);
        struct integer_range z = texels_along(reach, texture, level, 2);
        if (info->type->target == GL_TEXTURE_BUFFER) {
            const struct texture *bound =
                texture_on_unit(plan->context, (int)stage->words[info->word], TEXTURE_BUFFER);
            size_t start = (size_t)bound->buffer.offset, size = bound->buffer_format->size;
            log_use(log, path,
                    (struct memory_span){bound->buffer.buffer, start + (size_t)x.low * size,
                                         start + (size_t)(x.high + 1) * size});
            return;
        }
        for (int64_t layer = z.low; layer <= z.high; layer++) {
            struct plane *plane = level->sources[layer];
            for (int row = (int)y.low; row <= y.high; row++)
                log_use(log, path,
                        (struct memory_span){plane, plane_index(plane, (int)x.low, row, 0),
                                             plane_index(plane, (int)x.high + 1, row, 0)});
        }
    }
}

void log_close(struct access_log *log, const struct plan *plan)
{
    for (size_t i = 0; i < log->lookups.count; i++)
        log_reach(log, plan, &log->lookups.items[i]);
    for (size_t i = 0; i < log->uses.count; i++)
        spans_tidy(&log->uses.items[i].spans);
}

void log_destroy(struct access_log *log)
{
    if (!log)
        return;
    for (size_t i = 0; i < log->uses.count; i++)
        free(log->uses.items[i].spans.items);
    free(log->uses.items);
    free(log->lookups.items);
    free(log->places.items);
    free(log->races.items);
    free(log);
}
