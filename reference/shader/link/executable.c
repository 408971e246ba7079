// An executable's lifetime, and searches of its reflection.
#include <stdlib.h>
#include <string.h>

#include "formats/base/hash.h"
#include "reference/shader/ir/ir.h"
#include "reference/shader/link/linker.h"

struct executable *executable_retain(struct executable *executable)
{
    __atomic_add_fetch(&executable->references, 1, __ATOMIC_RELAXED);
    return executable;
}

static void free_variables(struct variable_info *variables, int count)
{
    for (int i = 0; i < count; i++)
        free(variables[i].name);
    free(variables);
}

static void free_subroutines(struct stage_subroutines *subroutines)
{
    for (int i = 0; i < subroutines->function_count; i++)
        free(subroutines->functions[i]);
    for (int i = 0; i < subroutines->uniform_count; i++) {
        free(subroutines->uniforms[i].name);
        free(subroutines->uniforms[i].compatible);
    }
    free(subroutines->functions);
    free(subroutines->uniforms);
}

void executable_release(struct executable *executable)
{
    if (!executable || __atomic_sub_fetch(&executable->references, 1, __ATOMIC_ACQ_REL))
        return;
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        stage_code_destroy(executable->code[stage]);
        free_subroutines(&executable->subroutines[stage]);
    }
    for (int i = 0; i < executable->uniform_count; i++)
        free(executable->uniforms[i].name);
    for (int i = 0; i < executable->block_count; i++)
        free(executable->blocks[i].name);
    for (int i = 0; i < executable->buffer_variable_count; i++)
        free(executable->buffer_variables[i].name);
    for (int i = 0; i < executable->storage_block_count; i++)
        free(executable->storage_blocks[i].name);
    free_variables(executable->first_inputs, executable->first_input_count);
    free_variables(executable->last_outputs, executable->last_output_count);
    free_variables(executable->attributes, executable->attribute_count);
    free_variables(executable->outputs, executable->output_count);
    free_variables(executable->feedback.varyings, executable->feedback.varying_count);
    free(executable->feedback.words);
    id_map_clear(&executable->uniforms_by_name, NULL);
    free(executable->uniforms);
    free(executable->initial_words);
    free(executable->blocks);
    free(executable->samplers);
    free(executable->buffer_variables);
    free(executable->storage_blocks);
    free(executable->images);
    free(executable->counter_buffers);
    free(executable->unsupported);
    free(executable->liberties);
    free(executable);
}

static bool is_read(const struct executable *executable, const struct uniform_info *uniform)
{
    uint32_t first = (uint32_t)uniform->word;
    uint32_t end = first + (uint32_t)(uniform->size * glsl_type_words(uniform->type));
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        const struct ir_program *ir = executable->code[stage] ? executable->code[stage]->ir : NULL;
        for (size_t i = 0; ir && i < ir->code.count; i++) {
            const struct ir_instruction *load = &ir->code.items[i];
            if (load->op == IR_LOAD_UNIFORM && load->immediate < end &&
                load->immediate + load->range >= first)
                return true;
        }
    }
    return false;
}

void drop_unread_builtins(struct executable *executable)
{
    int *renumbered = alloc_zeroed((size_t)executable->uniform_count + 1, sizeof *renumbered),
        kept = 0;
    for (int i = 0; i < executable->uniform_count; i++) {
        struct uniform_info *uniform = &executable->uniforms[i];
        renumbered[i] = kept;
        if (uniform->builtin && !is_read(executable, uniform))
            free(uniform->name);
        else
            executable->uniforms[kept++] = *uniform;
    }
    executable->uniform_count = kept;
    for (int i = 0; i < executable->sampler_count; i++)
        executable->samplers[i].uniform = renumbered[executable->samplers[i].uniform];
    for (int i = 0; i < executable->image_count; i++)
        executable->images[i].uniform = renumbered[executable->images[i].uniform];
    for (int i = 0; i < executable->block_count; i++)
        executable->blocks[i].first_uniform = renumbered[executable->blocks[i].first_uniform];
    free(renumbered);
}

bool name_matches(const char *name, const char *leaf_name, int *element)
{
    size_t length = strlen(leaf_name);
    *element = -1;
    if (strncmp(name, leaf_name, length) != 0)
        return false;
    name += length;
    if (*name != '[')
        return !*name;
    size_t digits = strspn(++name, "0123456789");
    if (!digits || digits > 9 || (digits > 1 && *name == '0') || strcmp(name + digits, "]") != 0)
        return false;
    *element = atoi(name);
    return true;
}

static bool names_element(const char *name, const char *candidate, int array_size, int *element)
{
    if (!name_matches(name, candidate, element) || *element >= array_size)
        return false;
    *element = *element < 0 ? 0 : *element;
    return true;
}

void index_uniforms(struct executable *executable)
{
    for (int i = executable->uniform_count; i-- > 0;) {
        struct uniform_info *uniform = &executable->uniforms[i];
        id_map_put(&executable->uniforms_by_name, hash_64(uniform->name, strlen(uniform->name)),
                   uniform);
    }
}

int executable_find_uniform(const struct executable *executable, const char *name, int *element)
{
    const char *subscript = strrchr(name, '[');
    size_t lengths[] = {strlen(name), subscript ? (size_t)(subscript - name) : 0};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        const struct uniform_info *uniform =
            id_map_get(&executable->uniforms_by_name, hash_64(name, lengths[i]));
        if (uniform && !executable->nameless &&
            names_element(name, uniform->name, uniform->is_array ? uniform->size : 0, element))
            return (int)(uniform - executable->uniforms);
    }
    return -1;
}

int executable_uniform_at(const struct executable *executable, int location, int *element)
{
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *uniform = &executable->uniforms[i];
        if (uniform->location >= 0 && location >= uniform->location &&
            location - uniform->location < uniform->size) {
            *element = location - uniform->location;
            return i;
        }
    }
    return -1;
}

int variable_find(const struct variable_info *variables, int count, const char *name, int *element)
{
    for (int i = 0; i < count; i++)
        if (names_element(name, variables[i].name, variables[i].is_array ? variables[i].size : 0,
                          element))
            return i;
    return -1;
}
