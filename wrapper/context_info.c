// Asks a context for its strings, version, extensions and limits.
#include "wrapper/context.h"
#include "wrapper/session.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    VALUE_LIMIT = 1024
};

// Limits whose names do not begin with GL_MAX_ or GL_MIN_.
static const GLenum other_limits[] = {
    GL_SUBPIXEL_BITS,
    GL_VIEWPORT_SUBPIXEL_BITS,
    GL_VIEWPORT_BOUNDS_RANGE,
    GL_POINT_SIZE_RANGE,
    GL_POINT_SIZE_GRANULARITY,
    GL_ALIASED_POINT_SIZE_RANGE,
    GL_LINE_WIDTH_RANGE,
    GL_LINE_WIDTH_GRANULARITY,
    GL_ALIASED_LINE_WIDTH_RANGE,
    GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT,
    GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,
    GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT,
    GL_FRAGMENT_INTERPOLATION_OFFSET_BITS,
    GL_LAYER_PROVOKING_VERTEX,
    GL_VIEWPORT_INDEX_PROVOKING_VERTEX,
    GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION,
    GL_PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED,
    GL_NUM_COMPRESSED_TEXTURE_FORMATS,
    GL_COMPRESSED_TEXTURE_FORMATS,
    GL_NUM_PROGRAM_BINARY_FORMATS,
    GL_PROGRAM_BINARY_FORMATS,
    GL_NUM_SHADER_BINARY_FORMATS,
    GL_SHADER_BINARY_FORMATS,
    GL_SHADER_COMPILER,
};

// Names that look like limits, but are state or belong to other queries.
static const char *const not_limits[] = {
    "GL_MAX_EXT",
    "GL_MIN_EXT",
    "GL_MAX_NAME_LENGTH",
    "GL_MAX_NUM_",
    "GL_MAX_WIDTH",
    "GL_MAX_HEIGHT",
    "GL_MAX_DEPTH",
    "GL_MAX_LAYERS",
    "GL_MAX_COMBINED_DIMENSIONS",
    "GL_MAX_CONVOLUTION_",
    "GL_MIN_SAMPLE_SHADING_VALUE",
    "GL_MAX_SHADER_COMPILER_THREADS",
    "GL_MAX_PROGRAM_NATIVE_",
    "GL_MAX_PROGRAM_A",
    "GL_MAX_PROGRAM_E",
    "GL_MAX_PROGRAM_I",
    "GL_MAX_PROGRAM_L",
    "GL_MAX_PROGRAM_P",
    "GL_MAX_PROGRAM_TEM",
    "GL_MAX_PROGRAM_TEX_",
};

static bool starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

static bool is_limit(const struct api_enum_info *info)
{
    for (size_t i = 0; i < COUNT_OF(other_limits); i++)
        if (info->value == other_limits[i])
            return true;
    if (!starts_with(info->name, "GL_MAX_") && !starts_with(info->name, "GL_MIN_"))
        return false;
    if (starts_with(info->name, "GL_MAX_DEPTH_"))
        return true;
    for (size_t i = 0; i < COUNT_OF(not_limits); i++)
        if (starts_with(info->name, not_limits[i]))
            return false;
    return true;
}

// Returns the number of values. Floats tell that and any fraction; large integers need more bits.
static size_t query_limit(struct context *context, GLenum name, double values[VALUE_LIMIT])
{
    if (name == GL_MAX_COMPUTE_WORK_GROUP_COUNT || name == GL_MAX_COMPUTE_WORK_GROUP_SIZE ||
        name == GL_MAX_COMPUTE_VARIABLE_GROUP_SIZE_ARB) {
        for (int axis = 0; axis < 3; axis++) {
            GLint value = 0;
            ASK(context, glGetIntegeri_v, {name}, {.i = axis}, {.p = &value});
            values[axis] = value;
        }
        return 3;
    }
    GLfloat floats[VALUE_LIMIT];
    GLint64 wide[VALUE_LIMIT];
    GLint narrow[VALUE_LIMIT];
    for (size_t i = 0; i < VALUE_LIMIT; i++)
        floats[i] = NAN;
    ASK(context, glGetFloatv, {name}, {.p = floats});
    size_t count = 0;
    for (; count < VALUE_LIMIT && !isnan(floats[count]); count++) {
        values[count] = floats[count];
        if (values[count] < 1 << 24 && values[count] > -1024)
            continue;
        if (context->features.functions[API_glGetInteger64v]) {
            ASK(context, glGetInteger64v, {name}, {.p = wide});
            values[count] = (double)wide[count];
        } else {
            ASK(context, glGetIntegerv, {name}, {.p = narrow});
            values[count] = narrow[count];
        }
    }
    return count;
}

static const char *query_string(struct context *context, GLenum name)
{
    const char *string = ASK(context, glGetString, {name}).p;
    return string ? string : "";
}

static void query_extensions(struct context *context, int version, struct text *names)
{
    if (version < 30) {
        text_print(names, "%s", query_string(context, GL_EXTENSIONS));
        return;
    }
    GLint count = api_get_integer(&context->state, GL_NUM_EXTENSIONS);
    for (int i = 0; i < count; i++) {
        const char *name = ASK(context, glGetStringi, {GL_EXTENSIONS}, {.i = i}).p;
        text_print(names, "%s%s", i ? " " : "", name ? name : "");
    }
}

static struct trace_api query_api(struct context *context, const char *version,
                                  struct text *extensions)
{
    const char *digits = version + strcspn(version, "0123456789");
    struct trace_api api = context->description.requested;
    api.es = starts_with(version, "OpenGL ES");
    api.version = digits[0] && digits[1] == '.' ? (digits[0] - '0') * 10 + (digits[2] - '0') : 10;
    query_extensions(context, api.version, extensions);
    api_features_add_extensions(&context->features, text_string(extensions));
    if (api.version >= (api.es ? 32 : 30)) {
        GLint flags = api_get_integer(&context->state, GL_CONTEXT_FLAGS);
        api.forward_compatible = flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT;
        api.debug = flags & GL_CONTEXT_FLAG_DEBUG_BIT;
        api.robust = flags & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT;
        api.no_error = flags & GL_CONTEXT_FLAG_NO_ERROR_BIT;
    }
    api.core =
        !api.es && api.version == 31 && !context->features.extensions[API_GL_ARB_compatibility];
    if (!api.es && api.version >= 32)
        api.core =
            api_get_integer(&context->state, GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT;
    return api;
}

static void write_with_limits(struct context *context, struct trace_event *event)
{
    ARRAY(struct trace_limit) limits = {0};
    for (size_t i = 0; i < api_enum_count; i++) {
        GLenum name = api_enums[i].value;
        bool is_repeat = limits.count && limits.items[limits.count - 1].name == name;
        if (is_repeat || !is_limit(&api_enums[i]) || !context_has(context, name))
            continue;
        double values[VALUE_LIMIT];
        size_t count = query_limit(context, name, values);
        if (!context_query_failed(context) && count)
            ARRAY_PUSH(limits, (struct trace_limit){
                                   name, {alloc_copy(values, count * sizeof *values), count}});
    }
    event->context_info.limits.items = limits.items;
    event->context_info.limits.count = limits.count;
    session_write(event);
    for (size_t i = 0; i < limits.count; i++)
        free((void *)limits.items[i].values.items);
    free(limits.items);
}

void context_describe(struct context *context)
{
    struct trace_event event = {TRACE_CONTEXT_INFO};
    struct trace_context_info *info = &event.context_info;
    struct api_features *features = &context->features;
    struct text extensions = {0};
    context_take_error(context);
    info->context = context->description.id;
    info->version = query_string(context, GL_VERSION);
    info->api = query_api(context, info->version, &extensions);
    features->es = info->api.es;
    features->core = info->api.core;
    features->forward_compatible = info->api.forward_compatible;
    features->version = info->api.version;
    api_features_derive(features);

    // Only now is it known how to keep a query that fails from being reported.
    context_settle(context);
    context->may_debug = true;
    info->vendor = query_string(context, GL_VENDOR);
    info->renderer = query_string(context, GL_RENDERER);
    if (context_has(context, GL_SHADING_LANGUAGE_VERSION))
        info->glsl_version = query_string(context, GL_SHADING_LANGUAGE_VERSION);
    info->extensions = text_string(&extensions);
    write_with_limits(context, &event);
    context->may_debug = context->muted;
    context_settle(context);
    text_free(&extensions);
}
