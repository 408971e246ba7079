// Any event as a line of text.
#include "formats/api/print.h"
#include "formats/outside/update.h"
#include "replayer/inspect/inspect.h"

#include <inttypes.h>
#include <string.h>

#define MOST_ELEMENTS 16
#define MOST_CHARACTERS 4096

struct printing {
    const struct trace_call *call;
    bool full;
};

static void print_blob(struct text *text, const struct printing *printing, int param,
                       const void *bytes, size_t size)
{
    const struct api_call *call = &printing->call->api;
    const struct api_function_info *info = &api_functions[call->function];
    bool is_text = param >= 0 && (info->params[param].type == API_TYPE_CHAR ||
                                  (info->params[param].type == API_TYPE_VOID &&
                                   strcmp(info->params[param].name, "string") == 0));
    if (!is_text) {
        api_print_memory(text, call, param, bytes, size, printing->full ? SIZE_MAX : MOST_ELEMENTS);
        return;
    }
    size_t length = strnlen(bytes, size),
           shown = printing->full || length < MOST_CHARACTERS ? length : MOST_CHARACTERS;
    api_print_string(text, bytes, shown);
    if (shown < length)
        text_print(text, "... %zu more", length - shown);
}

static void print_list(struct text *text, const struct printing *printing, int param)
{
    const struct trace_pointer *list = &printing->call->pointers[param];
    const void *const *members = printing->call->api.args[param].p;
    bool strings = api_functions[printing->call->api.function].params[param].type == API_TYPE_CHAR;
    text_print(text, "{");
    for (size_t i = 0; i < list->size; i++) {
        text_print(text, "%s", i ? ", " : "");
        if (list->items[i].kind != TRACE_POINTER_INPUT)
            text_print(text, "%" PRIuPTR, (uintptr_t)members[i]);
        else if (strings)
            print_blob(text, printing, param, members[i], list->items[i].size);
        else
            text_print(text, "<%zu bytes>", list->items[i].size);
    }
    text_print(text, "}");
}

static bool print_pointer(void *user, struct text *text, const struct api_call *call, int param)
{
    const struct printing *printing = user;
    const struct trace_pointer *pointer =
        param < 0 ? &printing->call->result_pointer : &printing->call->pointers[param];
    union api_value value = param < 0 ? call->result : call->args[param];
    switch (pointer->kind) {
    case TRACE_POINTER_OFFSET:
        text_print(text, "offset %" PRIu64, value.u);
        return true;
    case TRACE_POINTER_INPUT:
    case TRACE_POINTER_OUTPUT:
        print_blob(text, printing, param, value.p, pointer->size);
        return true;
    case TRACE_POINTER_MISSING:
        text_print(text, "<not recorded>");
        return true;
    case TRACE_POINTER_LIST:
        if (param >= 0)
            print_list(text, printing, param);
        return param >= 0;
    default:
        return false;
    }
}

void event_argument_to_text(struct text *text, const struct trace_call *call, int param, bool full)
{
    api_print_argument(text, &call->api, param,
                       &(struct api_print_options){.pointer = print_pointer,
                                                   .user = &(struct printing){call, full}});
}

static void put_printable(struct text *text, const char *string)
{
    text_append_printable(text, string, strlen(string));
}

static void put_string(struct text *text, const char *label, const char *string)
{
    text_print(text, "%s", label);
    api_print_string(text, string, strlen(string));
}

static void print_call(struct text *text, const struct trace_event *event, bool full)
{
    const struct trace_call *call = &event->call;
    bool finished = !(call->flags & TRACE_CALL_UNFINISHED);
    if (call->api.function < API_FUNCTION_COUNT) {
        api_print_call(text, &call->api,
                       &(struct api_print_options){true, finished, print_pointer,
                                                   &(struct printing){call, full}});
    } else {
        put_printable(text, event->function);
        text_print(text, "(...)");
    }
    if (call->error)
        text_print(text, " // %s", api_enum_name(call->error));
    if (!finished)
        text_print(text, " // unfinished: it never returned");
    if (call->flags & TRACE_CALL_NOT_RECORDABLE)
        text_print(text, " // not recordable");
}

void api_to_text(struct text *text, const struct trace_api *api)
{
    const char *profile = api->es || api->version < 32 ? ""
                          : api->core                  ? " core"
                                                       : " compatibility";
    text_print(text, "OpenGL%s %d.%d%s%s%s", api->es ? " ES" : "", api->version / 10,
               api->version % 10, profile, api->forward_compatible ? ", forward compatible" : "",
               api->debug ? ", debug" : "");
}

void surface_to_text(struct text *text, const struct trace_surface *surface)
{
    const struct trace_config *config = &surface->config;
    const char *type = surface->type == TRACE_WINDOW    ? "window"
                       : surface->type == TRACE_PBUFFER ? "pbuffer"
                                                        : "pixmap";
    text_print(text, "%s %dx%d, %sRGBA %d/%d/%d/%d, depth %d, stencil %d", type, surface->width,
               surface->height, config->srgb ? "s" : "", config->red_bits, config->green_bits,
               config->blue_bits, config->alpha_bits, config->depth_bits, config->stencil_bits);
    if (config->samples > 1)
        text_print(text, ", %d samples", config->samples);
}

static void print_window_system(struct text *text, const struct trace_event *event)
{
    switch (event->kind) {
    case TRACE_CREATE_CONTEXT:
        text_print(text, "context = %u, share = %u, ", event->context.id,
                   event->context.share_with);
        api_to_text(text, &event->context.requested);
        break;
    case TRACE_DESTROY_CONTEXT:
        text_print(text, "context = %u", event->context.id);
        break;
    case TRACE_MAKE_CURRENT:
        text_print(text, "context = %u, draw = %u, read = %u", event->make_current.context,
                   event->make_current.draw, event->make_current.read);
        break;
    case TRACE_SURFACE:
        text_print(text, "surface = %u, ", event->surface.id);
        surface_to_text(text, &event->surface);
        break;
    case TRACE_DESTROY_SURFACE:
        text_print(text, "surface = %u", event->surface.id);
        break;
    case TRACE_PRESENT:
        text_print(text, "surface = %u, %dx%d%s", event->present.surface, event->present.width,
                   event->present.height, event->present.snapshot.size ? ", snapshot" : "");
        break;
    case TRACE_CREATE_IMAGE:
        text_print(text, "image = %u, context = %u, target = %s, name = %u", event->image.id,
                   event->image.context, api_enum_name(event->image.target), event->image.name);
        break;
    case TRACE_DESTROY_IMAGE:
        text_print(text, "image = %u", event->image.id);
        break;
    default:
        text_print(text, "surface = %u", event->surface_texture.surface);
        break;
    }
}

static bool put_outside_update(struct text *text, const struct trace_event *event)
{
    struct outside_update update;
    if (!outside_update_read(event, &update))
        return false;
    const struct outside_storage *storage = &update.header.storage;
    text_print(text, "from outside GL: %s %u", api_enum_name(storage->target), storage->name);
    if (storage->target != GL_BUFFER)
        text_print(text, ", %ux%u %s", storage->width, storage->height,
                   api_enum_name(storage->internal_format));
    if (update.bytes.size)
        text_print(text, ", %zu bytes at %u", update.bytes.size, update.header.offset);
    return true;
}

static void print_side_event(struct text *text, const struct trace_event *event)
{
    switch (event->kind) {
    case TRACE_CONTEXT_INFO:
        text_print(text, "context %u is ", event->context_info.context);
        api_to_text(text, &event->context_info.api);
        put_string(text, " on ", event->context_info.renderer);
        break;
    case TRACE_MAPPED_WRITE:
    case TRACE_MAPPED_READ:
        if (put_outside_update(text, event))
            break;
        text_print(text, "mapped %s of %zu bytes at %" PRIu64 " in buffer %u",
                   event->kind == TRACE_MAPPED_READ ? "read" : "write", event->mapped.bytes.size,
                   event->mapped.buffer_offset, event->mapped.buffer);
        break;
    case TRACE_CLIENT_ARRAYS:
        text_print(text, "%zu client arrays in %zu bytes", event->client_arrays.arrays.count,
                   event->client_arrays.bytes.size);
        break;
    case TRACE_SHADER_INFO:
        text_print(text, "shader %u %s", event->shader_info.shader,
                   event->shader_info.compiled ? "compiled" : "did not compile");
        put_string(text, ", log ", event->shader_info.log);
        break;
    case TRACE_PROGRAM_INFO:
        text_print(text, "program %u %s", event->program_info.program,
                   event->program_info.linked ? "linked" : "did not link");
        put_string(text, ", log ", event->program_info.log);
        break;
    case TRACE_IMAGE_FORMAT:
        text_print(text, "the image is stored as %s",
                   api_enum_name(event->image_format.internal_format));
        break;
    case TRACE_NOTICE:
        put_string(text, "notice ", event->notice.text);
        break;
    case TRACE_STACK:
        text_print(text, "stack %u has %zu frames", event->stack_info.id,
                   event->stack_info.frames.count);
        break;
    default:
        text_print(text, "process %u", event->process.pid);
        put_string(text, " is ", event->process.program);
        break;
    }
}

void event_to_text(struct text *text, const struct trace_event *event, bool full)
{
    if (event->kind == TRACE_CALL) {
        print_call(text, event, full);
    } else if (event->kind == TRACE_OTHER_CALL) {
        put_printable(text, event->function);
        put_printable(text, event->other_call);
    } else if (event->kind < TRACE_CONTEXT_INFO) {
        put_printable(text, trace_event_is_call(event) ? event->function : "implied ");
        text_print(text, "(");
        print_window_system(text, event);
        text_print(text, ")");
    } else {
        print_side_event(text, event);
    }
}
