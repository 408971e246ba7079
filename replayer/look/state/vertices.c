// The vertex arrays in the tree: those that the vertex shader reads, and any other that is enabled.
#include "reference/legacy/state.h"
#include "replayer/look/state/tree.h"

static void add_array(const struct tree *tree, cJSON *branch, int slot)
{
    const struct vertex_array *array = tree->context->vertices->bound;
    const struct vertex_attribute *attribute = &array->attributes[slot];
    const struct vertex_format *format = &attribute->format;
    const struct vertex_binding *binding = vertex_array_binding(array, slot);
    struct stamp formatted =
        later_stamp(tree_stamp(tree, array, PLACE(*format)),
                    tree_stamp(tree, array, PLACE(attribute->relative_offset)));
    struct stamp chosen = tree_stamp(tree, array, PLACE(attribute->binding));
    struct stamp bound = later_stamp(chosen, tree_stamp(tree, array, PLACE(binding->buffer)));
    tree_leaf(branch, "format",
              value_of_text("%d x %s%s%s%s", format->components, api_enum_name(format->type),
                            format->bgra ? ", BGRA" : "", format->normalized ? ", normalized" : "",
                            format->integer ? ", as integers" : ""),
              formatted, SHOW_ALWAYS);
    if (attribute->binding != slot)
        tree_leaf(branch, "binding", cJSON_CreateNumber(attribute->binding), chosen, SHOW_ALWAYS);
    if (binding->client && !binding->buffer)
        tree_leaf(branch, "buffer", cJSON_CreateString("the program's memory"), bound, SHOW_ALWAYS);
    else
        tree_object(branch, "buffer", binding->buffer, bound, SHOW_ALWAYS);
    if (binding->buffer)
        tree_leaf(branch, "offset",
                  cJSON_CreateNumber((double)binding->offset + attribute->relative_offset),
                  later_stamp(attribute->relative_offset ? formatted : chosen,
                              tree_stamp(tree, array, PLACE(binding->offset))),
                  SHOW_ALWAYS);
    tree_leaf(branch, "stride", cJSON_CreateNumber(binding->stride),
              later_stamp(chosen, tree_stamp(tree, array, PLACE(binding->stride))), SHOW_ALWAYS);
    tree_leaf(branch, "divisor", cJSON_CreateNumber(binding->divisor),
              tree_stamp(tree, array, PLACE(binding->divisor)), SHOW_IF_SET);
}

// `input` is the variable that reads it, or NULL.
static void add_slot(const struct tree *tree, const char *key, int slot,
                     const struct variable_info *input)
{
    const struct vertex_state *vertices = tree->context->vertices;
    bool enabled = vertices->bound->enabled >> slot & 1;
    cJSON *branch = tree_branch(tree_branch(tree->root, "vertices"), key);
    if (input)
        cJSON_AddStringToObject(tree_fact(branch, "location", cJSON_CreateNumber(slot)), "type",
                                input->type->spelling);
    tree_leaf(
        branch, "enabled", cJSON_CreateBool(enabled),
        tree_stamp(tree, vertices->bound, place_of_bit(&vertices->bound->enabled, (size_t)slot)),
        SHOW_ALWAYS);
    if (enabled) {
        add_array(tree, branch, slot);
    } else if (slot < MAX_VERTEX_ATTRIBS) {
        const struct current_attribute *current = &vertices->current[slot];
        tree_leaf(branch, "current value", value_of_scalars(current->type, current->u, 4),
                  tree_stamp(tree, NULL, PLACE(*current)), SHOW_ALWAYS);
    }
}

static const char *slot_key(const struct context *context, int slot)
{
    static const char *const names[ARRAY_SLOT_COUNT] = {
        [ATTRIBUTE_VERTEX] = "GL_VERTEX_ARRAY",
        [ATTRIBUTE_NORMAL] = "GL_NORMAL_ARRAY",
        [ATTRIBUTE_COLOR] = "GL_COLOR_ARRAY",
        [ATTRIBUTE_SECONDARY_COLOR] = "GL_SECONDARY_COLOR_ARRAY",
        [ATTRIBUTE_FOG_COORD] = "GL_FOG_COORD_ARRAY",
        [ARRAY_EDGE_FLAG] = "GL_EDGE_FLAG_ARRAY",
        [ARRAY_COLOR_INDEX] = "GL_INDEX_ARRAY",
    };
    if (context_is_es1(context) && slot == ATTRIBUTE_POINT_SIZE)
        return "GL_POINT_SIZE_ARRAY_OES";
    return names[slot] ? names[slot]
           : slot < MAX_VERTEX_ATTRIBS
               ? tree_key("attribute %d", slot)
               : tree_key("GL_TEXTURE_COORD_ARRAY[%d]", slot - ATTRIBUTE_TEX_COORD);
}

void tree_add_vertices(const struct tree *tree)
{
    const struct vertex_array *array = tree->context->vertices->bound;
    tree_object(tree_branch(tree->root, "vertices"), "GL_ELEMENT_ARRAY_BUFFER", array->elements,
                tree_stamp(tree, array, PLACE(array->elements)), SHOW_IF_SET);
    const struct program *program = program_for_stage(tree->context, STAGE_VERTEX);
    const struct executable *executable = program ? program->linkage->executable : NULL;
    uint64_t listed = 0;
    for (int i = 0; executable && i < executable->attribute_count; i++) {
        const struct variable_info *input = &executable->attributes[i];
        int count = input->location < 0 || !input->type ? 0 : input->size * input->type->columns;
        for (int j = 0; j < count && input->location + j < MAX_VERTEX_ATTRIBS; j++) {
            add_slot(tree,
                     count > 1 ? tree_key("%s[%d]", input->name, j) : tree_key("%s", input->name),
                     input->location + j, input);
            listed |= UINT64_C(1) << (input->location + j);
        }
    }
    bool needs_positions = !program && context_has_fixed_function(tree->context);
    for (int slot = 0; slot < ARRAY_SLOT_COUNT; slot++)
        if ((array->enabled & ~listed) >> slot & 1 || (slot == ATTRIBUTE_VERTEX && needs_positions))
            add_slot(tree, slot_key(tree->context, slot), slot, NULL);
}
