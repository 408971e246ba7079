#include "reference/legacy/stages.h"

#include "reference/legacy/combiner_shader.h"
#include "reference/legacy/pipeline.h"
#include "reference/legacy/selection.h"
#include "reference/state/framebuffer.h"
#include "reference/state/program.h"
#include "reference/state/render.h"
#include "reference/state/texture.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    MOST_CACHED = 1024
};

struct cached_stage {
    struct executable *executable; // NULL if it did not compile
    uint32_t *words;
};

struct stage_cache {
    struct id_map by_key[STAGE_COUNT];
};

static void free_stage(void *entry)
{
    struct cached_stage *stage = entry;
    executable_release(stage->executable);
    free(stage->words);
    free(stage);
}

void stage_cache_free(struct stage_cache *cache)
{
    for (int stage = 0; cache && stage < STAGE_COUNT; stage++)
        id_map_clear(&cache->by_key[stage], free_stage);
    free(cache);
}

struct executable *legacy_link_stage(enum shader_stage stage, const char *glsl,
                                     const struct name_binding *attributes, int attribute_count)
{
    // The text needs GLSL 1.20 and rectangle textures, whatever the context offers to programs.
    struct api_features *features = NEW(struct api_features);
    features->version = 21;
    features->extensions[API_GL_ARB_texture_rectangle] = true;
    const struct shader_environment environment = {features};
    struct compiled_shader *shader = shader_compile(&environment, stage, glsl);
    char *log;
    struct executable *executable =
        shader_link(&environment,
                    &(struct link_request){&shader, 1, .attributes = attributes,
                                           .attribute_count = attribute_count, .separable = true},
                    &log);
    compiled_shader_release(shader);
    free(features);
    free(log);
    // No glUniform sets these: whoever draws takes them from the context.
    for (int i = 0; executable && i < executable->uniform_count; i++)
        executable->uniforms[i].builtin = true;
    for (int i = 0; executable && i < executable->sampler_count; i++) {
        const char *name = executable->uniforms[executable->samplers[i].uniform].name;
        executable->initial_words[executable->samplers[i].word] =
            (uint32_t)strtoul(name + strcspn(name, "0123456789"), NULL, 10);
    }
    return executable;
}

static struct cached_stage *compile(enum shader_stage stage, const char *glsl)
{
    struct cached_stage *cached = NEW(struct cached_stage);
    const struct executable *executable = cached->executable =
        legacy_link_stage(stage, glsl, NULL, 0);
    if (!executable)
        return cached;
    cached->words =
        alloc_copy(executable->initial_words, (size_t)executable->word_count * sizeof(uint32_t));
    return cached;
}

static struct legacy_stage stage_for(struct context *context, enum shader_stage stage,
                                     const void *key, size_t key_size)
{
    struct legacy_state *legacy = context->legacy;
    legacy->stages = legacy->stages ? legacy->stages : NEW(struct stage_cache);
    struct id_map *cache = &legacy->stages->by_key[stage];
    uint64_t hash = XXH3_64bits(key, key_size);
    struct cached_stage *cached = id_map_get(cache, hash);
    if (!cached) {
        struct text glsl = {0};
        if (stage == STAGE_VERTEX)
            write_vertex_stage(&glsl, key);
        else
            write_fragment_stage(&glsl, key);
        if (cache->count == MOST_CACHED)
            id_map_clear(cache, free_stage);
        id_map_put(cache, hash, cached = compile(stage, glsl.chars));
        text_free(&glsl);
    }
    if (cached->executable)
        legacy_fill_uniforms(context, cached->executable, cached->words);
    else
        context_note_unsupported(context, "this fixed-function %s state", shader_stage_name(stage));
    return (struct legacy_stage){cached->executable, cached->words};
}

GLenum legacy_enabled_target(const struct context *context, int unit)
{
    static const GLenum targets[] = {GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE,
                                     GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP};
    for (size_t i = COUNT_OF(targets); i-- > 0;)
        if (context->legacy->now.switches.units[unit][i])
            return targets[i];
    return GL_NONE;
}

static void describe_unit(const struct context *context, int unit, struct fragment_unit_key *key)
{
    GLenum enabled = legacy_enabled_target(context, unit);
    enum texture_target target =
        enabled ? texture_target_of(context, enabled) : TEXTURE_TARGET_COUNT;
    if (target == TEXTURE_TARGET_COUNT)
        return;
    const struct texture *texture = texture_on_unit(context, unit, target);
    const struct sampler_state *sampling = texture_unit_sampling(context, unit, target);
    struct texture_completeness completeness = texture_completeness(context, texture, sampling);
    const struct pixel_format *format =
        completeness.flaws ? NULL : texture_image(texture, completeness.base_level, 0)->format;
    if (!format)
        return;
    const struct texture_environment *environment = &context->legacy->now.units[unit].environment;
    bool depth = pixel_format_has_depth(format);
    key->target = enabled;
    key->base_format = depth ? texture->parameters.depth_mode : format->base_format;
    key->shadow = depth && sampling->compare_mode != GL_NONE;
    key->mode = environment->mode;
    if (!combines(key->mode))
        return;
    key->rgb = environment->rgb;
    key->alpha = environment->alpha;
    // EXT_texture_env_dot3 differs from the later extension only in having no scale.
    if (key->rgb.function == GL_DOT3_RGB_EXT || key->rgb.function == GL_DOT3_RGBA_EXT) {
        key->rgb.function = key->rgb.function == GL_DOT3_RGB_EXT ? GL_DOT3_RGB : GL_DOT3_RGBA;
        key->rgb.scale = 1;
    }
}

static void describe_lighting(const struct legacy_attributes *now, struct vertex_key *key)
{
    const struct legacy_lighting *lighting = &now->lighting;
    key->lighting = true;
    key->two_side = lighting->model.two_side;
    key->local_viewer = lighting->model.local_viewer;
    key->separate_specular = lighting->model.color_control == GL_SEPARATE_SPECULAR_COLOR;
    for (int face = 0; now->switches.global[SWITCH_COLOR_MATERIAL] && face < 2; face++)
        if (lighting->color_material_face != (face ? GL_FRONT : GL_BACK))
            key->color_material[face] = lighting->color_material_mode;
    for (int i = 0; i < MAX_LIGHTS; i++) {
        bool enabled = key->lights[i].enabled = now->switches.global[SWITCH_LIGHT0 + i];
        key->lights[i].positional = enabled && lighting->lights[i].position[3] != 0;
        key->lights[i].spot = enabled && lighting->lights[i].spot_cutoff != 180;
    }
}

// The texture coordinate sets that something after the vertex stage may read, as a mask.
static unsigned coordinates_read(const struct context *context)
{
    const struct program *program = program_for_stage(context, STAGE_FRAGMENT);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    const struct stage_code *code = executable ? executable->code[STAGE_FRAGMENT] : NULL;
    if (context->legacy->wants_all_outputs || program_reshapes_primitives(context) ||
        combiner_shader_in_use(context))
        return ~0U;
    unsigned sets = context->legacy->selection->mode == GL_FEEDBACK;
    for (int i = 0; code && i < code->input_count; i++) {
        int set = (code->inputs[i].slot - SLOT_TEX_COORD + 4) / 4 - 1;
        if (code->inputs[i].source == INPUT_VARYING && set >= 0 && set < MAX_LEGACY_TEXTURE_UNITS)
            sets |= 1U << set;
    }
    for (int unit = 0; !program && unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        sets |= (unsigned)(legacy_enabled_target(context, unit) != GL_NONE) << unit;
    return sets;
}

static void describe_fog(const struct context *context, bool with_vertices, struct fog_key *key)
{
    const struct legacy_attributes *now = &context->legacy->now;
    key->mode = now->switches.global[SWITCH_FOG] ? now->fog.mode : GL_NONE;
    key->distance =
        now->fog.coordinate_source == GL_FOG_COORD ? GL_FOG_COORD : now->fog.distance_mode;
    key->both_fixed = with_vertices && key->mode && context->pixel_mode == PIXELS_JUDGE_ALL &&
                      !program_stages_in_use(context);
}

static bool attenuates_points(const struct context *context)
{
    const float *attenuation = context->render->point.attenuation;
    return attenuation[0] != 1 || attenuation[1] != 0 || attenuation[2] != 0;
}

static bool has_point_sizes(const struct context *context)
{
    return context_is_es1(context) && context->vertices->bound->enabled >> ATTRIBUTE_POINT_SIZE & 1;
}

bool legacy_computes_point_size(const struct context *context)
{
    return attenuates_points(context) || has_point_sizes(context);
}

bool legacy_clamps_fragments(const struct context *context)
{
    struct draw_targets targets;
    framebuffer_draw_targets(context, context->framebuffers->draw, &targets);
    GLenum clamp = context->render->color.clamp_fragment;
    return clamp == GL_TRUE || (clamp && draw_targets_are_fixed_point(&targets));
}

struct legacy_stage legacy_vertex_stage(struct context *context)
{
    if (!context_has_fixed_function(context))
        return (struct legacy_stage){0};
    const struct legacy_attributes *now = &context->legacy->now;
    const bool *on = now->switches.global;
    struct vertex_key key;
    memset(&key, 0, sizeof key);
    if (on[SWITCH_LIGHTING])
        describe_lighting(now, &key);
    key.normalize = on[SWITCH_NORMALIZE];
    key.rescale = on[SWITCH_RESCALE_NORMAL];
    key.bounded = context->pixel_mode == PIXELS_JUDGE_ALL;
    key.writes_fog = on[SWITCH_FOG] || context->legacy->wants_all_outputs ||
                     program_for_stage(context, STAGE_FRAGMENT) ||
                     program_reshapes_primitives(context);
    describe_fog(context, true, &key.fog);
    key.clip_vertex = context->render->enabled[CAP_CLIP_DISTANCE] != 0;
    key.point_attenuation = attenuates_points(context);
    key.point_size_array = has_point_sizes(context);
    unsigned sets = coordinates_read(context);
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++) {
        key.units[unit].used = sets >> unit & 1;
        for (int c = 0; key.units[unit].used && c < 4; c++)
            if (now->switches.units[unit][UNIT_TEXTURE_GEN_S + c])
                key.units[unit].generate[c] = now->units[unit].generators[c].mode;
    }
    return stage_for(context, STAGE_VERTEX, &key, sizeof key);
}

struct legacy_stage legacy_fragment_stage(struct context *context, bool with_vertices)
{
    if (!context_has_fixed_function(context))
        return (struct legacy_stage){0};
    const struct legacy_attributes *now = &context->legacy->now;
    const bool *on = now->switches.global;
    struct fragment_key key;
    memset(&key, 0, sizeof key);
    bool lit = on[SWITCH_LIGHTING] && !program_for_stage(context, STAGE_VERTEX);
    key.color_sum = lit ? now->lighting.model.color_control == GL_SEPARATE_SPECULAR_COLOR
                        : on[SWITCH_COLOR_SUM];
    key.clamp = legacy_clamps_fragments(context);
    key.bounded = context->pixel_mode == PIXELS_JUDGE_ALL;
    describe_fog(context, with_vertices, &key.fog);
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        describe_unit(context, unit, &key.units[unit]);
    // What an empty shader draws is undefined. Like Mesa, the reference then uses the environments.
    const struct combiner_shader *shader = combiner_shader_in_use(context);
    key.shader = shader && (shader->begun || key.bounded) ? shader : NULL;
    if (key.shader && key.shader->valid)
        key.shader_hash = XXH3_64bits(key.shader->glsl.chars, key.shader->glsl.length);
    return stage_for(context, STAGE_FRAGMENT, &key, sizeof key);
}
