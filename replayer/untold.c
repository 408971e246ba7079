#include "replayer/untold.h"

#include "formats/api/roles.h"
#include "formats/base/alloc.h"
#include "reference/state/framebuffer.h"
#include "reference/state/native.h"
#include "validator/layer/layer.h"

#include <string.h>

void untold_fill_features(const struct trace_api *requested, const struct trace_context_info *info,
                          struct api_features *features)
{
    const struct trace_api *api = info ? &info->api : requested;
    *features = (struct api_features){api->es, api->core && !api->es, api->forward_compatible};
    features->version = api->es && api->version < 20 ? api->version : 0;
    if (!info || !*info->extensions || info->more_extensions)
        native_features(features);
    else if (!*info->version)
        features->version = api->es ? NATIVE_ES_VERSION : NATIVE_GL_VERSION;
    if ((info && (!info->partial || *info->version)) || api->version > features->version)
        features->version = api->version;
    if (info)
        api_features_add_extensions(features, info->extensions);
}

void untold_widen_limits(struct limits *limits)
{
    enum {
        LARGEST_SIDE = 32768
    };
    static const struct {
        GLenum name;
        double value;
    } widest[] = {
        {GL_MAX_TEXTURE_SIZE, LARGEST_SIDE},
        {GL_MAX_3D_TEXTURE_SIZE, LARGEST_SIDE},
        {GL_MAX_CUBE_MAP_TEXTURE_SIZE, LARGEST_SIDE},
        {GL_MAX_RECTANGLE_TEXTURE_SIZE, LARGEST_SIDE},
        {GL_MAX_RENDERBUFFER_SIZE, LARGEST_SIDE},
        {GL_MAX_ARRAY_TEXTURE_LAYERS, LARGEST_SIDE},
        {GL_MAX_FRAMEBUFFER_WIDTH, LARGEST_SIDE},
        {GL_MAX_FRAMEBUFFER_HEIGHT, LARGEST_SIDE},
        {GL_MAX_FRAMEBUFFER_LAYERS, LARGEST_SIDE},
        {GL_MAX_TEXTURE_BUFFER_SIZE, INT32_MAX},
        {GL_MAX_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_COLOR_TEXTURE_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_DEPTH_TEXTURE_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_INTEGER_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_FRAMEBUFFER_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_IMAGE_SAMPLES, MAX_STORED_SAMPLES},
        {GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_TEXTURE_UNITS},
        {GL_MAX_IMAGE_UNITS, MAX_TEXTURE_UNITS},
        {GL_MAX_VERTEX_ATTRIBS, MAX_VERTEX_ATTRIBS},
        {GL_MAX_VERTEX_ATTRIB_BINDINGS, MAX_VERTEX_ATTRIBS},
        {GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET, INT32_MAX},
        {GL_MAX_VERTEX_ATTRIB_STRIDE, INT32_MAX},
        {GL_MAX_UNIFORM_BUFFER_BINDINGS, MAX_BUFFER_BINDINGS},
        {GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS, MAX_BUFFER_BINDINGS},
        {GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS, MAX_BUFFER_BINDINGS},
        {GL_MAX_UNIFORM_BLOCK_SIZE, 1 << 27},
        {GL_MAX_SHADER_STORAGE_BLOCK_SIZE, INT32_MAX},
        {GL_MAX_COMPUTE_SHARED_MEMORY_SIZE, 1 << 16},
        {GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, 2048},
        {GL_MAX_GEOMETRY_OUTPUT_VERTICES, 1024},
        {GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, 16384},
        {GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, 1},
        {GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, 1},
        {GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT, 1},
        {GL_MAX_LABEL_LENGTH, 1 << 16},
        {GL_MAX_DEBUG_MESSAGE_LENGTH, 1 << 16},
        {GL_MAX_DEBUG_GROUP_STACK_DEPTH, 1024},
    };
    for (size_t i = 0; i < COUNT_OF(widest); i++)
        limits_set(limits, widest[i].name, &widest[i].value, 1);
    limits_set(limits, GL_MAX_VIEWPORT_DIMS, (double[]){LARGEST_SIDE, LARGEST_SIDE}, 2);
    limits_set(limits, GL_MAX_COMPUTE_WORK_GROUP_COUNT, (double[]){INT32_MAX, 65535, 65535}, 3);
    limits_set(limits, GL_MAX_COMPUTE_WORK_GROUP_SIZE, (double[]){2048, 2048, 1024}, 3);
}

bool untold_window_decides(const struct context *context, enum api_function function)
{
    static const char *const rules[] = {
        "blit/depth-stencil-format-mismatch", "blit/resolve-format-mismatch",
        "blit/sample-count-mismatch",         "blit/scaled-resolve-misused",
        "color-buffer/not-in-window",         "copy-texture/conversion-not-in-es",
        "read-pixels/pair-not-offered",
    };
    const struct verdict *verdict = verdict_current();
    if (!verdict->refusals || !(api_roles[function].flags & API_DIRECT ||
                                framebuffer_is_window(context->framebuffers->draw) ||
                                framebuffer_is_window(context->framebuffers->read)))
        return false;
    int about_window = 0;
    for (int v = 0; v < verdict->count; v++)
        for (size_t i = 0; i < COUNT_OF(rules); i++)
            about_window += strcmp(verdict->violations[v].rule->id, rules[i]) == 0;
    return about_window >= verdict->refusals;
}
