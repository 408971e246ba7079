#include "reference/state/linkage.h"

#include "formats/base/integers.h"
#include "reference/state/limits.h"
#include "reference/state/subroutines.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

enum {
    // Bounds on what a trace's word for a driver can make us allocate.
    MOST_LOCATIONS = 1 << 18,
    MOST_BLOCKS = 1 << 12,
};

static void place(struct linkage *linkage, int64_t location, int uniform, int element)
{
    if (location < 0 || location > INT32_MAX || linkage->locations.count >= MOST_LOCATIONS)
        return;
    free(id_map_remove(&linkage->locations, (uint64_t)location));
    struct uniform_location entry = {uniform, element};
    id_map_put(&linkage->locations, (uint64_t)location, alloc_copy(&entry, sizeof entry));
}

uint32_t *linkage_uniform_words(const struct linkage *linkage,
                                const struct uniform_location *location)
{
    int index = linkage->uniforms.items[location->uniform].index;
    const struct uniform_info *ours = index < 0 ? NULL : &linkage->executable->uniforms[index];
    if (!ours || ours->word < 0 || location->element >= ours->size)
        return NULL;
    return linkage->words + ours->word + location->element * glsl_type_words(ours->type);
}

void linkage_claim_units(const struct linkage *linkage, const struct active_uniform *users[],
                         struct sampler_clash *clash)
{
    for (int i = 0; i < (int)linkage->uniforms.count; i++) {
        const struct active_uniform *uniform = &linkage->uniforms.items[i];
        if (!uniform->type || uniform->type->kind != GLSL_SAMPLER)
            continue;
        for (struct uniform_location at = {i, 0}; at.element < uniform->size; at.element++) {
            const uint32_t *unit = linkage_uniform_words(linkage, &at);
            if (!unit || *unit >= MAX_TEXTURE_UNITS)
                break;
            if (users[*unit] && users[*unit]->type != uniform->type)
                *clash = (struct sampler_clash){users[*unit], uniform, *unit};
            users[*unit] = uniform;
        }
    }
}

static void find_clash(struct linkage *linkage)
{
    const struct active_uniform *users[MAX_TEXTURE_UNITS] = {0};
    linkage->clash = (struct sampler_clash){0};
    linkage_claim_units(linkage, users, &linkage->clash);
}

static int *initial_bindings(const struct uniform_block_info *blocks, int count,
                             block_indices *indices)
{
    int *bindings = alloc_zeroed((size_t)count + 1, sizeof *bindings);
    for (int i = 0; i < count; i++) {
        bindings[i] = clamp_int(blocks[i].binding, 0, MAX_BUFFER_BINDINGS - 1);
        ARRAY_PUSH(*indices, i);
    }
    return bindings;
}

struct linkage *linkage_create(struct executable *executable, const char *unsupported)
{
    struct linkage *linkage = NEW(struct linkage);
    linkage->executable = executable;
    linkage->reserved_from = INT32_MAX;
    linkage->unsupported = executable ? executable->unsupported : unsupported;
    if (!executable)
        return linkage;
    linkage->stages = executable->stages;
    linkage->attribute_count = executable->attribute_count;
    linkage->words = alloc_zeroed((size_t)executable->word_count + 1, sizeof(uint32_t));
    if (executable->word_count)
        memcpy(linkage->words, executable->initial_words,
               (size_t)executable->word_count * sizeof(uint32_t));
    linkage->block_bindings =
        initial_bindings(executable->blocks, executable->block_count, &linkage->blocks);
    linkage->storage_bindings = initial_bindings(
        executable->storage_blocks, executable->storage_block_count, &linkage->storage_blocks);
    for (int i = 0; i < executable->uniform_count; i++) {
        const struct uniform_info *ours = &executable->uniforms[i];
        ARRAY_PUSH(linkage->uniforms, (struct active_uniform){alloc_string(ours->name), ours->type,
                                                              ours->size, ours->is_array, i});
        for (int element = 0; ours->location >= 0 && element < ours->size; element++)
            place(linkage, (int64_t)ours->location + element, i, element);
    }
    find_clash(linkage);
    return linkage;
}

static void forget_numbers(struct linkage *linkage)
{
    for (size_t i = 0; i < linkage->uniforms.count; i++)
        free(linkage->uniforms.items[i].name);
    linkage->uniforms.count = linkage->blocks.count = linkage->storage_blocks.count = 0;
    id_map_clear(&linkage->locations, free);
}

void linkage_destroy(struct linkage *linkage)
{
    if (!linkage)
        return;
    forget_numbers(linkage);
    subroutines_forget(linkage);
    free(linkage->uniforms.items);
    free(linkage->blocks.items);
    free(linkage->storage_blocks.items);
    free(linkage->storage_bindings);
    free(linkage->words);
    free(linkage->block_bindings);
    executable_release(linkage->executable);
    free(linkage->refusal);
    free(linkage);
}

// Cuts "[n]" from the end of a name and returns n, or -1 if there is none.
static int cut_subscript(char *name)
{
    char *bracket = strrchr(name, '['), *end = NULL;
    long element = bracket ? strtol(bracket + 1, &end, 10) : -1;
    if (element < 0 || element >= MOST_LOCATIONS || strcmp(end, "]") != 0)
        return -1;
    *bracket = '\0';
    return (int)element;
}

static int find_uniform(const struct linkage *linkage, const char *name)
{
    int index = (int)linkage->uniforms.count - 1;
    while (index >= 0 && strcmp(linkage->uniforms.items[index].name, name) != 0)
        index--;
    return index;
}

// Takes the name over. With no `type`, ours is taken to be the driver's.
static int add_uniform(struct linkage *linkage, char *name, GLenum type, int size, bool is_array)
{
    int element;
    int index =
        linkage->executable ? executable_find_uniform(linkage->executable, name, &element) : -1;
    const struct uniform_info *ours = index < 0 ? NULL : &linkage->executable->uniforms[index];
    struct active_uniform uniform = {name, glsl_type_find(type), clamp_int(size, 1, MOST_LOCATIONS),
                                     is_array || size > 1, -1};
    if (ours && !type) {
        uniform.type = ours->type;
        uniform.size = ours->size;
    }
    if (ours && uniform.type == ours->type) {
        uniform.is_array |= ours->is_array;
        uniform.index = index;
    }
    ARRAY_PUSH(linkage->uniforms, uniform);
    return (int)linkage->uniforms.count - 1;
}

static void adopt_uniform(struct linkage *linkage, const struct trace_resource *resource)
{
    char *name = alloc_string(resource->name);
    bool is_array = cut_subscript(name) >= 0;
    int index = add_uniform(linkage, name, resource->type, resource->size, is_array);
    for (int i = 0;
         i < linkage->uniforms.items[index].size && (size_t)i < resource->locations.count; i++)
        place(linkage, resource->locations.items[i], index, i);
}

void linkage_learn_block(struct linkage *linkage, GLenum interface, const char *name, GLint index)
{
    bool is_storage = interface == GL_SHADER_STORAGE_BLOCK;
    block_indices *indices = is_storage ? &linkage->storage_blocks : &linkage->blocks;
    const struct executable *ours = linkage->executable;
    if (index < 0 || index >= MOST_BLOCKS)
        return;
    while (indices->count <= (size_t)index)
        ARRAY_PUSH(*indices, -1);
    for (int i = 0; ours && i < (is_storage ? ours->storage_block_count : ours->block_count); i++)
        if (!strcmp((is_storage ? ours->storage_blocks : ours->blocks)[i].name, name))
            indices->items[index] = i;
}

void linkage_bind_block(struct linkage *linkage, GLenum interface, GLuint index, int binding)
{
    bool is_storage = interface == GL_SHADER_STORAGE_BLOCK;
    const block_indices *indices = is_storage ? &linkage->storage_blocks : &linkage->blocks;
    if (index >= indices->count || indices->items[index] < 0)
        return;
    (is_storage ? linkage->storage_bindings : linkage->block_bindings)[indices->items[index]] =
        binding;
    linkage->serial++;
}

void linkage_adopt(struct linkage *linkage, const struct trace_program_info *info)
{
    // SPIR-V gives every location, and a driver need not tell names by which to match its lists.
    if (linkage->executable && linkage->executable->nameless)
        return;
    forget_numbers(linkage);
    subroutines_adopt(linkage, info);
    linkage->adopted = true;
    linkage->attribute_count = linkage->output_count = 0;
    for (size_t i = 0; i < info->resources.count; i++) {
        const struct trace_resource *resource = &info->resources.items[i];
        if (resource->interface == GL_UNIFORM)
            adopt_uniform(linkage, resource);
        if (resource->interface == GL_UNIFORM_BLOCK ||
            resource->interface == GL_SHADER_STORAGE_BLOCK)
            linkage_learn_block(linkage, resource->interface, resource->name, resource->index);
        linkage->attribute_count += resource->interface == GL_PROGRAM_INPUT;
        linkage->output_count += resource->interface == GL_PROGRAM_OUTPUT;
    }
    find_clash(linkage);
}

void linkage_learn_location(struct linkage *linkage, const char *name, GLint location)
{
    if (location < 0 || (linkage->adopted && linkage_locate(linkage, location)))
        return;
    char *stem = alloc_string(name);
    int element = cut_subscript(stem), index = find_uniform(linkage, stem);
    if (index < 0)
        index = add_uniform(linkage, stem, GL_NONE, 1, element >= 0);
    else
        free(stem);
    struct active_uniform *uniform = &linkage->uniforms.items[index];
    element = max_int(element, 0);
    uniform->size = max_int(uniform->size, element + 1);
    // Programs count on the later elements following, and drivers oblige.
    for (int i = 0; i < (linkage->adopted ? 1 : uniform->size - element); i++)
        place(linkage, (int64_t)location + i, index, element + i);
}

static void copy_element(uint32_t *words, const uint32_t *given, const struct glsl_type *type,
                         const struct uniform_values *values)
{
    int scalars = type->columns * type->rows, width = glsl_type_words(type) / scalars;
    for (int i = 0; i < scalars; i++) {
        int from = values->transpose ? i % type->rows * type->columns + i / type->rows : i;
        memcpy(words + i * width, given + from * width, (size_t)width * sizeof *words);
        if (type->scalar == GL_BOOL) // shifting the sign out makes -0.0 false
            words[i] = words[i] << (values->scalar == GL_FLOAT) != 0;
    }
}

void linkage_note_dropped(struct linkage *linkage, const char *name, uint64_t call)
{
    struct dropped_uniforms *dropped = &linkage->dropped;
    if (!linkage->executable)
        return;
    uint64_t hash = XXH3_64bits(name, strlen(name));
    dropped->several |= dropped->asked_at && hash != dropped->last_name;
    dropped->last_name = hash;
    dropped->asked_at = call;
    dropped->index = executable_find_uniform(linkage->executable, name, &dropped->element);
    if (dropped->index >= 0 && linkage->executable->uniforms[dropped->index].word < 0)
        dropped->index = -1;
    dropped->any_ours |= dropped->index >= 0;
}

void linkage_set_dropped(struct linkage *linkage, const struct uniform_values *values,
                         uint64_t call)
{
    struct dropped_uniforms *dropped = &linkage->dropped;
    bool plain = !dropped->several || call == dropped->asked_at + 1;
    dropped->values_lost |= dropped->any_ours && !plain;
    if (!dropped->any_ours || !plain || dropped->index < 0 || !values->data)
        return;
    const struct uniform_info *ours = &linkage->executable->uniforms[dropped->index];
    const struct glsl_type *type = ours->type;
    int stride = glsl_type_words(type);
    bool fits = type->kind == GLSL_NUMBER && type->columns == values->columns &&
                type->rows == values->rows && stride == type->columns * type->rows &&
                (type->scalar == values->scalar || type->scalar == GL_BOOL);
    for (int i = 0; fits && i < min_int(values->count, ours->size - dropped->element); i++)
        copy_element(linkage->words + ours->word + (dropped->element + i) * stride,
                     (const uint32_t *)values->data + i * stride, type, values);
    linkage->serial += fits;
}

void linkage_set_uniform(struct linkage *linkage, const struct uniform_location *location,
                         const struct uniform_values *values)
{
    uint32_t *words = linkage_uniform_words(linkage, location);
    if (!words || !values->data)
        return;
    const struct uniform_info *ours =
        &linkage->executable->uniforms[linkage->uniforms.items[location->uniform].index];
    int count = min_int(values->count, ours->size - location->element);
    int stride = glsl_type_words(ours->type);
    size_t bytes = (size_t)count * (size_t)stride * sizeof *words;
    if (values->transpose || ours->type->scalar == GL_BOOL) {
        for (int i = 0; i < count; i++)
            copy_element(words + i * stride, (const uint32_t *)values->data + i * stride,
                         ours->type, values);
    } else if (memcmp(words, values->data, bytes) != 0) {
        memcpy(words, values->data, bytes);
    } else {
        return;
    }
    linkage->serial++;
    if (ours->type->kind == GLSL_SAMPLER)
        find_clash(linkage);
}
