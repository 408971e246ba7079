#include "reference/compile_server/decompile.h"

#include <limits.h>
#include <spirv-tools/libspirv.h>
#include <spirv_cross/spirv_cross_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/base/alloc.h"

enum {
    HEADER_WORDS = 5
};

// The module must have been validated.
#define EACH_INSTRUCTION(at, words, count)                                        \
    for (const uint32_t *(at) = (words) + HEADER_WORDS; (at) < (words) + (count); \
         (at) += *(at) >> SpvWordCountShift)

// The GL lays blocks out by other rules than those that the validator knows.
static bool is_valid(const uint32_t *words, size_t count, struct text *log)
{
    spv_context context = spvContextCreate(SPV_ENV_UNIVERSAL_1_6);
    spv_validator_options options = spvValidatorOptionsCreate();
    spvValidatorOptionsSetSkipBlockLayout(options, true);
    spv_diagnostic diagnostic = NULL;
    bool valid = spvValidateWithOptions(context, options, &(spv_const_binary_t){words, count},
                                        &diagnostic) == SPV_SUCCESS;
    if (!valid)
        text_print(log, "ERROR: the SPIR-V is not valid: %s\n",
                   diagnostic ? diagnostic->error : "");
    spvDiagnosticDestroy(diagnostic);
    spvValidatorOptionsDestroy(options);
    spvContextDestroy(context);
    return valid;
}

// SPIR-V stages share a uniform by its location or binding, and GLSL stages by its name.
static void name_resource(spvc_compiler compiler, const struct glslang_job *job,
                          spvc_resource_type kind, const spvc_reflected_resource *resource)
{
    bool is_block =
        kind == SPVC_RESOURCE_TYPE_UNIFORM_BUFFER || kind == SPVC_RESOURCE_TYPE_STORAGE_BUFFER;
    SpvId id = resource->id;
    char name[64];
    if (spvc_compiler_has_decoration(compiler, id, SpvDecorationLocation) && !is_block)
        snprintf(name, sizeof name, "location%u",
                 spvc_compiler_get_decoration(compiler, id, SpvDecorationLocation));
    else if (is_block || kind == SPVC_RESOURCE_TYPE_ATOMIC_COUNTER)
        snprintf(name, sizeof name, "kind%d_binding%u_offset%u", kind,
                 spvc_compiler_get_decoration(compiler, id, SpvDecorationBinding),
                 spvc_compiler_get_decoration(compiler, id, SpvDecorationOffset));
    else
        snprintf(name, sizeof name, "stage%d_id%u", job->stage, id);
    spvc_compiler_set_name(compiler, is_block ? resource->base_type_id : id, name);
}

static bool name_resources(spvc_compiler compiler, const struct glslang_job *job)
{
    static const spvc_resource_type kinds[] = {
        SPVC_RESOURCE_TYPE_UNIFORM_BUFFER, SPVC_RESOURCE_TYPE_STORAGE_BUFFER,
        SPVC_RESOURCE_TYPE_STORAGE_IMAGE,  SPVC_RESOURCE_TYPE_SAMPLED_IMAGE,
        SPVC_RESOURCE_TYPE_ATOMIC_COUNTER,
    };
    spvc_resources resources;
    if (spvc_compiler_create_shader_resources(compiler, &resources) != SPVC_SUCCESS)
        return false;
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const spvc_reflected_resource *list;
        size_t count = 0;
        spvc_resources_get_resource_list_for_type(resources, kinds[i], &list, &count);
        for (size_t j = 0; j < count; j++)
            name_resource(compiler, job, kinds[i], &list[j]);
    }
    return true;
}

// SPIRV-Cross lists no plain uniforms. Some compilers give those a binding, which GLSL refuses.
static void name_uniforms(spvc_compiler compiler, const struct glslang_job *job,
                          const uint32_t *words, size_t count)
{
    EACH_INSTRUCTION(at, words, count)
    {
        if ((*at & SpvOpCodeMask) != SpvOpVariable || at[3] != SpvStorageClassUniformConstant)
            continue;
        name_resource(compiler, job, SPVC_RESOURCE_TYPE_UNKNOWN,
                      &(spvc_reflected_resource){.id = at[2]});
        spvc_basetype type = spvc_type_get_basetype(spvc_compiler_get_type_handle(compiler, at[1]));
        if (type != SPVC_BASETYPE_IMAGE && type != SPVC_BASETYPE_SAMPLED_IMAGE)
            spvc_compiler_unset_decoration(compiler, at[2], SpvDecorationBinding);
    }
}

// SPIRV-Cross passes over the conventions of gl_FragCoord.
static void declare_origin(spvc_compiler compiler)
{
    const SpvExecutionMode *modes;
    size_t mode_count = 0;
    spvc_compiler_get_execution_modes(compiler, &modes, &mode_count);
    struct text layout = {0};
    for (size_t i = 0; i < mode_count; i++)
        if (modes[i] == SpvExecutionModeOriginUpperLeft ||
            modes[i] == SpvExecutionModePixelCenterInteger)
            text_print(&layout, "layout(%s) ",
                       modes[i] == SpvExecutionModeOriginUpperLeft ? "origin_upper_left"
                                                                   : "pixel_center_integer");
    if (layout.length) {
        text_print(&layout, "in vec4 gl_FragCoord;");
        spvc_compiler_add_header_line(compiler, layout.chars);
    }
    text_free(&layout);
}

// SPIRV-Cross chooses between std140 and std430 without heeding the strides of matrices.
static bool keeps_matrix_strides(spvc_compiler compiler, const uint32_t *words, size_t count,
                                 const char *source)
{
    const unsigned vec4_bytes = 16;
    EACH_INSTRUCTION(at, words, count)
    {
        if ((*at & SpvOpCodeMask) != SpvOpMemberDecorate || at[3] != SpvDecorationMatrixStride)
            continue;
        spvc_type matrix = spvc_compiler_get_type_handle(
            compiler,
            spvc_type_get_member_type(spvc_compiler_get_type_handle(compiler, at[1]), at[2]));
        unsigned length =
            spvc_compiler_has_member_decoration(compiler, at[1], at[2], SpvDecorationRowMajor)
                ? spvc_type_get_columns(matrix)
                : spvc_type_get_vector_size(matrix);
        unsigned tight = (length == 3 ? 4 : length) * spvc_type_get_bit_width(matrix) / CHAR_BIT;
        if ((strstr(source, "std430") && at[4] != tight) ||
            (strstr(source, "std140") && at[4] != (tight < vec4_bytes ? vec4_bytes : tight)))
            return false;
    }
    return true;
}

static bool choose_options(spvc_compiler compiler)
{
    spvc_compiler_options options;
    return spvc_compiler_create_compiler_options(compiler, &options) == SPVC_SUCCESS &&
           !spvc_compiler_options_set_uint(options, SPVC_COMPILER_OPTION_GLSL_VERSION, 460) &&
           !spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_ES, false) &&
           !spvc_compiler_install_compiler_options(compiler, options);
}

enum job_outcome decompile(const struct glslang_job *job, const struct text *input,
                           struct text *output)
{
    size_t skipped = strlen(input->chars) + 1, count = (input->length - skipped) / sizeof(uint32_t);
    uint32_t *words = alloc_copy(input->chars + skipped, count * sizeof *words);
    spvc_context context;
    if (!is_valid(words, count, output) || spvc_context_create(&context) != SPVC_SUCCESS) {
        free(words);
        return JOB_REFUSED;
    }
    spvc_parsed_ir parsed;
    spvc_compiler compiler = NULL;
    const char *source = NULL;
    // glslang and SPIR-V number the six stages alike.
    if (!spvc_context_parse_spirv(context, words, count, &parsed) &&
        !spvc_context_create_compiler(context, SPVC_BACKEND_GLSL, parsed,
                                      SPVC_CAPTURE_MODE_TAKE_OWNERSHIP, &compiler) &&
        !spvc_compiler_set_entry_point(compiler, input->chars, (SpvExecutionModel)job->stage) &&
        choose_options(compiler)) {
        name_uniforms(compiler, job, words, count);
        declare_origin(compiler);
        if (name_resources(compiler, job))
            spvc_compiler_compile(compiler, &source);
    }
    bool translated = source && keeps_matrix_strides(compiler, words, count, source);
    if (translated)
        text_print(output, "%s", source);
    else
        text_print(output, "SPIR-V that does not translate to GLSL (%s)",
                   source ? "a matrix has an unusual stride"
                          : spvc_context_get_last_error_string(context));
    spvc_context_destroy(context);
    free(words);
    return translated ? JOB_DONE : JOB_UNTRANSLATED;
}
