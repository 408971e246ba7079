// Follows contexts, surfaces and threads, and hands each call to the file for its kind.
#include "formats/checkpoint/calls.h"
#include "formats/outside/update.h"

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
    for (int lane = 0; lane < LEDGER_LANES; lane++)
        ledger_end(ledger, lane);
    kept_set_clear(&ledger->preface);
    kept_release(ledger->awaits_format);
    ledger_object_release(ledger->last_defined);
    free(ledger->undos.items);
    free(ledger);
}

void ledger_begin(struct ledger *ledger, int lane, uint64_t frame)
{
    ledger_end(ledger, lane);
    ledger->now.trace[lane] = ++ledger->traces_begun;
    ledger->lanes[lane] = (struct ledger_lane){frame};
}

void ledger_end(struct ledger *ledger, int lane)
{
    ledger->now.trace[lane] = 0;
    id_map_clear(&ledger->lanes[lane].told, NULL);
}

bool ledger_wrote_drawn_images(const struct ledger *ledger, int lane)
{
    return ledger->lanes[lane].wrote_drawn_images;
}

void ledger_look_at(struct ledger *ledger, const struct trace_event *event)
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
    struct marks now = ledger->now;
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
    surface->written_in = ledger->now;
    memset(surface->lacking, 0, sizeof surface->lacking);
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
        struct ledger_thread thread = {context, *current, ledger->now};
        id_map_put(&ledger->threads, event->thread, alloc_copy(&thread, sizeof thread));
    }
    if (old) {
        count_surface(ledger, old->current.draw, -1, false);
        count_surface(ledger, old->current.read, -1, false);
    }
    free_thread(old);
    ledger->thread = NULL;
    ledger_look_at(ledger, event);
}

enum api_name_kind image_source_kind(const struct trace_image *image)
{
    return image->target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE;
}

static void note_image(struct ledger *ledger, const struct trace_event *event)
{
    struct ledger_object *image = object_add(ledger, API_NAME_IMAGE, event->image.id);
    if (image)
        kept_set_put(&image->calls, 0, event, ++ledger->order);
    if (event->image.target)
        image_note_drawn(object_of(ledger, image_source_kind(&event->image), event->image.name));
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
    else if (outside_is_update(event))
        note_outside_update(ledger, event);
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
    if ((refused && role->kind != API_KIND_END) || event->call.flags & TRACE_CALL_FROM_OUTSIDE)
        return;
    if (outside_is_bindless(function))
        note_preface(
            ledger,
            &(struct trace_event){
                TRACE_NOTICE,
                .notice = {"bindless handles were used before the trace's beginning", true}});
    if (role->kind == API_KIND_FOREIGN)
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

bool is_known_call(const struct trace_event *event)
{
    return event->kind == TRACE_CALL && event->call.api.function < API_FUNCTION_COUNT;
}

void ledger_after(struct ledger *ledger, const struct trace_event *event)
{
    ledger_look_at(ledger, event);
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
