#include "reference/legacy/state.h"

#include "reference/legacy/attribute_stack.h"
#include "reference/legacy/capability.h"
#include "reference/legacy/combiner_shader.h"
#include "reference/legacy/display_list.h"
#include "reference/legacy/evaluators.h"
#include "reference/legacy/immediate.h"
#include "reference/legacy/parameter.h"
#include "reference/legacy/selection.h"
#include "reference/legacy/stages.h"
#include "reference/state/texture.h"

#include <stdlib.h>
#include <string.h>

#define BLACK      \
    {              \
        0, 0, 0, 1 \
    }
#define WHITE      \
    {              \
        1, 1, 1, 1 \
    }

static void reset_lighting(struct legacy_lighting *lighting)
{
    static const struct material material = {
        BLACK, {0.2F, 0.2F, 0.2F, 1}, {0.8F, 0.8F, 0.8F, 1}, BLACK, 0, {0, 1, 1}};
    static const struct light dark = {BLACK, BLACK, BLACK, {0, 0, 1, 0}, {0, 0, -1}, 0, 180, 1};
    *lighting =
        (struct legacy_lighting){.materials = {material, material},
                                 .model = {{0.2F, 0.2F, 0.2F, 1}, .color_control = GL_SINGLE_COLOR},
                                 .color_material_face = GL_FRONT_AND_BACK,
                                 .color_material_mode = GL_AMBIENT_AND_DIFFUSE,
                                 .shade_model = GL_SMOOTH};
    for (int i = 0; i < MAX_LIGHTS; i++)
        lighting->lights[i] = dark;
    for (int c = 0; c < 3; c++)
        lighting->lights[0].diffuse[c] = lighting->lights[0].specular[c] = 1;
}

static void reset_unit(struct legacy_unit *unit)
{
    *unit = (struct legacy_unit){
        .environment = {GL_MODULATE,
                        .rgb = {GL_MODULATE,
                                {GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT, GL_ZERO},
                                {GL_SRC_COLOR, GL_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_COLOR},
                                1},
                        .alpha = {GL_MODULATE,
                                  {GL_TEXTURE, GL_PREVIOUS, GL_CONSTANT, GL_ZERO},
                                  {GL_SRC_ALPHA, GL_SRC_ALPHA, GL_SRC_ALPHA,
                                   GL_ONE_MINUS_SRC_ALPHA},
                                  1}},
        .generators = {{GL_EYE_LINEAR, {1}, {1}},
                       {GL_EYE_LINEAR, {0, 1}, {0, 1}},
                       {GL_EYE_LINEAR},
                       {GL_EYE_LINEAR}}};
}

static void reset_current(struct legacy_current *current)
{
    *current = (struct legacy_current){
        .attributes = {[ATTRIBUTE_NORMAL] = {0, 0, 1},
                       [ATTRIBUTE_COLOR] = WHITE,
                       [ARRAY_EDGE_FLAG] = {1},
                       [ARRAY_COLOR_INDEX] = {1}},
        .raster = {.position = {0, 0, 0, 1}, .color = WHITE, .secondary_color = BLACK},
        .raster_index = 1,
        .raster_valid = true};
    for (int slot = 0; slot < ARRAY_SLOT_COUNT; slot++)
        current->attributes[slot][3] = 1;
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        current->raster.tex_coords[unit][3] = 1;
}

static void create(struct context *context)
{
    struct legacy_state *legacy = context->legacy = NEW(struct legacy_state);
    legacy->now =
        (struct legacy_attributes){.fog = {GL_EXP, GL_FRAGMENT_DEPTH, .density = 1, .end = 1},
                                   .transform = {GL_MODELVIEW},
                                   .color_buffer = {GL_ALWAYS, .index_mask = UINT32_MAX},
                                   .line = {1, UINT16_MAX},
                                   .zoom = {1, 1}};
    memset(legacy->now.polygon_stipple, 0xFF, sizeof legacy->now.polygon_stipple);
    for (int i = 0; i < 2; i++)
        legacy->now.grids[i][0] = legacy->now.grids[i][1] = (struct evaluator_grid){1, 0, 1};
    reset_current(&legacy->now.current);
    reset_lighting(&legacy->now.lighting);
    ARRAY_PUSH(legacy->modelview, matrix_identity);
    ARRAY_PUSH(legacy->projection, matrix_identity);
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++) {
        reset_unit(&legacy->now.units[unit]);
        for (int c = 0; context_is_es1(context) && c < 3; c++)
            legacy->now.units[unit].generators[c].mode = GL_REFLECTION_MAP;
        ARRAY_PUSH(legacy->texture[unit], matrix_identity);
    }
    for (int i = 0; i < MAX_PROGRAM_MATRICES; i++)
        ARRAY_PUSH(legacy->program[i], matrix_identity);
    legacy->immediate = NEW(struct immediate);
    legacy->selection = NEW(struct selection);
    legacy->selection->mode = GL_RENDER;
    legacy->selection->feedback_type = GL_2D;
    legacy->lists = NEW(struct list_state);
    legacy->combiners = combiner_state_create(context);
}

static void destroy(struct context *context)
{
    struct legacy_state *legacy = context->legacy;
    attribute_stacks_free(context);
    stage_cache_free(legacy->stages);
    combiner_state_free(legacy->combiners);
    object_release(legacy->lists->open);
    free(legacy->lists);
    selection_free(legacy->selection);
    free(legacy->immediate->values.items);
    free(legacy->immediate->slacks.items);
    free(legacy->immediate->runs.items);
    free(legacy->immediate);
    evaluators_free(legacy->maps);
    free(legacy->modelview.items);
    free(legacy->projection.items);
    for (int unit = 0; unit < MAX_LEGACY_TEXTURE_UNITS; unit++)
        free(legacy->texture[unit].items);
    for (int i = 0; i < MAX_PROGRAM_MATRICES; i++)
        free(legacy->program[i].items);
    free(legacy);
}

const struct context_part legacy_part = {create, destroy, .query = legacy_query,
                                         .get_capability = legacy_get_capability,
                                         .set_capability = legacy_set_capability};

int legacy_active_unit(const struct context *context)
{
    return context->textures->active_unit;
}

int legacy_coordinate_sets(const struct context *context)
{
    return context_limit(context,
                         context_is_es1(context) ? GL_MAX_TEXTURE_UNITS : GL_MAX_TEXTURE_COORDS);
}

matrix_stack *legacy_stack_named(const struct context *context, GLenum mode)
{
    struct legacy_state *legacy = context->legacy;
    if (mode == GL_MODELVIEW || mode == GL_PROJECTION)
        return mode == GL_MODELVIEW ? &legacy->modelview : &legacy->projection;
    GLenum unit = mode == GL_TEXTURE ? (GLenum)legacy_active_unit(context) : mode - GL_TEXTURE0;
    if (unit < MAX_LEGACY_TEXTURE_UNITS)
        return &legacy->texture[unit];
    GLenum index = mode - GL_MATRIX0_ARB;
    bool exists = index < MAX_PROGRAM_MATRICES && context_has_enum(context, mode) &&
                  (int)index < context_limit(context, GL_MAX_PROGRAM_MATRICES_ARB);
    return exists ? &legacy->program[index] : NULL;
}

int legacy_stack_limit(const struct context *context, GLenum mode)
{
    return context_limit(context, mode == GL_MODELVIEW     ? GL_MAX_MODELVIEW_STACK_DEPTH
                                  : mode == GL_PROJECTION  ? GL_MAX_PROJECTION_STACK_DEPTH
                                  : mode >= GL_MATRIX0_ARB ? GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB
                                                           : GL_MAX_TEXTURE_STACK_DEPTH);
}

void legacy_track_color(struct legacy_attributes *now)
{
    struct legacy_lighting *lighting = &now->lighting;
    for (int face = 0; now->switches.global[SWITCH_COLOR_MATERIAL] && face < 2; face++)
        if (lighting->color_material_face != (face ? GL_FRONT : GL_BACK))
            material_set(&lighting->materials[face], lighting->color_material_mode,
                         now->current.attributes[ATTRIBUTE_COLOR]);
}
