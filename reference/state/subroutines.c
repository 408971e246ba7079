#include "reference/state/subroutines.h"

#include "formats/base/integers.h"

#include <stdlib.h>
#include <string.h>

// No number of ours, or SUBROUTINE_UNKNOWN, is stored as a null pointer.
static void *stored(int number)
{
    return (void *)((intptr_t)number - SUBROUTINE_UNKNOWN + 1);
}

static int look_up(const struct subroutine_numbers *numbers, const struct id_map *map, GLuint key)
{
    void *found = id_map_get(map, key);
    return found               ? (int)((intptr_t)found + SUBROUTINE_UNKNOWN - 1)
           : numbers->complete ? SUBROUTINE_UNUSED
                               : SUBROUTINE_UNKNOWN;
}

static const struct stage_subroutines *ours(const struct linkage *linkage, enum shader_stage stage)
{
    static const struct stage_subroutines none;
    return linkage->executable ? &linkage->executable->subroutines[stage] : &none;
}

static int function_named(const struct stage_subroutines *subroutines, const char *name)
{
    for (int i = 0; i < subroutines->function_count; i++)
        if (subroutines->functions[i] && !strcmp(subroutines->functions[i], name))
            return i;
    return SUBROUTINE_UNKNOWN;
}

// The elements of an array have locations in a row.
static void learn_uniform(struct subroutine_numbers *numbers,
                          const struct stage_subroutines *subroutines, const char *name,
                          GLint location)
{
    id_map_put(&numbers->locations, (GLuint)location, stored(SUBROUTINE_UNKNOWN));
    for (int i = 0; i < subroutines->uniform_count; i++) {
        const struct subroutine_uniform_info *uniform = &subroutines->uniforms[i];
        struct variable_info variable = {uniform->name, NULL, uniform->is_array, uniform->size};
        int element;
        if (variable_find(&variable, 1, name, &element) == 0)
            for (GLuint at = (GLuint)location; element < uniform->size; element++)
                id_map_put(&numbers->locations, at++, stored(uniform->location + element));
    }
}

void subroutines_follow(struct linkage *linkage)
{
    if (!linkage->subroutine_numbers)
        linkage->subroutine_numbers = alloc_zeroed(STAGE_COUNT, sizeof(struct subroutine_numbers));
}

void subroutines_learn(struct linkage *linkage, GLenum interface, const char *name, GLint number)
{
    EACH_STAGE(stage, number < 0 ? 0 : ALL_STAGES) {
        bool is_function = interface == stage_table[stage].subroutines;
        if (!is_function && interface != stage_table[stage].subroutine_uniforms)
            continue;
        subroutines_follow(linkage);
        struct subroutine_numbers *numbers = &linkage->subroutine_numbers[stage];
        if (is_function)
            id_map_put(&numbers->functions, (GLuint)number,
                       stored(function_named(ours(linkage, stage), name)));
        else
            learn_uniform(numbers, ours(linkage, stage), name, number);
    }
}

void subroutines_adopt(struct linkage *linkage, const struct trace_program_info *info)
{
    subroutines_forget(linkage);
    subroutines_follow(linkage);
    EACH_STAGE(stage, ALL_STAGES) {
        struct subroutine_numbers *numbers = &linkage->subroutine_numbers[stage];
        for (size_t i = 0; i < info->resources.count; i++) {
            const struct trace_resource *resource = &info->resources.items[i];
            if (resource->interface == stage_table[stage].subroutines)
                subroutines_learn(linkage, resource->interface, resource->name, resource->index);
            if (resource->interface != stage_table[stage].subroutine_uniforms ||
                !resource->locations.count)
                continue;
            int first = resource->locations.items[0];
            subroutines_learn(linkage, resource->interface, resource->name, first);
            numbers->location_count = clamp_int((int64_t)first + max_int(resource->size, 1),
                                                numbers->location_count, INT32_MAX);
        }
        // A context without program interface queries could not list them.
        numbers->complete = numbers->location_count > 0;
    }
}

void subroutines_forget(struct linkage *linkage)
{
    EACH_STAGE(stage, linkage->subroutine_numbers ? ALL_STAGES : 0) {
        id_map_clear(&linkage->subroutine_numbers[stage].functions, NULL);
        id_map_clear(&linkage->subroutine_numbers[stage].locations, NULL);
    }
    free(linkage->subroutine_numbers);
    linkage->subroutine_numbers = NULL;
}

int subroutine_function(const struct linkage *linkage, enum shader_stage stage, GLuint index)
{
    const struct subroutine_numbers *numbers = linkage->subroutine_numbers;
    if (numbers)
        return look_up(&numbers[stage], &numbers[stage].functions, index);
    const struct stage_subroutines *own = ours(linkage, stage);
    return index < (GLuint)own->function_count && own->functions[index] ? (int)index
                                                                        : SUBROUTINE_UNUSED;
}

int subroutine_location(const struct linkage *linkage, enum shader_stage stage, GLint location)
{
    const struct subroutine_numbers *numbers = linkage->subroutine_numbers;
    if (numbers)
        return look_up(&numbers[stage], &numbers[stage].locations, (GLuint)location);
    return subroutine_uniform_at(linkage, stage, location) ? location : SUBROUTINE_UNUSED;
}

const struct subroutine_uniform_info *subroutine_uniform_at(const struct linkage *linkage,
                                                            enum shader_stage stage, int location)
{
    const struct stage_subroutines *own = ours(linkage, stage);
    for (int i = 0; i < own->uniform_count; i++)
        if (location >= own->uniforms[i].location &&
            location - own->uniforms[i].location < own->uniforms[i].size)
            return &own->uniforms[i];
    return NULL;
}

void subroutines_choose(struct context *context, enum shader_stage stage, int count,
                        const GLuint *indices)
{
    const struct linkage *linkage = program_for_stage(context, stage)->linkage;
    struct subroutine_choices *choices = &context->programs->subroutines[stage];
    choices->linked_at = linkage->linked_at;
    choices->functions.count = 0;
    for (int i = 0; i < ours(linkage, stage)->location_count; i++)
        ARRAY_PUSH(choices->functions, SUBROUTINE_UNUSED);
    for (int i = 0; i < count; i++) {
        int location = subroutine_location(linkage, stage, i);
        if (location >= 0)
            choices->functions.items[location] = subroutine_function(linkage, stage, indices[i]);
    }
}

void subroutines_reset(struct context *context, stage_set stages)
{
    EACH_STAGE(stage, stages)
        context->programs->subroutines[stage].functions.count = 0;
}

bool subroutines_were_chosen(const struct context *context, enum shader_stage stage)
{
    const struct subroutine_choices *choices = &context->programs->subroutines[stage];
    return choices->functions.count &&
           choices->linked_at == program_for_stage(context, stage)->linkage->linked_at;
}

int subroutine_chosen(const struct context *context, enum shader_stage stage, int location)
{
    const struct subroutine_choices *choices = &context->programs->subroutines[stage];
    return subroutines_were_chosen(context, stage) && (size_t)location < choices->functions.count
               ? choices->functions.items[location]
               : SUBROUTINE_UNUSED;
}

static const struct stage_subroutines *in_use(const struct context *context,
                                              enum shader_stage stage)
{
    const struct program *program = program_for_stage(context, stage);
    return program ? ours(program->linkage, stage) : NULL;
}

const struct subroutine_uniform_info *subroutine_left_open(const struct context *context,
                                                           enum shader_stage stage)
{
    const struct stage_subroutines *own = in_use(context, stage);
    for (int i = 0; own && i < own->uniform_count; i++) {
        const struct subroutine_uniform_info *uniform = &own->uniforms[i];
        for (int j = 0; uniform->used && uniform->compatible_count > 1 && j < uniform->size; j++)
            if (subroutine_chosen(context, stage, uniform->location + j) < 0)
                return uniform;
    }
    return NULL;
}

void subroutines_load(const struct context *context)
{
    EACH_STAGE(stage, ALL_STAGES) {
        const struct stage_subroutines *own = in_use(context, stage);
        for (int i = 0; own && i < own->uniform_count; i++) {
            const struct subroutine_uniform_info *uniform = &own->uniforms[i];
            struct linkage *linkage = program_for_stage(context, stage)->linkage;
            for (int j = 0; j < uniform->size; j++) {
                int chosen = subroutine_chosen(context, stage, uniform->location + j);
                uint32_t index = (uint32_t)(chosen < 0 ? uniform->compatible[0] : chosen);
                linkage->serial += linkage->words[uniform->word + j] != index;
                linkage->words[uniform->word + j] = index;
            }
        }
    }
}
