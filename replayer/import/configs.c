// A surface's format, from what the program asked for and what it was told.
#include "replayer/import/converter.h"

#define MOST_CONFIGS 100000

// From glx.xml. In glXChooseVisual's list, these have no value after them.
enum {
    GLX_USE_GL = 1,
    GLX_RGBA = 4,
    GLX_DOUBLEBUFFER = 5,
    GLX_STEREO = 6,
};

struct config_facts {
    struct config_values told, asked;
    uint64_t same_as; // of a visual, the key of its config
};

// Each attribute's name in GLX, EGL, WGL and GL, none of which means anything else in the others'
// lists of attributes. `usual` is what apitrace replays on.
static const struct {
    int names[4];
    int usual;
} attributes[CONFIG_ATTRIBUTE_COUNT] = {
    [CONFIG_RED] = {{8, 0x3024, 0x2015, GL_RED_BITS}, 8},
    [CONFIG_GREEN] = {{9, 0x3023, 0x2017, GL_GREEN_BITS}, 8},
    [CONFIG_BLUE] = {{10, 0x3022, 0x2019, GL_BLUE_BITS}, 8},
    [CONFIG_ALPHA] = {{11, 0x3021, 0x201B, GL_ALPHA_BITS}, 8},
    [CONFIG_DEPTH] = {{12, 0x3025, 0x2022, GL_DEPTH_BITS}, 24},
    [CONFIG_STENCIL] = {{13, 0x3026, 0x2023, GL_STENCIL_BITS}, 8},
    [CONFIG_SAMPLES] = {{100001, 0x3031, 0x2042, GL_SAMPLES}},
    [CONFIG_ACCUM] = {{14, 0x201E, GL_ACCUM_RED_BITS}},
    [CONFIG_DOUBLE_BUFFERED] = {{GLX_DOUBLEBUFFER, 0x2011}, true},
    [CONFIG_SRGB] = {{0x20B2, 0x20A9}},
    [CONFIG_STEREO] = {{GLX_STEREO, 0x2012}},
    [CONFIG_AUX_BUFFERS] = {{7, 0x2024}},
};

// A negative value leaves the choice open.
static void set(struct config_values *config, enum config_attribute attribute, int64_t value)
{
    enum {
        LARGEST = 32
    };
    if (value < (attribute <= CONFIG_BLUE) || value > LARGEST)
        return;
    config->known[attribute] = true;
    config->values[attribute] = (int)value;
}

void config_learn_answer(struct config_values *told, GLenum name, int64_t value)
{
    for (int attribute = 0; name && attribute < CONFIG_ATTRIBUTE_COUNT; attribute++)
        for (size_t i = 0; i < COUNT_OF(attributes[attribute].names); i++)
            if ((GLenum)attributes[attribute].names[i] == name)
                set(told, (enum config_attribute)attribute, value);
}

uint64_t config_key(const struct value *config)
{
    enum {
        VISUAL_ID = 1 // in XVisualInfo
    };
    if (config->kind != VALUE_ARRAY)
        return (uint64_t)config->integer;
    return (uint64_t)value_item(value_item(config, 0), VISUAL_ID)->integer | UINT64_C(1) << 63;
}

// The second pass, which learns nothing, gets one that is thrown away.
static struct config_facts *facts_of(struct converter *converter, const struct value *config)
{
    static struct config_facts unused;
    struct id_map *configs = &converter->facts->configs;
    if (converter->writer || !config_key(config) || configs->count >= MOST_CONFIGS)
        return &unused;
    return fact_for(configs, config_key(config), sizeof(struct config_facts));
}

bool config_describe(const struct converter *converter, uint64_t key,
                     const struct surface_facts *surface, struct trace_config *config)
{
    static const struct config_facts nothing;
    const struct config_facts *own = id_map_get(&converter->facts->configs, key);
    own = own ? own : &nothing;
    const struct config_facts *same = id_map_get(&converter->facts->configs, own->same_as);
    same = same ? same : &nothing;
    // The first that knows an attribute decides. A request tells only the least size of a buffer.
    const struct config_values *const sources[] = {surface ? &surface->told : &nothing.told,
                                                   &own->told, &same->told, &own->asked,
                                                   &same->asked};
    enum {
        FIRST_REQUEST = 3
    };
    int values[CONFIG_ATTRIBUTE_COUNT];
    bool guessed = false, accum_told = false;
    for (int attribute = 0; attribute < CONFIG_ATTRIBUTE_COUNT; attribute++) {
        size_t i = 0, usable = attribute < CONFIG_SAMPLES ? FIRST_REQUEST : COUNT_OF(sources);
        while (i < usable && !sources[i]->known[attribute])
            i++;
        values[attribute] =
            i < usable ? sources[i]->values[attribute] : attributes[attribute].usual;
        guessed |= attribute <= CONFIG_SAMPLES && i >= FIRST_REQUEST;
        accum_told |= attribute == CONFIG_ACCUM && i < FIRST_REQUEST;
    }
    if (!accum_told && (values[CONFIG_ACCUM] || converter->facts->used.functions[API_glAccum]))
        values[CONFIG_ACCUM] = 16;
    *config = (struct trace_config){values[CONFIG_RED],   values[CONFIG_GREEN],
                                    values[CONFIG_BLUE],  values[CONFIG_ALPHA],
                                    values[CONFIG_DEPTH], values[CONFIG_STENCIL],
                                    values[CONFIG_ACCUM], values[CONFIG_SAMPLES],
                                    values[CONFIG_SRGB],  values[CONFIG_DOUBLE_BUFFERED]};
    // A trace of ours cannot describe these.
    return guessed || values[CONFIG_STEREO] || values[CONFIG_AUX_BUFFERS];
}

// The attributes, and the configs that have them.
static void choose_configs(struct converter *converter, const struct value *const *args)
{
    struct config_values asked = {0};
    for (size_t i = 0; value_item(args[0], i)->integer; i += 2)
        config_learn_answer(&asked, (GLenum)args[0]->items[i].integer,
                            value_item(args[0], i + 1)->integer);
    for (size_t i = 0; value_item(args[1], i)->integer; i++)
        facts_of(converter, &args[1]->items[i])->asked = asked;
}

static void choose_visual(struct converter *converter, const struct value *const *args)
{
    struct config_values *asked = &facts_of(converter, args[1])->asked;
    set(asked, CONFIG_DOUBLE_BUFFERED, false);
    for (size_t i = 0; value_item(args[0], i)->integer; i++) {
        GLenum name = (GLenum)args[0]->items[i].integer;
        bool alone = name == GLX_USE_GL || (name >= GLX_RGBA && name <= GLX_STEREO);
        config_learn_answer(asked, name, alone ? true : value_item(args[0], ++i)->integer);
    }
}

static void get_visual(struct converter *converter, const struct value *const *args)
{
    facts_of(converter, args[1])->same_as = config_key(args[0]);
}

// The config, one or more names, and their values.
static void get_attributes(struct converter *converter, const struct value *const *args)
{
    // GLX returns an error code, and the others whether they succeeded.
    bool is_glx = converter->call->signature->name[0] == 'g';
    if ((converter->call->result.integer != 0) == is_glx)
        return;
    for (size_t i = 0; value_item(args[2], i)->kind != VALUE_NULL; i++) {
        const struct value *name = args[1]->kind == VALUE_ARRAY ? value_item(args[1], i) : args[1];
        config_learn_answer(&facts_of(converter, args[0])->told, (GLenum)name->integer,
                            args[2]->items[i].integer);
    }
}

static void describe_pixel_format(struct converter *converter, const struct value *const *args)
{
    // The members of PIXELFORMATDESCRIPTOR, and the flag among the third.
    enum {
        FLAGS = 2,
        DOUBLE_BUFFERED_FLAG = 1
    };
    static const int members[] = {
        [CONFIG_RED] = 5,    [CONFIG_GREEN] = 7,    [CONFIG_BLUE] = 9,  [CONFIG_ALPHA] = 11,
        [CONFIG_DEPTH] = 18, [CONFIG_STENCIL] = 19, [CONFIG_ACCUM] = 14};
    const struct value *descriptor = value_item(args[1], 0);
    if (!converter->call->result.integer || descriptor->kind != VALUE_ARRAY)
        return;
    struct config_values *told = &facts_of(converter, args[0])->told;
    for (size_t i = 0; i < COUNT_OF(members); i++)
        if (members[i])
            set(told, (enum config_attribute)i,
                value_item(descriptor, (size_t)members[i])->integer);
    set(told, CONFIG_DOUBLE_BUFFERED,
        value_item(descriptor, FLAGS)->integer & DOUBLE_BUFFERED_FLAG);
}

static void set_pixel_format(struct converter *converter, const struct value *const *args)
{
    if (converter->call->result.integer && args[1]->integer)
        id_map_put(&converter->pixel_formats, (uint64_t)args[0]->integer,
                   (void *)(intptr_t)args[1]->integer);
}

const struct window_function config_functions[] = {
    {"glXChooseVisual", choose_visual, {2, THE_RESULT}},
    {"glXChooseFBConfig", choose_configs, {2, THE_RESULT}},
    {"glXChooseFBConfigSGIX", choose_configs, {2, THE_RESULT}},
    {"eglChooseConfig", choose_configs, {1, 2}},
    {"wglChoosePixelFormatARB", choose_configs, {1, 4}},
    {"wglChoosePixelFormatEXT", choose_configs, {1, 4}},
    {"glXGetVisualFromFBConfig", get_visual, {1, THE_RESULT}},
    {"glXGetConfig", get_attributes, {1, 2, 3}},
    {"glXGetFBConfigAttrib", get_attributes, {1, 2, 3}},
    {"glXGetFBConfigAttribSGIX", get_attributes, {1, 2, 3}},
    {"eglGetConfigAttrib", get_attributes, {1, 2, 3}},
    {"wglGetPixelFormatAttribivARB", get_attributes, {1, 4, 5}},
    {"wglGetPixelFormatAttribivEXT", get_attributes, {1, 4, 5}},
    {"wglDescribePixelFormat", describe_pixel_format, {1, 3}},
    {"wglSetPixelFormat", set_pixel_format, {0, 1}},
    {NULL},
};
