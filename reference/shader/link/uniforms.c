// Uniforms and uniform blocks: one of each name for all stages, with its words and locations.
#include <stdlib.h>
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/front/std140.h"
#include "reference/shader/link/linker.h"

struct uniform {
    struct declaration *in_stage[STAGE_COUNT];
    struct declaration *largest;
    const struct spirv_module *module; // of `largest`
    unsigned used;                     // 1 << stage
    int location, binding;
    uint32_t *initial; // or NULL
    int initial_count;
};

struct table {
    struct linker *linker;
    ARRAY(struct uniform) declared;
    ARRAY(struct uniform_info) infos;
    ARRAY(struct uniform_block_info) blocks;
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

// SPIR-V does not tell mediump from lowp. ES 1.00 minds only uniforms that both stages use.
static bool precisions_agree(const struct linker *linker, const struct declaration *a,
                             const struct declaration *b)
{
    if (!linker->dialect.es || a->is_block || a->builtin || a->leaves.count != 1 ||
        a->leaves.items[0].type->kind != GLSL_NUMBER || a->leaves.items[0].type->scalar == GL_BOOL)
        return true;
    return a->qualifiers.relaxed == b->qualifiers.relaxed ||
           (linker->dialect.version < 300 && !(a->used && b->used));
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

static void merge(struct table *table, struct linked_stage *stage, struct declaration *declaration)
{
    size_t index = 0;
    while (index < table->declared.count &&
           (table->declared.items[index].largest->is_block != declaration->is_block ||
            strcmp(table->declared.items[index].largest->name, declaration->name) != 0))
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
    else if (!merge_initial(uniform, stage->module, declaration))
        difference = "initial values";
    if (difference)
        link_error(table->linker, "uniform \"%s\" has different %s in two stages",
                   declaration->name, difference);
    else if (!precisions_agree(table->linker, uniform->largest, declaration))
        link_liberty(table->linker, "uniform \"%s\" has different precisions in two stages",
                     declaration->name);
    if (declaration->words > uniform->largest->words) {
        uniform->largest = declaration;
        uniform->module = stage->module;
    }
    uniform->in_stage[stage->stage] = declaration;
    uniform->used |= (unsigned)declaration->used << stage->stage;
}

static struct uniform_info describe(const struct uniform *uniform, const struct leaf *leaf)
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
        ARRAY_PUSH(table->words, word);
    }
}

static void add_plain(struct table *table, const struct uniform *uniform)
{
    int unit = uniform->binding, location = uniform->location;
    EACH_LEAF(leaf, uniform->largest) {
        struct uniform_info info = describe(uniform, leaf);
        info.word = (int)table->words.count;
        info.location = location;
        info.explicit_location = location >= 0;
        location += location >= 0 ? leaf->size : 0;
        add_words(table, uniform, leaf, &unit);
        ARRAY_PUSH(table->infos, info);
        if (leaf->type->kind == GLSL_IMAGE || leaf->type->kind == GLSL_ATOMIC_COUNTER) {
            link_unsupported(table->linker,
                             leaf->type->kind == GLSL_IMAGE ? "shader images" : "atomic counters");
            table->linker->executable->side_effects = true;
        }
    }
}

static char *block_name(const struct uniform *uniform, int element)
{
    const struct spirv_module *module = uniform->module;
    struct text name = {0};
    text_print(&name, "%s", uniform->largest->name);
    for (uint32_t type = spirv_held_type(module, uniform->largest->id);
         module->ids[type].op == SpvOpTypeArray; type = module->ids[type].element) {
        int inner;
        spirv_innermost(module, module->ids[type].element, &inner);
        text_print(&name, "[%d]", element / inner % module->ids[type].length);
    }
    return text_take(&name);
}

static void add_block(struct table *table, const struct uniform *uniform)
{
    const struct declaration *declaration = uniform->largest;
    int binding = uniform->binding, first = (int)table->infos.count;
    EACH_LEAF(leaf, declaration) {
        struct uniform_info info = describe(uniform, leaf);
        info.block = (int)table->blocks.count;
        info.offset = leaf->offset;
        info.array_stride = leaf->array_stride;
        info.matrix_stride = leaf->matrix_stride;
        info.row_major = leaf->qualifiers.row_major && leaf->type->columns > 1;
        ARRAY_PUSH(table->infos, info);
    }
    const struct spirv_id *type = &uniform->module->ids[declaration->type];
    int size = std140_size(uniform->module, declaration->type, false);
    if (size > link_limit(table->linker, GL_MAX_UNIFORM_BLOCK_SIZE, INT32_MAX))
        link_error(table->linker, "uniform block \"%s\" is too large", declaration->name);
    for (int i = 0; i < declaration->copies; i++)
        ARRAY_PUSH(table->blocks,
                   (struct uniform_block_info){
                       block_name(uniform, i), size, binding < 0 ? 0 : binding + i, uniform->used,
                       first, (int)declaration->leaves.count,
                       type->qualifiers.std140 || type->members.items[0].qualifiers.offset >= 0});
}

static void add_uniform(struct table *table, const struct uniform *uniform)
{
    bool is_block = uniform->largest->is_block;
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        if (uniform->in_stage[stage])
            table->linker->stages[stage].variables[uniform->in_stage[stage]->id].first =
                (int)(is_block ? table->blocks.count : table->words.count);
    if (is_block) // active even if it is not used
        add_block(table, uniform);
    else if (uniform->used || uniform->initial) // programs count on finding those too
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

static void check_limits(const struct table *table)
{
    static const char *const names[] = {
        [STAGE_LIMIT_UNIFORM_COMPONENTS] = "uniform components",
        [STAGE_LIMIT_SAMPLERS] = "samplers",
        [STAGE_LIMIT_UNIFORM_BLOCKS] = "uniform blocks",
    };
    EACH_STAGE(stage, table->linker->executable->stages) {
        if (stage_table[stage].not_run)
            continue;
        int counts[COUNT_OF(names)] = {0};
        for (size_t i = 0; i < table->infos.count; i++) {
            const struct uniform_info *info = &table->infos.items[i];
            if (info->stages >> stage & 1 && info->word >= 0 && !info->builtin)
                counts[info->type->kind == GLSL_SAMPLER ? STAGE_LIMIT_SAMPLERS
                                                        : STAGE_LIMIT_UNIFORM_COMPONENTS] +=
                    info->size * glsl_type_words(info->type);
        }
        for (size_t i = 0; i < table->blocks.count; i++)
            counts[STAGE_LIMIT_UNIFORM_BLOCKS] += (int)(table->blocks.items[i].stages >> stage & 1);
        for (size_t i = 0; i < COUNT_OF(names); i++)
            if (counts[i] > link_limit(table->linker, stage_table[stage].limits[i], INT32_MAX))
                link_error(table->linker, "the %s shader has too many %s (%d)",
                           shader_stage_name(stage), names[i], counts[i]);
    }
}

void link_uniforms(struct linker *linker)
{
    struct table table = {linker};
    for (struct linked_stage *stage = linker->stages; stage < linker->stages + STAGE_COUNT; stage++)
        EACH_DECLARATION(declaration, stage)
            if (declaration->storage != SpvStorageClassInput &&
                declaration->storage != SpvStorageClassOutput)
                merge(&table, stage, declaration);
    for (size_t i = 0; i < table.declared.count && !linker->failed; i++)
        add_uniform(&table, &table.declared.items[i]);
    assign_locations(&table);
    check_limits(&table);

    struct executable *executable = linker->executable;
    executable->uniforms = table.infos.items;
    executable->uniform_count = (int)table.infos.count;
    executable->blocks = table.blocks.items;
    executable->block_count = (int)table.blocks.count;
    executable->samplers = table.samplers.items;
    executable->sampler_count = (int)table.samplers.count;
    executable->word_count = (int)table.words.count;
    ARRAY_PUSH(table.words, 0); // so that it is never NULL
    executable->initial_words = table.words.items;
    for (size_t i = 0; i < table.declared.count; i++)
        free(table.declared.items[i].initial);
    free(table.declared.items);
}
