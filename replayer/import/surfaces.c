// Windows and pbuffers, and their frames.
#include "formats/base/integers.h"
#include "replayer/import/converter.h"

// From glx.xml and egl.xml.
enum {
    NO_NAME = -1,
    GLX_PBUFFER_HEIGHT = 0x8040,
    GLX_PBUFFER_WIDTH = 0x8041,
    GLX_BUFFER_AGE = 0x20F4,
    EGL_HEIGHT = 0x3056,
    EGL_WIDTH = 0x3057,
    EGL_COLORSPACE = 0x309D,
    EGL_SRGB = 0x3089,
    EGL_SWAP_BEHAVIOR = 0x3093,
    EGL_PRESERVED = 0x3094,
    EGL_BUFFER_AGE = 0x313D,
};

static struct surface_facts *facts_of(struct converter *converter, uint32_t id)
{
    return fact_for(&converter->facts->surfaces, id, sizeof(struct surface_facts));
}

static struct imported_surface *add_surface(struct converter *converter, uint64_t config)
{
    enum {
        DEFAULT_SIDE = 32
    };
    struct imported_surface *surface = converter_own(converter, sizeof *surface);
    uint32_t id = ++converter->surface_count;
    const struct surface_facts *facts = facts_of(converter, id);
    struct trace_surface *is = &surface->description;
    *is = (struct trace_surface){id, TRACE_WINDOW, facts->width ? facts->width : DEFAULT_SIDE,
                                 facts->height ? facts->height : DEFAULT_SIDE,
                                 .egl = converter_is_egl(converter)};
    is->guessed = config_describe(converter, config, facts, &is->config);
    surface->preserved = facts->keeps_contents;
    return surface;
}

static void emit_implied(struct converter *converter, const struct imported_surface *surface)
{
    converter_emit(converter,
                   &(struct trace_event){TRACE_SURFACE, .surface = surface->description});
}

static struct imported_surface *known_surface(const struct id_map *map, int64_t handle)
{
    struct imported_surface *surface = id_map_get(map, (uint64_t)handle);
    return surface && !surface->destroyed ? surface : NULL;
}

struct imported_surface *surface_find(struct converter *converter, int64_t handle, uint64_t config)
{
    struct imported_surface *surface = known_surface(&converter->surfaces, handle);
    if (!surface && handle) {
        surface = add_surface(converter, config);
        id_map_put(&converter->surfaces, (uint64_t)handle, surface);
        emit_implied(converter, surface);
    }
    return surface;
}

void surface_reach(struct converter *converter, int64_t width, int64_t height)
{
    struct imported_surface *surface = converter->context->draw;
    if (!surface || surface->description.type != TRACE_WINDOW || width <= 0 || height <= 0)
        return;
    struct trace_surface *now = &surface->description;
    struct surface_facts *facts = facts_of(converter, now->id);
    if (!facts->width) {
        facts->width = clamp_int(width, 1, INT32_MAX);
        facts->height = clamp_int(height, 1, INT32_MAX);
    }
    if (width <= now->width && height <= now->height)
        return;
    now->width = clamp_int(width, now->width, INT32_MAX);
    now->height = clamp_int(height, now->height, INT32_MAX);
    emit_implied(converter, surface);
}

// WGL knows a pbuffer by a handle of its own, and draws to it through a device context.
static struct id_map *handles_of(struct converter *converter)
{
    return converter->call->signature->name[0] == 'w' ? &converter->pbuffers : &converter->surfaces;
}

static void create(struct converter *converter, const struct value *const *args,
                   enum trace_surface_type type, int64_t width, int64_t height)
{
    int64_t handle = converter->call->result.integer;
    if (!handle)
        return;
    struct imported_surface *surface = add_surface(converter, config_key(args[0]));
    struct trace_surface *is = &surface->description;
    is->type = (int)type;
    is->config.srgb |=
        converter_attribute(converter, args[1], NO_NAME, EGL_COLORSPACE, 0) == EGL_SRGB;
    if (type == TRACE_PBUFFER) {
        is->width = clamp_int(width, 0, INT32_MAX);
        is->height = clamp_int(height, 0, INT32_MAX);
        // EGL 1.5, section 3.10.1: swapping one has no effect.
        surface->preserved = is->egl;
    }
    id_map_put(handles_of(converter), (uint64_t)handle, surface);
    converter_emit_call(converter, (struct trace_event){TRACE_SURFACE, .surface = *is});
}

// These three take the config and the attributes; the last also takes the size.
static void create_window(struct converter *converter, const struct value *const *args)
{
    create(converter, args, TRACE_WINDOW, 0, 0);
}

static void create_pbuffer(struct converter *converter, const struct value *const *args)
{
    create(converter, args, TRACE_PBUFFER,
           converter_attribute(converter, args[1], GLX_PBUFFER_WIDTH, EGL_WIDTH, 0),
           converter_attribute(converter, args[1], GLX_PBUFFER_HEIGHT, EGL_HEIGHT, 0));
}

static void create_sized_pbuffer(struct converter *converter, const struct value *const *args)
{
    create(converter, args, TRACE_PBUFFER, args[2]->integer, args[3]->integer);
}

static void get_pbuffer_dc(struct converter *converter, const struct value *const *args)
{
    struct imported_surface *surface = known_surface(&converter->pbuffers, args[0]->integer);
    if (surface && converter->call->result.integer)
        id_map_put(&converter->surfaces, (uint64_t)converter->call->result.integer, surface);
}

static void release_pbuffer_dc(struct converter *converter, const struct value *const *args)
{
    id_map_remove(&converter->surfaces, (uint64_t)args[0]->integer);
}

static void destroy_surface(struct converter *converter, const struct value *const *args)
{
    struct imported_surface *surface = known_surface(handles_of(converter), args[0]->integer);
    if (!surface)
        return;
    surface->destroyed = true;
    converter_emit_call(
        converter, (struct trace_event){TRACE_DESTROY_SURFACE, .surface = surface->description});
}

static void emit_present(struct converter *converter, const struct imported_surface *surface,
                         bool preserved)
{
    const struct trace_surface *is = &surface->description;
    converter_emit_call(
        converter,
        (struct trace_event){TRACE_PRESENT, .present = {is->id, preserved, is->width, is->height}});
}

// A window may have several handles, such as a device context for each frame.
static void present(struct converter *converter, const struct value *const *args)
{
    const struct imported_surface *surface = known_surface(&converter->surfaces, args[0]->integer);
    if (!surface && args[0]->integer && converter->context)
        surface = converter->context->draw;
    if (!surface)
        surface = surface_find(converter, args[0]->integer, 0);
    if (surface)
        emit_present(converter, surface, surface->preserved);
}

void surface_end_frame(struct converter *converter)
{
    const struct imported_surface *surface = converter->context->draw;
    if (!surface && !converter->no_window) {
        converter->no_window = add_surface(converter, 0);
        converter->no_window->description.width = converter->no_window->description.height = 1;
        emit_implied(converter, converter->no_window);
    }
    emit_present(converter, surface ? surface : converter->no_window, true);
}

// The surface, an attribute's name, and its value or a pointer to that.
static void note_attribute(struct converter *converter, const struct value *const *args)
{
    struct imported_surface *surface = known_surface(&converter->surfaces, args[0]->integer);
    int64_t name = args[1]->integer, value = args[2]->integer | value_item(args[2], 0)->integer;
    if (!surface)
        return;
    if (name == EGL_SWAP_BEHAVIOR && surface->description.type == TRACE_WINDOW)
        surface->preserved = value == EGL_PRESERVED;
    else if ((name == EGL_BUFFER_AGE || name == GLX_BUFFER_AGE) && value > 0)
        facts_of(converter, surface->description.id)->keeps_contents = true;
}

static void bind_or_release(struct converter *converter, int64_t handle, bool bound)
{
    const struct imported_surface *surface = known_surface(handles_of(converter), handle);
    if (surface && converter->call->result.integer)
        converter_emit_call(
            converter, (struct trace_event){TRACE_BIND_SURFACE_TEXTURE,
                                            .surface_texture = {surface->description.id, bound}});
}

static void bind_texture(struct converter *converter, const struct value *const *args)
{
    bind_or_release(converter, args[0]->integer, true);
}

static void release_texture(struct converter *converter, const struct value *const *args)
{
    bind_or_release(converter, args[0]->integer, false);
}

const struct window_function surface_functions[] = {
    {"glXCreateWindow", create_window, {1, 3}},
    {"eglCreateWindowSurface", create_window, {1, 3}},
    {"eglCreatePlatformWindowSurface", create_window, {1, 3}},
    {"eglCreatePlatformWindowSurfaceEXT", create_window, {1, 3}},
    {"glXCreatePbuffer", create_pbuffer, {1, 2}},
    {"eglCreatePbufferSurface", create_pbuffer, {1, 2}},
    {"glXCreateGLXPbufferSGIX", create_sized_pbuffer, {1, 4, 2, 3}},
    {"wglCreatePbufferARB", create_sized_pbuffer, {1, 4, 2, 3}},
    {"wglCreatePbufferEXT", create_sized_pbuffer, {1, 4, 2, 3}},
    {"wglGetPbufferDCARB", get_pbuffer_dc, {0}},
    {"wglGetPbufferDCEXT", get_pbuffer_dc, {0}},
    {"wglReleasePbufferDCARB", release_pbuffer_dc, {1}},
    {"wglReleasePbufferDCEXT", release_pbuffer_dc, {1}},
    {"glXDestroyPbuffer", destroy_surface, {1}},
    {"glXDestroyGLXPbufferSGIX", destroy_surface, {1}},
    {"glXDestroyWindow", destroy_surface, {1}},
    {"eglDestroySurface", destroy_surface, {1}},
    {"wglDestroyPbufferARB", destroy_surface, {0}},
    {"wglDestroyPbufferEXT", destroy_surface, {0}},
    {"glXSwapBuffers", present, {1}},
    {"glXSwapBuffersMscOML", present, {1}},
    {"eglSwapBuffers", present, {1}},
    {"eglSwapBuffersWithDamageEXT", present, {1}},
    {"eglSwapBuffersWithDamageKHR", present, {1}},
    {"wglSwapBuffers", present, {0}},
    {"wglSwapLayerBuffers", present, {0}},
    {"glXQueryDrawable", note_attribute, {1, 2, 3}},
    {"eglQuerySurface", note_attribute, {1, 2, 3}},
    {"eglSurfaceAttrib", note_attribute, {1, 2, 3}},
    {"eglBindTexImage", bind_texture, {1}},
    {"wglBindTexImageARB", bind_texture, {0}},
    {"eglReleaseTexImage", release_texture, {1}},
    {"wglReleaseTexImageARB", release_texture, {0}},
    {NULL},
};
