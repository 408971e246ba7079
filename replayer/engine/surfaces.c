// Surfaces, their frames, and EGL images.
#include "formats/base/integers.h"
#include "replayer/engine/engine.h"

#include <stdlib.h>

#define MOST_SURFACES 1024

void surfaces_release(struct replay *replay, struct replay_surface *surface)
{
    if (!surface || --surface->references)
        return;
    if (surface->handle)
        replay->driver->destroy_surface(replay->driver, surface->handle);
    free(surface);
}

static void resize(struct replay *replay, struct replay_surface *surface, int width, int height)
{
    struct trace_surface *now = &surface->recorded;
    if (!surface->handle || (now->width == width && now->height == height))
        return;
    if (!replay->driver->resize_surface(replay->driver, surface->handle, width, height,
                                        &replay->reason)) {
        replay_unsupported(replay, NULL);
        return;
    }
    now->width = width;
    now->height = height;
}

void surfaces_define(struct replay *replay, const struct trace_event *event)
{
    struct trace_surface recorded = event->surface;
    if (max_int(recorded.width, recorded.height) > DRIVER_LARGEST_SURFACE) {
        replay_unsupported(replay, "a surface of %dx%d is larger than the limit, %d a side",
                           recorded.width, recorded.height, DRIVER_LARGEST_SURFACE);
        return;
    }
    recorded.width = max_int(recorded.width, 1);
    recorded.height = max_int(recorded.height, 1);
    struct replay_surface *surface = id_map_get(&replay->surfaces, recorded.id);
    if (surface) {
        resize(replay, surface, recorded.width, recorded.height);
    } else if (replay->surfaces.count >= MOST_SURFACES) {
        replay_unsupported(replay, "more than %d surfaces are alive", MOST_SURFACES);
    } else if (recorded.id) {
        surface = NEW(struct replay_surface);
        *surface = (struct replay_surface){
            recorded, 1,
            replay->driver->create_surface(replay->driver, &recorded, &replay->reason)};
        id_map_put(&replay->surfaces, recorded.id, surface);
        if (!surface->handle)
            replay_unsupported(replay, NULL);
        else if (replay->reason.length)
            replay_misfit(replay, MISFIT_DEFINED, "%s", replay->reason.chars);
    }
}

void surfaces_destroy(struct replay *replay, const struct trace_event *event)
{
    surfaces_release(replay, id_map_remove(&replay->surfaces, event->surface.id));
}

static struct replay_surface *find_live(struct replay *replay, uint32_t thread, uint32_t id)
{
    struct replay_surface *surface = id_map_get(&replay->surfaces, id);
    const struct binding *binding = id_map_get(&replay->threads, thread);
    if (!surface && binding && binding->draw && binding->draw->recorded.id == id)
        surface = binding->draw;
    if (surface && surface->handle)
        return surface;
    replay_unsupported(replay, "surface %u is not in the trace, or could not be made", id);
    return NULL;
}

void surfaces_present(struct replay *replay, const struct trace_event *event)
{
    // A swap flushes the thread's context, but does not need one.
    if (!replay->bound || replay->thread != event->thread)
        contexts_enter(replay, event);
    replay->step.outcome = REPLAY_DONE;
    replay->step.lacks_context = false;
    text_clear(&replay->reason);

    struct replay_surface *surface = find_live(replay, event->thread, event->present.surface);
    if (!surface)
        return;
    struct replay_step *step = &replay->step;
    step->width = surface->recorded.width;
    step->height = surface->recorded.height;
    bool wanted = replay->options.frames;
    if (wanted &&
        !memory_block_resize(&replay->frame, (size_t)step->width * (size_t)step->height * 4))
        replay_unsupported(replay, "there is no memory for a frame of %dx%d", step->width,
                           step->height);
    else if (!replay->driver->present(replay->driver, surface->handle, event, replay->frame.bytes,
                                      &replay->reason))
        replay_unsupported(replay, NULL);
    else
        step->bytes = replay->frame.bytes;
}

void surfaces_bind_texture(struct replay *replay, const struct trace_event *event)
{
    struct driver *driver = replay->driver;
    // Only a surface whose pixels the trace lacks is bound on the driver, and so released.
    const struct replay_surface *known =
        id_map_get(&replay->surfaces, event->surface_texture.surface);
    bool can_bind = driver->bind_surface_texture && known && known->recorded.type == TRACE_PBUFFER;
    if (replay->has_outside_updates || (!event->surface_texture.bound && !can_bind))
        return;
    struct replay_surface *surface =
        find_live(replay, event->thread, event->surface_texture.surface);
    if (!surface)
        return;
    if (surface->recorded.type == TRACE_PIXMAP)
        replay_unsupported(replay, "the trace lacks what the window system drew in the pixmap");
    else if (!driver->bind_surface_texture)
        replay_unsupported(replay, "the driver cannot use a surface as a texture");
    else if (!driver->bind_surface_texture(driver, surface->handle, event->surface_texture.bound,
                                           &replay->reason))
        replay_unsupported(replay, NULL);
}

void images_create(struct replay *replay, const struct trace_event *event)
{
    struct driver *driver = replay->driver;
    struct trace_image source = event->image;
    struct replay_context *context = id_map_get(&replay->contexts, source.context);
    if (!source.id || !source.target || id_map_get(&replay->images, source.id))
        return;
    if (!context) {
        replay_unsupported(replay, "the context of the image's source is not in the trace");
        return;
    }
    if (!context_handle(replay, context, NULL))
        return;
    if (!driver->follows_trace)
        source.name = (GLuint)names_live(
            context, source.target == GL_RENDERBUFFER ? API_NAME_RENDERBUFFER : API_NAME_TEXTURE,
            source.name);
    void *image = driver->create_image(driver, context->handle, &source, &replay->reason);
    if (image)
        id_map_put(&replay->images, source.id, image);
    else
        replay_unsupported(replay, NULL);
}

void images_destroy(struct replay *replay, const struct trace_event *event)
{
    void *image = id_map_remove(&replay->images, event->image.id);
    if (image)
        replay->driver->destroy_image(replay->driver, image);
}

void surfaces_clear(struct replay *replay)
{
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&replay->images, &cursor));)
        replay->driver->destroy_image(replay->driver, slot->value);
    for (size_t cursor = 0; (slot = id_map_next(&replay->surfaces, &cursor));)
        surfaces_release(replay, slot->value);
    id_map_clear(&replay->images, NULL);
    id_map_clear(&replay->surfaces, NULL);
}

void replay_read_frames(struct replay *replay, bool frames)
{
    replay->options.frames = frames;
}
