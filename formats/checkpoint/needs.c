// Writes what an event needs and the trace lacks: contexts, their state, and objects.
#include "formats/base/text.h"
#include "formats/checkpoint/calls.h"
#include "formats/outside/update.h"

#include <inttypes.h>

static void list_creation(struct kept_set *creations, const struct ledger_context *context)
{
    kept_set_put(creations, context->id, &context->creation->event, context->creation->order);
}

// Each shares with the first of its group that is still alive.
static void write_contexts(struct ledger *ledger)
{
    struct kept_set creations = {0};
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&ledger->contexts, &cursor));)
        list_creation(&creations, slot->value);
    for (size_t cursor = 0; (slot = id_map_next(&ledger->threads, &cursor));)
        list_creation(&creations, ((struct ledger_thread *)slot->value)->context);
    kept_list list = kept_set_list(&creations);
    for (size_t i = 0; i < list.count; i++) {
        struct trace_context *context = &list.items[i]->event.context;
        context->share_with = 0;
        for (size_t j = 0; j < i && !context->share_with; j++)
            if (list.items[j]->event.context.share_group == context->share_group)
                context->share_with = list.items[j]->event.context.id;
        write_kept(ledger, list.items[i]);
    }
    kept_list_clear(&list);
    kept_set_clear(&creations);
}

static void write_opening(struct ledger *ledger)
{
    ledger->lanes[ledger->lane].opened = true;
    write_set(ledger, &ledger->preface);
    struct text notice = {0};
    text_print(&notice, "frame 0 of this trace is frame %" PRIu64 " of the run",
               ledger->lanes[ledger->lane].first_frame);
    if (ledger->lanes[ledger->lane].first_frame)
        write_event(ledger, &(struct trace_event){TRACE_NOTICE, "", .notice = {notice.chars}});
    text_free(&notice);
    write_contexts(ledger);
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&ledger->surfaces, &cursor));)
        write_kept(ledger, ((struct ledger_surface *)slot->value)->definition);
}

static void write_context_state(struct ledger *ledger)
{
    struct ledger_context *context = ledger->context;
    ledger_mark(ledger, &context->written_in);
    context->trace_has_state = false;
    if (context->list_name || context->in_primitive) {
        write_loss(ledger, LOSS_CERTAIN, "the state of a context in a display list or a primitive");
        context->trace_has_state = true;
        return;
    }
    need_bound_objects(ledger);
    write_materials(ledger);
    write_settings(ledger);
    write_matrices_and_current_values(ledger);
    write_bindings(ledger);
    context->trace_has_state = true;
}

static void need_context(struct ledger *ledger)
{
    struct ledger_context *context = ledger->context;
    struct ledger_thread *thread = ledger->thread;
    if (ledger_lacks(ledger, thread->written_in))
        write_event(ledger,
                    &(struct trace_event){TRACE_MAKE_CURRENT, "", .make_current = thread->current});
    ledger_mark(ledger, &thread->written_in);
    if (ledger_lacks(ledger, context->described_in))
        write_kept(ledger, context->info);
    ledger_mark(ledger, &context->described_in);

    bool lacks_state = ledger_lacks(ledger, context->written_in);
    bool can_ask = !context->list_name && !context->in_primitive;
    context->trace_has_state = !lacks_state;
    if (can_ask && ledger_lacks(ledger, context->group->written_in)) {
        ledger_mark(ledger, &context->group->written_in);
        write_shared_settings(ledger);
        write_lists(ledger);
    }
    if (lacks_state)
        write_context_state(ledger);
}

// False if the call is to be left out.
static bool need_for_call(struct ledger *ledger, const struct trace_call *call)
{
    enum api_kind kind = api_kind_of(call->api.function);
    // Nothing could be written while the list is open.
    if (kind == API_KIND_RECORD_LIST && !ledger->context->list_name)
        need_all_objects(ledger);
    if (!api_names[call->api.function].count || call->flags & TRACE_CALL_FROM_OUTSIDE)
        return true;
    need_names(ledger, call);
    const struct ledger_object *query = object_named(ledger, call, API_NAME_QUERY);
    const struct ledger_object *feedback = object_named(ledger, call, API_NAME_FEEDBACK);
    if (feedback && feedback->stale[ledger->lane] && kind == API_KIND_DRAW)
        write_loss(ledger, LOSS_CERTAIN, "how much an earlier transform feedback captured");
    if (!query || !query->stale[ledger->lane])
        return true;
    if (kind == API_KIND_STORE_QUERY || kind == API_KIND_REDIRECT_DRAWS)
        write_loss(ledger, LOSS_CERTAIN, "the result of an earlier query");
    return kind != API_KIND_QUERY && kind != API_KIND_STORE_QUERY;
}

static bool uses_context(const struct trace_event *event)
{
    return event->kind == TRACE_CALL || event->kind == TRACE_PRESENT ||
           (event->kind >= TRACE_BIND_SURFACE_TEXTURE && event->kind <= TRACE_IMAGE_FORMAT) ||
           event->kind == TRACE_CREATE_IMAGE;
}

static bool need_for_event(struct ledger *ledger, const struct trace_event *event)
{
    if (!ledger->lanes[ledger->lane].opened)
        write_opening(ledger);
    if (!ledger->context || !uses_context(event))
        return true;
    // The context is yet to be described, and nothing can be asked of it.
    if (event->kind == TRACE_CONTEXT_INFO)
        return true;
    need_context(ledger);
    need_window(ledger, event);
    if (outside_is_update(event))
        need_updated_object(ledger, event);
    else if (event->kind == TRACE_MAPPED_WRITE || event->kind == TRACE_MAPPED_READ)
        need_name(ledger, API_NAME_BUFFER, event->mapped.buffer);
    else if (event->kind == TRACE_CREATE_IMAGE && event->image.target)
        need_name(ledger, image_source_kind(&event->image), event->image.name);
    bool stays = !is_known_call(event) || need_for_call(ledger, &event->call);
    // Another context may be the next to use what was just written.
    if (ledger->wrote_shared && ledger->context->group->references > 1)
        WRITE(ledger, glFinish, {0});
    ledger->wrote_shared = false;
    return stays;
}

unsigned ledger_before(struct ledger *ledger, const struct trace_event *event)
{
    ledger_look_at(ledger, event);
    unsigned left_out = 0;
    for (int lane = 0; lane < LEDGER_LANES; lane++) {
        ledger->lane = lane;
        if (ledger->now.trace[lane] && !need_for_event(ledger, event))
            left_out |= 1U << lane;
    }
    // After glBegin, the driver could not be asked.
    if (ledger->context && is_known_call(event) && !ledger->context->in_primitive &&
        api_roles[event->call.api.function].writes & API_PIXELS)
        note_drawing(ledger, &event->call);
    if (ledger->context && ledger->context->list_name &&
        (is_known_call(event) || event->kind == TRACE_CLIENT_ARRAYS))
        list_before(ledger, event);
    return left_out;
}
