// The inputs of a program's first stage and the outputs of its last, as the GL lists them.
#include <inttypes.h>
#include <string.h>

#include "formats/base/hash.h"
#include "formats/base/integers.h"
#include "reference/shader/link/linker.h"

typedef ARRAY(struct variable_info) variable_list;

static struct variable_info describe(const struct declaration *declaration, const struct leaf *leaf,
                                     struct text *name)
{
    return (struct variable_info){
        text_take(name),
        leaf->type,
        leaf->is_array,
        leaf->size,
        .location = declaration->builtin ? -1 : leaf->qualifiers.location,
        .index = leaf->qualifiers.index > 0,
        .component = max_int(leaf->qualifiers.component, 0),
        .patch = leaf->qualifiers.patch,
    };
}

// The array of vertices is part of a variable's type, and is left out of a block's. So is any other
// array of blocks.
static void list_leaf(variable_list *list, const struct declaration *declaration,
                      const struct leaf *leaf)
{
    struct text name = {0};
    bool arrayed = declaration->per_vertex && !declaration->is_block;
    const char *path = leaf->name + (arrayed ? strlen(declaration->name) : 0);
    if (arrayed && (*path || leaf->is_array)) {
        for (int vertex = 0; vertex < declaration->copies; vertex++) {
            text_print(&name, "%s[%d]%s", declaration->name, vertex, path);
            ARRAY_PUSH(*list, describe(declaration, leaf, &name));
        }
        return;
    }
    if (declaration->is_block_array) {
        text_print(&name, "%s%s", declaration->name, strchr(leaf->name, '.'));
        ARRAY_PUSH(*list, describe(declaration, leaf, &name));
        return;
    }
    bool in_built_in_array = declaration->builtin && declaration->per_vertex && !arrayed;
    text_print(&name, "%s%s", in_built_in_array ? "gl_PerVertex." : "", leaf->name);
    struct variable_info info = describe(declaration, leaf, &name);
    info.is_array |= arrayed;
    info.size = arrayed ? declaration->copies : info.size;
    ARRAY_PUSH(*list, info);
}

static struct variable_info *list_variables(const struct linked_stage *stage,
                                            SpvStorageClass storage, int *count)
{
    variable_list list = {0};
    EACH_DECLARATION(declaration, stage)
        EACH_LEAF(leaf, declaration)
            if (declaration->storage == storage && !leaf->block_element &&
                (declaration->builtin ? leaf->used : declaration->used))
                list_leaf(&list, declaration, leaf);
    *count = (int)list.count;
    return list.items;
}

// What has a location is matched by that, and not by its name.
static uint64_t sign_declaration(const struct declaration *declaration)
{
    struct text text = {0};
    text_print(&text, "%d", declaration->is_block);
    EACH_LEAF(leaf, declaration) {
        bool is_bare = declaration->is_block && member_path(declaration, leaf) == leaf->name &&
                       !declaration->is_block_array;
        const char *path = is_bare ? leaf->name : leaf->name + strlen(declaration->name);
        text_print(&text, " %s %s %s %d %d %d %d %d %" PRIx64,
                   leaf->qualifiers.location < 0 || declaration->is_block ? declaration->name : "",
                   path + (*path == '.'), leaf->type->spelling, leaf->is_array ? leaf->size : 0,
                   leaf->qualifiers.location, leaf->precision, leaf->qualifiers.interpolation,
                   leaf->qualifiers.patch, leaf->structures);
    }
    uint64_t signature = hash_64(text.chars, text.length);
    text_free(&text);
    return signature;
}

// The order of the declarations does not count.
static uint64_t sign_interface(const struct linked_stage *stage, SpvStorageClass storage)
{
    uint64_t signature = 0;
    EACH_DECLARATION(declaration, stage)
        if (declaration->storage == storage && !declaration->builtin)
            signature += sign_declaration(declaration);
    return signature;
}

void list_interfaces(struct linker *linker)
{
    struct executable *executable = linker->executable;
    EACH_STAGE(stage, executable->stages) {
        const struct linked_stage *linked = &linker->stages[stage];
        if (stage_before(executable->stages, stage) == STAGE_COUNT) {
            executable->first_inputs =
                list_variables(linked, SpvStorageClassInput, &executable->first_input_count);
            executable->input_signature = sign_interface(linked, SpvStorageClassInput);
        }
        if (stage_after(executable->stages, stage) == STAGE_COUNT) {
            executable->last_outputs =
                list_variables(linked, SpvStorageClassOutput, &executable->last_output_count);
            executable->output_signature = sign_interface(linked, SpvStorageClassOutput);
        }
    }
}
