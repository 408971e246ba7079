// What an open display offers: its extensions, errors and configs.
#include "formats/base/alloc.h"
#include "formats/base/integers.h"
#include "replayer/egl_driver/egl.h"

#include <string.h>

bool egl_has_extension(const char *extensions, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = extensions; at && (at = strstr(at, name)); at += length) {
        if (!at[length] || at[length] == ' ')
            return true;
    }
    return false;
}

bool egl_fail(const struct egl_driver *egl, struct text *why, const char *what)
{
    static const char *const names[] = {"SUCCESS",       "NOT_INITIALIZED",     "BAD_ACCESS",
                                        "BAD_ALLOC",     "BAD_ATTRIBUTE",       "BAD_CONFIG",
                                        "BAD_CONTEXT",   "BAD_CURRENT_SURFACE", "BAD_DISPLAY",
                                        "BAD_MATCH",     "BAD_NATIVE_PIXMAP",   "BAD_NATIVE_WINDOW",
                                        "BAD_PARAMETER", "BAD_SURFACE",         "CONTEXT_LOST"};
    size_t error = (size_t)egl->GetError() - EGL_SUCCESS;
    text_print(why, "the driver cannot %s", what);
    if (error && error < COUNT_OF(names))
        text_print(why, " (EGL_%s)", names[error]);
    return false;
}

static EGLint attribute(const struct egl_driver *egl, EGLConfig config, EGLint name)
{
    EGLint value = 0;
    egl->GetConfigAttrib(egl->display, config, name, &value);
    return value;
}

// Too few bits lose more than too many.
static int64_t distance(const struct egl_driver *egl, EGLConfig config,
                        const struct trace_config *wanted)
{
    const int sizes[][2] = {{EGL_RED_SIZE, wanted->red_bits},
                            {EGL_GREEN_SIZE, wanted->green_bits},
                            {EGL_BLUE_SIZE, wanted->blue_bits},
                            {EGL_ALPHA_SIZE, wanted->alpha_bits},
                            {EGL_DEPTH_SIZE, wanted->depth_bits},
                            {EGL_STENCIL_SIZE, wanted->stencil_bits},
                            {EGL_SAMPLES, wanted->samples > 1 ? wanted->samples : 0}};
    int64_t total = 0;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        int64_t excess = (int64_t)attribute(egl, config, sizes[i][0]) - sizes[i][1];
        total += excess < 0 ? -4 * excess : excess;
    }
    bool floating =
        egl_has_extension(egl->extensions, "EGL_EXT_pixel_format_float") &&
        attribute(egl, config, EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
    return total + (floating != wanted->floating_point ? 1000 : 0);
}

EGLConfig egl_choose_config(const struct egl_driver *egl, const struct trace_config *wanted,
                            EGLint renderable)
{
    static const struct trace_config usual = {8, 8, 8, 8, 24, 8};
    EGLConfig configs[1024], best = NULL;
    EGLint count = 0;
    int64_t least = INT64_MAX;
    egl->GetConfigs(egl->display, configs, COUNT_OF(configs), &count);
    for (EGLint i = 0; i < count; i++) {
        if (!(attribute(egl, configs[i], EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) ||
            !(attribute(egl, configs[i], EGL_RENDERABLE_TYPE) & renderable))
            continue;
        int64_t found = distance(egl, configs[i], wanted->red_bits ? wanted : &usual);
        if (found < least) {
            least = found;
            best = configs[i];
        }
    }
    return best;
}

void egl_describe_shortfall(const struct egl_driver *egl, EGLConfig config,
                            const struct trace_config *wanted, struct text *why)
{
    // No program can count on more than 24 bits of depth.
    const struct {
        EGLint name;
        int wanted;
        const char *text;
    } sizes[] = {{EGL_SAMPLES, wanted->samples > 1 ? wanted->samples : 0, "EGL_SAMPLES"},
                 {EGL_RED_SIZE, wanted->red_bits, "EGL_RED_SIZE"},
                 {EGL_ALPHA_SIZE, wanted->alpha_bits, "EGL_ALPHA_SIZE"},
                 {EGL_DEPTH_SIZE, min_int(wanted->depth_bits, 24), "EGL_DEPTH_SIZE"},
                 {EGL_STENCIL_SIZE, wanted->stencil_bits, "EGL_STENCIL_SIZE"}};
    for (size_t i = 0; i < COUNT_OF(sizes) && !why->length; i++) {
        EGLint has = attribute(egl, config, sizes[i].name);
        if (has < sizes[i].wanted)
            text_print(why, "the surface's %s is %d here and was %d when recorded", sizes[i].text,
                       has, sizes[i].wanted);
    }
}
