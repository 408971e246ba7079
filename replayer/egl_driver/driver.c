// Any EGL library as a driver: its contexts, calls and images.
#include "formats/base/alloc.h"
#include "replayer/egl_driver/egl.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>

static struct egl_driver *egl_of(struct driver *driver)
{
    return (struct egl_driver *)driver;
}

static api_proc proc_of(struct egl_driver *egl, enum api_function function)
{
    if (!egl->procs[function])
        egl->procs[function] = egl->GetProcAddress(api_functions[function].name);
    return egl->procs[function];
}

void egl_invoke(struct egl_driver *egl, struct api_call *call)
{
    api_proc proc = proc_of(egl, call->function);
    if (proc)
        api_invoke(proc, call);
}

union api_value egl_call_gl(struct egl_driver *egl, enum api_function function,
                            union api_value *args)
{
    struct api_call call = {function, args};
    egl_invoke(egl, &call);
    return call.result;
}

GLint egl_get_integer(struct egl_driver *egl, GLenum name)
{
    GLint value = 0;
    EGL_GL(egl, glGetIntegerv, {name}, {.p = &value});
    return value;
}

static void own_call(struct driver *driver, struct api_call *call)
{
    egl_of(driver)->call_failed = false;
    window_call(egl_of(driver), call);
}

static GLenum take_error(struct driver *driver)
{
    return (GLenum)EGL_GL(egl_of(driver), glGetError, {0}).u;
}

static bool make_call(struct driver *driver, struct api_call *call,
                      const struct trace_event *recorded, struct text *why)
{
    struct egl_driver *egl = egl_of(driver);
    egl->call_failed = recorded->call.error;
    egl->shortfall = NULL;
    if (!egl->call_failed && call->function == API_glAccum)
        egl->shortfall = "EGL surfaces have no accumulation buffer";
    else if (!egl->call_failed && !proc_of(egl, call->function))
        egl->shortfall = "the driver lacks this function";
    else
        window_call(egl, call);
    if (egl->shortfall)
        text_print(why, "%s", egl->shortfall);
    return !egl->shortfall;
}

static EGLContext request_context(struct egl_driver *egl, EGLConfig config, struct trace_api api,
                                  const struct egl_context *share)
{
    EGLint attributes[16] = {EGL_CONTEXT_MAJOR_VERSION, api.version / 10, EGL_CONTEXT_MINOR_VERSION,
                             api.version % 10};
    EGLint *next = attributes + 4;
    if (!api.es && api.version >= 32) {
        *next++ = EGL_CONTEXT_OPENGL_PROFILE_MASK;
        *next++ = api.core ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                           : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT;
    }
    *next++ = EGL_CONTEXT_FLAGS_KHR;
    *next++ = (api.debug ? EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR : 0) |
              (api.forward_compatible && !api.es && api.version >= 30
                   ? EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR
                   : 0);
    if (api.robust) {
        *next++ = api.es ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT : EGL_CONTEXT_OPENGL_ROBUST_ACCESS;
        *next++ = EGL_TRUE;
    }
    *next = EGL_NONE;
    if (!egl->BindAPI(api.es ? EGL_OPENGL_ES_API : EGL_OPENGL_API))
        return EGL_NO_CONTEXT;
    return egl->CreateContext(egl->display, config, share ? share->handle : EGL_NO_CONTEXT,
                              attributes);
}

static void *create_context(struct driver *driver, const struct trace_context *recorded,
                            const struct trace_context_info *info, void *share, struct text *why)
{
    struct egl_driver *egl = egl_of(driver);
    struct trace_api api = recorded->requested;
    // A request for 3.1 leaves the profile to the driver.
    if (info && !api.es && api.version == 31 && info->api.version >= 32) {
        api.version = 32;
        api.core = info->api.core;
    }
    EGLConfig config = egl_has_extension(egl->extensions, "EGL_KHR_no_config_context")
                           ? EGL_NO_CONFIG_KHR
                           : egl_choose_config(egl, &recorded->config,
                                               !api.es            ? EGL_OPENGL_BIT
                                               : api.version < 20 ? EGL_OPENGL_ES_BIT
                                                                  : EGL_OPENGL_ES2_BIT);
    struct egl_context context = {request_context(egl, config, api, share), api.es,
                                  .selection = {{GL_BACK}, GL_BACK}};
    bool core = api.version == 31 ? !info || info->api.core : api.core && api.version >= 32;
    context.is_legacy = !api.es && !core && !(api.forward_compatible && api.version >= 30);
    if (!context.handle && api.robust) {
        api.robust = false;
        context.handle = request_context(egl, config, api, share);
    }
    if (context.handle) {
        context.lists = lists_share(share ? ((struct egl_context *)share)->lists : NULL);
        return alloc_copy(&context, sizeof context);
    }
    struct text what = {0};
    // A program that asks for no version gets 1.0 in the trace.
    if (!api.es && api.version <= 10)
        text_print(&what, "make a context for desktop OpenGL");
    else
        text_print(&what, "make a context for OpenGL%s %d.%d%s", api.es ? " ES" : "",
                   api.version / 10, api.version % 10,
                   api.core && !api.es && api.version >= 32 ? " core" : "");
    egl_fail(egl, why, what.chars);
    text_free(&what);
    return NULL;
}

static void destroy_context(struct driver *driver, void *handle)
{
    struct egl_context *context = handle;
    egl_of(driver)->DestroyContext(egl_of(driver)->display, context->handle);
    lists_release(context);
    free(context);
}

// A software driver takes a pbuffer's memory from malloc when it is first bound, and leaves the
// heap's litter in it. Have that memory zeroed, so that what was never drawn is the same each run.
static void zero_new_memory(bool zero)
{
    const char *users = getenv("MALLOC_PERTURB_");
    mallopt(M_PERTURB, zero ? 0xFF : users ? (int)strtol(users, NULL, 0) : 0);
}

bool egl_bind(struct egl_driver *egl, const struct egl_context *context, EGLSurface draw,
              EGLSurface read)
{
    if (context)
        egl->BindAPI(context->es ? EGL_OPENGL_ES_API : EGL_OPENGL_API);
    zero_new_memory(true);
    bool bound =
        egl->MakeCurrent(egl->display, draw, read, context ? context->handle : EGL_NO_CONTEXT);
    zero_new_memory(false);
    return bound;
}

bool egl_rebind(struct egl_driver *egl)
{
    if (!egl->context || !egl->draw || !egl->read)
        return egl_bind(egl, egl->context, EGL_NO_SURFACE, EGL_NO_SURFACE);
    return window_bind(egl);
}

static void learn_version(struct egl_driver *egl)
{
    const char *version = EGL_GL(egl, glGetString, {GL_VERSION}).p;
    const char *major = version ? version + strcspn(version, "0123456789") : "";
    egl->context->lists_take_back = *major >= (egl->context->es ? '3' : '4');
    egl->context->has_been_current = true;
}

static bool make_current(struct driver *driver, void *context, void *draw, void *read,
                         struct text *why)
{
    struct egl_driver *egl = egl_of(driver);
    egl->context = context;
    egl->draw = draw;
    egl->read = read;
    if (!egl_rebind(egl)) {
        egl_fail(egl, why, "make the context current");
        egl->context = NULL;
        egl->draw = egl->read = NULL;
        egl_rebind(egl);
        return false;
    }
    if (context && !egl->context->has_been_current)
        learn_version(egl);
    return true;
}

static void *create_image(struct driver *driver, void *context, const struct trace_image *source,
                          struct text *why)
{
    struct egl_driver *egl = egl_of(driver);
    PFNEGLCREATEIMAGEKHRPROC create =
        (PFNEGLCREATEIMAGEKHRPROC)egl->GetProcAddress("eglCreateImageKHR");
    GLenum face = source->target - GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    EGLenum target = source->target == GL_RENDERBUFFER ? EGL_GL_RENDERBUFFER
                     : source->target == GL_TEXTURE_3D ? EGL_GL_TEXTURE_3D
                     : face < 6                        ? EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X + face
                                                       : EGL_GL_TEXTURE_2D;
    EGLint attributes[] = {
        EGL_IMAGE_PRESERVED, EGL_TRUE, EGL_GL_TEXTURE_LEVEL, source->level, EGL_GL_TEXTURE_ZOFFSET,
        source->layer,       EGL_NONE};
    attributes[target == EGL_GL_RENDERBUFFER ? 2 : target == EGL_GL_TEXTURE_3D ? 6 : 4] = EGL_NONE;
    EGLImage image = create ? create(egl->display, ((struct egl_context *)context)->handle, target,
                                     (EGLClientBuffer)(uintptr_t)source->name, attributes)
                            : NULL;
    if (!image)
        egl_fail(egl, why, "make an EGL image");
    return image;
}

static void destroy_image(struct driver *driver, void *image)
{
    struct egl_driver *egl = egl_of(driver);
    ((PFNEGLDESTROYIMAGEKHRPROC)egl->GetProcAddress("eglDestroyImageKHR"))(egl->display, image);
}

static void close_driver(struct driver *driver)
{
    struct egl_driver *egl = egl_of(driver);
    if (egl->display)
        egl->Terminate(egl->display);
    free(driver->renderer);
    free(egl);
}

static void learn_renderer(struct egl_driver *egl, struct text *why)
{
    static const struct trace_context choices[] = {{.requested = {.es = true, .version = 20}},
                                                   {.requested = {.version = 10}}};
    struct egl_context *context = NULL;
    for (size_t i = 0; i < COUNT_OF(choices) && !context; i++) {
        text_clear(why);
        context = create_context(&egl->driver, &choices[i], NULL, NULL, why);
    }
    if (!context)
        return;
    const char *renderer = egl_bind(egl, context, EGL_NO_SURFACE, EGL_NO_SURFACE)
                               ? EGL_GL(egl, glGetString, {GL_RENDERER}).p
                               : NULL;
    egl->driver.renderer = alloc_string(renderer ? renderer : "");
    egl_rebind(egl);
    destroy_context(&egl->driver, context);
}

// Mesa falls back to another renderer in silence.
static bool check_renderer(struct egl_driver *egl, const struct egl_name *name, struct text *why)
{
    struct text cause = {0};
    if (name->source != EGL_FROM_LIBRARY || name->kind != EGL_USUAL_RENDERER)
        learn_renderer(egl, &cause);
    const char *renderer = egl->driver.renderer;
    bool fits = name->kind != EGL_MESA_RENDERER ||
                (renderer && strncmp(renderer, name->renderer, strlen(name->renderer)) == 0);
    if (!fits && renderer)
        text_print(why, "Mesa gave \"%s\" instead", renderer);
    else if (!fits)
        text_print(why, "%s", text_string(&cause));
    text_free(&cause);
    return fits;
}

struct driver *driver_open_egl(const char *name, struct text *why)
{
    struct egl_name parsed;
    if (!egl_name_parse(name, &parsed, why))
        return NULL;
    struct egl_driver *egl = NEW(struct egl_driver);
    egl->driver = (struct driver){.name = name,
                                  .create_context = create_context,
                                  .destroy_context = destroy_context,
                                  .make_current = make_current,
                                  .call = make_call,
                                  .own_call = own_call,
                                  .take_error = take_error,
                                  .close = close_driver,
                                  .create_image = create_image,
                                  .destroy_image = destroy_image};
    egl_add_surface_functions(&egl->driver);
    bool opened = egl_open_display(egl, &parsed, why) && check_renderer(egl, &parsed, why);
    free(parsed.path);
    if (opened)
        return &egl->driver;
    close_driver(&egl->driver);
    return NULL;
}
