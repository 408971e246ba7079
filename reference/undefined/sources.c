#include "reference/undefined/sources.h"

#include "reference/state/provenance.h"
#include "reference/undefined/tracker.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_VARIANTS = 256
};

static struct id_map *variants_of(const struct sources *sources)
{
    return &tracker_of(sources->raster->plan.context)->variants;
}

// Texels of one origin in several levels or layers are one source.
static void add_texels(struct sources *sources, struct source source, int level)
{
    for (size_t i = sources->list.count; i-- && sources->list.items[i].sampled == source.sampled;) {
        struct source *known = &sources->list.items[i];
        if (known->kind == source.kind && known->certainty == source.certainty &&
            known->origin == source.origin) {
            known->levels |= 1U << level;
            return;
        }
    }
    source.levels = 1U << level;
    ARRAY_PUSH(sources->list, source);
}

static void find_in_plane(struct sources *sources, struct source source, int level, int layer)
{
    const struct sampled_texture *sampled = source.sampled;
    const struct sampled_level *own = &sampled->levels[level], *base = sampled->levels;
    const struct survey *survey =
        provenance_survey(sources->raster->plan.context->inquiry, own->sources[layer]);
    unsigned components = sampled_components(source.sampler.texture, sampled->format);
    if (survey->unknown & components) {
        source.certainty = CERTAINTY_UNKNOWN;
        add_texels(sources, source, level);
    }
    source.certainty = CERTAINTY_UNDEFINED;
    if (survey->undefined & components) {
        for (int i = 0; i < survey->origin_count; i++) {
            source.origin = survey->origins[i];
            add_texels(sources, source, level);
        }
    } else if (sampled->dimensions < 3 &&
               mipmap_is_stale(own->sources[layer], base->sources[layer])) {
        source.kind = SOURCE_STALE_LEVELS;
        add_texels(sources, source, level);
    }
}

// Making a plane's stand-in makes its own doubted texels zero.
static void zero_doubted(const struct source *source)
{
    for (unsigned rest = source->levels; source->kind == SOURCE_TEXELS && rest; rest &= rest - 1) {
        int level = __builtin_ctz(rest);
        for (int layer = 0; layer < source->sampled->levels[level].layers; layer++)
            stand_in_for_doubted(source->sampled, level, layer, source->certainty, NULL);
    }
}

static void find_in_stage(struct sources *sources, enum shader_stage which, uint64_t units)
{
    struct context *context = sources->raster->plan.context;
    const struct stage_plan *stage = &sources->raster->plan.stages[which];
    const struct program *program = program_for_stage(context, which);
    for (int i = 0; stage->code && i < stage->executable->sampler_count; i++) {
        const struct sampler_info *info = &stage->executable->samplers[i];
        struct source source = {
            SOURCE_TEXELS, .moves_vertices = stage_has(which, TRAIT_BEFORE_RASTER),
            .sampler = {program ? stage->executable->uniforms[info->uniform].name : NULL,
                        info->type, program, i, (int)stage->words[info->word]},
            .sampled = &sources->raster->stages[which].textures.items[i]};
        if (!(info->stages >> which & 1) ||
            !bound_sampler_resolve(context, info->type->target, &source.sampler))
            continue;
        size_t before = sources->list.count;
        int levels = source.sampled->level_count;
        if (bound_sampler_mismatches(&source.sampler, NULL)) {
            struct source mismatch = source;
            mismatch.kind = SOURCE_SAMPLER;
            mismatch.certainty = CERTAINTY_UNDEFINED;
            ARRAY_PUSH(sources->list, mismatch);
            levels = 0;
        }
        levels = source.sampled->mipmap ? levels : min_int(levels, 1);
        for (int level = 0; info->type->target != GL_TEXTURE_BUFFER && level < levels; level++)
            for (int layer = 0; layer < source.sampled->levels[level].layers; layer++)
                find_in_plane(sources, source, level, layer);
        if (sources->list.count > before &&
            bound_sampler_is_read(context, &source.sampler) == NEVER)
            sources->list.count = before;
        for (; before < sources->list.count; before++)
            zero_doubted(&sources->list.items[before]);
        source.kind = SOURCE_SAMPLER;
        if (units & unit_bit(source.sampler.unit))
            ARRAY_PUSH(sources->list, source);
    }
}

static void find_bytes(struct sources *sources)
{
    const struct plan *plan = &sources->raster->plan;
    doubted_bytes_list list = {0};
    doubted_bytes_find(plan->context, plan->draw, &list);
    for (size_t i = 0; i < list.count; i++) {
        sources->unknown_bytes |= list.items[i].certainty == CERTAINTY_UNKNOWN;
        ARRAY_PUSH(sources->list, (struct source){SOURCE_BYTES, list.items[i].certainty, true,
                                                  .bytes = list.items[i]});
    }
    free(list.items);
}

static void find_omissions(struct sources *sources, const struct drawn_images *images)
{
    struct plan *plan = &sources->raster->plan;
    omission_list list = {0};
    omissions_find(plan->context, images, &list);
    for (size_t i = 0; i < list.count; i++) {
        enum shader_stage which = list.items[i].stage;
        struct stage_plan *stage = &plan->stages[which];
        if (!sources->usual_code[which] && stage->code) {
            sources->own_code[which] = stage->code;
            sources->usual_code[which] =
                variant_obtain(variants_of(sources), plan->context, stage->code, NULL, 0);
        }
        if (!sources->usual_code[which])
            continue;
        stage->code = sources->usual_code[which];
        ARRAY_PUSH(sources->list, (struct source){SOURCE_OMISSION, CERTAINTY_UNDEFINED,
                                                  stage_has(which, TRAIT_BEFORE_RASTER),
                                                  .omission = list.items[i]});
    }
    free(list.items);
}

void sources_open(struct sources *sources, struct raster_state *raster,
                  const struct drawn_images *images, uint64_t units)
{
    *sources = (struct sources){raster};
    EACH_DRAW_STAGE(stage)
        find_in_stage(sources, stage, units);
    find_bytes(sources);
    find_omissions(sources, images);
}

void sources_close(struct sources *sources)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (sources->usual_code[stage])
            sources->raster->plan.stages[stage].code = sources->own_code[stage];
    }
    if (variants_of(sources)->count > MOST_VARIANTS)
        variants_forget(variants_of(sources));
    free(sources->list.items);
    free(sources->textures.items);
    free(sources->bytes.items);
    free(sources->stand_ins.items);
    free(sources->layer_lists.items);
}

static struct plane *stand_in_of(struct sources *sources, const struct source *source,
                                 const struct sampled_texture *own, int level, int layer,
                                 bool alone)
{
    const struct plane *plane = own->levels[level].sources[layer];
    if (source->kind == SOURCE_STALE_LEVELS)
        return mipmap_is_stale(plane, own->levels[0].sources[layer])
                   ? stand_in_for_stale(sources->raster->plan.context, own, level, layer)
                   : NULL;
    bool undefined = source->certainty == CERTAINTY_UNDEFINED;
    return stand_in_for_doubted(own, level, layer, source->certainty,
                                alone && undefined ? &source->origin : NULL);
}

// The texture as it was before any replacement.
static const struct sampled_texture *save_texture(struct sources *sources,
                                                  struct sampled_texture *sampled)
{
    size_t count = sources->textures.count;
    if (!count || sources->textures.items[count - 1].place != sampled)
        ARRAY_PUSH(sources->textures, (struct saved_texture){sampled, *sampled});
    return &sources->textures.items[sources->textures.count - 1].value;
}

static void replace_levels(struct sources *sources, const struct source *source, bool alone)
{
    const struct sampled_texture *own = save_texture(sources, source->sampled);
    for (unsigned rest = source->levels; rest; rest &= rest - 1) {
        int level = __builtin_ctz(rest), layers = own->levels[level].layers;
        struct plane **planes = alloc_copy(source->sampled->levels[level].planes,
                                           (size_t)layers * sizeof(struct plane *));
        ARRAY_PUSH(sources->layer_lists, planes);
        for (int layer = 0; layer < layers; layer++) {
            struct plane *other = stand_in_of(sources, source, own, level, layer, alone);
            if (other)
                ARRAY_PUSH(sources->stand_ins, planes[layer] = plane_retain(other));
        }
        source->sampled->levels[level].planes = planes;
    }
}

// It gives a constant that an incomplete texture does not.
static void replace_sampler(struct sources *sources, struct sampled_texture *sampled)
{
    save_texture(sources, sampled);
    sampled->level_count = 0;
    memcpy(sampled->swizzle, (uint8_t[]){SWIZZLE_ONE, SWIZZLE_ZERO, SWIZZLE_ONE, SWIZZLE_ZERO},
           sizeof sampled->swizzle);
}

// Indices become small ones. Anything else becomes floats that are spread between -1 and 1, so that
// vertices make shapes.
static uint8_t other_byte(const struct doubted_bytes *bytes, size_t at)
{
    if (bytes->role == READ_AS_INDICES)
        return at % bytes->size ? 0 : (uint8_t)((at / bytes->size + 1) % 3);
    uint32_t hash = (uint32_t)(at / 4 + 1) * 0x9E3779B1U;
    hash = (hash ^ hash >> 15) * 0x85EBCA6BU;
    return (uint8_t)(((hash & 0x807FFFFFU) | 0x3F000000U) >> 8 * (at % 4));
}

static void replace_bytes(struct sources *sources, const struct doubted_bytes *bytes)
{
    struct store *store = &bytes->buffer->store;
    size_t span = (bytes->count - 1) * bytes->stride + bytes->size;
    uint8_t *first = store->bytes + bytes->offset, *saved = malloc(span);
    if (!saved)
        return;
    ARRAY_PUSH(sources->bytes, (struct saved_bytes){first, memcpy(saved, first, span), span});
    for (size_t element = 0; element < bytes->count; element++) {
        size_t start = bytes->offset + element * bytes->stride;
        for (size_t at = start; at < start + bytes->size; at++)
            if (store_certainty(store, at, 1) == CERTAINTY_UNDEFINED)
                store->bytes[at] = other_byte(bytes, at);
    }
}

// A variant of the fragment stage may have more outputs.
static void use_code(struct plan *plan, enum shader_stage stage, const struct stage_code *code)
{
    plan->stages[stage].code = code;
    if (stage == STAGE_FRAGMENT)
        plan_fragments(plan->context, plan);
}

void sources_replace(struct sources *sources, const struct source *only, enum certainty certainty)
{
    ARRAY(const struct omission *) omissions = {0};
    unsigned stages = 0;
    for (size_t i = 0; i < sources->list.count; i++) {
        const struct source *source = &sources->list.items[i];
        if (only ? source != only : source->certainty != certainty)
            continue;
        switch (source->kind) {
        case SOURCE_TEXELS:
        case SOURCE_STALE_LEVELS:
            replace_levels(sources, source, only);
            break;
        case SOURCE_SAMPLER:
            replace_sampler(sources, source->sampled);
            break;
        case SOURCE_BYTES:
            replace_bytes(sources, &source->bytes);
            break;
        case SOURCE_OMISSION:
            ARRAY_PUSH(omissions, &source->omission);
            stages |= 1U << source->omission.stage;
            break;
        }
    }
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (stages >> stage & 1)
            sources->other_code[stage] =
                variant_obtain(variants_of(sources), sources->raster->plan.context,
                               sources->own_code[stage], omissions.items, omissions.count);
        if (sources->other_code[stage])
            use_code(&sources->raster->plan, stage, sources->other_code[stage]);
    }
    free(omissions.items);
}

void sources_restore(struct sources *sources)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (sources->other_code[stage])
            use_code(&sources->raster->plan, stage, sources->usual_code[stage]);
        sources->other_code[stage] = NULL;
    }
    while (sources->textures.count) {
        const struct saved_texture *saved = &sources->textures.items[--sources->textures.count];
        *saved->place = saved->value;
    }
    while (sources->bytes.count) {
        const struct saved_bytes *saved = &sources->bytes.items[--sources->bytes.count];
        memcpy(saved->place, saved->value, saved->size);
        free(saved->value);
    }
    while (sources->stand_ins.count)
        plane_release(sources->stand_ins.items[--sources->stand_ins.count]);
    while (sources->layer_lists.count)
        free(sources->layer_lists.items[--sources->layer_lists.count]);
}
