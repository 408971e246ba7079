// The programs in use, in the tree: their stages, uniforms, samplers, images and sources.
#include "reference/legacy/assembly/translate.h"
#include "reference/state/assembly.h"
#include "reference/state/subroutines.h"
#include "replayer/look/state/tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct assembly_program *as_assembly(const struct program *program)
{
    return program->base.object.kind == OBJECT_ASSEMBLY_PROGRAM
               ? (const struct assembly_program *)program
               : NULL;
}

static void add_uniform(const struct tree *tree, const struct linkage *linkage,
                        const struct uniform_info *uniform, int element, const char *key,
                        bool active)
{
    const struct glsl_type *type = uniform->type;
    const uint32_t *words = linkage->words + uniform->word + element * glsl_type_words(type);
    struct stamp stamp =
        tree_stamp_linked(tree, linkage, words, (size_t)glsl_type_words(type) * sizeof *words);
    cJSON *leaf;
    if (type->kind == GLSL_NUMBER) {
        leaf = tree_leaf(tree_branch(tree->root, "uniforms"), key,
                         value_of_scalars(type->scalar, words, type->columns * type->rows), stamp,
                         active && !element ? SHOW_ALWAYS : SHOW_IF_SET);
    } else {
        bool sampler = type->kind == GLSL_SAMPLER;
        cJSON *branch = tree_branch(tree_branch(tree->root, sampler ? "textures" : "images"), key);
        leaf = tree_leaf(branch, "unit", cJSON_CreateNumber(*words), stamp, SHOW_ALWAYS);
        enum texture_target target = texture_target_of(tree->context, type->target);
        if (!sampler && *words < MAX_TEXTURE_UNITS)
            tree_add_image_unit(tree, branch, (int)*words);
        else if (*words < (uint32_t)tree->context->textures->unit_count &&
                 target != TEXTURE_TARGET_COUNT)
            tree_add_texture(tree, branch, (int)*words, target);
    }
    cJSON_AddStringToObject(leaf, "type", type->spelling);
    if (type->kind == GLSL_NUMBER && type->columns > 1)
        cJSON_AddNumberToObject(leaf, "columns", type->columns);
}

static void add_uniforms(const struct tree *tree, const struct program *program, const char *prefix)
{
    const struct linkage *linkage = program->linkage;
    const struct executable *executable = linkage->executable;
    // The recorded driver may have found some to be unused, and the program could not set those.
    bool *active = alloc_zeroed((size_t)executable->uniform_count + 1, sizeof *active);
    for (size_t i = 0; i < linkage->uniforms.count; i++)
        if (linkage->uniforms.items[i].index >= 0)
            active[linkage->uniforms.items[i].index] = true;
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *uniform = &executable->uniforms[i];
        if (uniform->builtin || uniform->word < 0 || uniform->type->kind == GLSL_ATOMIC_COUNTER)
            continue;
        for (int element = 0; element < uniform->size; element++)
            add_uniform(tree, linkage, uniform, element,
                        uniform->is_array ? tree_key("%s%s[%d]", prefix, uniform->name, element)
                                          : tree_key("%s%s", prefix, uniform->name),
                        active[i]);
    }
    free(active);
}

static void add_source(const struct tree *tree, enum shader_stage stage, int number,
                       const char *source, struct stamp stamp)
{
    const char *key = number ? tree_key("%s shader %d", shader_stage_name(stage), number + 1)
                             : tree_key("%s shader", shader_stage_name(stage));
    cJSON_AddTrueToObject(tree_leaf(tree_branch(tree->root, "sources"), key,
                                    value_of_text("%s", source), stamp, SHOW_ALWAYS),
                          "text");
}

static void add_assembly_textures(const struct tree *tree, const struct executable *executable)
{
    for (int i = 0; executable && i < executable->sampler_count; i++) {
        const struct uniform_info *sampler = &executable->uniforms[executable->samplers[i].uniform];
        long unit = strtol(sampler->name + strlen(ASSEMBLY_SAMPLER), NULL, 10);
        enum texture_target target = texture_target_of(tree->context, sampler->type->target);
        if (unit < tree->context->textures->unit_count && target != TEXTURE_TARGET_COUNT)
            tree_add_texture(
                tree,
                tree_branch(tree_branch(tree->root, "textures"), tree_key("texture[%ld]", unit)),
                (int)unit, target);
    }
}

static void add_assembly(const struct tree *tree, cJSON *section, enum shader_stage stage,
                         const struct assembly_program *program)
{
    const struct assembly_target *target = assembly_target_of(tree->context, program->target);
    tree_object(section, tree_key("%s stage", shader_stage_name(stage)), program,
                tree_stamp(tree, NULL, PLACE(target->bound)), SHOW_ALWAYS);
    add_source(tree, stage, 0, text_string(&program->text),
               tree_stamp(tree, program, PLACE(program->text)));
    add_assembly_textures(tree, program->program.linkage->executable);
    cJSON *uniforms = tree_branch(tree->root, "uniforms");
    for (size_t i = 0; i < program->bindings.count; i++) {
        const struct assembly_binding *binding = &program->bindings.items[i];
        bool local = binding->kind == BINDING_LOCAL;
        const char *key = tree_key("%s: program.%s[%d]", shader_stage_name(stage),
                                   local ? "local" : "env", binding->index);
        if ((!local && binding->kind != BINDING_ENVIRONMENT) || cJSON_HasObjectItem(uniforms, key))
            continue;
        const assembly_parameters *list = local ? &program->locals : &target->environment;
        float values[4];
        assembly_parameter_get(list, (size_t)binding->index, values);
        tree_leaf(
            uniforms, key, value_of_scalars(GL_FLOAT, values, 4),
            tree_stamp(tree, local ? program : NULL, place_in_list(list, (size_t)binding->index)),
            SHOW_ALWAYS);
    }
}

static void add_subroutines(const struct tree *tree, enum shader_stage stage,
                            const struct stage_subroutines *subroutines)
{
    struct stamp stamp = {0};
    if (subroutines_were_chosen(tree->context, stage))
        stamp = tree_stamp(tree, NULL, PLACE(tree->context->programs->subroutines[stage]));
    for (int i = 0; i < subroutines->uniform_count; i++) {
        const struct subroutine_uniform_info *uniform = &subroutines->uniforms[i];
        for (int element = 0; element < uniform->size; element++) {
            int chosen = subroutine_chosen(tree->context, stage, uniform->location + element);
            const char *name = chosen >= 0 && chosen < subroutines->function_count
                                   ? subroutines->functions[chosen]
                                   : NULL;
            const char *stem = tree_key("%s: %s", shader_stage_name(stage), uniform->name);
            tree_leaf(tree_branch(tree->root, "uniforms"),
                      uniform->is_array ? tree_key("%s[%d]", stem, element) : stem,
                      name ? value_of_text("%s", name) : cJSON_CreateNull(), stamp, SHOW_ALWAYS);
        }
    }
}

static void add_stage(const struct tree *tree, cJSON *section, enum shader_stage stage,
                      const struct program *program)
{
    const struct program_state *programs = tree->context->programs;
    const struct linkage *linkage = program->linkage;
    if (program != programs->current && programs->pipeline)
        tree_object(section, tree_key("%s stage", shader_stage_name(stage)), program,
                    tree_stamp(tree, programs->pipeline, PLACE(programs->pipeline->stages[stage])),
                    SHOW_ALWAYS);
    const struct kept_sources *sources =
        tree->setters ? origins_of_linkage(&tree->setters->origins, linkage) : NULL;
    int number = 0;
    for (size_t i = 0; sources && i < sources->list.count; i++)
        if (sources->list.items[i].stage == stage)
            add_source(tree, stage, number++, sources->list.items[i].text,
                       sources->list.items[i].given);
    const struct executable *executable = linkage->executable;
    if (!executable)
        return;
    add_subroutines(tree, stage, &executable->subroutines[stage]);
    if (stage == STAGE_COMPUTE)
        tree_fact(section, "work group size", value_of_scalars(GL_INT, executable->local_size, 3));
    for (int i = 0; stage == STAGE_FRAGMENT && i < executable->output_count; i++) {
        const struct variable_info *output = &executable->outputs[i];
        if (output->location >= 0 && output->type)
            cJSON_AddStringToObject(
                tree_fact(tree_branch(section, "outputs"), tree_key("%s", output->name),
                          value_of_text("draw buffer %d%s", output->location,
                                        output->index ? ", second source" : "")),
                "type", output->type->spelling);
    }
}

static void add_program(const struct tree *tree, cJSON *section, const struct program *program,
                        const char *prefix)
{
    const struct linkage *linkage = program->linkage;
    const struct kept_sources *sources =
        tree->setters ? origins_of_linkage(&tree->setters->origins, linkage) : NULL;
    if (sources && !as_assembly(program))
        tree_leaf(section, tree_key("%slinked", prefix), cJSON_CreateTrue(), sources->built,
                  SHOW_ALWAYS);
    if (!program->link_status && program->base.failure)
        cJSON_AddTrueToObject(tree_fact(section, tree_key("%sa later link failed", prefix),
                                        value_of_text("%s", program->base.failure)),
                              "text");
    if (linkage->unsupported)
        tree_fact(section, tree_key("%sthe reference lacks", prefix),
                  value_of_text("%s", linkage->unsupported));
    if (!linkage->executable)
        return;
    add_uniforms(tree, program, prefix);
    tree_add_blocks(tree, program, prefix);
}

void tree_add_programs(const struct tree *tree)
{
    cJSON *section = tree_branch(tree->root, "program");
    const struct program *programs[STAGE_COUNT];
    for (enum shader_stage stage = 0; stage < STAGE_COUNT; stage++) {
        const struct program *program = programs[stage] = program_for_stage(tree->context, stage);
        if (!program)
            continue;
        if (as_assembly(program))
            add_assembly(tree, section, stage, as_assembly(program));
        else
            add_stage(tree, section, stage, program);
        enum shader_stage first = 0;
        while (programs[first] != program)
            first++;
        if (first != stage)
            continue;
        // Separate programs may have uniforms of the same name.
        char prefix[64] = "";
        if (program != tree->context->programs->current)
            snprintf(prefix, sizeof prefix, "%s: ", shader_stage_name(stage));
        add_program(tree, section, program, prefix);
    }
}
