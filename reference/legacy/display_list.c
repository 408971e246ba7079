#include "reference/legacy/display_list.h"

#include <stdlib.h>

enum {
    MOST_GENERATED = 1 << 20
};

static void destroy(struct object *object)
{
    struct display_list *list = (struct display_list *)object;
    for (size_t i = 0; i < list->allocations.count; i++)
        free(list->allocations.items[i]);
    free(list->allocations.items);
    free(list->items.items);
}

struct display_list *display_list_create(struct context *context, GLuint name)
{
    return object_create(context, OBJECT_DISPLAY_LIST, name, sizeof(struct display_list), destroy);
}

void *display_list_keep(struct display_list *list, const void *bytes, size_t size)
{
    void *copy = alloc_copy(bytes, size);
    ARRAY_PUSH(list->allocations, copy);
    return copy;
}

GLuint display_lists_generate(struct context *context, GLsizei count, GLuint preferred)
{
    context->out_of_memory |= count > MOST_GENERATED;
    if (count == 0 || count > MOST_GENERATED)
        return 0;
    struct name_table *table = &context->shared->names[OBJECT_DISPLAY_LIST];
    GLuint first = preferred ? preferred : table->last_generated + 1;
    for (GLuint name = first; !preferred && name - first < (GLuint)count; name++)
        if (!name || name_is_in_use(context, OBJECT_DISPLAY_LIST, name))
            first = name + 1;
    for (GLuint name = first; name && name - first < (GLuint)count; name++)
        display_list_create(context, name);
    table->last_generated = first + (GLuint)count - 1;
    return first;
}

void display_lists_delete(struct context *context, GLuint first, GLsizei count)
{
    // The range may be far larger than the number of lists.
    ARRAY(GLuint) names = {0};
    if (count <= MOST_GENERATED) {
        for (GLuint name = first; name >= first && name - first < (GLuint)count; name++)
            name_delete(context, OBJECT_DISPLAY_LIST, name);
        return;
    }
    size_t cursor = 0;
    for (const struct object *list; (list = object_next(context, OBJECT_DISPLAY_LIST, &cursor));)
        if (list->name >= first && list->name - first < (GLuint)count)
            ARRAY_PUSH(names, list->name);
    for (size_t i = 0; i < names.count; i++)
        name_delete(context, OBJECT_DISPLAY_LIST, names.items[i]);
    free(names.items);
}

void display_list_open(struct context *context, GLuint name, GLenum mode)
{
    *context->legacy->lists = (struct list_state){display_list_create(context, 0), name, mode};
    context->compiling_list = true;
}

void display_list_close(struct context *context)
{
    struct list_state *lists = context->legacy->lists;
    struct display_list *named = display_list_create(context, lists->open_name);
    named->items = lists->open->items;
    named->allocations = lists->open->allocations;
    *lists->open = (struct display_list){lists->open->object};
    object_release(lists->open);
    *lists = (struct list_state){0};
    context->compiling_list = false;
}
