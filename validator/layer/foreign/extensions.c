// Which enums and functions come from extensions that the reference does not implement.
#include "formats/base/alloc.h"
#include "reference/state/native.h"
#include "validator/layer/foreign/foreign.h"

// Khronos gives vendors their values from this range, and gl.xml lacks some of those in use.
enum {
    FIRST_VENDOR_ENUM = 0x8000,
    LAST_VENDOR_ENUM = 0x9FFF,
};

// Extensions that let a function take a value which exists without them.
static const struct {
    enum api_extension extension;
    enum api_function function; // API_FUNCTION_COUNT for any
    GLenum value;
} relaxations[] = {
    {API_GL_APPLE_texture_format_BGRA8888, API_FUNCTION_COUNT, GL_BGRA},
    {API_GL_ARB_imaging, API_glMatrixMode, GL_COLOR},
    {API_GL_EXT_blend_logic_op, API_glBlendEquation, GL_LOGIC_OP},
    {API_GL_MESA_bgra, API_FUNCTION_COUNT, GL_BGRA},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquation, GL_ZERO},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquationi, GL_ZERO},
    {API_GL_NV_blend_equation_advanced, API_FUNCTION_COUNT, GL_INVERT},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquation, GL_RED},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquation, GL_GREEN},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquation, GL_BLUE},
    {API_GL_NV_blend_equation_advanced, API_glBlendEquation, GL_XOR},
    {API_GL_NV_read_buffer_front, API_glReadBufferNV, GL_FRONT},
    {API_GL_NV_read_buffer_front, API_glReadBuffer, GL_FRONT},
};

static const enum api_extension harmless_extensions[] = {
    // These only measure, wait or tell.
    API_GL_AMD_debug_output,
    API_GL_AMD_performance_monitor,
    API_GL_ANGLE_translated_shader_source,
    API_GL_APPLE_fence,
    API_GL_GREMEDY_frame_terminator,
    API_GL_GREMEDY_string_marker,
    API_GL_INTEL_performance_query,
    API_GL_MESA_resize_buffers,
    API_GL_NV_fence,
    API_GL_NV_internalformat_sample_query,
    API_GL_NV_query_resource,
    API_GL_NV_query_resource_tag,
    API_GL_QCOM_shader_framebuffer_fetch_noncoherent,
    // The state of these acts only through a capability or a blend equation, which is foreign too.
    API_GL_ATI_pn_triangles,
    API_GL_EXT_depth_bounds_test,
    API_GL_EXT_raster_multisample,
    API_GL_NV_blend_equation_advanced,
    API_GL_NV_clip_space_w_scaling,
    API_GL_NV_conservative_raster,
    API_GL_NV_conservative_raster_dilate,
    API_GL_NV_conservative_raster_pre_snap_triangles,
    API_GL_NV_fragment_coverage_to_color,
    API_GL_NV_register_combiners,
    API_GL_NV_register_combiners2,
    API_GL_NV_scissor_exclusive,
    API_GL_NV_shading_rate_image,
    API_GL_QCOM_alpha_test,
};

// The index of the first name whose value is not below this one.
static size_t first_name_of(GLenum value)
{
    size_t low = 0;
    for (size_t high = api_enum_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (api_enums[middle].value < value)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool enum_is_foreign(const struct context *context, GLenum value)
{
    bool foreign = false;
    for (size_t i = first_name_of(value); i < api_enum_count && api_enums[i].value == value; i++) {
        const struct api_requirement *needs = &api_enums[i].requirement;
        if (api_enums[i].is_bit)
            continue;
        if (context_is_es1(context) ? needs->in_es1
            : context->features.es  ? needs->es_version
                                    : needs->gl_version)
            return false;
        for (int j = 0; j < needs->extension_count; j++) {
            if (!context->features.extensions[needs->extensions[j]])
                continue;
            if (native_implements(needs->extensions[j]))
                return false;
            foreign = true;
        }
    }
    return foreign;
}

bool accepted_enum_is_foreign(const struct context *context, enum api_function function,
                              GLenum value)
{
    for (size_t i = 0; i < COUNT_OF(relaxations); i++)
        if (relaxations[i].value == value &&
            context->features.extensions[relaxations[i].extension] &&
            (relaxations[i].function == function || relaxations[i].function == API_FUNCTION_COUNT))
            return true;
    size_t name = first_name_of(value);
    bool is_named = name < api_enum_count && api_enums[name].value == value;
    return is_named ? enum_is_foreign(context, value)
                    : value >= FIRST_VENDOR_ENUM && value <= LAST_VENDOR_ENUM;
}

bool function_is_harmless(enum api_function function)
{
    const struct api_requirement *needs = &api_functions[function].requirement;
    for (int i = 0; i < needs->extension_count; i++)
        for (size_t j = 0; j < COUNT_OF(harmless_extensions); j++)
            if (needs->extensions[i] == harmless_extensions[j])
                return true;
    return function == API_glDepthBoundsdNV;
}
