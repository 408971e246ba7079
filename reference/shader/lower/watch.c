// Lowering a fragment stage again, with its variables mirrored; see watched.h.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"
#include "reference/shader/lower/lowering.h"

enum {
    LARGEST_WATCHED = 256, // in words; a larger variable is a table rather than a value
};

struct kept_variable {
    uint32_t id;
    struct variable_link link;
};

// The least that a lowering can be repeated from.
struct stage_recipe {
    uint32_t *words;
    size_t word_count;
    ARRAY(struct kept_variable) variables;
    bool legacy_shadows, tried;
    struct watched_stage watched;
};

struct stage_recipe *stage_recipe_create(const struct lowering_request *request)
{
    const struct spirv_module *module = request->module;
    struct stage_recipe *recipe = NEW(struct stage_recipe);
    recipe->words = alloc_copy(module->words, module->word_count * sizeof *module->words);
    recipe->word_count = module->word_count;
    recipe->legacy_shadows = request->legacy_shadows;
    for (size_t i = 0; i < module->globals.count; i++) {
        uint32_t id = module->globals.items[i];
        struct variable_link link = request->variables[id];
        size_t ports = (size_t)module->ids[spirv_held_type(module, id)].size;
        if (link.ports)
            link.ports = alloc_copy(link.ports, ports * sizeof *link.ports);
        ARRAY_PUSH(recipe->variables, (struct kept_variable){id, link});
    }
    return recipe;
}

void stage_recipe_destroy(struct stage_recipe *recipe)
{
    if (!recipe)
        return;
    for (size_t i = 0; i < recipe->variables.count; i++)
        free(recipe->variables.items[i].link.ports);
    for (size_t i = 0; i < recipe->watched.values.count; i++) {
        free(recipe->watched.values.items[i].name);
        free(recipe->watched.values.items[i].function);
    }
    stage_code_destroy(recipe->watched.code);
    free(recipe->watched.values.items);
    free(recipe->variables.items);
    free(recipe->words);
    free(recipe);
}

// What the linker has found out about the plain code holds for this too.
static void inherit_facts(struct stage_code *code, const struct stage_code *plain)
{
    struct stage_code own = *code;
    *code = *plain;
    code->inputs = own.inputs;
    code->input_count = own.input_count;
    code->needs_quads = own.needs_quads;
    code->reads_memory = own.reads_memory;
    code->ir = own.ir;
    code->machine_code = own.machine_code;
}

const struct watched_stage *executable_watch_fragments(const struct executable *executable)
{
    const struct stage_code *plain = executable->code[STAGE_FRAGMENT];
    struct stage_recipe *recipe = plain->ir->recipe;
    if (!recipe->tried) {
        recipe->tried = true;
        struct spirv_module *module =
            spirv_module_create(recipe->words, recipe->word_count, RENAMED_PREFIX);
        recipe->words = NULL;
        struct variable_link *variables = alloc_zeroed(module->id_count, sizeof *variables);
        for (size_t i = 0; i < recipe->variables.count; i++)
            variables[recipe->variables.items[i].id] = recipe->variables.items[i].link;
        const char *missing;
        recipe->watched.code = lower_stage(
            &(struct lowering_request){STAGE_FRAGMENT, module, variables, executable,
                                       recipe->legacy_shadows, .watched = &recipe->watched},
            &missing);
        if (recipe->watched.code)
            inherit_facts(recipe->watched.code, plain);
        free(variables);
        spirv_module_destroy(module);
    }
    return recipe->watched.code ? &recipe->watched : NULL;
}

// `value` has the name, role and first word of something of this type.
static void list_values(const struct lowering *lowering, uint32_t type, struct watched_value value)
{
    const struct spirv_id *id = &lowering->ids[type];
    value.type = spirv_glsl_type(lowering->module, type);
    if (value.type && value.type->kind == GLSL_NUMBER) {
        value.name = alloc_string(value.name);
        value.function = value.function ? alloc_string(value.function) : NULL;
        ARRAY_PUSH(lowering->request->watched->values, value);
    }
    for (int i = 0; !value.type && i < id->length; i++) {
        struct watched_value part = value;
        struct text name = {0};
        const struct spirv_member *member =
            id->op == SpvOpTypeStruct ? &id->members.items[i] : NULL;
        if (member)
            text_print(&name, "%s%s%s", value.name, *value.name ? "." : "", member->name);
        else
            text_print(&name, "%s[%d]", value.name, i);
        part.name = text_take(&name);
        part.word += member ? member->word : i * lowering->ids[id->element].size;
        list_values(lowering, member ? member->type : id->element, part);
        free(part.name);
    }
}

static SpvStorageClass storage_of(const struct lowering *lowering, uint32_t root)
{
    return lowering->ids[root].op == SpvOpVariable ? spirv_storage(lowering->module, root)
                                                   : SpvStorageClassFunction;
}

// glslang's own temporaries have no name, or one of these.
static bool is_temporary(const struct spirv_id *id)
{
    return id->op == SpvOpVariable &&
           (!strcmp(id->name, "param") || !strcmp(id->name, "indexable"));
}

// Gives a variable its place in the mirror, unless it has one. False if it is not watched.
static bool place_in_mirror(struct lowering *lowering, uint32_t root)
{
    struct watched_stage *watched = lowering->request->watched;
    struct binding *binding = &lowering->bindings[root];
    if (binding->mirror_end)
        return true;
    const struct spirv_id *id = &lowering->ids[root];
    SpvStorageClass storage = storage_of(lowering, root);
    uint32_t type = spirv_held_type(lowering->module, root);
    int size = lowering->ids[type].size;
    bool is_port = storage == SpvStorageClassInput || storage == SpvStorageClassOutput;
    if (!size || size > LARGEST_WATCHED || (!is_port && (!*id->name || is_temporary(id))))
        return false;
    const char *signature = lowering->ids[lowering->function].name;
    struct text name = {0}, function = {0};
    text_print(&name, "%s", id->name);
    text_print(&function, "%.*s", (int)strcspn(signature, "("), signature);
    struct watched_value value = {text_take(&name),
                                  storage == SpvStorageClassFunction ? function.chars : NULL,
                                  !is_port                          ? WATCHED_VARIABLE
                                  : storage == SpvStorageClassInput ? WATCHED_INPUT
                                                                    : WATCHED_OUTPUT,
                                  .word = watched->word_count};
    list_values(lowering, type, value);
    free(value.name);
    text_free(&function);
    binding->mirror_end = watched->word_count += size;
    return true;
}

void watch_store(struct lowering *lowering, uint32_t pointer_id, const ir_value *words)
{
    uint32_t root = lowering->ids[pointer_id].root;
    const struct pointer *pointer = &lowering->bindings[pointer_id].pointer;
    if (!lowering->request->watched || !root ||
        (pointer->kind != MEMORY_CELLS && pointer->kind != MEMORY_LOCAL) ||
        !place_in_mirror(lowering, root))
        return;
    const struct binding *whole = &lowering->bindings[root];
    int first = whole->mirror_end - lowering->ids[whole->pointer.type].size;
    pointer_store(lowering,
                  &(struct pointer){MEMORY_SHARED, pointer->type,
                                    4 * (first + pointer->offset - whole->pointer.offset),
                                    .step = 4,
                                    .dynamic = BINARY(INT_MULTIPLY, pointer->dynamic, WORD(4))},
                  words);
}

void watch_load(struct lowering *lowering, uint32_t pointer_id, const ir_value *words)
{
    uint32_t root = lowering->ids[pointer_id].root;
    if (lowering->request->watched && root &&
        (lowering->ids[root].op == SpvOpFunctionParameter ||
         storage_of(lowering, root) == SpvStorageClassInput))
        watch_store(lowering, pointer_id, words);
}
