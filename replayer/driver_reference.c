#include "replayer/driver_reference.h"

#include "formats/base/alloc.h"
#include "reference/commands/context.h"
#include "reference/state/budget.h"
#include "reference/state/buffer.h"
#include "reference/state/program.h"
#include "reference/state/shared_image.h"
#include "reference/state/vertex_array.h"
#include "reference/transfer/frame.h"
#include "replayer/build_query.h"
#include "replayer/untold.h"
#include "validator/hazards/mistakes/mistakes.h"
#include "validator/layer/invocation.h"

#include <stdlib.h>

struct reference_driver {
    struct driver base;
    enum pixel_mode pixel_mode;
    struct reference_hooks hooks;
    struct context *current;
    bool partly_told;    // the trace has only what the program asked its driver
    bool window_guessed; // the format of a current surface is not told
    GLenum error;        // of the last call
    GLenum own_error;    // what glGetError gives the replayer's own calls
};

static struct reference_driver *reference_of(struct driver *driver)
{
    return (struct reference_driver *)driver;
}

static void *create_context(struct driver *driver, const struct trace_context *recorded,
                            const struct trace_context_info *info, void *share, struct text *why)
{
    (void)why;
    struct reference_driver *reference = reference_of(driver);
    const struct trace_api *api = info ? &info->api : &recorded->requested;
    struct api_features features;
    untold_fill_features(&recorded->requested, info, &features);
    struct context_settings settings = {&features, .pixel_mode = reference->pixel_mode,
                                        .debug = api->debug, .share_with = share};
    limits_set_native(&settings.limits);
    reference->partly_told |= info && info->partial;
    if (info && info->partial)
        untold_widen_limits(&settings.limits);
    for (size_t i = 0; info && i < info->limits.count; i++) {
        const struct trace_limit *limit = &info->limits.items[i];
        limits_set(&settings.limits, limit->name, limit->values.items,
                   (int)(limit->values.count % INT32_MAX));
    }
    if (reference->hooks.shape_context)
        reference->hooks.shape_context(reference->hooks.user, &features, &settings.limits);
    struct context *context = context_create(&settings);
    if (info)
        program_adopt_extensions(context, info->extensions);
    context->no_error = api->no_error || recorded->requested.no_error;
    context->inquiry = features.webgl ? NULL : reference->hooks.inquiry;
    return context;
}

static void destroy_context(struct driver *driver, void *context)
{
    const struct reference_hooks *hooks = &reference_of(driver)->hooks;
    if (hooks->before_ending)
        hooks->before_ending(hooks->user, context);
    context_destroy(context);
}

// A surface gets its images once it is current, and a context says how to track them.
struct reference_surface {
    struct surface *surface;
    int width, height;
    bool guessed;
};

static void *create_surface(struct driver *driver, const struct trace_surface *recorded,
                            struct text *why)
{
    (void)driver;
    (void)why;
    const struct trace_config *is = &recorded->config;
    struct surface_config config = {
        is->red_bits,     is->green_bits, is->blue_bits, is->alpha_bits, is->depth_bits,
        is->stencil_bits, is->accum_bits, is->samples,   is->srgb,       is->double_buffered};
    return alloc_copy(&(struct reference_surface){surface_create(&config), recorded->width,
                                                  recorded->height, recorded->guessed},
                      sizeof(struct reference_surface));
}

static bool realize(struct reference_driver *reference, struct reference_surface *wanted,
                    struct text *why)
{
    if (!wanted || !reference->current)
        return true;
    struct surface *surface = wanted->surface;
    if (surface->width == wanted->width && surface->height == wanted->height)
        return true;
    reference->current->function = NULL;
    if (!surface->width && reference->hooks.shape_surface)
        reference->hooks.shape_surface(reference->hooks.user, &surface->config);
    if (surface_resize(reference->current, surface, wanted->width, wanted->height))
        return true;
    text_print(why, "the reference has no memory for a surface of %d x %d", wanted->width,
               wanted->height);
    return false;
}

static bool resize_surface(struct driver *driver, void *handle, int width, int height,
                           struct text *why)
{
    struct reference_surface *wanted = handle;
    struct context *context = reference_of(driver)->current;
    wanted->width = width;
    wanted->height = height;
    if (!context ||
        (context->draw_surface != wanted->surface && context->read_surface != wanted->surface))
        return true;
    bool resized = realize(reference_of(driver), wanted, why);
    context_set_surfaces(context, context->draw_surface, context->read_surface);
    return resized;
}

static void destroy_surface(struct driver *driver, void *handle)
{
    (void)driver;
    surface_release(((struct reference_surface *)handle)->surface);
    free(handle);
}

static struct surface *surface_of(void *handle)
{
    return handle ? ((struct reference_surface *)handle)->surface : NULL;
}

static bool is_guessed(const struct reference_surface *surface)
{
    return surface && surface->guessed;
}

static bool make_current(struct driver *driver, void *context, void *draw, void *read,
                         struct text *why)
{
    struct reference_driver *reference = reference_of(driver);
    reference->current = context;
    reference->window_guessed =
        !reference->hooks.shape_surface && (is_guessed(draw) || is_guessed(read));
    layer_make_current(context);
    bool realized = realize(reference, draw, why) && realize(reference, read, why);
    if (context)
        context_set_surfaces(context, surface_of(draw), surface_of(read));
    return realized;
}

static bool present(struct driver *driver, void *handle, const struct trace_event *recorded,
                    uint8_t *pixels, struct text *why)
{
    struct reference_driver *reference = reference_of(driver);
    struct context *context = reference->current;
    if (!context) {
        text_print(why, "the reference cannot present with no context current");
        return false;
    }
    context->call = recorded->number;
    context->function = recorded->function;
    if (!realize(reference, handle, why))
        return false;
    if (pixels)
        transfer_read_frame(context, surface_presented(surface_of(handle)), pixels);
    if (reference->hooks.before_swap)
        reference->hooks.before_swap(reference->hooks.user, recorded, surface_of(handle));
    surface_swap(context, surface_of(handle), recorded->present.preserved);
    return true;
}

// When `diff` compares the reference with itself, the judge's context is the current one.
static GLenum call_in(struct context *context, struct api_call *made, const struct witness *witness)
{
    if (context != layer_context())
        return layer_call_aside(context, made, witness);
    layer_call(made, witness);
    return layer_outcome()->error;
}

#define GUESSED_WINDOW "the window's format, which the trace does not tell"

// Takes back a refusal that may only come from a wrong guess. Returns whether it did.
static bool doubt_window(const struct reference_driver *reference, const struct trace_call *seen)
{
    if (!reference->window_guessed || seen->error || reference->current != layer_context() ||
        !untold_window_decides(reference->current, seen->api.function))
        return false;
    verdict_reset(verdict_current());
    cannot_judge(GUESSED_WINDOW);
    layer_invocation.outcome.lost = true;
    return true;
}

static bool call(struct driver *driver, struct api_call *live, const struct trace_event *recorded,
                 struct text *why)
{
    struct reference_driver *reference = reference_of(driver);
    const struct reference_hooks *hooks = &reference->hooks;
    const struct trace_call *seen = &recorded->call;
    struct context *context = reference->current;
    if (!context)
        return true;
    // A deferred error may be an earlier call's.
    unsigned doubts = TRACE_CALL_UNFINISHED | TRACE_CALL_ERROR_UNKNOWN | TRACE_CALL_ERROR_DEFERRED;
    struct witness witness = {&seen->api, !(seen->flags & doubts), seen->error};
    if (hooks->before_call)
        hooks->before_call(hooks->user, recorded, &witness);
    context->call = recorded->number;
    if (build_query_may_be(seen->api.function))
        build_query_follow(context, seen);
    reference->own_error = GL_NO_ERROR;
    // Such a context tells of no mistake, so its silence vouches for nothing.
    witness.error_known &= !context->no_error || witness.error != GL_NO_ERROR;
    bool was_in_step = !context->shared->out_of_step;
    GLenum error = call_in(context, live, &witness);
    if (was_in_step && context->shared->out_of_step && !context->unsupported.length)
        context_note_unsupported(context, "what this call sets");
    bool doubted = error && doubt_window(reference, seen);
    if (reference->error == GL_NO_ERROR)
        reference->error = error;
    if (hooks->after_call) {
        hooks->after_call(hooks->user, recorded);
        return true;
    }
    if (doubted) {
        text_print(why, "whether the call is valid depends on " GUESSED_WINDOW);
        return false;
    }
    // The error may be that of a call which apitrace did not know, and so did not record.
    if (reference->partly_told && seen->error && !error && !verdict_current()->errors) {
        text_print(why, "the program found %s after it, which no rule explains",
                   api_enum_name(seen->error));
        return false;
    }
    if (context->unsupported.length)
        text_print(why, "the reference does not support %s", context->unsupported.chars);
    bool starved = context->out_of_memory && !seen->error;
    if (starved && !context->unsupported.length)
        text_print(why, BUDGET_MESSAGE);
    return !context->unsupported.length && !starved;
}

static void own_call(struct driver *driver, struct api_call *own)
{
    struct context *context = reference_of(driver)->current;
    if (!context)
        return;
    bool inside_begin_end = context->inside_begin_end;
    bool compiling_list = context->compiling_list;
    GLenum error = context->error;
    context->inside_begin_end = context->compiling_list = false;
    context->error = reference_of(driver)->own_error;
    call_in(context, own, NULL);
    reference_of(driver)->own_error = context->error;
    context->inside_begin_end = inside_begin_end;
    context->compiling_list = compiling_list;
    context->error = error;
}

static bool has_client_arrays(struct driver *driver)
{
    const struct context *context = reference_of(driver)->current;
    if (!context)
        return true;
    const struct vertex_array *array = context->vertices->bound;
    for (uint64_t rest = array->enabled; rest; rest &= rest - 1)
        if (!vertex_array_binding(array, __builtin_ctzll(rest))->buffer)
            return true;
    return false;
}

static GLenum take_error(struct driver *driver)
{
    GLenum error = reference_of(driver)->error;
    reference_of(driver)->error = GL_NO_ERROR;
    return error;
}

static void write_mapped(struct context *context, const struct trace_mapped *mapped)
{
    struct buffer *buffer = buffer_find(context, mapped->buffer);
    if (!buffer || mapped->buffer_offset > buffer->store.size ||
        mapped->bytes.size > buffer->store.size - mapped->buffer_offset)
        return;
    mistakes_before_mapped_write(context, buffer, mapped);
    store_write(&buffer->store, mapped->buffer_offset, mapped->bytes.size, mapped->bytes.data);
}

static bool side_event(struct driver *driver, const struct trace_event *recorded)
{
    struct context *context = reference_of(driver)->current;
    if (context && recorded->kind == TRACE_SHADER_INFO)
        shader_adopt(context, &recorded->shader_info);
    else if (context && recorded->kind == TRACE_PROGRAM_INFO && recorded->program_info.partial)
        build_query_follow_link(context, &recorded->program_info);
    else if (context && recorded->kind == TRACE_PROGRAM_INFO)
        program_adopt(context, &recorded->program_info);
    else if (context && recorded->kind == TRACE_MAPPED_WRITE)
        write_mapped(context, &recorded->mapped);
    else
        return false;
    return true;
}

static void *create_image(struct driver *driver, void *context, const struct trace_image *source,
                          struct text *why)
{
    (void)driver;
    void *image =
        shared_image_create(context, source->target, source->name, source->level, source->layer);
    if (!image)
        text_print(why, "the reference has no such image to make an EGL image of");
    return image;
}

static void destroy_image(struct driver *driver, void *image)
{
    (void)driver;
    shared_image_destroy(image);
}

static void close_driver(struct driver *driver)
{
    layer_make_current(NULL);
    free(driver);
}

struct driver *reference_driver_create(enum pixel_mode pixel_mode,
                                       const struct reference_hooks *hooks)
{
    struct reference_driver *reference = NEW(struct reference_driver);
    reference->base = (struct driver){.name = "reference",
                                      .follows_trace = true,
                                      .create_context = create_context,
                                      .destroy_context = destroy_context,
                                      .create_surface = create_surface,
                                      .resize_surface = resize_surface,
                                      .destroy_surface = destroy_surface,
                                      .make_current = make_current,
                                      .present = present,
                                      .call = call,
                                      .own_call = own_call,
                                      .take_error = take_error,
                                      .create_image = create_image,
                                      .destroy_image = destroy_image,
                                      .close = close_driver,
                                      .side_event = side_event,
                                      .has_client_arrays = has_client_arrays};
    reference->pixel_mode = pixel_mode;
    reference->hooks = *hooks;
    return &reference->base;
}

struct driver *driver_open_reference(struct text *why)
{
    (void)why;
    return reference_driver_create(PIXELS_RENDER, &(struct reference_hooks){0});
}
