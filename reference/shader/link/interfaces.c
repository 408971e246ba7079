// The inputs of a program's first stage and the outputs of its last, as the GL lists them.
#include <string.h>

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

// The array of vertices is part of a variable's type, and is left out of a block's.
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
            if (declaration->storage == storage &&
                (declaration->builtin ? leaf->used : declaration->used))
                list_leaf(&list, declaration, leaf);
    *count = (int)list.count;
    return list.items;
}

void list_interfaces(struct linker *linker)
{
    struct executable *executable = linker->executable;
    EACH_STAGE(stage, executable->stages) {
        if (stage_before(executable->stages, stage) == STAGE_COUNT)
            executable->first_inputs = list_variables(&linker->stages[stage], SpvStorageClassInput,
                                                      &executable->first_input_count);
        if (stage_after(executable->stages, stage) == STAGE_COUNT)
            executable->last_outputs = list_variables(&linker->stages[stage], SpvStorageClassOutput,
                                                      &executable->last_output_count);
    }
}
