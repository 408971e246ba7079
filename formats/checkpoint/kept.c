#include "formats/checkpoint/kept.h"

#include <stdlib.h>
#include <string.h>

// As the reader gives it, with a zero byte after it.
static void *keep_bytes(struct kept *kept, const void *bytes, size_t size)
{
    uint8_t *copy = alloc_bytes(size + 1);
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = 0;
    kept->size += size;
    ARRAY_PUSH(kept->memory, copy);
    return copy;
}

static void keep_string(struct kept *kept, const char **string)
{
    *string = *string ? keep_bytes(kept, *string, strlen(*string)) : "";
}

#define KEEP_LIST(kept, list) \
    ((list).items = keep_bytes(kept, (list).items, (list).count * sizeof *(list).items))

static bool has_bytes(const struct trace_pointer *pointer)
{
    return pointer->kind == TRACE_POINTER_INPUT || pointer->kind == TRACE_POINTER_OUTPUT;
}

static void keep_pointer(struct kept *kept, struct trace_pointer *pointer, union api_value *value)
{
    if (has_bytes(pointer))
        value->p = keep_bytes(kept, value->p, pointer->size);
    if (pointer->kind != TRACE_POINTER_LIST)
        return;
    pointer->items = keep_bytes(kept, pointer->items, pointer->size * sizeof *pointer->items);
    void **members = value->p = keep_bytes(kept, value->p, pointer->size * sizeof *members);
    for (size_t i = 0; i < pointer->size; i++)
        if (has_bytes(&pointer->items[i]))
            members[i] = keep_bytes(kept, members[i], pointer->items[i].size);
}

static void keep_call(struct kept *kept, struct trace_call *call)
{
    size_t count = (size_t)api_functions[call->api.function].param_count;
    call->api.args = keep_bytes(kept, call->api.args, count * sizeof *call->api.args);
    if (call->pointers)
        call->pointers = keep_bytes(kept, call->pointers, count * sizeof *call->pointers);
    for (size_t i = 0; call->pointers && i < count; i++)
        keep_pointer(kept, &call->pointers[i], &call->api.args[i]);
}

static void keep_context_info(struct kept *kept, struct trace_context_info *info)
{
    const char **strings[] = {&info->vendor, &info->renderer, &info->version, &info->glsl_version,
                              &info->extensions};
    for (size_t i = 0; i < COUNT_OF(strings); i++)
        keep_string(kept, strings[i]);
    struct trace_limit *limits = (struct trace_limit *)KEEP_LIST(kept, info->limits);
    for (size_t i = 0; i < info->limits.count; i++)
        KEEP_LIST(kept, limits[i].values);
}

static void keep_program_info(struct kept *kept, struct trace_program_info *info)
{
    keep_string(kept, &info->log);
    struct trace_resource *resources = (struct trace_resource *)KEEP_LIST(kept, info->resources);
    for (size_t i = 0; i < info->resources.count; i++) {
        keep_string(kept, &resources[i].name);
        KEEP_LIST(kept, resources[i].locations);
    }
    struct trace_shader_source *sources =
        (struct trace_shader_source *)KEEP_LIST(kept, info->sources);
    for (size_t i = 0; i < info->sources.count; i++)
        keep_string(kept, &sources[i].text);
}

static void keep_stack(struct kept *kept, struct trace_stack *stack)
{
    struct trace_stack_frame *frames = (struct trace_stack_frame *)KEEP_LIST(kept, stack->frames);
    keep_string(kept, &stack->text);
    for (size_t i = 0; i < stack->frames.count; i++) {
        keep_string(kept, &frames[i].module);
        keep_string(kept, &frames[i].build_id);
    }
}

static void keep_contents(struct kept *kept, struct trace_event *event)
{
    switch (event->kind) {
    case TRACE_CALL:
        keep_call(kept, &event->call);
        break;
    case TRACE_CONTEXT_INFO:
        keep_context_info(kept, &event->context_info);
        break;
    case TRACE_CLIENT_ARRAYS:
        KEEP_LIST(kept, event->client_arrays.arrays);
        event->client_arrays.bytes.data =
            keep_bytes(kept, event->client_arrays.bytes.data, event->client_arrays.bytes.size);
        break;
    case TRACE_MAPPED_WRITE:
        event->mapped.bytes.data =
            keep_bytes(kept, event->mapped.bytes.data, event->mapped.bytes.size);
        break;
    case TRACE_SHADER_INFO:
        keep_string(kept, &event->shader_info.log);
        break;
    case TRACE_PROGRAM_INFO:
        keep_program_info(kept, &event->program_info);
        break;
    case TRACE_NOTICE:
        keep_string(kept, &event->notice.text);
        break;
    case TRACE_STACK:
        keep_stack(kept, &event->stack_info);
        break;
    case TRACE_PROCESS:
        keep_string(kept, &event->process.program);
        keep_string(kept, &event->process.recorder);
        break;
    default: // no other kind that is kept points to anything
        break;
    }
}

struct kept *kept_create(const struct trace_event *event, uint64_t order)
{
    struct kept *kept = NEW(struct kept);
    *kept = (struct kept){1, order, *event};
    // A window-system call that is written again is only implied.
    kept->event.function =
        event->kind == TRACE_CALL ? api_functions[event->call.api.function].name : "";
    keep_contents(kept, &kept->event);
    return kept;
}

struct kept *kept_retain(struct kept *kept)
{
    if (kept)
        kept->references++;
    return kept;
}

void kept_release(struct kept *kept)
{
    while (kept && --kept->references == 0) {
        struct kept *side = kept->side;
        for (size_t i = 0; i < kept->memory.count; i++)
            free(kept->memory.items[i]);
        free(kept->memory.items);
        free(kept->store);
        free(kept);
        kept = side;
    }
}

void kept_replace(struct kept **place, struct kept *with)
{
    kept_release(*place);
    *place = with;
}

void kept_list_clear(kept_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        kept_release(list->items[i]);
    free(list->items);
    *list = (kept_list){0};
}

// Most calls set again what they set in the last frame, and that should need no new memory.
static bool overwrite(struct kept *kept, const struct trace_event *event)
{
    struct trace_call *old = &kept->event.call;
    const struct trace_call *new = &event->call;
    if (kept->references > 1 || kept->store || event->kind != TRACE_CALL ||
        kept->event.kind != TRACE_CALL || old->api.function != new->api.function)
        return false;
    int count = api_functions[new->api.function].param_count;
    bool has_pointers = old->pointers && new->pointers;
    for (int i = 0; has_pointers && i < count; i++)
        if (old->pointers[i].kind != new->pointers[i].kind ||
            (new->pointers[i].kind && old->pointers[i].size != new->pointers[i].size) ||
            new->pointers[i].kind == TRACE_POINTER_LIST)
            return false;
    for (int i = 0; i < count; i++) {
        if (has_pointers && has_bytes(&new->pointers[i]))
            memcpy(old->api.args[i].p, new->api.args[i].p, new->pointers[i].size);
        else
            old->api.args[i] = new->api.args[i];
    }
    old->api.result = new->api.result;
    kept->event.stack = event->stack;
    return true;
}

struct kept *kept_set_put(struct kept_set *set, uint64_t key, const struct trace_event *event,
                          uint64_t order)
{
    struct kept *kept = id_map_get(&set->by_key, key);
    if (kept && overwrite(kept, event)) {
        kept->order = order;
        return kept;
    }
    kept_replace(&kept, kept_create(event, order));
    id_map_put(&set->by_key, key, kept);
    return kept;
}

void kept_set_remove(struct kept_set *set, uint64_t key)
{
    kept_release(id_map_remove(&set->by_key, key));
}

static int oldest_first(const void *a, const void *b)
{
    uint64_t first = (*(struct kept *const *)a)->order, second = (*(struct kept *const *)b)->order;
    return (first > second) - (first < second);
}

kept_list kept_set_list(const struct kept_set *set)
{
    kept_list list = {0};
    size_t cursor = 0;
    for (const struct id_map_slot *slot; (slot = id_map_next(&set->by_key, &cursor));)
        ARRAY_PUSH(list, kept_retain(slot->value));
    if (list.count)
        qsort(list.items, list.count, sizeof(struct kept *), oldest_first);
    return list;
}

static void release_member(void *kept)
{
    kept_release(kept);
}

void kept_set_clear(struct kept_set *set)
{
    id_map_clear(&set->by_key, release_member);
}

uint64_t key_with_string(uint64_t key, const char *string, size_t most)
{
    for (size_t i = 0; i < most && string[i]; i++)
        key = key_with(key, (uint8_t)string[i]);
    return key;
}
