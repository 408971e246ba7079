// Contexts, their share groups, and what is current in each recorded thread.
#include "replayer/engine/engine.h"

#include <stdlib.h>

// Far more than any program has alive at once.
#define MOST_CONTEXTS 1024

void replay_release(struct replay *replay)
{
    if (replay->context)
        replay->driver->make_current(replay->driver, NULL, NULL, NULL, &replay->reason);
    replay->context = NULL;
    replay->bound = false;
}

static void leave_group(struct replay *replay, struct share_group *group, void *handle)
{
    struct driver *driver = replay->driver;
    if (!group->keeper)
        group->keeper = handle;
    else if (handle)
        driver->destroy_context(driver, handle);
    if (--group->members)
        return;
    if (group->keeper)
        driver->destroy_context(driver, group->keeper);
    for (size_t kind = 0; kind < COUNT_OF(group->names); kind++)
        name_map_free(&group->names[kind]);
    id_map_clear(&group->handles, free);
    id_map_clear(&group->programs, program_map_free);
    free(id_map_remove(&replay->groups, group->id));
}

static void context_release(struct replay *replay, struct replay_context *context)
{
    if (!context || --context->references)
        return;
    if (replay->context == context)
        replay_release(replay);
    leave_group(replay, context->group, context->handle);
    for (size_t kind = 0; kind < COUNT_OF(context->names); kind++)
        name_map_free(&context->names[kind]);
    for (size_t i = 0; i < context->kept_outputs.count; i++)
        free(context->kept_outputs.items[i].bytes);
    free(context->kept_outputs.items);
    free(context->array_mappings.items);
    client_arrays_free(&context->arrays);
    fit_free(context->fit);
    free(context->failure);
    free(context);
}

void contexts_create(struct replay *replay, const struct trace_event *event)
{
    const struct trace_context *recorded = &event->context;
    if (!recorded->id || id_map_get(&replay->contexts, recorded->id))
        return;
    if (replay->contexts.count >= MOST_CONTEXTS) {
        replay_unsupported(replay, "more than %d contexts are alive", MOST_CONTEXTS);
        return;
    }
    struct replay_context *context = NEW(struct replay_context);
    uint32_t group_id = recorded->share_group ? recorded->share_group : recorded->id;
    context->group = id_map_get(&replay->groups, group_id);
    if (!context->group) {
        context->group = NEW(struct share_group);
        context->group->id = group_id;
        id_map_put(&replay->groups, group_id, context->group);
    }
    context->group->members++;
    context->recorded = *recorded;
    context->references = 1;
    id_map_put(&replay->contexts, recorded->id, context);
}

void contexts_destroy(struct replay *replay, const struct trace_event *event)
{
    context_release(replay, id_map_remove(&replay->contexts, event->context.id));
}

// A live context of the group, whether or not the trace has destroyed it.
static void *find_sharer(struct replay *replay, const struct share_group *group)
{
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&replay->contexts, &cursor));) {
        const struct replay_context *other = slot->value;
        if (other->group == group && other->handle)
            return other->handle;
    }
    for (size_t cursor = 0; (slot = id_map_next(&replay->threads, &cursor));) {
        const struct replay_context *other = ((struct binding *)slot->value)->context;
        if (other->group == group && other->handle)
            return other->handle;
    }
    return group->keeper;
}

void *context_handle(struct replay *replay, struct replay_context *context,
                     const struct trace_context_info *info)
{
    if (!context->handle && !context->failure) {
        struct text why = {0};
        context->handle = replay->driver->create_context(replay->driver, &context->recorded, info,
                                                         find_sharer(replay, context->group), &why);
        context->failure = context->handle ? NULL : alloc_string(text_string(&why));
        text_free(&why);
    }
    if (context->failure) {
        replay_unsupported(replay, "%s, so none of its calls can be run", context->failure);
        replay->step.lacks_context = true;
    }
    return context->handle;
}

static void binding_release(struct replay *replay, struct binding *binding)
{
    if (!binding)
        return;
    context_release(replay, binding->context);
    surfaces_release(replay, binding->draw);
    surfaces_release(replay, binding->read);
    free(binding);
}

static struct replay_surface *hold_surface(struct replay *replay, uint32_t id)
{
    struct replay_surface *surface = id_map_get(&replay->surfaces, id);
    if (surface)
        surface->references++;
    return surface;
}

static bool bind_context(struct replay *replay, const struct binding *binding)
{
    struct driver *driver = replay->driver;
    if (!driver->make_current(driver, binding->context->handle,
                              binding->draw ? binding->draw->handle : NULL,
                              binding->read ? binding->read->handle : NULL, &replay->reason))
        return replay_unsupported(replay, NULL);
    replay->context = binding->context;
    replay->state.features = &binding->context->features;
    return true;
}

void replay_read_draw_surface(struct replay *replay, bool on)
{
    const struct binding *binding = id_map_get(&replay->threads, replay->thread);
    if (binding && replay->bound && binding->draw != binding->read)
        bind_context(replay, on ? &(struct binding){binding->context, binding->draw, binding->draw}
                                : binding);
}

void contexts_make_current(struct replay *replay, const struct trace_event *event)
{
    const struct trace_make_current *request = &event->make_current;
    struct replay_context *context = id_map_get(&replay->contexts, request->context);
    struct binding *old = id_map_remove(&replay->threads, event->thread);
    // One that was destroyed may still be made current again, while it is.
    if (!context && old && old->context->recorded.id == request->context)
        context = old->context;
    replay_release(replay);
    replay->thread = event->thread;
    if (context) {
        struct binding binding = {context, hold_surface(replay, request->draw),
                                  hold_surface(replay, request->read)};
        context->references++;
        id_map_put(&replay->threads, event->thread, alloc_copy(&binding, sizeof binding));
    } else if (request->context) {
        replay_unsupported(replay, "the trace lacks the creation of context %u", request->context);
    }
    binding_release(replay, old);
    // A first binding sets the viewport, so it waits only for a context that is not yet made.
    if (context && context->handle)
        contexts_enter(replay, event);
}

bool contexts_enter(struct replay *replay, const struct trace_event *event)
{
    const struct binding *binding = id_map_get(&replay->threads, event->thread);
    const struct trace_context_info *info =
        event->kind == TRACE_CONTEXT_INFO ? &event->context_info : NULL;
    replay->thread = event->thread;
    replay->bound = false;
    if (!binding) {
        replay_release(replay);
        return replay_skip(replay);
    }
    if (!context_handle(replay, binding->context, info) || !bind_context(replay, binding))
        return false;
    replay->bound = true;
    if (!binding->context->described)
        context_describe(replay, info);
    return true;
}

void contexts_clear(struct replay *replay)
{
    replay_release(replay);
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&replay->threads, &cursor));)
        binding_release(replay, slot->value);
    for (size_t cursor = 0; (slot = id_map_next(&replay->contexts, &cursor));)
        context_release(replay, slot->value);
    id_map_clear(&replay->threads, NULL);
    id_map_clear(&replay->contexts, NULL);
    id_map_clear(&replay->groups, NULL);
}
