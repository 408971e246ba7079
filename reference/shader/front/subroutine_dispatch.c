// Numbers the subroutines of a stage, and writes the functions that choose among them.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/subroutines.h"

static bool place(subroutine_table *table, const struct subroutine_function *function)
{
    size_t index = function->index < 0 ? 0 : (size_t)function->index;
    while (function->index < 0 && index < table->count && table->items[index])
        index++;
    while (table->count <= index)
        ARRAY_PUSH(*table, NULL);
    bool vacant = !table->items[index];
    table->items[index] = function;
    return vacant;
}

bool subroutines_number(struct compiled_shader *const *shaders, int count, subroutine_table *table)
{
    bool distinct = true;
    for (int given = 1; given >= 0; given--)
        for (int i = 0; i < count; i++) {
            const struct shader_subroutines *own = shaders[i]->subroutines;
            for (size_t j = 0; own && j < own->functions.count; j++)
                if ((own->functions.items[j].index >= 0) == given)
                    distinct &= place(table, &own->functions.items[j]);
        }
    return distinct;
}

bool subroutine_has_type(const struct subroutine_function *function, const char *type)
{
    return function && find_word(function->types, type);
}

void subroutine_print_dispatcher_head(struct text *out, const struct subroutine_type *type)
{
    text_print(out, "%s " SUBROUTINE_DISPATCHER_PREFIX "%s(int glwitness_choice%s)", type->result,
               type->name, type->parameters);
}

// The last subroutine needs no test. Without any the link fails, but only if one is called for.
static void print_dispatcher(struct text *out, const struct subroutine_type *type,
                             const subroutine_table *table)
{
    bool returns = !find_word(type->result, "void");
    size_t last = table->count;
    for (size_t i = 0; i < table->count; i++)
        if (subroutine_has_type(table->items[i], type->name)) {
            text_print(out, "%s %s(%s);\n", type->result, table->items[i]->name,
                       type->parameters + (*type->parameters == ','));
            last = i;
        }
    subroutine_print_dispatcher_head(out, type);
    text_print(out, " {\n");
    if (returns)
        text_print(out, "%s glwitness_result;\n", type->result);
    for (size_t i = 0; i < table->count; i++) {
        if (!subroutine_has_type(table->items[i], type->name))
            continue;
        if (i != last)
            text_print(out, "if (glwitness_choice == %zu) ", i);
        text_print(out, "%s%s(%s);%s\n", returns ? "glwitness_result = " : "",
                   table->items[i]->name, type->arguments, i == last ? "" : " else");
    }
    text_print(out, "%s}\n", returns ? "return glwitness_result; " : "");
}

static bool is_declared_earlier(struct compiled_shader *const *shaders, int which,
                                const struct subroutine_type *type)
{
    for (int i = 0; i <= which; i++) {
        const struct shader_subroutines *own = shaders[i]->subroutines;
        for (size_t j = 0; own && j < own->types.count; j++)
            if (!strcmp(own->types.items[j].name, type->name))
                return &own->types.items[j] != type;
    }
    return false;
}

void subroutines_print_dispatchers(struct text *out, struct compiled_shader *const *shaders,
                                   int count, int which)
{
    const struct shader_subroutines *own = shaders[which]->subroutines;
    if (!own)
        return;
    subroutine_table table = {0};
    subroutines_number(shaders, count, &table);
    text_print(out, "\n");
    for (size_t i = 0; i < own->types.count; i++)
        if (!is_declared_earlier(shaders, which, &own->types.items[i]))
            print_dispatcher(out, &own->types.items[i], &table);
    free(table.items);
}
