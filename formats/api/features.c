#include "formats/api/features.h"

#include "formats/base/alloc.h"

#include <stdio.h>
#include <string.h>

#define BITMAP_ENUMS (8 * sizeof((struct api_features *)0)->enums)

static bool meets(const struct api_features *features, const struct api_requirement *requirement)
{
    int since = features->es ? requirement->es_version : requirement->gl_version;
    if (features->core && requirement->removed_from_core)
        return false;
    if (api_is_es1(features) ? requirement->in_es1 : since && features->version >= since)
        return true;
    for (int i = 0; i < requirement->extension_count; i++)
        if (features->extensions[requirement->extensions[i]])
            return true;
    return false;
}

void api_features_add_extensions(struct api_features *features, const char *names)
{
    char name[128];
    for (int used; sscanf(names, "%127s%n", name, &used) == 1; names += used) {
        enum api_extension extension = api_find_extension(name);
        if (extension != API_EXTENSION_COUNT)
            features->extensions[extension] = true;
    }
}

// gl.xml lists these under a version or an extension that gives them only together with another.
static const struct {
    enum api_function function;
    enum api_extension also_needs;
} joint_functions[] = {
    {API_glGetnColorTable, API_GL_ARB_imaging},
    {API_glGetnColorTableARB, API_GL_ARB_imaging},
    {API_glGetnConvolutionFilter, API_GL_ARB_imaging},
    {API_glGetnConvolutionFilterARB, API_GL_ARB_imaging},
    {API_glGetnHistogram, API_GL_ARB_imaging},
    {API_glGetnHistogramARB, API_GL_ARB_imaging},
    {API_glGetnMinmax, API_GL_ARB_imaging},
    {API_glGetnMinmaxARB, API_GL_ARB_imaging},
    {API_glGetnSeparableFilter, API_GL_ARB_imaging},
    {API_glGetnSeparableFilterARB, API_GL_ARB_imaging},
    {API_glDepthRangeArraydvNV, API_GL_NV_depth_buffer_float},
    {API_glDepthRangeIndexeddNV, API_GL_NV_depth_buffer_float},
};

void api_features_derive(struct api_features *features)
{
    for (int i = 0; i < API_FUNCTION_COUNT; i++)
        features->functions[i] = meets(features, &api_functions[i].requirement);
    features->functions[API_glGetBufferSubData] |= features->webgl == 2; // in place of mapping
    for (size_t i = 0; i < COUNT_OF(joint_functions); i++)
        features->functions[joint_functions[i].function] &=
            features->extensions[joint_functions[i].also_needs];
    memset(features->enums, 0, sizeof features->enums);
    for (size_t i = 0; i < api_enum_count && api_enums[i].value < BITMAP_ENUMS; i++)
        if (!api_enums[i].is_bit && meets(features, &api_enums[i].requirement))
            features->enums[api_enums[i].value / 8] |= 1U << api_enums[i].value % 8;
}

bool api_features_have_enum(const struct api_features *features, GLenum value)
{
    if (value < BITMAP_ENUMS)
        return features->enums[value / 8] >> value % 8 & 1;
    for (size_t i = api_enum_count; api_enums[i - 1].value >= value; i--)
        if (api_enums[i - 1].value == value && meets(features, &api_enums[i - 1].requirement))
            return true;
    return false;
}
