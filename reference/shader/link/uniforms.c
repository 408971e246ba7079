// Uniforms and blocks: one of each name for all stages, with its words and locations.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

struct table {
    struct linker *linker;
    ARRAY(struct uniform) declared;
    uniform_list infos, buffer_variables;
    block_list blocks, storage_blocks;
    counter_buffer_list counter_buffers;
    ARRAY(struct image_info) images;
    ARRAY(struct sampler_info) samplers;
    ARRAY(uint32_t) words;
};

static bool merge_number(int *merged, int given)
{
    bool agree = *merged < 0 || given < 0 || *merged == given;
    *merged = max_int(*merged, given);
    return agree;
}

static bool merge_initial(struct uniform *uniform, const struct spirv_module *module,
                          const struct declaration *declaration)
{
    const uint32_t *variable = module->ids[declaration->id].words;
    if (spirv_length(variable) < 5)
        return true;
    uint32_t *words = alloc_zeroed((size_t)declaration->words, sizeof *words);
    spirv_constant_words(module, variable[4], words);
    bool agree = !uniform->initial ||
                 (uniform->initial_count == declaration->words &&
                  !memcmp(uniform->initial, words, (size_t)declaration->words * sizeof *words));
    free(uniform->initial);
    uniform->initial = words;
    uniform->initial_count = declaration->words;
    return agree;
}

// Finds a difference that leaves the program a meaning, between declarations of the same shape.
// ES 1.00 minds the precision only of uniforms that both stages use.
static const char *harmless_difference(const struct linker *linker, const struct uniform *uniform,
                                       const struct spirv_module *module,
                                       const struct declaration *b)
{
    const struct declaration *a = uniform->largest;
    if (a->builtin || linker->executable->nameless)
        return NULL;
    bool minds_precision = !a->is_block && (linker->dialect.version >= 300 || (a->used && b->used));
    for (size_t i = 0; i < a->leaves.count; i++) {
        if (minds_precision && a->leaves.items[i].precision != b->leaves.items[i].precision)
            return "precisions";
        if (a->leaves.items[i].structures != b->leaves.items[i].structures)
            return "names of structures";
    }
    if (!a->is_block)
        return NULL;
    if (!*uniform->module->ids[a->id].name != !*module->ids[b->id].name)
        return "scopes, with and without an instance name,";
    return a->layout && b->layout && a->layout->signature != b->layout->signature ? "layouts"
                                                                                  : NULL;
}

// glslang says 0 for a variable without a binding too, so then we look at the source.
static int explicit_binding(const struct linked_stage *stage, const struct declaration *declaration)
{
    if (declaration->qualifiers.binding)
        return declaration->qualifiers.binding;
    for (size_t i = 0; i < stage->shaders.count; i++)
        for (const char *at = stage->shaders.items[i]->text; (at = find_word(at, "binding"));
             at++) {
            const char *name = find_word(at, declaration->name);
            if (name && name < at + strcspn(at, ";{"))
                return 0;
        }
    return -1;
}

// Counters must lie at one offset, and images have one format.
static bool opaque_layouts_agree(const struct declaration *a, const struct declaration *b)
{
    for (size_t i = 0; i < a->leaves.count; i++)
        if (a->leaves.items[i].image_format != b->leaves.items[i].image_format)
            return false;
    return a->storage != SpvStorageClassAtomicCounter ||
           a->qualifiers.offset == b->qualifiers.offset;
}

static bool share_a_name(const struct declaration *a, const struct declaration *b)
{
    return a->is_block == b->is_block && (!a->is_block || a->storage == b->storage) &&
           !strcmp(a->name, b->name);
}

static void merge(struct table *table, struct linked_stage *stage, struct declaration *declaration)
{
    size_t index = 0;
    while (index < table->declared.count &&
           !share_a_name(table->declared.items[index].largest, declaration))
        index++;
    if (index == table->declared.count)
        ARRAY_PUSH(table->declared, (struct uniform){.largest = declaration,
                                                     .module = stage->module,
                                                     .location = -1,
                                                     .binding = -1});
    struct uniform *uniform = &table->declared.items[index];
    const char *difference = NULL;
    if (!declarations_agree(table->linker, uniform->largest, declaration, true) ||
        uniform->largest->copies != declaration->copies)
        difference = "types";
    else if (!merge_number(&uniform->location, declaration->qualifiers.location))
        difference = "locations";
    else if (!merge_number(&uniform->binding, explicit_binding(stage, declaration)))
        difference = "bindings";
    else if (!opaque_layouts_agree(uniform->largest, declaration))
        difference = "layout qualifiers";
    else if (!merge_initial(uniform, stage->module, declaration))
        difference = "initial values";
    if (difference)
        link_error(table->linker, "%s \"%s\" has different %s in two stages",
                   declaration->is_block ? "block" : "uniform", declaration->name, difference);
    else if ((difference = harmless_difference(table->linker, uniform, stage->module, declaration)))
        link_liberty(table->linker, "%s \"%s\" has different %s in two stages",
                     declaration->is_block ? "block" : "uniform", declaration->name, difference);
    if (declaration->words > uniform->largest->words) {
        uniform->largest = declaration;
        uniform->module = stage->module;
    }
    uniform->in_stage[stage->stage] = declaration;
    uniform->used |= (unsigned)declaration->used << stage->stage;
}

struct uniform_info describe_uniform(const struct uniform *uniform, const struct leaf *leaf)
{
    return (struct uniform_info){
        alloc_string(leaf->name),  leaf->type,         leaf->is_array, leaf->size,  uniform->used,
        uniform->largest->builtin, .location = -1,     .word = -1,     .block = -1, .offset = -1,
        .array_stride = -1,        .matrix_stride = -1};
}

static void add_words(struct table *table, const struct uniform *uniform, const struct leaf *leaf,
                      int *unit)
{
    int count = leaf->size * glsl_type_words(leaf->type);
    for (int i = 0; i < count; i++) {
        bool initialised = leaf->word + i < uniform->initial_count;
        uint32_t word = initialised ? uniform->initial[leaf->word + i] : 0;
        if (leaf->type->scalar == GL_BOOL)
            word &= 1;
        if (leaf->type->kind != GLSL_NUMBER && *unit >= 0)
            word = (uint32_t)(*unit)++;
        if (leaf->type->kind == GLSL_SAMPLER)
            ARRAY_PUSH(table->samplers,
                       (struct sampler_info){leaf->type, (int)table->infos.count, i,
                                             (int)table->words.count, uniform->used});
        if (leaf->type->kind == GLSL_IMAGE)
            ARRAY_PUSH(table->images,
                       (struct image_info){leaf->type, (int)table->infos.count, i,
                                           (int)table->words.count, uniform->used,
                                           leaf->image_format, leaf->qualifiers.readonly,
                                           leaf->qualifiers.writeonly});
        ARRAY_PUSH(table->words, word);
    }
}

static void add_plain(struct table *table, const struct uniform *uniform)
{
    int unit = uniform->binding, location = uniform->location;
    place_uniform(table->linker, uniform, (int)table->words.count, 0);
    EACH_LEAF(leaf, uniform->largest) {
        struct uniform_info info = describe_uniform(uniform, leaf);
        info.word = (int)table->words.count;
        info.location = location;
        info.explicit_location = location >= 0;
        location += location >= 0 ? leaf->size : 0;
        add_words(table, uniform, leaf, &unit);
        ARRAY_PUSH(table->infos, info);
    }
}

void place_uniform(struct linker *linker, const struct uniform *uniform, int first, int offset)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (uniform->in_stage[stage])
            linker->stages[stage].variables[uniform->in_stage[stage]->id] =
                (struct variable_link){first, offset, .rules = uniform->largest->rules};
}

// A block is active even if it is not used. So is a uniform with an initialiser, as programs count
// on finding those.
static void add_uniform(struct table *table, const struct uniform *uniform)
{
    SpvStorageClass storage = uniform->largest->storage;
    if (storage == SpvStorageClassStorageBuffer)
        add_block(table->linker, uniform, &table->storage_blocks, &table->buffer_variables);
    else if (uniform->largest->is_block)
        add_block(table->linker, uniform, &table->blocks, &table->infos);
    else if (uniform->used && storage == SpvStorageClassAtomicCounter)
        add_counters(table->linker, uniform, &table->counter_buffers, &table->infos);
    else if (uniform->used || uniform->initial)
        add_plain(table, uniform);
}

static int location_count(const struct uniform *uniform)
{
    int count = 0;
    EACH_LEAF(leaf, uniform->largest)
        count += leaf->size;
    return count;
}

// A uniform other than `self` whose explicit locations meet a range, or NULL.
static const struct uniform *location_owner(const struct table *table, const struct uniform *self,
                                            int first, int count)
{
    for (size_t i = 0; i < table->declared.count; i++) {
        const struct uniform *other = &table->declared.items[i];
        if (other != self && other->location >= 0 && other->location < first + count &&
            first < other->location + location_count(other))
            return other;
    }
    return NULL;
}

static void assign_locations(struct table *table)
{
    struct executable *executable = table->linker->executable;
    for (size_t i = 0; i < table->declared.count; i++) {
        const struct uniform *uniform = &table->declared.items[i];
        if (uniform->location >= 0 &&
            (location_owner(table, uniform, uniform->location, location_count(uniform)) ||
             uniform->location + location_count(uniform) >
                 link_limit(table->linker, GL_MAX_UNIFORM_LOCATIONS, 1 << 16)))
            link_error(table->linker, "the location of uniform \"%s\" is taken or too high",
                       uniform->largest->name);
    }
    int next = 0;
    for (size_t i = 0; i < table->infos.count; i++) {
        struct uniform_info *info = &table->infos.items[i];
        if (info->builtin || info->block >= 0 || info->type->kind == GLSL_ATOMIC_COUNTER)
            continue;
        if (!info->explicit_location) {
            for (const struct uniform *owner;
                 (owner = location_owner(table, NULL, next, info->size));)
                next = owner->location + location_count(owner);
            info->location = next;
            next += info->size;
        }
        executable->location_count =
            max_int(executable->location_count, info->location + info->size);
    }
}

static void note_side_effects(struct linker *linker)
{
    struct executable *executable = linker->executable;
    bool uses_storage = false;
    for (int i = 0; i < executable->storage_block_count; i++)
        uses_storage |= executable->storage_blocks[i].stages != 0;
    executable->side_effects |=
        uses_storage || executable->image_count || executable->counter_buffer_count;
}

// The members of a block without an instance name are global names.
static void check_global_names(const struct table *table)
{
    struct id_map owners = {0};
    for (size_t i = 0; i < table->declared.count && !table->linker->executable->nameless; i++) {
        struct declaration *declaration = table->declared.items[i].largest;
        if (declaration->is_block && *table->declared.items[i].module->ids[declaration->id].name)
            continue;
        EACH_LEAF(leaf, declaration) {
            size_t length = strcspn(leaf->name, ".[");
            uint64_t key = hash_64(leaf->name, length);
            if (id_map_get(&owners, key) && id_map_get(&owners, key) != declaration)
                link_liberty(table->linker, "\"%.*s\" names different variables in two stages",
                             (int)length, leaf->name);
            id_map_put(&owners, key, declaration);
        }
    }
    id_map_clear(&owners, NULL);
}

void link_uniforms(struct linker *linker)
{
    struct table table = {linker};
    for (struct linked_stage *stage = linker->stages; stage < linker->stages + STAGE_COUNT; stage++)
        EACH_DECLARATION(declaration, stage)
            if (declaration->storage != SpvStorageClassInput &&
                declaration->storage != SpvStorageClassOutput &&
                !is_subroutine_uniform(declaration))
                merge(&table, stage, declaration);
    for (size_t i = 0; i < table.declared.count && !linker->failed; i++)
        add_uniform(&table, &table.declared.items[i]);
    check_global_names(&table);
    assign_locations(&table);

    struct executable *executable = linker->executable;
    executable->uniforms = table.infos.items;
    executable->uniform_count = (int)table.infos.count;
    executable->blocks = table.blocks.items;
    executable->block_count = (int)table.blocks.count;
    executable->storage_blocks = table.storage_blocks.items;
    executable->storage_block_count = (int)table.storage_blocks.count;
    executable->buffer_variables = table.buffer_variables.items;
    executable->buffer_variable_count = (int)table.buffer_variables.count;
    executable->counter_buffers = table.counter_buffers.items;
    executable->counter_buffer_count = (int)table.counter_buffers.count;
    executable->images = table.images.items;
    executable->image_count = (int)table.images.count;
    executable->samplers = table.samplers.items;
    executable->sampler_count = (int)table.samplers.count;
    executable->word_count = (int)table.words.count;
    ARRAY_PUSH(table.words, 0); // so that it is never NULL
    executable->initial_words = table.words.items;
    for (size_t i = 0; i < table.declared.count; i++)
        free(table.declared.items[i].initial);
    free(table.declared.items);
    note_side_effects(linker);
}
