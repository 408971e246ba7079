// Textures and images in the tree, as a shader meets them.
#include "replayer/look/state/tree.h"
#include "validator/hazards/texture_flaws.h"

static void add_fields(const struct tree *tree, cJSON *parent, const struct field *table,
                       const void *holder, const void *owner)
{
    for (; table->key; table++)
        if (context_has_enum(tree->context, table->name))
            tree_field(tree, parent, table, holder, owner);
}

static void add_completeness(const struct tree *tree, cJSON *parent, const struct texture *texture,
                             const struct sampler_state *sampling)
{
    struct texture_completeness state = texture_completeness(tree->context, texture, sampling);
    tree_fact(parent, "complete", cJSON_CreateBool(!state.flaws));
    if (!state.flaws) {
        if (state.last_level > state.base_level)
            tree_fact(parent, "levels",
                      value_of_scalars(GL_INT, (int[]){state.base_level, state.last_level}, 2));
        return;
    }
    struct text why = {0};
    texture_flaw_describe(&why, (enum texture_flaw)(state.flaws & -state.flaws), &state, sampling);
    tree_fact(parent, "cause", value_of_text("%s", why.chars));
    text_free(&why);
}

void tree_add_texture(const struct tree *tree, cJSON *parent, int index, enum texture_target target)
{
    const struct texture_unit *unit = &tree->context->textures->units[index];
    const struct texture *texture = unit->bound[target];
    const struct sampler_state *sampling = texture_unit_sampling(tree->context, index, target);
    tree_object(parent, "texture", texture, tree_stamp(tree, NULL, PLACE(unit->bound[target])),
                SHOW_ALWAYS);
    if (target == TEXTURE_BUFFER) {
        tree_range(tree, parent, "buffer", &texture->buffer, texture, SHOW_ALWAYS);
        tree_fact(parent, "format", value_of_enum(texture->buffer_format->internal_format));
        return;
    }
    tree_image(tree, parent, "image", texture_image(texture, texture_base_level(texture), 0),
               texture);
    if (!texture->from_egl_image)
        add_completeness(tree, parent, texture, sampling);
    if (texture_targets[target].multisample)
        return;
    tree_object(parent, "sampler", unit->sampler, tree_stamp(tree, NULL, PLACE(unit->sampler)),
                SHOW_IF_SET);
    add_fields(tree, parent, sampler_fields, sampling,
               unit->sampler ? &unit->sampler->object : &texture->object);
    add_fields(tree, parent, texture_fields, &texture->parameters, texture);
}

void tree_add_image_unit(const struct tree *tree, cJSON *parent, int index)
{
    const struct image_unit *unit = &tree->context->textures->image_units[index];
    struct stamp stamp = tree_stamp(tree, NULL, PLACE(*unit));
    tree_object(parent, "texture", unit->texture, stamp, SHOW_ALWAYS);
    if (!unit->texture)
        return;
    if (unit->texture->target == TEXTURE_BUFFER)
        tree_range(tree, parent, "buffer", &unit->texture->buffer, unit->texture, SHOW_ALWAYS);
    else
        tree_image(tree, parent, "image", texture_image(unit->texture, unit->level, 0),
                   unit->texture);
    tree_leaf(parent, "level", cJSON_CreateNumber(unit->level), stamp, SHOW_ALWAYS);
    tree_leaf(parent, "layer",
              unit->layered ? cJSON_CreateString("all") : cJSON_CreateNumber(unit->layer), stamp,
              SHOW_ALWAYS);
    tree_leaf(parent, "access", value_of_enum(unit->access), stamp, SHOW_ALWAYS);
    tree_leaf(parent, "format", value_of_enum(unit->format), stamp, SHOW_ALWAYS);
}
