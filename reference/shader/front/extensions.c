// #extension directives and extension macros, which must follow the context and not glslang.
#include <stdlib.h>
#include <string.h>

#include "reference/shader/front/shader.h"
#include "reference/shader/log.h"

enum {
    RAISE = 1,  // glslang lacks it, or part of it, before the version that made it core
    ALWAYS = 2, // all desktop contexts have it, whether they list it or not
};

static const struct extension {
    const char *name;
    unsigned flags;
    const char *glslang_name; // if it differs
} extensions[] = {
    {"GL_AMD_conservative_depth", RAISE},
    {"GL_AMD_gpu_shader_int64", RAISE, "GL_ARB_gpu_shader_int64"},
    {"GL_AMD_shader_stencil_export", RAISE, "GL_ARB_shader_stencil_export"},
    {"GL_AMD_shader_trinary_minmax", RAISE},
    {"GL_AMD_vertex_shader_layer", RAISE, "GL_ARB_shader_viewport_layer_array"},
    {"GL_AMD_vertex_shader_viewport_index", RAISE, "GL_ARB_shader_viewport_layer_array"},
    {"GL_ANDROID_extension_pack_es31a"},
    {"GL_APPLE_clip_distance", RAISE},
    {"GL_ARB_ES3_1_compatibility", RAISE},
    {"GL_ARB_ES3_2_compatibility", RAISE},
    {"GL_ARB_arrays_of_arrays", RAISE},
    {"GL_ARB_compatibility", RAISE},
    {"GL_ARB_compute_shader", RAISE},
    {"GL_ARB_conservative_depth", RAISE},
    {"GL_ARB_cull_distance", RAISE},
    {"GL_ARB_derivative_control", RAISE},
    {"GL_ARB_draw_buffers", ALWAYS},
    {"GL_ARB_draw_instanced", RAISE},
    {"GL_ARB_enhanced_layouts", RAISE},
    {"GL_ARB_explicit_attrib_location", RAISE},
    {"GL_ARB_explicit_uniform_location", RAISE},
    {"GL_ARB_fragment_coord_conventions", RAISE},
    {"GL_ARB_fragment_layer_viewport", RAISE},
    {"GL_ARB_gpu_shader5", RAISE},
    {"GL_ARB_gpu_shader_fp64", RAISE},
    {"GL_ARB_gpu_shader_int64", RAISE},
    {"GL_ARB_post_depth_coverage", RAISE},
    {"GL_ARB_sample_shading", RAISE},
    {"GL_ARB_separate_shader_objects", RAISE},
    {"GL_ARB_shader_atomic_counter_ops", RAISE},
    {"GL_ARB_shader_atomic_counters", RAISE},
    {"GL_ARB_shader_ballot", RAISE},
    {"GL_ARB_shader_bit_encoding", RAISE},
    {"GL_ARB_shader_clock", RAISE},
    {"GL_ARB_shader_draw_parameters", RAISE},
    {"GL_ARB_shader_group_vote", RAISE},
    {"GL_ARB_shader_image_load_store", RAISE},
    {"GL_ARB_shader_image_size", RAISE},
    {"GL_ARB_shader_precision", RAISE},
    {"GL_ARB_shader_stencil_export", RAISE},
    {"GL_ARB_shader_storage_buffer_object", RAISE},
    {"GL_ARB_shader_subroutine", RAISE},
    {"GL_ARB_shader_texture_image_samples", RAISE},
    {"GL_ARB_shader_texture_lod", RAISE},
    {"GL_ARB_shader_viewport_layer_array", RAISE},
    {"GL_ARB_shading_language_420pack", RAISE},
    {"GL_ARB_shading_language_include"},
    {"GL_ARB_shading_language_packing", RAISE},
    {"GL_ARB_tessellation_shader", RAISE},
    {"GL_ARB_texture_cube_map_array", RAISE},
    {"GL_ARB_texture_gather", RAISE},
    {"GL_ARB_texture_multisample", RAISE},
    {"GL_ARB_texture_query_levels", RAISE},
    {"GL_ARB_texture_query_lod", RAISE},
    {"GL_ARB_texture_rectangle", RAISE | ALWAYS},
    {"GL_ARB_uniform_buffer_object", RAISE},
    {"GL_ARB_vertex_attrib_64bit", RAISE},
    {"GL_ARB_viewport_array", RAISE},
    {"GL_ARM_shader_framebuffer_fetch_depth_stencil"},
    {"GL_EXT_blend_func_extended", RAISE},
    {"GL_EXT_clip_cull_distance", RAISE},
    {"GL_EXT_draw_buffers"},
    {"GL_EXT_draw_instanced", RAISE},
    {"GL_EXT_frag_depth"},
    {"GL_EXT_geometry_point_size"},
    {"GL_EXT_geometry_shader"},
    {"GL_EXT_gpu_shader4", RAISE},
    {"GL_EXT_gpu_shader5"},
    {"GL_EXT_primitive_bounding_box"},
    {"GL_EXT_shader_framebuffer_fetch"},
    {"GL_EXT_shader_framebuffer_fetch_non_coherent"},
    {"GL_EXT_shader_group_vote", RAISE, "GL_ARB_shader_group_vote"},
    {"GL_EXT_shader_image_load_formatted", RAISE},
    {"GL_EXT_shader_implicit_conversions"},
    {"GL_EXT_shader_integer_mix", RAISE},
    {"GL_EXT_shader_io_blocks"},
    {"GL_EXT_shader_non_constant_global_initializers"},
    {"GL_EXT_shader_texture_lod"},
    {"GL_EXT_shadow_samplers"},
    {"GL_EXT_tessellation_point_size"},
    {"GL_EXT_tessellation_shader"},
    {"GL_EXT_texture_array", RAISE},
    {"GL_EXT_texture_buffer"},
    {"GL_EXT_texture_cube_map_array"},
    {"GL_EXT_texture_query_lod", RAISE},
    {"GL_EXT_texture_shadow_lod"},
    {"GL_EXT_vertex_attrib_64bit", RAISE, "GL_ARB_vertex_attrib_64bit"},
    {"GL_INTEL_shader_atomic_float_minmax", RAISE, "GL_EXT_shader_atomic_float2"},
    {"GL_KHR_blend_equation_advanced"},
    {"GL_MESA_shader_integer_functions", RAISE, "GL_ARB_gpu_shader5"},
    {"GL_NV_image_formats", RAISE},
    {"GL_NV_shader_atomic_float", RAISE, "GL_EXT_shader_atomic_float"},
    {"GL_NV_draw_buffers", 0, "GL_EXT_draw_buffers"},
    {"GL_NV_shader_noperspective_interpolation"},
    {"GL_OES_EGL_image_external"},
    {"GL_OES_EGL_image_external_essl3"},
    {"GL_OES_geometry_point_size"},
    {"GL_OES_geometry_shader"},
    {"GL_OES_gpu_shader5"},
    {"GL_OES_primitive_bounding_box"},
    {"GL_OES_sample_variables", RAISE},
    {"GL_OES_shader_image_atomic"},
    {"GL_OES_shader_io_blocks"},
    {"GL_OES_shader_multisample_interpolation", RAISE},
    {"GL_OES_standard_derivatives"},
    {"GL_OES_tessellation_point_size"},
    {"GL_OES_tessellation_shader"},
    {"GL_OES_texture_3D"},
    {"GL_OES_texture_buffer"},
    {"GL_OES_texture_cube_map_array"},
    {"GL_OES_texture_storage_multisample_2d_array"},
    {"GL_OES_viewport_array", RAISE},
};

static const struct extension *find_known(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (!strcmp(extensions[i].name, name))
            return &extensions[i];
    return NULL;
}

static bool is_offered(const struct shader_environment *environment, struct dialect dialect,
                       const char *name)
{
    const struct extension *known = find_known(name);
    if (dialect.es && !strncmp(name, "GL_ARB_", 7))
        return false;
    if (known && known->flags & ALWAYS)
        return true;
    enum api_extension id = api_find_extension(name);
    if (id != API_EXTENSION_COUNT)
        return environment->features->extensions[id];
    return environment->driver_extensions && find_word(environment->driver_extensions, name);
}

static bool is_defined(const struct shader_environment *environment, struct dialect dialect,
                       const struct token *macro)
{
    if (token_is(macro, "GL_FRAGMENT_PRECISION_HIGH"))
        return dialect.es || dialect.version >= 130;
    if (token_is(macro, "GL_es_profile"))
        return dialect.es && dialect.version >= 300;
    char *name = strndup(macro->start, (size_t)macro->length);
    bool offered = is_offered(environment, dialect, name);
    free(name);
    return offered;
}

// glslang lets nobody define a GL_ name, and does not count __VERSION__ as defined.
void extensions_respell_macros(const struct shader_environment *environment, struct dialect dialect,
                               bool lenient, const char *prepared, struct text *out)
{
    token_list tokens = tokens_split(prepared, false);
    for (const struct token *token = tokens.items; token->length; token++) {
        bool is_version = token_is(token, "__VERSION__");
        if ((!is_version && !token_starts(token, "GL_")) ||
            token_among(token, "GL_ES GL_core_profile GL_compatibility_profile ") ||
            (token > tokens.items && !lenient && token_among(token - 1, "define undef ")))
            continue;
        text_append(out, prepared, (size_t)(token->start - prepared));
        bool defined = is_version || is_defined(environment, dialect, token);
        text_print(out, is_version ? "glwitness_version"
                        : defined  ? "glwitness_one"
                                   : RENAMED_PREFIX);
        prepared = token->start + (defined ? token->length : 0);
    }
    text_print(out, "%s\n", prepared);
    free(tokens.items);
}

static void enable(struct enabled_extensions *enabled, const char *name)
{
    const struct extension *known = find_known(name);
    if (strcmp(name, "GL_ARB_bindless_texture") != 0) // glslang crashes on its handles
        text_print(&enabled->directives, "#extension %s : enable\n",
                   known && known->glslang_name ? known->glslang_name : name);
    enabled->raise |= !known || known->flags & RAISE;
    enabled->subroutines |= !strcmp(name, "GL_ARB_shader_subroutine");
    if (!known && !enabled->foreign)
        enabled->foreign = alloc_string(name);
}

// `behaviour` is the first letter of the directive's.
static bool read_directive(const struct shader_environment *environment, struct dialect dialect,
                           const char *name, char behaviour, struct enabled_extensions *enabled)
{
    if (strcmp(name, "all") != 0) {
        bool listed = is_offered(environment, dialect, name);
        bool unregistered =
            enabled->lenient && !listed && api_find_extension(name) == API_EXTENSION_COUNT;
        bool offered = listed || unregistered || (enabled->lenient && behaviour == 'r');
        enabled->unregistered |= unregistered;
        // They all move to the top, so one that is disabled further down must stay enabled.
        if (offered && behaviour != 'd')
            enable(enabled, name);
        return offered || behaviour != 'r';
    }
    for (size_t i = 0; i < COUNT_OF(extensions) && behaviour == 'w'; i++)
        if (is_offered(environment, dialect, extensions[i].name))
            enable(enabled, extensions[i].name);
    return behaviour == 'w' || behaviour == 'd' || enabled->lenient;
}

bool extensions_read_markers(const struct shader_environment *environment, struct dialect dialect,
                             const token_list *tokens, struct enabled_extensions *enabled,
                             struct text *log)
{
    const size_t skipped = sizeof EXTENSION_MARKER;
    bool valid = true;
    for (const struct token *token = tokens->items; token->length && valid; token++) {
        // Desktop drivers have rectangles enabled from the start.
        if (!dialect.es && dialect.version < 140 && token_starts(token, "sampler2DRect"))
            enable(enabled, "GL_ARB_texture_rectangle");
        if (!token_starts(token, EXTENSION_MARKER) || (size_t)token->length < skipped)
            continue;
        char *name = strndup(token->start + skipped, (size_t)token->length - skipped);
        if (!read_directive(environment, dialect, name, token->start[skipped - 1], enabled)) {
            text_print(log, "ERROR: ");
            shader_log_place(log, tokens->items->start, token->start);
            text_print(log, ": '#extension' : %s is not supported\n", name);
            valid = false;
        }
        free(name);
    }
    return valid;
}
