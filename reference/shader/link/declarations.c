// A stage's global variables, flattened to the parts that the GL names.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "formats/base/integers.h"
#include "reference/shader/front/block_layout.h"
#include "reference/shader/link/linker.h"

enum {
    MOST_LEAVES = 1 << 18 // of one declaration
};

struct walk {
    struct linker *linker;
    const struct linked_stage *stage;
    const struct spirv_module *module;
    struct declaration *declaration;
    struct text name;
    int location;        // the next one, once the variable or a member has given one
    int feedback_offset; // likewise
    bool is_attribute;
    // The innermost member that the walk is in, and its structure; NULL outside any.
    const struct spirv_member *member;
    const struct spirv_id *structure;
};

int leaf_words(const struct leaf *leaf)
{
    return leaf->size * glsl_type_words(leaf->type);
}

int leaf_locations(const struct leaf *leaf)
{
    return leaf->size * leaf->type->columns * (glsl_column_words(leaf->type) > 4 ? 2 : 1);
}

static bool is_laid_out(const struct walk *walk)
{
    return walk->declaration->storage == SpvStorageClassUniform ||
           walk->declaration->storage == SpvStorageClassStorageBuffer;
}

// SPIR-V has a plain sampler2D in its place. A function's parameter of the same name does not
// count.
static bool declares_external_sampler(const char *source, const char *name)
{
    if (!source || !strstr(source, "samplerExternalOES"))
        return false;
    token_list tokens = tokens_split(source, true);
    bool found = false, in_declaration = false;
    int parentheses = 0;
    for (const struct token *token = tokens.items; token->length && !found; token++) {
        parentheses += token_is(token, "(") - token_is(token, ")");
        found = in_declaration && token_is(token, name);
        in_declaration = (in_declaration && !token_is(token, ";")) ||
                         (!parentheses && token_is(token, "samplerExternalOES"));
    }
    free(tokens.items);
    return found;
}

static const struct glsl_type *declared_type(const struct walk *walk, uint32_t element)
{
    if (walk->declaration->storage == SpvStorageClassAtomicCounter)
        return glsl_type_find(GL_UNSIGNED_INT_ATOMIC_COUNTER);
    const struct glsl_type *type = spirv_glsl_type(walk->module, element);
    bool may_be_external = type && type->kind == GLSL_SAMPLER && type->target == GL_TEXTURE_2D;
    for (size_t i = 0; may_be_external && i < walk->stage->shaders.count; i++)
        if (declares_external_sampler(walk->stage->shaders.items[i]->text,
                                      walk->member ? walk->member->name : walk->declaration->name))
            return glsl_type_find(GL_SAMPLER_EXTERNAL_OES);
    bool may_be_bool = type && type->scalar == GL_UNSIGNED_INT && is_laid_out(walk);
    for (size_t i = 0; may_be_bool && i < walk->stage->shaders.count; i++)
        if (declares_bool(walk->stage->shaders.items[i], walk->structure->name, walk->member->name))
            return glsl_type_match(
                &(struct glsl_type){.scalar = GL_BOOL, .columns = 1, .rows = type->rows});
    return type;
}

// SPIR-V does not tell mediump from lowp, so the source must.
static enum ir_precision precision_of(const struct walk *walk, const struct leaf *leaf)
{
    const struct qualified_names *names = &walk->stage->precisions;
    if (leaf->type->kind != GLSL_NUMBER || leaf->type->scalar == GL_BOOL ||
        !(leaf->qualifiers.relaxed || names->lost))
        return IR_HIGHP;
    return qualified_name(names, walk->member ? walk->member->name : walk->declaration->name);
}

static int next_feedback_offset(struct walk *walk, const struct leaf *leaf)
{
    if (walk->feedback_offset < 0)
        return -1;
    int alignment = glsl_column_words(leaf->type) / leaf->type->rows * (int)sizeof(uint32_t);
    int offset = (walk->feedback_offset + alignment - 1) / alignment * alignment;
    walk->feedback_offset = offset + leaf_words(leaf) * (int)sizeof(uint32_t);
    return offset;
}

static void add_leaf(struct walk *walk, uint32_t type, struct leaf leaf)
{
    const struct spirv_module *module = walk->module;
    const struct spirv_id *id = &module->ids[type];
    leaf.is_array = spirv_is_array(id);
    leaf.size = id->op == SpvOpTypeRuntimeArray ? 0 : leaf.is_array ? id->length : 1;
    uint32_t element = leaf.is_array ? id->element : type;
    leaf.type = declared_type(walk, element);
    leaf.image_format = spirv_image_format(module, element);
    if (!leaf.type) {
        link_unsupported(walk->linker, "the type of \"%s\"", text_string(&walk->name));
        walk->linker->executable->partial_reflection = true;
        return;
    }
    leaf.name = alloc_string(text_string(&walk->name));
    if (is_laid_out(walk) && leaf.is_array)
        leaf.array_stride =
            block_stride(module, walk->declaration->rules, type, &walk->member->qualifiers);
    if (is_laid_out(walk) && leaf.type->columns > 1)
        leaf.matrix_stride =
            block_stride(module, walk->declaration->rules, element, &walk->member->qualifiers);
    leaf.precision = precision_of(walk, &leaf);
    leaf.feedback_offset = next_feedback_offset(walk, &leaf);
    leaf.qualifiers.location = walk->location;
    if (walk->location >= 0 && !is_laid_out(walk))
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
    outer->patch |= member->patch;
    outer->readonly |= member->readonly;
    outer->writeonly |= member->writeonly;
    outer->stream = max_int(outer->stream, member->stream);
    outer->relaxed = member->relaxed;
    outer->row_major = member->row_major;
}

static void flatten(struct walk *walk, uint32_t type, struct leaf leaf);

static int advance(int offset, int64_t by)
{
    return clamp_int(offset + by, 0, BLOCK_SIZE_LIMIT);
}

static void flatten_element(struct walk *walk, uint32_t type, int index, struct leaf leaf)
{
    const struct spirv_module *module = walk->module;
    uint32_t element = module->ids[type].element;
    text_print(&walk->name, "[%d]", index);
    if (walk->declaration->is_block && !walk->member)
        leaf.block_element = leaf.block_element * module->ids[type].length + index;
    leaf.word = advance(leaf.word, (int64_t)index * module->ids[element].size);
    if (is_laid_out(walk))
        leaf.offset =
            advance(leaf.offset, (int64_t)index * block_stride(module, walk->declaration->rules,
                                                               type, &walk->member->qualifiers));
    flatten(walk, element, leaf);
}

static bool is_aggregate(const struct spirv_id *type)
{
    return type->op == SpvOpTypeStruct || spirv_is_array(type);
}

static void flatten_member(struct walk *walk, uint32_t type, int index, struct leaf leaf)
{
    const struct spirv_module *module = walk->module;
    const struct spirv_member *member = &module->ids[type].members.items[index];
    const struct spirv_id *inner = &module->ids[member->type];
    bool top_level = walk->declaration->is_block && !walk->member;
    walk->structure = &module->ids[type];
    walk->member = member;
    text_append(&walk->name, ".", walk->name.length > 0);
    text_append(&walk->name, member->name, strlen(member->name));
    leaf.word = advance(leaf.word, member->word);
    leaf.offset = advance(
        leaf.offset,
        is_laid_out(walk) ? block_offset(module, walk->declaration->rules, type, index) : 0);
    inherit(walk, &leaf.qualifiers, &member->qualifiers);
    if (top_level && walk->declaration->storage == SpvStorageClassOutput)
        walk->feedback_offset = member->qualifiers.offset;
    if (!top_level && !walk->linker->executable->nameless)
        leaf.structures =
            3 * leaf.structures + hash_64(walk->structure->name, strlen(walk->structure->name));
    if (top_level && module->ids[type].qualifiers.block) {
        leaf.used = member->used;
        leaf.written = member->written;
    }
    if (top_level && walk->declaration->storage == SpvStorageClassStorageBuffer &&
        spirv_is_array(inner) && is_aggregate(&module->ids[inner->element])) {
        leaf.top_level_size = inner->op == SpvOpTypeArray ? inner->length : 0;
        leaf.top_level_stride =
            block_stride(module, walk->declaration->rules, member->type, &member->qualifiers);
        flatten_element(walk, member->type, 0, leaf);
    } else {
        flatten(walk, member->type, leaf);
    }
}

static void flatten(struct walk *walk, uint32_t type, struct leaf leaf)
{
    const struct spirv_id *id = &walk->module->ids[type];
    if (!is_aggregate(spirv_is_array(id) ? &walk->module->ids[id->element] : id)) {
        add_leaf(walk, type, leaf);
        return;
    }
    const struct spirv_member *member = walk->member;
    size_t length = walk->name.length;
    for (int i = 0; i < id->length && !walk->linker->executable->partial_reflection; i++) {
        (spirv_is_array(id) ? flatten_element : flatten_member)(walk, type, i, leaf);
        walk->member = member;
        walk->name.chars[walk->name.length = length] = 0;
        if (walk->declaration->leaves.count > MOST_LEAVES) {
            link_unsupported(walk->linker, "blocks with more than %d variables", MOST_LEAVES);
            walk->linker->executable->partial_reflection = true;
        }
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
    bool is_storage = spirv_is_storage_block(module, variable);
    if (is_storage)
        declaration.storage = SpvStorageClassStorageBuffer;
    declaration.is_block = is_storage || module->ids[innermost].qualifiers.block;
    declaration.name = declaration.is_block ? module->ids[innermost].name : id->name;
    declaration.builtin = !strncmp(declaration.name, "gl_", 3);
    for (size_t i = 0; i < stage->shaders.count && declaration.qualifiers.location < 0; i++)
        declaration.qualifiers.location = high_location_of(stage->shaders.items[i], id->name);
    bool per_vertex = declaration.storage == SpvStorageClassInput
                          ? stage_has(stage->stage, TRAIT_ARRAYED_INPUTS)
                          : declaration.storage == SpvStorageClassOutput &&
                                stage_has(stage->stage, TRAIT_ARRAYED_OUTPUTS);
    bool per_patch =
        id->qualifiers.patch ||
        (declaration.is_block && module->ids[innermost].members.items[0].qualifiers.patch);
    if (is_storage || declaration.storage == SpvStorageClassUniform) {
        declaration.copies = elements;
        declaration.type = innermost;
        for (size_t i = 0; i < stage->shaders.count && !declaration.layout; i++)
            declaration.layout =
                block_qualifiers_find(stage->shaders.items[i], is_storage, declaration.name);
        if (linker->request->compact_blocks && !has_fixed_layout(module, &declaration))
            declaration.rules = BLOCK_STD430;
    } else if (per_vertex && !per_patch && module->ids[declaration.type].op == SpvOpTypeArray) {
        declaration.per_vertex = true;
        declaration.copies = module->ids[declaration.type].length;
        declaration.type = module->ids[declaration.type].element;
    }
    declaration.is_block_array =
        declaration.is_block && module->ids[declaration.type].op == SpvOpTypeArray;
    declaration.words = module->ids[declaration.type].size;
    declaration.position = source_position(stage, declaration.name);

    struct walk walk = {linker,
                        stage,
                        module,
                        &declaration,
                        .location = id->qualifiers.location,
                        .feedback_offset = declaration.storage == SpvStorageClassOutput
                                               ? id->qualifiers.offset
                                               : -1,
                        .is_attribute = stage->stage == STAGE_VERTEX &&
                                        declaration.storage == SpvStorageClassInput};
    bool bare_members = declaration.is_block && (declaration.builtin || !*id->name);
    text_print(&walk.name, "%s", bare_members ? "" : declaration.name);
    flatten(&walk, declaration.type,
            (struct leaf){.qualifiers = id->qualifiers,
                          .top_level_size = 1,
                          .used = id->used,
                          .written = id->stores,
                          .slot = -1});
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
    if (linker->dialect.es)
        stage->precisions = qualified_globals_read(stage->shaders.items[0]->text, stage->stage);
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t variable = module->globals.items[i];
        SpvStorageClass storage = spirv_storage(module, variable);
        if (storage == SpvStorageClassPrivate || storage == SpvStorageClassWorkgroup)
            continue;
        if (storage != SpvStorageClassUniform && storage != SpvStorageClassStorageBuffer)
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
    id_map_clear(&stage->precisions.precisions, NULL);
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

const char *member_path(const struct declaration *declaration, const struct leaf *leaf)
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
            one->offset != other->offset || one->array_stride != other->array_stride ||
            one->top_level_size != other->top_level_size ||
            one->qualifiers.row_major != other->qualifiers.row_major)
            return false;
        if (by_name && strcmp(member_path(a, one), member_path(b, other)) != 0)
            return false;
        if (one->size != other->size &&
            (a->leaves.count > 1 || a->is_block || !is_declared_unsized(linker, a->name)))
            return false;
    }
    return true;
}
