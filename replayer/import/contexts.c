// The calls of GLX, EGL and WGL that make contexts, and make them current.
#include "formats/base/integers.h"
#include "formats/trace/notices.h"
#include "replayer/import/converter.h"

#include <stdlib.h>

// From glx.xml and egl.xml.
enum {
    NO_NAME = -1,
    GLX_MAJOR = 0x2091,
    GLX_MINOR = 0x2092,
    GLX_FLAGS = 0x2094,
    GLX_PROFILE = 0x9126,
    EGL_MAJOR = 0x3098,
    EGL_MINOR = 0x30FB,
    EGL_FLAGS = 0x30FC,
    EGL_PROFILE = 0x30FD,
    EGL_DEBUG = 0x31B0,
    EGL_FORWARD = 0x31B1,
    EGL_ROBUST = 0x31B2,
    EGL_ROBUST_EXT = 0x30BF,
    NO_ERROR_MODE = 0x31B3,
    EGL_OPENGL = 0x30A2,
    DEBUG_FLAG = 1,
    FORWARD_FLAG = 2,
    ROBUST_FLAG = 4,
    CORE_PROFILE = 1,
    ES_PROFILE = 4,
};

bool converter_is_egl(const struct converter *converter)
{
    return converter->call->signature->name[0] == 'e';
}

int converter_attribute(const struct converter *converter, const struct value *list, int glx_name,
                        int egl_name, int absent)
{
    for (size_t i = 0; value_item(list, i + 1)->kind != VALUE_NULL; i += 2) {
        if (list->items[i].integer == (converter_is_egl(converter) ? egl_name : glx_name))
            return clamp_int(list->items[i + 1].integer, 0, 1 << 20);
    }
    return absent;
}

static struct trace_api requested_api(const struct converter *converter, const struct value *list)
{
    int flags = converter_attribute(converter, list, GLX_FLAGS, EGL_FLAGS, 0);
    int profile = converter_attribute(converter, list, GLX_PROFILE, EGL_PROFILE, CORE_PROFILE);
    struct trace_api api = {
        .es = converter_is_egl(converter)
                  ? !id_map_get(&converter->binds_gl, converter->call->thread)
                  : profile == ES_PROFILE,
        .version = converter_attribute(converter, list, GLX_MAJOR, EGL_MAJOR, 1) * 10 +
                   converter_attribute(converter, list, GLX_MINOR, EGL_MINOR, 0),
        .forward_compatible =
            converter_attribute(converter, list, NO_NAME, EGL_FORWARD, flags & FORWARD_FLAG),
        .debug = converter_attribute(converter, list, NO_NAME, EGL_DEBUG, flags & DEBUG_FLAG),
        .robust = converter_attribute(converter, list, NO_NAME, EGL_ROBUST, flags & ROBUST_FLAG) ||
                  converter_attribute(converter, list, NO_NAME, EGL_ROBUST_EXT, 0),
        .no_error = converter_attribute(converter, list, NO_ERROR_MODE, NO_ERROR_MODE, 0)};
    api.core = !api.es && api.version >= 32 && profile == CORE_PROFILE;
    return api;
}

// wglShareLists may join a group to another after both have been made.
static uint32_t final_group(const struct converter *converter, uint32_t group)
{
    for (void *earlier; (earlier = id_map_get(&converter->facts->shared_with, group));)
        group = (uint32_t)(uintptr_t)earlier;
    return group;
}

static uint32_t living_member(const struct converter *converter, uint32_t group)
{
    const struct id_map_slot *slot;
    for (size_t cursor = 0; (slot = id_map_next(&converter->contexts, &cursor));) {
        const struct trace_context *other = &((struct imported_context *)slot->value)->description;
        if (other->share_group == group)
            return other->id;
    }
    return 0;
}

static struct imported_context *forget_context(struct converter *converter, int64_t handle)
{
    struct imported_context *context = id_map_remove(&converter->contexts, (uint64_t)handle);
    if (context) {
        free(context->told);
        context->told = NULL;
    }
    return context;
}

static struct imported_context *add_context(struct converter *converter, int64_t handle,
                                            int64_t share_handle, const struct value *attributes,
                                            uint64_t config)
{
    const struct imported_context *share = id_map_get(&converter->contexts, (uint64_t)share_handle);
    struct imported_context *context = converter_own(converter, sizeof *context);
    uint32_t id = ++converter->context_count;
    uint32_t group = final_group(converter, share ? share->description.share_group : id);
    context->description = (struct trace_context){id,
                                                  share         ? share->description.id
                                                  : group == id ? 0
                                                                : living_member(converter, group),
                                                  group, requested_api(converter, attributes)};
    context->config = config;
    config_describe(converter, config, NULL, &context->description.config);
    forget_context(converter, handle);
    id_map_put(&converter->contexts, (uint64_t)handle, context);
    return context;
}

// The context to share with, the attributes and the config.
static void create_context(struct converter *converter, const struct value *const *args)
{
    int64_t handle = converter->call->result.integer;
    if (!handle)
        return;
    const struct imported_context *context =
        add_context(converter, handle, args[0]->integer, args[1], config_key(args[2]));
    converter_emit_call(
        converter, (struct trace_event){TRACE_CREATE_CONTEXT, .context = context->description});
}

// Likewise, with a device context in place of the config.
static void create_wgl_context(struct converter *converter, const struct value *const *args)
{
    const struct value format = {
        VALUE_INTEGER, (intptr_t)id_map_get(&converter->pixel_formats, (uint64_t)args[2]->integer)};
    create_context(converter, (const struct value *[]){args[0], args[1], &format});
}

static void share_lists(struct converter *converter, const struct value *const *args)
{
    uint32_t groups[2];
    for (int i = 0; i < 2; i++) {
        const struct imported_context *context =
            id_map_get(&converter->contexts, (uint64_t)args[i]->integer);
        if (!context || !converter->call->result.integer || converter->writer)
            return;
        groups[i] = final_group(converter, context->description.share_group);
    }
    int later = groups[1] > groups[0];
    if (groups[0] != groups[1])
        id_map_put(&converter->facts->shared_with, groups[later],
                   (void *)(uintptr_t)groups[!later]);
}

static void destroy_context(struct converter *converter, const struct value *const *args)
{
    const struct imported_context *context = forget_context(converter, args[0]->integer);
    if (context)
        converter_emit_call(converter, (struct trace_event){TRACE_DESTROY_CONTEXT,
                                                            .context = context->description});
}

// The context, and the surfaces to draw to and to read.
static void make_current(struct converter *converter, const struct value *const *args)
{
    if (converter->call->finished && !converter->call->result.integer)
        return;
    struct imported_context *context = id_map_get(&converter->contexts, (uint64_t)args[0]->integer);
    // A trace that was itself trimmed may lack the creation.
    if (!context && args[0]->integer) {
        context = add_context(converter, args[0]->integer, 0, &(struct value){VALUE_NULL}, 0);
        converter_emit(converter, &(struct trace_event){TRACE_CREATE_CONTEXT,
                                                        .context = context->description});
    }
    struct trace_make_current request = {0};
    id_map_remove(&converter->current, converter->call->thread);
    converter->context = context;
    if (context) {
        context->draw = surface_find(converter, args[1]->integer, context->config);
        const struct imported_surface *read =
            surface_find(converter, args[2]->integer, context->config);
        request = (struct trace_make_current){context->description.id,
                                              context->draw ? context->draw->description.id : 0,
                                              read ? read->description.id : 0};
        id_map_put(&converter->current, converter->call->thread, context);
    }
    converter_emit_call(converter,
                        (struct trace_event){TRACE_MAKE_CURRENT, .make_current = request});
    if (context && !context->described && converter->writer && converter_state(converter)) {
        context->described = true;
        facts_describe_context(converter);
    }
}

static void bind_api(struct converter *converter, const struct value *const *args)
{
    id_map_remove(&converter->binds_gl, converter->call->thread);
    if (args[0]->integer == EGL_OPENGL)
        id_map_put(&converter->binds_gl, converter->call->thread, converter);
}

static void note_wait(struct converter *converter, const struct value *const *args)
{
    (void)args;
    if (!converter->noted_wait)
        converter_emit(converter,
                       &(struct trace_event){TRACE_NOTICE, .notice = {NOTICE_UNSEEN_WAITS}});
    converter->noted_wait = true;
}

static void lose_font(struct converter *converter, const struct value *const *args)
{
    (void)args;
    converter_lose(converter, "the trace lacks the font");
}

static void lose(struct converter *converter, const struct value *const *args)
{
    (void)args;
    converter_lose(converter, "the importer does not follow it");
}

const struct window_function context_functions[] = {
    {"glXCreateContext", create_context, {2, NO_ARGUMENT, 1}},
    {"glXCreateNewContext", create_context, {3, NO_ARGUMENT, 1}},
    {"glXCreateContextWithConfigSGIX", create_context, {3, NO_ARGUMENT, 1}},
    {"glXCreateContextAttribsARB", create_context, {2, 4, 1}},
    {"eglCreateContext", create_context, {2, 3, 1}},
    {"wglCreateContext", create_wgl_context, {NO_ARGUMENT, NO_ARGUMENT, 0}},
    {"wglCreateLayerContext", create_wgl_context, {NO_ARGUMENT, NO_ARGUMENT, 0}},
    {"wglCreateContextAttribsARB", create_wgl_context, {1, 2, 0}},
    {"wglShareLists", share_lists, {0, 1}},
    {"glXDestroyContext", destroy_context, {1}},
    {"eglDestroyContext", destroy_context, {1}},
    {"wglDeleteContext", destroy_context, {0}},
    {"glXMakeCurrent", make_current, {2, 1, 1}},
    {"glXMakeContextCurrent", make_current, {3, 1, 2}},
    {"glXMakeCurrentReadSGI", make_current, {3, 1, 2}},
    {"eglMakeCurrent", make_current, {3, 1, 2}},
    {"wglMakeCurrent", make_current, {1, 0, 0}},
    {"wglMakeContextCurrentARB", make_current, {2, 0, 1}},
    {"wglMakeContextCurrentEXT", make_current, {2, 0, 1}},
    {"eglBindAPI", bind_api, {0}},
    {"eglCreateSync", note_wait},
    {"eglCreateSyncKHR", note_wait},
    {"eglWaitClient", note_wait},
    {"eglWaitGL", note_wait},
    {"glXWaitGL", note_wait},
    {"glXUseXFont", lose_font},
    {"wglUseFontBitmapsA", lose_font},
    {"wglUseFontBitmapsW", lose_font},
    {"wglUseFontOutlinesA", lose_font},
    {"wglUseFontOutlinesW", lose_font},
    {"glXCopyContext", lose},
    {"wglCopyContext", lose},
    {"CGLCreateContext", lose},
    {NULL},
};
