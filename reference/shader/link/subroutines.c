// Gives each stage's subroutine uniforms their locations and words.
#include "reference/shader/front/subroutines.h"

#include <stdlib.h>
#include <string.h>

#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

struct layout {
    struct linker *linker;
    struct linked_stage *stage;
    subroutine_table functions;
    ARRAY(struct subroutine_uniform_info) uniforms;
    ARRAY(bool) taken; // by location
};

bool is_subroutine_uniform(const struct declaration *declaration)
{
    return !strncmp(declaration->name, SUBROUTINE_UNIFORM_PREFIX,
                    strlen(SUBROUTINE_UNIFORM_PREFIX));
}

// What the stage's shaders say of it, together.
static struct subroutine_uniform declared_as(struct layout *layout, const char *name)
{
    struct subroutine_uniform merged = {.type = "", .location = -1};
    for (size_t i = 0; i < layout->stage->shaders.count; i++) {
        const struct shader_subroutines *own = layout->stage->shaders.items[i]->subroutines;
        for (size_t j = 0; own && j < own->uniforms.count; j++) {
            const struct subroutine_uniform *uniform = &own->uniforms.items[j];
            if (strcmp(uniform->name, name) != 0)
                continue;
            if ((*merged.type && strcmp(merged.type, uniform->type) != 0) ||
                (min_int(merged.location, uniform->location) >= 0 &&
                 merged.location != uniform->location))
                link_error(layout->linker, "subroutine uniform \"%s\" differs between shaders",
                           name);
            merged.type = uniform->type;
            merged.location = max_int(merged.location, uniform->location);
        }
    }
    return merged;
}

static bool is_vacant(const struct layout *layout, int first, int count)
{
    for (int i = first; i < first + count && i < (int)layout->taken.count; i++)
        if (layout->taken.items[i])
            return false;
    return true;
}

static int take_locations(struct layout *layout, const char *name, int given, int count)
{
    int first = max_int(given, 0);
    while (given < 0 && !is_vacant(layout, first, count))
        first++;
    if (!is_vacant(layout, first, count) ||
        first + count > link_limit(layout->linker, GL_MAX_SUBROUTINE_UNIFORM_LOCATIONS, 1024))
        link_error(layout->linker, "the location of subroutine uniform \"%s\" is taken or too high",
                   name);
    while ((int)layout->taken.count < first + count)
        ARRAY_PUSH(layout->taken, false);
    memset(layout->taken.items + first, true, (size_t)count);
    return first;
}

static void add_uniform(struct layout *layout, const struct declaration *declaration,
                        struct subroutine_uniform declared)
{
    struct executable *executable = layout->linker->executable;
    const size_t prefix = strlen(SUBROUTINE_UNIFORM_PREFIX);
    ARRAY(int) compatible = {0};
    for (size_t i = 0; i < layout->functions.count; i++)
        if (subroutine_has_type(layout->functions.items[i], declared.type))
            ARRAY_PUSH(compatible, (int)i);
    if (!compatible.count && declaration->used)
        link_error(layout->linker, "there is no subroutine for uniform \"%s\"",
                   declaration->name + prefix);
    int location =
        take_locations(layout, declaration->name + prefix, declared.location, declaration->words);
    int first = layout->stage->variables[declaration->id].first = executable->word_count;
    size_t capacity = (size_t)first + 1;
    executable->word_count += declaration->words;
    executable->initial_words = alloc_reserve(executable->initial_words, &capacity,
                                              (size_t)executable->word_count, sizeof(uint32_t));
    for (int word = first; word < executable->word_count; word++)
        executable->initial_words[word] = compatible.count ? (uint32_t)compatible.items[0] : 0;
    for (size_t i = 0; i < declaration->leaves.count && compatible.count; i++) {
        const struct leaf *leaf = &declaration->leaves.items[i];
        ARRAY_PUSH(layout->uniforms,
                   (struct subroutine_uniform_info){
                       alloc_string(leaf->name + prefix), leaf->is_array, leaf->size,
                       location + leaf->word, first + leaf->word,
                       alloc_copy(compatible.items, compatible.count * sizeof(int)),
                       (int)compatible.count, declared.location >= 0, declaration->used});
    }
    free(compatible.items);
}

static void link_stage(struct linker *linker, struct linked_stage *stage)
{
    struct layout layout = {linker, stage};
    if (!subroutines_number(stage->shaders.items, (int)stage->shaders.count, &layout.functions))
        link_error(linker, "two subroutines have the same index");
    if ((int)layout.functions.count > link_limit(linker, GL_MAX_SUBROUTINES, 256))
        link_error(linker, "there are too many subroutines, or the index of one is too high");
    for (int given = 1; given >= 0; given--)
        EACH_DECLARATION(declaration, stage) {
            if (!is_subroutine_uniform(declaration) || linker->failed)
                continue;
            struct subroutine_uniform declared =
                declared_as(&layout, declaration->name + strlen(SUBROUTINE_UNIFORM_PREFIX));
            if ((declared.location >= 0) == given)
                add_uniform(&layout, declaration, declared);
        }
    struct stage_subroutines *linked = &linker->executable->subroutines[stage->stage];
    *linked = (struct stage_subroutines){alloc_zeroed(layout.functions.count + 1, sizeof(char *)),
                                         layout.uniforms.items, (int)layout.functions.count,
                                         (int)layout.uniforms.count};
    for (size_t i = 0; i < layout.functions.count; i++)
        if (layout.functions.items[i])
            linked->functions[i] = alloc_string(layout.functions.items[i]->name);
    for (int i = 0; i < linked->uniform_count; i++)
        linked->location_count = max_int(linked->location_count,
                                         linked->uniforms[i].location + linked->uniforms[i].size);
    free(layout.functions.items);
    free(layout.taken.items);
}

void link_subroutines(struct linker *linker)
{
    EACH_STAGE(stage, linker->executable->stages)
        link_stage(linker, &linker->stages[stage]);
}
