// The configs, and the visuals that stand for them.
#include "formats/base/alloc.h"
#include "validator/layer/egl/matching.h"
#include "validator/layer/glx/glx.h"

#include <stdlib.h>
#include <string.h>

// A server may have fewer visuals than we have configs. The first configs then get them, so each
// list starts with the choice that serves most programs.
static const int alpha_bits[] = {8, 0};
static const bool double_buffered[] = {true, false};
static const int sample_counts[] = {0, 4};
static const int depth_stencil_bits[][2] = {{24, 8}, {24, 0}, {16, 0}, {0, 0}};
static const bool srgb[] = {false, true};

enum {
    CONFIG_COUNT = COUNT_OF(alpha_bits) * COUNT_OF(double_buffered) * COUNT_OF(sample_counts) *
                   COUNT_OF(depth_stencil_bits) * COUNT_OF(srgb),
    LARGEST_PBUFFER = 16384,
    ACCUM_BITS = 16,
    MOST_VISUAL_ATTRIBUTES = 64,
};

struct screen_configs {
    const struct x11_connection *connection;
    int screen;
    int visual_count;
    struct __GLXFBConfigRec configs[CONFIG_COUNT];
};

static ARRAY(struct screen_configs *) screens;

static size_t next_digit(size_t *number, size_t base)
{
    size_t digit = *number % base;
    *number /= base;
    return digit;
}

static struct surface_config describe(size_t index)
{
    struct surface_config is = {8, 8, 8};
    is.double_buffered = double_buffered[next_digit(&index, COUNT_OF(double_buffered))];
    is.samples = sample_counts[next_digit(&index, COUNT_OF(sample_counts))];
    is.srgb = srgb[next_digit(&index, COUNT_OF(srgb))];
    is.alpha_bits = alpha_bits[next_digit(&index, COUNT_OF(alpha_bits))];
    is.depth_bits = depth_stencil_bits[index][0];
    is.stencil_bits = depth_stencil_bits[index][1];
    is.accum_bits = is.samples ? 0 : ACCUM_BITS;
    return is;
}

static struct screen_configs *add_screen(const struct x11_connection *connection, int screen)
{
    struct screen_configs *made = NEW(struct screen_configs);
    xcb_visualid_t visuals[CONFIG_COUNT];
    *made = (struct screen_configs){connection, screen,
                                    x11_visuals(connection, screen, visuals, CONFIG_COUNT)};
    for (int i = 0; i < CONFIG_COUNT && made->visual_count; i++)
        made->configs[i] = (struct __GLXFBConfigRec){describe((size_t)i), i + 1, screen,
                                                     visuals[i % made->visual_count]};
    ARRAY_PUSH(screens, made);
    return made;
}

static struct screen_configs *configs_of(Display *display, int screen)
{
    layer_lock();
    const struct x11_connection *connection = x11_connection_of_display(display);
    struct screen_configs *found = NULL;
    for (size_t i = 0; i < screens.count && !found; i++)
        if (screens.items[i]->connection == connection && screens.items[i]->screen == screen)
            found = screens.items[i];
    if (!found)
        found = add_screen(connection, screen);
    layer_unlock();
    return found;
}

GLXFBConfig glx_config_of_visual(Display *display, const XVisualInfo *visual)
{
    struct screen_configs *screen = visual ? configs_of(display, visual->screen) : NULL;
    for (int i = 0; screen && i < screen->visual_count; i++)
        if (screen->configs[i].visual == visual->visualid)
            return &screen->configs[i];
    return NULL;
}

int glx_attribute(const int *list, int name, int fallback)
{
    for (; list && list[0] != None; list += 2)
        if (list[0] == name)
            fallback = list[1];
    return fallback;
}

static bool find_attribute(GLXFBConfig config, int name, struct config_attribute *found)
{
    const struct surface_config *is = &config->description;
    const struct config_attribute attributes[] = {
        {GLX_FBCONFIG_ID, EXACTLY, config->id},
        {GLX_USE_GL, IGNORED, True},
        {GLX_RGBA, IGNORED, True},
        {GLX_SCREEN, IGNORED, config->screen},
        {GLX_VISUAL_ID, IGNORED, (int)config->visual},
        {GLX_BUFFER_SIZE, AT_LEAST, is->red_bits + is->green_bits + is->blue_bits + is->alpha_bits},
        {GLX_LEVEL, EXACTLY, 0},
        {GLX_DOUBLEBUFFER, EXACTLY, is->double_buffered},
        {GLX_STEREO, EXACTLY, False},
        {GLX_AUX_BUFFERS, AT_LEAST, 0},
        {GLX_RED_SIZE, AT_LEAST, is->red_bits},
        {GLX_GREEN_SIZE, AT_LEAST, is->green_bits},
        {GLX_BLUE_SIZE, AT_LEAST, is->blue_bits},
        {GLX_ALPHA_SIZE, AT_LEAST, is->alpha_bits},
        {GLX_DEPTH_SIZE, AT_LEAST, is->depth_bits},
        {GLX_STENCIL_SIZE, AT_LEAST, is->stencil_bits},
        {GLX_ACCUM_RED_SIZE, AT_LEAST, is->accum_bits},
        {GLX_ACCUM_GREEN_SIZE, AT_LEAST, is->accum_bits},
        {GLX_ACCUM_BLUE_SIZE, AT_LEAST, is->accum_bits},
        {GLX_ACCUM_ALPHA_SIZE, AT_LEAST, is->accum_bits},
        {GLX_SAMPLES, AT_LEAST, is->samples},
        {GLX_SAMPLE_BUFFERS, AT_LEAST, is->samples > 0},
        {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, EXACTLY, is->srgb},
        {GLX_RENDER_TYPE, HAS_BITS, GLX_RGBA_BIT},
        {GLX_DRAWABLE_TYPE, HAS_BITS, GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT},
        {GLX_X_RENDERABLE, EXACTLY, True},
        {GLX_X_VISUAL_TYPE, EXACTLY, GLX_TRUE_COLOR},
        {GLX_CONFIG_CAVEAT, EXACTLY, GLX_NONE},
        {GLX_TRANSPARENT_TYPE, EXACTLY, GLX_NONE},
        {GLX_TRANSPARENT_INDEX_VALUE, IGNORED, 0},
        {GLX_TRANSPARENT_RED_VALUE, IGNORED, 0},
        {GLX_TRANSPARENT_GREEN_VALUE, IGNORED, 0},
        {GLX_TRANSPARENT_BLUE_VALUE, IGNORED, 0},
        {GLX_TRANSPARENT_ALPHA_VALUE, IGNORED, 0},
        {GLX_MAX_PBUFFER_WIDTH, IGNORED, LARGEST_PBUFFER},
        {GLX_MAX_PBUFFER_HEIGHT, IGNORED, LARGEST_PBUFFER},
        {GLX_MAX_PBUFFER_PIXELS, IGNORED, LARGEST_PBUFFER * LARGEST_PBUFFER},
    };
    for (size_t i = 0; i < COUNT_OF(attributes); i++) {
        *found = attributes[i];
        if (found->name == name)
            return true;
    }
    return false;
}

static bool matches(GLXFBConfig config, const int *wanted)
{
    int id = glx_attribute(wanted, GLX_FBCONFIG_ID, (int)GLX_DONT_CARE);
    if (id != (int)GLX_DONT_CARE)
        return id == config->id;
    for (struct config_attribute has; wanted && wanted[0] != None; wanted += 2) {
        // Programs say "no" to the attributes of extensions without asking whether they exist.
        if (!find_attribute(config, wanted[0], &has))
            has = (struct config_attribute){wanted[0], EXACTLY, 0};
        if (!config_attribute_satisfies(&has, wanted[1]))
            return false;
    }
    return true;
}

// The order of GLX 1.4, table 3.4. Every config has the same red, green and blue.
static uint64_t rank(GLXFBConfig config, const int *wanted)
{
    const struct surface_config *is = &config->description;
    bool wants_alpha = glx_attribute(wanted, GLX_ALPHA_SIZE, 0) > 0;
    bool wants_depth = glx_attribute(wanted, GLX_DEPTH_SIZE, 0) > 0;
    const int smaller_first[] = {wants_alpha ? 0 : is->alpha_bits,
                                 is->double_buffered,
                                 is->samples,
                                 wants_depth || is->depth_bits ? UINT8_MAX - is->depth_bits : 0,
                                 is->stencil_bits,
                                 config->id};
    uint64_t key = 0;
    for (size_t i = 0; i < COUNT_OF(smaller_first); i++)
        key = key << 8 | (uint64_t)smaller_first[i];
    return key;
}

static int compare_ranks(const void *a, const void *b, void *wanted)
{
    uint64_t first = rank(*(const GLXFBConfig *)a, wanted);
    uint64_t second = rank(*(const GLXFBConfig *)b, wanted);
    return (first > second) - (first < second);
}

// The program frees the list with XFree.
static GLXFBConfig *choose(struct screen_configs *screen, int among, const int *wanted, int *count)
{
    GLXFBConfig *found = alloc_zeroed(CONFIG_COUNT, sizeof(GLXFBConfig));
    *count = 0;
    for (int i = 0; screen->visual_count && i < among; i++)
        if (matches(&screen->configs[i], wanted))
            found[(*count)++] = &screen->configs[i];
    qsort_r(found, (size_t)*count, sizeof(GLXFBConfig), compare_ranks, (void *)wanted);
    if (*count)
        return found;
    free(found);
    return NULL;
}

GLX_ENTRY(GLXFBConfig *, glXChooseFBConfig, Display *display, int screen, const int *wanted,
          int *count)
{
    return choose(configs_of(display, screen), CONFIG_COUNT, wanted, count);
}

GLX_ENTRY(GLXFBConfig *, glXGetFBConfigs, Display *display, int screen, int *count)
{
    return entry_glXChooseFBConfig(display, screen, NULL, count);
}

GLX_ENTRY(int, glXGetFBConfigAttrib, Display *display, GLXFBConfig config, int name, int *value)
{
    (void)display;
    struct config_attribute attribute;
    if (!find_attribute(config, name, &attribute))
        return GLX_BAD_ATTRIBUTE;
    *value = attribute.value;
    return Success;
}

GLX_ENTRY(XVisualInfo *, glXGetVisualFromFBConfig, Display *display, GLXFBConfig config)
{
    int count;
    return XGetVisualInfo(display, VisualIDMask | VisualScreenMask,
                          &(XVisualInfo){.visualid = config->visual, .screen = config->screen},
                          &count);
}

GLX_ENTRY(int, glXGetConfig, Display *display, XVisualInfo *visual, int name, int *value)
{
    GLXFBConfig config = glx_config_of_visual(display, visual);
    if (config)
        return entry_glXGetFBConfigAttrib(display, config, name, value);
    if (name != GLX_USE_GL)
        return GLX_BAD_VISUAL;
    *value = False;
    return Success;
}

// In this older kind of list, a boolean attribute has no value.
GLX_ENTRY(XVisualInfo *, glXChooseVisual, Display *display, int screen, const int *list)
{
    int wanted[2 * MOST_VISUAL_ATTRIBUTES + 1] = {0};
    for (size_t at = 0; list && *list != None && at + 2 < COUNT_OF(wanted); at += 2) {
        int name = *list++;
        bool boolean = name == GLX_USE_GL || name == GLX_RGBA || name == GLX_DOUBLEBUFFER ||
                       name == GLX_STEREO;
        wanted[at] = name;
        wanted[at + 1] = boolean ? True : *list++;
    }
    if (!glx_attribute(wanted, GLX_RGBA, False))
        return NULL;
    struct screen_configs *configs = configs_of(display, screen);
    int count;
    GLXFBConfig *found = choose(configs, configs->visual_count, wanted, &count);
    bool wants_two_buffers = glx_attribute(wanted, GLX_DOUBLEBUFFER, False);
    XVisualInfo *visual = NULL;
    for (int i = 0; i < count && !visual; i++)
        if (found[i]->description.double_buffered == wants_two_buffers)
            visual = entry_glXGetVisualFromFBConfig(display, found[i]);
    free(found);
    return visual;
}
