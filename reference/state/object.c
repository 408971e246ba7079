#include "reference/state/object.h"

#include "formats/base/alloc.h"
#include "reference/state/context.h"

#include <stdlib.h>
#include <string.h>

// Stands in the table for a name that has no object yet.
static struct object only_generated;

static const char *const kind_names[OBJECT_KIND_COUNT] = {
    [OBJECT_BUFFER] = "buffer",
    [OBJECT_TEXTURE] = "texture",
    [OBJECT_SAMPLER] = "sampler",
    [OBJECT_RENDERBUFFER] = "renderbuffer",
    [OBJECT_PROGRAM] = "program",
    [OBJECT_SYNC] = "sync",
    [OBJECT_DISPLAY_LIST] = "display list",
    [OBJECT_ASSEMBLY_PROGRAM] = "assembly program",
    [OBJECT_COMBINER_SHADER] = "ATI fragment shader",
    [OBJECT_FRAMEBUFFER] = "framebuffer",
    [OBJECT_VERTEX_ARRAY] = "vertex array",
    [OBJECT_QUERY] = "query",
    [OBJECT_TRANSFORM_FEEDBACK] = "transform feedback",
    [OBJECT_PIPELINE] = "pipeline",
};

static struct name_table *table_of(const struct context *context, enum object_kind kind)
{
    if (kind < OBJECT_FRAMEBUFFER)
        return &context->shared->names[kind];
    return (struct name_table *)&context->names[kind - OBJECT_FRAMEBUFFER];
}

static void release_entry(void *entry)
{
    if (entry != &only_generated)
        object_release(entry);
}

static GLuint unused_name(struct name_table *table)
{
    do
        table->last_generated++;
    while (!table->last_generated || id_map_get(&table->objects, table->last_generated));
    return table->last_generated;
}

void names_generate(struct context *context, enum object_kind kind, GLsizei count, GLuint *names,
                    const GLuint *recorded)
{
    struct name_table *table = table_of(context, kind);
    for (GLsizei i = 0; i < count; i++) {
        bool usable = recorded && recorded[i];
        struct object *holder = usable ? id_map_get(&table->objects, recorded[i]) : NULL;
        if (holder && holder != &only_generated) {
            // The driver thinks that the name is free, so the two no longer agree on what exists.
            context->shared->out_of_step = true;
            usable = false;
        }
        names[i] = usable ? recorded[i] : unused_name(table);
        id_map_put(&table->objects, names[i], &only_generated);
    }
}

bool name_is_in_use(const struct context *context, enum object_kind kind, GLuint name)
{
    return id_map_get(&table_of(context, kind)->objects, name);
}

void name_delete(struct context *context, enum object_kind kind, GLuint name)
{
    struct object *object = id_map_remove(&table_of(context, kind)->objects, name);
    if (!object || object == &only_generated)
        return;
    object->deleted = true;
    object->deleted_at = context->call;
    object_release(object);
}

void name_table_clear(struct name_table *table)
{
    id_map_clear(&table->objects, release_entry);
}

void *object_create(struct context *context, enum object_kind kind, GLuint name, size_t size,
                    void (*destroy)(struct object *object))
{
    struct object *object = alloc_zeroed(1, size);
    *object = (struct object){.kind = kind,
                              .name = name,
                              .references = 1,
                              .created_at = context->call,
                              .destroy = destroy};
    if (name) {
        name_delete(context, kind, name);
        id_map_put(&table_of(context, kind)->objects, name, object);
    }
    return object;
}

void *object_find(const struct context *context, enum object_kind kind, GLuint name)
{
    struct object *object = id_map_get(&table_of(context, kind)->objects, name);
    if (!object || object == &only_generated)
        return NULL;
    object->named_at = context->call;
    return object;
}

void *object_next(const struct context *context, enum object_kind kind, size_t *cursor)
{
    const struct id_map_slot *slot;
    while ((slot = id_map_next(&table_of(context, kind)->objects, cursor)))
        if (slot->value != &only_generated)
            return slot->value;
    return NULL;
}

void *object_retain(void *object)
{
    if (object)
        ((struct object *)object)->references++;
    return object;
}

void object_release(void *object)
{
    struct object *base = object;
    if (!base || --base->references > 0)
        return;
    if (base->destroy)
        base->destroy(base);
    annex_destroy(base->annex);
    free(base->label);
    free(base);
}

GLuint object_name(const void *object)
{
    return object ? ((const struct object *)object)->name : 0;
}

const char *object_describe(const void *object)
{
    enum {
        LONGEST_LABEL = 100
    };
    static _Thread_local char descriptions[4][4 * LONGEST_LABEL + 48];
    static _Thread_local unsigned next;
    const struct object *base = object;
    if (!base)
        return "no object";

    struct text text = {0};
    if (base->name)
        text_print(&text, "%s %u", kind_names[base->kind], base->name);
    else
        text_print(&text, "the default %s", kind_names[base->kind]);
    if (base->label && *base->label) {
        text_print(&text, " \"");
        text_append_printable(&text, base->label, strnlen(base->label, LONGEST_LABEL));
        text_print(&text, "\"");
    }
    char *description = memcpy(descriptions[next++ % 4], text.chars, text.length + 1);
    text_free(&text);
    return description;
}
