#include "wrapper/snapshot.h"

#include <stdlib.h>

// The state that would change what glReadPixels gives, and its initial values.
static const struct setting {
    enum api_function setter;
    GLenum name;
    GLint initial;
} settings[] = {
    {API_glPixelStorei, GL_PACK_ALIGNMENT, 4}, {API_glPixelStorei, GL_PACK_ROW_LENGTH},
    {API_glPixelStorei, GL_PACK_SKIP_ROWS},    {API_glPixelStorei, GL_PACK_SKIP_PIXELS},
    {API_glPixelStorei, GL_PACK_INVERT_MESA},  {API_glPixelStorei, GL_PACK_REVERSE_ROW_ORDER_ANGLE},
    {API_glPixelTransferf, GL_MAP_COLOR},      {API_glPixelTransferf, GL_RED_SCALE, 1},
    {API_glPixelTransferf, GL_GREEN_SCALE, 1}, {API_glPixelTransferf, GL_BLUE_SCALE, 1},
    {API_glPixelTransferf, GL_ALPHA_SCALE, 1}, {API_glPixelTransferf, GL_RED_BIAS},
    {API_glPixelTransferf, GL_GREEN_BIAS},     {API_glPixelTransferf, GL_BLUE_BIAS},
    {API_glPixelTransferf, GL_ALPHA_BIAS},
};

static void set(struct context *context, const struct setting *setting, GLfloat value)
{
    union api_value args[] = {{setting->name}, {.i = (GLint)value}};
    if (setting->setter == API_glPixelTransferf)
        args[1].f = value;
    api_ask(&context->state, setting->setter, args);
}

// From a corner to the top right of the surface.
static bool read_pixels(struct context *context, const struct trace_surface *surface, int x, int y,
                        void *pixels)
{
    GLfloat saved[COUNT_OF(settings)];
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        saved[i] = (GLfloat)settings[i].initial;
        if (context_has(context, settings[i].name))
            ASK(context, glGetFloatv, {settings[i].name}, {.p = &saved[i]});
        if (saved[i] != (GLfloat)settings[i].initial)
            set(context, &settings[i], (GLfloat)settings[i].initial);
    }
    context_query_failed(context);
    ASK(context, glReadPixels, {.i = x}, {.i = y}, {.i = surface->width - x},
        {.i = surface->height - y}, {GL_RGBA}, {GL_UNSIGNED_BYTE}, {.p = pixels});
    bool failed = context_query_failed(context);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (saved[i] != (GLfloat)settings[i].initial)
            set(context, &settings[i], saved[i]);
    return !failed;
}

static bool read_surface(struct context *context, const struct trace_surface *surface, int x, int y,
                         void *pixels)
{
    if (context->in_primitive || context->list_mode)
        return false;
    bool is_split = context_has(context, GL_READ_FRAMEBUFFER);
    GLenum target = is_split ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
    GLint framebuffer =
        context_integer(context, is_split ? GL_READ_FRAMEBUFFER_BINDING : GL_FRAMEBUFFER_BINDING);
    GLint pack_buffer = context_integer(context, GL_PIXEL_PACK_BUFFER_BINDING);
    if (framebuffer)
        ASK(context, glBindFramebuffer, {target}, {0});
    if (pack_buffer)
        ASK(context, glBindBuffer, {GL_PIXEL_PACK_BUFFER}, {0});
    bool can_choose = context->features.functions[API_glReadBuffer];
    GLint shown = context->features.es || surface->config.double_buffered ? GL_BACK : GL_FRONT;
    GLint chosen = can_choose ? context_integer(context, GL_READ_BUFFER) : shown;
    // EGL's only buffer goes by either name, so any that is chosen is the right one.
    bool chooses = chosen != shown && (surface->config.double_buffered || chosen == GL_NONE);
    if (chooses)
        ASK(context, glReadBuffer, {.i = shown});

    bool read = read_pixels(context, surface, x, y, pixels);

    if (chooses)
        ASK(context, glReadBuffer, {.i = chosen});
    if (pack_buffer)
        ASK(context, glBindBuffer, {GL_PIXEL_PACK_BUFFER}, {.i = pack_buffer});
    if (framebuffer)
        ASK(context, glBindFramebuffer, {target}, {.i = framebuffer});
    context_settle(context);
    return read;
}

void *snapshot_take(struct context *context, const struct trace_surface *surface)
{
    void *pixels = calloc((size_t)surface->width * (size_t)surface->height, 4);
    if (pixels && read_surface(context, surface, 0, 0, pixels))
        return pixels;
    free(pixels);
    return NULL;
}

// A read leaves memory alone only for a pixel that does not exist.
bool snapshot_falls_short(struct context *context, const struct trace_surface *surface)
{
    // A driver may look at the window only once it has work to do, as the next draw would give it.
    uint32_t first_pixel;
    struct trace_surface corner = *surface;
    corner.width = corner.height = 1;
    read_surface(context, &corner, 0, 0, &first_pixel);
    for (uint32_t mark = 1; mark <= 2; mark++) {
        uint32_t pixel = mark;
        if (!read_surface(context, surface, surface->width - 1, surface->height - 1, &pixel) ||
            pixel != mark)
            return false;
    }
    return true;
}
