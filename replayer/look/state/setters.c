#include "replayer/look/state/setters.h"

#include "reference/legacy/state.h"
#include "reference/state/feedback.h"
#include "reference/state/query.h"
#include "reference/state/render.h"
#include "replayer/look/state/stamp_call.h"
#include "validator/layer/entry.h"

#include <stdlib.h>

enum watched_parts {
    WATCH_SETTINGS = 1 << 0,
    WATCH_CURRENT = 1 << 1,
    WATCH_ARRAYS = 1 << 2,
    WATCH_PROGRAMS = 1 << 3,
    WATCH_TEXTURE = 1 << 4,
    WATCH_ACTIVITIES = 1 << 5, // queries and transform feedback
    WATCH_BINDINGS = 1 << 6,
    WATCH_ALL = (1 << 7) - 1,
};

static const uint8_t parts_of_kind[API_KIND_COUNT] = {
    [API_KIND_DELETE] = WATCH_ALL,
    [API_KIND_ATTRIBUTE_STACK] = WATCH_ALL,
    [API_KIND_ENABLE] = WATCH_SETTINGS,
    [API_KIND_MATERIAL] = WATCH_SETTINGS,
    [API_KIND_RASTER_POSITION] = WATCH_CURRENT,
    [API_KIND_CURRENT_VALUE] = WATCH_CURRENT,
    [API_KIND_START_RECORDING] = WATCH_ACTIVITIES,
    [API_KIND_STOP_RECORDING] = WATCH_ACTIVITIES,
    [API_KIND_REDIRECT_DRAWS] = WATCH_ACTIVITIES,
    [API_KIND_OTHER_ARRAY_STATE] = WATCH_ARRAYS,
    [API_KIND_OTHER_PROGRAM_STATE] = WATCH_PROGRAMS,
    [API_KIND_OTHER_VERTEX_STATE] = WATCH_CURRENT,
    [API_KIND_OTHER_TEXTURE_STATE] = WATCH_SETTINGS | WATCH_TEXTURE,
    [API_KIND_OTHER_BUFFER_STATE] = WATCH_ACTIVITIES,
    [API_KIND_OTHER_FRAMEBUFFER_STATE] = WATCH_BINDINGS,
    [API_KIND_OTHER_STATE] = WATCH_SETTINGS | WATCH_ACTIVITIES,
};

// The reference's hooks have their own user, and a thread has one look at a time.
static _Thread_local struct look_setters *thread_setters;

static void watch(struct look_setters *setters, const void *address, size_t size, void *object)
{
    if (!address)
        return;
    ARRAY_PUSH(setters->watched,
               (struct watched_part){address, size, setters->copies.length, object_retain(object)});
    text_append(&setters->copies, address, size);
}

#define WATCH(part) watch(setters, part, sizeof *(part), NULL)
#define WATCH_OBJECT(object) watch(setters, object, sizeof *(object), object)

static void watch_parts(struct look_setters *setters, const struct context *context,
                        const struct api_call *call, unsigned parts)
{
    struct legacy_attributes *legacy =
        context_has_fixed_function(context) ? &context->legacy->now : NULL;
    if (parts & WATCH_SETTINGS) {
        WATCH(context->render);
        WATCH(legacy);
    }
    if (parts & WATCH_CURRENT && legacy)
        WATCH(&legacy->current);
    if (parts & WATCH_ARRAYS) {
        struct vertex_array *array = subject_vertex_array(context, call);
        WATCH(context->vertices);
        WATCH_OBJECT(array);
    }
    if (parts & WATCH_PROGRAMS) {
        const union api_value *name = argument_named(call, "pipeline");
        struct pipeline *pipeline =
            name ? object_find(context, OBJECT_PIPELINE, (GLuint)name->u) : NULL;
        WATCH(context->programs);
        WATCH_OBJECT(pipeline);
    }
    if (parts & WATCH_TEXTURE) {
        struct texture *texture = subject_texture(context, call);
        WATCH_OBJECT(texture);
    }
    if (parts & WATCH_ACTIVITIES) {
        WATCH(context->queries);
        WATCH(context->feedback);
        WATCH_OBJECT(context->feedback->bound);
    }
    if (parts & WATCH_BINDINGS) {
        WATCH(&context->pack);
        WATCH(&context->unpack);
        WATCH(context->textures);
        WATCH(context->buffers);
        WATCH(context->framebuffers);
        WATCH_OBJECT(context->framebuffers->draw);
        WATCH_OBJECT(context->framebuffers->read);
    }
}

static void before_call(struct layer_observer *observer, const struct context *context,
                        const struct api_call *call)
{
    struct look_setters *setters = (struct look_setters *)observer;
    if (!id_map_get(&setters->first_calls, (uintptr_t)context))
        id_map_put(&setters->first_calls, (uintptr_t)context,
                   (void *)(uintptr_t)(setters->stamps.call + 1));
    unsigned parts = parts_of_kind[api_kind_of(call->function)];
    if (!parts || setters->watched_call)
        return;
    setters->watched_call = call;
    watch_parts(setters, context, call, parts);
}

static void stamp_changes(struct look_setters *setters)
{
    for (size_t i = 0; i < setters->watched.count; i++) {
        const struct watched_part *part = &setters->watched.items[i];
        stamps_put_changes(&setters->stamps, part->address, setters->copies.chars + part->copy,
                           part->size);
        object_release(part->object);
    }
    setters->watched.count = 0;
    setters->watched_call = NULL;
    text_clear(&setters->copies);
}

static void stamp_fields(struct look_setters *setters, const struct context *context,
                         const struct api_call *call)
{
    const field_list *fields = &setters->fields_set[api_functions[call->function].canonical];
    if (!fields->count)
        return;
    GLenum name = (GLenum)argument_or(call, "pname", call->args[0].i);
    GLenum face = (GLenum)argument_or(call, "face", GL_FRONT_AND_BACK);
    for (size_t i = 0; i < fields->count; i++) {
        const struct field *field = fields->items[i];
        if ((field->by_name && field->name != name) ||
            (field->face && face != field->face && face != GL_FRONT_AND_BACK))
            continue;
        const void *holder = field_holder(field, context);
        struct index_range range =
            field->indices ? subject_indices(call, field->indices) : (struct index_range){0, 1};
        for (int index = range.first; holder && index < range.end; index++)
            stamps_put(&setters->stamps, field_place(field, holder, index));
    }
}

static void after_call(struct layer_observer *observer, const struct context *context,
                       const struct api_call *call, bool accepted)
{
    struct look_setters *setters = (struct look_setters *)observer;
    if (setters->watched_call == call)
        stamp_changes(setters);
    if (!accepted)
        return;
    stamp_fields(setters, context, call);
    stamp_call(&setters->stamps, context, call);
    origins_note_call(&setters->origins, context, call, stamps_now(&setters->stamps));
}

struct look_setters *setters_create(void)
{
    struct look_setters *setters = NEW(struct look_setters);
    setters->observer = (struct layer_observer){before_call, after_call};
    for (const struct field *field = context_fields; field->key; field++)
        for (size_t i = 0; i < COUNT_OF(field->setters) && field->setters[i]; i++)
            ARRAY_PUSH(setters->fields_set[api_functions[field->setters[i]].canonical], field);
    return setters;
}

void setters_destroy(struct look_setters *setters)
{
    if (!setters)
        return;
    for (size_t i = 0; i < API_FUNCTION_COUNT; i++)
        free(setters->fields_set[i].items);
    id_map_clear(&setters->stamps.by_place, NULL);
    id_map_clear(&setters->first_calls, NULL);
    origins_free(&setters->origins);
    free(setters->watched.items);
    text_free(&setters->copies);
    free(setters);
}

void setters_before_event(struct look_setters *setters, const struct trace_event *event)
{
    thread_setters = setters;
    if (event->kind != TRACE_CALL || event->call.api.function >= API_FUNCTION_COUNT)
        return;
    setters->stamps.call = event->number;
    setters->stamps.function = event->call.api.function;
    layer_observe(&setters->observer);
}

void setters_after_event(struct look_setters *setters, const struct trace_event *event)
{
    layer_observe(NULL);
    thread_setters = NULL;
    if (layer_context())
        origins_note_event(&setters->origins, layer_context(), event, stamps_now(&setters->stamps));
}

void setters_forget_context(void *user, const struct context *context)
{
    (void)user;
    if (thread_setters)
        id_map_remove(&thread_setters->first_calls, (uintptr_t)context);
}

struct stamp setters_find(const struct look_setters *setters, const struct context *context,
                          const void *object, struct place place)
{
    const struct object *owner = object;
    if (!setters)
        return (struct stamp){0};
    // Without a first call, this is the largest number.
    uint64_t first_call = (uintptr_t)id_map_get(&setters->first_calls, (uintptr_t)context) - 1;
    return stamps_get(&setters->stamps, place,
                      owner && owner->name ? owner->created_at : first_call);
}
