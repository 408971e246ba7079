// The configs: every combination of a colour format, a depth format and a sample count.
#include "formats/base/alloc.h"
#include "validator/layer/egl/egl.h"
#include "validator/layer/egl/matching.h"

#include <stdlib.h>

static const int color_bits[][4] = {{8, 8, 8, 8}, {8, 8, 8, 0}, {5, 6, 5, 0}};
static const int depth_stencil_bits[][2] = {{0, 0}, {16, 0}, {24, 0}, {24, 8}};
static const int sample_counts[] = {0, 4};

enum {
    CONFIG_COUNT = COUNT_OF(color_bits) * COUNT_OF(depth_stencil_bits) * COUNT_OF(sample_counts),
    LARGEST_PBUFFER = 16384,
    ALL_APIS = EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT,
    ACCUM_BITS = 16,
};

static char config_handles[CONFIG_COUNT];

EGLint egl_config_id(EGLConfig config)
{
    uintptr_t index = (uintptr_t)config - (uintptr_t)config_handles;
    return index < CONFIG_COUNT ? (EGLint)index + 1 : 0;
}

bool egl_config_describe(EGLConfig config, struct surface_config *description)
{
    if (!egl_config_id(config))
        return false;
    size_t index = (size_t)egl_config_id(config) - 1;
    const int *color = color_bits[index % COUNT_OF(color_bits)];
    index /= COUNT_OF(color_bits);
    const int *depth = depth_stencil_bits[index % COUNT_OF(depth_stencil_bits)];
    int samples = sample_counts[index / COUNT_OF(depth_stencil_bits)];
    *description = (struct surface_config){color[0],
                                           color[1],
                                           color[2],
                                           color[3],
                                           depth[0],
                                           depth[1],
                                           samples ? 0 : ACCUM_BITS,
                                           samples,
                                           .double_buffered = true};
    return true;
}

// 0 if the config cannot be used for windows.
static xcb_visualid_t visual_of(const struct egl_display *display, const struct surface_config *is)
{
    xcb_visualid_t visual = 0;
    if (display->connection && is->red_bits == 8)
        x11_visuals(display->connection, display->screen, &visual, 1);
    return visual;
}

static bool find_attribute(EGLDisplay display, EGLConfig config, EGLint name,
                           struct config_attribute *found)
{
    struct surface_config is = {0};
    egl_config_describe(config, &is);
    // The others are asked for far more often, and need no look at the screen.
    bool of_windows =
        name == EGL_SURFACE_TYPE || name == EGL_NATIVE_VISUAL_ID || name == EGL_NATIVE_VISUAL_TYPE;
    xcb_visualid_t visual = of_windows ? visual_of(display, &is) : 0;
    const struct config_attribute attributes[] = {
        {EGL_CONFIG_ID, EXACTLY, egl_config_id(config)},
        {EGL_BUFFER_SIZE, AT_LEAST, is.red_bits + is.green_bits + is.blue_bits + is.alpha_bits},
        {EGL_RED_SIZE, AT_LEAST, is.red_bits},
        {EGL_GREEN_SIZE, AT_LEAST, is.green_bits},
        {EGL_BLUE_SIZE, AT_LEAST, is.blue_bits},
        {EGL_ALPHA_SIZE, AT_LEAST, is.alpha_bits},
        {EGL_DEPTH_SIZE, AT_LEAST, is.depth_bits},
        {EGL_STENCIL_SIZE, AT_LEAST, is.stencil_bits},
        {EGL_SAMPLES, AT_LEAST, is.samples},
        {EGL_SAMPLE_BUFFERS, AT_LEAST, is.samples > 0},
        {EGL_LUMINANCE_SIZE, AT_LEAST, 0},
        {EGL_ALPHA_MASK_SIZE, AT_LEAST, 0},
        {EGL_SURFACE_TYPE, HAS_BITS, EGL_PBUFFER_BIT | (visual ? EGL_WINDOW_BIT : 0)},
        {EGL_RENDERABLE_TYPE, HAS_BITS, ALL_APIS},
        {EGL_CONFORMANT, HAS_BITS, ALL_APIS},
        {EGL_COLOR_BUFFER_TYPE, EXACTLY, EGL_RGB_BUFFER},
        {EGL_CONFIG_CAVEAT, EXACTLY, EGL_NONE},
        {EGL_TRANSPARENT_TYPE, EXACTLY, EGL_NONE},
        {EGL_BIND_TO_TEXTURE_RGB, EXACTLY, EGL_FALSE},
        {EGL_BIND_TO_TEXTURE_RGBA, EXACTLY, EGL_FALSE},
        {EGL_NATIVE_RENDERABLE, EXACTLY, EGL_FALSE},
        {EGL_LEVEL, EXACTLY, 0},
        {EGL_MIN_SWAP_INTERVAL, EXACTLY, 0},
        {EGL_MAX_SWAP_INTERVAL, EXACTLY, 1},
        {EGL_MAX_PBUFFER_WIDTH, IGNORED, LARGEST_PBUFFER},
        {EGL_MAX_PBUFFER_HEIGHT, IGNORED, LARGEST_PBUFFER},
        {EGL_MAX_PBUFFER_PIXELS, IGNORED, LARGEST_PBUFFER * LARGEST_PBUFFER},
        {EGL_NATIVE_VISUAL_ID, IGNORED, (EGLint)visual},
        {EGL_NATIVE_VISUAL_TYPE, IGNORED, visual ? TrueColor : EGL_NONE},
        {EGL_TRANSPARENT_RED_VALUE, IGNORED, 0},
        {EGL_TRANSPARENT_GREEN_VALUE, IGNORED, 0},
        {EGL_TRANSPARENT_BLUE_VALUE, IGNORED, 0},
    };
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        *found = attributes[i];
        if (found->name == name)
            return true;
    }
    return false;
}

static bool matches(EGLDisplay display, EGLConfig config, const EGLint *wanted)
{
    EGLint id = egl_attribute(wanted, EGL_CONFIG_ID, EGL_DONT_CARE);
    if (id != EGL_DONT_CARE)
        return id == egl_config_id(config);
    struct config_attribute has;
    find_attribute(display, config, EGL_SURFACE_TYPE, &has);
    if (!config_attribute_satisfies(&has, egl_attribute(wanted, EGL_SURFACE_TYPE, EGL_WINDOW_BIT)))
        return false;
    for (; wanted && wanted[0] != EGL_NONE; wanted += 2) {
        find_attribute(display, config, wanted[0], &has);
        if (!config_attribute_satisfies(&has, wanted[1]))
            return false;
    }
    return true;
}

// EGL's order: more bits of the colours asked for, then less of everything.
static uint64_t rank(EGLConfig config, const EGLint *wanted)
{
    static const EGLint colors[] = {EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE};
    static const EGLint smaller_first[] = {EGL_BUFFER_SIZE, EGL_SAMPLES, EGL_DEPTH_SIZE,
                                           EGL_STENCIL_SIZE, EGL_CONFIG_ID};
    struct config_attribute has;
    uint64_t key = UINT8_MAX;
    for (size_t i = 0; i < COUNT_OF(colors); i++)
        if (egl_attribute(wanted, colors[i], 0) > 0 &&
            find_attribute(NULL, config, colors[i], &has))
            key -= (uint64_t)has.value;
    for (size_t i = 0; i < COUNT_OF(smaller_first); i++)
        if (find_attribute(NULL, config, smaller_first[i], &has))
            key = key << 8 | (uint64_t)has.value;
    return key;
}

static int compare_ranks(const void *a, const void *b, void *wanted)
{
    uint64_t first = rank(*(const EGLConfig *)a, wanted);
    uint64_t second = rank(*(const EGLConfig *)b, wanted);
    return (first > second) - (first < second);
}

EGL_ENTRY(EGLBoolean, eglChooseConfig, EGLDisplay display, const EGLint *wanted, EGLConfig *configs,
          EGLint room, EGLint *count)
{
    if (!egl_finish(egl_display_error(display)))
        return EGL_FALSE;
    if (!count)
        return egl_finish(EGL_BAD_PARAMETER);
    struct config_attribute known;
    for (const EGLint *pair = wanted; pair && pair[0] != EGL_NONE; pair += 2)
        if (!find_attribute(display, config_handles, pair[0], &known))
            return egl_finish(EGL_BAD_ATTRIBUTE);

    EGLConfig found[CONFIG_COUNT];
    EGLint total = 0;
    for (int i = 0; i < CONFIG_COUNT; i++)
        if (matches(display, &config_handles[i], wanted))
            found[total++] = &config_handles[i];
    qsort_r(found, (size_t)total, sizeof found[0], compare_ranks, (void *)wanted);
    for (*count = 0; *count < total && (!configs || *count < room); ++*count)
        if (configs)
            configs[*count] = found[*count];
    return EGL_TRUE;
}

EGL_ENTRY(EGLBoolean, eglGetConfigs, EGLDisplay display, EGLConfig *configs, EGLint room,
          EGLint *count)
{
    static const EGLint any[] = {EGL_SURFACE_TYPE, EGL_DONT_CARE, EGL_NONE};
    return entry_eglChooseConfig(display, any, configs, room, count);
}

EGL_ENTRY(EGLBoolean, eglGetConfigAttrib, EGLDisplay display, EGLConfig config, EGLint name,
          EGLint *value)
{
    struct config_attribute attribute;
    if (!egl_finish(egl_display_error(display)))
        return EGL_FALSE;
    if (!egl_config_id(config))
        return egl_finish(EGL_BAD_CONFIG);
    if (!find_attribute(display, config, name, &attribute))
        return egl_finish(EGL_BAD_ATTRIBUTE);
    if (value)
        *value = attribute.value;
    return egl_finish(value ? EGL_SUCCESS : EGL_BAD_PARAMETER);
}
