// Display lists, which cannot be asked for, so their calls are kept.
#include "formats/checkpoint/calls.h"

#include <stdlib.h>

enum {
    // Names beyond these are not reserved in the trace until they are compiled.
    MOST_EMPTY_LISTS = 1 << 16
};

void list_free(void *list)
{
    if (list)
        kept_list_clear(list);
    free(list);
}

static void put_list(struct ledger_group *group, GLuint name, kept_list list)
{
    list_free(id_map_remove(&group->lists, name));
    id_map_put(&group->lists, name, alloc_copy(&list, sizeof list));
}

static void delete_lists(struct ledger_group *group, uint64_t first, uint64_t count)
{
    ARRAY(uint64_t) doomed = {0};
    const struct id_map_slot *slot;
    for (size_t cursor = 0; count > 1 && (slot = id_map_next(&group->lists, &cursor));)
        if (slot->key - first < count)
            ARRAY_PUSH(doomed, slot->key);
    if (count == 1)
        ARRAY_PUSH(doomed, first);
    for (size_t i = 0; i < doomed.count; i++)
        list_free(id_map_remove(&group->lists, doomed.items[i]));
    free(doomed.items);
}

void note_list_call(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_context *context = ledger->context;
    const struct api_call *call = &event->call.api;
    if (call->function == API_glNewList) {
        kept_list_clear(&context->list);
        context->list_name = (GLuint)call->args[0].u;
        context->list_executes = (GLenum)call->args[1].u == GL_COMPILE_AND_EXECUTE;
        context->list_has_arrays = false;
    } else if (call->function == API_glEndList && context->list_name) {
        put_list(context->group, context->list_name, context->list);
        context->list = (kept_list){0};
        context->list_name = 0;
        context->in_primitive = false;
    } else if (call->function == API_glDeleteLists) {
        delete_lists(context->group, (GLuint)call->args[0].u, (GLuint)call->args[1].u);
    } else if (call->function == API_glGenLists && (GLuint)call->result.u) {
        for (GLuint i = 0; i < (GLuint)call->args[0].u && i < MOST_EMPTY_LISTS; i++)
            put_list(context->group, (GLuint)call->result.u + i, (kept_list){0});
    }
}

// A list takes a draw's vertices from the arrays of the moment, so those are set again before it.
// Each list is written inside a push of the client's state, and starts from the initial one.
void list_before(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_context *context = ledger->context;
    const struct kept *last =
        context->list.count ? context->list.items[context->list.count - 1] : NULL;
    const struct api_role *role =
        event->kind == TRACE_CALL ? &api_roles[event->call.api.function] : NULL;
    bool reads_arrays =
        !role || role->listing == API_LIST_DEREFERENCED || role->kind == API_KIND_BEGIN;
    if (!reads_arrays || context->in_primitive || (last && last->event.kind == TRACE_CLIENT_ARRAYS))
        return;
    bool enabled = arrays_any_enabled(ledger);
    ledger->diverted = &context->list;
    if (context->list_has_arrays) {
        WRITE(ledger, glPopClientAttrib, {0});
        WRITE(ledger, glPushClientAttrib, {GL_CLIENT_VERTEX_ARRAY_BIT});
    }
    if (enabled)
        write_arrays(ledger);
    ledger->diverted = NULL;
    context->list_has_arrays = enabled;
}

bool note_listed(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_context *context = ledger->context;
    struct kept *kept = kept_create(event, ++ledger->order);
    ARRAY_PUSH(context->list, kept);
    if (event->kind != TRACE_CALL)
        return true;
    const struct api_role *role = &api_roles[event->call.api.function];
    if (!context->in_primitive)
        keep_pixel_store(ledger, kept);
    context->group->lists_change_textures |=
        role->kind == API_KIND_DEFINE_IMAGE || role->kind == API_KIND_UPDATE_IMAGE;
    if (!context->list_executes)
        note_setting(ledger, event, false);
    return context->list_executes;
}

static int compare_names(const void *a, const void *b)
{
    GLuint first = *(const GLuint *)a, second = *(const GLuint *)b;
    return (first > second) - (first < second);
}

static bool sets_arrays(const kept_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->event.kind == TRACE_CALL &&
            api_kind_of(list->items[i]->event.call.api.function) == API_KIND_ARRAY_SETTING)
            return true;
    return false;
}

static void write_list(struct ledger *ledger, GLuint name, const kept_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->event.kind == TRACE_CALL)
            need_names(ledger, &list->items[i]->event.call);
    bool pushes = sets_arrays(list);
    if (pushes)
        WRITE(ledger, glPushClientAttrib, {GL_CLIENT_VERTEX_ARRAY_BIT});
    WRITE(ledger, glNewList, {name}, {GL_COMPILE});
    for (size_t i = 0; i < list->count; i++)
        write_kept(ledger, list->items[i]);
    WRITE(ledger, glEndList, {0});
    if (pushes)
        WRITE(ledger, glPopClientAttrib, {0});
}

// One may be called between glBegin and glEnd, where nothing could be written, so all come first.
void write_lists(struct ledger *ledger)
{
    const struct id_map *lists = &ledger->context->group->lists;
    if (!lists->count)
        return;
    GLuint *names = alloc_zeroed(lists->count, sizeof *names);
    size_t count = 0;
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(lists, &cursor));)
        names[count++] = (GLuint)slot->key;
    qsort(names, count, sizeof *names, compare_names);
    for (size_t i = 0; i < count; i++)
        write_list(ledger, names[i], id_map_get(lists, names[i]));
    free(names);
    ledger->wrote_shared = true;
}
