// The shim's GLX functions.
#include "wrapper/session.h"
#include "wrapper/window.h"
#include "wrapper/window_system.h"
#include "wrapper/x_window.h"

#define HANDLE(object) ((struct handle){false, display, (uintptr_t)(object)})

// GLX describes a framebuffer by a config or, in its older functions, by a visual.
struct format {
    Display *display;
    GLXFBConfig config;
    XVisualInfo *visual;
};

static int attribute(struct format format, int name)
{
    int value = 0;
    if (format.config)
        DRIVER(glXGetFBConfigAttrib)(format.display, format.config, name, &value);
    else if (format.visual)
        DRIVER(glXGetConfig)(format.display, format.visual, name, &value);
    return value;
}

static struct trace_config describe(struct format format)
{
    return (struct trace_config){
        .red_bits = attribute(format, GLX_RED_SIZE),
        .green_bits = attribute(format, GLX_GREEN_SIZE),
        .blue_bits = attribute(format, GLX_BLUE_SIZE),
        .alpha_bits = attribute(format, GLX_ALPHA_SIZE),
        .depth_bits = attribute(format, GLX_DEPTH_SIZE),
        .stencil_bits = attribute(format, GLX_STENCIL_SIZE),
        .accum_bits = attribute(format, GLX_ACCUM_RED_SIZE),
        .samples = attribute(format, GLX_SAMPLES),
        .srgb = attribute(format, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB) > 0,
        .double_buffered = attribute(format, GLX_DOUBLEBUFFER),
        .floating_point =
            format.config && attribute(format, GLX_RENDER_TYPE) &
                                 (GLX_RGBA_FLOAT_BIT_ARB | GLX_RGBA_UNSIGNED_FLOAT_BIT_EXT),
    };
}

static int listed(const int *attributes, int name, int absent)
{
    for (; attributes && attributes[0] != None; attributes += 2)
        absent = attributes[0] == name ? attributes[1] : absent;
    return absent;
}

static struct trace_api requested_api(const int *attributes)
{
    int flags = listed(attributes, GLX_CONTEXT_FLAGS_ARB, 0);
    int profile =
        listed(attributes, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
    int version = 10 * listed(attributes, GLX_CONTEXT_MAJOR_VERSION_ARB, 1) +
                  listed(attributes, GLX_CONTEXT_MINOR_VERSION_ARB, 0);
    return (struct trace_api){
        .es = profile & GLX_CONTEXT_ES2_PROFILE_BIT_EXT,
        .version = version,
        .core = version >= 32 && (profile & GLX_CONTEXT_CORE_PROFILE_BIT_ARB),
        .forward_compatible = flags & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB,
        .debug = flags & GLX_CONTEXT_DEBUG_BIT_ARB,
        .robust = flags & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB,
        .no_error = listed(attributes, GLX_CONTEXT_OPENGL_NO_ERROR_ARB, 0),
    };
}

static GLXContext created(const char *function, bool nested, GLXContext context, GLXContext sharing,
                          struct format format, const int *attributes)
{
    Display *display = format.display;
    if (context && !nested)
        window_create_context(function, HANDLE(context), HANDLE(sharing), requested_api(attributes),
                              describe(format));
    return context;
}

// The headers' parameter names vary from version to version.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

GLXContext glXCreateContext(Display *display, XVisualInfo *visual, GLXContext sharing, Bool direct)
{
    SCOPE;
    return created(__func__, scope.nested, NEXT(glXCreateContext)(display, visual, sharing, direct),
                   sharing, (struct format){display, .visual = visual}, NULL);
}

#define CREATE_WITH_CONFIG(name)                                                                \
    GLXContext name(Display *display, GLXFBConfig config, int type, GLXContext sharing,         \
                    Bool direct)                                                                \
    {                                                                                           \
        SCOPE;                                                                                  \
        return created(#name, scope.nested, NEXT(name)(display, config, type, sharing, direct), \
                       sharing, (struct format){display, config}, NULL);                        \
    }
CREATE_WITH_CONFIG(glXCreateNewContext)
CREATE_WITH_CONFIG(glXCreateContextWithConfigSGIX)

GLXContext glXCreateContextAttribsARB(Display *display, GLXFBConfig config, GLXContext sharing,
                                      Bool direct, const int *attributes)
{
    SCOPE;
    return created(__func__, scope.nested,
                   NEXT(glXCreateContextAttribsARB)(display, config, sharing, direct, attributes),
                   sharing, (struct format){display, config}, attributes);
}

// Recorded first, since another thread may be given the same handle as soon as it is free.
#define DESTROY(name, type, forget)          \
    void name(Display *display, type object) \
    {                                        \
        SCOPE;                               \
        if (!scope.nested)                   \
            forget(#name, HANDLE(object));   \
        NEXT(name)(display, object);         \
    }
DESTROY(glXDestroyContext, GLXContext, window_destroy_context)
DESTROY(glXDestroyWindow, GLXDrawable, window_destroy_surface)
DESTROY(glXDestroyPbuffer, GLXDrawable, window_destroy_surface)
DESTROY(glXDestroyGLXPbufferSGIX, GLXDrawable, window_destroy_surface)
DESTROY(glXDestroyPixmap, GLXDrawable, window_destroy_surface)
DESTROY(glXDestroyGLXPixmap, GLXDrawable, window_destroy_surface)

static void measure(struct surface *surface)
{
    surface->gone = !x_window_measure(surface->handle.display, surface->native,
                                      &surface->description.width, &surface->description.height);
}

static void add_drawable(const char *function, struct handle handle, Drawable native, int type,
                         struct trace_config config, const int *attributes)
{
    struct surface surface = {
        {.type = type, .config = config}, handle, native, type == TRACE_WINDOW ? measure : NULL};
    int target = listed(attributes, GLX_TEXTURE_TARGET_EXT, 0);
    surface.texture_target = target == GLX_TEXTURE_RECTANGLE_EXT ? GL_TEXTURE_RECTANGLE
                             : target == GLX_TEXTURE_1D_EXT      ? GL_TEXTURE_1D
                                                                 : GL_TEXTURE_2D;
    measure(&surface);
    window_create_surface(function, &surface);
}

#define CREATE_DRAWABLE(name, type)                                                                \
    GLXDrawable name(Display *display, GLXFBConfig config, Drawable native, const int *attributes) \
    {                                                                                              \
        SCOPE;                                                                                     \
        GLXDrawable drawable = NEXT(name)(display, config, native, attributes);                    \
        if (drawable && !scope.nested)                                                             \
            add_drawable(#name, HANDLE(drawable), native, type,                                    \
                         describe((struct format){display, config}), attributes);                  \
        return drawable;                                                                           \
    }
CREATE_DRAWABLE(glXCreateWindow, TRACE_WINDOW)
CREATE_DRAWABLE(glXCreatePixmap, TRACE_PIXMAP)

GLXPixmap glXCreateGLXPixmap(Display *display, XVisualInfo *visual, Pixmap native)
{
    SCOPE;
    GLXPixmap pixmap = NEXT(glXCreateGLXPixmap)(display, visual, native);
    if (pixmap && !scope.nested)
        add_drawable(__func__, HANDLE(pixmap), native, TRACE_PIXMAP,
                     describe((struct format){display, .visual = visual}), NULL);
    return pixmap;
}

static void add_pbuffer(const char *function, Display *display, GLXFBConfig config,
                        GLXPbuffer pbuffer, int width, int height)
{
    struct trace_surface description = {0, TRACE_PBUFFER, width, height,
                                        describe((struct format){display, config})};
    window_create_surface(function, &(struct surface){description, HANDLE(pbuffer)});
}

GLXPbuffer glXCreatePbuffer(Display *display, GLXFBConfig config, const int *attributes)
{
    SCOPE;
    GLXPbuffer pbuffer = NEXT(glXCreatePbuffer)(display, config, attributes);
    if (pbuffer && !scope.nested)
        add_pbuffer(__func__, display, config, pbuffer, listed(attributes, GLX_PBUFFER_WIDTH, 0),
                    listed(attributes, GLX_PBUFFER_HEIGHT, 0));
    return pbuffer;
}

GLXPbuffer glXCreateGLXPbufferSGIX(Display *display, GLXFBConfig config, unsigned width,
                                   unsigned height, int *attributes)
{
    SCOPE;
    GLXPbuffer pbuffer = NEXT(glXCreateGLXPbufferSGIX)(display, config, width, height, attributes);
    if (pbuffer && !scope.nested)
        add_pbuffer(__func__, display, config, pbuffer, (int)width, (int)height);
    return pbuffer;
}

// A plain X window needs no GLX call to be drawn on; it takes on the context's config.
static void made_current(const char *function, Display *display, GLXDrawable draw, GLXDrawable read,
                         GLXContext context)
{
    const GLXDrawable drawables[] = {draw, read};
    for (size_t i = 0; context && i < COUNT_OF(drawables); i++)
        if (drawables[i] && !window_has_surface(HANDLE(drawables[i])))
            add_drawable(NULL, HANDLE(drawables[i]), drawables[i], TRACE_WINDOW,
                         window_context_config(HANDLE(context)), NULL);
    window_make_current(function, HANDLE(context), HANDLE(draw), HANDLE(read));
}

Bool glXMakeCurrent(Display *display, GLXDrawable drawable, GLXContext context)
{
    SCOPE;
    Bool made = NEXT(glXMakeCurrent)(display, drawable, context);
    if (made && !scope.nested)
        made_current(__func__, display, drawable, drawable, context);
    return made;
}

#define MAKE_CURRENT(name)                                                              \
    Bool name(Display *display, GLXDrawable draw, GLXDrawable read, GLXContext context) \
    {                                                                                   \
        SCOPE;                                                                          \
        Bool made = NEXT(name)(display, draw, read, context);                           \
        if (made && !scope.nested)                                                      \
            made_current(#name, display, draw, read, context);                          \
        return made;                                                                    \
    }
MAKE_CURRENT(glXMakeContextCurrent)
MAKE_CURRENT(glXMakeCurrentReadSGI)

void glXQueryDrawable(Display *display, GLXDrawable drawable, int name, unsigned *value)
{
    SCOPE;
    if (name == GLX_BACK_BUFFER_AGE_EXT && !scope.nested)
        window_note_age_asked();
    NEXT(glXQueryDrawable)(display, drawable, name, value);
}

void glXSwapBuffers(Display *display, GLXDrawable drawable)
{
    SCOPE;
    PRESENTING(HANDLE(drawable), false);
    NEXT(glXSwapBuffers)(display, drawable);
}

int64_t glXSwapBuffersMscOML(Display *display, GLXDrawable drawable, int64_t target,
                             int64_t divisor, int64_t remainder)
{
    SCOPE;
    PRESENTING(HANDLE(drawable), false);
    return NEXT(glXSwapBuffersMscOML)(display, drawable, target, divisor, remainder);
}

void glXCopySubBufferMESA(Display *display, GLXDrawable drawable, int x, int y, int width,
                          int height)
{
    SCOPE;
    PRESENTING(HANDLE(drawable), true);
    NEXT(glXCopySubBufferMESA)(display, drawable, x, y, width, height);
}

void glXBindTexImageEXT(Display *display, GLXDrawable drawable, int buffer, const int *attributes)
{
    SCOPE;
    NEXT(glXBindTexImageEXT)(display, drawable, buffer, attributes);
    if (!scope.nested)
        window_bind_texture(__func__, HANDLE(drawable), true);
}

void glXReleaseTexImageEXT(Display *display, GLXDrawable drawable, int buffer)
{
    SCOPE;
    NEXT(glXReleaseTexImageEXT)(display, drawable, buffer);
    if (!scope.nested)
        window_bind_texture(__func__, HANDLE(drawable), false);
}

void glXUseXFont(Font font, int first, int count, int list)
{
    SCOPE;
    NEXT(glXUseXFont)(font, first, count, list);
    if (!scope.nested)
        session_notice(true, "glXUseXFont made display lists whose glyphs are not recorded");
}

void glXWaitGL(void)
{
    SCOPE;
    if (!scope.nested)
        window_note_wait();
    NEXT(glXWaitGL)();
}

#define GET_PROC_ADDRESS(name)                                                                \
    __GLXextFuncPtr name(const GLubyte *function)                                             \
    {                                                                                         \
        SCOPE;                                                                                \
        return lookup_substitute((const char *)function, NEXT(name)(function), scope.nested); \
    }
GET_PROC_ADDRESS(glXGetProcAddress)
GET_PROC_ADDRESS(glXGetProcAddressARB)

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
