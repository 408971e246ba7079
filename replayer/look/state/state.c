// The tree as a whole, and the parts that need no file of their own.
#include "replayer/look/state.h"

#include "reference/state/debug.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"
#include "replayer/look/state/tree.h"

// In the order in which a draw meets them, with the longest last.
static const char *const sections[] = {
    "context",           "framebuffer",         "program",         "vertices",   "uniforms",
    "uniform blocks",    "storage blocks",      "atomic counters", "textures",   "images",
    "tessellation",      "transform feedback",  "fixed function",  "primitives", "fragments",
    "depth and stencil", "blending and colour", "queries",         "bindings",   "pixel store",
    "sources",
};

static void add_context(const struct tree *tree)
{
    const struct api_features *features = &tree->context->features;
    cJSON *section = tree_branch(tree->root, "context");
    tree_fact(section, "API",
              value_of_text("OpenGL %s%d.%d%s", features->es ? "ES " : "", features->version / 10,
                            features->version % 10, features->core ? " core" : ""));
    struct text groups = {0};
    debug_describe_groups(tree->context, &groups);
    if (groups.length)
        tree_fact(section, "debug group", value_of_text("%s", groups.chars));
    text_free(&groups);
}

static void add_fields(const struct tree *tree)
{
    for (const struct field *field = context_fields; field->key; field++) {
        const void *holder = field_holder(field, tree->context);
        if (holder && context_has_enum(tree->context, field->name))
            tree_field(tree, tree_branch(tree->root, field->section), field, holder, NULL);
    }
}

static void add_ranges(const struct tree *tree, cJSON *section, GLenum target, const void *owner)
{
    int count = 0;
    const struct buffer_range *ranges = buffer_ranges(tree->context, target, &count);
    for (int i = 0; ranges && i < count; i++)
        if (ranges[i].buffer)
            tree_range(tree, section, tree_key("%s[%d]", api_enum_name(target), i), &ranges[i],
                       owner, SHOW_ALWAYS);
}

// There are thousands, so one that was never set is left out, and one that is empty again is
// initial.
static void add_binding(const struct tree *tree, const char *key, const void *object,
                        struct place place)
{
    struct stamp stamp = tree_stamp(tree, NULL, place);
    if (!stamp.function && !object_name(object))
        return;
    cJSON *leaf = tree_object(tree_branch(tree->root, "bindings"), key, object, stamp, SHOW_ALWAYS);
    if (!object_name(object))
        cJSON_AddTrueToObject(leaf, "initial");
}

static void add_bindings(const struct tree *tree)
{
    const struct texture_state *textures = tree->context->textures;
    cJSON *section = tree_branch(tree->root, "bindings");
    add_ranges(tree, section, GL_UNIFORM_BUFFER, NULL);
    add_ranges(tree, section, GL_SHADER_STORAGE_BUFFER, NULL);
    add_ranges(tree, section, GL_ATOMIC_COUNTER_BUFFER, NULL);
    for (int i = 0; i < textures->unit_count; i++) {
        const struct texture_unit *unit = &textures->units[i];
        for (int target = 0; target < TEXTURE_TARGET_COUNT; target++)
            add_binding(tree,
                        tree_key("unit %d %s", i, api_enum_name(texture_targets[target].target)),
                        unit->bound[target], PLACE(unit->bound[target]));
        add_binding(tree, tree_key("unit %d sampler", i), unit->sampler, PLACE(unit->sampler));
        add_binding(tree, tree_key("image unit %d", i), textures->image_units[i].texture,
                    PLACE(textures->image_units[i]));
    }
}

static void add_feedback(const struct tree *tree)
{
    const struct feedback *feedback = tree->context->feedback->bound;
    cJSON *section = tree_branch(tree->root, "transform feedback");
    if (!context_has_enum(tree->context, GL_TRANSFORM_FEEDBACK_BUFFER))
        return;
    tree_leaf(section, "GL_TRANSFORM_FEEDBACK_ACTIVE", cJSON_CreateBool(feedback->active),
              tree_stamp(tree, feedback, PLACE(feedback->active)), SHOW_IF_SET);
    tree_leaf(section, "GL_TRANSFORM_FEEDBACK_PAUSED", cJSON_CreateBool(feedback->paused),
              tree_stamp(tree, feedback, PLACE(feedback->paused)), SHOW_IF_SET);
    add_ranges(tree, section, GL_TRANSFORM_FEEDBACK_BUFFER, feedback);
}

static void add_queries(const struct tree *tree)
{
    const struct query_state *queries = tree->context->queries;
    cJSON *section = tree_branch(tree->root, "queries");
    for (int kind = 0; kind < QUERY_KIND_COUNT; kind++) {
        for (int stream = 0; stream < MAX_FEEDBACK_BUFFERS; stream++) {
            const struct query *query = queries->active[kind][stream];
            if (!query)
                continue;
            const char *target = api_enum_name(query->target);
            tree_object(section, stream ? tree_key("%s[%d]", target, stream) : target, query,
                        tree_stamp(tree, NULL, PLACE(queries->active[kind][stream])), SHOW_ALWAYS);
        }
    }
    if (queries->condition)
        tree_object(section, "conditional rendering", queries->condition,
                    tree_stamp(tree, NULL, PLACE(queries->condition)), SHOW_ALWAYS);
}

static void drop_empty_branches(cJSON *branch)
{
    for (cJSON *member = branch->child, *next; member; member = next) {
        next = member->next;
        if (!cJSON_IsObject(member))
            continue;
        drop_empty_branches(member);
        if (!member->child)
            cJSON_Delete(cJSON_DetachItemViaPointer(branch, member));
    }
}

cJSON *look_state(struct look *look)
{
    const struct tree tree = {look_context(look), look->setters, cJSON_CreateObject()};
    if (!tree.context)
        return tree.root;
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        tree_branch(tree.root, sections[i]);
    add_context(&tree);
    add_fields(&tree);
    tree_add_framebuffers(&tree);
    tree_add_programs(&tree);
    tree_add_vertices(&tree);
    tree_add_fixed_function(&tree);
    add_feedback(&tree);
    add_queries(&tree);
    add_bindings(&tree);
    drop_empty_branches(tree.root);
    return tree.root;
}
