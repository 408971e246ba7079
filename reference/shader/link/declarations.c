// A stage's global variables, flattened to the parts that the GL names.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/std140.h"
#include "reference/shader/link/linker.h"

struct walk {
    struct linker *linker;
    const struct spirv_module *module;
    struct declaration *declaration;
    struct text name;
    int location; // the next one, once the variable or a member has given one
    bool is_attribute;
};

int leaf_words(const struct leaf *leaf)
{
    return leaf->size * glsl_type_words(leaf->type);
}

int leaf_locations(const struct leaf *leaf)
{
    return leaf->size * leaf->type->columns * (glsl_column_words(leaf->type) > 4 ? 2 : 1);
}

static void add_leaf(struct walk *walk, uint32_t type, struct leaf leaf)
{
    const struct spirv_module *module = walk->module;
    bool laid_out = walk->declaration->storage == SpvStorageClassUniform;
    bool row_major = leaf.qualifiers.row_major;
    leaf.is_array = module->ids[type].op == SpvOpTypeArray;
    uint32_t element = spirv_innermost(module, type, &leaf.size);
    leaf.type = walk->declaration->storage == SpvStorageClassAtomicCounter
                    ? glsl_type_find(GL_UNSIGNED_INT_ATOMIC_COUNTER)
                    : spirv_glsl_type(module, element);
    if (!leaf.type) {
        link_unsupported(walk->linker, "the type of \"%s\"", text_string(&walk->name));
        walk->linker->executable->partial_reflection = true;
        return;
    }
    leaf.name = alloc_string(text_string(&walk->name));
    leaf.array_stride = laid_out && leaf.is_array ? std140_stride(module, type, row_major) : 0;
    leaf.matrix_stride =
        laid_out && leaf.type->columns > 1 ? std140_stride(module, element, row_major) : 0;
    leaf.qualifiers.location = walk->location;
    if (walk->location >= 0)
        walk->location += walk->declaration->storage == SpvStorageClassUniformConstant ? leaf.size
                          : walk->is_attribute ? leaf.size * leaf.type->columns
                                               : leaf_locations(&leaf);
    ARRAY_PUSH(walk->declaration->leaves, leaf);
}

static void inherit(struct walk *walk, struct qualifiers *outer, const struct qualifiers *member)
{
    if (member->location >= 0)
        walk->location = member->location;
    if (member->interpolation != INTERPOLATE_SMOOTH)
        outer->interpolation = member->interpolation;
    outer->component = member->component;
    outer->centroid |= member->centroid;
    outer->per_sample |= member->per_sample;
    outer->invariant |= member->invariant;
    outer->relaxed = member->relaxed;
    outer->row_major = member->row_major;
}

static void flatten(struct walk *walk, uint32_t type, struct leaf leaf)
{
    const struct spirv_module *module = walk->module;
    const struct spirv_id *id = &module->ids[type];
    SpvOp inner = id->op == SpvOpTypeArray ? module->ids[id->element].op : id->op;
    if (inner != SpvOpTypeStruct && inner != SpvOpTypeArray) {
        add_leaf(walk, type, leaf);
        return;
    }
    bool laid_out = walk->declaration->storage == SpvStorageClassUniform;
    size_t length = walk->name.length;
    for (int i = 0; i < id->length; i++) {
        struct leaf part = leaf;
        if (id->op == SpvOpTypeArray) {
            text_print(&walk->name, "[%d]", i);
            part.word += i * module->ids[id->element].size;
            part.offset +=
                laid_out ? i * std140_stride(module, type, leaf.qualifiers.row_major) : 0;
            flatten(walk, id->element, part);
        } else {
            const struct spirv_member *member = &id->members.items[i];
            text_print(&walk->name, "%s%s", length ? "." : "", member->name);
            part.word += member->word;
            part.offset += laid_out ? std140_offset(module, type, i) : 0;
            inherit(walk, &part.qualifiers, &member->qualifiers);
            flatten(walk, member->type, part);
        }
        walk->name.chars[walk->name.length = length] = 0;
    }
}

static size_t source_position(const struct linked_stage *stage, const char *name)
{
    size_t before = 0;
    for (size_t i = 0; i < stage->shaders.count; i++) {
        const char *text = stage->shaders.items[i]->text, *found = find_word(text, name);
        if (found)
            return before + (size_t)(found - text);
        before += strlen(text);
    }
    return before;
}

static void read_declaration(struct linker *linker, struct linked_stage *stage, uint32_t variable)
{
    const struct spirv_module *module = stage->module;
    const struct spirv_id *id = &module->ids[variable];
    struct declaration declaration = {variable,
                                      spirv_storage(module, variable),
                                      id->name,
                                      .used = id->used,
                                      .qualifiers = id->qualifiers,
                                      .copies = 1,
                                      .type = spirv_held_type(module, variable)};
    int elements;
    uint32_t innermost = spirv_innermost(module, declaration.type, &elements);
    if (module->ids[innermost].qualifiers.storage_block ||
        declaration.storage == SpvStorageClassStorageBuffer) {
        linker->executable->side_effects |= id->used;
        if (id->used)
            link_unsupported(linker, "shader storage blocks");
        return;
    }
    declaration.is_block = module->ids[innermost].qualifiers.block;
    declaration.name = declaration.is_block ? module->ids[innermost].name : id->name;
    declaration.builtin = !strncmp(declaration.name, "gl_", 3);
    bool per_vertex = declaration.storage == SpvStorageClassInput
                          ? stage_has(stage->stage, TRAIT_ARRAYED_INPUTS)
                          : declaration.storage == SpvStorageClassOutput &&
                                stage_has(stage->stage, TRAIT_ARRAYED_OUTPUTS);
    if (declaration.storage == SpvStorageClassUniform) {
        declaration.copies = elements;
        declaration.type = innermost;
    } else if (per_vertex && module->ids[declaration.type].op == SpvOpTypeArray) {
        declaration.copies = module->ids[declaration.type].length;
        declaration.type = module->ids[declaration.type].element;
    }
    declaration.words = module->ids[declaration.type].size;
    declaration.position = source_position(stage, declaration.name);

    struct walk walk = {linker, module, &declaration, .location = id->qualifiers.location,
                        .is_attribute = stage->stage == STAGE_VERTEX &&
                                        declaration.storage == SpvStorageClassInput};
    bool bare_members = declaration.is_block && (declaration.builtin || !*id->name);
    text_print(&walk.name, "%s", bare_members ? "" : declaration.name);
    flatten(&walk, declaration.type, (struct leaf){.qualifiers = id->qualifiers, .slot = -1});
    text_free(&walk.name);
    ARRAY_PUSH(stage->declarations, declaration);
}

static int compare_positions(const void *left, const void *right)
{
    const struct declaration *a = left, *b = right;
    if (a->position != b->position)
        return a->position < b->position ? -1 : 1;
    return (int)a->id - (int)b->id;
}

// Programs come to rely on locations being given out in the order of declaration.
void declarations_read(struct linker *linker, struct linked_stage *stage)
{
    const struct spirv_module *module = stage->module;
    int64_t words = 0;
    stage->variables = alloc_zeroed(module->id_count, sizeof *stage->variables);
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t variable = module->globals.items[i];
        SpvStorageClass storage = spirv_storage(module, variable);
        if (storage == SpvStorageClassPrivate || storage == SpvStorageClassWorkgroup)
            continue;
        words += module->ids[spirv_held_type(module, variable)].size;
        if (words > SPIRV_WORD_LIMIT) {
            link_error(linker, "the %s shader's variables are too large",
                       shader_stage_name(stage->stage));
            return;
        }
        read_declaration(linker, stage, variable);
    }
    if (stage->declarations.count)
        qsort(stage->declarations.items, stage->declarations.count, sizeof(struct declaration),
              compare_positions);
}

void declarations_free(struct linked_stage *stage)
{
    EACH_DECLARATION(declaration, stage) {
        EACH_LEAF(leaf, declaration)
            free(leaf->name);
        free(declaration->leaves.items);
        free(stage->variables[declaration->id].ports);
    }
    free(stage->declarations.items);
    free(stage->variables);
}

const struct leaf *used_leaf(const struct linked_stage *stage, SpvStorageClass storage,
                             const char *name)
{
    EACH_DECLARATION(declaration, stage)
        EACH_LEAF(leaf, declaration)
            if (declaration->storage == storage && declaration->used && !strcmp(leaf->name, name))
                return leaf;
    return NULL;
}

static bool is_declared_unsized(const struct linker *linker, const char *name)
{
    for (int i = 0; i < linker->request->shader_count; i++)
        for (const char *at = linker->request->shaders[i]->text; at && (at = find_word(at, name));
             at += strlen(name))
            if (!strncmp(at + strlen(name), "[]", 2))
                return true;
    return false;
}

// What follows the name of a block or variable, which a block without an instance leaves out.
static const char *member_path(const struct declaration *declaration, const struct leaf *leaf)
{
    size_t length = strlen(declaration->name);
    bool prefixed = !strncmp(leaf->name, declaration->name, length) && leaf->name[length] == '.';
    return prefixed ? leaf->name + length + 1 : leaf->name;
}

bool declarations_agree(const struct linker *linker, const struct declaration *a,
                        const struct declaration *b, bool by_name)
{
    if (a->leaves.count != b->leaves.count || a->is_block != b->is_block)
        return false;
    for (size_t i = 0; i < a->leaves.count; i++) {
        const struct leaf *one = &a->leaves.items[i], *other = &b->leaves.items[i];
        if (one->type != other->type || one->is_array != other->is_array ||
            one->offset != other->offset ||
            one->qualifiers.row_major != other->qualifiers.row_major)
            return false;
        if (by_name && strcmp(member_path(a, one), member_path(b, other)) != 0)
            return false;
        if (one->size != other->size &&
            (a->leaves.count > 1 || !is_declared_unsized(linker, a->name)))
            return false;
    }
    return true;
}
