// The objects that a program has, and writing each when it is first needed.
#include "formats/api/targets.h"
#include "formats/checkpoint/calls.h"

#include <stdlib.h>

// NULL for kinds that are no objects, and without a context.
static struct id_map *table_of(struct ledger *ledger, enum api_name_kind kind)
{
    struct ledger_context *context = ledger->context;
    return kind == API_NAME_IMAGE                      ? &ledger->images
           : !context || kind >= API_NAME_OBJECT_KINDS ? NULL
           : kind < API_NAME_FIRST_UNSHARED            ? &context->group->objects[kind]
                                            : &context->objects[kind - API_NAME_FIRST_UNSHARED];
}

static uint64_t narrowed(enum api_name_kind kind, uint64_t name)
{
    return kind == API_NAME_SYNC ? name : (GLuint)name;
}

struct ledger_object *object_of(struct ledger *ledger, enum api_name_kind kind, uint64_t name)
{
    const struct id_map *table = table_of(ledger, kind);
    return table ? id_map_get(table, narrowed(kind, name)) : NULL;
}

struct ledger_object *object_new(struct ledger *ledger, enum api_name_kind kind, uint64_t name)
{
    struct ledger_object *object = NEW(struct ledger_object);
    object->references = 1;
    object->kind = kind;
    object->name = narrowed(kind, name);
    object->born = ledger->order;
    object->written_in = ledger->now;
    return object;
}

struct ledger_object *object_add(struct ledger *ledger, enum api_name_kind kind, uint64_t name)
{
    struct id_map *table = table_of(ledger, kind);
    struct ledger_object *object = object_of(ledger, kind, name);
    if (object || !table || !narrowed(kind, name))
        return object;
    object = object_new(ledger, kind, name);
    id_map_put(table, object->name, object);
    return object;
}

void ledger_object_release(void *pointer)
{
    struct ledger_object *object = pointer;
    if (!object || --object->references > 0)
        return;
    if (object->kind == API_NAME_TEXTURE) {
        kept_list_clear(&object->texture.recipe);
        kept_release(object->texture.storage);
        kept_release(object->texture.definition);
    } else if (object->kind == API_NAME_BUFFER) {
        kept_release(object->buffer.mapping);
        free(object->buffer.shadow);
    } else if (object->kind == API_NAME_PROGRAM) {
        program_free(object);
    }
    kept_set_clear(&object->calls);
    kept_set_clear(&object->outside);
    kept_release(object->label);
    free(object);
}

// The values of one of a call's names: one, or an array of them.
struct name_values {
    enum api_name_kind kind;
    size_t count;
    const GLuint *array;
    uint64_t one;
};

static struct name_values values_of(const struct trace_call *call, const struct api_name *name)
{
    struct name_values values = {api_name_kind_of(name, &call->api), 1};
    if (!name->array) {
        values.one = name->param < 0 ? call->api.result.u : call->api.args[name->param].u;
        return values;
    }
    const struct trace_pointer *pointer = &call->pointers[name->param];
    bool has_bytes = pointer->kind == TRACE_POINTER_INPUT || pointer->kind == TRACE_POINTER_OUTPUT;
    values.array = call->api.args[name->param].p;
    values.count = has_bytes ? pointer->size / sizeof(GLuint) : 0;
    return values;
}

static uint64_t value_at(const struct name_values *values, size_t index)
{
    return values->array ? values->array[index] : values->one;
}

struct ledger_object *object_named(struct ledger *ledger, const struct trace_call *call,
                                   enum api_name_kind kind)
{
    const struct api_names *names = &api_names[call->api.function];
    for (int i = 0; i < names->count; i++) {
        struct name_values values = values_of(call, &names->names[i]);
        if (values.kind == kind && values.count)
            return object_of(ledger, kind, value_at(&values, 0));
    }
    return NULL;
}

static void forget(struct ledger *ledger, enum api_name_kind kind, uint64_t name)
{
    struct ledger_object *object = object_of(ledger, kind, name);
    if (!object)
        return;
    object->deleted = true;
    if (kind != API_NAME_PROGRAM || object->name != bound_name(ledger, kind, 0))
        ledger_object_release(id_map_remove(table_of(ledger, kind), object->name));
}

static GLenum first_target(const struct trace_call *call, enum api_name_kind kind)
{
    enum api_function function = call->api.function;
    int param = parameter_index(function, PARAMETER_TARGET);
    if (kind == API_NAME_PROGRAM)
        return api_functions[function].canonical == API_glCreateShader ? (GLenum)call->api.args[0].u
                                                                       : 0;
    if (param < 0 || api_kind_of(function) == API_KIND_ATTACH)
        return 0;
    return api_binding_target((GLenum)call->api.args[param].u);
}

void object_note_result(struct ledger_object *object)
{
    for (int lane = 0; lane < LEDGER_LANES; lane++)
        object->stale[lane] = false;
}

static void note_use(struct ledger *ledger, const struct trace_event *event,
                     struct ledger_object *object, bool created)
{
    enum api_function function = event->call.api.function;
    enum api_kind kind = api_kind_of(function);
    bool has_targets = object->kind == API_NAME_TEXTURE || object->kind == API_NAME_BUFFER ||
                       (object->kind == API_NAME_PROGRAM && created);
    if (has_targets && !object->target)
        object->target = first_target(&event->call, object->kind);
    if (kind == API_KIND_REDIRECT_DRAWS ||
        (kind == API_KIND_UPDATE_IMAGE && object->kind == API_NAME_RENDERBUFFER))
        image_note_drawn(object);
    if (kind == API_KIND_FENCE)
        kept_set_put(&object->calls, 0, event, ++ledger->order);
    if (kind == API_KIND_START_RECORDING || api_functions[function].canonical == API_glQueryCounter)
        object_note_result(object);
}

void note_names(struct ledger *ledger, const struct trace_event *event)
{
    const struct trace_call *call = &event->call;
    const struct api_names *names = &api_names[call->api.function];
    enum api_kind kind = api_kind_of(call->api.function);
    if (api_only_answers(call->api.function))
        return;
    for (int i = 0; i < names->count; i++) {
        bool created = names->names[i].created;
        struct name_values values = values_of(call, &names->names[i]);
        for (size_t j = 0; values.kind < API_NAME_OBJECT_KINDS && j < values.count; j++) {
            uint64_t name = value_at(&values, j);
            if (kind == API_KIND_DELETE || created)
                forget(ledger, values.kind, name);
            // Programs and syncs alone are never made by using a new name.
            bool may_be_new = created || (values.kind != API_NAME_PROGRAM &&
                                          values.kind != API_NAME_SYNC && kind != API_KIND_DELETE);
            struct ledger_object *object =
                may_be_new ? object_add(ledger, values.kind, name) : NULL;
            if (object)
                note_use(ledger, event, object, created);
        }
    }
}

void note_label(struct ledger *ledger, const struct trace_event *event)
{
    const struct api_names *names = &api_names[event->call.api.function];
    struct ledger_object *object =
        names->count
            ? object_named(ledger, &event->call, api_name_kind_of(names->names, &event->call.api))
            : NULL;
    if (object)
        kept_replace(&object->label, kept_create(event, ++ledger->order));
}

void write_set(struct ledger *ledger, const struct kept_set *set)
{
    kept_list list = kept_set_list(set);
    for (size_t i = 0; i < list.count; i++) {
        if (list.items[i]->event.kind == TRACE_CALL)
            need_names(ledger, &list.items[i]->event.call);
        write_kept(ledger, list.items[i]);
    }
    kept_list_clear(&list);
}

static void write_plain(struct ledger *ledger, struct ledger_object *object)
{
    write_creation(ledger, object->kind, (GLuint)object->name);
    object->stale[ledger->lane] = object->kind == API_NAME_QUERY;
    write_set(ledger, &object->calls);
}

static void write_sync(struct ledger *ledger, struct ledger_object *sync)
{
    write_set(ledger, &sync->calls);
}

// Its source can be written only in a context that shares it.
static void write_image(struct ledger *ledger, struct ledger_object *image)
{
    const struct kept *creation = id_map_get(&image->calls.by_key, 0);
    const struct trace_image *source = creation ? &creation->event.image : NULL;
    const struct ledger_context *home =
        source ? id_map_get(&ledger->contexts, source->context) : NULL;
    if (source && source->target && (!home || home->group != ledger->context->group))
        write_loss(ledger, LOSS_CERTAIN, "an EGL image from another context");
    else if (source && source->target)
        need_name(ledger,
                  source->target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE,
                  source->name);
    write_set(ledger, &image->calls);
}

static const struct {
    void (*write)(struct ledger *ledger, struct ledger_object *object);
    enum api_function exists;
} writers[] = {
    [API_NAME_BUFFER] = {write_buffer, API_glIsBuffer},
    [API_NAME_TEXTURE] = {write_texture, API_glIsTexture},
    [API_NAME_RENDERBUFFER] = {write_renderbuffer, API_glIsRenderbuffer},
    [API_NAME_SAMPLER] = {write_plain},
    [API_NAME_PROGRAM] = {write_program},
    [API_NAME_SYNC] = {write_sync},
    [API_NAME_MEMORY] = {write_plain},
    [API_NAME_FRAMEBUFFER] = {write_framebuffer, API_glIsFramebuffer},
    [API_NAME_VERTEX_ARRAY] = {write_vertex_array, API_glIsVertexArray},
    [API_NAME_QUERY] = {write_plain},
    [API_NAME_FEEDBACK] = {write_feedback, API_glIsTransformFeedback},
    [API_NAME_PIPELINE] = {write_plain},
    [API_NAME_IMAGE] = {write_image},
};

void need_object(struct ledger *ledger, struct ledger_object *object)
{
    if (!object || !ledger_lacks(ledger, object->written_in) || ledger->diverted)
        return;
    ledger_mark(ledger, &object->written_in);
    ledger->wrote_shared |= object->kind < API_NAME_FIRST_UNSHARED;
    enum api_function exists = writers[object->kind].exists;
    // A name that was generated and never bound is no object yet, and binding it would make it one.
    if (exists && object->name && !ask_whether(ledger, exists, object->name)) {
        write_creation(ledger, object->kind, (GLuint)object->name);
        return;
    }
    if (object->outside.by_key.count && object->kind != API_NAME_TEXTURE)
        write_outside_object(ledger, object);
    else
        writers[object->kind].write(ledger, object);
    // A query is no object either, until it is begun.
    if (object->kind != API_NAME_QUERY)
        write_kept(ledger, object->label);
}

void need_name(struct ledger *ledger, enum api_name_kind kind, uint64_t name)
{
    need_object(ledger, object_of(ledger, kind, name));
}

void need_names(struct ledger *ledger, const struct trace_call *call)
{
    const struct api_names *names = &api_names[call->api.function];
    for (int i = 0; i < names->count; i++) {
        struct name_values values = values_of(call, &names->names[i]);
        // It is no mistake to delete a name that is not in use, except for these.
        bool is_needed = api_kind_of(call->api.function) != API_KIND_DELETE ||
                         values.kind == API_NAME_PROGRAM || values.kind == API_NAME_SYNC;
        for (size_t j = 0; is_needed && !names->names[i].created && j < values.count; j++)
            need_name(ledger, values.kind, value_at(&values, j));
    }
}

void need_all_objects(struct ledger *ledger)
{
    for (int kind = 0; kind < API_NAME_OBJECT_KINDS; kind++) {
        const struct id_map *table = table_of(ledger, (enum api_name_kind)kind);
        const struct id_map_slot *slot;
        for (size_t cursor = 0; (slot = id_map_next(table, &cursor));)
            need_object(ledger, slot->value);
    }
}
