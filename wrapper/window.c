#include "wrapper/window.h"

#include "formats/trace/notices.h"
#include "wrapper/external_texture.h"
#include "wrapper/session.h"
#include "wrapper/snapshot.h"
#include "wrapper/stacks.h"
#include "wrapper/thread.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

struct object {
    enum trace_kind kind; // of the event that creates it
    const char *creator;
    struct handle handle; // 0 once it is destroyed
    int references;       // its handle, and each thread that has it current
    struct context *context;
    struct surface surface;
    struct trace_image image;
    uint32_t share_group; // of an image's source
    int width, height;    // of an image
};

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static ARRAY(struct object *) objects; // in the order of their creation
static uint32_t last_context, last_surface, last_image;
static _Thread_local struct object *current[3]; // the context, and its draw and read surfaces

static void reset_mutex(void)
{
    pthread_mutex_init(&mutex, NULL);
}

__attribute__((constructor)) static void prepare_for_fork(void)
{
    pthread_atfork(NULL, NULL, reset_mutex);
}

static void write_call(struct trace_event *event)
{
    if (session.backtraces && session.active && trace_event_is_call(event))
        event->stack = stack_of_caller();
    session_write(event);
}

// An X drawable is the same on every connection to its server, so the display is not compared.
static struct object *find(enum trace_kind kind, struct handle handle)
{
    for (size_t i = objects.count; handle.value && i-- > 0;) {
        struct object *object = objects.items[i];
        if (object->kind == kind && object->handle.value == handle.value &&
            object->handle.egl == handle.egl)
            return object;
    }
    return NULL;
}

static void release(struct object *object)
{
    if (!object || --object->references)
        return;
    size_t i = 0;
    while (objects.items[i] != object)
        i++;
    memmove(objects.items + i, objects.items + i + 1, (--objects.count - i) * sizeof object);
    if (object->context)
        context_destroy(object->context);
    free(object);
}

static void destroy(const char *function, struct object *object)
{
    if (!object)
        return;
    struct trace_event event = {TRACE_DESTROY_IMAGE, function, .image.id = object->image.id};
    if (object->kind == TRACE_CREATE_CONTEXT)
        event = (struct trace_event){TRACE_DESTROY_CONTEXT, function,
                                     .context.id = object->context->description.id};
    else if (object->kind == TRACE_SURFACE)
        event = (struct trace_event){TRACE_DESTROY_SURFACE, function,
                                     .surface.id = object->surface.description.id};
    write_call(&event);
    object->handle.value = 0;
    release(object);
}

static uint32_t earlier_sharer(const struct object *object)
{
    for (size_t i = 0; objects.items[i] != object; i++) {
        const struct object *other = objects.items[i];
        if (other->context && other->handle.value &&
            other->context->group == object->context->group)
            return other->context->description.id;
    }
    return 0;
}

static struct trace_event creation_of(const struct object *object)
{
    struct trace_event event = {object->kind, object->creator, .image = object->image};
    if (object->kind == TRACE_SURFACE)
        event.surface = object->surface.description;
    if (object->kind == TRACE_CREATE_CONTEXT) {
        event.context = object->context->description;
        event.context.share_with = earlier_sharer(object);
    }
    return event;
}

// A handle that is still in use belongs to an object that went with its display.
static struct object *add(const struct object *model)
{
    destroy(NULL, find(model->kind, model->handle));
    struct object *object = alloc_copy(model, sizeof *model);
    object->references = 1;
    ARRAY_PUSH(objects, object);
    struct trace_event event = creation_of(object);
    write_call(&event);
    return object;
}

static struct object *add_context(const char *function, struct handle handle, struct handle sharing,
                                  struct trace_context description)
{
    struct object *sharer = find(TRACE_CREATE_CONTEXT, sharing);
    description.id = ++last_context;
    return add(
        &(struct object){TRACE_CREATE_CONTEXT, function, handle,
                         .context = context_create(&description, sharer ? sharer->context : NULL)});
}

void window_create_context(const char *function, struct handle context, struct handle sharing,
                           struct trace_api requested, struct trace_config config)
{
    pthread_mutex_lock(&mutex);
    add_context(function, context, sharing,
                (struct trace_context){.requested = requested, .config = config});
    pthread_mutex_unlock(&mutex);
}

void window_create_surface(const char *function, const struct surface *surface)
{
    struct object model = {TRACE_SURFACE, function, surface->handle, .surface = *surface};
    model.surface.description.egl = surface->handle.egl;
    pthread_mutex_lock(&mutex);
    model.surface.description.id = ++last_surface;
    add(&model);
    pthread_mutex_unlock(&mutex);
}

void window_create_image(const char *function, struct handle image, struct handle context,
                         struct trace_image source, int width, int height)
{
    pthread_mutex_lock(&mutex);
    struct object *owner = find(TRACE_CREATE_CONTEXT, context);
    source.id = ++last_image;
    source.context = owner ? owner->context->description.id : 0;
    add(&(struct object){TRACE_CREATE_IMAGE, function, image, .image = source,
                         .share_group = owner ? owner->context->description.share_group : 0,
                         .width = width, .height = height});
    pthread_mutex_unlock(&mutex);
}

static void destroy_by_handle(const char *function, enum trace_kind kind, struct handle handle)
{
    pthread_mutex_lock(&mutex);
    destroy(function, find(kind, handle));
    pthread_mutex_unlock(&mutex);
}

void window_destroy_context(const char *function, struct handle context)
{
    destroy_by_handle(function, TRACE_CREATE_CONTEXT, context);
}

void window_destroy_surface(const char *function, struct handle surface)
{
    destroy_by_handle(function, TRACE_SURFACE, surface);
}

void window_destroy_image(const char *function, struct handle image)
{
    destroy_by_handle(function, TRACE_CREATE_IMAGE, image);
}

void window_terminate(struct handle display)
{
    pthread_mutex_lock(&mutex);
    for (size_t i = objects.count; i-- > 0;) {
        struct handle handle = objects.items[i]->handle;
        if (handle.value && handle.egl == display.egl && handle.display == display.display)
            destroy(NULL, objects.items[i]);
    }
    pthread_mutex_unlock(&mutex);
    external_textures_terminate(display.display);
}

// A copy, which is all zeroes if there is no such object.
static struct object inspect(enum trace_kind kind, struct handle handle,
                             struct trace_config *config)
{
    pthread_mutex_lock(&mutex);
    const struct object *object = find(kind, handle);
    struct object copy = object ? *object : (struct object){0};
    if (config && copy.context)
        *config = copy.context->description.config;
    pthread_mutex_unlock(&mutex);
    return copy;
}

bool window_has_surface(struct handle surface)
{
    return inspect(TRACE_SURFACE, surface, NULL).references;
}

struct trace_config window_context_config(struct handle context)
{
    struct trace_config config = {0};
    inspect(TRACE_CREATE_CONTEXT, context, &config);
    return config;
}

// A partial trace can make an image again only from a texture that it can reach and read.
struct outside_source window_use_image(const struct context *user, void *image, GLenum target)
{
    struct handle handle = {.egl = true, .value = (uintptr_t)image};
    struct object object = inspect(TRACE_CREATE_IMAGE, handle, NULL);
    bool has_gl_source = object.image.target;
    bool is_out_of_reach =
        session.is_partial &&
        (target == GL_TEXTURE_EXTERNAL_OES || object.share_group != user->description.share_group);
    bool is_outside = object.image.id && (!has_gl_source || is_out_of_reach);
    return (struct outside_source){is_outside ? OUTSIDE_IMAGE : OUTSIDE_NONE,
                                   object.image.id,
                                   object.handle.display,
                                   image,
                                   has_gl_source,
                                   object.width,
                                   object.height};
}

void window_bind_texture(const char *function, struct handle handle, bool bound)
{
    struct surface surface = inspect(TRACE_SURFACE, handle, NULL).surface;
    const struct trace_surface *description = &surface.description;
    struct context *context = session.active ? this_thread.context : NULL;
    if (context && bound)
        outside_bind_surface(
            context, surface.texture_target ? surface.texture_target : GL_TEXTURE_2D,
            &(struct outside_source){OUTSIDE_SURFACE, description->id, .width = description->width,
                                     .height = description->height});
    else if (context)
        outside_release_surface(context, description->id);
    write_call(&(struct trace_event){TRACE_BIND_SURFACE_TEXTURE, function,
                                     .surface_texture = {description->id, bound}});
}

static void check_size(struct context *context, struct object *object)
{
    if (!object || !object->handle.value || !object->surface.measure)
        return;
    struct trace_surface *now = &object->surface.description, before = *now;
    object->surface.measure(&object->surface);
    // A driver may tell of a window's new size a frame before it draws at that size.
    bool grew = now->width > before.width || now->height > before.height;
    if (grew && object == current[2] && context->described_in &&
        snapshot_falls_short(context, now)) {
        *now = before;
        context->size_is_stale = true;
    }
    if (now->width != before.width || now->height != before.height)
        session_write(&(struct trace_event){TRACE_SURFACE, .surface = *now});
}

void window_check_size(struct context *context)
{
    context->size_is_stale = false;
    check_size(context, current[1]);
    if (current[2] != current[1])
        check_size(context, current[2]);
}

// The trace begins with the creation of all that exists by then.
static void begin_trace(void)
{
    if (!session_begin())
        return;
    for (size_t i = 0; i < objects.count; i++) {
        struct trace_event event = creation_of(objects.items[i]);
        if (objects.items[i]->handle.value)
            session_write(&event);
    }
}

static uint32_t surface_id(const struct object *object)
{
    return object ? object->surface.description.id : 0;
}

void window_make_current(const char *function, struct handle context, struct handle draw,
                         struct handle read)
{
    if (!context.value && current[0] && current[0]->handle.egl != context.egl)
        return;
    pthread_mutex_lock(&mutex);
    struct object *next[3] = {find(TRACE_CREATE_CONTEXT, context)};
    if (context.value) {
        begin_trace();
        if (!next[0])
            next[0] = add_context(NULL, context, (struct handle){0},
                                  (struct trace_context){.requested.version = 10});
        next[1] = find(TRACE_SURFACE, draw);
        next[2] = find(TRACE_SURFACE, read);
    }
    for (size_t i = 0; i < COUNT_OF(next); i++)
        if (next[i])
            next[i]->references++;
    for (size_t i = 0; i < COUNT_OF(next); i++) {
        release(current[i]);
        current[i] = next[i];
    }
    pthread_mutex_unlock(&mutex);

    outside_note_sync();
    struct context *made = this_thread.context = next[0] ? next[0]->context : NULL;
    if (!session.active)
        return;
    if (made)
        window_check_size(made); // a context's first viewport is its surface's size
    write_call(&(struct trace_event){TRACE_MAKE_CURRENT, function,
                                     .make_current = {made ? made->description.id : 0,
                                                      surface_id(next[1]), surface_id(next[2])}});
    if (made && made->described_in != session.generation) {
        made->described_in = session.generation;
        context_describe(made);
    }
}

static atomic_bool age_asked;

void window_note_age_asked(void)
{
    age_asked = true;
}

void window_present(const char *function, struct handle surface, bool preserved)
{
    struct context *context = this_thread.context;
    if (!session.active)
        return;
    // Reading a window that is gone would raise X errors in the driver.
    if (context && (context->size_is_stale || session.snapshots))
        window_check_size(context);
    const struct object found = inspect(TRACE_SURFACE, surface, NULL);
    struct trace_surface shown = found.surface.description;
    if (!shown.id)
        return;
    void *pixels = NULL;
    if (session.snapshots && context && session_is_writing() && !found.surface.gone &&
        shown.id == surface_id(current[2]))
        pixels = snapshot_take(context, &shown);
    size_t size = pixels ? (size_t)shown.width * (size_t)shown.height * 4 : 0;
    preserved |= age_asked || !shown.config.double_buffered;
    write_call(&(struct trace_event){
        TRACE_PRESENT, function,
        .present = {shown.id, preserved, shown.width, shown.height, {pixels, size}}});
    free(pixels);
}

// An overlay that drew during the swap may have left an error, which no later call should get.
void window_after_present(const bool *recorded)
{
    struct context *context = this_thread.context;
    if (!*recorded || !context || !session.active)
        return;
    outside_note_sync();
    context->size_is_stale = true;
    if (!context->in_primitive)
        context_take_error(context);
}

void window_note_wait(void)
{
    static atomic_bool noted;
    outside_note_sync();
    if (this_thread.context && !atomic_exchange(&noted, true))
        session_notice(false, NOTICE_UNSEEN_WAITS);
}
