// Follows contexts, surfaces and threads, and hands each call to the file for its kind.
#include "formats/checkpoint/calls.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_NOTICES = 1000
};

static void answer_query(void *user, struct api_call *call)
{
    call_with(user, ON_DRIVER, call->function, call->args, sizeof(GLint[4]), &call->result);
}

struct ledger *ledger_create(const struct ledger_host *host)
{
    struct ledger *ledger = NEW(struct ledger);
    ledger->host = *host;
    ledger->state = (struct api_state){.user = ledger, .query = answer_query};
    return ledger;
}

static void release_group(struct ledger_group *group)
{
    if (--group->references > 0)
        return;
    for (size_t kind = 0; kind < COUNT_OF(group->objects); kind++)
        id_map_clear(&group->objects[kind], ledger_object_release);
    id_map_clear(&group->lists, list_free);
    kept_set_clear(&group->settings);
    free(group);
}

static void release_context(void *pointer)
{
    struct ledger_context *context = pointer;
    if (!context || --context->references > 0)
        return;
    for (size_t kind = 0; kind < COUNT_OF(context->objects); kind++)
        id_map_clear(&context->objects[kind], ledger_object_release);
    id_map_clear(&context->default_textures, ledger_object_release);
    ledger_object_release(context->program);
    kept_set_clear(&context->settings);
    kept_set_clear(&context->begun);
    kept_set_clear(&context->subroutines);
    kept_list_clear(&context->debug_groups);
    kept_list_clear(&context->list);
    kept_release(context->creation);
    kept_release(context->info);
    release_group(context->group);
    free(context);
}

static void free_surface(void *surface)
{
    if (surface)
        kept_release(((struct ledger_surface *)surface)->definition);
    free(surface);
}

static void free_thread(void *thread)
{
    if (thread)
        release_context(((struct ledger_thread *)thread)->context);
    free(thread);
}

void ledger_destroy(struct ledger *ledger)
{
    id_map_clear(&ledger->threads, free_thread);
    id_map_clear(&ledger->contexts, release_context);
    id_map_clear(&ledger->surfaces, free_surface);
    id_map_clear(&ledger->images, ledger_object_release);
    id_map_clear(&ledger->told, NULL);
    kept_set_clear(&ledger->preface);
    kept_release(ledger->awaits_format);
    ledger_object_release(ledger->last_defined);
    free(ledger->undos.items);
    free(ledger);
}

void ledger_begin(struct ledger *ledger)
{
    ledger->trace++;
    ledger->writing = true;
    ledger->opened = ledger->wrote_drawn_images = false;
    id_map_clear(&ledger->told, NULL);
}

void ledger_end(struct ledger *ledger)
{
    ledger->writing = false;
}

bool ledger_wrote_drawn_images(const struct ledger *ledger)
{
    return ledger->wrote_drawn_images;
}

static void look_at(struct ledger *ledger, const struct trace_event *event)
{
    if (ledger->thread && ledger->thread_id == event->thread)
        return;
    ledger->thread_id = event->thread;
    ledger->thread = id_map_get(&ledger->threads, event->thread);
    ledger->context = ledger->thread ? ledger->thread->context : NULL;
}

static void note_context(struct ledger *ledger, const struct trace_event *event)
{
    if (id_map_get(&ledger->contexts, event->context.id))
        return;
    struct ledger_context *shared = id_map_get(&ledger->contexts, event->context.share_with);
    struct ledger_context *context = NEW(struct ledger_context);
    trace_number now = ledger->writing ? ledger->trace : 0;
    *context = (struct ledger_context){.references = 1,
                                       .id = event->context.id,
                                       .group = shared ? shared->group : NEW(struct ledger_group),
                                       .creation = kept_create(event, ++ledger->order),
                                       .described_in = now,
                                       .written_in = now,
                                       .trace_has_state = true,
                                       .units_used = 1};
    context->group->written_in = shared ? context->group->written_in : now;
    context->group->references++;
    id_map_put(&ledger->contexts, context->id, context);
}

static void note_surface(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_surface *surface = id_map_get(&ledger->surfaces, event->surface.id);
    if (!surface) {
        surface = NEW(struct ledger_surface);
        id_map_put(&ledger->surfaces, event->surface.id, surface);
    }
    kept_replace(&surface->definition, kept_create(event, ++ledger->order));
    surface->written_in = ledger->writing ? ledger->trace : 0;
    surface->lacking = 0;
}

// A surface lives on while it is current.
static void count_surface(struct ledger *ledger, uint32_t id, int threads, bool destroys)
{
    struct ledger_surface *surface = id_map_get(&ledger->surfaces, id);
    if (!surface)
        return;
    surface->threads += threads;
    surface->destroyed |= destroys;
    if (surface->destroyed && surface->threads <= 0)
        free_surface(id_map_remove(&ledger->surfaces, id));
}

static void note_current(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_thread *old = id_map_remove(&ledger->threads, event->thread);
    const struct trace_make_current *current = &event->make_current;
    struct ledger_context *context = id_map_get(&ledger->contexts, current->context);
    if (!context && old && old->context->id == current->context)
        context = old->context;
    if (context) {
        context->references++;
        count_surface(ledger, current->draw, 1, false);
        count_surface(ledger, current->read, 1, false);
        struct ledger_thread thread = {context, *current, ledger->writing ? ledger->trace : 0};
        id_map_put(&ledger->threads, event->thread, alloc_copy(&thread, sizeof thread));
    }
    if (old) {
        count_surface(ledger, old->current.draw, -1, false);
        count_surface(ledger, old->current.read, -1, false);
    }
    free_thread(old);
    ledger->thread = NULL;
    look_at(ledger, event);
}

static enum api_name_kind source_kind(const struct trace_image *image)
{
    return image->target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE;
}

static void note_image(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_object *image = object_add(ledger, API_NAME_IMAGE, event->image.id);
    if (image)
        kept_set_put(&image->calls, 0, event, ++ledger->order);
    if (event->image.target)
        image_note_drawn(object_of(ledger, source_kind(&event->image), event->image.name));
}

// A texture's level 0 is kept twice, with its pixels and without.
static void note_image_format(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_object *object = ledger->last_defined;
    if (ledger->awaits_format)
        kept_replace(&ledger->awaits_format->side, kept_create(event, ledger->order));
    if (object && object->texture.definition)
        kept_replace(&object->texture.definition->side, kept_create(event, ledger->order));
}

static void note_preface(struct ledger *ledger, const struct trace_event *event)
{
    uint64_t key = event->kind == TRACE_STACK ? event->stack_info.id : 0;
    if (event->kind == TRACE_NOTICE)
        key = key_with_string(0, event->notice.text, SIZE_MAX) % MOST_NOTICES;
    kept_set_put(&ledger->preface, key_with(key_with(0, event->kind), key), event, ++ledger->order);
}

static void note_in_context(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_context *context = ledger->context;
    if (event->kind == TRACE_CONTEXT_INFO)
        kept_replace(&context->info, kept_create(event, ++ledger->order));
    else if (event->kind == TRACE_SHADER_INFO || event->kind == TRACE_PROGRAM_INFO)
        note_build_result(ledger, event);
    else if (event->kind == TRACE_IMAGE_FORMAT)
        note_image_format(ledger, event);
    else if (event->kind == TRACE_MAPPED_WRITE)
        note_mapped_write(ledger, &event->mapped);
    else if (event->kind == TRACE_CLIENT_ARRAYS && context->list_name)
        note_listed(ledger, event);
    else if (event->kind == TRACE_BIND_SURFACE_TEXTURE)
        texture_give_up_recipe(texture_bound(ledger, GL_TEXTURE_2D));
}

static void note_other(struct ledger *ledger, const struct trace_event *event)
{
    switch (event->kind) {
    case TRACE_CREATE_CONTEXT:
        note_context(ledger, event);
        break;
    case TRACE_DESTROY_CONTEXT:
        release_context(id_map_remove(&ledger->contexts, event->context.id));
        break;
    case TRACE_MAKE_CURRENT:
        note_current(ledger, event);
        break;
    case TRACE_SURFACE:
        note_surface(ledger, event);
        break;
    case TRACE_DESTROY_SURFACE:
        count_surface(ledger, event->surface.id, 0, true);
        break;
    case TRACE_CREATE_IMAGE:
        note_image(ledger, event);
        break;
    case TRACE_DESTROY_IMAGE:
        ledger_object_release(id_map_remove(&ledger->images, event->image.id));
        break;
    case TRACE_NOTICE:
    case TRACE_STACK:
    case TRACE_PROCESS:
        note_preface(ledger, event);
        break;
    default:
        if (ledger->context)
            note_in_context(ledger, event);
    }
}

static void note_any_setting(struct ledger *ledger, const struct trace_event *event)
{
    if (!note_program_call(ledger, event))
        note_setting(ledger, event, true);
}

static void note_texture_state(struct ledger *ledger, const struct trace_event *event)
{
    note_texture_call(ledger, event);
    note_setting(ledger, event, true);
}

static void note_disturbance(struct ledger *ledger, const struct trace_event *event)
{
    (void)event;
    ledger->context->disturbed = true;
}

// The other kinds leave nothing behind, or only what the driver is asked for.
static void (*const followers[API_KIND_COUNT])(struct ledger *, const struct trace_event *) = {
    [API_KIND_ASK_LOCATION] = note_any_setting,
    [API_KIND_ANNOTATION] = note_activity,
    [API_KIND_LABEL] = note_label,
    [API_KIND_DEFINE_IMAGE] = note_texture_call,
    [API_KIND_ALLOCATE_TEXTURE] = note_texture_call,
    [API_KIND_ALLOCATE_RENDERBUFFER] = note_renderbuffer_storage,
    [API_KIND_ADOPT_IMAGE] = note_texture_call,
    [API_KIND_UPDATE_IMAGE] = note_texture_call,
    [API_KIND_GENERATE_MIPMAPS] = note_texture_call,
    [API_KIND_DEFINE_BUFFER] = note_buffer_call,
    [API_KIND_UPDATE_BUFFER] = note_buffer_call,
    [API_KIND_MAP] = note_buffer_call,
    [API_KIND_UNMAP] = note_buffer_call,
    [API_KIND_PREPARE_PROGRAM] = note_any_setting,
    [API_KIND_COMPILE] = note_any_setting,
    [API_KIND_LINK] = note_any_setting,
    [API_KIND_SELECT] = note_any_setting,
    [API_KIND_ATTACH] = note_framebuffer_call,
    [API_KIND_ENABLE] = note_any_setting,
    [API_KIND_MASK] = note_any_setting,
    [API_KIND_ATTRIBUTE_STACK] = note_disturbance,
    [API_KIND_RECORD_LIST] = note_list_call,
    [API_KIND_CALL_LIST] = note_disturbance,
    [API_KIND_START_RECORDING] = note_activity,
    [API_KIND_STOP_RECORDING] = note_activity,
    [API_KIND_REDIRECT_DRAWS] = note_activity,
    [API_KIND_RASTER_POSITION] = note_any_setting,
    [API_KIND_ATTRIBUTE] = note_any_setting,
    [API_KIND_MATERIAL] = note_any_setting,
    [API_KIND_CURRENT_VALUE] = note_any_setting,
    [API_KIND_SETTING] = note_any_setting,
    [API_KIND_OTHER_PROGRAM_STATE] = note_any_setting,
    [API_KIND_OTHER_TEXTURE_STATE] = note_texture_state,
    [API_KIND_OTHER_BUFFER_STATE] = note_any_setting,
    [API_KIND_OTHER_FRAMEBUFFER_STATE] = note_framebuffer_call,
    [API_KIND_OTHER_PIXEL_STATE] = note_any_setting,
    [API_KIND_OTHER_STATE] = note_any_setting,
};

static void note_call(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_context *context = ledger->context;
    enum api_function function = event->call.api.function;
    const struct api_role *role = &api_roles[function];
    if (ledger->awaits_format || ledger->last_defined) {
        kept_replace(&ledger->awaits_format, NULL);
        ledger_object_release(ledger->last_defined);
        ledger->last_defined = NULL;
    }
    bool refused = event->call.error && !(event->call.flags & TRACE_CALL_ERROR_DEFERRED);
    if (refused && role->kind != API_KIND_END)
        return;
    if (api_names[function].count)
        note_names(ledger, event);
    if (role->kind == API_KIND_BEGIN || role->kind == API_KIND_END)
        context->in_primitive = role->kind == API_KIND_BEGIN;
    if (role->kind == API_KIND_BIND_FRAMEBUFFER || role->kind == API_KIND_ATTACH)
        context->target_noted = false;
    if (context->list_name && role->listing != API_LIST_EXECUTED && !note_listed(ledger, event))
        return;
    if (context->in_primitive && !(role->flags & API_IN_PRIMITIVE))
        return;
    if (role->writes & API_PROGRAM_CHOICE)
        context->program_known = false;
    if (role->kind == API_KIND_USE_PROGRAM)
        note_program_choice(ledger);
    context->uses_vertex_bindings |= role->kind == API_KIND_OTHER_ARRAY_STATE;
    if (function == API_glDeleteLists || function == API_glGenLists)
        note_list_call(ledger, event);
    else if (followers[role->kind])
        followers[role->kind](ledger, event);
}

static bool is_known_call(const struct trace_event *event)
{
    return event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT;
}

void ledger_after(struct ledger *ledger, const struct trace_event *event)
{
    look_at(ledger, event);
    if (event->kind != TRACE_CALL)
        note_other(ledger, event);
    else if (is_known_call(event) && !(event->call.flags & TRACE_CALL_NOT_RECORDABLE) &&
             ledger->context)
        note_call(ledger, event);
    else if (ledger->context)
        note_preface(ledger, &(struct trace_event){TRACE_NOTICE,
                                                   .notice = {"a call that cannot be recorded came "
                                                              "before the trace's beginning",
                                                              true}});
}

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
    ledger->opened = true;
    write_set(ledger, &ledger->preface);
    write_contexts(ledger);
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&ledger->surfaces, &cursor));)
        write_kept(ledger, ((struct ledger_surface *)slot->value)->definition);
}

static void write_context_state(struct ledger *ledger)
{
    struct ledger_context *context = ledger->context;
    context->written_in = ledger->trace;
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
    thread->written_in = ledger->trace;
    if (ledger_lacks(ledger, context->described_in))
        write_kept(ledger, context->info);
    context->described_in = ledger->trace;

    bool lacks_state = ledger_lacks(ledger, context->written_in);
    bool can_ask = !context->list_name && !context->in_primitive;
    context->trace_has_state = !lacks_state;
    if (can_ask && ledger_lacks(ledger, context->group->written_in)) {
        context->group->written_in = ledger->trace;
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
    if (!api_names[call->api.function].count)
        return true;
    need_names(ledger, call);
    const struct ledger_object *query = object_named(ledger, call, API_NAME_QUERY);
    const struct ledger_object *feedback = object_named(ledger, call, API_NAME_FEEDBACK);
    if (feedback && feedback->stale && kind == API_KIND_DRAW)
        write_loss(ledger, LOSS_CERTAIN, "how much an earlier transform feedback captured");
    if (!query || !query->stale)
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
    if (!ledger->opened)
        write_opening(ledger);
    if (!ledger->context || !uses_context(event))
        return true;
    // The context is yet to be described, and nothing can be asked of it.
    if (event->kind == TRACE_CONTEXT_INFO)
        return true;
    need_context(ledger);
    need_window(ledger, event);
    if (event->kind == TRACE_MAPPED_WRITE || event->kind == TRACE_MAPPED_READ)
        need_name(ledger, API_NAME_BUFFER, event->mapped.buffer);
    else if (event->kind == TRACE_CREATE_IMAGE && event->image.target)
        need_name(ledger, source_kind(&event->image), event->image.name);
    bool stays = !is_known_call(event) || need_for_call(ledger, &event->call);
    // Another context may be the next to use what was just written.
    if (ledger->wrote_shared && ledger->context->group->references > 1)
        WRITE(ledger, glFinish, {0});
    ledger->wrote_shared = false;
    return stays;
}

bool ledger_before(struct ledger *ledger, const struct trace_event *event)
{
    look_at(ledger, event);
    bool stays = !ledger->writing || need_for_event(ledger, event);
    // After glBegin, the driver could not be asked.
    if (ledger->context && is_known_call(event) && !ledger->context->in_primitive &&
        api_roles[event->call.api.function].writes & API_PIXELS)
        note_drawing(ledger, &event->call);
    if (ledger->context && ledger->context->list_name &&
        (is_known_call(event) || event->kind == TRACE_CLIENT_ARRAYS))
        list_before(ledger, event);
    return stays;
}
