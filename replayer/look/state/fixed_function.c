// The fixed-function state in the tree, beyond its plain fields. Lights, fog and texture units are
// listed while they are enabled.
#include "reference/legacy/parameter.h"
#include "reference/state/render.h"
#include "replayer/look/state/tree.h"

static void add_parameters(const struct tree *tree, cJSON *parent, const struct parameter *table,
                           const void *holder)
{
    for (; table->name; table++) {
        if (!context_has_enum(tree->context, table->name))
            continue;
        enum field_type type = table->kind == PARAMETER_CHOICE ? FIELD_FACTOR
                               : table->kind == PARAMETER_FLAG ? FIELD_BOOL
                                                               : FIELD_FLOAT;
        const struct field field = {.key = api_enum_name(table->name),
                                    .bit = 8 * table->offset,
                                    .type = type,
                                    .count = table->count,
                                    .essential = table->name == GL_TEXTURE_ENV_MODE};
        tree_field(tree, parent, &field, holder, NULL);
    }
}

static void add_matrix(const struct tree *tree, cJSON *parent, const char *key,
                       const matrix_stack *stack)
{
    cJSON *leaf = tree_leaf(parent, key, value_of_scalars(GL_FLOAT, matrix_top(stack)->m, 16),
                            tree_stamp(tree, NULL, PLACE(stack->count)), SHOW_IF_SET);
    cJSON_AddNumberToObject(leaf, "columns", 4);
}

static void add_lighting(const struct tree *tree, cJSON *section)
{
    const struct legacy_attributes *now = &tree->context->legacy->now;
    add_parameters(tree, section, light_model_parameters, &now->lighting.model);
    for (int i = 0; i < MAX_LIGHTS; i++)
        if (now->switches.global[SWITCH_LIGHT0 + i])
            add_parameters(tree, tree_branch(section, tree_key("light %d", i)), light_parameters,
                           &now->lighting.lights[i]);
    for (int face = 0; face < 2; face++)
        add_parameters(tree, tree_branch(section, face ? "back material" : "front material"),
                       material_parameters, &now->lighting.materials[face]);
}

static void add_unit(const struct tree *tree, cJSON *section, int index)
{
    const struct legacy_state *legacy = tree->context->legacy;
    const bool *switches = legacy->now.switches.units[index];
    const struct legacy_unit *unit = &legacy->now.units[index];
    cJSON *branch = tree_branch(section, tree_key("unit %d", index));
    GLenum enabled = GL_NONE;
    for (int i = 0; i < UNIT_SWITCH_COUNT; i++) {
        if (!context_has_enum(tree->context, unit_capabilities[i]))
            continue;
        tree_leaf(branch, api_enum_name(unit_capabilities[i]), cJSON_CreateBool(switches[i]),
                  tree_stamp(tree, NULL, PLACE(switches[i])), SHOW_IF_SET);
        if (switches[i] && i < UNIT_TEXTURE_GEN_S)
            enabled = unit_capabilities[i];
        else if (switches[i])
            add_parameters(
                tree, tree_branch(branch, tree_key("generator %c", "STRQ"[i - UNIT_TEXTURE_GEN_S])),
                generator_parameters, &unit->generators[i - UNIT_TEXTURE_GEN_S]);
    }
    add_matrix(tree, branch, "GL_TEXTURE_MATRIX", &legacy->texture[index]);
    enum texture_target target = texture_target_of(tree->context, enabled);
    if (!enabled || target == TEXTURE_TARGET_COUNT ||
        program_for_stage(tree->context, STAGE_FRAGMENT))
        return;
    add_parameters(tree, branch, environment_parameters, &unit->environment);
    tree_add_texture(tree, tree_branch(tree_branch(tree->root, "textures"), branch->string), index,
                     target);
}

void tree_add_fixed_function(const struct tree *tree)
{
    const struct context *context = tree->context;
    if (!context_has_fixed_function(context))
        return;
    const struct legacy_state *legacy = context->legacy;
    cJSON *section = tree_branch(tree->root, "fixed function");
    if (legacy->now.switches.global[SWITCH_FOG])
        add_parameters(tree, section, fog_parameters, &legacy->now.fog);
    add_matrix(tree, section, "GL_MODELVIEW_MATRIX", &legacy->modelview);
    add_matrix(tree, section, "GL_PROJECTION_MATRIX", &legacy->projection);
    for (int i = 0; i < MAX_CLIP_DISTANCES; i++)
        if (context->render->enabled[CAP_CLIP_DISTANCE] >> i & 1)
            tree_leaf(section, tree_key("GL_CLIP_PLANE%d", i),
                      value_of_scalars(GL_FLOAT, legacy->now.transform.clip_planes[i], 4),
                      tree_stamp(tree, NULL, PLACE(legacy->now.transform.clip_planes[i])),
                      SHOW_IF_SET);
    if (legacy->now.switches.global[SWITCH_LIGHTING])
        add_lighting(tree, section);
    for (int i = 0; i < min_int(legacy_coordinate_sets(context), context->textures->unit_count);
         i++)
        add_unit(tree, section, i);
}
